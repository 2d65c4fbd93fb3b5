//! A railway system in other tools' terms: as parametric timed automata, printed for IMITATOR and
//! Graphviz, and as an SMT-LIB script.
//!
//! Invariant: the automata accept, and the script is satisfiable, at exactly the points of the system's
//! region. Both are built from the step graphs, and neither lists journeys.
//!
//! This crate is internal to `railc` and has no stable API.

mod build;
mod network;
mod print;
mod size;
mod smt2;

pub use build::automata;
pub use network::*;
pub use print::{ImitatorFiles, dot, imitator};
pub use size::{TooLarge, check_size_of_automata, check_size_of_smt2};
pub use smt2::{smt2, smt2_parameter, smt2_row};
