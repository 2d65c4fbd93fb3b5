//! What the page's script is told. `script/data.js` describes each field.

use std::collections::{BTreeSet, HashMap};

use rail_model::{
    Cause, Link, NodeId, NodeKind, Parameter, ParameterId, Resource, SegmentId, Site, Status, TrainId,
};
use serde_json::{Map, Value, json};

use super::paths::resource_index;
use super::plans::Pools;
use super::report::Report;
use super::terms::Terms;
use crate::picture::bands::Bands;
use crate::picture::distance_axis::DistanceAxis;
use crate::picture::scene::Scene;
use crate::picture::schematic::Schematic;
use crate::picture::svg::{self, Px};
use crate::picture::time_distance::Diagram;
use crate::picture::train_lines;
use crate::quantity::{self, Notation, Unit};
use crate::stations::Stations;

pub(super) fn json(
    report: &Report,
    notation: &Notation,
    scene: &Scene,
    schematic: &Schematic,
    diagram: &Diagram,
) -> String {
    let system = report.system;
    let stations = Stations::new(system);
    let mut pools = Pools::new(scene, Terms::new(notation));
    let opening = report.timetable().map(|timetable| pools.timetable(timetable));
    let witnesses = pools.witnesses(&report.synthesis.witnesses);
    let colours: Map<_, _> =
        svg::NAMED.iter().map(|(name, colour)| ((*name).to_owned(), json!(colour.light))).collect();
    let tracks = schematic
        .lines
        .iter()
        .map(|line| line.iter().map(|&(x, y)| json!([Px(x).rounded(), Px(y).rounded()])).collect::<Value>());
    let closure = |closure: &rail_model::Closure| {
        let resources = closure.resources.iter().map(|&resource| resource_index(system, resource));
        json!({ "from": pools.terms.term(&closure.from), "to": pools.terms.term(&closure.to), "resources": resources.collect::<Value>() })
    };
    let closures: Value = system.closures.iter().map(closure).collect();
    json!({
        "title": report.title,
        "isComplete": report.status() != Status::Incomplete,
        "hasAllWitnesses": witnesses.len() == report.synthesis.witnesses.len(),
        "hasUnits": system.has_units,
        "hasOptimum": report.scheduling.is_some_and(|scheduling| scheduling.optimum.is_some()),
        "colours": colours,
        "font": svg::FONT,
        "clockSteps": quantity::CLOCK_STEPS,
        "figureScale": train_lines::FIGURE_SCALE,
        "parameters": parameters(notation, &pools.terms),
        "nodeCount": system.nodes.len(),
        "resources": resources(scene, &stations),
        "segmentGroups": segment_groups(scene),
        "stations": station_rows(scene, &stations),
        "trains": trains(report, scene),
        "closures": closures,
        "tracks": tracks.collect::<Value>(),
        "gauge": schematic.gauge,
        "diagram": { "left": diagram.left, "width": diagram.width },
        "lines": diagram.axes.iter().map(|axis| line(scene, diagram, axis)).collect::<Value>(),
        "domain": pools.terms.piece(&system.domain()),
        "region": report.synthesis.region.pieces.iter().map(|piece| pools.terms.piece(piece)).collect::<Value>(),
        "opening": opening,
        "chain": chain(report),
        "witnesses": witnesses,
        "pools": pools.into_json(diagram, &stations),
    })
    .to_string()
}

fn parameters(notation: &Notation, terms: &Terms) -> Value {
    let parameter = |(id, parameter): (ParameterId, &Parameter)| {
        let kind = match notation.unit(id) {
            Unit::Speed => "speed",
            Unit::Clock => "moment",
            Unit::Percent => "percent",
            Unit::Duration => "duration",
            _ => "number",
        };
        let high = parameter.high.as_ref().map(|high| terms.variable(id, high));
        json!({ "name": notation.name(id), "kind": kind, "low": terms.variable(id, &parameter.low), "high": high })
    };
    ParameterId::enumerate(&notation.system.parameters).map(parameter).collect()
}

fn resources(Scene { system, .. }: &Scene, stations: &Stations) -> Value {
    let site = |site: Site, kind: &str| match stations.is_timing_point(site) {
        true => {
            json!({ "name": system.site_name(site), "kind": kind, "place": stations.name(site), "platform": stations.platform(site) })
        }
        false => json!({ "name": system.site_name(site), "kind": kind }),
    };
    let nodes = NodeId::enumerate(&system.nodes).map(|(id, node)| {
        let kind = match node.kind {
            NodeKind::Boundary => "boundary",
            NodeKind::Station => "station",
            NodeKind::Plain => "node",
            NodeKind::Signal => "signal",
        };
        site(Site::Node(id), kind)
    });
    let segments = SegmentId::enumerate(&system.segments).map(|(id, segment)| {
        let mut written = match segment.is_platform {
            true => site(Site::Platform(id), "platform"),
            false => json!({ "name": segment.name, "kind": "segment" }),
        };
        written["ends"] = json!(segment.ends.map(NodeId::index));
        written["length"] = segment.length.as_ref().map(quantity::length).into();
        written
    });
    nodes.chain(segments).collect()
}

