//! Expressions that must be of a certain kind: durations, lengths, speeds and rates.

use rail_grammar::ast::Expr;
use rail_model::{Linear, Number, ParameterKind, least_over_domain};

use super::{Allowed, ClockUse, Evaluator, Operand, SpanRole};
use crate::code::Code;
use crate::ids::Symbol;
use crate::message::Message;
use crate::quantity::{Dimension, Quantity};
use crate::scope::Scope;
use crate::words::{domain_text, quantity};

/// What must be at least 0 on the whole domain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Amount {
    Takes,
    Dwell,
    Buffer,
    Supplement,
}

impl Amount {
    /// What it is, and the title of the message for a negative one.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Takes => ("the time that a step takes", "a step cannot take a negative time"),
            Self::Dwell => ("a dwell time", "a dwell time cannot be negative"),
            Self::Buffer => ("a buffer", "a buffer cannot be negative"),
            Self::Supplement => ("a supplement", "a supplement cannot be negative"),
        }
    }
}

impl Evaluator<'_> {
    /// A constant of any dimension.
    pub fn quantity(&mut self, expression: &Expr, allowed: Allowed) -> Option<Quantity> {
        self.value(expression, allowed)
            .map(|value| Quantity { value: value.constant, dimension: value.dimension })
    }

    pub fn constant(&mut self, expression: &Expr, dimension: Dimension, allowed: Allowed) -> Option<Number> {
        let value = self.value(expression, allowed)?;
        self.expect(value, dimension, expression).map(|value| value.constant)
    }

    /// A duration that is no time of day.
    pub fn span_of_time(&mut self, expression: &Expr, allowed: Allowed, role: SpanRole) -> Option<Linear> {
        let mark = self.clock_mark();
        let value = self.value(expression, allowed)?;
        let value = self.expect(value, self.time(), expression)?;
        self.note_span(&value, mark, role);
        Some(value.into_linear())
    }

    /// A time of day, with the clock time in it. `place` says where it stands.
    pub fn moment(
        &mut self,
        expression: &Expr,
        place: &'static str,
    ) -> Option<(Linear, Option<Box<ClockUse>>)> {
        let mark = self.clock_mark();
        let value = self.value(expression, Allowed::Parameters(place))?;
        let time = self.expect(value, self.time(), expression)?.into_linear();
        Some((time, self.note_moment(mark)))
    }

    /// A value that is nowhere negative in the domain.
    pub fn amount(&mut self, expression: &Expr, amount: Amount) -> Option<Linear> {
        let (place, title) = amount.words();
        let allowed = Allowed::Parameters(place);
        let (value, dimension, code) = match amount {
            Amount::Supplement => (self.share(expression, allowed)?, Dimension::NUMBER, Code::InvalidValue),
            _ => (
                self.span_of_time(expression, allowed, SpanRole::Brief)?,
                self.time(),
                Code::NegativeDuration,
            ),
        };
        if self.is_never_negative(&value)? {
            return Some(value);
        }
        let (scope, has_units) = (self.scope?, self.constants.has_units);
        self.fail(code, expression.span, || negative(title, &value, dimension, scope, has_units))
    }

    /// Whether the value is at least 0 on the whole domain. Unknown when that domain has an error.
    pub fn is_never_negative(&self, value: &Linear) -> Option<bool> {
        let scope = self.scope?;
        let holds = least_over_domain(value, &scope.parameters).is_some_and(|least| least >= Number::ZERO);
        (holds || !value.terms().iter().any(|&(id, _)| scope.is_faulty(id))).then_some(holds)
    }

    /// The message for a span of time that is negative somewhere in the domain.
    pub fn negative_span(&self, title: &str, value: &Linear) -> Option<Message> {
        Some(negative(title, value, self.time(), self.scope?, self.constants.has_units))
    }

    /// A number without a unit, such as `5 %`.
    fn share(&mut self, expression: &Expr, allowed: Allowed) -> Option<Linear> {
        let value = self.value(expression, allowed)?;
        if value.dimension == Dimension::NUMBER {
            return Some(value.into_linear());
        }
        if self.has_faulty_parameter(&value) {
            return None;
        }
        self.fail(Code::WrongDimension, expression.span, || {
            let help = match value.terms.is_empty() {
                true => "write a share of the running time, such as `5 %`",
                false => "declare an unknown supplement as a number: `param NAME: number;`",
            };
            Message::new("a supplement has no unit", format!("this is a {}", value.dimension.noun()))
                .help(help)
        })
    }

    /// What follows `acceleration` or `braking`.
    pub fn rate(&mut self, expression: &Expr) -> Option<Number> {
        let allowed = Allowed::Constants("a rate of acceleration or braking");
        let rate = self.constant(expression, Dimension::ACCELERATION, allowed)?;
        if rate > Number::ZERO {
            return Some(rate);
        }
        self.fail(Code::InvalidValue, expression.span, || {
            let label = format!("this is {}", quantity(&rate, Dimension::ACCELERATION));
            Message::new("a rate of acceleration or braking must be above 0", label).help(
                "braking too is written without a sign; leave out both rates for speeds that change at once",
            )
        })
    }

    pub fn length(&mut self, expression: &Expr) -> Option<Number> {
        let length = self.constant(expression, Dimension::LENGTH, Allowed::Constants("a length"))?;
        if length >= Number::ZERO {
            return Some(length);
        }
        self.fail(Code::InvalidValue, expression.span, || {
            Message::new(
                "a length cannot be negative",
                format!("this is {}", quantity(&length, Dimension::LENGTH)),
            )
            .help("a length is the same in both directions")
        })
    }

    /// The reciprocal of what follows `speed`.
    pub fn pace(&mut self, expression: &Expr) -> Option<Linear> {
        let value = match self.operand(expression, Allowed::Parameters("a speed"))? {
            Operand::Speed(id) => return Some(Linear::parameter(id)),
            Operand::Value(value) => value,
        };
        if self.has_faulty_parameter(&value) {
            return None;
        }
        if !value.terms.is_empty() {
            return self.fail(Code::NotConstant, expression.span, || {
                Message::new(
                    "a speed must be a constant, or one speed parameter",
                    "this depends on another kind of unknown",
                )
                .help("declare an unknown speed with `param v: speed;`, and write `speed v`")
            });
        }
        let speed = self.expect(value, Dimension::SPEED, expression)?.constant;
        if speed > Number::ZERO {
            return Some((Number::ONE / speed).into());
        }
        self.fail(Code::InvalidValue, expression.span, || {
            Message::new("a speed must be above 0", format!("this is {}", quantity(&speed, Dimension::SPEED)))
                .help("no train would ever arrive at this speed")
        })
    }
}

