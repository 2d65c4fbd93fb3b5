//! Plants faults, to show that the quick run of the oracles would notice them.
//!
//! A fault in the system stands for a synthesizer that misreads it. One in the flat network is the
//! same disagreement seen from the other side.

use std::sync::Arc;

use proptest::strategy::ValueTree;
use rail_model::{
    Alternative, Comparison, Constraint, Duration, EventKind, Linear, Place, Resource, SegmentId, Site,
    StepGraph, System, TrainId, Visit,
};
use rail_pta::{Flag, Network, automata};
use rail_tests::campaign::{Problem, Tally};
use rail_tests::generator::Models;

use crate::regions::{ZONE_CASES, agrees_with_zones};
use crate::solver;

#[test]
fn a_strict_bound_made_weak() {
    assert_caught(|system, _| comparisons(system).for_each(|comparison| comparison.strict = false));
}

#[test]
fn a_weak_bound_made_strict() {
    assert_caught(|system, _| comparisons(system).take(1).for_each(|comparison| comparison.strict = true));
}

#[test]
fn a_dropped_lock_on_one_segment() {
    assert_caught(|_, flat| {
        ignore(flat, |flag| matches!(flag, Flag::Free(Resource::Segment(id)) if id.0 == 1))
    });
}

#[test]
fn dropped_locks_on_nodes() {
    assert_caught(|_, flat| ignore(flat, |flag| matches!(flag, Flag::Free(Resource::Node(_)))));
}

#[test]
fn waiting_allowed_everywhere() {
    assert_caught(|system, _| change_steps(system, |duration| duration.may_wait = true));
}

#[test]
fn a_maximum_cut_to_one_candidate() {
    assert_caught(|system, _| change_steps(system, |duration| duration.candidates.truncate(1)));
}

#[test]
fn dropped_buffers() {
    assert_caught(|system, _| {
        graphs(system).flat_map(|graph| &mut graph.holds).for_each(|hold| hold.buffers.clear());
    });
}

#[test]
fn a_dropped_closure() {
    assert_caught(|system, _| drop(system.closures.pop()));
}

#[test]
fn a_closure_of_one_track_taken_for_all() {
    assert_caught(|system, _| {
        for closure in &mut system.closures {
            let Resource::Segment(first) = closure.resources[0] else { continue };
            let beside = SegmentId::enumerate(&system.segments)
                .filter(|(_, own)| own.ends == system.segments[first].ends);
            closure.resources.extend(beside.map(|(id, _)| Resource::Segment(id)));
            closure.resources.sort();
            closure.resources.dedup();
        }
    });
}

#[test]
fn a_copy_that_runs_freely() {
    assert_caught(|system, _| system.trains.iter_mut().for_each(|train| train.copy_of = None));
}

#[test]
fn an_alternative_taken_as_required() {
    assert_caught(|system, _| {
        system.constraints.iter_mut().for_each(|constraint| constraint.alternatives.truncate(1))
    });
}

#[test]
fn unlike_trains_put_in_order_as_if_alike() {
    assert_caught(|system, _| {
        let [first, second, ..] = &system.trains[..] else { return };
        if first.definition.connection == second.definition.connection && first.steps != second.steps {
            system.constraints.extend(in_order(EventKind::Departure, &first.definition.connection[0].place));
        }
    });
}

#[test]
fn like_trains_that_never_overtake() {
    assert_caught(|system, _| {
        let [first, second, ..] = &system.trains[..] else { return };
        let [origin, .., destination] = &first.definition.connection[..] else { return };
        let Some(start) = in_order(EventKind::Departure, &origin.place) else { return };
        let start_in_order = system.constraints.iter().any(|each| each.comparisons().eq(start.comparisons()));
        if first.steps == second.steps && start_in_order {
            system.constraints.extend(in_order(EventKind::Arrival, &destination.place));
        }
    });
}

fn assert_caught(plant: impl Fn(&mut System, &mut Network)) {
    let caught = (0..ZONE_CASES).find(|&seed| {
        let system = Models::Small.tree(seed).current().system().unwrap();
        let flat = automata(&system);
        let mut faulty = (System::clone(&system), flat.clone());
        plant(&mut faulty.0, &mut faulty.1);
        let is_wrong = |system: &System, flat: &Network| {
            // The synthesizer's own checker catches some faults before there is an answer.
            let verdict =
                solver::answer(system).and_then(|answer| agrees_with_zones(flat, &answer, &Tally::default()));
            matches!(verdict, Err(Problem::Wrong(_)))
        };
        (faulty.0 != *system || faulty.1 != flat)
            && is_wrong(&faulty.0, &faulty.1)
            && !is_wrong(&system, &flat)
    });
    println!("caught by seed {}", caught.expect("no model of the quick run shows the fault"));
}

/// The first train's visit comes no later than the second's. A train may be on a platform twice, so
/// there is none for those.
fn in_order(kind: EventKind, place: &Place) -> Option<Constraint> {
    let [earlier, later] =
        [0, 1].map(|train| Visit { kind, train: TrainId(train), place: place.clone(), count: None });
    let visits = vec![earlier.clone(), later.clone()];
    let order = Comparison { earlier: Some(earlier), later: Some(later), least: Linear::ZERO, strict: false };
    let alternatives = vec![Alternative { visits, comparisons: vec![order] }];
    matches!(place.sites[0], Site::Node(_)).then(|| Constraint { indices: Vec::new(), alternatives })
}

fn comparisons(system: &mut System) -> impl Iterator<Item = &mut Comparison> {
    let alternatives = system.constraints.iter_mut().flat_map(|constraint| &mut constraint.alternatives);
    alternatives.flat_map(|alternative| &mut alternative.comparisons)
}

fn graphs(system: &mut System) -> impl Iterator<Item = &mut StepGraph> {
    system.trains.iter_mut().map(|train| Arc::make_mut(&mut train.steps))
}

fn change_steps(system: &mut System, change: impl Fn(&mut Duration)) {
    graphs(system).flat_map(|graph| &mut graph.steps).for_each(|step| change(&mut step.duration));
}

fn ignore(flat: &mut Network, is_ignored: impl Fn(Flag) -> bool) {
    let locations = flat.automata.iter_mut().flat_map(|automaton| &mut automaton.locations);
    for transition in locations.flat_map(|location| &mut location.transitions) {
        transition.guard.flags.retain(|&flag| !is_ignored(flat.flags[flag]));
    }
}
