//! Times as people and spreadsheets write them.

use super::sheet::{Cell, Row, Sheet};
use super::workbook::time_of;
use crate::outcome::Result;
use crate::quantity::{DAY, HOUR, Time, parse_clock};
use crate::words::quote;

/// A workbook keeps `8.30` as 8.3 and `0015` as 15, and a time without its format is a fraction of a
/// day. Only the other cells can tell these apart.
#[derive(Default)]
pub struct Clock {
    has_fractions: bool,
    has_dotted: bool,
    has_packed: bool,
}

impl Clock {
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>) -> Self {
        let mut clock = Self::default();
        for cell in cells {
            match as_decimal(&cell.text) {
                Some(("0" | "1", decimals)) if decimals.len() > 2 => clock.has_fractions = true,
                Some((_, decimals)) if decimals.len() == 2 => clock.has_dotted = true,
                Some((whole, "")) if whole.len() > 2 => clock.has_packed = true,
                _ => {}
            }
        }
        clock
    }

    /// `None` where the cell says that there is no time.
    pub fn read(&self, sheet: &Sheet, row: &Row, column: usize) -> Result<Option<Time>> {
        let cell = row.cell(column);
        if is_no_time(&cell.text) {
            return Ok(None);
        }
        self.parse(cell).map(Some).ok_or_else(|| {
            let why = match as_decimal(&cell.text) {
                Some((whole, decimals)) if whole.len() <= 2 && decimals.len() != 2 => {
                    "could be more than one time"
                }
                _ => "is not a time",
            };
            sheet
                .error(row, column, format!("{} {why}", quote(&cell.text)))
                .help("write it like 08:15 or 08:15:30")
        })
    }

    pub fn parse(&self, cell: &Cell) -> Option<Time> {
        let Some((whole, decimals)) = as_decimal(&cell.text) else { return punctuated(&cell.text) };
        let hours_and_minutes = |hours: &str, minutes: &str| parse_clock(&format!("{hours:0>1}:{minutes}"));
        match (whole.len(), decimals.len()) {
            (1, _) if self.has_fractions && whole < "2" => {
                Some(time_of(format!("{whole}.{decimals}0").parse().ok()?))
            }
            (1..=2, 2) => hours_and_minutes(whole, decimals),
            (1..=2, 0..=1) if cell.is_number && self.has_dotted && !self.has_packed => {
                hours_and_minutes(whole, &format!("{decimals:0<2}"))
            }
            (1..=2, 0) if cell.is_number && self.has_packed && !self.has_dotted => {
                hours_and_minutes("0", &format!("{whole:0>2}"))
            }
            (digits @ 3..=4, 0) => {
                hours_and_minutes(&whole[..digits - 2], &whole[digits - 2..]).filter(|&time| time < 2 * DAY)
            }
            (6, 0) => parse_clock(&format!("{}:{}:{}", &whole[..2], &whole[2..4], &whole[4..])),
            _ => None,
        }
    }
}

/// An empty cell, a sign for "does not stop" or "does not run", or a passing time in brackets.
pub fn is_no_time(text: &str) -> bool {
    text.chars().all(|c| "|¦│-–—.…·↓↑<>~/ ".contains(c)) || (text.starts_with('(') && text.ends_with(')'))
}

/// The digits before and after the mark of a plain number.
fn as_decimal(text: &str) -> Option<(&str, &str)> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_number =
        !whole.is_empty() && whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit());
    is_number.then_some((whole, decimals))
}

/// `8:15`, `8.15.30`, `8h15` or `8:15 pm`, perhaps after a date.
pub fn punctuated(text: &str) -> Option<Time> {
    let text = text.to_ascii_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    let is_date = |start: &str| {
        start.matches(['-', '/', '.']).count() == 2 && start.starts_with(|c: char| c.is_ascii_digit())
    };
    let dated = text.split_once([' ', 't']).filter(|(start, rest)| is_date(start) && rest.contains(':'));
    let text = dated.map_or(text.as_str(), |(_, time)| time);
    let (text, half_day) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(time), _) => (time, Some(0)),
        (_, Some(time)) => (time, Some(12 * HOUR)),
        _ => (text, None),
    };
    let text = text.trim_end();
    let time =
        if text.contains(':') { parse_clock(text) } else { parse_clock(&text.replace(['.', 'h'], ":")) }?;
    match half_day {
        Some(start) => (HOUR..13 * HOUR).contains(&time).then_some(start + time % (12 * HOUR)),
        None => Some(time),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quantity::clock;

    fn times(texts: &[&str], is_number: bool) -> Vec<String> {
        let cells: Vec<_> = texts.iter().map(|&text| Cell { text: text.to_owned(), is_number }).collect();
        let reader = Clock::of(cells.iter());
        cells.iter().map(|cell| reader.parse(cell).map_or("?".to_owned(), clock)).collect()
    }

    #[test]
    fn spellings_of_one_time() {
        let texts =
            ["8:15", "08:15:00", "8.15", "8,15", "0815", "815", "081500", "8h15", "8.15.00", "8:15 AM"];
        for text in texts.into_iter().chain(["0.34375", "1899-12-30 08:15:00", "2024-05-01T08:15"]) {
            assert_eq!(times(&[text], false), ["08:15"], "{text}");
        }
        assert_eq!(
            times(&["12:05 am", "12:05 PM", "8:15 p.m.", "13:00 pm"], false),
            ["00:05", "12:05", "20:15", "?"]
        );
    }

    #[test]
    fn lost_zeros_are_restored_only_in_a_workbook_that_shows_its_style() {
        assert_eq!(times(&["8.15", "8.3", "9"], true), ["08:15", "08:30", "09:00"]);
        assert_eq!(times(&["8.15", "8.3", "9"], false), ["08:15", "?", "?"]);
        assert_eq!(times(&["8.5", "9"], true), ["?", "?"]);
        assert_eq!(times(&["2355", "5"], true), ["23:55", "00:05"]);
        assert_eq!(times(&["0.34375", "0.5", "0.75"], true), ["08:15", "12:00", "18:00"]);
    }
}
