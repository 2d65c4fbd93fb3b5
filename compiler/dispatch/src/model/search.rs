//! The loop of deciding, propagating and learning.

use std::sync::atomic::{AtomicBool, Ordering};

use rail_solver::luby;

use super::Model;
use crate::draft::Journeys;
use crate::learn::{Conflict, Core, Lit, Var};
use crate::stamp::Rule;

const CONFLICTS_PER_RESTART: u64 = 64;

/// When a search gives up.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    /// The solver's count of work may not pass this.
    pub work: u64,
    pub stop: &'a AtomicBool,
}

pub(crate) enum Verdict {
    /// Until the next search, the solver's lower bounds are those of this timetable.
    Found(Journeys),
    Refuted(Core),
    Unknown,
}

impl Budget<'_> {
    pub fn allows(&self, work: u64) -> bool {
        work < self.work && !self.is_stopped()
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

impl Model<'_> {
    /// Looks for journeys for the scope that meet the assumptions. Those that it finds guide the next search.
    pub fn solve(&mut self, assumptions: &[Lit], budget: Budget) -> Verdict {
        if let Err(core) = self.solver.assume(assumptions) {
            return Verdict::Refuted(core);
        }
        self.resume(assumptions, budget)
    }

    /// Goes on with a search that ran out of its budget.
    pub fn resume(&mut self, assumptions: &[Lit], budget: Budget) -> Verdict {
        let (mut restarts, mut next_restart) = (0, self.solver.conflicts + CONFLICTS_PER_RESTART);
        while budget.allows(self.solver.work) {
            match self.solver.propagate().and_then(|()| self.advance()) {
                Ok(None) => continue,
                Ok(Some(journeys)) => {
                    self.adopt_guide();
                    return Verdict::Found(journeys);
                }
                Err(Conflict) => {}
            }
            let mut outcome = self.solver.resolve();
            if outcome.is_ok() && (self.solver.level() == 0 || self.solver.has_too_many_clauses()) {
                outcome = self.solver.assume(assumptions);
            } else if self.solver.conflicts >= next_restart {
                restarts += 1;
                next_restart = self.solver.conflicts + CONFLICTS_PER_RESTART * luby(restarts);
                self.solver.backtrack(1);
            }
            if let Err(core) = outcome {
                return Verdict::Refuted(core);
            }
        }
        Verdict::Unknown
    }

    /// Takes one step, or returns the timetable if none is left to take.
    fn advance(&mut self) -> Result<Option<Journeys>, Conflict> {
        while let Some(var) = self.solver.most_active() {
            let owners = self.notes[var.index()].owners.expect("a Boolean has owners");
            if owners.iter().all(|&owner| self.members[owner].is_in_scope) {
                self.solver.decide(if self.is_promising(var) { var.yes() } else { var.no() });
                return Ok(None);
            }
        }
        match (self.sweep()?, self.total) {
            (true, _) => Ok(None),
            (false, None) if self.next_task().is_some() => Ok(Some(Journeys::new())),
            (false, None) => Ok(Some(self.journeys(&|var| self.solver.low(var)))),
            (false, Some(total)) => self.advance_at_best_times(total),
        }
    }

    /// Whether the guide has the Boolean true, or else it would hold no train up.
    fn is_promising(&self, var: Var) -> bool {
        let order = self.notes[var.index()].order;
        let holds_now =
            |(from, to, rule): (Var, Var, Rule)| rule.bound(self.solver.low(from)) <= self.solver.low(to);
        self.guide_of(var).unwrap_or_else(|| order.is_none_or(holds_now))
    }

    fn adopt_guide(&mut self) {
        for position in 0..self.scope.len() {
            let member = &self.members[self.scope[position]];
            if self.next_task().is_some() && !self.is_under_way(member.train) {
                continue;
            }
            let claims =
                self.claims[member.claims.clone()].iter().flat_map(|claim| [claim.taken, claim.released]);
            let vars: Vec<Var> =
                member.booleans.iter().chain(&member.stamps).copied().chain(claims).collect();
            self.solver.work += vars.len() as u64;
            for var in vars {
                self.note(var).guide = Some(self.solver.low(var));
            }
        }
    }
}
