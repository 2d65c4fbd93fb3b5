//! The diagnostics of all models that the open files belong to, and their quick fixes.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use rail_analysis::{Diagnostic, Label, Location};
use rail_driver::conflict_diagnostic;
use rail_grammar::EXPLANATIONS;
use tower_lsp_server::ls_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, NumberOrString, Range,
};

use crate::snapshot::Snapshot;

/// Every clashing constraint points to the others, so their number needs a bound.
const MAX_RELATED_CLASHES: usize = 20;

impl Snapshot {
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let roots: BTreeSet<_> = self.documents.keys().flat_map(|path| self.roots(path)).collect();
        let mut found = Vec::new();
        for model in roots.iter().filter_map(|root| self.host.check(root, &[]).ok()) {
            found.extend(model.diagnostics().iter().filter(|found| !self.may_be_false(found)).cloned());
            let solved = self.live_answer(&model).and_then(|answer| answer.outcome.as_ref().ok());
            let conflicts = solved.map_or(&[][..], |solved| &solved.synthesis.conflicts);
            if model.system().is_some() && !conflicts.is_empty() {
                let sources = model.source_map();
                found.extend(
                    conflicts.iter().flat_map(|own| clashes(conflict_diagnostic(&model, &sources, own))),
                );
            }
        }
        // Models that share a file find the same mistakes in it.
        let mut seen = HashSet::new();
        found.retain(|diagnostic| {
            let Location { file, span } = &diagnostic.primary.location;
            seen.insert((file.path.clone(), *span, diagnostic.message()))
        });
        found
    }

    fn may_be_false(&self, diagnostic: &Diagnostic) -> bool {
        let path = &diagnostic.primary.location.file.path;
        let is_imported = |file| !self.importers().of(file).is_empty();
        match self.documents.get(path).filter(|document| document.file != *path) {
            // The importers see its twin, and without them only its syntax can be judged.
            Some(twin) => {
                is_imported(&twin.file) && !EXPLANATIONS.iter().any(|syntax| syntax.code == diagnostic.code)
            }
            // What one model leaves unused in an imported file, another may use.
            None => is_about_disuse(diagnostic) && is_imported(path),
        }
    }

    pub fn convert(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let Label { location, message: label } = &diagnostic.primary;
        let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
        let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
        let lines = [&diagnostic.title, label].into_iter().filter(|line| !line.is_empty()).cloned();
        let related = diagnostic.secondary.iter().filter_map(|Label { location, message }| {
            Some(DiagnosticRelatedInformation {
                location: self.location(location)?,
                message: message.clone(),
            })
        });
        self.abilities.fit_diagnostic(lsp::Diagnostic {
            range: self.lines(&location.file).range(location.span),
            severity: Some(if diagnostic.is_error() {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_owned())),
            source: Some("rail".to_owned()),
            message: lines.chain(notes).chain(help).collect::<Vec<_>>().join("\n"),
            related_information: Some(related.collect()),
            tags: is_about_disuse(diagnostic).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        })
    }

    /// The fixes for the mistakes on the lines of `range`, those under the cursor first.
    pub fn quick_fixes(&self, path: &Path, range: Range) -> Vec<CodeActionOrCommand> {
        let diagnostics = self.diagnostics();
        let mut nearby: Vec<_> = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.primary.location.file.path == path)
            .map(|diagnostic| (diagnostic, self.convert(diagnostic)))
            .filter(|(_, shown)| {
                shown.range.start.line <= range.end.line && range.start.line <= shown.range.end.line
            })
            .collect();
        nearby.sort_by_key(|(_, shown)| shown.range.end < range.start || range.end < shown.range.start);
        let mut actions = Vec::new();
        for (diagnostic, shown) in nearby {
            for (rank, fix) in diagnostic.fixes.iter().enumerate() {
                actions.push(CodeActionOrCommand::CodeAction(CodeAction {
                    title: capitalized(&fix.title),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![shown.clone()]),
                    edit: self.workspace_edit(&fix.edits),
                    is_preferred: Some(rank == 0),
                    ..Default::default()
                }));
            }
        }
        actions.into_iter().filter_map(|action| self.abilities.fit_action(action)).collect()
    }
}

fn is_about_disuse(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, "unused-parameter" | "unused-constant" | "unconnected-node")
}

/// One diagnostic for each label of a conflict, since an editor underlines no secondary label.
fn clashes(conflict: Diagnostic) -> Vec<Diagnostic> {
    let labels: Vec<_> = [&conflict.primary].into_iter().chain(&conflict.secondary).cloned().collect();
    let common = Diagnostic { secondary: Vec::new(), ..conflict };
    let clash = |primary: &Label| {
        let others = labels.iter().filter(|label| *label != primary).take(MAX_RELATED_CLASHES);
        Diagnostic { primary: primary.clone(), secondary: others.cloned().collect(), ..common.clone() }
    };
    labels.iter().map(clash).collect()
}

fn capitalized(title: &str) -> String {
    let mut characters = title.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
