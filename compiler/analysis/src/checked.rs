//! The result of checking a model, which borrows nothing from the database.

use std::sync::{Arc, OnceLock};

use rail_grammar::LocalSpan;
use rail_model::{
    ClosureId, ConstraintId, NodeId, Number, Origin, ParameterId, ParameterKind, SegmentId, SourceMap,
    StepGraph, System, TrainId,
};
use rustc_hash::FxHashMap;

use crate::constants::Constants;
use crate::declarations::Declarations;
use crate::diagnostic::Diagnostic;
use crate::ids::{Site, Symbol};
use crate::program::Layout;
use crate::quantity::Dimension;
use crate::routes::LazyGraph;
use crate::source::{Location, SourceFile};
use crate::topology::Network;
use crate::trains::Trains;
use crate::visits::VisitChecker;
use crate::words::rounded;

/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Checked {
    diagnostics: Arc<[Diagnostic]>,
    layout: Arc<Layout>,
    pub(crate) parts: Option<Arc<Parts>>,
}

/// A model without errors.
#[derive(Debug)]
pub(crate) struct Parts {
    /// The system, but for the step graphs that have not been built. [`Parts::graph`] has them all.
    pub outline: Arc<System>,
    /// By train.
    pub graphs: Vec<Arc<LazyGraph>>,
    pub system: OnceLock<Arc<System>>,
    pub constants: Arc<Constants>,
    pub declarations: Arc<Declarations>,
    pub network: Arc<Network>,
    pub trains: Arc<Trains>,
    pub layout: Arc<Layout>,
    pub sites: Sites,
    /// The names that `--set` values use, without their indices.
    pub used_by_settings: Vec<Arc<str>>,
}

/// Where the statements behind the system's lists stand.
#[derive(Debug, Default)]
pub(crate) struct Sites {
    pub constraints: Vec<Site>,
    /// For each constraint, where its own begin in `comparisons`.
    pub first_comparisons: Vec<usize>,
    pub comparisons: Vec<LocalSpan>,
    pub closures: Vec<Site>,
    pub wishes: Vec<Site>,
}

impl Checked {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>, layout: Arc<Layout>, parts: Option<Parts>) -> Self {
        Self { diagnostics: diagnostics.into(), layout, parts: parts.map(Arc::new) }
    }

    /// In the order of the files, and of the text in each. Only a model without errors gets warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn has_errors(&self) -> bool {
        self.parts.is_none()
    }

    /// Present exactly when there is no error.
    pub fn system(&self) -> Option<&Arc<System>> {
        self.parts.as_ref().map(|parts| parts.system())
    }

    /// The files that were read, the root first.
    pub fn files(&self) -> &[Arc<SourceFile>] {
        &self.layout.files
    }

    /// Where the parts of the system were written. It is built on each call, and empty without a system.
    pub fn source_map(&self) -> SourceMap {
        let Some(parts) = &self.parts else { return SourceMap::default() };
        // All that a loop or a range declares shares one origin, and so one copy of its text.
        let mut known: FxHashMap<Site, Origin> = FxHashMap::default();
        let mut origin =
            |site: Site| known.entry(site).or_insert_with(|| origin(&self.layout.location(site))).clone();
        let mut declared = |count: usize, symbol: fn(usize) -> Symbol| {
            (0..count).map(|index| origin(parts.declarations.site(symbol(index)))).collect()
        };
        let system = &parts.outline;
        SourceMap {
            parameters: declared(system.parameters.len(), |index| ParameterId::new(index).into()),
            nodes: declared(system.nodes.len(), |index| NodeId::new(index).into()),
            segments: declared(system.segments.len(), |index| SegmentId::new(index).into()),
            trains: declared(system.trains.len(), |index| TrainId::new(index).into()),
            constraints: parts.sites.constraints.iter().map(|&site| origin(site)).collect(),
            closures: parts.sites.closures.iter().map(|&site| origin(site)).collect(),
            wishes: parts.sites.wishes.iter().map(|&site| origin(site)).collect(),
        }
    }

    /// The whole `constraint` statement. This and the other locations panic at an id that the system lacks.
    pub fn constraint_location(&self, constraint: ConstraintId) -> Location {
        self.layout.location(self.sites().constraints[constraint.index()])
    }

    /// The two sides of one of [`Constraint::comparisons`](rail_model::Constraint::comparisons), or its
    /// `transfer`. The two halves of an `=` have one location.
    pub fn comparison_location(&self, constraint: ConstraintId, position: usize) -> Location {
        let Sites { constraints, first_comparisons, comparisons, .. } = self.sites();
        let span = comparisons[first_comparisons[constraint.index()] + position];
        self.layout.location(constraints[constraint.index()].statement.at(span))
    }

    /// The whole `closed` statement.
    pub fn closure_location(&self, closure: ClosureId) -> Location {
        self.layout.location(self.sites().closures[closure.index()])
    }

    /// The name in the train's declaration.
    pub fn train_location(&self, train: TrainId) -> Location {
        self.layout.location(self.valid().declarations.site(train.into()))
    }

    fn sites(&self) -> &Sites {
        &self.valid().sites
    }

    fn valid(&self) -> &Parts {
        self.parts.as_ref().expect("a model with errors has no system")
    }
}

impl Parts {
    pub fn graph(&self, train: TrainId) -> &StepGraph {
        self.graphs[train.index()].get()
    }

    fn system(&self) -> &Arc<System> {
        self.system.get_or_init(|| {
            let mut system = self.outline.clone();
            for (index, graph) in self.graphs.iter().map(|graph| graph.get()).enumerate() {
                if !Arc::ptr_eq(&system.trains[index].steps, graph) {
                    Arc::make_mut(&mut system).trains[index].steps = graph.clone();
                }
            }
            system
        })
    }

    /// A span of time, to be read and not typed.
    pub fn time_text(&self, time: &Number) -> String {
        rounded(time, Dimension::of(ParameterKind::Duration, self.outline.has_units))
    }

    pub fn visit_checker(&self) -> VisitChecker<'_> {
        VisitChecker {
            scope: &self.declarations.scope,
            topology: &self.network.topology,
            trains: &self.trains,
        }
    }
}

fn origin(location: &Location) -> Origin {
    let start = location.start();
    let (file, bytes, text) = (location.file.name.clone(), location.span.range(), location.text().into());
    Origin { file, bytes, line: start.line, column: start.column, text }
}
