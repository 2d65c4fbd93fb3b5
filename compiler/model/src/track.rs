//! The track: nodes, segments, places and closures.

use std::collections::BTreeSet;

use crate::{Linear, NodeId, Number, SegmentId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub name: String,
    pub kind: NodeKind,
    /// The moves that the network allows here, from one segment to another, implied ones included.
    /// Sorted. Some may run against a one-way segment, and then no train makes them.
    pub moves: Vec<(SegmentId, SegmentId)>,
    /// The `takes` of the moves that have one, sorted by move.
    pub move_times: Vec<((SegmentId, SegmentId), Linear)>,
    /// The sorted segments over which a signal acts on a train. `None` for all of them.
    pub facing: Option<Vec<SegmentId>>,
}

impl Node {
    /// Whether the node keeps any trains apart that its segments do not. A train in a node holds both its
    /// segments, with buffers at least as long, so moves that share one already exclude each other.
    pub fn has_disjoint_moves(&self) -> bool {
        // Moves that all meet have one segment in common, or are the three sides of a triangle.
        let Some(&(a, b)) = self.moves.first() else { return false };
        let is_hub = |hub: SegmentId| self.moves.iter().all(|&(from, to)| from == hub || to == hub);
        let segments = || self.moves.iter().flat_map(|&(from, to)| [from, to]).collect::<BTreeSet<_>>();
        !is_hub(a) && !is_hub(b) && segments().len() > 3
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Boundary,
    Station,
    Plain,
    Signal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    pub name: String,
    pub ends: [NodeId; 2],
    /// Trains run only from its first end to its second.
    pub is_one_way: bool,
    pub is_platform: bool,
    pub length: Option<Number>,
    /// The reciprocal of its speed.
    pub pace: Option<Linear>,
    pub takes: Option<Linear>,
    pub buffer: Option<Linear>,
}

/// Where a train can arrive and depart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    Node(NodeId),
    Platform(SegmentId),
}

/// A named set of nodes, or of platforms. Where a connection or a visit names one of these, it is a
/// place of that one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub name: String,
    /// Sorted and without repeats.
    pub sites: Vec<Site>,
}

impl Place {
    pub fn contains(&self, site: Site) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}

/// What only one train may hold at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Resource {
    Segment(SegmentId),
    Node(NodeId),
}

impl From<Site> for Resource {
    fn from(site: Site) -> Self {
        match site {
            Site::Node(node) => Self::Node(node),
            Site::Platform(segment) => Self::Segment(segment),
        }
    }
}

/// Each hold on one of the resources ends by `from` or begins from `to` on, whatever its buffer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    /// Sorted and without repeats.
    pub resources: Vec<Resource>,
    pub from: Linear,
    pub to: Linear,
}

impl Closure {
    pub fn closes(&self, resource: Resource) -> bool {
        self.resources.binary_search(&resource).is_ok()
    }
}
