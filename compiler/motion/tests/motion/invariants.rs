//! What `StepGraph` promises, on generated tracks.

use std::collections::{BTreeSet, HashSet};

use rail_model::{Definition, EventId, HoldId, NodeId, NodeKind, Resource, SegmentId, Site, StepGraph};

use crate::{Dice, Track, journeys, node, successors, train, with_rates};

/// A line with up to three more segments. On a track that `only_leads_on`, no route has a cycle.
fn generate(dice: &mut Dice, only_leads_on: bool) -> (Track, Definition) {
    let count = 1 + dice.below(5);
    let inner: Vec<_> =
        (0..count).map(|_| dice.pick(&[NodeKind::Plain, NodeKind::Signal, NodeKind::Station])).collect();
    let size = |dice: &mut Dice| (dice.pick(&[0, 50, 100, 200, 400, 900]), dice.pick(&[10, 20]));
    let mut track = Track::line(&inner, &(0..=count).map(|_| size(dice)).collect::<Vec<_>>());
    for _ in 0..dice.below(4) {
        let from = dice.below(count + 1);
        let (to, (metres, speed)) = (from + 1 + dice.below(count + 1 - from), size(dice));
        track.segment([from, to].map(NodeId::new), metres, speed);
    }
    for link in &mut track.layout.segments {
        (link.is_platform, link.is_one_way) = (dice.below(3) == 0, only_leads_on);
    }

    let platforms = (0..).zip(&track.layout.segments).filter(|(_, link)| link.is_platform);
    let platforms: Vec<_> = platforms.map(|(index, _)| Site::Platform(SegmentId(index))).collect();
    let stops: Vec<_> = (1..=count as u32).map(node).chain(platforms.clone()).collect();
    let mut sites = vec![dice.pick(&[&[node(0); 3], &platforms[..]].concat())];
    sites.extend((0..dice.below(3)).map(|_| dice.pick(&stops)));
    let mut train = train(&sites, dice.pick(&[0, 100, 150, 300]));
    for entry in &mut train.connection[1..] {
        entry.reverses = platforms.contains(&entry.place.sites[0]) && dice.below(2) == 0;
    }
    if dice.below(2) == 0 { (track, with_rates(train, 50, 80)) } else { (track, train) }
}

fn graphs(only_leads_on: bool) -> Vec<StepGraph> {
    let mut dice = Dice(7);
    let all = (0..300).map(|_| generate(&mut dice, only_leads_on)).map(|(track, train)| track.graph(&train));
    let routed: Vec<_> = all.filter(|graph| !graph.first.is_empty()).collect();
    assert!(routed.len() > 80, "only {} trains have a route", routed.len());
    routed
}

fn ids(graph: &StepGraph) -> impl Iterator<Item = EventId> + use<> {
    (0..graph.events.len()).map(EventId::new)
}

#[test]
fn everything_lies_on_a_path_along_which_each_hold_is_taken_and_released() {
    for graph in graphs(false) {
        // What the train holds after an event is the same whichever way it came.
        let mut held: Vec<Option<BTreeSet<HoldId>>> = vec![None; graph.events.len()];
        let mut pending: Vec<_> = graph.first.iter().map(|&first| (first, BTreeSet::new())).collect();
        while let Some((id, mut holds)) = pending.pop() {
            let event = &graph.events[id];
            assert!(event.takes.iter().all(|&hold| holds.insert(hold)));
            assert!(event.releases.iter().all(|hold| holds.remove(hold)));
            assert_eq!(holds.is_empty(), event.steps.is_empty());
            assert_eq!(
                holds.iter().map(|&hold| graph.holds[hold].resource).collect::<HashSet<_>>().len(),
                holds.len()
            );
            match held[id.index()].replace(holds.clone()) {
                Some(known) => assert_eq!(known, holds),
                None => pending.extend(successors(&graph, id).into_iter().map(|next| (next, holds.clone()))),
            }
        }
        let used: BTreeSet<_> =
            held.into_iter().flat_map(|holds| holds.expect("every event is reached")).collect();
        assert_eq!(used.len(), graph.holds.len());

        let mut ending: HashSet<_> = ids(&graph).filter(|&id| graph.events[id].steps.is_empty()).collect();
        while ending.len() < graph.events.len() {
            let leads_there = |id: &EventId| successors(&graph, *id).iter().any(|next| ending.contains(next));
            let more: Vec<_> = ids(&graph).filter(|id| !ending.contains(id)).filter(leads_there).collect();
            assert!(!more.is_empty(), "an event leads to no end");
            ending.extend(more);
        }

        let steps: HashSet<_> = graph.events.iter().flat_map(|event| &event.steps).collect();
        let milestones: HashSet<_> = ids(&graph).map(|id| graph.milestone_of(id)).collect();
        let runs: HashSet<_> = milestones.iter().map(|milestone| graph.runs[milestone.run]).collect();
        assert_eq!(
            [steps.len(), milestones.len(), runs.len()],
            [graph.steps.len(), graph.milestones.len(), graph.runs.len()]
        );
    }
}

