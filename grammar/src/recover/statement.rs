//! Mends one statement.

use std::borrow::Cow;

use super::Recovery;
use super::broken::has_ends;
use super::repairs::{self, Failure, Repair, Trust};
use super::scope::{Scope, misplaced_error};
use crate::ast::Expr;
use crate::context::{Reading, classify};
use crate::engine::{Goal, Stuck, Tree};
use crate::{Keyword, SyntaxError, Token, TokenKind, limits};

pub struct Statement {
    /// Nothing if the statement is broken. A block has an empty body so far.
    pub tree: Option<Tree>,
    pub keyword: Option<Keyword>,
    pub opens_block: bool,
    /// Its tokens after the repairs, if there were any.
    pub mended: Vec<Token>,
}

impl Recovery<'_> {
    pub(super) fn statement(&mut self, scope: Scope, depth: usize) -> Statement {
        let written = self.statement_tokens(scope.holds_parts());
        let mut tokens = Cow::Borrowed(written);
        // What was read as a name may start a statement, now that the one before has been cut short.
        if written[0].kind == TokenKind::Name {
            classify(self.text(), tokens.to_mut(), Reading::Statements);
        }
        let is_refused = |tokens: &[Token]| {
            tokens
                .first()
                .and_then(|first| first.kind.keyword())
                .is_some_and(|keyword| scope.refuses(keyword))
        };
        let misplaced = self.belongs_outside(scope) || is_refused(&tokens);
        let goal = if scope.holds_parts() { Goal::Part } else { Goal::Item };
        let mut tree = if misplaced { None } else { self.mend(goal, &mut tokens) };
        let keyword = tokens.first().and_then(|first| first.kind.keyword());
        if let Some(keyword) = keyword
            && (misplaced || is_refused(&tokens))
        {
            if !(self.after_broken && keyword.starts_part() && !scope.holds_parts()) {
                self.report.push(written[0].span.start, misplaced_error(keyword, written[0].span, scope));
            }
            tree = None;
        }
        // A repair may have ended the statement early.
        let end = tokens.last().map_or(u32::MAX, |last| last.span.end);
        self.position += written.partition_point(|token| token.span.start < end).max(1);
        let opens_block = match (keyword, tokens.last().map(|last| last.kind)) {
            (Some(keyword), _) if !keyword.opens_block() => false,
            (_, Some(TokenKind::OpenBrace)) => true,
            // A broken header without its `{` opens a block if a `}` is left over for it.
            (Some(_), _) => tree.is_none() && self.spare_closers[self.position] as usize > depth,
            (None, _) => false,
        };
        let mended = if let Cow::Owned(mended) = tokens { mended } else { Vec::new() };
        Statement { tree, keyword, opens_block, mended }
    }

    /// Reads all tokens as one expression.
    pub fn expression(&mut self) -> Option<Expr> {
        match self.mend(Goal::Expression, &mut Cow::Borrowed(self.tokens))? {
            Tree::Expr(expression) => Some(expression),
            _ => None,
        }
    }

    /// Whether the next statement can only stand outside a block of this scope.
    pub(super) fn belongs_outside(&self, scope: Scope) -> bool {
        let Some(keyword) = self.tokens[self.position].kind.keyword() else { return false };
        match scope {
            Scope::File => false,
            Scope::Loop => keyword.is_only_for_files(),
            Scope::Train if keyword == Keyword::Segment => has_ends(self.statement_tokens(true)),
            Scope::Train | Scope::Stock => keyword.starts_item() && scope.refuses(keyword),
        }
    }

    /// Repairs `tokens` and reports what was wrong. Gives a tree if every repair was sure.
    fn mend(&mut self, goal: Goal, tokens: &mut Cow<[Token]>) -> Option<Tree> {
        let start = tokens.first().map_or(0, |first| first.span.start);
        let mut outcome = match limits::check(tokens).or_else(|| self.unclosed_quote(tokens)) {
            Some(error) => {
                self.report.push(start, error);
                return None;
            }
            None => self.attempt(goal, tokens),
        };
        let mut sure = true;
        // The title of the first error about the statement's shape. A different one after it may be its echo.
        let mut reshaped: Option<String> = None;
        loop {
            let stuck = match outcome {
                Ok(tree) => return sure.then_some(tree),
                Err(stuck) => stuck,
            };
            let failure =
                Failure { source: self.build.source, report: &self.report, goal, tokens, stuck: &stuck };
            let Some(Trial { repair, mended, outcome: next }) = self.best_repair(&failure) else {
                let is_foreign = tokens.get(stuck.at).is_some_and(|token| token.kind == TokenKind::Unknown);
                if sure && reshaped.is_none() || is_foreign {
                    let error = repairs::unexpected(&failure);
                    self.report.push(start, error);
                }
                return None;
            };
            let is_echo = repair.changes_shape(&self.report)
                && *reshaped.get_or_insert_with(|| repair.error.title.clone()) != repair.error.title;
            sure &= repair.trust == Trust::Sure && !is_echo;
            match repair.bad_name {
                _ if is_echo => {}
                Some(name) => self.report.push_name(start, repair.error, name),
                None => self.report.push(start, repair.error),
            }
            (*tokens, outcome) = (Cow::Owned(mended), next);
        }
    }

    fn unclosed_quote(&self, tokens: &[Token]) -> Option<SyntaxError> {
        let is_unclosed = |token: &&Token| {
            token.kind == TokenKind::Unknown && token.span.text(self.text()).starts_with('"')
        };
        let quote = tokens.iter().find(is_unclosed)?;
        // A path has a repair of its own.
        (tokens[0].kind != TokenKind::Keyword(Keyword::Import)).then(|| repairs::unclosed_quote(quote.span))
    }

    /// The first repair that makes the whole statement correct, or else the first that helps.
    fn best_repair(&self, failure: &Failure) -> Option<Trial> {
        let mut partial = None;
        for repair in repairs::candidates(failure) {
            let Some(budget) = self.trial_budget.get().checked_sub(failure.tokens.len() + 1) else { break };
            self.trial_budget.set(budget);
            let mut mended = repair.applied_to(failure.tokens);
            classify(self.text(), &mut mended, failure.goal.reading());
            if limits::check(&mended).is_some() {
                continue;
            }
            let outcome = self.attempt(failure.goal, &mended);
            let trial = Trial { repair, mended, outcome };
            // Cutting a statement short makes it correct without explaining the rest.
            let cuts_short = trial.repair.error.code == "missing-semicolon";
            match &trial.outcome {
                Ok(_) if partial.is_none() || !cuts_short => return Some(trial),
                Err(after) if partial.is_none() && trial.helps(failure.stuck, after) => partial = Some(trial),
                _ => {}
            }
        }
        partial
    }

    /// Parses a statement, or a block's header as if its body were empty.
    fn attempt(&self, goal: Goal, tokens: &[Token]) -> Result<Tree, Stuck> {
        let opener = tokens.last().filter(|last| last.kind == TokenKind::OpenBrace);
        let closer = opener.map(|&opener| Token { kind: TokenKind::CloseBrace, ..opener });
        self.build.parse(goal, tokens.iter().copied().chain(closer))
    }
}

/// A repair, and how the parser fared with it.
struct Trial {
    repair: Repair,
    mended: Vec<Token>,
    outcome: Result<Tree, Stuck>,
}

impl Trial {
    /// Whether the parser got far enough, before it stuck again, to believe in the repair.
    fn helps(&self, before: &Stuck, after: &Stuck) -> bool {
        let Repair { replaces, with, trust, .. } = &self.repair;
        // The first token that the parser had not accepted before, and that is not the repair's own.
        let fresh = replaces.start + with.len() + before.at.saturating_sub(replaces.end);
        let is_another_mistake = match self.mended.get(after.at) {
            Some(token) => {
                token.kind == TokenKind::Unknown || token.kind == TokenKind::Number && after.expects("name")
            }
            None => after.expects(";"),
        };
        let is_respelling = *trust == Trust::Sure && with.iter().any(|token| token.kind.spelling().is_some());
        *trust != Trust::LastResort
            && (after.at > fresh
                || after.at == fresh && before.at < replaces.end && (is_respelling || is_another_mistake))
    }
}
