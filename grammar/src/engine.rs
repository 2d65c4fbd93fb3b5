//! Runs the generated parser on a slice of tokens, and builds the leaves of the tree for it.

use std::cell::Cell;
use std::sync::Arc;

use lalrpop_util::{ParseError, lalrpop_mod};

use crate::ast::{Expr, ExprKind, Ident, Import, Item, ItemKind, Operand, Operator, Part};
use crate::context::Reading;
use crate::lexer::unquoted;
use crate::source::Source;
use crate::{LocalSpan, Token, TokenKind, normalize};

lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    rail
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Item,
    Part,
    Expression,
}

impl Goal {
    pub fn reading(self) -> Reading {
        if self == Self::Expression { Reading::Expression } else { Reading::Statements }
    }
}

pub enum Tree {
    Item(Item),
    Part(Part),
    Expr(Expr),
}

#[derive(Clone, Copy, Debug)]
pub enum Terminal {
    Goal(Goal),
    Token(TokenKind),
}

/// Where the parser gave up.
pub struct Stuck {
    /// The index of the token that it refused; the number of tokens if they ran out.
    pub at: usize,
    expected: Vec<String>,
}

impl Stuck {
    /// Whether the parser would have accepted this keyword or symbol, or a `"name"`.
    pub fn expects(&self, spelling: &str) -> bool {
        self.expected.iter().any(|terminal| terminal.trim_matches('"') == spelling)
    }

    pub fn expects_value(&self) -> bool {
        self.expects("digits")
    }
}

pub struct Builder<'a> {
    pub source: &'a Source<'a>,
    /// Where the top-level item starts.
    pub offset: u32,
}

impl<'a> Builder<'a> {
    pub fn parse(&self, goal: Goal, tokens: impl IntoIterator<Item = Token>) -> Result<Tree, Stuck> {
        let read = Cell::new(0);
        let terminals = tokens.into_iter().map(|token| {
            read.set(read.get() + 1);
            (token.span.start - self.offset, Terminal::Token(token.kind), token.span.end - self.offset)
        });
        let input = std::iter::once((0, Terminal::Goal(goal), 0)).chain(terminals);
        rail::StartParser::new().parse(self, input).map_err(|error| match error {
            ParseError::UnrecognizedEof { expected, .. } => Stuck { at: read.get(), expected },
            ParseError::UnrecognizedToken { expected, .. } => Stuck { at: read.get() - 1, expected },
            _ => Stuck { at: read.get() - 1, expected: Vec::new() },
        })
    }

    pub fn local(&self, span: crate::Span) -> LocalSpan {
        LocalSpan::new(span.start - self.offset, span.end - self.offset)
    }

    fn text(&self, span: LocalSpan) -> &'a str {
        span.at(self.offset).text(self.source.text)
    }

    pub fn item(&self, (span, kind): (LocalSpan, ItemKind)) -> Item {
        Item { span, doc: self.source.doc(self.offset + span.start), kind }
    }

    pub fn ident(&self, span: LocalSpan) -> Ident {
        Ident { span, text: Arc::from(normalize(unquoted(self.text(span)))) }
    }

    fn import(&self, path_span: LocalSpan) -> Import {
        Import { path: unquoted(self.text(path_span)).into(), path_span }
    }
}

fn chain(first: Expr, rest: Vec<Operand<Operator>>) -> Expr {
    match rest.last() {
        None => first,
        Some(last) => Expr {
            span: first.span.to(last.value.span),
            kind: ExprKind::Chain { first: Box::new(first), rest: trimmed(rest) },
        },
    }
}

/// Most lists have one entry, and would keep room for four.
fn trimmed<T>(mut list: Vec<T>) -> Vec<T> {
    list.shrink_to_fit();
    list
}
