//! The least and the greatest time between two visits of a train that is alone on the network.
//!
//! Each step is given its least and its greatest time over the domain, independently of the others, and a
//! visit with a count may be any such event. Both only widen what the train can do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rail_model::{Duration, EventId, EventKind, Number, Parameter, StepGraph, least_over_domain};
use rustc_hash::FxHashMap;

use crate::checked::Parts;
use crate::eval::VisitKey;
use crate::ids::Stop;

/// Arcs that the searches of one model may look at. Later questions get no answer.
const BUDGET: usize = 400_000;

/// Looking at this many milestones costs as much as one arc.
const MILESTONES_PER_ARC: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extreme {
    Least,
    Greatest,
}

/// In ascending order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Elapsed {
    /// No journey has the second visit after the first.
    Never,
    Time(Number),
    Unbounded,
}

/// A visit of any train that has some graph.
type Moment = (EventKind, Stop);

/// One search answers for all later visits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Search {
    /// Like trains share it.
    graph: *const StepGraph,
    /// Missing for the start of the journey.
    from: Option<Moment>,
    extreme: Extreme,
}

pub(super) struct Spans<'a> {
    parts: &'a Parts,
    /// The result for each milestone.
    searches: FxHashMap<Search, Vec<Elapsed>>,
    answers: FxHashMap<(Search, Moment), Elapsed>,
    budget: usize,
}

impl<'a> Spans<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        Self { parts, searches: FxHashMap::default(), answers: FxHashMap::default(), budget: BUDGET }
    }

    /// From a visit of the same train, or from its start. Nothing once the budget is spent.
    pub fn between(&mut self, from: Option<VisitKey>, to: VisitKey, extreme: Extreme) -> Option<Elapsed> {
        let parts = self.parts;
        let graph = parts.graph(to.train);
        let moment = |visit: VisitKey| (visit.kind, visit.stop);
        let search = Search { graph, from: from.map(moment), extreme };
        if let Some(answer) = self.answers.get(&(search, moment(to))) {
            return Some(answer.clone());
        }
        self.budget = self.budget.checked_sub(1 + graph.milestones.len() / MILESTONES_PER_ARC)?;
        let matches = |visit: VisitKey| {
            let sites = parts.network.topology.sites_of(&visit.stop).unwrap_or_default();
            let milestones = graph.milestones.iter();
            milestones
                .map(|own| own.kind == visit.kind && sites.binary_search(&own.site).is_ok())
                .collect::<Vec<bool>>()
        };
        let times = match self.searches.entry(search) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => {
                let arcs = graph
                    .events
                    .iter()
                    .flat_map(|event| &event.steps)
                    .map(|&step| graph.steps[step].to.len());
                let left = self.budget.checked_sub(arcs.sum());
                self.budget = left.unwrap_or(0);
                left?;
                let sources = match from.map(matches) {
                    None => graph.first.clone(),
                    Some(is_source) => {
                        let events = EventId::enumerate(&graph.events);
                        events
                            .filter(|(_, event)| is_source[event.milestone.index()])
                            .map(|(id, _)| id)
                            .collect()
                    }
                };
                unknown.insert(match extreme {
                    Extreme::Least => least_times(graph, &sources, &parts.outline.parameters),
                    Extreme::Greatest => greatest_times(graph, &sources, &parts.outline.parameters),
                })
            }
        };
        let reached =
            times.iter().zip(matches(to)).filter(|&(time, is_target)| is_target && *time != Elapsed::Never);
        let reached = reached.map(|(time, _)| time);
        let answer = if extreme == Extreme::Least { reached.min() } else { reached.max() };
        Some(
            self.answers
                .entry((search, moment(to)))
                .or_insert(answer.cloned().unwrap_or(Elapsed::Never))
                .clone(),
        )
    }
}

/// By milestone. Dijkstra's search, from several sources.
fn least_times(graph: &StepGraph, sources: &[EventId], parameters: &[Parameter]) -> Vec<Elapsed> {
    let mut times = vec![Elapsed::Never; graph.milestones.len()];
    let (mut is_settled, mut is_taken) = (vec![false; graph.events.len()], vec![false; graph.steps.len()]);
    let mut queue: BinaryHeap<_> = sources.iter().map(|&event| Reverse((Number::ZERO, event))).collect();
    while let Some(Reverse((time, event))) = queue.pop() {
        if std::mem::replace(&mut is_settled[event.index()], true) {
            continue;
        }
        let event = &graph.events[event];
        for &step in event.steps.iter().filter(|step| !std::mem::replace(&mut is_taken[step.index()], true)) {
            let candidates = graph.steps[step].duration.candidates.iter();
            let least = candidates.filter_map(|candidate| least_over_domain(candidate, parameters)).max();
            let end = &time + least.unwrap_or_default().max(Number::ZERO);
            queue.extend(graph.steps[step].to.iter().map(|&next| Reverse((end.clone(), next))));
        }
        if times[event.milestone.index()] == Elapsed::Never {
            times[event.milestone.index()] = Elapsed::Time(time);
        }
    }
    times
}

/// By milestone. One pass does it, as events are in the order of travel. A cycle leaves everything unbounded.
fn greatest_times(graph: &StepGraph, sources: &[EventId], parameters: &[Parameter]) -> Vec<Elapsed> {
    let mut times = vec![Elapsed::Never; graph.milestones.len()];
    let mut of_events = vec![Elapsed::Never; graph.events.len()];
    sources.iter().for_each(|source| of_events[source.index()] = Elapsed::Time(Number::ZERO));
    for (id, event) in EventId::enumerate(&graph.events) {
        let time = std::mem::replace(&mut of_events[id.index()], Elapsed::Never);
        for step in event.steps.iter().map(|&step| &graph.steps[step]) {
            let end = match &time {
                Elapsed::Never => break,
                _ if step.to[0] <= id => return vec![Elapsed::Unbounded; times.len()],
                Elapsed::Time(time) => greatest(&step.duration, parameters)
                    .map_or(Elapsed::Unbounded, |most| Elapsed::Time(time + most)),
                Elapsed::Unbounded => Elapsed::Unbounded,
            };
            step.to.iter().for_each(|next| raise(&mut of_events[next.index()], &end));
        }
        raise(&mut times[event.milestone.index()], &time);
    }
    times
}

/// Missing when the step can take any time.
fn greatest(duration: &Duration, parameters: &[Parameter]) -> Option<Number> {
    let mut candidates = duration.candidates.iter();
    let most =
        candidates.try_fold(Number::ZERO, |most, own| Some(most.max(-least_over_domain(&-own, parameters)?)));
    most.filter(|_| !duration.may_wait)
}

fn raise(known: &mut Elapsed, time: &Elapsed) {
    if time > known {
        known.clone_from(time);
    }
}
