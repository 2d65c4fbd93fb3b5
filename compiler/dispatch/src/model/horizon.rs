//! A search that only looks so far ahead in time.

use super::{Member, MemberId, Model};
use crate::journey::Journey;
use crate::learn::Lit;
use crate::stamp::{Stamp, end_of, tick_of};
use crate::{EventId, TrainId};

/// The beginning of a timetable.
pub(crate) struct Past {
    kept: Vec<Lit>,
    finished: Vec<MemberId>,
}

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

    /// The events that the timetable just found has before a stamp.
    pub fn past(&mut self, trains: &[TrainId], stamp: Stamp) -> Past {
        let mut past = Past { kept: Vec::new(), finished: Vec::new() };
        for id in trains.iter().map(|train| self.member_of[train]) {
            let Member { graph, layout, uses, stamps, .. } = &self.members[id];
            self.solver.work += uses.len() as u64 / 2;
            for (event, own) in EventId::enumerate(&graph.events) {
                let (used, time) = (uses[event.index()], stamps[layout.level[event.index()]]);
                if self.solver.holds(used.yes()) && self.solver.low(time) < stamp {
                    past.kept.extend([used.yes(), time.at_most(end_of(tick_of(self.solver.low(time))))]);
                    past.finished.extend(own.steps.is_empty().then_some(id));
                }
            }
        }
        past
    }

    /// What keeps the events that a journey has before a stamp, and lets none of them get later.
    pub fn beginning(&self, train: TrainId, journey: &Journey, stamp: Stamp) -> Vec<Lit> {
        let member = self.member(train);
        let events = journey.events.iter().zip(&journey.stamps).take_while(|event| *event.1 < stamp);
        let kept = |(&event, &own): (&EventId, &Stamp)| {
            [member.uses[event.index()].yes(), member.stamp_of(event).at_most(end_of(tick_of(own)))]
        };
        events.flat_map(kept).collect()
    }

    /// Keeps those events for good, and lets none of them get later.
    pub fn fix(&mut self, past: Past) {
        self.solver.backtrack(0);
        past.kept.into_iter().for_each(|lit| self.solver.require(&[lit]));
        past.finished.into_iter().for_each(|id| self.members[id].is_fixed = true);
    }
}
