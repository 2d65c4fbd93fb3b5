//! Unrolls a loop over a range or over a list of names.

use std::sync::Arc;

use rail_grammar::LocalSpan;
use rail_grammar::ast::{For, Name, Over};

use super::Evaluator;
use super::names::Values;
use crate::limits::Limit;
use crate::problem::LoopValue;
use crate::wanted::Wanted;

/// What a loop's variable stands for in turn.
pub(crate) enum Rounds {
    Numbers(Values),
    Names(Vec<Arc<str>>),
}

impl Rounds {
    pub fn count(&self) -> u64 {
        match self {
            Self::Numbers(values) => values.count,
            Self::Names(names) => names.len() as u64,
        }
    }

    pub fn nth(&self, position: u64) -> LoopValue {
        match self {
            Self::Numbers(values) => LoopValue::Number(values.nth(position)),
            Self::Names(names) => LoopValue::Name(names[position as usize].clone()),
        }
    }
}

/// Of all that follows `in`.
pub fn span_of(over: &Over) -> LocalSpan {
    match over {
        Over::Range(range) => range.span,
        Over::Names(names) => names[0].span.to(names[names.len() - 1].span),
    }
}

impl Evaluator<'_> {
    pub fn rounds(&mut self, over: &Over) -> Option<Rounds> {
        match over {
            Over::Range(range) => {
                let values = self.range(range)?;
                self.spend(Limit::Iterations, values.count, range.span)?;
                Some(Rounds::Numbers(values))
            }
            Over::Names(names) => {
                let mut listed = Vec::new();
                let failures = names.iter().filter(|name| self.list(name, &mut listed).is_none()).count();
                (failures == 0).then_some(Rounds::Names(listed))
            }
        }
    }

    fn list(&mut self, name: &Name, listed: &mut Vec<Arc<str>>) -> Option<()> {
        let expansion = self.expand(name)?;
        self.spend(Limit::Iterations, expansion.count_names(), name.span)?;
        for full in expansion {
            self.spend_on_name(&full, name.span)?;
            // While names are being declared, nothing is known about them.
            if self.scope.is_some() {
                self.look_up(&full, name, Wanted::Listed)?;
            }
            listed.push(full);
        }
        Some(())
    }
}

/// A pass over statements that owns an evaluator.
pub(crate) trait Evaluates<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a>;

    /// Visits the body once for each value of the loop variable, and returns how often that was.
    fn unroll<T>(&mut self, repeat: &For<T>, mut visit: impl FnMut(&mut Self, &T)) -> Option<u64> {
        let rounds = self.evaluator().rounds(&repeat.over)?;
        let depth = self.evaluator().indices.len();
        self.evaluator().indices.push((repeat.variable.text.clone(), LoopValue::Number(0)));
        for position in 0..rounds.count() {
            if self.evaluator().exceeded.is_some() {
                break;
            }
            self.evaluator().indices[depth].1 = rounds.nth(position);
            repeat.body.iter().for_each(|statement| visit(self, statement));
        }
        self.evaluator().indices.pop();
        Some(rounds.count())
    }
}
