//! The session at one moment, for work on another thread. The next change waits until it is dropped.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rail_analysis::{Checked, Edit, Host, Location, SourceFile};
use rail_grammar::LineEnd;
use rail_ide::View;
use tower_lsp_server::ls_types::{self as lsp, Position, TextEdit, Uri, WorkspaceEdit};

use crate::abilities::Abilities;
use crate::answer::Answers;
use crate::documents::Documents;
use crate::files::Workspace;
use crate::importers::Importers;
use crate::settings::Settings;
use crate::text::Lines;

pub(crate) struct Snapshot {
    pub host: Host,
    pub documents: Documents,
    pub workspace: Arc<Workspace>,
    pub settings: Settings,
    pub abilities: Abilities,
    pub answers: Answers,
    pub cache: Cache,
}

/// What a snapshot works out when it is first asked.
#[derive(Default)]
pub(crate) struct Cache {
    importers: OnceCell<Importers>,
    closed_files: RefCell<HashMap<PathBuf, Arc<Lines>>>,
}

/// A file as a part of its first model.
pub(crate) struct Subject<'a> {
    pub view: View<'a>,
    pub lines: Arc<Lines>,
}

impl Snapshot {
    pub fn importers(&self) -> &Importers {
        self.cache.importers.get_or_init(|| Importers::among(&self.host, self.known_files()))
    }

    /// Open files come first. Some may stand twice.
    pub fn known_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.documents.keys().chain(&self.workspace.files)
    }

    pub fn subject(&self, path: &Path) -> Option<Subject<'_>> {
        let view = View::new(&self.host, self.roots(path).first()?, path)?;
        Some(Subject { lines: self.lines(view.source()), view })
    }

    pub fn subject_at(&self, path: &Path, position: Position) -> Option<(Subject<'_>, u32)> {
        let subject = self.subject(path)?;
        let offset = subject.lines.offset(position);
        Some((subject, offset))
    }

    /// The first model that the file is a part of.
    pub fn model(&self, path: &Path) -> Option<Checked> {
        self.host.check(self.roots(path).first()?, &[]).ok()
    }

    pub fn lines(&self, file: &SourceFile) -> Arc<Lines> {
        if let Some(document) = self.documents.get(&file.path) {
            return document.lines.clone();
        }
        let mut known = self.cache.closed_files.borrow_mut();
        known.entry(file.path.clone()).or_insert_with(|| Arc::new(Lines::new(file.text.clone()))).clone()
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| self.workspace.uri(path))
    }

    pub fn location(&self, location: &Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(
            self.uri(&location.file.path)?,
            self.lines(&location.file).range(location.span),
        ))
    }

    /// Nothing if an edit would go to a text that is not known for sure.
    pub fn workspace_edit(&self, edits: &[Edit]) -> Option<WorkspaceEdit> {
        let mut changes = HashMap::<Uri, Vec<TextEdit>>::new();
        for Edit { location, replacement } in edits {
            if self.documents.get(&location.file.path).is_some_and(|document| document.is_stale) {
                return None;
            }
            let lsp::Location { uri, range } = self.location(location)?;
            let text = with_line_ends_of(&location.file.text, replacement);
            changes.entry(uri).or_default().push(TextEdit::new(range, text));
        }
        Some(WorkspaceEdit::new(changes))
    }
}

pub(crate) fn with_line_ends_of(document: &str, text: &str) -> String {
    if !text.contains('\n') {
        return text.to_owned();
    }
    text.replace("\r\n", "\n").replace('\n', LineEnd::of(document).text())
}
