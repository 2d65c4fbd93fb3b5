//! Incremental earliest and latest times at one point.
//!
//! Each variable has two nodes. The even one holds its earliest time: the longest path from the origin.
//! The odd one holds its latest time negated: the longest path back to the origin. So both only grow,
//! and a variable is in trouble when its two values add up to more than 0.
//!
//! Invariant: between calls the active edges have no positive cycle and the values are a fixed point,
//! so the earliest times are a solution.

use std::collections::VecDeque;

use rail_model::Integer;
use rustc_hash::FxHashMap;

use super::squeezes::Squeezes;
use super::{Blame, Edge, Graph, TimeVar};
use crate::premises::{Premise, Premises};
use crate::sat::{Explanation, Reason, Theory, Trail};
use crate::scalar::{Scalar, Table};
use crate::{Coordinates, Lit};

pub(super) const NONE: u32 = u32::MAX;
/// In place of the edge of a rise that comes from a squeeze. Its source is then the number of that.
pub(super) const SQUEEZED: u32 = NONE - 1;

/// One rise of a node's value.
#[derive(Clone, Debug)]
pub(super) struct Rise<N> {
    pub value: N,
    pub node: u32,
    /// The edge that caused it, and the rise at that edge's other end. `NONE` for a starting value.
    pub edge: u32,
    pub source: u32,
    /// The same node's rise before this one.
    pub previous: u32,
    /// The most squeezes in a row that it rests on.
    pub depth: u32,
}

/// A positive closed walk: the path behind one rise, an edge, and the path behind another.
#[derive(Clone, Copy, Debug)]
pub(super) enum Clash {
    /// Over the origin. The edge's guard is a cause only if it is `active`.
    Window { early: u32, edge: u32, late: u32, active: bool },
    /// From the edge `first` along the path behind `rise`, closed by the edge `last`.
    Cycle { first: u32, rise: u32, last: u32 },
    /// An inactive edge from a variable to itself.
    Loop(u32),
}

#[derive(Clone, Debug)]
struct Arc<N> {
    length: N,
    target: u32,
    edge: u32,
}

/// An edge that may become active, seen from one of its ends.
#[derive(Clone, Debug)]
struct Candidate<N> {
    length: N,
    opposite: u32,
    guard: Lit,
}

#[derive(Clone, Copy, Debug, Default)]
struct Level {
    rises: usize,
    activated: usize,
    clashes: usize,
    squeezes: usize,
    literals: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Bounds<N> {
    pub(super) table: Table<N>,
    pub(super) lengths: Vec<N>,
    pub(super) weights: Vec<N>,
    pub(super) values: Vec<N>,
    /// Each node's last rise.
    pub(super) latest: Vec<u32>,
    pub(super) rises: Vec<Rise<N>>,
    pub(super) clashes: Vec<Clash>,
    pub(super) squeezes: Squeezes<N>,
    arcs: Vec<Vec<Arc<N>>>,
    /// The nodes whose lists of arcs have grown, in order.
    activated: Vec<u32>,
    /// By node: the edges that may yet be ruled out at this point, and their indices.
    candidates: Vec<Vec<Candidate<N>>>,
    candidate_edges: Vec<Vec<u32>>,
    /// The same edges in one list, until level 0 has come to rest. In a day of trains that settles nearly
    /// all of them, so only the rest are listed by node.
    unlisted: Vec<u32>,
    loops: Vec<u32>,
    levels: Vec<Level>,
    seen_literals: usize,
    scanned_rises: usize,
    queue: VecDeque<u32>,
    /// For explanations: the rise at which the walk being built passed each variable.
    pub(super) passed: Vec<u32>,
    pub(super) sum: Vec<N>,
    pub(super) premise_of_sum: FxHashMap<Vec<N>, Option<Premise>>,
}

impl<N: Scalar> Bounds<N> {
    pub fn new(graph: &Graph, coordinates: &Coordinates) -> Self {
        let nodes = 2 * graph.variable_count();
        Self {
            table: Table::new(&graph.weights),
            lengths: Vec::new(),
            weights: Vec::new(),
            values: Vec::new(),
            latest: Vec::new(),
            rises: Vec::new(),
            clashes: Vec::new(),
            squeezes: Squeezes::EMPTY,
            arcs: vec![Vec::new(); nodes],
            activated: Vec::new(),
            candidates: vec![Vec::new(); nodes],
            candidate_edges: vec![Vec::new(); nodes],
            unlisted: Vec::new(),
            loops: Vec::new(),
            levels: Vec::new(),
            seen_literals: 0,
            scanned_rises: 0,
            queue: VecDeque::new(),
            passed: vec![NONE; nodes / 2],
            sum: vec![N::ZERO; coordinates.count() + 2],
            premise_of_sum: FxHashMap::default(),
        }
    }

