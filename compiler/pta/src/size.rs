//! Refuses a system whose output would fill the memory. Several parts grow with the square of what a model
//! states, so the limits on a model do not bound them.

use std::sync::Arc;

use rail_model::{Alternative, Resource, Step, StepGraph, System, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

/// So many transitions or assertions make a file of about a gigabyte.
const MOST_PARTS: u64 = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the model is too large to emit: it would take about {size} {parts}, and the limit is {MOST_PARTS}")]
pub struct TooLarge {
    size: u64,
    parts: &'static str,
}

/// For [`imitator`](crate::imitator) and [`dot`](crate::dot).
pub fn check_size_of_automata(system: &System) -> Result<(), TooLarge> {
    let mut of_graph: FxHashMap<*const StepGraph, u64> = FxHashMap::default();
    let of_trains = system
        .trains
        .iter()
        .map(|train| *of_graph.entry(Arc::as_ptr(&train.steps)).or_insert_with(|| transitions(&train.steps)));
    // A buffer has a location for each train that may come back, with a transition for each take.
    let uses = uses(system);
    let of_buffers = uses.values().map(|each| each.buffered_returns.saturating_mul(each.holds));
    let of_constraints = system.constraints.iter().map(|constraint| {
        let choices = constraint.alternatives.len() as u64;
        total(constraint.alternatives.iter().map(|alternative| observer_transitions(alternative, choices)))
    });
    let size = total(of_trains.chain(of_buffers).chain(of_constraints).chain(closed_holds(system, &uses)));
    within_limit(size, "transitions")
}

/// For [`smt2`](crate::smt2).
pub fn check_size_of_smt2(system: &System) -> Result<(), TooLarge> {
    let of_trains =
        system.trains.iter().map(|train| (train.steps.events.len() + train.steps.steps.len()) as u64);
    let uses = uses(system);
    let exclusive = uses.iter().filter(|&(&resource, _)| system.is_exclusive(resource));
    let of_holds = exclusive.map(|(_, each)| each.pairs);
    // A counted visit compares every two events that it may be, and it has at least as many as its count.
    let visits: FxHashSet<&Visit> = system.constraints.iter().flat_map(|each| each.visits()).collect();
    let of_visits = visits.into_iter().map(|visit| count(visit).saturating_pow(2));
    within_limit(
        total(of_trains.chain(of_holds).chain(of_visits).chain(closed_holds(system, &uses))),
        "assertions",
    )
}

fn within_limit(size: u64, parts: &'static str) -> Result<(), TooLarge> {
    if size <= MOST_PARTS { Ok(()) } else { Err(TooLarge { size, parts }) }
}

fn total(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, u64::saturating_add)
}

/// How all trains use one resource.
#[derive(Default)]
struct Uses {
    holds: u64,
    /// Pairs of holds by different trains.
    pairs: u64,
    /// Trains that leave a buffer behind and may take it again.
    buffered_returns: u64,
}

fn uses(system: &System) -> FxHashMap<Resource, Uses> {
    let mut uses: FxHashMap<Resource, Uses> = FxHashMap::default();
    for train in &system.trains {
        let mut own: FxHashMap<Resource, (u64, bool)> = FxHashMap::default();
        for hold in &train.steps.holds {
            own.entry(hold.resource).or_insert((0, !hold.buffers.is_empty())).0 += 1;
        }
        for (resource, (holds, has_buffer)) in own {
            let all = uses.entry(resource).or_default();
            all.pairs += all.holds * holds;
            all.holds += holds;
            all.buffered_returns += u64::from(has_buffer && holds > 1);
        }
    }
    uses
}

fn closed_holds(system: &System, uses: &FxHashMap<Resource, Uses>) -> impl Iterator<Item = u64> {
    let closed = system.closures.iter().flat_map(|closure| &closure.resources);
    closed.filter_map(|resource| uses.get(resource)).map(|each| each.holds)
}

/// Each location of a step leads to each location of each step that can follow.
fn transitions(graph: &StepGraph) -> u64 {
    let locations =
        |step: &Step| if step.duration.may_wait { 1 } else { step.duration.candidates.len() as u64 };
    let ways_on =
        graph.events.iter().map(|event| total(event.steps.iter().map(|&id| locations(&graph.steps[id]))));
    let ways_on: Vec<u64> = ways_on.collect();
    total(
        graph.steps.iter().map(|step| locations(step) * total(step.to.iter().map(|to| ways_on[to.index()]))),
    )
}

/// An observer counts two visits at once, and follows the choice among all alternatives.
fn observer_transitions(alternative: &Alternative, choices: u64) -> u64 {
    total(alternative.comparisons.iter().map(|comparison| {
        let visits = comparison.earlier.iter().chain(&comparison.later);
        visits.map(count).product::<u64>().saturating_add(choices)
    }))
}

fn count(visit: &Visit) -> u64 {
    visit.count.map_or(1, |count| count.get().into())
}
