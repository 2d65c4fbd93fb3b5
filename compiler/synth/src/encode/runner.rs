//! A *runner* is a train as the engine sees it, or one section of a train in a [relay](super::relay): a
//! blueprint with literals and time variables of its own. A copy has its original's, and a shift.

use std::sync::Arc;

use rail_model::index_type;
use rail_solver::{Difference, Engine, Form, Lit, Time, TimeVar};

use super::blueprint::{Blueprint, Claim, ClaimId, SINK, SOURCE, Span};
use super::choice::ChoiceId;
use super::clauses::exactly_one;

index_type!(RunnerId for Runner);

#[derive(Clone)]
pub struct Runner {
    pub(super) blueprint: Arc<Blueprint>,
    /// By choice.
    literals: Arc<[Lit]>,
    /// How many of the engine's time variables come before its own.
    variables_before: u32,
    /// Whose literals and variables these are, for a copy.
    pub(super) original: Option<RunnerId>,
    pub(super) shift: Form,
}

impl Runner {
    /// The search tries the choices in `suggested` first.
    pub(super) fn new(blueprint: Arc<Blueprint>, suggested: &[ChoiceId], engine: &mut Engine) -> Self {
        let open = (1..blueprint.choices.count()).map(|_| engine.new_choice(0));
        let literals = std::iter::once(Lit::TRUE).chain(open).collect();
        let variables_before = engine.size().times as u32 - 1;
        for _ in 0..blueprint.variable_count {
            engine.new_time();
        }
        let runner = Self { blueprint, literals, variables_before, original: None, shift: Form::ZERO };
        for (whole, parts) in &runner.blueprint.choices.splits {
            let parts: Vec<Lit> = parts.iter().map(|&part| runner.literal(part)).collect();
            exactly_one(runner.literal(*whole), &parts, engine);
        }
        for (guard, own) in &runner.blueprint.differences {
            let (earlier, later) = (runner.variable(own.earlier), runner.variable(own.later));
            engine.require(runner.literal(*guard), Difference { earlier, later, ..own.clone() });
        }
        suggested.iter().for_each(|&choice| engine.suggest(runner.literal(choice)));
        runner
    }

    /// A copy of this runner, whose id is `original`.
    pub(super) fn copy(&self, original: RunnerId, shift: Form, engine: &mut Engine) -> Self {
        let copy = Self { original: Some(original), shift, ..self.clone() };
        for first in copy.blueprint.first_marks() {
            require_span(copy.passes(first), &Time::ORIGIN, &copy.time_at(first), &Span::ANY, engine);
        }
        copy
    }

    pub(super) fn literal(&self, choice: ChoiceId) -> Lit {
        self.literals[choice.index()]
    }

    pub(super) fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub(super) fn passes(&self, mark: usize) -> Lit {
        self.literal(self.blueprint.passes[mark])
    }

    pub(super) fn claim(&self, claim: ClaimId) -> &Claim {
        &self.blueprint.claims.list[claim]
    }

    /// The engine's name for a variable of the blueprint.
    pub(super) fn variable(&self, own: TimeVar) -> TimeVar {
        if own == TimeVar::ORIGIN { own } else { TimeVar(self.variables_before + own.0) }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = TimeVar> + '_ {
        (1..=self.blueprint.variable_count).map(|own| self.variable(TimeVar(own)))
    }

    /// The engine's name for a time of the blueprint.
    pub(super) fn time(&self, own: &Time) -> Time {
        if own.variable == TimeVar::ORIGIN {
            return own.clone();
        }
        Time { variable: self.variable(own.variable), offset: &own.offset + &self.shift }
    }

    pub(super) fn time_at(&self, mark: usize) -> Time {
        self.time(&self.blueprint.times[mark])
    }

    pub(super) fn start(&self, engine: &mut Engine) -> Time {
        let cases: Vec<_> =
            self.blueprint.first_marks().into_iter().map(|mark| (self.passes(mark), mark)).collect();
        self.time_of_any(Lit::TRUE, &cases, engine)
    }

    /// The time of the mark whose literal is true. At most one is, and one is whenever `happens` is.
    pub(super) fn time_of_any(&self, happens: Lit, cases: &[(Lit, usize)], engine: &mut Engine) -> Time {
        let Blueprint { times, forward, backward, .. } = &*self.blueprint;
        let Some(&(_, first)) = cases.first() else { return Time::ORIGIN };
        if cases.iter().all(|&(_, mark)| times[mark] == times[first]) {
            return self.time_at(first);
        }
        let time = Time::of(engine.new_time());
        for &(guard, mark) in cases {
            require_span(guard, &self.time_at(mark), &time, &Span::NOTHING, engine);
        }
        let marks: Vec<usize> = cases.iter().map(|case| case.1).collect();
        let (before, since) = forward.common(&marks, &engine.coordinates);
        // A copy's shift does not move time 0, from which the blueprint counts.
        if before != SOURCE || self.original.is_none() {
            require_span(happens, &self.time_at(before), &time, &since, engine);
        }
        let (after, until) = backward.common(&marks, &engine.coordinates);
        if after != SINK {
            require_span(happens, &time, &self.time_at(after), &until, engine);
        }
        time
    }
}

pub(super) fn require_span(guard: Lit, from: &Time, to: &Time, span: &Span, engine: &mut Engine) {
    span.between(from, to).for_each(|difference| engine.require(guard, difference));
}
