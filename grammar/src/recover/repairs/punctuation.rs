//! A symbol that is missing, wrong or one too many.

use super::{BadName, Failure, Repair, Trust, names};
use crate::engine::Goal;
use crate::error::quote;
use crate::recover::extent::starts_statement;
use crate::{Keyword, Span, SyntaxError, Token, TokenKind};

/// No `;` or `{` before the next statement's keyword.
pub fn missing_end(failure: &Failure) -> Vec<Repair> {
    let rest = &failure.tokens[failure.at()..];
    let in_train =
        failure.goal == Goal::Part || matches!(failure.keyword(), Some(Keyword::Train | Keyword::Stock));
    // The parser has refused it, so this `buffer` is not a segment's.
    let is_buffer = failure.kind(failure.at()) == Some(TokenKind::Keyword(Keyword::Buffer));
    if rest.is_empty() || starts_statement(rest, in_train || is_buffer) {
        end_here(failure)
    } else {
        Vec::new()
    }
}

/// No `;` or `{` before a line that does not go on with the statement.
pub fn missing_end_of_line(failure: &Failure) -> Vec<Repair> {
    let may_start = |kind| matches!(kind, TokenKind::Name | TokenKind::Keyword(_));
    if failure.found().is_some_and(|found| found.starts_line && may_start(found.kind)) {
        end_here(failure)
    } else {
        Vec::new()
    }
}

fn end_here(failure: &Failure) -> Vec<Repair> {
    let Some(last) = failure.previous() else { return Vec::new() };
    let (kind, error) = if failure.stuck.expects(";") {
        let error = SyntaxError::new(
            "missing-semicolon",
            "this statement is missing its `;`",
            last.span,
            "add `;` after this",
        );
        (
            TokenKind::Semicolon,
            error.help("every statement ends with `;`").fix("Add the `;`", failure.gap(), ";"),
        )
    } else if failure.stuck.expects("{") {
        let error =
            SyntaxError::new("missing-symbol", "`{` is missing here", last.span, "add `{` after this");
        (TokenKind::OpenBrace, failure.with_example(error).fix("Add what is missing", failure.gap(), " {"))
    } else {
        return Vec::new();
    };
    let repair = failure.insert(kind, Trust::Sure, error);
    vec![Repair { replaces: failure.at()..failure.tokens.len(), ..repair }]
}

pub fn missing_symbol(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let Some(last) = failure.previous() else { return Vec::new() };
    let found = failure.found();
    let on_same_line = found.is_some_and(|found| !found.starts_line);
    let is_product = last.kind == Number
        && on_same_line
        && found.is_some_and(|found| matches!(found.kind, Name | OpenParen));
    let words = {
        use crate::Keyword::*;
        [Takes, In, From, To, Costs].map(TokenKind::Keyword)
    };
    let names_stock = |found: Token| failure.source.declares(crate::Keyword::Stock, failure.text(found.span));
    let symbols = [Star, Comma, Colon, Arrow, Track, BothWays, Equal, CloseParen, CloseBracket];
    let fits = |&kind: &TokenKind| match kind {
        Star => is_product,
        // A segment is one-way only where that is written.
        Arrow => !failure.stuck.expects("--"),
        Equal => !failure.compares(),
        // Two words after `train` are more often one name.
        Colon if failure.keyword() == Some(crate::Keyword::Train) => found.is_some_and(names_stock),
        Keyword(_) => on_same_line && !failure.has(kind),
        _ => true,
    };
    let repair = |kind: TokenKind| {
        let spelling = kind.spelling().filter(|spelling| failure.stuck.expects(spelling))?;
        let inserted = match kind {
            Comma | Colon | CloseParen | CloseBracket => spelling.to_owned(),
            _ if found.is_some_and(|found| found.span.start == last.span.end) => format!(" {spelling} "),
            _ => format!(" {spelling}"),
        };
        let title = format!("`{spelling}` is missing here");
        let error =
            SyntaxError::new("missing-symbol", title, last.span, format!("add `{spelling}` after this"));
        let error = failure.with_example(error).fix(format!("Add the `{spelling}`"), failure.gap(), inserted);
        let in_list = on_same_line && matches!(kind, Comma | Arrow | Star) || found.is_none();
        let mut repair = failure.insert(kind, if in_list { Trust::Guess } else { Trust::LastResort }, error);
        if kind == Star {
            repair.error.help = Some("write a product with `*`, as in `2 * n`".to_owned());
        } else if let Some(key) =
            names::two_words(failure).filter(|_| kind == Comma && failure.is_declared(failure.at()))
        {
            let help = format!(
                "separate names with `,`; if this is one name, put it in double quotes: {}",
                quote(&crate::spell(&key))
            );
            repair.error.help = Some(help);
            let is_new = !failure.report.knows_name(&key);
            repair.bad_name = is_new.then(|| BadName {
                key,
                span: failure.span(&(failure.at() - 1..failure.at() + 1)),
                declared: true,
            });
        }
        Some(repair)
    };
    symbols.into_iter().chain(words).filter(fits).filter_map(repair).collect()
}

pub fn wrong_or_extra_symbol(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let at = failure.at();
    let is_symbol = |kind: TokenKind| kind.spelling().is_some() && kind.keyword().is_none();
    let mut repairs = Vec::new();
    let extra = |at: usize| {
        let span = failure.tokens[at].span;
        let shown = quote(failure.text(span));
        let error = SyntaxError::new(
            "extra-symbol",
            format!("this {shown} does not belong here"),
            span,
            "remove this",
        );
        failure.remove(
            at..at + 1,
            Trust::LastResort,
            failure.with_example(error).fix(format!("Remove the {shown}"), span, ""),
        )
    };
    if failure.previous().is_some_and(|last| last.kind == Comma) && failure.kind(at) == Some(Semicolon) {
        repairs.push(extra(at - 1));
    }
    let Some(found) = failure.found() else {
        if let Some(last) = failure.previous().filter(|last| matches!(last.kind, Comma | Colon)) {
            repairs.push(wrong_symbol(failure, at - 1, Semicolon, last.span));
        }
        return repairs;
    };
    let is_last = at + 1 == failure.tokens.len();
    if is_symbol(found.kind) || is_last && failure.text(found.span) == "." {
        for kind in [Semicolon, OpenBrace, Comma, Colon, Equal, CloseParen, CloseBracket] {
            let fits = match kind {
                Semicolon | OpenBrace => is_last && matches!(found.kind, Comma | Colon | Unknown),
                Equal => !failure.compares(),
                _ => true,
            };
            if fits && kind.spelling().is_some_and(|spelling| failure.stuck.expects(spelling)) {
                repairs.push(wrong_symbol(failure, at, kind, found.span));
            }
        }
    }
    let is_repeated =
        failure.previous().is_some_and(|last| failure.text(last.span) == failure.text(found.span));
    // Dropping one of two different comparisons would be a guess at what the constraint says.
    let is_second_comparison =
        found.kind.is_comparison() && failure.previous().is_some_and(|last| last.kind.is_comparison());
    if is_symbol(found.kind) && !found.kind.ends_statement() && !is_second_comparison || is_repeated {
        repairs.push(extra(at));
    }
    repairs
}

fn wrong_symbol(failure: &Failure, at: usize, right: TokenKind, span: Span) -> Repair {
    let spelling = right.spelling().unwrap_or_default();
    let title = format!("expected `{spelling}` here, not {}", quote(failure.text(span)));
    let error = SyntaxError::new("wrong-symbol", title, span, format!("write `{spelling}`"));
    failure.replace(at..at + 1, right, Trust::LastResort, failure.with_example(error).rewrite(spelling))
}
