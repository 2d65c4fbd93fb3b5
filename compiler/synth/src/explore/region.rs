//! The whole region, shared between two workers once the search proves long.
//!
//! Invariant: a worker's round ends after a fixed amount of work and not of time, and workers exchange
//! results only between rounds. So it makes no difference whether they run side by side or in turn.

use rail_model::Plan;
use rail_solver::Point;

use super::{Explorer, Finding, Subject, Task, contains};
use crate::Halt;

/// In the units of [`Explorer::work`]: about a tenth of a second.
const ROUND: u64 = 8000;

struct Worker<'a, 'b, S: Subject> {
    explorer: &'a mut Explorer<'b, S>,
    /// None lies within another.
    findings: &'a mut Vec<Finding<S::Evidence>>,
}

/// Adds findings until their pieces make up the region. What the explorer has refuted is then the rest.
pub(crate) fn region<S: Subject>(
    explorer: &mut Explorer<S>,
    findings: &mut Vec<Finding<S::Evidence>>,
) -> Result<(), Halt> {
    let mut first = Worker { explorer, findings };
    let mut partner: Option<Explorer<S>> = None;
    loop {
        while first.explorer.open.len() < 2 {
            if first.explorer.open.is_empty() {
                debug_assert!(first.refutes_no_finding(), "a feasible point is refuted");
                return Ok(());
            }
            first.round()?;
        }
        let explorer = partner.get_or_insert_with(|| first.explorer.clone());
        let share = first.explorer.open.len() / 2;
        explorer.open = first.explorer.open.drain(..share).collect();
        let known = first.explorer.refuted.len();
        let mut findings = first.findings.clone();
        explorer.refuted.clone_from(&first.explorer.refuted);
        let mut second = Worker { explorer, findings: &mut findings };
        let outcomes = if first.explorer.control.threads > 1 {
            std::thread::scope(|scope| {
                let other = scope.spawn(|| second.round());
                [first.round(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
            })
        } else {
            [first.round(), second.round()]
        };
        first.explorer.refuted.extend(explorer.refuted.drain(known..));
        // The partner's latest cells go to the back of its next share.
        explorer.open.drain(..).rev().for_each(|task| first.explorer.open.push_front(task));
        for finding in findings {
            if !first.findings.iter().any(|other| first.includes(other, &finding)) {
                first.keep(finding);
            }
        }
        outcomes.into_iter().collect::<Result<(), Halt>>()?;
    }
}

impl<S: Subject> Worker<'_, '_, S> {
    /// Most findings give way to wider ones at once, so the checker sees only those that are left at the end.
    fn round(&mut self) -> Result<(), Halt> {
        let outcome = self.search();
        for finding in self.findings.iter_mut().filter(|finding| !finding.is_verified) {
            self.explorer.subject.verify(finding)?;
            finding.is_verified = true;
        }
        outcome
    }

    fn search(&mut self) -> Result<(), Halt> {
        let end = self.explorer.work + ROUND;
        while self.explorer.work < end
            && let Some((task, point)) = self.explorer.next_task()?
        {
            self.work_on(task, point)?;
        }
        Ok(())
    }

    fn work_on(&mut self, task: Task, point: Point) -> Result<(), Halt> {
        if self.finding_at(&point).is_none() {
            let easier = self.easier_than(&point).unwrap_or_else(|| point.clone());
            let Some(plan) = self.explorer.probe(&easier, task.budget)? else {
                self.explorer.settle_or_postpone(task, &point);
                return Ok(());
            };
            self.press_on(plan, easier, task.budget)?;
        }
        match self.finding_at(&point) {
            Some(index) => self.explorer.cut_out_feasible(task, &self.findings[index].piece),
            None => self.explorer.open.push_back(task),
        }
        Ok(())
    }

    /// A point just short of the known region. Refuting it refutes `point` too, and more.
    fn easier_than(&self, point: &Point) -> Option<Point> {
        let pieces = self.findings.iter().map(|finding| finding.piece.as_slice());
        let lifted =
            self.explorer.may_be_feasible(point).then(|| self.explorer.easiness.lift(point, pieces))??;
        self.is_open(&lifted).then_some(lifted)
    }

    /// Keeps a plan and goes straight on to the border, which spares the cells a cut by each piece on the way.
    fn press_on(&mut self, plan: Plan, point: Point, budget: u64) -> Result<(), Halt> {
        let (mut next, mut previous) = (Some((plan, point)), None);
        while let Some((plan, point)) = next.take() {
            let finding = self.explorer.examine(plan, point)?;
            let beyond = self.explorer.easiness.just_beyond(&finding.piece, &finding.point);
            self.keep(finding);
            if let Some(point) = beyond.filter(|point| self.is_open(point)) {
                next = self.explorer.probe_ahead(previous.as_ref(), &point, budget)?;
                previous = Some(point);
            }
        }
        Ok(())
    }

    fn finding_at(&self, point: &Point) -> Option<usize> {
        self.findings.iter().rposition(|finding| contains(&finding.piece, point))
    }

    fn is_open(&self, point: &Point) -> bool {
        self.finding_at(point).is_none() && self.explorer.may_be_feasible(point)
    }

    fn keep(&mut self, finding: Finding<S::Evidence>) {
        let mut findings = std::mem::take(self.findings);
        findings.retain(|other| !self.includes(&finding, other));
        findings.push(finding);
        *self.findings = findings;
    }

    /// A bound that is slightly too strong would otherwise pass unseen wherever a piece grows back over it.
    fn refutes_no_finding(&self) -> bool {
        let mut cells = self.findings.iter().filter_map(|finding| self.explorer.domain.with(&finding.piece));
        cells.all(|cell| self.explorer.refuted.iter().all(|polyhedron| cell.with(polyhedron).is_none()))
    }

    fn includes(&self, outer: &Finding<S::Evidence>, inner: &Finding<S::Evidence>) -> bool {
        outer.piece == inner.piece
            || (contains(&outer.piece, &inner.point)
                && self.explorer.domain.with(&inner.piece).is_none_or(|cell| cell.is_within(&outer.piece)))
    }
}
