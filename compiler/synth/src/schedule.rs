//! One timetable, and the best one for an objective, without the whole region.

use rail_check::check_timetable;
use rail_model::{
    Alternative, Cause, Comparison, Constraint, Cost, Linear, Number, Objective, Optimum, Parameter,
    ParameterId, ParameterKind, Scheduling, Sense, Status, System, Target, Visit,
};
use rail_solver::{Cell, Extremum, Form, Inequality};

use crate::explore::{self, Explorer, Finding};
use crate::timetable::MARGINS_PER_UNIT;
use crate::{Control, Fault, chain, conflict, timetable_at};

/// Without `objective`, the system's own is minimized if it has one.
pub fn schedule(
    system: &System,
    objective: Option<&Objective>,
    control: &Control,
) -> Result<Scheduling, Fault> {
    let own =
        system.objective.clone().map(|cost| Objective { sense: Sense::Minimize, target: Target::Sum(cost) });
    let objective = objective.or(own.as_ref());
    let required = objective.and_then(|objective| match &objective.target {
        Target::Sum(cost) => Some(cost.clone()),
        Target::Speed(_) => None,
    });
    let system = &System { objective: required, ..system.clone() };
    let goal = Goal::new(system, objective);
    let mut best = None;
    let outcome = Explorer::run(&goal.system, control, |explorer| match objective {
        Some(_) => explore::best(explorer, &goal.gain, &mut best),
        None => explore::good_plan(explorer, &mut best),
    })?;
    let status = crate::status(outcome.is_complete, best.is_some());
    let statistics = outcome.statistics;
    let mut answer =
        Scheduling { status, timetable: None, optimum: None, bound: None, conflicts: Vec::new(), statistics };
    if status == Status::Infeasible {
        answer.conflicts = conflict::explain(system, outcome.suspects, control, &outcome.tally)?;
    }
    let Some(Finding { piece, plan, .. }) = best else { return Ok(answer) };
    let mut cell = explore::domain(&goal.system.parameters).with(&piece).ok_or(Fault::NoTimetable)?;
    let extremum = cell.maximize(&goal.gain);
    let point = goal.natural_corner(cell, extremum.as_ref()).point(MARGINS_PER_UNIT);
    let mut timetable = timetable_at(&goal.system, &plan, &point.to_numbers())?;
    timetable.point.truncate(system.parameters.len());
    check_timetable(system, &timetable)?;
    answer.timetable = Some(timetable);
    if let Some(objective) = objective {
        let mut chains = match extremum {
            Some(_) => chain::binding(&goal.system, &plan, &point, &goal.gain)?,
            None => Vec::new(),
        };
        for link in chains.iter_mut().flatten() {
            if matches!(link.cause, Cause::Constraint(id) if id.index() >= system.constraints.len()) {
                link.cause = Cause::Objective;
            }
        }
        let attained = extremum.as_ref().is_some_and(|extremum| extremum.attained);
        let value = goal.value(objective, extremum);
        answer.bound = value.clone().filter(|_| status == Status::Feasible);
        answer.optimum = Some(Optimum { value, attained, chains });
    }
    Ok(answer)
}

/// An objective as a form to maximise.
struct Goal {
    /// For each visit, delay and wish, it has one more parameter and one more constraint that ties the two together.
    system: System,
    gain: Form,
    /// The objective, or the reciprocal of a speed, is `gain` divided by this.
    factor: Number,
}

impl Goal {
    fn new(system: &System, objective: Option<&Objective>) -> Self {
        let mut system = system.clone();
        let Some(Objective { sense, target }) = objective else {
            return Self { system, gain: Form::ZERO, factor: Number::ONE };
        };
        let maximizes = *sense == Sense::Maximize;
        let (term, grows) = match target {
            Target::Sum(cost) => (as_parameters(cost, maximizes, &mut system), maximizes),
            Target::Speed(parameter) => (Linear::parameter(*parameter), !maximizes),
        };
        let scale = Form::common_scale([&term]);
        let factor = if grows { scale } else { -scale };
        Self { system, gain: Form::scaled(&term, &factor), factor: factor.into() }
    }

    fn value(&self, objective: &Objective, extremum: Option<Extremum>) -> Option<Number> {
        let value = extremum.map(|extremum| extremum.value / &self.factor);
        match (&objective.target, value) {
            (Target::Speed(_), None) => Some(Number::ZERO),
            (Target::Speed(_), Some(pace)) => (!pace.is_zero()).then(|| Number::ONE / pace),
            (_, value) => value,
        }
    }

    /// The best corner of a piece, with the remaining freedom used to keep every parameter small.
    fn natural_corner(&self, mut cell: Cell, extremum: Option<&Extremum>) -> Cell {
        let gain = if extremum.is_some() { self.gain.clone() } else { Form::ZERO };
        let small = (0..cell.dimension()).map(|axis| -&Form::coordinate(axis));
        let objectives: Vec<Form> = std::iter::once(gain).chain(small).collect();
        // A speed with no upper bound has no smallest reciprocal, so 100 km/h stands in where it does as well.
        let ordinary_pace = Linear::from(Number::from(9) / Number::from(250));
        for (id, _) in ParameterId::enumerate(&self.system.parameters).filter(|(_, own)| own.low_is_open()) {
            let no_faster = Inequality::from_linear(&(&Linear::parameter(id) - &ordinary_pace), false);
            if let Some(mut narrowed) = cell.with([&no_faster])
                && narrowed.maximize(&self.gain).as_ref() == extremum
            {
                cell = narrowed;
            }
        }
        cell.climb(&objectives);
        cell
    }
}

/// The cost over new parameters, each of which a new constraint lets be no better than its term.
fn as_parameters(cost: &Cost, maximizes: bool, system: &mut System) -> Linear {
    let mut total = cost.fixed.clone();
    let mut add = |factor: &Number, alternatives: &dyn Fn(&Linear) -> Vec<Alternative>| {
        let stand_in = Linear::parameter(ParameterId::new(system.parameters.len()));
        let kind = ParameterKind::Duration;
        system.parameters.push(Parameter { name: String::new(), kind, low: Number::ZERO, high: None });
        system.constraints.push(Constraint { indices: Vec::new(), alternatives: alternatives(&stand_in) });
        total = &total + &(&stand_in * factor);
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
        if maximizes == (*factor > Number::ZERO) {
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
    total
}
