//! Text to tokens. Every byte that is not white space belongs to exactly one token.

use std::borrow::Cow;

use logos::Logos;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::context::{Reading, classify};
use crate::{Keyword, Span, Token, TokenKind, Unit};

/// All tokens of `text`, comments included.
pub fn tokenize(text: &str) -> Vec<Token> {
    classified(text, Reading::Statements)
}

/// Likewise for text that is one expression, where a first word such as `dwell` is a name.
pub fn tokenize_expression(text: &str) -> Vec<Token> {
    classified(text, Reading::Expression)
}

fn classified(text: &str, reading: Reading) -> Vec<Token> {
    let mut all: Vec<Token> = tokens(text).collect();
    classify(text, &mut all, reading);
    all
}

/// Whether `text` can be declared without quotes: an identifier that is not reserved.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && word(text) == text && Keyword::reserved(text).is_none()
}

/// Whether `text` can be declared, in quotes if need be.
pub fn is_quotable(text: &str) -> bool {
    !text.is_empty() && !text.contains(|c: char| c == '"' || c.is_control())
}

/// A name without its indices as it is written in a model: in quotes only if it needs them.
///
/// The result is valid source text if the name [`is_quotable`].
pub fn spell(name: &str) -> Cow<'_, str> {
    if is_name(name) { Cow::Borrowed(name) } else { Cow::Owned(format!("\"{name}\"")) }
}

/// `written` without the quotation marks around it, of whatever kind.
pub(crate) fn unquoted(written: &str) -> &str {
    let inside =
        written.strip_prefix(is_quotation_mark).and_then(|rest| rest.strip_suffix(is_quotation_mark));
    inside.unwrap_or(written)
}

/// The form in which names are compared: NFC.
pub fn normalize(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) { Cow::Borrowed(name) } else { Cow::Owned(name.nfc().collect()) }
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t]+")]
enum Lexeme {
    #[regex(r"[0-9]+(\.[0-9]+)?", |_| TokenKind::Number)]
    // Wider than a correct clock time, so that `8:5` is one mistake.
    #[regex(r"[0-9]+:[0-9]+(:[0-9]+)?(\.[0-9]+)?", |_| TokenKind::Clock)]
    #[token(";", |_| TokenKind::Semicolon)]
    #[token(",", |_| TokenKind::Comma)]
    #[token(":", |_| TokenKind::Colon)]
    #[token("(", |_| TokenKind::OpenParen)]
    #[token(")", |_| TokenKind::CloseParen)]
    #[token("[", |_| TokenKind::OpenBracket)]
    #[token("]", |_| TokenKind::CloseBracket)]
    #[token("{", |_| TokenKind::OpenBrace)]
    #[token("}", |_| TokenKind::CloseBrace)]
    #[token("+", |_| TokenKind::Plus)]
    #[token("-", |_| TokenKind::Minus)]
    #[token("*", |_| TokenKind::Star)]
    #[token("/", |_| TokenKind::Slash)]
    #[token("--", |_| TokenKind::Track)]
    #[token("->", |_| TokenKind::Arrow)]
    #[token("<->", |_| TokenKind::BothWays)]
    #[token("..", |_| TokenKind::DotDot)]
    #[token("<", |_| TokenKind::Less)]
    #[token("<=", |_| TokenKind::LessEqual)]
    #[token("≤", |_| TokenKind::LessEqual)]
    #[token("=", |_| TokenKind::Equal)]
    #[token("==", |_| TokenKind::EqualEqual)]
    #[token(">=", |_| TokenKind::GreaterEqual)]
    #[token("≥", |_| TokenKind::GreaterEqual)]
    #[token(">", |_| TokenKind::Greater)]
    Complete(TokenKind),
    #[regex(r"[\r\n]")]
    LineEnd,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[token("\"")]
    Quote,
    #[regex(r"[A-Za-z_]")]
    WordStart,
}

