//! What expressions evaluate to: a linear term over parameters, visits and delays, with a dimension.

use std::num::NonZeroU32;

use rail_model::{EventKind, Linear, Number, ParameterId, TrainId};

use crate::ids::Stop;
use crate::quantity::Dimension;
use crate::scope::Scope;

/// A visit by the names that it is written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VisitKey {
    pub kind: EventKind,
    pub train: TrainId,
    pub stop: Stop,
    pub count: Option<NonZeroU32>,
}

impl VisitKey {
    /// `arrival(t, B)`
    pub fn text(self, scope: &Scope) -> String {
        self.call(self.kind.keyword(), scope)
    }

    /// The visit's arguments after another function's name: `wait(t, B)`.
    pub fn call(self, function: &str, scope: &Scope) -> String {
        let count = self.count.map(|count| format!(", {count}")).unwrap_or_default();
        format!("{function}({}, {}{count})", scope.spelled(self.train), scope.spelled(self.stop))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unknown {
    /// For a speed `v` this is `1/v`.
    Parameter(ParameterId),
    Visit(VisitKey),
    /// A position in the evaluator's delays.
    Delay(u32),
}

/// `constant + sum(coefficient * unknown)`
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub dimension: Dimension,
    pub constant: Number,
    /// Sorted, without repeats or zeros, except in the middle of a sum.
    pub terms: Vec<(Unknown, Number)>,
}

impl Value {
    pub fn constant(constant: Number, dimension: Dimension) -> Self {
        Self { dimension, constant, terms: Vec::new() }
    }

    pub fn unknown(unknown: Unknown, dimension: Dimension) -> Self {
        Self { dimension, constant: Number::ZERO, terms: vec![(unknown, Number::ONE)] }
    }

    /// A bare 0 needs no unit, so it fits every dimension.
    pub fn is_bare_zero(&self) -> bool {
        self.dimension == Dimension::NUMBER && self.terms.is_empty() && self.constant.is_zero()
    }

    pub fn negated(mut self) -> Self {
        self.numbers().for_each(|number| *number = -std::mem::take(number));
        self
    }

    pub fn numbers(&mut self) -> impl Iterator<Item = &mut Number> {
        std::iter::once(&mut self.constant).chain(self.terms.iter_mut().map(|term| &mut term.1))
    }

    pub fn visits(&self) -> impl Iterator<Item = (VisitKey, &Number)> {
        self.terms.iter().filter_map(|(unknown, factor)| match unknown {
            Unknown::Visit(visit) => Some((*visit, factor)),
            Unknown::Parameter(_) | Unknown::Delay(_) => None,
        })
    }

    pub fn parameters(&self) -> impl Iterator<Item = (ParameterId, &Number)> {
        self.terms.iter().filter_map(|(unknown, factor)| match unknown {
            Unknown::Parameter(id) => Some((*id, factor)),
            Unknown::Visit(_) | Unknown::Delay(_) => None,
        })
    }

    /// Everything but the visits and delays.
    pub fn into_linear(self) -> Linear {
        let parameters = self.terms.into_iter().filter_map(|(unknown, factor)| match unknown {
            Unknown::Parameter(id) => Some((id, factor)),
            Unknown::Visit(_) | Unknown::Delay(_) => None,
        });
        Linear::new(self.constant, parameters)
    }
}
