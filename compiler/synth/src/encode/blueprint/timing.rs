//! Gives a train's marks as few time variables as possible.
//!
//! A mark that lies a fixed time after another on every route, or before another, is that mark's
//! variable plus an offset. Invariant: on the route taken, each mark's time is right; the variables
//! of the other routes are bound only to their dominator, so they never constrain anything.

use rail_solver::{Form, Time, TimeVar};

use super::spans::{SINK, SpanTree};

pub(super) struct Timing {
    /// By mark.
    pub times: Vec<Time>,
    /// The marks that have a variable of their own. The variables are numbered from 1 in this order.
    pub owners: Vec<usize>,
    /// Whether a mark's variable belongs to a later mark.
    pub borrowed: Vec<bool>,
}

impl Timing {
    pub fn new([forward, backward]: &[SpanTree; 2]) -> Self {
        // Until the end, a variable is named after the mark that owns it.
        let own = |mark: usize| Time::of(TimeVar(mark as u32));
        let mut times: Vec<Time> = (0..forward.rank.len()).map(own).collect();
        for &mark in forward.order.iter().filter(|&&mark| !forward.closes_cycle(mark)) {
            let ways =
                forward.before[mark].iter().map(|(from, step)| Some(times[*from].plus(step.most.as_ref()?)));
            if let Some(time) = agreed(ways) {
                times[mark] = time;
            }
        }
        // Each mark's time in terms of a variable that begins later.
        let mut from_later: Vec<Option<Time>> = vec![None; times.len()];
        for &mark in forward.order.iter().rev() {
            from_later[mark] = agreed(backward.before[mark].iter().map(|(next, step)| {
                let is_owner =
                    times[*next].variable.index() == *next && forward.rank[*next] > forward.rank[mark];
                let time = from_later[*next].as_ref().or(is_owner.then_some(&times[*next]))?;
                let step: &Form = step.most.as_ref()?;
                Some(time.plus(&-step))
            }));
        }
        let is_owner = |mark: &usize| times[*mark].variable.index() == *mark && from_later[*mark].is_none();
        let owners: Vec<usize> =
            forward.order.iter().copied().filter(|&mark| mark > SINK).filter(is_owner).collect();
        let mut variables = vec![TimeVar::ORIGIN; times.len()];
        for (number, &mark) in (1..).zip(&owners) {
            variables[mark] = TimeVar(number);
        }
        let borrowed = times.iter().map(|time| from_later[time.variable.index()].is_some()).collect();
        for time in &mut times {
            if let Some(later) = &from_later[time.variable.index()] {
                *time = later.plus(&time.offset);
            }
            time.variable = variables[time.variable.index()];
        }
        Self { times, owners, borrowed }
    }
}

/// The time that all ways give, if there is one.
fn agreed(mut ways: impl Iterator<Item = Option<Time>>) -> Option<Time> {
    let first = ways.next()??;
    ways.all(|other| other.as_ref() == Some(&first)).then_some(first)
}
