//! The time axis: round ends, round ticks, and their labels. The page has the same rules.

use super::svg::{GRID, Lettering, Px, RULE};
use crate::markup::put;
use crate::quantity::{self, CLOCK_STEPS};

const LEAST_TICK_DISTANCE: f64 = 70.0;

pub(crate) struct TimeAxis {
    start: f64,
    end: f64,
    step: f64,
    pub left: f64,
    pub width: f64,
    has_units: bool,
}

impl TimeAxis {
    /// An axis from `left` that covers the times from `first` to `last`.
    pub fn new([first, last]: [f64; 2], left: f64, width: f64, has_units: bool) -> Self {
        let span = if last > first { last - first } else { 1.0 }.max(last * 1e-9);
        let digits = (first + span).log10().clamp(0.0, 12.0) - span.log10().min(0.0);
        let least = span * LEAST_TICK_DISTANCE.max(9.0 * digits) / width;
        let decimal = |unit: f64| {
            let power = 10f64.powf((least / unit).log10().floor());
            unit * power
                * [1.0, 2.0, 5.0].into_iter().find(|factor| unit * factor * power >= least).unwrap_or(10.0)
        };
        let step = if has_units {
            CLOCK_STEPS
                .into_iter()
                .map(f64::from)
                .find(|&step| step >= least)
                .unwrap_or_else(|| decimal(3600.0))
        } else {
            decimal(1.0)
        };
        // The ends are fifths or sixths of a step, which wastes less room than whole ones.
        let grain = step / if has_units { 6.0 } else { 5.0 };
        // Minute figures stand before the first event and after the last.
        let room = if has_units { span * 18.0 / width } else { 0.0 };
        let (start, end) = ((first - room).max(0.0), first + span + room);
        let (start, end) = ((start / grain).floor() * grain, (end / grain).ceil() * grain);
        Self { start, end, step, left, width, has_units }
    }

    pub fn x(&self, time: f64) -> f64 {
        self.left + (time - self.start) / (self.end - self.start) * self.width
    }

    pub fn pixels_per_minute(&self) -> f64 {
        60.0 * self.width / (self.end - self.start)
    }

    /// The grid, with a stronger line at each full hour, and its labels above and below.
    pub fn draw(&self, out: &mut String, top: f64, bottom: f64) {
        out.push_str(r#"<g class="ticks">"#);
        for (x, label) in self.ticks() {
            let colour = if self.has_units && (60.0..3600.0).contains(&self.step) && label.ends_with(":00") {
                RULE
            } else {
                GRID
            };
            put!(out, r#"<path d="M{} {}V{}" stroke="{colour}"/>"#, Px(x), Px(top), Px(bottom));
            for y in [top - 10.0, bottom + 12.0] {
                Lettering::FAINT.write(out, (x, y), "middle", &label);
            }
        }
        out.push_str("</g>");
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let first = (self.start / self.step - 1e-6).ceil();
        let count = (self.end / self.step + 1e-6).floor() - first + 1.0;
        (0..count as usize).map(move |index| {
            let time = (first + index as f64) * self.step + 0.0;
            (self.x(time), self.label(time))
        })
    }

    fn label(&self, time: f64) -> String {
        let places = (-self.step.log10() - 1e-6).ceil().max(0.0) as usize;
        if time >= 1e12 || places > 9 {
            return format!("{time:.3e}");
        }
        if !self.has_units {
            return format!("{time:.places$}");
        }
        let seconds = (time.round() as u64).into();
        if self.step < 60.0 { quantity::rounded_clock(&seconds, 0) } else { quantity::clock(&seconds) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(times: [f64; 2], has_units: bool) -> String {
        TimeAxis::new(times, 0.0, 400.0, has_units)
            .ticks()
            .map(|(_, label)| label)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels([0.0, 37.0], false), "0 10 20 30");
        assert_eq!(labels([0.0, 0.0], false), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels([29_710.0, 31_000.0], true), "08:15 08:20 08:25 08:30 08:35");
        assert_eq!(labels([0.0, 100.0], true), "00:00:00 00:00:30 00:01:00 00:01:30");
    }

    #[test]
    fn times_beyond_floating_point_precision_still_give_a_few_ticks() {
        let count = TimeAxis::new([1e200, 1e200], 0.0, 900.0, true).ticks().count();
        assert!((1..20).contains(&count));
    }
}
