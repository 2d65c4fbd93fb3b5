//! Which models a file belongs to. A file that is imported may use names that only its importers
//! declare, and declare names that only they use, so it cannot always be judged alone.

use std::path::{Path, PathBuf};

use rail_ide::View;

use crate::snapshot::Snapshot;

/// How many of a file's importers are checked after each edit when none of them is open.
const MAX_CLOSED_ROOTS: usize = 4;

impl Snapshot {
    /// The root files of the models in which `path` is checked. Never empty.
    pub fn roots(&self, path: &Path) -> Vec<PathBuf> {
        let importers = self.importers().of(path);
        if importers.is_empty() || self.is_whole_model(path) {
            return vec![path.to_owned()];
        }
        let outermost = self.importers().outermost(path);
        let is_open_model = |file: &&PathBuf| {
            self.documents.contains_key(*file) && (outermost.contains(file) || self.is_whole_model(file))
        };
        let open: Vec<_> = importers.iter().filter(is_open_model).cloned().collect();
        if open.is_empty() { outermost.into_iter().take(MAX_CLOSED_ROOTS).collect() } else { open }
    }

    fn is_whole_model(&self, path: &Path) -> bool {
        View::new(&self.host, path, path).is_some_and(|view| view.has_trains())
            && self.host.check(path, &[]).is_ok_and(|checked| !checked.has_errors())
    }
}
