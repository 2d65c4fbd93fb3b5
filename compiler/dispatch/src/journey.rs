//! One train's way through its graph, with times.

use crate::stamp::{MOST_TICKS, Rule, Stamp, end_of, tick_of};
use crate::{EventId, Graph, Hold, MarkId, Ticks};

/// When a hold that outlasts its journey ends.
pub(crate) const NEVER: Stamp = end_of(MOST_TICKS);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Journey {
    pub events: Vec<EventId>,
    pub stamps: Vec<Stamp>,
    /// By mark: its position, if the journey passes it.
    visits: Vec<Option<u32>>,
    /// In the order of their ends.
    pub stays: Vec<Stay>,
}

/// A hold that lasts through successive events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stay {
    pub hold: Hold,
    /// Positions in the journey. The second lies past its end if the hold lasts for ever.
    pub taken: usize,
    pub released: usize,
}

impl Journey {
    pub fn new(graph: &Graph, events: Vec<EventId>, stamps: Vec<Stamp>) -> Self {
        let mut visits = vec![None; graph.marks];
        let (mut stays, mut open) = (Vec::with_capacity(events.len()), Vec::<Stay>::new());
        for (position, &event) in events.iter().enumerate() {
            let event = &graph.events[event];
            event.marks.iter().for_each(|mark| visits[mark.index()] = Some(position as u32));
            let ended = open.extract_if(.., |stay| !event.holds.contains(&stay.hold));
            stays.extend(ended.map(|stay| Stay { released: position, ..stay }));
            for &hold in &event.holds {
                if open.iter().all(|stay| stay.hold != hold) {
                    open.push(Stay { hold, taken: position, released: events.len() });
                }
            }
        }
        stays.append(&mut open);
        Self { events, stamps, visits, stays }
    }

    /// The same events at other times.
    pub fn at(&self, stamps: Vec<Stamp>) -> Self {
        Self { events: self.events.clone(), stamps, visits: self.visits.clone(), stays: self.stays.clone() }
    }

    pub fn position_of(&self, mark: MarkId) -> Option<usize> {
        self.visits[mark.index()].map(|position| position as usize)
    }

    pub fn time_of(&self, mark: MarkId) -> Option<Ticks> {
        self.position_of(mark).map(|position| self.time(position))
    }

    pub fn time(&self, position: usize) -> Ticks {
        tick_of(self.stamps[position])
    }

    pub fn arrival(&self) -> Ticks {
        self.time(self.stamps.len() - 1)
    }

    pub fn release(&self, stay: &Stay) -> Stamp {
        self.stamps.get(stay.released).copied().unwrap_or(NEVER)
    }

    /// From when to just before when no other train may have the stay's resource.
    pub fn blocked(&self, stay: &Stay) -> [Stamp; 2] {
        [self.stamps[stay.taken], Rule::after(stay.hold.buffer).bound(self.release(stay))]
    }

    /// Whether it is a whole journey of the graph that keeps to its windows and durations.
    pub fn follows(&self, graph: &Graph) -> bool {
        let is_in_window = |position: usize| {
            let (event, time) = (&graph.events[self.events[position]], self.time(position));
            (event.earliest..=event.latest.unwrap_or(MOST_TICKS)).contains(&time)
        };
        let is_step = |position: usize| {
            let steps = &graph.events[self.events[position - 1]].steps;
            steps.iter().find(|step| step.to == self.events[position]).is_some_and(|step| {
                Rule::after(step.duration).bound(self.stamps[position - 1]) <= self.stamps[position]
                    && (step.may_wait || self.time(position) - self.time(position - 1) == step.duration)
            })
        };
        self.events.first().is_some_and(|event| graph.first.contains(event))
            && self.events.last().is_some_and(|&event| graph.events[event].steps.is_empty())
            && (0..self.events.len()).all(is_in_window)
            && (1..self.events.len()).all(is_step)
    }
}
