//! A part of a system, as a system of its own. Whatever is left out only makes it easier.

use rail_model::{
    Alternative, ClosureId, Constraint, ConstraintId, Cost, Number, Original, System, Train, TrainId, Visit,
};
use rustc_hash::FxHashMap;

/// Each list is sorted.
#[derive(Clone)]
pub(crate) struct Part {
    pub trains: Vec<TrainId>,
    /// They name only these trains.
    pub constraints: Vec<ConstraintId>,
    /// Comparisons that are left out of constraints that stay.
    pub waived: Vec<(ConstraintId, usize)>,
    pub closures: Vec<ClosureId>,
}

impl Part {
    pub fn whole(system: &System) -> Self {
        Self {
            trains: (0..system.trains.len()).map(TrainId::new).collect(),
            constraints: (0..system.constraints.len()).map(ConstraintId::new).collect(),
            waived: Vec::new(),
            closures: (0..system.closures.len()).map(ClosureId::new).collect(),
        }
    }

    /// The same with just these trains, and the constraints that name no other.
    pub fn with_trains(&self, system: &System, trains: impl IntoIterator<Item = TrainId>) -> Self {
        let mut trains: Vec<TrainId> = trains.into_iter().collect();
        trains.sort_unstable();
        trains.dedup();
        let stays = |id: &ConstraintId| {
            system.constraints[*id].visits().all(|visit| trains.binary_search(&visit.train).is_ok())
        };
        let constraints = self.constraints.iter().copied().filter(stays).collect();
        Self { constraints, trains, waived: self.waived.clone(), closures: self.closures.clone() }
    }

    /// Ids in the result are positions in this part's lists, but the track keeps its own.
    pub fn system(&self, whole: &System) -> System {
        let required = whole.objective.iter().flat_map(Cost::required_visits);
        let required = required.filter(|visit| self.trains.binary_search(&visit.train).is_ok());
        let visits: Vec<_> = required.map(|visit| (self.visit(visit), Number::ZERO)).collect();
        System {
            has_units: whole.has_units,
            has_clock_times: whole.has_clock_times,
            parameters: whole.parameters.clone(),
            nodes: whole.nodes.clone(),
            places: Vec::new(),
            segments: whole.segments.clone(),
            buffer: whole.buffer.clone(),
            closures: self.closures.iter().map(|&id| whole.closures[id].clone()).collect(),
            trains: self.trains(whole),
            constraints: self
                .constraints
                .iter()
                .map(|&id| self.constraint(id, &whole.constraints[id]))
                .collect(),
            objective: (!visits.is_empty()).then(|| Cost { visits, ..Cost::default() }),
        }
    }

    /// Of a train and its copies, the first that stays becomes the original.
    fn trains(&self, whole: &System) -> Vec<Train> {
        let mut firsts = FxHashMap::default();
        let train = |(position, &id): (usize, &TrainId)| {
            let own = &whole.trains[id];
            let Original { train: family, shift } =
                own.copy_of.clone().unwrap_or_else(|| Original { train: id, shift: Default::default() });
            let (first, first_shift) = firsts.entry(family).or_insert_with(|| (position, shift.clone()));
            let copy_of = (*first != position)
                .then(|| Original { train: TrainId::new(*first), shift: &shift - first_shift });
            Train { copy_of, ..own.clone() }
        };
        self.trains.iter().enumerate().map(train).collect()
    }

    fn constraint(&self, id: ConstraintId, constraint: &Constraint) -> Constraint {
        let mut positions = 0..;
        let mut alternative = |own: &Alternative| {
            let mut copy = own.clone();
            copy.comparisons
                .retain(|_| positions.next().is_some_and(|at| self.waived.binary_search(&(id, at)).is_err()));
            let ends =
                copy.comparisons.iter_mut().flat_map(|own| [&mut own.earlier, &mut own.later]).flatten();
            ends.chain(&mut copy.visits).for_each(|visit| visit.train = self.position_of(visit.train));
            copy
        };
        Constraint {
            indices: Vec::new(),
            alternatives: constraint.alternatives.iter().map(&mut alternative).collect(),
        }
    }

    fn visit(&self, visit: &Visit) -> Visit {
        Visit { train: self.position_of(visit.train), ..visit.clone() }
    }

    fn position_of(&self, train: TrainId) -> TrainId {
        TrainId::new(self.trains.partition_point(|&kept| kept < train))
    }
}

/// By train: the original of a copy, and otherwise the train itself.
pub(crate) fn families(system: &System) -> Vec<TrainId> {
    TrainId::enumerate(&system.trains)
        .map(|(id, own)| own.copy_of.as_ref().map_or(id, |original| original.train))
        .collect()
}
