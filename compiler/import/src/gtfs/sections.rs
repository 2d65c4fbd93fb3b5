//! Which stations are neighbours.
//!
//! A train that runs from one stop to the next may pass other stations. So the legs are taken from
//! the shortest up, and one becomes a section only if those before it offer no way of about its length.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashSet;

use super::distances::{Leg, Legs, pair};
use super::stations::Stations;
use super::trips::Trip;
use crate::line::StationId;
use crate::quantity::Metres;
use crate::route::Map;

/// How much longer than a leg another way may be, and still be the same track: if the leg was
/// measured along its shape, if it is as the crow flies, and if one train serves that whole way too.
const MEASURED_DETOUR: f64 = 1.15;
const STRAIGHT_DETOUR: f64 = 1.3;
const SERVED_DETOUR: f64 = 2.5;
/// A station lies on a leg if going by it adds no more than this share of its distance from the
/// nearer end. That is a bend of about 30 degrees.
const BEND: f64 = 0.15;

#[derive(Clone, Copy)]
pub struct Link {
    pub ends: [StationId; 2],
    pub length: Metres,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Some train stops at both ends and between them.
    is_served: bool,
    length: Metres,
    ends: (StationId, StationId),
    is_measured: bool,
}

/// Sections that join the two ends of every leg.
pub fn find(stations: &Stations, legs: &Legs, trips: &[Trip]) -> Vec<Link> {
    let served = served_legs(stations, legs, trips);
    let candidate = |ends: (StationId, StationId), Leg { length, is_measured }: Leg| {
        Reverse(Candidate { is_served: served.contains(&ends), length, ends, is_measured })
    };
    let mut pending: BinaryHeap<Reverse<Candidate>> =
        legs.iter().map(|(&ends, &leg)| candidate(ends, leg)).collect();
    let (mut map, mut links): (Map, Vec<Link>) = (Map::new(stations.names.len()), Vec::new());

    while let Some(Reverse(Candidate { is_served, length, ends: (a, b), is_measured })) = pending.pop() {
        let most = length as f64 * detour(is_measured, is_served);
        if map.shortest(a, b).is_some_and(|(distance, way)| way.len() == 2 || distance as f64 <= most) {
            continue;
        }
        // No train need stop at two neighbours in a row: each may skip one of them.
        let on_the_way = |(from, to): (StationId, StationId)| {
            let passed = map.neighbours(from).find(|&passed| lies_between(stations, from, passed, to))?;
            Some((map.shortest(from, passed)?.0, passed, to))
        };
        match [(a, b), (b, a)].into_iter().find_map(on_the_way) {
            Some((covered, passed, to)) => {
                let left = if is_measured { (length - covered) as f64 } else { 0.0 };
                let rest = Leg::new(left.max(stations.distance(passed, to)), is_measured);
                pending
                    .push(candidate(pair(passed, to), legs.get(&pair(passed, to)).copied().unwrap_or(rest)));
            }
            None => {
                map.join(a, b, length);
                links.push(Link { ends: [a, b], length });
            }
        }
    }
    links
}

fn detour(is_measured: bool, is_served: bool) -> f64 {
    match (is_measured, is_served) {
        (true, _) => MEASURED_DETOUR,
        (false, false) => STRAIGHT_DETOUR,
        (false, true) => SERVED_DETOUR,
    }
}

/// If so, `passed` is nearer to `to` than `from` is, which is why splitting legs comes to an end.
fn lies_between(stations: &Stations, from: StationId, passed: StationId, to: StationId) -> bool {
    let (first, second) = (stations.distance(from, passed), stations.distance(passed, to));
    let nearer = first.min(second);
    nearer >= 1.0 && first + second - stations.distance(from, to) <= BEND * nearer
}

/// The legs for which another train stops between the two ends, without going far round.
fn served_legs(stations: &Stations, legs: &Legs, trips: &[Trip]) -> FxHashSet<(StationId, StationId)> {
    let patterns: BTreeSet<Vec<StationId>> = trips.iter().map(|trip| stations.along(trip)).collect();
    // The most stops in a row that an express is thought to skip.
    const MOST_SKIPPED: usize = 200;
    let mut served: FxHashSet<(StationId, StationId)> = FxHashSet::default();
    for pattern in &patterns {
        let own: FxHashSet<(StationId, StationId)> =
            pattern.windows(2).map(|ends| pair(ends[0], ends[1])).collect();
        for (start, &from) in pattern.iter().enumerate() {
            let mut distance: Metres = 0;
            for step in pattern[start..].windows(2).take(MOST_SKIPPED) {
                distance += legs[&pair(step[0], step[1])].length;
                let ends = pair(from, step[1]);
                let is_near =
                    |leg: &Leg| distance as f64 <= leg.length as f64 * detour(leg.is_measured, true);
                if !own.contains(&ends) && legs.get(&ends).is_some_and(is_near) {
                    served.insert(ends);
                }
            }
        }
    }
    served
}