#[test]
fn two_events_have_at_most_one_step_between_them() {
    for graph in graphs(false) {
        for step in &graph.steps {
            assert!(step.to.is_sorted() && !step.duration.candidates.is_empty());
            assert_eq!(step.to.iter().map(|&to| graph.events[to].milestone).collect::<HashSet<_>>().len(), 1);
            assert!(step.to.iter().all(|to| !graph.first.contains(to)));
            assert_eq!(step.duration.may_wait, step.is_stop || step.signal.is_some());
        }
        for onward in ids(&graph).map(|id| successors(&graph, id)) {
            assert_eq!(onward.iter().collect::<HashSet<_>>().len(), onward.len());
        }
    }
}

#[test]
fn without_cycles_the_ids_follow_the_order_of_travel() {
    for graph in graphs(true) {
        for (from, to) in
            ids(&graph).flat_map(|id| successors(&graph, id).into_iter().map(move |next| (id, next)))
        {
            assert!(from < to);
            let [before, after] = [from, to].map(|event| &graph.events[event].takes);
            assert!(before.iter().all(|earlier| after.iter().all(|later| earlier < later)));
        }
    }
}

#[test]
fn a_short_train_has_the_same_journeys_whether_or_not_they_are_searched_for() {
    let (mut dice, mut compared) = (Dice(3), 0);
    for _ in 0..300 {
        let (mut track, mut train) = generate(&mut dice, true);
        track
            .layout
            .segments
            .iter_mut()
            .for_each(|link| link.length = link.length.clone().max(Some(300.into())));
        train.connection.iter_mut().for_each(|entry| entry.reverses = false);
        train.connection[0].place.sites = vec![node(0)];
        // A way out over a segment that is too short for it makes the train a long one.
        let exit = track.node(NodeKind::Boundary);
        let written = describe(&track.graph(&train), exit);
        track.segment([NodeId(exit.0 - 2), exit], 1, 10);
        assert_eq!(describe(&track.graph(&train), exit), written);
        compared += written.len();
    }
    assert!(compared > 300, "{compared}");
}

/// The journeys that keep away from a node, in words that hold no id of the graph.
fn describe(graph: &StepGraph, avoided: NodeId) -> BTreeSet<String> {
    let words = |journey: Vec<EventId>| {
        let resources =
            |holds: &[HoldId]| holds.iter().map(|&hold| graph.holds[hold].resource).collect::<Vec<_>>();
        let events = journey.iter().map(|&id| {
            let (milestone, event) = (graph.milestone_of(id), &graph.events[id]);
            (
                milestone.kind,
                milestone.site,
                graph.runs[milestone.run],
                resources(&event.takes),
                resources(&event.releases),
            )
        });
        let steps = journey
            .windows(2)
            .map(|pair| &graph.steps[graph.step_between(pair[0], pair[1]).unwrap()].duration);
        format!("{:?} {:?}", events.collect::<Vec<_>>(), steps.collect::<Vec<_>>())
    };
    let keeps_away =
        |journey: &Vec<EventId>| graph.milestone_of(*journey.last().unwrap()).site != Site::Node(avoided);
    journeys(graph).into_iter().filter(keeps_away).map(words).collect()
}

#[test]
fn like_tracks_have_like_events() {
    let mut track = Track::line(&[NodeKind::Signal; 2], &[(900, 30), (300, 15), (900, 30)]);
    let twin = track.segment([NodeId(1), NodeId(2)], 300, 15);
    track.make_one_way();
    let graph = track.graph(&with_rates(train(&[node(0), node(3)], 400), 50, 80));
    let on = |segment: SegmentId| {
        let holds = |list: &[HoldId]| {
            list.iter().any(|&hold| graph.holds[hold].resource == Resource::Segment(segment))
        };
        let events = graph.events.iter().filter(|event| holds(&event.takes) || holds(&event.releases));
        let times = events.map(|event| {
            event.steps.iter().map(|&step| graph.steps[step].duration.clone()).collect::<Vec<_>>()
        });
        times.collect::<Vec<_>>()
    };
    assert!(on(twin).len() > 2);
    assert_eq!(on(twin), on(SegmentId(1)));
}
