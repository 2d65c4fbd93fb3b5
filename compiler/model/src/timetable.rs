//! One schedule at one point: journeys, times and the order of all events.

use crate::{Alternative, Constraint, Cost, Delay, EventId, Number, System, TrainId, Visit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timetable {
    /// The value of each parameter.
    pub point: Vec<Number>,
    /// Each train's path through its step graph.
    pub journeys: Vec<Vec<TimedEvent>>,
    /// Whose event comes next, for all events. It settles the order within one instant.
    pub order: Vec<TrainId>,
    /// How far events lie past a strict bound, where some event does.
    pub margin: Option<Number>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedEvent {
    pub event: EventId,
    pub time: Number,
}

/// An event by its position in a train's journey.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment {
    pub train: TrainId,
    pub position: u32,
}

impl Moment {
    pub fn new(train: TrainId, position: usize) -> Self {
        Self { train, position: position as u32 }
    }
}

impl Timetable {
    pub fn time(&self, moment: Moment) -> &Number {
        &self.journeys[moment.train.index()][moment.position as usize].time
    }

    /// A train's events, without their times.
    pub fn path(&self, train: TrainId) -> impl Iterator<Item = EventId> + Clone + '_ {
        self.journeys[train.index()].iter().map(|timed| timed.event)
    }

    /// The event that is the visit, if it happens.
    pub fn moment_of(&self, system: &System, visit: &Visit) -> Option<Moment> {
        let position = visit.position_in(&system.trains[visit.train].steps, self.path(visit.train))?;
        Some(Moment::new(visit.train, position))
    }

    pub fn time_of(&self, system: &System, visit: &Visit) -> Option<&Number> {
        self.moment_of(system, visit).map(|moment| self.time(moment))
    }

    /// The position of the first of the constraint's alternatives that holds.
    pub fn alternative_met(&self, system: &System, constraint: &Constraint) -> Option<usize> {
        const ZERO: &Number = &Number::ZERO;
        let time =
            |visit: &Option<Visit>| visit.as_ref().map_or(Some(ZERO), |visit| self.time_of(system, visit));
        constraint.alternatives.iter().position(|Alternative { visits, comparisons }| {
            visits.iter().all(|visit| self.moment_of(system, visit).is_some())
                && comparisons.iter().all(|comparison| {
                    let times = time(&comparison.later).zip(time(&comparison.earlier));
                    times.is_some_and(|(later, earlier)| comparison.holds(&(later - earlier), &self.point))
                })
        })
    }

    /// How late the visit is, without its factor. `None` when it does not happen.
    pub fn lateness(&self, system: &System, delay: &Delay) -> Option<Number> {
        Some((self.time_of(system, &delay.visit)? - delay.due.at(&self.point)).max(Number::ZERO))
    }

    /// `None` when a visit that the cost requires does not happen.
    pub fn cost(&self, system: &System, cost: &Cost) -> Option<Number> {
        let mut total = cost.fixed.at(&self.point);
        for (visit, factor) in &cost.visits {
            total += self.time_of(system, visit)? * factor;
        }
        for delay in &cost.delays {
            total += self.lateness(system, delay)? * &delay.factor;
        }
        let given_up =
            cost.wishes.iter().filter(|wish| self.alternative_met(system, &wish.condition).is_none());
        Some(given_up.fold(total, |total, wish| total + &wish.price))
    }
}
