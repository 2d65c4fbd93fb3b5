//! Dimensions that do not fit, and units that are missing or misspelt.

use std::sync::Arc;

use rail_grammar::ast::{Expr, ExprKind, Literal, Operand, Operator};
use rail_grammar::{LocalSpan, Unit};
use rail_model::Number;

use super::{Evaluator, Value};
use crate::code::Code;
use crate::ids::Symbol;
use crate::message::{Anchor, Message};
use crate::quantity::Dimension;
use crate::wanted::Wanted;
use crate::words::{number, spelled};

/// Where a value was written. The first terms of a sum have a span but are no expression.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub span: LocalSpan,
    pub expression: Option<&'a Expr>,
}

impl<'a> From<&'a Expr> for Written<'a> {
    fn from(expression: &'a Expr) -> Self {
        Self { span: expression.span, expression: Some(expression) }
    }
}

impl Evaluator<'_> {
    pub fn expect(&mut self, value: Value, wanted: Dimension, expression: &Expr) -> Option<Value> {
        if value.dimension == wanted || value.is_bare_zero() {
            return Some(value);
        }
        if value.dimension == Dimension::NUMBER {
            return self.missing_unit(&value, wanted, expression.into());
        }
        let culprit = self.bare_constant(expression.into());
        self.fail(Code::WrongDimension, expression.span, || {
            let (found, noun) = (value.dimension.noun(), wanted.noun());
            let message =
                Message::new(format!("this is a {found}, but a {noun} belongs here"), format!("a {found}"));
            advise(message, value.dimension, wanted, expression.into()).blaming(culprit)
        })
    }

    /// The dimension of a sum or a comparison. The blame falls on the side that is easier to change.
    pub(super) fn common_dimension(
        &mut self,
        left: (&Value, Written<'_>),
        right: (&Value, Written<'_>),
        verb: &str,
    ) -> Option<Dimension> {
        if left.0.dimension == right.0.dimension || right.0.is_bare_zero() {
            return Some(left.0.dimension);
        }
        if left.0.is_bare_zero() {
            return Some(right.0.dimension);
        }
        let blame = |side: &Value| (side.dimension == Dimension::NUMBER, side.terms.is_empty());
        let (odd, other) = if blame(left.0) > blame(right.0) { (left, right) } else { (right, left) };
        let (found, wanted) = (odd.0.dimension, other.0.dimension);
        if found == Dimension::NUMBER && !units_of(wanted).is_empty() {
            return self.missing_unit(odd.0, wanted, odd.1);
        }
        let culprit = self.bare_constant(odd.1);
        self.fail(Code::WrongDimension, odd.1.span, || {
            let message = Message::new(
                format!("a {} cannot be {verb} a {}", found.noun(), wanted.noun()),
                format!("this is a {}", found.noun()),
            )
            .related(other.1.span, format!("this is a {}", wanted.noun()));
            advise(message, found, wanted, odd.1).blaming(culprit)
        })
    }

    /// Reports `80 km/hr`, `5 m / s` and `1 m/s/s`, which parse as a value divided by a name.
    pub(super) fn is_misspelt_unit(&mut self, dividend: &Expr, divisor: &Expr) -> bool {
        let (ExprKind::Literal(length), ExprKind::Name(name), Some(scope)) =
            (&dividend.kind, &divisor.kind, self.scope)
        else {
            return false;
        };
        let per = match (length.unit, &*name.base.text.to_lowercase()) {
            (Some(Unit::Kilometre), "h" | "hr" | "hrs" | "hour") => Some(("km/h", "/h")),
            (Some(Unit::Metre), "s" | "sec" | "second") => Some(("m/s", "/s")),
            (Some(Unit::Metre), "s2" | "sec2") => Some(("m/s²", "/s²")),
            (Some(Unit::MetresPerSecond), "s" | "sec") => Some(("m/s²", "²")),
            (Some(Unit::KilometresPerHour | Unit::MilesPerHour), "s" | "sec") => None,
            (
                Some(Unit::Kilometre | Unit::Metre | Unit::Mile | Unit::Foot),
                "h" | "hr" | "hour" | "min" | "s" | "sec",
            ) => None,
            _ => return false,
        };
        let is_value =
            scope.symbols.get(&name.base.text).is_some_and(|&symbol| scope.is(symbol, Wanted::Value));
        if is_value || !name.indices.is_empty() || self.loop_variable(name).is_some() {
            return false;
        }
        self.report(Code::UnknownUnit, dividend.span.to(divisor.span), || {
            let is_speed = Dimension::of_literal(length) == Dimension::SPEED;
            let is_rate = is_speed || matches!(per, Some(("m/s²", _)));
            let message = Message::new(
                format!("this is not a unit of {}", if is_rate { "acceleration" } else { "speed" }),
                format!(
                    "read as a {} divided by the name `{}`",
                    Dimension::of_literal(length).noun(),
                    name.base.text
                ),
            );
            let Some((unit, ending)) = per else {
                return match is_rate {
                    true => message.help("divide the speed by `1 s`").fix(
                        "Divide by one second",
                        divisor.span,
                        "1 s",
                    ),
                    false => message.help("a speed is in `km/h`, `m/s` or `mph`"),
                };
            };
            let wrong = LocalSpan::new(dividend.span.end, divisor.span.end);
            message.help(format!("write `{unit}`, without spaces")).fix(
                format!("Change to `{unit}`"),
                wrong,
                ending,
            )
        });
        true
    }

    /// The constant that is all of what was written.
    fn bare_constant(&self, written: Written<'_>) -> Option<(Symbol, Arc<str>)> {
        let name = written.expression.filter(
            |expression| matches!(&expression.kind, ExprKind::Name(name) if name.indices.is_empty()),
        )?;
        self.odd_constant(name, |_| true)
    }

    fn missing_unit<T>(&mut self, value: &Value, wanted: Dimension, written: Written<'_>) -> Option<T> {
        let kind = written.expression.map(|expression| &expression.kind);
        let constant = self.bare_constant(written);
        self.fail(Code::MissingUnit, written.span, || {
            let (units, noun) = (units_of(wanted), wanted.noun());
            let mut message = Message::new(format!("this {noun} needs a unit"), "a bare number");
            if wanted == Dimension::TIME {
                message = message
                    .related(Anchor::FirstUnit, "the model has units, so every duration but 0 needs one");
            }
            let Some(&(usual, _)) = units.first() else { return message };
            match (kind, constant) {
                (Some(ExprKind::Literal(literal)), _) if literal.unit.is_none() => {
                    add_unit(message, literal, &value.constant, wanted, written.span)
                }
                (_, Some((symbol, name))) => message
                    .help(format!(
                        "give `{name}` a unit where it is declared, or write `{} * 1 {usual}`",
                        spelled(&name)
                    ))
                    .blaming(Some((symbol, name))),
                _ => message.help(format!("multiply it by a unit, as in `(...) * 1 {usual}`")),
            }
        })
    }
}

fn units_of(dimension: Dimension) -> &'static [(&'static str, &'static str)] {
    match dimension {
        Dimension::TIME => &[("s", "seconds"), ("min", "minutes")],
        Dimension::LENGTH => &[("m", "metres"), ("km", "kilometres")],
        Dimension::SPEED => &[("km/h", "km/h"), ("m/s", "m/s")],
        Dimension::ACCELERATION => &[("m/s²", "m/s²")],
        _ => &[],
    }
}

