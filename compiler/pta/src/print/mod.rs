//! Prints the automata for IMITATOR and for Graphviz.

mod dot;
mod identifiers;
mod imitator;
mod names;
mod notes;
mod scope;
mod terms;

pub use dot::dot;
pub use imitator::{ImitatorFiles, imitator};
