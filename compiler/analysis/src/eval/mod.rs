//! Evaluates expressions, names and loops, and words what is wrong with them.
//!
//! Invariant: a method that returns `None` has reported why, or has met something whose error is
//! reported elsewhere. Callers therefore stay silent about it, and go on with whatever else they have.

mod arithmetic;
mod clocks;
mod domain;
mod expect;
mod expression;
mod loops;
mod names;
mod resolve;
mod units;
mod value;
mod visits;

use std::sync::Arc;

use rail_grammar::LocalSpan;
use rustc_hash::FxHashSet;

pub(crate) use clocks::{ClockNotes, ClockSource, ClockUse, SpanRole};
pub(crate) use domain::Domain;
pub(crate) use expect::Amount;
pub(crate) use expression::{Allowed, Operand};
pub(crate) use loops::Evaluates;
pub use loops::span_of;
pub(crate) use resolve::Track;
pub(crate) use value::{Unknown, Value, VisitKey};
pub(crate) use visits::{NamedDelay, NamedVisit};

use crate::code::Code;
use crate::constants::Constants;
use crate::ids::{StatementId, Symbol};
use crate::limits::{Limit, Usage};
use crate::message::{Cause, Message};
use crate::problem::{Indices, LoopValue, Problems};
use crate::quantity::Dimension;
use crate::scope::Scope;

pub(crate) struct Evaluator<'a> {
    pub constants: &'a Constants,
    /// Missing until all names are declared. The evaluator then knows only constants, and is quiet.
    scope: Option<&'a Scope>,
    pub indices: Indices,
    /// The innermost statement being evaluated.
    pub statement: LocalSpan,
    pub usage: Usage,
    /// Once this is set, nothing more is evaluated.
    pub exceeded: Option<(Limit, LocalSpan)>,
    pub problems: Problems,
    /// The constants and parameters that were named.
    pub values_used: FxHashSet<Symbol>,
    /// The constants that a quiet evaluator asked for, with a value or not.
    pub constants_used: Vec<Arc<str>>,
    /// The visits evaluated so far.
    pub visits: Vec<NamedVisit>,
    /// The pairs of visits that `transfer` has put in order, each with its span.
    pub orders: Vec<([VisitKey; 2], LocalSpan)>,
    /// The delays evaluated so far.
    pub delays: Vec<NamedDelay>,
    /// The names that the innermost statement must not have twice, so that none is suggested.
    taken: Vec<Arc<str>>,
    /// The clock times that the innermost statement has evaluated so far.
    clocks: Vec<ClockUse>,
    pub clock_notes: ClockNotes,
}

/// Characters of a name that cost as much as one step.
const NAME_BYTES_PER_STEP: usize = 16;

impl<'a> Evaluator<'a> {
    pub fn new(constants: &'a Constants, scope: &'a Scope) -> Self {
        Self { scope: Some(scope), ..Self::quiet(constants) }
    }

    pub fn quiet(constants: &'a Constants) -> Self {
        Self {
            constants,
            scope: None,
            indices: Vec::new(),
            statement: LocalSpan::default(),
            usage: Usage::default(),
            exceeded: None,
            problems: Problems::default(),
            values_used: FxHashSet::default(),
            constants_used: Vec::new(),
            visits: Vec::new(),
            orders: Vec::new(),
            delays: Vec::new(),
            taken: Vec::new(),
            clocks: Vec::new(),
            clock_notes: ClockNotes::default(),
        }
    }

    /// Begins a statement, unless a limit is passed.
    pub fn enter(&mut self, statement: LocalSpan) -> Option<()> {
        self.statement = statement;
        self.taken.clear();
        self.clocks.clear();
        self.spend(Limit::Steps, 1, statement)
    }

    pub fn report(&mut self, code: Code, span: LocalSpan, message: impl FnOnce() -> Message) {
        if self.scope.is_some() && self.exceeded.is_none() {
            // Mistakes of one kind in one statement make one message, unless they know a deeper cause.
            self.problems.add(code, StatementId::default().at(span), &self.indices, || {
                let mut message = message();
                message.cause.get_or_insert(Cause::Statement(self.statement));
                message
            });
        }
    }

    /// Reports, and gives up on the value.
    pub fn fail<T>(&mut self, code: Code, span: LocalSpan, message: impl FnOnce() -> Message) -> Option<T> {
        self.report(code, span, message);
        None
    }

    pub fn spend(&mut self, limit: Limit, amount: u64, span: LocalSpan) -> Option<()> {
        if self.exceeded.is_none() {
            self.exceeded = self.usage.spend(limit, amount).err().map(|limit| (limit, span));
        }
        self.exceeded.is_none().then_some(())
    }

    pub fn spend_on_name(&mut self, name: &str, span: LocalSpan) -> Option<()> {
        self.spend(Limit::Steps, 2 + (name.len() / NAME_BYTES_PER_STEP) as u64, span)
    }

    /// The loop indices, for a fact that a later check may have to word.
    pub fn keep_indices(&mut self) -> Indices {
        let bytes = |(variable, value): &(Arc<str>, LoopValue)| match value {
            LoopValue::Number(_) => variable.len(),
            LoopValue::Name(name) => variable.len() + name.len(),
        };
        let steps = self.indices.iter().map(|index| 1 + bytes(index) / NAME_BYTES_PER_STEP).sum::<usize>();
        self.spend(Limit::Steps, steps as u64, self.statement);
        self.indices.clone()
    }

    /// The dimension of a duration, which in abstract time is that of a bare number.
    pub fn time(&self) -> Dimension {
        Dimension::of(rail_model::ParameterKind::Duration, self.constants.has_units)
    }

    /// What went wrong first, for an expression from the command line.
    pub fn first_message(self) -> Option<Message> {
        let first = self.problems.finish().into_iter().next().map(|problem| problem.message);
        first.or(self.exceeded.map(|(limit, _)| limit.message()))
    }
}
