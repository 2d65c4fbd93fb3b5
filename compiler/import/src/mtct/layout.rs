//! MTCT's directed graph as Rail's track.
//!
//! An edge and its reverse are one segment. The edges of a station that follow each other without
//! points between them are one platform, since a train must fit the platform on which it stops.

use std::collections::BTreeSet;

use super::graphml::{EdgeId, VertexId};
use super::instance::Instance;
use crate::words::{self, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SegmentId(pub usize);

pub struct Segment {
    pub ends: [VertexId; 2],
    pub is_one_way: bool,

    pub length: f64,
    pub speed: f64,
    /// The positions of the stations that it is a platform of.
    pub stations: BTreeSet<usize>,
}

#[derive(Clone, Default)]
pub struct Node {
    /// None, if the vertex is unconnected or lies inside a platform.
    pub segments: BTreeSet<SegmentId>,
    pub moves: BTreeSet<(SegmentId, SegmentId)>,
    pub is_boundary: bool,
    /// Trains enter or leave here, but others run through, so it needs a boundary beside it.
    pub needs_portal: bool,
    /// The segments on which a train may wait before it.
    pub faces: Vec<SegmentId>,
}

pub struct Layout {
    pub segments: Vec<Segment>,
    /// One for each vertex.
    pub nodes: Vec<Node>,
    pub longest_train: f64,
    /// Whether MTCT lets trains turn back anywhere. In Rail they can do that only on platforms.
    pub allows_reversal: bool,
}

impl Layout {
    pub fn of(instance: &Instance, assumed: &mut Vec<String>) -> Self {
        let graph = &instance.graph;
        let is_terminal = |vertex: VertexId| {
            instance.trains.iter().any(|train| [train.entry, train.exit].contains(&vertex))
        };
        let (segments, of_edge) = segments(instance, &is_terminal, assumed);
        let mut nodes: Vec<Node> = vec![Node::default(); graph.vertices.len()];
        for (position, segment) in segments.iter().enumerate() {
            segment.ends.iter().for_each(|end| _ = nodes[end.0].segments.insert(SegmentId(position)));
        }
        for &(edge, next) in &instance.successions {
            if of_edge[edge.0] != of_edge[next.0] {
                nodes[graph.edges[edge.0].to.0].moves.insert((of_edge[edge.0], of_edge[next.0]));
            }
        }

        let longest_train = instance.trains.iter().map(|train| train.stock.length).fold(0.0, f64::max);
        for (position, node) in nodes.iter_mut().enumerate() {
            let is_terminal = is_terminal(VertexId(position));
            // Only a boundary keeps trains from running through between two segments.
            node.is_boundary = node.moves.is_empty() && (is_terminal || node.segments.len() > 1);
            node.needs_portal = is_terminal && !node.is_boundary;
            if graph.vertices[position].is_border {
                let arriving: BTreeSet<SegmentId> = node.moves.iter().map(|(from, _)| *from).collect();
                node.faces =
                    arriving.into_iter().filter(|from| segments[from.0].length >= longest_train).collect();
            }
        }
        let turns_back = |(edge, next): &(EdgeId, EdgeId)| graph.edges[edge.0].from == graph.edges[next.0].to;
        Self { segments, nodes, longest_train, allows_reversal: instance.successions.iter().any(turns_back) }
    }
}

/// The segments, and the one that each edge is part of.
fn segments(
    instance: &Instance,
    is_terminal: &dyn Fn(VertexId) -> bool,
    assumed: &mut Vec<String>,
) -> (Vec<Segment>, Vec<SegmentId>) {
    let graph = &instance.graph;
    let reverse = |edge: EdgeId| graph.edge(graph.edges[edge.0].to, graph.edges[edge.0].from);
    let mut stations: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); graph.edges.len()];
    for (position, station) in instance.stations.iter().enumerate() {
        for edge in station.edges.iter().flat_map(|&edge| [Some(edge), reverse(edge)]).flatten() {
            stations[edge.0].insert(position);
        }
    }
    let mut neighbours: Vec<BTreeSet<VertexId>> = vec![BTreeSet::new(); graph.vertices.len()];
    for edge in &graph.edges {
        neighbours[edge.from.0].insert(edge.to);
        neighbours[edge.to.0].insert(edge.from);
    }
    // The edge with which a platform goes on after this one, or went before it.
    let continuation = |edge: EdgeId, is_forwards: bool| -> Option<EdgeId> {
        let (from, to) = (graph.edges[edge.0].from, graph.edges[edge.0].to);
        let (back, joint) = if is_forwards { (from, to) } else { (to, from) };
        let is_plain = !stations[edge.0].is_empty() && neighbours[joint.0].len() == 2 && !is_terminal(joint);
        let beyond = *neighbours[joint.0].iter().find(|&&other| other != back && is_plain)?;
        let other = if is_forwards { graph.edge(joint, beyond) } else { graph.edge(beyond, joint) }?;
        let is_joined =
            instance.successions.contains(&if is_forwards { (edge, other) } else { (other, edge) });
        let is_alike =
            stations[other.0] == stations[edge.0] && reverse(other).is_some() == reverse(edge).is_some();
        (is_joined && is_alike).then_some(other)
    };

    let mut segments: Vec<Segment> = Vec::new();
    let mut of_edge: Vec<Option<SegmentId>> = vec![None; graph.edges.len()];
    let mut lopsided: Vec<String> = Vec::new();
    for first in (0..graph.edges.len()).map(EdgeId) {
        if of_edge[first.0].is_some() {
            continue;
        }
        let edge = &graph.edges[first.0];
        let mut segment = Segment {
            ends: [edge.from, edge.to],
            is_one_way: reverse(first).is_none(),

            length: 0.0,
            speed: f64::INFINITY,
            stations: stations[first.0].clone(),
        };
        let mut parts: Vec<EdgeId> = vec![first];
        for is_forwards in [false, true] {
            let mut last = first;
            while let Some(next) = continuation(last, is_forwards) {
                let far = if is_forwards { graph.edges[next.0].to } else { graph.edges[next.0].from };
                // A platform that went all round a circle would have no two ends.
                if of_edge[next.0].is_some() || segment.ends.contains(&far) {
                    break;
                }
                segment.ends[usize::from(is_forwards)] = far;
                parts.push(next);
                last = next;
            }
        }
        for part in parts {
            let opposite = reverse(part).unwrap_or(part);
            let (edge, back) = (&graph.edges[part.0], &graph.edges[opposite.0]);
            if (edge.length, edge.speed) != (back.length, back.speed) {
                lopsided.push(quote(&format!(
                    "{} - {}",
                    graph.vertices[edge.from.0].name, graph.vertices[edge.to.0].name
                )));
            }

            segment.length += edge.length.max(back.length);
            segment.speed = segment.speed.min(edge.speed).min(back.speed);
            of_edge[part.0] = Some(SegmentId(segments.len()));
            of_edge[opposite.0] = of_edge[part.0];
        }
        segments.push(segment);
    }
    if !lopsided.is_empty() {
        let edges = words::list(lopsided, 3);
        assumed.push(format!(
            "the greater length and the lower speed hold where the two directions differ: {edges}"
        ));
    }
    (segments, of_edge.into_iter().flatten().collect())
}
