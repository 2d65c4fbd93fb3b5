//! The entries of a train's connection, from one way that takes it over its stops to its exit.
//!
//! MTCT does not say where a train reverses, and a connection must. It also lists stops with equal
//! windows in any order. So a way is searched for, with as few reversals as can be.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use super::graphml::VertexId;
use super::instance::{Instance, Stop, Train};
use super::layout::{Layout, SegmentId};
use crate::outcome::{ImportError, Result};
use crate::quantity::decimal;
use crate::words::quote;

/// A train at a platform of a station.
#[derive(Clone, Copy)]
pub struct Visit {
    pub station: usize,
    pub stop: Option<Stop>,
    pub reverses: bool,
}

/// A segment, and the node towards which a train runs on it.
type Run = (SegmentId, VertexId);

/// A train that is about to make a run, with so many stops behind it.
type State = (Run, usize);

/// The state before another, and whether the train reversed between the two.
type Before = Option<(State, bool)>;

/// Reversals without a stop, all reversals, and runs: the fewer the better, in that order.
type Cost = [usize; 3];

/// Every platform on the way, in order, whether the train stops there or not.
pub fn visits(instance: &Instance, layout: &Layout, train: &Train) -> Result<Vec<Visit>> {
    let nearness = stations_by_nearness(layout, train);
    let mut by_nearness = train.stops.clone();
    by_nearness
        .sort_by_key(|stop| (stop.earliest_arrival, nearness.iter().position(|&near| near == stop.station)));

    let stuck_at = match (search(layout, train, &train.stops), search(layout, train, &by_nearness)) {
        (Ok((listed, _)), Ok((nearest, visits))) if nearest[..2] < listed[..2] => return Ok(visits),
        (Ok((_, visits)), _) | (_, Ok((_, visits))) => return Ok(visits),
        (Err(stops_made), _) => train.stops.get(stops_made),
    };
    let goal = match stuck_at {
        Some(stop) => {
            let (station, length) =
                (quote(&instance.stations[stop.station].name), decimal(train.stock.length, 3));
            format!("a platform of {station} that is at least {length} m long")
        }
        None => format!("its exit {}", quote(&instance.graph.vertices[train.exit.0].name)),
    };
    Err(ImportError::at(&instance.name, format!("train {} has no way to {goal}", quote(&train.name))))
}

fn run(layout: &Layout, segment: SegmentId, from: VertexId) -> Option<Run> {
    let track = &layout.segments[segment.0];
    if track.ends[0] == from {
        Some((segment, track.ends[1]))
    } else {
        (!track.is_one_way).then_some((segment, track.ends[0]))
    }
}

fn first_runs(layout: &Layout, train: &Train) -> impl Iterator<Item = Run> {
    layout.nodes[train.entry.0].segments.iter().filter_map(|&segment| run(layout, segment, train.entry))
}

fn next_runs(layout: &Layout, (segment, end): Run) -> impl Iterator<Item = Run> {
    let moves = layout.nodes[end.0].moves.iter().filter(move |(from, _)| *from == segment);
    moves.filter_map(move |&(_, next)| run(layout, next, end))
}

/// The stations in the order in which a search from the train's entry comes to them.
fn stations_by_nearness(layout: &Layout, train: &Train) -> Vec<usize> {
    let mut stations: Vec<usize> = Vec::new();
    let mut is_seen: Vec<bool> = vec![false; layout.nodes.len()];
    let mut pending: VecDeque<VertexId> = VecDeque::from([train.entry]);
    while let Some(vertex) = pending.pop_front() {
        if !std::mem::replace(&mut is_seen[vertex.0], true) {
            for segment in &layout.nodes[vertex.0].segments {
                stations.extend(&layout.segments[segment.0].stations);
                pending.extend(run(layout, *segment, vertex).map(|(_, end)| end));
            }
        }
    }
    stations
}

/// The cheapest way over these stops, or else how many of them can be made.
fn search(layout: &Layout, train: &Train, stops: &[Stop]) -> std::result::Result<(Cost, Vec<Visit>), usize> {
    let mut settled: BTreeMap<State, Before> = BTreeMap::new();
    let mut pending: BinaryHeap<Reverse<(Cost, State, Before)>> =
        first_runs(layout, train).map(|run| Reverse(([0; 3], (run, 0), None))).collect();
    let fits = |segment: SegmentId| layout.segments[segment.0].length >= train.stock.length;
    let stop_on = |((segment, _), made): State| {
        stops
            .get(made)
            .copied()
            .filter(|stop| fits(segment) && layout.segments[segment.0].stations.contains(&stop.station))
    };

    let mut most_made = 0;
    while let Some(Reverse(([unlisted, reversals, runs], state, before))) = pending.pop() {
        if settled.contains_key(&state) {
            continue;
        }
        settled.insert(state, before);
        let ((segment, end), stops_here) = (state.0, stop_on(state).is_some());
        let made = state.1 + usize::from(stops_here);
        most_made = most_made.max(made);
        if made == stops.len() && end == train.exit {
            let mut visits: Vec<Visit> = Vec::new();
            for (state, reverses) in std::iter::successors(Some((state, false)), |(state, _)| settled[state])
            {
                for (position, &station) in layout.segments[state.0.0.0].stations.iter().enumerate() {
                    // A platform may belong to several stations, and only one of them is the entry.
                    let stop = stop_on(state).filter(|stop| stop.station == station);
                    let is_entry = stop.is_some() || (position == 0 && stop_on(state).is_none());
                    visits.push(Visit { station, stop, reverses: reverses && is_entry });
                }
            }
            visits.reverse();
            return Ok(([unlisted, reversals, runs], visits));
        }
        let onward = next_runs(layout, state.0);
        pending.extend(
            onward.map(|next| Reverse(([unlisted, reversals, runs + 1], (next, made), Some((state, false))))),
        );
        if layout.allows_reversal && !layout.segments[segment.0].stations.is_empty() && fits(segment) {
            let cost = [unlisted + usize::from(!stops_here), reversals + 1, runs + 1];
            let back = run(layout, segment, end).into_iter().flat_map(|opening| next_runs(layout, opening));
            pending.extend(back.map(|next| Reverse((cost, (next, made), Some((state, true))))));
        }
    }
    Err(most_made)
}
