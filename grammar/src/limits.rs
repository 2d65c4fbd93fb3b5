//! What the parser refuses, so that no input exhausts the stack or takes long.

use crate::{Span, SyntaxError, Token, TokenKind};

/// Bytes of decoded text in one file.
pub const MAX_TEXT_BYTES: usize = 16 << 20;
/// Words, numbers, symbols and comments in one file.
pub const MAX_TOKENS: usize = 2_000_000;
/// Statements and blocks in one file.
pub const MAX_STATEMENTS: usize = 250_000;
/// Blocks inside one another, and likewise brackets and signs in an expression.
pub const MAX_NESTING: usize = 64;
/// Arithmetic operators and comparisons in one statement.
pub const MAX_OPERATORS: usize = 10_000;
/// Digits in one number.
pub const MAX_DIGITS: usize = 1_000;
/// Digits in the hours of a clock time.
pub const MAX_HOUR_DIGITS: usize = 12;
/// Characters in one name.
pub const MAX_NAME_LENGTH: usize = 1_000;
/// Syntax errors in one file. The rest of the file is then left unread.
pub const MAX_ERRORS: usize = 100;

/// Statements outside any block in a whole model. One file past this or the next two is an [`Excess`](crate::Excess).
pub const MAX_MODEL_STATEMENTS: usize = 200_000;
/// Comparisons in a whole model's constraints.
pub const MAX_MODEL_COMPARISONS: usize = 250_000;
/// Names that a whole model declares.
pub const MAX_MODEL_NAMES: usize = 250_000;

pub(crate) fn exceeded(title: &str, span: Span, limit: usize, of_what: &str) -> SyntaxError {
    // Only the start is labelled, so that a message does not print a huge piece of text.
    let title = format!("{title}: the limit is {limit} {of_what}");
    SyntaxError::new("syntax-limit", title, Span::empty(span.start), "the limit is passed here")
}

/// Finds the first place where the tokens of an item nest too deeply or chain too many operators.
pub(crate) fn check(tokens: &[Token]) -> Option<SyntaxError> {
    use TokenKind::*;
    if tokens.len() <= MAX_NESTING {
        return None;
    }
    // The depth inside each open bracket. Signs before a value add to it, until that value ends.
    let mut open: Vec<usize> = Vec::new();
    let (mut signs, mut operators, mut blocks, mut after_value) = (0, 0, 0_usize, false);
    for (at, token) in tokens.iter().enumerate() {
        let depth = open.last().copied().unwrap_or(0) + signs;
        match token.kind {
            Minus if !after_value => signs += 1,
            OpenParen | OpenBracket => {
                open.push(depth + 1);
                signs = 0;
            }
            CloseParen | CloseBracket => {
                open.pop();
                signs = 0;
            }
            Plus | Minus | Star | Slash => (operators, signs) = (operators + 1, 0),
            OpenBrace => (operators, signs, blocks) = (0, 0, blocks + 1),
            CloseBrace => blocks = blocks.saturating_sub(1),
            Semicolon => (operators, signs) = (0, 0),
            Equal if at >= 2 && tokens[at - 2].kind == Keyword(crate::Keyword::Const) => {}
            kind if kind.is_comparison() => (operators, signs) = (operators + 1, 0),
            Comma | DotDot | Keyword(crate::Keyword::And | crate::Keyword::Or) => signs = 0,
            _ => {}
        }
        after_value = token.kind.ends_value();
        if blocks > MAX_NESTING {
            return Some(too_many_blocks(token.span));
        }
        if open.last().copied().unwrap_or(0) + signs > MAX_NESTING {
            let error = exceeded(
                "this expression is nested too deeply",
                token.span,
                MAX_NESTING,
                "brackets and signs inside one another",
            );
            return Some(error.help("give an inner part a name with `const`"));
        }
        if operators > MAX_OPERATORS {
            let error =
                exceeded("this statement is too long", token.span, MAX_OPERATORS, "operators in a statement");
            return Some(error.help("split it, or give a part a name with `const`"));
        }
    }
    None
}

pub(crate) fn too_many_blocks(span: Span) -> SyntaxError {
    exceeded("these blocks are nested too deeply", span, MAX_NESTING, "blocks inside one another")
}

pub(crate) fn too_much_text() -> SyntaxError {
    too_large(Span::empty(0), MAX_TEXT_BYTES >> 20, "MiB of text")
}

pub(crate) fn too_large(span: Span, limit: usize, of_what: &str) -> SyntaxError {
    exceeded("this file is too large", span, limit, &format!("{of_what} in a file"))
        .help("write repeated parts with `for`, or split the file and use `import`")
}
