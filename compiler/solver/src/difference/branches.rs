//! Explains a clash that rests on [squeezes](super::bottleneck).
//!
//! Any of a squeeze's jobs may be the first, so the walk branches there. The clash holds wherever every branch
//! is positive, and each gives a premise.

use rustc_hash::FxHashMap;

use super::bounds::{NONE, Rise, SQUEEZED, Search};
use super::squeezes::Squeeze;
use crate::premises::Premises;
use crate::sat::Explanation;
use crate::scalar::Scalar;

/// The sums of some walks, laid out as [`Bounds::sum`](super::Bounds). A bound is the least of them.
type Sums<N> = Vec<Vec<N>>;

/// By squeeze, so that none is explained twice.
type Known<N> = FxHashMap<u32, Sums<N>>;

impl<N: Scalar> Search<'_, N> {
    /// For the walks behind two rises, joined by what has been summed so far.
    pub(super) fn explain_rises(&mut self, rises: [u32; 2], premises: &mut Premises, into: &mut Explanation) {
        let (mut known, between) = (Known::default(), self.take_sum());
        let [mut first, second] = rises.map(|rise| self.sums_behind(rise, &mut known, into));
        first.iter_mut().for_each(|sum| add(sum, &between));
        for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            self.bounds.sum.clone_from(a);
            add(&mut self.bounds.sum, b);
            self.state_sum(premises, into);
        }
    }

    fn sums_behind(&mut self, mut rise: u32, known: &mut Known<N>, into: &mut Explanation) -> Sums<N> {
        while rise != NONE {
            let Rise { edge, source, .. } = self.bounds.rises[rise as usize];
            if edge == SQUEEZED {
                let path = self.take_sum();
                let mut sums = self.sums_of_squeeze(source, known, into);
                sums.iter_mut().for_each(|sum| add(sum, &path));
                return sums;
            }
            self.add_edge(edge, into);
            rise = source;
        }
        vec![self.take_sum()]
    }

    /// Up to the node of the squeeze's follower.
    fn sums_of_squeeze(&mut self, squeeze: u32, known: &mut Known<N>, into: &mut Explanation) -> Sums<N> {
        if let Some(sums) = known.get(&squeeze) {
            return sums.clone();
        }
        let (mut sums, mut load) = (self.sums_of_jobs(squeeze, known, into), self.load_of(squeeze));
        let Squeeze { bottleneck, direction, ref sources, follower } =
            self.bounds.squeezes.list[squeeze as usize];
        let bottleneck = &self.graph.bottlenecks[bottleneck];
        let ahead = &bottleneck.ahead[direction][follower * bottleneck.jobs.len()..];
        into.literals
            .extend(self.bounds.squeezes.sources[sources.clone()].iter().map(|&(job, _)| ahead[job]));
        self.bounds.table.add_to(bottleneck.jobs[follower].offsets[direction][1] as usize, &mut load);
        sums.iter_mut().for_each(|sum| add(sum, &load));
        known.insert(squeeze, sums.clone());
        sums
    }

    /// Up to the first of the squeeze's jobs.
    fn sums_of_jobs(&mut self, squeeze: u32, known: &mut Known<N>, into: &mut Explanation) -> Sums<N> {
        let Squeeze { bottleneck, direction, sources, .. } =
            self.bounds.squeezes.list[squeeze as usize].clone();
        let mut least: Sums<N> = Vec::new();
        for source in sources {
            let (job, rise) = self.bounds.squeezes.sources[source];
            let job = &self.graph.bottlenecks[bottleneck].jobs[job];
            self.blame.latest[job.nodes[direction] as usize / 2] = self.blame.explanations;
            self.bounds.table.add_to(job.offsets[direction][0] as usize, &mut self.bounds.sum);
            for sum in self.sums_behind(rise, known, into) {
                // Of two that differ only in their constant, the smaller says it all.
                match least.iter_mut().find(|other| other[1..] == sum[1..]) {
                    Some(other) if sum[0] < other[0] => *other = sum,
                    Some(_) => {}
                    None => least.push(sum),
                }
            }
        }
        least
    }

    fn load_of(&mut self, squeeze: u32) -> Vec<N> {
        let Squeeze { bottleneck, ref sources, .. } = self.bounds.squeezes.list[squeeze as usize];
        for &(job, _) in &self.bounds.squeezes.sources[sources.clone()] {
            let length = self.graph.bottlenecks[bottleneck].jobs[job].length;
            self.bounds.table.add_to(length as usize, &mut self.bounds.sum);
        }
        self.take_sum()
    }

    fn take_sum(&mut self) -> Vec<N> {
        let empty = vec![N::ZERO; self.bounds.sum.len()];
        std::mem::replace(&mut self.bounds.sum, empty)
    }
}

/// The last entry only says whether some edge is strict.
fn add<N: Scalar>(sum: &mut [N], more: &[N]) {
    let last = sum.len() - 1;
    sum[..last].iter_mut().zip(more).for_each(|(own, more)| *own = own.plus(more));
    sum[last] = sum[last].clone().max(more[last].clone());
}
