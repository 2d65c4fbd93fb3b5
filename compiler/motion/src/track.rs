//! The input: the track without its times, the times, and where a train is to go.
//!
//! They are apart so that a change to a time leaves the routes valid.

use std::sync::Arc;

use rail_model::{Definition, Linear, NodeId, NodeKind, Number, SegmentId, Site};
use rustc_hash::FxHashMap;

/// What is joined to what. It may come from a model with errors.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pub nodes: Vec<Junction>,
    pub segments: Vec<Link>,
    /// An error may have kept a segment or a move out, anywhere.
    pub is_doubtful: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Junction {
    pub kind: NodeKind,
    pub segments: Vec<SegmentId>,
    /// Sorted, implied ones included.
    pub moves: Vec<(SegmentId, SegmentId)>,
    /// The sorted segments over which a signal acts on a train. `None` for all of them.
    pub facing: Option<Vec<SegmentId>>,
    /// An error may have kept a segment or a move out, here.
    pub is_doubtful: bool,
}

/// A segment without its times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    /// Missing after an error.
    pub ends: Option<[NodeId; 2]>,
    pub is_one_way: bool,
    pub is_platform: bool,
    pub length: Option<Number>,
}

/// The times that the network gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timing {
    pub segments: Vec<Arc<SegmentTiming>>,
    /// The moves that have a `takes`.
    pub move_times: FxHashMap<MoveKey, Arc<Linear>>,
    /// The model's `buffer`, or 0.
    pub buffer: Linear,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SegmentTiming {
    pub takes: Option<Linear>,
    /// The reciprocal of its speed.
    pub pace: Option<Linear>,
    pub buffer: Option<Linear>,
}

/// The node, the segment left and the segment entered.
pub type MoveKey = (NodeId, SegmentId, SegmentId);

/// All of a train that its routes depend on.
///
/// It starts at boundaries or platforms, has no boundary in its middle, and reverses only on platforms,
/// and not at its start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Itinerary {
    pub entries: Vec<Waypoint>,
    pub length: Number,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Waypoint {
    /// Sorted.
    pub sites: Vec<Site>,
    pub reverses: bool,
}

impl Layout {
    pub fn node(&self, node: NodeId) -> &Junction {
        &self.nodes[node.index()]
    }

    pub fn link(&self, segment: SegmentId) -> &Link {
        &self.segments[segment.index()]
    }

    pub fn is_boundary(&self, node: NodeId) -> bool {
        self.node(node).kind == NodeKind::Boundary
    }

    pub fn ends_at(&self, segment: SegmentId, node: NodeId) -> bool {
        self.link(segment).ends.is_some_and(|ends| ends.contains(&node))
    }

    /// The far end of one of the node's segments.
    pub fn across(&self, node: NodeId, segment: SegmentId) -> NodeId {
        let [a, b] = self.link(segment).ends.expect("a node lists only segments whose ends are known");
        if a == node { b } else { a }
    }
}

impl Junction {
    pub fn allows(&self, from: SegmentId, to: SegmentId) -> bool {
        self.moves.binary_search(&(from, to)).is_ok()
    }

    /// The segments onto which a move leads from `from`.
    pub fn onward(&self, from: SegmentId) -> impl Iterator<Item = SegmentId> {
        let first = self.moves.partition_point(|step| step.0 < from);
        self.moves[first..].iter().take_while(move |step| step.0 == from).map(|step| step.1)
    }

    /// Whether it is a signal that acts on a train that comes over `segment`.
    pub fn faces(&self, segment: SegmentId) -> bool {
        self.kind == NodeKind::Signal
            && self.facing.as_ref().is_none_or(|facing| facing.binary_search(&segment).is_ok())
    }
}

impl Link {
    /// Whether a train may run over it from this end.
    pub fn is_open_from(&self, end: NodeId) -> bool {
        !self.is_one_way || self.ends.is_some_and(|ends| ends[0] == end)
    }

    /// Whether a train of this length has room on it.
    pub fn fits(&self, train_length: &Number) -> bool {
        train_length.is_zero() || self.length.as_ref().is_none_or(|length| length >= train_length)
    }
}

impl Timing {
    pub fn of(&self, segment: SegmentId) -> &SegmentTiming {
        &self.segments[segment.index()]
    }
}

impl Itinerary {
    pub fn of(train: &Definition) -> Self {
        let entries = train.connection.iter();
        let entries =
            entries.map(|entry| Waypoint { sites: entry.place.sites.clone(), reverses: entry.reverses });
        Self { entries: entries.collect(), length: train.length.clone() }
    }
}

impl Waypoint {
    pub fn contains(&self, site: Site) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}
