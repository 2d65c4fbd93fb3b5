//! The distance axis of the time-distance diagram: the bands of a line, flattened and one below the other.
//!
//! Parallel tracks share their heights. A junction stands in each band that it belongs to.

use std::collections::BTreeSet;

use rail_model::{NodeId, NodeKind, SegmentId};

use super::labels::spread;
use super::layout::Layout;
use super::lines::Line;
use super::svg::{self, Lettering};
use super::trackwork::Trackwork;

const LINE: f64 = 14.0;
const BETWEEN_BANDS: f64 = 40.0;
const WIDEST_LABEL: f64 = 190.0;
/// With more plain nodes and signals than this, none is named.
const MOST_MINOR_STOPS: usize = 24;

pub(crate) struct DistanceAxis {
    pub name: String,
    /// For each segment of the trackwork that is on the line, the heights of its two ends, from 0.
    pub segments: Vec<Option<[f64; 2]>>,
    pub stops: Vec<Stop>,
    /// The top and bottom of each band.
    pub bands: Vec<[f64; 2]>,
}

/// A named height.
pub(crate) struct Stop {
    pub y: f64,
    pub label_y: f64,
    pub label: String,
    /// The most important kind among its nodes.
    pub kind: NodeKind,
    /// From the top of its band, or from a stop that is next to it.
    pub distance: f64,
}

impl Stop {
    pub fn lettering(&self) -> Lettering {
        match self.kind {
            NodeKind::Station => Lettering::STRONG,
            NodeKind::Boundary => Lettering::PLAIN,
            NodeKind::Plain | NodeKind::Signal => Lettering::FAINT,
        }
    }
}

impl DistanceAxis {
    pub fn new(trackwork: &Trackwork, layout: &Layout, Line { name, bands }: Line) -> Self {
        let distance = |node: NodeId| layout.distances[node.index()];
        let nodes_of = |segments: &Vec<SegmentId>| {
            let mut nodes: Vec<_> =
                segments.iter().flat_map(|&segment| trackwork.segments[segment].ends).collect();
            nodes.sort_by(|&one, &other| distance(one).total_cmp(&distance(other)).then(one.cmp(&other)));
            nodes.dedup();
            nodes
        };
        let nodes: Vec<Vec<NodeId>> = bands.iter().map(nodes_of).collect();
        let length =
            |nodes: &Vec<NodeId>| (distance(nodes[nodes.len() - 1]) - distance(nodes[0])).max(1e-300);
        let total: f64 = nodes.iter().map(length).sum();
        let is_minor = |node: &NodeId| rank(trackwork.nodes[*node].kind) > 1;
        let names_minor = nodes.iter().flatten().filter(|node| is_minor(node)).count() <= MOST_MINOR_STOPS;
        // Where there are platforms, plain nodes are only their ends and the points around them.
        let has_platforms = trackwork.segments.iter().any(|segment| segment.is_platform);
        let is_named = |node: &NodeId| match trackwork.nodes[*node].kind {
            NodeKind::Station | NodeKind::Boundary => true,
            NodeKind::Signal => names_minor,
            NodeKind::Plain => names_minor && !has_platforms,
        };
        let named_among = |nodes: &Vec<NodeId>| -> Vec<NodeId> {
            // A branch that leaves from the end of a platform opens with the name of that station.
            let is_junction = |node: &NodeId| {
                [nodes[0], nodes[nodes.len() - 1]].contains(node)
                    && station_at(trackwork, *node).is_some_and(|station| !nodes.contains(&station))
            };
            nodes.iter().copied().filter(|node| is_named(node) || is_junction(node)).collect()
        };
        let named: Vec<Vec<NodeId>> = nodes.iter().map(named_among).collect();
        let heights: usize =
            named.iter().map(|nodes| nodes.chunk_by(|&a, &b| distance(a) == distance(b)).count()).sum();
        let scale = (heights as f64 * 44.0).clamp(280.0, 620.0).max(heights as f64 * 22.0) / total;

        let mut axis = Self {
            name,
            segments: vec![None; trackwork.segments.len()],
            stops: Vec::new(),
            bands: Vec::new(),
        };
        for ((segments, nodes), named) in bands.iter().zip(&nodes).zip(&named) {
            let top = axis.bands.last().map_or(0.0, |band| band[1] + BETWEEN_BANDS);
            let height = (length(nodes) * scale).max(40.0);
            let along = |node: NodeId| distance(node) - distance(nodes[0]);
            let y = |node: NodeId| svg::Px(top + along(node) / length(nodes) * height).rounded();
            for segment in segments {
                axis.segments[segment.index()] = Some(trackwork.segments[*segment].ends.map(y));
            }
            let mut stops = Vec::new();
            for together in close_together(trackwork, named, &y) {
                let (y, distance, kind) =
                    (y(together[0]), along(together[0]), trackwork.nodes[together[0]].kind);
                stops.push(Stop {
                    y,
                    label_y: y,
                    label: label(
                        trackwork,
                        layout,
                        &together,
                        [nodes[0], nodes[nodes.len() - 1]].contains(&together[0]),
                    ),
                    kind,
                    distance,
                });
            }
            let origin = stops.first().filter(|stop| stop.y - top < LINE).map_or(0.0, |stop| stop.distance);
            stops.iter_mut().for_each(|stop| stop.distance -= origin);
            let wanted: Vec<_> = stops.iter().map(|stop| (stop.y, LINE)).collect();
            let room = (top - LINE, (top + height + LINE / 2.0).max(top - LINE + LINE * stops.len() as f64));
            stops.iter_mut().zip(spread(&wanted, room)).for_each(|(stop, y)| stop.label_y = y);
            axis.stops.extend(stops);
            axis.bands.push([top, (top + height).max(room.1 - LINE / 2.0)]);
        }
        axis
    }

