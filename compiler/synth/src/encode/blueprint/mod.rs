//! One train alone, worked out once for all trains with the same step graph: the choices of its journey,
//! the times of its milestones, and its holds.
//!
//! Each milestone has one time, whatever its variant. Choices and time variables are numbered within the
//! blueprint, and each [runner](super::runner) renames them.

mod holds;
mod quickest;
mod spans;
mod timing;

use std::sync::Arc;

pub(super) use holds::{Claim, ClaimId, Claims};
use rail_model::{EventId, EventKind, MilestoneId, Site, StepGraph};
use rail_solver::{Coordinates, Difference, Point, Time};
use rustc_hash::FxHashMap;
pub(super) use spans::{SINK, SOURCE, Span, SpanTree, mark};
use timing::Timing;

use super::choice::{ChoiceId, Choices, Vertex};
use super::clauses::strongest;
use super::locks::Locks;
use super::units::Units;

pub(super) struct Blueprint {
    pub graph: Arc<StepGraph>,
    /// By step.
    pub steps: Vec<Span>,
    pub forward: SpanTree,
    pub backward: SpanTree,
    pub choices: Choices,
    /// By mark: the choice to pass it, and its time.
    pub passes: Vec<ChoiceId>,
    pub times: Vec<Time>,
    pub variable_count: u32,
    pub differences: Vec<(ChoiceId, Difference)>,
    pub claims: Claims,
    milestones_at: FxHashMap<(EventKind, Site), Vec<MilestoneId>>,
}

impl Blueprint {
    pub fn new(graph: Arc<StepGraph>, units: &Units, locks: &Locks, coordinates: &mut Coordinates) -> Self {
        let durations = graph.steps.iter().map(|step| &step.duration);
        let steps: Vec<Span> = durations
            .map(|own| Span::of_step(units.largest(&own.candidates, coordinates), own.may_wait))
            .collect();
        let trees = SpanTree::both_ways(&graph, &steps, coordinates);
        let timing = Timing::new(&trees);
        let mut choices = Choices::new(&graph);
        let mut variants = vec![Vec::new(); graph.milestones.len()];
        for (id, event) in EventId::enumerate(&graph.events) {
            variants[event.milestone.index()].push(choices.of_event(id));
        }
        // This also states that no journey passes a milestone twice.
        let passes =
            [ChoiceId::ALWAYS; 2].into_iter().chain(variants.into_iter().map(|own| choices.any_of(own)));
        let passes = passes.collect();
        let mut milestones_at: FxHashMap<_, Vec<MilestoneId>> = FxHashMap::default();
        for (id, milestone) in MilestoneId::enumerate(&graph.milestones) {
            milestones_at.entry((milestone.kind, milestone.site)).or_default().push(id);
        }
        let [forward, backward] = trees;
        let mut blueprint = Self {
            graph,
            steps,
            forward,
            backward,
            choices,
            passes,
            times: timing.times.clone(),
            variable_count: timing.owners.len() as u32,
            differences: Vec::new(),
            claims: Claims::default(),
            milestones_at,
        };
        blueprint.require_spans(&timing);
        blueprint.require_steps();
        blueprint.differences = strongest(std::mem::take(&mut blueprint.differences), coordinates);
        blueprint.claims = blueprint.find_claims(units, locks, coordinates);
        blueprint
    }

    pub fn milestones_at(&self, kind: EventKind, site: Site) -> &[MilestoneId] {
        self.milestones_at.get(&(kind, site)).map_or(&[], Vec::as_slice)
    }

    pub fn mark_of(&self, event: EventId) -> usize {
        mark(self.graph.events[event].milestone)
    }

    /// The marks with which a journey can begin.
    pub fn first_marks(&self) -> Vec<usize> {
        let mut marks: Vec<usize> = self.graph.first.iter().map(|&event| self.mark_of(event)).collect();
        marks.sort_unstable();
        marks.dedup();
        marks
    }

    /// The choices of the journey that is quickest at a point of the coordinates.
    pub fn quickest_journey(&self, sample: &Point) -> Vec<ChoiceId> {
        quickest::journey(&self.choices, &self.steps, sample)
    }

    /// By choice: whether it is made on a cycle of the graph.
    pub fn choices_on_cycles(&self) -> Vec<bool> {
        let has_cycle = self.forward.order.iter().any(|&mark| self.forward.closes_cycle(mark));
        if has_cycle { self.choices.on_cycles() } else { vec![false; self.choices.count()] }
    }

    fn require(&mut self, guard: ChoiceId, from: &Time, to: &Time, span: &Span) {
        self.differences.extend(span.between(from, to).map(|difference| (guard, difference)));
    }

    fn require_between(&mut self, guard: ChoiceId, from: usize, to: usize, span: &Span) {
        let differences = span.between(&self.times[from], &self.times[to]);
        self.differences.extend(differences.map(|difference| (guard, difference)));
    }

    /// Ties each variable to those around it, so that bounds spread before any route is chosen.
    fn require_spans(&mut self, timing: &Timing) {
        for &owner in &timing.owners {
            let is_other = |other: usize| self.times[other].variable != self.times[owner].variable;
            // Off the route, a borrowed variable says nothing about its mark.
            let is_sound = |other: usize| !timing.borrowed[other] || self.passes[other] == ChoiceId::ALWAYS;
            let before = self.forward.dominators(owner).find(|&other| is_other(other) && is_sound(other));
            let after = self.backward.dominators(owner).find(|&other| is_other(other));
            let (before, after) = (before.unwrap_or(SOURCE), after.unwrap_or(SINK));
            self.require_between(ChoiceId::ALWAYS, before, owner, &self.forward.span(before, owner));
            if after != SINK && self.passes[owner] != ChoiceId::ALWAYS {
                self.require_between(self.passes[owner], owner, after, &self.backward.span(after, owner));
            }
        }
    }

    /// Steps that join the same milestones in the same time share one guard.
    fn require_steps(&mut self) {
        for first in self.first_marks() {
            self.require_between(self.passes[first], SOURCE, first, &Span::ANY);
        }
        let mut arcs = Vec::new();
        for (id, event) in EventId::enumerate(&self.graph.events) {
            for (&step, arc) in std::iter::zip(&event.steps, self.choices.arcs_from(Vertex::of_event(id))) {
                let (from, to) = (self.mark_of(id), self.mark_of(self.graph.steps[step].to[0]));
                arcs.push(((from, to, self.steps[step.index()].clone()), arc.choice));
            }
        }
        arcs.sort_unstable();
        for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
            let (from, to, span) = &alike[0].0;
            let is_built_in =
                span.most.as_ref().is_some_and(|exact| self.times[*from].plus(exact) == self.times[*to]);
            if !is_built_in {
                let guard = self.choices.any_of(alike.iter().map(|arc| arc.1).collect());
                self.require_between(guard, *from, *to, span);
            }
        }
    }
}
