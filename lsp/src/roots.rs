//! Which models a file belongs to. A file that is imported may use names that only its importers
//! declare, and declare names that only they use, so it cannot always be judged alone.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use rail_analysis::Host;
use rail_ide::View;

use crate::snapshot::Snapshot;

/// How many of a file's importers are checked after each edit when none of them is open.
const MAX_CLOSED_ROOTS: usize = 4;

/// For each file, the files that import it directly.
pub(crate) struct Importers(HashMap<PathBuf, Vec<PathBuf>>);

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

impl Importers {
    pub fn among<'a>(host: &Host, files: impl Iterator<Item = &'a PathBuf>) -> Self {
        let mut importers = HashMap::<PathBuf, Vec<PathBuf>>::new();
        let mut seen: HashSet<_> = files.cloned().collect();
        let mut unread: Vec<_> = seen.iter().cloned().collect();
        while let Some(file) = unread.pop() {
            for imported in host.imported_files(&file) {
                if seen.insert(imported.clone()) {
                    unread.push(imported.clone());
                }
                importers.entry(imported.clone()).or_default().push(file.clone());
            }
        }
        Self(importers)
    }

    /// The other files that import `path`, directly or not.
    pub fn of(&self, path: &Path) -> BTreeSet<PathBuf> {
        let (mut found, mut unvisited) = (BTreeSet::new(), vec![path]);
        while let Some(file) = unvisited.pop() {
            for importer in self.0.get(file).into_iter().flatten() {
                if importer != path && found.insert(importer.clone()) {
                    unvisited.push(importer);
                }
            }
        }
        found
    }

    /// The roots of all the largest models that hold `path`. A cycle of imports is one model.
    pub fn outermost(&self, path: &Path) -> Vec<PathBuf> {
        let mut candidates = self.of(path);
        candidates.insert(path.to_owned());
        let leads_its_cycle = |file: &PathBuf| {
            self.of(file).iter().all(|importer| file < importer && self.of(importer).contains(file))
        };
        candidates.into_iter().filter(leads_its_cycle).collect()
    }
}
