//! Bounds that follow from a whole set of jobs on one machine, whatever their order.
//!
//! A job begins no earlier than those before it can all be done, and likewise backwards. The edges would show
//! the same, but only for one order of the set at a time.

use super::bounds::{Bounds, Clash, NONE, SQUEEZED};
use super::squeezes::{Concerns, Squeeze};
use super::{Graph, Time};
use crate::sat::Trail;
use crate::scalar::Scalar;
use crate::{Form, Lit};

/// A bound rests on at most so many squeezes in a row, which limits the length of its walks.
pub(super) const DEEPEST: u32 = 7;

pub const MOST_BOTTLENECKS: usize = 16;

/// One of several things that never overlap.
#[derive(Clone, Debug)]
pub struct Job {
    pub start: Time,
    pub end: Time,
    /// Every solution has at least this from its start to its end.
    pub length: Form,
}

#[derive(Clone, Debug)]
pub(crate) struct Bottleneck {
    pub(super) jobs: Vec<Weighed>,
    /// By direction, then by two jobs: the literal that the second is done before the first in that direction.
    pub(super) ahead: [Vec<Lit>; 2],
}

/// A job as it is seen forwards, from its start, and backwards, from its end. Numbers are [`Graph::weights`].
#[derive(Clone, Debug)]
pub(super) struct Weighed {
    pub nodes: [u32; 2],
    /// From the node to the job, and back.
    pub offsets: [[u32; 2]; 2],
    pub length: u32,
}

impl Graph {
    pub fn add_bottleneck(&mut self, jobs: &[Job], is_before: impl Fn(usize, usize) -> Lit) {
        let weigh = |Job { start, end, length }: &Job| {
            let mut both_ways = |form: &Form| [self.intern(form.clone()), self.intern(-form)];
            Weighed {
                nodes: [2 * start.variable.0, 2 * end.variable.0 + 1],
                offsets: [both_ways(&start.offset), both_ways(&-&end.offset)],
                length: self.intern(length.clone()),
            }
        };
        let pairs = || (0..jobs.len()).flat_map(|own| (0..jobs.len()).map(move |other| (own, other)));
        let literal = |first, second| if first == second { Lit::FALSE } else { is_before(first, second) };
        let ahead: [Vec<Lit>; 2] = [
            pairs().map(|(own, other)| literal(other, own)).collect(),
            pairs().map(|(own, other)| literal(own, other)).collect(),
        ];
        let jobs: Vec<Weighed> = jobs.iter().map(weigh).collect();
        assert!(self.bottlenecks.len() < MOST_BOTTLENECKS, "each bottleneck needs its bits");
        for (direction, literals) in ahead.iter().enumerate() {
            let concern = |list: &mut Vec<Concerns>, index: usize| {
                list.resize(list.len().max(index + 1), 0);
                list[index] |= 1 << (2 * self.bottlenecks.len() + direction);
            };
            jobs.iter().for_each(|job| concern(&mut self.node_concerns, job.nodes[direction] as usize));
            literals.iter().for_each(|literal| concern(&mut self.literal_concerns, literal.index()));
        }
        self.bottlenecks.push(Bottleneck { jobs, ahead });
    }
}

impl<N: Scalar> Bounds<N> {
    /// Raises what one stale bottleneck lets it raise. The values must be a fixed point of the edges, and stay one.
    pub(super) fn squeeze(&mut self, graph: &Graph, trail: &Trail) -> Result<(), Clash> {
        let concern = self.squeezes.stale.trailing_zeros() as usize;
        self.squeezes.stale ^= 1 << concern;
        let (index, direction) = (concern / 2, concern % 2);
        self.sort_jobs(&graph.bottlenecks[index], direction);
        let mut positions = (0..self.squeezes.sorted.len()).rev();
        positions.try_for_each(|position| {
            self.push_job(index, &graph.bottlenecks[index], direction, position, trail)
        })
    }

    fn bound_of(&self, job: &Weighed, direction: usize) -> Option<N> {
        let node = job.nodes[direction] as usize;
        let offset = &self.weights[job.offsets[direction][0] as usize];
        self.is_path(self.latest[node]).then(|| self.values[node].plus(offset))
    }