fn negative(title: &str, amount: &Linear, dimension: Dimension, scope: &Scope, has_units: bool) -> Message {
    let &[(id, ref factor)] = amount.terms() else {
        return match amount.as_constant() {
            Some(value) => Message::new(title, format!("this is {}", quantity(value, dimension)))
                .help("make it at least 0"),
            None => Message::new(title, "this is negative for some values of the parameters").help(
                "narrow the parameters with `in [low, high]`, so that it is at least 0 for all their values",
            ),
        };
    };
    let parameter = &scope.parameters[id];
    let (name, root) = (&parameter.name, -amount.constant() / factor);
    let rises = *factor > Number::ZERO;
    if root < Number::ZERO || root.is_zero() && parameter.kind == ParameterKind::Speed {
        return Message::new(title, format!("this is negative for every value of `{name}`"))
            .help("make it at least 0");
    }
    let (bound, needs_lower) = match parameter.kind {
        ParameterKind::Speed => (quantity(&(Number::ONE / root), Dimension::SPEED), !rises),
        kind => (quantity(&root, Dimension::of(kind, has_units)), rises),
    };
    let (side, needed, bounds) = match needs_lower {
        true => ("below", "a lower", format!("[{bound}, ...]")),
        false => ("above", "an upper", format!("[..., {bound}]")),
    };
    Message::new(title, format!("this is negative when `{name}` is {side} {bound}"))
        .related(Symbol::Parameter(id), format!("its domain is {}", domain_text(parameter, has_units)))
        .help(format!("`{name}` needs {needed} bound of {bound}: declare it `in {bounds}`"))
}
