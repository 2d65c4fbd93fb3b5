//! The bounds of a parameter.

use rail_grammar::ast::{Bounds, Expr, ExprKind, Param, ParamKind};
use rail_grammar::{LocalSpan, Unit, spell};
use rail_model::{Number, ParameterKind};

use super::{Allowed, Evaluator};
use crate::code::Code;
use crate::message::Message;
use crate::quantity::{ClockTime, DAY, Dimension};
use crate::words::{clock, quantity, with_units};

/// The bounds of a parameter's variable, which for a speed `v` is `1/v`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Domain {
    pub kind: ParameterKind,
    pub low: Number,
    pub high: Option<Number>,
    /// The written bounds have an error, and are left out.
    pub is_faulty: bool,
}

impl Evaluator<'_> {
    pub fn domain(&mut self, param: &Param) -> Domain {
        let kind = match param.kind {
            ParamKind::Duration => ParameterKind::Duration,
            ParamKind::Speed => ParameterKind::Speed,
            ParamKind::Number => ParameterKind::Number,
        };
        let bounds = param.bounds.as_ref().map(|bounds| {
            self.check_kind(param, bounds)?;
            self.bounds(bounds, kind)
        });
        let is_faulty = matches!(bounds, Some(None));
        let (low, high) = bounds.flatten().unwrap_or_default();
        Domain { kind, low, high, is_faulty }
    }

    /// Reports `param v in [40 km/h, 80 km/h]` and `param k in [0, 30 %]`, which lack their kind.
    fn check_kind(&mut self, param: &Param, bounds: &Bounds) -> Option<()> {
        let (ExprKind::Literal(high), Some(last)) = (&bounds.high.kind, param.names.last()) else {
            return Some(());
        };
        let kind = match param.kind {
            ParamKind::Duration if Dimension::of_literal(high) == Dimension::SPEED => "speed",
            ParamKind::Duration if high.unit == Some(Unit::Percent) && self.constants.has_units => "number",
            _ => return Some(()),
        };
        self.fail(Code::WrongDimension, bounds.span, || {
            let title = format!("a parameter is a duration unless it is declared as a {kind}");
            let before_bounds = LocalSpan::new(last.span.end, bounds.span.start);
            Message::new(title, format!("these bounds are {kind}s"))
                .help(format!("write `param {}: {kind} in [...];`", spell(&last.base.text)))
                .fix(format!("Declare it as a {kind}"), before_bounds, format!(": {kind} in "))
        })
    }

    fn bounds(&mut self, bounds: &Bounds, kind: ParameterKind) -> Option<(Number, Option<Number>)> {
        let dimension = Dimension::of(kind, self.constants.has_units);
        let allowed = Allowed::Constants("a parameter's bound");
        let [low, high] = [&bounds.low, &bounds.high].map(|bound| self.constant(bound, dimension, allowed));
        let (low, high) = (low?, high?);
        let text = |value: &Number| quantity(value, dimension);
        if low > high {
            return self.fail(Code::EmptyDomain, bounds.span, || reversed(bounds, [&low, &high], dimension));
        }
        match kind {
            ParameterKind::Duration | ParameterKind::Number if high >= Number::ZERO => {
                Some((low.max(Number::ZERO), Some(high)))
            }
            ParameterKind::Speed if high > Number::ZERO => {
                Some((Number::ONE / high, (low > Number::ZERO).then(|| Number::ONE / low)))
            }
            _ => self.fail(Code::EmptyDomain, bounds.span, || {
                let rule = match kind {
                    ParameterKind::Speed => "a speed is above 0",
                    ParameterKind::Duration => "a duration is at least 0",
                    ParameterKind::Number => "a number parameter is at least 0",
                };
                Message::new(
                    "the bounds leave the parameter no value",
                    format!("{rule}, but this ends at {}", text(&high)),
                )
                .help("raise the upper bound")
            }),
        }
    }
}

/// The message for a lower bound that is above the upper one. A clock time may have been misread.
fn reversed(bounds: &Bounds, [low, high]: [&Number; 2], dimension: Dimension) -> Message {
    let [low_clock, high_clock] = [&bounds.low, &bounds.high].map(ClockTime::of);
    let text = |value, written: &Option<ClockTime>| match written {
        Some(_) => clock(value),
        None => quantity(value, dimension),
    };
    let (low_text, high_text) = (text(low, &low_clock), text(high, &high_clock));
    let label = format!("no value is at least {low_text} and at most {high_text}");
    let message = Message::new("the lower bound is above the upper one", label);

    let next_day = high + Number::from(DAY);
    if high_clock.is_some() && low - high > Number::from(DAY / 2) && *low <= next_day {
        let meant = clock(&next_day);
        return message.help(format!("hours go on past midnight: for the next day, write `{meant}`")).fix(
            "Move it to the next day",
            bounds.high.span,
            meant,
        );
    }
    if let Some(fields) = low_clock.and_then(|time| time.two_fields())
        && high_clock.is_none()
        && low / Number::from(60) <= *high
    {
        let meant = with_units(fields, ["min", "s"]);
        return message
            .help(format!(
                "a time with one colon is hours and minutes: for minutes and seconds, write `{meant}`"
            ))
            .fix("Count in minutes and seconds", bounds.low.span, meant);
    }
    let is_literal = |bound: &Expr| matches!(bound.kind, ExprKind::Literal(_));
    if !is_literal(&bounds.low) || !is_literal(&bounds.high) {
        return message.help("write the lower bound first");
    }
    let swapped = format!("[{high_text}, {low_text}]");
    message.help(format!("write the lower bound first: `{swapped}`")).fix(
        "Swap the bounds",
        bounds.span,
        swapped,
    )
}
