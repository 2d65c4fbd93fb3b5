//! Tells the keywords that are not reserved from names, and quoted names from paths.
//!
//! Such a word is a keyword only where the grammar allows no name: at the start of a statement, right after a
//! value, before `(`, and as a parameter's type. So it can still be declared and used anywhere.

use crate::{Keyword, Token, TokenKind};

/// What a list of tokens is meant to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Statements,
    Expression,
}

/// Gives each word and each quoted text the kind that it has among its neighbours. Comments are passed over.
pub fn classify(text: &str, tokens: &mut [Token], reading: Reading) {
    let mut before = Before { reading, last: None, after_type: false, in_param: false };
    for at in 0..tokens.len() {
        let Token { kind, span, .. } = tokens[at];
        if kind.is_comment() {
            continue;
        }
        if kind.is_word() || kind == TokenKind::String {
            let written = span.text(text);
            let next = || tokens[at + 1..].iter().map(|token| token.kind).find(|kind| !kind.is_comment());
            if written.starts_with('"') {
                let is_path = before.last == Some(TokenKind::Keyword(Keyword::Import));
                tokens[at].kind = if is_path { TokenKind::String } else { TokenKind::Name };
            } else if let Some(word) = Keyword::from_text(written).filter(|word| !word.is_reserved()) {
                let is_keyword = before.makes_keyword(word, next());
                tokens[at].kind = if is_keyword { TokenKind::Keyword(word) } else { TokenKind::Name };
            }
        }
        before.pass(tokens[at].kind);
    }
}

/// What matters about the tokens so far.
struct Before {
    reading: Reading,
    last: Option<TokenKind>,
    /// The last token is a parameter's type.
    after_type: bool,
    in_param: bool,
}

impl Before {
    fn makes_keyword(&self, word: Keyword, next: Option<TokenKind>) -> bool {
        use Keyword::*;
        let after_value = self.last.is_some_and(TokenKind::ends_value);
        match word {
            Delay | Reverse => next == Some(TokenKind::OpenParen),
            Number => self.expects_type(),
            And | Or | Costs | Facing | From | To => after_value,
            Buffer if after_value => true,
            _ if self.last.is_none_or(TokenKind::ends_statement) => self.reading == Reading::Statements,
            // No name can stand here either. Either a `;` is missing, or a list lacks a comma.
            _ if after_value || self.after_type || self.last == Some(TokenKind::String) => {
                next.is_some_and(may_follow_keyword)
            }
            _ => false,
        }
    }

    fn expects_type(&self) -> bool {
        self.in_param && self.last == Some(TokenKind::Colon)
    }

    fn pass(&mut self, kind: TokenKind) {
        self.after_type = self.expects_type();
        if kind.ends_statement() || kind.keyword().is_some_and(Keyword::starts_item) {
            self.in_param = kind == TokenKind::Keyword(Keyword::Param);
        }
        self.last = Some(kind);
    }
}

/// Whether the first word of a statement can have this after it.
fn may_follow_keyword(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, Name | String | Number | Clock | Duration | Mistyped | Minus | OpenParen)
        || kind.keyword().is_some_and(|keyword| keyword.is_function() || !keyword.is_reserved())
}
