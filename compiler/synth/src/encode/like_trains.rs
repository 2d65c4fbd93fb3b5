//! Finds trains that can change places, and lets them go in one order only.
//!
//! Each swap is verified against every watch, every bound and every constraint with alternatives.
//! Closures treat all trains alike.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use rail_solver::{Difference, Engine, Form, Lit, Stopped, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blueprint::ClaimId;
use super::choice::ChoiceId;
use super::demands::{Bound, Demands, Watch, WatchId, Way};
use super::runner::{Runner, RunnerId};

/// Like trains that make one of their claims in the order of their numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Queue {
    leader: RunnerId,
    pub claim: ClaimId,
}

/// Makes the runners of each class pass their first unavoidable resource in order, or else start in order.
/// Returns each runner's queue.
pub(super) fn order_like_trains(
    classes: &[Vec<RunnerId>],
    runners: &[Runner],
    engine: &mut Engine,
) -> Vec<Option<Queue>> {
    let mut queues = vec![None; runners.len()];
    for class in classes {
        let mut claims = ClaimId::enumerate(&runners[class[0].index()].blueprint.claims.list);
        let unavoidable = claims.find(|(_, claim)| claim.is_exclusive && claim.used == ChoiceId::ALWAYS);
        let mut previous: Option<Time> = None;
        for id in class {
            let runner = &runners[id.index()];
            let begins =
                unavoidable.map_or_else(|| runner.start(engine), |(_, claim)| runner.time(&claim.take));
            if let Some(previous) = previous {
                engine.require(Lit::TRUE, Difference::between(&previous, &begins, &Form::ZERO));
            }
            previous = Some(
                unavoidable.map_or(begins, |(_, claim)| runner.time(&claim.release).plus(&claim.buffer)),
            );
            queues[id.index()] = unavoidable.map(|(claim, _)| Queue { leader: class[0], claim });
        }
    }
    queues
}

/// Tests whether the constraints tell two runners of one blueprint apart.
pub(super) struct Swaps<'a> {
    watches: &'a [Watch],
    watch_ids: FxHashMap<&'a Watch, WatchId>,
    bounds: FxHashSet<&'a Bound>,
    choices: FxHashSet<BTreeSet<Way>>,
    /// By runner: what names it.
    watches_of: Vec<Vec<WatchId>>,
    bounds_of: Vec<Vec<&'a Bound>>,
    choices_of: Vec<Vec<&'a [Way]>>,
}

impl<'a> Swaps<'a> {
    pub fn new(runner_count: usize, Demands { watches, bounds, choices }: &'a Demands) -> Self {
        let mut swaps = Self {
            watches,
            watch_ids: WatchId::enumerate(watches).map(|(id, watch)| (watch, id)).collect(),
            bounds: bounds.iter().collect(),
            choices: choices.iter().map(|(_, ways)| ways.iter().cloned().collect()).collect(),
            watches_of: vec![Vec::new(); runner_count],
            bounds_of: vec![Vec::new(); runner_count],
            choices_of: vec![Vec::new(); runner_count],
        };
        for (id, watch) in WatchId::enumerate(watches) {
            swaps.watches_of[watch.runner.index()].push(id);
        }
        for bound in bounds {
            for watch in [bound.earlier, bound.later].into_iter().flatten() {
                swaps.bounds_of[watches[watch].runner.index()].push(bound);
            }
        }
        for (_, ways) in choices {
            let named: BTreeSet<_> =
                ways.iter().flat_map(|way| &way.watches).map(|&id| watches[id].runner).collect();
            named.into_iter().for_each(|runner| swaps.choices_of[runner.index()].push(ways));
        }
        swaps
    }

    pub fn watches_of(&self, runner: RunnerId) -> &[WatchId] {
        &self.watches_of[runner.index()]
    }

    /// Splits `runners` into sets within which the watches that `moves` accepts can be handed round at will.
    pub fn classes(
        &self,
        runners: &[RunnerId],
        moves: impl Fn(WatchId) -> bool,
        stop: &AtomicBool,
    ) -> Result<Vec<Vec<RunnerId>>, Stopped> {
        let mut classes: Vec<Vec<RunnerId>> = Vec::new();
        for &runner in runners {
            Stopped::check(stop)?;
            // Swaps with one member generate every order of the class.
            match classes.iter_mut().find(|class| self.can_swap(class[0], runner, &moves)) {
                Some(class) => class.push(runner),
                None => classes.push(vec![runner]),
            }
        }
        Ok(classes)
    }

    fn can_swap(&self, a: RunnerId, b: RunnerId, moves: impl Fn(WatchId) -> bool) -> bool {
        let twin = |id: WatchId| {
            let watch = &self.watches[id.index()];
            match [(a, b), (b, a)].into_iter().find(|swap| swap.0 == watch.runner && moves(id)) {
                Some((_, runner)) => self.watch_ids.get(&Watch { runner, ..watch.clone() }).copied(),
                None => Some(id),
            }
        };
        let twin_bound = |bound: &Bound| {
            let [earlier, later] =
                [bound.earlier, bound.later].map(|end| end.map_or(Some(None), |id| twin(id).map(Some)));
            Some(Bound { earlier: earlier?, later: later?, ..bound.clone() })
        };
        let twin_way = |way: &Way| {
            let watches = way.watches.iter().map(|&id| twin(id)).collect::<Option<_>>()?;
            Some(Way { watches, bounds: way.bounds.iter().map(twin_bound).collect::<Option<_>>()? })
        };
        let twin_choice = |ways: &[Way]| ways.iter().map(twin_way).collect::<Option<BTreeSet<Way>>>();
        [a, b].into_iter().map(RunnerId::index).all(|own| {
            self.bounds_of[own]
                .iter()
                .all(|bound| twin_bound(bound).is_some_and(|twin| self.bounds.contains(&twin)))
                && self.choices_of[own]
                    .iter()
                    .all(|ways| twin_choice(ways).is_some_and(|twin| self.choices.contains(&twin)))
                && self.watches_of[own].iter().all(|&watch| twin(watch).is_some())
        })
    }
}
