//! The tokens that the parser reads, with comments set aside and the mistakes that need no context taken out.

mod names;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use crate::context::{Reading, classify};
use crate::error::quote;
use crate::lexer::{is_line_end, tokens};
use crate::limits::{
    self, MAX_DIGITS, MAX_ERRORS, MAX_HOUR_DIGITS, MAX_STATEMENTS, MAX_TEXT_BYTES, MAX_TOKENS,
};
use crate::literals::{duration_parts, split_decimals};
use crate::{Edit, Keyword, Span, SyntaxError, Token, TokenKind, Unit};

#[derive(Default)]
pub struct Source<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    pub errors: Vec<SyntaxError>,
    pub first_unit: Option<Span>,
    /// Where reading stopped, if a comment never ends or a limit is passed.
    pub unread_from: Option<u32>,
    /// Doc comments, by the offset of the token after them.
    docs: Vec<(u32, Arc<str>)>,
    names: OnceCell<names::Names>,
    /// The index of the error with this code about this name.
    errors_by_name: HashMap<(&'static str, Box<str>), usize>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, reading: Reading) -> Self {
        if text.len() > MAX_TEXT_BYTES {
            return Self::refused(text, limits::too_much_text());
        }
        let mut source = Self { text, ..Self::default() };
        let mut doc: Vec<&str> = Vec::new();
        let mut statements = 0;
        for (count, token) in tokens(text).enumerate() {
            statements += usize::from(matches!(token.kind, TokenKind::Semicolon | TokenKind::OpenBrace));
            if count == MAX_TOKENS {
                return Self::refused(text, limits::too_large(token.span, MAX_TOKENS, "words and symbols"));
            } else if statements > MAX_STATEMENTS {
                return Self::refused(text, limits::too_large(token.span, MAX_STATEMENTS, "statements"));
            }
            if source.errors.len() > MAX_ERRORS {
                source.unread_from = Some(token.span.start);
                break;
            }
            if token.kind == TokenKind::DocComment {
                let line = &token.span.text(text)[3..];
                doc.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
            }
            if token.kind.is_comment() {
                source.comments.push(token);
                continue;
            }
            if !doc.is_empty() {
                source.docs.push((token.span.start, std::mem::take(&mut doc).join("\n").into()));
            }
            source.screen(token);
        }
        classify(text, &mut source.tokens, reading);
        source
    }

    fn refused(text: &'a str, error: SyntaxError) -> Self {
        Self { text, errors: vec![error], unread_from: Some(0), ..Self::default() }
    }

    pub fn doc(&self, offset: u32) -> Option<Arc<str>> {
        let found = self.docs.binary_search_by_key(&offset, |(before, _)| *before).ok()?;
        Some(self.docs[found].1.clone())
    }

    fn screen(&mut self, mut token: Token) {
        let previous = self.tokens.last().map(|token| token.kind);
        let spelled = token.span.text(self.text);
        let error = match token.kind {
            TokenKind::Unknown if self.take_comment(token) => return,
            TokenKind::Semicolon if previous.is_none_or(TokenKind::ends_statement) && !self.closes_list() => {
                return self.extra_semicolon(token.span, "no statement ends here");
            }
            TokenKind::OpenBrace | TokenKind::Keyword(Keyword::Takes)
                if previous == Some(TokenKind::Semicolon) && !self.follows_untimed_part() =>
            {
                let semicolon = self.tokens.pop().map_or(token.span, |semicolon| semicolon.span);
                self.extra_semicolon(semicolon, &format!("the statement goes on with `{spelled}`"));
                None
            }
            TokenKind::Name | TokenKind::String if previous != Some(TokenKind::Keyword(Keyword::Import)) => {
                self.check_name(token);
                None
            }
            TokenKind::CloseBrace if self.mend_index_in_braces(token) => {
                token.kind = TokenKind::CloseBracket;
                None
            }
            TokenKind::Unit(unit) if self.extend_duration(unit, token.span) => return,
            TokenKind::OpenBrace if previous == Some(TokenKind::OpenBrace) => {
                let error = SyntaxError::new(
                    "extra-symbol",
                    "this `{` does not belong here",
                    token.span,
                    "remove this",
                );
                return self.push_or_extend(error.help("a block starts with one `{`").fix(
                    "Remove the `{`",
                    token.span,
                    "",
                ));
            }
            TokenKind::Unit(_) if previous == Some(TokenKind::Mistyped) => return,
            TokenKind::Number => too_many_digits(spelled, token.span),
            TokenKind::Clock => {
                too_many_digits(spelled, token.span).or_else(|| check_clock(spelled, token.span))
            }
            _ => None,
        };
        if token.kind.ends_abstract_time() && error.is_none() {
            self.first_unit.get_or_insert(token.span);
        }
        if let Some(error) = error {
            self.errors.push(error);
            token.kind = TokenKind::Mistyped;
        }
        self.tokens.push(token);
    }

    /// Whether `unit` ends a further part of a duration such as `3 min 30 s`, which then becomes one token.
    fn extend_duration(&mut self, unit: Unit, span: Span) -> bool {
        let [.., before, number] = self.tokens[..] else { return false };
        let (unit_before, replaced) = match before.kind {
            TokenKind::Unit(unit) => (Some(unit), 3),
            TokenKind::Duration => {
                (duration_parts(before.span.text(self.text)).last().and_then(|part| part.unit), 2)
            }
            _ => return false,
        };
        let falls = unit_before.is_some_and(|before| before.may_precede(unit));
        if !falls || number.kind != TokenKind::Number || number.starts_line {
            return false;
        }
        let start = self.tokens.len() - replaced;
        self.tokens.truncate(start + 1);
        let first = &mut self.tokens[start];
        (first.kind, first.span) = (TokenKind::Duration, first.span.to(span));
        true
    }

    /// Whether the last token is the `}` of something like `{a, b}`, which is no block.
    fn closes_list(&self) -> bool {
        matches!(self.tokens[..], [.., inner, last] if last.kind == TokenKind::CloseBrace && !inner.kind.ends_statement())
    }

    /// Whether the last `;` ends one of a train's statements that cannot go on with `takes` or `{`.
    fn follows_untimed_part(&self) -> bool {
        let statement = self.tokens.rsplit(|token| token.kind.ends_statement()).nth(1).unwrap_or_default();
        let word = statement.first().and_then(|first| Keyword::from_text(first.span.text(self.text)));
        word.is_some_and(Keyword::is_only_for_trains)
    }

    fn extra_semicolon(&mut self, span: Span, label: &str) {
        let error = SyntaxError::new("extra-semicolon", "this `;` is one too many", span, label)
            .help("remove it: a statement ends with one `;`, and a block with `}` alone")
            .fix("Remove the `;`", span, "");
        self.push_or_extend(error);
    }

    /// Reports `token` if it is a comment that is written wrongly.
    fn take_comment(&mut self, token: Token) -> bool {
        let spelled = token.span.text(self.text);
        let start = |length| Span::new(token.span.start, token.span.start + length);
        if spelled.starts_with("/*") || spelled.starts_with("(*") && !spelled[2..].ends_with("*)") {
            let error =
                SyntaxError::new("unclosed-comment", "this comment never ends", start(2), "it starts here");
            self.errors.push(
                error.help("write a comment between `/*` and `*/`, or after `//` up to the end of the line"),
            );
            self.unread_from = Some(token.span.start);
            return true;
        }
        let Some(marker) = ["#", "%", "--", "(*"].into_iter().find(|marker| spelled.starts_with(marker))
        else {
            return false;
        };
        if spelled.len() == 1 && !self.tokens.last().is_none_or(|last| last.kind.ends_statement()) {
            return false;
        }
        let opening = start(marker.len() as u32);
        let title = format!("a comment does not start with `{marker}` in Rail");
        let error = SyntaxError::new("foreign-comment", title, opening, "this is not read as a comment");
        self.push_or_extend(if marker == "(*" {
            let comment = format!("/*{}*/", spelled[2..spelled.len() - 2].replace("*/", "* /"));
            error.help("write it between `/*` and `*/`").fix("Use `/*` and `*/`", token.span, comment)
        } else {
            let slashes = if spelled[marker.len()..].starts_with('/') { "// " } else { "//" };
            error.help("start it with `//`").fix("Start the comment with `//`", opening, slashes)
        });
        true
    }

    /// A run of one mistake, such as a paragraph of `#` lines, is one error.
    fn push_or_extend(&mut self, error: SyntaxError) {
        const LONGEST_RUN: usize = 1_000;
        let last_token_end = self.tokens.last().map_or(0, |token| token.span.end);
        if let Some(last) = self.errors.last_mut()
            && last.title == error.title
            && last.primary.span.start >= last_token_end
            && let (Some(fix), Some(more)) = (&mut last.fix, &error.fix)
            && fix.edits.len() < LONGEST_RUN
            && let Some(Edit { span, .. }) = fix.edits.last()
            && let Some(between) = self.text.get(span.end as usize..error.primary.span.start as usize)
            && between.replace("\r\n", "\n").matches(is_line_end).count() <= 1
        {
            fix.edits.extend(more.edits.iter().cloned());
        } else {
            self.errors.push(error);
        }
    }
}

