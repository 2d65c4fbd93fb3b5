//! The trains of a system with their graphs in ticks, and the marks that stand for its visits.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rail_model::{Constraint, Cost, EventKind, HoldId, MilestoneId, Resource, Site, StepGraph, System};
use rustc_hash::{FxHashMap, FxHashSet};

use super::settings::Scale;
use super::unfold::{Counter, Unfolded, unfold};
use crate::{Event, EventId, Graph, Hold, MarkId, ResourceId, Step, TooLarge, Train, TrainId, Visit};

/// By event of a graph: the event of the system's graph that it stands for.
pub(super) type Origins = Arc<[rail_model::EventId]>;

pub(super) struct Trains<'a> {
    system: &'a System,
    pub trains: Vec<Train>,
    pub origins: Vec<Origins>,
    /// Every journey of the system is there.
    pub is_whole: bool,
    /// By train that is no copy.
    counters: Vec<Vec<Counter>>,
    /// The position among these of the counter of some events.
    positions: FxHashMap<(usize, EventKind, &'a [Site]), usize>,
    marks: Vec<u32>,
}

impl<'a> Trains<'a> {
    pub fn new(system: &'a System, cost: &'a Cost, scale: &Scale) -> Result<Self, TooLarge> {
        let (counters, marks) = (vec![Vec::new(); system.trains.len()], vec![0; system.trains.len()]);
        let (trains, origins, positions) = Default::default();
        let mut lowered = Self { system, trains, origins, is_whole: true, counters, positions, marks };
        let (certain, optional): (Vec<&Constraint>, Vec<_>) =
            system.constraints.iter().partition(|own| own.alternatives.len() == 1);
        for visit in certain.into_iter().flat_map(Constraint::visits).chain(cost.required_visits()) {
            let counter = lowered.count(visit, nth(visit));
            counter.least = counter.least.max(nth(visit));
            counter.is_once |= visit.count.is_none();
        }
        for visit in optional
            .into_iter()
            .chain(cost.wishes.iter().map(|own| &own.condition))
            .flat_map(Constraint::visits)
        {
            if !lowered.count(visit, nth(visit)).is_once && visit.count.is_none() {
                lowered.count(visit, 2);
            }
        }
        lowered.add_graphs(scale)?;
        Ok(lowered)
    }

    pub fn visit(&self, visit: &'a rail_model::Visit) -> Visit {
        self.marked(visit, nth(visit)).expect("every visit has its mark")
    }

    /// The second such event, where a visit is the only one and journeys may have more.
    pub fn repetition(&self, visit: &'a rail_model::Visit) -> Option<Visit> {
        self.marked(visit, 2).filter(|_| visit.count.is_none())
    }

    fn marked(&self, visit: &'a rail_model::Visit, nth: u32) -> Option<Visit> {
        let original = original(self.system, visit.train.index());
        let counter =
            &self.counters[original][self.positions[&(original, visit.kind, &visit.place.sites[..])]];
        let mark = counter.marks.iter().find(|mark| mark.0 == nth)?.1;
        Some(Visit { train: TrainId(visit.train.0), mark })
    }

    /// The counter of the visit's events, with a mark on one of them.
    fn count(&mut self, visit: &'a rail_model::Visit, nth: u32) -> &mut Counter {
        let original = original(self.system, visit.train.index());
        let counters = &mut self.counters[original];
        let position =
            *self.positions.entry((original, visit.kind, &visit.place.sites)).or_insert_with(|| {
                let milestones = MilestoneId::enumerate(&self.system.trains[original].steps.milestones);
                let milestones = milestones.filter(|(_, own)| visit.matches(own)).map(|(id, _)| id).collect();
                counters.push(Counter { milestones, least: 0, is_once: false, marks: Vec::new() });
                counters.len() - 1
            });
        if counters[position].marks.iter().all(|mark| mark.0 != nth) {
            counters[position].marks.push((nth, MarkId(self.marks[original])));
            self.marks[original] += 1;
        }
        &mut counters[position]
    }

