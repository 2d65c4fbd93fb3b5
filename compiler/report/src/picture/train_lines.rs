//! The part of the time-distance diagram that depends on the times: each train's line, name and minute
//! figures. The page's `train-lines.js` draws the same for any window of time, and a test compares the two.

use rail_model::{Timetable, TrainId};

use super::course::{Corner, Course, Figure, Instant};
use super::distance_axis::DistanceAxis;
use super::labels::{Area, Occupied};
use super::planned::Planned;
use super::scene::Scene;
use super::svg::{self, Lettering, PAPER, Position, Px, float};
use super::time_axis::TimeAxis;
use crate::itinerary::Journey;
use crate::markup::{Text, put};

/// With fewer pixels to the minute there are no minute figures.
pub(crate) const FIGURE_SCALE: f64 = 3.0;
/// With more trains than this, the lines are thin.
const MANY_TRAINS: usize = 24;
/// With more than this in sight and no room for figures, they are hairlines, and names would only hide them.
const CROWD: usize = 120;
const NAME: Lettering = Lettering { size: 10.0, ..Lettering::STRONG };
/// How far along its line a name first tries to stand, and how far it moves on when that is taken.
const NAME_START: f64 = 16.0;
const NAME_STEP: f64 = 11.0;
const NAME_TRIES: usize = 80;

/// A train's name as the diagram has it, and its width.
pub(crate) fn name(scene: &Scene, train: TrainId) -> (String, f64) {
    let name = svg::shortened(&scene.system.trains[train].name);
    let width = NAME.width(&name).round();
    (name, width)
}

