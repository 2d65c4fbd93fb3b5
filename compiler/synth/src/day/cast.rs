//! Which trains and closures the parameters touch.

use petgraph::unionfind::UnionFind;
use rail_model::{ClosureId, Constraint, Linear, StepGraph, System, TrainId};

use crate::graphs::DistinctGraphs;

/// With fewer steady trains, or fewer for each that is not, the day is solved as a whole.
const FEWEST_STEADY: usize = 8;
const STEADY_PER_UNKNOWN: usize = 4;

pub(super) struct Cast {
    /// Trains that constraints or copies tie together are a group. By train: its position in `groups`.
    group_numbers: Vec<usize>,
    groups: Vec<Vec<TrainId>>,
    /// The trains of the groups in which a parameter occurs, and all others.
    pub unknown: Vec<TrainId>,
    pub steady: Vec<TrainId>,
    /// The closures in whose ends a parameter occurs.
    pub unknown_closures: Vec<ClosureId>,
}

impl Cast {
    pub fn of(system: &System) -> Option<Self> {
        if system.parameters.is_empty() || system.trains.len() < FEWEST_STEADY {
            return None;
        }
        let distinct = DistinctGraphs::new(system);
        let graph_varies: Vec<bool> = distinct.graphs.iter().map(|graph| has_parameter(graph)).collect();
        let mut varies: Vec<bool> =
            distinct.of_train.iter().map(|&position| graph_varies[position]).collect();
        let mut ties = UnionFind::new(system.trains.len());
        for (id, train) in TrainId::enumerate(&system.trains) {
            if let Some(original) = &train.copy_of {
                ties.union(id.index(), original.train.index());
                varies[id.index()] |= is_unknown(&original.shift);
            }
        }
        for constraint in &system.constraints {
            let mut trains = constraint.visits().map(|visit| visit.train.index());
            let Some(first) = trains.next() else { continue };
            trains.for_each(|other| _ = ties.union(first, other));
            varies[first] |= names_parameter(constraint);
        }
        let group_numbers = ties.into_labeling();
        let mut groups = vec![Vec::new(); system.trains.len()];
        group_numbers
            .iter()
            .enumerate()
            .for_each(|(train, &number)| groups[number].push(TrainId::new(train)));
        let group_varies: Vec<bool> =
            groups.iter().map(|group| group.iter().any(|train| varies[train.index()])).collect();
        let (unknown, steady): (Vec<_>, Vec<_>) = (0..system.trains.len())
            .map(TrainId::new)
            .partition(|train| group_varies[group_numbers[train.index()]]);
        let closures = ClosureId::enumerate(&system.closures);
        let unknown_closures = closures
            .filter(|(_, own)| is_unknown(&own.from) || is_unknown(&own.to))
            .map(|(id, _)| id)
            .collect();
        (steady.len() >= FEWEST_STEADY.max(STEADY_PER_UNKNOWN * unknown.len())).then_some(Self {
            group_numbers,
            groups,
            unknown,
            steady,
            unknown_closures,
        })
    }

    pub fn group_of(&self, train: TrainId) -> &[TrainId] {
        &self.groups[self.group_numbers[train.index()]]
    }
}

pub(super) fn names_parameter(constraint: &Constraint) -> bool {
    constraint.comparisons().any(|comparison| is_unknown(&comparison.least))
}

fn has_parameter(graph: &StepGraph) -> bool {
    let durations = graph.steps.iter().flat_map(|step| &step.duration.candidates);
    durations.chain(graph.holds.iter().flat_map(|hold| &hold.buffers)).any(is_unknown)
}

fn is_unknown(term: &Linear) -> bool {
    term.as_constant().is_none()
}
