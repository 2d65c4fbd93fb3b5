//! Cuts a step graph into *sections* for a [relay](super::relay), at milestones that every journey passes
//! while it holds just one segment.

use std::sync::Arc;

use rail_model::{
    Duration, Event, EventId, EventKind, HoldId, Milestone, MilestoneId, NodeId, RunId, Site, Step,
    StepGraph, StepId,
};
use rustc_hash::FxHashMap;

use super::blueprint::{Blueprint, SINK, SOURCE, mark};

/// The milestone of an event at a seam that no watch is to see.
const UNSEEN: Milestone =
    Milestone { kind: EventKind::Departure, site: Site::Node(NodeId(u32::MAX)), run: RunId(u32::MAX) };

#[derive(Clone)]
pub(super) struct Cut {
    pub mark: usize,
    /// Taken one step before the cut, and all that the train holds after it.
    hold: HoldId,
    /// Of that step, which is the same on every route.
    duration: Duration,
    /// The steps that lead on, which are the same for every variant.
    onward: Vec<StepId>,
}

/// The step across a seam is in the sections on both sides, so that each has its holds at their full length.
pub(super) struct Section {
    pub graph: Arc<StepGraph>,
    /// By event: the same event in the whole graph, unless the section before has it.
    pub whole_events: Vec<Option<EventId>>,
    /// The section's own name for a hold of the whole graph.
    pub holds: FxHashMap<HoldId, HoldId>,
    /// The marks of the cuts before and after it.
    pub opening: Option<usize>,
    pub closing: Option<usize>,
}

/// The first possible cut after each stretch on which one train can overtake another.
pub(super) fn possible_cuts(blueprint: &Blueprint) -> Vec<Cut> {
    let forward = &blueprint.forward;
    // A later section counts as another train, which the buffer would hold up.
    let has_own_buffer_ahead = (blueprint.claims.list.iter())
        .any(|claim| !claim.buffer.is_zero() && blueprint.claims.on(claim.resource).len() > 1);
    if has_own_buffer_ahead {
        return Vec::new();
    }
    let unavoidable: Vec<usize> =
        forward.dominators(SINK).filter(|&mark| mark != SINK && mark != SOURCE).collect();
    let (mut cuts, mut may_have_overtaken) = (Vec::new(), false);
    for &mark in unavoidable.iter().rev().skip(1) {
        let dominator = forward.dominator[mark];
        let span = forward.span(dominator, mark);
        let joins_routes = forward.before[mark].iter().any(|(from, _)| *from != dominator);
        may_have_overtaken |= joins_routes && span.most != Some(span.least);
        if may_have_overtaken && let Some(cut) = cut_at(blueprint, mark) {
            cuts.push(cut);
            may_have_overtaken = false;
        }
    }
    cuts
}

fn cut_at(blueprint: &Blueprint, mark: usize) -> Option<Cut> {
    let (graph, forward) = (&*blueprint.graph, &blueprint.forward);
    let is_behind = |other: usize| forward.rank[other] <= forward.rank[mark];
    let leads_back =
        |to: &usize| forward.before[*to].iter().any(|(from, _)| *from == mark || !is_behind(*from));
    if forward.order[..=forward.rank[mark]].iter().any(leads_back) {
        return None;
    }
    let mut cut: Option<Cut> = None;
    for event in &graph.events {
        for step in event.steps.iter().map(|&step| &graph.steps[step]) {
            for variant in step.to.iter().filter(|&&to| blueprint.mark_of(to) == mark) {
                let Event { takes, releases, steps, .. } = &graph.events[*variant];
                let &hold = event.takes.iter().find(|hold| !releases.contains(hold))?;
                let known = cut.get_or_insert_with(|| Cut {
                    mark,
                    hold,
                    duration: step.duration.clone(),
                    onward: steps.clone(),
                });
                if (hold, &step.duration, steps) != (known.hold, &known.duration, &known.onward)
                    || !takes.is_empty()
                {
                    return None;
                }
            }
        }
    }
    let cut = cut.filter(|cut| !cut.duration.may_wait && !cut.onward.is_empty())?;
    // Nothing else is held across the cut.
    let mut is_taken_behind = vec![false; graph.holds.len()];
    let is_early = |&(id, _): &(EventId, &Event)| is_behind(blueprint.mark_of(id));
    let (early, late): (Vec<_>, Vec<_>) = EventId::enumerate(&graph.events).partition(is_early);
    early.iter().flat_map(|(_, event)| &event.takes).for_each(|hold| is_taken_behind[hold.index()] = true);
    let mut released_later = late.iter().flat_map(|(_, event)| &event.releases);
    let is_alone = released_later.all(|&hold| hold == cut.hold || !is_taken_behind[hold.index()]);
    (is_alone && blueprint.claims.of_hold[cut.hold.index()].is_some()).then_some(cut)
}

