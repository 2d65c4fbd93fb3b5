//! Conflict-driven clause learning (Marques-Silva and Sakallah; Eén and Sörensson) in which every
//! learnt clause carries its [premises](crate::premises).
//!
//! Invariant: a clause follows from the problem at every point that meets its premises, and only
//! clauses whose premises hold at the current point are watched.

mod analyze;
mod clauses;
mod join;
mod literal;
mod order;
mod trail;

use std::sync::atomic::AtomicBool;

use analyze::Analysis;
use clauses::Clauses;
pub use literal::Lit;
use order::Order;
pub(crate) use trail::{Reason, Trail};

use crate::premises::{Premise, Premises};
use crate::{Point, Stopped};

/// True literals, and premises, that together imply something.
#[derive(Clone, Debug, Default)]
pub(crate) struct Explanation {
    pub literals: Vec<Lit>,
    pub premises: Vec<Premise>,
}

impl Explanation {
    pub fn clear(&mut self) {
        self.literals.clear();
        self.premises.clear();
    }
}

pub(crate) trait Theory {
    /// Takes in the trail's new literals and assigns what follows. On a contradiction, returns the
    /// token that explains it.
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), u32>;
    /// Adds the causes behind a token from `propagate` or from a [`Reason::Theory`].
    fn explain(&mut self, token: u32, premises: &mut Premises, into: &mut Explanation);
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    /// The polarity of `literal` that looks better now, if the theory can tell.
    fn prefer(&self, literal: Lit) -> Option<Lit>;
}

pub(crate) enum Outcome {
    Satisfied,
    /// At every point that meets these premises.
    Refuted(Box<[Premise]>),
    /// No solution has all the assumptions, and a clause now says so.
    Excluded,
    /// The budget is spent. This would have been the next decision.
    Open(Lit),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub decisions: u64,
    pub conflicts: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sat {
    pub trail: Trail,
    pub premises: Premises,
    pub counters: Counters,
    clauses: Clauses,
    order: Order,
    analysis: Analysis,
    /// The polarity to try first: that of the last solution.
    targets: Vec<Option<Lit>>,
    /// The polarity that each variable had last, or a suggestion.
    saved: Vec<Option<Lit>>,
    has_solution: bool,
}

const RESTART_UNIT: u64 = 128;
const VARIABLES_PER_GREEDY_CONFLICT: usize = 4;

impl Sat {
    pub fn new() -> Self {
        let mut sat = Self::default();
        let truth = sat.add_variable(None);
        sat.clauses.add_given(&[truth]);
        sat
    }

    pub fn add_variable(&mut self, turn: Option<u32>) -> Lit {
        let literal = Lit::positive(self.targets.len());
        self.trail.add_variable();
        self.clauses.add_variable();
        self.order.add_variable(turn);
        self.analysis.add_variable();
        self.targets.push(None);
        self.saved.push(None);
        literal
    }

    pub fn variable_count(&self) -> usize {
        self.targets.len()
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.given_count()
    }

    pub fn clause_bytes(&self) -> usize {
        self.clauses.bytes()
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        let mut literals: Vec<Lit> =
            literals.iter().copied().filter(|&literal| literal != Lit::FALSE).collect();
        literals.sort_unstable();
        literals.dedup();
        if literals.first() == Some(&Lit::TRUE) || literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        self.clauses.add_given(if literals.is_empty() { &[Lit::FALSE] } else { &literals });
    }

    pub fn suggest(&mut self, literal: Lit) {
        self.saved[literal.variable()] = Some(literal);
    }

    pub fn set_turn(&mut self, literal: Lit, turn: u32) {
        self.order.set_turn(literal.variable(), turn);
    }

    /// Makes the current assignment the one that later searches try first.
    pub fn keep_as_target(&mut self) {
        self.has_solution = true;
        for &literal in self.trail.literals() {
            self.targets[literal.variable()] = Some(literal);
        }
    }

