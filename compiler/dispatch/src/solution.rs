//! Timetables as they enter and leave the search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::draft::Draft;
use crate::improve::Improver;
use crate::journey::Journey;
use crate::model::Budget;
use crate::replan::Aim;
use crate::stamp::{RANK_SPACING, start_of};
use crate::{EventId, Instance, Price, Ticks, TrainId, retime};

/// The work that goes into early arrivals: so much for each event, up to a limit.
const TIDYING_PER_EVENT: u64 = 2_000;
const MOST_TIDYING: u64 = 2_000_000;

/// A valid timetable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// Every event of every journey, in the order in which they happen.
    pub events: Vec<TimedEvent>,
    pub cost: Price,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedEvent {
    pub train: TrainId,
    pub event: EventId,
    pub time: Ticks,
}

impl Solution {
    pub(crate) fn of(draft: &Draft) -> Self {
        let mut events = Vec::new();
        for train in draft.instance.train_ids() {
            let journey = draft.journey(train);
            for (position, (&stamp, &event)) in journey.stamps.iter().zip(&journey.events).enumerate() {
                events.push((stamp, TimedEvent { train, event, time: journey.time(position) }));
            }
        }
        events.sort_by_key(|event| event.0);
        Self { events: events.into_iter().map(|event| event.1).collect(), cost: draft.score().cost }
    }
}

/// The timetable with these events in this order, if it is valid.
pub(crate) fn draft_of<'a>(instance: &'a Instance, events: &[TimedEvent]) -> Option<Draft<'a>> {
    events.iter().all(|own| (0..=instance.horizon).contains(&own.time)).then_some(())?;
    let mut paths = vec![(Vec::new(), Vec::new()); instance.trains.len()];
    for instant in events.chunk_by(|a, b| a.time == b.time) {
        for (own, rank) in instant.iter().zip(1..) {
            paths[own.train.index()].0.push(own.event);
            paths[own.train.index()].1.push(start_of(own.time) + RANK_SPACING * rank);
        }
    }
    let mut draft = Draft::new(instance);
    let is_valid = instance.train_ids().zip(paths).all(|(train, (events, stamps))| {
        let journey = Journey::new(instance.graph(train), events, stamps);
        journey.follows(instance.graph(train)) && draft.place(train, Arc::new(journey))
    });
    is_valid.then_some(draft)
}

/// Spends a little work on early arrivals, and then on short journeys. `alone` has each train's best journey
/// on an empty network.
pub(crate) fn tidy(draft: &mut Draft, alone: &[Option<Arc<Journey>>], stop: &AtomicBool) {
    let least: Option<Ticks> = alone.iter().map(|journey| Some(journey.as_ref()?.arrival())).sum();
    let events: usize = draft.instance.train_ids().map(|train| draft.journey(train).events.len()).sum();
    let work = (TIDYING_PER_EVENT * events as u64).min(MOST_TIDYING);
    let mut improver = Improver::new(0, Aim::Arrivals);
    for share in 1..=8 {
        if Some(draft.score().arrivals) > least {
            improver.improve(draft, alone, Budget { work: work * share / 8, stop });
        }
    }
    retime::shorten_journeys(draft, &mut 0);
}
