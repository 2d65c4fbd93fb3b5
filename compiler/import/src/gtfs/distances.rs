//! How far trains run from one stop to the next: along their shapes, or else as the crow flies.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::feed::Feed;
use super::point::{EARTH_RADIUS, Point};
use super::stations::Stations;
use super::trips::Trip;
use crate::line::StationId;
use crate::outcome::Result;
use crate::quantity::{METRES_IN_A_MILE, Metres};

/// A shape that misses a station by more than this many metres is not trusted there.
const FURTHEST_FROM_SHAPE: f64 = 1000.0;
/// Room for two short platforms and some line between them.
const SHORTEST_LEG: Metres = 100;
/// The most pairs of a station and a point of a shape that are compared for one trip.
const MOST_COMPARISONS: usize = 20_000_000;

/// Two stations at which some train stops in a row, the lower id first.
pub type Legs = BTreeMap<(StationId, StationId), Leg>;

#[derive(Clone, Copy)]
pub struct Leg {
    pub length: Metres,
    /// Whether the length is along the track.
    pub is_measured: bool,
}

impl Leg {
    pub fn new(metres: f64, is_measured: bool) -> Self {
        Self { length: ((metres / 10.0).round() as Metres * 10).max(SHORTEST_LEG), is_measured }
    }
}

pub fn pair(a: StationId, b: StationId) -> (StationId, StationId) {
    (a.min(b), a.max(b))
}

pub fn measure(feed: &mut Feed, stations: &Stations, trips: &[Trip]) -> Result<Legs> {
    let shapes = read_shapes(feed, trips)?;
    let mut legs = Legs::new();
    let mut tried: FxHashSet<(&str, Vec<StationId>)> = FxHashSet::default();
    for trip in trips {
        let along = stations.along(trip);
        let is_known =
            |ends: &[StationId]| legs.get(&pair(ends[0], ends[1])).is_some_and(|leg| leg.is_measured);
        if along.windows(2).all(is_known) || !tried.insert((&trip.shape, along.clone())) {
            continue;
        }
        let points: Vec<Point> = along.iter().map(|station| stations.points[station.0]).collect();
        let positions = match shapes.get(trip.shape.as_str()) {
            Some(shape) if shape.len() > 1 && shape.len() * points.len() <= MOST_COMPARISONS => {
                positions_on(shape, &points)
            }
            _ => stated_positions(trip, stations),
        };
        for (ends, positions) in along.windows(2).zip(positions.windows(2)) {
            let straight = stations.distance(ends[0], ends[1]);
            let is_likely = |length: &f64| (0.9 * straight - 50.0..=5.0 * straight + 1000.0).contains(length);
            let measured = positions[1].zip(positions[0]).map(|(to, from)| to - from).filter(is_likely);
            let leg = Leg::new(measured.unwrap_or(straight), measured.is_some());
            let known = legs.entry(pair(ends[0], ends[1])).or_insert(leg);
            if !known.is_measured {
                *known = leg;
            }
        }
    }
    Ok(legs)
}

pub fn note(legs: &Legs) -> Option<String> {
    match legs.values().filter(|leg| !leg.is_measured).count() {
        0 => None,
        all if all == legs.len() => {
            Some("distances are as the crow flies, since the feed has no usable shapes".to_owned())
        }
        _ => Some("distances are as the crow flies where the feed's shapes do not give them".to_owned()),
    }
}

fn read_shapes<'a>(feed: &mut Feed, trips: &'a [Trip]) -> Result<FxHashMap<&'a str, Vec<Point>>> {
    let wanted = trips.iter().map(|trip| trip.shape.as_str()).filter(|shape| !shape.is_empty());
    let mut shapes: FxHashMap<&str, Vec<(u64, Point)>> = wanted.map(|shape| (shape, Vec::new())).collect();
    if !shapes.is_empty() {
        feed.read(
            "shapes.txt",
            &["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"],
            |record| {
                if let Some(points) = shapes.get_mut(&*record.text("shape_id")) {
                    let point = |latitude: &str| Point::parse(latitude, &record.text("shape_pt_lon"));
                    let point = record.required("shape_pt_lat", "part of a valid position", point)?;
                    points.push((record.whole("shape_pt_sequence")?, point));
                }
                Ok(())
            },
        )?;
    }
    let in_order = |mut points: Vec<(u64, Point)>| {
        points.sort_by_key(|(sequence, _)| *sequence);
        points.into_iter().map(|(_, point)| point).collect()
    };
    Ok(shapes.into_iter().map(|(id, points)| (id, in_order(points))).collect())
}

