//! The condition of a `constraint` or a `prefer`, as bounds on the time between two visits.

use rail_grammar::LocalSpan;
use rail_grammar::ast::{self, Comparison, Expr};
use rail_model::{Linear, Number, ParameterId};

use super::{Elaborator, Fact};
use crate::code::Code;
use crate::eval::{Allowed, ClockUse, NamedVisit, Operand, SpanRole, Unknown, Value, VisitKey};
use crate::limits::Limit;
use crate::message::Message;
use crate::problem::Indices;
use crate::quantity::Dimension;
use crate::scope::Scope;
use crate::words::number;

/// One condition at one value of its loop variables.
#[derive(Debug)]
pub(crate) struct ConstraintFact {
    /// Of the whole statement.
    pub span: LocalSpan,
    pub indices: Indices,
    /// Never empty.
    pub alternatives: Vec<AlternativeFact>,
}

#[derive(Debug)]
pub(crate) struct AlternativeFact {
    pub visits: Vec<NamedVisit>,
    pub bounds: Vec<Bound>,
}

/// `later - earlier >= least`, or `>` when strict. A missing visit is time 0.
#[derive(Debug)]
pub(crate) struct Bound {
    pub earlier: Option<VisitKey>,
    pub later: Option<VisitKey>,
    pub least: Linear,
    pub strict: bool,
    /// It is the order that a `transfer` requires.
    pub is_order: bool,
    /// Of the comparison with its two sides, or of the `transfer`.
    pub span: LocalSpan,
    /// The time of day with which it compares its one visit.
    pub clock: Option<Box<ClockUse>>,
}

impl ConstraintFact {
    /// The bounds of all alternatives, in order.
    pub fn bounds(&self) -> impl Iterator<Item = &Bound> {
        self.alternatives.iter().flat_map(|alternative| &alternative.bounds)
    }

    /// The only alternative of a condition without `or`.
    pub fn only(&self) -> Option<&AlternativeFact> {
        self.alternatives.first().filter(|_| self.alternatives.len() == 1)
    }
}

/// One side of a comparison.
#[derive(Clone)]
struct Side<'a> {
    /// Missing after an error.
    operand: Option<Operand>,
    written: &'a Expr,
    /// Where its clock times begin.
    clock_mark: usize,
}

