//! Finds room for the names in the network schematic.
//!
//! Places, stations and boundaries are always named, if need be farther off with a leader line.
//! The other kinds of name appear only when nearly all of their kind fit: a few scattered ones
//! would look like the important ones.

use rail_model::{NodeId, NodeKind, Resource, SegmentId};

use super::labels::{Area, Occupied};
use super::layout::Layout;
use super::network_symbols::{HALO, has_number, place_areas, symbol_area};
use super::schematic::Schematic;
use super::svg::{self, ALERT, INK, Lettering, Position};
use super::trackwork::Trackwork;
use crate::markup::put;

const SPACE: f64 = 4.0;
const STEM: f64 = 7.0;
/// How far a name goes to keep its leader line from crossing anything.
const NEAR: f64 = 140.0;
const ABOVE: Position = (0.0, -1.0);
const BELOW: Position = (0.0, 1.0);
const CORNERS: [Position; 4] = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)];

pub(super) struct Labeller<'a> {
    trackwork: &'a Trackwork,
    layout: &'a Layout,
    schematic: &'a Schematic,
    /// By anything at all, and by names alone.
    occupied: [Occupied; 2],
    /// Kept free for the leader lines of names that will have to stand farther off.
    corridors: Occupied,
    out: String,
}

struct Label {
    text: String,
    lettering: Lettering,
    /// What it names.
    subject: Area,
    /// The directions in which it may stand, the best first.
    sides: Vec<Position>,
    /// A short line tells which of several places under a long name is meant.
    has_stem: bool,
}

impl Label {
    /// The line to the subject from a name above or below it.
    fn leader(&self, name: Area) -> Area {
        let x = self.subject.centre().0;
        let (top, bottom) = if name.top < self.subject.top {
            (name.bottom, self.subject.top)
        } else {
            (self.subject.bottom, name.top)
        };
        Area { left: x - 1.0, top, right: x + 1.0, bottom }
    }

    fn area(&self, (dx, dy): Position, distance: f64) -> Area {
        let (half_width, half_height) =
            (self.lettering.width(&self.text) / 2.0 + 2.0, self.lettering.size / 2.0 + 1.5);
        let (x, y) = self.subject.centre();
        let reach =
            (self.subject.right - x + half_width + SPACE, self.subject.bottom - y + half_height + distance);
        // In a corner the name starts over its subject.
        let across =
            if dy == 0.0 { reach.0 } else { half_width - (self.subject.right - x).min(half_width / 2.0) };
        Area::around((x + dx * across, y + dy * reach.1), half_width, half_height)
    }
}

impl<'a> Labeller<'a> {
    pub fn new(trackwork: &'a Trackwork, layout: &'a Layout, schematic: &'a Schematic) -> Self {
        let mut labeller = Self {
            trackwork,
            layout,
            schematic,
            occupied: Default::default(),
            corridors: Occupied::default(),
            out: String::new(),
        };
        schematic.lines.iter().for_each(|line| labeller.occupied[0].take_line(line, schematic.gauge / 2.0));
        for node in (0..trackwork.nodes.len()).map(NodeId::new) {
            let area = labeller.node_area(node);
            labeller.occupied[0].take(area);
        }
        labeller
    }

    pub fn bounds(&self) -> Area {
        self.occupied[0].bounds.unwrap_or(Area::around((0.0, 0.0), 0.0, 0.0))
    }

