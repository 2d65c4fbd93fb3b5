//! Completion and signature help.

use std::fs;
use std::path::Path;

use rail_analysis::Span;
use rail_ide::{Completion, CompletionKind, Completions, Kind};
use tower_lsp_server::ls_types::{
    Command, CompletionItem, CompletionItemKind, CompletionResponse, Documentation, InsertTextFormat,
    ParameterInformation, ParameterLabel, Position, SignatureHelp, SignatureInformation, TextEdit,
};

use super::markdown;
use crate::files::is_model;
use crate::snapshot::Snapshot;
use crate::text::Lines;

pub fn complete(
    snapshot: &Snapshot,
    path: &Path,
    position: Position,
    is_unasked: bool,
) -> Option<CompletionResponse> {
    let (subject, offset) = snapshot.subject_at(path, position)?;
    let items = match subject.view.completions(offset)? {
        Completions::ImportPath { typed } => importable(&subject.lines, path, typed)?,
        // A list that opens unasked takes the next Enter, so it opens only where a known name must follow.
        Completions::Words { needs_name, .. } if is_unasked && !needs_name => return None,
        Completions::Words { word, items, .. } => {
            let range = subject.lines.range(word);
            let rank = |(rank, completion)| CompletionItem {
                sort_text: Some(format!("{rank:06}")),
                ..item(snapshot, completion, |text| TextEdit::new(range, text))
            };
            items.into_iter().enumerate().map(rank).collect()
        }
    };
    Some(CompletionResponse::Array(items))
}

fn item(snapshot: &Snapshot, completion: Completion, edit: impl Fn(String) -> TextEdit) -> CompletionItem {
    let Completion { label, filter, kind, detail, documentation, snippet } = completion;
    let snippet = snippet.filter(|_| snapshot.abilities.snippets);
    let opens_call = kind == CompletionKind::Function && snippet.is_some() && snapshot.abilities.commands;
    CompletionItem {
        kind: Some(match kind {
            CompletionKind::Keyword => CompletionItemKind::KEYWORD,
            CompletionKind::Function => CompletionItemKind::FUNCTION,
            CompletionKind::Unit => CompletionItemKind::UNIT,
            CompletionKind::Name(Kind::Constant) => CompletionItemKind::CONSTANT,
            CompletionKind::Name(Kind::Parameter | Kind::LoopVariable) => CompletionItemKind::VARIABLE,
            CompletionKind::Name(Kind::Place) => CompletionItemKind::ENUM,
            CompletionKind::Name(Kind::Segment | Kind::Platform) => CompletionItemKind::PROPERTY,
            CompletionKind::Name(Kind::Stock) => CompletionItemKind::STRUCT,
            CompletionKind::Name(Kind::Train) => CompletionItemKind::CLASS,
            CompletionKind::Name(_) => CompletionItemKind::ENUM_MEMBER,
        }),
        filter_text: filter,
        detail: Some(detail),
        documentation: documentation.map(|text| Documentation::MarkupContent(markdown(text))),
        insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(edit(snippet.unwrap_or_else(|| label.clone())).into()),
        command: opens_call
            .then(|| Command::new("Suggest".to_owned(), "editor.action.triggerSuggest".to_owned(), None)),
        label,
        ..Default::default()
    }
}

/// The models and folders in the folder that the path typed so far leads to.
fn importable(lines: &Lines, importer: &Path, typed: Span) -> Option<Vec<CompletionItem>> {
    let text = typed.text(&lines.text);
    let folder = &text[..text.rfind('/').map_or(0, |slash| slash + 1)];
    let range = lines.range(Span::new(typed.start + folder.len() as u32, typed.end));
    let entries = fs::read_dir(importer.parent().filter(|parent| parent.is_absolute())?.join(folder)).ok()?;
    let items = entries.flatten().filter_map(|entry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
        let (label, kind) = match path.is_dir() {
            true if !name.starts_with('.') => (name + "/", CompletionItemKind::FOLDER),
            false if is_model(&path) && path != importer => (name, CompletionItemKind::FILE),
            _ => return None,
        };
        let text_edit = Some(TextEdit::new(range, label.clone()).into());
        Some(CompletionItem { label, kind: Some(kind), text_edit, ..Default::default() })
    });
    Some(items.collect())
}

pub fn signature(snapshot: &Snapshot, path: &Path, position: Position) -> Option<SignatureHelp> {
    let (subject, offset) = snapshot.subject_at(path, position)?;
    let signature = subject.view.signature(offset)?;
    let arguments = signature.arguments.iter().map(|&(name, meaning)| ParameterInformation {
        label: ParameterLabel::Simple(name.to_owned()),
        documentation: Some(Documentation::String(meaning.to_owned())),
    });
    Some(SignatureHelp {
        signatures: vec![SignatureInformation {
            label: signature.label,
            documentation: Some(Documentation::MarkupContent(markdown(signature.meaning))),
            parameters: Some(arguments.collect()),
            active_parameter: None,
        }],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}