/// How far along a shape each station lies. A shape may pass a station twice, so the stations are
/// put on its pieces in their order, with the least sum of distances.
fn positions_on(shape: &[Point], stations: &[Point]) -> Vec<Option<f64>> {
    let pieces = shape.len() - 1;
    // `costs[piece]` is the least sum with the latest station on this piece or an earlier one.
    let mut costs: Vec<f64> = vec![0.0; pieces];
    let mut choices: Vec<Vec<u32>> = Vec::new();
    for &station in stations {
        let (mut best, mut chosen): ((f64, u32), Vec<u32>) = ((f64::INFINITY, 0), Vec::with_capacity(pieces));
        let narrowing = station.latitude.cos();
        for (piece, cost) in costs.iter_mut().enumerate() {
            let here = *cost + nearest(shape[piece], shape[piece + 1], station, narrowing).0;
            if here < best.0 {
                best = (here, piece as u32);
            }
            *cost = best.0;
            chosen.push(best.1);
        }
        choices.push(chosen);
    }

    let mut starts: Vec<f64> = vec![0.0];
    shape
        .windows(2)
        .enumerate()
        .for_each(|(piece, ends)| starts.push(starts[piece] + ends[0].distance(ends[1])));
    let mut piece = pieces - 1;
    let mut positions: Vec<Option<f64>> = vec![None; stations.len()];
    for (index, &station) in stations.iter().enumerate().rev() {
        piece = choices[index][piece] as usize;
        let (away, share) = nearest(shape[piece], shape[piece + 1], station, station.latitude.cos());
        let position = starts[piece] + share * (starts[piece + 1] - starts[piece]);
        positions[index] = (away <= FURTHEST_FROM_SHAPE).then_some(position);
    }
    positions
}

/// The distance from a station to a piece of a shape, and how far along the piece that is, from 0 to 1.
/// The earth is taken as flat around the station, where meridians are closer by `narrowing`.
fn nearest(from: Point, to: Point, station: Point, narrowing: f64) -> (f64, f64) {
    let flat =
        |point: Point| ((point.longitude - station.longitude) * narrowing, point.latitude - station.latitude);
    let ((x, y), (to_x, to_y)) = (flat(from), flat(to));
    let (east, north) = (to_x - x, to_y - y);
    let squared = east * east + north * north;
    let share = if squared > 0.0 { (-(x * east + y * north) / squared).clamp(0.0, 1.0) } else { 0.0 };
    let (x, y) = (x + share * east, y + share * north);
    (EARTH_RADIUS * (x * x + y * y).sqrt(), share)
}

/// The trip's `shape_dist_traveled` in metres. Its unit is the least that is no shorter than the crow flies.
fn stated_positions(trip: &Trip, stations: &Stations) -> Vec<Option<f64>> {
    let mut stops: Vec<(StationId, Option<f64>)> =
        trip.stop_times.iter().map(|stop_time| (stations.of(stop_time.stop), stop_time.travelled)).collect();
    stops.dedup_by_key(|(station, _)| *station);
    let (mut stated, mut straight) = (0.0, 0.0);
    for ends in stops.windows(2) {
        if let (Some(from), Some(to)) = (ends[0].1, ends[1].1) {
            stated += to - from;
            straight += stations.distance(ends[0].0, ends[1].0);
        }
    }
    let unit =
        [0.3048, 1.0, 1000.0, METRES_IN_A_MILE].into_iter().find(|unit| stated * unit >= 0.9 * straight);
    stops.into_iter().map(|(_, travelled)| Some(travelled? * unit?)).collect()
}
