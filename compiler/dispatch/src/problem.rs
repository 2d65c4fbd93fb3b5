//! What the search is given: step graphs with whole-number times, conditions and charges.

use std::sync::Arc;

use rail_model::index_type;

/// A time or a duration, in the problem's own unit.
pub type Ticks = i64;

/// An amount of the objective, in the problem's own unit.
pub type Price = i64;

index_type!(TrainId for Train);
index_type!(EventId for Event);
index_type!(ConditionId for Condition);

/// What only one train may hold at a time. Resources are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub u32);

/// A set of one graph's events, of which a journey passes at most one. Marks are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MarkId(pub u32);

impl ResourceId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl MarkId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Each train needs a journey through its graph. The cost is the sum of all charges, and of the prices of
/// the conditions that are not met.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub resources: usize,
    pub trains: Vec<Train>,
    pub closures: Vec<Closure>,
    pub conditions: Vec<Condition>,
    pub charges: Vec<Charge>,
}

#[derive(Clone, Debug)]
pub struct Train {
    pub graph: Arc<Graph>,
    /// It makes the same journey as that train, so much later. That train is no copy, and has the same graph.
    pub copy_of: Option<(TrainId, Ticks)>,
}

/// Every step leads to a later event of the list, and every event lies on some journey.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub events: Vec<Event>,
    /// The events with which a journey can begin. No step leads to one.
    pub first: Vec<EventId>,
    /// How many marks there are.
    pub marks: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Event {
    /// At least 0.
    pub earliest: Ticks,
    pub latest: Option<Ticks>,
    /// What the train holds from this event to its next one, or for ever if there is none. Sorted, with each
    /// resource once.
    pub holds: Vec<Hold>,
    /// No two lead to the same event. Empty where the journey ends.
    pub steps: Vec<Step>,
    pub marks: Vec<MarkId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hold {
    pub resource: ResourceId,
    /// No other train takes the resource until so long after the next event. At least 0.
    pub buffer: Ticks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub to: EventId,
    /// At least 0.
    pub duration: Ticks,
    pub may_wait: bool,
}

/// Each hold on the resource ends by `from` or begins from `to` on, whatever its buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Closure {
    pub resource: ResourceId,
    pub from: Ticks,
    pub to: Ticks,
}

/// A train's event with a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Visit {
    pub train: TrainId,
    pub mark: MarkId,
}

#[derive(Clone, Debug)]
pub struct Condition {
    /// It is met when one of them holds.
    pub alternatives: Vec<Alternative>,
    /// What it costs not to meet it, at least 0. Without a price it must be met.
    pub price: Option<Price>,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// These visits happen, as do those of the gaps.
    pub required: Vec<Visit>,
    /// These do not.
    pub excluded: Vec<Visit>,
    pub gaps: Vec<Gap>,
}

/// `later - earlier >= least`. A missing visit is time 0.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub earlier: Option<Visit>,
    pub later: Option<Visit>,
    pub least: Ticks,
}

/// What a visit costs, if it happens.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    pub visit: Visit,
    pub due: Ticks,
    /// For each tick after `due`. It may be negative only where `due` is 0, and all of the train's charged
    /// visits happen on every journey.
    pub rate: Price,
    /// Once, from `due` on. At least 0.
    pub jump: Price,
}

impl Charge {
    pub fn at(&self, time: Ticks) -> Price {
        if time < self.due { 0 } else { self.jump + self.rate * (time - self.due) }
    }
}

impl Event {
    pub(crate) fn holds_resource(&self, resource: ResourceId) -> bool {
        self.holds.iter().any(|hold| hold.resource == resource)
    }
}

impl Graph {
    /// The step between two successive events of a journey.
    pub(crate) fn step(&self, from: EventId, to: EventId) -> Step {
        let step = self.events[from].steps.iter().find(|step| step.to == to);
        *step.expect("a journey follows the steps of its graph")
    }

    /// By event: the least time from it to the end of a journey.
    pub(crate) fn remaining(&self) -> Vec<Ticks> {
        let mut remaining = vec![0; self.events.len()];
        for (id, event) in EventId::enumerate(&self.events).rev() {
            let ways = event.steps.iter().map(|step| step.duration + remaining[step.to.index()]);
            remaining[id.index()] = ways.min().unwrap_or(0);
        }
        remaining
    }

    /// The journeys from `first` that take only allowed steps, and for each of their events, which one it is here.
    pub(crate) fn restricted(
        &self,
        first: &[EventId],
        is_allowed: impl Fn(EventId, EventId) -> bool,
    ) -> (Self, Vec<EventId>) {
        let mut finishes = vec![false; self.events.len()];
        for (id, event) in EventId::enumerate(&self.events).rev() {
            finishes[id.index()] = event.steps.is_empty()
                || event.steps.iter().any(|step| finishes[step.to.index()] && is_allowed(id, step.to));
        }
        let is_kept = |from: EventId, step: &Step| finishes[step.to.index()] && is_allowed(from, step.to);
        let first = first.iter().filter(|event| finishes[event.index()]);
        let mut is_reached = vec![false; self.events.len()];
        first.clone().for_each(|event| is_reached[event.index()] = true);
        let (mut origins, mut renamed) = (Vec::new(), vec![EventId(0); self.events.len()]);
        for (id, event) in EventId::enumerate(&self.events) {
            if is_reached[id.index()] {
                renamed[id.index()] = EventId::new(origins.len());
                origins.push(id);
                for step in event.steps.iter().filter(|step| is_kept(id, step)) {
                    is_reached[step.to.index()] = true;
                }
            }
        }
        let copy = |&id: &EventId| {
            let Event { earliest, latest, ref holds, ref steps, ref marks } = self.events[id];
            let kept = steps.iter().filter(|step| is_kept(id, step));
            let steps = kept.map(|step| Step { to: renamed[step.to.index()], ..*step }).collect();
            Event { earliest, latest, holds: holds.clone(), steps, marks: marks.clone() }
        };
        let first = first.map(|event| renamed[event.index()]).collect();
        (Self { events: origins.iter().map(copy).collect(), first, marks: self.marks }, origins)
    }
}

impl Alternative {
    pub(crate) fn visits(&self) -> impl Iterator<Item = Visit> + '_ {
        let compared = self.gaps.iter().flat_map(|gap| [gap.earlier, gap.later]).flatten();
        self.required.iter().chain(&self.excluded).copied().chain(compared)
    }
}

impl Condition {
    /// Its one alternative, if that must hold in every timetable.
    pub(crate) fn certain(&self) -> Option<&Alternative> {
        match (&self.alternatives[..], self.price) {
            ([only], None) => Some(only),
            _ => None,
        }
    }

    /// With repeats.
    pub(crate) fn trains(&self) -> impl Iterator<Item = TrainId> + '_ {
        self.alternatives.iter().flat_map(Alternative::visits).map(|visit| visit.train)
    }
}
