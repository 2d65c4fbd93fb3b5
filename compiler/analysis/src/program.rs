//! From files to one list of top-level statements, with each import in its place.

use std::path::Path;
use std::sync::Arc;

use rail_grammar::ast::{Item, ItemKind, Prefer};
use rail_grammar::{Keyword, Parse, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Code;
use crate::db::{Db, File, Model};
use crate::ids::{Site, StatementId};
use crate::limits::{Limit, Usage};
use crate::loader::normalize_path;
use crate::message::Message;
use crate::problem::{Problem, Problems};
use crate::source::{Location, SourceFile};

/// A top-level statement. Its identity is its tree, so it outlives edits elsewhere.
#[salsa::tracked]
pub(crate) struct Statement<'db> {
    #[returns(copy)]
    pub model: Model,
    #[returns(copy)]
    pub file: File,
    pub item: Arc<Item>,
}

#[derive(salsa::SalsaValue)]
pub(crate) struct Program<'db> {
    pub statements: Vec<Statement<'db>>,
    pub layout: Arc<Layout>,
    /// False when some text is unread, which might declare anything.
    pub is_complete: bool,
    pub problems: Vec<Problem>,
    pub exceeded: Option<Problem>,
}

/// Where the statements stand.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// The files that could be read, the root first.
    pub files: Vec<Arc<SourceFile>>,
    /// The input behind each of `files`.
    pub inputs: Vec<File>,
    /// For each statement, its position in `files` and its span there.
    pub statements: Vec<(usize, Span)>,
    /// Missing in a model in abstract time.
    pub first_unit: Option<Location>,
}

impl<'db> Program<'db> {
    pub fn numbered(&self) -> impl Iterator<Item = (StatementId, Statement<'db>)> {
        (0..).map(StatementId).zip(self.statements.iter().copied())
    }
}

impl Layout {
    pub fn is_in_root(&self, statement: StatementId) -> bool {
        self.statements[statement.0 as usize].0 == 0
    }

    pub fn statement(&self, statement: StatementId) -> Location {
        let (file, span) = self.statements[statement.0 as usize];
        Location { file: self.files[file].clone(), span }
    }