    /// `contested` has ids of the trackwork.
    pub fn write_all(&mut self, contested: &[Resource]) -> String {
        let (trackwork, layout) = (self.trackwork, self.layout);
        let places = place_areas(trackwork, layout, self.schematic);
        let mut names = Vec::new();
        for &(id, subject) in &places {
            let shifted = [0.3, 0.6].into_iter().flat_map(|share| CORNERS.map(|(dx, dy)| (share * dx, dy)));
            let sides = [ABOVE, BELOW].into_iter().chain(shifted).collect();
            names.push(Label {
                text: svg::shortened(&trackwork.places[id.index()].name),
                lettering: Lettering::STRONG,
                subject,
                sides,
                has_stem: true,
            });
        }
        let nodes = || (0..trackwork.nodes.len()).map(NodeId::new);
        let kind = |node: NodeId| layout.places[node.index()].is_none().then_some(trackwork.nodes[node].kind);
        for wanted in [NodeKind::Station, NodeKind::Boundary] {
            let lettering = if wanted == NodeKind::Station || places.is_empty() {
                Lettering::STRONG
            } else {
                Lettering::PLAIN
            };
            names.extend(
                nodes()
                    .filter(|&node| kind(node) == Some(wanted))
                    .map(|node| self.node_label(node, lettering)),
            );
        }
        let alert = Lettering { colour: ALERT, ..Lettering::STRONG };
        let is_minor = |node: NodeId| !matches!(kind(node), Some(NodeKind::Station | NodeKind::Boundary));
        let is_noted = |resource: Resource| contested.len() <= 8 && contested.contains(&resource);
        // A platform is named by its station.
        let segments =
            || SegmentId::enumerate(&trackwork.segments).filter(|(_, it)| !it.is_platform).map(|(id, _)| id);
        let (noted, minor): (Vec<_>, Vec<_>) =
            nodes().filter(|&node| is_minor(node)).partition(|&node| is_noted(Resource::Node(node)));
        names.extend(noted.into_iter().map(|node| self.node_label(node, alert)));
        let (noted, plain): (Vec<_>, Vec<_>) =
            segments().partition(|&segment| is_noted(Resource::Segment(segment)));
        names.extend(noted.into_iter().map(|segment| self.segment_label(segment, alert, HALO)));

        places.iter().for_each(|&(_, area)| self.occupied[0].take(area));
        for resource in contested {
            if let Resource::Segment(segment) = resource {
                self.occupied[0]
                    .take_line(&self.schematic.lines[segment.index()], self.schematic.gauge / 2.0 + HALO);
            }
        }
        let mut crowded = Vec::new();
        for label in &names {
            if !self.place_near(label) {
                self.corridors.take(label.leader(label.area(ABOVE, NEAR)));
                crowded.push(label);
            }
        }
        crowded.into_iter().for_each(|label| self.place_far(label));
        self.corridors = Occupied::default();
        let unnumbered = minor.into_iter().filter(|&node| !has_number(trackwork, node));
        let (members, others): (Vec<_>, Vec<_>) = unnumbered.partition(|&node| kind(node).is_none());
        for group in [others, members] {
            let lettering = Lettering { colour: INK, ..Lettering::FAINT };
            self.place_most(group.into_iter().map(|node| self.node_label(node, lettering)).collect());
        }
        let small = Lettering { size: 10.0, ..Lettering::FAINT };
        self.place_most(plain.into_iter().map(|segment| self.segment_label(segment, small, 0.0)).collect());
        std::mem::take(&mut self.out)
    }

    fn node_area(&self, node: NodeId) -> Area {
        symbol_area(
            self.trackwork.nodes[node].kind,
            self.schematic.positions[node.index()],
            self.schematic.gauge,
        )
    }

    fn node_label(&self, node: NodeId, lettering: Lettering) -> Label {
        let at = self.schematic.positions[node.index()];
        let half_width = if self.layout.places[node.index()].is_some() { 17.0 } else { 0.0 };
        let half_height = self.schematic.gauge / 2.0 + if half_width > 0.0 { 10.0 } else { 0.0 };
        let subject = self.node_area(node).union(Area::around(at, half_width, half_height));
        let main = self.layout.tracks.first().map_or(0, |track| self.layout.points[track.points[0]].row);
        let mut sides =
            if self.layout.node(node).row > main { vec![BELOW, ABOVE] } else { vec![ABOVE, BELOW] };
        if self.trackwork.nodes[node].kind == NodeKind::Boundary
            && lettering.width(&self.trackwork.nodes[node].name) < 80.0
        {
            sides.splice(0..0, [(-1.0, 0.0), (1.0, 0.0)]);
        }
        sides.extend(CORNERS.into_iter().chain([(-1.0, 0.0), (1.0, 0.0)]));
        Label {
            text: svg::shortened(&self.trackwork.nodes[node].name),
            lettering,
            subject,
            sides,
            has_stem: false,
        }
    }

