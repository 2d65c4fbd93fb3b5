//! From a written name to the full names that it stands for: indices, ranges and loop variables.

use std::fmt::Write;
use std::sync::Arc;

use rail_grammar::ast::{Expr, Index, Name, Range};
use rail_grammar::spell;

use super::{Allowed, Evaluator};
use crate::code::Code;
use crate::ids::Symbol;
use crate::message::Message;
use crate::problem::LoopValue;
use crate::quantity::{Dimension, Quantity};
use crate::walk::Mentions;
use crate::words::quantity;

/// The values of a range, in its order.
#[derive(Clone, Copy)]
pub(crate) struct Values {
    first: i64,
    step: i64,
    pub count: u64,
}

impl Values {
    pub fn nth(self, position: u64) -> i64 {
        self.first + self.step * position as i64
    }
}

/// Keeps the length of every range within `i64`.
const MAX_INDEX: i64 = 1_000_000_000_000_000_000;

/// The full names that a written name stands for, last index fastest.
pub(crate) struct Expansion {
    base: Arc<str>,
    /// Each index's values, and the position reached in them.
    indices: Vec<(Values, u64)>,
    left: u64,
}

impl Expansion {
    pub fn count_names(&self) -> u64 {
        self.left
    }
}

impl Iterator for Expansion {
    type Item = Arc<str>;

    fn next(&mut self) -> Option<Arc<str>> {
        self.left = self.left.checked_sub(1)?;
        if self.indices.is_empty() {
            return Some(self.base.clone());
        }
        let mut name = String::with_capacity(self.base.len() + 8 * self.indices.len());
        name.push_str(&self.base);
        for (at, (values, position)) in self.indices.iter().enumerate() {
            name.push(if at == 0 { '[' } else { ',' });
            let _ = write!(name, "{}", values.nth(*position));
        }
        name.push(']');
        for (values, position) in self.indices.iter_mut().rev() {
            *position = (*position + 1) % values.count;
            if *position > 0 {
                break;
            }
        }
        Some(name.into())
    }
}

impl Evaluator<'_> {
    /// The name with its indices worked out, where there is room for only one.
    pub fn full_name(&mut self, name: &Name) -> Option<Arc<str>> {
        let full = self.expand_one(name)?.next()?;
        self.spend_on_name(&full, name.span)?;
        Some(full)
    }

    pub fn expand_one(&mut self, name: &Name) -> Option<Expansion> {
        let range = name.indices.iter().find_map(|index| match index {
            Index::Range(range) => Some(range.span),
            Index::Single(_) => None,
        });
        let Some(range) = range else { return self.expand(name) };
        let base = spell(&name.base.text);
        self.fail(Code::MisplacedRange, range, || {
            Message::new("only one name can stand here", "a range stands for a list of names")
                .help(format!("repeat the statement with a loop: `for i in ... {{ ... {base}[i] ... }}`"))
        })
    }

    pub fn expand(&mut self, name: &Name) -> Option<Expansion> {
        if let Some(LoopValue::Name(full)) = self.loop_variable(name) {
            return Some(Expansion { base: full.clone(), indices: Vec::new(), left: 1 });
        }
        let mut indices = Vec::with_capacity(name.indices.len());
        for index in &name.indices {
            let values = match index {
                Index::Single(value) => {
                    self.index(value, "an index").map(|first| Values { first, step: 1, count: 1 })
                }
                Index::Range(range) => self.range(range),
            };
            indices.extend(values.map(|values| (values, 0)));
        }
        let left = indices.iter().map(|index| index.0.count).fold(1, u64::saturating_mul);
        (indices.len() == name.indices.len()).then(|| Expansion {
            base: name.base.text.clone(),
            indices,
            left,
        })
    }

    pub fn range(&mut self, range: &Range) -> Option<Values> {
        let [first, last] = [&range.first, &range.last].map(|end| self.index(end, "the end of a range"));
        let (first, step) = (first?, if range.descending { -1 } else { 1 });
        Some(Values { first, step, count: ((last? - first) * step + 1).max(0) as u64 })
    }

    fn index(&mut self, expression: &Expr, place: &'static str) -> Option<i64> {
        let value = self.value(expression, Allowed::Constants(place))?;
        if value.dimension != Dimension::NUMBER || !value.constant.is_int() {
            let culprit = self.odd_constant(expression, |found| {
                found.dimension != Dimension::NUMBER || !found.value.is_int()
            });
            return self.fail(Code::InvalidIndex, expression.span, || {
                let (label, help) = match value.dimension {
                    Dimension::NUMBER => (
                        quantity(&value.constant, value.dimension),
                        "nothing is rounded, not even by `/`: choose values that come out whole",
                    ),
                    other => (format!("a {}", other.noun()), "leave out the unit"),
                };
                Message::new(format!("{place} must be a whole number"), format!("this is {label}"))
                    .help(help)
                    .blaming(culprit)
            });
        }
        match i64::try_from(value.constant.numerator()) {
            Ok(index) if (-MAX_INDEX..=MAX_INDEX).contains(&index) => Some(index),
            _ => self.fail(Code::NumberTooLarge, expression.span, || {
                Message::new(format!("{place} is over the limit of 10^18"), "too far from 0")
                    .help("count from 0 or 1")
            }),
        }
    }

    /// The first constant in an expression whose value is odd, and so may be the one mistake behind many.
    pub(super) fn odd_constant(
        &self,
        expression: &Expr,
        is_odd: impl Fn(&Quantity) -> bool,
    ) -> Option<(Symbol, Arc<str>)> {
        let mut mentions = Mentions::default();
        mentions.expression(expression);
        let is_hidden = |name: &Arc<str>| self.indices.iter().any(|(variable, _)| variable == name);
        let mut names = mentions.0.into_iter().map(|name| &name.text);
        let name = names.find(|name| self.constants.value(name).is_some_and(&is_odd) && !is_hidden(name))?;
        Some((*self.scope?.symbols.get(name)?, name.clone()))
    }

    /// The value of the loop variable that is the whole name.
    pub(super) fn loop_variable(&self, name: &Name) -> Option<&LoopValue> {
        self.binding(&name.base.text).filter(|_| name.indices.is_empty())
    }

    pub(super) fn binding(&self, variable: &str) -> Option<&LoopValue> {
        self.indices.iter().rev().find(|(own, _)| **own == *variable).map(|(_, value)| value)
    }
}
