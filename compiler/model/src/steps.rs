//! A train's step graph: the one statement of what it holds, when, and for how long.
//!
//! Vertices are events and arcs are steps. A *journey* is a path from one of the first events to an event
//! without steps that passes no milestone twice. Lengths, platforms, reversing and braking are all
//! worked into it, so whatever reads it knows nothing of them.

use crate::{
    EventId, EventKind, HoldId, Linear, MilestoneId, NodeId, Number, Resource, RunId, SegmentId, Site, StepId,
};

/// Everything in it lies on some path from a first event to a last one, and along every such path each
/// hold is taken before it is released, and both or neither happen. The graph may have cycles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct StepGraph {
    pub runs: Vec<Run>,
    pub milestones: Vec<Milestone>,
    pub holds: Vec<Hold>,
    pub events: Vec<Event>,
    pub steps: Vec<Step>,
    /// The events with which a journey can begin, at any time from 0 on. No step leads to one.
    pub first: Vec<EventId>,
}

/// The train on one segment in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    pub segment: SegmentId,
    pub from: NodeId,
    pub to: NodeId,
    /// How many entries of the connection lie behind the train, the first one included.
    pub leg: u32,
    /// The train has just started or reversed on this platform.
    pub opens: bool,
}

/// An arrival or departure as a timetable names it. The events that share one are its variants: they
/// differ in what lies under the train or ahead of it, or in its speed.
///
/// A run has at most four: the departure from its first node, the arrival at and the departure from its
/// platform, and the arrival at its last node. The departure after a reversal is the opening run's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Milestone {
    pub kind: EventKind,
    pub site: Site,
    pub run: RunId,
}

/// One use of a resource: of a run's segment, or of the node at its end. All variants share it, so two
/// trains have one order there. It lasts through a reversal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hold {
    pub resource: Resource,
    /// No other train takes the resource until the largest of these has passed since its release.
    /// Sorted, and empty for no buffer.
    pub buffers: Vec<Linear>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub milestone: MilestoneId,
    pub takes: Vec<HoldId>,
    pub releases: Vec<HoldId>,
    /// The ways on, no two of which lead to the same event. Empty where the journey ends.
    pub steps: Vec<StepId>,
}

/// The arcs from each event that lists this step to each of `to`. Arcs that are alike share a step, so
/// a segment between two wide forks costs the sum of their widths and not the product.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Sorted, never empty, and all of one milestone.
    pub to: Vec<EventId>,
    pub duration: Duration,
    /// It is the stop at an entry of the connection.
    pub is_stop: bool,
    /// The signal at which the train may wait in this step, unless an entry stops it there anyway. A
    /// train that brakes has it only on the steps in which it comes to rest.
    pub signal: Option<NodeId>,
}

/// Exactly the largest of `candidates`, or anything longer when the train `may_wait`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration {
    /// Sorted and never empty. No candidate is at most another one all over the domain, and the
    /// largest is never negative there.
    pub candidates: Vec<Linear>,
    pub may_wait: bool,
}

/// A hold on one journey, with the positions of the events that take and release it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stay {
    pub hold: HoldId,
    pub taken: usize,
    pub released: usize,
}

impl Duration {
    /// The least time that the step takes at a point.
    pub fn at(&self, point: &[Number]) -> Number {
        self.candidates.iter().map(|candidate| candidate.at(point)).max().unwrap_or_default()
    }
}

impl StepGraph {
    pub fn milestone_of(&self, event: EventId) -> &Milestone {
        &self.milestones[self.events[event].milestone]
    }

    pub fn step_between(&self, from: EventId, to: EventId) -> Option<StepId> {
        let steps = &self.events.get(from.index())?.steps;
        steps.iter().copied().find(|&step| self.steps[step].to.binary_search(&to).is_ok())
    }

    /// The runs of a journey, in order. The head's arrivals give that order even for a long train.
    pub fn route(&self, journey: impl IntoIterator<Item = EventId>) -> Vec<RunId> {
        let milestones = journey.into_iter().map(|event| self.milestone_of(event));
        let mut route: Vec<RunId> =
            milestones.filter(|at| at.kind == EventKind::Arrival).map(|at| at.run).collect();
        route.dedup();
        route
    }

    /// The holds of a journey, in the order in which it takes them.
    pub fn stays(&self, journey: impl IntoIterator<Item = EventId>) -> Vec<Stay> {
        let mut stays: Vec<Stay> = Vec::new();
        for (position, event) in journey.into_iter().enumerate() {
            let Event { takes, releases, .. } = &self.events[event];
            stays.extend(takes.iter().map(|&hold| Stay { hold, taken: position, released: position }));
            for hold in releases {
                if let Some(stay) = stays.iter_mut().rev().find(|stay| stay.hold == *hold) {
                    stay.released = position;
                }
            }
        }
        stays
    }
}
