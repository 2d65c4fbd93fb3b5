//! The automaton that checks bounds on one visit, or between two.
//!
//! It has the actions of its visits in its alphabet, counts them, and accepts once each visit has happened.
//! Where a visit has no count, there is no transition for a second such action, which is thereby blocked.
//! Constraints compare times only, so two visits are taken in either order, and in one action.

use std::collections::BTreeSet;

use rail_model::{EventKind, TrainId};

use super::builder::Builder;
use super::window::{Bound, Window, at_one_instant};
use crate::{ActionId, Guard, Location, LocationId, Stage, Time, Transition};

/// A visit, as the actions that count towards it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Watch {
    pub train: TrainId,
    pub kind: EventKind,
    pub actions: BTreeSet<ActionId>,
    /// It fires at this action of at least so many. Without a count there is exactly one.
    pub count: Option<u32>,
}

pub(super) struct Observer {
    /// One or two.
    pub watches: Vec<Watch>,
    pub bounds: Vec<Bound>,
}

/// How many more actions each watch waits for. One that is not there has 0.
type Remaining = [u32; 2];

const ALL_FIRED: Remaining = [0, 0];

/// The time during which only one watch has yet to fire.
struct Wait {
    stage: Stage,
    time: Time,
    invariant: Guard,
    /// Of the action that ends it.
    guard: Guard,
}

impl Observer {
    pub fn actions(&self) -> BTreeSet<ActionId> {
        self.watches.iter().flat_map(|watch| &watch.actions).copied().collect()
    }

    /// The first is the start, and only the last accepts.
    pub fn locations(&self, builder: &mut Builder) -> Vec<Location> {
        // By the watch that fires last. There is none where that order is hopeless.
        let waits: [Option<Wait>; 2] = match self.watches.len() {
            1 => [Some(self.wait_from_time_zero(builder)), None],
            _ => [0, 1].map(|last| self.wait_from_other_watch(last, builder)),
        };
        let wait_in = |state: Remaining| match state {
            ALL_FIRED => None,
            [_, 0] => waits[0].as_ref(),
            [0, _] => waits[1].as_ref(),
            _ => None,
        };
        let is_measured = |state: Remaining| wait_in(state).is_some_and(|wait| wait.time == Time::Passes);
        let states = self.states(|state| !state.contains(&0) || wait_in(state).is_some());
        let actions = self.actions();

        let location = |&state: &Remaining| {
            let mut location = match wait_in(state) {
                Some(Wait { stage, time, invariant, .. }) => {
                    Location { time: *time, invariant: invariant.clone(), ..Location::new(*stage) }
                }
                None if state == ALL_FIRED => Location::accepting(Stage::End),
                None => Location::new(Stage::Start),
            };
            for &action in &actions {
                let Some(next) = self.after(state, action) else { continue };
                let Ok(to) = states.binary_search_by_key(&reading_order(next), |&each| reading_order(each))
                else {
                    continue;
                };
                let mut transition = Transition::new(action, LocationId::new(to));
                transition.resets = is_measured(state) != is_measured(next);
                if next == ALL_FIRED && state != ALL_FIRED {
                    let of_wait = wait_in(state).map(|wait| wait.guard.clone());
                    transition.guard = of_wait.unwrap_or_else(|| at_one_instant(&self.bounds));
                }
                location.transitions.push(transition);
            }
            location
        };
        states.iter().map(location).collect()
    }

    /// The goal and the states that hopeful ones lead to from the start, in reading order.
    fn states(&self, is_hopeful: impl Fn(Remaining) -> bool) -> Vec<Remaining> {
        let start =
            [0, 1].map(|position| self.watches.get(position).map_or(0, |watch| watch.count.unwrap_or(1)));
        let (actions, mut found, mut pending) =
            (self.actions(), BTreeSet::from([start, ALL_FIRED]), vec![start]);
        while let Some(state) = pending.pop() {
            let following = actions.iter().filter_map(|&action| self.after(state, action));
            pending.extend(following.filter(|&next| is_hopeful(next) && found.insert(next)));
        }
        let mut states = Vec::from_iter(found);
        states.sort_by_key(|&state| reading_order(state));
        states
    }

    /// `None` when the action is blocked.
    fn after(&self, mut state: Remaining, action: ActionId) -> Option<Remaining> {
        for (watch, remaining) in self.watches.iter().zip(&mut state) {
            if watch.actions.contains(&action) {
                *remaining = remaining.checked_sub(1).or(watch.count.map(|_| 0))?;
            }
        }
        Some(state)
    }

    fn wait_from_time_zero(&self, builder: &mut Builder) -> Wait {
        let parameters = &builder.system.parameters;
        let window = Window::new(&self.bounds, 0, parameters);
        let (invariant, guard) = if window.is_always_open() {
            Default::default()
        } else {
            let now = builder.absolute_clock();
            (window.initial_invariant(now, parameters), window.guard(now))
        };
        Wait { stage: Stage::Start, time: Time::Unmeasured, invariant, guard }
    }

    fn wait_from_other_watch(&self, last: usize, builder: &mut Builder) -> Option<Wait> {
        let (parameters, first) = (&builder.system.parameters, &self.watches[1 - last]);
        let window = Window::new(&self.bounds, last, parameters);
        if window.is_never_open(parameters) || !may_precede(builder, first, &self.watches[last]) {
            return None;
        }
        let (time, invariant, guard) = if window.is_one_instant(parameters) {
            (Time::Urgent, Guard::default(), at_one_instant(&self.bounds))
        } else if window.is_always_open() {
            (Time::Unmeasured, Guard::default(), Guard::default())
        } else {
            let clock = builder.own_clock();
            (Time::Passes, window.invariant(clock), window.guard(clock))
        };
        Some(Wait { stage: Stage::Seen(first.train, first.kind), time, invariant, guard })
    }
}

/// Those with more to come stand first.
fn reading_order([first, second]: Remaining) -> (i64, u32) {
    (-i64::from(first) - i64::from(second), first)
}

/// False when both watches follow one train, which has no action of `second` after one of `first`.
fn may_precede(builder: &Builder, first: &Watch, second: &Watch) -> bool {
    if first.train != second.train {
        return true;
    }
    let locations = &builder.train(first.train).locations;
    let mut is_reached = vec![false; locations.len()];
    let transitions = locations.iter().flat_map(|location| &location.transitions);
    let mut pending: Vec<&Transition> =
        transitions.filter(|each| first.actions.contains(&each.action)).collect();
    while let Some(transition) = pending.pop() {
        if std::mem::replace(&mut is_reached[transition.to.index()], true) {
            continue;
        }
        let onward = &locations[transition.to].transitions;
        if onward.iter().any(|next| second.actions.contains(&next.action)) {
            return true;
        }
        pending.extend(onward);
    }
    false
}
