//! The completions that depend on syntax alone: how a statement may start, and how it may go on.

use rail_grammar::{Keyword, TokenKind, Unit};

use crate::Completion;
use crate::context::Context;

pub(crate) fn statements(context: &Context) -> Vec<Completion> {
    let in_train = context.in_train();
    let may_start = |keyword: &Keyword| match keyword {
        _ if context.in_stock() => keyword.is_property(),
        _ if in_train => keyword.starts_part(),
        Keyword::Import | Keyword::Const => context.blocks.is_empty(),
        _ => keyword.starts_item(),
    };
    let statement =
        |keyword| Completion { snippet: Some(template(keyword, in_train)), ..Completion::keyword(keyword) };
    Keyword::ALL.iter().copied().filter(may_start).map(statement).collect()
}

fn template(keyword: Keyword, in_train: bool) -> String {
    let rest = match keyword {
        Keyword::Import => "\"$1\";",
        Keyword::Const | Keyword::Place => "${1:name} = $2;",
        Keyword::Segment if in_train => "$1 takes $2;",
        Keyword::Segment => "${1:name}: $2 -- $3 takes $4;",
        Keyword::Platform => "${1:name}: $2 -- $3 length $4 speed $5;",
        Keyword::Closed => "$1 from $2 to $3;",
        Keyword::Stock => "${1:name} {\n\tlength $2;\n\tspeed $3;\n}",
        Keyword::Prefer => "$1 costs $2;",
        Keyword::Transition if in_train => "$1: $2 -> $3 takes $4;",
        Keyword::Transition => "$1: $2 <-> $3;",
        Keyword::Train => "${1:name} {\n\tconnection $2 -> $3;\n}",
        Keyword::Connection => "$1 -> $2;",
        Keyword::For => "${1:i} in ${2:1}..$3 {\n\t$0\n}",
        _ => "$1;",
    };
    format!("{} {rest}", keyword.text())
}

/// What may follow a complete name or value.
pub(crate) fn continuations(context: &Context) -> Vec<Completion> {
    let has = |keyword| context.has(TokenKind::Keyword(keyword));
    let keywords: &[Keyword] = match context.keyword() {
        _ if !context.groups.is_empty() => &[],
        Some(Keyword::Segment) if context.in_train() => &[Keyword::Takes],
        Some(Keyword::Segment | Keyword::Platform)
            if context.has(TokenKind::Track) || context.has(TokenKind::Arrow) =>
        {
            &[Keyword::Takes, Keyword::Length, Keyword::Speed, Keyword::Buffer]
        }
        Some(Keyword::Signal) => &[Keyword::Facing],
        Some(Keyword::Closed) if has(Keyword::From) => &[Keyword::To],
        Some(Keyword::Closed) => &[Keyword::From],
        Some(Keyword::Constraint) if has_compared(context) => &[Keyword::And, Keyword::Or],
        Some(Keyword::Prefer) if has_compared(context) => &[Keyword::And, Keyword::Or, Keyword::Costs],
        Some(Keyword::Transition) if context.has(TokenKind::Arrow) || context.has(TokenKind::BothWays) => {
            &[Keyword::Takes]
        }
        Some(Keyword::For) if has(Keyword::In) && !context.has(TokenKind::DotDot) => &[Keyword::Downto],
        Some(Keyword::For | Keyword::Param) => &[Keyword::In],
        _ => &[],
    };
    let is_index = context.groups.iter().any(|group| {
        group.is_bracket
            && context.statement[..group.start].last().is_some_and(|before| before.kind == TokenKind::Name)
    });
    // A number that is still being typed is no cue for a unit, or Enter would add one.
    let follows_number = context
        .statement
        .last()
        .is_some_and(|last| last.kind == TokenKind::Number && last.span.end < context.word.end);
    let takes_unit = follows_number && !is_index && context.keyword() != Some(Keyword::For);
    let units = Unit::ALL.iter().copied().filter(|_| takes_unit).map(Completion::unit);
    let is_open = |keyword: &Keyword| matches!(keyword, Keyword::And | Keyword::Or) || !has(*keyword);
    units.chain(keywords.iter().copied().filter(is_open).map(Completion::keyword)).collect()
}

/// Whether a comparison stands after the statement's last `and`, `or` or `costs`.
fn has_compared(context: &Context) -> bool {
    let is_joint =
        |kind: &TokenKind| matches!(kind, TokenKind::Keyword(Keyword::And | Keyword::Or | Keyword::Costs));
    let backwards = context.statement.iter().rev().map(|token| token.kind);
    backwards.take_while(|kind| !is_joint(kind)).any(TokenKind::is_comparison)
}
