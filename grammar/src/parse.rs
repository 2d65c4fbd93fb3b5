//! Text to syntax tree. Any text gives a tree; the parser reads correct items whole, and hands others to
//! [`recover`](crate::recover).

use std::sync::Arc;

use crate::ast::{Expr, Item, ItemKind, TopLevel};
use crate::census::{Excess, first_excess};
use crate::context::Reading;
use crate::engine::{Builder, Goal, Tree};
use crate::limits;
use crate::recover::{Recovery, broken};
use crate::reuse::KnownItems;
use crate::source::Source;
use crate::{LocalSpan, Span, SyntaxError, Token};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Parse {
    pub items: Vec<TopLevel>,
    pub comments: Vec<Token>,
    /// In the order of the text.
    pub errors: Vec<SyntaxError>,
    /// The first clock time or unit other than `%`, which takes the model out of abstract time.
    pub first_unit: Option<Span>,
    /// Only from [`reparse`]. The one item is then the unread statement that passes the limit.
    pub excess: Option<Excess>,
}

pub fn parse(text: &str) -> Parse {
    parse_reusing(Source::new(text, Reading::Statements), &KnownItems::default(), &mut Vec::new())
}

/// Parses a file of a model. That is the same as [`parse`], but it builds no tree for a file with an [`Excess`],
/// and is quicker when `known` comes from a similar text. `known` then holds this text's items.
pub fn reparse(text: &Arc<str>, known: &mut KnownItems) -> Parse {
    let source = Source::new(text, Reading::Statements);
    if let Some((excess, keyword)) = first_excess(&source.tokens) {
        *known = KnownItems::default();
        let items = vec![unread(keyword.span)];
        return Parse { items, excess: Some(excess), ..Parse::default() };
    }
    let mut items = Vec::new();
    let parse = parse_reusing(source, known, &mut items);
    *known = KnownItems { text: text.clone(), items };
    parse
}

fn parse_reusing(source: Source, known: &KnownItems, correct: &mut Vec<(Span, Arc<Item>)>) -> Parse {
    let mut recovery = Recovery::new(&source);
    let mut items = Vec::new();
    let mut unread_from = source.unread_from;
    while let Some(first) = source.tokens.get(recovery.position) {
        let offset = first.span.start;
        if recovery.has_given_up() {
            unread_from = Some(offset);
            break;
        }
        let found = correct_item(&mut recovery, &Builder { source: &source, offset }, known);
        correct.extend(found.clone());
        let item = found.map(|(_, item)| item).or_else(|| recovery.item().map(Arc::new));
        items.extend(item.map(|item| TopLevel { offset, item }));
    }
    items.extend(unread_from.map(Span::empty).map(unread));
    let errors = recovery.finish();
    Parse { items, errors, comments: source.comments, first_unit: source.first_unit, excess: None }
}

/// Parses text that is one expression, such as the value of `--set`. Spans count from its start.
#[expect(clippy::result_large_err, reason = "called once for each command-line argument")]
pub fn parse_expression(text: &str) -> Result<Expr, SyntaxError> {
    let source = Source::new(text, Reading::Expression);
    let mut recovery = Recovery::new(&source);
    let expression = if source.unread_from.is_none() { recovery.expression() } else { None };
    match (recovery.finish().into_iter().next(), expression) {
        (Some(error), _) => Err(error),
        (None, expression) => Ok(expression.expect("an expression is dropped only with an error")),
    }
}

fn correct_item(recovery: &mut Recovery, build: &Builder, known: &KnownItems) -> Option<(Span, Arc<Item>)> {
    let tokens = recovery.whole_item().filter(|tokens| limits::check(tokens).is_none())?;
    let span = Span::new(build.offset, tokens.last()?.span.end);
    let item =
        known.find(build.source, span).or_else(|| match build.parse(Goal::Item, tokens.iter().copied()) {
            Ok(Tree::Item(item)) => Some(Arc::new(item)),
            _ => None,
        })?;
    recovery.accept(tokens.len());
    Some((span, item))
}

fn unread(start: Span) -> TopLevel {
    let item = Item {
        span: LocalSpan::new(0, start.end - start.start),
        doc: None,
        kind: ItemKind::Broken(broken::unread()),
    };
    TopLevel { offset: start.start, item: Arc::new(item) }
}
