//! Cuts the domain into boxes in which the unknown trains and closures meet few others.
//!
//! All this is guesswork: any boxes and any neighbours give the right answer, and good ones give it sooner.

use std::collections::BTreeSet;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use rail_model::{Linear, Number, Parameter, System, TrainId, least_over_domain};
use rail_solver::{Stopped, in_parallel};

use super::base::Base;
use super::cast::Cast;
use crate::domain::domain;
use crate::encode::{Reach, Reaches};

/// A box is halved when its halves meet, on average, at most so many twentieths of its trains.
const WORTH_HALVING: usize = 17;
const MOST_HALVINGS: u32 = 12;

/// The domain with narrower bounds.
pub(super) struct Slab {
    pub parameters: Vec<Parameter>,
    /// The unknown trains, and the groups that they or the unknown closures may meet in the base.
    pub near: BTreeSet<TrainId>,
}

pub(super) struct Survey<'a> {
    pub system: &'a System,
    pub cast: &'a Cast,
    pub base: &'a Base,
    reaches: Reaches,
    /// By steady train: those that it may meet, which is the same in every slab.
    met: Vec<OnceLock<BTreeSet<TrainId>>>,
}

impl<'a> Survey<'a> {
    pub fn new(
        system: &'a System,
        cast: &'a Cast,
        base: &'a Base,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        let sample = domain(&system.parameters).point(2);
        let met = vec![OnceLock::new(); system.trains.len()];
        Ok(Self { system, cast, base, reaches: Reaches::new(system, &sample, stop)?, met })
    }

    /// They cover the domain, and overlap only in their borders.
    pub fn slabs(&self, threads: usize) -> Vec<Slab> {
        let (mut pending, mut slabs) = (vec![self.slab(self.system.parameters.clone())], Vec::new());
        for _ in 0..MOST_HALVINGS {
            let halves = in_parallel(pending.iter().collect(), threads, |slab| self.best_halves(slab));
            for (slab, halves) in std::iter::zip(std::mem::take(&mut pending), halves) {
                match halves {
                    Some(halves) => pending.extend(halves),
                    None => slabs.push(slab),
                }
            }
        }
        slabs.extend(pending);
        // The largest go first, so that no thread is left alone with one at the end.
        slabs.sort_by_key(|slab| std::cmp::Reverse(slab.near.len()));
        slabs
    }

    fn best_halves(&self, Slab { parameters, near }: &Slab) -> Option<[Slab; 2]> {
        // Halving a slab that meets one train or none saves nothing.
        let axes = (0..parameters.len()).filter(|_| near.len() > 1);
        let ways = axes.filter_map(|axis| Some(self.halves(parameters, axis)?.map(|half| self.slab(half))));
        let count = |[low, high]: &[Slab; 2]| low.near.len() + high.near.len();
        ways.min_by_key(count).filter(|halves| 10 * count(halves) <= WORTH_HALVING * near.len())
    }

    /// A parameter without a bound is cut at the end of the day.
    fn halves(&self, slab: &[Parameter], axis: usize) -> Option<[Vec<Parameter>; 2]> {
        let Parameter { low, high, .. } = &slab[axis];
        let exact = match high {
            Some(high) => (low + high) / Number::from(2),
            None => self.base.end() + Number::ONE,
        };
        let is_inside = |cut: &Number| low < cut && high.as_ref().is_none_or(|high| cut < high);
        let cut = [exact.round().into(), exact].into_iter().find(is_inside)?;
        let mut halves = [slab.to_vec(), slab.to_vec()];
        (halves[0][axis].high, halves[1][axis].low) = (Some(cut.clone()), cut);
        Some(halves)
    }

    fn slab(&self, parameters: Vec<Parameter>) -> Slab {
        let slab = &parameters;
        let mut met = self.trains_met(&self.cast.unknown, slab);
        for closure in self.cast.unknown_closures.iter().map(|&id| &self.system.closures[id]) {
            let least = |term: &Linear| least_over_domain(term, slab);
            let (from, to) =
                (least(&closure.from).unwrap_or_default(), least(&-&closure.to).map(|value| -value));
            let reaches = closure.resources.iter().map(|&resource| Reach {
                resource,
                from: from.clone(),
                to: to.clone(),
            });
            met.extend(reaches.flat_map(|reach| self.occupants(&reach)));
        }
        let near = met.iter().flat_map(|&train| self.cast.group_of(train)).chain(&self.cast.unknown);
        Slab { near: near.copied().collect(), parameters }
    }

    /// The trains of the base that some of `trains` may meet.
    pub fn trains_met<'t>(
        &self,
        trains: impl IntoIterator<Item = &'t TrainId>,
        slab: &[Parameter],
    ) -> BTreeSet<TrainId> {
        let mut met = BTreeSet::new();
        for &train in trains {
            match self.met_by_steady(train) {
                Some(known) => met.extend(known),
                None => met.extend(self.met_by(train, slab)),
            }
        }
        met
    }

    pub fn may_meet(&self, a: TrainId, b: TrainId) -> bool {
        [(a, b), (b, a)]
            .into_iter()
            .any(|(own, other)| self.met_by_steady(own).is_none_or(|met| met.contains(&other)))
    }

    fn met_by_steady(&self, train: TrainId) -> Option<&BTreeSet<TrainId>> {
        let is_steady = self.cast.unknown.binary_search(&train).is_err();
        is_steady.then(|| self.met[train.index()].get_or_init(|| self.met_by(train, &self.system.parameters)))
    }

    fn met_by(&self, train: TrainId, slab: &[Parameter]) -> BTreeSet<TrainId> {
        self.reaches.of(train, slab).iter().flat_map(|reach| self.occupants(reach)).collect()
    }

    fn occupants(&self, reach: &Reach) -> impl Iterator<Item = TrainId> + use<'a> {
        self.base
            .occupants_during(reach.resource, &reach.from, reach.to.as_ref())
            .iter()
            .map(|own| own.release.train)
    }
}
