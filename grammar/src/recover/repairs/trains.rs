//! Slips in a train's own notations: reversing, and the shift of a copy.

use super::{Failure, Repair, Trust};
use crate::error::quote;
use crate::{Keyword, Span, SyntaxError, Token, TokenKind};

/// `connection A -> reverse P -> A;`
pub fn reverse_without_parentheses(failure: &Failure) -> Vec<Repair> {
    let at = failure.at();
    let is_reverse =
        failure.previous().is_some_and(|last| failure.text(last.span) == Keyword::Reverse.text());
    if failure.keyword() != Some(Keyword::Connection)
        || !is_reverse
        || failure.kind(at) != Some(TokenKind::Name)
    {
        return Vec::new();
    }
    let is_of_name = |token: &&Token| !matches!(token.kind, TokenKind::Arrow | TokenKind::Semicolon);
    let name = at..at + failure.tokens[at..].iter().take_while(is_of_name).count();
    let right = format!("reverse({})", failure.text(failure.span(&name)));
    let run = at - 1..name.end;
    let error = SyntaxError::new(
        "missing-symbol",
        "`reverse` is missing its parentheses",
        failure.span(&run),
        format!("write {}", quote(&right)),
    );
    let error = error.help("a train that turns is written like `connection A -> reverse(bay) -> A;`");
    let symbol = |kind, at: u32| [Token { kind, span: Span::empty(at), starts_line: false }];
    let (opener, closer) = (failure.gap().end, failure.span(&name).end);
    let with = [
        &symbol(TokenKind::OpenParen, opener),
        &failure.tokens[name.clone()],
        &symbol(TokenKind::CloseParen, closer),
    ];
    let error = error.rewrite(&right);
    vec![Repair { replaces: name, with: with.concat(), trust: Trust::LastResort, error, bad_name: None }]
}

/// `train b = a - 5 min;`
pub fn earlier_copy(failure: &Failure) -> Vec<Repair> {
    let is_copy = failure.keyword() == Some(Keyword::Train) && failure.stuck.expects("+");
    let [minus, next, ..] = failure.tokens[failure.at()..] else { return Vec::new() };
    if !is_copy || minus.kind != TokenKind::Minus {
        return Vec::new();
    }
    let space_after = if minus.span.end + 1 == next.span.start { next.span.start } else { minus.span.end };
    let error = SyntaxError::new("wrong-symbol", "a copy's shift follows a `+`", minus.span, "write `+ -`")
        .help("an earlier copy has a negative shift, as in `train b = a + -5 min;`")
        .fix("Write `+ -`", Span::new(minus.span.start, space_after), "+ -");
    vec![failure.insert(TokenKind::Plus, Trust::LastResort, error)]
}
