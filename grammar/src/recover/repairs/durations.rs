//! Values of several parts that are not written like `1 h 3 min 30 s`.

use std::ops::Range;

use super::values::{meant_unit, mistyped};
use super::{Failure, Repair};
use crate::error::quote;
use crate::{SyntaxError, Token, TokenKind, Unit};

/// A number, and its unit unless that is left out.
type Part<'a> = (&'a str, Option<Unit>);

/// `3min30s`, `3 minutes 30 seconds`, `1 h 30`, `30 s 3 min`, `1 km 200 m`
pub fn several_parts(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    const MOST_TOKENS: usize = 12;
    let at = failure.at();
    let start = match (failure.previous().map(|last| last.kind), failure.found()) {
        (Some(Number | Duration), Some(found)) if !found.starts_line => at - 1,
        (Some(Unit(_)), Some(found)) if !found.starts_line => at - 2,
        _ => return Vec::new(),
    };
    let goes_on =
        |token: &&Token| !token.starts_line && matches!(token.kind, Number | Duration | Unit(_) | Name);
    let farthest = at + failure.tokens[at..].iter().take(MOST_TOKENS).take_while(goes_on).count();
    (at + 1..=farthest).rev().find_map(|end| mend(failure, start..end)).into_iter().collect()
}

fn mend(failure: &Failure, run: Range<usize>) -> Option<Repair> {
    let span = failure.span(&run);
    let mut parts = split(failure.text(span))?;
    let [.., (_, Some(before)), (_, last)] = &mut parts[..] else { return None };
    let lacks_unit = last.is_none();
    // A stray character there is the mistake, and is reported as such.
    if lacks_unit && failure.kind(run.end) == Some(TokenKind::Unknown) {
        return None;
    }
    if lacks_unit {
        *last = Some([Unit::Minute, Unit::Second].into_iter().find(|&next| before.may_precede(next))?);
    }
    let units: Vec<Unit> = parts.iter().map(|&(_, unit)| unit).collect::<Option<_>>()?;
    let values: Vec<_> =
        parts.iter().zip(&units).map(|((number, _), unit)| format!("{number} {}", unit.text())).collect();

    let error = if units.windows(2).all(|pair| pair[0].may_precede(pair[1])) {
        let right = values.join(" ");
        let label = if lacks_unit { "its last number has no unit" } else { "its units are not understood" };
        SyntaxError::new(
            "unknown-unit",
            format!("{} is not a duration", quote(failure.text(span))),
            span,
            label,
        )
        .help(format!("write {}", quote(&right)))
        .rewrite(&right)
    } else if units.contains(&Unit::Percent) {
        return None;
    } else {
        let sum = format!("({})", values.join(" + "));
        let title = "only durations in falling units stand side by side";
        SyntaxError::new("misplaced-unit", title, span, "these are separate values")
            .help(format!("add them up: {}", quote(&sum)))
            .rewrite(&sum)
    };
    Some(mistyped(failure, run, error))
}

/// The numbers and units that `text` consists of.
fn split(mut text: &str) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    while !text.is_empty() {
        let (number, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
        let (word, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let unit = if word.is_empty() { None } else { Some(meant_unit(word.trim())?) };
        parts.push((number, unit));
        text = rest;
    }
    Some(parts)
}
