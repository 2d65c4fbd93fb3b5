//! The layout on small known networks, and its invariants on arbitrary ones.

use std::collections::HashSet;
use std::sync::Arc;

use proptest::prelude::*;
use rail_model::*;

use super::layout::Layout;
use super::lines::lines;
use super::scene::Scene;
use super::schematic::Schematic;
use super::{network, time_distance_svg};

/// Each walk is a train, and lays the segments and moves that it needs. The ends of
/// walks are boundaries, and nodes from 10 up are stations.
pub(crate) fn system(walks: &[&[usize]], places: &[&[usize]]) -> (System, Timetable) {
    let count = walks.iter().chain(places).copied().flatten().max().map_or(0, |last| last + 1);
    let node = |index: usize| {
        let is_end = walks.iter().any(|walk| [walk[0], walk[walk.len() - 1]].contains(&index));
        let inner = if index >= 10 { NodeKind::Station } else { NodeKind::Plain };
        let kind = if is_end { NodeKind::Boundary } else { inner };
        Node { name: format!("n<{index}>"), kind, moves: vec![], move_times: vec![], facing: None }
    };
    let place = |nodes: &[usize]| Place {
        name: format!("p{}", nodes[0]),
        sites: nodes.iter().map(|&node| Site::Node(NodeId::new(node))).collect(),
    };
    let places = places.iter().map(|nodes| place(nodes)).collect();
    let mut system = System { nodes: (0..count).map(node).collect(), places, ..System::default() };
    let mut timetable = Timetable { point: vec![], journeys: vec![], order: vec![], margin: None };
    for walk in walks {
        let steps = graph(lay(&mut system, walk));
        let timed = |index: usize| TimedEvent { event: EventId::new(index), time: index.into() };
        timetable.journeys.push((0..steps.events.len()).map(timed).collect());
        let connection = walk.iter().map(|&node| Entry { place: place(&[node]), reverses: false }).collect();
        let definition = Arc::new(Definition { connection, ..Definition::default() });
        system.trains.push(Train { name: "t\"".into(), definition, steps: Arc::new(steps), copy_of: None });
    }
    (system, timetable)
}

fn lay(system: &mut System, walk: &[usize]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for pair in walk.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(NodeId::new);
        let before = runs.last().map(|run| run.segment);
        let fits = |(id, it): &(SegmentId, &Segment)| {
            Some(*id) != before && it.ends.contains(&from) && it.ends.contains(&to)
        };
        let known = SegmentId::enumerate(&system.segments).find(fits).map(|(id, _)| id);
        let segment = known.unwrap_or_else(|| {
            let (is_one_way, is_platform, length, pace, takes, buffer) = Default::default();
            system.segments.push(Segment {
                name: "s&".into(),
                ends: [from, to],
                is_one_way,
                is_platform,
                length,
                pace,
                takes,
                buffer,
            });
            SegmentId::new(system.segments.len() - 1)
        });
        system.nodes[from].moves.extend(before.map(|before| (before, segment)));
        runs.push(Run { segment, from, to, leg: 1, opens: false });
    }
    runs
}

/// A departure and an arrival for each run, one unit of time apart. The train holds only the run's segment.
fn graph(runs: Vec<Run>) -> StepGraph {
    let mut graph = StepGraph { first: vec![EventId(0)], ..StepGraph::default() };
    let duration = Duration { candidates: vec![Number::ONE.into()], may_wait: false };
    for (id, run) in RunId::enumerate(&runs) {
        graph.holds.push(Hold { resource: Resource::Segment(run.segment), buffers: vec![] });
        let hold = vec![HoldId(id.0)];
        for (kind, node, takes, releases) in [
            (EventKind::Departure, run.from, hold.clone(), vec![]),
            (EventKind::Arrival, run.to, vec![], hold),
        ] {
            let index = graph.events.len();
            graph.milestones.push(Milestone { kind, site: Site::Node(node), run: id });
            graph.events.push(Event { milestone: MilestoneId::new(index), takes, releases, steps: vec![] });
            if let Some(before) = index.checked_sub(1) {
                graph.events[before].steps.push(StepId::new(before));
                graph.steps.push(Step {
                    to: vec![EventId::new(index)],
                    duration: duration.clone(),
                    is_stop: false,
                    signal: None,
                });
            }
        }
    }
    StepGraph { runs, ..graph }
}

fn layout(walks: &[&[usize]], places: &[&[usize]]) -> Layout {
    Scene::new(&system(walks, places).0, None, &[]).layout
}

fn cells(layout: &Layout, nodes: &[usize]) -> Vec<(usize, i32)> {
    nodes.iter().map(|&node| (layout.points[node].column, layout.points[node].row)).collect()
}

#[test]
fn the_line_with_the_most_stations_is_straight() {
    let layout = layout(&[&[0, 1, 2, 3, 4, 5], &[0, 1, 10, 11, 6]], &[]);
    assert_eq!(cells(&layout, &[0, 1, 10, 11, 6]), [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)]);
    assert_eq!(cells(&layout, &[2, 5]), [(2, 2), (5, 2)]);
}

