//! Covers the domain with polyhedra that are feasible or refuted, one probe at a time.
//!
//! Invariant: the open cells are disjoint, and hold every point that no polyhedron has settled. Each
//! probe gives a polyhedron around its point, and a model has only finitely many, so the search ends.

mod easiness;
mod optimum;
mod region;
mod subject;
mod tally;

use std::collections::VecDeque;
use std::sync::Arc;

use easiness::Easiness;
pub(crate) use optimum::{Ascent, any_plan};
use rail_model::{Number, Plan, Resource, System, TrainId};
use rail_solver::{Cell, Form, Inequality, Point, Polyhedron, Size, Stopped};
pub(crate) use region::region;
pub(crate) use subject::{Subject, Whole};
pub(crate) use tally::Tally;

use crate::domain::domain;
use crate::encode::{Effort, Encoding, Probe, Scope};
use crate::{Control, Fault, Halt};

/// Conflicts that a cell gets before the others have their turn. It doubles with each turn, and the
/// largest is shared among threads.
const FIRST_BUDGET: u64 = 2000;
const LARGEST_BUDGET: u64 = 32_000;
/// Conflicts for a probe that is only a guess.
const LEAP_BUDGET: u64 = 100;
/// Even the smallest encoding takes as long to build as so many conflicts.
const WORK_TO_BEGIN: u64 = 50;
/// A conflict takes about as long as so many decisions.
const STEPS_PER_CONFLICT: u64 = 16;

/// A plan, its piece, and a point of that piece.
#[derive(Clone)]
pub(crate) struct Finding<Evidence = Plan> {
    pub plan: Evidence,
    pub piece: Polyhedron,
    pub point: Point,
    /// The checker has replayed a timetable of the plan.
    pub is_verified: bool,
}

#[derive(Clone)]
struct Task {
    cell: Cell,
    /// Grows towards the feasible piece that the cell was last cut from.
    focus: Form,
    budget: u64,
}

#[derive(Clone)]
pub(crate) struct Explorer<'a, S = Whole<'a>> {
    subject: S,
    control: &'a Control<'a>,
    easiness: Easiness,
    domain: Cell,
    /// Taken from the back, so that one probe lies near the last and can use what that has learnt.
    open: VecDeque<Task>,
    refuted: Vec<Polyhedron>,
    tally: Arc<Tally>,
    /// A measure of the time spent, which is the same on every run.
    work: u64,
    /// No other explorer shares its domain at the moment, so a hard probe may have all threads.
    is_alone: bool,
}

impl<'a> Explorer<'a> {
    /// With `only`, which is sorted, trains are kept apart on just these resources.
    pub fn within(
        system: &'a System,
        only: Option<&[Resource]>,
        control: &'a Control<'a>,
        tally: Arc<Tally>,
    ) -> Result<Self, Halt> {
        let scope = Scope { only, are_near: &|_, _| true };
        let encode =
            |sample: &Point| Ok(Whole::new(system, Encoding::new(system, scope, sample, control.stop)?));
        Self::of(system, control, tally, encode)
    }
}

impl<'a, S: Subject> Explorer<'a, S> {
    /// Explores the domain of `system`. `encode` gets a point of it, by which to make its first guesses.
    pub fn of(
        system: &System,
        control: &'a Control<'a>,
        tally: Arc<Tally>,
        encode: impl FnOnce(&Point) -> Result<S, Halt>,
    ) -> Result<Self, Halt> {
        let (easiness, mut domain) = (Easiness::new(system), domain(&system.parameters));
        let subject = encode(&easiness.choose(&mut domain, &Form::ZERO))?;
        let open = VecDeque::from([Task { cell: domain.clone(), focus: Form::ZERO, budget: FIRST_BUDGET }]);
        let refuted = subject.necessary().iter().map(|row| vec![row.negated()]).collect();
        let size = subject.encoding().engine.size();
        let work = WORK_TO_BEGIN + (size.literals + size.differences) as u64 / STEPS_PER_CONFLICT;
        Ok(Self { subject, control, easiness, domain, open, refuted, tally, work, is_alone: true })
    }

    /// Carries on from another search of the same domain.
    pub fn resume(&mut self, refuted: Vec<Polyhedron>, work: u64) {
        self.refuted.extend(refuted);
        self.work += work;
    }

