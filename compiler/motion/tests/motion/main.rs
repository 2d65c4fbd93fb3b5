//! Step graphs of tracks that are put together by hand, without the language.

mod braking;
mod events;
mod invariants;

use std::sync::Arc;

use rail_model::{
    Definition, Entry, EventId, Linear, NodeId, NodeKind, Number, Place, Rates, SegmentId, Site, StepGraph,
};
use rail_motion::{Itinerary, Junction, Layout, Link, Motion, Refusal, Routes, SegmentTiming, Timing};

const MOST_WORK: u64 = 100_000;

/// Every move through an inner node is allowed.
#[derive(Default)]
struct Track {
    layout: Layout,
    timing: Timing,
}

impl Track {
    fn node(&mut self, kind: NodeKind) -> NodeId {
        let junction = Junction { kind, segments: vec![], moves: vec![], facing: None, is_doubtful: false };
        self.layout.nodes.push(junction);
        NodeId::new(self.layout.nodes.len() - 1)
    }

    fn segment(&mut self, ends: [NodeId; 2], metres: u32, metres_per_second: u32) -> SegmentId {
        let id = SegmentId::new(self.layout.segments.len());
        self.layout.segments.push(Link { ends: Some(ends), length: Some(metres.into()), ..Link::default() });
        let pace = Some(Linear::from(fraction(1, metres_per_second)));
        self.timing.segments.push(Arc::new(SegmentTiming { pace, ..SegmentTiming::default() }));
        for end in ends {
            let junction = &mut self.layout.nodes[end.index()];
            if junction.kind != NodeKind::Boundary {
                junction.moves.extend(junction.segments.iter().flat_map(|&other| [(id, other), (other, id)]));
                junction.moves.sort();
            }
            junction.segments.push(id);
        }
        id
    }

    /// A line from boundary to boundary, with the kinds of its inner nodes. Node and segment `i` come `i`th.
    fn line(inner: &[NodeKind], segments: &[(u32, u32)]) -> Self {
        let mut track = Self::default();
        let kinds = [&[NodeKind::Boundary], inner, &[NodeKind::Boundary]].concat();
        let nodes: Vec<_> = kinds.into_iter().map(|kind| track.node(kind)).collect();
        for (ends, &(metres, speed)) in nodes.windows(2).zip(segments) {
            track.segment([ends[0], ends[1]], metres, speed);
        }
        track
    }

    fn make_one_way(&mut self) {
        self.layout.segments.iter_mut().for_each(|link| link.is_one_way = true);
    }

    fn routes(&self, train: &Definition) -> Routes {
        Routes::search(&self.layout, &Itinerary::of(train), MOST_WORK, MOST_WORK)
    }

    fn graph_within(&self, train: &Definition, most_work: u64) -> Result<StepGraph, Refusal> {
        let routes = &self.routes(train);
        Motion { layout: &self.layout, timing: &self.timing, parameters: &[], train, routes }
            .step_graph(most_work)
    }

    fn graph(&self, train: &Definition) -> StepGraph {
        self.graph_within(train, MOST_WORK).unwrap()
    }
}

fn fraction(numerator: u32, denominator: u32) -> Number {
    Number::from_parts(numerator.into(), denominator.into())
}

fn node(index: u32) -> Site {
    Site::Node(NodeId(index))
}

fn train(sites: &[Site], metres: u32) -> Definition {
    let entry =
        |&site: &Site| Entry { place: Place { name: String::new(), sites: vec![site] }, reverses: false };
    Definition {
        connection: sites.iter().map(entry).collect(),
        length: metres.into(),
        ..Definition::default()
    }
}

/// The rates are in cm/s².
fn with_rates(train: Definition, acceleration: u32, braking: u32) -> Definition {
    let rates = Rates { acceleration: fraction(acceleration, 100), braking: fraction(braking, 100) };
    Definition { rates: Some(rates), ..train }
}

fn successors(graph: &StepGraph, event: EventId) -> Vec<EventId> {
    graph.events[event].steps.iter().flat_map(|&step| graph.steps[step].to.clone()).collect()
}

/// All paths that pass no milestone twice.
fn journeys(graph: &StepGraph) -> Vec<Vec<EventId>> {
    let mut pending: Vec<_> = graph.first.iter().map(|&first| vec![first]).collect();
    let mut complete = Vec::new();
    while let Some(path) = pending.pop() {
        let onward = successors(graph, *path.last().unwrap());
        let is_new = |&&next: &&EventId| {
            path.iter().all(|&event| graph.milestone_of(event) != graph.milestone_of(next))
        };
        pending.extend(onward.iter().filter(is_new).map(|&next| [&path[..], &[next]].concat()));
        complete.extend(onward.is_empty().then_some(path));
    }
    complete
}

/// The same choices on every run.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
