//! Sums and products: linearity, dimensions, and the size of numbers.

use rail_grammar::LocalSpan;
use rail_grammar::ast::{self, Expr, Operator};
use rail_model::{Number, ParameterId};

use super::expression::Operand;
use super::units::Written;
use super::{Allowed, Evaluator, Unknown, Value};
use crate::code::Code;
use crate::limits::{Limit, MAX_NUMBER_BITS, number_too_large};
use crate::message::Message;
use crate::quantity::{Dimension, MAX_EXPONENT, bits};
use crate::words::spelled;

type Rest<'a> = &'a [ast::Operand<Operator>];

/// Arithmetic on this many bits of a long number costs as much as one step.
const BITS_PER_STEP: usize = 16;

impl Evaluator<'_> {
    pub(super) fn sum(&mut self, first: &Expr, rest: Rest<'_>, allowed: Allowed) -> Option<Value> {
        let mut total = self.value(first, allowed);
        let mut left = Written::from(first);
        for operand in rest {
            // Later terms are evaluated even after a failure, so that one mistake hides no other.
            let term = self.value(&operand.value, allowed);
            let term = if operand.op == Operator::Subtract { term.map(Value::negated) } else { term };
            let right = Written::from(&operand.value);
            total = total.zip(term).and_then(|(total, term)| self.add(total, left, term, right, "added to"));
            left = Written { span: left.span.to(right.span), expression: None };
        }
        self.collect_terms(total?, left.span)
    }

    /// `left - right`, for a comparison of the two.
    pub fn difference(&mut self, left: (Value, &Expr), right: (Value, &Expr)) -> Option<Value> {
        let difference =
            self.add(left.0, left.1.into(), right.0.negated(), right.1.into(), "compared with")?;
        self.collect_terms(difference, left.1.span.to(right.1.span))
    }

    fn add(
        &mut self,
        mut a: Value,
        left: Written<'_>,
        b: Value,
        right: Written<'_>,
        verb: &str,
    ) -> Option<Value> {
        a.dimension = self.common_dimension((&a, left), (&b, right), verb)?;
        a.constant += b.constant;
        self.check_size(&a.constant, left.span.to(right.span))?;
        self.spend(Limit::Steps, b.terms.len() as u64, right.span)?;
        a.terms.extend(b.terms);
        Some(a)
    }

    /// Whether an error has left the declaration of one of the value's parameters unclear.
    pub(super) fn has_faulty_parameter(&self, value: &Value) -> bool {
        let Some(scope) = self.scope else { return false };
        value.parameters().any(|(id, _)| scope.is_faulty(id))
    }

    /// Adds up the terms of each unknown.
    pub(super) fn collect_terms(&mut self, mut value: Value, span: LocalSpan) -> Option<Value> {
        let mut terms = std::mem::take(&mut value.terms);
        terms.sort_by_key(|term| term.0);
        for (unknown, factor) in terms {
            match value.terms.last_mut() {
                Some(last) if last.0 == unknown => {
                    last.1 += factor;
                    self.check_size(&last.1, span)?;
                }
                _ => value.terms.push((unknown, factor)),
            }
        }
        value.terms.retain(|term| !term.1.is_zero());
        Some(value)
    }

    pub(super) fn product(&mut self, first: &Expr, rest: Rest<'_>, allowed: Allowed) -> Option<Value> {
        let mut product = self.value(first, allowed);
        let (mut left, mut previous) = (first.span, first);
        for operand in rest {
            let right = operand.value.span;
            product = if operand.op == Operator::Divide && self.is_misspelt_unit(previous, &operand.value) {
                None
            } else if operand.op == Operator::Divide {
                let divisor = self.operand(&operand.value, allowed);
                product.zip(divisor).and_then(|(product, divisor)| self.divide(product, left, divisor, right))
            } else {
                let factor = self.value(&operand.value, allowed);
                product.zip(factor).and_then(|(product, factor)| self.multiply(product, left, factor, right))
            };
            (left, previous) = (left.to(right), &operand.value);
        }
        product
    }

    fn multiply(&mut self, a: Value, left: LocalSpan, b: Value, right: LocalSpan) -> Option<Value> {
        let span = left.to(right);
        if !a.terms.is_empty() && !b.terms.is_empty() {
            return self.fail(Code::Nonlinear, span, || {
                Message::new("two unknowns cannot be multiplied", "both factors are unknown")
                    .help("make one factor a constant, or make the whole product one `param`")
            });
        }
        let Some(dimension) = a.dimension.times(b.dimension) else {
            return self.fail(Code::NumberTooLarge, span, || {
                let title = format!("a unit's power is over the limit of {MAX_EXPONENT}");
                Message::new(title, "the limit is passed here").help("check what is multiplied here")
            });
        };
        // In `0 / 80 km/h` the 0 stands for a length, so its lack of a unit must not become a wrong one.
        let keeps_no_unit = (a.is_bare_zero() || b.is_bare_zero())
            && !matches!(dimension, Dimension::TIME | Dimension::LENGTH);
        let (mut product, scale) = if b.terms.is_empty() { (a, b.constant) } else { (b, a.constant) };
        product.dimension = if keeps_no_unit { Dimension::NUMBER } else { dimension };
        self.spend(Limit::Steps, product.terms.len() as u64, span)?;
        for number in product.numbers() {
            *number *= &scale;
            self.check_size(number, span)?;
        }
        product.terms.retain(|term| !term.1.is_zero());
        Some(product)
    }

    fn divide(
        &mut self,
        dividend: Value,
        left: LocalSpan,
        divisor: Operand,
        right: LocalSpan,
    ) -> Option<Value> {
        let divisor = match divisor {
            Operand::Speed(speed) => return self.divide_by_speed(dividend, left, speed),
            Operand::Value(divisor) => divisor,
        };
        if !divisor.terms.is_empty() {
            if self.has_faulty_parameter(&divisor) {
                return None;
            }
            return self.fail(Code::Nonlinear, right, || {
                Message::new("nothing can be divided by an unknown duration or number", "this is unknown")
                    .help("divide by constants only; an unknown speed is declared with `param v: speed;`")
            });
        }
        if divisor.constant.is_zero() {
            return self.fail(Code::DivisionByZero, right, || {
                Message::new("division by zero", "this is 0").help("divide by a value other than 0")
            });
        }
        let reciprocal = Value::constant(Number::ONE / divisor.constant, divisor.dimension.inverse());
        self.multiply(dividend, left, reciprocal, right)
    }

    fn divide_by_speed(&mut self, length: Value, span: LocalSpan, speed: ParameterId) -> Option<Value> {
        if length.terms.is_empty() && (length.dimension == Dimension::LENGTH || length.is_bare_zero()) {
            let terms = vec![(Unknown::Parameter(speed), length.constant)];
            return self.collect_terms(Value { dimension: self.time(), constant: Number::ZERO, terms }, span);
        }
        let name = self.scope?.name(speed);
        self.fail(Code::MisplacedSpeed, span, || {
            let label = match length.terms.is_empty() {
                true => format!("this is a {}", length.dimension.noun()),
                false => "this is unknown itself".to_owned(),
            };
            Message::new(
                format!("only a constant length can be divided by the unknown speed `{name}`"),
                label,
            )
            .help(format!("write a length with its unit before the `/`, as in `2 km / {}`", spelled(name)))
        })
    }

    pub(super) fn check_size(&mut self, number: &Number, span: LocalSpan) -> Option<()> {
        match bits(number) {
            ..=64 => Some(()),
            bits @ ..=MAX_NUMBER_BITS => self.spend(Limit::Steps, (bits / BITS_PER_STEP) as u64, span),
            bits => {
                self.spend(Limit::Steps, (bits / BITS_PER_STEP) as u64, span)?;
                self.fail(Code::NumberTooLarge, span, number_too_large)
            }
        }
    }
}
