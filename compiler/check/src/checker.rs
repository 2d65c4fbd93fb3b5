//! The checks in their order, and the memory of journeys that makes a second timetable cheap.

use std::sync::{Arc, Mutex, PoisonError};

use rail_model::{EventId, Number, Row, System, TimedEvent, Timetable, Train, TrainId};
use rustc_hash::FxHashMap;

use crate::constraints::check_constraints;
use crate::exclusion::check_exclusion;
use crate::journey::Journey;
use crate::violation::Violation;

/// The memory starts afresh at this many events, which take some tens of megabytes.
const MOST_REMEMBERED_EVENTS: usize = 200_000;

/// Checks one timetable. For many of one system, a [`Checker`] is faster.
pub fn check_timetable(system: &System, timetable: &Timetable) -> Result<(), Violation> {
    Checker::new(system).check(timetable)
}

/// Checks timetables of one system, on any number of threads.
#[derive(Debug)]
pub struct Checker<'a> {
    system: &'a System,
    domain: Vec<Row>,
    /// For each train, the first that shares its definition and its step graph.
    first_alike: Vec<TrainId>,
    memory: Mutex<Memory>,
}

#[derive(Debug, Default)]
struct Memory {
    journeys: FxHashMap<(TrainId, Vec<EventId>), Arc<Journey>>,
    events: usize,
}

impl<'a> Checker<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut firsts = FxHashMap::default();
        let first_alike = TrainId::enumerate(&system.trains)
            .map(|(id, train)| {
                *firsts.entry((Arc::as_ptr(&train.definition), Arc::as_ptr(&train.steps))).or_insert(id)
            })
            .collect();
        Self { system, domain: system.domain(), first_alike, memory: Mutex::default() }
    }

    /// The first rule that the timetable breaks, if any.
    pub fn check(&self, timetable: &Timetable) -> Result<(), Violation> {
        let (system, point) = (self.system, &timetable.point);
        if point.len() != system.parameters.len() || timetable.journeys.len() != system.trains.len() {
            return Err(Violation::Malformed);
        }
        if !self.domain.iter().all(|row| row.holds_at(point)) {
            return Err(Violation::OutsideDomain);
        }
        let mut journeys = Vec::with_capacity(system.trains.len());
        for (id, train) in TrainId::enumerate(&system.trains) {
            let journey = self.journey(id, timetable.path(id).collect())?;
            check_durations(train, &journey, &timetable.journeys[id.index()], point)?;
            journeys.push(journey);
        }
        check_copies(system, timetable, &journeys)?;
        check_exclusion(system, timetable, &journeys)?;
        check_constraints(system, timetable, &journeys)
    }

    fn journey(&self, train: TrainId, path: Vec<EventId>) -> Result<Arc<Journey>, Violation> {
        let memory = || self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (self.first_alike[train.index()], path);
        if let Some(known) = memory().journeys.get(&key) {
            return Ok(Arc::clone(known));
        }
        let journey = Arc::new(Journey::verify(self.system, &self.system.trains[train], &key.1)?);
        let mut memory = memory();
        if memory.events > MOST_REMEMBERED_EVENTS {
            *memory = Memory::default();
        }
        memory.events += journey.calls.len();
        memory.journeys.insert(key, Arc::clone(&journey));
        Ok(journey)
    }
}

fn check_durations(
    train: &Train,
    journey: &Journey,
    events: &[TimedEvent],
    point: &[Number],
) -> Result<(), Violation> {
    let stretching = Number::ONE + train.definition.supplement.at(point);
    let dwell = train.definition.dwell.at(point);
    for (index, (step, pair)) in journey.steps.iter().zip(events.windows(2)).enumerate() {
        let mut least = step.running_time(point);
        if !stretching.is_one() {
            least *= &stretching;
        }
        if step.has_dwell {
            least += &dwell;
        }
        let taken = &pair[1].time - &pair[0].time;
        if taken != least && !(step.may_wait && taken > least) {
            return Err(Violation::Duration { train: train.name.clone(), step: index + 1 });
        }
    }
    Ok(())
}

fn check_copies(system: &System, timetable: &Timetable, journeys: &[Arc<Journey>]) -> Result<(), Violation> {
    for (copy, train) in system.trains.iter().enumerate() {
        let Some(original) = &train.copy_of else { continue };
        let (shift, original) = (original.shift.at(&timetable.point), original.train.index());
        let mut pairs = timetable.journeys[original].iter().zip(&timetable.journeys[copy]);
        if journeys[copy] != journeys[original] || !pairs.all(|(a, b)| &a.time + &shift == b.time) {
            return Err(Violation::Copy(train.name.clone()));
        }
    }
    Ok(())
}
