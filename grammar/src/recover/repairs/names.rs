//! A name that needs quotes and has none: which tokens belong to it. [`misnamed`](super::misnamed) words the
//! message.

use std::ops::Range;

use super::misnamed::rename;
use super::{Failure, Repair};
use crate::engine::Goal;
use crate::{Keyword, Token, TokenKind};

/// A name that has been reported already, or that stands in quotes elsewhere. It goes before rules that would
/// read it in another way.
pub fn seen_before(failure: &Failure) -> Vec<Repair> {
    let mut repairs = not_allowed(failure);
    repairs.extend(several_words(failure));
    // The parser takes `wait` for the start of `wait(...)`, and gets stuck one token later.
    if failure.previous().and_then(|last| last.kind.keyword()).is_some_and(Keyword::is_function) {
        repairs.extend(rename(failure, failure.at() - 1..failure.at()));
    }
    let is_known = |key: &str| failure.report.knows_name(key) || failure.source.has_name(key);
    repairs.retain(|repair| repair.bad_name.as_ref().is_some_and(|name| is_known(&name.key)));
    repairs
}

/// `station Frankfurt am Main`, when the same words stand together again soon: they are one name, not a list.
pub fn recurring_words(failure: &Failure) -> Vec<Repair> {
    const FARTHEST: usize = 100_000;
    let recurs = |repair: &Repair| {
        let (span, text) = (failure.span(&repair.replaces), failure.source.text);
        let end = span.end as usize;
        text[end..text.floor_char_boundary(end + FARTHEST)].contains(failure.text(span))
    };
    let mut repairs = several_words(failure);
    repairs.retain(|repair| failure.is_declared(failure.at()) && repair.replaces.len() > 2 && recurs(repair));
    repairs
}

/// `train RE 1` or `station St. Gallen`. Where such a name is used, [`seen_before`] knows it.
pub fn declared_with_spaces(failure: &Failure) -> Vec<Repair> {
    let is_likely = |repair: &Repair| match failure.keyword() {
        Some(Keyword::Train | Keyword::Stock | Keyword::Segment | Keyword::Platform) => true,
        Some(Keyword::Place | Keyword::Const) => failure.has(TokenKind::Equal),
        // In a list, plain words more likely lack their commas.
        _ => failure.tokens[repair.replaces.clone()].iter().any(|token| token.kind != TokenKind::Name),
    };
    let mut repairs = several_words(failure);
    repairs.retain(|repair| failure.is_declared(failure.at()) && is_likely(repair));
    repairs
}

/// `arrival(IC 512, B)`, where the name is declared further down or in another file.
pub fn used_with_spaces(failure: &Failure) -> Vec<Repair> {
    let may_be_value = failure.stuck.expects("*");
    if may_be_value || failure.is_declared(failure.at()) {
        return Vec::new();
    }
    let mut repairs = several_words(failure);
    // Nothing confirms the guess if no symbol of Rail follows.
    repairs.retain(|repair| failure.kind(repair.replaces.end) != Some(TokenKind::Unknown));
    repairs
}

/// The names that go on past the word that the parser accepted last.
fn several_words(failure: &Failure) -> Vec<Repair> {
    let at = failure.at();
    if at < 2 && failure.goal != Goal::Expression
        || !failure.previous().is_some_and(|last| is_bare(failure, last))
    {
        return Vec::new();
    }
    let ends = ends_of_name(failure, at).into_iter().filter(|&end| end > at);
    ends.filter_map(|end| rename(failure, at - 1..end)).collect()
}

/// A keyword, a number or odd characters where a name starts, or attached to it.
pub fn not_allowed(failure: &Failure) -> Vec<Repair> {
    let at = failure.at();
    if at == 0 || !failure.found().is_some_and(|found| is_piece(failure, found)) {
        return Vec::new();
    }
    let run = failure.run_around(at, |token| is_piece(failure, token));
    let starts_as_name = if run.start == at {
        failure.stuck.expects("name")
    } else {
        failure.kind(run.start) == Some(TokenKind::Name)
    };
    if !starts_as_name {
        return Vec::new();
    }
    // More words may follow, as in `King's Cross`. After a keyword they more likely have a job of their own.
    let is_keyword = run.len() == 1 && failure.tokens[at].kind.keyword().is_some();
    let ends = if is_keyword { vec![run.end] } else { ends_of_name(failure, run.end) };
    ends.into_iter().filter_map(|end| rename(failure, run.start..end)).collect()
}

/// Where a name may end that has reached the token before `from`, the nearest place first.
fn ends_of_name(failure: &Failure, from: usize) -> Vec<usize> {
    const MOST_STEPS: usize = 16;
    let mut ends = Vec::new();
    let mut end = from;
    for _ in 0..MOST_STEPS {
        let Some(step) = next_words(failure, end) else { break };
        // `buffer`, `from` and the like may be a word of the name, or what follows it.
        if failure.tokens[end].kind.keyword().is_some() {
            ends.push(end);
        }
        end = step.end;
    }
    ends.push(end);
    ends
}

/// The tokens at `at` that go on with a name: a word, something attached, or words in parentheses.
fn next_words(failure: &Failure, at: usize) -> Option<Range<usize>> {
    let token = *failure.tokens.get(at).filter(|token| !token.starts_line)?;
    if token.kind == TokenKind::Keyword(Keyword::Facing) {
        return None;
    } else if token.kind == TokenKind::OpenParen {
        const MOST_INSIDE: usize = 8;
        let is_inside = |token: &&Token| !token.starts_line && is_piece(failure, **token);
        let closer = at + 1 + failure.tokens[at + 1..].iter().take(MOST_INSIDE).take_while(is_inside).count();
        return (closer > at + 1 && failure.kind(closer) == Some(TokenKind::CloseParen))
            .then_some(at..closer + 1);
    }
    let is_attached = failure.tokens[at - 1].span.end == token.span.start && is_piece(failure, token);
    let is_word = is_bare(failure, token)
        || matches!(token.kind, TokenKind::Number | TokenKind::Unit(_) | TokenKind::Duration)
        || ["&", "."].contains(&failure.text(token.span));
    let follows_dash = matches!(failure.tokens[at - 1].kind, TokenKind::Minus | TokenKind::Slash);
    let is_reserved = token.kind.keyword().is_some_and(Keyword::is_reserved);
    (is_word || is_attached && (follows_dash || !is_reserved)).then_some(at..at + 1)
}

/// Whether it is a word without quotes that could be a name.
fn is_bare(failure: &Failure, token: Token) -> bool {
    token.kind.is_word() && !failure.text(token.span).starts_with('"')
}

/// Whether it can be a part of a name that was typed without quotes.
fn is_piece(failure: &Failure, token: Token) -> bool {
    use TokenKind::*;
    is_bare(failure, token) || matches!(token.kind, Number | Unit(_) | Keyword(_) | Minus | Slash | Unknown)
}

/// The text of two names in a row, which may be meant as one.
pub fn two_words(failure: &Failure) -> Option<String> {
    let (first, second) = (failure.previous()?, failure.found()?);
    (is_bare(failure, first) && is_bare(failure, second) && !second.starts_line)
        .then(|| failure.text(first.span.to(second.span)).to_owned())
}
