//! One timetable, and the best one for an objective, without the whole region.

use std::borrow::Cow;

use rail_check::check_timetable;
use rail_model::{
    Cost, Number, Objective, Optimum, Plan, Scheduling, Sense, Status, System, Target, Timetable,
};

use crate::optimum::{self, Best, FEW_TERMS, Goal, Least, tidy};
use crate::{Control, Fault, chain, conflict, timetable_at};

/// Without `objective`, the system's own is minimized if it has one.
pub fn schedule(
    system: &System,
    objective: Option<&Objective>,
    control: &Control,
) -> Result<Scheduling, Fault> {
    let own = system.objective.clone().filter(|_| objective.is_none());
    let own = own.map(|cost| Objective { sense: Sense::Minimize, target: Target::Sum(cost) });
    let goal = Goal::new(objective.or(own.as_ref()));
    // An objective that is given replaces the system's, together with the visits that it requires.
    let is_replaced = objective.is_some() && (system.objective.is_some() || goal.terms() > 0);
    let system = match is_replaced {
        true => Cow::Owned(System { objective: Some(goal.cost.clone()), ..system.clone() }),
        false => Cow::Borrowed(system),
    };
    let ending = optimum::minimize(&system, &goal, control)?;
    let status = crate::status(ending.is_complete, ending.best.is_some());
    let (bound, statistics) = (ending.bound.and_then(|bound| goal.value(Some(&bound))), ending.statistics);
    let mut answer =
        Scheduling { status, timetable: None, optimum: None, bound, conflicts: Vec::new(), statistics };
    if status == Status::Infeasible {
        answer.bound = None;
        answer.conflicts = conflict::explain(&system, ending.suspects, control, &ending.tally)?;
    }
    let Some(best) = ending.best else { return Ok(answer) };
    let (least, timetable) = finish(&system, &goal.cost, best, control)?;
    check_timetable(&system, &timetable)?;
    if goal.objective.is_some() {
        let value = goal.value(least.value());
        let is_explained =
            status == Status::Feasible && least != Least::Unbounded && goal.terms() <= FEW_TERMS;
        let chains = if is_explained { chain::binding(&system, &goal.cost, &timetable)? } else { Vec::new() };
        if status == Status::Feasible {
            answer.bound = value.clone();
        }
        answer.optimum = Some(Optimum { value, attained: least.is_attained(), chains });
    }
    Ok(Scheduling { timetable: Some(timetable), ..answer })
}

/// Makes the best timetable one that a planner would accept.
fn finish(system: &System, cost: &Cost, best: Best, control: &Control) -> Result<(Least, Timetable), Fault> {
    let Best { mut least, mut timetable, mut is_tidy } = best;
    let cost_of = |timetable: &Timetable| timetable.cost(system, cost).ok_or(Fault::NoTimetable);
    if least == Least::Unbounded {
        // No timetable is best, so the cost only says which visits happen.
        let visits = cost.required_visits().map(|visit| (visit.clone(), Number::ZERO)).collect();
        return Ok((least, tidy(system, &Cost { visits, ..Cost::default() }, timetable, control)));
    }
    // The dispatcher's margin is as fine as its proof needs, and a planner wants a round one.
    if is_tidy && timetable.margin.is_some() && cost.visits.iter().all(|(_, factor)| *factor >= Number::ZERO)
    {
        let plan = Plan::of(system, &timetable).ok_or(Fault::NoTimetable)?;
        let earliest = timetable_at(system, &plan, &timetable.point)?;
        if !least.is_attained() || cost_of(&earliest)? == cost_of(&timetable)? {
            (timetable, is_tidy) = (earliest, false);
        }
    }
    if !is_tidy {
        timetable = tidy(system, cost, timetable, control);
    }
    let value = cost_of(&timetable)?;
    if least.is_attained() && least.value() < Some(&value) {
        return Err(Fault::Inconsistent("a timetable costs more than the search says"));
    }
    // After a stop, tidying may happen on a lower cost.
    least = least.min(Least::Value { value, is_open: false });
    Ok((least, timetable))
}
