//! Puts statements together into blocks, and finds where a missing `}` belongs.

use super::extent::starts_statement;
use super::scope::Scope;
use super::statement::Statement;
use super::{Recovery, broken};
use crate::ast::{Ident, Item, ItemKind, Part, PartKind};
use crate::engine::Tree;
use crate::lexer::is_line_end;
use crate::limits::{self, MAX_NESTING};
use crate::{Keyword, LineEnd, Span, SyntaxError, Token, TokenKind, is_name};

/// An open block.
struct Block {
    header: Span,
    /// What its statements are.
    scope: Scope,
    /// How many blocks are open, this one included.
    depth: usize,
    /// The index of the first token inside.
    first: usize,
    /// Whether it had its `{`.
    opened: bool,
}

impl Recovery<'_> {
    /// Reads the next top-level item, or skips a stray `}`.
    pub fn item(&mut self) -> Option<Item> {
        let first = self.tokens[self.position];
        self.build.offset = first.span.start;
        if first.kind == TokenKind::CloseBrace {
            self.position += 1;
            if !std::mem::take(&mut self.after_broken) {
                let error = SyntaxError::new(
                    "unmatched-brace",
                    "this `}` closes nothing",
                    first.span,
                    "no block is open here",
                )
                .help("remove it, or look above for a block that is closed too early")
                .fix("Remove the `}`", first.span, "");
                self.report.push(first.span.start, error);
            }
            return None;
        }
        let mut item = into_item(self.statement_or_block(Scope::File, 0))?;
        // A repair may have removed the first token, but a top-level item always starts at its offset.
        item.span.start = 0;
        Some(item)
    }

    fn statement_or_block(&mut self, scope: Scope, depth: usize) -> Tree {
        let start = self.position;
        let Statement { mut tree, keyword, opens_block, mended } = self.statement(scope, depth);
        if opens_block {
            let last = self.tokens[self.position - 1];
            let inner = match keyword {
                Some(Keyword::Stock) => Scope::Stock,
                Some(Keyword::For) if !scope.holds_parts() => Scope::Loop,
                None if !scope.holds_parts() && !self.next_is_part() => Scope::Loop,
                _ => Scope::Train,
            };
            let header = self.tokens[start].span.to(last.span);
            let opened = last.kind == TokenKind::OpenBrace;
            let block = Block { header, scope: inner, depth: depth + 1, first: self.position, opened };
            let body = self.body(&block);
            let end = self.tokens[self.position - 1].span.end - self.build.offset;
            tree = tree.zip(body).map(|(header, body)| fill(header, body, end));
        }
        self.after_broken = tree.is_none() && !opens_block;
        tree.unwrap_or_else(|| {
            let tokens = &self.tokens[start..self.position];
            let span = self.build.local(tokens[0].span.to(tokens[tokens.len() - 1].span));
            let broken = if self.has_given_up() {
                broken::unread()
            } else {
                let mut broken = broken::salvage(&self.build, keyword, tokens, scope);
                // A name that lacks its quotes here may have them where it is used.
                let joined = broken::salvage(&self.build, keyword, &mended, scope).declares;
                let is_new = |name: &Ident| {
                    !is_name(&name.text)
                        && !self.text()[name.span.at(self.build.offset).range()].starts_with('"')
                };
                broken.declares.extend(joined.into_iter().filter(is_new));
                broken
            };
            match scope {
                Scope::Train | Scope::Stock => Tree::Part(Part { span, kind: PartKind::Broken(broken) }),
                _ => Tree::Item(self.build.item((span, ItemKind::Broken(broken)))),
            }
        })
    }

    fn next_is_part(&self) -> bool {
        let keyword = self.tokens.get(self.position).and_then(|token| token.kind.keyword());
        keyword.is_some_and(Keyword::is_only_for_trains)
    }

    /// The statements of `block`, or nothing if they were not all read.
    fn body(&mut self, block: &Block) -> Option<Vec<Tree>> {
        if block.depth > MAX_NESTING {
            self.report.push(block.header.start, limits::too_many_blocks(block.header));
            self.position = self.closer_of(block.first - 1).map_or(self.tokens.len(), |closer| closer + 1);
            self.report.give_up();
            return None;
        }
        let mut body = Vec::new();
        loop {
            let cut_short = self.position == self.tokens.len() && self.build.source.unread_from.is_some();
            if self.has_given_up() || cut_short {
                return None;
            }
            if self.lacks_closer_here(block) {
                self.report_unclosed(block);
                return Some(body);
            }
            if self.tokens[self.position].kind == TokenKind::CloseBrace {
                self.position += 1;
                return Some(body);
            }
            body.push(self.statement_or_block(block.scope, block.depth));
        }
    }

    /// Whether some `}` is missing, and keywords or indentation show that it is this block's and goes here.
    fn lacks_closer_here(&self, block: &Block) -> bool {
        let Some(next) = self.tokens.get(self.position) else { return true };
        if self.spare_closers[self.position] as usize >= block.depth {
            return false;
        }
        if next.kind == TokenKind::CloseBrace {
            return next.starts_line
                && self.indentation(next.span).len() < self.indentation(block.header).len();
        }
        if starts_statement(&self.tokens[self.position..], false) && self.belongs_outside(block.scope) {
            return true;
        }
        let is_inside = |token: &Token| {
            !token.starts_line || self.indentation(token.span).len() > self.indentation(block.header).len()
        };
        !is_inside(next) && is_inside(&self.tokens[block.first])
    }

    /// The white space that starts the line of `span`. Far along a line, it counts as none.
    fn indentation(&self, span: Span) -> &str {
        const FARTHEST: usize = 500;
        let (text, at) = (self.text(), span.start as usize);
        let from = text.ceil_char_boundary(at.saturating_sub(FARTHEST));
        let start = text[from..at].rfind(is_line_end).map(|end| from + end + 1).or((from == 0).then_some(0));
        let line = &text[start.unwrap_or(at)..at];
        &line[..line.len() - line.trim_start().len()]
    }

    fn report_unclosed(&mut self, block: &Block) {
        let last = self.tokens[self.position - 1].span;
        let text = self.text();
        let on_one_line = !block.header.to(last).text(text).contains(is_line_end);
        let (at, closer) = if on_one_line {
            (last.end, " }".to_owned())
        } else {
            // After a comment that ends the line.
            let rest = text[last.end as usize..].split(is_line_end).next().unwrap_or_default();
            let comment = if rest.trim_start().starts_with("//") { rest.len() } else { 0 };
            (
                last.end + comment as u32,
                format!(
                    "{}{}}}",
                    LineEnd::of(block.header.to(last).text(text)).text(),
                    self.indentation(block.header)
                ),
            )
        };
        if !block.opened {
            return self.report.extend_fix(block.header.start, Span::empty(at), closer);
        }
        let opener = self.tokens[block.first - 1].span;
        let what = match block.scope {
            Scope::Stock => "stock",
            _ if block.header.text(text).starts_with("for") => "loop",
            _ => "train",
        };
        let title = format!("this {what} is missing its closing `}}`");
        let mut error = SyntaxError::new("unclosed-block", title, opener, "this `{` is never closed");
        if last != opener {
            error = error.also(last, "the `}` probably belongs after this");
        }
        self.report.push(
            opener.start,
            error.help("end the block with `}`").fix("Add the `}`", Span::empty(at), closer),
        );
    }
}

/// The block whose header was parsed with an empty body, with `body` in it.
fn fill(mut header: Tree, body: Vec<Tree>, end: u32) -> Tree {
    let body = body.into_iter();
    match &mut header {
        Tree::Item(item) => {
            item.span.end = end;
            match &mut item.kind {
                ItemKind::Train(train) => train.parts = body.filter_map(into_part).collect(),
                ItemKind::Stock(stock) => stock.parts = body.filter_map(into_part).collect(),
                ItemKind::For(each) => each.body = body.filter_map(into_item).collect(),
                _ => {}
            }
        }
        Tree::Part(Part { span, kind: PartKind::For(each) }) => {
            span.end = end;
            each.body = body.filter_map(into_part).collect();
        }
        _ => {}
    }
    header
}

fn into_item(tree: Tree) -> Option<Item> {
    if let Tree::Item(item) = tree { Some(item) } else { None }
}

fn into_part(tree: Tree) -> Option<Part> {
    if let Tree::Part(part) = tree { Some(part) } else { None }
}
