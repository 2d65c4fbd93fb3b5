//! The plot of a sweep: the optimum against the value that is varied, or whether a timetable exists.

use rail_model::{Number, Status};

use super::key::Key;
use super::labels::Area;
use super::svg::{self, ALERT, GRID, Lettering, MUTED, PAPER, Position, Px, REGION, REGION_SHADE, float};
use crate::markup::{Text, put};
use crate::quantity::{Side, Unit};
use crate::sweep::{Point, Sweep};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 340.0;
/// The strip under the plot, for values that have no optimum to show.
const STRIP: f64 = 26.0;
const DASHES: &str = r#"stroke-dasharray="5 4""#;

/// Round ticks around some values, and where they lie.
struct Scale {
    ticks: Vec<(f64, String)>,
    ends: [f64; 2],
    pixels: [f64; 2],
}

impl Scale {
    /// There are about `count` steps. `values` is not empty.
    fn new<'a>(
        values: impl Iterator<Item = &'a Number> + Clone,
        unit: Unit,
        count: u32,
        pixels: [f64; 2],
    ) -> Self {
        let (low, high) =
            (values.clone().min().cloned().unwrap_or_default(), values.max().cloned().unwrap_or_default());
        let span = if low < high { &high - &low } else { Number::from(count) };
        let step = unit.round_step(&(span / Number::from(count)));
        let first = Side::Down.multiple(&low, &step);
        let last = Side::Up.multiple(&high, &step).max(&first + &step);
        let multiples = std::iter::successors(Some(first.clone()), |tick| Some(tick + &step));
        let ticks = multiples.take_while(|tick| *tick <= last).map(|tick| (float(&tick), unit.exact(&tick)));
        Self { ticks: ticks.collect(), ends: [float(&first), float(&last)], pixels }
    }

    fn at(&self, value: f64) -> f64 {
        let share = (value - self.ends[0]) / (self.ends[1] - self.ends[0]).max(f64::MIN_POSITIVE);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }
}

/// How a value is marked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Proven,
    Unproven,
    Exists,
    Infeasible,
    Unknown,
}

impl Mark {
    const ALL: [Self; 5] = [Self::Proven, Self::Unproven, Self::Exists, Self::Infeasible, Self::Unknown];

    fn of(point: &Point) -> Self {
        match (point.status, &point.optimum) {
            (Status::Infeasible, _) => Self::Infeasible,
            (Status::Feasible, Some(_)) => Self::Proven,
            (Status::Incomplete, Some(_)) => Self::Unproven,
            (_, None) if point.has_timetable => Self::Exists,
            (_, None) => Self::Unknown,
        }
    }

    fn meaning(self, sweep: &Sweep) -> &'static str {
        match self {
            Self::Proven => "proven best",
            Self::Unproven => "best so far, and the gap to its bound",
            Self::Exists if sweep.objective.is_some() => "unbounded",
            Self::Exists => "a timetable exists",
            Self::Infeasible => "no timetable",
            Self::Unknown => "stopped before an answer",
        }
    }

    fn draw(self, out: &mut String, (x, y): Position) {
        let (x, y) = (Px(x), Px(y));
        let (fill, stroke) = match self {
            Self::Infeasible => {
                return put!(
                    out,
                    r#"<path d="M{x} {y}m-4 -4l8 8m0 -8l-8 8" stroke="{ALERT}" stroke-width="2"/>"#
                );
            }
            Self::Proven | Self::Exists => (REGION, REGION),
            Self::Unproven => (PAPER, REGION),
            Self::Unknown => (PAPER, MUTED),
        };
        put!(
            out,
            r#"<circle cx="{x}" cy="{y}" r="3.5" fill="{fill}" stroke="{stroke}" stroke-width="1.6"/>"#
        );
    }
}

