//! Reads an item that the grammar refuses, one statement at a time.
//!
//! A statement is mended by trying [`repairs`] on its tokens until the grammar accepts them, so a suggested
//! fix has been seen to help. It enters the tree only if every repair is sure. Otherwise it becomes
//! [`Broken`](crate::ast::Broken), and later phases draw no conclusions from a guess.

mod blocks;
pub mod broken;
mod extent;
mod repairs;
mod report;
mod scope;
mod statement;

use std::cell::Cell;

use crate::engine::Builder;
use crate::source::Source;
use crate::{SyntaxError, Token, TokenKind};
use report::Report;

/// Tokens that trial parses may read in one file. Past it, errors come without a repair.
const TRIAL_BUDGET: usize = 2_000_000;

pub struct Recovery<'a> {
    /// The index of the next token.
    pub position: usize,
    tokens: &'a [Token],
    build: Builder<'a>,
    /// For each position, how many of the `}` from there on match no later `{`.
    spare_closers: Vec<u32>,
    report: Report,
    trial_budget: Cell<usize>,
    /// The last statement was not understood, so a `}` or a train's statement after it may belong to it.
    after_broken: bool,
}

impl<'a> Recovery<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let tokens = &source.tokens[..];
        let mut spare_closers = vec![0_u32; tokens.len() + 1];
        for (at, token) in tokens.iter().enumerate().rev() {
            spare_closers[at] = match token.kind {
                TokenKind::CloseBrace => spare_closers[at + 1] + 1,
                TokenKind::OpenBrace => spare_closers[at + 1].saturating_sub(1),
                _ => spare_closers[at + 1],
            };
        }
        Self {
            position: 0,
            tokens,
            build: Builder { source, offset: 0 },
            spare_closers,
            report: Report::default(),
            trial_budget: Cell::new(TRIAL_BUDGET),
            after_broken: false,
        }
    }

    /// Moves past a correct item of `length` tokens.
    pub fn accept(&mut self, length: usize) {
        self.position += length;
        self.after_broken = false;
    }

    pub fn has_given_up(&self) -> bool {
        self.report.is_full()
    }

    pub fn finish(self) -> Vec<SyntaxError> {
        self.report.finish(&self.build.source.errors)
    }

    fn text(&self) -> &'a str {
        self.build.source.text
    }
}
