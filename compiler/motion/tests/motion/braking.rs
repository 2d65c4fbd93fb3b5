//! Trains that accelerate and brake.

use std::collections::HashSet;

use rail_model::{EventKind, NodeKind, Site};
use rail_motion::Refusal;

use crate::{Dice, Track, journeys, node, train, with_rates};

const POINTS_PER_METRE: usize = 20;

/// The time at which the head passes each point of a fine grid. Index 0 is where the train enters.
fn integrate(limits: &[f64], rests: &[usize], acceleration: f64, braking: f64) -> Vec<f64> {
    let step = 1.0 / POINTS_PER_METRE as f64;
    let around = |point: usize| limits[point.saturating_sub(1)].min(limits[point.min(limits.len() - 1)]);
    let mut speeds: Vec<f64> = (0..=limits.len()).map(around).collect();
    rests.iter().for_each(|&point| speeds[point] = 0.0);
    for point in 1..speeds.len() {
        speeds[point] = speeds[point].min((speeds[point - 1].powi(2) + 2.0 * acceleration * step).sqrt());
    }
    for point in (1..speeds.len()).rev() {
        speeds[point - 1] = speeds[point - 1].min((speeds[point].powi(2) + 2.0 * braking * step).sqrt());
    }
    let mut times = vec![0.0];
    for pair in speeds.windows(2) {
        times.push(times.last().unwrap() + 2.0 * step / (pair[0] + pair[1]));
    }
    times
}

#[test]
fn every_step_agrees_with_numeric_integration() {
    let mut dice = Dice(1);
    for _ in 0..25 {
        let kinds = [NodeKind::Signal, NodeKind::Signal, NodeKind::Plain, NodeKind::Station];
        let inner: Vec<_> = (0..4).map(|_| dice.pick(&kinds)).collect();
        let mut segments: Vec<_> =
            (0..5).map(|_| (dice.pick(&[37, 90, 260, 700]), dice.pick(&[8, 17, 30]))).collect();
        (segments[0].0, segments[4].0) = (310, 305);
        let (length, acceleration, braking) =
            (dice.pick(&[0, 61, 300]), dice.pick(&[20, 110]), dice.pick(&[35, 90]));
        let stops = (1..=4).filter(|&index| inner[index as usize - 1] == NodeKind::Station);
        let sites: Vec<_> = [0].into_iter().chain(stops).chain([5]).map(node).collect();
        let graph =
            Track::line(&inner, &segments).graph(&with_rates(train(&sites, length), acceleration, braking));

        // Where each node lies, and the limit for each position of the head.
        let mut nodes = vec![0];
        segments.iter().for_each(|segment| nodes.push(nodes.last().unwrap() + segment.0 as usize));
        let length = length as usize;
        let limit = |metre: usize| {
            let held = (0..5).filter(|&index| nodes[index] <= metre && metre < nodes[index + 1] + length);
            f64::from(held.map(|index| segments[index].1).min().unwrap())
        };
        let limits: Vec<_> = (length..nodes[5]).flat_map(|metre| [limit(metre); POINTS_PER_METRE]).collect();

        let mut choices = HashSet::new();
        for journey in journeys(&graph) {
            let point = |position: usize| {
                let milestone = graph.milestone_of(journey[position]);
                let Site::Node(node) = milestone.site else { unreachable!() };
                let behind = if milestone.kind == EventKind::Arrival { length } else { 0 };
                (nodes[node.index()] - behind) * POINTS_PER_METRE
            };
            let step = |position: usize| {
                &graph.steps[graph.step_between(journey[position], journey[position + 1]).unwrap()]
            };
            let steps = 0..journey.len() - 1;
            let mut rests: Vec<_> = steps.clone().filter(|&at| step(at).is_stop).map(point).collect();
            rests.extend(steps.clone().filter(|&at| step(at).signal.is_some()).map(|at| point(at + 1)));
            let times =
                integrate(&limits, &rests, f64::from(acceleration) / 100.0, f64::from(braking) / 100.0);
            for at in steps {
                let excess =
                    step(at).duration.at(&[]).to_f64().value() - (times[point(at + 1)] - times[point(at)]);
                assert!((-0.00002..0.00102).contains(&excess), "step {at} is {excess} s off on {segments:?}");
            }
            assert!(choices.insert(rests), "two journeys rest at the same places");
        }
        assert_eq!(choices.len(), 1 << inner.iter().filter(|&&kind| kind == NodeKind::Signal).count());
    }
}

fn events_with_signals(count: usize, most_work: u64) -> Result<usize, Refusal> {
    let track = Track::line(&vec![NodeKind::Signal; count], &vec![(1000, 30); count + 1]);
    let train = with_rates(train(&[node(0), node(count as u32 + 1)], 200), 20, 30);
    track.graph_within(&train, most_work).map(|graph| graph.events.len())
}

#[test]
fn each_further_signal_adds_equally_many_events() {
    let [short, medium, long] = [20, 40, 60].map(|count| events_with_signals(count, 100_000).unwrap());
    assert_eq!(long - medium, medium - short);
    assert!(medium < 40 * 25, "{medium} events");
}

#[test]
fn too_many_speeds_are_refused() {
    assert_eq!(events_with_signals(40, 500), Err(Refusal::TooLarge));
}

#[test]
fn a_train_commits_to_no_route_before_its_speed_differs() {
    let mut track = Track::line(&[NodeKind::Plain; 3], &[(2000, 30), (2000, 30), (500, 30), (2000, 30)]);
    track.segment([2, 3].map(rail_model::NodeId), 500, 10);
    track.make_one_way();
    let graph = track.graph(&with_rates(train(&[node(0), node(4)], 100), 50, 50));
    let variants = |site: Site| {
        graph.events.iter().filter(|event| graph.milestones[event.milestone].site == site).count()
    };
    assert_eq!(journeys(&graph).len(), 2);
    assert_eq!([0, 1, 4].map(|index| variants(node(index))), [1, 2, 1]);
}
