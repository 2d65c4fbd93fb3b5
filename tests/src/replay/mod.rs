//! Replays the JSON of `railc schedule` against the rules of the language.
//!
//! It reads the track and the trains' definitions, and neither step graphs nor an order of events. So it
//! checks what a user gets, and shares no code with the search, the step graphs or the checker.

mod driving;
mod events;
mod exclusion;
mod route;
mod steps;

use rail_model::{Constraint, Cost, Number, Site, System, TrainId, Visit};
use serde_json::Value;

use crate::geometry::Point;
use events::Event;

/// A timetable that has been found valid.
pub struct Replay {
    pub point: Point,
    journeys: Vec<Vec<Event>>,
}

/// Fails with the message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
use ensure;

impl Replay {
    /// An error names the first rule that the timetable breaks.
    pub fn of(system: &System, json: &Value) -> Result<Self, String> {
        let values = system.parameters.iter().map(|parameter| number(&json["values"][parameter.key()]));
        let point: Point = values.collect::<Result<_, _>>()?;
        ensure!(system.domain().iter().all(|row| row.holds_at(&point)), "the values lie outside the domain");
        let printed = list(&json["trains"])?;
        ensure!(printed.len() == system.trains.len(), "{} trains are printed", printed.len());
        let mut journeys = Vec::new();
        for (train, printed) in system.trains.iter().zip(printed) {
            ensure!(printed["name"] == *train.name, "{} stands where {} should", printed["name"], train.name);
            let journey = || -> Result<Vec<Event>, String> {
                let start = &printed["platforms"][0]["platform"];
                let route = route::read(system, &train.definition, list(&printed["visits"])?, start)?;
                let events = events::timed(system, &train.definition, &route, printed)?;
                steps::check(system, &train.definition, &events, &point)?;
                Ok(events)
            };
            journeys.push(journey().map_err(|fault| format!("{}: {fault}", train.name))?);
        }
        exclusion::check(system, &journeys, &point)?;
        let replay = Self { point, journeys };
        replay.check_copies(system)?;
        let broken = system.constraints.iter().position(|constraint| !replay.meets(constraint));
        ensure!(broken.is_none(), "constraint {} is not met", broken.unwrap_or_default());
        Ok(replay)
    }

    /// An error when a visit that the cost requires does not happen.
    pub fn cost(&self, cost: &Cost) -> Result<Number, String> {
        let time = |visit: &Visit| self.time_of(visit).ok_or(format!("{visit:?} does not happen"));
        let mut total = cost.fixed.at(&self.point);
        for (visit, factor) in &cost.visits {
            total += time(visit)? * factor;
        }
        for delay in &cost.delays {
            total += (time(&delay.visit)? - delay.due.at(&self.point)).max(Number::ZERO) * &delay.factor;
        }
        for wish in cost.wishes.iter().filter(|wish| !self.meets(&wish.condition)) {
            total += &wish.price;
        }
        Ok(total)
    }

    fn time_of(&self, visit: &Visit) -> Option<Number> {
        let events = self.journeys[visit.train.index()].iter();
        let found: Vec<&Event> = events
            .filter(|event| event.kind == visit.kind && visit.place.sites.contains(&event.site))
            .collect();
        let event = match visit.count {
            Some(count) => found.get(count.get() as usize - 1),
            None => found.first().filter(|_| found.len() == 1),
        };
        event.map(|event| event.time.clone())
    }

    fn meets(&self, constraint: &Constraint) -> bool {
        let time =
            |visit: &Option<Visit>| visit.as_ref().and_then(|visit| self.time_of(visit)).unwrap_or_default();
        constraint.alternatives.iter().any(|alternative| {
            alternative.visits.iter().all(|visit| self.time_of(visit).is_some())
                && alternative.comparisons.iter().all(|comparison| {
                    let slack = time(&comparison.later)
                        - time(&comparison.earlier)
                        - comparison.least.at(&self.point);
                    slack > Number::ZERO || slack.is_zero() && !comparison.strict
                })
        })
    }

    fn check_copies(&self, system: &System) -> Result<(), String> {
        let course = |train: TrainId, shift: &Number| -> Vec<(Site, Vec<_>, bool, Number)> {
            let events = self.journeys[train.index()].iter();
            events
                .map(|event| (event.site, event.takes.clone(), event.is_held, &event.time + shift))
                .collect()
        };
        for (id, train) in TrainId::enumerate(&system.trains) {
            let Some(original) = &train.copy_of else { continue };
            let shifted = course(original.train, &original.shift.at(&self.point));
            ensure!(course(id, &Number::ZERO) == shifted, "{} is no copy of its original", train.name);
        }
        Ok(())
    }
}

fn number(value: &Value) -> Result<Number, String> {
    value.as_str().and_then(|text| text.parse().ok()).ok_or_else(|| format!("{value} is not a number"))
}

fn list(value: &Value) -> Result<&[Value], String> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| format!("{value} is not a list"))
}
