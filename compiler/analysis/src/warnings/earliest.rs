//! How early a train can be somewhere, given what the constraints require of it and of the trains that it
//! follows. Other traffic is ignored and each step takes its least time, so the answer is never too late.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rail_model::{EventId, Milestone, Number, StepGraph, TrainId, least_over_domain};
use rustc_hash::FxHashMap;

use crate::checked::Parts;
use crate::elaborate::Elaboration;
use crate::eval::VisitKey;
use crate::quantity::HOUR;

/// Events that the searches of one model may look at. Later questions get no answer.
const BUDGET: usize = 400_000;
/// How many trains a time is passed on through, from one that another must wait for.
const ROUNDS: usize = 3;
/// A search is made only for a time that lies this far before something that is required of the train.
const WORTH_A_SEARCH: u32 = 2 * HOUR;

pub(super) struct Earliest<'a> {
    parts: &'a Parts,
    /// By train, each with its constant bounds. Those of a copy are moved to its original.
    bounds: Vec<Bounds>,
    /// By train, the earliest time of each event.
    times: FxHashMap<TrainId, Vec<Option<Number>>>,
    budget: usize,
}

#[derive(Clone, Default)]
struct Bounds {
    not_before: FxHashMap<VisitKey, Number>,
    not_after: FxHashMap<VisitKey, Number>,
    /// The greatest of `not_before`.
    latest: Number,
}

impl<'a> Earliest<'a> {
    pub fn new(parts: &'a Parts, elaboration: &Elaboration) -> Self {
        let bounds = vec![Bounds::default(); parts.outline.trains.len()];
        let mut earliest = Self { parts, bounds, times: FxHashMap::default(), budget: BUDGET };
        let mut between = Vec::new();
        for bound in elaboration.constraints().filter_map(|(_, fact)| fact.only()).flat_map(|own| &own.bounds)
        {
            let Some(least) = least_over_domain(&bound.least, &parts.outline.parameters) else { continue };
            match (bound.earlier, bound.later) {
                (None, Some(visit)) => drop(earliest.raise(visit, least)),
                (Some(visit), None) => earliest.cap(visit, -least),
                (Some(earlier), Some(later)) if earlier.train != later.train => {
                    between.push((earlier, later, least))
                }
                _ => {}
            }
        }
        // Only what is late in the day can make a clock time look early, so nothing else is passed on.
        for _ in 0..ROUNDS {
            let mut has_changed = false;
            for (earlier, later, least) in &between {
                let known = earliest.latest_of(later.train);
                let time = known.and_then(|known| earliest.long_after(*earlier, &known));
                has_changed |= time.is_some_and(|time| earliest.raise(*later, time + least).is_some());
            }
            if !has_changed {
                break;
            }
        }
        earliest
    }

    /// The earliest time of the visit, unless that is clearly not long after `time`.
    pub fn long_after(&mut self, visit: VisitKey, time: &Number) -> Option<Number> {
        let (parts, graph) = (self.parts, self.parts.graph(visit.train));
        let (times, shift) = self.times_long_after(visit.train, time)?;
        let events = (0..graph.events.len())
            .filter(|&at| is_visit(parts, visit, graph.milestone_of(EventId::new(at))));
        let earliest = events.filter_map(|at| times[at].as_ref()).min()? + shift;
        self.budget = self.budget.saturating_sub(graph.events.len() / 16);
        Some(earliest)
    }

    /// The earliest time that a constraint names for any train. Missing if some train has none.
    pub fn first_timed(&self) -> Option<Number> {
        let of_train = |train: usize| {
            let (original, shift) = self.original(TrainId::new(train))?;
            Some(self.bounds[original.index()].not_before.values().min()? + shift)
        };
        (0..self.bounds.len()).map(of_train).min().flatten()
    }

    /// Whether no deadline of the train keeps the visit from happening at `time`. Deadlines that lie before
    /// the visit's earliest time do not count: they are for earlier visits, or mistakes themselves.
    pub fn allows(&mut self, visit: VisitKey, time: &Number) -> bool {
        let Some((original, shift)) = self.original(visit.train) else { return false };
        let Some(earliest) = self.long_after(visit, &Number::ZERO) else { return false };
        let mut deadlines =
            self.bounds[original.index()].not_after.iter().map(|(key, own)| (*key, own + &shift));
        let blocking: Vec<_> = deadlines.by_ref().filter(|(_, own)| earliest <= *own && own < time).collect();
        blocking.into_iter().all(|(key, _)| {
            let other = self.long_after(VisitKey { train: visit.train, ..key }, &Number::ZERO);
            other.is_some_and(|other| other < earliest)
        })
    }

