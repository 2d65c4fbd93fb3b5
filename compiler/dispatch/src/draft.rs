//! A timetable in the making.
//!
//! Invariant: the trains that are placed keep to every rule that concerns only them.

use std::sync::Arc;

use crate::journey::Journey;
use crate::occupancy::Occupancy;
use crate::stamp::tick_of;
use crate::{Alternative, Condition, Instance, Price, Ticks, TrainId, Visit};

#[derive(Clone)]
pub(crate) struct Draft<'a> {
    pub instance: &'a Instance,
    journeys: Vec<Option<Arc<Journey>>>,
    pub occupancy: Occupancy,
    /// Of the placed trains, and of the conditions that name no others.
    score: Score,
}

/// Less is better: first the cost, and then the sum of the times at which the journeys end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub cost: Price,
    pub arrivals: Ticks,
}

/// Trains with their journeys.
pub(crate) type Journeys = Vec<(TrainId, Arc<Journey>)>;

impl<'a> Draft<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (journeys, occupancy) =
            (vec![None; instance.trains.len()], Occupancy::new(instance.closures.len()));
        let mut draft = Self { instance, journeys, occupancy, score: Score::default() };
        let constant = instance.conditions.iter().filter(|own| own.trains().next().is_none());
        draft.score.cost = constant.filter(|own| draft.breaks(own)).filter_map(|own| own.price).sum();
        draft
    }

    /// The timetable that the exact search has found for all trains.
    pub fn of(instance: &'a Instance, journeys: &Journeys) -> Self {
        let mut draft = Self::new(instance);
        let fits = draft.place_all(journeys);
        assert!(fits, "the model has every rule");
        draft
    }

    pub fn score(&self) -> Score {
        self.score
    }

    pub fn placed(&self, train: TrainId) -> Option<&Arc<Journey>> {
        self.journeys[train.index()].as_ref()
    }

    pub fn journey(&self, train: TrainId) -> &Arc<Journey> {
        self.placed(train).expect("the train is placed")
    }

    /// `None` when the train is not placed, or the visit does not happen.
    pub fn time_of(&self, visit: Visit) -> Option<Ticks> {
        self.placed(visit.train)?.time_of(visit.mark)
    }

    pub fn holds(&self, alternative: &Alternative) -> bool {
        let time = |visit: Option<Visit>| visit.map_or(Some(0), |visit| self.time_of(visit));
        alternative.required.iter().all(|&visit| self.time_of(visit).is_some())
            && alternative.excluded.iter().all(|&visit| self.time_of(visit).is_none())
            && alternative.gaps.iter().all(|gap| {
                time(gap.later)
                    .zip(time(gap.earlier))
                    .is_some_and(|(later, earlier)| later - earlier >= gap.least)
            })
    }

    /// Whether all trains of the condition are placed, and it is not met.
    pub fn breaks(&self, condition: &Condition) -> bool {
        condition.trains().all(|train| self.placed(train).is_some())
            && !condition.alternatives.iter().any(|alternative| self.holds(alternative))
    }

    /// What a placed train adds to the cost. `None` when it breaks a condition that must be met.
    pub fn cost_of(&self, train: TrainId) -> Option<Price> {
        let conditions = self.instance.of(train).conditions.iter().map(|&id| &self.instance.conditions[id]);
        let prices: Option<Price> = conditions.filter(|own| self.breaks(own)).map(|own| own.price).sum();
        Some(prices? + self.charges_of(train))
    }

    pub fn charges_of(&self, train: TrainId) -> Price {
        let charges = self.instance.of(train).charges.iter();
        charges.filter_map(|charge| Some(charge.at(self.time_of(charge.visit)?))).sum()
    }

    /// Places a train, unless that would break a rule.
    #[must_use]
    pub fn place(&mut self, train: TrainId, journey: Arc<Journey>) -> bool {
        debug_assert!(self.placed(train).is_none() && journey.follows(self.instance.graph(train)));
        if !self.has_room_for(&journey) || !self.suits_family(train, &journey) {
            return false;
        }
        self.journeys[train.index()] = Some(journey.clone());
        let Some(cost) = self.cost_of(train) else {
            self.journeys[train.index()] = None;
            return false;
        };
        self.occupancy.add(train, &journey);
        self.score.cost += cost;
        self.score.arrivals += journey.arrival();
        true
    }

    /// Places all of the trains, or none.
    #[must_use]
    pub fn place_all(&mut self, journeys: &Journeys) -> bool {
        let placed =
            journeys.iter().take_while(|(train, journey)| self.place(*train, journey.clone())).count();
        if placed < journeys.len() {
            self.remove_all(journeys[..placed].iter().map(|own| own.0));
        }
        placed == journeys.len()
    }

    /// Takes out those of the trains that are placed.
    pub fn remove_all(&mut self, trains: impl IntoIterator<Item = TrainId>) -> Journeys {
        let mut removed = Vec::new();
        for train in trains {
            let Some(journey) = self.placed(train).cloned() else { continue };
            self.score.cost -= self.cost_of(train).expect("a placed train meets its conditions");
            self.score.arrivals -= journey.arrival();
            self.occupancy.remove(train, &journey);
            self.journeys[train.index()] = None;
            removed.push((train, journey));
        }
        removed
    }

    /// Puts trains back where they were, in place of whatever journeys they have now.
    pub fn restore(&mut self, journeys: &Journeys) {
        self.remove_all(journeys.iter().map(|own| own.0));
        let fits = self.place_all(journeys);
        assert!(fits, "the other trains are as they were");
    }

    /// Gives trains other journeys, unless that would break a rule. Returns their former ones.
    pub fn replace(&mut self, journeys: &Journeys) -> Option<Journeys> {
        let former = self.remove_all(journeys.iter().map(|own| own.0));
        if self.place_all(journeys) {
            return Some(former);
        }
        self.restore(&former);
        None
    }

    /// The journeys that differ from those in another complete draft.
    pub fn changes_from(&self, other: &Self) -> Journeys {
        let changed = self.instance.train_ids().filter(|&train| self.journey(train) != other.journey(train));
        changed.map(|train| (train, self.journey(train).clone())).collect()
    }

    fn has_room_for(&self, journey: &Journey) -> bool {
        journey.stays.iter().all(|stay| {
            let (taken, released) = (journey.time(stay.taken), tick_of(journey.release(stay)));
            let closures = &self.instance.closures[stay.hold.resource.index()];
            self.occupancy.is_free(stay.hold.resource, journey.blocked(stay))
                && closures.iter().all(|closure| released <= closure.from || taken >= closure.to)
        })
    }

    /// Whether the journey is the same as that of a placed train of its family, but for their shifts.
    fn suits_family(&self, train: TrainId, journey: &Journey) -> bool {
        let shift = |train: TrainId| self.instance.trains[train].copy_of.map_or(0, |(_, shift)| shift);
        let mut family = self.instance.of(train).family.iter();
        family.find_map(|&other| Some((other, self.placed(other)?))).is_none_or(|(other, theirs)| {
            let is_shifted = |at: usize| journey.time(at) - shift(train) == theirs.time(at) - shift(other);
            journey.events == theirs.events && (0..journey.events.len()).all(is_shifted)
        })
    }
}
