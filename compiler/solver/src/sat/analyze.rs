//! Turns a conflict into a learnt clause at the first unique implication point.
//!
//! The clause is not minimised: each literal removed would add the premises of its reasons, and on the
//! benchmarks a longer clause that holds at more points is worth more.
//!
//! Invariant: the clause's premises include those of every reason that was resolved away. A literal
//! of level 0 is left out of the clause, and the premises from which it follows take its place.

use super::{Explanation, Lit, Outcome, Reason, Sat, Theory};
use crate::premises::Premise;

#[derive(Clone, Debug, Default)]
pub(super) struct Analysis {
    seen: Vec<bool>,
    marked: Vec<Lit>,
    /// The theory's reason for each variable, kept while it stays assigned.
    explanations: Vec<Explanation>,
    explained: Vec<bool>,
    /// What each literal of level 0 rests on, once it has been asked for.
    root_premises: Vec<Option<Box<[Premise]>>>,
    settled: Vec<Lit>,
    /// The literals of level 0 that the conflict rests on.
    roots: Vec<Lit>,
    /// The true literals that the conflict rests on, negated at the end to give the clause.
    learnt: Vec<Lit>,
    causes: Vec<Lit>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.seen.push(false);
        self.explanations.push(Explanation::default());
        self.explained.push(false);
        self.root_premises.push(None);
    }

    pub fn forget_explanation(&mut self, variable: usize) {
        self.explained[variable] = false;
    }

    pub fn forget_root(&mut self) {
        self.settled.drain(..).for_each(|literal| self.root_premises[literal.variable()] = None);
    }
}

impl Sat {
    /// Learns from a conflict and jumps back. False when the conflict needs no decision.
    pub(super) fn learn(&mut self, conflict: Reason, theory: &mut impl Theory) -> bool {
        self.counters.conflicts += 1;
        self.push_conflict(conflict, theory);
        let level = self.analysis.causes.iter().map(|&cause| self.trail.level_of(cause)).max().unwrap_or(0);
        if level == 0 {
            self.analysis.causes.clear();
            return false;
        }
        self.resolve_to_single_cause(level, theory);
        self.clear_marks();
        let mut clause: Vec<Lit> = self.analysis.learnt.drain(..).map(|cause| !cause).collect();
        if let Some(deepest) = (1..clause.len()).max_by_key(|&index| self.trail.level_of(clause[index])) {
            clause.swap(1, deepest);
        }
        let mut levels: Vec<usize> = clause.iter().map(|&literal| self.trail.level_of(literal)).collect();
        let target = levels.get(1).copied().unwrap_or(0);
        levels.sort_unstable();
        levels.dedup();
        let premises = self.take_with_roots(theory);
        self.backtrack(target, theory);
        let stored = self.clauses.add_learnt(&clause, premises, levels.len() as u32);
        self.trail.assign(clause[0], Reason::Clause(stored));
        self.order.age();
        true
    }

    /// The premises of a conflict that needs no decision.
    pub(super) fn refutation(&mut self, conflict: Reason, theory: &mut impl Theory) -> Outcome {
        self.premises.take();
        self.push_conflict(conflict, theory);
        self.analysis.roots.append(&mut self.analysis.causes);
        Outcome::Refuted(self.take_with_roots(theory))
    }

    /// For an assumption that is false: learns that it does not go with the decisions behind that.
    pub(super) fn exclude(&mut self, assumption: Lit, theory: &mut impl Theory) {
        let mut clause = vec![!assumption];
        self.analysis.causes.push(!assumption);
        while let Some(cause) = self.analysis.causes.pop() {
            if std::mem::replace(&mut self.analysis.seen[cause.variable()], true) {
                continue;
            }
            self.analysis.marked.push(cause);
            if self.trail.level_of(cause) == 0 {
                self.analysis.roots.push(cause);
            } else if self.trail.reason(cause) == Reason::Decision {
                clause.push(!cause);
            } else {
                self.push_causes(cause, theory);
                self.gather_reason(cause);
            }
        }
        self.clear_marks();
        let premises = self.take_with_roots(theory);
        self.clauses.add_learnt(&clause, premises, 1);
    }

    fn clear_marks(&mut self) {
        for literal in self.analysis.marked.drain(..) {
            self.analysis.seen[literal.variable()] = false;
        }
    }

    /// Works out what all literals of level 0 rest on.
    pub(super) fn settle_root(&mut self, theory: &mut impl Theory) {
        let end = self.trail.start_of_level(1).unwrap_or(self.trail.literals().len());
        (0..end).for_each(|position| self.settle(self.trail.literals()[position], theory));
    }

