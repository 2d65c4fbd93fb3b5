//! Where an item or a statement ends, judged from its tokens alone.

use super::Recovery;
use crate::{Keyword, Token, TokenKind};

impl<'a> Recovery<'a> {
    /// The tokens of the next item, if it is correct.
    pub fn whole_item(&self) -> Option<&'a [Token]> {
        let rest = &self.tokens[self.position..];
        rest[0].kind.keyword()?;
        let first_end = rest.iter().enumerate().position(|(at, token)| {
            // Stopping at the next statement keeps a file without any `;` from being scanned again and again.
            token.kind.ends_statement() || at > 0 && starts_statement(&rest[at..], false)
        })?;
        match rest[first_end].kind {
            TokenKind::Semicolon => Some(&rest[..=first_end]),
            TokenKind::OpenBrace => {
                Some(&self.tokens[self.position..=self.closer_of(self.position + first_end)?])
            }
            _ => None,
        }
    }

    /// The index of the `}` that matches the `{` at `opener`.
    pub(super) fn closer_of(&self, opener: usize) -> Option<usize> {
        let inside = self.spare_closers[opener + 1];
        if inside == 0 {
            return None;
        }
        (opener + 1..self.tokens.len()).find(|&at| self.spare_closers[at + 1] < inside)
    }

    /// The tokens of the next statement, or of the next block up to its `{`. Never empty.
    pub(super) fn statement_tokens(&self, in_train: bool) -> &'a [Token] {
        let rest = &self.tokens[self.position..];
        let may_be_header = rest[0].kind.keyword().is_none_or(Keyword::opens_block);
        let is_c_loop = rest[0].kind.keyword() == Some(Keyword::For)
            && rest.get(1).is_some_and(|next| next.kind == TokenKind::OpenParen);
        let mut brackets = 0_usize;
        let mut at = 0;
        while let Some(token) = rest.get(at) {
            match token.kind {
                TokenKind::OpenParen | TokenKind::OpenBracket => brackets += 1,
                TokenKind::CloseParen | TokenKind::CloseBracket => brackets = brackets.saturating_sub(1),
                TokenKind::Semicolon if brackets > 0 && separates_arguments(&rest[at + 1..]) => {}
                TokenKind::Semicolon
                    if is_c_loop && rest.get(at + 1).is_some_and(|next| !next.starts_line) => {}
                TokenKind::Semicolon => return &rest[..=at],
                TokenKind::OpenBrace if may_be_header => return &rest[..=at],
                // Braces that make no block here stay inside the statement.
                TokenKind::OpenBrace => {
                    at = self.closer_of(self.position + at).map_or(at, |closer| closer - self.position)
                }
                TokenKind::CloseBrace if at > 0 => break,
                _ if at > 0 && token.starts_line && starts_statement(&rest[at..], in_train) => break,
                _ => {}
            }
            at += 1;
        }
        &rest[..at]
    }
}

/// Whether `tokens` start with a keyword that opens a statement. Outside a train, `speed`, `length` and
/// `buffer` go on with a segment.
pub fn starts_statement(tokens: &[Token], in_train: bool) -> bool {
    use TokenKind::*;
    let opens = |keyword: crate::Keyword| match keyword {
        crate::Keyword::Speed | crate::Keyword::Length | crate::Keyword::Buffer => in_train,
        _ => keyword.starts_item() || keyword.starts_part(),
    };
    let used_as_name = || {
        tokens.get(1).is_some_and(|next| {
            matches!(next.kind, Comma | Semicolon | Arrow | Track | BothWays | CloseParen)
        })
    };
    tokens.first().and_then(|first| first.kind.keyword()).is_some_and(opens) && !used_as_name()
}

/// Whether the `;` before `after` stands for a comma, as in `[0; 60]`.
fn separates_arguments(after: &[Token]) -> bool {
    use TokenKind::*;
    let mut on_line = after.iter().take_while(|token| !token.starts_line && !token.kind.ends_statement());
    let bracket =
        on_line.find(|token| matches!(token.kind, OpenParen | OpenBracket | CloseParen | CloseBracket));
    bracket.is_some_and(|token| matches!(token.kind, CloseParen | CloseBracket))
}