    pub fn into_refuted(self) -> Vec<Polyhedron> {
        self.refuted
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn size(&self) -> Size {
        self.subject.encoding().engine.size()
    }

    pub fn suspects(&self) -> Vec<TrainId> {
        self.subject.encoding().suspects()
    }

    fn next_task(&mut self) -> Result<Option<(Task, Point)>, Stopped> {
        let Some(mut task) = self.open.pop_back() else { return Ok(None) };
        Stopped::check(self.control.stop)?;
        if self.control.work_limit.is_some_and(|limit| self.work > limit) {
            return Err(Stopped);
        }
        let point = self.easiness.choose(&mut task.cell, &task.focus);
        Ok(Some((task, point)))
    }

    fn may_be_feasible(&self, point: &Point) -> bool {
        self.domain.contains(point) && self.refutation_of(point).is_none()
    }

    fn refutation_of(&self, point: &Point) -> Option<usize> {
        self.refuted.iter().rposition(|polyhedron| contains(polyhedron, point))
    }

    /// A plan that works at the point. Without one, the point is refuted or the budget is spent.
    fn probe(&mut self, point: &Point, budget: u64) -> Result<Option<Plan>, Halt> {
        if !self.may_be_feasible(point) {
            return Ok(None);
        }
        let before = self.subject.encoding().engine.counters();
        let threads = (self.is_alone && budget == LARGEST_BUDGET).then_some(self.control.threads);
        let outcome =
            self.subject.probe(point, Effort { conflicts: budget, threads, stop: self.control.stop });
        let after = self.subject.encoding().engine.counters();
        // Moving to a point visits every difference.
        let steps = after.decisions - before.decisions + self.size().differences as u64;
        self.work += 1 + after.conflicts - before.conflicts + steps / STEPS_PER_CONFLICT;
        self.tally.probes.add(1);
        self.tally.decisions.add(after.decisions - before.decisions);
        self.tally.conflicts.add(after.conflicts - before.conflicts);
        self.tally.schedules.add(u64::from(matches!(outcome, Ok(Probe::Found(_)))));
        self.tally.report(self.control);
        match outcome? {
            Probe::Found(plan) => return Ok(Some(plan)),
            Probe::Refuted(rows) if contains(&rows, point) => {
                self.tally.refutations.add(1);
                self.refuted.push(self.domain.needed_rows(rows));
            }
            Probe::Refuted(_) => return Err(Fault::Inconsistent("a refutation misses its own point").into()),
            Probe::Undecided => {}
        }
        Ok(None)
    }

    /// One step of a descent that has come from `previous` to `point`. Each plan gains only a little on
    /// the last, so this first tries a point twice as far on, for as long as plans there come easily.
    fn probe_ahead(
        &mut self,
        previous: Option<&Point>,
        point: &Point,
        budget: u64,
    ) -> Result<Option<(Plan, Point)>, Halt> {
        if let Some(previous) = previous {
            let ways = std::iter::zip(previous.to_numbers(), point.to_numbers());
            let onward = |(from, to): (Number, Number)| (&to - from) * Number::from(2) + to;
            let ahead = Point::from_numbers(&ways.map(onward).collect::<Vec<_>>());
            if let Some(plan) = self.probe(&ahead, LEAP_BUDGET)? {
                return Ok(Some((plan, ahead)));
            }
        }
        Ok(self.probe(point, budget)?.map(|plan| (plan, point.clone())))
    }

    fn examine(&self, plan: Plan, point: Point) -> Result<Finding<S::Evidence>, Halt> {
        self.subject.examine(plan, point, self.control.stop)
    }

    fn cut_out_feasible(&mut self, task: Task, piece: &[Inequality]) {
        self.tally.cell_splits.add(1);
        for cell in task.cell.minus(piece) {
            let focus = cell.rows().next_back().map(|row| -&row.form).unwrap_or_default();
            self.open.push_back(Task { cell, focus, budget: task.budget });
        }
    }

    /// After a probe without a plan: cuts out what is refuted, or puts the task last with a larger budget.
    fn settle_or_postpone(&mut self, task: Task, point: &Point) {
        let Task { cell, focus, budget } = task;
        let Some(index) = self.refutation_of(point) else {
            return self.open.push_front(Task { cell, focus, budget: (2 * budget).min(LARGEST_BUDGET) });
        };
        self.tally.cell_splits.add(1);
        // The first parts are the largest, and what refutes them often covers the slivers that follow.
        let parts = cell.minus(&self.refuted[index]).into_iter().rev();
        self.open.extend(parts.map(|cell| Task { cell, focus: focus.clone(), budget }));
    }
}

fn contains(polyhedron: &[Inequality], point: &Point) -> bool {
    polyhedron.iter().all(|row| row.holds_at(point))
}
