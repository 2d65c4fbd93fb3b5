//! Picks trains that are worth planning anew together.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::draft::Draft;
use crate::journey::Journey;
use crate::stamp::{Stamp, tick_of};
use crate::{Ticks, TrainId};

/// A train to begin with, and a time at which it falls behind. Trains that lose more are picked more often.
pub(crate) fn seed(draft: &Draft, alone: &[Option<Arc<Journey>>], rng: &mut Rng) -> (TrainId, Ticks) {
    let instance = draft.instance;
    let loss = |train: TrainId| {
        let Some(alone) = &alone[train.index()] else { return (0, 0) };
        let charges = instance.of(train).charges.iter();
        let least: i64 = charges.filter_map(|own| Some(own.at(alone.time_of(own.visit.mark)?))).sum();
        (draft.cost_of(train).unwrap_or(0) - least, draft.journey(train).arrival() - alone.arrival())
    };
    // Of a few trains the first that loses anything, so that a rare loser is found among many.
    let tries = if rng.u8(..8) == 0 { 1 } else { 32 };
    let tried = std::iter::repeat_with(|| TrainId(rng.u32(..alone.len() as u32))).take(tries);
    let mut train = TrainId(0);
    let mut best = None;
    for (candidate, loss) in tried.map(|train| (train, loss(train))) {
        if best < Some(loss) {
            (train, best) = (candidate, Some(loss));
        }
        if loss.0 > 0 {
            break;
        }
    }
    let (graph, journey) = (instance.graph(train), draft.journey(train));
    let waited = |position: usize| {
        let step = graph.step(journey.events[position - 1], journey.events[position]);
        let ready = (journey.time(position - 1) + step.duration).max(graph.events[step.to].earliest);
        (journey.time(position) - ready) as f64 + instance.pace as f64 / 8.0
    };
    let positions: Vec<(usize, f64)> =
        (1..journey.events.len()).map(|position| (position, waited(position))).collect();
    (train, journey.time(draw(&positions, rng).map_or(0, |drawn| positions[drawn].0)))
}

/// About `count` trains, starting with the seed, each close to an earlier one at some time within the window.
/// A family comes whole, with its original first.
pub(crate) fn related(
    draft: &Draft,
    seed: TrainId,
    count: usize,
    window: [Stamp; 2],
    rng: &mut Rng,
    work: &mut u64,
) -> Vec<TrainId> {
    let instance = draft.instance;
    let mut chosen: Vec<TrainId> = Vec::new();
    // The candidates with their closeness, and for each train that has been seen, its position among them.
    let mut candidates: Vec<(TrainId, f64)> = vec![(seed, 1.0)];
    let mut seen: FxHashMap<TrainId, usize> = FxHashMap::from_iter([(seed, 0)]);
    while let Some(drawn) = draw(&candidates, rng) {
        let train = candidates[drawn].0;
        candidates[drawn].1 = 0.0;
        if chosen.contains(&train) {
            continue;
        }
        chosen.extend(instance.of(train).family.iter());
        if chosen.len() >= count {
            break;
        }
        let mut meet = |other: TrainId, gap: Stamp| {
            let position = *seen.entry(other).or_insert(candidates.len());
            candidates.extend((position == candidates.len()).then_some((other, 0.0)));
            let nearness = 1.0 / (1.0 + tick_of(gap.max(0)) as f64 / instance.pace as f64);
            let closeness = if tick_of(gap) <= 0 { 2.0 } else { nearness * nearness };
            candidates[position].1 = candidates[position].1.max(closeness);
        };
        instance.partners(train).for_each(|other| meet(other, 0));
        let journey = draft.journey(train);
        *work += 6 * journey.stays.len() as u64;
        for stay in &journey.stays {
            let [from, until] = journey.blocked(stay);
            if from <= window[1] && until >= window[0] {
                let (over, ahead) = draft.occupancy.split(stay.hold.resource, from);
                over.iter().rev().take(2).for_each(|booking| meet(booking.train, from - booking.until));
                ahead.iter().skip(1).take(2).for_each(|booking| meet(booking.train, booking.from - until));
            }
        }
        chosen.iter().filter_map(|train| seen.get(train)).for_each(|&position| candidates[position].1 = 0.0);
    }
    chosen
}

/// The position of an item, with a chance in proportion to its weight.
pub(crate) fn draw<T>(items: &[(T, f64)], rng: &mut Rng) -> Option<usize> {
    let mut left = rng.f64() * items.iter().map(|item| item.1).sum::<f64>();
    items.iter().position(|item| {
        left -= item.1;
        left < 0.0
    })
}
