//! Each train's journey: its path, the instants of its milestones, and how long its steps take.

use std::collections::BTreeMap;
use std::rc::Rc;

use rail_model::{Duration, EventKind, Milestone, MilestoneId, Site, StepGraph, System, Train, TrainId};
use rustc_hash::FxHashSet;

use super::bounds::Skeleton;
use super::paths::{Path, add_path};
use super::script::{Instant, Script};
use super::terms::{all, any, number};

pub(super) struct Journey {
    pub path: Rc<Path>,
    /// By milestone. They mean nothing where the path does not pass.
    pub instants: Vec<Instant>,
}

/// The journeys, by train.
pub(super) fn add_trains(script: &mut Script) -> Vec<Journey> {
    let trains = TrainId::enumerate(&script.system.trains);
    let (copies, originals): (Vec<_>, Vec<_>) = trains.partition(|(_, train)| train.copy_of.is_some());
    let mut journeys: BTreeMap<TrainId, Journey> = BTreeMap::new();
    for (id, train) in originals.into_iter().chain(copies) {
        script.line(&format!("\n; Train {}", train.name));
        let journey = match &train.copy_of {
            None => add_original(script, train),
            Some(original) => {
                add_copy(script, train, &journeys[&original.train], &script.term(&original.shift))
            }
        };
        for &first in &train.steps.first {
            let start = &journey.instants[train.steps.events[first].milestone.index()];
            script.assert_if(&journey.path.events[first.index()], &format!("(>= {} 0.0)", start.time));
        }
        journeys.insert(id, journey);
    }
    journeys.into_values().collect()
}

fn add_original(script: &mut Script, train: &Train) -> Journey {
    let (graph, labels) = (&*train.steps, run_labels(script.system, train));
    let path = Rc::new(add_path(script, graph, &train.name, &labels));
    let journey = Journey { path, instants: declare_instants(script, graph, &labels) };
    for (condition, [start, end], duration) in steps(graph, &journey) {
        let mut facts = lasts(script, start, end, duration);
        facts.extend(start.ranked_before(end));
        script.assert_if(&condition, &all(&facts));
    }

    // Implied by the rest, but without it a solver finds each bound again for every choice of tracks.
    let skeleton = Skeleton::new(script.system, graph);
    let unavoidable = skeleton.unavoidable_milestones();
    let mut stated = FxHashSet::default();
    for passes in unavoidable.iter().map(|milestone| &journey.path.milestones[milestone.index()]) {
        if stated.insert(passes) {
            script.assert(passes);
        }
    }
    for pair in unavoidable.windows(2).filter(|pair| !skeleton.is_plain_step(pair[0])) {
        let [start, end] = [pair[0], pair[1]].map(|milestone| &journey.instants[milestone.index()].time);
        let least = number(&skeleton.least_time_between(pair[0], pair[1]));
        script.assert(&format!("(>= (- {end} {start}) {least})"));
    }
    journey
}

/// A copy has its original's path and durations. Only the order of its events is its own.
fn add_copy(script: &mut Script, train: &Train, original: &Journey, shift: &str) -> Journey {
    let labels = run_labels(script.system, train);
    for (label, of_original) in labels.iter().zip(&original.path.runs) {
        let made = script.declare(label, "Bool");
        script.assert(&format!("(= {made} {of_original})"));
    }
    let instants = declare_instants(script, &train.steps, &labels);
    for (own, of_original) in instants.iter().zip(&original.instants) {
        script.assert(&format!("(= (- {} {}) {shift})", own.time, of_original.time));
    }
    let journey = Journey { path: Rc::clone(&original.path), instants };
    for (condition, [start, end], _) in steps(&train.steps, &journey) {
        if let Some(order) = start.ranked_before(end) {
            script.assert_if(&condition, &order);
        }
    }
    journey
}

/// `T on S to N` for each run. One that comes again in a later leg says which.
fn run_labels(system: &System, train: &Train) -> Vec<String> {
    let runs = &train.steps.runs;
    let mut first_legs = BTreeMap::new();
    for run in runs {
        let first = first_legs.entry((run.segment, run.to)).or_insert(run.leg);
        *first = run.leg.min(*first);
    }
    let labels = runs.iter().map(|run| {
        let (segment, node) = (&system.segments[run.segment].name, &system.nodes[run.to].name);
        let label = format!("{} on {segment} to {node}", train.name);
        if first_legs[&(run.segment, run.to)] == run.leg {
            label
        } else {
            format!("{label} in leg {}", run.leg)
        }
    });
    labels.collect()
}

fn declare_instants(script: &mut Script, graph: &StepGraph, labels: &[String]) -> Vec<Instant> {
    let declare = |&Milestone { kind, site, run }: &Milestone| {
        let begins_run = kind == EventKind::Departure && graph.runs[run].opens;
        let at_platform = if matches!(site, Site::Platform(_)) && !begins_run { "platform " } else { "" };
        script.declare_instant(&format!("{}: {at_platform}{}", labels[run.index()], kind.keyword()))
    };
    graph.milestones.iter().map(declare).collect()
}

/// Each step, once for each milestone at which it can begin: when it is made, its two ends, and its duration.
fn steps<'a>(graph: &'a StepGraph, journey: &'a Journey) -> Vec<(String, [&'a Instant; 2], &'a Duration)> {
    let mut steps = Vec::new();
    for (step, entries) in graph.steps.iter().zip(&journey.path.entries) {
        let mut starts: BTreeMap<MilestoneId, Vec<String>> = BTreeMap::new();
        for (event, arc) in entries {
            starts.entry(graph.events[*event].milestone).or_default().push(arc.clone());
        }
        let end = &journey.instants[graph.events[step.to[0]].milestone.index()];
        for (start, arcs) in starts {
            steps.push((any(&arcs), [&journey.instants[start.index()], end], &step.duration));
        }
    }
    steps
}

fn lasts(script: &Script, start: &Instant, end: &Instant, duration: &Duration) -> Vec<String> {
    let compared = |relation: &str| -> Vec<String> {
        let terms = duration.candidates.iter().map(|candidate| script.term(candidate));
        terms.map(|candidate| format!("({relation} (- {} {}) {candidate})", end.time, start.time)).collect()
    };
    match (duration.may_wait, duration.candidates.len()) {
        (true, _) => compared(">="),
        (false, 1) => compared("="),
        (false, _) => [compared(">="), vec![any(&compared("<="))]].concat(),
    }
}
