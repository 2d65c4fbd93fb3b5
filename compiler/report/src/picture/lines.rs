//! The lines of a network that branches, between which the time-distance diagram lets the reader choose.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{NodeId, NodeKind, SegmentId, System};

use super::bands::{Band, Bands};
use super::layout::Layout;
use super::trackwork::{Trackwork, Way};

/// More lines than this are not offered one by one.
const MOST_LINES: usize = 40;

/// What one diagram shows.
pub(crate) struct Line {
    pub name: String,
    /// From the top, each as its segments.
    pub bands: Vec<Vec<SegmentId>>,
}

/// The first has every band, one below the other. If those are several, a line follows for each: the band
/// itself, and as much of the others as its most important train runs over.
pub(crate) fn lines(system: &System, trackwork: &Trackwork, layout: &Layout) -> Vec<Line> {
    let bands = Bands::new(trackwork, layout);
    let band_of = |segment: SegmentId| bands.of_segment(segment);
    let mut is_used = vec![false; system.segments.len()];
    system
        .trains
        .iter()
        .flat_map(|train| &train.steps.runs)
        .for_each(|run| is_used[run.segment.index()] = true);
    let used = (0..is_used.len())
        .filter(|&index| is_used[index])
        .flat_map(|index| trackwork.parts(SegmentId::new(index)));
    let mut members: BTreeMap<Band, Vec<SegmentId>> = BTreeMap::new();
    for &segment in used.collect::<BTreeSet<_>>() {
        members.entry(band_of(segment)).or_default().push(segment);
    }
    let mut lines = vec![Line { name: "All lines".to_owned(), bands: members.values().cloned().collect() }];
    if !(2..=MOST_LINES).contains(&members.len()) {
        return lines;
    }
    let extent =
        |segment: SegmentId| layout.headings[segment.index()].ends.map(|end| layout.distances[end.index()]);
    for (own, segments) in &members {
        let share = |way: &&Way| way.iter().filter(|&&(segment, _)| band_of(segment) == *own).count();
        let way = trackwork.ways.iter().rev().max_by_key(share).filter(|way| share(way) > 0);
        let mut reach: BTreeMap<Band, [f64; 2]> = BTreeMap::new();
        for &(segment, _) in way.into_iter().flatten().filter(|(segment, _)| band_of(*segment) != *own) {
            let [start, end] = extent(segment);
            let known = reach.entry(band_of(segment)).or_insert([start, end]);
            *known = [known[0].min(start), known[1].max(end)];
        }
        let mut all = segments.clone();
        for (band, [start, end]) in reach {
            let is_within =
                |segment: &&SegmentId| start <= extent(**segment)[0] && extent(**segment)[1] <= end;
            all.extend(members.get(&band).into_iter().flatten().filter(is_within));
        }
        lines.push(Line { name: name(trackwork, layout, &all), bands: vec![all] });
    }
    lines
}

/// `Aston – Brill`
fn name(trackwork: &Trackwork, layout: &Layout, segments: &[SegmentId]) -> String {
    let nodes = segments.iter().flat_map(|&segment| trackwork.segments[segment].ends);
    let is_named =
        |node: &NodeId| matches!(trackwork.nodes[*node].kind, NodeKind::Station | NodeKind::Boundary);
    let mut named: Vec<NodeId> = nodes.filter(is_named).collect();
    named.sort_by(|one, other| layout.distances[one.index()].total_cmp(&layout.distances[other.index()]));
    let ends: Vec<&str> =
        named.first().into_iter().chain(named.last()).map(|&node| layout.name(trackwork, node)).collect();
    if ends.is_empty() { trackwork.segments[segments[0]].name.clone() } else { ends.join(" – ") }
}
