//! Checks that trains keep apart and off closed track, in some order of the events of each instant.

use std::collections::{BTreeMap, HashSet};

use rail_model::{Number, Resource, System};

use super::ensure;
use super::events::Event;

/// One train on one resource, from one of its events to a later one.
struct Hold {
    train: usize,
    taken: usize,
    released: usize,
    /// When another train may take the resource.
    free_from: Number,
}

pub fn check(system: &System, journeys: &[Vec<Event>], point: &[Number]) -> Result<(), String> {
    let holds = holds(system, journeys, point);
    for closure in &system.closures {
        let (from, to) = (closure.from.at(point), closure.to.at(point));
        for &resource in &closure.resources {
            for Hold { train, taken, released, .. } in holds.get(&resource).into_iter().flatten() {
                let is_clear =
                    journeys[*train][*released].time <= from || journeys[*train][*taken].time >= to;
                ensure!(
                    is_clear,
                    "{} is on {} while it is closed",
                    system.trains[*train].name,
                    system.resource_name(resource)
                );
            }
        }
    }

    // The JSON has no order of events, so search for one. A state is how many events each train has done.
    let mut open = vec![vec![0; journeys.len()]];
    let (mut seen, mut furthest) = (HashSet::new(), &Number::ZERO);
    while let Some(done) = open.pop() {
        let next = |train: usize| journeys[train].get(done[train]);
        let Some(now) = (0..journeys.len()).filter_map(next).map(|event| &event.time).min() else {
            return Ok(());
        };
        furthest = furthest.max(now);
        for train in 0..journeys.len() {
            let Some(event) = next(train).filter(|event| event.time == *now) else { continue };
            let is_in_the_way = |hold: &Hold| {
                let has_left = done[hold.train] > hold.released && hold.free_from <= *now;
                hold.train != train && done[hold.train] > hold.taken && !has_left
            };
            if !event.takes.iter().flat_map(|resource| &holds[resource]).any(is_in_the_way) {
                let mut after = done.clone();
                after[train] += 1;
                open.extend(seen.insert(after.clone()).then_some(after));
            }
        }
    }
    Err(format!("trains collide, or ignore a buffer, at time {furthest}"))
}

fn holds(system: &System, journeys: &[Vec<Event>], point: &[Number]) -> BTreeMap<Resource, Vec<Hold>> {
    let mut holds: BTreeMap<Resource, Vec<Hold>> = BTreeMap::new();
    for (train, events) in journeys.iter().enumerate() {
        let mut taken = BTreeMap::new();
        for (position, event) in events.iter().enumerate() {
            taken.extend(event.takes.iter().map(|&resource| (resource, position)));
            for &resource in &event.releases {
                let own = match resource {
                    Resource::Segment(segment) => system.segments[segment].buffer.as_ref(),
                    Resource::Node(_) => None,
                };
                let buffers =
                    [&system.buffer, &system.trains[train].definition.buffer].into_iter().chain(own);
                let free_from =
                    &event.time + buffers.map(|buffer| buffer.at(point)).max().unwrap_or_default();
                let hold = Hold { train, taken: taken[&resource], released: position, free_from };
                holds.entry(resource).or_default().push(hold);
            }
        }
    }
    holds
}