impl Elaborator<'_> {
    pub(super) fn constraint(&mut self, condition: &ast::Condition, span: LocalSpan) {
        let fact = self.condition(condition, span);
        self.facts.push(Fact::Constraint(fact));
    }

    pub(super) fn condition(&mut self, condition: &ast::Condition, span: LocalSpan) -> ConstraintFact {
        let alternatives = condition.alternatives.iter().map(|own| self.alternative(own, span)).collect();
        ConstraintFact { span, indices: self.evaluator.keep_indices(), alternatives }
    }

    fn alternative(&mut self, alternative: &ast::Alternative, statement: LocalSpan) -> AlternativeFact {
        self.evaluator.visits.clear();
        self.evaluator.orders.clear();
        let mut bounds =
            Vec::with_capacity(alternative.constraints.iter().map(|chain| chain.rest.len()).sum());
        for chain in &alternative.constraints {
            let mut left = self.side(&chain.first);
            for operand in &chain.rest {
                let right = self.side(&operand.value);
                self.compare(left, operand.op, right.clone(), &mut bounds);
                left = right;
            }
        }
        for ([first, second], span) in self.evaluator.orders.drain(..) {
            let (earlier, later, least) = (Some(first), Some(second), Linear::ZERO);
            bounds.push(Bound { earlier, later, least, strict: false, is_order: true, span, clock: None });
        }
        self.evaluator.spend(Limit::Comparisons, bounds.len().max(1) as u64, statement);
        bounds.shrink_to_fit();
        AlternativeFact { visits: self.evaluator.visits.clone(), bounds }
    }

    fn side<'e>(&mut self, written: &'e Expr) -> Side<'e> {
        let clock_mark = self.evaluator.clock_mark();
        Side { operand: self.evaluator.operand(written, Allowed::Visits), written, clock_mark }
    }

    fn compare(&mut self, left: Side<'_>, comparison: Comparison, right: Side<'_>, bounds: &mut Vec<Bound>) {
        let (span, clock_mark) = (left.written.span.to(right.written.span), left.clock_mark);
        let Some(difference) = self.difference(left, right) else { return };
        let with_factor =
            |factor: Number| difference.visits().find(|visit| *visit.1 == factor).map(|visit| visit.0);
        let (added, subtracted) = (with_factor(Number::ONE), with_factor(Number::NEG_ONE));
        if difference.visits().count() > added.iter().chain(&subtracted).count() {
            let scope = self.scope;
            return self
                .evaluator
                .report(Code::UnsupportedComparison, span, || unsupported(&difference, scope));
        }
        let clock = self.note_clocks(&difference, [added, subtracted], clock_mark);
        let rest = difference.into_linear();
        let strict = matches!(comparison, Comparison::Less | Comparison::Greater);
        let bound = |earlier, later, least, clock| Bound {
            earlier,
            later,
            least,
            strict,
            is_order: false,
            span,
            clock,
        };
        match comparison {
            Comparison::Greater | Comparison::GreaterEqual => {
                bounds.push(bound(subtracted, added, -&rest, clock))
            }
            Comparison::Less | Comparison::LessEqual => bounds.push(bound(added, subtracted, rest, clock)),
            Comparison::Equal => {
                bounds.push(bound(subtracted, added, -&rest, clock.clone()));
                bounds.push(bound(added, subtracted, rest, clock));
            }
        }
    }

    /// A linear value with the sign of `left - right`.
    fn difference(&mut self, left: Side<'_>, right: Side<'_>) -> Option<Value> {
        match (left.operand?, right.operand?) {
            (Operand::Value(a), Operand::Value(b)) => {
                self.evaluator.difference((a, left.written), (b, right.written))
            }
            (Operand::Speed(speed), other) => self.speed_above((speed, left.written), (other, right.written)),
            (other, Operand::Speed(speed)) => {
                self.speed_above((speed, right.written), (other, left.written)).map(Value::negated)
            }
        }
    }

    /// A value with the sign of `v - w`. That is `1/w - 1/v`, which is linear in the reciprocals.
    fn speed_above(&mut self, v: (ParameterId, &Expr), w: (Operand, &Expr)) -> Option<Value> {
        let pace = |id| Value::unknown(Unknown::Parameter(id), Dimension::NUMBER);
        let other = match w.0 {
            Operand::Speed(id) => pace(id),
            Operand::Value(value) if !value.terms.is_empty() => {
                return self.evaluator.linear_operand(Operand::Speed(v.0), v.1.span);
            }
            Operand::Value(value) => match self.evaluator.expect(value, Dimension::SPEED, w.1)?.constant {
                speed if speed > Number::ZERO => Value::constant(Number::ONE / speed, Dimension::NUMBER),
                // Every speed is above 0.
                _ => return Some(Value::constant(Number::ONE, Dimension::NUMBER)),
            },
        };
        self.evaluator.difference((other, w.1), (pace(v.0), v.1))
    }

    /// Tells the evaluator what the clock times of a comparison stand for, and returns its time of day.
    fn note_clocks(
        &mut self,
        difference: &Value,
        visits: [Option<VisitKey>; 2],
        mark: usize,
    ) -> Option<Box<ClockUse>> {
        match visits {
            [Some(a), Some(b)] => {
                let is_stop = VisitKey { kind: b.kind, ..a } == b;
                self.evaluator.note_span(
                    difference,
                    mark,
                    if is_stop { SpanRole::Brief } else { SpanRole::Between },
                );
                None
            }
            [None, None] => {
                if let [(Unknown::Parameter(id), _)] = difference.terms[..] {
                    self.evaluator.note_bounds(id, mark);
                }
                None
            }
            _ => self.evaluator.note_moment(mark),
        }
    }
}

fn unsupported(difference: &Value, scope: &Scope) -> Message {
    let title = "a comparison can bound only one visit, or the time between two";
    let is_unit = |factor: &Number| *factor == Number::ONE || *factor == Number::NEG_ONE;
    if let Some((visit, factor)) = difference.visits().find(|visit| !is_unit(visit.1)) {
        let factor = number(&if *factor < Number::ZERO { -factor } else { factor.clone() });
        return Message::new(title, format!("`{}` is multiplied by {factor}", visit.text(scope))).help(
            format!("divide both sides by {factor}, so that only constants and parameters have a factor"),
        );
    }
    let visits: Vec<_> = difference.visits().map(|visit| visit.0.text(scope)).collect();
    let label = match &visits[..] {
        [a, b] => format!("this adds `{a}` and `{b}`"),
        _ => format!("this combines {} visits", visits.len()),
    };
    Message::new(title, label)
        .help("bound each part by a `param` in a constraint of its own, and then compare the parameters")
}