    /// Forgets all bounds, and weighs the edges at `columns`. No walk is as long as `beyond`.
    pub fn move_to(&mut self, graph: &Graph, columns: &[Integer], beyond: &Integer) {
        let weights = self.table.values(columns);
        let length = |weight: &N, strict: bool| if strict { weight.plus(&N::ONE) } else { weight.clone() };
        self.lengths =
            graph.edges.iter().map(|edge| length(&weights[edge.weight as usize], edge.strict)).collect();
        self.weights = weights;
        self.candidates.iter_mut().for_each(Vec::clear);
        self.candidate_edges.iter_mut().for_each(Vec::clear);
        let is_candidate = |(_, edge): &(u32, &Edge)| edge.guard != Lit::TRUE && edge.from != edge.to;
        self.unlisted = (0..).zip(&graph.edges).filter(is_candidate).map(|(index, _)| index).collect();
        let is_broken_loop = |&edge: &u32| {
            graph.edges[edge as usize].from == graph.edges[edge as usize].to
                && self.lengths[edge as usize] > N::ZERO
        };
        self.loops = (0..graph.edges.len() as u32).filter(is_broken_loop).collect();
        let unbounded = N::narrow(&-beyond);
        let start = |node: u32| if node.is_multiple_of(2) || node == 1 { N::ZERO } else { unbounded.clone() };
        self.latest = (0..self.arcs.len() as u32).collect();
        self.values = self.latest.iter().copied().map(start).collect();
        let first_rise = |&node: &u32| Rise {
            value: start(node),
            node,
            edge: NONE,
            source: NONE,
            previous: NONE,
            depth: 0,
        };
        self.rises = self.latest.iter().map(first_rise).collect();
        self.arcs.iter_mut().for_each(Vec::clear);
        self.activated.clear();
        self.clashes.clear();
        self.squeezes.truncate(0);
        self.squeezes.stale = graph.node_concerns.iter().fold(0, |all, own| all | own);
        self.levels.clear();
        (self.seen_literals, self.scanned_rises) = (0, 0);
    }

    pub fn earliest_times(&self) -> Vec<Integer> {
        self.values.iter().step_by(2).map(|value| value.clone().into()).collect()
    }

    /// Whether a rise stands for a path, as all do but the starting value of a missing deadline.
    #[inline]
    pub(super) fn is_path(&self, rise: u32) -> bool {
        rise as usize >= self.latest.len() || rise.is_multiple_of(2) || rise == 1
    }

    fn clash(&mut self, clash: Clash) -> u32 {
        self.clashes.push(clash);
        self.clashes.len() as u32 - 1
    }

    #[inline]
    fn raise(&mut self, node: u32, value: N, edge: u32, source: u32) {
        self.raise_at_depth(node, value, edge, source, self.rises[source as usize].depth);
    }

    #[inline]
    pub(super) fn raise_at_depth(&mut self, node: u32, value: N, edge: u32, source: u32, depth: u32) {
        let rise = self.rises.len() as u32;
        let previous = std::mem::replace(&mut self.latest[node as usize], rise);
        self.values[node as usize] = value.clone();
        self.rises.push(Rise { value, node, edge, source, previous, depth });
        self.queue.push_back(rise);
    }

    fn activate(&mut self, node: u32, target: u32, edge: u32) -> Option<N> {
        let length = self.lengths[edge as usize].clone();
        if has_room(&self.values, node, &length, target) {
            return None;
        }
        let value = self.values[node as usize].plus(&length);
        self.arcs[node as usize].push(Arc { length, target, edge });
        self.activated.push(node);
        (value > self.values[target as usize] && self.is_path(self.latest[node as usize])).then_some(value)
    }