    /// The train whose events this one has, and at least how much later.
    fn original(&self, train: TrainId) -> Option<(TrainId, Number)> {
        match &self.parts.outline.trains[train].copy_of {
            None => Some((train, Number::ZERO)),
            Some(original) => {
                Some((original.train, least_over_domain(&original.shift, &self.parts.outline.parameters)?))
            }
        }
    }

    /// The visit as its original's, where the two are a constant time apart.
    fn moved(&self, visit: VisitKey, time: Number) -> Option<(VisitKey, Number)> {
        match &self.parts.outline.trains[visit.train].copy_of {
            None => Some((visit, time)),
            Some(original) => {
                Some((VisitKey { train: original.train, ..visit }, time - original.shift.as_constant()?))
            }
        }
    }

    fn latest_of(&self, train: TrainId) -> Option<Number> {
        self.original(train).map(|(original, shift)| &self.bounds[original.index()].latest + shift)
    }

    /// Fails where that tells nothing new.
    fn raise(&mut self, visit: VisitKey, time: Number) -> Option<()> {
        // A bound on a later count says nothing about the first time that the train is there.
        let (visit, time) =
            self.moved(visit, time).filter(|_| visit.count.is_none_or(|count| count.get() == 1))?;
        let bounds = &mut self.bounds[visit.train.index()];
        if bounds.not_before.get(&visit).unwrap_or(&Number::ZERO) >= &time {
            return None;
        }
        if time > bounds.latest {
            bounds.latest = time.clone();
        }
        bounds.not_before.insert(visit, time);
        self.times.remove(&visit.train);
        Some(())
    }

    fn cap(&mut self, visit: VisitKey, time: Number) {
        let Some((visit, time)) = self.moved(visit, time) else { return };
        let known = self.bounds[visit.train.index()].not_after.entry(visit).or_insert_with(|| time.clone());
        *known = time.min(known.clone());
    }

    /// The times of the original's events and the train's shift, if they are worth a search.
    fn times_long_after(&mut self, train: TrainId, time: &Number) -> Option<(&[Option<Number>], Number)> {
        let (original, shift) = self.original(train)?;
        let bounds = &self.bounds[original.index()];
        if &bounds.latest + &shift < time + Number::from(WORTH_A_SEARCH) || self.budget == 0 {
            return None;
        }
        if !self.times.contains_key(&original) {
            let graph = self.parts.graph(original);
            let work = graph.events.len() + graph.milestones.len() * bounds.not_before.len() / 16;
            self.budget = self.budget.checked_sub(work)?;
            self.times.insert(original, search(self.parts, graph, bounds));
        }
        Some((&self.times[&original], shift))
    }
}

fn is_visit(parts: &Parts, visit: VisitKey, milestone: &Milestone) -> bool {
    let sites = parts.network.topology.sites_of(&visit.stop).unwrap_or_default();
    milestone.kind == visit.kind && sites.binary_search(&milestone.site).is_ok()
}

/// Dijkstra's search, in which an event is never earlier than its bounds allow.
fn search(parts: &Parts, graph: &StepGraph, bounds: &Bounds) -> Vec<Option<Number>> {
    let floor = |milestone: &Milestone| {
        let own = bounds.not_before.iter().filter(|(visit, _)| is_visit(parts, **visit, milestone));
        own.map(|(_, time)| time).max().cloned().unwrap_or_default()
    };
    let floors: Vec<Number> = graph.milestones.iter().map(floor).collect();
    let reached = |event: EventId, time: &Number| {
        Reverse((time.max(&floors[graph.events[event].milestone.index()]).clone(), event))
    };
    let mut times = vec![None; graph.events.len()];
    let mut queue: BinaryHeap<_> = graph.first.iter().map(|&event| reached(event, &Number::ZERO)).collect();
    while let Some(Reverse((time, event))) = queue.pop() {
        if times[event.index()].is_some() {
            continue;
        }
        for step in graph.events[event].steps.iter().map(|&step| &graph.steps[step]) {
            let candidates = step.duration.candidates.iter();
            let least = candidates.filter_map(|own| least_over_domain(own, &parts.outline.parameters)).max();
            let end = &time + least.unwrap_or_default().max(Number::ZERO);
            queue.extend(
                step.to.iter().filter(|next| times[next.index()].is_none()).map(|&next| reached(next, &end)),
            );
        }
        times[event.index()] = Some(time);
    }
    times
}
