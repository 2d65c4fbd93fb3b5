//! Linear terms, and the bounds that are made of them, each written once and known by its position.

use std::collections::HashMap;
use std::hash::Hash;

use rail_model::{Duration, Linear, Number, ParameterId, Piece, Relation};
use serde_json::{Value, json};

use crate::quantity::{Notation, Unit};

/// Distinct items, each known by its position.
pub(super) struct Pool<T> {
    positions: HashMap<T, usize>,
    pub written: Vec<Value>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { positions: HashMap::new(), written: Vec::new() }
    }
}

impl<T: Eq + Hash> Pool<T> {
    pub fn add(&mut self, item: T, write: impl FnOnce(&T) -> Value) -> usize {
        *self.positions.entry(item).or_insert_with_key(|item| {
            self.written.push(write(item));
            self.written.len() - 1
        })
    }

    pub fn position(&self, item: &T) -> Option<usize> {
        self.positions.get(item).copied()
    }
}

/// What a gap asks for, borrowed from the system.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Weight<'a> {
    Step(&'a Duration),
    Buffers(&'a [Linear]),
    AtLeast(&'a Linear),
    Above(&'a Linear),
    Exactly(&'a Linear),
    /// At least minus the term.
    AtMostBefore(&'a Linear),
}

pub(super) struct Terms<'a> {
    /// What each parameter's variable is multiplied by on the page, where a percentage counts hundredths.
    scales: Vec<Number>,
    pub terms: Pool<Linear>,
    pub weights: Pool<Weight<'a>>,
}

impl<'a> Terms<'a> {
    pub fn new(notation: &Notation) -> Self {
        let scale = |index| {
            Number::from(if notation.unit(ParameterId::new(index)) == Unit::Percent { 100 } else { 1 })
        };
        let scales = (0..notation.system.parameters.len()).map(scale).collect();
        Self { scales, terms: Pool::default(), weights: Pool::default() }
    }

    /// A value of the parameter's variable.
    pub fn variable(&self, parameter: ParameterId, value: &Number) -> String {
        (value * &self.scales[parameter.index()]).to_string()
    }

    pub fn term(&mut self, linear: &Linear) -> usize {
        term(&mut self.terms, &self.scales, linear)
    }

    /// Rows as their term and their relation to 0.
    pub fn piece(&mut self, piece: &Piece) -> Value {
        let relation = |relation| match relation {
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
            Relation::Above => ">",
        };
        piece.iter().map(|row| json!([self.term(&row.expression), relation(row.relation)])).collect()
    }

    /// How the gap compares with the largest of some terms, then those terms. No term means 0.
    pub fn weight(&mut self, weight: Weight<'a>) -> usize {
        self.weights.add(weight, |weight| {
            let (relation, candidates) = match *weight {
                Weight::Step(duration) => {
                    (if duration.may_wait { ">=" } else { "=" }, duration.candidates.clone())
                }
                Weight::Buffers(buffers) => (">=", buffers.to_vec()),
                Weight::AtLeast(least) => (">=", vec![least.clone()]),
                Weight::Above(least) => (">", vec![least.clone()]),
                Weight::Exactly(shift) => ("=", vec![shift.clone()]),
                Weight::AtMostBefore(time) => (">=", vec![-time]),
            };
            json!([
                relation,
                candidates
                    .iter()
                    .map(|candidate| term(&mut self.terms, &self.scales, candidate))
                    .collect::<Value>()
            ])
        })
    }
}

/// The constant, then `parameter:factor` for each parameter that occurs.
fn term(terms: &mut Pool<Linear>, scales: &[Number], linear: &Linear) -> usize {
    terms.position(linear).unwrap_or_else(|| {
        let factors = linear
            .terms()
            .iter()
            .map(|(id, factor)| format!(" {}:{}", id.index(), factor / &scales[id.index()]));
        terms.add(linear.clone(), |_| json!(linear.constant().to_string() + &factors.collect::<String>()))
    })
}
