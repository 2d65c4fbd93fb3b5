//! From a conflict to a clause, or to the assumptions that are to blame.

use std::collections::BinaryHeap;

use super::trail::{Position, Reason};
use super::{Core, Lit, Solver};

/// How many literals are looked at to show that one of a clause follows from the others.
const REDUNDANCY_EFFORT: usize = 24;

#[derive(Default)]
pub(super) struct Analysis {
    /// The causes that are still to be looked at, latest first, each with the bound that is needed of it.
    open: BinaryHeap<(Position, i64)>,
    /// By side: its cause in the clause that is being learnt, and the bound that is needed of it.
    kept: Vec<Option<(Position, i64)>>,
    scratch: Vec<Lit>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.kept.extend([None; 2]);
    }
}

impl Solver {
    /// Learns a clause from the last conflict, and jumps back to where it has something to say. Level 1 is that
    /// of the assumptions, so a conflict there gives a core.
    pub fn resolve(&mut self) -> Result<(), Core> {
        self.conflicts += 1;
        self.analysis.open.clear();
        std::mem::swap(&mut self.conflict, &mut self.analysis.scratch);
        self.open_causes();
        let level = self.next_level();
        if level <= 1 {
            self.is_refuted |= level == 0;
            return Err(self.core());
        }
        // Replace the latest cause by its reasons, until it is the only one left on its level.
        let mut causes = Vec::new();
        while let Some((position, lit)) = self.pop_cause() {
            if causes.is_empty() && self.next_level() == level {
                self.open_reasons(position, lit);
            } else if self.analysis.kept[lit.side.index()].is_none() {
                // Any earlier bound on the same side is weaker, and adds nothing.
                self.analysis.kept[lit.side.index()] = Some((position, lit.least));
                causes.push((position, lit));
            }
        }
        let mut needed = vec![causes[0]];
        needed.extend(causes[1..].iter().filter(|&&(position, lit)| !self.is_redundant(position, lit)));
        causes.iter().for_each(|(_, lit)| self.analysis.kept[lit.side.index()] = None);

        let mut levels: Vec<u32> =
            needed.iter().map(|&(position, _)| self.trail.change(position).level).collect();
        levels.dedup();
        let clause: Vec<Lit> = needed.iter().map(|&(_, lit)| !lit).collect();
        self.backtrack(levels.get(1).map_or(0, |&level| level as usize));
        self.activity.decay();
        if clause.len() == 1 {
            self.require(&clause);
        } else {
            let id = self.clauses.add(&clause, levels.len() as u32, self.conflicts);
            self.trail.push(clause[0], Reason::Clause(id));
        }
        Ok(())
    }

    fn core(&mut self) -> Core {
        let mut core = Core::new();
        while let Some((position, lit)) = self.pop_cause() {
            match self.trail.change(position).reason {
                Reason::Decision => core.push(lit.var()),
                _ => self.open_reasons(position, lit),
            }
        }
        core
    }

    fn next_level(&self) -> u32 {
        self.analysis.open.peek().map_or(0, |&(position, _)| self.trail.change(position).level)
    }

    /// The latest cause, with the strongest bound that is needed of it.
    fn pop_cause(&mut self) -> Option<(Position, Lit)> {
        let (position, least) = self.analysis.open.pop()?;
        while self.analysis.open.peek().is_some_and(|same| same.0 == position) {
            self.analysis.open.pop();
        }
        let side = self.trail.change(position).side;
        self.activity.bump(side.var());
        Some((position, side.at_least(least)))
    }

    fn open_reasons(&mut self, position: Position, lit: Lit) {
        let reason = self.trail.change(position).reason;
        if let Reason::Clause(clause) = reason {
            self.clauses.note_use(clause, self.conflicts);
        }
        let mut reasons = std::mem::take(&mut self.analysis.scratch);
        reasons.clear();
        self.explain(lit, reason, position, &mut reasons);
        self.analysis.scratch = reasons;
        self.open_causes();
    }

    /// Queues the causes of the literals in `scratch`.
    fn open_causes(&mut self) {
        let Analysis { open, scratch, .. } = &mut self.analysis;
        self.work += 3 * scratch.len() as u64;
        open.extend(scratch.iter().filter_map(|&lit| Some((self.trail.cause(lit)?, lit.least))));
    }

    /// Whether a literal of the clause follows from earlier ones of it.
    fn is_redundant(&mut self, position: Position, lit: Lit) -> bool {
        let mut pending = std::mem::take(&mut self.analysis.scratch);
        pending.clear();
        pending.push(lit);
        let mut effort = REDUNDANCY_EFFORT;
        while let Some(&lit) = pending.last().filter(|_| effort > 0) {
            let kept = self.analysis.kept[lit.side.index()];
            let is_kept = kept.is_some_and(|(at, least)| at < position && least >= lit.least);
            match if is_kept { None } else { self.trail.cause(lit) } {
                None => _ = pending.pop(),
                Some(cause) if matches!(self.trail.change(cause).reason, Reason::Decision) => break,
                Some(cause) => {
                    pending.pop();
                    self.explain(lit, self.trail.change(cause).reason, cause, &mut pending);
                    effort -= 1;
                }
            }
        }
        self.work += 2 * (REDUNDANCY_EFFORT - effort) as u64;
        let is_redundant = pending.is_empty();
        self.analysis.scratch = pending;
        is_redundant
    }
}
