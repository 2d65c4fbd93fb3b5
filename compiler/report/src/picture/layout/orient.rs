//! Decides which end of each segment is its left one, so that a train passes a node straight on.
//!
//! Invariant: followed from left to right, the segments other than rungs form no cycle.

use std::collections::{BTreeMap, HashMap, VecDeque};

use rail_model::{NodeId, NodeKind, SegmentId};

use crate::picture::trackwork::{Trackwork, Way};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading {
    /// Left, then right.
    pub ends: [NodeId; 2],
    /// At that end the segment turns round to meet the node from behind, as a ring's last one does.
    pub turns: [bool; 2],
    /// It is half of a scissors crossing between two nodes that stand level, and takes no room along the line.
    pub is_rung: bool,
}

pub(super) fn headings(trackwork: &Trackwork) -> Vec<Heading> {
    let mut compass = Compass::new(trackwork);
    let singles = SegmentId::enumerate(&trackwork.segments).map(|(id, segment)| vec![(id, segment.ends[0])]);
    for seed in trackwork.ways.iter().cloned().chain(singles) {
        compass.spread(&seed);
    }
    let rungs = compass.rungs();
    let reversed = compass.break_cycles(&rungs);
    let mut headings: Vec<_> = compass
        .ends
        .iter()
        .zip(rungs)
        .map(|(&ends, is_rung)| Heading { ends, turns: [false; 2], is_rung })
        .collect();
    // Segments that kept their direction settle the sides of their nodes.
    let (kept, others): (Vec<_>, Vec<_>) =
        compass.order.iter().partition(|segment| !reversed[segment.index()]);
    let mut sides = HashMap::new();
    for segment in kept.into_iter().chain(others) {
        let heading = &mut headings[SegmentId::index(segment)];
        for (end, node) in heading.ends.into_iter().enumerate() {
            let mut queue = VecDeque::from([(segment, end)]);
            while let Some((segment, side)) = queue.pop_front() {
                if let std::collections::hash_map::Entry::Vacant(entry) = sides.entry((node, segment)) {
                    entry.insert(side);
                    queue.extend(compass.onward(node, segment).iter().map(|&next| (next, 1 - side)));
                }
            }
            heading.turns[end] = sides[&(node, segment)] != end;
        }
    }
    headings
}

struct Compass<'a> {
    trackwork: &'a Trackwork,
    /// The segments that a move at the node joins to the segment, in either direction.
    onward: HashMap<(NodeId, SegmentId), Vec<SegmentId>>,
    /// Left, then right.
    ends: Vec<[NodeId; 2]>,
    settled: Vec<bool>,
    /// The settled segments, the most important first.
    order: Vec<SegmentId>,
    /// Stands for the node's place, or else for the node.
    landmarks: Vec<NodeId>,
    /// How many segments along each known landmark lies, and which end of a segment it first was.
    known: HashMap<NodeId, (i64, usize)>,
}

impl<'a> Compass<'a> {
    fn new(trackwork: &'a Trackwork) -> Self {
        let mut onward: HashMap<_, Vec<_>> = HashMap::new();
        for (id, node) in NodeId::enumerate(&trackwork.nodes) {
            for &(from, to) in &node.moves {
                onward.entry((id, from)).or_default().push(to);
                onward.entry((id, to)).or_default().push(from);
            }
        }
        let mut landmarks: Vec<_> = (0..trackwork.nodes.len()).map(NodeId::new).collect();
        for place in trackwork.places.iter().rev() {
            place.nodes.iter().for_each(|node| landmarks[node.index()] = place.nodes[0]);
        }
        let ends = trackwork.segments.iter().map(|segment| segment.ends).collect();
        let settled = vec![false; trackwork.segments.len()];
        Self { trackwork, onward, ends, settled, order: Vec::new(), landmarks, known: HashMap::new() }
    }

    fn onward(&self, node: NodeId, segment: SegmentId) -> &[SegmentId] {
        self.onward.get(&(node, segment)).map_or(&[], Vec::as_slice)
    }