/// How many of the cuts lie at or before a mark. The milestone of a cut is watched in the later section.
pub(super) fn section_of(blueprint: &Blueprint, cuts: &[Cut], mark: usize) -> usize {
    cuts.partition_point(|cut| blueprint.forward.rank[cut.mark] <= blueprint.forward.rank[mark])
}

impl Section {
    pub fn new(whole: &Blueprint, opening: Option<&Cut>, closing: Option<&Cut>) -> Self {
        let rank = |mark: usize| whole.forward.rank[mark];
        let is_inside = |event: EventId| {
            let own = rank(whole.mark_of(event));
            opening.is_none_or(|cut| rank(cut.mark) < own) && closing.is_none_or(|cut| own <= rank(cut.mark))
        };
        let mut whole_events = vec![None; if opening.is_some() { 2 } else { 0 }];
        whole_events.extend(
            EventId::enumerate(&whole.graph.events).map(|own| own.0).filter(|&id| is_inside(id)).map(Some),
        );
        let events =
            whole_events.iter().enumerate().filter_map(|(index, id)| Some(((*id)?, EventId::new(index))));
        let mut excerpt =
            Excerpt { whole: &whole.graph, events: events.collect(), ..Excerpt::empty(&whole.graph) };
        let opening_mark = opening.map(|cut| excerpt.open(cut));
        if opening.is_none() {
            excerpt.graph.first = whole.graph.first.iter().map(|event| excerpt.events[event]).collect();
        }
        let mut closing_mark = None;
        for &id in whole_events.iter().flatten() {
            let event = &whole.graph.events[id];
            let is_last = closing.is_some_and(|cut| cut.mark == whole.mark_of(id));
            let milestone = excerpt.milestone(event.milestone);
            if is_last {
                excerpt.graph.milestones[milestone] = UNSEEN;
                closing_mark = Some(mark(milestone));
            }
            let takes = event.takes.iter().filter(|&&hold| closing.is_none_or(|cut| cut.hold != hold));
            let copy = Event {
                milestone,
                takes: takes.map(|&hold| excerpt.hold(hold)).collect(),
                releases: event.releases.iter().map(|&hold| excerpt.hold(hold)).collect(),
                steps: event.steps.iter().filter(|_| !is_last).map(|&step| excerpt.step(step)).collect(),
            };
            excerpt.graph.events.push(copy);
        }
        let Excerpt { graph, holds, .. } = excerpt;
        Self { graph: Arc::new(graph), whole_events, holds, opening: opening_mark, closing: closing_mark }
    }
}

/// A graph that is being copied from part of another, with the new name of each thing copied.
struct Excerpt<'a> {
    whole: &'a StepGraph,
    graph: StepGraph,
    events: FxHashMap<EventId, EventId>,
    milestones: FxHashMap<MilestoneId, MilestoneId>,
    holds: FxHashMap<HoldId, HoldId>,
    steps: FxHashMap<StepId, StepId>,
}

impl<'a> Excerpt<'a> {
    fn empty(whole: &'a StepGraph) -> Self {
        let (events, milestones, holds, steps) = Default::default();
        Self { whole, graph: StepGraph::default(), events, milestones, holds, steps }
    }

    /// Begins with the step across the cut, and returns the cut's new mark.
    fn open(&mut self, cut: &Cut) -> usize {
        let graph = &mut self.graph;
        graph.milestones.extend([UNSEEN, self.whole.milestones[cut.mark - mark(MilestoneId(0))]]);
        graph.steps.push(Step {
            to: vec![EventId(1)],
            duration: cut.duration.clone(),
            is_stop: false,
            signal: None,
        });
        graph.first.push(EventId(0));
        let takes = vec![self.hold(cut.hold)];
        let onward = cut.onward.iter().map(|&step| self.step(step)).collect();
        self.graph.events.extend([
            Event { milestone: MilestoneId(0), takes, releases: Vec::new(), steps: vec![StepId(0)] },
            Event { milestone: MilestoneId(1), takes: Vec::new(), releases: Vec::new(), steps: onward },
        ]);
        mark(MilestoneId(1))
    }

    fn milestone(&mut self, id: MilestoneId) -> MilestoneId {
        *self.milestones.entry(id).or_insert_with(|| {
            self.graph.milestones.push(self.whole.milestones[id]);
            MilestoneId::new(self.graph.milestones.len() - 1)
        })
    }

    fn hold(&mut self, id: HoldId) -> HoldId {
        *self.holds.entry(id).or_insert_with(|| {
            self.graph.holds.push(self.whole.holds[id].clone());
            HoldId::new(self.graph.holds.len() - 1)
        })
    }

    fn step(&mut self, id: StepId) -> StepId {
        *self.steps.entry(id).or_insert_with(|| {
            let step = &self.whole.steps[id];
            let to = step.to.iter().map(|event| self.events[event]).collect();
            self.graph.steps.push(Step { to, ..step.clone() });
            StepId::new(self.graph.steps.len() - 1)
        })
    }
}
