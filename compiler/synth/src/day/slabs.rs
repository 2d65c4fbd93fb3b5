//! Cuts the domain into boxes in which the unknown trains and closures meet few others.
//!
//! All this is guesswork: any boxes and any neighbours give the right answer, and good ones give it sooner.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use rail_model::{Linear, Number, Parameter, System, TrainId, least_over_domain};
use rail_solver::Stopped;

use super::base::Base;
use super::cast::Cast;
use crate::domain::domain;
use crate::encode::{Reach, Reaches};

/// A box is halved when its halves meet, on average, at most so many twentieths of its trains.
const WORTH_HALVING: usize = 17;
const MOST_HALVINGS: u32 = 12;

/// The domain with narrower bounds.
pub(super) type Slab = Vec<Parameter>;

pub(super) struct Survey<'a> {
    pub system: &'a System,
    pub cast: &'a Cast,
    pub base: &'a Base,
    reaches: Reaches,
}

impl<'a> Survey<'a> {
    pub fn new(
        system: &'a System,
        cast: &'a Cast,
        base: &'a Base,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        let sample = domain(&system.parameters).point(2);
        Ok(Self { system, cast, base, reaches: Reaches::new(system, &sample, stop)? })
    }

    /// They cover the domain, and overlap only in their borders.
    pub fn slabs(&self) -> Vec<Slab> {
        let whole = self.system.parameters.clone();
        let mut pending = vec![(self.trains_near(&whole).len(), whole, 0)];
        let mut slabs = Vec::new();
        while let Some((count, slab, depth)) = pending.pop() {
            let counted = |half: Slab| (self.trains_near(&half).len(), half, depth + 1);
            let ways =
                (0..slab.len()).filter_map(|axis| self.halves(&slab, axis)).map(|halves| halves.map(counted));
            // Halving a slab that meets one train or none saves nothing.
            match ways.filter(|_| count > 1).min_by_key(|[low, high]| low.0 + high.0) {
                Some([low, high])
                    if depth < MOST_HALVINGS && 10 * (low.0 + high.0) <= WORTH_HALVING * count =>
                {
                    pending.extend([high, low]);
                }
                _ => slabs.push(slab),
            }
        }
        slabs
    }

    /// A parameter without a bound is cut at the end of the day.
    fn halves(&self, slab: &[Parameter], axis: usize) -> Option<[Slab; 2]> {
        let Parameter { low, high, .. } = &slab[axis];
        let exact = match high {
            Some(high) => (low + high) / Number::from(2),
            None => self.base.instants.last()? + Number::ONE,
        };
        let is_inside = |cut: &Number| low < cut && high.as_ref().is_none_or(|high| cut < high);
        let cut = [exact.round().into(), exact].into_iter().find(is_inside)?;
        let mut halves = [slab.to_vec(), slab.to_vec()];
        (halves[0][axis].high, halves[1][axis].low) = (Some(cut.clone()), cut);
        Some(halves)
    }

    /// The unknown trains, and the groups that they or the unknown closures may meet in the base.
    pub fn trains_near(&self, slab: &[Parameter]) -> BTreeSet<TrainId> {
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
        met.iter().flat_map(|&train| self.cast.group_of(train)).chain(&self.cast.unknown).copied().collect()
    }

    /// The trains of the base that some of `trains` may meet.
    pub fn trains_met<'t>(
        &self,
        trains: impl IntoIterator<Item = &'t TrainId>,
        slab: &[Parameter],
    ) -> BTreeSet<TrainId> {
        let reaches = trains.into_iter().flat_map(|&train| self.reaches.of(train, slab));
        reaches.flat_map(|reach| self.occupants(&reach)).collect()
    }

    fn occupants(&self, reach: &Reach) -> impl Iterator<Item = TrainId> + use<'a> {
        self.base
            .occupants_during(reach.resource, &reach.from, reach.to.as_ref())
            .iter()
            .map(|own| own.release.train)
    }
}
