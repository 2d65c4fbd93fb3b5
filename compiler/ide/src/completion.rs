//! What may be typed at the cursor.

use rail_analysis::semantics::{Symbol, Wanted, base_of, spelled};
use rail_grammar::{Keyword, Span, Token, TokenKind, Unit, spell};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Context, is_call};
use crate::expected::{Completer, Expected};
use crate::{Kind, View, glossary, phrases};

/// A larger family is offered only as `name[…]`.
const MAX_FAMILY_MEMBERS: usize = 30;

pub enum Completions {
    /// The caller lists the files. `typed` is the path so far.
    ImportPath { typed: Span },
    Words {
        /// What they replace.
        word: Span,
        /// The likeliest first.
        items: Vec<Completion>,
        /// Only a declared name can stand here.
        needs_name: bool,
    },
}

pub struct Completion {
    pub label: String,
    /// What the text typed so far is to be matched with, if not the label.
    pub filter: Option<String>,
    pub kind: CompletionKind,
    pub detail: String,
    /// In Markdown.
    pub documentation: Option<String>,
    /// What to insert instead of the label, with `$1` or `${1:text}` for what is left to fill in.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Function,
    Unit,
    Name(Kind),
}

impl View<'_> {
    /// Missing inside a comment.
    pub fn completions(&self, offset: u32) -> Option<Completions> {
        let context = Context::at(self.text(), offset)?;
        let (word, in_string) = (context.word, context.in_string);
        if in_string && context.keyword() == Some(Keyword::Import) {
            return Some(Completions::ImportPath { typed: Span::new(word.start + 1, offset) });
        }
        let completer = Completer { view: *self, topology: self.model.topology(), context };
        let expected = completer.expected();
        let needs_name = matches!(expected, Expected::Names(_) | Expected::Entry(_));
        let mut items = completer.items(expected);
        // The editor matches what has been typed, which may begin with a quote whether the name needs one or not.
        items.retain(|item| !in_string || matches!(item.kind, CompletionKind::Name(_)));
        for item in items.iter_mut().filter(|item| in_string || item.label.starts_with('"')) {
            item.filter =
                Some(format!("{}{}", if in_string { "\"" } else { "" }, item.label.replace('"', "")));
        }
        let word = if in_string { word } else { Span::new(word.start, offset) };
        Some(Completions::Words { word, items, needs_name })
    }
}

impl Completer<'_> {
    fn items(&self, expected: Expected) -> Vec<Completion> {
        let keywords = |keywords: &[Keyword]| keywords.iter().copied().map(Completion::keyword).collect();
        let groups: [Vec<Completion>; 3] = match expected {
            Expected::Statement => return phrases::statements(&self.context),
            Expected::Continuation => return phrases::continuations(&self.context),
            Expected::Keywords(words) => return keywords(words),
            Expected::Names(symbols) => [self.variables(&symbols, false), self.names(&symbols), Vec::new()],
            Expected::Entry(symbols) => {
                let has_platforms = symbols.iter().any(|symbol| matches!(symbol, Symbol::Segment(_)));
                let reversal = keywords(if has_platforms { &[Keyword::Reverse] } else { &[] });
                [self.variables(&symbols, false), self.names(&symbols), reversal]
            }
            Expected::Value { parameters, functions } => {
                let mut symbols = self.symbols(Wanted::Value);
                symbols.retain(|symbol| parameters || matches!(symbol, Symbol::Constant(_)));
                [keywords(functions), self.variables(&symbols, true), self.names(&symbols)]
            }
            Expected::RangeOrNames => {
                let (constants, listed) = (self.symbols(Wanted::Value), self.symbols(Wanted::Listed));
                let constants = constants.into_iter().filter(|symbol| matches!(symbol, Symbol::Constant(_)));
                [
                    self.variables(&listed, true),
                    self.names(&constants.collect::<Vec<_>>()),
                    self.names(&listed),
                ]
            }
        };
        groups.into_iter().flatten().collect()
    }

    /// The variables of the enclosing loops that stand for some of `symbols`, or for numbers.
    fn variables(&self, symbols: &[Symbol], numbers: bool) -> Vec<Completion> {
        let is_range =
            |token: &Token| matches!(token.kind, TokenKind::DotDot | TokenKind::Keyword(Keyword::Downto));
        let variables = self.context.loop_heads().filter_map(|head| {
            let variable = head.get(1).filter(|token| token.kind == TokenKind::Name)?;
            // The `..` of a list of names stands inside brackets.
            let mut depth = 0;
            let counts = head.iter().any(|token| {
                depth += i32::from(token.kind == TokenKind::OpenBracket)
                    - i32::from(token.kind == TokenKind::CloseBracket);
                depth == 0 && is_range(token)
            });
            let is_apt = if counts { numbers } else { symbols.contains(&self.named_by(&[*variable])?[0]) };
            is_apt.then(|| Completion::name(variable.span.text(self.view.text()), Kind::LoopVariable))
        });
        variables.collect()
    }

    fn names(&self, symbols: &[Symbol]) -> Vec<Completion> {
        let scope = self.view.scope();
        let mut sizes = FxHashMap::<&str, usize>::default();
        symbols.iter().for_each(|&symbol| *sizes.entry(base_of(scope.name(symbol))).or_default() += 1);
        let docs = self.view.documentation();
        let (mut items, mut families) = (Vec::new(), FxHashSet::default());
        for &symbol in symbols {
            let (name, base) = (scope.name(symbol), base_of(scope.name(symbol)));
            let item = |label: &str| Completion {
                documentation: docs.get(base).map(|doc| doc.to_string()),
                ..Completion::name(label, Kind::of_symbol(symbol, scope))
            };
            let is_large = sizes[base] > MAX_FAMILY_MEMBERS && name != base;
            let is_indexed_by_loop = name != base && self.context.loop_heads().next().is_some();
            if (is_large || is_indexed_by_loop) && families.insert(base) {
                let written = spell(base);
                let snippet = Some(format!("{}[$1]", as_snippet(&written)));
                items.push(Completion { snippet, ..item(&format!("{written}[]")) });
            }
            items.extend((!is_large).then(|| item(&spelled(name))));
        }
        items
    }
}

/// A snippet that inserts exactly `text`.
fn as_snippet(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}

impl Completion {
    pub(crate) fn keyword(keyword: Keyword) -> Self {
        let entry = glossary::keyword(keyword);
        let is_function = is_call(keyword);
        Self {
            label: keyword.text().to_owned(),
            filter: None,
            kind: if is_function { CompletionKind::Function } else { CompletionKind::Keyword },
            detail: entry.form.lines().next().unwrap_or_default().to_owned(),
            documentation: Some(entry.meaning.to_owned()),
            snippet: is_function.then(|| format!("{}($1)", keyword.text())),
        }
    }

    pub(crate) fn unit(unit: Unit) -> Self {
        Self::plain(unit.text(), CompletionKind::Unit, "unit")
    }

    fn name(label: &str, kind: Kind) -> Self {
        Self::plain(label, CompletionKind::Name(kind), kind.noun())
    }

    fn plain(label: &str, kind: CompletionKind, detail: &str) -> Self {
        Self {
            label: label.to_owned(),
            filter: None,
            kind,
            detail: detail.to_owned(),
            documentation: None,
            snippet: None,
        }
    }
}
