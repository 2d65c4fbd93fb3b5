//! A network made of random walks laid over each other. Each walk is a route, so each gives a service.

use std::collections::BTreeSet;

use super::Service;
use super::draft::Draft;
use super::walk::Walk;

/// Nodes below this number are boundaries.
pub const BOUNDARIES: usize = 3;

pub fn lay(draft: &mut Draft) -> Vec<Service> {
    let inner = draft.amount(1..=4, 3..=6);
    let mut tangle = Tangle { nodes: BOUNDARIES + inner, ..Tangle::default() };
    let mut walks: Vec<Walk> = (0..draft.amount(2..=3, 3..=4)).map(|_| tangle.walk(draft)).collect();
    let platform_share = draft.pick(&[0, 30, 60]);
    let platforms: BTreeSet<usize> =
        (0..tangle.segments.len()).filter(|_| draft.extension(platform_share)).collect();
    for segment in 0..tangle.segments.len() {
        if draft.chance(if platforms.contains(&segment) { 80 } else { 35 }) {
            tangle.roomy.insert(segment);
        }
    }
    tangle.berths = &platforms & &tangle.roomy;
    for walk in &mut walks {
        walk.cut_at_platforms(draft, &tangle.berths);
        tangle.moves.extend(walk.moves_back());
    }
    for node in 0..tangle.nodes {
        tangle.declare_node(draft, node);
    }
    for (segment, &[from, to]) in tangle.segments.iter().enumerate() {
        let attributes = if tangle.roomy.contains(&segment) {
            draft.roomy_attributes()
        } else {
            draft.segment_attributes()
        };
        let is_one_way = draft.extension(20) && walks.iter().all(|walk| !walk.runs_over(segment, to));
        draft.add(format!(
            "{} e{segment}: {} {} {} {};",
            if platforms.contains(&segment) { "platform" } else { "segment" },
            name(from),
            if is_one_way { "->" } else { "--" },
            name(to),
            attributes
        ));
    }
    for node in BOUNDARIES..tangle.nodes {
        tangle.declare_moves(draft, node);
    }
    walks.iter().enumerate().map(|(number, walk)| walk.service(draft, number, &tangle)).collect()
}

#[derive(Default)]
pub struct Tangle {
    pub nodes: usize,
    pub stations: BTreeSet<usize>,
    segments: Vec<[usize; 2]>,
    /// The segments that are as long as any train, and the platforms among them.
    pub roomy: BTreeSet<usize>,
    pub berths: BTreeSet<usize>,
    /// The node, the segment left and the segment entered.
    moves: BTreeSet<[usize; 3]>,
}

impl Tangle {
    fn walk(&mut self, draft: &mut Draft) -> Walk {
        let mut walk = Walk { nodes: vec![draft.number(0..=BOUNDARIES - 1)], ..Walk::default() };
        let length = if self.nodes == BOUNDARIES + 1 { 1 } else { draft.amount(1..=4, 2..=5) };
        for step in 0..=length {
            let (here, last) = (walk.nodes[step], walk.segments.last().copied());
            let targets = if step == length { 0..BOUNDARIES } else { BOUNDARIES..self.nodes };
            let targets: Vec<usize> = targets.filter(|&node| node != here).collect();
            let far_end = |segment: usize| self.segments[segment].iter().sum::<usize>() - here;
            let mut known = self.segments_at(here);
            known.retain(|&segment| Some(segment) != last && targets.contains(&far_end(segment)));
            let (segment, next) = if !known.is_empty() && draft.chance(70) {
                let segment = draft.pick(&known);
                (segment, far_end(segment))
            } else {
                let next = draft.pick(&targets);
                self.segments.push([here, next]);
                (self.segments.len() - 1, next)
            };
            self.moves.extend(last.map(|last| [here, last, segment]));
            walk.nodes.push(next);
            walk.segments.push(segment);
        }
        if length > 1 && draft.chance(40) {
            self.close_cycle(draft, &mut walk);
        }
        walk
    }

    /// Adds a segment that leads back to an earlier node of the walk.
    fn close_cycle(&mut self, draft: &mut Draft, walk: &mut Walk) {
        let late = draft.number(2..=walk.segments.len() - 1);
        let early = draft.number(1..=late - 1);
        let (from, to, back) = (walk.nodes[late], walk.nodes[early], self.segments.len());
        if from != to {
            self.segments.push([from, to]);
            self.moves.extend([[from, walk.segments[late - 1], back], [to, back, walk.segments[early]]]);
            walk.has_cycle = true;
        }
    }

    pub fn segments_at(&self, node: usize) -> Vec<usize> {
        (0..self.segments.len()).filter(|&segment| self.segments[segment].contains(&node)).collect()
    }

    fn declare_node(&mut self, draft: &mut Draft, node: usize) {
        let segments = self.segments_at(node);
        if segments.is_empty() {
            return;
        }
        let kind = if node < BOUNDARIES {
            "boundary"
        } else {
            draft.pick(&["node", "station", "station", "signal"])
        };
        self.stations.extend((kind == "station").then_some(node));
        let faces_one = kind == "signal" && draft.extension(40);
        let facing = if faces_one { format!(" facing e{}", draft.pick(&segments)) } else { String::new() };
        draft.add(format!("{kind} {}{facing};", name(node)));
    }

    /// The moves of the walks, and a few more.
    fn declare_moves(&self, draft: &mut Draft, node: usize) {
        let segments = self.segments_at(node);
        if segments.len() == 2 && draft.chance(40) {
            return;
        }
        for (position, &a) in segments.iter().enumerate() {
            for &b in &segments[position + 1..] {
                let ways =
                    [[node, a, b], [node, b, a]].map(|way| self.moves.contains(&way) || draft.chance(12));
                let lines = match ways {
                    [false, false] => vec![],
                    [true, false] if draft.chance(60) => vec![format!("e{a} -> e{b}")],
                    [false, true] if draft.chance(60) => vec![format!("e{b} -> e{a}")],
                    _ if draft.chance(20) => vec![format!("e{a} -> e{b}"), format!("e{b} -> e{a}")],
                    _ => vec![format!("e{a} <-> e{b}")],
                };
                for line in lines {
                    let time = draft.move_time();
                    draft.add(format!("transition {}: {line}{time};", name(node)));
                }
            }
        }
    }
}

pub fn name(node: usize) -> String {
    ["A", "B", "C"].get(node).map_or_else(|| format!("n{}", node - BOUNDARIES), |name| name.to_string())
}
