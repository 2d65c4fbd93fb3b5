//! Semantic tokens. They cover names only: a highlighter that sees one line can do the rest.

use std::path::Path;

use rail_analysis::Span;
use rail_ide::Kind;
use tower_lsp_server::ls_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};

use crate::snapshot::{Snapshot, Subject};

/// Standard types, which every theme colours.
const TYPES: [(SemanticTokenType, &[Kind]); 7] = [
    (SemanticTokenType::VARIABLE, &[Kind::Constant, Kind::LoopVariable]),
    (SemanticTokenType::PARAMETER, &[Kind::Parameter]),
    (SemanticTokenType::ENUM_MEMBER, &[Kind::Boundary, Kind::Station, Kind::Node, Kind::Signal]),
    (SemanticTokenType::ENUM, &[Kind::Place]),
    (SemanticTokenType::PROPERTY, &[Kind::Segment, Kind::Platform]),
    (SemanticTokenType::CLASS, &[Kind::Train]),
    (SemanticTokenType::STRUCT, &[Kind::Stock]),
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(token_type, _)| token_type).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub fn tokens(snapshot: &Snapshot, path: &Path, range: Option<Range>) -> Option<SemanticTokens> {
    let Subject { view, lines } = snapshot.subject(path)?;
    let span = range.map_or(Span::new(0, u32::MAX), |range| lines.span(range));
    let mut previous = Position::default();
    let data = view.highlights(span).into_iter().filter_map(|highlight| {
        let token_type = TYPES.iter().position(|(_, kinds)| kinds.contains(&highlight.kind))? as u32;
        let Range { start, end } = lines.range(highlight.span);
        let before = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: u32::from(highlight.is_declaration)
                | u32::from(highlight.kind == Kind::Constant) << 1,
        })
    });
    Some(SemanticTokens { result_id: None, data: data.collect() })
}
