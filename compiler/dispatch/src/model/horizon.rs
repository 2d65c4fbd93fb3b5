//! A search that only looks so far ahead in time.

use super::Model;
use crate::learn::Lit;
use crate::stamp::{Stamp, end_of, tick_of};
use crate::{EventId, TrainId};

impl Model<'_> {
    /// From this stamp on, clashes and choices of route are left open. While any are, a search finds no journeys.
    pub fn set_horizon(&mut self, horizon: Stamp) {
        self.horizon = horizon;
    }

    /// Whether the train comes onto the network before the horizon, and is not yet fixed to its end.
    pub fn is_under_way(&self, train: TrainId) -> bool {
        let member = self.member(train);
        let first_claim = self.claims[member.claims.clone()].first().map(|claim| claim.taken);
        !member.is_fixed && self.solver.low(first_claim.unwrap_or(member.stamps[0])) < self.horizon
    }

    /// Keeps the events that the timetable just found has before a stamp, and lets none of them get later.
    pub fn fix_before(&mut self, trains: &[TrainId], stamp: Stamp) {
        let mut fixed: Vec<Lit> = Vec::new();
        for train in trains {
            let member = &mut self.members[self.member_of[train]];
            self.solver.work += member.uses.len() as u64;
            for (event, own) in EventId::enumerate(&member.graph.events) {
                let (used, time) =
                    (member.uses[event.index()], member.stamps[member.layout.level[event.index()]]);
                if self.solver.holds(used.yes()) && self.solver.low(time) < stamp {
                    fixed.extend([used.yes(), time.at_most(end_of(tick_of(self.solver.low(time))))]);
                    member.is_fixed |= own.steps.is_empty();
                }
            }
        }
        self.solver.backtrack(0);
        fixed.into_iter().for_each(|lit| self.solver.require(&[lit]));
    }
}
