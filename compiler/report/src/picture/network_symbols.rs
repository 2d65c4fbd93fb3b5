//! The symbols of the network schematic, and the room that they take.

use rail_model::{NodeId, NodeKind, PlaceId};

use super::labels::Area;
use super::layout::Layout;
use super::schematic::Schematic;
use super::svg::{self, INK, Lettering, MUTED, PAPER, Position, Px};
use super::trackwork::Trackwork;
use crate::markup::put;

/// How far the mark of a contested segment reaches beyond its track.
pub(super) const HALO: f64 = 7.0;
/// A platform number of no more characters than this stands in the station's symbol.
const SHORT_NUMBER: usize = 3;

/// What a node's symbol covers.
pub(super) fn symbol_area(kind: NodeKind, (x, y): Position, gauge: f64) -> Area {
    let half = gauge / 2.0;
    match kind {
        NodeKind::Station => Area::around((x, y), 11.0, half + 3.5),
        NodeKind::Boundary => Area::around((x, y), 4.0, half + 4.0),
        NodeKind::Plain => Area::around((x, y), 4.0, 4.0),
        NodeKind::Signal => Area { left: x - 3.5, top: y - half - 11.0, right: x + 3.5, bottom: y + half },
    }
}

/// The frames around places whose nodes stand side by side.
pub(super) fn place_areas(
    trackwork: &Trackwork,
    layout: &Layout,
    schematic: &Schematic,
) -> Vec<(PlaceId, Area)> {
    let places = trackwork.places.iter().enumerate().map(|(index, place)| (PlaceId::new(index), place));
    let level = places.filter(|(id, place)| {
        place.nodes.first().is_some_and(|node| layout.places[node.index()] == Some(*id))
    });
    let frame =
        |node: &NodeId| Area::around(schematic.positions[node.index()], 16.5, schematic.gauge / 2.0 + 10.0);
    level.filter_map(|(id, place)| Some((id, place.nodes.iter().map(frame).reduce(Area::union)?))).collect()
}

/// Whether the node needs no name beside it: its number is in its symbol, or it is all of its place.
pub(super) fn has_number(trackwork: &Trackwork, node: NodeId) -> bool {
    trackwork.nodes[node].kind == NodeKind::Station
        && trackwork.sites[node.index()].1.chars().count() <= SHORT_NUMBER
}

pub(super) fn number(out: &mut String, trackwork: &Trackwork, node: NodeId, at: Position) {
    let number = &trackwork.sites[node.index()].1;
    if has_number(trackwork, node) && !number.is_empty() {
        Lettering { size: 10.0, ..Lettering::STRONG }.write(out, at, "middle", number);
    }
}

pub(super) fn symbol(out: &mut String, kind: NodeKind, at: Position, gauge: f64) {
    let area = symbol_area(kind, at, gauge);
    let (x, y) = (Px(at.0), Px(at.1));
    match kind {
        NodeKind::Station => {
            svg::rectangle(out, area, &format!(r#"rx="5" fill="{PAPER}" stroke="{INK}" stroke-width="1.6""#))
        }
        NodeKind::Boundary => svg::rectangle(out, area, &format!(r#"rx="1.5" fill="{INK}""#)),
        NodeKind::Plain => {
            put!(
                out,
                r#"<circle cx="{x}" cy="{y}" r="3" fill="{PAPER}" stroke="{INK}" stroke-width="1.2"/>"#
            );
        }
        NodeKind::Signal => {
            let lamp = Px(area.top + 3.5);
            put!(out, r#"<path d="M{x} {lamp}V{}" stroke="{MUTED}" stroke-width="1.3"/>"#, Px(area.bottom));
            put!(out, r#"<circle cx="{x}" cy="{lamp}" r="3.2" fill="{MUTED}"/>"#);
        }
    }
}

/// The end of a track that comes from the left if `towards` is 1, and from the right if it is -1.
pub(super) fn buffer_stop(out: &mut String, (x, y): Position, towards: f64, gauge: f64) {
    let (half, back) = (gauge / 2.0 + 3.0, x - 4.0 * towards);
    let path = svg::polyline(&[(back, y - half), (x, y - half), (x, y + half), (back, y + half)]);
    put!(out, r#"<path class="buffer-stop" d="{path}" fill="none" stroke="{INK}" stroke-width="2"/>"#);
}

/// Path data for an arrowhead in the middle of the line's longest level part, if that has room for one.
pub(super) fn arrowhead(line: &[Position], is_forward: bool, gauge: f64) -> Option<String> {
    let length = |pair: &&[Position]| (pair[1].0 - pair[0].0).abs();
    let level = line.windows(2).filter(|pair| pair[0].1 == pair[1].1 && length(pair) >= 44.0);
    let pair = level.max_by(|one, other| length(one).total_cmp(&length(other)))?;
    let towards = if (pair[1].0 > pair[0].0) == is_forward { 1.0 } else { -1.0 };
    let (x, y, half) = (f64::midpoint(pair[0].0, pair[1].0), pair[0].1, gauge / 2.0 + 1.5);
    Some(svg::polyline(&[
        (x - 2.5 * towards, y - half),
        (x + 2.5 * towards, y),
        (x - 2.5 * towards, y + half),
    ]))
}
