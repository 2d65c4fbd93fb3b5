//! Positions along the line: every segment leads to the right, and a place's nodes stand level.

use std::collections::HashMap;

use rail_model::{NodeId, NodeKind, PlaceId, SegmentId};

use super::Heading;
use crate::picture::trackwork::Trackwork;

/// The nodes from left to right. One node of each levelled place leads the others.
pub(super) struct Order<'a> {
    trackwork: &'a Trackwork,
    headings: &'a [Heading],
    pub places: Vec<Option<PlaceId>>,
    leaders: Vec<usize>,
    /// For each leader, the segments whose left end it leads, and those whose right end it leads.
    segments: Vec<[Vec<SegmentId>; 2]>,
}

impl<'a> Order<'a> {
    pub fn new(trackwork: &'a Trackwork, headings: &'a [Heading]) -> Self {
        let count = trackwork.nodes.len();
        let mut segments = vec![[Vec::new(), Vec::new()]; count];
        for (segment, heading) in headings.iter().enumerate().filter(|(_, heading)| !heading.is_rung) {
            (0..2).for_each(|end| segments[heading.ends[end].index()][end].push(SegmentId::new(segment)));
        }
        let mut order =
            Self { trackwork, headings, places: vec![None; count], leaders: (0..count).collect(), segments };
        for (index, place) in trackwork.places.iter().enumerate() {
            if order.can_level(&place.nodes) {
                order.level(PlaceId::new(index), &place.nodes);
            }
        }
        for heading in headings.iter().filter(|heading| heading.is_rung) {
            let leaders = heading.ends.map(|end| NodeId::new(order.leaders[end.index()]));
            if leaders[0] != leaders[1] && order.are_abreast(&leaders) {
                order.join(&leaders);
            }
        }
        order
    }

    /// Segments between the same two nodes need a column in which to lie apart.
    pub fn columns(&self) -> Vec<usize> {
        let mut between: HashMap<[NodeId; 2], u32> = HashMap::new();
        for heading in self.headings.iter().filter(|heading| heading.turns == [false; 2] && !heading.is_rung)
        {
            *between.entry(heading.ends).or_default() += 1;
        }
        let span = |segment: SegmentId| {
            between.get(&self.headings[segment.index()].ends).map_or(1.0, |&count| f64::from(count.min(2)))
        };
        self.positions(span, true).into_iter().map(|column| column as usize).collect()
    }

    /// A position for each node, from 0, such that no segment is shorter than its span.
    pub fn positions(&self, span: impl Fn(SegmentId) -> f64, whole: bool) -> Vec<f64> {
        let sorted = self.sorted();
        let mut at = vec![0.0; self.leaders.len()];
        let leftmost = |at: &[f64], node: usize| {
            self.segments[node][1].iter().map(|&id| at[self.end(id, 0)] + span(id)).reduce(f64::max)
        };
        let rightmost = |at: &[f64], node: usize| {
            self.segments[node][0].iter().map(|&id| at[self.end(id, 1)] - span(id)).reduce(f64::min)
        };
        for &node in &sorted {
            at[node] = leftmost(&at, node).unwrap_or(0.0);
        }
        // Branches that join late start late.
        for &node in sorted.iter().rev() {
            at[node] = rightmost(&at, node).unwrap_or(at[node]);
        }
        for &node in &sorted {
            let (Some(low), Some(high)) = (leftmost(&at, node), rightmost(&at, node)) else { continue };
            let [right, left] = self.segments[node].each_ref().map(|segments| self.pull(segments));
            let middle = if whole { f64::midpoint(low, high).floor() } else { f64::midpoint(low, high) };
            at[node] = match left.cmp(&right) {
                std::cmp::Ordering::Greater => low,
                std::cmp::Ordering::Equal => middle,
                std::cmp::Ordering::Less => high,
            };
        }
        self.leaders.iter().map(|&leader| at[leader].max(0.0)).collect()
    }

    /// Signals stay close to their platforms.
    fn pull(&self, segments: &[SegmentId]) -> usize {
        let is_station = |node: &NodeId| self.trackwork.nodes[*node].kind == NodeKind::Station;
        let pull = |segment: &SegmentId| {
            if self.trackwork.segments[*segment].ends.iter().any(is_station) { 3 } else { 1 }
        };
        segments.iter().map(pull).sum()
    }

    fn end(&self, segment: SegmentId, end: usize) -> usize {
        self.leaders[self.headings[segment.index()].ends[end].index()]
    }

    fn can_level(&self, nodes: &[NodeId]) -> bool {
        !nodes.is_empty()
            && nodes.iter().all(|node| self.places[node.index()].is_none())
            && self.are_abreast(nodes)
    }

    /// Whether none of these leaders lies beyond another.
    fn are_abreast(&self, nodes: &[NodeId]) -> bool {
        let mut reached = vec![false; self.leaders.len()];
        let mut stack: Vec<_> = nodes.iter().map(|node| node.index()).collect();
        while let Some(node) = stack.pop() {
            let next = self.segments[node][0].iter().map(|&segment| self.end(segment, 1));
            stack.extend(next.filter(|&next| !std::mem::replace(&mut reached[next], true)));
        }
        !nodes.iter().any(|node| reached[node.index()])
    }

    fn level(&mut self, place: PlaceId, nodes: &[NodeId]) {
        nodes.iter().for_each(|node| self.places[node.index()] = Some(place));
        self.join(nodes);
    }

    /// The first of these leaders takes over from the others.
    fn join(&mut self, nodes: &[NodeId]) {
        let leader = nodes[0].index();
        for node in nodes.iter().map(|node| node.index()) {
            self.leaders.iter_mut().filter(|own| **own == node).for_each(|own| *own = leader);
            let [leaving, entering] = std::mem::take(&mut self.segments[node]);
            self.segments[leader][0].extend(leaving);
            self.segments[leader][1].extend(entering);
        }
    }

    fn sorted(&self) -> Vec<usize> {
        let mut waiting: Vec<_> = self.segments.iter().map(|segments| segments[1].len()).collect();
        let mut sorted: Vec<_> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
        let mut next = 0;
        while let Some(&node) = sorted.get(next) {
            next += 1;
            for target in self.segments[node][0].iter().map(|&segment| self.end(segment, 1)) {
                waiting[target] -= 1;
                if waiting[target] == 0 {
                    sorted.push(target);
                }
            }
        }
        sorted
    }
}
