//! Takes in what copies of the search have learnt at the same point.

use super::Sat;

impl Sat {
    /// The copies were made of this search as it is now, and have no variables or given clauses of their own.
    pub fn join<'a>(&mut self, copies: impl Iterator<Item = &'a Self> + Clone) {
        let (clock, shared_premises, before) = (self.clauses.clock(), self.premises.count(), self.counters);
        self.unassign_all();
        self.order.blend(copies.clone().map(|copy| &copy.order));
        let count = copies.clone().count() as u64;
        for copy in copies {
            self.counters.conflicts += copy.counters.conflicts - before.conflicts;
            self.counters.decisions += copy.counters.decisions - before.decisions;
            let premises = &mut self.premises;
            self.clauses.take_in(&copy.clauses, clock, count, |premise| {
                if premise.index() < shared_premises {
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
