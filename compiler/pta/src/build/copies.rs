//! Ties each copy to its original, whichever of them comes first.
//!
//! A train and its copies are a *family*. The first of them to reach a fork closes the other ways, so all
//! make one journey. Their steps then take the same time unless they may wait, so it is enough to measure
//! the shift where a journey begins and where a wait ends.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{EventId, MilestoneId, StepGraph, StepId, System, TrainId};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::observer::{Observer, Watch};
use super::window::Bound;
use crate::{ActionId, Flag, Role, Transition};

/// For each train that is a copy or has one, the original.
pub(super) fn originals_of_families(system: &System) -> Vec<Option<TrainId>> {
    let mut originals = vec![None; system.trains.len()];
    for (copy, train) in TrainId::enumerate(&system.trains) {
        if let Some(original) = &train.copy_of {
            originals[copy.index()] = Some(original.train);
            originals[original.train.index()] = Some(original.train);
        }
    }
    originals
}

/// Where a journey can go on in several ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fork {
    /// To one of the events that end a step, or without a step to one of the first.
    AtEndOf(Option<StepId>),
    /// To one of an event's steps.
    After(EventId),
}

pub(super) struct Family {
    original: TrainId,
    /// The number of each fork, and how many ways it has.
    forks: FxHashMap<Fork, (u32, u32)>,
    timed: BTreeSet<MilestoneId>,
}

impl Family {
    pub fn new(original: TrainId, graph: &StepGraph) -> Self {
        let at_start = std::iter::once((Fork::AtEndOf(None), graph.first.len()));
        let at_ends =
            StepId::enumerate(&graph.steps).map(|(id, step)| (Fork::AtEndOf(Some(id)), step.to.len()));
        let after = EventId::enumerate(&graph.events).map(|(id, event)| (Fork::After(id), event.steps.len()));
        let forks = at_start.chain(at_ends).chain(after).filter(|&(_, ways)| ways > 1);
        let forks = forks.zip(0..).map(|((fork, ways), number)| (fork, (number, ways as u32))).collect();

        let after_waiting = graph.steps.iter().filter(|step| step.duration.may_wait).map(|step| &step.to[0]);
        let timed = graph.first.iter().chain(after_waiting).map(|&event| graph.events[event].milestone);
        Self { original, forks, timed: timed.collect() }
    }

    /// Whether the shift is measured there.
    pub fn is_timed(&self, milestone: MilestoneId) -> bool {
        self.timed.contains(&milestone)
    }

    /// Makes the transition need its own way to be open, and close the others.
    pub fn keep_together(
        &self,
        builder: &mut Builder,
        fork: Fork,
        taken: usize,
        transition: &mut Transition,
    ) {
        let Some(&(fork, ways)) = self.forks.get(&fork) else { return };
        for way in 0..ways {
            let flag = builder.flag(Flag::Open { original: self.original, fork, way });
            if way as usize == taken {
                transition.guard.flags.push(flag);
            } else {
                transition.assignments.push((flag, false));
            }
        }
    }
}

pub(super) fn add_shifts(builder: &mut Builder) {
    let system = builder.system;
    for (copy, train) in TrainId::enumerate(&system.trains) {
        let Some(original) = &train.copy_of else { continue };
        let mut of_original = timed_actions(builder, original.train);
        for (milestone, of_copy) in timed_actions(builder, copy) {
            let kind = train.steps.milestones[milestone].kind;
            let watch =
                |train: TrainId, actions: BTreeSet<ActionId>| Watch { train, kind, actions, count: None };
            let observer = Observer {
                watches: vec![
                    watch(original.train, of_original.remove(&milestone).unwrap_or_default()),
                    watch(copy, of_copy),
                ],
                bounds: vec![
                    Bound { later: Some(1), least: original.shift.clone(), strict: false },
                    Bound { later: Some(0), least: -&original.shift, strict: false },
                ],
            };
            // The journey need not pass the milestone. If it does, both trains do so before they arrive.
            let mut locations = observer.locations(builder);
            locations.iter_mut().for_each(|location| location.is_accepting = true);
            builder.add(Role::Copy(copy, milestone), locations, observer.actions());
        }
    }
}

fn timed_actions(builder: &Builder, train: TrainId) -> BTreeMap<MilestoneId, BTreeSet<ActionId>> {
    let mut actions: BTreeMap<MilestoneId, BTreeSet<ActionId>> = BTreeMap::new();
    for (action, event) in builder.events_of(train) {
        if let Some(milestone) = event.milestone {
            actions.entry(milestone).or_default().insert(action);
        }
    }
    actions
}