    /// Lays the seed from left to right, and with it all that moves join to it.
    fn spread(&mut self, seed: &Way) {
        let start = self.order.len();
        seed.iter().for_each(|&(segment, from)| self.settle(segment, from, 0));
        let mut along: HashMap<NodeId, i64> = HashMap::new();
        let mut seen = BTreeMap::new();
        let mut next = start;
        while let Some(&segment) = self.order.get(next) {
            next += 1;
            let [left, right] = self.ends[segment.index()];
            let at_left = along.get(&left).copied().or(along.get(&right).map(|steps| steps - 1)).unwrap_or(0);
            for (end, node) in [left, right].into_iter().enumerate() {
                let steps = *along.entry(node).or_insert(at_left + end as i64);
                seen.entry(self.landmarks[node.index()]).or_insert((steps, end));
                for other in self.onward(node, segment).to_vec() {
                    self.settle(other, node, 1 - end);
                }
            }
        }
        let mirrored = self.runs_against_the_known(&seen);
        if mirrored {
            self.order[start..].iter().for_each(|segment| self.ends[segment.index()].reverse());
        }
        let sign = if mirrored { -1 } else { 1 };
        let shift = seen.iter().find_map(|(mark, (steps, _))| Some(self.known.get(mark)?.0 - sign * steps));
        for (mark, (steps, end)) in seen {
            self.known
                .entry(mark)
                .or_insert((sign * steps + shift.unwrap_or(0), end ^ usize::from(mirrored)));
        }
    }

    fn settle(&mut self, segment: SegmentId, node: NodeId, end: usize) {
        if !std::mem::replace(&mut self.settled[segment.index()], true) {
            self.order.push(segment);
            if self.ends[segment.index()][end] != node {
                self.ends[segment.index()].reverse();
            }
        }
    }

    /// Whether tracks that no move joins to the earlier ones pass their landmarks backwards, as the
    /// second track of a line without crossovers does.
    fn runs_against_the_known(&self, seen: &BTreeMap<NodeId, (i64, usize)>) -> bool {
        let mut shared: Vec<_> =
            seen.iter().filter_map(|(mark, new)| Some((*self.known.get(mark)?, *new, *mark))).collect();
        shared.sort();
        match shared[..] {
            [(old, new, mark)] => self.trackwork.nodes[mark].kind == NodeKind::Boundary && old.1 != new.1,
            _ => shared.windows(2).map(|pair| (pair[1].1.0 - pair[0].1.0).signum()).sum::<i64>() < 0,
        }
    }

    /// The segments that lead from one node to another while a twin leads back, with no move between the two.
    fn rungs(&self) -> Vec<bool> {
        let mut between: HashMap<[NodeId; 2], Vec<SegmentId>> = HashMap::new();
        for (index, &ends) in self.ends.iter().enumerate() {
            between.entry(ends).or_default().push(SegmentId::new(index));
        }
        let is_rung = |(index, &[left, right]): (usize, &[NodeId; 2])| {
            let joins = |twin: &SegmentId| {
                [left, right].iter().any(|&node| self.onward(node, SegmentId::new(index)).contains(twin))
            };
            between.get(&[right, left]).is_some_and(|twins| !twins.iter().any(joins))
        };
        self.ends.iter().enumerate().map(is_rung).collect()
    }

    /// Reverses the segments that close a cycle in a depth-first search, and says which they are.
    fn break_cycles(&mut self, rungs: &[bool]) -> Vec<bool> {
        let mut leaving = vec![Vec::new(); self.trackwork.nodes.len()];
        for &segment in self.order.iter().rev().filter(|segment| !rungs[segment.index()]) {
            leaving[self.ends[segment.index()][0].index()].push(segment);
        }
        let mut reversed = vec![false; self.ends.len()];
        let mut on_path = vec![false; leaving.len()];
        for segment in &self.order {
            let mut path = vec![self.ends[segment.index()][0].index()];
            while let Some(&node) = path.last() {
                on_path[node] = true;
                let Some(next) = leaving[node].pop() else {
                    on_path[node] = false;
                    path.pop();
                    continue;
                };
                let target = self.ends[next.index()][1].index();
                if on_path[target] { reversed[next.index()] = true } else { path.push(target) }
            }
        }
        self.ends
            .iter_mut()
            .zip(&reversed)
            .filter(|(_, reversed)| **reversed)
            .for_each(|(ends, _)| ends.reverse());
        reversed
    }
}
