//! z3, as the usual SMT solver.

use std::path::{Path, PathBuf};

use rail_model::{Region, System};

use super::smt::Solver;
use super::{Reply, on_path};

/// The work allowed for each question, so that giving up does not depend on the machine's speed.
const WORK_LIMIT: &str = "rlimit=50000000";

/// z3, when it is on the `PATH`.
pub fn find() -> Option<PathBuf> {
    on_path("z3")
}

/// See [`Solver::confirm`].
pub fn confirm(program: &Path, system: &System, region: &Region) -> Reply<()> {
    Solver { program, flags: &[WORK_LIMIT] }.confirm(system, region)
}
