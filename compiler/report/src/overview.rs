//! What a planner asks of a long region: the values that each parameter can take, and a small table of
//! one parameter against another.

use rail_model::{Interval, Limit, Linear, Number, ParameterId, Region, Relation, Row, System};
use unicode_width::UnicodeWidthStr;

use crate::columns::{Align, columns};
use crate::condition;
use crate::quantity::{Notation, Side, Unit};

/// The values that a parameter's variable takes in a region, as disjoint intervals in rising order. This
/// crate has no polyhedra, so its caller brings them.
pub type RangeOf = fn(&System, &Region, ParameterId) -> Vec<Interval>;

/// The table has about this many rows.
const TABLE_STEPS: u32 = 7;
/// The most phrases for one parameter, and for one row of the table.
const MOST_PHRASES: [usize; 2] = [60, 8];
/// A pattern that repeats has at most this many windows.
const LONGEST_PATTERN: usize = 8;
const LINE: usize = 76;

/// `bound` are the parameters that the region names. The text ends with a line break.
pub(crate) fn overview(
    notation: &Notation,
    region: &Region,
    bound: &[ParameterId],
    is_complete: bool,
    range_of: RangeOf,
) -> String {
    let mut writer = Writer { notation, range_of, is_rounded: false };
    let windows: Vec<Vec<Interval>> = bound.iter().map(|&id| writer.windows(region, id)).collect();
    let mut rows = Vec::new();
    for (&id, windows) in bound.iter().zip(&windows) {
        rows.extend(wrapped(notation.name(id), &writer.phrases(notation.unit(id), windows, MOST_PHRASES[0])));
    }
    let others = match bound.len() {
        1 => "",
        2 => ", if the other parameter is chosen to suit",
        _ => ", if the other parameters are chosen to suit",
    };
    let at_least = if is_complete { "" } else { " at least" };
    let ranges = columns("  ", &[Align::Left; 2], &rows);
    let mut text = format!("A timetable exists{at_least} for these values{others}:\n\n{ranges}");
    if let [first, second, ..] = *bound {
        // The rows go through the parameter whose values are the easiest to sample.
        let difficulty =
            |windows: &[Interval]| (windows.len(), windows.iter().any(|window| window.high.is_none()));
        let (sampled, sampled_windows, other) = if difficulty(&windows[1]) < difficulty(&windows[0]) {
            (second, &windows[1], first)
        } else {
            (first, &windows[0], second)
        };
        let table = writer.table(region, sampled, sampled_windows, other);
        let rest = if bound.len() > 2 { ", with the rest chosen to suit" } else { "" };
        text += &format!("\nFor some values of {}{rest}:\n\n{table}", notation.name(sampled));
    }
    if writer.is_rounded {
        text += "\nThe ends are rounded inwards, so that each value shown is feasible.\n";
    }
    text
}

struct Writer<'a> {
    notation: &'a Notation<'a>,
    range_of: RangeOf,
    is_rounded: bool,
}

