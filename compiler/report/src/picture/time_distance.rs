//! The time-distance diagram: time runs to the right, the line runs down, and each train is a line.
//!
//! The page re-times this picture: it redraws the group `timed` and the title. Everything else is the same
//! for every timetable and every window of time.

use rail_model::{NodeKind, Resource, SegmentId, Timetable};

use super::distance_axis::DistanceAxis;
use super::key::Key;
use super::labels::Area;
use super::lines::lines;
use super::scene::Scene;
use super::svg::{self, ALERT, ALERT_SHADE, GRID, Lettering, MUTED, Px, RULE, WIDTH, float};
use super::time_axis::TimeAxis;
use super::train_lines::{self, FIGURE_SCALE};
use crate::markup::put;
use crate::quantity::Notation;
use crate::schedule_text;

const TRACK_PITCH: f64 = 3.5;
/// The most characters of parameter values that fit under the time axis.
const LONGEST_POINT: usize = 120;
/// How far the grid reaches above and below the stations, which leaves room for minute figures.
const OVERHANG: f64 = 14.0;
/// A file of its own is widened to no more than this for each train, and in all.
const WIDEST: [f64; 2] = [80.0, 12_000.0];

pub(crate) struct Diagram<'a> {
    scene: &'a Scene<'a>,
    /// One for each line. Their heights count from the top of the plot, which is at `y = 0`.
    pub axes: Vec<DistanceAxis>,
    pub left: f64,
    pub width: f64,
    /// The first and last row of the sketch of tracks beside the axis.
    rows: [i32; 2],
}

