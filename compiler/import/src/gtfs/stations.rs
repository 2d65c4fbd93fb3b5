//! Which stops are one station.
//!
//! Stops belong together if they have one parent, or one name and lie close by. Yet two metro lines
//! that cross at an interchange share no track, so each network gets a station of its own there.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::point::Point;
use super::routes::{Mode, Route};
use super::stops::{StopId, Stops};
use super::trips::Trip;
use crate::line::StationId;
use crate::outcome::Result;
use crate::table::line::NOWHERE;
use crate::words;
use crate::write::text::too_large;

/// Stops of one name that are further apart than this, in metres, are different stations.
const NEARBY: f64 = 400.0;
const MOST_STATIONS: usize = 5000;

pub struct Stations {
    pub names: Vec<String>,
    pub points: Vec<Point>,
    of_stop: FxHashMap<StopId, StationId>,
}

impl Stations {
    pub fn of(&self, stop: StopId) -> StationId {
        self.of_stop[&stop]
    }

    /// The stations at which a trip stops, with none twice in a row.
    pub fn along(&self, trip: &Trip) -> Vec<StationId> {
        let mut stations: Vec<StationId> =
            trip.stop_times.iter().map(|stop_time| self.of(stop_time.stop)).collect();
        stations.dedup();
        stations
    }

    /// As the crow flies, in metres.
    pub fn distance(&self, a: StationId, b: StationId) -> f64 {
        self.points[a.0].distance(self.points[b.0])
    }
}

/// What shows that two trips run on one network.
#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Route(usize),
    Stop(StopId),
    /// Two sites in a row, each as the stop that stands for it.
    Leg(Option<Mode>, StopId, StopId),
    RailwaySite(StopId),
}

pub fn group(stops: &Stops, routes: &[Route], trips: &[Trip]) -> Result<Stations> {
    let sites = sites(stops, trips)?;
    let mut networks: UnionFind<usize> = UnionFind::new(trips.len());
    let mut first_user: FxHashMap<Shared, usize> = FxHashMap::default();
    for (position, trip) in trips.iter().enumerate() {
        let mode = routes[trip.route].mode;
        let mut share =
            |shared: Shared| networks.union(position, *first_user.entry(shared).or_insert(position));
        share(Shared::Route(trip.route));
        for stop_time in &trip.stop_times {
            share(Shared::Stop(stop_time.stop));
            if mode == Some(Mode::Rail) {
                share(Shared::RailwaySite(sites[&stop_time.stop]));
            }
        }
        for pair in trip.stop_times.windows(2) {
            let (a, b) = (sites[&pair[0].stop], sites[&pair[1].stop]);
            share(Shared::Leg(mode, a.min(b), a.max(b)));
        }
    }

    let mut stations = Stations { names: Vec::new(), points: Vec::new(), of_stop: FxHashMap::default() };
    let mut ids: FxHashMap<(StopId, usize), StationId> = FxHashMap::default();
    let mut first_routes: Vec<&str> = Vec::new();
    for (position, trip) in trips.iter().enumerate() {
        for stop in trip.stop_times.iter().map(|stop_time| stop_time.stop) {
            let new = StationId(stations.names.len());
            let id = *ids.entry((sites[&stop], networks.find_mut(position))).or_insert(new);
            if id == new {
                stations.names.push(stops.name(sites[&stop]).to_owned());
                stations.points.push(stops.point(stop)?);
                first_routes.push(&routes[trip.route].name);
            }
            stations.of_stop.insert(stop, id);
        }
    }
    if stations.names.len() > MOST_STATIONS {
        return Err(too_large(&format!(
            "the trains stop at {}",
            words::count(stations.names.len(), "station")
        )));
    }
    tell_apart(&mut stations.names, &first_routes);
    Ok(stations)
}

/// For each stop in use, the stop that stands for all those at its site.
fn sites(stops: &Stops, trips: &[Trip]) -> Result<FxHashMap<StopId, StopId>> {
    let mut sites: FxHashMap<StopId, StopId> = FxHashMap::default();
    let mut by_name: FxHashMap<&str, Vec<(StopId, Point)>> = FxHashMap::default();
    for stop in trips.iter().flat_map(|trip| &trip.stop_times).map(|stop_time| stop_time.stop) {
        let (top, point) = (stops.top(stop), stops.point(stop)?);
        let site = *sites.entry(top).or_insert_with(|| {
            let namesakes = by_name.entry(stops.name(top)).or_default();
            let near =
                namesakes.iter().find(|(_, other)| other.distance(point) <= NEARBY).map(|(site, _)| *site);
            near.unwrap_or_else(|| {
                namesakes.push((top, point));
                top
            })
        });
        sites.insert(stop, site);
    }
    Ok(sites)
}

/// Adds a route's name to each name that several stations have, and a number if that is not enough.
fn tell_apart(names: &mut [String], routes: &[&str]) {
    let mut counts: FxHashMap<String, usize> = FxHashMap::from_iter([(NOWHERE.to_owned(), 1)]);
    names.iter().for_each(|name| *counts.entry(name.clone()).or_default() += 1);
    let mut taken: FxHashSet<String> = counts.keys().cloned().collect();
    for (name, route) in names.iter_mut().zip(routes).filter(|(name, _)| counts[name.as_str()] > 1) {
        let (base, route): (String, String) =
            (name.chars().take(140).collect(), route.chars().take(40).collect());
        *name = words::name(&format!("{base} ({route})"));
        let mut number = 1;
        while !taken.insert(name.clone()) {
            number += 1;
            *name = words::name(&format!("{base} ({route}, {number})"));
        }
    }
}
