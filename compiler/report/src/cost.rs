//! What the cost of a timetable is made of: each late train with what kept it, and each wish given up.

use std::cell::LazyCell;
use std::cmp::Reverse;

use rail_model::{Cost, Delay, EventKind, Number, SourceMap, Timetable, TrainId};

use crate::conflict::short_place;
use crate::demand::demand;
use crate::hindrance::Detective;
use crate::quantity::{self, Notation, TimeFormat};
use crate::words::counted;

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
    let detective = LazyCell::new(|| Detective::new(notation, timetable, cost));
    let late = lateness.iter().map(|Lateness { worst, delay, cost }| {
        let verb = if worst.visit.kind == EventKind::Arrival { "at" } else { "leaving" };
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
