//! Replays a timetable against the rules of the language, from the track and each train's definition.
//!
//! Invariant: it shares no code with `rail-motion` or the search, and believes nothing in a step graph.
//! From there it reads only what a journey claims to be: its runs, the kind and site of each event, and
//! the signals at which it rests. It works out anew what these events take and release, and how long each
//! step lasts.
//!
//! This crate is internal to `railc` and has no stable API.

mod braking;
mod checker;
mod constraints;
mod events;
mod exclusion;
mod journey;
mod route;
mod violation;

pub use checker::{Checker, check_timetable};
pub use violation::Violation;
