//! The speeds that a train that brakes can have at each event.
//!
//! Its speed is the lower of what it can have gathered and of what it can still shed in time. The second is
//! its *allowance*, and depends on the route and the rests ahead. The train commits to neither. It only
//! knows whether it is on a braking curve, and then which: every future with that curve stays open to it.
//!
//! 1. Going backwards, `allowances` finds those that each stance can have.
//! 2. Going forwards, the train comes to the next event as fast as it can, if some allowance there permits
//!    that, or at any lower allowance that it can brake to. From then on it follows that curve down.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rail_model::{Integer, Rates};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::allowances::{Budget, Profile, Rest, Rules, Square, profiles};
use crate::driving::{Drive, Driver};
use crate::passage::{HappeningId, Passage, StanceId};

/// A stance with a speed.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Gait {
    stance: StanceId,
    speed: Square,
    /// Its allowance is exactly its speed, though the stance has higher ones too.
    is_braking: bool,
}

/// The happenings of a passage, split by speed.
pub(crate) struct Variants {
    /// Each event as its happening and the number of its gait. Sorted by happening, and the fastest first.
    pub events: Vec<(HappeningId, u32)>,
    pub first: Vec<u32>,
    /// By gait.
    pub ways: Vec<SmallVec<[Way; 1]>>,
}

/// The events that a gait leads to in one time.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Way {
    /// Its position among the advances of the stance.
    pub advance: u8,
    pub comes_to_rest_at_signal: bool,
    pub milliseconds: Integer,
    /// Sorted.
    pub to: SmallVec<[u32; 4]>,
}

impl Variants {
    /// `None` past `most_work` speeds. `rules` has an item for each stance.
    pub fn find(passage: &Passage, rules: &[Rules<'_>], rates: &Rates, most_work: u64) -> Option<Self> {
        let mut budget = Budget::new(most_work);
        let (profiles, scale) = profiles(passage, rules, rates, &mut budget)?;
        let mut search = Search {
            passage,
            profiles: &profiles,
            driver: Driver::new(rates, &scale),
            gaits: IndexSet::default(),
            events: IndexSet::default(),
        };

        // A train enters at its allowance.
        let mut first = Vec::new();
        for &happening in &passage.first {
            let allowances = &profiles[passage.happenings[happening].after.index()].allowances;
            first.extend(allowances.iter().map(|allowance| search.event(happening, allowance, true)));
        }
        let mut ways = Vec::new();
        while let Some(gait) = search.gaits.get_index(ways.len()).cloned() {
            let own = search.ways(&gait);
            budget.spend(own.iter().map(|way| way.to.len()).sum())?;
            ways.push(own);
        }
        Some(search.in_order(first, ways))
    }
}

struct Search<'a> {
    passage: &'a Passage,
    profiles: &'a [Profile],
    driver: Driver<'a>,
    gaits: IndexSet<Gait, FxBuildHasher>,
    events: IndexSet<(HappeningId, u32), FxBuildHasher>,
}

impl Search<'_> {
    /// The event at this speed. Gaits with equal futures are made equal.
    fn event(&mut self, happening: HappeningId, speed: &Square, is_at_allowance: bool) -> u32 {
        let stance = self.passage.happenings[happening].after;
        let profile = &self.profiles[stance.index()];
        let rests = speed.is_zero() && profile.rest != Rest::NotAskedFor;
        let gait = Gait {
            stance,
            speed: if profile.is_over { Square::ZERO } else { speed.clone() },
            is_braking: is_at_allowance && !rests && profile.allowances.last() != Some(speed),
        };
        let gait = self.gaits.insert_full(gait).0 as u32;
        self.events.insert_full((happening, gait)).0 as u32
    }

    fn ways(&mut self, from: &Gait) -> SmallVec<[Way; 1]> {
        let (passage, profiles) = (self.passage, self.profiles);
        let Profile { limit, changes, .. } = &profiles[from.stance.index()];
        let mut ways: SmallVec<[Way; 1]> = SmallVec::new();
        for ((position, advance), [gain, loss]) in
            (0..).zip(&passage.stances[from.stance].advances).zip(changes)
        {
            let fastest = (&from.speed + gain).min(limit.clone());
            let slowest = (from.speed >= *loss).then(|| &from.speed - loss);
            for &happening in &advance.to {
                let next = &profiles[passage.happenings[happening].after.index()];
                let in_reach =
                    &next.allowances[next.allowances.partition_point(|own| Some(own) < slowest.as_ref())..];
                let (on_curves, flat_out) = if from.is_braking {
                    let stays_on_curve = in_reach.first().is_some_and(|own| Some(own) == slowest.as_ref());
                    (&in_reach[..usize::from(stays_on_curve)], None)
                } else {
                    let (lower, higher) = in_reach.split_at(in_reach.partition_point(|own| *own < fastest));
                    (lower, higher.first().map(|_| &fastest))
                };
                let speeds = on_curves.iter().rev().map(|speed| (speed, true));
                for (speed, is_at_allowance) in flat_out.map(|speed| (speed, false)).into_iter().chain(speeds)
                {
                    let drive = Drive { distance: &advance.distance, limit, start: &from.speed, end: speed };
                    let way = Way {
                        advance: position,
                        comes_to_rest_at_signal: speed.is_zero() && next.rest == Rest::Allowed,
                        milliseconds: self.driver.milliseconds(&drive),
                        to: SmallVec::from_slice(&[self.event(happening, speed, is_at_allowance)]),
                    };
                    ways.push(way);
                }
            }
        }
        ways.sort_by(|a, b| a.timing().cmp(&b.timing()));
        ways.dedup_by(|way, kept| {
            let is_alike = way.timing() == kept.timing();
            if is_alike {
                kept.to.append(&mut way.to);
            }
            is_alike
        });
        ways
    }

    fn in_order(self, mut first: Vec<u32>, mut ways: Vec<SmallVec<[Way; 1]>>) -> Variants {
        let mut order: Vec<u32> = (0..self.events.len() as u32).collect();
        order.sort_unstable_by_key(|&event| {
            let (happening, gait) = self.events[event as usize];
            let gait = &self.gaits[gait as usize];
            (happening, Reverse(&gait.speed), gait.is_braking)
        });
        let mut ranks = vec![0; order.len()];
        for (rank, &event) in (0..).zip(&order) {
            ranks[event as usize] = rank;
        }
        let renumber = |events: &mut [u32]| {
            events.iter_mut().for_each(|event| *event = ranks[*event as usize]);
            events.sort_unstable();
        };
        renumber(&mut first);
        ways.iter_mut().flatten().for_each(|way| renumber(&mut way.to));
        Variants { events: order.iter().map(|&event| self.events[event as usize]).collect(), first, ways }
    }
}

impl Way {
    fn timing(&self) -> (u8, bool, &Integer) {
        (self.advance, self.comes_to_rest_at_signal, &self.milliseconds)
    }
}
