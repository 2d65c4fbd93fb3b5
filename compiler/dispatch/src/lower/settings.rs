//! What becomes of a system's parameters, and of its exact numbers.

use dashu_base::{DivEuclid, Gcd};
use rail_model::{
    Comparison, Constraint, Cost, Integer, Linear, Number, ParameterId, ParameterKind, StepGraph, System,
};
use rustc_hash::FxHashSet;

use crate::{Ticks, TooLarge};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    Fixed(Number),
    /// The search chooses it, like the time of an event. Only for [`clock_parameters`].
    Clock,
    /// Each term takes whichever value suits it best. The result has more timetables than the system, so only
    /// its bound means anything.
    Loosest,
}

/// By parameter: whether it is only ever compared with the time of a visit, as a deadline or a departure is.
pub fn clock_parameters(system: &System, cost: &Cost) -> Vec<bool> {
    let mut is_clock: Vec<bool> =
        system.parameters.iter().map(|own| own.kind != ParameterKind::Speed).collect();
    if is_clock.is_empty() {
        return is_clock;
    }
    for (parameter, _) in spans(system, cost).flat_map(Linear::terms) {
        is_clock[parameter.index()] = false;
    }
    for Comparison { earlier, later, least, .. } in comparisons(system, cost) {
        for (parameter, factor) in least.terms() {
            let takes_a_place = (*factor == Number::ONE && earlier.is_none())
                || (*factor == Number::NEG_ONE && later.is_none());
            is_clock[parameter.index()] &= takes_a_place;
        }
    }
    for comparison in comparisons(system, cost) {
        let parameters = comparison.least.terms().iter().map(|term| term.0.index());
        let clocks: Vec<usize> = parameters.filter(|&parameter| is_clock[parameter]).collect();
        clocks.iter().skip(1).for_each(|&parameter| is_clock[parameter] = false);
    }
    is_clock
}

/// Those of the constraints, and then those of the wishes.
pub(super) fn comparisons<'a>(system: &'a System, cost: &'a Cost) -> impl Iterator<Item = &'a Comparison> {
    let wishes = cost.wishes.iter().map(|wish| &wish.condition);
    system.constraints.iter().chain(wishes).flat_map(Constraint::comparisons)
}

/// Every term that is a time, but for those of comparisons.
fn spans<'a>(system: &'a System, cost: &'a Cost) -> impl Iterator<Item = &'a Linear> {
    let mut seen: FxHashSet<*const StepGraph> = FxHashSet::default();
    let graphs = system.trains.iter().map(|train| &*train.steps).filter(move |&graph| seen.insert(graph));
    let of_graph = |graph: &'a StepGraph| {
        let durations = graph.steps.iter().flat_map(|step| &step.duration.candidates);
        durations.chain(graph.holds.iter().flat_map(|hold| &hold.buffers))
    };
    graphs
        .flat_map(of_graph)
        .chain(system.closures.iter().flat_map(|closure| [&closure.from, &closure.to]))
        .chain(system.trains.iter().filter_map(|train| Some(&train.copy_of.as_ref()?.shift)))
        .chain(cost.delays.iter().map(|delay| &delay.due))
}

/// Turns terms into whole ticks.
pub(super) struct Scale<'a> {
    system: &'a System,
    settings: &'a [Setting],
    /// The ticks in a unit of the system's time.
    pub ticks: Integer,
    /// A step whose duration is rounded may take longer, so that no timetable is lost.
    loosens: bool,
}

impl<'a> Scale<'a> {
    /// The coarsest scale at which every time of the system and of the cost is whole.
    pub fn new(system: &'a System, cost: &Cost, settings: &'a [Setting]) -> Result<Self, TooLarge> {
        let mut scale = Self { system, settings, ticks: Integer::ONE, loosens: false };
        for term in spans(system, cost).chain(comparisons(system, cost).map(|own| &own.least)) {
            scale.least(term).iter().try_for_each(|value| scale.admit(value))?;
            if !scale.is_fixed(term) {
                scale.least(&-term).iter().try_for_each(|value| scale.admit(value))?;
            }
        }
        let clocks = system.parameters.iter().zip(settings).filter(|own| *own.1 == Setting::Clock);
        let bounds = clocks.flat_map(|(parameter, _)| parameter.high.iter().chain([&parameter.low]));
        bounds.chain(cost.wishes.iter().map(|wish| &wish.price)).try_for_each(|value| scale.admit(value))?;
        Ok(scale)
    }

