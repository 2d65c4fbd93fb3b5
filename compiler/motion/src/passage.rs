//! How a train of some length passes over its routes: its events and their distances, without any time.
//!
//! What lies ahead of a train depends only on the runs under it and on its last event, which together are
//! a [`Stance`]. All journeys that come to one stance share everything after it.

use rail_model::{EventKind, Milestone, MilestoneId, NodeId, Number, RunId, Site, index_type};
use smallvec::SmallVec;

use crate::course::Sequel;
use crate::order::TravelOrder;
use crate::run_graph::RunGraph;
use crate::track::{Layout, MoveKey};

index_type!(StanceId for Stance);
index_type!(HappeningId for Happening);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Passage {
    /// Those that lead to no end have no advances, and no happening leads to them.
    pub stances: Vec<Stance>,
    /// In the order of travel, as far as cycles allow. Each lies on a way from a first to a last one.
    pub happenings: Vec<Happening>,
    pub first: Vec<HappeningId>,
    /// In the order of travel too.
    pub milestones: Vec<Milestone>,
}

/// The train between two events.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stance {
    /// The runs whose segments it holds, from its tail to its head.
    pub under: Runs,
    pub phase: Phase,
    /// Its head is past the end of the last of those runs, since the train entered that way.
    pub overshoots: bool,
    /// That of the event before it.
    pub milestone: MilestoneId,
    /// Two only where the next event depends on whether the journey is about to end.
    pub advances: SmallVec<[Advance; 1]>,
}

pub(crate) type Runs = SmallVec<[RunId; 4]>;

/// The event that the train has just had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    /// The arrival at an inner node, beyond which its head has taken a new run.
    AtNode,
    /// A departure from a node, or the one that begins an opening run.
    Running,
    AtPlatform,
    LeftPlatform,
    /// The last of the journey.
    Gone,
}

/// An event, whatever the speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Happening {
    pub after: StanceId,
    /// The run that the tail leaves, with the node at its end.
    pub clears: Option<RunId>,
}

/// The way from a stance to its next event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Advance {
    pub distance: Number,
    /// Sorted. One for each run that the head can take there.
    pub to: SmallVec<[HappeningId; 4]>,
}

impl Stance {
    pub fn tail(&self) -> RunId {
        self.under[0]
    }

    pub fn head(&self) -> RunId {
        self.under[self.under.len() - 1]
    }

    pub fn is_last(&self) -> bool {
        self.phase == Phase::Gone
    }

    /// The run at whose last node the head has just arrived, if that is an inner one.
    pub fn arrived_over(&self) -> Option<RunId> {
        (self.phase == Phase::AtNode).then(|| self.under[self.under.len() - 2])
    }

    /// The move that the head has just begun.
    pub fn begun_move(&self, graph: &RunGraph) -> Option<MoveKey> {
        let left = graph.runs[self.arrived_over()?];
        Some((left.to, left.segment, graph.runs[self.head()].segment))
    }

    /// Whether the next step is the stop at an entry of the connection.
    pub fn is_stop(&self, graph: &RunGraph) -> bool {
        match self.phase {
            Phase::AtPlatform => graph.runs[self.head()].opens || graph.role(self.head()).stops_on_platform,
            _ => self.arrived_over().is_some_and(|run| graph.role(run).stops_at_station),
        }
    }

    /// Whether that stop has the train's `dwell`, which it lacks where the train starts or ends.
    pub fn dwells(&self, graph: &RunGraph) -> bool {
        let is_terminal =
            graph.runs[self.head()].opens || graph.role(self.head()).sequel == Sequel::EndsOnPlatform;
        self.is_stop(graph) && !(self.phase == Phase::AtPlatform && is_terminal)
    }

    /// The signal that may hold the train in the step before this stance, unless an entry stops it there.
    pub fn signal(&self, layout: &Layout, graph: &RunGraph) -> Option<NodeId> {
        let is_platform = |run: RunId| layout.link(graph.runs[run].segment).is_platform;
        let run = match self.phase {
            Phase::LeftPlatform => Some(self.head()).filter(|&run| !graph.role(run).stops_on_platform),
            _ => self.arrived_over().filter(|&run| !is_platform(run)),
        };
        let run = graph.runs[run?];
        layout.node(run.to).faces(run.segment).then_some(run.to)
    }

    /// The run at whose far end the event before this stance is the first arrival. Its `takes` ends there.
    pub fn completed_run(&self, layout: &Layout, graph: &RunGraph) -> Option<RunId> {
        let arrives_at_platform = |run: RunId| {
            let run = graph.runs[run];
            layout.link(run.segment).is_platform && !run.opens
        };
        match self.phase {
            Phase::AtPlatform => Some(self.head()).filter(|&run| arrives_at_platform(run)),
            Phase::Gone => Some(self.head()).filter(|&run| !arrives_at_platform(run)),
            _ => self.arrived_over().filter(|&run| !arrives_at_platform(run)),
        }
    }

    /// The event before this stance, as its run and which of the run's four it is.
    fn slot(&self, graph: &RunGraph) -> u32 {
        let (run, position) = match self.phase {
            Phase::Running if graph.runs[self.tail()].opens => (self.tail(), PLATFORM_DEPARTURE),
            Phase::Running => (self.tail(), NODE_DEPARTURE),
            Phase::AtPlatform => (self.head(), PLATFORM_ARRIVAL),
            Phase::LeftPlatform => (self.head(), PLATFORM_DEPARTURE),
            Phase::AtNode => (self.under[self.under.len() - 2], NODE_ARRIVAL),
            Phase::Gone if graph.role(self.head()).sequel == Sequel::LeavesNetwork => {
                (self.head(), NODE_ARRIVAL)
            }
            Phase::Gone => (self.head(), PLATFORM_DEPARTURE),
        };
        run.0 * SLOTS + position
    }
}

