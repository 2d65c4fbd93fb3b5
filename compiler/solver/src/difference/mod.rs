//! Difference logic with weights that are linear in the coordinates.
//!
//! Every time variable is at least 0. At one point the weights are numbers, and the theory keeps each
//! variable's earliest and latest time. A contradiction is a cycle of positive weight, and the premise
//! of its explanation is that the sum of the cycle's forms is positive.

mod bottleneck;
mod bounds;
mod branches;
mod explain;
mod squeezes;

use bottleneck::{Bottleneck, DEEPEST};
pub use bottleneck::{Job, MOST_BOTTLENECKS};
pub(crate) use bounds::{Bounds, Search};
use rustc_hash::FxHashMap;
use squeezes::Concerns;

use crate::scalar::Magnitudes;
use crate::{Form, Lit};

/// A time variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimeVar(pub u32);

impl TimeVar {
    /// Time 0.
    pub const ORIGIN: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable plus an offset.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub variable: TimeVar,
    pub offset: Form,
}

impl Time {
    pub const ORIGIN: Self = Self::of(TimeVar::ORIGIN);

    pub const fn of(variable: TimeVar) -> Self {
        Self { variable, offset: Form::ZERO }
    }

    pub fn plus(&self, duration: &Form) -> Self {
        Self { variable: self.variable, offset: &self.offset + duration }
    }
}

/// `later - earlier >= least`, or `>` when strict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Difference {
    pub earlier: TimeVar,
    pub later: TimeVar,
    pub least: Form,
    pub strict: bool,
}

impl Difference {
    /// The same edge the other way round, for paths towards the origin.
    pub fn reversed(&self) -> Self {
        Self { earlier: self.later, later: self.earlier, ..self.clone() }
    }

    /// `later - earlier >= least`.
    pub fn between(earlier: &Time, later: &Time, least: &Form) -> Self {
        let least = &(least + &earlier.offset) - &later.offset;
        Self { earlier: earlier.variable, later: later.variable, least, strict: false }
    }
}

/// A difference that holds when its guard is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub from: TimeVar,
    pub to: TimeVar,
    pub guard: Lit,
    /// An index into [`Graph::weights`].
    pub weight: u32,
    pub strict: bool,
}

/// A hint at the cause of a refutation: the variables of the last explanations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blame {
    pub explanations: u64,
    /// By variable: the number of the last explanation with an edge that leads to it.
    pub latest: Vec<u64>,
}

/// What does not depend on the point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// The origin is not counted.
    pub added_variables: usize,
    pub edges: Vec<Edge>,
    pub weights: Vec<Form>,
    weight_ids: FxHashMap<Form, u32>,
    pub magnitudes: Magnitudes,
    /// Edge indices by literal.
    guarded: Vec<Vec<u32>>,
    /// The weights of the edges without a guard, by their ends.
    certain: FxHashMap<(TimeVar, TimeVar), Vec<u32>>,
    pub has_strict_edge: bool,
    bottlenecks: Vec<Bottleneck>,
    /// By node and by literal: the bottlenecks that it bears on.
    node_concerns: Vec<Concerns>,
    literal_concerns: Vec<Concerns>,
}

impl Graph {
    pub fn variable_count(&self) -> usize {
        self.added_variables + 1
    }

    pub fn add(&mut self, guard: Lit, difference: Difference) {
        let Difference { earlier: from, later: to, least, strict } = difference;
        let weight = self.intern(least);
        if self.guarded.len() <= guard.index() {
            self.guarded.resize(guard.index() + 1, Vec::new());
        }
        self.guarded[guard.index()].push(self.edges.len() as u32);
        self.edges.push(Edge { from, to, guard, weight, strict });
        self.has_strict_edge |= strict;
        if guard == Lit::TRUE {
            self.certain.entry((from, to)).or_default().push(weight);
        }
    }

    pub fn certain_weights(&self, from: TimeVar, to: TimeVar) -> impl Iterator<Item = &Form> {
        self.certain.get(&(from, to)).into_iter().flatten().map(|&weight| &self.weights[weight as usize])
    }

    fn intern(&mut self, weight: Form) -> u32 {
        *self.weight_ids.entry(weight).or_insert_with_key(|weight| {
            self.magnitudes.include(weight);
            self.weights.push(weight.clone());
            self.weights.len() as u32 - 1
        })
    }

    #[inline]
    pub fn guarded_by(&self, literal: Lit) -> &[u32] {
        self.guarded.get(literal.index()).map_or(&[], Vec::as_slice)
    }

    /// No walk that the theory sums has more edges than this.
    pub fn longest_walk(&self) -> usize {
        // A squeeze adds a weight for each job and two more, and no bottleneck has more jobs than there are variables.
        let stretches = if self.bottlenecks.is_empty() { 1 } else { 2 * (DEEPEST as usize + 2) };
        4 * self.variable_count() * stretches
    }

    /// Times are counted in units this much finer than the weights', so that a strict edge can be one
    /// unit longer and no walk gains a whole weight's unit from it.
    pub fn refinement(&self) -> usize {
        if self.has_strict_edge { self.longest_walk() } else { 1 }
    }
}
