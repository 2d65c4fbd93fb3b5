//! A train's automaton: its steps are the locations, and its events the transitions.
//!
//! "Exactly the largest candidate" is not convex, so such a step has one location per candidate,
//! entered only where that candidate is the largest. "At least the largest" is convex and needs one.

use std::collections::BTreeSet;
use std::ops::Range;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rail_model::{Duration, EventId, EventKind, HoldId, Linear, Row, Site, StepGraph, StepId, TrainId};

use super::builder::Builder;
use super::copies::{Family, Fork};
use super::track::TrackRules;
use crate::{
    Action, ClockBound, ClockId, Comparator, Flag, FlagId, Guard, Location, LocationId, Role, Stage, Time,
    TrainEvent, Transition,
};

/// `original` is given for a train that is a copy or has one.
pub(super) fn add_train(
    builder: &mut Builder,
    train: TrainId,
    rules: &TrackRules,
    original: Option<TrainId>,
) {
    let graph = &*builder.system.trains[train].steps;
    let clock = builder.own_clock();

    // The start, the steps as the train comes to them, and the end.
    let steps = steps_in_reading_order(graph);
    let mut cases = vec![Case::of(Location::new(Stage::Start))];
    let mut cases_of: Vec<Range<usize>> = vec![0..0; graph.steps.len()];
    for &step in &steps {
        let first = cases.len();
        cases.extend(cases_of_step(step, &graph.steps[step].duration, clock));
        cases_of[step.index()] = first..cases.len();
    }
    let end = cases.len();
    cases.push(Case::of(Location::accepting(Stage::End)));

    // An event leads from each step that can end with it to each that can follow.
    let family = original.map(|original| Family::new(original, graph));
    let events = Events { train, graph, rules, family, is_once: departures_on_cycles(graph) };
    for before in std::iter::once(None).chain(steps.into_iter().map(Some)) {
        let (sources, ends) = match before {
            None => (0..1, &graph.first),
            Some(step) => (cases_of[step.index()].clone(), &graph.steps[step].to),
        };
        for (way, &event) in ends.iter().enumerate() {
            let mut happening = events.transition(builder, event);
            events.choose(builder, Fork::AtEndOf(before), way, &mut happening);
            let following = &graph.events[event].steps;
            if following.is_empty() {
                connect(&mut cases, sources.clone(), end..end + 1, &happening);
            }
            for (way, after) in following.iter().enumerate() {
                let mut transition = happening.clone();
                events.choose(builder, Fork::After(event), way, &mut transition);
                connect(&mut cases, sources.clone(), cases_of[after.index()].clone(), &transition);
            }
        }
    }
    builder.add(Role::Train(train), cases.into_iter().map(|case| case.location).collect(), BTreeSet::new());
}

fn connect(cases: &mut [Case], sources: Range<usize>, targets: Range<usize>, pattern: &Transition) {
    for from in sources {
        for to in targets.clone() {
            let mut transition = Transition { to: LocationId::new(to), ..pattern.clone() };
            transition.guard.clocks = cases[from].exit.clone();
            transition.guard.parameters = cases[to].entry.clone();
            cases[from].location.transitions.push(transition);
        }
    }
}

fn steps_in_reading_order(graph: &StepGraph) -> Vec<StepId> {
    let mut is_listed = vec![false; graph.steps.len()];
    let mut order: Vec<StepId> = Vec::new();
    let mut events = &graph.first;
    for position in 0.. {
        let following = events.iter().flat_map(|&event| &graph.events[event].steps);
        order.extend(following.filter(|step| !std::mem::replace(&mut is_listed[step.index()], true)));
        let Some(&step) = order.get(position) else { break };
        events = &graph.steps[step].to;
    }
    order
}

/// For each milestone, whether it begins a run that lies on a cycle. A journey that repeats any milestone
/// repeats its run, so it is enough to pass these only once.
fn departures_on_cycles(graph: &StepGraph) -> Vec<bool> {
    let arcs = graph.events.iter().flat_map(|event| {
        let targets = event.steps.iter().map(|&step| graph.events[graph.steps[step].to[0]].milestone);
        targets.map(|target| (event.milestone.0, target.0))
    });
    let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs));
    let mut is_once = vec![false; graph.milestones.len()];
    for vertex in components.into_iter().filter(|component| component.len() > 1).flatten() {
        let milestone = &graph.milestones[vertex.index()];
        is_once[vertex.index()] =
            matches!((milestone.kind, milestone.site), (EventKind::Departure, Site::Node(_)));
    }
    is_once
}

