//! Trips as services: those that run alike are put together, and all get names that people know.

use rustc_hash::FxHashMap;

use super::routes::Route;
use super::stops::StopId;
use super::trips::Trip;
use crate::line::{Line, StationId};
use crate::outcome::{ImportError, Imported, Result};
use crate::quantity::Time;
use crate::timetable::{self, Call, Naming, Service};
use crate::words;

/// From this many on, trips that have nothing but an id give it up for a loop.
const FEWEST_COUNTED: usize = 6;

/// What a trip is known by, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    /// A train number, which no other train of its route has.
    Number,
    /// Some other short name, which no other train has.
    Name,
    Id,
}

/// What the trips of one service share: the name of their route, how they are known, and their calls.
type Likeness<'a> = (&'a str, Identity, Vec<Call>);

pub fn collect(
    trips: &[Trip],
    routes: &[Route],
    line: &Line,
    station: impl Fn(StopId) -> StationId,
    imported: &mut Imported,
) -> Result<Vec<Service>> {
    let identities = identities(trips, routes);
    let counted = |route: &str, calls: &[Call]| {
        let destination = &line[calls[calls.len() - 1].station].name;
        Naming::Counted { family: format!("{route} to {destination}") }
    };
    let mut services: Vec<Service> = Vec::new();
    let mut alike: FxHashMap<Likeness, Vec<(Time, &Trip)>> = FxHashMap::default();
    let mut going_nowhere: Vec<String> = Vec::new();
    for (trip, identity) in trips.iter().zip(identities) {
        let stop_times = trip.stop_times.iter();
        let mut calls: Vec<Call> = stop_times
            .map(|at| Call { station: station(at.stop), arrival: at.arrival, departure: at.departure })
            .collect();
        let route = routes[trip.route].name.as_str();
        let Some(start) = timetable::from_start(&mut calls) else {
            going_nowhere.push(words::quote(&trip.id));
            continue;
        };
        // A trip that begins with two stops at one station leaves it with the second.
        let shift = start - trip.stop_times[0].departure.unwrap_or(start);
        if trip.is_repeated {
            for starts in &trip.series {
                let starts: Vec<Time> = starts.iter().map(|start| start + shift).collect();
                services.push(Service { naming: counted(route, &calls), calls: calls.clone(), starts });
            }
        } else {
            alike.entry((route, identity, calls)).or_default().push((start, trip));
        }
    }

    for ((route, identity, calls), mut trips) in alike {
        trips.sort_by_key(|(start, _)| *start);
        let (starts, trips): (Vec<Time>, Vec<&Trip>) = trips.into_iter().unzip();
        let naming = match identity {
            Identity::Number => Naming::Numbered {
                family: route.to_owned(),
                numbers: trips.iter().filter_map(|trip| number(trip)).collect(),
            },
            Identity::Name => Naming::Own(trips.iter().map(|trip| trip.short_name.clone()).collect()),
            Identity::Id if trips.len() >= FEWEST_COUNTED => counted(route, &calls),
            Identity::Id => Naming::Own(trips.iter().map(|trip| words::name(&trip.id)).collect()),
        };
        services.push(Service { calls, starts, naming });
    }
    services.sort_by_cached_key(|service| {
        let ends = (service.calls[0].station, service.calls[service.calls.len() - 1].station);
        (ends, service.starts[0], service.label())
    });

    if services.is_empty() {
        return Err(ImportError::new(format!(
            "no trip leaves its first station: {}",
            words::list(going_nowhere, 3)
        )));
    }
    if !going_nowhere.is_empty() {
        imported.assumed.push(format!(
            "trips that stay in one station can be left out: {}",
            words::list(going_nowhere, 3)
        ));
    }
    Ok(services)
}

fn number(trip: &Trip) -> Option<u32> {
    trip.short_name.parse().ok().filter(|number: &u32| number.to_string() == trip.short_name)
}

fn identities(trips: &[Trip], routes: &[Route]) -> Vec<Identity> {
    let mut bearers: FxHashMap<(&str, &str), usize> = FxHashMap::default();
    let keys = trips.iter().map(|trip| {
        let scope = if number(trip).is_some() { routes[trip.route].name.as_str() } else { "" };
        (scope, trip.short_name.as_str())
    });
    keys.clone().for_each(|key| *bearers.entry(key).or_default() += 1);
    let identity = |(trip, key): (&Trip, (&str, &str))| match number(trip) {
        _ if trip.short_name.is_empty() || bearers[&key] > 1 => Identity::Id,
        Some(_) => Identity::Number,
        None => Identity::Name,
    };
    trips.iter().zip(keys).map(identity).collect()
}
