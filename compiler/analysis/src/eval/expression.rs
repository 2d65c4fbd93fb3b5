//! The walk over an expression: literals and names of values.

use std::sync::Arc;

use rail_grammar::LocalSpan;
use rail_grammar::ast::{Expr, ExprKind, Literal, Name, Operator};
use rail_model::{ParameterId, ParameterKind};

use super::{ClockSource, Evaluator, Unknown, Value};
use crate::code::Code;
use crate::ids::Symbol;
use crate::limits::Limit;
use crate::message::{Cause, Message};
use crate::problem::LoopValue;
use crate::quantity::{ClockTime, Dimension, value_of};
use crate::wanted::Wanted;
use crate::words::spelled;

/// What an expression may hold. The text says where it stands, as in "an index".
#[derive(Clone, Copy)]
pub(crate) enum Allowed {
    Constants(&'static str),
    Parameters(&'static str),
    /// Visits and `transfer`.
    Visits,
    /// Visits and `delay`.
    Costs,
}

/// A speed parameter is no linear term, as the region is linear in its reciprocal.
#[derive(Clone)]
pub(crate) enum Operand {
    Value(Value),
    Speed(ParameterId),
}

/// Digits of a number that cost as much as one step.
const DIGITS_PER_STEP: usize = 8;

impl Evaluator<'_> {
    pub fn value(&mut self, expression: &Expr, allowed: Allowed) -> Option<Value> {
        let operand = self.operand(expression, allowed)?;
        self.linear_operand(operand, expression.span)
    }

    pub fn operand(&mut self, expression: &Expr, allowed: Allowed) -> Option<Operand> {
        let span = expression.span;
        self.spend(Limit::Steps, 1, span)?;
        let value = match &expression.kind {
            ExprKind::Literal(literal) => self.literal(literal, expression),
            ExprKind::Name(name) => return self.named_value(name, allowed),
            ExprKind::Parenthesized(inner) => return self.operand(inner, allowed),
            ExprKind::Negate(inner) => self.value(inner, allowed).map(Value::negated),
            ExprKind::Chain { first, rest } => match rest.first().map(|operand| operand.op) {
                Some(Operator::Multiply | Operator::Divide) => self.product(first, rest, allowed),
                _ => self.sum(first, rest, allowed),
            },
            ExprKind::Visit(visit) => self.visit_time(visit, allowed),
            ExprKind::Wait(wait) => self.wait(wait, span, allowed),
            ExprKind::Transfer(visits) => self.transfer(visits, span, allowed),
            ExprKind::Delay(delay) => self.delay(delay, span, allowed),
            ExprKind::Error => None,
        };
        value.map(Operand::Value)
    }

    pub fn linear_operand(&mut self, operand: Operand, span: LocalSpan) -> Option<Value> {
        match operand {
            Operand::Value(value) => Some(value),
            Operand::Speed(id) => {
                let name = self.scope?.name(id);
                self.fail(Code::MisplacedSpeed, span, || misplaced_speed(id, name))
            }
        }
    }

    fn literal(&mut self, literal: &Literal, expression: &Expr) -> Option<Value> {
        let span = expression.span;
        self.spend(Limit::Steps, (literal.digits.len() / DIGITS_PER_STEP) as u64, span)?;
        let clock = ClockTime::of(expression);
        let value = clock.as_ref().map_or_else(|| value_of(literal), |time| time.seconds.clone());
        if let Some(time) = clock {
            self.note_clock(ClockSource::Literal(span), time);
        }
        self.check_size(&value, span)?;
        Some(Value::constant(value, Dimension::of_literal(literal)))
    }

    fn named_value(&mut self, name: &Name, allowed: Allowed) -> Option<Operand> {
        if let Some(&LoopValue::Number(index)) = self.loop_variable(name) {
            return Some(Operand::Value(Value::constant(index.into(), Dimension::NUMBER)));
        }
        let full = self.full_name(name)?;
        if self.constants.defines(&full) {
            return self.constant_value(full, name.span).map(Operand::Value);
        }
        let scope = self.scope?;
        let wanted = if matches!(allowed, Allowed::Constants(_)) { Wanted::Constant } else { Wanted::Value };
        let Symbol::Parameter(id) = self.look_up(&full, name, wanted)? else { return None };
        if let Allowed::Constants(place) = allowed {
            return self.fail(Code::NotConstant, name.span, || {
                Message::new(
                    format!("{place} cannot depend on the parameter `{full}`"),
                    "its value is unknown",
                )
                .related(Symbol::Parameter(id), "declared as a parameter here")
                .help(format!("use a number, or make `{full}` a `const`, which `--set` can still change"))
                .caused_by(Cause::Name(full.to_string()))
            });
        }
        Some(match scope.parameters[id].kind {
            ParameterKind::Speed => Operand::Speed(id),
            kind => {
                let dimension = Dimension::of(kind, self.constants.has_units);
                Operand::Value(Value::unknown(Unknown::Parameter(id), dimension))
            }
        })
    }

    fn constant_value(&mut self, name: Arc<str>, span: LocalSpan) -> Option<Value> {
        let quantity = self.constants.value(&name);
        let symbol = self.scope.and_then(|scope| scope.symbols.get(&name)).copied();
        self.values_used.extend(symbol);
        if let Some((symbol, time)) = symbol.zip(self.constants.clock_times.get(&name)) {
            self.note_clock(ClockSource::Named(symbol), time.clone());
        }
        if self.scope.is_none() {
            self.constants_used.push(name);
        }
        let mut value = Value::constant(quantity?.value.clone(), quantity?.dimension);
        self.check_size(&value.constant, span)?;
        if let (Some(Symbol::Fixed(position)), Some(scope)) = (symbol, self.scope)
            && value.is_bare_zero()
        {
            value.dimension = Dimension::of(scope.fixed[position as usize].kind, self.constants.has_units);
        }
        Some(value)
    }
}

fn misplaced_speed(id: ParameterId, name: &str) -> Message {
    let typed = spelled(name);
    let help = format!(
        "it stands alone after `speed`, or alone on one side of a comparison with another speed; \
         to get a duration, divide a length by it, as in `2 km / {typed}`"
    );
    Message::new(format!("the unknown speed `{name}` cannot stand here"), "a speed parameter is not a time")
        .related(Symbol::Parameter(id), "declared as a speed here")
        .help(help)
}
