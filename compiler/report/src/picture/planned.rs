//! The times at which trains are meant to be somewhere, to draw beside those at which they are.

use rail_model::{Cost, Linear, System, Visit};

use crate::itinerary::Itinerary;

pub(crate) struct PlannedTimes<'a> {
    /// For each train, its due times and then its earliest times.
    by_train: Vec<Vec<(&'a Visit, Planned<'a>)>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Planned<'a> {
    pub time: &'a Linear,
    /// A train that comes after it is late. Otherwise it only may not come before.
    pub is_due: bool,
}

impl<'a> PlannedTimes<'a> {
    /// A train has planned times if the cost has a `delay` for it. Then a time before which a constraint
    /// does not let it go counts as planned too.
    pub fn new(system: &'a System, cost: Option<&'a Cost>) -> Self {
        let mut by_train = vec![Vec::new(); system.trains.len()];
        for delay in cost.iter().flat_map(|cost| &cost.delays) {
            by_train[delay.visit.train.index()]
                .push((&delay.visit, Planned { time: &delay.due, is_due: true }));
        }
        let required = system.constraints.iter().filter(|constraint| constraint.alternatives.len() == 1);
        for comparison in required.flat_map(|constraint| constraint.comparisons()) {
            if let (None, Some(visit)) = (&comparison.earlier, &comparison.later) {
                let own = &mut by_train[visit.train.index()];
                if !own.is_empty() && !comparison.least.is_zero() {
                    own.push((visit, Planned { time: &comparison.least, is_due: false }));
                }
            }
        }
        Self { by_train }
    }

    pub fn is_empty(&self) -> bool {
        self.by_train.iter().all(Vec::is_empty)
    }

    /// Events in their order, each with its time. Of several for one event the first stated counts, since a
    /// disruption is written after the plan that it upsets.
    pub fn of(&self, train: usize, itinerary: &Itinerary) -> Vec<(usize, Planned<'a>)> {
        let position =
            |visit: &Visit| visit.position_in(&itinerary.train.steps, itinerary.events.iter().copied());
        let mut times: Vec<_> =
            self.by_train[train].iter().filter_map(|&(visit, time)| Some((position(visit)?, time))).collect();
        times.sort_by_key(|(position, _)| *position);
        times.dedup_by_key(|(position, _)| *position);
        times
    }
}