    /// A scale at which times are rounded, each to the side that asks for less.
    pub fn rounding(system: &'a System, settings: &'a [Setting], ticks: u32) -> Self {
        Self { system, settings, ticks: ticks.into(), loosens: false }
    }

    pub fn loosened(self) -> Self {
        Self { loosens: true, ..self }
    }

    pub fn is_loosened(&self) -> bool {
        self.loosens
    }

    /// Makes the scale fine enough for a value.
    pub fn admit(&mut self, value: &Number) -> Result<(), TooLarge> {
        self.ticks = common_multiple(&self.ticks, value);
        i64::try_from(&self.ticks).map(|_| ()).map_err(|_| TooLarge)
    }

    pub fn ticks_of(&self, value: &Number) -> Result<Ticks, TooLarge> {
        whole(value, &self.ticks)
    }

    /// Whether the term has one value, which the ticks stand for.
    pub fn is_fixed(&self, term: &Linear) -> bool {
        let is_whole = || self.least(term).is_some_and(|value| (value * &self.ticks).is_int());
        term.terms().iter().all(|(parameter, _)| self.settings[parameter.index()] != Setting::Loosest)
            && (!self.loosens || is_whole())
    }

    /// The term's parameter that is a clock, with its factor.
    pub fn clocks_of<'t>(&self, term: &'t Linear) -> impl Iterator<Item = &'t (ParameterId, Number)> {
        term.terms().iter().filter(|(parameter, _)| self.settings[parameter.index()] == Setting::Clock)
    }

    /// The least value of a term without its clocks, if it has one.
    pub fn least(&self, term: &Linear) -> Option<Number> {
        term.terms().iter().try_fold(term.constant().clone(), |sum, (id, factor)| {
            let parameter = &self.system.parameters[*id];
            let value = match &self.settings[id.index()] {
                Setting::Fixed(value) => value,
                Setting::Clock => &Number::ZERO,
                Setting::Loosest if *factor > Number::ZERO => &parameter.low,
                Setting::Loosest => parameter.high.as_ref()?,
            };
            Some(sum + factor * value)
        })
    }

    pub fn least_ticks(&self, term: &Linear) -> Result<Option<Ticks>, TooLarge> {
        self.least(term).map(|value| self.ticks_of(&value)).transpose()
    }

    pub fn most_ticks(&self, term: &Linear) -> Result<Option<Ticks>, TooLarge> {
        Ok(self.least_ticks(&-term)?.map(|ticks| -ticks))
    }

    /// The largest of some terms, and at least 0.
    pub fn longest(&self, terms: &[Linear]) -> Result<Ticks, TooLarge> {
        terms.iter().try_fold(0, |longest: Ticks, term| Ok(longest.max(self.least_ticks(term)?.unwrap_or(0))))
    }
}

/// The least multiple of `scale` that makes the value whole.
pub(super) fn common_multiple(scale: &Integer, value: &Number) -> Integer {
    if value.denominator().is_one() {
        return scale.clone();
    }
    let denominator = Integer::from(value.denominator().clone());
    scale * (&denominator / Integer::from(scale.gcd(&denominator)))
}

/// `value * scale` rounded down, if it is well within a machine integer.
pub(super) fn whole(value: &Number, scale: &Integer) -> Result<i64, TooLarge> {
    let product =
        i64::try_from((value.numerator() * scale).div_euclid(Integer::from(value.denominator().clone())));
    product.ok().filter(|product| product.unsigned_abs() < 1 << 61).ok_or(TooLarge)
}
