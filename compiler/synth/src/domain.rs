//! The bounds of the parameters, as a polyhedron.

use rail_model::{Parameter, domain_of};
use rail_solver::{Cell, Inequality};

pub(crate) fn domain(parameters: &[Parameter]) -> Cell {
    let orthant = Cell::orthant(parameters.len());
    // Analysis has checked that no lower bound lies above an upper one.
    orthant.clone().cut(domain_of(parameters).iter().flat_map(Inequality::from_row)).unwrap_or(orthant)
}
