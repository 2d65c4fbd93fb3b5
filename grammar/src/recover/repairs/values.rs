//! Numbers and units as they are written elsewhere. A mended value enters the tree as an error, not as a guess.

use std::ops::Range;

use super::{Failure, Repair, Trust};
use crate::error::quote;
use crate::{Span, SyntaxError, Token, TokenKind, Unit};

const UNITS_HELP: &str =
    "the units are `s`, `min`, `h`, `m`, `km`, `ft`, `mi`, `m/s`, `km/h`, `mph`, `m/s²` and `%`";

const SPELLINGS: &[(Unit, &[&str])] = &[
    (Unit::Second, &["sec", "secs", "second", "seconds", "sek", "sekunden", "secondes"]),
    (Unit::Minute, &["mins", "mn", "minute", "minutes", "minuten"]),
    (Unit::Hour, &["hr", "hrs", "hour", "hours", "std", "stunden", "heures"]),
    (Unit::Metre, &["meter", "meters", "metre", "metres"]),
    (Unit::Kilometre, &["kms", "kilometer", "kilometers", "kilometre", "kilometres"]),
    (Unit::Mile, &["mile", "miles"]),
    (Unit::Foot, &["foot", "feet"]),
    (Unit::MetresPerSecond, &["mps", "m/sec"]),
    (Unit::KilometresPerHour, &["kmh", "kph", "kmph", "km/hr", "km/hour", "kms/h"]),
    (Unit::MilesPerHour, &["mi/h", "miles/h", "miles/hour"]),
    (Unit::MetresPerSecondSquared, &["mps2", "mpss", "m/sec²"]),
    (Unit::Percent, &["percent", "pct", "prozent"]),
];

pub fn decimal_comma(failure: &Failure) -> Vec<Repair> {
    use TokenKind::{Comma, Number};
    // In `[1,5 min, 3 min]` the parser gets stuck a few tokens later.
    let commas = (1..=failure.at()).rev().take(5).filter(|&at| match failure.tokens[at - 1..] {
        [whole, comma, fraction, ..] => {
            [whole.kind, comma.kind, fraction.kind] == [Number, Comma, Number]
                && whole.span.end + 1 == comma.span.end
                && comma.span.end == fraction.span.start
                && !failure.text(whole.span.to(fraction.span)).contains('.')
        }
        _ => false,
    });
    let repair = |comma: usize| {
        let span = failure.span(&(comma - 1..comma + 2));
        let (pointed, joined) = (failure.text(span).replace(',', "."), failure.text(span).replace(',', ""));
        let error = SyntaxError::new(
            "decimal-comma",
            "a number cannot contain a comma",
            span,
            "this is read as two numbers",
        );
        let may_be_thousands = failure.tokens[comma + 1].span.range().len() == 3 && !joined.starts_with('0');
        let mut error = if may_be_thousands {
            error.help(format!("write {} for thousands, or {} for decimals", quote(&joined), quote(&pointed)))
        } else {
            error.help(format!("write decimals with a point: {}", quote(&pointed))).rewrite(&pointed)
        };
        let mut end = comma + 2;
        if let Some((words, Some(unit))) = unit_words(failure, end).filter(|_| !may_be_thousands) {
            let value = format!("{pointed} {}", unit.text());
            error = error.help(format!("write {}", quote(&value))).fix(
                format!("Write {}", quote(&value)),
                span.to(failure.span(&words)),
                value,
            );
            end = words.end;
        }
        mistyped(failure, comma - 1..end, error)
    };
    commas.map(repair).collect()
}

/// `.5`, `5.`, `1e3`, `1_000`, `1 000`, `8h15`, `8.15.30`
pub fn malformed_number(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let Some(found) = failure.found() else { return Vec::new() };
    let is_piece = |token: Token| {
        matches!(token.kind, Number | Name)
            || token.kind == Unknown && [".", "'", "’"].contains(&failure.text(token.span))
    };
    let at = failure.at();
    let is_spaced = found.kind == Number
        && !found.starts_line
        && failure.previous().is_some_and(|last| last.kind == Number);
    let mut run = if is_spaced {
        at - 1..at + failure.tokens[at..].iter().take_while(|token| token.kind == Number).count()
    } else {
        failure.run_around(at, is_piece)
    };
    if run.len() > 2 && crate::Unit::from_text(failure.text(failure.tokens[run.end - 1].span)).is_some() {
        run.end -= 1;
    }
    let span = failure.span(&run);
    let written = failure.text(span);
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let fields = |separators: &[char]| {
        Some(written.split(separators).collect::<Vec<_>>())
            .filter(|fields| fields.len() > 1 && fields.iter().all(|field| is_digits(field)))
    };
    let is_clock = |fields: &Vec<&str>| {
        fields.len() <= 3 && fields[1..].iter().all(|&field| field.len() == 2 && field < "60")
    };
    let is_grouped = |fields: &Vec<&str>| fields[1..].iter().all(|field| field.len() == 3);
    let (rule, right) = if run.len() < 2 || run.start == at && !failure.stuck.expects_value() {
        return Vec::new();
    } else if let Some(fields) = fields(&['h', '.']).filter(is_clock) {
        ("a clock time is written with `:`", Some(fields.join(":")))
    } else if let Some(fields) =
        fields(&['_', '\'', '’', '.', ' ', '\u{a0}', '\u{202f}', '\u{2009}']).filter(is_grouped)
    {
        ("digits are not grouped", Some(fields.concat()))
    } else if written.strip_prefix('.').is_some_and(is_digits) {
        ("a digit stands before the point", Some(format!("0{written}")))
    } else if let Some(whole) =
        written.strip_suffix('.').filter(|whole| is_digits(whole) && run.end < failure.tokens.len())
    {
        ("a digit stands after the point", Some(whole.to_owned()))
    } else if written.contains(['e', 'E'])
        && written.starts_with(|c: char| c.is_ascii_digit())
        && written.parse::<f64>().is_ok()
    {
        ("there are no exponents", None)
    } else {
        return Vec::new();
    };
    let error = SyntaxError::new("invalid-number", format!("{} is not a number", quote(written)), span, rule);
    let error = match right {
        Some(right) => error.help(format!("write {}", quote(&right))).rewrite(&right),
        None => error.help("write out all its digits, as in `1500` or `0.25`"),
    };
    vec![mistyped(failure, run, error)]
}