    /// Searches at `point`, with a theory that has just been set to it. The first decisions are the
    /// assumptions, each on a variable of its own. Without a budget, it makes no others.
    pub fn search(
        &mut self,
        theory: &mut impl Theory,
        point: &Point,
        assumptions: &[Lit],
        conflict_budget: Option<u64>,
        stop: &AtomicBool,
    ) -> Result<Outcome, Stopped> {
        self.unassign_all();
        self.clauses.select(self.premises.tester(point));
        if let Err(clause) = self.clauses.assign_units(&mut self.trail) {
            return Ok(self.refutation(Reason::Clause(clause), theory));
        }
        let last_conflict = conflict_budget.map(|budget| self.counters.conflicts.saturating_add(budget));
        let (mut round, mut until_restart) = (1, RESTART_UNIT);
        loop {
            Stopped::check(stop)?;
            if let Err(conflict) = self.propagate(theory) {
                if !self.learn(conflict, theory) {
                    return Ok(self.refutation(conflict, theory));
                }
                until_restart = until_restart.saturating_sub(u64::from(!self.is_greedy()));
            } else if until_restart == 0 {
                self.restart(theory);
                round += 1;
                until_restart = RESTART_UNIT * luby(round);
            } else if let Some(&assumed) =
                assumptions.iter().find(|&&own| self.trail.value(own) != Some(true))
            {
                if self.trail.value(assumed).is_some() {
                    self.exclude(assumed, theory);
                    return Ok(Outcome::Excluded);
                }
                self.decide(assumed, theory);
            } else if let Some(variable) = self.order.pop_unassigned(&self.trail) {
                let negative = !Lit::positive(variable);
                if Some(self.counters.conflicts) > last_conflict {
                    self.order.reinsert(variable);
                    return Ok(Outcome::Open(negative));
                }
                let choice =
                    self.targets[variable].or(self.saved[variable]).or_else(|| theory.prefer(negative));
                self.decide(choice.unwrap_or(negative), theory);
            } else {
                return Ok(Outcome::Satisfied);
            }
        }
    }

    fn decide(&mut self, literal: Lit, theory: &mut impl Theory) {
        self.counters.decisions += 1;
        self.trail.open_level();
        theory.open_level();
        self.trail.assign(literal, Reason::Decision);
    }

    fn unassign_all(&mut self) {
        self.unassign_from(0);
        self.trail.close_levels(0);
        self.analysis.forget_root();
    }

    /// At first the search learns clauses but keeps to its turns, its suggestions and the theory's advice.
    /// Activities, saved polarities and restarts pay on hard problems, and lose the way on large easy ones.
    fn is_greedy(&self) -> bool {
        !self.has_solution
            && self.counters.conflicts < (self.variable_count() / VARIABLES_PER_GREEDY_CONFLICT) as u64
    }

    fn propagate(&mut self, theory: &mut impl Theory) -> Result<(), Reason> {
        loop {
            self.clauses.propagate(&mut self.trail).map_err(Reason::Clause)?;
            let assigned = self.trail.literals().len();
            theory.propagate(&mut self.trail).map_err(Reason::Theory)?;
            if self.trail.literals().len() == assigned {
                return Ok(());
            }
        }
    }

    fn restart(&mut self, theory: &mut impl Theory) {
        self.backtrack(0, theory);
        if self.clauses.is_crowded() {
            // The clauses behind root literals are about to move or go.
            self.settle_root(theory);
            self.clauses.reduce();
        }
    }

    fn backtrack(&mut self, level: usize, theory: &mut impl Theory) {
        if let Some(start) = self.trail.start_of_level(level + 1) {
            self.unassign_from(start);
            self.trail.close_levels(level);
            theory.backtrack(level);
        }
    }

    fn unassign_from(&mut self, position: usize) {
        let is_greedy = self.is_greedy();
        for &literal in &self.trail.literals()[position..] {
            if !is_greedy {
                self.saved[literal.variable()] = Some(literal);
            }
            self.order.reinsert(literal.variable());
            self.analysis.forget_explanation(literal.variable());
        }
        self.trail.truncate(position);
    }
}

/// Term `index`, from 1, of 1 1 2 1 1 2 4 ... (Luby, Sinclair and Zuckerman).
pub fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[test]
fn restarts_follow_the_luby_sequence() {
    assert_eq!((1..=15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
}
