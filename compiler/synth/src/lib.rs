//! Answers questions about a railway system by searching over the decisions in its step graphs.
//!
//! Invariant: every point that is reported feasible lies in the piece of a plan that has passed the
//! independent [checker](rail_check), and the same input gives the same answer.
//!
//! This crate is internal to `railc` and has no stable API.

mod chain;
mod conflict;
mod day;
mod domain;
mod encode;
mod explore;
mod fold;
mod graphs;
mod optimum;
mod part;
mod piece;
mod projection;
mod range;
mod schedule;
mod surroundings;
mod timetable;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use domain::domain;
use explore::{Explorer, Finding, Tally};
pub use projection::project_region;
use rail_check::Violation;
use rail_model::{Progress, Region, Status, Synthesis, System, TrainId, Witness};
use rail_solver::{Inequality, Polyhedron, Size, Stopped, merge_pieces};
pub use range::parameter_range;
pub use schedule::schedule;
pub use surroundings::include_timetable;
pub use timetable::timetable_at;

/// The exact set of parameter values at which a schedule exists, or the part found before a stop.
pub fn synthesize(system: &System, control: &Control) -> Result<Synthesis, Fault> {
    let mut cover = Cover::default();
    let search = fold::cover(system, control, &mut cover).and_then(|is_folded| match is_folded {
        true => Ok(()),
        false => cover.as_a_day_or_a_whole(system, control),
    });
    let is_complete = Halt::unless_stopped(search)?.is_some();
    let Cover { witnesses, refuted, suspects, size, tally } = cover;
    let statistics = tally.statistics(size);
    let pieces =
        witnesses.iter().map(|witness| witness.piece.iter().flat_map(Inequality::from_row).collect());
    let domain = domain(&system.parameters);
    let (pieces, is_shortest) =
        merge_pieces(&domain, pieces.collect(), is_complete.then_some(&refuted), control.stop);
    let region = Region { pieces };
    let status = status(is_complete, !region.is_empty());
    let conflicts = match status {
        Status::Infeasible => conflict::explain(system, suspects, control, &tally)?,
        _ => Vec::new(),
    };
    Ok(Synthesis { status, region, is_shortest, witnesses, conflicts, statistics })
}

/// What is known of the domain. After a complete search, the witnesses and the refuted polyhedra cover it.
#[derive(Default)]
struct Cover {
    witnesses: Vec<Witness>,
    refuted: Vec<Polyhedron>,
    /// The trains to look at first for a conflict.
    suspects: Vec<TrainId>,
    /// Of the largest encoding.
    size: Size,
    tally: Arc<Tally>,
}

impl Cover {
    fn as_a_day_or_a_whole(&mut self, system: &System, control: &Control) -> Result<(), Halt> {
        if day::cover(system, control, self)? {
            return Ok(());
        }
        let mut explorer = Explorer::within(system, None, control, self.tally.clone())?;
        let mut findings = Vec::new();
        let outcome = explore::region(&mut explorer, &mut findings);
        let witness =
            |Finding { piece, plan, .. }| Witness::new(piece.iter().map(Inequality::to_row).collect(), plan);
        self.witnesses = findings.into_iter().map(witness).collect();
        (self.suspects, self.size) = (explorer.suspects(), explorer.size());
        self.refuted = explorer.into_refuted();
        outcome
    }
}

/// How a caller steers a search.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    /// Once set, the search ends soon and reports what it has.
    pub stop: &'a AtomicBool,
    pub on_progress: &'a (dyn Fn(&Progress) + Sync),
    /// How many threads may work. The answer does not depend on it.
    pub threads: usize,
    /// Stops the search for a region after so much work, the same on every run. A second is about 100,000.
    pub work_limit: Option<u64>,
}

impl Default for Control<'_> {
    fn default() -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self { stop: &NEVER, on_progress: &|_| {}, threads: 1, work_limit: None }
    }
}

/// Why no answer is given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the search found a timetable that the checker rejects: {0}")]
    Rejected(#[from] Violation),
    #[error("the routes and orders give no timetable at these parameter values")]
    NoTimetable,
    #[error("the search contradicted itself: {0}")]
    Inconsistent(&'static str),
}

/// Why a search ended early.
#[derive(Debug)]
enum Halt {
    Stopped,
    /// These frozen trains of a [day] are in the way of the free ones.
    Crowded(Vec<TrainId>),
    Fault(Fault),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Halt {
    /// A result, or `None` after a stop.
    fn unless_stopped<T>(result: Result<T, Self>) -> Result<Option<T>, Fault> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Self::Stopped) => Ok(None),
            Err(Self::Crowded(_)) => Err(Fault::Inconsistent("frozen trains were never set free")),
            Err(Self::Fault(fault)) => Err(fault),
        }
    }
}

fn status(is_complete: bool, found_schedule: bool) -> Status {
    match (is_complete, found_schedule) {
        (false, _) => Status::Incomplete,
        (true, true) => Status::Feasible,
        (true, false) => Status::Infeasible,
    }
}
