//! Plays all events in the timetable's order, to see that trains keep apart and off closed track.

use std::sync::Arc;

use rail_model::{Number, Resource, System, Timetable, TrainId};

use crate::journey::Journey;
use crate::violation::Violation;

pub(crate) fn check_exclusion(
    system: &System,
    timetable: &Timetable,
    journeys: &[Arc<Journey>],
) -> Result<(), Violation> {
    let mut track = Track::new(system, &timetable.point);
    let mut events_done = vec![0; journeys.len()];
    let time_zero = Number::ZERO;
    let mut now = &time_zero;
    for &train in &timetable.order {
        let done = events_done.get_mut(train.index()).ok_or(Violation::Malformed)?;
        let call = journeys[train.index()].calls.get(*done).ok_or(Violation::Malformed)?;
        let time = &timetable.journeys[train.index()][*done].time;
        *done += 1;
        if time < now {
            return Err(Violation::Order(system.trains[train].name.clone()));
        }
        now = time;
        for resource in call.takes.into_iter().flatten() {
            track.take(resource, train, now)?;
        }
        for resource in call.releases.into_iter().flatten() {
            track.release(resource, train, now)?;
        }
    }
    let all_done = events_done.iter().zip(journeys).all(|(&done, journey)| done == journey.calls.len());
    if all_done { Ok(()) } else { Err(Violation::Malformed) }
}

/// The last thing that happened to a resource. Earlier buffers need no memory: another train has waited
/// them out, or the same train has left the same buffer later.
#[derive(Clone, Copy, Default)]
enum State<'a> {
    #[default]
    Unused,
    Taken(TrainId, &'a Number),
    Released(TrainId, &'a Number),
}

#[derive(Clone, Default)]
struct Lock<'a> {
    state: State<'a>,
    /// The larger of the model's buffer and its own.
    buffer: Number,
    closed: Vec<(Number, Number)>,
}

struct Track<'a> {
    system: &'a System,
    /// The segments, and then the nodes.
    locks: Vec<Lock<'a>>,
    train_buffers: Vec<Number>,
}

impl<'a> Track<'a> {
    fn new(system: &'a System, point: &[Number]) -> Self {
        let free = Lock { buffer: system.buffer.at(point), ..Lock::default() };
        let mut locks = vec![free; system.segments.len() + system.nodes.len()];
        for (lock, segment) in locks.iter_mut().zip(&system.segments) {
            if let Some(own) = &segment.buffer {
                lock.buffer = own.at(point).max(lock.buffer.clone());
            }
        }
        for closure in &system.closures {
            let period = (closure.from.at(point), closure.to.at(point));
            for &resource in &closure.resources {
                locks[Self::index(system, resource)].closed.push(period.clone());
            }
        }
        let train_buffers = system.trains.iter().map(|train| train.definition.buffer.at(point)).collect();
        Self { system, locks, train_buffers }
    }

    fn index(system: &System, resource: Resource) -> usize {
        match resource {
            Resource::Segment(segment) => segment.index(),
            Resource::Node(node) => system.segments.len() + node.index(),
        }
    }

    fn take(&mut self, resource: Resource, train: TrainId, now: &'a Number) -> Result<(), Violation> {
        let system = self.system;
        let lock = &mut self.locks[Self::index(system, resource)];
        let names = |holder: TrainId| {
            let [train, holder] = [train, holder].map(|id| system.trains[id].name.clone());
            (train, holder, system.resource_name(resource).to_owned())
        };
        match std::mem::replace(&mut lock.state, State::Taken(train, now)) {
            State::Taken(holder, _) => {
                let (train, holder, resource) = names(holder);
                Err(Violation::Collision { train, holder, resource })
            }
            State::Released(holder, since) if holder != train => {
                let buffer = Ord::max(&lock.buffer, &self.train_buffers[holder.index()]);
                if buffer.is_zero() || now - since >= *buffer {
                    return Ok(());
                }
                let (train, holder, resource) = names(holder);
                Err(Violation::Buffer { train, holder, resource })
            }
            State::Released(..) | State::Unused => Ok(()),
        }
    }

    fn release(&mut self, resource: Resource, train: TrainId, now: &'a Number) -> Result<(), Violation> {
        let lock = &mut self.locks[Self::index(self.system, resource)];
        let State::Taken(_, since) = std::mem::replace(&mut lock.state, State::Released(train, now)) else {
            return Err(Violation::Malformed);
        };
        if lock.closed.iter().all(|(from, to)| now <= from || since >= to) {
            return Ok(());
        }
        let resource = self.system.resource_name(resource).to_owned();
        Err(Violation::Closure { train: self.system.trains[train].name.clone(), resource })
    }
}
