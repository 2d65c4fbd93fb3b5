//! The shape of one file: what it declares, and what can be folded.

use std::path::Path;
use std::sync::Arc;

use rail_analysis::semantics::{declared_names, span_of};
use rail_analysis::{Host, SourceFile};
use rail_grammar::ast::{Item, ItemKind};
use rail_grammar::{LocalSpan, Span, TokenKind};

use crate::markdown::on_one_line;
use crate::{Kind, View};

/// A declared name as it is written, or a loop with the entries inside it.
pub struct OutlineEntry {
    pub label: String,
    pub kind: Kind,
    pub name: Span,
    pub statement: Span,
    pub children: Vec<OutlineEntry>,
}

/// May lie within one line.
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FoldKind {
    /// From `{` to `}`.
    Block,
    Comment,
    /// Statements of one keyword on consecutive lines, or one long statement.
    Statements,
    Imports,
}

/// Missing if the file cannot be read.
pub fn outline<'db>(host: &'db Host, path: &Path) -> Option<(&'db Arc<SourceFile>, Vec<OutlineEntry>)> {
    let file = host.parsed_file(path)?;
    let items = file.parse.items.iter();
    Some((file.source, items.flat_map(|top| entries(&file.source.text, top.offset, &top.item)).collect()))
}

fn entries(text: &str, offset: u32, item: &Item) -> Vec<OutlineEntry> {
    let entry = |kind, name: LocalSpan| OutlineEntry {
        label: on_one_line(name.at(offset).text(text)),
        kind,
        name: name.at(offset),
        statement: item.span.at(offset),
        children: Vec::new(),
    };
    let names = match &item.kind {
        ItemKind::For(repeat) => {
            let children = repeat.body.iter().flat_map(|item| entries(text, offset, item)).collect();
            let head = LocalSpan::new(item.span.start, span_of(&repeat.over).end);
            return vec![OutlineEntry { children, ..entry(Kind::LoopVariable, head) }];
        }
        ItemKind::Const(constant) => vec![constant.name.span],
        ItemKind::Broken(broken) => broken.declares.iter().map(|name| name.span).collect(),
        other => declared_names(other).iter().map(|name| name.span).collect(),
    };
    let Some(kind) = Kind::of_item(&item.kind) else { return Vec::new() };
    names.into_iter().map(|name| entry(kind, name)).filter(|entry| !entry.label.is_empty()).collect()
}

impl View<'_> {
    pub fn folds(&self) -> Vec<Fold> {
        let mut folds = Vec::new();
        let mut open = Vec::new();
        for token in rail_grammar::tokenize(self.text()) {
            match token.kind {
                TokenKind::OpenBrace => open.push(token.span),
                TokenKind::CloseBrace => {
                    folds.extend(
                        open.pop().map(|start| Fold { span: start.to(token.span), kind: FoldKind::Block }),
                    );
                }
                _ => {}
            }
        }
        let comments = self.file.parse.comments.iter().filter(|comment| comment.starts_line);
        folds.extend(self.runs(comments.map(|comment| (comment.span, FoldKind::Comment, ""))));
        folds.extend(self.runs(self.file.parse.items.iter().filter_map(|top| {
            let kind = match top.item.kind {
                ItemKind::Train(_) | ItemKind::Stock(_) | ItemKind::For(_) | ItemKind::Broken(_) => {
                    return None;
                }
                ItemKind::Import(_) => FoldKind::Imports,
                _ => FoldKind::Statements,
            };
            Some((top.span(), kind, top.span().text(self.text()).split_whitespace().next()?))
        })));
        folds
    }

    /// Joins neighbours of one keyword that no empty line separates.
    fn runs<'a>(&self, pieces: impl Iterator<Item = (Span, FoldKind, &'a str)>) -> Vec<Fold> {
        let mut runs: Vec<(Fold, &str)> = Vec::new();
        for (span, kind, keyword) in pieces {
            let line = |offset| self.source().position(offset).line;
            match runs.last_mut() {
                Some((run, word)) if *word == keyword && line(span.start) <= line(run.span.end) + 1 => {
                    run.span = run.span.to(span);
                }
                _ => runs.push((Fold { span, kind }, keyword)),
            }
        }
        runs.into_iter().map(|(run, _)| run).collect()
    }
}
