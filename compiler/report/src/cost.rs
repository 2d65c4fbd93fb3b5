//! What the cost of a timetable is made of: each late train with what kept it, and each wish given up.

use std::cmp::Reverse;
use std::collections::HashMap;

use rail_model::{
    ClosureId, Cost, Delay, EventKind, Gap, Moment, Number, Plan, Rule, SourceMap, Timetable, TrainId,
};

use crate::conflict::short_place;
use crate::demand::demand;
use crate::itinerary::Journey;
use crate::quantity::{self, Notation, TimeFormat};
use crate::stations::Stations;
use crate::words::{counted, list, short_list};

/// The parts of a cost, in words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Breakdown {
    /// One sentence or two with the sums.
    pub summary: String,
    /// The latest train first.
    pub late: Vec<LateTrain>,
    /// The price, and the `prefer` statement.
    pub given_up: Vec<[String; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LateTrain {
    pub train: TrainId,
    /// Its largest delay.
    pub delay: String,
    /// Where that is.
    pub place: String,
    /// What all its delays add to the cost.
    pub cost: String,
    pub reasons: String,
}

/// `None` for a cost without delays and wishes.
pub(crate) fn breakdown(
    notation: &Notation,
    sources: &SourceMap,
    timetable: &Timetable,
    cost: &Cost,
) -> Option<Breakdown> {
    if cost.delays.is_empty() && cost.wishes.is_empty() {
        return None;
    }
    let system = notation.system;
    let format = TimeFormat::new(system, timetable);
    let lateness = lateness_by_train(notation, timetable, cost);
    let delay_cost = lateness.iter().fold(Number::ZERO, |sum, train| sum + &train.cost);
    let plan = Plan::of(system, timetable).filter(|_| !lateness.is_empty());
    let detective = Detective::new(notation, timetable, plan.as_ref().and_then(|plan| plan.gaps(system)));
    let late = lateness.iter().map(|Lateness { worst, delay, cost }| {
        let verb = if worst.visit.kind == EventKind::Arrival { "at" } else { "from" };
        let moment = timetable.moment_of(system, &worst.visit);
        LateTrain {
            train: worst.visit.train,
            delay: format.duration(delay),
            place: format!("{verb} {}", worst.visit.place.name),
            cost: format.duration(cost),
            reasons: moment.map(|moment| detective.reasons(moment)).unwrap_or_default(),
        }
    });

    let mut wish_cost = Number::ZERO;
    let mut given_up = Vec::new();
    for (index, wish) in cost.wishes.iter().enumerate() {
        if timetable.alternative_met(system, &wish.condition).is_none() {
            wish_cost += &wish.price;
            let place = sources.wishes.get(index).map(|origin| format!(" ({})", short_place(origin)));
            let words = demand(notation, &wish.condition, &[]).replace(" must ", " should ");
            given_up.push([notation.duration(&wish.price), words + &place.unwrap_or_default()]);
        }
    }

    let mut parts = Vec::new();
    if !cost.delays.is_empty() {
        parts.push(match lateness.len() {
            0 => "No train is late.".to_owned(),
            1 => format!("1 train is late, which costs {}.", format.duration(&delay_cost)),
            count => format!("{count} trains are late, which costs {}.", format.duration(&delay_cost)),
        });
    }
    if !cost.wishes.is_empty() {
        let all = counted(cost.wishes.len(), "preference");
        let verb = if given_up.len() == 1 { "is" } else { "are" };
        parts.push(match given_up.len() {
            0 => "Every preference is met.".to_owned(),
            count => {
                format!("{count} of {all} {verb} given up, which costs {}.", notation.duration(&wish_cost))
            }
        });
    }
    let rest = timetable.cost(system, cost)? - delay_cost - wish_cost;
    if !rest.is_zero() {
        let unit = notation.duration_unit();
        parts.push(format!("The other terms come to {}.", unit.readable(&rest, quantity::Side::Nearest)));
    }
    Some(Breakdown { summary: parts.join(" "), late: late.collect(), given_up })
}

/// The delays of one train.
struct Lateness<'a> {
    /// Of several that are equally late, the last.
    worst: &'a Delay,
    delay: Number,
    cost: Number,
}

fn lateness_by_train<'a>(notation: &Notation, timetable: &Timetable, cost: &'a Cost) -> Vec<Lateness<'a>> {
    let mut trains: Vec<Option<Lateness>> = notation.system.trains.iter().map(|_| None).collect();
    for term in &cost.delays {
        let Some(delay) = timetable.lateness(notation.system, term).filter(|delay| !delay.is_zero()) else {
            continue;
        };
        let first = || Lateness { worst: term, delay: Number::ZERO, cost: Number::ZERO };
        let train = trains[term.visit.train.index()].get_or_insert_with(first);
        train.cost += &delay * &term.factor;
        if delay >= train.delay {
            (train.worst, train.delay) = (term, delay);
        }
    }
    let mut late: Vec<Lateness> = trains.into_iter().flatten().collect();
    late.sort_by_cached_key(|train| Reverse(train.delay.clone()));
    late
}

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
struct Detective<'a> {
    notation: &'a Notation<'a>,
    timetable: &'a Timetable,
    stations: Stations<'a>,
    format: TimeFormat,
    obstacles: HashMap<Moment, Vec<Obstacle>>,
}

impl<'a> Detective<'a> {
    fn new(notation: &'a Notation<'a>, timetable: &'a Timetable, gaps: Option<Vec<Gap>>) -> Self {
        let point = &timetable.point;
        let mut obstacles: HashMap<Moment, Vec<Obstacle>> = HashMap::new();
        for Gap { earlier, later, rule } in gaps.unwrap_or_default() {
            let Some(later) = later else { continue };
            let (obstacle, least) = match (rule, earlier) {
                (Rule::Handover(hold), Some(earlier)) => {
                    let buffer = hold.buffers.iter().map(|buffer| buffer.at(point)).max().unwrap_or_default();
                    (Obstacle::Train(earlier.train), buffer)
                }
                (Rule::AfterClosure(id, end), _) => (Obstacle::Closure(id), end.at(point)),
                (Rule::Constraint(_, comparison), None) => (Obstacle::Clock, comparison.least.at(point)),
                (Rule::Constraint(_, comparison), Some(earlier)) if earlier.train != later.train => {
                    (Obstacle::Connection(earlier.train), comparison.least.at(point))
                }
                _ => continue,
            };
            let since = earlier.map(|earlier| timetable.time(earlier).clone()).unwrap_or_default();
            if timetable.time(later) - since <= least + timetable.margin.clone().unwrap_or_default() {
                obstacles.entry(later).or_default().push(obstacle);
            }
        }
        let (stations, format) =
            (Stations::new(notation.system), TimeFormat::new(notation.system, timetable));
        Self { notation, timetable, stations, format, obstacles }
    }

    /// Goes back from the event, one rigid stretch at a time: between two waits the train cannot be early
    /// anywhere unless it is early all along. It ends where a given time makes all before it irrelevant.
    fn reasons(&self, late: Moment) -> String {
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
        if reasons.is_empty() { "is as early as its own run allows".to_owned() } else { short_list(reasons) }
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
                let names: Vec<&str> = system.closures[id]
                    .resources
                    .iter()
                    .take(2)
                    .map(|&it| system.resource_name(it))
                    .collect();
                let more = if system.closures[id].resources.len() > names.len() { " and more" } else { "" };
                format!("{waited} for {}{more} to open", list(&names))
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
