//! Draws the network schematic: tracks, symbols, names and a key. The page adds the trains' routes,
//! which change with the timetable.

use rail_model::{NodeId, NodeKind, Resource, SegmentId, Site};

use super::key::Key;
use super::labels::Area;
use super::layout::Layout;
use super::network_labels::Labeller;
use super::network_symbols::{HALO, arrowhead, buffer_stop, number, place_areas, symbol, symbol_area};
use super::scene::Scene;
use super::schematic::Schematic;
use super::svg::{self, ALERT_SHADE, INK, Position, RULE, SHADE, TRACK};
use super::trackwork::Trackwork;
use crate::markup::put;

/// In pixels: a thousand screens across.
const MOST_TRACK: f64 = 1e6;
const LONGEST_SLAB: f64 = 110.0;
const PADDING: f64 = 18.0;

/// Whether the picture would be of a size that anyone can look at.
pub(crate) fn is_drawable(layout: &Layout, schematic: &Schematic) -> bool {
    let pieces = schematic.lines.iter().flat_map(|line| line.windows(2));
    layout.has_rows
        && pieces.map(|pair| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1)).sum::<f64>() <= MOST_TRACK
}

/// `contested` is what the trains of the conflicts fight over.
pub(crate) fn draw(scene: &Scene, schematic: &Schematic, contested: &[Resource]) -> String {
    let Scene { system, trackwork, layout, services, .. } = scene;
    let shown = |resource: &Resource| match *resource {
        Resource::Segment(segment) => {
            trackwork.parts(segment).iter().map(|&part| Resource::Segment(part)).collect()
        }
        node => vec![node],
    };
    let contested: Vec<Resource> = contested.iter().flat_map(shown).collect();
    let mut body = String::new();
    let places = place_areas(trackwork, layout, schematic).into_iter();
    for (_, area) in places.filter(|(id, _)| trackwork.places[id.index()].nodes.len() > 1) {
        svg::rectangle(&mut body, area, &format!(r#"rx="8" fill="{SHADE}" stroke="{RULE}""#));
    }
    platform_edges(&mut body, trackwork, schematic);
    tracks(&mut body, scene, schematic, &contested);
    nodes(&mut body, trackwork, layout, schematic);
    let mut labeller = Labeller::new(trackwork, layout, schematic);
    body += &labeller.write_all(&contested);

    let bounds = labeller.bounds();
    let least_width = if services.list.len() > 6 { svg::WIDTH - 2.0 * PADDING } else { 640.0 };
    let width = (bounds.right - bounds.left).max(least_width);
    let left = bounds.centre().0 - width / 2.0;
    let key = key(scene, !contested.is_empty(), (left, bounds.bottom + 32.0), width.min(svg::WIDTH));
    let frame = [
        left - PADDING,
        bounds.top - PADDING,
        width + 2.0 * PADDING,
        key.bottom() - bounds.top + 2.0 * PADDING,
    ];
    let description =
        format!("Network of {} nodes and {} segments", system.nodes.len(), system.segments.len());
    svg::document(&description, frame, &(body + &key.out))
}

fn tracks(
    out: &mut String,
    Scene { trackwork, layout, .. }: &Scene,
    schematic: &Schematic,
    contested: &[Resource],
) {
    let Schematic { positions, lines, gauge } = schematic;
    out.push_str(r#"<g fill="none" stroke-linejoin="round">"#);
    for resource in contested {
        let (line, width, cap) = match resource {
            Resource::Segment(segment) => {
                (svg::polyline(&lines[segment.index()]), gauge + 2.0 * HALO, "butt")
            }
            Resource::Node(node) => (svg::dot(positions[node.index()]), gauge + 26.0, "round"),
        };
        put!(out, r#"<path class="contested" d="{line}" stroke="{ALERT_SHADE}" stroke-width="{width}" "#);
        put!(out, r#"stroke-linecap="{cap}"/>"#);
    }
    let plain = trackwork
        .nodes
        .iter()
        .zip(positions)
        .filter(|(node, _)| node.kind == NodeKind::Plain && !node.moves.is_empty());
    let joints: String = plain.map(|(_, &at)| svg::dot(at)).collect();
    put!(out, r#"<g stroke="{TRACK}" stroke-width="{gauge}"><path d="{joints}" stroke-linecap="round"/>"#);
    for (line, source) in lines.iter().zip(&trackwork.sources) {
        put!(out, r#"<path data-segment="{}" d="{}"/>"#, source.index(), svg::polyline(line));
    }
    let one_way = trackwork
        .segments
        .iter()
        .zip(lines)
        .zip(&layout.headings)
        .filter(|((it, _), _)| it.is_one_way && !it.is_platform);
    let arrows = one_way
        .filter_map(|((segment, line), heading)| arrowhead(line, heading.ends == segment.ends, *gauge));
    put!(
        out,
        r#"</g><g class="routes"></g><path d="{}" stroke="{INK}" stroke-width="1.3"/></g>"#,
        arrows.collect::<String>()
    );
}

/// A slab along each platform, if all their tracks are level for long enough.
fn platform_edges(
    out: &mut String,
    trackwork: &Trackwork,
    Schematic { positions, lines, gauge }: &Schematic,
) {
    let mut slabs = String::new();
    for (index, &(site, _)) in trackwork.sites.iter().enumerate() {
        let (Site::Platform(platform), (x, y)) = (site, positions[index]) else { continue };
        let reach = |part: &SegmentId| {
            lines[part.index()].iter().filter(|at| at.1 == y).map(|at| (at.0 - x).abs()).fold(0.0, f64::max)
        };
        let half = trackwork.parts(platform).iter().map(reach).fold(LONGEST_SLAB, f64::min) - 8.0;
        if half < 24.0 {
            return;
        }
        let slab = Area::around((x, y + gauge / 2.0 + 6.0), half, 3.5);
        svg::rectangle(&mut slabs, slab, &format!(r#"class="slab" rx="1.5" fill="{RULE}""#));
    }
    out.push_str(&slabs);
}

fn nodes(
    out: &mut String,
    trackwork: &Trackwork,
    layout: &Layout,
    Schematic { positions, gauge, .. }: &Schematic,
) {
    // For each node, how many segments come from the left and from the right.
    let mut sides = vec![[0, 0]; trackwork.nodes.len()];
    for heading in &layout.headings {
        (0..2).for_each(|end| sides[heading.ends[end].index()][1 - end] += 1);
    }
    for (id, node) in NodeId::enumerate(&trackwork.nodes) {
        let at = positions[id.index()];
        match trackwork.sites[id.index()].0 {
            Site::Node(node) => put!(out, r#"<g data-node="{}">"#, node.index()),
            Site::Platform(platform) => put!(out, r#"<g data-platform="{}">"#, platform.index()),
        }
        let towards = match sides[id.index()] {
            [1, 0] if node.kind != NodeKind::Boundary => Some(1.0),
            [0, 1] if node.kind != NodeKind::Boundary => Some(-1.0),
            _ => None,
        };
        if towards.is_none() || node.kind != NodeKind::Plain {
            symbol(out, node.kind, at, *gauge);
            number(out, trackwork, id, at);
        }
        if let Some(towards) = towards {
            let beyond = if node.kind == NodeKind::Station { 16.5 } else { 0.0 };
            buffer_stop(out, (at.0 + towards * beyond, at.1), towards, *gauge);
        }
        out.push_str("</g>");
    }
}

fn key(scene: &Scene, has_contest: bool, corner: Position, width: f64) -> Key {
    let mut key = Key::new(corner, width);
    let has_platforms = scene.system.segments.iter().any(|segment| segment.is_platform);
    let kinds = [
        (NodeKind::Boundary, "boundary"),
        (NodeKind::Station, if has_platforms { "platform" } else { "station" }),
        (NodeKind::Signal, "signal"),
        (NodeKind::Plain, "node"),
    ];
    for (kind, word) in
        kinds.into_iter().filter(|(kind, _)| scene.trackwork.nodes.iter().any(|node| node.kind == *kind))
    {
        key.symbol(word, |out, area| {
            let x = area.right - symbol_area(kind, (0.0, 0.0), 4.0).right;
            symbol(out, kind, (x, area.centre().1 + if kind == NodeKind::Signal { 5.0 } else { 0.0 }), 4.0);
        });
    }
    if has_contest {
        key.symbol("fought over", |out, area| {
            svg::rectangle(out, area, &format!(r#"rx="6" fill="{ALERT_SHADE}""#))
        });
    }
    if !scene.services.list.is_empty() {
        key.new_line();
        key.services(&scene.services);
    }
    key
}
