//! The salsa database and its inputs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rail_grammar::ast::Expr;
use rail_grammar::{KnownItems, Parse, reparse};
use rustc_hash::FxHashMap;

use crate::loader::Loader;
use crate::source::SourceFile;

/// A file, which need not exist.
#[salsa::input(debug)]
pub(crate) struct File {
    pub path: PathBuf,
    /// The path as it was first named.
    pub name: Arc<str>,
    pub contents: Contents,
}

/// A file's text, or why it cannot be read.
pub(crate) type Contents = Result<Arc<SourceFile>, String>;

/// A root file and its `--set` values.
#[salsa::input]
pub(crate) struct Model {
    #[returns(copy)]
    pub root: File,
    pub settings: Vec<Setting>,
}

/// One `--set NAME=EXPR`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Setting {
    /// As typed.
    pub argument: String,
    /// With its indices written as the scope does.
    pub name: Arc<str>,
    pub value: Expr,
    pub has_unit: bool,
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// The file at `path`, loaded on first use. Messages then call it `name`.
    fn file(&self, path: &Path, name: &Path) -> File;

    /// Parses a file's text, and saves work by remembering its last one.
    fn parse(&self, file: File, text: &Arc<str>) -> Parse;
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    pub loader: Arc<dyn Loader>,
    inputs: Arc<Mutex<Inputs>>,
}

/// Salsa never frees an input, so each is made once.
#[derive(Default)]
pub(crate) struct Inputs {
    pub files: FxHashMap<PathBuf, File>,
    /// Unsaved texts, which stand in for what the loader has.
    pub overrides: FxHashMap<PathBuf, Arc<str>>,
    pub models: FxHashMap<(File, Vec<String>), Model>,
    known_items: FxHashMap<File, KnownItems>,
}

impl Database {
    pub fn new(loader: Arc<dyn Loader>, storage: salsa::Storage<Self>) -> Self {
        Self { storage, loader, inputs: Arc::default() }
    }

    pub fn inputs(&self) -> MutexGuard<'_, Inputs> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn read(&self, path: &Path, name: &Arc<str>) -> Contents {
        let unsaved = self.inputs().overrides.get(path).cloned();
        let text = unsaved.map_or_else(|| self.loader.load(path).map(Arc::from), Ok)?;
        Ok(Arc::new(SourceFile::new(path.to_owned(), name.clone(), text)))
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path, name: &Path) -> File {
        let path = self.loader.identify(path);
        if let Some(&file) = self.inputs().files.get(&path) {
            return file;
        }
        let name = Arc::from(name.to_string_lossy());
        let contents = self.read(&path, &name);
        *self.inputs().files.entry(path.clone()).or_insert_with(|| File::new(self, path, name, contents))
    }

    fn parse(&self, file: File, text: &Arc<str>) -> Parse {
        let mut known = self.inputs().known_items.remove(&file).unwrap_or_default();
        let parse = reparse(text, &mut known);
        self.inputs().known_items.insert(file, known);
        parse
    }
}
