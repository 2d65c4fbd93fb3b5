//! Which resources the search must mind.

use rail_model::{ClosureId, NodeId, Resource, SegmentId, System};
use rustc_hash::FxHashMap;

pub(super) struct Locks {
    /// By [`Locks::position`]: whether trains are kept apart there.
    is_exclusive: Vec<bool>,
    segment_count: usize,
    closures: FxHashMap<Resource, Vec<ClosureId>>,
}

impl Locks {
    /// With `only`, which is sorted, trains may run through each other everywhere else.
    pub fn new(system: &System, only: Option<&[Resource]>) -> Self {
        let segments = (0..system.segments.len()).map(|id| Resource::Segment(SegmentId::new(id)));
        let nodes = (0..system.nodes.len()).map(|id| Resource::Node(NodeId::new(id)));
        let is_kept = |resource: Resource| only.is_none_or(|kept| kept.binary_search(&resource).is_ok());
        let is_exclusive = segments.chain(nodes).map(|own| is_kept(own) && system.is_exclusive(own));
        let mut closures: FxHashMap<Resource, Vec<ClosureId>> = FxHashMap::default();
        for (id, closure) in ClosureId::enumerate(&system.closures) {
            closure.resources.iter().for_each(|&resource| closures.entry(resource).or_default().push(id));
        }
        Self { is_exclusive: is_exclusive.collect(), segment_count: system.segments.len(), closures }
    }

    pub fn count(&self) -> usize {
        self.is_exclusive.len()
    }

    /// Numbers the segments, and then the nodes.
    pub fn position(&self, resource: Resource) -> usize {
        match resource {
            Resource::Segment(segment) => segment.index(),
            Resource::Node(node) => self.segment_count + node.index(),
        }
    }

    pub fn is_exclusive(&self, resource: Resource) -> bool {
        self.is_exclusive[self.position(resource)]
    }

    pub fn closures_of(&self, resource: Resource) -> &[ClosureId] {
        self.closures.get(&resource).map_or(&[], Vec::as_slice)
    }
}