#[test]
fn two_tracks_that_only_share_places_run_side_by_side() {
    let layout = layout(&[&[0, 10, 4, 12, 1], &[2, 13, 11, 3]], &[&[10, 11], &[12, 13]]);
    assert_eq!(cells(&layout, &[10, 11, 12, 13]), [(1, 2), (1, 0), (3, 2), (3, 0)]);
}

#[test]
fn a_diamond_crossover_lies_between_its_tracks() {
    let walks: [&[usize]; 4] =
        [&[0, 1, 2, 10, 3], &[4, 5, 6, 11, 7], &[0, 1, 8, 6, 11, 7], &[4, 5, 8, 2, 10, 3]];
    let layout = layout(&walks, &[]);
    assert_eq!(cells(&layout, &[1, 2, 8, 5, 6]), [(1, 0), (3, 0), (2, 1), (1, 2), (3, 2)]);
}

#[test]
fn a_scissors_crossing_between_two_nodes_keeps_them_level() {
    let (mut system, _) = system(&[&[0, 1, 10, 2], &[3, 4, 11, 5], &[0, 1, 4, 11, 5]], &[]);
    let [before, back, after] = [3, 7, 1].map(SegmentId);
    system.segments.push(system.segments[6].clone());
    system.nodes[4].moves.push((before, back));
    system.nodes[1].moves.push((back, after));
    let layout = Scene::new(&system, None, &[]).layout;
    assert_eq!(cells(&layout, &[1, 4]), [(1, 0), (1, 2)]);
    assert!(layout.headings.iter().all(|heading| heading.turns == [false; 2]));
}

#[test]
fn a_ring_closes_with_one_segment_that_turns_round_twice() {
    let layout = layout(&[&[0, 1, 10, 2, 1, 10, 2, 3]], &[]);
    let turns: Vec<_> = layout.headings.iter().map(|heading| heading.turns).collect();
    assert_eq!(turns, [[false; 2], [false; 2], [false; 2], [true; 2], [false; 2]]);
}

#[test]
fn a_branch_with_its_own_stations_gets_its_own_band() {
    let bands = |branch: &[usize]| {
        let (system, _) = system(&[&[0, 1, 10, 11, 12, 2], branch], &[]);
        let scene = Scene::new(&system, None, &[]);
        let lines = lines(&system, &scene.trackwork, &scene.layout);
        (lines[0].bands.len(), lines[1..].iter().map(|line| line.name.clone()).collect::<Vec<_>>())
    };
    assert_eq!(bands(&[0, 1, 13, 3]), (1, vec![]));
    assert_eq!(bands(&[0, 1, 4, 5, 6, 13, 14, 3]), (2, vec!["n<0> – n<2>".into(), "n<0> – n<3>".into()]));
}

#[test]
fn the_second_track_of_a_trunk_stays_in_its_band_where_it_runs_on_into_a_branch() {
    let (main, branch) = ([0, 10, 11, 12, 13, 14, 1], [2, 17, 18, 16, 15, 3]);
    let (system, _) = system(&[&main, &branch], &[&[10, 15], &[11, 16], &[12], &[13], &[17], &[18]]);
    let scene = Scene::new(&system, None, &[]);
    let bands = super::bands::Bands::new(&scene.trackwork, &scene.layout);
    let is_on_main = [3, 15, 16, 18, 17, 2].map(|node| bands.of_point(node) == bands.of_point(10));
    assert_eq!(is_on_main, [true, true, true, false, false, false]);
}

#[test]
fn an_empty_model_has_a_picture() {
    let (system, timetable) = system(&[], &[]);
    assert!(time_distance_svg(&system, &timetable, None).ends_with("</svg>\n"));
}

proptest! {
    #[test]
    fn any_network_is_laid_out_without_overlap(
        mut walks in prop::collection::vec(prop::collection::vec(0..16_usize, 2..9), 1..7),
        places in prop::collection::vec(prop::collection::btree_set(0..16_usize, 1..4), 0..4),
    ) {
        walks.iter_mut().for_each(Vec::dedup);
        let walks: Vec<&[usize]> = walks.iter().map(Vec::as_slice).filter(|walk| walk.len() > 1).collect();
        let places: Vec<Vec<usize>> = places.into_iter().map(Vec::from_iter).collect();
        let (system, timetable) = system(&walks, &places.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let scene = Scene::new(&system, None, &[]);
        let layout = &scene.layout;

        let taken: HashSet<_> = layout.points.iter().map(|point| (point.column, point.row)).collect();
        prop_assert_eq!(taken.len(), layout.points.len());
        for heading in layout.headings.iter().filter(|heading| !heading.is_rung) {
            prop_assert!(layout.node(heading.ends[0]).column < layout.node(heading.ends[1]).column);
        }
        let schematic = network::draw(&scene, &Schematic::new(&scene), &[]);
        for picture in [schematic, time_distance_svg(&system, &timetable, None)] {
            for flaw in ["NaN", "inf", ">n<", "s&<", ">t\""] {
                prop_assert!(!picture.contains(flaw), "{flaw} in {picture}");
            }
        }
    }
}
