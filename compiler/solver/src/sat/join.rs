//! Takes in what copies of the search have learnt at the same point.

use super::Sat;
use crate::Counters;

/// The state from which the copies began.
pub(crate) struct Fork {
    clock: u64,
    premises: usize,
    counters: Counters,
}

impl Sat {
    pub fn fork(&self) -> Fork {
        Fork { clock: self.clauses.clock(), premises: self.premises.count(), counters: self.counters }
    }

    /// The copies have no variables or given clauses of their own.
    pub fn join<'a>(&mut self, fork: Fork, copies: impl Iterator<Item = &'a Self> + Clone) {
        self.unassign_all();
        self.order.blend(copies.clone().map(|copy| &copy.order));
        let count = copies.clone().count() as u64;
        for copy in copies {
            self.counters.conflicts += copy.counters.conflicts - fork.counters.conflicts;
            self.counters.decisions += copy.counters.decisions - fork.counters.decisions;
            let premises = &mut self.premises;
            self.clauses.take_in(&copy.clauses, fork.clock, count, |premise| {
                if premise.index() < fork.premises {
                    premise
                } else {
                    premises.intern(copy.premises.inequality(premise))
                }
            });
        }
        if self.clauses.is_crowded() {
            self.clauses.reduce();
        }
    }
}
