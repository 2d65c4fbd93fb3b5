//! The speeds from which a train can still brake in time for what may lie ahead of each stance.
//!
//! A squared speed is linear in the distance, so all of this is exact. One scale makes every square whole.

use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use rail_model::{Integer, Number, Rates};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::passage::{Passage, Stance, StanceId};

/// A squared speed, as a multiple of `1 / scale`.
pub(crate) type Square = UBig;

/// What the track and the connection say about the speed in one stance.
pub(crate) struct Rules<'a> {
    /// The reciprocal of the highest speed until the next event.
    pub pace: &'a Number,
    pub rest: Rest,
}

/// Whether the train is at rest at the event before a stance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    Required,
    /// At a signal.
    Allowed,
    NotAskedFor,
}

/// A stance in squared speeds.
pub(crate) struct Profile {
    pub limit: Square,
    pub rest: Rest,
    /// By advance: how much the train can gain over it, and how much it can lose.
    pub changes: SmallVec<[[Square; 2]; 1]>,
    /// Sorted.
    pub allowances: Vec<Square>,
    /// The journey ends at this position in one way only, so the speed no longer matters.
    pub is_over: bool,
}

pub(crate) struct Budget {
    left: u64,
    /// What one speed costs, which is more than 1 only for very long numbers.
    price: u64,
}

impl Budget {
    pub fn new(most_work: u64) -> Self {
        Self { left: most_work, price: 1 }
    }

    pub fn spend(&mut self, speeds: usize) -> Option<()> {
        self.left = self.left.checked_sub(speeds as u64 * self.price)?;
        Some(())
    }
}

/// One for each stance, and the scale. `None` when the budget runs out.
pub(crate) fn profiles(
    passage: &Passage,
    rules: &[Rules<'_>],
    rates: &Rates,
    budget: &mut Budget,
) -> Option<(Vec<Profile>, UBig)> {
    let doubled = [&rates.acceleration, &rates.braking].map(|rate| rate * Number::from(2));
    let rate_scale = lcm(doubled[0].denominator().clone(), doubled[1].denominator());
    let (mut distance_scale, mut speed_scale) = (UBig::ONE, UBig::ONE);
    for (stance, rules) in passage.stances.iter().zip(rules) {
        speed_scale = lcm(speed_scale, &magnitude(rules.pace.numerator()));
        for advance in &stance.advances {
            distance_scale = lcm(distance_scale, advance.distance.denominator());
        }
        budget.price =
            1 + (rate_scale.bit_len() + distance_scale.bit_len() + 2 * speed_scale.bit_len()) as u64 / 256;
        budget.spend(1)?;
    }
    let scale = lcm(rate_scale * &distance_scale, &speed_scale.sqr());

    let per_metre = doubled.map(|rate| &scale / rate.denominator() * magnitude(rate.numerator()));
    let profile = |(stance, rules): (&Stance, &Rules<'_>)| {
        let changes = stance.advances.iter().map(|advance| {
            let distance = &advance.distance;
            per_metre.each_ref().map(|rate| rate / distance.denominator() * magnitude(distance.numerator()))
        });
        let limit = &scale / magnitude(rules.pace.numerator()).sqr() * rules.pace.denominator().sqr();
        Profile {
            limit,
            rest: rules.rest,
            changes: changes.collect(),
            allowances: Vec::new(),
            is_over: false,
        }
    };
    let mut profiles: Vec<Profile> = passage.stances.iter().zip(rules).map(profile).collect();

    for happening in passage.happenings.iter().rev() {
        let leads_to_end = match &passage.stances[happening.after].advances[..] {
            [] => true,
            [only] if only.distance.is_zero() && only.to.len() == 1 => {
                profiles[passage.happenings[only.to[0]].after.index()].is_over
            }
            _ => false,
        };
        let profile = &mut profiles[happening.after.index()];
        profile.is_over = leads_to_end && profile.rest != Rest::Allowed;
    }
    find_allowances(passage, &mut profiles, budget)?;
    Some((profiles, scale))
}

fn find_allowances(passage: &Passage, profiles: &mut [Profile], budget: &mut Budget) -> Option<()> {
    // For each stance, the stances and advances that lead to it.
    let mut before: Vec<SmallVec<[(StanceId, u8); 2]>> = vec![SmallVec::new(); profiles.len()];
    for (id, stance) in StanceId::enumerate(&passage.stances) {
        for (position, advance) in (0..).zip(&stance.advances) {
            for &happening in &advance.to {
                before[passage.happenings[happening].after.index()].push((id, position));
            }
        }
    }

    // Braking curves begin at the rests and at the end, and are carried back until a limit cuts them off.
    let mut pending: Vec<(StanceId, Square)> = Vec::new();
    for ((id, stance), profile) in StanceId::enumerate(&passage.stances).zip(&*profiles) {
        if profile.rest != Rest::NotAskedFor {
            pending.push((id, Square::ZERO));
        } else if stance.is_last() {
            pending.push((id, profile.limit.clone()));
        }
    }
    let mut known: FxHashSet<(StanceId, Square)> = pending.iter().cloned().collect();
    while let Some((stance, allowance)) = pending.pop() {
        budget.spend(before[stance.index()].len())?;
        for &(earlier, advance) in &before[stance.index()] {
            let Profile { limit, rest, changes, .. } = &profiles[earlier.index()];
            let [_, loss] = &changes[usize::from(advance)];
            let carried = (earlier, (&allowance + loss).min(limit.clone()));
            if *rest != Rest::Required && known.insert(carried.clone()) {
                pending.push(carried);
            }
        }
        profiles[stance.index()].allowances.push(allowance);
    }
    profiles.iter_mut().for_each(|profile| profile.allowances.sort_unstable());
    Some(())
}

fn magnitude(integer: &Integer) -> UBig {
    integer.clone().into_parts().1
}

fn lcm(known: UBig, other: &UBig) -> UBig {
    if (&known % other).is_zero() { known } else { other / (&known).gcd(other) * known }
}
