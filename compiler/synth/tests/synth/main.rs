//! The parts of the synthesizer that the oracles rely on or cannot see. Regions, optima and conflicts
//! themselves are checked in the workspace's `tests` package.

mod conflicts;
mod days;
mod ranges;
mod search;
mod services;
mod symmetry;

use rail_model::System;

fn system(source: &str) -> System {
    System::clone(rail_analysis::check_source(source).system().expect("the model is valid"))
}