impl Writer<'_> {
    /// The parameter's values in the region, in rising order.
    fn windows(&self, region: &Region, id: ParameterId) -> Vec<Interval> {
        let ranges = (self.range_of)(self.notation.system, region, id);
        let mut windows: Vec<_> =
            ranges.iter().map(|range| condition::values(self.notation, id, range)).collect();
        if self.notation.unit(id) == Unit::Speed {
            windows.reverse();
        }
        windows
    }

    fn table(
        &mut self,
        region: &Region,
        sampled: ParameterId,
        windows: &[Interval],
        other: ParameterId,
    ) -> String {
        let notation = self.notation;
        let mut rows = vec![[notation.name(sampled), notation.name(other)]];
        for value in samples(notation.unit(sampled), windows) {
            let variable = Linear::from(notation.converted(sampled, &value));
            let fixed =
                Row { expression: &Linear::parameter(sampled) - &variable, relation: Relation::Equal };
            let pieces =
                region.pieces.iter().map(|piece| [piece.as_slice(), std::slice::from_ref(&fixed)].concat());
            let windows = self.windows(&Region { pieces: pieces.collect() }, other);
            let phrases = self.phrases(notation.unit(other), &windows, MOST_PHRASES[1]);
            rows.extend(wrapped(notation.unit(sampled).exact(&value), &phrases));
        }
        columns("  ", &[Align::Right, Align::Left], &rows)
    }

    /// One for each window, but windows that come round by the clock are said once.
    fn phrases(&mut self, unit: Unit, mut windows: &[Interval], most: usize) -> Vec<String> {
        let mut phrases = Vec::new();
        while !windows.is_empty() && phrases.len() < most {
            let repeat = Repeat::opening(windows).filter(|_| unit != Unit::Speed);
            let (said, covered) = repeat.as_ref().map_or((1, 1), |repeat| (repeat.pattern, repeat.covered));
            let pattern: Vec<String> =
                windows[..said].iter().map(|window| self.window(unit, window)).collect();
            phrases.extend(pattern);
            if let (Some(repeat), Some(end)) = (repeat, self.shown(unit, &windows[covered - 1]).high) {
                let period =
                    if unit == Unit::Clock { Unit::Duration } else { unit }.explained(&repeat.period);
                let which = if said == 1 { "and".to_owned() } else { format!("the last {said}") };
                phrases.push(format!("{which} again every {period} until {}", unit.explained(&end.value)));
            }
            windows = &windows[covered..];
        }
        match windows.len() {
            0 if phrases.is_empty() => phrases.push("none".to_owned()),
            0 => {}
            1 => phrases.push(self.window(unit, &windows[0])),
            left => phrases.push(format!("and {left} more windows")),
        }
        phrases
    }

    fn shown(&mut self, unit: Unit, window: &Interval) -> Interval {
        let shown = unit.coarsely_narrowed(window);
        self.is_rounded |= shown != *window;
        shown
    }

    /// `06:03 to 06:10:45` or `20 min or more`.
    fn window(&mut self, unit: Unit, window: &Interval) -> String {
        let [more, less] = if unit == Unit::Clock { ["after", "before"] } else { ["over", "under"] };
        let end = |limit: &Limit, word: &str| match limit.open {
            true => format!("just {word} {}", unit.explained(&limit.value)),
            false => unit.explained(&limit.value),
        };
        match self.shown(unit, window) {
            Interval { low: Some(low), high: Some(high) } if low == high => {
                format!("exactly {}", end(&low, more))
            }
            Interval { low: Some(low), high: Some(high) } => {
                format!("{} to {}", end(&low, more), end(&high, less))
            }
            Interval { low: Some(low), high: None } if unit == Unit::Clock => {
                format!("{} or later", end(&low, more))
            }
            Interval { low: Some(low), high: None } => format!("{} or more", end(&low, more)),
            Interval { low: None, high: Some(high) } => format!("up to {}", end(&high, less)),
            Interval { low: None, high: None } => "any".to_owned(),
        }
    }
}

/// The first `covered` windows are the first `pattern` of them, again and again.
struct Repeat {
    pattern: usize,
    covered: usize,
    period: Number,
}

impl Repeat {
    /// The longest that the windows open with, if its pattern comes at least three times.
    fn opening(windows: &[Interval]) -> Option<Self> {
        let repeat = |pattern: usize| {
            let period = &windows.get(pattern)?.low.as_ref()?.value - &windows[0].low.as_ref()?.value;
            let later = |limit: &Option<Limit>| {
                limit.as_ref().map(|limit| Limit { value: &limit.value + &period, open: limit.open })
            };
            let pairs = windows.iter().zip(&windows[pattern..]);
            let repeated = pairs
                .take_while(|(one, next)| later(&one.low) == next.low && later(&one.high) == next.high)
                .count();
            (repeated >= 2 * pattern).then_some(Self { pattern, covered: pattern + repeated, period })
        };
        // Of two that are equally long, the last wins, so the shortest pattern comes last.
        (1..=LONGEST_PATTERN).rev().filter_map(repeat).max_by_key(|repeat| repeat.covered)
    }
}

