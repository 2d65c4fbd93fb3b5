//! How long segments count as, and the ways that trains take when nothing is in their way.

use std::collections::HashSet;

use petgraph::graph::{DiGraph, NodeIndex};
use rail_model::{EventId, EventKind, Number, Run, StepGraph, System};

use super::svg::float;

/// Of two ways that take equally long, the one over the segments that are declared first wins.
const TIE_BREAK: f64 = 1e-7;

/// Each segment's length, and whether that is in metres. Without lengths it is the mean running
/// time, but never so little that the segment would vanish.
pub(super) fn lengths(system: &System, point: &[Number]) -> (Vec<f64>, bool) {
    let metres = system.segments.iter().map(|segment| segment.length.as_ref().map(|m| float(m).max(1e-3)));
    if let Some(metres) = metres.collect() {
        return (metres, true);
    }
    let mut sums = vec![(0.0, 0.0); system.segments.len()];
    for graph in distinct_graphs(system) {
        for step in &graph.steps {
            let end = graph.milestone_of(step.to[0]);
            let time = float(&step.duration.at(point));
            let is_platform = system.segments[graph.runs[end.run].segment].is_platform;
            // A train that has stood at a platform's far end takes no time to the node there.
            if end.kind == EventKind::Arrival && (time > 0.0 || !is_platform) {
                let (sum, count) = &mut sums[graph.runs[end.run].segment.index()];
                (*sum, *count) = (*sum + time, *count + 1.0);
            }
        }
    }
    let times: Vec<f64> = sums.iter().map(|&(time, count)| time / f64::max(count, 1.0)).collect();
    let mut positive: Vec<f64> = times.iter().copied().filter(|&time| time > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    let median = positive.get(positive.len() / 2).copied().unwrap_or(1.0);
    let length = |(time, &(_, count)): (f64, &(f64, f64))| {
        if count > 0.0 { time.clamp(median / 8.0, median * 16.0) } else { median }
    };
    (times.into_iter().zip(&sums).map(length).collect(), false)
}

/// The fastest route of each connection.
pub(super) fn fastest_routes(system: &System, point: &[Number]) -> Vec<Vec<Run>> {
    let mut connections = HashSet::new();
    let trains = system.trains.iter().filter(|train| connections.insert(&train.definition.connection));
    trains.map(|train| fastest_route(&train.steps, point)).collect()
}

fn distinct_graphs(system: &System) -> impl Iterator<Item = &StepGraph> {
    let mut seen = HashSet::new();
    system
        .trains
        .iter()
        .map(|train| &*train.steps)
        .filter(move |graph| seen.insert(std::ptr::from_ref(*graph)))
}

fn fastest_route(graph: &StepGraph, point: &[Number]) -> Vec<Run> {
    // The vertices are the events, then the steps, then a start before all first events.
    let events = graph.events.len();
    let start = events + graph.steps.len();
    let mut arcs: Vec<(usize, usize, f64)> = Vec::new();
    let bias = |event: EventId| TIE_BREAK * graph.runs[graph.milestone_of(event).run].segment.index() as f64;
    arcs.extend(graph.first.iter().map(|&event| (start, event.index(), bias(event))));
    for (index, event) in graph.events.iter().enumerate() {
        arcs.extend(event.steps.iter().map(|step| (index, events + step.index(), 0.0)));
    }
    for (index, step) in graph.steps.iter().enumerate() {
        let time = float(&step.duration.at(point)).max(0.0);
        arcs.extend(step.to.iter().map(|&event| (events + index, event.index(), time + bias(event))));
    }
    if graph.first.is_empty() {
        return Vec::new();
    }
    let arcs = arcs.into_iter().map(|(from, to, time)| (NodeIndex::new(from), NodeIndex::new(to), time));
    let search: DiGraph<(), f64> = DiGraph::from_edges(arcs);
    let is_last =
        |vertex: NodeIndex| graph.events.get(vertex.index()).is_some_and(|event| event.steps.is_empty());
    let found = petgraph::algo::astar(&search, NodeIndex::new(start), is_last, |arc| *arc.weight(), |_| 0.0);
    let path =
        found.into_iter().flat_map(|(_, path)| path).map(NodeIndex::index).filter(|&vertex| vertex < events);
    graph.route(path.map(EventId::new)).into_iter().map(|run| graph.runs[run]).collect()
}
