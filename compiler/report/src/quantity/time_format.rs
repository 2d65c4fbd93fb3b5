//! Writes all times of one timetable alike, so that they line up.

use rail_model::{Number, System, Timetable};

use super::exact;

/// Times that need more decimal places than this are rounded.
const MOST_PLACES: usize = 3;
/// A timetable that lasts no longer than this many seconds cannot be read to the second.
const BRIEF: u32 = 60;

#[derive(Clone, Copy, Debug)]
pub struct TimeFormat {
    has_units: bool,
    places: usize,
    is_rounded: bool,
}

impl TimeFormat {
    /// For people: to the second.
    pub fn new(system: &System, timetable: &Timetable) -> Self {
        let fine = Self::fine(system, timetable);
        let times = || timetable.journeys.iter().flatten().map(|timed| &timed.time);
        let is_brief =
            times().max().zip(times().min()).is_none_or(|(last, first)| last - first <= BRIEF.into());
        if !system.has_units || is_brief {
            return fine;
        }
        Self { has_units: true, places: 0, is_rounded: fine.is_rounded || fine.places > 0 }
    }

    /// For programs: exact where a few decimals allow it.
    pub fn fine(system: &System, timetable: &Timetable) -> Self {
        let times = timetable.journeys.iter().flatten().map(|timed| &timed.time);
        let exact = times.map(exact::decimals).try_fold(0, |most, places| Some(places?.max(most)));
        let exact = exact.filter(|places| *places <= MOST_PLACES);
        let places = exact.unwrap_or(if system.has_units { 1 } else { MOST_PLACES });
        Self { has_units: system.has_units, places, is_rounded: exact.is_none() }
    }

    /// `08:21:48`, or `28.5` in abstract time.
    pub fn time(self, time: &Number) -> String {
        if self.has_units { exact::rounded_clock(time, self.places) } else { exact::fixed(time, self.places) }
    }

    /// `3 min 6 s`, or `3` in abstract time.
    pub fn duration(self, span: &Number) -> String {
        let shown = exact::rounded(span, self.places);
        if shown.is_zero() && !span.is_zero() {
            return format!("less than {}", self.duration(&self.step()));
        }
        if self.has_units { exact::duration(&shown) } else { exact::number(&shown) }
    }

    /// `Times are rounded to the second`, when some time is not written exactly.
    pub fn rounding(self) -> Option<String> {
        let step = if self.places == 0 { "the second".to_owned() } else { self.duration(&self.step()) };
        self.is_rounded.then(|| format!("Times are rounded to {step}"))
    }

    fn step(self) -> Number {
        Number::ONE / Number::from(10).pow(self.places as _)
    }
}
