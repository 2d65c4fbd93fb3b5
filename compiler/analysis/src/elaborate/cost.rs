//! `minimize` and `prefer` statements, each by itself.

use rail_grammar::LocalSpan;
use rail_grammar::ast::{Expr, Prefer};
use rail_model::{Linear, Number};

use super::{ConstraintFact, Elaborator, Fact};
use crate::code::Code;
use crate::eval::{Allowed, Evaluator, NamedDelay, NamedVisit, SpanRole, Unknown, Value, VisitKey};
use crate::limits::Limit;
use crate::message::Message;
use crate::problem::Indices;
use crate::words::{number, quantity};

/// One `minimize` statement at one value of its loop variables, or the expression after a flag.
#[derive(Debug)]
pub(crate) struct CostFact {
    pub span: LocalSpan,
    pub indices: Indices,
    /// Every visit that it names, even one that cancels out.
    pub named: Vec<NamedVisit>,
    pub fixed: Linear,
    /// With factors other than 0.
    pub visits: Vec<(VisitKey, Number)>,
    /// With factors above 0.
    pub delays: Vec<(NamedDelay, Number)>,
}

#[derive(Debug)]
pub(crate) struct WishFact {
    pub condition: ConstraintFact,
    /// 0 after an error.
    pub price: Number,
}

impl CostFact {
    /// Takes apart the value that the evaluator has just worked out.
    pub fn new(evaluator: &mut Evaluator<'_>, value: Value, span: LocalSpan) -> Option<Self> {
        let (mut visits, mut delays) = (Vec::new(), Vec::new());
        for (unknown, factor) in &value.terms {
            match *unknown {
                Unknown::Parameter(_) => {}
                Unknown::Visit(key) => visits.push((key, factor.clone())),
                Unknown::Delay(position) => {
                    delays.push((evaluator.delays[position as usize].clone(), factor.clone()))
                }
            }
        }
        if let Some((delay, factor)) = delays.iter().find(|(_, factor)| *factor < Number::ZERO) {
            return evaluator.fail(Code::NegativeCost, delay.span, || {
                Message::new("a delay cannot be rewarded", format!("its factor is {}", number(factor)))
                    .help("give it a factor of at least 0; to make a train late, subtract the visit itself")
            });
        }
        visits.shrink_to_fit();
        delays.shrink_to_fit();
        evaluator.spend(Limit::CostTerms, evaluator.visits.len().max(1) as u64, span)?;
        let (indices, named) = (evaluator.keep_indices(), evaluator.visits.clone());
        Some(Self { span, indices, named, fixed: value.into_linear(), visits, delays })
    }
}

impl Elaborator<'_> {
    pub(super) fn minimize(&mut self, sum: &Expr, span: LocalSpan) {
        let evaluator = &mut self.evaluator;
        evaluator.visits.clear();
        evaluator.delays.clear();
        let value = evaluator.value(sum, Allowed::Costs);
        let duration = value.and_then(|value| evaluator.expect(value, evaluator.time(), sum));
        let fact = duration.and_then(|duration| CostFact::new(evaluator, duration, span));
        self.facts.extend(fact.map(|fact| Fact::Cost(Box::new(fact))));
    }

    pub(super) fn wish(&mut self, prefer: &Prefer, span: LocalSpan) {
        let condition = self.condition(&prefer.condition, span);
        let allowed = Allowed::Constants("what a `prefer` costs");
        let price =
            self.evaluator.span_of_time(&prefer.costs, allowed, SpanRole::Between).unwrap_or_default();
        let (price, time) = (price.constant().clone(), self.evaluator.time());
        if price < Number::ZERO {
            self.evaluator.report(Code::NegativeCost, prefer.costs.span, || {
                Message::new("a `prefer` cannot cost less than 0", format!("this is {}", quantity(&price, time)))
                    .help("the cost is paid when the condition does not hold; to avoid something, prefer its opposite")
            });
        }
        self.evaluator.spend(Limit::CostTerms, 1, span);
        self.facts.push(Fact::Wish(Box::new(WishFact { condition, price })));
    }
}