/// The tokens before [`classify`] has seen them: only reserved words are keywords, and all quoted text is a path.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexeme::lexer(text);
    let mut previous: Option<TokenKind> = None;
    let mut starts_line = true;
    std::iter::from_fn(move || {
        loop {
            let lexeme = lexer.next()?;
            let start = lexer.span().start;
            let rest = &text[start..];
            let between_statements = previous.is_none_or(TokenKind::ends_statement);
            let after_number = previous == Some(TokenKind::Number) && !starts_line;
            let (kind, length) = match lexeme {
                Ok(Lexeme::LineEnd) => {
                    starts_line = true;
                    continue;
                }
                Err(()) if rest.starts_with(is_space) => continue,
                Ok(Lexeme::Complete(TokenKind::Track | TokenKind::OpenParen)) | Err(())
                    if let Some(length) = foreign_comment(rest, between_statements) =>
                {
                    lexer.bump(length - lexer.span().len());
                    return Some(token(TokenKind::Unknown, start, length, starts_line));
                }
                Ok(Lexeme::Complete(kind)) => (kind, lexer.span().len()),
                Ok(Lexeme::LineComment) => line_comment(rest),
                Ok(Lexeme::BlockComment) => match rest[2..].find("*/") {
                    Some(inside) => (TokenKind::BlockComment, inside + 4),
                    None => (TokenKind::Unknown, rest.len()),
                },
                Ok(Lexeme::Quote) => string(rest),
                Err(()) if after_number && rest.starts_with('%') => (TokenKind::Unit(Unit::Percent), 1),
                Err(()) if !rest.starts_with(starts_name) => {
                    (TokenKind::Unknown, unknown(&text[..start], rest))
                }
                Ok(Lexeme::WordStart) | Err(()) => word_token(rest, after_number),
            };
            let length = length.max(lexer.span().len());
            lexer.bump(length - lexer.span().len());
            let found = token(kind, start, length, starts_line);
            if kind.is_comment() {
                starts_line |= kind == TokenKind::BlockComment && rest[..length].contains(is_line_end);
            } else {
                (previous, starts_line) = (Some(kind), false);
            }
            return Some(found);
        }
    })
}

fn token(kind: TokenKind, start: usize, length: usize, starts_line: bool) -> Token {
    Token { kind, span: Span::new(start as u32, (start + length) as u32), starts_line }
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// A byte order mark counts as space: joining two files leaves one in the middle.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

fn starts_name(c: char) -> bool {
    c == '_' || is_xid_start(c)
}

fn word(text: &str) -> &str {
    &text[..text.find(|c| !is_xid_continue(c)).unwrap_or(text.len())]
}

fn line(text: &str) -> &str {
    &text[..text.find(is_line_end).unwrap_or(text.len())]
}

fn word_token(text: &str, after_number: bool) -> (TokenKind, usize) {
    if after_number && let Some((unit, length)) = unit(text) {
        return (TokenKind::Unit(unit), length);
    }
    let first = word(text);
    (Keyword::reserved(first).map_or(TokenKind::Name, TokenKind::Keyword), first.len())
}

/// The longest unit that `text` starts with, and its length.
fn unit(text: &str) -> Option<(Unit, usize)> {
    for spelling in [Unit::MetresPerSecondSquared.text(), "m/s^2"] {
        if text.strip_prefix(spelling).is_some_and(|after| word(after).is_empty()) {
            return Some((Unit::MetresPerSecondSquared, spelling.len()));
        }
    }
    let first = word(text);
    let both =
        text[first.len()..].strip_prefix('/').map(|after| &text[..first.len() + 1 + word(after).len()]);
    // A speed in the wrong spelling, which gets a better message than an unknown `h` would.
    if both == Some("mi/h") {
        return None;
    }
    let unit = both.and_then(Unit::from_text).or_else(|| Unit::from_text(first))?;
    Some((unit, unit.text().len()))
}

fn line_comment(text: &str) -> (TokenKind, usize) {
    let is_doc = text.starts_with("///") && !text.starts_with("////");
    (if is_doc { TokenKind::DocComment } else { TokenKind::LineComment }, line(text).len())
}

fn string(text: &str) -> (TokenKind, usize) {
    match text[1..].find(['"', '\n', '\r']) {
        Some(inside) if text[1 + inside..].starts_with('"') => (TokenKind::String, inside + 2),
        // Stop before a `;`, which still ends the statement.
        _ => (TokenKind::Unknown, text.find([';', '\n', '\r']).unwrap_or(text.len())),
    }
}

/// The length of a comment in the style of another language, if `text` starts with one.
fn foreign_comment(text: &str, between_statements: bool) -> Option<usize> {
    if between_statements && text.starts_with("(*") {
        return Some(text[2..].find("*)").map_or(text.len(), |inside| inside + 4));
    }
    let is_comment = text.starts_with("# ")
        || between_statements && (text.starts_with(['#', '%']) || text.starts_with("--"));
    is_comment.then(|| line(text).len())
}

pub(crate) fn is_quotation_mark(c: char) -> bool {
    "\"'`´‘’‚‛“”„‟«»‹›″＂".contains(c)
}

/// The length of one unknown character, or of a short text in the wrong quotation marks.
fn unknown(before: &str, text: &str) -> usize {
    const LONGEST_QUOTE: usize = 300;
    let mut characters =
        text.char_indices().take(LONGEST_QUOTE).take_while(|&(_, c)| !is_line_end(c) && c != ';');
    let Some((_, first)) = characters.next() else { return 0 };
    let opens_quote = is_quotation_mark(first) && !before.ends_with(is_xid_continue);
    let closing = if opens_quote { characters.find(|&(_, c)| is_quotation_mark(c)) } else { None };
    closing.map_or(first.len_utf8(), |(at, c)| at + c.len_utf8())
}
