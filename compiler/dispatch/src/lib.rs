//! Finds the timetable of least cost at fixed parameter values: a valid one at once, then better ones, and a
//! bound that rises until it meets them.
//!
//! Invariant: times are whole ticks and nothing is rounded, so a bound is a proof. No clock and no count of
//! threads changes a complete answer, and no rule looks at anything but the [`Problem`].
//!
//! This crate is internal to `railc` and has no stable API.

mod construct;
mod dive;
mod draft;
mod improve;
mod instance;
mod journey;
mod layout;
mod learn;
mod lower;
mod merge;
mod model;
mod neighbourhood;
mod occupancy;
mod path;
mod problem;
mod prove;
mod replan;
mod retime;
mod scout;
mod search;
mod solution;
mod stamp;

pub use instance::{Instance, TooLarge};
pub use lower::{Lowered, Setting, clock_parameters};
pub use problem::*;
pub use search::{Search, Standing, Verdict};
pub use solution::{Solution, TimedEvent};
