//! Constants with their dimensions, and clock times as they are written.

use dashu_base::BitTest;
use rail_grammar::Unit;
use rail_grammar::ast::{Expr, ExprKind, Literal};
use rail_model::{Integer, Linear, Number, ParameterKind};

/// The power of seconds or metres in a computed value.
pub(crate) const MAX_EXPONENT: i32 = 64;

pub(crate) const HOUR: u32 = 3600;
pub(crate) const DAY: u32 = 24 * HOUR;

/// The powers of seconds and of metres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub time: i32,
    pub length: i32,
}

impl Dimension {
    pub const NUMBER: Self = Self { time: 0, length: 0 };
    pub const TIME: Self = Self { time: 1, length: 0 };
    pub const LENGTH: Self = Self { time: 0, length: 1 };
    pub const SPEED: Self = Self { time: -1, length: 1 };
    pub const ACCELERATION: Self = Self { time: -2, length: 1 };

    pub fn of(kind: ParameterKind, has_units: bool) -> Self {
        match kind {
            ParameterKind::Speed => Self::SPEED,
            ParameterKind::Duration if has_units => Self::TIME,
            ParameterKind::Duration | ParameterKind::Number => Self::NUMBER,
        }
    }

    pub fn of_literal(literal: &Literal) -> Self {
        let (time, length) = literal.unit.map_or((0, 0), Unit::dimension);
        Self { time: time.into(), length: length.into() }
    }

    /// The dimension of a product, unless its powers are over the limit.
    pub fn times(self, other: Self) -> Option<Self> {
        let product = Self { time: self.time + other.time, length: self.length + other.length };
        (product.time.abs().max(product.length.abs()) <= MAX_EXPONENT).then_some(product)
    }

    pub fn inverse(self) -> Self {
        Self { time: -self.time, length: -self.length }
    }

    /// `duration`, `value in m^2`. Each reads well after "a".
    pub fn noun(self) -> String {
        match self {
            Self::NUMBER => "plain number".to_owned(),
            Self::TIME => "duration".to_owned(),
            Self::LENGTH => "length".to_owned(),
            Self::SPEED => "speed".to_owned(),
            Self::ACCELERATION => "rate of acceleration".to_owned(),
            _ => {
                let side = |sign: i32| {
                    let powers = [("m", self.length * sign), ("s", self.time * sign)];
                    let units = powers.into_iter().filter(|unit| unit.1 > 0);
                    let units =
                        units.map(
                            |(unit, power)| {
                                if power == 1 { unit.to_owned() } else { format!("{unit}^{power}") }
                            },
                        );
                    units.collect::<Vec<_>>().join(" ")
                };
                match (side(1), side(-1)) {
                    (above, below) if below.is_empty() => format!("value in {above}"),
                    (above, below) if above.is_empty() => format!("value in 1/{below}"),
                    (above, below) => format!("value in {above}/{below}"),
                }
            }
        }
    }
}

/// A constant, in seconds and metres.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantity {
    pub value: Number,
    pub dimension: Dimension,
}

/// A literal such as `08:15`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClockTime {
    pub seconds: Number,
    /// How many characters it is written with, which tells `2:30` from `02:30` and from `2:30:00`.
    width: u32,
}

impl ClockTime {
    /// The clock time that is the whole expression.
    pub fn of(expression: &Expr) -> Option<Self> {
        let ExprKind::Literal(literal) = &expression.kind else { return None };
        let width = expression.span.end - expression.span.start;
        literal.is_clock_time.then(|| Self { seconds: value_of(literal), width })
    }

    /// The two numbers of a time with one colon, unless both are 0.
    pub fn two_fields(&self) -> Option<[u32; 2]> {
        let seconds = u32::try_from(self.seconds.numerator()).ok()?;
        (self.width <= "00:00".len() as u32 && seconds > 0).then_some([seconds / HOUR, seconds / 60 % 60])
    }

    /// `2:30`, which looks less like a time of day than `02:30` does.
    pub fn lacks_leading_zero(&self) -> bool {
        self.width == "0:00".len() as u32
    }
}

/// In seconds and metres.
pub(crate) fn value_of(literal: &Literal) -> Number {
    let mut value = Number::from(literal.digits.parse::<Integer>().expect("the lexer keeps digits only"));
    if literal.decimals > 0 {
        value /= Number::from(Integer::from(10).pow(literal.decimals as usize));
    }
    if let Some(unit) = literal.unit {
        let (numerator, denominator) = unit.size();
        value *= Number::from_parts(numerator.into(), denominator.into());
    }
    value
}

/// The size of the larger of numerator and denominator.
pub(crate) fn bits(number: &Number) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

/// The size of the largest number in a linear term.
pub(crate) fn largest_bits(linear: &Linear) -> usize {
    linear.terms().iter().map(|term| bits(&term.1)).fold(bits(linear.constant()), usize::max)
}
