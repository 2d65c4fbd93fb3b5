//! End-to-end tests, oracles and benchmarks of Rail.

pub mod answer;
pub mod campaign;
pub mod cases;
pub mod editor;
pub mod generator;
pub mod geometry;
pub mod peers;
pub mod probes;
pub mod replay;
pub mod zones;

pub use answer::{answer_difference, optimum_difference};

/// Runs the examples of the library's manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryManual;
