//! What follows from one path through a step graph, whatever its times and the parameters' values.

use rail_model::{
    Definition, EventId, EventKind, Linear, NodeId, Number, Resource, Run, Site, StepGraph, System, Train,
};

use crate::braking::{Section, driving_times};
use crate::events::{Event, events_of};
use crate::route::follow;
use crate::violation::Violation;

/// A journey whose claims have been verified.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Journey {
    pub calls: Vec<Call>,
    /// One fewer than calls.
    pub steps: Vec<Step>,
}

/// As much of an event as a timetable is checked against.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub kind: EventKind,
    pub site: Site,
    pub takes: [Option<Resource>; 2],
    pub releases: [Option<Resource>; 2],
}

/// Its running time is the largest of `fixed` and `varying`, before supplement and dwell.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Step {
    fixed: Number,
    varying: Vec<Linear>,
    pub has_dwell: bool,
    pub may_wait: bool,
    /// A signal brings a train that brakes to rest at its end.
    is_held: bool,
}

impl Step {
    pub fn running_time(&self, point: &[Number]) -> Number {
        self.varying.iter().map(|time| time.at(point)).fold(self.fixed.clone(), Number::max)
    }

    fn lasts_at_least(&mut self, time: Linear) {
        match time.as_constant() {
            Some(constant) if *constant > self.fixed => self.fixed = constant.clone(),
            None if !self.varying.contains(&time) => self.varying.push(time),
            _ => {}
        }
    }
}

impl Journey {
    pub fn verify(system: &System, train: &Train, path: &[EventId]) -> Result<Self, Violation> {
        let (graph, definition) = (&*train.steps, &*train.definition);
        let off_route = || Violation::Route(train.name.clone());
        if path.iter().any(|event| event.index() >= graph.events.len()) {
            return Err(Violation::Malformed);
        }

        // The runs must be a route, and the events must be the ones that this route has.
        let runs: Vec<Run> =
            graph.route(path.iter().copied()).into_iter().map(|run| graph.runs[run]).collect();
        let route = follow(system, definition, &runs).ok_or_else(off_route)?;
        let events = events_of(system, definition, &route).ok_or_else(off_route)?;
        let paces = paces_under_train(system, definition, &events).ok_or_else(off_route)?;
        let claimed = path.iter().map(|&event| graph.milestone_of(event));
        let claimed = claimed.map(|milestone| (milestone.kind, milestone.site, graph.runs[milestone.run]));
        let is_claimed = claimed.eq(events.iter().map(|event| (event.kind, event.site, event.run)));
        let rests = claimed_rests(graph, path).filter(|_| is_claimed);
        let rests = rests.ok_or_else(|| Violation::Events(train.name.clone()))?;

        // A train that brakes chooses the signals at which it rests, from those that act on it.
        let mut steps = steps_between(&events);
        for ((step, rest), end) in steps.iter_mut().zip(rests).zip(&events[1..]) {
            if definition.rates.is_none() {
                step.may_wait |= end.signal.is_some();
            } else if rest.is_some() {
                if rest != end.signal {
                    return Err(Violation::Rest(train.name.clone()));
                }
                (step.may_wait, step.is_held) = (true, true);
            }
        }
        add_driving(definition, &events, &paces, &mut steps).ok_or(Violation::Malformed)?;

        let call = |Event { kind, site, takes, releases, .. }: Event| Call { kind, site, takes, releases };
        Ok(Self { calls: events.into_iter().map(call).collect(), steps })
    }
}

/// The signal that each step names. `None` when the events are no path.
fn claimed_rests(graph: &StepGraph, path: &[EventId]) -> Option<Vec<Option<NodeId>>> {
    path.windows(2).map(|pair| Some(graph.steps[graph.step_between(pair[0], pair[1])?].signal)).collect()
}

/// For each step, the paces of the train and of every segment that it holds. `None` when it would take
/// something that it still holds.
fn paces_under_train<'a>(
    system: &'a System,
    train: &'a Definition,
    events: &[Event],
) -> Option<Vec<Vec<&'a Linear>>> {
    let mut held: Vec<Resource> = Vec::new();
    let mut paces = Vec::with_capacity(events.len());
    for event in &events[..events.len() - 1] {
        for resource in event.takes.into_iter().flatten() {
            if held.contains(&resource) {
                return None;
            }
            held.push(resource);
        }
        held.retain(|&resource| !event.releases.contains(&Some(resource)));
        let of_segments = held.iter().filter_map(|resource| match *resource {
            Resource::Segment(segment) => system.segments[segment].pace.as_ref(),
            Resource::Node(_) => None,
        });
        paces.push(of_segments.chain(&train.pace).collect());
    }
    Some(paces)
}

/// The steps with their `takes` and their stops.
fn steps_between(events: &[Event]) -> Vec<Step> {
    let last = events.len() - 2;
    let step = |(index, pair): (usize, &[Event])| {
        let (start, end) = (&pair[0], &pair[1]);
        let starts_or_ends_journey = index == 0 || index == last;
        let mut step = Step {
            may_wait: start.begins_stop || end.ends_stop,
            has_dwell: start.begins_stop || (end.ends_stop && !starts_or_ends_journey),
            ..Step::default()
        };
        for time in start.times_after.into_iter().chain(end.times_before).flatten() {
            step.lasts_at_least(time.clone());
        }
        step
    };
    events.windows(2).enumerate().map(step).collect()
}

/// Adds the time for each step's distance. `None` when a train that brakes meets a speed that is no constant.
fn add_driving(
    train: &Definition,
    events: &[Event],
    paces: &[Vec<&Linear>],
    steps: &mut [Step],
) -> Option<()> {
    // Positions count anew after a reversal, during which the train stands.
    let distance =
        |pair: &[Event]| if pair[1].ends_stop { Number::ZERO } else { &pair[1].head - &pair[0].head };
    let distances = events.windows(2).map(distance);

    let Some(rates) = &train.rates else {
        for ((step, distance), paces) in steps.iter_mut().zip(distances).zip(paces) {
            paces.iter().for_each(|&pace| step.lasts_at_least(pace * &distance));
        }
        return Some(());
    };
    let mut sections = Vec::with_capacity(steps.len());
    for (distance, paces) in distances.zip(paces) {
        let paces: Vec<&Number> = paces.iter().map(|pace| pace.as_constant()).collect::<Option<_>>()?;
        let slowest = paces.into_iter().max().filter(|pace| !pace.is_zero())?;
        sections.push(Section { distance, limit: Number::ONE / slowest });
    }
    let is_held = std::iter::once(false).chain(steps.iter().map(|step| step.is_held));
    let is_at_rest =
        events.iter().zip(is_held).map(|(event, held)| held || event.begins_stop || event.ends_stop);
    let times = driving_times(&sections, &is_at_rest.collect::<Vec<bool>>(), rates);
    steps.iter_mut().zip(times).for_each(|(step, time)| step.lasts_at_least(time.into()));
    Some(())
}