/// Without a timetable, the network shows where the trains in question could go.
fn trains(report: &Report, scene: &Scene) -> Value {
    let blamed = report.conflicts().iter().flat_map(|conflict| {
        conflict.trains.iter().chain(conflict.contested.iter().flat_map(|contest| &contest.trains))
    });
    let blamed: BTreeSet<TrainId> = blamed.copied().collect();
    let train = |(id, train): (TrainId, &rail_model::Train)| {
        let is_shown = report.timetable().is_none() && (blamed.is_empty() || blamed.contains(&id));
        let runs = train.steps.runs.iter().filter(|_| is_shown);
        let reach: BTreeSet<_> =
            runs.flat_map(|run| scene.trackwork.parts(run.segment)).map(|part| part.index()).collect();
        let (label, room) = train_lines::name(scene, id);
        let (service, colour) = (scene.services.of(id), scene.services.colour(id).light);
        json!({ "name": train.name, "label": label, "room": room, "service": service, "colour": colour, "reach": reach })
    };
    TrainId::enumerate(&report.system.trains).map(train).collect()
}

fn line(scene: &Scene, diagram: &Diagram, axis: &DistanceAxis) -> Value {
    let spans =
        (0..scene.system.segments.len()).map(|index| axis.span(&scene.trackwork, SegmentId::new(index)));
    let closed = scene.system.closures.iter().map(|closure| diagram.closed_heights(axis, &closure.resources));
    json!({ "name": axis.name, "height": axis.height(), "spans": spans.collect::<Vec<_>>(), "closed": closed.collect::<Vec<_>>() })
}

/// The rows of the occupation chart: each long track with its loops and stubs, from left to right,
/// so that a train's bars form a staircase.
fn segment_groups(Scene { system, trackwork, layout, .. }: &Scene) -> Vec<Vec<usize>> {
    let bands = Bands::new(trackwork, layout);
    let mut group_of: Vec<usize> = Vec::new();
    for (index, track) in layout.tracks.iter().enumerate() {
        let is_short = track.points.iter().filter(|&&point| layout.is_node(point)).count() < 6;
        let parent = track.parent.filter(|_| is_short || layout.is_station_plan);
        group_of.push(parent.map_or(index, |parent| group_of[parent]));
    }
    let key = |&segment: &SegmentId| {
        let part = trackwork.parts(segment)[0];
        let (track, heading) = (layout.track_of(part), layout.headings[part.index()]);
        let columns = heading.ends.map(|node| layout.node(node).column);
        // A ring's way back comes after its last node.
        let start = columns[usize::from(heading.turns[1])];
        (
            (bands.of_segment(part), group_of[track]),
            start + columns[1],
            if layout.is_station_plan { segment.index() } else { track },
        )
    };
    let mut segments: Vec<SegmentId> = (0..system.segments.len()).map(SegmentId::new).collect();
    segments.sort_by_cached_key(key);
    let indices =
        |group: &[SegmentId]| group.iter().map(|&id| resource_index(system, Resource::Segment(id))).collect();
    segments.chunk_by(|one, other| key(one).0 == key(other).0).map(indices).collect()
}

/// The rows of the platform chart: the stations along each line, each with its platforms.
fn station_rows(Scene { system, trackwork, layout, .. }: &Scene, stations: &Stations) -> Value {
    let bands = Bands::new(trackwork, layout);
    let mut nodes: Vec<NodeId> = NodeId::enumerate(&trackwork.nodes)
        .filter(|(_, node)| node.kind == NodeKind::Station)
        .map(|(id, _)| id)
        .collect();
    nodes.sort_by_key(|&node| (bands.of_point(node.index()), layout.node(node).column));
    let mut rows: Vec<(&str, Vec<usize>)> = Vec::new();
    let mut row_of = HashMap::new();
    for site in nodes.into_iter().map(|node| trackwork.sites[node.index()].0) {
        let row = *row_of.entry(stations.name(site)).or_insert_with(|| {
            rows.push((stations.name(site), Vec::new()));
            rows.len() - 1
        });
        rows[row].1.push(resource_index(system, site.into()));
    }
    rows.iter_mut().for_each(|(_, sites)| sites.sort_unstable());
    rows.into_iter().map(|(name, sites)| json!({ "name": name, "sites": sites })).collect()
}

/// The links of the optimum's chains that run along a train or hand a track over. The chains of a sum of
/// delays would cover the picture, and the page has those in words.
fn chain(report: &Report) -> Vec<[u32; 4]> {
    let best = report.scheduling.and_then(|scheduling| scheduling.optimum.as_ref());
    let best = best.filter(|best| best.value.is_some() && !report.has_breakdown());
    let link = |link: &Link| {
        let (from, to) = link.from.zip(link.to)?;
        let is_step = from.train == to.train && from.position.abs_diff(to.position) == 1;
        (is_step || matches!(link.cause, Cause::Handover(_))).then_some([
            from.train.0,
            from.position,
            to.train.0,
            to.position,
        ])
    };
    best.into_iter().flat_map(|best| best.chains.iter().flatten()).filter_map(link).collect()
}
