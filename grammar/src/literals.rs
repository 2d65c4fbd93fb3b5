//! The exact values of numbers, clock times and durations of several parts.

use crate::ast::Literal;
use crate::lexer::tokens;
use crate::{TokenKind, Unit};

pub fn number(written: &str, unit: Option<Unit>) -> Literal {
    let (whole, fraction) = split_decimals(written);
    let digits = [whole, fraction].concat().into();
    Literal { digits, decimals: fraction.len() as u32, unit, is_clock_time: false }
}

/// [`Source`](crate::source::Source) lets only well-formed clock times of bounded size through.
pub fn clock(written: &str) -> Literal {
    let (whole, fraction) = split_decimals(written);
    let fields = whole.split(':').map(|field| field.parse::<u64>().unwrap_or_default());
    let seconds: u64 = fields.zip([3600, 60, 1]).map(|(count, size)| count * size).sum();
    let digits = format!("{seconds}{fraction}").into();
    Literal { digits, decimals: fraction.len() as u32, unit: Some(Unit::Second), is_clock_time: true }
}

/// `3 min 30 s` in seconds. A part may have any number of digits, so the sum is worked out in columns.
pub fn duration(written: &str) -> Literal {
    let parts: Vec<Literal> = duration_parts(written).collect();
    let decimals = parts.iter().map(|part| part.decimals).max().unwrap_or(0);

    // Each digit, times the seconds in its unit, goes to its column. The lowest column comes first.
    let mut columns: Vec<u32> = Vec::new();
    for part in &parts {
        let seconds = part.unit.map_or(1, |unit| unit.size().0);
        let lowest = (decimals - part.decimals) as usize;
        columns.resize(columns.len().max(lowest + part.digits.len()), 0);
        for (column, digit) in columns[lowest..].iter_mut().zip(part.digits.bytes().rev()) {
            *column += u32::from(digit - b'0') * seconds;
        }
    }

    // Carry upwards. What is left over leads the number.
    let mut carry = 0;
    for column in &mut columns {
        (*column, carry) = ((*column + carry) % 10, (*column + carry) / 10);
    }
    let leading = (carry > 0).then_some(&carry);
    let digits: String = leading.into_iter().chain(columns.iter().rev()).map(u32::to_string).collect();
    Literal { digits: digits.into(), decimals, unit: Some(Unit::Second), is_clock_time: false }
}

/// Each number of `written` that has a unit.
pub fn duration_parts(written: &str) -> impl Iterator<Item = Literal> {
    let mut digits = "";
    tokens(written).filter_map(move |token| match token.kind {
        TokenKind::Number => {
            digits = token.span.text(written);
            None
        }
        TokenKind::Unit(unit) => Some(number(digits, Some(unit))),
        _ => None,
    })
}

pub fn split_decimals(number: &str) -> (&str, &str) {
    number.split_once('.').unwrap_or((number, ""))
}
