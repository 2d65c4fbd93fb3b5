//! The unknowns and their domain.

use crate::{Linear, Number, ParameterId, Row};

/// The bounds of the parameters, as rows.
pub fn domain_of(parameters: &[Parameter]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (id, parameter) in ParameterId::enumerate(parameters) {
        let variable = Linear::parameter(id);
        rows.push(Row::inequality(&variable - &parameter.low.clone().into(), parameter.low_is_open()));
        if let Some(high) = &parameter.high {
            rows.push(Row::inequality(&Linear::from(high.clone()) - &variable, false));
        }
    }
    rows
}

/// The least value of `term` over the closure of the domain, or `None` when it has none.
pub fn least_over_domain(term: &Linear, parameters: &[Parameter]) -> Option<Number> {
    term.terms().iter().try_fold(term.constant().clone(), |sum, (id, factor)| {
        let parameter = &parameters[id.index()];
        let end = if *factor > Number::ZERO { &parameter.low } else { parameter.high.as_ref()? };
        Some(sum + factor * end)
    })
}

/// An unknown. For a speed `v` the variable is `1/v`, here and in every [`Linear`] and point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameter {
    /// As declared: `v`, `p[2]`.
    pub name: String,
    pub kind: ParameterKind,
    /// The variable's lower bound, at least 0.
    pub low: Number,
    pub high: Option<Number>,
}

impl Parameter {
    /// `1/v` never reaches 0.
    pub fn low_is_open(&self) -> bool {
        self.kind == ParameterKind::Speed && self.low.is_zero()
    }

    /// The variable's name in JSON: `p`, or `1/v` for a speed.
    pub fn key(&self) -> String {
        match self.kind {
            ParameterKind::Duration | ParameterKind::Number => self.name.clone(),
            ParameterKind::Speed => format!("1/{}", self.name),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ParameterKind {
    Duration,
    Speed,
    /// Without a unit.
    Number,
}
