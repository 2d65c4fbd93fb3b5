//! A keyword that is misspelt, taken from elsewhere, or left out.

use super::{Failure, Repair, Trust};
use crate::engine::Goal;
use crate::error::quote;
use crate::{Keyword, SyntaxError, TokenKind};

/// Words that people try, and that are too far from the keyword to count as slips.
const SYNONYMS: &[(Keyword, &[&str])] = &[
    (Keyword::Acceleration, &["accel", "acc"]),
    (Keyword::Arrival, &["arr", "arrive", "arrives"]),
    (Keyword::Boundary, &["boundaries", "border", "entry", "exit"]),
    (Keyword::Braking, &["brake", "brakes", "deceleration", "decel"]),
    (Keyword::Buffer, &["headway", "margin"]),
    (Keyword::Closed, &["closure", "blocked", "possession"]),
    (Keyword::Connection, &["route", "path", "connect", "itinerary"]),
    (Keyword::Const, &["constant", "let", "define"]),
    (Keyword::Constraint, &["require", "assert", "condition", "constrain"]),
    (Keyword::Costs, &["penalty", "weight"]),
    (Keyword::Delay, &["lateness", "late"]),
    (Keyword::Departure, &["dep", "depart", "departs", "leave", "leaves"]),
    (Keyword::Duration, &["time"]),
    (Keyword::Facing, &["faces", "face"]),
    (Keyword::For, &["foreach", "forall"]),
    (Keyword::Import, &["include", "use"]),
    (Keyword::Length, &["len", "distance"]),
    (Keyword::Minimize, &["objective"]),
    (Keyword::Node, &["junction", "switch", "point", "points"]),
    (Keyword::Number, &["real", "float", "factor", "percent", "ratio"]),
    (Keyword::Param, &["parameter", "parameters", "var", "variable", "unknown"]),
    (Keyword::Reverse, &["turn", "turnaround", "turnback"]),
    (Keyword::Segment, &["track", "section", "edge", "link", "block", "seg"]),
    (Keyword::Speed, &["velocity", "maxspeed", "vmax"]),
    (Keyword::Station, &["stop", "halt"]),
    (Keyword::Stock, &["vehicle", "rollingstock", "rolling_stock"]),
    (Keyword::Supplement, &["allowance", "recovery"]),
    (Keyword::Takes, &["time", "duration", "lasts", "taking", "needs"]),
    (Keyword::To, &["until", "till"]),
    (Keyword::Wait, &["dwell", "stop", "waiting"]),
];

/// Words that look like a slip for a keyword, and mean its opposite.
const OPPOSITES: &[&str] = &["maximize", "maximise", "deceleration"];

pub fn misspelt(failure: &Failure) -> Vec<Repair> {
    let before_parenthesis = failure.kind(failure.at()) == Some(TokenKind::OpenParen) && failure.at() > 0;
    let at = failure.at() - usize::from(before_parenthesis);
    let Some(token) = failure
        .tokens
        .get(at)
        .filter(|token| matches!(token.kind, TokenKind::Name | TokenKind::Keyword(Keyword::Duration)))
    else {
        return Vec::new();
    };
    let written = failure.text(token.span);
    if written.starts_with('"') {
        return Vec::new();
    }
    let lower = written.to_lowercase();
    let fits = |keyword: &Keyword| {
        let is_called = keyword.is_function() || *keyword == Keyword::Reverse;
        if before_parenthesis { is_called } else { failure.stuck.expects(keyword.text()) }
    };
    let mut near: Vec<_> = Keyword::ALL
        .iter()
        .copied()
        .filter(fits)
        .filter_map(|keyword| Some((distance(&lower, keyword)?, keyword)))
        .collect();
    near.sort();
    let repair = |(distance, keyword): (usize, Keyword)| {
        let right = keyword.text();
        let help = if distance == 0 {
            format!("keywords are in lower case: `{right}`")
        } else {
            format!("did you mean `{right}`?")
        };
        let title = if token.kind == TokenKind::Name {
            format!("{} is not a keyword", quote(written))
        } else {
            format!("{} does not fit here", quote(written))
        };
        let error = SyntaxError::new("misspelt-keyword", title, token.span, format!("write `{right}`"))
            .help(help)
            .rewrite(right);
        let trust = if distance < SYNONYM { Trust::Sure } else { Trust::Guess };
        failure.replace(at..at + 1, TokenKind::Keyword(keyword), trust, error)
    };
    near.into_iter().map(repair).collect()
}

/// The distance given to a synonym: farther than any slip.
const SYNONYM: usize = 3;

fn distance(word: &str, keyword: Keyword) -> Option<usize> {
    let right = keyword.text();
    let allowed = match right.len() {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    let may_be_slip = word.len() <= 2 * right.len() && !OPPOSITES.contains(&word);
    let slips = may_be_slip.then(|| strsim::osa_distance(word, right));
    let is_synonym = || SYNONYMS.iter().any(|(meant, words)| *meant == keyword && words.contains(&word));
    slips.filter(|&slips| slips <= allowed).or_else(|| is_synonym().then_some(SYNONYM))
}

pub fn missing(failure: &Failure) -> Vec<Repair> {
    use Keyword::*;
    let Some(first) = failure.found().filter(|_| failure.at() == 0 && failure.goal != Goal::Expression)
    else {
        return Vec::new();
    };
    let fits = |keyword: &Keyword| match keyword {
        _ if !failure.stuck.expects(keyword.text()) => false,
        Connection => failure.has(TokenKind::Arrow),
        Segment if failure.goal == Goal::Item => {
            failure.has(TokenKind::Track) || failure.has(TokenKind::Keyword(Length))
        }
        Const => !failure.source.declares(Param, failure.text(first.span)),
        _ => true,
    };
    let repair = |keyword: Keyword| {
        let word = keyword.text();
        let error = SyntaxError::new(
            "missing-keyword",
            "this statement is missing its keyword",
            first.span,
            format!("add `{word}` before this"),
        )
        .help(format!("every statement starts with a keyword, and this one looks like a `{word}`"))
        .fix(format!("Add `{word}`"), failure.gap(), format!("{word} "));
        failure.insert(TokenKind::Keyword(keyword), Trust::LastResort, error)
    };
    [Const, Segment, Transition, Constraint, Connection, Train].into_iter().filter(fits).map(repair).collect()
}
