//! Which runners are kept apart so far, and by which literals.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_solver::{Coordinates, Form, Lit, Stopped};
use rustc_hash::FxHashMap;

use super::Encoding;
use super::blueprint::ClaimId;
use super::like_trains::Queue;
use super::runner::{Runner, RunnerId};
use super::separation::Separation;

/// With at most this many pairs of claims on a common resource, all trains are kept apart from the start.
const FEW_ENCOUNTERS: usize = 60_000;

#[derive(Clone, Default)]
pub(super) struct Pairs {
    /// By the addresses of two blueprints.
    separations: FxHashMap<[usize; 2], Arc<Separation>>,
    stated: FxHashMap<PairKey, (Arc<Separation>, Vec<Lit>)>,
    /// By runner: for a train that is or has a copy, whether times alone settle its orders.
    has_no_ties: Vec<bool>,
}

/// Two runners, and how much more the second is shifted than the first.
type PairKey = (RunnerId, RunnerId, Form);

impl Pairs {
    pub fn new(runners: &[Runner], coordinates: &Coordinates) -> Self {
        let mut has_no_ties = vec![false; runners.len()];
        let mut known = FxHashMap::default();
        for (copy, runner) in runners.iter().enumerate() {
            let Some(original) = runner.original else { continue };
            let lasts = *known
                .entry(original)
                .or_insert_with(|| runner.blueprint.never_holds_for_no_time(coordinates));
            (has_no_ties[copy], has_no_ties[original.index()]) = (lasts, lasts);
        }
        Self { has_no_ties, ..Self::default() }
    }
}

impl Encoding {
    /// The literal that the first of two claims comes first, once their runners are kept apart.
    pub(super) fn order(&self, first: (RunnerId, ClaimId), second: (RunnerId, ClaimId)) -> Option<Lit> {
        if first.0 > second.0 {
            return self.order(second, first).map(|order| !order);
        }
        let (separation, orders) = self.pairs.stated.get(&self.pair_key(first.0, second.0))?;
        Some(orders[separation.order_of(first.1, second.1)?])
    }

    pub(super) fn are_kept_apart(&self, (first, second): (RunnerId, RunnerId)) -> bool {
        self.pairs.stated.contains_key(&self.pair_key(first, second))
    }

    /// All pairs of runners that share a resource, unless that is too much to state.
    pub(super) fn pairs_if_few(&self) -> Option<BTreeSet<(RunnerId, RunnerId)>> {
        let mut holders = vec![Vec::new(); self.locks.count()];
        for (id, runner) in RunnerId::enumerate(&self.runners) {
            let claims = runner.blueprint.claims.list.iter().filter(|claim| claim.is_exclusive);
            claims.for_each(|claim| holders[self.locks.position(claim.resource)].push(id));
        }
        let encounters: usize = holders.iter().map(|runners| runners.len() * runners.len() / 2).sum();
        if encounters > FEW_ENCOUNTERS {
            return None;
        }
        holders.sort_unstable();
        holders.dedup();
        let pairs =
            holders.iter().flat_map(|ids| ids.iter().flat_map(move |&a| ids.iter().map(move |&b| (a, b))));
        Some(pairs.filter(|(a, b)| a < b).collect())
    }

    /// Each pair is in rising order.
    pub(super) fn keep_apart(
        &mut self,
        pairs: impl IntoIterator<Item = (RunnerId, RunnerId)>,
        stop: &AtomicBool,
    ) -> Result<(), Stopped> {
        for (first, second) in pairs {
            Stopped::check(stop)?;
            let key = self.pair_key(first, second);
            if self.pairs.stated.contains_key(&key) {
                continue;
            }
            let [a, b] = [first, second].map(|id| &self.runners[id.index()]);
            let separation =
                (self.pairs.separations.entry([a, b].map(|own| Arc::as_ptr(&own.blueprint).addr())))
                    .or_insert_with(|| {
                        Arc::new(Separation::new(&a.blueprint, &b.blueprint, &self.engine.coordinates))
                    });
            let rank = self.ranks[first.index()].max(self.ranks[second.index()]);
            let orders = separation.state(a, b, rank, &mut self.engine);
            if let Some(Queue { claim, .. }) = self.queues[first.index()]
                && self.queues[first.index()] == self.queues[second.index()]
                && let Some(order) = separation.order_of(claim, claim)
            {
                self.engine.add_clause(&[orders[order]]);
            }
            self.pairs.stated.insert(key, (separation.clone(), orders));
        }
        Ok(())
    }

    /// Two copies meet in the same way as any other two that are equally far apart, and so share their orders.
    /// That leaves out holds of no time, whose order at one instant may differ from one meeting to the next.
    fn pair_key(&self, first: RunnerId, second: RunnerId) -> PairKey {
        if !(self.pairs.has_no_ties[first.index()] && self.pairs.has_no_ties[second.index()]) {
            return (first, second, Form::ZERO);
        }
        let [a, b] = [first, second].map(|id| &self.runners[id.index()]);
        (a.original.unwrap_or(first), b.original.unwrap_or(second), &b.shift - &a.shift)
    }
}
