//! A first timetable: the trains are placed one after another, and a few are moved when one does not fit.

use std::sync::Arc;

use crate::draft::{Draft, Journeys};
use crate::journey::Journey;
use crate::model::{Budget, Model, Verdict};
use crate::occupancy::Booking;
use crate::path::{self, Waiting};
use crate::stamp::{Rule, end_of, start_of};
use crate::{Instance, ResourceId, Ticks, TrainId};

/// The work for making room among a few trains, at first. It doubles whenever it was not enough for all of them.
const REPAIR_WORK: u64 = 2_000_000;

pub(crate) enum Construction {
    Unfinished,
    Finished,
    /// Some of the trains have no timetable even by themselves.
    Impossible,
}

pub(crate) struct Builder<'a> {
    pub draft: Draft<'a>,
    /// By train: its best journey on an empty network, if one was found.
    pub alone: Arc<[Option<Arc<Journey>>]>,
    /// The trains that may still have to be placed, last one first.
    waiting: Vec<TrainId>,
    /// By train: what is kept free for it until it is placed.
    reservations: Vec<Vec<(ResourceId, Booking)>>,
    repair_work: u64,
    pub work: u64,
    /// The part of the work that has found no room.
    wasted: u64,
}

impl<'a> Builder<'a> {
    pub fn new(instance: &'a Instance, budget: Budget) -> Self {
        let (draft, mut work) = (Draft::new(instance), 0);
        let mut alone: Vec<Option<Arc<Journey>>> = Vec::new();
        for train in instance.train_ids() {
            let is_wanted = !budget.is_stopped();
            alone.push(is_wanted.then(|| path::find(&draft, train, Waiting::Ahead, &mut work)).flatten());
        }
        Self { work, ..Self::with(instance, alone.into(), &[]) }
    }

    /// Another builder, which begins with those of the journeys that fit together. They are by train.
    pub fn anew(&self, journeys: &[Option<Arc<Journey>>]) -> Self {
        Self::with(self.draft.instance, self.alone.clone(), journeys)
    }

    fn with(
        instance: &'a Instance,
        alone: Arc<[Option<Arc<Journey>>]>,
        journeys: &[Option<Arc<Journey>>],
    ) -> Self {
        let (waiting, reservations) = (order_of_placing(instance, &alone), vec![Vec::new(); alone.len()]);
        let mut builder = Self {
            draft: Draft::new(instance),
            alone,
            waiting,
            reservations,
            repair_work: REPAIR_WORK,
            work: 0,
            wasted: 0,
        };
        instance.train_ids().for_each(|train| builder.reserve(train));
        for train in builder.waiting.clone().into_iter().rev().filter(|train| train.index() < journeys.len())
        {
            let family =
                instance.of(train).family.iter().map(|&own| Some((own, journeys[own.index()].clone()?)));
            if let Some(family) = family.collect::<Option<Journeys>>().filter(|family| family[0].0 == train) {
                family.iter().for_each(|own| builder.cancel_reservations(own.0));
                if !builder.draft.place_all(&family) {
                    family.iter().for_each(|own| builder.reserve(own.0));
                }
                builder.work += family.iter().map(|own| 6 * own.1.stays.len() as u64).sum::<u64>();
            }
        }
        builder
    }

    /// Places trains until the budget is spent. One that is begun is finished, unless the search is stopped.
    pub fn advance(&mut self, budget: Budget) -> Construction {
        while let Some(&train) = self.waiting.last() {
            if self.draft.placed(train).is_some() {
                self.waiting.pop();
            } else if !budget.allows(self.work) {
                return Construction::Unfinished;
            } else if !self.insert(train) && !self.repair(train, budget) {
                return Construction::Impossible;
            }
        }
        Construction::Finished
    }

    /// While most of its work places trains, it will be done in time that grows with their number alone.
    pub fn is_struggling(&self) -> bool {
        self.wasted > self.work / 2
    }

    /// A train that is on the network from the start holds its place until it can have left.
    fn reserve(&mut self, train: TrainId) {
        let graph = self.draft.instance.graph(train);
        let [first] = graph.first[..] else { return };
        let first = &graph.events[first];
        let leaves =
            first.steps.iter().map(|step| graph.events[step.to].earliest.max(first.earliest + step.duration));
        let Some((latest, leaves)) = first.latest.zip(leaves.min()) else { return };
        self.reservations[train.index()].clear();
        for hold in &first.holds {
            let (from, until) = (start_of(latest), Rule::after(hold.buffer).bound(end_of(leaves)));
            if from < until && self.draft.occupancy.is_free(hold.resource, [from, until]) {
                self.draft.occupancy.book(hold.resource, Booking { from, until, train });
                self.reservations[train.index()].push((hold.resource, Booking { from, until, train }));
            }
        }
    }