fn first_keyword(statement: &[Token]) -> Option<Keyword> {
    statement.first()?.kind.keyword()
}

fn too_many_digits(number: &str, span: Span) -> Option<SyntaxError> {
    let too_many =
        number.len() > MAX_DIGITS && number.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS;
    too_many.then(|| limits::exceeded("this number is too long", span, MAX_DIGITS, "digits in a number"))
}

fn check_clock(clock: &str, span: Span) -> Option<SyntaxError> {
    let (whole, fraction) = split_decimals(clock);
    let fields: Vec<&str> = whole.split(':').collect();
    if fields[0].len() > MAX_HOUR_DIGITS {
        return Some(limits::exceeded(
            "this clock time is too late",
            span,
            MAX_HOUR_DIGITS,
            "digits in the hours",
        ));
    }
    let problem = if fields[1..].iter().any(|field| field.len() != 2) {
        "minutes and seconds have two digits each"
    } else if fields[1..].iter().any(|&field| field > "59") {
        "minutes and seconds go up to 59"
    } else if fields.len() == 2 && !fraction.is_empty() {
        "only the seconds may have decimals"
    } else {
        return None;
    };
    let error = SyntaxError::new(
        "invalid-clock-time",
        format!("{} is not a clock time", quote(clock)),
        span,
        problem,
    );
    Some(error.help("write a clock time as `08:05` or `08:05:30`, and a duration as `90 min`"))
}
