//! Plain data that every later phase shares: exact numbers, linear terms, the checked railway
//! system, and the answers about it.
//!
//! Invariant: nothing here knows syntax, files or clocks. Times are in seconds and lengths in
//! metres where the model has units.
//!
//! This crate is internal to `railc` and has no stable API.

mod answer;
mod constraint;
mod cost;
mod fold;
mod ids;
mod linear;
mod parameter;
mod plan;
mod region;
mod source;
mod steps;
mod system;
mod timetable;
mod track;
mod train;
mod witness;

pub use answer::*;
pub use constraint::*;
pub use cost::*;
pub use fold::*;
pub use ids::*;
pub use linear::*;
pub use parameter::*;
pub use plan::*;
pub use region::*;
pub use source::*;
pub use steps::*;
pub use system::*;
pub use timetable::*;
pub use track::*;
pub use train::*;
pub use witness::*;