    fn cancel_reservations(&mut self, train: TrainId) {
        for (resource, booking) in self.reservations[train.index()].drain(..) {
            self.draft.occupancy.cancel(resource, train, booking.from);
        }
    }

    fn insert(&mut self, train: TrainId) -> bool {
        self.cancel_reservations(train);
        self.draft.instance.of(train).family.len() == 1
            && [Waiting::Ahead, Waiting::Behind].into_iter().any(|waiting| {
                path::find(&self.draft, train, waiting, &mut self.work)
                    .is_some_and(|journey| self.draft.place(train, journey))
            })
    }

    /// Solves for the train together with ever more of those that are in its way. Returns false if that shows
    /// that there is no timetable.
    fn repair(&mut self, train: TrainId, budget: Budget) -> bool {
        let instance = self.draft.instance;
        let mut free = instance.of(train).family.to_vec();
        while !budget.is_stopped() {
            free.iter().for_each(|&train| self.cancel_reservations(train));
            let former = self.draft.remove_all(free.iter().copied());
            let mut model = Model::new(instance, Some(&self.draft));
            free.iter().for_each(|&train| model.add_train(train, None));
            model.add_conditions(&free);
            former.iter().for_each(|(train, journey)| model.follow(*train, journey));
            model.set_scope(&free);
            let verdict =
                model.solve(&[], Budget { work: 4 * model.solver.work + self.repair_work, ..budget });
            let model_work = model.solver.work;
            self.work += model_work;
            let obstacles = std::mem::take(&mut model.obstacles);
            if let Verdict::Found(journeys) = &verdict {
                let fits = self.draft.place_all(journeys);
                assert!(fits, "the model has every rule");
                return true;
            }
            self.wasted += model_work;
            self.draft.restore(&former);
            let unplaced: Vec<TrainId> =
                free.iter().copied().filter(|&own| self.draft.placed(own).is_none()).collect();
            unplaced.into_iter().for_each(|train| self.reserve(train));
            if obstacles.is_empty() {
                self.repair_work = self.repair_work.saturating_mul(2);
                return matches!(verdict, Verdict::Unknown);
            }
            let wanted = 2 * free.len();
            for obstacle in obstacles {
                if free.len() < wanted && !free.contains(&obstacle) {
                    free.extend(instance.of(obstacle).family.iter());
                }
            }
        }
        true
    }
}

/// Last of all the unknown times, before them the trains that can wait, and first those that have a deadline.
/// Within each kind, by when they can start. The list is reversed.
fn order_of_placing(instance: &Instance, alone: &[Option<Arc<Journey>>]) -> Vec<TrainId> {
    let gaps = || instance.conditions.iter().filter_map(|own| own.certain()).flat_map(|own| &own.gaps);
    let time = |visit: crate::Visit| alone[visit.train.index()].as_ref()?.time_of(visit.mark);

    // How much later than by itself each train runs, if it keeps its gaps to the others and never waits.
    let mut lags: Vec<Ticks> = vec![0; alone.len()];
    let between: Vec<(TrainId, TrainId, Ticks)> = gaps()
        .filter_map(|gap| {
            let (earlier, later) = gap.earlier.zip(gap.later).filter(|(a, b)| a.train != b.train)?;
            Some((earlier.train, later.train, time(earlier)? + gap.least - time(later)?))
        })
        .collect();
    for _ in 0..alone.len() {
        let mut is_settled = true;
        for &(earlier, later, least) in &between {
            let lag = (lags[earlier.index()] + least).min(instance.horizon);
            is_settled &= lag <= lags[later.index()];
            lags[later.index()] = lags[later.index()].max(lag);
        }
        if is_settled {
            break;
        }
    }
    // How much later it could run, in classes that double.
    let mut slacks: Vec<Ticks> = vec![instance.horizon; alone.len()];
    for gap in gaps().filter(|gap| gap.later.is_none()) {
        if let Some((visit, time)) = gap.earlier.and_then(|visit| Some((visit, time(visit)?))) {
            slacks[visit.train.index()] = slacks[visit.train.index()].min(-gap.least - time);
        }
    }
    let key = |&train: &TrainId| {
        let (graph, mut slack) = (instance.graph(train), slacks[train.index()]);
        let Some(journey) = &alone[train.index()] else { return (false, 0, 0) };
        for (position, &event) in journey.events.iter().enumerate() {
            if let Some(latest) = graph.events[event].latest.filter(|_| !graph.events[event].holds.is_empty())
            {
                slack = slack.min(latest - journey.time(position));
            }
        }
        let start = journey.stays.iter().map(|stay| journey.time(stay.taken)).min().unwrap_or(0);
        (instance.is_clock(train), (slack.max(0) / instance.pace + 1).ilog2(), start + lags[train.index()])
    };
    let mut order: Vec<TrainId> = instance.train_ids().collect();
    order.sort_by_cached_key(key);
    order.reverse();
    order
}
