//! Symbols from word processors and from other notations.

use unicode_normalization::UnicodeNormalization;

use super::{Failure, Repair, Trust};
use crate::error::quote;
use crate::lexer::is_quotation_mark;
use crate::{Keyword, SyntaxError, Token, TokenKind, tokenize};

const DASHES: &str = "-‐‑‒–—―−─";

/// A wrong arrow, dash or operator.
pub fn lookalike(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let Some(found) = failure.found() else { return Vec::new() };
    let is_piece = |token: Token| {
        token.kind.is_comparison()
            || matches!(token.kind, Minus | Track | Arrow | BothWays | DotDot | Colon | Unknown)
    };
    let at = failure.at();
    let mut runs = vec![failure.run_around(at, is_piece), at..at + 1];
    runs.dedup();
    let pair = failure.previous().map(|last| (last.kind, found.kind));
    if matches!(pair, Some((Minus, Greater) | (Less | Greater, Equal))) {
        runs.insert(0, at - 1..at + 1);
    }
    let mut repairs = Vec::new();
    for run in runs {
        let span = failure.span(&run);
        let written = failure.text(span);
        let meanings = meanings(written, failure.keyword());
        for &kind in &meanings {
            let Some(right) = kind.spelling().filter(|&right| right != written) else { continue };
            let shown = quote(written);
            let pad = |touches: bool| if touches && kind.keyword().is_some() { " " } else { "" };
            let before =
                pad(failure.tokens[..run.start].last().is_some_and(|last| last.span.end == span.start));
            let after = pad(failure.tokens.get(run.end).is_some_and(|next| next.span.start == span.end));
            let error = if written.is_ascii() {
                let title = format!("expected `{right}` here, not {shown}");
                failure.with_example(SyntaxError::new(
                    "wrong-symbol",
                    title,
                    span,
                    format!("write `{right}`"),
                ))
            } else {
                SyntaxError::new(
                    "typographic-symbol",
                    format!("{shown} is not a symbol of Rail"),
                    span,
                    format!("write `{right}`"),
                )
                .help(format!(
                    "type `{right}` with plain keyboard characters; word processors often replace them"
                ))
            };
            // A transition has two arrows, and a wrong one does not always say which was meant.
            let is_ambiguous = failure.keyword() == Some(crate::Keyword::Transition) && meanings.len() > 2;
            let trust = if is_ambiguous || written.is_ascii() { Trust::Guess } else { Trust::Sure };
            let error = error.fix(format!("Write `{right}`"), span, [before, right, after].concat());
            repairs.push(failure.replace(run.clone(), kind, trust, error));
        }
    }
    repairs
}

