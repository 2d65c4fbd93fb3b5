//! The track as pictures show it.
//!
//! A platform becomes two segments with a station between them, so that all pictures treat it as they treat
//! a station node. Two segments that only lead to a node and back become one, since they stand for one stub.

use std::cmp::Reverse;
use std::collections::HashSet;

use rail_model::{Node, NodeId, NodeKind, Number, Run, Segment, SegmentId, Site, System};

use super::ways;
use crate::stations::Stations;

/// Segments in the order of travel, each with the node that the train comes from. It never turns back.
pub(crate) type Way = Vec<(SegmentId, NodeId)>;

/// Its ids are its own, except that the model's nodes keep theirs.
pub(crate) struct Trackwork {
    pub nodes: Vec<Node>,
    /// For each node, the site that it shows, and its platform number.
    pub sites: Vec<(Site, String)>,
    pub segments: Vec<Segment>,
    /// For each segment, the model's segment that it shows.
    pub sources: Vec<SegmentId>,
    /// One for each place of the model.
    pub places: Vec<NodeGroup>,
    /// For each segment: in metres if `in_metres`, else in running time.
    pub lengths: Vec<f64>,
    pub in_metres: bool,
    /// The trains' fastest ways. The one with the most stations, or else the longest, is first.
    pub ways: Vec<Way>,
    /// For each segment of the model, those that show it.
    parts: Vec<Vec<SegmentId>>,
}

pub(crate) struct NodeGroup {
    pub name: String,
    pub nodes: Vec<NodeId>,
}

impl Trackwork {
    /// Running times, which stand in for missing lengths, are taken at `point`.
    pub fn new(system: &System, point: &[Number]) -> Self {
        let stations = Stations::new(system);
        let (lengths, in_metres) = ways::lengths(system, point);
        let sites = NodeId::enumerate(&system.nodes).map(|(id, _)| Site::Node(id));
        let mut trackwork = Self {
            nodes: system.nodes.clone(),
            sites: sites.map(|site| (site, stations.platform(site).to_owned())).collect(),
            segments: Vec::new(),
            sources: Vec::new(),
            places: Vec::new(),
            lengths: Vec::new(),
            in_metres,
            ways: Vec::new(),
            parts: Vec::new(),
        };
        let twins = stub_twins(system);
        for (id, segment) in SegmentId::enumerate(&system.segments) {
            let parts = match twins[id.index()] {
                Some(twin) => trackwork.parts[twin.index()].clone(),
                None => trackwork.lay(id, segment, lengths[id.index()], &stations),
            };
            trackwork.parts.push(parts);
        }
        for (id, node) in NodeId::enumerate(&system.nodes) {
            let moves =
                node.moves.iter().map(|&(from, to)| (trackwork.part_at(from, id), trackwork.part_at(to, id)));
            trackwork.nodes[id].moves = moves.filter(|(from, to)| from != to).collect();
        }
        let group = |place: &rail_model::Place| NodeGroup {
            name: place.name.clone(),
            nodes: place.sites.iter().map(|&site| trackwork.node_of(site)).collect(),
        };
        trackwork.places = system.places.iter().map(group).collect();
        let routes = ways::fastest_routes(system, point);
        let mut ways: Vec<Way> = routes.into_iter().flat_map(|route| trackwork.ways_of(route)).collect();
        ways.sort_by_cached_key(|way| Reverse(trackwork.importance(way)));
        Self { ways, ..trackwork }
    }

    /// The segments that show a segment of the model, from its first end to its second.
    pub fn parts(&self, segment: SegmentId) -> &[SegmentId] {
        &self.parts[segment.index()]
    }

    /// The part of a model's segment that lies at one of its ends.
    pub fn part_at(&self, segment: SegmentId, end: NodeId) -> SegmentId {
        let parts = self.parts(segment);
        parts.iter().copied().find(|&part| self.segments[part].ends.contains(&end)).unwrap_or(parts[0])
    }

    pub fn node_of(&self, site: Site) -> NodeId {
        match site {
            Site::Node(node) => node,
            Site::Platform(platform) => self.segments[self.parts(platform)[0]].ends[1],
        }
    }

    /// A route, cut wherever it turns back.
    pub fn ways_of(&self, route: impl IntoIterator<Item = Run>) -> Vec<Way> {
        let mut walk: Way = Vec::new();
        for run in route {
            let first = self.part_at(run.segment, run.from);
            walk.push((first, run.from));
            let second = self.parts(run.segment).iter().find(|&&part| part != first);
            walk.extend(second.map(|&part| (part, self.node_of(Site::Platform(run.segment)))));
        }
        walk.chunk_by(|one, next| one.0 != next.0).map(<[_]>::to_vec).collect()
    }

    fn lay(&mut self, id: SegmentId, segment: &Segment, length: f64, stations: &Stations) -> Vec<SegmentId> {
        let mut joints = segment.ends.to_vec();
        let first = self.segments.len();
        if segment.is_platform {
            joints.insert(1, NodeId::new(self.nodes.len()));
            self.nodes.push(Node {
                name: segment.name.clone(),
                kind: NodeKind::Station,
                moves: vec![(SegmentId::new(first), SegmentId::new(first + 1))],
                move_times: Vec::new(),
                facing: None,
            });
            self.sites.push((Site::Platform(id), stations.platform(Site::Platform(id)).to_owned()));
        }
        for ends in joints.windows(2) {
            self.segments.push(Segment { ends: [ends[0], ends[1]], ..segment.clone() });
            self.sources.push(id);
            self.lengths.push(length / (joints.len() - 1) as f64);
        }
        (first..self.segments.len()).map(SegmentId::new).collect()
    }

    /// Its stations, and then its length. The bits of floats that are not negative compare as the floats do.
    fn importance(&self, way: &Way) -> (usize, u64) {
        let nodes = way.iter().flat_map(|&(segment, _)| self.segments[segment].ends);
        let stations: HashSet<_> = nodes.filter(|&node| self.nodes[node].kind == NodeKind::Station).collect();
        // Summed in one order, a way and its reverse are equally long.
        let mut segments: Vec<_> = way.iter().map(|&(segment, _)| segment).collect();
        segments.sort();
        segments.dedup();
        (stations.len(), segments.iter().map(|segment| self.lengths[segment.index()]).sum::<f64>().to_bits())
    }
}

/// For each segment, the earlier one with which it forms a stub.
fn stub_twins(system: &System) -> Vec<Option<SegmentId>> {
    let mut incident = vec![Vec::new(); system.nodes.len()];
    for (id, segment) in SegmentId::enumerate(&system.segments) {
        segment.ends.iter().for_each(|end| incident[end.index()].push(id));
    }
    let mut twins = vec![None; system.segments.len()];
    for (node, segments) in system.nodes.iter().zip(incident) {
        let [first, second] = segments[..] else { continue };
        let [one, other] = [first, second].map(|id| &system.segments[id]);
        let has_same_ends = one.ends.iter().all(|end| other.ends.contains(end));
        if has_same_ends && node.kind != NodeKind::Boundary && !one.is_platform && !other.is_platform {
            twins[second.index()] = Some(first);
        }
    }
    twins
}