    /// Adds one edge and pushes the earliest times. Any positive cycle is new, so it passes that edge.
    fn push_earliest(&mut self, from: u32, to: u32, first: u32) -> Result<(), Clash> {
        let Some(value) = self.activate(from, to, first) else { return Ok(()) };
        let source = self.latest[from as usize];
        if from == to {
            return Err(Clash::Cycle { first, rise: NONE, last: first });
        }
        if value.plus(&self.values[to as usize + 1]) > N::ZERO {
            return Err(Clash::Window {
                early: source,
                edge: first,
                late: self.latest[to as usize + 1],
                active: true,
            });
        }
        self.raise(to, value, first, source);
        while let Some(rise) = self.queue.pop_front() {
            let node = self.rises[rise as usize].node as usize;
            if self.latest[node] != rise {
                continue;
            }
            for index in 0..self.arcs[node].len() {
                let Arc { ref length, target, edge } = self.arcs[node][index];
                let value = self.values[node].plus(length);
                if value <= self.values[target as usize] {
                    continue;
                }
                if target == from {
                    return Err(Clash::Cycle { first, rise, last: edge });
                }
                if value.plus(&self.values[target as usize + 1]) > N::ZERO {
                    return Err(Clash::Window {
                        early: rise,
                        edge,
                        late: self.latest[target as usize + 1],
                        active: true,
                    });
                }
                self.raise(target, value, edge, rise);
            }
        }
        Ok(())
    }

    /// Adds one edge and pulls the latest times. The earliest times have shown that nothing can clash.
    fn pull_latest(&mut self, from: u32, to: u32, edge: u32) {
        let Some(value) = self.activate(from, to, edge) else { return };
        self.raise(to, value, edge, self.latest[from as usize]);
        self.spread();
    }

    /// Carries the queued rises along the edges, where it is known that nothing can clash.
    pub(super) fn spread(&mut self) {
        while let Some(rise) = self.queue.pop_front() {
            let node = self.rises[rise as usize].node as usize;
            if self.latest[node] != rise {
                continue;
            }
            for index in 0..self.arcs[node].len() {
                let Arc { ref length, target, edge } = self.arcs[node][index];
                let value = self.values[node].plus(length);
                if value > self.values[target as usize] {
                    self.raise(target, value, edge, rise);
                }
            }
        }
    }

    /// Rules out the unlisted edges that do not fit, and forgets those that are settled. When that changes
    /// nothing more, lists the rest by node.
    fn sift_unlisted(&mut self, graph: &Graph, trail: &mut Trail) {
        let Self { unlisted, values, lengths, latest, clashes, .. } = self;
        unlisted.retain(|&index| {
            let (Edge { from, to, guard, .. }, length) =
                (graph.edges[index as usize], &lengths[index as usize]);
            if trail.value(guard).is_some() || has_room(values, early(from), length, early(to)) {
                return false;
            }
            let (start, end) = (early(from) as usize, late(to) as usize);
            let fits = length.plus(&values[start]).plus(&values[end]) <= N::ZERO;
            if !fits {
                trail.assign(!guard, Reason::Theory(clashes.len() as u32));
                clashes.push(Clash::Window {
                    early: latest[start],
                    edge: index,
                    late: latest[end],
                    active: false,
                });
            }
            fits
        });
        if self.seen_literals < trail.literals().len() {
            return;
        }
        self.scanned_rises = self.rises.len();
        for (node, arcs) in (0..).zip(&mut self.arcs) {
            arcs.retain(|arc| !has_room(&self.values, node, &arc.length, arc.target));
        }
        for index in self.unlisted.drain(..) {
            let (Edge { from, to, guard, .. }, length) =
                (graph.edges[index as usize], &self.lengths[index as usize]);
            for (node, opposite) in [(early(from), late(to)), (late(to), early(from))] {
                self.candidates[node as usize].push(Candidate { length: length.clone(), opposite, guard });
                self.candidate_edges[node as usize].push(index);
            }
        }
    }

    /// Makes the guard false of every edge that no longer fits between its ends' bounds.
    fn rule_out_edges(&mut self, graph: &Graph, trail: &mut Trail) {
        for rise in self.scanned_rises..self.rises.len() {
            let node = self.rises[rise].node as usize;
            if self.latest[node] as usize != rise {
                continue;
            }
            self.squeezes.stale |= graph.node_concerns.get(node).unwrap_or(&0);
            let room = N::ZERO.minus(&self.values[node]);
            for (index, candidate) in self.candidates[node].iter().enumerate() {
                let opposite = candidate.opposite as usize;
                if (candidate.length.plus(&self.values[opposite]) > room)
                    & trail.value(candidate.guard).is_none()
                {
                    let (early, late) =
                        if node.is_multiple_of(2) { (node, opposite) } else { (opposite, node) };
                    let (early, late, edge) =
                        (self.latest[early], self.latest[late], self.candidate_edges[node][index]);
                    trail.assign(!candidate.guard, Reason::Theory(self.clashes.len() as u32));
                    self.clashes.push(Clash::Window { early, edge, late, active: false });
                }
            }
        }
        self.scanned_rises = self.rises.len();
    }
}

/// Whether an arc holds wherever its two ends lie within their bounds, and so can never move either.
#[inline]
fn has_room<N: Scalar>(values: &[N], node: u32, length: &N, target: u32) -> bool {
    *length <= values[target as usize].plus(&values[node as usize ^ 1])
}

fn early(variable: TimeVar) -> u32 {
    2 * variable.0
}

fn late(variable: TimeVar) -> u32 {
    2 * variable.0 + 1
}

/// The theory as the search sees it.
pub(crate) struct Search<'a, N> {
    pub graph: &'a Graph,
    pub blame: &'a mut Blame,
    pub coordinates: &'a Coordinates,
    pub bounds: &'a mut Bounds<N>,
}