pub(super) fn draw(
    out: &mut String,
    scene: &Scene,
    timetable: &Timetable,
    axis: &DistanceAxis,
    time: &TimeAxis,
) {
    let journeys = Journey::all(scene.system, timetable);
    let courses: Vec<Course> =
        journeys.iter().map(|it| Course::new(&it.itinerary, &scene.trackwork, axis)).collect();
    let frame = Area {
        left: time.left - 2.0,
        top: -14.0,
        right: time.left + time.width + 2.0,
        bottom: axis.height() + 14.0,
    };
    let mut page = Page { occupied: Occupied::default(), frame };
    let strokes = |(journey, course): (&Journey, &Course)| -> Vec<Vec<Position>> {
        let place = |corner: &Corner| (time.x(instant(journey, corner, timetable)), corner.y);
        course.strokes.iter().map(|stroke| stroke.corners.iter().map(place).collect()).collect()
    };
    let strokes: Vec<Vec<Vec<Position>>> = journeys.iter().zip(&courses).map(strokes).collect();
    // Figures have only one place, so they go first, and names go round them.
    let has_figures = scene.system.has_units && time.pixels_per_minute() >= FIGURE_SCALE;
    let figures =
        |(journey, course)| if has_figures { page.figures(journey, course, time) } else { String::new() };
    let figures: Vec<String> = journeys.iter().zip(&courses).map(figures).collect();
    let is_crowded = !has_figures && strokes.iter().filter(|own| !own.is_empty()).count() > CROWD;
    let (width, dot) = match journeys.len() {
        _ if is_crowded => (0.7, 1.2),
        0..=MANY_TRAINS => (1.8, 4.2),
        _ => (1.3, 2.6),
    };
    let mut names = String::new();
    // Among many lines, a name beside its own would lie on another.
    let offset = if has_figures || journeys.len() <= MANY_TRAINS { 8.0 } else { 0.0 };
    for (index, (journey, course)) in journeys.iter().zip(&courses).enumerate() {
        let (train, strokes) = (TrainId::new(index), &strokes[index]);
        if strokes.is_empty() {
            continue;
        }
        let colour = scene.services.colour(train);
        let jumps = (1..strokes.len()).filter(|&at| course.strokes[at].is_jump);
        let jumps =
            jumps.map(|at| svg::polyline(&[strokes[at - 1][strokes[at - 1].len() - 1], strokes[at][0]]));
        let stops = course.figures.iter().filter(|figure| figure.is_entry);
        let dots = stops.map(|figure| svg::dot((time.x(float(journey.time(figure.event))), figure.y)));
        let paths = [
            (
                "planned",
                planned(scene, index, journey, course, timetable, time),
                r#"stroke-dasharray="5 4" stroke-opacity="0.7""#.to_owned(),
            ),
            ("jumps", jumps.collect(), r#"stroke-dasharray="1 3" stroke-opacity="0.6""#.to_owned()),
            (
                "line",
                strokes.iter().map(|stroke| svg::polyline(stroke)).collect(),
                format!(r#"stroke-width="{width}""#),
            ),
            ("dots", dots.collect(), format!(r#"stroke-width="{dot}""#)),
        ];
        put!(
            out,
            r#"<g class="train" data-train="{index}" fill="{colour}"><g fill="none" stroke="{colour}">"#
        );
        for (class, path, style) in paths.iter().filter(|(_, path, _)| !path.is_empty()) {
            put!(out, r#"<path class="{class}" d="{path}" {style}/>"#);
        }
        put!(out, r#"</g><g class="figures" font-size="9">{}</g></g>"#, figures[index]);
        if is_crowded {
            continue;
        }
        let (name, room) = name(scene, train);
        let (first, last) = (strokes[0].iter(), strokes[strokes.len() - 1].iter().rev());
        let place = (has_figures.then(|| page.beyond_end(first, room)).flatten())
            .or_else(|| strokes.iter().find_map(|stroke| page.along_line(stroke, room, offset)))
            .or_else(|| page.beyond_end(last, room));
        if let Some(((x, y), angle)) = place {
            put!(names, r#"<g class="name" data-train="{index}" fill="{colour}" "#);
            put!(names, r#"transform="translate({} {}) rotate({})">"#, Px(x), Px(y), Px(angle));
            let paper = format!(r#"fill="{PAPER}" fill-opacity="0.85""#);
            svg::rectangle(&mut names, Area::around((0.0, 0.0), room / 2.0, 5.0), &paper);
            put!(names, r#"<text y="3.5">{}</text></g>"#, Text(&name));
        }
    }
    put!(out, r#"<g font-size="10" font-weight="bold" text-anchor="middle">{names}</g>"#);
}

fn instant(journey: &Journey, corner: &Corner, timetable: &Timetable) -> f64 {
    float(&match corner.instant {
        Instant::Event => journey.time(corner.event).clone(),
        Instant::BeforeWait => journey.time(corner.event) - journey.wait(corner.event),
        Instant::AfterWait => {
            let dwell = journey.itinerary.train.definition.dwell.at(&timetable.point);
            journey.time(corner.event - 1) + journey.wait(corner.event) + dwell
        }
    })
}

/// Path data for the planned line of a train that is late somewhere.
fn planned(
    scene: &Scene,
    train: usize,
    journey: &Journey,
    course: &Course,
    timetable: &Timetable,
    time: &TimeAxis,
) -> String {
    let planned = scene.planned.of(train, &journey.itinerary);
    let is_late =
        |(event, own): &(usize, Planned)| own.is_due && *journey.time(*event) > own.time.at(&timetable.point);
    if !planned.iter().any(is_late) {
        return String::new();
    }
    let corners = course.figures.iter().filter_map(|figure| {
        let (_, own) = planned.iter().find(|(event, _)| *event == figure.event)?;
        let x = time.x(float(&own.time.at(&timetable.point)));
        Some((figure.stretch, (x, figure.y)))
    });
    let corners: Vec<(usize, Position)> = corners.collect();
    let stretch = |corners: &[(usize, Position)]| match corners {
        // A time on its own is a tick across its station.
        [(_, (x, y))] => svg::polyline(&[(*x, y - 7.0), (*x, y + 7.0)]),
        _ => svg::polyline(&corners.iter().map(|(_, at)| *at).collect::<Vec<_>>()),
    };
    corners.chunk_by(|one, next| one.0 == next.0).map(stretch).collect()
}

/// The room that texts have.
struct Page {
    occupied: Occupied,
    frame: Area,
}

impl Page {
    fn claim(&mut self, areas: &[Area]) -> bool {
        let is_free =
            areas.iter().all(|&area| self.frame.union(area) == self.frame && self.occupied.is_free(area));
        areas.iter().filter(|_| is_free).for_each(|&area| self.occupied.take(area));
        is_free
    }

    fn figures(&mut self, journey: &Journey, course: &Course, time: &TimeAxis) -> String {
        let minute = |event: usize| (float(journey.time(event)).round() / 60.0).floor();
        let mut out = String::new();
        for (index, figure) in course.figures.iter().enumerate() {
            let next = course.figures.get(index + 1).filter(|next| figure.is_arrival && next.y == figure.y);
            if next.is_some_and(|next| minute(next.event) == minute(figure.event)) {
                continue;
            }
            // The flatter the line, the farther off its angle has room for the figure.
            let x_of = |figure: &Figure| time.x(float(journey.time(figure.event)));
            let neighbour = if figure.is_arrival { index.wrapping_sub(1) } else { index + 1 };
            let neighbour = course.figures.get(neighbour).filter(|other| other.y != figure.y);
            let flatness =
                neighbour.map_or(0.0, |other| ((x_of(other) - x_of(figure)) / (other.y - figure.y)).abs());
            let reach = (6.0 + 10.0 * flatness).clamp(10.0, 40.0);
            let x = x_of(figure) + if figure.is_arrival { -reach } else { reach };
            let (x, y) = (Px(x).rounded(), figure.y + if figure.is_above { -6.0 } else { 6.5 });
            if self.claim(&[Area::around((x, y), 5.5, 4.5)]) {
                put!(
                    out,
                    r#"<text x="{}" y="{}">{:02}</text>"#,
                    Px(x - 5.0),
                    Px(y + 3.2),
                    minute(figure.event) % 60.0
                );
            }
        }
        out
    }

    /// The middle and the angle of a name just above or below where a line ends, given from that end.
    fn beyond_end<'a>(
        &mut self,
        mut line: impl Iterator<Item = &'a Position>,
        room: f64,
    ) -> Option<(Position, f64)> {
        let &(x, y) = line.next()?;
        let middle = (x, if line.find(|at| at.1 != y)?.1 > y { y - 8.0 } else { y + 8.0 });
        self.claim(&[Area::around(middle, room / 2.0 + 2.0, 5.5)]).then_some((middle, 0.0))
    }

    /// The same for the first free part of a stroke, `offset` to its left.
    fn along_line(&mut self, stroke: &[Position], room: f64, offset: f64) -> Option<(Position, f64)> {
        for attempt in 0..NAME_TRIES {
            let start = NAME_START + NAME_STEP * attempt as f64;
            let (from, to) = (along(stroke, start)?, along(stroke, start + room)?);
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            let chord = dx.hypot(dy);
            if chord < 0.88 * room {
                continue;
            }
            let (across, down) = (dx / chord, dy / chord);
            let middle = (from.0 + dx / 2.0 + offset * down, from.1 + dy / 2.0 - offset * across);
            let count = (room / 6.0).ceil();
            let letter = |index: usize| {
                let shift = room * (index as f64 / count - 0.5);
                Area::around((middle.0 + shift * across, middle.1 + shift * down), 5.5, 5.5)
            };
            if self.claim(&(0..=count as usize).map(letter).collect::<Vec<_>>()) {
                return Some((middle, dy.atan2(dx).to_degrees()));
            }
        }
        None
    }
}

/// The point that far along the stroke.
fn along(stroke: &[Position], mut distance: f64) -> Option<Position> {
    for pair in stroke.windows(2) {
        let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
        let length = dx.hypot(dy);
        if distance < length {
            return Some((pair[0].0 + dx * distance / length, pair[0].1 + dy * distance / length));
        }
        distance -= length;
    }
    None
}
