//! The order and the times of events, worked out by hand.

use rail_model::{Definition, EventKind, NodeId, NodeKind, Number, Resource, SegmentId, Site, StepGraph};
use rail_motion::Obstacle;

use crate::{Track, journeys, node, train};

/// Each journey as its events: `+1` arrives at node 1, `-p0` departs from platform 0, and `@` gives the time.
fn timetables(graph: &StepGraph) -> Vec<String> {
    let timetable = |journey: Vec<_>| {
        let (mut time, mut words) = (Number::ZERO, Vec::new());
        for (position, &event) in journey.iter().enumerate() {
            if let Some(before) = position.checked_sub(1) {
                time += graph.steps[graph.step_between(journey[before], event).unwrap()].duration.at(&[]);
            }
            let milestone = graph.milestone_of(event);
            let sign = if milestone.kind == EventKind::Arrival { '+' } else { '-' };
            words.push(match milestone.site {
                Site::Node(node) => format!("{sign}{}@{time}", node.0),
                Site::Platform(platform) => format!("{sign}p{}@{time}", platform.0),
            });
        }
        words.join(" ")
    };
    let mut all: Vec<_> = journeys(graph).into_iter().map(timetable).collect();
    all.sort();
    all
}

fn over_a_line(metres: &[u32], length: u32) -> Vec<String> {
    let segments: Vec<_> = metres.iter().map(|&metres| (metres, 10)).collect();
    let track = Track::line(&vec![NodeKind::Plain; metres.len() - 1], &segments);
    timetables(&track.graph(&train(&[node(0), node(metres.len() as u32)], length)))
}

#[test]
fn a_long_train_appears_and_vanishes_over_several_segments() {
    assert_eq!(over_a_line(&[100, 200, 1000, 100], 500), ["-0@0 +1@0 +2@0 -1@10 -2@30 +3@80 -3@90 +4@90"]);
}

#[test]
fn events_at_the_very_end_keep_the_order_of_the_route() {
    assert_eq!(over_a_line(&[1000, 100, 0], 500), ["-0@0 +1@50 -1@60 +2@60 -2@60 +3@60"]);
    assert_eq!(over_a_line(&[100, 100, 100], 300), ["-0@0 +1@0 -1@0 +2@0 -2@0 +3@0"]);
}

#[test]
fn a_train_longer_than_its_routes_is_told_the_longest() {
    let mut track = Track::line(&[NodeKind::Plain], &[(100, 10), (100, 10)]);
    track.segment([NodeId(1), NodeId(2)], 150, 10);
    track.make_one_way();
    let dead_end = track.routes(&train(&[node(0), node(2)], 300)).dead_end.unwrap();
    assert_eq!(dead_end.obstacles, [Obstacle::ShortRoute(250.into())]);
}

#[test]
fn a_platform_at_a_boundary_has_its_stop_before_the_train_leaves() {
    let mut track = Track::line(&[NodeKind::Plain], &[(1000, 10), (200, 10)]);
    track.layout.segments[1].is_platform = true;
    let train = train(&[node(0), Site::Platform(SegmentId(1)), node(2)], 100);
    let graph = track.graph(&Definition { dwell: Number::from(30).into(), ..train });
    assert_eq!(timetables(&graph), ["-0@0 +1@90 -1@100 +p1@110 -p1@140 +2@140"]);
}

#[test]
fn a_reversing_train_holds_its_platform_once() {
    let mut track = Track::line(&[NodeKind::Plain], &[(1000, 10), (250, 10)]);
    track.layout.segments[1].is_platform = true;
    let mut train = train(&[node(0), Site::Platform(SegmentId(1)), node(0)], 200);
    train.connection[1].reverses = true;
    let graph = track.graph(&train);
    assert_eq!(timetables(&graph), ["-0@0 +1@80 -1@100 +p1@105 -p1@105 +1@110 -1@130 +0@210"]);
    assert_eq!(graph.holds.iter().filter(|hold| hold.resource == Resource::Segment(SegmentId(1))).count(), 1);
}

#[test]
fn a_train_does_not_run_into_its_own_tail() {
    let mut track = Track::default();
    let [gate, points, top] =
        [NodeKind::Boundary, NodeKind::Plain, NodeKind::Plain].map(|kind| track.node(kind));
    track.segment([gate, points], 1000, 10);
    track.segment([points, top], 150, 10);
    track.segment([points, top], 150, 10);
    let round = |length| track.routes(&train(&[node(0), node(0)], length));
    assert_eq!(round(300).dead_end, None);
    assert_eq!(round(301).dead_end.unwrap().obstacles, [Obstacle::OwnTail(Resource::Node(points))]);
}

#[test]
fn a_second_lap_does_not_make_a_route_long_enough() {
    let mut track = Track::line(&[NodeKind::Plain; 2], &[(10, 10); 3]);
    track.segment([NodeId(2), NodeId(1)], 500, 10);
    track.make_one_way();
    let dead_end = track.routes(&train(&[node(0), node(3)], 100)).dead_end.unwrap();
    assert_eq!(dead_end.obstacles, [Obstacle::ShortRoute(30.into())]);
}

#[test]
fn a_wide_fork_costs_the_sum_of_its_widths() {
    let mut track = Track::line(&[NodeKind::Plain; 2], &[(500, 10); 3]);
    for _ in 1..10 {
        track.segment([NodeId(0), NodeId(1)], 500, 10);
        track.segment([NodeId(2), NodeId(3)], 500, 10);
    }
    track.make_one_way();
    let graph = track.graph(&train(&[node(0), node(3)], 100));
    let (runs, moves) = (21, 20);
    assert_eq!((graph.runs.len(), graph.steps.len()), (runs, runs + moves));
    assert_eq!(graph.events.len(), 10 + 2 * moves + 10);
    assert_eq!(graph.steps.iter().map(|step| step.to.len()).sum::<usize>(), 10 + moves + 10 + 10);
}
