//! What all answers are made of: a status, and exact numbers.

use std::fmt;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Some timetable exists, and the answer is complete.
    Feasible,
    /// No timetable exists.
    Infeasible,
    /// The search was stopped. What it found is sound, but there may be more.
    Incomplete,
}

/// An exact rational, in seconds and metres where the model has units. It displays as `7` or `-7/2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) rail_model::Number);

impl Number {
    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

impl Status {
    pub(crate) fn of(status: rail_model::Status) -> Self {
        match status {
            rail_model::Status::Feasible => Self::Feasible,
            rail_model::Status::Infeasible => Self::Infeasible,
            rail_model::Status::Incomplete => Self::Incomplete,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
