//! Constraints that say the same of like trains. If one of a hundred deadlines is needed, all are.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{Alternative, ConstraintId, Cost, System, TrainId};
use rustc_hash::FxHashMap;

use super::shrink::Resemblance;
use crate::graphs::DistinctGraphs;

pub(super) struct Likeness {
    /// For each constraint, a number that it shares with those that differ only in their trains, and these trains.
    constraints: BTreeMap<ConstraintId, (usize, BTreeSet<TrainId>)>,
    /// By train: the number of its step graph, unless copies or the objective set it apart.
    kinds: Vec<Option<usize>>,
}

impl Likeness {
    pub fn new(system: &System, families: &[TrainId], constraints: &[ConstraintId]) -> Self {
        let mut kinds: Vec<_> = DistinctGraphs::new(system).of_train.into_iter().map(Some).collect();
        let tied = families.iter().enumerate().filter(|(own, family)| *own != family.index());
        let required =
            system.objective.iter().flat_map(Cost::required_visits).map(|visit| visit.train.index());
        tied.flat_map(|(own, family)| [own, family.index()])
            .chain(required)
            .for_each(|train| kinds[train] = None);
        let mut patterns: FxHashMap<Vec<Alternative>, usize> = FxHashMap::default();
        let describe = |&id: &ConstraintId| {
            let mut anonymous = system.constraints[id].alternatives.clone();
            for Alternative { visits, comparisons } in &mut anonymous {
                let ends =
                    comparisons.iter_mut().flat_map(|own| [&mut own.earlier, &mut own.later]).flatten();
                ends.chain(visits).for_each(|visit| visit.train = TrainId(0));
            }
            let next = patterns.len();
            let trains = system.constraints[id].visits().map(|visit| visit.train).collect();
            (id, (*patterns.entry(anonymous).or_insert(next), trains))
        };
        Self { constraints: constraints.iter().map(describe).collect(), kinds }
    }
}

impl Resemblance<ConstraintId> for Likeness {
    fn pattern(&self, item: ConstraintId) -> usize {
        self.constraints[&item].0
    }

    /// Two trains can change places when they are of one kind, and the same patterns name each of them alone.
    fn twins(&self, item: ConstraintId, kept: &[ConstraintId]) -> Vec<ConstraintId> {
        let mut patterns: Vec<Option<Vec<usize>>> = vec![Some(Vec::new()); self.kinds.len()];
        for (pattern, trains) in kept.iter().map(|id| &self.constraints[id]) {
            for train in trains {
                match &mut patterns[train.index()] {
                    Some(own) if trains.len() == 1 => own.push(*pattern),
                    entangled => *entangled = None,
                }
            }
        }
        patterns.iter_mut().flatten().for_each(|own| own.sort_unstable());
        let role = |id: &ConstraintId| {
            let (pattern, trains) = &self.constraints[id];
            let train = trains.first()?.index();
            Some((*pattern, self.kinds[train]?, patterns[train].as_ref()?))
        };
        let Some(own) = role(&item) else { return vec![item] };
        kept.iter().copied().filter(|other| role(other) == Some(own)).collect()
    }
}
