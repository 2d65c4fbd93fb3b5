//! The chains of runs, waits and constraints that bound an optimum.

use std::sync::atomic::AtomicBool;

use rail_model::{Cause, Cost, Link, Plan, Rule, System, Timetable};
use rail_solver::{Coordinates, Facet, Form, Point, project};

use crate::Fault;
use crate::domain::domain;
use crate::optimum::Widened;
use crate::piece::{Events, Stated};

/// The cycles that stop the cost from falling, with the timetable's routes and orders.
pub(crate) fn binding(system: &System, cost: &Cost, timetable: &Timetable) -> Result<Vec<Vec<Link>>, Fault> {
    let widened = Widened::new(system, cost);
    let timetable = widened.extend(cost, timetable.clone()).ok_or(Fault::NoTimetable)?;
    let plan = Plan::of(&widened.system, &timetable).ok_or(Fault::NoTimetable)?;
    let mut chains = cycles(&widened.system, &plan, &Point::from_numbers(&timetable.point), &widened.gain)?;
    for link in chains.iter_mut().flatten() {
        if matches!(link.cause, Cause::Constraint(id) if id.index() >= system.constraints.len()) {
            link.cause = Cause::Objective;
        }
    }
    Ok(chains)
}

/// The cycles behind the rows of the plan's piece that stop `gain` from growing.
fn cycles(system: &System, plan: &Plan, point: &Point, gain: &Form) -> Result<Vec<Vec<Link>>, Fault> {
    let stated = Stated::new(system, plan, point, Events::Separate)?;
    let coordinates = Coordinates::new(&system.parameters);
    // The search is complete, and its explanation is wanted even after a stop.
    let facets = project(&coordinates, stated.variable_count, &stated.differences, &AtomicBool::new(false));
    let facets = facets.unwrap_or_default();
    let rows = facets.iter().map(|facet| facet.row.clone());
    let mut cell = domain(&system.parameters).cut(rows).ok_or(Fault::NoTimetable)?;
    cell.maximize(gain);
    let binding =
        cell.binding_rows(gain).into_iter().filter_map(|row| facets.iter().find(|facet| facet.row == *row));
    Ok(binding.map(|facet| links(&stated, facet, point)).collect())
}

/// The cycle from time 0, or else from just after a constraint.
fn links(stated: &Stated, facet: &Facet, point: &Point) -> Vec<Link> {
    let link = |&index: &usize| {
        let (gap, backwards) = stated.sources[index];
        let gap = &stated.gaps[gap];
        let cause = match gap.rule {
            Rule::Copy(_) => Cause::Copy,
            _ if backwards => Cause::NoWait,
            Rule::Start => Cause::Start,
            Rule::Step(_) => Cause::Step,
            Rule::Handover(hold) => Cause::Handover(hold.resource),
            Rule::BeforeClosure(id, _) | Rule::AfterClosure(id, _) => Cause::Closure(id),
            Rule::Constraint(id, _) => Cause::Constraint(id),
        };
        let (from, to) = if backwards { (gap.later, gap.earlier) } else { (gap.earlier, gap.later) };
        Link { from, to, least: stated.value(&stated.differences[index].least, point), cause }
    };
    let mut links: Vec<Link> = facet.cycle.iter().map(link).collect();
    let after_constraint =
        || links.iter().position(|link| matches!(link.cause, Cause::Constraint(_))).map(|at| at + 1);
    let start = links.iter().position(|link| link.from.is_none()).or_else(after_constraint);
    links.rotate_left(start.unwrap_or(0));
    links
}
