//! An objective as a cost to minimize, and that cost as a sum of parameters.

use rail_model::{
    Alternative, Comparison, Constraint, Cost, Linear, Number, Objective, Parameter, ParameterId,
    ParameterKind, Sense, System, Target, Timetable, Visit, least_over_domain,
};
use rail_solver::{Cell, Extremum, Form, Inequality};

use crate::domain::domain;

pub(crate) struct Goal<'a> {
    pub objective: Option<&'a Objective>,
    /// The objective, or its negative. For a speed it is the reciprocal. Without an objective it is 0.
    pub cost: Cost,
}

/// The infimum of the cost over some timetables. Less is better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Least {
    Unbounded,
    Value { value: Number, is_open: bool },
}

impl<'a> Goal<'a> {
    pub fn new(objective: Option<&'a Objective>) -> Self {
        let cost = match objective {
            None => Cost::default(),
            Some(Objective { sense: Sense::Minimize, target: Target::Sum(cost) }) => cost.clone(),
            Some(Objective { sense: Sense::Maximize, target: Target::Sum(cost) }) => {
                let visits = cost.visits.iter().map(|(visit, factor)| (visit.clone(), -factor)).collect();
                Cost { fixed: -&cost.fixed, visits, ..Cost::default() }
            }
            Some(Objective { sense, target: Target::Speed(parameter) }) => {
                let pace = Linear::parameter(*parameter);
                Cost { fixed: if *sense == Sense::Maximize { pace } else { -&pace }, ..Cost::default() }
            }
        };
        Self { objective, cost }
    }

    /// How many visits, delays and wishes the cost has.
    pub fn terms(&self) -> usize {
        self.cost.visits.len() + self.cost.delays.len() + self.cost.wishes.len()
    }

    /// A bound on the cost that takes no search: where no visit has a negative factor, no term is below 0.
    pub fn floor(&self, system: &System) -> Option<Number> {
        let can_gain = self.cost.visits.iter().any(|(_, factor)| *factor < Number::ZERO);
        least_over_domain(&self.cost.fixed, &system.parameters).filter(|_| !can_gain)
    }

    /// The objective's value at a cost. `None` stands for unbounded, both ways.
    pub fn value(&self, cost: Option<&Number>) -> Option<Number> {
        let Objective { sense, target } = self.objective?;
        match (target, cost) {
            (Target::Speed(_), None) => Some(Number::ZERO),
            (Target::Speed(_), Some(pace)) if pace.is_zero() => None,
            (Target::Speed(_), Some(pace)) => {
                Some(Number::ONE / if *sense == Sense::Maximize { pace.clone() } else { -pace })
            }
            (Target::Sum(_), cost) => {
                cost.map(|cost| if *sense == Sense::Minimize { cost.clone() } else { -cost })
            }
        }
    }
}

impl Least {
    pub fn value(&self) -> Option<&Number> {
        match self {
            Self::Unbounded => None,
            Self::Value { value, .. } => Some(value),
        }
    }

    pub fn is_attained(&self) -> bool {
        matches!(self, Self::Value { is_open: false, .. })
    }
}

/// A system with one more parameter for each term of a cost, and one more constraint that lets that parameter
/// be no better than its term.
pub(crate) struct Widened {
    pub system: System,
    /// The cost is `gain` divided by `factor`, which is negative.
    pub gain: Form,
    factor: Number,
}

impl Widened {
    pub fn new(system: &System, cost: &Cost) -> Self {
        let mut system = system.clone();
        let total = as_parameters(cost, &mut system);
        let factor = -Form::common_scale([&total]);
        Self { system, gain: Form::scaled(&total, &factor), factor: factor.into() }
    }

    pub fn least(&self, extremum: Option<Extremum>) -> Least {
        extremum.map_or(Least::Unbounded, |own| Least::Value {
            value: own.value / &self.factor,
            is_open: !own.attained,
        })
    }