    /// The height of a segment at one of its nodes, and at the other.
    pub fn heights(&self, trackwork: &Trackwork, segment: SegmentId, node: NodeId) -> Option<[f64; 2]> {
        let [first, second] = self.segments[segment.index()]?;
        Some(if trackwork.segments[segment].ends[0] == node { [first, second] } else { [second, first] })
    }

    /// The top and bottom of a segment of the model. Of a platform that lies in two bands, one half counts.
    pub fn span(&self, trackwork: &Trackwork, segment: SegmentId) -> Option<[f64; 2]> {
        let parts = trackwork.parts(segment).iter().filter_map(|part| self.segments[part.index()]);
        let spans = parts.map(|[one, other]| [one.min(other), one.max(other)]);
        spans.reduce(|kept, next| {
            let touches = next[0] <= kept[1] && kept[0] <= next[1];
            if touches { [kept[0].min(next[0]), kept[1].max(next[1])] } else { kept }
        })
    }

    pub fn height(&self) -> f64 {
        self.bands.last().map_or(60.0, |band| band[1])
    }
}

/// The station whose platform ends at the node.
fn station_at(trackwork: &Trackwork, node: NodeId) -> Option<NodeId> {
    let platforms =
        trackwork.segments.iter().filter(|segment| segment.is_platform && segment.ends.contains(&node));
    platforms
        .flat_map(|segment| segment.ends)
        .find(|&end| end != node && trackwork.nodes[end].kind == NodeKind::Station)
}

fn rank(kind: NodeKind) -> u8 {
    match kind {
        NodeKind::Station => 0,
        NodeKind::Boundary => 1,
        NodeKind::Signal | NodeKind::Plain => 2,
    }
}

/// The nodes that share a label, the most important first: those at one height, and boundaries
/// that are next to each other.
fn close_together(trackwork: &Trackwork, nodes: &[NodeId], y: &impl Fn(NodeId) -> f64) -> Vec<Vec<NodeId>> {
    let is_boundary = |node: NodeId| trackwork.nodes[node].kind == NodeKind::Boundary;
    let mut groups: Vec<Vec<NodeId>> = Vec::new();
    for &node in nodes {
        let reach = |first: NodeId| if is_boundary(first) && is_boundary(node) { 4.0 } else { 0.5 };
        match groups.last_mut().filter(|group| y(node) - y(group[0]) <= reach(group[0])) {
            Some(group) => group.push(node),
            None => groups.push(vec![node]),
        }
    }
    groups.iter_mut().for_each(|group| group.sort_by_key(|&node| (rank(trackwork.nodes[node].kind), node)));
    groups
}

/// `halt`, `B, C` or `stop[1,1], stop[1,2] +4`. At the end of a band, a platform's end stands for its station.
fn label(trackwork: &Trackwork, layout: &Layout, nodes: &[NodeId], is_end: bool) -> String {
    let name = |&node: &NodeId| {
        let is_minor = rank(trackwork.nodes[node].kind) > 1;
        layout.name(trackwork, station_at(trackwork, node).filter(|_| is_minor && is_end).unwrap_or(node))
    };
    let mut seen = BTreeSet::new();
    let names: Vec<_> = nodes.iter().map(name).filter(|name| seen.insert(*name)).collect();
    let mut label = svg::shortened(names[0]);
    for (index, name) in names.iter().enumerate().skip(1) {
        let longer = format!("{label}, {name}");
        if Lettering::STRONG.width(&longer) > WIDEST_LABEL - 20.0 {
            return format!("{label} +{}", names.len() - index);
        }
        label = longer;
    }
    label
}
