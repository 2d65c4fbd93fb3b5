//! A train that keeps to its times in the base.

use std::num::NonZeroU32;
use std::sync::Arc;

use rail_model::{
    Alternative, Comparison, Constraint, Duration, Event, EventId, HoldId, Linear, MilestoneId, Number,
    Place, Step, StepGraph, StepId, Train, TrainId, Visit,
};
use rustc_hash::FxHashMap;

/// The train with this one journey, in which every step takes exactly as long as in `times`.
pub(super) fn train(original: &Train, path: &[EventId], times: &[Number]) -> Train {
    let whole = &original.steps;
    let mut graph = StepGraph { first: vec![EventId(0)], ..StepGraph::default() };
    let mut holds: FxHashMap<HoldId, HoldId> = FxHashMap::default();
    for (position, &id) in path.iter().enumerate() {
        let event = &whole.events[id];
        for &hold in &event.takes {
            holds.insert(hold, HoldId::new(graph.holds.len()));
            graph.holds.push(whole.holds[hold].clone());
        }
        if let Some(next) = times.get(position + 1) {
            let duration = Duration { candidates: vec![(next - &times[position]).into()], may_wait: false };
            graph.steps.push(Step {
                to: vec![EventId::new(position + 1)],
                duration,
                is_stop: false,
                signal: None,
            });
        }
        graph.milestones.push(*whole.milestone_of(id));
        graph.events.push(Event {
            milestone: MilestoneId::new(position),
            takes: event.takes.iter().map(|hold| holds[hold]).collect(),
            releases: event.releases.iter().map(|hold| holds[hold]).collect(),
            steps: Vec::from_iter((position + 1 < path.len()).then(|| StepId::new(position))),
        });
    }
    Train {
        name: original.name.clone(),
        definition: original.definition.clone(),
        steps: Arc::new(graph),
        copy_of: None,
    }
}

/// The constraint that a frozen train starts at exactly this time.
pub(super) fn pin(id: TrainId, frozen: &Train, start: &Linear) -> Constraint {
    let first = frozen.steps.milestone_of(EventId(0));
    let place = Place { name: String::new(), sites: vec![first.site] };
    let visit = Visit { kind: first.kind, train: id, place, count: Some(NonZeroU32::MIN) };
    let comparisons = vec![
        Comparison { earlier: None, later: Some(visit.clone()), least: start.clone(), strict: false },
        Comparison { earlier: Some(visit.clone()), later: None, least: -start, strict: false },
    ];
    Constraint { indices: Vec::new(), alternatives: vec![Alternative { visits: vec![visit], comparisons }] }
}
