//! Which statements may stand where, and the message for one in the wrong block.

use crate::{Keyword, Span, SyntaxError};

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    File,
    /// In a loop, outside any train.
    Loop,
    Train,
    Stock,
}

impl Scope {
    pub fn holds_parts(self) -> bool {
        matches!(self, Self::Train | Self::Stock)
    }

    /// Whether a statement that starts with `keyword` belongs in another scope.
    pub fn refuses(self, keyword: Keyword) -> bool {
        match self {
            Self::File => keyword.is_only_for_trains(),
            Self::Loop => keyword.is_only_for_trains() || keyword.is_only_for_files(),
            Self::Train => keyword.starts_item() && !keyword.starts_part(),
            Self::Stock => (keyword.starts_item() || keyword.starts_part()) && !keyword.is_property(),
        }
    }
}

pub fn misplaced_error(keyword: Keyword, span: Span, scope: Scope) -> SyntaxError {
    let word = keyword.text();
    let (title, label, help) = match (scope, keyword) {
        (Scope::Train, Keyword::Segment | Keyword::Platform) => (
            format!("a {word} cannot be declared inside a train"),
            "this is inside a train",
            "move it after the train's `}`; here, only the train's own time is given: `segment a takes 5;`",
        ),
        (Scope::Train, Keyword::Stock) => (
            "`stock` cannot stand inside a train".to_owned(),
            "this is inside a train",
            "a train names its stock before its `{`, as in `train local: emu { ... }`",
        ),
        (Scope::Train, _) => (
            format!("`{word}` cannot stand inside a train"),
            "this is inside a train",
            "move it after the train's closing `}`",
        ),
        (Scope::Stock, _) => (
            format!("`{word}` cannot stand inside a stock"),
            "this is inside a stock",
            "a stock has only `length`, `speed`, `acceleration`, `braking`, `supplement`, `dwell` and `buffer`",
        ),
        (_, Keyword::Import | Keyword::Const) => (
            format!("`{word}` cannot stand inside a loop"),
            "this is inside a `for` loop",
            "move it before the loop",
        ),
        (_, Keyword::Connection) => (
            "`connection` must stand inside a train".to_owned(),
            "this is outside any train",
            "move it between the train's braces: `train t { connection A -> B; }`",
        ),
        (_, Keyword::Length | Keyword::Speed) => (
            format!("`{word}` must belong to a train, a stock or a segment"),
            "this stands on its own",
            "move it between the braces of a train or a stock, or before the `;` that ends a segment",
        ),
        _ => (
            format!("`{word}` must belong to a train or a stock"),
            "this stands on its own",
            "move it between the braces of a train, or of the stock that trains share",
        ),
    };
    SyntaxError::new("misplaced-statement", title, span, label).help(help)
}
