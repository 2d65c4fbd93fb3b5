//! What a statement that was not understood may have declared.
//!
//! It errs towards too many names: a name too many only delays a message, and one too few causes a false one.

use super::extent::starts_statement;
use super::scope::Scope;
use crate::ast::Broken;
use crate::engine::Builder;
use crate::{Keyword, Token, TokenKind};

pub fn salvage(build: &Builder, keyword: Option<Keyword>, tokens: &[Token], scope: Scope) -> Broken {
    /// Past this many names the statement is treated as unread, which keeps memory small.
    const MOST_NAMES: usize = 100_000;
    let (mut declares, mut mentions) = (Vec::new(), Vec::new());
    let mut current = keyword;
    let mut in_head = true;
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Name if mentions.len() == MOST_NAMES => {
                return unread();
            }
            TokenKind::Name => {
                let ident = build.ident(build.local(token.span));
                let is_defined = tokens.get(at + 1).is_some_and(|next| next.kind == TokenKind::Equal);
                let declared = match current {
                    Some(Keyword::Segment)
                        if scope == Scope::Train && !has_ends(&tokens[..tokens.len().min(20)]) =>
                    {
                        false
                    }
                    Some(
                        Keyword::Const
                        | Keyword::Place
                        | Keyword::Segment
                        | Keyword::Platform
                        | Keyword::Stock
                        | Keyword::Train,
                    ) => in_head || is_defined,
                    Some(Keyword::Signal) => in_head,
                    Some(keyword) => keyword.declares(),
                    None => in_head,
                };
                if declared {
                    declares.push(ident.clone());
                }
                mentions.push(ident);
            }
            TokenKind::Keyword(next) if starts_statement(&tokens[at..], false) => {
                (current, in_head) = (Some(next), true)
            }
            TokenKind::Colon | TokenKind::Equal if current != Some(Keyword::Signal) => in_head = false,
            TokenKind::Keyword(Keyword::Facing) => in_head = false,
            kind if kind.ends_statement() => (current, in_head) = (None, true),
            _ => {}
        }
    }
    Broken { keyword, declares, mentions }
}

/// Stands for text that was not read, and so may declare anything.
pub fn unread() -> Broken {
    Broken { keyword: Some(Keyword::Import), declares: Vec::new(), mentions: Vec::new() }
}

/// Whether a `segment` statement has two ends, which a train's own time on a segment has not.
pub fn has_ends(tokens: &[Token]) -> bool {
    let mut head = tokens.iter().take_while(|token| token.kind != TokenKind::Keyword(Keyword::Takes));
    head.any(|token| matches!(token.kind, TokenKind::Track | TokenKind::Arrow))
}