pub(crate) fn draw(sweep: &Sweep) -> String {
    let results = sweep.points.iter().filter(|point| point.optimum.is_some());
    let results = results.flat_map(|point| [&point.optimum, &point.bound]).flatten();
    let plotted = sweep.objective.as_ref().filter(|_| results.clone().next().is_some());
    let up = plotted.map(|objective| Scale::new(results, objective.unit, 6, [HEIGHT, 0.0]));
    let labels = up.iter().flat_map(|up| &up.ticks).map(|(_, label)| Lettering::FAINT.width(label));
    let left = labels.fold(20.0, f64::max) + 30.0;
    let across =
        Scale::new(sweep.points.iter().map(|point| &point.value), sweep.unit, 9, [left, WIDTH - 44.0]);
    let has_strip = sweep.points.iter().any(|point| point.optimum.is_none());
    let bottom = if up.is_some() { HEIGHT } else { 0.0 } + if has_strip { STRIP + 10.0 } else { 0.0 };

    let mut body = String::new();
    for (tick, label) in &across.ticks {
        put!(body, r#"<path d="M{} 0V{}" stroke="{GRID}"/>"#, Px(across.at(*tick)), Px(bottom + 5.0));
        Lettering::FAINT.write(&mut body, (across.at(*tick), bottom + 18.0), "middle", label);
    }
    Lettering::PLAIN.write(
        &mut body,
        (f64::midpoint(left, WIDTH - 44.0), bottom + 40.0),
        "middle",
        &svg::shortened_to(&sweep.name, 80),
    );
    if let Some((up, objective)) = up.as_ref().zip(plotted) {
        for (tick, label) in &up.ticks {
            put!(
                body,
                r#"<path d="M{} {}H{}" stroke="{GRID}"/>"#,
                Px(left - 5.0),
                Px(up.at(*tick)),
                WIDTH - 44.0
            );
            Lettering::FAINT.write(&mut body, (left - 10.0, up.at(*tick)), "end", label);
        }
        Lettering::STRONG.write(
            &mut body,
            (16.0, -22.0),
            "start",
            &svg::shortened_to(&objective.title(), 100),
        );
        curves(&mut body, sweep, |value, result| (across.at(float(value)), up.at(float(result))));
    }
    for point in &sweep.points {
        let y = up
            .as_ref()
            .zip(point.optimum.as_ref())
            .map_or(bottom - STRIP / 2.0, |(up, best)| up.at(float(best)));
        let (result, _) = crate::sweep::outcome(sweep.objective.as_ref(), point);
        put!(
            body,
            r#"<g class="value"><title>{} = {}: {}</title>"#,
            Text(&sweep.name),
            Text(&point.text),
            Text(&result)
        );
        Mark::of(point).draw(&mut body, (across.at(float(&point.value)), y));
        body += "</g>";
    }
    let mut key = Key::new((16.0, bottom + 66.0), WIDTH - 32.0);
    for mark in Mark::ALL.into_iter().filter(|&mark| sweep.points.iter().any(|point| Mark::of(point) == mark))
    {
        key.symbol(mark.meaning(sweep), |out, area: Area| {
            mark.draw(out, (area.right - 5.0, area.centre().1))
        });
    }
    let top = if up.is_some() { 40.0 } else { 12.0 };
    svg::document(
        &format!("Sweep of {}", sweep.name),
        [0.0, -top, WIDTH, top + key.bottom() + 10.0],
        &(body + &key.out),
    )
}

/// Neighbouring results are joined by a dashed line, since nothing is known between them.
fn curves(out: &mut String, sweep: &Sweep, place: impl Fn(&Number, &Number) -> Position) {
    for point in sweep.points.iter().filter(|point| point.status == Status::Incomplete) {
        if let Some((best, bound)) = point.optimum.as_ref().zip(point.bound.as_ref()) {
            let gap = svg::polyline(&[place(&point.value, best), place(&point.value, bound)]);
            put!(out, r#"<path class="gap" d="{gap}" stroke="{REGION_SHADE}" stroke-width="7"/>"#);
        }
    }
    for points in sweep.points.split(|point| point.optimum.is_none()).filter(|points| points.len() > 1) {
        let places = points.iter().filter_map(|point| Some(place(&point.value, point.optimum.as_ref()?)));
        let path = svg::polyline(&places.collect::<Vec<_>>());
        put!(out, r#"<path d="{path}" fill="none" stroke="{REGION}" stroke-width="1.4" {DASHES}/>"#);
    }
}
