//! What is being typed at the cursor. It reads the tokens before it, since half a statement has no tree.

use rail_grammar::{Keyword, Span, Token, TokenKind};

pub(crate) struct Context {
    /// The word that the cursor is in or just behind; empty if there is none.
    pub word: Span,
    /// The statement's tokens before that word.
    pub statement: Vec<Token>,
    /// What stands before the `{` of each enclosing block, the outermost first.
    pub blocks: Vec<Vec<Token>>,
    /// The statement's open brackets and parentheses, the outermost first.
    pub groups: Vec<Group>,
    /// The cursor is between quotes. `word` then starts with the first, and has the second if there is one.
    pub in_string: bool,
}

pub(crate) struct Group {
    /// The position of the opening token in the statement.
    pub start: usize,
    pub is_bracket: bool,
    pub function: Option<Keyword>,
    pub commas: usize,
}

impl Context {
    /// Missing inside a comment.
    pub fn at(text: &str, offset: u32) -> Option<Self> {
        let mut context = Self {
            word: Span::empty(offset),
            statement: Vec::new(),
            blocks: Vec::new(),
            groups: Vec::new(),
            in_string: false,
        };
        for token in rail_grammar::tokenize(text).into_iter().take_while(|token| token.span.start < offset) {
            let written = token.span.text(text);
            let is_quoted = written.len() > 1 && written.starts_with('"') && written.ends_with('"');
            let is_inside =
                |is_closed: bool| offset < token.span.end || offset == token.span.end && !is_closed;
            if token.kind.is_comment() || written.starts_with("/*") {
                if is_inside(written.len() > 3 && written.starts_with("/*") && written.ends_with("*/")) {
                    return None;
                }
            } else if written.starts_with('"') && is_inside(is_quoted) {
                context.in_string = true;
                context.word = Span::new(token.span.start, if is_quoted { token.span.end } else { offset });
            } else if is_word(token.kind) && !is_quoted && is_inside(false) {
                context.word = token.span;
            } else {
                context.read(token);
            }
        }
        Some(context)
    }

    pub fn keyword(&self) -> Option<Keyword> {
        first_keyword(&self.statement)
    }

    /// Or in a stock.
    pub fn in_train(&self) -> bool {
        self.train_depth().is_some()
    }

    pub fn in_stock(&self) -> bool {
        self.blocks.last().is_some_and(|head| first_keyword(head) == Some(Keyword::Stock))
    }

    /// Whether such a token stands in the statement.
    pub fn has(&self, kind: TokenKind) -> bool {
        self.statement.iter().any(|token| token.kind == kind)
    }

    /// The heads of the enclosing loops, the outermost first.
    pub fn loop_heads(&self) -> impl Iterator<Item = &[Token]> {
        self.blocks.iter().map(Vec::as_slice).filter(|head| first_keyword(head) == Some(Keyword::For))
    }

    fn train_depth(&self) -> Option<usize> {
        self.blocks
            .iter()
            .position(|head| matches!(first_keyword(head), Some(Keyword::Train | Keyword::Stock)))
    }

    fn read(&mut self, token: Token) {
        match token.kind {
            TokenKind::Semicolon => return self.end_statement(),
            TokenKind::OpenBrace => {
                self.blocks.push(std::mem::take(&mut self.statement));
                return self.end_statement();
            }
            TokenKind::CloseBrace => {
                self.blocks.pop();
                return self.end_statement();
            }
            TokenKind::Keyword(keyword) if token.starts_line => self.recover_at(keyword),
            TokenKind::OpenParen | TokenKind::OpenBracket => {
                let is_bracket = token.kind == TokenKind::OpenBracket;
                let function = match self.statement.last().map(|before| before.kind) {
                    Some(TokenKind::Keyword(keyword)) if !is_bracket && is_call(keyword) => Some(keyword),
                    _ => None,
                };
                self.groups.push(Group { start: self.statement.len(), is_bracket, function, commas: 0 });
            }
            TokenKind::CloseParen | TokenKind::CloseBracket => drop(self.groups.pop()),
            TokenKind::Comma => self.groups.iter_mut().rev().take(1).for_each(|group| group.commas += 1),
            _ => {}
        }
        self.statement.push(token);
    }

    /// A line that starts a statement ends one that lacks its `;`, and a train that lacks its `}`.
    fn recover_at(&mut self, keyword: Keyword) {
        let goes_on = keyword == Keyword::Buffer
            && matches!(self.keyword(), Some(Keyword::Segment | Keyword::Platform));
        if keyword.starts_item() && !goes_on || keyword.starts_part() && self.in_train() {
            self.end_statement();
            if let Some(depth) = self.train_depth().filter(|_| !keyword.starts_part()) {
                self.blocks.truncate(depth);
            }
        }
    }

    fn end_statement(&mut self) {
        self.statement.clear();
        self.groups.clear();
    }
}

/// Whether arguments in parentheses follow it.
pub(crate) fn is_call(keyword: Keyword) -> bool {
    keyword.is_function() || keyword == Keyword::Reverse
}

fn first_keyword(tokens: &[Token]) -> Option<Keyword> {
    match tokens.first()?.kind {
        TokenKind::Keyword(keyword) => Some(keyword),
        _ => None,
    }
}

fn is_word(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Name | TokenKind::Keyword(_) | TokenKind::Unit(_))
}