/// What `written` may stand for, the likeliest first.
fn meanings(written: &str, statement: Option<Keyword>) -> Vec<TokenKind> {
    use TokenKind::*;
    let plain: std::string::String =
        written.nfkc().map(|c| if DASHES.contains(c) { '-' } else { c }).collect();
    let in_connection = statement == Some(crate::Keyword::Connection);
    let in_segment = matches!(statement, Some(crate::Keyword::Segment | crate::Keyword::Platform));
    match &*plain {
        "-" if !written.is_ascii() => vec![Minus, Track, DotDot, BothWays, Arrow],
        "-" | "--" | "---" => vec![Track, BothWays, Arrow],
        "->" | "-->" | "->>" | "- >" | "→" | "⟶" | "➔" | "➜" | "➝" | "➞" | "⇒" | "⇨" | "\u{f0e0}" =>
        {
            vec![Arrow, Track]
        }
        "<>" if statement == Some(crate::Keyword::Transition) => vec![BothWays],
        "<->" | "<-->" | "<→" | "<=>" | "↔" | "⟷" | "⇔" | "⇄" | "⇆" => vec![BothWays, Track],
        "=>" => vec![GreaterEqual, Arrow],
        "=<" | "< =" | "<==" | "⩽" | "≦" => vec![LessEqual],
        "> =" | ">==" | "⩾" | "≧" => vec![GreaterEqual],
        ":=" | "===" => vec![Equal],
        "×" | "·" | "⋅" | "∗" | "✕" => vec![Star],
        "÷" | "∕" | "⁄" => vec![Slash],
        "..." | "..=" => vec![DotDot],
        "to" => vec![DotDot, Track, Arrow],
        ".." => vec![Keyword(crate::Keyword::To)],
        "&&" | "&" | "∧" => vec![Keyword(crate::Keyword::And)],
        "||" | "|" | "∨" => vec![Keyword(crate::Keyword::Or)],
        "," | ">" if in_connection => vec![Arrow],
        "," if in_segment && written.is_ascii() => vec![Track],
        // Full-width forms, and the like.
        _ if !written.is_ascii() && plain.len() <= 3 => {
            tokenize(&plain).first().map(|token| token.kind).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// A parameter's bounds in other brackets, or none: `in 0..60`, `in (0, 60)`.
pub fn bounds(failure: &Failure) -> Vec<Repair> {
    use TokenKind::*;
    let is_in = |token: &Token| token.kind == Keyword(crate::Keyword::In);
    let after_in = failure.tokens.iter().position(is_in).map_or(usize::MAX, |at| at + 1);
    if failure.keyword() != Some(crate::Keyword::Param) || after_in > failure.at() {
        return Vec::new();
    }
    let [written @ .., Token { kind: Semicolon, .. }] = &failure.tokens[after_in..] else {
        return Vec::new();
    };
    let inside = match written {
        [first, inside @ .., last]
            if matches!(
                (first.kind, last.kind),
                (OpenParen | OpenBracket | OpenBrace, CloseParen | CloseBracket | CloseBrace)
            ) =>
        {
            inside
        }
        _ => written,
    };
    let is_separator =
        |token: &Token| matches!(token.kind, Comma | DotDot | Semicolon) || failure.text(token.span) == "to";
    let Some(middle) = inside.iter().position(is_separator) else { return Vec::new() };
    let ([low_first, ..], [_, .., high_last]) = (&inside[..middle], &inside[middle..]) else {
        return Vec::new();
    };
    let (low, high) =
        (low_first.span.to(inside[middle - 1].span), inside[middle + 1].span.to(high_last.span));
    let replaces = after_in..after_in + written.len();
    let right = format!("[{}, {}]", failure.text(low), failure.text(high));
    let error = SyntaxError::new(
        "wrong-symbol",
        "a parameter's bounds are written `[low, high]`",
        failure.span(&replaces),
        format!("write {}", quote(&right)),
    )
    .help("both bounds are included; to leave one out, add a constraint such as `constraint p > 0;`")
    .rewrite(&right);
    let symbol = |kind, at: u32| [Token { kind, span: crate::Span::empty(at), starts_line: false }];
    let with = [
        &symbol(OpenBracket, low.start),
        &inside[..middle],
        &symbol(Comma, low.end),
        &inside[middle + 1..],
        &symbol(CloseBracket, high.end),
    ]
    .concat();
    vec![Repair { replaces, with, trust: Trust::LastResort, error, bad_name: None }]
}

/// A path in the wrong quotation marks, or in none.
pub fn import_path(failure: &Failure) -> Vec<Repair> {
    if failure.keyword() != Some(Keyword::Import) || failure.at() != 1 {
        return Vec::new();
    }
    let on_line = |token: &&Token| token.kind != TokenKind::Semicolon && !token.starts_line;
    let run = 1..1 + failure.tokens[1..].iter().take_while(on_line).count();
    if run.is_empty() {
        return Vec::new();
    }
    let span = failure.span(&run);
    let written = failure.text(span);
    let path = written.trim_matches(|c| is_quotation_mark(c) || c == '<' || c == '>');
    let right = format!("\"{}\"", path.replace('"', ""));
    let is_quoted = written.starts_with(is_quotation_mark)
        && written.ends_with(is_quotation_mark)
        && written.chars().count() == path.chars().count() + 2;
    let label = match is_quoted {
        true => "these are other quotation marks",
        false if written.contains('"') => "one `\"` is missing",
        false => "this has no `\"` around it",
    };
    let error =
        SyntaxError::new("unquoted-path", "a file's path stands between straight double quotes", span, label);
    let error = error.help(format!("write {}", quote(&right))).rewrite(&right);
    vec![failure.replace(run, TokenKind::String, if is_quoted { Trust::Sure } else { Trust::Guess }, error)]
}

/// A character that nobody can see, between two tokens.
pub fn invisible(failure: &Failure) -> Vec<Repair> {
    let at = failure.at();
    let is_hidden = |token: &&Token| {
        token.kind == TokenKind::Unknown && failure.text(token.span).starts_with(is_invisible)
    };
    let run = at..at + failure.tokens[at..].iter().take_while(is_hidden).count();
    if run.is_empty() || run.len() == failure.tokens.len() {
        return Vec::new();
    }
    vec![failure.remove(run.clone(), Trust::Sure, invalid_character(failure, failure.span(&run)))]
}

pub fn invalid_character(failure: &Failure, span: crate::Span) -> SyntaxError {
    let character = failure.text(span).chars().next().unwrap_or_default();
    let error = SyntaxError::new(
        "invalid-character",
        format!("{} cannot be used here", describe(character)),
        span,
        "this is no part of Rail",
    );
    if is_invisible(character) {
        error.help("delete it; such characters come along with text copied from documents and web pages").fix(
            "Delete the character",
            span,
            "",
        )
    } else {
        failure.with_example(error)
    }
}

pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

pub fn describe(character: char) -> String {
    match character {
        c if is_invisible(c) => format!("the invisible character U+{:04X}", u32::from(c)),
        '\'' | '’' => "an apostrophe".to_owned(),
        c if is_quotation_mark(c) => "a quotation mark".to_owned(),
        c if c.is_whitespace() => "a space".to_owned(),
        c => format!("`{c}`"),
    }
}