    fn sort_jobs(&mut self, bottleneck: &Bottleneck, direction: usize) {
        let mut sorted = std::mem::take(&mut self.squeezes.sorted);
        sorted.clear();
        let jobs = bottleneck.jobs.iter().enumerate();
        sorted.extend(jobs.filter_map(|(index, job)| Some((self.bound_of(job, direction)?, index))));
        sorted.sort_unstable_by(|a, b| b.cmp(a));
        self.squeezes.sorted = sorted;
    }

    /// Among the sorted jobs that are `chosen`, those from some bound on are done last. Returns when they are,
    /// and how many of the sorted jobs reach down to that bound. One job alone is left to the edges.
    #[inline]
    fn latest_finish(&self, jobs: &[Weighed], chosen: impl Fn(usize) -> bool) -> Option<(N, usize)> {
        let (mut load, mut count, mut latest) = (N::ZERO, 0, None);
        for (position, (bound, job)) in self.squeezes.sorted.iter().enumerate() {
            if chosen(*job) {
                (load, count) = (load.plus(&self.weights[jobs[*job].length as usize]), count + 1);
                let finish = bound.plus(&load);
                if count > 1 && latest.as_ref().is_none_or(|(known, _)| finish > *known) {
                    latest = Some((finish, position + 1));
                }
            }
        }
        latest
    }

    /// Moves one of the sorted jobs behind all that are ahead of it.
    fn push_job(
        &mut self,
        index: usize,
        Bottleneck { jobs, ahead }: &Bottleneck,
        direction: usize,
        position: usize,
        trail: &Trail,
    ) -> Result<(), Clash> {
        let follower = self.squeezes.sorted[position].1;
        let ahead = &ahead[direction][follower * jobs.len()..][..jobs.len()];
        let is_ahead = |job: usize| trail.value(ahead[job]) == Some(true);
        let Some((finish, reach)) = self.latest_finish(jobs, is_ahead) else { return Ok(()) };
        let node = jobs[follower].nodes[direction];
        let value = finish.plus(&self.weights[jobs[follower].offsets[direction][1] as usize]);
        let opposite = self.latest[node as usize ^ 1];
        // Without a bound from the other side, it could rise for ever.
        if value <= self.values[node as usize] || !self.is_path(opposite) {
            return Ok(());
        }
        let start = self.squeezes.sources.len();
        let depth = self.note_sources(jobs, direction, reach, is_ahead);
        if depth > DEEPEST {
            self.squeezes.sources.truncate(start);
            return Ok(());
        }
        let (squeeze, sources) = (self.squeezes.list.len() as u32, start..self.squeezes.sources.len());
        self.squeezes.list.push(Squeeze { bottleneck: index, direction, sources, follower });
        self.raise_at_depth(node, value, SQUEEZED, squeeze, depth);
        if self.values[node as usize].plus(&self.values[node as usize ^ 1]) > N::ZERO {
            return Err(Clash::Window {
                early: self.latest[node as usize],
                edge: NONE,
                late: opposite,
                active: true,
            });
        }
        self.spread();
        Ok(())
    }

    /// Notes the chosen among the first sorted jobs, each with the oldest rise that keeps it at the last one's
    /// bound: that rests on the fewest decisions. Returns the depth of a squeeze from them.
    fn note_sources(
        &mut self,
        jobs: &[Weighed],
        direction: usize,
        reach: usize,
        chosen: impl Fn(usize) -> bool,
    ) -> u32 {
        let (least, mut depth) = (self.squeezes.sorted[reach - 1].0.clone(), 0);
        for position in 0..reach {
            let job = self.squeezes.sorted[position].1;
            if !chosen(job) {
                continue;
            }
            let needed = least.plus(&self.weights[jobs[job].offsets[direction][1] as usize]);
            let suffices =
                |&rise: &u32| rise != NONE && self.is_path(rise) && self.rises[rise as usize].value >= needed;
            let mut rise = self.latest[jobs[job].nodes[direction] as usize];
            while let Some(older) = Some(self.rises[rise as usize].previous).filter(suffices) {
                rise = older;
            }
            depth = depth.max(self.rises[rise as usize].depth + 1);
            self.squeezes.sources.push((job, rise));
        }
        depth
    }
}