/// Happenings that the search for one journey may try.
const MOST_TRIES: usize = 20_000;

const NODE_DEPARTURE: u32 = 0;
const PLATFORM_ARRIVAL: u32 = 1;
const PLATFORM_DEPARTURE: u32 = 2;
const NODE_ARRIVAL: u32 = 3;
const SLOTS: u32 = 4;

fn milestone_in(slot: u32, graph: &RunGraph) -> Milestone {
    let id = RunId(slot / SLOTS);
    let run = graph.runs[id];
    let (kind, site) = match slot % SLOTS {
        NODE_DEPARTURE => (EventKind::Departure, Site::Node(run.from)),
        PLATFORM_ARRIVAL => (EventKind::Arrival, Site::Platform(run.segment)),
        PLATFORM_DEPARTURE => (EventKind::Departure, Site::Platform(run.segment)),
        _ => (EventKind::Arrival, Site::Node(run.to)),
    };
    Milestone { kind, site, run: id }
}

impl Passage {
    pub fn after(&self, happening: HappeningId) -> &Stance {
        &self.stances[self.happenings[happening].after]
    }

    /// The stance that an advance leads to. Where it has several, they differ only in the head's new run.
    pub fn end_of(&self, advance: &Advance) -> &Stance {
        self.after(advance.to[0])
    }

    /// The sorted numbers of the runs that some journey makes.
    pub fn used_runs(&self) -> Vec<u32> {
        let mut used: Vec<u32> = self.milestones.iter().map(|milestone| milestone.run.0).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// Whether every way to the end passes a milestone twice, as when only a second lap would make room for
    /// the train. Finding a path without repeats is hard in general, so after a while this assumes one.
    pub fn lacks_journey(&self) -> bool {
        let mut is_passed = vec![false; self.milestones.len()];
        let mut path: Vec<MilestoneId> = Vec::new();
        let mut branches: Vec<(usize, HappeningId)> = self.first.iter().map(|&first| (0, first)).collect();
        for _ in 0..MOST_TRIES {
            let Some((depth, happening)) = branches.pop() else { return true };
            path.drain(depth..).for_each(|milestone| is_passed[milestone.index()] = false);
            let stance = self.after(happening);
            if stance.is_last() {
                break;
            }
            if !std::mem::replace(&mut is_passed[stance.milestone.index()], true) {
                path.push(stance.milestone);
                branches.extend(
                    stance.advances.iter().flat_map(|advance| &advance.to).map(|&next| (depth + 1, next)),
                );
            }
        }
        false
    }

    /// Drops what leads to no end, and numbers the rest in the order of travel.
    pub fn settle(&mut self, graph: &RunGraph) {
        // Stances are vertices too, after the happenings, so that a wide fork has few arcs.
        let happening_count = self.happenings.len() as u32;
        let (mut arcs, mut last) = (Vec::new(), Vec::new());
        arcs.extend((0..).zip(&self.happenings).map(|(id, own)| (id, happening_count + own.after.0)));
        for (vertex, stance) in (happening_count..).zip(&self.stances) {
            arcs.extend(stance.advances.iter().flat_map(|advance| &advance.to).map(|to| (vertex, to.0)));
            last.extend(stance.is_last().then_some(vertex));
        }
        let first: Vec<u32> = self.first.iter().map(|happening| happening.0).collect();
        let mut kept =
            TravelOrder::new(self.happenings.len() + self.stances.len(), &arcs, &first, &last).kept;
        kept.retain(|&vertex| vertex < happening_count);
        let order = TravelOrder::of(self.happenings.len(), kept);

        let renumber =
            |happening: &mut HappeningId| order.rank(happening.0).map(|rank| happening.0 = rank).is_some();
        self.happenings = order.kept.iter().map(|&old| self.happenings[old as usize]).collect();
        self.first.retain_mut(renumber);
        self.first.sort_unstable();
        for stance in &mut self.stances {
            stance.advances.retain(|advance| {
                advance.to.retain(renumber);
                advance.to.sort_unstable();
                !advance.to.is_empty()
            });
        }
        self.number_milestones(graph);
    }

    fn number_milestones(&mut self, graph: &RunGraph) {
        let slots: Vec<u32> = self.stances.iter().map(|stance| stance.slot(graph)).collect();
        let slot_of = |happening: HappeningId| slots[self.happenings[happening].after.index()];
        let (mut arcs, mut last) = (Vec::new(), Vec::new());
        for (stance, &slot) in self.stances.iter().zip(&slots) {
            arcs.extend(stance.advances.iter().map(|advance| (slot, slot_of(advance.to[0]))));
            last.extend(stance.is_last().then_some(slot));
        }
        let first: Vec<u32> = self.first.iter().map(|&happening| slot_of(happening)).collect();
        let order = TravelOrder::new(graph.runs.len() * SLOTS as usize, &arcs, &first, &last);
        self.milestones = order.kept.iter().map(|&slot| milestone_in(slot, graph)).collect();
        for (stance, &slot) in self.stances.iter_mut().zip(&slots) {
            stance.milestone = MilestoneId(order.rank(slot).unwrap_or_default());
        }
    }
}
