//! An exact timetable from one whose times are rounded.
//!
//! Only its decisions are kept. They hold for the exact times too, unless something was met by less than the
//! rounding, and the checker has the last word.

use std::num::NonZeroU32;

use rail_model::{
    Alternative, Comparison, Constraint, Cost, Linear, Number, Place, Plan, System, Timetable, TrainId, Visit,
};

use crate::timetable_at;

/// Each time of `rough` may be off by `tick` for each event before it.
pub(super) fn exact(system: &System, cost: &Cost, rough: &Timetable, tick: &Number) -> Option<Timetable> {
    let error = tick * Number::from(rough.order.len() + 2);
    // A step that is rounded down ends early, so the rough timetable misses no bound by more than a tick or two.
    let lenience = Linear::from(tick * Number::from(2));
    let mut exact = system.clone();
    exact.constraints.extend(cost.wishes.iter().map(|wish| wish.condition.clone()));
    let mut lenient = exact.clone();
    for own in lenient
        .constraints
        .iter_mut()
        .flat_map(|own| &mut own.alternatives)
        .flat_map(|own| &mut own.comparisons)
    {
        own.least = &own.least - &lenience;
    }
    lenient.closures.iter_mut().for_each(|closure| closure.from = &closure.from + &lenience);

    // The wishes that are met become constraints. Departures that were put off, and visits that gain from
    // lateness, get no earlier than they have to.
    let is_met: Vec<bool> =
        lenient.constraints.iter().map(|own| rough.alternative_met(system, own).is_some()).collect();
    let starts = TrainId::enumerate(&system.trains).map(|(train, _)| first_visit(system, rough, train));
    let gaining = cost.visits.iter().filter(|(_, factor)| *factor < Number::ZERO).map(|own| own.0.clone());
    let not_before = |visit: Visit| {
        let least = Number::from((rough.time_of(system, &visit)? - &error).floor()).into();
        let comparison = Comparison { earlier: None, later: Some(visit.clone()), least, strict: false };
        let alternatives = vec![Alternative { visits: vec![visit], comparisons: vec![comparison] }];
        Some(Constraint { indices: Vec::new(), alternatives })
    };
    let held: Vec<Constraint> = starts.chain(gaining).filter_map(not_before).collect();
    for own in [&mut exact, &mut lenient] {
        let mut is_kept =
            is_met.iter().enumerate().map(|(index, &is_met)| is_met || index < system.constraints.len());
        own.constraints.retain(|_| is_kept.next() == Some(true));
        own.constraints.extend(held.iter().cloned());
    }
    let plan = Plan::of(&lenient, rough)?;

    // A parameter that the dispatcher has chosen as a deadline may be too early by the error.
    let is_clock = rail_dispatch::clock_parameters(system, cost);
    let later = |(index, value): (usize, &Number)| {
        let raised = if is_clock[index] { (value + &error).ceil().into() } else { value.clone() };
        system.parameters[index].high.iter().cloned().fold(raised, Number::min)
    };
    let points = [rough.point.clone(), rough.point.iter().enumerate().map(later).collect()];
    points.iter().find_map(|point| timetable_at(&exact, &plan, point).ok())
}

fn first_visit(system: &System, timetable: &Timetable, train: TrainId) -> Visit {
    let first = system.trains[train].steps.milestone_of(timetable.journeys[train.index()][0].event);
    let place = Place { name: String::new(), sites: vec![first.site] };
    Visit { kind: first.kind, train, place, count: Some(NonZeroU32::MIN) }
}
