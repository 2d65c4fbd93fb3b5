//! A train alone on the network: how long its routes and its segments take.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rail_model::{
    EventId, EventKind, Linear, Number, Parameter, ParameterId, RunId, SegmentId, Site, StepGraph, StepId,
};
use rustc_hash::FxHashMap;

use crate::Style;

/// A sum with more `max` terms than this is not worth reading.
const MAX_MAXIMA: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Running<'a>(pub &'a StepGraph);

/// A way through the graph without any wait.
pub(crate) struct Journey {
    pub time: Number,
    pub route: Vec<RunId>,
    steps: Vec<StepId>,
}

/// How long a train takes from clearing one end of a segment until it reaches the other.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum SegmentTime<'a> {
    /// The largest of these.
    Always(&'a [Linear]),
    /// It depends on the train's speed at the two ends.
    Between(&'a Linear, &'a Linear),
    /// Its head gets to one end before its tail has cleared the other.
    TrainIsLonger,
}

impl<'a> Running<'a> {
    /// The quickest journey, with every duration parameter least and every speed highest. With a `route`, the
    /// quickest over that.
    pub fn fastest(self, parameters: &[Parameter], route: Option<&[RunId]>) -> Option<Journey> {
        let graph = self.0;
        let point: Vec<Number> = parameters.iter().map(|parameter| parameter.low.clone()).collect();
        let positions: Option<FxHashMap<RunId, usize>> =
            route.map(|runs| runs.iter().copied().zip(0..).collect());
        // How far along the route the head is after an event, unless the event leaves the route.
        let position_after = |event: EventId, before: usize| {
            let (Some(positions), milestone) = (&positions, graph.milestone_of(event)) else {
                return Some(0);
            };
            let position = *positions.get(&milestone.run)?;
            match milestone.kind {
                EventKind::Arrival => (position == before || position == before + 1).then_some(position),
                EventKind::Departure => Some(before),
            }
        };

        let mut reached_by: Vec<Option<Option<(EventId, StepId)>>> = vec![None; graph.events.len()];
        let mut is_taken = vec![false; graph.steps.len()];
        let starts = graph.first.iter().filter_map(|&first| Some((first, position_after(first, 0)?)));
        let mut queue: BinaryHeap<_> =
            starts.map(|(first, at)| Reverse((Number::ZERO, first, at, None))).collect();
        while let Some(Reverse((time, event, position, previous))) = queue.pop() {
            if reached_by[event.index()].is_some() {
                continue;
            }
            reached_by[event.index()] = Some(previous);
            if graph.events[event].steps.is_empty() {
                let back =
                    std::iter::successors(previous, |&(before, _)| reached_by[before.index()].flatten());
                let (mut events, mut steps): (Vec<EventId>, Vec<StepId>) = back.unzip();
                events.reverse();
                steps.reverse();
                return Some(Journey { time, route: graph.route(events.into_iter().chain([event])), steps });
            }
            for &step in &graph.events[event].steps {
                if std::mem::replace(&mut is_taken[step.index()], true) {
                    continue;
                }
                let then = &time + graph.steps[step].duration.at(&point);
                let onward =
                    graph.steps[step].to.iter().filter_map(|&to| Some((to, position_after(to, position)?)));
                queue.extend(onward.map(|(to, at)| Reverse((then.clone(), to, at, Some((event, step))))));
            }
        }
        None
    }

    /// The journey's time as a formula, if that is short.
    pub fn formula(self, journey: &Journey, style: &dyn Style) -> Option<String> {
        let (mut sum, mut maxima) = (Linear::ZERO, Vec::new());
        for &step in &journey.steps {
            match self.0.steps[step].duration.candidates.as_slice() {
                [only] => sum = &sum + only,
                _ if maxima.len() == MAX_MAXIMA => return None,
                several => maxima.push(largest(several, style)),
            }
        }
        if maxima.is_empty() || !sum.is_zero() {
            maxima.push(style.duration(&sum));
        }
        Some(maxima.join(" + "))
    }

    /// The parameters that some step depends on.
    pub fn parameters(self) -> BTreeSet<ParameterId> {
        self.terms().map(|term| term.0).collect()
    }

    /// Whether no step gets quicker as a duration grows or a speed falls, so that `fastest` is a bound.
    pub fn is_monotone(self) -> bool {
        self.terms().all(|term| term.1 > Number::ZERO)
    }

    /// Whether the train has the stop of an entry there.
    pub fn stops_at(self, site: Site) -> bool {
        let graph = self.0;
        let mut there = graph.events.iter().filter(|event| graph.milestones[event.milestone].site == site);
        there.any(|event| event.steps.iter().any(|&step| graph.steps[step].is_stop))
    }

    /// Missing if the train never runs over the segment.
    pub fn time_on(self, segment: SegmentId) -> Option<SegmentTime<'a>> {
        let graph = self.0;
        graph.runs.iter().find(|run| run.segment == segment)?;
        let mut times: Vec<&[Linear]> = Vec::new();
        for event in &graph.events {
            let from = graph.milestones[event.milestone];
            let run = graph.runs[from.run];
            let begins_run =
                from.kind == EventKind::Departure && (run.opens || from.site == Site::Node(run.from));
            if begins_run && run.segment == segment {
                let steps = event.steps.iter().map(|&step| &graph.steps[step]);
                let to_far_end = steps.filter(|step| graph.milestone_of(step.to[0]).run == from.run);
                times.extend(to_far_end.map(|step| &step.duration.candidates[..]));
            }
        }
        let (Some(&least), Some(&greatest)) = (times.iter().min(), times.iter().max()) else {
            return Some(SegmentTime::TrainIsLonger);
        };
        Some(match (least, greatest) {
            ([least], [greatest]) if least != greatest => SegmentTime::Between(least, greatest),
            _ => SegmentTime::Always(least),
        })
    }

    fn terms(self) -> impl Iterator<Item = &'a (ParameterId, Number)> {
        self.0.steps.iter().flat_map(|step| &step.duration.candidates).flat_map(Linear::terms)
    }
}

/// `4 min`, or `max(4 min, works)`.
pub(crate) fn largest(candidates: &[Linear], style: &dyn Style) -> String {
    let texts: Vec<_> = candidates.iter().map(|candidate| style.duration(candidate)).collect();
    if let [only] = texts.as_slice() { only.clone() } else { format!("max({})", texts.join(", ")) }
}
