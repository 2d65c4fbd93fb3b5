//! Opening, editing and closing documents.
//!
//! Invariant: each open URI has its own text, also when several name one file, as a link and its target do.
//! Of such twins, the one that was edited last stands for the file, and its importers see that text. Each other
//! gets a path of its own beside the file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp_server::ls_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use crate::documents::{Document, LostEdit};
use crate::files::path_of;
use crate::session::State;
use crate::text::Lines;

impl State {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.close(&uri);
        let file = path_of(&uri);
        let lines = Arc::new(Lines::new(text.into()));
        let document =
            Document { uri, file: file.clone(), version, lines, touched: self.revision, is_stale: false };
        self.store(self.free_path(&file), document);
        self.look_at_disk(&file);
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        if !changes.is_empty() {
            self.put_first(uri);
        }
        let Some((path, document)) = self.document(uri) else { return };
        let (path, mut document) = (path.clone(), document.clone());
        for change in changes {
            document.lines = Arc::new(document.lines.changed(change));
            document.is_stale &= change.range.is_some();
        }
        self.store(path, Document { version, touched: self.revision, ..document });
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some(closed) = self.take(uri) else { return };
        let twins = self.documents.values().filter(|document| document.file == closed.file);
        if let Some(latest) = twins.max_by_key(|twin| twin.touched).map(|twin| twin.uri.clone()) {
            self.put_first(&latest);
        }
    }

    /// Lets this document stand for its file.
    pub fn put_first(&mut self, uri: &Uri) {
        let is_twin = self.document(uri).is_some_and(|(path, document)| *path != document.file);
        let Some(document) = is_twin.then(|| self.take(uri)).flatten() else { return };
        if let Some(displaced) = self.documents.get(&document.file).cloned() {
            self.store(self.free_path(&document.file), displaced);
        }
        self.store(document.file.clone(), document);
    }

    pub fn lose_edit(&mut self, lost: &LostEdit) {
        for document in self.documents.values_mut() {
            document.is_stale |= match lost {
                LostEdit::In(uri) => document.uri == *uri,
                LostEdit::Anywhere => true,
            };
        }
    }

    /// `file`, or if that is open already, a path beside it that nothing has: `net.rail (2)`.
    fn free_path(&self, file: &Path) -> PathBuf {
        let mut path = file.to_owned();
        for count in 2.. {
            if !self.documents.contains_key(&path) && (path == file || path.symlink_metadata().is_err()) {
                break;
            }
            path = file.to_owned();
            path.as_mut_os_string().push(format!(" ({count})"));
        }
        path
    }

    fn take(&mut self, uri: &Uri) -> Option<Document> {
        let (path, document) = self.documents.extract_if(.., |_, document| document.uri == *uri).next()?;
        self.host.remove_override(&path);
        Some(document)
    }

    fn store(&mut self, path: PathBuf, document: Document) {
        self.host.set_override(&path, document.lines.text.to_string());
        self.documents.insert(path, document);
    }
}
