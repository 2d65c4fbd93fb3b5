//! The observers of the constraints, and of the visits that the objective requires.
//!
//! Where a constraint has alternatives, one of them is chosen at time 0. The observers of the others are
//! then excused, and let every action pass.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{Alternative, ConstraintId, Visit};

use super::builder::Builder;
use super::observer::{Observer, Watch};
use super::window::{Bound, at_one_instant};
use crate::{Action, ActionId, Guard, Location, LocationId, Role, Stage, Time, Transition};

pub(super) fn add_constraints(builder: &mut Builder) {
    // One location for each constraint with alternatives, so that the choices are made in one order only.
    let mut choices: Vec<Location> = Vec::new();
    for (id, constraint) in ConstraintId::enumerate(&builder.system.constraints) {
        if let [only] = &constraint.alternatives[..] {
            add_required(builder, id, only);
        } else {
            let transitions = add_alternatives(builder, id, LocationId::new(choices.len() + 1));
            choices.push(Location { time: Time::Urgent, transitions, ..Location::new(Stage::Undecided(id)) });
        }
    }
    if !choices.is_empty() {
        choices.push(Location::accepting(Stage::End));
        builder.add(Role::Alternatives, choices, BTreeSet::new());
    }
}

pub(super) fn add_objective(builder: &mut Builder) {
    let visits = builder.system.objective.iter().flat_map(|cost| cost.required_visits());
    let watches: BTreeSet<Watch> = visits.map(|visit| watch(builder, visit)).collect();
    for watch in watches {
        let observer = Observer { watches: vec![watch], bounds: Vec::new() };
        let locations = observer.locations(builder);
        builder.add(Role::Objective, locations, observer.actions());
    }
}

fn add_required(builder: &mut Builder, id: ConstraintId, alternative: &Alternative) {
    let (on_parameters, observers) = split(builder, alternative);
    if let Some(guard) = on_parameters {
        let check =
            Transition { guard, ..Transition::new(builder.action(Action::CheckParameters), LocationId(1)) };
        let start = Location { time: Time::Urgent, transitions: vec![check], ..Location::new(Stage::Start) };
        builder.add(Role::Constraint(id, 0), vec![start, Location::accepting(Stage::End)], BTreeSet::new());
    }
    for observer in observers {
        let locations = observer.locations(builder);
        builder.add(Role::Constraint(id, 0), locations, observer.actions());
    }
}

/// Adds the observers of all alternatives, and returns the transitions that choose one and lead to `next`.
fn add_alternatives(builder: &mut Builder, id: ConstraintId, next: LocationId) -> Vec<Transition> {
    let alternatives = &builder.system.constraints[id].alternatives;
    let choices: Vec<ActionId> =
        (0..alternatives.len()).map(|own| builder.action(Action::Choose(id, own))).collect();
    let mut transitions = Vec::new();
    for (position, (alternative, &choice)) in alternatives.iter().zip(&choices).enumerate() {
        let (on_parameters, observers) = split(builder, alternative);
        transitions
            .push(Transition { guard: on_parameters.unwrap_or_default(), ..Transition::new(choice, next) });
        for observer in observers {
            let mut locations = observer.locations(builder);
            locations.iter_mut().flat_map(|at| &mut at.transitions).for_each(|each| each.to.0 += 1);
            let (start, excused) = (LocationId(1), LocationId::new(locations.len() + 1));

            let decide =
                |&action: &ActionId| Transition::new(action, if action == choice { start } else { excused });
            let decisions = choices.iter().map(decide).collect();
            locations.insert(0, Location { transitions: decisions, ..Location::new(Stage::Undecided(id)) });
            let loops =
                observer.actions().into_iter().map(|action| Transition::new(action, excused)).collect();
            locations.push(Location { transitions: loops, ..Location::accepting(Stage::Excused) });
            builder.add(Role::Constraint(id, position), locations, BTreeSet::new());
        }
    }
    transitions
}

/// What an alternative asks of the parameters alone, and an observer for each visit or pair of visits that
/// it compares. One automaton for a whole chain would need a location for each subset of its visits.
fn split(builder: &Builder, alternative: &Alternative) -> (Option<Guard>, Vec<Observer>) {
    let mut groups: BTreeMap<Vec<Watch>, Vec<Bound>> = BTreeMap::new();
    for comparison in &alternative.comparisons {
        let [earlier, later] = [&comparison.earlier, &comparison.later]
            .map(|visit| visit.as_ref().map(|visit| watch(builder, visit)));
        // Two names for the same event cancel out.
        let mut watches: Vec<Watch> =
            if earlier == later { Vec::new() } else { earlier.into_iter().chain(later.clone()).collect() };
        watches.sort();
        let later = watches.iter().position(|watch| Some(watch) == later.as_ref());
        let bound = Bound { later, least: comparison.least.clone(), strict: comparison.strict };
        groups.entry(watches).or_default().push(bound);
    }

    // A visit that no comparison reads must still happen.
    let read: BTreeSet<Watch> = groups.keys().flatten().cloned().collect();
    let unread =
        alternative.visits.iter().map(|visit| watch(builder, visit)).filter(|watch| !read.contains(watch));
    groups.extend(unread.map(|watch| (vec![watch], Vec::new())));

    let on_parameters = groups.remove(&Vec::new()).map(|bounds| at_one_instant(&bounds));
    (on_parameters, groups.into_iter().map(|(watches, bounds)| Observer { watches, bounds }).collect())
}

/// Visits that are the same events get equal watches, whatever name they go by.
fn watch(builder: &Builder, visit: &Visit) -> Watch {
    let count = visit.count.map(u32::from);
    // A count that no journey reaches needs no locations to count in.
    let milestones = builder.system.trains[visit.train].steps.milestones.iter();
    let is_in_reach =
        count.is_none_or(|count| milestones.filter(|at| visit.matches(at)).count() >= count as usize);
    let events = builder.events_of(visit.train).filter(|_| is_in_reach);
    let matching = events.filter(|(_, event)| event.kind == visit.kind && visit.place.contains(event.site));
    Watch {
        train: visit.train,
        kind: visit.kind,
        actions: matching.map(|(action, _)| action).collect(),
        count,
    }
}
