//! Definition, references, highlights and rename.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rail_analysis::Edit;
use rail_ide::{Target, Use, View};
use tower_lsp_server::ls_types::{
    DocumentHighlight, DocumentHighlightKind, GotoDefinitionResponse, Location, LocationLink, Position,
    PrepareRenameResponse, WorkspaceEdit,
};

use crate::snapshot::Snapshot;

pub fn definition(snapshot: &Snapshot, path: &Path, position: Position) -> Option<GotoDefinitionResponse> {
    let (subject, offset) = snapshot.subject_at(path, position)?;
    let (origin, definitions) = subject.view.definitions(offset)?;
    let links = definitions.iter().filter_map(|definition| {
        let Location { uri, range } = snapshot.location(&definition.name)?;
        Some(LocationLink {
            origin_selection_range: Some(subject.lines.range(origin)),
            target_uri: uri,
            target_range: snapshot.lines(&definition.name.file).range(definition.statement),
            target_selection_range: range,
        })
    });
    Some(if snapshot.abilities.definition_links {
        GotoDefinitionResponse::Link(links.collect())
    } else {
        let locations = links.map(|link| Location::new(link.target_uri, link.target_selection_range));
        GotoDefinitionResponse::Array(locations.collect())
    })
}

pub fn highlights(snapshot: &Snapshot, path: &Path, position: Position) -> Option<Vec<DocumentHighlight>> {
    let (subject, offset) = snapshot.subject_at(path, position)?;
    let uses = subject.view.uses_in_file(&subject.view.target(offset)?);
    let highlight = |found: &Use| DocumentHighlight {
        range: subject.lines.range(found.location.span),
        kind: Some(if found.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Some(uses.iter().map(highlight).collect())
}

pub fn references(
    snapshot: &Snapshot,
    path: &Path,
    position: Position,
    with_declarations: bool,
) -> Option<Vec<Location>> {
    let uses = Reach::of(snapshot, path, position)?.uses;
    let wanted = uses.iter().filter(|found| with_declarations || !found.is_declaration);
    Some(wanted.filter_map(|found| snapshot.location(&found.location)).collect())
}

pub fn prepare_rename(snapshot: &Snapshot, path: &Path, position: Position) -> Option<PrepareRenameResponse> {
    let (subject, offset) = snapshot.subject_at(path, position)?;
    let target = subject.view.target(offset)?;
    let range = subject.lines.range(target.span);
    Some(match target.span.text(&subject.view.source().text).starts_with('"') {
        true => PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: target.name.to_string() },
        false => PrepareRenameResponse::Range(range),
    })
}

/// An error tells the user why nothing was renamed.
pub fn rename(
    snapshot: &Snapshot,
    path: &Path,
    position: Position,
    name: &str,
) -> Result<Option<WorkspaceEdit>, String> {
    let Reach { target, models, uses } =
        Reach::of(snapshot, path, position).ok_or("There is no name here.")?;
    let name = Target::new_name(name)?;
    let normal = rail_grammar::normalize(name);
    if *normal != *target.name
        && let Some(clash) = models.iter().find_map(|model| model.rename_clash(&target, &normal))
    {
        let file = clash.file.path.file_name().unwrap_or_default().to_string_lossy();
        return Err(format!("`{name}` already means something else at {file}:{}.", clash.start().line));
    }
    let edits: Vec<_> = uses
        .into_iter()
        .map(|found| Edit { replacement: found.renamed(name), location: found.location })
        .collect();
    Ok(snapshot.workspace_edit(&edits))
}

/// All uses of a name, in all models that it ties together.
struct Reach<'a> {
    target: Target,
    models: Vec<View<'a>>,
    uses: Vec<Use>,
}

impl<'a> Reach<'a> {
    /// Two models mean the same by a name exactly when it stands in a file that they share.
    fn of(snapshot: &'a Snapshot, path: &Path, position: Position) -> Option<Self> {
        let (subject, offset) = snapshot.subject_at(path, position)?;
        let target = subject.view.target(offset)?;
        if target.is_loop_variable() {
            return Some(Self {
                uses: subject.view.uses_in_file(&target),
                models: vec![subject.view],
                target,
            });
        }
        let (mut models, mut uses) = (Vec::new(), BTreeMap::new());
        let (mut seen_files, mut seen_roots) = (BTreeSet::new(), BTreeSet::new());
        let mut files = vec![path.to_owned()];
        while let Some(file) = files.pop() {
            let roots = snapshot
                .importers()
                .outermost(&file)
                .into_iter()
                .filter(|root| seen_roots.insert(root.clone()));
            for model in roots.filter_map(|root| View::new(&snapshot.host, &root, &root)) {
                for found in model.uses_in_model(&target) {
                    let file = found.location.file.path.clone();
                    files.extend(seen_files.insert(file.clone()).then(|| file.clone()));
                    uses.insert((file, found.location.span), found);
                }
                models.push(model);
            }
        }
        Some(Self { target, models, uses: uses.into_values().collect() })
    }
}