    pub fn location(&self, site: Site) -> Location {
        let Location { file, span } = self.statement(site.statement);
        Location { file, span: site.span.at(span.start) }
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn parsed(db: &dyn Db, file: File) -> Parse {
    file.contents(db).as_ref().map(|source| db.parse(file, &source.text)).unwrap_or_default()
}

/// The file that each import's path leads to.
#[salsa::tracked]
pub(crate) fn imports(db: &dyn Db, file: File) -> FxHashMap<Arc<str>, File> {
    let mut found = FxHashMap::default();
    for top in &parsed(db, file).items {
        if let ItemKind::Import(import) = &top.item.kind
            && found.len() as u64 <= Limit::Files.most()
        {
            found.entry(import.path.clone()).or_insert_with(|| imported(db, file, &import.path));
        }
    }
    found
}

/// The file that one path leads to, which is read if it is new.
fn imported(db: &dyn Db, importer: File, path: &str) -> File {
    let beside = |importer: &Path| importer.parent().unwrap_or(importer).join(path);
    db.file(&beside(importer.path(db)), &normalize_path(&beside(Path::new(&**importer.name(db)))))
}

#[salsa::tracked(no_eq)]
pub(crate) fn program(db: &dyn Db, model: Model) -> Program<'_> {
    let mut reader = Reader {
        db,
        items: Vec::new(),
        layout: Layout::default(),
        is_complete: true,
        seen: FxHashSet::default(),
        open: Vec::new(),
        usage: Usage::default(),
        problems: Problems::default(),
    };
    let exceeded = reader.read(model.root(db)).err().map(|(limit, site)| Problem::over(limit, site));
    let items = if exceeded.is_some() { Vec::new() } else { reader.items };
    Program {
        statements: items
            .into_iter()
            .map(|(file, item)| Statement::new(db, model, file, item.clone()))
            .collect(),
        layout: Arc::new(reader.layout),
        is_complete: reader.is_complete && exceeded.is_none(),
        problems: reader.problems.finish(),
        exceeded,
    }
}

struct Reader<'db> {
    db: &'db dyn Db,
    items: Vec<(File, &'db Arc<Item>)>,
    layout: Layout,
    is_complete: bool,
    seen: FxHashSet<File>,
    /// The files being read, each with its next item. A stack of our own, as imports may nest deeply.
    open: Vec<(usize, usize)>,
    usage: Usage,
    problems: Problems,
}

impl Reader<'_> {
    fn read(&mut self, root: File) -> Result<(), (Limit, Site)> {
        self.seen.insert(root);
        if let Ok(source) = root.contents(self.db) {
            // The parser refuses a root that is too large by itself.
            let _ = self.usage.spend(Limit::TextBytes, source.text.len() as u64);
            self.enter(root, source);
        }
        while let Some((position, next)) = self.open.pop() {
            let file = self.layout.inputs[position];
            let parse = parsed(self.db, file);
            let Some(top) = parse.items.get(next) else { continue };
            self.open.push((position, next + 1));
            let statement = StatementId(self.items.len() as u32);
            self.items.push((file, &top.item));
            self.layout.statements.push((position, top.span()));
            let over = |limit| (limit, statement.at(top.item.span));
            if let Some(excess) = parse.excess {
                return Err(over(excess.into()));
            }
            self.usage.spend(Limit::Statements, 1).map_err(over)?;
            // Elaboration counts these too, but would have filled the memory by then.
            if let ItemKind::Constraint(condition) | ItemKind::Prefer(Prefer { condition, .. }) =
                &top.item.kind
            {
                let chains = condition.alternatives.iter().flat_map(|alternative| &alternative.constraints);
                let count = chains.map(|chain| chain.rest.len() as u64).sum();
                self.usage.spend(Limit::Comparisons, count).map_err(over)?;
            }
            if let ItemKind::Broken(broken) = &top.item.kind {
                // The parser also marks text that it leaves unread as a broken import.
                self.is_complete &= broken.keyword != Some(Keyword::Import);
            } else if let ItemKind::Import(import) = &top.item.kind {
                // Files are read one at a time, so that none is read once the model is over a limit.
                self.import(imported(self.db, file, &import.path), statement.at(import.path_span))
                    .map_err(over)?;
            }
        }
        Ok(())
    }

    fn import(&mut self, file: File, site: Site) -> Result<(), Limit> {
        if !self.seen.insert(file) {
            return Ok(());
        }
        if self.seen.len() as u64 > Limit::Files.most() {
            return Err(Limit::Files);
        }
        match file.contents(self.db) {
            Ok(source) => {
                self.usage.spend(Limit::TextBytes, source.text.len() as u64)?;
                self.enter(file, source);
            }
            Err(reason) => {
                self.is_complete = false;
                let name = file.name(self.db);
                self.problems.add_for_name(Code::MissingImport, site, || {
                    let help = match file.path(self.db).extension() {
                        _ if cfg!(not(windows)) && name.contains('\\') => {
                            "write `/` between folders, which works on every system"
                        }
                        Some(_) => "the path counts from the folder of the file that imports it",
                        None => "write the file's whole name, with its `.rail`",
                    };
                    Message::new(format!("cannot import `{name}`"), reason).help(help)
                });
            }
        }
        Ok(())
    }

    fn enter(&mut self, file: File, source: &Arc<SourceFile>) {
        let parse = parsed(self.db, file);
        if self.layout.first_unit.is_none() {
            self.layout.first_unit = parse.first_unit.map(|span| Location { file: source.clone(), span });
        }
        self.open.push((self.layout.files.len(), 0));
        self.layout.files.push(source.clone());
        self.layout.inputs.push(file);
    }
}