    /// The premises gathered, together with those of the conflict's literals of level 0.
    fn take_with_roots(&mut self, theory: &mut impl Theory) -> Box<[Premise]> {
        let is_settled = |root: &Lit| self.analysis.root_premises[root.variable()].is_some();
        if !self.analysis.roots.iter().all(is_settled) {
            let gathered = self.premises.take();
            (0..self.analysis.roots.len()).for_each(|index| self.settle(self.analysis.roots[index], theory));
            self.premises.gather(&gathered);
        }
        for root in self.analysis.roots.drain(..) {
            self.premises.gather(self.analysis.root_premises[root.variable()].as_deref().unwrap_or_default());
        }
        self.premises.take()
    }

    /// Works out what a literal of level 0 rests on, after doing so for its causes. Most never take part
    /// in a conflict.
    fn settle(&mut self, literal: Lit, theory: &mut impl Theory) {
        let mut pending = vec![literal];
        while let Some(&literal) = pending.last() {
            if self.analysis.root_premises[literal.variable()].is_some() {
                pending.pop();
                continue;
            }
            self.push_causes(literal, theory);
            let (waiting, known) = (pending.len(), &self.analysis.root_premises);
            pending.extend(self.analysis.causes.iter().filter(|cause| known[cause.variable()].is_none()));
            if pending.len() == waiting {
                for cause in &self.analysis.causes {
                    self.premises.gather(known[cause.variable()].as_deref().unwrap_or_default());
                }
                self.gather_reason(literal);
                self.analysis.root_premises[literal.variable()] = Some(self.premises.take());
                self.analysis.settled.push(literal);
            }
            self.analysis.causes.clear();
        }
    }

    /// Pushes the causes of a conflict, and gathers its premises.
    fn push_conflict(&mut self, conflict: Reason, theory: &mut impl Theory) {
        match conflict {
            Reason::Decision => {}
            Reason::Clause(clause) => {
                self.clauses.mark_used(clause);
                self.analysis.causes.extend(self.clauses.literals(clause).iter().map(|&literal| !literal));
                self.premises.gather(self.clauses.premises(clause));
            }
            Reason::Theory(token) => {
                let mut explanation = Explanation::default();
                theory.explain(token, &mut self.premises, &mut explanation);
                self.analysis.causes.extend(explanation.literals);
                self.premises.gather(&explanation.premises);
            }
        }
    }

    /// Pushes the true literals that implied `literal`.
    fn push_causes(&mut self, literal: Lit, theory: &mut impl Theory) {
        let Analysis { causes, explanations, explained, .. } = &mut self.analysis;
        match self.trail.reason(literal) {
            Reason::Decision => {}
            Reason::Clause(clause) => {
                causes.extend(self.clauses.literals(clause).iter().filter(|&&l| l != literal).map(|&l| !l));
            }
            Reason::Theory(token) => {
                let explanation = &mut explanations[literal.variable()];
                if !std::mem::replace(&mut explained[literal.variable()], true) {
                    explanation.clear();
                    theory.explain(token, &mut self.premises, explanation);
                }
                causes.extend(&explanation.literals);
            }
        }
    }

    /// Gathers the premises of the reason for `literal`, whose causes have been asked for.
    fn gather_reason(&mut self, literal: Lit) {
        match self.trail.reason(literal) {
            Reason::Decision => {}
            Reason::Clause(clause) => {
                self.clauses.mark_used(clause);
                self.premises.gather(self.clauses.premises(clause));
            }
            Reason::Theory(_) => {
                self.premises.gather(&self.analysis.explanations[literal.variable()].premises)
            }
        }
    }

    /// Resolves the pushed causes until one of `level` is left, which goes first in `learnt`.
    fn resolve_to_single_cause(&mut self, level: usize, theory: &mut impl Theory) {
        self.analysis.learnt.push(Lit::TRUE);
        let (mut open, mut position) = (0, self.trail.literals().len());
        loop {
            while let Some(cause) = self.analysis.causes.pop() {
                if std::mem::replace(&mut self.analysis.seen[cause.variable()], true) {
                    continue;
                }
                self.analysis.marked.push(cause);
                match self.trail.level_of(cause) {
                    0 => {
                        self.analysis.roots.push(cause);
                        continue;
                    }
                    own if own == level => open += 1,
                    _ => self.analysis.learnt.push(cause),
                }
                if !self.is_greedy() {
                    self.order.bump(cause.variable());
                }
            }
            let literal = loop {
                position -= 1;
                let literal = self.trail.literals()[position];
                if self.analysis.seen[literal.variable()] {
                    break literal;
                }
            };
            open -= 1;
            if open == 0 {
                self.analysis.learnt[0] = literal;
                return;
            }
            self.push_causes(literal, theory);
            self.gather_reason(literal);
        }
    }
}
