//! The message for text that is meant as one name and is none, with a fix that quotes or indexes it.

use std::ops::Range;

use unicode_ident::is_xid_continue;

use super::symbols::{describe, is_invisible};
use super::{BadName, Failure, Repair, Trust};
use crate::error::quote;
use crate::lexer::{is_quotation_mark, unquoted};
use crate::{Keyword, Span, SyntaxError, TokenKind, is_quotable, spell};

/// Reads the tokens of `run` as one name.
pub fn rename(failure: &Failure, run: Range<usize>) -> Option<Repair> {
    let span = failure.span(&run);
    let written = failure.text(span);
    let meant = unquoted(written).replace(is_invisible, "");
    let is_numeric = written.starts_with(|c: char| c.is_ascii_digit());
    let starts_well = meant.starts_with(|c| is_xid_continue(c) || is_quotation_mark(c)) || meant != written;
    if !is_quotable(&meant) || !starts_well || !meant.contains(is_xid_continue) {
        return None;
    }
    if is_numeric && failure.stuck.expects_value() {
        return None;
    }
    let mut key = written.to_owned();
    let error = if let Some(error) = index_in_parentheses(failure, &run) {
        error
    } else if written.bytes().all(|byte| byte.is_ascii_digit())
        && let Some(initial) = initial(failure, run.start)
    {
        key = format!("{initial}\n{written}");
        numbered(failure, span, initial)
    } else {
        unquoted_name(span, written, &spell(&meant))
    };
    let declared = failure.is_declared(run.start);
    // A train that keeps its odd name can still be checked.
    let is_sure = declared && failure.keyword() == Some(Keyword::Train) && error.code != "wrong-symbol";
    let repair =
        failure.replace(run, TokenKind::Name, if is_sure { Trust::Sure } else { Trust::Guess }, error);
    Some(Repair { bad_name: Some(BadName { key, span, declared }), ..repair })
}

fn unquoted_name(span: Span, written: &str, right: &str) -> SyntaxError {
    let shown = quote(written);
    let mut help = format!("put it in double quotes: {}", quote(right));
    let error = if Keyword::reserved(written).is_some() {
        help = format!("choose another name, or {help}");
        let title = format!("{shown} is a keyword, so as a name it needs quotes");
        SyntaxError::new("reserved-name", title, span, "this word is reserved")
    } else if unquoted(written) != written {
        help = format!("write {}", quote(right));
        let title = "a name stands between straight double quotes";
        SyntaxError::new("invalid-name", title, span, "these are other quotation marks")
    } else if let Some(hidden) = written.chars().find(|&c| is_invisible(c)) {
        help = format!("delete it: {}", quote(right));
        let title = format!("a name cannot contain {}", describe(hidden));
        SyntaxError::new("invalid-name", title, span, "this is not a name")
    } else if written.starts_with(|c: char| c.is_ascii_digit()) {
        let title = "a name that starts with a digit needs quotes";
        SyntaxError::new("numeric-name", title, span, "this is not read as a name")
    } else {
        let odd = written.chars().find(|&c| !is_xid_continue(c)).map_or(shown, describe);
        SyntaxError::new(
            "invalid-name",
            format!("a name with {odd} needs quotes"),
            span,
            "this is not read as one name",
        )
    };
    // What letters of other code pages turn into when read as Windows-1252.
    if unquoted(written)
        .contains(|c| ('\u{a1}'..='\u{bf}').contains(&c) && !is_xid_continue(c) && !is_invisible(c))
    {
        help.push_str("; if this is not what you typed, save the file as UTF-8");
    }
    error.help(help).rewrite(right)
}

/// A bare number gets a letter and not quotes, since a node and a segment may both be called `3`.
fn numbered(failure: &Failure, span: Span, initial: char) -> SyntaxError {
    let written = failure.text(span);
    let mut better = format!("{initial}{written}");
    while failure.source.has_name(&better) {
        better.push('_');
    }
    let (suggestion, quoted) = (quote(&better), quote(&spell(written)));
    SyntaxError::new("numeric-name", "a bare number cannot be a name", span, "this is read as a value")
        .help(format!("put a letter first, as in {suggestion}, or put it in double quotes: {quoted}"))
        .fix(format!("Rename it to {suggestion}"), span, better)
}

/// A first letter for the number at `at`, by what it stands for. A train keeps its number, and so does
/// whatever has it in quotes elsewhere.
fn initial(failure: &Failure, at: usize) -> Option<char> {
    let after_colon = failure.tokens[..at].iter().any(|token| token.kind == TokenKind::Colon);
    let opens_visit = at > 0 && failure.kind(at - 1) == Some(TokenKind::OpenParen);
    match failure.keyword() {
        _ if failure.source.has_name(failure.text(failure.tokens[at].span)) => None,
        Some(Keyword::Train | Keyword::Stock) => None,
        Some(Keyword::Connection) => Some('n'),
        _ if opens_visit => None,
        Some(Keyword::Segment) if !after_colon => Some('s'),
        Some(Keyword::Transition) if after_colon => Some('s'),
        Some(Keyword::Signal) if !failure.is_declared(at) => Some('s'),
        Some(Keyword::Param | Keyword::Const) => Some('p'),
        _ => Some('n'),
    }
}

/// `t(i)` or `t(2)`, as opposed to `Frankfurt(Main)`.
fn index_in_parentheses(failure: &Failure, run: &Range<usize>) -> Option<SyntaxError> {
    let [base, opener, first, .., closer] = failure.tokens[run.clone()] else { return None };
    let is_index =
        first.kind == TokenKind::Number || failure.source.declares(Keyword::For, failure.text(first.span));
    let is_attached = base.span.end == opener.span.start;
    if [opener.kind, closer.kind] != [TokenKind::OpenParen, TokenKind::CloseParen]
        || !is_attached
        || !is_index
    {
        return None;
    }
    let inside = failure.text(Span::new(opener.span.end, closer.span.start));
    let right = format!("{}[{inside}]", failure.text(base.span));
    let label = format!("write {}", quote(&right));
    let error =
        SyntaxError::new("wrong-symbol", "an index stands in square brackets", failure.span(run), label);
    Some(error.help(format!("a numbered name is written like {}", quote(&right))).rewrite(&right))
}

/// A `"` that nothing closes. The rest of its statement cannot be judged.
pub fn unclosed_quote(span: Span) -> SyntaxError {
    let label = "a `\"` is missing on this line";
    SyntaxError::new("invalid-name", "a name in quotes is never closed", span, label)
        .help("a name stands between two `\"` on one line, as in `\"Bad Homburg\"`")
}
