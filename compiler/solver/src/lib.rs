//! Clause learning, parametric difference logic and exact polyhedra.
//!
//! Invariant: nothing here knows trains or source text, and no floating-point number decides an
//! answer. Machine integers are used only where a bound computed beforehand shows that they fit.
//!
//! This crate is internal to `railc` and has no stable API.

mod coordinates;
mod difference;
mod engine;
mod form;
mod parallel;
mod paths;
mod polyhedra;
mod premises;
mod sat;
mod scalar;
mod tour;

pub use coordinates::Coordinates;
pub use difference::{Difference, Job, MOST_BOTTLENECKS, Time, TimeVar};
pub use engine::{Engine, Size, Solution, Verdict};
pub use form::{Form, Inequality, Point, whole};
pub use parallel::in_parallel;
pub use paths::{Earliest, earliest, longest_paths};
pub use polyhedra::{Cell, Extremum, Facet, Polyhedron, merge_pieces, project};
pub use sat::{Counters, Lit, luby};
pub use tour::{Tour, shortest_tour};

/// A computation was asked to stop before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl Stopped {
    /// Fails once `stop` is set.
    pub fn check(stop: &std::sync::atomic::AtomicBool) -> Result<(), Self> {
        if stop.load(std::sync::atomic::Ordering::Relaxed) { Err(Self) } else { Ok(()) }
    }
}
