//! Turns the track and a train into the train's [`StepGraph`](rail_model::StepGraph).
//!
//! Invariant: the journeys of the graph are exactly those that the language allows, with exact times, and
//! yet no journey is ever listed. The same input gives the same ids.
//!
//! Each stage refines the graph of the one before it:
//!
//! | stage | a vertex is | depends on |
//! | --- | --- | --- |
//! | `routes` | the head's segment, direction and leg | what is joined to what, and the connection |
//! | `passage` | all that lies under the train | lengths |
//! | `speeds` | that, with the speed and whether the train is braking | speed limits and the two rates |
//!
//! `explore` finds the passage of a train that is longer than a segment, and `short` that of any other.
//! `graph` then writes the last of them down, with the times of `durations` and `driving`. Only a train that
//! brakes needs `speeds`.
//!
//! This crate is internal to `railc` and has no stable API.

mod allowances;
mod census;
mod course;
mod driving;
mod durations;
mod explore;
mod graph;
mod motion;
mod obstacle;
mod oddities;
mod order;
mod passage;
mod routes;
mod run_graph;
mod short;
mod speeds;
mod track;

pub use motion::{Motion, Refusal};
pub use obstacle::{DeadEnd, Obstacle};
pub use oddities::Oddity;
pub use routes::Routes;
pub use track::{Itinerary, Junction, Layout, Link, MoveKey, SegmentTiming, Timing, Waypoint};