fn add_unit(
    mut message: Message,
    literal: &Literal,
    value: &Number,
    wanted: Dimension,
    span: LocalSpan,
) -> Message {
    let digits = number(&if *value < Number::ZERO { -value } else { value.clone() });
    let choices: Vec<_> = units_of(wanted).iter().map(|(unit, _)| format!("`{digits} {unit}`")).collect();
    let mut help = format!("write {}", choices.join(" or "));
    if let Some(clock) = as_clock_time(literal).filter(|_| wanted == Dimension::TIME) {
        help = format!("a clock time has a colon: `{clock}`. For a duration, {help}");
        message = message.fix("Write it as a clock time", span, clock);
    }
    for (unit, word) in units_of(wanted) {
        message =
            message.fix(format!("Count in {word}"), LocalSpan::new(span.end, span.end), format!(" {unit}"));
    }
    message.help(help)
}

/// `08:15` for `8.15` and `0815`.
fn as_clock_time(literal: &Literal) -> Option<String> {
    let is_padded = literal.decimals == 0 && literal.digits.len() == 4 && literal.digits.starts_with('0');
    let digits: u32 = literal.digits.parse().ok().filter(|_| literal.decimals == 2 || is_padded)?;
    let (hours, minutes) = (digits / 100, digits % 100);
    ((1..48).contains(&hours) && minutes < 60).then(|| format!("{hours:02}:{minutes:02}"))
}

