//! Problems to test on.

use std::sync::Arc;

use fastrand::Rng;
use rail_dispatch::*;

const RESOURCES: u32 = 4;

/// Two or three trains with a bit of everything: forks, steps of no time or without waiting, buffers that differ,
/// holds from the start and for ever, closures, copies, alternatives, wishes and jumps.
pub fn tangle(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(seed);
    let count = if rng.u8(..4) == 0 { 3 } else { 2 };
    let mut trains: Vec<Train> = (0..count)
        .map(|_| Train { graph: Arc::new(graph(rng, if count == 3 { 3 } else { 5 })), copy_of: None })
        .collect();
    if rng.u8(..8) == 0 {
        trains[1] = Train { graph: trains[0].graph.clone(), copy_of: Some((TrainId(0), rng.i64(-6..9))) };
    }
    let visit = |rng: &mut Rng| {
        let train = rng.usize(..count);
        Visit { train: TrainId::new(train), mark: MarkId(rng.u32(..trains[train].graph.marks as u32)) }
    };
    let charge = |rng: &mut Rng| Charge {
        visit: visit(rng),
        due: rng.i64(0..5),
        rate: rng.i64(0..3),
        jump: rng.i64(0..2) * 4,
    };
    let alternative = |rng: &mut Rng| {
        let [earlier, later] = [(); 2].map(|()| (rng.u8(..4) > 0).then(|| visit(rng)));
        let excluded = (rng.u8(..8) == 0).then(|| visit(rng)).into_iter().collect();
        Alternative {
            required: Vec::new(),
            excluded,
            gaps: vec![Gap { earlier, later, least: rng.i64(-8..5) }],
        }
    };
    let condition = |rng: &mut Rng| Condition {
        alternatives: (0..rng.usize(1..=2)).map(|_| alternative(rng)).collect(),
        price: rng.bool().then(|| rng.i64(0..9)),
    };
    let closure = |rng: &mut Rng| {
        let from = rng.i64(0..6);
        Closure { resource: ResourceId(rng.u32(..RESOURCES)), from, to: from + rng.i64(0..4) }
    };
    Problem {
        resources: RESOURCES as usize,
        closures: (0..rng.usize(..2)).map(|_| closure(rng)).collect(),
        conditions: (0..rng.usize(..3)).map(|_| condition(rng)).collect(),
        charges: (0..5).map(|_| charge(rng)).collect(),
        trains,
    }
}

fn graph(rng: &mut Rng, length: usize) -> Graph {
    let event = |index: usize| {
        let is_last = index + 1 == length;
        let mut holds = Vec::new();
        for resource in (0..RESOURCES).map(ResourceId) {
            if rng.u8(..if is_last { 40 } else { 3 }) == 0 {
                holds.push(Hold { resource, buffer: rng.i64(-3..3).max(0) });
            }
        }
        let steps = (index + 1..length.min(index + rng.usize(2..=3))).map(|to| Step {
            to: EventId::new(to),
            duration: rng.i64(-1..4).max(0),
            may_wait: rng.u8(..3) > 0,
        });
        let (steps, latest) = (steps.collect(), (rng.u8(..12) == 0).then_some(3 * index as i64));
        Event { earliest: rng.i64(-6..4).max(0), latest, holds, steps, marks: vec![MarkId(index as u32)] }
    };
    Graph { events: (0..length).map(event).collect(), first: vec![EventId(0)], marks: length }
}

/// A line with so many passing loops, and so many trains each way that pay for every tick until they arrive.
pub fn single_track(loops: u32, each_way: i64) -> Problem {
    let train = |(start, is_up): (i64, bool)| {
        let mut events = vec![Event { earliest: start, ..Event::default() }];
        let mut last = 0..1;
        for position in 0..=2 * loops + 1 {
            // Sections and loops alternate, and the journey ends after the last section.
            let place = if is_up { position } else { (2 * loops).saturating_sub(position) };
            let tracks = if position > 2 * loops { 0..0 } else { 2 * place..2 * place + 1 + place % 2 };
            let next = events.len()..events.len() + tracks.len().max(1);
            let duration = if position % 2 == 1 {
                10 + i64::from(place.saturating_sub(1) * (2 * loops).saturating_sub(place + 1) % 7)
            } else {
                1
            };
            let steps = next.clone().map(|to| Step { to: EventId::new(to), duration, may_wait: true });
            events[last].iter_mut().for_each(|event| event.steps = steps.clone().collect());
            let hold = |track| vec![Hold { resource: ResourceId(track), buffer: 0 }];
            events.extend(tracks.map(|track| Event { holds: hold(track), ..Event::default() }));
            last = next;
        }
        events.push(Event { marks: vec![MarkId(0)], ..Event::default() });
        Train { graph: Arc::new(Graph { events, first: vec![EventId(0)], marks: 1 }), copy_of: None }
    };
    let trains: Vec<Train> =
        (0..each_way).flat_map(|index| [(23 * index, true), (19 * index, false)]).map(train).collect();
    let charge = |train| Charge {
        visit: Visit { train: TrainId::new(train), mark: MarkId(0) },
        due: 0,
        rate: 1,
        jump: 0,
    };
    let charges = (0..trains.len()).map(charge).collect();
    Problem { resources: 4 * loops as usize + 2, trains, charges, ..Problem::default() }
}

pub fn deadline(visit: Visit, time: Ticks) -> Condition {
    let gaps = vec![Gap { earlier: Some(visit), later: None, least: -time }];
    Condition { alternatives: vec![Alternative { gaps, ..Alternative::default() }], price: None }
}
