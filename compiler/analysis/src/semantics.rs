//! What analysis knows about a model, errors or not, for an editor to ask. It hides the database.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rail_grammar::Parse;
use rail_grammar::ast::{Expr, Ident, Name, Over};
use rail_model::{Linear, Original, StepGraph, TrainId};
pub use rail_motion::Routes;
use salsa::Database as _;

use crate::db::{Db, File, Model};
use crate::declarations::{declarations, scope};
use crate::define::constants;
use crate::elaborate::{Fact, elaboration};
pub use crate::eval::span_of;
use crate::eval::{Amount, Evaluator};
use crate::host::Host;
pub use crate::ids::{StockId, Stop, Symbol};
use crate::network::network;
pub use crate::problem::LoopValue;
use crate::program::{imports, parsed, program};
pub use crate::quantity::{Dimension, Quantity};
pub use crate::scope::Scope;
use crate::source::{Location, SourceFile};
pub use crate::topology::Topology;
use crate::trains::{step_graphs, trains};
pub use crate::walk::{constant_values, declared_names};
pub use crate::wanted::Wanted;
pub use crate::words::{base_of, counted, grouped, list, number, quantity, spelled};

#[derive(Clone, Copy)]
pub struct Semantics<'db> {
    db: &'db dyn Db,
    model: Model,
}

#[derive(Clone, Copy)]
pub struct ParsedFile<'db> {
    pub source: &'db Arc<SourceFile>,
    pub parse: &'db Parse,
    file: File,
}

/// The head of a `for`.
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    pub variable: &'a Ident,
    pub over: &'a Over,
}

/// One pass through some loops, in which their variables have values.
pub struct Pass<'a>(Evaluator<'a>);

/// Gives `None` if a change to the host cancels `work`.
pub fn unless_cancelled<T>(work: impl FnOnce() -> T) -> Option<T> {
    salsa::Cancelled::catch(AssertUnwindSafe(work)).ok()
}

impl Host {
    /// The model that starts at `root`.
    pub fn semantics(&self, root: &Path) -> Option<Semantics<'_>> {
        Some(Semantics { db: self.db(), model: self.model(root, &[]).ok()? })
    }

    /// Missing if the file cannot be read.
    pub fn parsed_file(&self, path: &Path) -> Option<ParsedFile<'_>> {
        ParsedFile::new(self.db(), self.known_file(path))
    }

    pub fn imported_files(&self, path: &Path) -> &[PathBuf] {
        imported_files(self.db(), self.known_file(path))
    }

    /// Cancels the clones' work and waits until they are dropped, so that none loads a file while it changes.
    pub fn cancel_snapshots(&mut self) {
        self.db.trigger_cancellation();
    }

    /// Spares the loader a path that it has identified before.
    fn known_file(&self, path: &Path) -> File {
        let known = self.db.inputs().files.get(path).copied();
        known.unwrap_or_else(|| self.db.file(path, path))
    }
}

/// Asked of every file in a workspace, so it parses none that cannot import.
#[salsa::tracked]
fn imported_files(db: &dyn Db, file: File) -> Vec<PathBuf> {
    if !file.contents(db).as_ref().is_ok_and(|source| source.text.contains("import")) {
        return Vec::new();
    }
    imports(db, file).values().map(|imported| imported.path(db).clone()).collect()
}

impl<'db> ParsedFile<'db> {
    fn new(db: &'db dyn Db, file: File) -> Option<Self> {
        Some(Self { source: file.contents(db).as_ref().ok()?, parse: parsed(db, file), file })
    }
}

impl<'db> Semantics<'db> {
    /// Unwinds to [`unless_cancelled`] if the host has changed. Long loops call it now and then.
    pub fn stop_if_cancelled(self) {
        self.db.unwind_if_revision_cancelled();
    }

