//! A quantity's unit, and how a value that is too long to read is rounded in it.

use rail_model::{Integer, Interval, Limit, Number};

use super::exact::{self, decimals};

/// A rounded value has at least this many decimal places, and this many digits that count.
const PLACES: usize = 2;
const DIGITS: u32 = 4;
/// A value with no more places than this is short, however many digits it has: times are in milliseconds.
const SHORT_PLACES: usize = 3;
/// How many more places the ends of a narrow interval may get, before they are written exactly.
const MOST_EXTRA_PLACES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Number,
    Percent,
    Duration,
    /// A duration within a sum, where `- 3 min 6 s` could be misread.
    Summand,
    Clock,
    Length,
    Speed,
}

/// Which way a value is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Down,
    Nearest,
    Up,
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Nearest => Self::Nearest,
            Self::Up => Self::Down,
        }
    }

    /// What follows a value that is rounded this way.
    pub fn mark(self) -> &'static str {
        match self {
            Self::Down => " (rounded down)",
            Self::Nearest => " (rounded)",
            Self::Up => " (rounded up)",
        }
    }

    /// The multiple of `step` that lies on this side of the value.
    pub fn multiple(self, value: &Number, step: &Number) -> Number {
        let count = value / step;
        let count = match self {
            Self::Down => count.floor(),
            Self::Nearest => count.round(),
            Self::Up => count.ceil(),
        };
        Number::from(count) * step
    }
}

impl Unit {
    /// The value, in seconds and metres, as a model writes it.
    pub fn exact(self, value: &Number) -> String {
        match self {
            Self::Number => exact::number(value),
            Self::Percent => exact::percent(value),
            Self::Duration => exact::duration(value),
            Self::Summand => exact::duration_in_one_unit(value),
            Self::Clock => exact::clock(value),
            Self::Length => exact::length(value),
            Self::Speed => exact::speed(value),
        }
    }

    /// The exact value, followed by its rough size when it needs a fraction: `7/3 (about 2.33)`.
    pub fn explained(self, value: &Number) -> String {
        let exact = self.exact(value);
        if decimals(&(value * self.scale())).is_some() || exact.ends_with("mph") {
            return exact;
        }
        let nearest = |step: Number| Side::Nearest.multiple(value, &step);
        let rough = Some(nearest(self.step(PLACES))).filter(|rough| !rough.is_zero());
        let rough = rough.unwrap_or_else(|| nearest(self.step(self.places(value))));
        format!("{exact} (about {})", self.exact(&rough))
    }

    /// The value if it has a few decimal places, and else the nearest that has three. The page does the same.
    pub fn decimal(self, value: &Number) -> Number {
        let shown = value * self.scale();
        let is_exact = decimals(&shown).is_some_and(|places| places <= SHORT_PLACES || shown < Number::ONE);
        if is_exact { value.clone() } else { Side::Nearest.multiple(value, &self.step(SHORT_PLACES)) }
    }

    /// The value if it is short, and else a decimal on that side of it, marked as rounded.
    pub fn readable(self, value: &Number, side: Side) -> String {
        let shown = self.shortened(value, side, 0);
        if shown == *value { self.explained(value) } else { self.exact(&shown) + side.mark() }
    }

    /// The value if it is short, and else a decimal on that side of it, with `extra` more places than usual.
    pub fn shortened(self, value: &Number, side: Side, extra: usize) -> Number {
        if self.is_short(value) {
            return value.clone();
        }
        let shown = side.multiple(value, &self.step(self.places(value) + extra));
        // A tiny value has no decimal that could be written.
        if decimals(&(&shown * self.scale())).is_some() { shown } else { value.clone() }
    }

    /// The same, but a time of some length goes to the second.
    pub fn coarsened(self, value: &Number, side: Side) -> Number {
        let is_time = matches!(self, Self::Clock | Self::Duration) && *value >= Number::from(10);
        if is_time { side.multiple(value, &Number::ONE) } else { self.shortened(value, side, 0) }
    }

    /// The part of the interval between short ends, or all of it where it is too narrow for that.
    pub fn narrowed(self, interval: &Interval) -> Interval {
        (0..=MOST_EXTRA_PLACES)
            .find_map(|extra| inner_part(interval, |value, side| self.shortened(value, side, extra)))
            .unwrap_or_else(|| interval.clone())
    }

    /// The same, but times of some length go to the second where the interval has room for that.
    pub fn coarsely_narrowed(self, interval: &Interval) -> Interval {
        inner_part(interval, |value, side| self.coarsened(value, side))
            .unwrap_or_else(|| self.narrowed(interval))
    }

    /// The smallest step of at least `least` that a person would count in.
    pub fn round_step(self, least: &Number) -> Number {
        if matches!(self, Self::Clock | Self::Duration) && *least > Number::ONE {
            let steps = CLOCK_STEPS.into_iter().map(Number::from);
            if let Some(step) = steps.into_iter().find(|step| step >= least) {
                return step;
            }
        }
        let mut power = self.step(6);
        loop {
            if let Some(step) =
                [1, 2, 5].map(|factor| &power * Number::from(factor)).iter().find(|step| *step >= least)
            {
                return step.clone();
            }
            power *= Number::from(10);
        }
    }

