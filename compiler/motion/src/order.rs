//! Cuts a graph down to what lies on some way through it, and puts that in the order of travel.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder, NodeFiltered, Reversed};

/// The vertices that were kept, under their old and their new numbers.
pub(crate) struct TravelOrder {
    /// The old numbers, in the new order.
    pub kept: Vec<u32>,
    ranks: Vec<u32>,
}

const DROPPED: u32 = u32::MAX;

impl TravelOrder {
    /// Keeps the vertices below `count` that lie on a path from one of `first` to one of `last`. Only an arc
    /// that closes a cycle leads backwards in the new order, and branches keep the order of their arcs.
    pub fn new(count: usize, arcs: &[(u32, u32)], first: &[u32], last: &[u32]) -> Self {
        let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(count, arcs.len());
        for _ in 0..count {
            graph.add_node(());
        }
        // The branch that the search takes first ends up last, so it is given everything backwards.
        for &(from, to) in arcs.iter().rev() {
            graph.add_edge(from.into(), to.into(), ());
        }

        let mut backwards = Dfs::empty(Reversed(&graph));
        backwards.stack.extend(last.iter().map(|&vertex| NodeIndex::from(vertex)));
        while backwards.next(Reversed(&graph)).is_some() {}
        let leads_to_end = |vertex: NodeIndex| backwards.discovered.contains(vertex.index());

        let alive = NodeFiltered::from_fn(&graph, leads_to_end);
        let mut forwards = DfsPostOrder::empty(&alive);
        let sources = first.iter().map(|&vertex| NodeIndex::from(vertex));
        forwards.stack.extend(sources.filter(|&vertex| leads_to_end(vertex)));
        let mut kept = Vec::with_capacity(count);
        while let Some(vertex) = forwards.next(&alive) {
            kept.push(vertex.index() as u32);
        }
        kept.reverse();
        Self::of(count, kept)
    }

    /// Keeps the given vertices, in the given order.
    pub fn of(count: usize, kept: Vec<u32>) -> Self {
        let mut ranks = vec![DROPPED; count];
        for (rank, &vertex) in (0..).zip(&kept) {
            ranks[vertex as usize] = rank;
        }
        Self { kept, ranks }
    }

    /// The new number of a vertex, if it was kept.
    pub fn rank(&self, vertex: u32) -> Option<u32> {
        Some(self.ranks[vertex as usize]).filter(|&rank| rank != DROPPED)
    }
}
