//! `network.rail` for an MTCT instance.

use std::collections::{BTreeMap, BTreeSet};

use super::graphml::VertexId;
use super::instance::Instance;
use super::layout::{Layout, Node, Segment, SegmentId};
use crate::quantity::{METRES_IN_A_MILE, decimal};
use crate::write::names::Names;
use crate::write::text::{Text, line};

/// The names of everything, as the source spells them.
pub struct Spelling {
    pub stations: Vec<String>,
    pub trains: Vec<String>,
    nodes: Vec<String>,
    segments: Vec<String>,
    /// The boundary beside a node that needs one, and the segment to it.
    portals: BTreeMap<VertexId, (String, String)>,
}

impl Spelling {
    pub fn new(instance: &Instance, layout: &Layout, names: &mut Names) -> Self {
        let vertices = &instance.graph.vertices;
        let stations = instance.stations.iter().map(|station| names.plain(&station.name)).collect();
        let trains = instance.trains.iter().map(|train| names.plain(&train.name)).collect();
        let nodes = vertices.iter().map(|vertex| names.plain(&vertex.name)).collect();
        let joined = |segment: &Segment| segment.ends.map(|end| vertices[end.0].name.as_str()).join("_");
        let segments = layout.segments.iter().map(|segment| names.plain(&joined(segment))).collect();
        let mut portals: BTreeMap<VertexId, (String, String)> = BTreeMap::new();
        for (position, _) in layout.nodes.iter().enumerate().filter(|(_, node)| node.needs_portal) {
            let mut name = |suffix: &str| names.plain(&format!("{}_{suffix}", vertices[position].name));
            portals.insert(VertexId(position), (name("outside"), name("approach")));
        }
        Self { stations, trains, nodes, segments, portals }
    }

    /// Where a train with this entry or exit enters or leaves.
    pub fn boundary(&self, vertex: VertexId) -> &str {
        self.portals.get(&vertex).map_or(&self.nodes[vertex.0], |(boundary, _)| boundary)
    }

    fn list(&self, segments: impl IntoIterator<Item = SegmentId>) -> String {
        segments.into_iter().map(|id| self.segments[id.0].as_str()).collect::<Vec<&str>>().join(", ")
    }
}

/// In the unit in which it is a round number, if it is one but for rounding.
pub fn speed(metres_per_second: f64) -> String {
    let in_unit = |unit: &str, metres: f64| {
        let amount = metres_per_second * 3600.0 / metres;
        (amount >= 1.0 && (amount - amount.round()).abs() < 0.001)
            .then(|| format!("{} {unit}", amount.round()))
    };
    let round = in_unit("km/h", 1000.0).or_else(|| in_unit("mph", METRES_IN_A_MILE));
    round.unwrap_or_else(|| format!("{} m/s", decimal(metres_per_second, 6)))
}

pub fn write(layout: &Layout, spelling: &Spelling, source: &str) -> Text {
    let mut text = Text::default();
    text.comment(&format!("The track of the MTCT instance {source}. A segment is named after its two ends."));
    let nodes = || layout.nodes.iter().zip(&spelling.nodes).filter(|(node, _)| !node.segments.is_empty());
    let mut declare = |keyword: &str, is_wanted: &dyn Fn(&Node) -> bool| {
        let names: Vec<&str> =
            nodes().filter(|(node, _)| is_wanted(node)).map(|(_, name)| name.as_str()).collect();
        if !names.is_empty() {
            line!(text, "\n{keyword} {};", names.join(", "));
        }
    };
    // A signal need not say that it faces the segments on which trains can come.
    let faces_all = |node: &Node| node.moves.iter().all(|(from, _)| node.faces.contains(from));
    declare("boundary", &|node| node.is_boundary);
    declare("node", &|node| !node.is_boundary && node.faces.is_empty());
    declare("signal", &|node| !node.faces.is_empty() && faces_all(node));
    for (node, name) in nodes().filter(|(node, _)| !node.faces.is_empty() && !faces_all(node)) {
        line!(text, "signal {name} facing {};", spelling.list(node.faces.iter().copied()));
    }

    text.blank();
    for (position, name) in spelling.stations.iter().enumerate() {
        let platforms =
            (0..layout.segments.len()).filter(|&id| layout.segments[id].stations.contains(&position));
        line!(text, "place {name} = {};", spelling.list(platforms.map(SegmentId)));
    }
    text.blank();
    for (segment, name) in layout.segments.iter().zip(&spelling.segments) {
        let keyword = if segment.stations.is_empty() { "segment" } else { "platform" };
        let ends = segment.ends.map(|end| spelling.nodes[end.0].as_str()).join(if segment.is_one_way {
            " -> "
        } else {
            " -- "
        });
        line!(
            text,
            "{keyword} {name}: {ends} length {} m speed {};",
            decimal(segment.length, 6),
            speed(segment.speed)
        );
    }
    text.blank();
    for vertex in (0..layout.nodes.len()).map(VertexId) {
        transitions(layout, spelling, vertex, &mut text);
    }
    for (&vertex, (boundary, approach)) in &spelling.portals {
        let (node, segments) = (&spelling.nodes[vertex.0], &layout.nodes[vertex.0].segments);
        let fastest = segments.iter().map(|id| layout.segments[id.0].speed).fold(0.0, f64::max);
        let length = decimal(layout.longest_train, 6);
        line!(text, "\n// Trains enter or leave where others run through.\nboundary {boundary};");
        line!(text, "segment {approach}: {boundary} -- {node} length {length} m speed {};", speed(fastest));
        line!(text, "transition {node}: {approach} <-> {};", spelling.list(segments.iter().copied()));
    }
    text
}

/// States the moves through a node in few lines, or in none if they go without saying.
fn transitions(layout: &Layout, spelling: &Spelling, vertex: VertexId, text: &mut Text) {
    let node = &layout.nodes[vertex.0];
    let touches = |id: SegmentId, end: usize| {
        !layout.segments[id.0].is_one_way || layout.segments[id.0].ends[end] == vertex
    };
    let is_implied = |from: &SegmentId, to: &SegmentId| from != to && touches(*from, 1) && touches(*to, 0);
    if node.segments.len() == 2 && !node.needs_portal {
        let pairs = node.segments.iter().flat_map(|from| node.segments.iter().map(move |to| (*from, *to)));
        if pairs.filter(|(from, to)| is_implied(from, to)).all(|each| node.moves.contains(&each)) {
            return;
        }
    }
    let mut left = node.moves.clone();
    let onward = |left: &BTreeSet<(SegmentId, SegmentId)>, from: SegmentId| -> Vec<SegmentId> {
        left.iter().filter(|(other, _)| *other == from).map(|(_, to)| *to).collect()
    };
    // The stem of the points has the most ways on, and makes the shortest statement.
    while let Some(stem) =
        left.iter().rev().map(|(from, _)| *from).max_by_key(|&from| onward(&left, from).len())
    {
        let targets = onward(&left, stem);
        let sources: Vec<SegmentId> =
            node.segments.iter().copied().filter(|&from| onward(&left, from) == targets).collect();
        let moves: Vec<(SegmentId, SegmentId)> =
            sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to))).collect();
        let is_mutual = moves.iter().all(|&(from, to)| left.contains(&(to, from)));
        left.retain(|&(from, to)| !(moves.contains(&(from, to)) || is_mutual && moves.contains(&(to, from))));
        let arrow = if is_mutual { "<->" } else { "->" };
        line!(
            text,
            "transition {}: {} {arrow} {};",
            spelling.nodes[vertex.0],
            spelling.list(sources),
            spelling.list(targets)
        );
    }
}
