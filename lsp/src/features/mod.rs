//! One function for each request, which turns an answer of `rail_ide` into the protocol's terms.

pub mod completion;
pub mod format;
pub mod hints;
pub mod hover;
pub mod lenses;
pub mod navigation;
pub mod outline;
mod style;
pub mod tokens;

use tower_lsp_server::ls_types::{MarkupContent, MarkupKind};

fn markdown(text: impl Into<String>) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value: text.into() }
}