impl<'a> Diagram<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let Scene { system, trackwork, layout, .. } = scene;
        let axis = |line| DistanceAxis::new(trackwork, layout, line);
        let axes: Vec<DistanceAxis> = lines(system, trackwork, layout).into_iter().map(axis).collect();
        let rows =
            layout.points.iter().fold([0, 0], |[low, high], point| [point.row.min(low), point.row.max(high)]);
        let stops = axes.iter().flat_map(|axis| &axis.stops);
        let widest = stops.map(|stop| stop.lettering().width(&stop.label)).fold(0.0, f64::max);
        let mut diagram = Self { scene, axes, left: 0.0, width: 0.0, rows };
        diagram.left = (widest + diagram.sketch_width() + 50.0).round();
        diagram.width = WIDTH - diagram.left - diagram.right_margin();
        diagram
    }

    /// Wide enough for minute figures, since a file cannot zoom in time.
    pub fn widened_for(self, timetable: &Timetable) -> Self {
        let [first, last] = span(timetable);
        let wanted =
            if self.scene.system.has_units { (last - first) / 60.0 * 2.0 * FIGURE_SCALE } else { 0.0 };
        let most = (WIDEST[0] * timetable.journeys.len() as f64).min(WIDEST[1]);
        Self { width: wanted.min(most).max(self.width).round(), ..self }
    }

    /// Without a timetable, all that depends on time is left for the page to draw.
    pub fn draw(&self, line: usize, timetable: Option<&Timetable>) -> String {
        let axis = &self.axes[line];
        let height = axis.height();
        let mut body = String::new();
        self.stops(&mut body, axis);
        self.sketch(&mut body, axis);
        body += r#"<g class="timed" stroke-linejoin="round" stroke-linecap="round">"#;
        if let Some(timetable) = timetable {
            let time = TimeAxis::new(span(timetable), self.left, self.width, self.scene.system.has_units);
            time.draw(&mut body, -OVERHANG, height + OVERHANG);
            self.closures(&mut body, axis, timetable, &time);
            train_lines::draw(&mut body, self.scene, timetable, axis, &time);
        }
        body += r#"</g><g class="title">"#;
        let middle = self.left + self.width / 2.0;
        Lettering::FAINT.write(
            &mut body,
            (middle, height + OVERHANG + 32.0),
            "middle",
            &self.title(timetable),
        );
        body += "</g>";
        let whole_width = self.left + self.width + self.right_margin();
        let key = self.key((16.0, height + OVERHANG + 56.0), whole_width - 32.0);
        let top = OVERHANG + 26.0;
        svg::document(
            "Time-distance diagram",
            [0.0, -top, whole_width, top + key.bottom() + 10.0],
            &(body + &key.out),
        )
    }

    /// It names the point, so that a saved picture says what it shows.
    fn title(&self, timetable: Option<&Timetable>) -> String {
        let notation = Notation::new(self.scene.system);
        let values =
            timetable.map(|timetable| schedule_text::rough_values(&notation, &timetable.point).join(", "));
        let values = values.filter(|text| (1..=LONGEST_POINT).contains(&text.chars().count()));
        values.map_or_else(|| "time".to_owned(), |values| format!("time, for {values}"))
    }

    fn key(&self, corner: svg::Position, width: f64) -> Key {
        let mut key = Key::new(corner, width);
        key.services(&self.scene.services);
        if !self.scene.planned.is_empty() {
            key.symbol("as planned, where a train is late", |out, area| {
                let path = svg::polyline(&[(area.left, area.centre().1), (area.right, area.centre().1)]);
                put!(out, r#"<path d="{path}" stroke="{MUTED}" stroke-dasharray="5 4"/>"#);
            });
        }
        if !self.scene.system.closures.is_empty() {
            key.symbol("track closed", |out, area| svg::rectangle(out, area, &closed_style()));
        }
        key
    }

    fn closures(&self, out: &mut String, axis: &DistanceAxis, timetable: &Timetable, time: &TimeAxis) {
        for closure in &self.scene.system.closures {
            let [from, to] = [&closure.from, &closure.to].map(|end| time.x(float(&end.at(&timetable.point))));
            let (left, right) = (from.max(self.left), to.min(self.left + self.width));
            for [top, bottom] in
                self.closed_heights(axis, &closure.resources).into_iter().filter(|_| left < right)
            {
                let style = format!(r#"class="closure" {}"#, closed_style());
                svg::rectangle(out, Area { left, top, right, bottom }, &style);
            }
        }
    }

    /// The stretches of the axis that some resources take up, each thick enough to see.
    pub fn closed_heights(&self, axis: &DistanceAxis, resources: &[Resource]) -> Vec<[f64; 2]> {
        let trackwork = &self.scene.trackwork;
        let heights = |resource: &Resource| match *resource {
            Resource::Segment(segment) => axis.span(trackwork, segment),
            Resource::Node(node) => {
                let parts =
                    SegmentId::enumerate(&trackwork.segments).filter(|(_, part)| part.ends.contains(&node));
                parts.filter_map(|(part, _)| axis.heights(trackwork, part, node)).map(|[y, _]| [y, y]).next()
            }
        };
        let thick = |[top, bottom]: [f64; 2]| {
            let lacking = (6.0 - (bottom - top)).max(0.0) / 2.0;
            [top - lacking, bottom + lacking].map(|y| Px(y).rounded())
        };
        let mut stretches: Vec<[f64; 2]> = resources.iter().filter_map(heights).map(thick).collect();
        stretches.sort_by(|one, other| one[0].total_cmp(&other[0]));
        stretches.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1];
            kept[1] = if touches { kept[1].max(next[1]) } else { kept[1] };
            touches
        });
        stretches
    }

    fn right_margin(&self) -> f64 {
        if self.scene.trackwork.in_metres { 74.0 } else { 36.0 }
    }

    fn sketch_width(&self) -> f64 {
        (f64::from(self.rows[1] - self.rows[0]) * TRACK_PITCH).min(54.0)
    }

    fn stops(&self, out: &mut String, axis: &DistanceAxis) {
        let (start, end) = (self.left - self.sketch_width() - 18.0, self.left + self.width);
        let is_clear_of_stations = |y: f64| {
            axis.stops.iter().all(|stop| stop.kind != NodeKind::Station || (stop.y - y).abs() >= 13.0)
        };
        let mut last_distance_y = f64::NEG_INFINITY;
        for stop in &axis.stops {
            let style = match stop.kind {
                NodeKind::Station => format!(r#"stroke="{RULE}""#),
                NodeKind::Boundary => format!(r#"stroke="{RULE}" stroke-dasharray="2 3""#),
                NodeKind::Plain | NodeKind::Signal => format!(r#"stroke="{GRID}""#),
            };
            let path = svg::polyline(&[(start - 12.0, stop.label_y), (start - 2.0, stop.y), (end, stop.y)]);
            put!(out, r#"<path d="{path}" fill="none" {style}/>"#);
            stop.lettering().write(out, (start - 16.0, stop.label_y), "end", &stop.label);
            let is_marked = stop.kind == NodeKind::Station || is_clear_of_stations(stop.y);
            if self.scene.trackwork.in_metres
                && is_marked
                && stop.y - last_distance_y >= 13.0
                && stop.distance < 1e7
            {
                let distance = format!("{:.1} km", stop.distance / 1000.0);
                Lettering::FAINT.write(out, (end + 8.0, stop.y), "start", &distance);
                last_distance_y = stop.y;
            }
        }
    }

    /// The tracks beside the axis show where trains can pass each other.
    fn sketch(&self, out: &mut String, axis: &DistanceAxis) {
        let layout = &self.scene.layout;
        let pitch = self.sketch_width() / f64::from((self.rows[1] - self.rows[0]).max(1));
        let x = |point: usize| self.left - 12.0 - f64::from(layout.points[point].row - self.rows[0]) * pitch;
        let mut path = String::new();
        for ((course, heights), segment) in
            layout.courses.iter().zip(&axis.segments).zip(&self.scene.trackwork.segments)
        {
            let Some([one, other]) = *heights else { continue };
            let ends = [course[0], course[course.len() - 1]];
            let [top, bottom] = if ends[0] == segment.ends[0].index() { [one, other] } else { [other, one] };
            let [first, last] = ends.map(|end| layout.points[end].track);
            let own = x(if course.len() > 2 { course[1] } else { ends[usize::from(last > first)] });
            let bend = ((bottom - top) / 2.0).min(7.0);
            path += &svg::polyline(&[
                (x(ends[0]), top),
                (own, top + bend),
                (own, bottom - bend),
                (x(ends[1]), bottom),
            ]);
        }
        put!(
            out,
            r#"<path d="{path}" fill="none" stroke="{MUTED}" stroke-width="1.4" stroke-linejoin="round"/>"#
        );
    }
}

fn closed_style() -> String {
    format!(r#"fill="{ALERT_SHADE}" stroke="{ALERT}" stroke-width="0.8""#)
}

/// The first and the last time.
fn span(timetable: &Timetable) -> [f64; 2] {
    let journeys = timetable.journeys.iter();
    let ends =
        journeys.filter_map(|journey| Some([float(&journey.first()?.time), float(&journey.last()?.time)]));
    ends.reduce(|[first, last], [start, end]| [first.min(start), last.max(end)]).unwrap_or([0.0; 2])
}
