//! Which unit each parameter and each time of one model is written in.

use std::collections::HashSet;
use std::sync::Arc;

use rail_model::{Constraint, Linear, Number, Parameter, ParameterId, ParameterKind, System, Visit};

use super::exact::HOUR;
use super::unit::Unit;
use crate::words::spelled;

/// How the quantities of one model are written. Making one reads the whole system, so keep it.
#[derive(Clone, Debug)]
pub struct Notation<'a> {
    pub system: &'a System,
    units: Vec<Unit>,
}

impl<'a> Notation<'a> {
    pub fn new(system: &'a System) -> Self {
        let is_moment = times_of_day(system);
        let is_share = |id: ParameterId| {
            system.trains.iter().any(|train| !train.definition.supplement.coefficient(id).is_zero())
        };
        let unit = |(id, parameter): (ParameterId, &Parameter)| match parameter.kind {
            ParameterKind::Speed => Unit::Speed,
            ParameterKind::Number if is_share(id) => Unit::Percent,
            ParameterKind::Duration if is_moment[id.index()] => Unit::Clock,
            ParameterKind::Duration if system.has_units => Unit::Duration,
            ParameterKind::Number | ParameterKind::Duration => Unit::Number,
        };
        Self { system, units: ParameterId::enumerate(&system.parameters).map(unit).collect() }
    }

    pub fn unit(&self, parameter: ParameterId) -> Unit {
        self.units[parameter.index()]
    }

    /// The unit of a span of time.
    pub fn duration_unit(&self) -> Unit {
        if self.system.has_units { Unit::Duration } else { Unit::Number }
    }

    /// The unit of an event's time.
    pub fn time_unit(&self) -> Unit {
        if self.system.has_units { Unit::Clock } else { Unit::Number }
    }

    /// Whether the parameter stands for a moment, as `finish` does in `arrival(t, B) <= finish`,
    /// in a model that writes clock times.
    pub fn is_time_of_day(&self, parameter: ParameterId) -> bool {
        self.unit(parameter) == Unit::Clock
    }

    /// A span of time: `28` in abstract time, `3 min 6 s` with units.
    pub fn duration(&self, value: &Number) -> String {
        self.duration_unit().exact(value)
    }

    /// The time of an event: `28` in abstract time, `08:21:47.6` with units.
    pub fn time(&self, value: &Number) -> String {
        self.time_unit().exact(value)
    }

    /// Turns a parameter's variable into its value, and back. For a speed `v` the variable is `1/v`.
    pub fn converted(&self, parameter: ParameterId, number: &Number) -> Number {
        let is_reciprocal = self.unit(parameter) == Unit::Speed && !number.is_zero();
        if is_reciprocal { Number::ONE / number } else { number.clone() }
    }

    /// A parameter's exact value, given the value of its variable.
    pub fn value(&self, parameter: ParameterId, variable: &Number) -> String {
        match self.unit(parameter) {
            Unit::Speed if variable.is_zero() => "infinity".to_owned(),
            unit => unit.exact(&self.converted(parameter, variable)),
        }
    }

    /// A parameter's name as a model writes it.
    pub fn name(&self, parameter: ParameterId) -> String {
        spelled(&self.system.parameters[parameter].name)
    }

    /// `arrival(red, A)` or `departure("S 1"[2], A, 2)`
    pub fn visit(&self, visit: &Visit) -> String {
        let (train, place) = (spelled(&self.system.trains[visit.train].name), spelled(&visit.place.name));
        let count = visit.count.map(|count| format!(", {count}")).unwrap_or_default();
        format!("{}({train}, {place}{count})", visit.kind.keyword())
    }
}

/// The language has one type for moments and spans, so their use tells them apart. Either way of
/// writing a value is exact; a wrong guess only reads oddly.
fn times_of_day(system: &System) -> Vec<bool> {
    let mut is_moment = vec![false; system.parameters.len()];
    if !system.has_clock_times {
        return is_moment;
    }
    let comparisons = || system.constraints.iter().flat_map(Constraint::comparisons);
    let mut is_span = known_spans(system);
    let mut absolute = Vec::new();
    for comparison in comparisons() {
        // What the visit's time is compared with. In `08:15 + late` the constant is the moment.
        let moment = match (&comparison.earlier, &comparison.later) {
            (None, None) => continue,
            (None, Some(_)) => Some(comparison.least.clone()),
            (Some(_), None) => Some(-&comparison.least),
            (Some(_), Some(_)) => None,
        };
        match moment.filter(|moment| *moment.constant() < Number::from(HOUR)) {
            Some(moment) => {
                moment.terms().iter().for_each(|(id, factor)| is_span[id.index()] |= !factor.is_one());
                absolute.push(moment);
            }
            None => comparison.least.terms().iter().for_each(|(id, _)| is_span[id.index()] = true),
        }
    }
    let closed = system.closures.iter().flat_map(|closure| [&closure.from, &closure.to]);
    let due = system.objective.iter().flat_map(|cost| &cost.delays).map(|delay| &delay.due);
    absolute.extend(closed.chain(due).filter(|moment| *moment.constant() < Number::from(HOUR)).cloned());
    for moment in absolute {
        let mut candidates = moment.terms().iter().filter(|(id, _)| !is_span[id.index()]);
        if let (Some((id, _)), None) = (candidates.next(), candidates.next()) {
            is_moment[id.index()] = true;
        }
    }
    is_moment
}

/// The parameters that are no durations, stay below an hour, or are part of a step, a buffer or a shift.
fn known_spans(system: &System) -> Vec<bool> {
    let is_short = |high: &Number| *high < Number::from(HOUR);
    let is_plainly_span = |parameter: &Parameter| {
        parameter.kind != ParameterKind::Duration || parameter.high.as_ref().is_some_and(is_short)
    };
    let mut is_span: Vec<bool> = system.parameters.iter().map(is_plainly_span).collect();
    if is_span.iter().all(|&is_span| is_span) {
        return is_span;
    }
    let mut mark = |term: &Linear| term.terms().iter().for_each(|(id, _)| is_span[id.index()] = true);
    let mut seen = HashSet::new();
    for train in &system.trains {
        train.copy_of.iter().for_each(|original| mark(&original.shift));
        if seen.insert(Arc::as_ptr(&train.steps)) {
            train.steps.steps.iter().flat_map(|step| &step.duration.candidates).for_each(&mut mark);
            train.steps.holds.iter().flat_map(|hold| &hold.buffers).for_each(&mut mark);
        }
    }
    is_span
}
