//! Exact convex polyhedra with open or closed sides, in the non-negative orthant.

mod cell;
mod cone;
mod eliminate;
mod extent;
mod merge;
mod project;

pub use cell::{Cell, Extremum};
pub use merge::merge_pieces;
pub use project::{Facet, project};

/// The points at which all rows hold.
pub type Polyhedron = Vec<crate::Inequality>;
