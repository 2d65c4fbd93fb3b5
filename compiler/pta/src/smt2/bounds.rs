//! What holds on every journey of a train: the milestones that it cannot avoid, and the least time between.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rail_model::{Duration, MilestoneId, Number, StepGraph, System, least_over_domain};

/// A time that the step takes at least, all over the domain.
pub(super) fn shortest(duration: &Duration, system: &System) -> Number {
    let bounds = duration.candidates.iter().filter_map(|term| least_over_domain(term, &system.parameters));
    bounds.fold(Number::ZERO, Number::max)
}

/// A step graph with the variants of each milestone merged, and with one start and one end. Every journey is
/// a path in it.
pub(super) struct Skeleton {
    /// Each arc has the least time of its step.
    graph: DiGraph<(), Number>,
    start: NodeIndex,
    end: NodeIndex,
}

impl Skeleton {
    pub fn new(system: &System, steps: &StepGraph) -> Self {
        let mut graph = DiGraph::new();
        let vertices: Vec<NodeIndex> = steps.milestones.iter().map(|_| graph.add_node(())).collect();
        let (start, end) = (graph.add_node(()), graph.add_node(()));
        for &first in &steps.first {
            graph.add_edge(start, vertices[steps.events[first].milestone.index()], Number::ZERO);
        }
        let mut arcs = BTreeSet::new();
        for event in &steps.events {
            let from = vertices[event.milestone.index()];
            if event.steps.is_empty() {
                graph.add_edge(from, end, Number::ZERO);
            }
            for &id in event.steps.iter().filter(|&&id| arcs.insert((from, id))) {
                let step = &steps.steps[id];
                let to = vertices[steps.events[step.to[0]].milestone.index()];
                graph.add_edge(from, to, shortest(&step.duration, system));
            }
        }
        Self { graph, start, end }
    }

    /// In the order in which the train passes them.
    pub fn unavoidable_milestones(&self) -> Vec<MilestoneId> {
        let dominators = simple_fast(&self.graph, self.start);
        let vertices = dominators.strict_dominators(self.end).into_iter().flatten();
        let mut milestones: Vec<MilestoneId> = vertices
            .filter(|&vertex| vertex != self.start)
            .map(|vertex| MilestoneId::new(vertex.index()))
            .collect();
        milestones.reverse();
        milestones
    }

    /// Whether just one step leads on from the milestone.
    pub fn is_plain_step(&self, from: MilestoneId) -> bool {
        self.graph.edges(NodeIndex::new(from.index())).count() == 1
    }

    /// A time that passes at least between a milestone and a later one.
    pub fn least_time_between(&self, from: MilestoneId, to: MilestoneId) -> Number {
        let mut settled = BTreeSet::new();
        let mut pending = BinaryHeap::from([Reverse((Number::ZERO, NodeIndex::new(from.index())))]);
        while let Some(Reverse((time, vertex))) = pending.pop() {
            if vertex.index() == to.index() {
                return time;
            }
            if settled.insert(vertex) {
                pending.extend(
                    self.graph.edges(vertex).map(|arc| Reverse((&time + arc.weight(), arc.target()))),
                );
            }
        }
        Number::ZERO
    }
}
