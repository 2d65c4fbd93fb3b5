//! Clause learning over the bounds of integer variables (lazy clause generation: Ohrimenko, Stuckey and Codish).
//!
//! A literal is a bound, so times appear in learnt clauses as they are, and no Boolean stands for them. There
//! are three kinds of constraint: clauses, [links](links) between two variables, and sums. It knows no trains,
//! and the caller makes the decisions.
//!
//! Invariant: every learnt clause follows from the constraints alone, whatever was assumed.

mod activity;
mod analyze;
mod clauses;
mod links;
mod trail;

use activity::Activity;
use analyze::Analysis;
use clauses::Clauses;
pub(crate) use links::Link;
use links::Links;
pub(crate) use trail::{Lit, Var};
use trail::{Position, Reason, Side, Trail};

/// Some true literals contradict the constraints. [`Solver::resolve`] takes it from there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

/// The assumptions that cannot hold together, by their variables. Empty if the constraints cannot.
pub(crate) type Core = Vec<Var>;

#[derive(Default)]
pub(crate) struct Solver {
    trail: Trail,
    /// The changes before this one have been propagated.
    propagated: usize,
    clauses: Clauses,
    links: Links,
    /// The sides of each add up to at most 0. The first is the negative of the total.
    sums: Vec<Vec<Side>>,
    /// By side: the sums that it is in.
    summed_in: Vec<Vec<u32>>,
    activity: Activity,
    analysis: Analysis,
    /// True literals that cannot all hold.
    conflict: Vec<Lit>,
    /// The constraints contradict each other.
    is_refuted: bool,
    /// A count that grows about as the time does, and is the same on every machine.
    pub work: u64,
    pub conflicts: u64,
}

impl Solver {
    pub fn new() -> Self {
        let mut solver = Self::default();
        solver.integer(1, 1);
        solver
    }

    pub fn integer(&mut self, low: i64, high: i64) -> Var {
        self.clauses.add_variable();
        self.links.add_variable();
        self.analysis.add_variable();
        self.activity.add_variable();
        self.summed_in.extend([Vec::new(), Vec::new()]);
        self.work += 4;
        self.trail.add(low, high)
    }

    pub fn boolean(&mut self) -> Var {
        let var = self.integer(0, 1);
        self.activity.admit(var);
        var
    }

    pub fn low(&self, var: Var) -> i64 {
        self.trail.bound(var.lower())
    }

    pub fn high(&self, var: Var) -> i64 {
        -self.trail.bound(var.lower().opposite())
    }

    /// The lower bound that needs no decision or assumption.
    pub fn proven(&self, var: Var) -> i64 {
        self.trail.root_bound(var.lower())
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.trail.holds(lit)
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    pub fn level(&self) -> usize {
        self.trail.level()
    }

    /// A variable whose lower bound has moved since it was last returned.
    pub fn next_moved(&mut self) -> Option<Var> {
        self.trail.moved.take()
    }

    pub fn has_moved_besides(&self, var: Var) -> bool {
        self.trail.moved.vars.iter().any(|&other| other != var)
    }

    /// A new variable that is at least the sum of the parts, and at most `high`. Only on level 0.
    pub fn sum(&mut self, parts: &[Var], high: i64) -> Var {
        let total = self.integer(parts.iter().map(|&part| self.low(part)).sum(), high);
        let sides: Vec<Side> =
            [total.lower().opposite()].into_iter().chain(parts.iter().map(|part| part.lower())).collect();
        sides.iter().for_each(|side| self.summed_in[side.index()].push(self.sums.len() as u32));
        self.sums.push(sides);
        total
    }

    /// Stops propagating the sum of this total, which nothing will bound again.
    pub fn retire_sum(&mut self, total: Var) {
        if let Some(&sum) = self.summed_in[total.lower().opposite().index()].first() {
            self.sums[sum as usize]
                .iter()
                .for_each(|side| self.summed_in[side.index()].retain(|&own| own != sum));
        }
    }

    /// Opens a level, and makes an open literal true.
    pub fn decide(&mut self, lit: Lit) {
        self.trail.open_level();
        self.trail.push(lit, Reason::Decision);
    }

    /// Goes back to level 0, and opens level 1 with all assumptions, each on a variable of its own. That level
    /// is theirs even if there are none.
    pub fn assume(&mut self, assumptions: &[Lit]) -> Result<(), Core> {
        self.settle_root()?;
        if let Some(&refuted) = assumptions.iter().find(|&&lit| self.holds(!lit)) {
            return Err(vec![refuted.var()]);
        }
        self.trail.open_level();
        for &lit in assumptions {
            if !self.holds(lit) {
                self.trail.push(lit, Reason::Decision);
            }
        }
        Ok(())
    }

    /// Goes back to level 0, and draws all conclusions there.
    pub fn settle_root(&mut self) -> Result<(), Core> {
        self.backtrack(0);
        self.is_refuted = self.is_refuted || self.start_links().and_then(|()| self.propagate()).is_err();
        if self.is_refuted {
            return Err(Core::new());
        }
        self.trail.forget_root();
        self.propagated = 0;
        self.work += self.clauses.reduce(&self.trail);
        Ok(())
    }

    /// Makes a literal true because others are. The caller vouches that this follows from the constraints.
    pub fn imply(&mut self, lit: Lit, because: &[Lit]) -> Result<(), Conflict> {
        let start = self.trail.listed.len() as u32;
        self.trail.listed.extend(because);
        self.raise(lit, Reason::Listed(start, self.trail.listed.len() as u32))
    }

    pub fn backtrack(&mut self, level: usize) {
        self.trail.backtrack(level, |var| self.activity.offer(var));
        self.propagated = self.propagated.min(self.trail.changes.len());
    }

    pub fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(&change) = self.trail.changes.get(self.propagated) {
            self.propagated += 1;
            self.work += 2;
            self.propagate_clauses(&change)?;
            // A later change of the same side will do the rest.
            if self.trail.bound(change.side) == change.new {
                self.propagate_links(change.side)?;
                for position in 0..self.summed_in[change.side.index()].len() {
                    self.propagate_sum(self.summed_in[change.side.index()][position], change.side)?;
                }
            }
        }
        Ok(())
    }

