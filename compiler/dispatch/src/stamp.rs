//! Times that also settle the order of events within one instant.
//!
//! A train may take a resource at the instant at which another releases it, but two trains may not swap
//! theirs. So an event has a *stamp*: its tick in the high bits, and a rank in the low ones. Where one event
//! must follow another without any time passing, its stamp is greater. Every other rule ignores ranks.

use crate::{Price, Ticks};

pub(crate) type Stamp = i64;

const RANK_BITS: u32 = 20;

/// The greatest rank.
pub(crate) const LAST_RANK: Stamp = (1 << RANK_BITS) - 1;

/// The distance between the ranks of a finished timetable, which leaves room to put other trains in between.
pub(crate) const RANK_SPACING: Stamp = 32;

/// No time or duration is larger, so a few stamps can be added up.
pub(crate) const MOST_TICKS: Ticks = 1 << 40;

/// The first stamp of a tick.
pub(crate) const fn start_of(tick: Ticks) -> Stamp {
    tick << RANK_BITS
}

/// The last stamp of a tick.
pub(crate) const fn end_of(tick: Ticks) -> Stamp {
    start_of(tick) + LAST_RANK
}

pub(crate) const fn tick_of(stamp: Stamp) -> Ticks {
    stamp >> RANK_BITS
}

/// How a stamp bounds another value from below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// The other stamp is no smaller.
    Same,
    /// The other stamp is greater.
    Next,
    /// The other stamp's tick is at least so much later.
    Later(Ticks),
    /// A price is at least `rate`, which is above 0, for each tick after `due`.
    Charge { due: Ticks, rate: Price },
}

impl Rule {
    /// One event follows another, and at least `duration` later.
    pub const fn after(duration: Ticks) -> Self {
        if duration == 0 { Self::Next } else { Self::Later(duration) }
    }

    /// The bound that follows from a stamp.
    pub const fn bound(self, stamp: Stamp) -> i64 {
        match self {
            Self::Same => stamp,
            Self::Next => stamp + 1,
            Self::Later(least) => start_of(tick_of(stamp) + least),
            Self::Charge { due, rate } => rate * (tick_of(stamp) - due),
        }
    }

    /// The least stamp from which `bound` follows.
    pub const fn cause(self, bound: i64) -> Stamp {
        match self {
            Self::Same => bound,
            Self::Next => bound - 1,
            Self::Later(least) => start_of(tick_of(bound + LAST_RANK) - least),
            Self::Charge { due, rate } => start_of(due + (bound + rate - 1).div_euclid(rate)),
        }
    }

    /// The greatest stamp that allows the other value to be `value`.
    pub const fn latest(self, value: i64) -> Stamp {
        self.cause(value + 1) - 1
    }

    /// The ticks that must pass between two stamps.
    pub const fn ticks(self) -> Ticks {
        if let Self::Later(least) = self { least } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cause_is_the_least_stamp_that_gives_its_bound() {
        let charge = Rule::Charge { due: 4, rate: 3 };
        for rule in [Rule::Same, Rule::Next, Rule::Later(0), Rule::Later(3), Rule::Later(-2), charge] {
            for bound in [-7, 0, 1, 5, 6, start_of(2) - 1, start_of(2), start_of(2) + 1] {
                let cause = rule.cause(bound);
                assert!(rule.bound(cause) >= bound && rule.bound(cause - 1) < bound, "{rule:?} {bound}");
            }
        }
    }
}