    /// The points that do no better.
    pub fn no_better(&self, value: &Number, is_open: bool) -> Inequality {
        Inequality::from_linear(&(&Linear::from(value * &self.factor) - &self.gain.to_linear()), is_open)
    }

    /// A timetable of the original system, with each new parameter at the value of its term.
    pub fn extend(&self, cost: &Cost, mut timetable: Timetable) -> Option<Timetable> {
        let visits = cost.visits.iter().map(|(visit, _)| timetable.time_of(&self.system, visit).cloned());
        let delays = cost.delays.iter().map(|delay| timetable.lateness(&self.system, delay));
        let wishes =
            cost.wishes.iter().map(|wish| match timetable.alternative_met(&self.system, &wish.condition) {
                Some(_) => Some(Number::ZERO),
                None => Some(wish.price.clone()),
            });
        let values: Vec<Number> = visits.chain(delays).chain(wishes).collect::<Option<_>>()?;
        timetable.point.extend(values);
        Some(timetable)
    }

    /// The best corner of a piece, with the remaining freedom used to keep every parameter small.
    pub fn natural_corner(&self, piece: &[Inequality]) -> Option<Cell> {
        let mut cell = domain(&self.system.parameters).with(piece)?;
        let extremum = cell.maximize(&self.gain);
        let gain = if extremum.is_some() { self.gain.clone() } else { Form::ZERO };
        let small = (0..cell.dimension()).map(|axis| -&Form::coordinate(axis));
        let objectives: Vec<Form> = std::iter::once(gain).chain(small).collect();
        for (id, _) in ParameterId::enumerate(&self.system.parameters).filter(|(_, own)| own.low_is_open()) {
            let no_faster =
                Inequality::from_linear(&(&Linear::parameter(id) - &ordinary_pace().into()), false);
            if let Some(mut narrowed) = cell.with([&no_faster])
                && narrowed.maximize(&self.gain) == extremum
            {
                cell = narrowed;
            }
        }
        cell.climb(&objectives);
        Some(cell)
    }
}

/// A speed with no upper bound has no smallest reciprocal, so 100 km/h stands in where it does as well.
pub(crate) fn ordinary_pace() -> Number {
    Number::from(9) / Number::from(250)
}

fn as_parameters(cost: &Cost, system: &mut System) -> Linear {
    let mut terms = cost.fixed.terms().to_vec();
    let mut add = |factor: &Number, alternatives: &dyn Fn(&Linear) -> Vec<Alternative>| {
        let (stand_in, kind) = (ParameterId::new(system.parameters.len()), ParameterKind::Duration);
        system.parameters.push(Parameter { name: String::new(), kind, low: Number::ZERO, high: None });
        let alternatives = alternatives(&Linear::parameter(stand_in));
        system.constraints.push(Constraint { indices: Vec::new(), alternatives });
        terms.push((stand_in, factor.clone()));
    };
    let bound = |earlier: Option<&Visit>, later: Option<&Visit>, least: Linear| Alternative {
        visits: earlier.or(later).into_iter().cloned().collect(),
        comparisons: vec![Comparison {
            earlier: earlier.cloned(),
            later: later.cloned(),
            least,
            strict: false,
        }],
    };
    for (visit, factor) in &cost.visits {
        if *factor < Number::ZERO {
            add(factor, &|time| vec![bound(None, Some(visit), time.clone())]);
        } else {
            add(factor, &|time| vec![bound(Some(visit), None, -time)]);
        }
    }
    for delay in &cost.delays {
        add(&delay.factor, &|late| vec![bound(Some(&delay.visit), None, -&(&delay.due + late))]);
    }
    for wish in &cost.wishes {
        let pay = |paid: &Linear| bound(None, None, &Linear::from(wish.price.clone()) - paid);
        add(&Number::ONE, &|paid| wish.condition.alternatives.iter().cloned().chain([pay(paid)]).collect());
    }
    Linear::new(cost.fixed.constant().clone(), terms)
}
