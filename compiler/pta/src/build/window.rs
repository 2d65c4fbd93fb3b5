//! When a visit may happen, counted from another or from time 0.

use rail_model::{Linear, Number, Parameter, Row, least_over_domain};

use crate::{ClockBound, ClockId, Comparator, Guard};

/// One of an observer's two moments comes at least `least` after the other, or more when strict.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    /// The position of its watch. Time 0 has none.
    pub later: Option<usize>,
    pub least: Linear,
    pub strict: bool,
}

/// What the bounds ask when no time lies between the two moments.
pub(super) fn at_one_instant(bounds: &[Bound]) -> Guard {
    let rows = bounds.iter().map(|bound| Row::inequality(-&bound.least, bound.strict));
    let open = rows.filter(|row| row.expression.as_constant().is_none() || !row.holds_at(&[]));
    Guard { parameters: open.collect(), ..Guard::default() }
}

/// A limit, and whether it is strict.
type Side = (Linear, bool);

/// Limits on a time that is never negative.
#[derive(Default)]
pub(super) struct Window {
    lower: Vec<Side>,
    upper: Vec<Side>,
}

impl Window {
    /// When the watch at position `last` may fire, counted from the other moment.
    pub fn new(bounds: &[Bound], last: usize, parameters: &[Parameter]) -> Self {
        let mut window = Self::default();
        for bound in bounds {
            let upper = -&bound.least;
            if bound.later != Some(last) {
                window.upper.push((upper, bound.strict));
            } else if !is_always_positive(&upper, !bound.strict, parameters) {
                window.lower.push((bound.least.clone(), bound.strict));
            }
        }
        window
    }

    pub fn is_always_open(&self) -> bool {
        self.lower.is_empty() && self.upper.is_empty()
    }

    pub fn is_never_open(&self, parameters: &[Parameter]) -> bool {
        self.upper.iter().any(|(bound, strict)| is_always_positive(&-bound, *strict, parameters))
    }

    /// Whether, all over the domain, it closes before any time has passed.
    pub fn is_one_instant(&self, parameters: &[Parameter]) -> bool {
        self.upper.iter().any(|(bound, _)| is_always_positive(&-bound, true, parameters))
    }

    /// The invariant while waiting, which ends hopeless runs early.
    pub fn invariant(&self, clock: ClockId) -> Guard {
        let clocks = bounds(&self.upper, clock, Comparator::AtMost, Comparator::Below);
        Guard { clocks, ..Guard::default() }
    }

    /// As much of the invariant as holds at time 0 all over the domain.
    pub fn initial_invariant(&self, clock: ClockId, parameters: &[Parameter]) -> Guard {
        let mut clocks = bounds(&self.upper, clock, Comparator::AtMost, Comparator::AtMost);
        clocks.retain(|deadline| is_always_positive(&deadline.bound, true, parameters));
        Guard { clocks, ..Guard::default() }
    }

    pub fn guard(&self, clock: ClockId) -> Guard {
        if let ([(least, false)], [(most, false)]) = (&self.lower[..], &self.upper[..])
            && least == most
        {
            let exactly = ClockBound { clock, comparator: Comparator::Equal, bound: least.clone() };
            return Guard { clocks: vec![exactly], ..Guard::default() };
        }
        let mut clocks = bounds(&self.lower, clock, Comparator::AtLeast, Comparator::Above);
        clocks.extend(self.invariant(clock).clocks);
        Guard { clocks, ..Guard::default() }
    }
}

fn bounds(sides: &[Side], clock: ClockId, weak: Comparator, strong: Comparator) -> Vec<ClockBound> {
    let bound = |(bound, strict): &Side| ClockBound {
        clock,
        comparator: if *strict { strong } else { weak },
        bound: bound.clone(),
    };
    sides.iter().map(bound).collect()
}

fn is_always_positive(term: &Linear, or_zero: bool, parameters: &[Parameter]) -> bool {
    least_over_domain(term, parameters)
        .is_some_and(|least| least > Number::ZERO || or_zero && least.is_zero())
}
