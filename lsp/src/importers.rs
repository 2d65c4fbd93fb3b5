//! The graph of imports among the known files, read backwards.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use rail_analysis::Host;

/// For each file, the files that import it directly.
pub(crate) struct Importers(HashMap<PathBuf, Vec<PathBuf>>);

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
