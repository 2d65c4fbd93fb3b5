//! The parameter values at which the dispatcher works.

use rail_dispatch::{Lowered, Search, Setting, clock_parameters};
use rail_model::{Cost, Number, Parameter, System, Timetable};

use super::goal::ordinary_pace;
use crate::Control;

pub(crate) struct Settings<'a> {
    parameters: &'a [Parameter],
    /// By parameter: the dispatcher can choose it, like the time of an event.
    is_clock: Vec<bool>,
}

impl<'a> Settings<'a> {
    pub fn new(system: &'a System, cost: &Cost) -> Self {
        Self { parameters: &system.parameters, is_clock: clock_parameters(system, cost) }
    }

    /// Whether one point stands for the whole domain, since every other parameter has only one value.
    pub fn is_exact(&self) -> bool {
        let is_single = |parameter: &Parameter| parameter.high.as_ref() == Some(&parameter.low);
        self.parameters
            .iter()
            .zip(&self.is_clock)
            .all(|(parameter, &is_clock)| is_clock || is_single(parameter))
    }

    /// Whether the cost can differ between the timetables of one setting.
    pub fn leave_a_choice(&self, cost: &Cost) -> bool {
        cost.required_visits().next().is_some()
            || !cost.wishes.is_empty()
            || cost.fixed.terms().iter().any(|(parameter, _)| self.is_clock[parameter.index()])
    }

    /// The shortest times, at which trains are least in each other's way.
    pub fn lowest(&self) -> Vec<Setting> {
        let lowest = |parameter: &Parameter| match parameter.low_is_open() {
            true => parameter.high.iter().cloned().fold(ordinary_pace(), Number::min),
            false => parameter.low.clone(),
        };
        self.at(&self.parameters.iter().map(lowest).collect::<Vec<_>>())
    }

    pub fn at(&self, point: &[Number]) -> Vec<Setting> {
        let setting = |(&is_clock, value): (&bool, &Number)| {
            if is_clock { Setting::Clock } else { Setting::Fixed(value.clone()) }
        };
        self.is_clock.iter().zip(point).map(setting).collect()
    }

    pub fn loosest(&self) -> Vec<Setting> {
        self.is_clock
            .iter()
            .map(|&is_clock| if is_clock { Setting::Clock } else { Setting::Loosest })
            .collect()
    }
}

/// A timetable that costs no more, with early arrivals and then short journeys. It is the same one where the
/// numbers are too large for the dispatcher.
pub(crate) fn tidy(system: &System, cost: &Cost, timetable: Timetable, control: &Control) -> Timetable {
    let settings = Settings::new(system, cost).at(&timetable.point);
    let tidied = Lowered::new(system, cost, &settings, Some(&timetable)).ok().and_then(|lowered| {
        let mut search = Search::new(&lowered.instance, 1, control.stop);
        search.offer(&lowered.events_of(&timetable)?).then_some(())?;
        Some(lowered.timetable(&search.solution(true)?))
    });
    tidied.unwrap_or(timetable)
}
