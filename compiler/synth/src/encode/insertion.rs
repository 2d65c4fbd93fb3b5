//! The order in which the search first makes its choices: one train after another, by their starts.
//!
//! That builds the first schedule by greedy insertion. A new train can always go last, so a dead end
//! concerns only the choices just made, and not a deadlock that was set up long before.

use std::sync::Arc;

use rail_model::Integer;
use rail_solver::{Form, Point};
use rustc_hash::FxHashMap;

use super::Encoding;
use super::runner::RunnerId;

/// The choices of one train, in their order.
#[derive(Clone, Copy)]
pub(super) enum Turn {
    /// Which runner of the section before it carries on from.
    Handoff,
    /// Its route where the track has cycles. Left until later, it would be a maze through the orders.
    Loops,
    /// Whether it goes before another train or after.
    Order,
    /// Whether it waits for another train, or takes another track.
    Separation,
    Route,
}

impl Turn {
    pub fn of(self, rank: u32) -> u32 {
        rank * (Self::Route as u32 + 1) + self as u32
    }
}

impl Encoding {
    /// `heads` are lower bounds of the time variables, and `sample` is a point of the coordinates.
    pub(super) fn rank_by_start(&mut self, heads: &[Option<Form>], sample: &Point) {
        let start = |id: &RunnerId| {
            let runner = &self.runners[id.index()];
            let times = runner.blueprint.first_marks().into_iter().map(|mark| runner.time_at(mark));
            let head =
                |variable: usize| heads[variable].as_ref().map_or(Integer::ZERO, |head| head.at(sample));
            times.map(|time| head(time.variable.index()) + time.offset.at(sample)).min()
        };
        let mut trains: Vec<RunnerId> = (0..self.graphs.len()).map(RunnerId::new).collect();
        trains.sort_by_cached_key(start);
        let next = |id: &RunnerId| self.handoffs[id.index()].first().map(|&(_, section)| section);
        let order: Vec<RunnerId> =
            trains.into_iter().flat_map(|first| std::iter::successors(Some(first), next)).collect();
        let mut cycles = FxHashMap::default();
        for (rank, id) in (0..).zip(order) {
            self.ranks[id.index()] = rank;
            let runner = &self.runners[id.index()];
            let blueprint = &runner.blueprint;
            let on_cycles =
                cycles.entry(Arc::as_ptr(blueprint)).or_insert_with(|| blueprint.choices_on_cycles());
            for (&literal, &on_cycle) in
                std::iter::zip(runner.literals(), &*on_cycles).filter(|_| runner.original.is_none())
            {
                self.engine.set_turn(literal, if on_cycle { Turn::Loops } else { Turn::Route }.of(rank));
            }
            for &(literal, _) in &self.handoffs[id.index()] {
                self.engine.set_turn(literal, Turn::Handoff.of(rank + 1));
            }
        }
    }
}
