//! A column of numbers, with decimal points or commas, and perhaps with units.

use super::heading::name_and_unit;
use super::sheet::{Row, Sheet};
use crate::outcome::Result;
use crate::quantity::METRES_IN_A_MILE;
use crate::words::quote;

/// The spellings of units, and how much of the result's unit each is. The first needs no mention.
pub type Units = &'static [(&'static str, f64)];

pub const COUNT: Units = &[("", 1.0)];
pub const KILOMETRES: Units = &[("km", 1000.0), ("m", 1.0), ("mi", METRES_IN_A_MILE)];
pub const METRES: Units = &[("m", 1.0), ("km", 1000.0), ("mi", METRES_IN_A_MILE), ("ft", 0.3048)];
pub const KM_PER_HOUR: Units =
    &[("km/h", 1.0), ("kmh", 1.0), ("kph", 1.0), ("mph", METRES_IN_A_MILE / 1000.0), ("m/s", 3.6)];

pub struct NumberColumn<'a> {
    sheet: &'a Sheet,
    pub column: usize,
    heading: &'a str,
    units: Units,
    /// Of a number that names no unit.
    factor: f64,
    /// The decimal marks that the sheet uses where nothing else can be meant.
    marks: Vec<char>,
}

impl<'a> NumberColumn<'a> {
    pub fn new(sheet: &'a Sheet, header: &'a Row, column: usize, units: Units) -> Result<Self> {
        let (heading, unit) = (header.text(column), name_and_unit(header.text(column)).1);
        let factor = match units.iter().find(|(name, _)| *name == unit) {
            Some((_, factor)) => *factor,
            None if unit.is_empty() || units == COUNT => units[0].1,
            None => {
                let error =
                    sheet.error(header, column, format!("{} is no unit for this column", quote(&unit)));
                return Err(error.help(format!("give the values in {}", units[0].0)));
            }
        };
        let texts = sheet.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_number);
        let mut marks: Vec<char> = texts.filter_map(|cell| certain_mark(split_unit(&cell.text).0)).collect();
        marks.sort_unstable();
        marks.dedup();
        Ok(Self { sheet, column, heading, units, factor, marks })
    }

    /// `None` for an empty cell or a dash.
    pub fn get(&self, row: &Row) -> Result<Option<f64>> {
        let cell = row.cell(self.column);
        if ["", "-", "–", "—"].contains(&cell.text.as_str()) {
            return Ok(None);
        }
        let refuse = |why: &str| {
            self.sheet.error(
                row,
                self.column,
                format!("{} under {} {why}", quote(&cell.text), quote(self.heading)),
            )
        };
        // Scientific notation, as in `1.65E+01`, never parts thousands.
        let scientific =
            cell.text.replace(',', ".").parse::<f64>().ok().filter(|_| cell.text.contains(['e', 'E']));
        if let Some(value) = scientific.filter(|value| value.is_finite()) {
            return Ok(Some(value * self.factor));
        }
        let (digits, unit) = split_unit(&cell.text);
        let named =
            self.units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)).map(|(_, factor)| *factor);
        let factor = if unit.is_empty() { Some(self.factor) } else { named };
        let mark = match (certain_mark(digits), digits.chars().find(|c| ".,".contains(*c))) {
            _ if cell.is_number => '.',
            (Some(mark), _) => mark,
            (None, None) => '.',
            // What is left is like `1.250` or `1,250`.
            (None, Some(mark)) if self.marks == [mark] => mark,
            (None, Some('.')) if self.marks.is_empty() => '.',
            (None, Some(',')) if self.marks.is_empty() && !self.sheet.is_comma_separated => ',',
            (None, Some(_)) => {
                let help =
                    "write thousands without a separator, and use one decimal mark in the whole column";
                return Err(refuse("could have decimals or thousands").help(help));
            }
        };
        match (parse(digits, mark), factor) {
            (Some(value), Some(factor)) => Ok(Some(value * factor)),
            _ => Err(refuse("is not a number")),
        }
    }

    pub fn require(&self, row: &Row) -> Result<f64> {
        self.get(row)?.ok_or_else(|| {
            self.sheet.error(row, self.column, format!("{} has no value", quote(self.heading)))
        })
    }
}

fn split_unit(text: &str) -> (&str, &str) {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    (digits.trim_end(), unit)
}

/// The decimal mark of a number, unless it has none or that could part thousands as well.
fn certain_mark(digits: &str) -> Option<char> {
    let position = digits.rfind(['.', ','])?;
    let (whole, mark, decimals) =
        (&digits[..position], char::from(digits.as_bytes()[position]), &digits[position + 1..]);
    let whole = whole.trim_start_matches(['-', '−', '+']);
    let could_be_thousands = decimals.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    (!could_be_thousands).then_some(mark)
}

fn parse(digits: &str, mark: char) -> Option<f64> {
    let (sign, digits) = match digits.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, digits.strip_prefix('+').unwrap_or(digits)),
    };
    let (whole, decimals) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let is_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3));
    let plain = format!("{}.{decimals}", groups.concat());
    let is_digits = plain.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    plain
        .parse::<f64>()
        .ok()
        .filter(|value| is_grouped && is_digits && value.is_finite())
        .map(|value| sign * value)
}