/// Adds the help for a value of the wrong dimension, and a fix where it is a known slip.
fn advise(message: Message, found: Dimension, wanted: Dimension, written: Written<'_>) -> Message {
    let message = message.help(conversion_help(found, wanted));
    match written.expression.map(|expression| &expression.kind) {
        Some(ExprKind::Literal(literal))
            if literal.unit == Some(Unit::Metre) && wanted == Dimension::TIME =>
        {
            message.fix("Count in minutes", written.span, format!("{} min", digits_text(literal)))
        }
        Some(ExprKind::Literal(literal))
            if literal.unit == Some(Unit::MetresPerSecond) && wanted == Dimension::ACCELERATION =>
        {
            message.fix("Change to `m/s²`", written.span, format!("{} m/s²", digits_text(literal)))
        }
        Some(ExprKind::Chain { first, rest }) if found == wanted.inverse() => match quotient(first, rest) {
            Some(meant) => message
                .help(format!(
                    "a unit belongs to the number right before it, so write a fraction as `{meant}`"
                ))
                .fix(format!("Write `{meant}`"), written.span, meant),
            None => message,
        },
        _ => message,
    }
}

/// `1 min / 2` for `1/2 min`.
fn quotient(first: &Expr, rest: &[Operand<Operator>]) -> Option<String> {
    let [Operand { op: Operator::Divide, value, .. }] = rest else { return None };
    let (ExprKind::Literal(above), ExprKind::Literal(below)) = (&first.kind, &value.kind) else {
        return None;
    };
    let unit = below.unit.filter(|_| above.unit.is_none() && !below.is_clock_time)?;
    Some(format!("{} {} / {}", digits_text(above), unit.text(), digits_text(below)))
}

/// The number as it was written, without its unit.
fn digits_text(literal: &Literal) -> String {
    match literal.digits.split_at(literal.digits.len().saturating_sub(literal.decimals as usize)) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    }
}

fn conversion_help(found: Dimension, wanted: Dimension) -> &'static str {
    match (found, wanted) {
        (Dimension::LENGTH, Dimension::TIME) => {
            "a duration is in `s`, `min` or `h` (`m` is metres); for the time to cover a length, \
             divide it by a speed: `3 km / 80 km/h`"
        }
        (_, Dimension::SPEED) => "a speed is in `km/h`, `m/s` or `mph`",
        (Dimension::SPEED | Dimension { time: -1, length: 2 }, Dimension::TIME) => {
            "divide a length by the speed to get a time: `3 km / 80 km/h`"
        }
        (_, Dimension::TIME) => "a duration is in `s`, `min` or `h`, or is a clock time such as `08:15`",
        (_, Dimension::LENGTH) => "a length is in `m`, `km`, `ft` or `mi`",
        (_, Dimension::ACCELERATION) => {
            "a rate of acceleration or braking is in `m/s²`, also written `m/s^2`"
        }
        (_, Dimension::NUMBER) => "leave out the unit",
        _ => "multiplying and dividing also multiplies and divides the units",
    }
}
