//! The constraints in a form that the symmetry search can compare: visits that are the same events have
//! one *watch*, whatever name they go by.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::Arc;

use rail_model::{Alternative, ConstraintId, EventKind, Linear, Site, System, Visit, index_type};
use rustc_hash::FxHashMap;

use super::blueprint::{Blueprint, mark};
use super::runner::RunnerId;

index_type!(WatchId for Watch);

/// One runner's events of one kind at any of some sites.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Watch {
    pub(super) runner: RunnerId,
    pub(super) kind: EventKind,
    /// Sorted. Only sites at which the train has such an event.
    pub(super) sites: Vec<Site>,
    pub(super) count: Option<NonZeroU32>,
    /// False when only alternatives name it.
    pub(super) is_required: bool,
}

impl Watch {
    pub(super) fn marks(&self, blueprint: &Blueprint) -> Vec<usize> {
        let milestones = self.sites.iter().flat_map(|&site| blueprint.milestones_at(self.kind, site));
        milestones.map(|&milestone| mark(milestone)).collect()
    }
}

/// `later - earlier >= least`, or `>` when strict. A missing watch is time 0, and the two are never
/// the same watch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bound {
    pub earlier: Option<WatchId>,
    pub later: Option<WatchId>,
    pub least: Linear,
    pub strict: bool,
}

/// One way to meet a constraint that has several.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Way {
    pub watches: BTreeSet<WatchId>,
    pub bounds: BTreeSet<Bound>,
}

#[derive(Default)]
pub(super) struct Demands {
    pub watches: Vec<Watch>,
    /// Each must hold.
    pub bounds: Vec<Bound>,
    /// Of each of these constraints, one way must hold.
    pub choices: Vec<(ConstraintId, Vec<Way>)>,
}

impl Demands {
    /// `blueprints` has one entry for each train.
    pub fn new(system: &System, blueprints: &[Arc<Blueprint>]) -> Self {
        let mut lowering = Lowering { blueprints, demands: Self::default(), ids: FxHashMap::default() };
        for (id, constraint) in ConstraintId::enumerate(&system.constraints) {
            if let [only] = &constraint.alternatives[..] {
                only.visits.iter().for_each(|visit| lowering.require(visit));
                let bounds = lowering.bounds(only);
                lowering.demands.bounds.extend(bounds);
            } else {
                let ways =
                    constraint.alternatives.iter().map(|alternative| lowering.way(alternative)).collect();
                lowering.demands.choices.push((id, ways));
            }
        }
        system
            .objective
            .iter()
            .flat_map(|cost| cost.required_visits())
            .for_each(|visit| lowering.require(visit));
        lowering.demands
    }
}

struct Lowering<'a> {
    blueprints: &'a [Arc<Blueprint>],
    demands: Demands,
    ids: FxHashMap<Watch, WatchId>,
}

impl Lowering<'_> {
    fn require(&mut self, visit: &Visit) {
        let id = self.watch(visit);
        self.demands.watches[id].is_required = true;
    }

    fn way(&mut self, alternative: &Alternative) -> Way {
        let watches = alternative.visits.iter().map(|visit| self.watch(visit)).collect();
        Way { watches, bounds: self.bounds(alternative).into_iter().collect() }
    }

    fn bounds(&mut self, alternative: &Alternative) -> Vec<Bound> {
        let bounds = alternative.comparisons.iter().map(|comparison| {
            let earlier = comparison.earlier.as_ref().map(|visit| self.watch(visit));
            let later = comparison.later.as_ref().map(|visit| self.watch(visit));
            let (earlier, later) = if earlier == later { (None, None) } else { (earlier, later) };
            Bound { earlier, later, least: comparison.least.clone(), strict: comparison.strict }
        });
        bounds.collect()
    }

    fn watch(&mut self, visit: &Visit) -> WatchId {
        let blueprint = &self.blueprints[visit.train.index()];
        let is_visited = |site: &Site| !blueprint.milestones_at(visit.kind, *site).is_empty();
        let sites = visit.place.sites.iter().copied().filter(is_visited).collect();
        let runner = RunnerId(visit.train.0);
        let watch = Watch { runner, kind: visit.kind, sites, count: visit.count, is_required: false };
        *self.ids.entry(watch).or_insert_with_key(|watch| {
            self.demands.watches.push(watch.clone());
            WatchId::new(self.demands.watches.len() - 1)
        })
    }
}
