//! `--sweep NAME=FROM..TO:STEP`: the values that it stands for.

use rail_grammar::parse_expression;
use rail_model::Number;

use crate::constants::Constants;
use crate::diagnostic::UsageError;
use crate::eval::{Allowed, Evaluator};
use crate::quantity::{ClockTime, Dimension, Quantity};
use crate::settings::split_at_equals;

const MOST_VALUES: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub name: String,
    /// Rising, never empty, and in seconds and metres.
    pub values: Vec<Number>,
    pub dimension: Dimension,
    /// How its ends are written.
    pub is_clock_time: bool,
    pub is_percentage: bool,
}

impl Range {
    /// Plain numbers need no step, and then count by 1.
    pub fn parse(argument: &str) -> Result<Self, UsageError> {
        let refused = |reason: &str| UsageError {
            message: format!("cannot sweep `{argument}`: {reason}"),
            help: Some("write NAME=FROM..TO:STEP, as in `late=0min..20min:1min`".to_owned()),
        };
        let (name, range) = split_at_equals(argument).ok_or_else(|| refused("it has no `=`"))?;
        let (first, rest) = range.split_once("..").ok_or_else(|| refused("it has no `..`"))?;
        let from = constant(first).ok_or_else(|| refused("what stands before `..` is not a value"))?;
        // A clock time has colons too, so the step begins at the last one that leaves three values of one kind.
        let with_step = rest
            .rmatch_indices(':')
            .filter_map(|(at, _)| constant(&rest[..at]).zip(constant(&rest[at + 1..])));
        let by_one =
            constant(rest).map(|to| (to, Quantity { value: Number::ONE, dimension: Dimension::NUMBER }));
        let suits = |(to, step): &(Quantity, Quantity)| {
            let is_bare_zero = |end: &Quantity| end.value.is_zero() && end.dimension == Dimension::NUMBER;
            [&from, to].into_iter().all(|end| end.dimension == step.dimension || is_bare_zero(end))
        };
        let Some((to, step)) = with_step.chain(by_one.clone()).find(suits) else {
            return Err(refused(match by_one {
                Some((to, _)) if to.dimension == from.dimension || from.value.is_zero() => "it has no step",
                _ => "its two ends and its step must be values of one kind",
            }));
        };
        let kinds = [
            Dimension::NUMBER,
            Dimension::TIME,
            Dimension::LENGTH,
            Dimension::SPEED,
            Dimension::ACCELERATION,
        ];
        if !kinds.contains(&step.dimension) {
            return Err(refused(&format!("a {} cannot be swept", step.dimension.noun())));
        } else if step.value <= Number::ZERO {
            return Err(refused("its step must be above 0"));
        } else if to.value < from.value {
            return Err(refused("it ends before it begins"));
        }
        let values = std::iter::successors(Some(from.value), |value| Some(value + &step.value));
        let values: Vec<Number> =
            values.take_while(|value| *value <= to.value).take(MOST_VALUES + 1).collect();
        if values.len() > MOST_VALUES {
            let message = refused(&format!("it has more than {MOST_VALUES} values")).message;
            return Err(UsageError { message, help: Some("take a larger step".to_owned()) });
        }
        let is_clock_time = parse_expression(first).is_ok_and(|first| ClockTime::of(&first).is_some());
        let (name, is_percentage) = (name.trim().to_owned(), range.contains('%'));
        Ok(Self { name, values, dimension: step.dimension, is_clock_time, is_percentage })
    }
}

fn constant(text: &str) -> Option<Quantity> {
    let constants = Constants { has_units: true, ..Constants::default() };
    Evaluator::quiet(&constants).quantity(&parse_expression(text).ok()?, Allowed::Constants("a range"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_every_step_up_to_its_end() {
        let cases = [
            ("late=0min..3min:1min", "0 60 120 180"),
            ("late=0..100 s:45 s", "0 45 90"),
            ("n=2..4", "2 3 4"),
            ("n=0..1:1/2", "0 1/2 1"),
            ("leaves=06:00..06:20:10min", "21600 22200 22800"),
            ("leaves=06:00..06:00:30:15s", "21600 21615 21630"),
            ("leaves=06:00..06:30:00:15", "21600 22500 23400"),
            ("extra=0%..10%:5%", "0 1/20 1/10"),
            ("v=36km/h..72km/h:36km/h", "10 20"),
        ];
        for (argument, expected) in cases {
            let values = Range::parse(argument).unwrap().values;
            assert_eq!(
                values.iter().map(Number::to_string).collect::<Vec<_>>().join(" "),
                expected,
                "{argument}"
            );
        }
    }

    #[test]
    fn a_bad_range_is_refused_with_its_cause() {
        let cases = [
            ("late", "no `=`"),
            ("late=5min", "no `..`"),
            ("late=x..5min:1min", "not a value"),
            ("late=0min..5min", "no step"),
            ("leaves=06:00..08:00", "no step"),
            ("late=1km..5min:1min", "of one kind"),
            ("late=0min..5min:0min", "above 0"),
            ("late=5min..0min:1min", "ends before"),
            ("late=0h..9h:1s", "more than 1000"),
        ];
        for (argument, cause) in cases {
            let message = Range::parse(argument).unwrap_err().message;
            assert!(message.contains(cause), "{message}");
        }
    }
}
