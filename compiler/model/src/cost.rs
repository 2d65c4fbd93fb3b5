//! What a timetable costs.

use crate::{Constraint, Linear, Number, Visit};

/// `fixed`, plus each visit's time and each delay times its factor, plus the price of each wish that is
/// not met.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cost {
    pub fixed: Linear,
    /// Each must happen, even where its factor is 0.
    pub visits: Vec<(Visit, Number)>,
    pub delays: Vec<Delay>,
    pub wishes: Vec<Wish>,
}

impl Cost {
    /// The visits that must happen. Those of wishes need not.
    pub fn required_visits(&self) -> impl Iterator<Item = &Visit> {
        self.visits.iter().map(|term| &term.0).chain(self.delays.iter().map(|delay| &delay.visit))
    }
}

/// How much later than `due` the visit is, or 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Delay {
    pub visit: Visit,
    pub due: Linear,
    /// At least 0.
    pub factor: Number,
}

/// One `prefer` statement at one value of its loop variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wish {
    pub condition: Constraint,
    /// At least 0.
    pub price: Number,
}
