//! The formatter. It changes only the space between tokens, and the spelling of `≤`, `≥` and `==`.
//!
//! Of the input's layout it keeps two things: single blank lines between statements, and whether a comment
//! starts its line.

use std::borrow::Cow;

use crate::encoding::unify_line_ends;
use crate::lexer::is_line_end;
use crate::limits::{MAX_TEXT_BYTES, too_much_text};
use crate::{Keyword, SyntaxError, Token, TokenKind, parse, tokenize};

const LINE_WIDTH: usize = 100;
const INDENT: &str = "    ";

/// `text` in the canonical style, with `\n` line ends; or its syntax errors.
pub fn format(text: &str) -> Result<String, Vec<SyntaxError>> {
    let errors = parse(text).errors;
    if !errors.is_empty() {
        return Err(errors);
    }
    let tokens = tokenize(text);
    let mut printer = Printer { text, tokens: &tokens, position: 0, depth: 0, output: String::new() };
    while printer.position < tokens.len() {
        printer.next_element();
        // Never write a file that could not be read again.
        if printer.output.len() >= MAX_TEXT_BYTES {
            return Err(vec![too_much_text()]);
        }
    }
    if !tokens.is_empty() {
        printer.output.push('\n');
    }
    Ok(printer.output)
}

struct Printer<'a> {
    text: &'a str,
    tokens: &'a [Token],
    position: usize,
    depth: usize,
    output: String,
}

/// Text of a statement that stays together on a line.
#[derive(Default)]
struct Word {
    text: String,
    /// In characters, without a comment that ends the line.
    width: usize,
    starts_line: bool,
    /// It starts with `and`, `or` or `costs`.
    starts_clause: bool,
}

impl<'a> Printer<'a> {
    /// Prints a comment, a `}`, a statement, or a block's header.
    fn next_element(&mut self) {
        let token = self.tokens[self.position];
        if token.kind.is_comment() {
            if self.position > 0 && self.line_ends_before(self.position) == 0 {
                self.output.push(' ');
            } else {
                self.start_line();
            }
            self.output.push_str(&self.spelling(token));
            self.position += 1;
        } else if token.kind == TokenKind::CloseBrace {
            self.depth -= 1;
            if self.tokens[self.position - 1].kind != TokenKind::OpenBrace {
                self.break_line(self.depth);
            }
            self.output.push('}');
            self.position += 1;
        } else {
            self.start_line();
            if !self.short_train() {
                self.statement();
            }
        }
    }

    fn start_line(&mut self) {
        if self.position == 0 {
            return;
        }
        let last = self.tokens[..self.position].last().map(|token| token.kind);
        if self.line_ends_before(self.position) > 1 && last != Some(TokenKind::OpenBrace) {
            self.output.push('\n');
        }
        self.break_line(self.depth);
    }

    fn break_line(&mut self, depth: usize) {
        self.output.push('\n');
        self.output.extend(std::iter::repeat_n(INDENT, depth));
    }

    /// Prints a train or a stock with a single statement on one line, if it fits and has no comment.
    fn short_train(&mut self) -> bool {
        if !matches!(self.tokens[self.position].kind, TokenKind::Keyword(Keyword::Train | Keyword::Stock)) {
            return false;
        }
        let body = self.end_of_statement(self.position);
        if self.tokens[body - 1].kind != TokenKind::OpenBrace
            || self.tokens[body].kind == TokenKind::CloseBrace
        {
            return false;
        }
        let closer = self.end_of_statement(body);
        let is_single = self.tokens[closer - 1].kind == TokenKind::Semicolon
            && self.tokens[closer].kind == TokenKind::CloseBrace
            && !self.tokens[self.position..closer].iter().any(|token| token.kind.is_comment());
        if !is_single {
            return false;
        }
        let words: Vec<_> = self.words(self.position..closer + 1).into_iter().map(|word| word.text).collect();
        let line = words.join(" ");
        let fits = self.depth * INDENT.len() + line.chars().count() <= LINE_WIDTH;
        if fits {
            self.output.push_str(&line);
            self.position = closer + 1;
        }
        fits
    }

    fn statement(&mut self) {
        let end = self.end_of_statement(self.position);
        let mut column = self.depth * INDENT.len();
        let words = self.words(self.position..end);
        for (index, word) in words.iter().enumerate() {
            // A clause of a condition goes to the next line as a whole, rather than being split.
            let rest = words[index + 1..].iter().take_while(|next| word.starts_clause && !next.starts_clause);
            let width = word.width + rest.map(|next| 1 + next.width).sum::<usize>();
            if word.starts_line || index > 0 && column + 1 + width > LINE_WIDTH {
                self.break_line(self.depth + 1);
                column = (self.depth + 1) * INDENT.len();
            } else if index > 0 {
                self.output.push(' ');
                column += 1;
            }
            self.output.push_str(&word.text);
            column += word.width;
        }
        self.depth += usize::from(self.tokens[end - 1].kind == TokenKind::OpenBrace);
        self.position = end;
    }

