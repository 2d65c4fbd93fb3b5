//! The way in: owns the database, takes changes to files, and checks models.

use std::path::Path;
use std::sync::Arc;

use salsa::Setter;

use crate::analyse::analyse;
use crate::checked::Checked;
use crate::db::{Database, Db, File, Model};
use crate::diagnostic::{CheckError, UsageError};
use crate::loader::{Loader, MemoryLoader};
use crate::settings::parse_settings;

/// Remembers its work, so that checking again after an edit is cheap.
///
/// A clone is a snapshot for another thread. A change to a file cancels the clones' queries, which
/// unwind with [`salsa::Cancelled`], and waits until the clones are dropped.
#[derive(Clone)]
pub struct Host {
    pub(crate) db: Database,
}

impl Host {
    pub fn new(loader: impl Loader) -> Self {
        Self::with_storage(loader, salsa::Storage::default())
    }

    pub(crate) fn with_storage(loader: impl Loader, storage: salsa::Storage<Database>) -> Self {
        Self { db: Database::new(Arc::new(loader), storage) }
    }

    /// Checks the model that starts at `root`. Each setting is `NAME=EXPR`, as typed after `--set`.
    pub fn check(&self, root: &Path, settings: &[String]) -> Result<Checked, CheckError> {
        let model = self.model(root, settings)?;
        let root = model.root(&self.db);
        if let Err(reason) = root.contents(&self.db) {
            return Err(CheckError::Unreadable {
                name: root.name(&self.db).to_string(),
                reason: reason.clone(),
            });
        }
        Ok(analyse(self.db(), model).clone()?)
    }

    /// Uses `text` in place of what the loader has for the file.
    pub fn set_override(&mut self, path: &Path, text: String) {
        let path = self.db.loader.identify(path);
        self.db.inputs().overrides.insert(path.clone(), text.into());
        self.reload(&path);
    }

    pub fn remove_override(&mut self, path: &Path) {
        let path = self.db.loader.identify(path);
        self.db.inputs().overrides.remove(&path);
        self.reload(&path);
    }

    /// Reads a file again that was changed, made or deleted.
    pub fn reload(&mut self, path: &Path) {
        let path = self.db.loader.identify(path);
        let known = self.db.inputs().files.get(&path).copied();
        if let Some(file) = known {
            self.refresh(file);
        }
    }

    /// Whether a model has asked for the file at `path`, or for one in that folder.
    pub fn has_read_under(&self, path: &Path) -> bool {
        self.db.inputs().files.keys().any(|file| file.starts_with(path))
    }

    pub fn reload_all(&mut self) {
        let files: Vec<_> = self.db.inputs().files.values().copied().collect();
        files.into_iter().for_each(|file| self.refresh(file));
    }

    fn refresh(&mut self, file: File) {
        let contents = self.db.read(file.path(&self.db), file.name(&self.db));
        if contents != *file.contents(&self.db) {
            drop(file.set_contents(&mut self.db).to(contents));
        }
    }

    pub(crate) fn db(&self) -> &dyn Db {
        &self.db
    }

    pub(crate) fn model(&self, root: &Path, settings: &[String]) -> Result<Model, UsageError> {
        let parsed = parse_settings(settings)?;
        let root = self.db.file(root, root);
        let mut inputs = self.db.inputs();
        Ok(*inputs
            .models
            .entry((root, settings.to_vec()))
            .or_insert_with(|| Model::new(&self.db, root, parsed)))
    }
}

/// Checks a model of one file, which messages call `model.rail`.
pub fn check_source(source: &str) -> Checked {
    check_source_with(source, &[]).expect("only a setting can be a usage error")
}

/// Like [`check_source`], with `NAME=EXPR` settings.
pub fn check_source_with(source: &str, settings: &[&str]) -> Result<Checked, UsageError> {
    let root = Path::new("model.rail");
    let host = Host::new(MemoryLoader::new([(root, source)]));
    let settings: Vec<_> = settings.iter().map(|&setting| setting.to_owned()).collect();
    analyse(host.db(), host.model(root, &settings)?).clone()
}