/// Round values from the first window to the last, and the two ends where they are feasible and short.
fn samples(unit: Unit, windows: &[Interval]) -> Vec<Number> {
    let (Some(first), Some(last)) = (windows.first(), windows.last()) else { return Vec::new() };
    let value = |limit: &Option<Limit>| limit.as_ref().map(|limit| limit.value.clone());
    let low = value(&first.low).unwrap_or_default();
    let high = value(&last.high).unwrap_or_else(|| {
        let start = value(&last.low).unwrap_or_default();
        let usual = match unit {
            Unit::Clock | Unit::Duration => Number::from(1800),
            Unit::Speed => Number::from(40),
            Unit::Percent => Number::ONE,
            _ => Number::from(30),
        };
        if unit == Unit::Clock { start + usual } else { (&start + &start).max(start + usual) }
    });
    let step = unit.round_step(&((&high - &low) / Number::from(TABLE_STEPS)));
    let multiples = std::iter::successors(Some(Side::Up.multiple(&low, &step)), |value| Some(value + &step));
    let mut samples: Vec<Number> = multiples.take_while(|value| *value <= high).collect();
    let ends = [&first.low, &last.high].into_iter().flatten().filter(|end| !end.open).map(|end| &end.value);
    samples.extend(ends.filter(|&end| unit.coarsened(end, Side::Nearest) == *end).cloned());
    samples.retain(|value| unit != Unit::Speed || !value.is_zero());
    samples.sort();
    samples.dedup();
    samples
}

/// Rows with the heading beside the first, and as many phrases on each as fit.
fn wrapped(mut heading: String, phrases: &[String]) -> Vec<[String; 2]> {
    let mut rows: Vec<[String; 2]> = Vec::new();
    for (position, phrase) in phrases.iter().enumerate() {
        let phrase = if position + 1 < phrases.len() { format!("{phrase},") } else { phrase.clone() };
        match rows.last_mut().filter(|[_, line]| line.width() + phrase.width() < LINE) {
            Some([_, line]) => line.extend([" ", &phrase]),
            None => rows.push([std::mem::take(&mut heading), phrase]),
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{n, system};

    fn window(low: &str, high: &str) -> Interval {
        let end = |text: &str| Some(Limit { value: n(text), open: false });
        Interval { low: end(low), high: end(high) }
    }

    fn said(windows: &[Interval]) -> (String, bool) {
        let system = system("", true);
        let mut writer =
            Writer { notation: &Notation::new(&system), range_of: |_, _, _| vec![], is_rounded: false };
        (writer.phrases(Unit::Clock, windows, 3).join(", "), writer.is_rounded)
    }

    #[test]
    fn windows_that_come_round_by_the_clock_are_said_once() {
        let round = |start: u32| [[0, 60], [600, 900]].map(|ends| ends.map(|end| (start + end).to_string()));
        let rounds = [3600, 5400, 7200].into_iter().flat_map(round).map(|[low, high]| window(&low, &high));
        let windows: Vec<_> = rounds.chain([window("9000", "9001")]).collect();
        let expected =
            "01:00 to 01:01, 01:10 to 01:15, the last 2 again every 30 min until 02:15, 02:30 to 02:30:01";
        assert_eq!(said(&windows), (expected.to_owned(), false));
    }

    #[test]
    fn windows_are_rounded_inwards_unless_they_would_vanish() {
        assert_eq!(said(&[window("7201/2", "7221/2")]), ("01:00:01 to 01:00:10".to_owned(), true));
        assert_eq!(said(&[window("14401/4", "7201/2")]), ("01:00:00.25 to 01:00:00.5".to_owned(), false));
    }

    #[test]
    fn samples_are_round_and_include_an_end_that_is_short() {
        let values = samples(Unit::Percent, &[window("3/100", "1/3")]);
        let texts: Vec<_> = values.iter().map(|value| Unit::Percent.exact(value)).collect();
        assert_eq!(texts, ["3 %", "5 %", "10 %", "15 %", "20 %", "25 %", "30 %"]);
    }
}