    /// At the middle of the segment's longest straight.
    fn segment_label(&self, segment: SegmentId, lettering: Lettering, halo: f64) -> Label {
        let worth = |pair: &&[Position]| {
            (pair[1].0 - pair[0].0).abs() * if pair[0].1 == pair[1].1 { 2.0 } else { 1.0 }
        };
        let line = &self.schematic.lines[segment.index()];
        let pair = line.windows(2).max_by(|one, other| worth(one).total_cmp(&worth(other))).unwrap_or(line);
        let middle = (f64::midpoint(pair[0].0, pair[1].0), f64::midpoint(pair[0].1, pair[1].1));
        let half = self.schematic.gauge / 2.0 + halo;
        let (subject, sides) = if pair[0].1 == pair[1].1 {
            (Area::around(middle, 0.0, half - 1.0), vec![ABOVE, BELOW])
        } else {
            (Area::around(middle, half + 7.0, half + 7.0), vec![(1.0, 0.0), (-1.0, 0.0), ABOVE, BELOW])
        };
        Label {
            text: svg::shortened(&self.trackwork.segments[segment].name),
            lettering,
            subject,
            sides,
            has_stem: false,
        }
    }

    fn place_most(&mut self, labels: Vec<Label>) {
        let before = (self.occupied.clone(), self.out.len());
        let missed = labels.iter().filter(|label| !self.place_near(label)).count();
        if missed * 5 > labels.len() {
            self.occupied = before.0;
            self.out.truncate(before.1);
        }
    }

    fn place_near(&mut self, label: &Label) -> bool {
        let mut areas =
            label.sides.iter().map(|&side| label.area(side, if label.has_stem { STEM } else { SPACE - 1.0 }));
        let Some(area) = areas.find(|&area| self.occupied[0].is_free(area) && self.corridors.is_free(area))
        else {
            return false;
        };
        if label.has_stem {
            self.join(label.leader(area));
        }
        self.write(label, area);
        true
    }

    /// The leader crosses nothing, or else no name. Failing that, there is room beyond the picture.
    fn place_far(&mut self, label: &Label) {
        let distances = || (2..).map(|step| STEM * f64::from(step));
        let areas = |distance| {
            label.sides.iter().filter(|side| side.1 != 0.0).map(move |&side| label.area(side, distance))
        };
        let is_free = |area: &Area| self.occupied[0].is_free(*area);
        let near = self.occupied.iter().find_map(|obstacles| {
            let mut free =
                distances().take_while(|&distance| distance <= NEAR).flat_map(areas).filter(is_free);
            free.find(|&area| obstacles.is_free(label.leader(area)))
        });
        if let Some(area) = near.or_else(|| distances().flat_map(areas).find(is_free)) {
            self.join(label.leader(area));
            self.write(label, area);
        }
    }

    fn join(&mut self, leader: Area) {
        let path = svg::polyline(&[leader.top, leader.bottom].map(|y| (leader.centre().0, y)));
        put!(self.out, r#"<path d="{path}" stroke="{INK}"/>"#);
        self.occupied[0].take(leader);
    }

    fn write(&mut self, label: &Label, area: Area) {
        self.occupied.iter_mut().for_each(|occupied| occupied.take(area));
        label.lettering.write(&mut self.out, area.centre(), "middle", &label.text);
    }
}