    /// The index after the next `;`, `{` or `}`.
    fn end_of_statement(&self, from: usize) -> usize {
        from + 1 + self.tokens[from..].iter().take_while(|token| !token.kind.ends_statement()).count()
    }

    fn words(&self, range: std::ops::Range<usize>) -> Vec<Word> {
        let mut words = Vec::new();
        let mut word = Word::default();
        let mut spacing = Spacing::default();
        for at in range.clone() {
            let token = self.tokens[at];
            let before = (at > range.start).then(|| self.tokens[at - 1].kind);
            let starts_line = before.is_some_and(runs_to_line_end)
                || token.kind.is_comment() && self.line_ends_before(at) > 0;
            let gap = match spacing.before(token.kind) {
                Gap::None
                    if before.is_some_and(TokenKind::is_comment)
                        && !matches!(token.kind, TokenKind::Comma | TokenKind::Semicolon) =>
                {
                    Gap::Space
                }
                gap => gap,
            };
            if starts_line || gap == Gap::MayBreak {
                let starts_clause =
                    matches!(token.kind, TokenKind::Keyword(Keyword::And | Keyword::Or | Keyword::Costs));
                words.push(std::mem::replace(
                    &mut word,
                    Word { starts_line, starts_clause, ..Word::default() },
                ));
            }
            let space = if gap == Gap::Space && !starts_line { " " } else { "" };
            let spelling = self.spelling(token);
            word.text.extend([space, &spelling]);
            if !runs_to_line_end(token.kind) {
                word.width += space.len() + spelling.chars().count();
            }
        }
        words.push(word);
        words
    }

    fn spelling(&self, token: Token) -> Cow<'a, str> {
        let written = token.span.text(self.text);
        match token.kind {
            TokenKind::EqualEqual => "=".into(),
            TokenKind::BlockComment => unify_line_ends(written).into(),
            kind => kind.spelling().unwrap_or(written.trim_end()).into(),
        }
    }

    fn line_ends_before(&self, at: usize) -> usize {
        let gap = &self.text[self.tokens[at - 1].span.end as usize..self.tokens[at].span.start as usize];
        gap.matches(is_line_end).count() - gap.matches("\r\n").count()
    }
}

fn runs_to_line_end(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::LineComment | TokenKind::DocComment)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    None,
    Space,
    /// A space, or a line end if the line is full.
    MayBreak,
}

/// Decides the gap before each token of a statement in turn.
#[derive(Default)]
struct Spacing {
    /// The last token that is no comment.
    previous: Option<TokenKind>,
    after_sign: bool,
    parentheses: usize,
    /// Those of a list of constants do not count, since a line may break inside it.
    brackets: usize,
}

impl Spacing {
    fn before(&mut self, kind: TokenKind) -> Gap {
        if kind.is_comment() {
            return Gap::Space;
        }
        let gap = self.previous.map_or(Gap::None, |previous| self.between(previous, kind));
        self.after_sign = kind == TokenKind::Minus && !self.previous.is_some_and(TokenKind::ends_value);
        let after_equal = self.previous.replace(kind) == Some(TokenKind::Equal);
        match kind {
            TokenKind::OpenParen => self.parentheses += 1,
            TokenKind::CloseParen => self.parentheses -= 1,
            TokenKind::OpenBracket if !after_equal => self.brackets += 1,
            TokenKind::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        gap
    }

    fn between(&self, previous: TokenKind, next: TokenKind) -> Gap {
        use TokenKind::*;
        match (previous, next) {
            // Two signs would read as `--`.
            (Minus, Minus) => Gap::Space,
            _ if self.after_sign => Gap::None,
            (OpenParen | OpenBracket | DotDot, _) | (Name, OpenBracket) => Gap::None,
            (_, CloseParen | CloseBracket | DotDot | Comma | Semicolon | Colon) => Gap::None,
            (Keyword(function), OpenParen) if function.is_function() => Gap::None,
            (Keyword(crate::Keyword::Reverse), OpenParen) => Gap::None,
            _ if self.brackets > 0 => Gap::Space,
            (Comma, _) if self.parentheses == 0 => Gap::MayBreak,
            (_, Plus | Minus | Arrow | BothWays | Keyword(_)) if previous.ends_value() => Gap::MayBreak,
            _ if next.is_comparison() => Gap::MayBreak,
            _ => Gap::Space,
        }
    }
}