pub fn unknown_unit(failure: &Failure) -> Vec<Repair> {
    let after_number = failure.previous().is_some_and(|last| last.kind == TokenKind::Number);
    let Some((words, meant)) = unit_words(failure, failure.at()).filter(|_| after_number) else {
        return Vec::new();
    };
    let span = failure.span(&words);
    let error = SyntaxError::new(
        "unknown-unit",
        format!("{} is not a unit", quote(failure.text(span))),
        span,
        "unknown unit",
    );
    let error = match meant {
        Some(unit) => error.help(format!("write `{}`; {UNITS_HELP}", unit.text())).rewrite(unit.text()),
        None if ["am", "pm", "uhr"].contains(&&*failure.text(span).to_lowercase()) => {
            error.help("write a time of day on the 24-hour clock, as in `08:00` or `20:00`")
        }
        // More likely a product without its `*`.
        None if failure.source.has_name(failure.text(failure.tokens[words.start].span)) => return Vec::new(),
        None => error.help(UNITS_HELP),
    };
    vec![mistyped(failure, words.start - 1..words.end, error)]
}

/// The word, or `word/word`, at `at`, and the unit that it is another spelling of.
fn unit_words(failure: &Failure, at: usize) -> Option<(Range<usize>, Option<Unit>)> {
    failure.tokens.get(at).filter(|word| word.kind == TokenKind::Name && !word.starts_line)?;
    let meant = |words: Range<usize>| {
        let unit = meant_unit(failure.text(failure.span(&words)));
        (words, unit)
    };
    let is_quotient =
        failure.kind(at + 1) == Some(TokenKind::Slash) && failure.kind(at + 2) == Some(TokenKind::Name);
    let is_squared = failure.tokens.get(at + 3).is_some_and(|power| failure.text(power.span) == "²");
    let quotient =
        is_quotient.then(|| meant(at..at + 3 + usize::from(is_squared))).filter(|(_, unit)| unit.is_some());
    Some(quotient.unwrap_or_else(|| meant(at..at + 1)))
}

/// The unit that `word` is a spelling of.
pub fn meant_unit(word: &str) -> Option<Unit> {
    let lower = word.to_lowercase();
    let spelt = || SPELLINGS.iter().find(|(_, others)| others.contains(&&*lower)).map(|&(unit, _)| unit);
    Unit::from_text(&lower).or_else(spelt)
}

/// `08:15 h`, `p min`
pub fn misplaced_unit(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let at = failure.at();
    let Some(last) = failure.previous() else { return Vec::new() };
    let error = |title: &str, span: Span, label: &str| SyntaxError::new("misplaced-unit", title, span, label);
    match (last.kind, unit_words(failure, at)) {
        (Clock, Some((words, _))) => {
            let error =
                error("a clock time has no unit", failure.span(&words), "nothing may follow the time").help(
                    "`15:30` is hours and minutes on the 24-hour clock; write a duration as `3 min 30 s`",
                );
            let word = failure.text(failure.span(&words));
            let error = match ["h", "hrs", "uhr"].contains(&&*word.to_lowercase()) {
                true => {
                    error.fix(format!("Remove {}", quote(word)), failure.gap().to(failure.span(&words)), "")
                }
                false => error,
            };
            vec![mistyped(failure, at - 1..words.end, error)]
        }
        (Name | CloseParen | CloseBracket, Some((words, Some(unit)))) if failure.stuck.expects("*") => {
            let span = failure.span(&words);
            let error = error("a unit can only follow a number", span, "no number stands before this").help(format!(
                "a parameter has its unit already, so leave it out; to give a plain number a unit, write `n * 1 {}`",
                unit.text()
            ));
            vec![failure.remove(words, Trust::Guess, error)]
        }
        _ => Vec::new(),
    }
}

pub fn missing(failure: &Failure) -> Vec<Repair> {
    let ends_value = failure.found().is_none_or(|found| {
        use TokenKind::*;
        matches!(found.kind, Semicolon | Comma | CloseParen | CloseBracket | OpenBrace | Keyword(_))
    });
    let Some(last) = failure.previous().filter(|_| ends_value && failure.stuck.expects_value()) else {
        return Vec::new();
    };
    let title = format!("a value is missing after {}", quote(failure.text(last.span)));
    let error = SyntaxError::new("missing-value", title, last.span, "a number or a name must follow this");
    // A value and the `;` both missing is one unfinished statement.
    let trust = if failure.found().is_some() { Trust::Sure } else { Trust::LastResort };
    vec![failure.insert(TokenKind::Mistyped, trust, failure.with_example(error))]
}

/// Replaces the tokens of a value, and the unit after them.
pub fn mistyped(failure: &Failure, mut run: Range<usize>, error: SyntaxError) -> Repair {
    let is_unit = |token: &Token| !token.starts_line && Unit::from_text(failure.text(token.span)).is_some();
    run.end += usize::from(failure.tokens.get(run.end).is_some_and(is_unit));
    failure.replace(run, TokenKind::Mistyped, Trust::Sure, error)
}
