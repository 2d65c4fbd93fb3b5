//! All that the page needs to know about a path through a step graph, whatever its times: its calls, its
//! holds, its course in each diagram and its place in the printed timetable. So the page knows no rule of the
//! language. `script/data.js` describes the fields.

use rail_model::{NodeKind, Resource, System};
use serde_json::{Value, json};

use super::terms::{Terms, Weight};
use crate::itinerary::{Call, Itinerary};
use crate::picture::course::{Corner, Course, Figure, Stroke};
use crate::picture::scene::Scene;
use crate::picture::time_distance::Diagram;
use crate::printed::Column;
use crate::stations::Stations;
use crate::timetable::is_listed;

/// The page knows a node or segment by its position in one list of them all, the nodes first.
pub(super) fn resource_index(system: &System, resource: Resource) -> usize {
    match resource {
        Resource::Node(node) => node.index(),
        Resource::Segment(segment) => system.nodes.len() + segment.index(),
    }
}

pub(super) fn json<'a>(
    itinerary: &Itinerary<'a>,
    column: &Column,
    (scene, diagram, stations): (&Scene, &Diagram, &Stations),
    terms: &mut Terms<'a>,
) -> Value {
    let (system, graph, definition) = (scene.system, &*itinerary.train.steps, &*itinerary.train.definition);
    let position = |position: Option<usize>| position.map_or(-1, |position| position as i64);
    let call = |call: &Call| {
        let flags = [call.is_entry, call.reverses, is_listed(stations, itinerary, call)];
        let onto = call.onto.map(|segment| resource_index(system, Resource::Segment(segment)));
        [
            resource_index(system, call.site.into()) as i64,
            position(call.arrival),
            position(call.departure),
            position(onto),
            bits(&flags),
        ]
    };
    let mut holds = Vec::new();
    for stay in graph.stays(itinerary.events.iter().copied()) {
        let hold = &graph.holds[stay.hold];
        if !matches!(hold.resource, Resource::Node(node) if system.nodes[node].kind != NodeKind::Station) {
            let buffer = terms.weight(Weight::Buffers(&hold.buffers));
            holds.extend([resource_index(system, hold.resource), stay.taken, stay.released, buffer]);
        }
    }
    let route = graph.route(itinerary.events.iter().copied()).into_iter().map(|run| graph.runs[run]);
    let ways: Vec<Vec<usize>> = (scene.trackwork.ways_of(route).iter())
        .map(|way| {
            let is_backward = |segment: usize, from| scene.layout.headings[segment].ends[0] != from;
            way.iter()
                .map(|&(part, from)| 2 * part.index() + usize::from(is_backward(part.index(), from)))
                .collect()
        })
        .collect();
    let courses = diagram.axes.iter().map(|axis| course(&Course::new(itinerary, &scene.trackwork, axis)));
    json!({
        "eventCount": itinerary.events.len(),
        "brakes": itinerary.brakes(),
        "alwaysStands": itinerary.always_stands(),
        "isLong": !definition.length.is_zero(),
        "dwell": terms.term(&definition.dwell),
        "calls": itinerary.calls.iter().flat_map(call).collect::<Value>(),
        "holds": holds,
        "ways": ways,
        "courses": courses.collect::<Value>(),
        "block": column.block,
        "cells": column.cells.iter().flat_map(|&(row, call)| [row, call]).collect::<Value>(),
    })
}

fn course(Course { strokes, figures }: &Course) -> Value {
    // Heights are whole tenths of a pixel.
    let tenths = |y: f64| (y * 10.0).round() as i64;
    let corner = |corner: &Corner| [corner.event as i64, corner.instant as i64, tenths(corner.y)];
    let stroke =
        |stroke: &Stroke| json!([stroke.is_jump, stroke.corners.iter().flat_map(corner).collect::<Value>()]);
    let figure = |figure: &Figure| {
        let flags = bits(&[figure.is_arrival, figure.is_above, figure.is_entry]);
        [figure.event as i64, tenths(figure.y), flags, figure.stretch as i64]
    };
    json!({
        "strokes": strokes.iter().map(stroke).collect::<Value>(),
        "figures": figures.iter().flat_map(figure).collect::<Value>(),
    })
}

/// The first flag is worth 1, the second 2, and so on.
fn bits(flags: &[bool]) -> i64 {
    flags.iter().rev().fold(0, |bits, &flag| 2 * bits + i64::from(flag))
}