    /// The open Boolean that has been in most conflicts of late, if any has.
    pub fn most_active(&mut self) -> Option<Var> {
        std::iter::from_fn(|| self.activity.pop())
            .find(|var| !self.trail.holds(var.yes()) && !self.trail.holds(var.no()))
    }

    /// Lets [`Self::most_active`] return a Boolean again.
    pub fn reconsider(&mut self, var: Var) {
        self.activity.offer(var);
    }

    fn raise(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        if self.holds(!lit) {
            // The weakest bound that is still too much.
            let excess = lit.side.at_least(1 - self.trail.bound(lit.side.opposite()));
            let mut conflict = std::mem::take(&mut self.conflict);
            conflict.clear();
            let needed = if matches!(reason, Reason::Clause(_) | Reason::Listed(..)) { lit } else { excess };
            conflict.push(!needed);
            self.explain(needed, reason, self.trail.changes.len() as Position, &mut conflict);
            self.conflict = conflict;
            return Err(Conflict);
        }
        if !self.holds(lit) {
            self.trail.push(lit, reason);
        }
        Ok(())
    }

    /// The parts raise the total. The total caps the parts only when it is capped itself: to do so whenever a
    /// part grows would move every other train's deadline at each decision.
    fn propagate_sum(&mut self, sum: u32, changed: Side) -> Result<(), Conflict> {
        let sides = &self.sums[sum as usize];
        let excess: i64 = sides.iter().map(|&side| self.trail.bound(side)).sum();
        self.work += sides.len() as u64 / 4;
        let capped = if changed == sides[0] { sides.len() } else { 1 };
        for position in 0..capped {
            let side = self.sums[sum as usize][position];
            self.raise(side.opposite().at_least(excess - self.trail.bound(side)), Reason::Sum(sum))?;
        }
        Ok(())
    }

    /// Adds literals that were true before `position`, and that give `lit` by way of the reason.
    fn explain(&self, lit: Lit, reason: Reason, position: Position, into: &mut Vec<Lit>) {
        match reason {
            Reason::Decision => unreachable!("a decision has no explanation"),
            Reason::Clause(clause) => {
                let others = self.clauses.literals(clause).iter().filter(|other| other.side != lit.side);
                into.extend(others.map(|&other| !other));
            }
            Reason::Arc(arc, _) => self.links.explain(arc, lit.least, into),
            Reason::Blocked(arc) => self.links.explain_blocked(arc, &self.trail, position, into),
            Reason::Listed(start, end) => into.extend(&self.trail.listed[start as usize..end as usize]),
            Reason::Sum(sum) => {
                let others = self.sums[sum as usize].iter().filter(|&&side| side != lit.side.opposite());
                let start = into.len();
                into.extend(others.map(|&side| side.at_least(self.trail.bound_before(side, position))));
                // What the sum has to spare drops whole parts first, and then weakens one.
                let mut spare = into[start..].iter().map(|part| part.least).sum::<i64>() - lit.least;
                let gain = |part: &Lit| part.least - self.trail.root_bound(part.side);
                for part in &mut into[start..] {
                    let gain = Some(gain(part)).filter(|&gain| gain <= spare).unwrap_or(0);
                    (part.least, spare) = (part.least - gain, spare - gain);
                }
                if let Some(part) = into[start..].iter_mut().rev().find(|part| gain(part) > 0) {
                    part.least -= spare;
                }
            }
        }
    }
}