    /// Trains that are defined and visited alike share their graph.
    fn add_graphs(&mut self, scale: &Scale) -> Result<(), TooLarge> {
        let system = self.system;
        let closed: FxHashSet<Resource> =
            system.closures.iter().flat_map(|own| &own.resources).copied().collect();
        let nodes = rail_model::NodeId::enumerate(&system.nodes).map(|(node, _)| Resource::Node(node));
        let is_needed: Vec<bool> =
            nodes.map(|node| system.is_exclusive(node) || closed.contains(&node)).collect();
        let hold = |hold: &rail_model::Hold| match hold.resource {
            Resource::Node(node) if !is_needed[node.index()] => Ok(None),
            resource => Ok(Some(Hold {
                resource: resource_id(system, resource),
                buffer: scale.longest(&hold.buffers)?,
            })),
        };
        let mut shared = FxHashMap::default();
        for (index, train) in system.trains.iter().enumerate() {
            let original = original(system, index);
            let (steps, counters) = (&system.trains[original].steps, &self.counters[original][..]);
            let key = (Arc::as_ptr(steps), counters);
            if let Entry::Vacant(entry) = shared.entry(key) {
                let unfolded = unfold(steps, counters)?;
                self.is_whole &= unfolded.is_whole;
                let holds: Vec<Option<Hold>> = steps.holds.iter().map(hold).collect::<Result<_, _>>()?;
                let (graph, origins) = in_ticks(steps, unfolded, &holds, scale)?;
                entry.insert((Arc::new(Graph { marks: self.marks[original] as usize, ..graph }), origins));
            }
            let copy_of = match train.copy_of.as_ref().filter(|own| scale.is_fixed(&own.shift)) {
                Some(own) => scale.least_ticks(&own.shift)?.map(|shift| (TrainId(own.train.0), shift)),
                None => None,
            };
            let (graph, origins) = shared[&key].clone();
            self.trains.push(Train { graph, copy_of });
            self.origins.push(origins);
        }
        Ok(())
    }
}

/// Segments come first, and then nodes.
pub(super) fn resource_id(system: &System, resource: Resource) -> ResourceId {
    match resource {
        Resource::Segment(segment) => ResourceId(segment.0),
        Resource::Node(node) => ResourceId(system.segments.len() as u32 + node.0),
    }
}

fn nth(visit: &rail_model::Visit) -> u32 {
    visit.count.map_or(1, u32::from)
}

fn original(system: &System, train: usize) -> usize {
    system.trains[train].copy_of.as_ref().map_or(train, |original| original.train.index())
}

/// `holds` has those of the step graph that keep any trains apart.
fn in_ticks(
    steps: &StepGraph,
    Unfolded { nodes, first, .. }: Unfolded,
    holds: &[Option<Hold>],
    scale: &Scale,
) -> Result<(Graph, Origins), TooLarge> {
    let durations = steps.steps.iter().map(|step| {
        let rail_model::Duration { candidates, may_wait } = &step.duration;
        Ok((scale.longest(candidates)?, *may_wait || !candidates.iter().all(|term| scale.is_fixed(term))))
    });
    let durations: Vec<_> = durations.collect::<Result<_, _>>()?;
    // All ways to an event leave the train holding the same, so any one of them tells what that is.
    let mut held: Vec<Option<Vec<HoldId>>> = vec![None; nodes.len()];
    let mut events = Vec::with_capacity(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        let (event, mut own) = (&steps.events[node.event], held[index].take().unwrap_or_default());
        own.extend(&event.takes);
        own.retain(|hold| !event.releases.contains(hold));
        node.steps.iter().for_each(|&(_, to)| _ = held[to].get_or_insert_with(|| own.clone()));
        let mut holds: Vec<Hold> = own.iter().filter_map(|hold| holds[hold.index()]).collect();
        holds.sort_unstable();
        holds.dedup();
        let step = |&(step, to): &(rail_model::StepId, usize)| {
            let (duration, may_wait) = durations[step.index()];
            Step { to: EventId::new(to), duration, may_wait }
        };
        let (steps, marks) = (node.steps.iter().map(step).collect(), node.marks.clone());
        events.push(Event { earliest: 0, latest: None, holds, steps, marks });
    }
    let leads_on = |to: EventId| {
        !nodes[to.index()].steps.is_empty() || steps.events[nodes[to.index()].event].steps.is_empty()
    };
    let first: Vec<EventId> = first.into_iter().map(EventId::new).filter(|&event| leads_on(event)).collect();
    let (graph, kept) =
        Graph { events, first: Vec::new(), marks: 0 }.restricted(&first, |_, to| leads_on(to));
    if graph.events.is_empty() {
        let impossible = Event { latest: Some(-1), ..Event::default() };
        return Ok((Graph { events: vec![impossible], first: vec![EventId(0)], marks: 0 }, Arc::new([])));
    }
    Ok((graph, kept.iter().map(|event| nodes[event.index()].event).collect()))
}