    fn is_short(self, value: &Number) -> bool {
        let shown = value * self.scale();
        let has_few_digits =
            |count: &Integer| count.to_string().trim_start_matches('-').len() <= DIGITS as usize;
        match decimals(&shown) {
            Some(places) if places <= SHORT_PLACES => true,
            _ if self == Self::Speed && self.exact(value).ends_with("mph") => true,
            Some(places) => has_few_digits((&shown * Integer::from(10).pow(places)).numerator()),
            None => {
                self == Self::Number
                    && *shown.denominator() < 100_u8.into()
                    && has_few_digits(shown.numerator())
            }
        }
    }

    /// How many decimal places a rounded value gets.
    fn places(self, value: &Number) -> usize {
        let size = (value * self.scale()).max(-(value * self.scale()));
        let least = Number::from(10_u32.pow(DIGITS - 1));
        (PLACES..6).find(|&places| &size * Integer::from(10).pow(places) >= least).unwrap_or(6)
    }

    /// What one in the last of so many decimal places is worth.
    fn step(self, places: usize) -> Number {
        Number::ONE / (self.scale() * Integer::from(10).pow(places))
    }

    /// The factor from seconds and metres to the number that is written.
    fn scale(self) -> Number {
        match self {
            Self::Percent => Number::from(100),
            Self::Speed => exact::kilometres_per_hour(&Number::ONE),
            _ => Number::ONE,
        }
    }
}

/// The steps in which a clock is read, in seconds.
pub const CLOCK_STEPS: [u32; 18] =
    [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];

/// The interval with its ends rounded inwards, unless they would meet.
fn inner_part(interval: &Interval, round: impl Fn(&Number, Side) -> Number) -> Option<Interval> {
    let end = |limit: &Option<Limit>, side: Side| {
        let limit = limit.as_ref()?;
        let value = round(&limit.value, side);
        Some(Limit { open: limit.open && value == limit.value, value })
    };
    let inner = Interval { low: end(&interval.low, Side::Up), high: end(&interval.high, Side::Down) };
    let has_room =
        inner.low.as_ref().zip(inner.high.as_ref()).is_none_or(|(low, high)| low.value < high.value);
    (has_room || inner == *interval).then_some(inner)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fixtures::n;

    #[test]
    fn a_long_fraction_is_rounded_to_the_side_that_is_asked_for() {
        let speed = n("1758082590/39408871") / exact::kilometres_per_hour(&Number::ONE);
        assert_eq!(Unit::Speed.readable(&speed, Side::Up), "44.62 km/h (rounded up)");
        assert_eq!(Unit::Speed.readable(&speed, Side::Down), "44.61 km/h (rounded down)");
        assert_eq!(Unit::Percent.readable(&n("1/30"), Side::Down), "3.333 % (rounded down)");
        assert_eq!(Unit::Clock.readable(&n("90322/3"), Side::Up), "08:21:47.34 (rounded up)");
    }

    #[test]
    fn a_short_value_stays_exact() {
        assert_eq!(Unit::Number.readable(&n("7/3"), Side::Up), "7/3 (about 2.33)");
        assert_eq!(Unit::Duration.readable(&n("213457/1000"), Side::Up), "3 min 33.457 s");
        assert_eq!(Unit::Speed.readable(&n("3531616/100000"), Side::Up), "79 mph");
        assert_eq!(Unit::Number.readable(&n("1/100000"), Side::Down), "0.00001");
    }

    #[test]
    fn steps_are_round() {
        assert_eq!(Unit::Duration.round_step(&n("100")), n("120"));
        assert_eq!(Unit::Percent.round_step(&n("3/100")), n("5/100"));
        assert_eq!(Unit::Speed.exact(&Unit::Speed.round_step(&n("2"))), "10 km/h");
    }

    proptest! {
        #[test]
        fn a_narrowed_interval_lies_within_its_original(
            low in 0..1_000_000_u32, width in 0..3000_u32, denominator in 1..5000_u32, open: bool,
            unit in prop::sample::select(&[Unit::Number, Unit::Percent, Unit::Clock, Unit::Speed][..]),
        ) {
            let end = |count: u32| Limit { value: Number::from(count) / Number::from(denominator), open: open && width > 0 };
            let (low, high) = (end(low), end(low + width));
            let whole = Interval { low: Some(low.clone()), high: Some(high.clone()) };
            for inner in [unit.narrowed(&whole), unit.coarsely_narrowed(&whole)] {
                let (start, end) = (inner.low.unwrap(), inner.high.unwrap());
                prop_assert!(start == low || start.value > low.value);
                prop_assert!(end == high || end.value < high.value);
                prop_assert!(start.value < end.value || width == 0);
            }
        }
    }
}
