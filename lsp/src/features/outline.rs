//! Document symbols, workspace symbols and folding.

use std::collections::HashSet;
use std::path::Path;

use rail_ide::{FoldKind, Kind, OutlineEntry, outline};
use tower_lsp_server::ls_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, OneOf, SymbolKind,
    WorkspaceSymbol, WorkspaceSymbolResponse,
};

use crate::snapshot::{Snapshot, Subject};
use crate::text::Lines;

const MAX_WORKSPACE_SYMBOLS: usize = 500;

pub fn document_symbols(snapshot: &Snapshot, path: &Path) -> Option<DocumentSymbolResponse> {
    let (source, entries) = outline(&snapshot.host, path)?;
    Some(DocumentSymbolResponse::Nested(nested(&snapshot.lines(source), entries)))
}

fn nested(lines: &Lines, entries: Vec<OutlineEntry>) -> Vec<DocumentSymbol> {
    #[expect(deprecated, reason = "the struct cannot be built without that field")]
    let symbol = |entry: OutlineEntry| DocumentSymbol {
        name: entry.label,
        detail: (entry.kind != Kind::LoopVariable).then(|| entry.kind.noun().to_owned()),
        kind: symbol_kind(entry.kind),
        range: lines.range(entry.statement),
        selection_range: lines.range(entry.name),
        children: Some(nested(lines, entry.children)),
        tags: None,
        deprecated: None,
    };
    entries.into_iter().map(symbol).collect()
}

/// The declarations whose names hold the query's letters in order, the closest matches first.
pub fn workspace_symbols(snapshot: &Snapshot, query: &str) -> WorkspaceSymbolResponse {
    let query = query.replace('"', "").to_lowercase();
    let mut matches = Vec::new();
    let mut seen = HashSet::new();
    let imported = snapshot.documents.keys().flat_map(|path| snapshot.host.imported_files(path));
    let files = snapshot.known_files().chain(imported).filter(|path| seen.insert(*path));
    for (source, mut entries) in files.filter_map(|path| outline(&snapshot.host, path)) {
        entries.reverse();
        while let Some(mut entry) = entries.pop() {
            entries.extend(entry.children.drain(..).rev());
            let name = entry.label.replace('"', "").to_lowercase();
            let mut letters = name.chars();
            if entry.kind != Kind::LoopVariable
                && query.chars().all(|wanted| letters.any(|letter| letter == wanted))
            {
                matches.push((
                    (name != query, !name.starts_with(&query), !name.contains(&query)),
                    source,
                    entry,
                ));
            }
        }
    }
    matches.sort_by_key(|(distance, ..)| *distance);
    let symbols = matches.into_iter().take(MAX_WORKSPACE_SYMBOLS).filter_map(|(_, source, entry)| {
        let location = Location::new(snapshot.uri(&source.path)?, snapshot.lines(source).range(entry.name));
        let (name, kind, location) = (entry.label, symbol_kind(entry.kind), OneOf::Left(location));
        Some(WorkspaceSymbol { name, kind, location, tags: None, container_name: None, data: None })
    });
    WorkspaceSymbolResponse::Nested(symbols.collect())
}

pub fn folds(snapshot: &Snapshot, path: &Path) -> Option<Vec<FoldingRange>> {
    let Subject { view, lines } = snapshot.subject(path)?;
    let folds = view.folds().into_iter().filter_map(|fold| {
        let range = lines.range(fold.span);
        // The closing brace stays in sight.
        let end_line = range.end.line.checked_sub(u32::from(fold.kind == FoldKind::Block))?;
        let kind = match fold.kind {
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Block | FoldKind::Statements => None,
        };
        let start_line = range.start.line;
        (start_line < end_line).then(|| FoldingRange { start_line, end_line, kind, ..Default::default() })
    });
    Some(folds.collect())
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Parameter => SymbolKind::VARIABLE,
        Kind::Boundary | Kind::Station | Kind::Node | Kind::Signal => SymbolKind::ENUM_MEMBER,
        Kind::Place => SymbolKind::ENUM,
        Kind::Segment | Kind::Platform => SymbolKind::PROPERTY,
        Kind::Stock => SymbolKind::STRUCT,
        Kind::Train => SymbolKind::CLASS,
        Kind::LoopVariable => SymbolKind::NAMESPACE,
    }
}
