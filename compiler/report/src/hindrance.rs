//! Why a train is late: whom or what it waited for, and where.

use std::collections::HashMap;

use rail_model::{
    ClosureId, Comparison, Cost, EventKind, Gap, Moment, Plan, Resource, Rule, Timetable, TrainId, Visit,
};

use crate::itinerary::Journey;
use crate::quantity::{Notation, TimeFormat};
use crate::stations::Stations;
use crate::words::short_list;

/// What leaves an event no room to come sooner.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    Train(TrainId),
    Closure(ClosureId),
    /// A constraint ties it to another train.
    Connection(TrainId),
    /// A constraint gives it an earliest time.
    Clock,
}

/// Finds out why an event is no earlier.
pub(crate) struct Detective<'a> {
    notation: &'a Notation<'a>,
    timetable: &'a Timetable,
    stations: Stations<'a>,
    format: TimeFormat,
    obstacles: HashMap<Moment, Vec<Obstacle>>,
}

impl<'a> Detective<'a> {
    /// The wishes of the cost that the timetable meets bind it as constraints do.
    pub fn new(notation: &'a Notation<'a>, timetable: &'a Timetable, cost: &Cost) -> Self {
        let (system, point) = (notation.system, &timetable.point);
        let mut obstacles: HashMap<Moment, Vec<Obstacle>> = HashMap::new();
        let mut note = |earlier: Option<Moment>, later: Moment, least, obstacle| {
            let since = earlier.map(|earlier| timetable.time(earlier).clone()).unwrap_or_default();
            if timetable.time(later) - since - timetable.margin.clone().unwrap_or_default() <= least {
                obstacles.entry(later).or_default().push(obstacle);
            }
        };
        let mut comparisons: Vec<&Comparison> = Vec::new();
        for Gap { earlier, later, rule } in
            Plan::of(system, timetable).and_then(|plan| plan.gaps(system)).unwrap_or_default()
        {
            match (rule, earlier, later) {
                (Rule::Handover(hold), Some(earlier), Some(later)) => {
                    let buffer = hold.buffers.iter().map(|buffer| buffer.at(point)).max().unwrap_or_default();
                    note(Some(earlier), later, buffer, Obstacle::Train(earlier.train));
                }
                (Rule::AfterClosure(id, end), _, Some(later)) => {
                    note(None, later, end.at(point), Obstacle::Closure(id))
                }
                (Rule::Constraint(_, comparison), ..) => comparisons.push(comparison),
                _ => {}
            }
        }
        for wish in &cost.wishes {
            let met = timetable.alternative_met(system, &wish.condition);
            comparisons.extend(met.iter().flat_map(|&met| &wish.condition.alternatives[met].comparisons));
        }
        for comparison in comparisons {
            let moment = |visit: &Option<Visit>| timetable.moment_of(system, visit.as_ref()?);
            let (earlier, Some(later)) = (moment(&comparison.earlier), moment(&comparison.later)) else {
                continue;
            };
            let obstacle = earlier.map_or(Obstacle::Clock, |earlier| Obstacle::Connection(earlier.train));
            if obstacle != Obstacle::Connection(later.train) {
                note(earlier, later, comparison.least.at(point), obstacle);
            }
        }
        let (stations, format) =
            (Stations::new(notation.system), TimeFormat::new(notation.system, timetable));
        Self { notation, timetable, stations, format, obstacles }
    }

    /// Goes back from the event, one rigid stretch at a time: between two waits the train cannot be early
    /// anywhere unless it is early all along. It ends where a given time makes all before it irrelevant.
    pub fn reasons(&self, late: Moment) -> String {
        let system = self.notation.system;
        if let Some(original) = &system.trains[late.train].copy_of {
            return format!("is a copy of {}", system.trains[original.train].name);
        }
        let journey = Journey::new(system, self.timetable, late.train);
        let count = journey.itinerary.events.len();
        let starts: Vec<usize> = (0..count).filter(|&at| at == 0 || !journey.wait(at).is_zero()).collect();
        let mut reasons = Vec::new();
        for (index, &start) in
            starts.iter().enumerate().rev().filter(|(_, start)| **start <= late.position as usize)
        {
            let stretch = start..starts.get(index + 1).copied().unwrap_or(count);
            let found = stretch.flat_map(|at| {
                let own = self.obstacles.get(&Moment::new(late.train, at)).into_iter().flatten();
                own.map(move |obstacle| (at, *obstacle))
            });
            // What binds first is what the train waited for, and a given time overrules the rest.
            let Some((at, obstacle)) = found.min_by_key(|&(at, obstacle)| (at, obstacle != Obstacle::Clock))
            else {
                continue;
            };
            reasons.push(self.reason(&journey, start, at, obstacle));
            if obstacle == Obstacle::Clock {
                // A train that left when it might is late because of what followed, if anything did.
                reasons.truncate(reasons.len() - usize::from(reasons.len() > 1));
                break;
            }
        }
        reasons.reverse();
        if reasons.is_empty() { "waited for nothing".to_owned() } else { short_list(reasons) }
    }

    /// The train waits before the event at `start`, because of an obstacle to the event at `at`.
    fn reason(&self, journey: &Journey, start: usize, at: usize, obstacle: Obstacle) -> String {
        let system = self.notation.system;
        let site = |at: usize| {
            let site = journey.itinerary.milestone(at).site;
            if self.stations.is_timing_point(site) {
                self.stations.name(site)
            } else {
                system.site_name(site)
            }
        };
        let waited = match start {
            0 => format!("waited at {}", site(0)),
            _ => {
                let is_stop = journey.itinerary.step_to(start).is_some_and(|step| step.is_stop);
                let wait = self.format.duration(&journey.wait(start));
                format!("waited {wait} at {}", site(start - usize::from(is_stop)))
            }
        };
        match obstacle {
            Obstacle::Train(other) => format!("{waited} for {}", system.trains[other].name),
            Obstacle::Connection(other) => {
                format!("{waited} for its connection with {}", system.trains[other].name)
            }
            Obstacle::Closure(id) => {
                let closed = &system.closures[id].resources;
                let own = taken(journey, at).find(|resource| closed.contains(resource));
                let name = own.or(closed.first().copied()).map(|resource| system.resource_name(resource));
                format!("{waited} for {} to open", name.unwrap_or_default())
            }
            Obstacle::Clock => {
                let verb = if journey.itinerary.milestone(at).kind == EventKind::Arrival {
                    "reach"
                } else {
                    "leave"
                };
                format!("may not {verb} {} before {}", site(at), self.format.time(journey.time(at)))
            }
        }
    }
}

/// What the train takes with an event.
fn taken<'a>(journey: &'a Journey, at: usize) -> impl Iterator<Item = Resource> + 'a {
    let graph = &journey.itinerary.train.steps;
    graph.events[journey.itinerary.events[at]].takes.iter().map(|&hold| graph.holds[hold].resource)
}
