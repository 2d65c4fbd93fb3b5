//! The record of the bounds that bottlenecks have raised.

use std::ops::Range;

/// One bit for each direction of each bottleneck.
pub(super) type Concerns = u32;

/// A job begins no earlier than the least bound of some jobs ahead of it, plus all their lengths.
#[derive(Clone, Debug)]
pub(super) struct Squeeze {
    pub bottleneck: usize,
    pub direction: usize,
    /// In [`Squeezes::sources`].
    pub sources: Range<usize>,
    /// The job that follows them all.
    pub follower: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Squeezes<N> {
    pub list: Vec<Squeeze>,
    /// Jobs, each with the rise that is its bound.
    pub sources: Vec<(usize, u32)>,
    /// The jobs that have a bound, the greatest bound first.
    pub sorted: Vec<(N, usize)>,
    /// What has changed since it was last looked at.
    pub stale: Concerns,
}

impl<N> Squeezes<N> {
    pub const EMPTY: Self = Self { list: Vec::new(), sources: Vec::new(), sorted: Vec::new(), stale: 0 };

    pub fn truncate(&mut self, length: usize) {
        self.list.truncate(length);
        self.sources.truncate(self.list.last().map_or(0, |last| last.sources.end));
    }
}