    /// The root first.
    pub fn files(self) -> impl Iterator<Item = ParsedFile<'db>> {
        let inputs = program(self.db, self.model).layout.inputs.iter();
        inputs.filter_map(move |&file| ParsedFile::new(self.db, file))
    }

    /// The file that an import's path leads to.
    pub fn imported(self, importer: ParsedFile<'_>, path: &str) -> Option<Arc<SourceFile>> {
        imports(self.db, importer.file).get(path)?.contents(self.db).clone().ok()
    }

    pub fn scope(self) -> &'db Scope {
        scope(self.db, self.model)
    }

    /// The name as written in its declaration.
    pub fn declaration(self, symbol: Symbol) -> Location {
        program(self.db, self.model).layout.location(declarations(self.db, self.model).site(symbol))
    }

    /// False for abstract time.
    pub fn has_units(self) -> bool {
        constants(self.db, self.model).has_units
    }

    /// The value of the constant with this full name.
    pub fn constant(self, name: &str) -> Option<&'db Quantity> {
        constants(self.db, self.model).value(name)
    }

    pub fn topology(self) -> &'db Topology {
        &network(self.db, self.model).topology
    }

    pub fn connection(self, train: TrainId) -> &'db [Stop] {
        &trains(self.db, self.model).list[train.index()].connection
    }

    pub fn routes(self, train: TrainId) -> Option<&'db Routes> {
        trains(self.db, self.model).list[train.index()].routes.as_deref()
    }

    pub fn steps(self, train: TrainId) -> Option<&'db StepGraph> {
        step_graphs(self.db, self.model).list[train.index()].as_ref().map(|graph| &**graph.get())
    }

    /// What the train is a copy of.
    pub fn original(self, train: TrainId) -> Option<&'db Original> {
        trains(self.db, self.model).originals.get(train.index())?.as_ref()
    }

    /// The trains that name the stock, without their copies.
    pub fn trains_of(self, stock: StockId) -> Vec<TrainId> {
        let users = elaboration(self.db, self.model).facts().filter_map(|(_, fact)| match fact {
            Fact::Train(train) if train.stock == Some(stock) => train.id,
            _ => None,
        });
        users.collect()
    }

    /// The value for each pass through the loops, the outermost of which comes first. `None` if one fails, or
    /// if there are more than `most_passes`.
    pub fn for_each_pass<T>(
        self,
        loops: &[Loop<'_>],
        mut most_passes: usize,
        mut evaluate: impl FnMut(&mut Pass<'_>) -> Option<T>,
    ) -> Option<Vec<T>> {
        self.stop_if_cancelled();
        let mut values = Vec::new();
        let mut pass = Pass(Evaluator::new(constants(self.db, self.model), self.scope()));
        pass.unroll(loops, &mut most_passes, &mut |pass| evaluate(pass).map(|value| values.push(value)))?;
        Some(values)
    }
}

impl Pass<'_> {
    /// The value of the variable of the loop at this depth.
    pub fn variable(&self, depth: usize) -> &LoopValue {
        &self.0.indices[depth].1
    }

    /// How many full names a written name stands for, and which.
    pub fn names(&mut self, name: &Name) -> Option<(u64, impl Iterator<Item = Arc<str>> + use<>)> {
        self.0.expand(name).map(|names| (names.count_names(), names))
    }

    pub fn duration(&mut self, value: &Expr) -> Option<Linear> {
        self.0.amount(value, Amount::Takes)
    }

    pub fn time_at_speed(&mut self, length: &Expr, speed: &Expr) -> Option<Linear> {
        Some(&self.0.pace(speed)? * &self.0.length(length)?)
    }

    fn unroll(
        &mut self,
        loops: &[Loop<'_>],
        passes_left: &mut usize,
        visit: &mut dyn FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let Some((outermost, inner)) = loops.split_first() else { return visit(self) };
        let rounds = self.0.rounds(outermost.over)?;
        for position in 0..rounds.count() {
            *passes_left = passes_left.checked_sub(1)?;
            self.0.indices.push((outermost.variable.text.clone(), rounds.nth(position)));
            self.unroll(inner, passes_left, visit)?;
            self.0.indices.pop();
        }
        Some(())
    }
}
