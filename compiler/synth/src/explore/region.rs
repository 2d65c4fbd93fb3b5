//! The whole region, shared among ever more workers the longer the search takes.
//!
//! Invariant: a worker's round ends after a fixed amount of work and not of time, and workers exchange
//! results only between rounds. So it makes no difference whether they run side by side or in turn.

use rail_model::Plan;
use rail_solver::{Point, in_parallel};
use rustc_hash::FxHashSet;

use super::{Explorer, Finding, Subject, Task, contains};
use crate::Halt;

/// In the units of [`Explorer::work`]: about a tenth of a second.
const ROUND: u64 = 8000;
/// Workers repeat some of each other's work, so one more joins the first two only after so many rounds.
const ROUNDS_PER_WORKER: usize = 8;
const MOST_WORKERS: usize = 32;
/// Each worker has its own copy of the encoding. Beyond two, all together take about so much memory at most.
const MOST_BYTES: usize = 256 << 20;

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
    let (mut partners, mut rounds): (Vec<Explorer<S>>, usize) = (Vec::new(), 0);
    while !first.explorer.open.is_empty() {
        let explorers = partners.iter().chain([&*first.explorer]);
        let largest =
            explorers.map(|explorer| explorer.subject.encoding().engine.bytes()).fold(1, usize::max);
        let room = (MOST_BYTES / largest).clamp(2, MOST_WORKERS);
        partners.truncate(room - 1);
        let count = (2 + rounds / ROUNDS_PER_WORKER).min(room).min(first.explorer.open.len());
        while partners.len() + 1 < count {
            partners.push(first.explorer.clone());
        }
        first.round_with(&mut partners[..count - 1])?;
        rounds += 1;
    }
    debug_assert!(first.refutes_no_finding(), "a feasible point is refuted");
    Ok(())
}

impl<'b, S: Subject> Worker<'_, 'b, S> {
    /// Shares the open cells with the partners for one round, and takes in what they have found.
    fn round_with(&mut self, partners: &mut [Explorer<'b, S>]) -> Result<(), Halt> {
        let (threads, count) = (self.explorer.control.threads, partners.len() + 1);
        self.explorer.is_alone = partners.is_empty();
        if partners.is_empty() {
            return self.round();
        }
        for (position, partner) in partners.iter_mut().enumerate() {
            let share = self.explorer.open.len() / (count - position);
            partner.open = self.explorer.open.drain(..share).collect();
            partner.refuted.clone_from(&self.explorer.refuted);
            partner.is_alone = false;
        }
        let known_refutations = self.explorer.refuted.len();
        let known_pieces: FxHashSet<_> = self.findings.iter().map(|finding| finding.piece.clone()).collect();
        let mut found = vec![self.findings.clone(); partners.len()];
        let mut workers = vec![Worker { explorer: &mut *self.explorer, findings: &mut *self.findings }];
        workers.extend(
            partners.iter_mut().zip(&mut found).map(|(explorer, findings)| Worker { explorer, findings }),
        );
        let outcomes = in_parallel(workers, threads, |mut worker| worker.round());
        // A limit on the work is one for two workers.
        self.explorer.work += (count as u64 - 2) * ROUND / 2;
        for (partner, findings) in partners.iter_mut().zip(found).rev() {
            self.explorer.refuted.extend(partner.refuted.drain(known_refutations..));
            // A partner's latest cells go to the back of its next share.
            partner.open.drain(..).rev().for_each(|task| self.explorer.open.push_front(task));
            for finding in findings.into_iter().filter(|finding| !known_pieces.contains(&finding.piece)) {
                if !self.findings.iter().any(|other| self.includes(other, &finding)) {
                    self.keep(finding);
                }
            }
        }
        outcomes.into_iter().collect()
    }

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
