//! The names in a file: those that are malformed whatever surrounds them, and the facts that repairs ask for.

use std::collections::HashSet;

use super::{Source, first_keyword};
use crate::error::quote;
use crate::lexer::unquoted;
use crate::limits::{self, MAX_NAME_LENGTH};
use crate::{Edit, Keyword, SyntaxError, Token, TokenKind};

/// Collected on the first question, which only a file with errors asks.
#[derive(Default)]
pub struct Names {
    /// Without quotes.
    written: HashSet<Box<str>>,
    /// Parameters, stock and loop variables, each with the keyword of its statement.
    declared: HashSet<(Keyword, Box<str>)>,
}

impl Source<'_> {
    /// Whether the file has this name, with or without quotes, anywhere but in the place of a unit.
    pub fn has_name(&self, name: &str) -> bool {
        self.names().written.contains(name)
    }

    /// Whether a `param`, `stock` or `for` statement of the file declares this name.
    pub fn declares(&self, keyword: Keyword, name: &str) -> bool {
        self.names().declared.contains(&(keyword, unquoted(name).into()))
    }

    fn names(&self) -> &Names {
        self.names.get_or_init(|| {
            let bare = |token: &Token| Box::from(unquoted(token.span.text(self.text)));
            let mut names = Names::default();
            for pair in self.tokens.windows(2) {
                if pair[1].kind == TokenKind::Name && pair[0].kind != TokenKind::Number {
                    names.written.insert(bare(&pair[1]));
                }
            }
            for statement in self.tokens.split(|token| token.kind.ends_statement()) {
                let (keyword, most) = match first_keyword(statement) {
                    Some(keyword @ Keyword::Param) => (keyword, usize::MAX),
                    Some(keyword @ (Keyword::Stock | Keyword::For)) => (keyword, 1),
                    _ => continue,
                };
                let declared = statement.iter().filter(|token| token.kind == TokenKind::Name).take(most);
                names.declared.extend(declared.map(|token| (keyword, bare(token))));
            }
            names
        })
    }

    /// Reports a name, with or without quotes, that is too long, empty or holds a control character.
    pub(super) fn check_name(&mut self, Token { span, kind, .. }: Token) {
        let name = unquoted(span.text(self.text));
        if name.len() > MAX_NAME_LENGTH && name.chars().count() > MAX_NAME_LENGTH {
            let error =
                limits::exceeded("this name is too long", span, MAX_NAME_LENGTH, "characters in a name");
            self.errors.push(error);
        } else if name.is_empty() {
            let error =
                SyntaxError::new("invalid-name", "a name cannot be empty", span, "this is not a name");
            self.errors.push(error.help("write the name between the quotes, as in `\"Bad Homburg\"`"));
        } else if kind == TokenKind::String
            && let Some(control) = name.chars().find(|c| c.is_control())
        {
            let title = format!("a name cannot contain the control character U+{:04X}", u32::from(control));
            let right = format!("\"{}\"", name.replace(char::is_control, " "));
            let error = SyntaxError::new("invalid-name", title, span, "this is not a name");
            self.push_for_name(name, error.help("delete it, or write a space in its place").rewrite(&right));
        }
    }

    /// Whether `closer`, a `}`, ends an index such as that of `t{i}`. Its `{` then becomes a `[`.
    pub(super) fn mend_index_in_braces(&mut self, closer: Token) -> bool {
        use TokenKind::*;
        const LONGEST_INDEX: usize = 16;
        let is_of_index = |token: &&Token| {
            !token.starts_line && matches!(token.kind, Name | Number | Plus | Minus | Star | Comma | DotDot)
        };
        let length = self.tokens.iter().rev().take(LONGEST_INDEX).take_while(is_of_index).count();
        let (head, index) = self.tokens.split_at(self.tokens.len() - length);
        let [.., base, opener] = *head else { return false };
        let is_attached = matches!(base.kind, Name | String) && base.span.end == opener.span.start;
        // `dwell 3` and the like are a block's statement that lacks its `;`.
        let is_one_value =
            index.windows(2).all(|pair| pair[0].kind.ends_value() != pair[1].kind.ends_value());
        if opener.kind != OpenBrace || !is_attached || closer.starts_line || length == 0 || !is_one_value {
            return false;
        }
        let opener_at = head.len() - 1;
        self.tokens[opener_at].kind = OpenBracket;

        let name = base.span.text(self.text);
        let inside = &self.text[opener.span.end as usize..closer.span.start as usize];
        let right = format!("[{inside}]");
        let span = opener.span.to(closer.span);
        let error = SyntaxError::new(
            "wrong-symbol",
            "an index stands in square brackets",
            span,
            format!("write {}", quote(&right)),
        );
        let help = format!("a numbered name is written like {}", quote(&format!("{name}{right}")));
        let mut error = error.help(help).fix("Use square brackets", opener.span, "[");
        error
            .fix
            .iter_mut()
            .for_each(|fix| fix.edits.push(Edit { span: closer.span, replacement: "]".into() }));
        self.push_for_name(name, error);
        true
    }

    /// The same mistake in each mention of one name is one error, whose fix mends them all.
    fn push_for_name(&mut self, name: &str, error: SyntaxError) {
        let earlier = *self.errors_by_name.entry((error.code, name.into())).or_insert(self.errors.len());
        match (self.errors.get_mut(earlier).and_then(|first| first.fix.as_mut()), &error.fix) {
            (Some(fix), Some(more)) => fix.edits.extend(more.edits.iter().cloned()),
            _ => self.errors.push(error),
        }
    }
}
