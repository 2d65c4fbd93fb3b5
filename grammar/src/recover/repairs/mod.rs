//! Guesses at what a statement was meant to be. Each rule looks at the place where the parser got stuck, and
//! proposes other tokens together with the message for the user.

mod advice;
mod durations;
mod keywords;
mod misnamed;
mod names;
mod punctuation;
mod symbols;
mod trains;
mod unexpected;
mod values;

use std::ops::Range;

use super::report::{BadName, Report};
use crate::engine::{Goal, Stuck};
use crate::source::Source;
use crate::{Keyword, Span, SyntaxError, Token, TokenKind};
pub use misnamed::unclosed_quote;
pub use unexpected::unexpected;

/// The first repair that helps wins, so the more specific rules come first.
const RULES: &[fn(&Failure) -> Vec<Repair>] = &[
    punctuation::missing_end,
    symbols::import_path,
    symbols::invisible,
    names::seen_before,
    names::recurring_words,
    keywords::misspelt,
    values::decimal_comma,
    values::malformed_number,
    durations::several_parts,
    values::unknown_unit,
    values::misplaced_unit,
    symbols::bounds,
    trains::reverse_without_parentheses,
    trains::earlier_copy,
    symbols::lookalike,
    names::not_allowed,
    values::missing,
    keywords::missing,
    punctuation::missing_symbol,
    punctuation::missing_end_of_line,
    names::declared_with_spaces,
    punctuation::wrong_or_extra_symbol,
    names::used_with_spaces,
];

pub fn candidates<'a>(failure: &'a Failure) -> impl Iterator<Item = Repair> + 'a {
    RULES.iter().flat_map(move |rule| rule(failure))
}

/// A statement that the parser refused.
pub struct Failure<'a> {
    pub source: &'a Source<'a>,
    pub report: &'a Report,
    pub goal: Goal,
    pub tokens: &'a [Token],
    pub stuck: &'a Stuck,
}

pub struct Repair {
    pub replaces: Range<usize>,
    pub with: Vec<Token>,
    pub trust: Trust,
    pub error: SyntaxError,
    pub bad_name: Option<BadName>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// The mended statement means what the user meant.
    Sure,
    Guess,
    /// A guess that counts only if it makes the whole statement correct.
    LastResort,
}

impl Repair {
    /// Whether it guesses at how the statement is built, where other repairs only respell what is there.
    pub fn changes_shape(&self, report: &Report) -> bool {
        let adds = self.with.iter().any(|token| token.span.range().is_empty());
        let removes_or_swaps = self.with.is_empty() || self.error.code == "wrong-symbol";
        let makes_name =
            self.bad_name.as_ref().is_some_and(|name| !name.declared && !report.knows_name(&name.key));
        adds || makes_name || removes_or_swaps && self.trust != Trust::Sure && self.bad_name.is_none()
    }

    pub fn applied_to(&self, tokens: &[Token]) -> Vec<Token> {
        [&tokens[..self.replaces.start], &self.with, &tokens[self.replaces.end..]].concat()
    }
}

impl<'a> Failure<'a> {
    fn at(&self) -> usize {
        self.stuck.at.min(self.tokens.len())
    }

    /// The token that was refused.
    fn found(&self) -> Option<Token> {
        self.tokens.get(self.at()).copied()
    }

    fn previous(&self) -> Option<Token> {
        self.at().checked_sub(1).map(|at| self.tokens[at])
    }

    fn kind(&self, at: usize) -> Option<TokenKind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    fn has(&self, kind: TokenKind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    /// Whether the statement holds a condition, where one symbol for another would change what it says.
    fn compares(&self) -> bool {
        matches!(self.keyword(), Some(Keyword::Constraint | Keyword::Prefer))
    }

    /// Whether the name at `at` is one that the statement declares.
    fn is_declared(&self, at: usize) -> bool {
        let ends_names = |token: &Token| {
            matches!(
                token.kind,
                TokenKind::Colon | TokenKind::Equal | TokenKind::Keyword(Keyword::In | Keyword::Facing)
            )
        };
        let declares =
            |keyword: Keyword| keyword == Keyword::For || self.goal == Goal::Item && keyword.declares();
        self.keyword().is_some_and(declares) && !self.tokens[..at].iter().any(ends_names)
    }

    fn keyword(&self) -> Option<Keyword> {
        self.kind(0)?.keyword().filter(|_| self.goal != Goal::Expression)
    }

    fn span(&self, range: &Range<usize>) -> Span {
        self.tokens[range.start].span.to(self.tokens[range.end - 1].span)
    }

    fn text(&self, span: Span) -> &'a str {
        span.text(self.source.text)
    }

    /// The tokens around `at` that `belongs` accepts and that touch, with no space between.
    fn run_around(&self, at: usize, belongs: impl Fn(Token) -> bool) -> Range<usize> {
        const FARTHEST: usize = 16;
        let joins = |&left: &usize| match self.tokens[left..] {
            [one, other, ..] => one.span.end == other.span.start && belongs(one) && belongs(other),
            _ => false,
        };
        at - (0..at).rev().take(FARTHEST).take_while(joins).count()
            ..at + 1 + (at..).take(FARTHEST).take_while(joins).count()
    }

    /// Puts one token in the place of several.
    fn replace(&self, replaces: Range<usize>, kind: TokenKind, trust: Trust, error: SyntaxError) -> Repair {
        let token = Token { kind, span: self.span(&replaces), ..self.tokens[replaces.start] };
        Repair { replaces, with: vec![token], trust, error, bad_name: None }
    }

    /// Puts a token before the one that was refused.
    fn insert(&self, kind: TokenKind, trust: Trust, error: SyntaxError) -> Repair {
        let token = Token { kind, span: self.gap(), starts_line: false };
        Repair { replaces: self.at()..self.at(), with: vec![token], trust, error, bad_name: None }
    }

    fn remove(&self, replaces: Range<usize>, trust: Trust, error: SyntaxError) -> Repair {
        Repair { replaces, with: Vec::new(), trust, error, bad_name: None }
    }

    /// The place right after the last accepted token.
    fn gap(&self) -> Span {
        let first = self.tokens.first().map_or(0, |first| first.span.start);
        Span::empty(self.previous().map_or(first, |previous| previous.span.end))
    }

    /// Shows how the statement is written.
    fn with_example(&self, error: SyntaxError) -> SyntaxError {
        error.help(unexpected::example(self))
    }
}