/// What one train's events do to the rest of the network.
struct Events<'a> {
    train: TrainId,
    graph: &'a StepGraph,
    rules: &'a TrackRules<'a>,
    family: Option<Family>,
    /// By milestone.
    is_once: Vec<bool>,
}

impl Events<'_> {
    /// The event's action and what it does to the flags. It has no timing or target yet.
    fn transition(&self, builder: &mut Builder, id: EventId) -> Transition {
        let (event, milestone) = (&self.graph.events[id], self.graph.milestone_of(id));
        let resources = |holds: &[HoldId]| -> Vec<_> {
            holds.iter().map(|&hold| self.graph.holds[hold].resource).collect()
        };
        let (mut takes, mut releases) = (resources(&event.takes), resources(&event.releases));

        let [mut cleared, set] = [&takes, &releases].map(|resources| -> Vec<FlagId> {
            let locked = resources.iter().filter(|&&resource| self.rules.needs_lock(resource));
            locked.map(|&resource| builder.flag(Flag::Free(resource))).collect()
        });
        if self.is_once[event.milestone.index()] {
            cleared.push(builder.flag(Flag::Unused(self.train, milestone.run)));
        }

        takes.retain(|&resource| self.rules.is_observed(resource));
        releases.retain(|&resource| self.rules.is_observed(resource));
        let is_timed = self.family.as_ref().is_some_and(|family| family.is_timed(event.milestone));
        let action = builder.action(Action::Event(TrainEvent {
            train: self.train,
            kind: milestone.kind,
            site: milestone.site,
            milestone: is_timed.then_some(event.milestone),
            takes,
            releases,
        }));
        let assignments =
            cleared.iter().map(|&flag| (flag, false)).chain(set.iter().map(|&flag| (flag, true)));
        Transition {
            assignments: assignments.collect(),
            guard: Guard { flags: cleared, ..Guard::default() },
            resets: true,
            ..Transition::new(action, LocationId(0))
        }
    }

    fn choose(&self, builder: &mut Builder, fork: Fork, way: usize, transition: &mut Transition) {
        if let Some(family) = &self.family {
            family.keep_together(builder, fork, way, transition);
        }
    }
}

/// A location, with the guards of the transitions into it and out of it.
struct Case {
    location: Location,
    entry: Vec<Row>,
    exit: Vec<ClockBound>,
}

impl Case {
    fn of(location: Location) -> Self {
        Self { location, entry: Vec::new(), exit: Vec::new() }
    }
}

fn cases_of_step(step: StepId, duration: &Duration, clock: ClockId) -> Vec<Case> {
    let candidates = &duration.candidates;
    let bound = |comparator: Comparator, time: &Linear| ClockBound { clock, comparator, bound: time.clone() };
    if duration.may_wait {
        let exit = candidates.iter().filter(|least| !least.is_zero());
        let exit: Vec<ClockBound> = exit.map(|least| bound(Comparator::AtLeast, least)).collect();
        let time = if exit.is_empty() { Time::Unmeasured } else { Time::Passes };
        return vec![Case { exit, ..Case::of(Location { time, ..Location::new(Stage::Step(step, None)) }) }];
    }
    let case = |(position, largest): (usize, &Linear)| {
        let stage = Stage::Step(step, (candidates.len() > 1).then_some(position));
        let invariant = Guard { clocks: vec![bound(Comparator::AtMost, largest)], ..Guard::default() };
        let others = candidates.iter().enumerate().filter(|&(other, _)| other != position);
        Case {
            location: Location { invariant, time: Time::Passes, ..Location::new(stage) },
            // A tie goes to the first candidate, so that only one location is ever open.
            entry: others.map(|(other, rival)| Row::inequality(largest - rival, other < position)).collect(),
            exit: vec![bound(Comparator::Equal, largest)],
        }
    };
    candidates.iter().enumerate().map(case).collect()
}