impl<N: Scalar> Theory for Search<'_, N> {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), u32> {
        let Self { graph, bounds, .. } = self;
        while let Some(&literal) = trail.literals().get(bounds.seen_literals) {
            bounds.seen_literals += 1;
            bounds.squeezes.stale |= graph.literal_concerns.get(literal.index()).unwrap_or(&0);
            let edges = graph.guarded_by(literal);
            for &index in edges {
                let edge = &graph.edges[index as usize];
                if let Err(clash) = bounds.push_earliest(early(edge.from), early(edge.to), index) {
                    bounds.queue.clear();
                    return Err(bounds.clash(clash));
                }
            }
            for &index in edges.iter().rev() {
                let edge = &graph.edges[index as usize];
                bounds.pull_latest(late(edge.to), late(edge.from), index);
            }
        }
        while let Some(edge) = bounds.loops.pop() {
            let guard = graph.edges[edge as usize].guard;
            if trail.value(guard).is_none() {
                trail.assign(!guard, Reason::Theory(bounds.clash(Clash::Loop(edge))));
            }
        }
        if !bounds.unlisted.is_empty() {
            bounds.sift_unlisted(graph, trail);
        }
        while bounds.unlisted.is_empty() {
            bounds.rule_out_edges(graph, trail);
            // Bottlenecks cost the most, so they wait until all else has come to rest.
            if bounds.seen_literals < trail.literals().len() || bounds.squeezes.stale == 0 {
                break;
            }
            if let Err(clash) = bounds.squeeze(graph, trail) {
                bounds.queue.clear();
                return Err(bounds.clash(clash));
            }
        }
        Ok(())
    }

    fn explain(&mut self, token: u32, premises: &mut Premises, into: &mut Explanation) {
        self.explain_clash(self.bounds.clashes[token as usize], premises, into);
    }

    fn open_level(&mut self) {
        let Bounds { rises, activated, clashes, squeezes, seen_literals, levels, .. } = &mut *self.bounds;
        let literals = *seen_literals;
        levels.push(Level {
            rises: rises.len(),
            activated: activated.len(),
            clashes: clashes.len(),
            squeezes: squeezes.list.len(),
            literals,
        });
    }

    fn backtrack(&mut self, level: usize) {
        let bounds = &mut *self.bounds;
        let kept = bounds.levels[level];
        bounds.levels.truncate(level);
        for index in (kept.rises..bounds.rises.len()).rev() {
            let Rise { node, previous, .. } = bounds.rises[index];
            bounds.latest[node as usize] = previous;
            bounds.values[node as usize] = bounds.rises[previous as usize].value.clone();
        }
        bounds.rises.truncate(kept.rises);
        for node in bounds.activated.drain(kept.activated..) {
            bounds.arcs[node as usize].pop();
        }
        bounds.clashes.truncate(kept.clashes);
        bounds.squeezes.truncate(kept.squeezes);
        bounds.squeezes.stale = 0;
        (bounds.seen_literals, bounds.scanned_rises) = (kept.literals, kept.rises);
    }

    /// The polarity that delays the earliest times less.
    fn prefer(&self, literal: Lit) -> Option<Lit> {
        let Bounds { values, lengths, .. } = &*self.bounds;
        let delay = |guard: Lit| {
            let pushes = self.graph.guarded_by(guard).iter().map(|&index| {
                let edge = &self.graph.edges[index as usize];
                values[early(edge.from) as usize]
                    .plus(&lengths[index as usize])
                    .minus(&values[early(edge.to) as usize])
            });
            pushes.max()
        };
        match (delay(literal), delay(!literal)) {
            (None, None) => None,
            (own, other) => {
                // A polarity without edges beats one that delays something, and loses to one that does not.
                let [own, other] =
                    [own, other].map(|delay| delay.map_or((N::ZERO, true), |delay| (delay, false)));
                Some(if own < other { literal } else { !literal })
            }
        }
    }
}
