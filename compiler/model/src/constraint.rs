//! What a timetable must achieve: comparisons between visits, in alternatives.

use std::num::NonZeroU32;

use crate::{EventId, Linear, Milestone, Number, Place, StepGraph, TrainId};

/// One `constraint` statement, or the condition of a `prefer`, at one value of its loop variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    /// The enclosing loop variables and their values as text, outermost first.
    pub indices: Vec<(String, String)>,
    /// At least one must hold. There is exactly one unless the statement has an `or`.
    pub alternatives: Vec<Alternative>,
}

impl Constraint {
    /// The comparisons of all alternatives, in order.
    pub fn comparisons(&self) -> impl Iterator<Item = &Comparison> + Clone {
        self.alternatives.iter().flat_map(|alternative| &alternative.comparisons)
    }

    /// The visits of all alternatives, in order.
    pub fn visits(&self) -> impl Iterator<Item = &Visit> + Clone {
        self.alternatives.iter().flat_map(|alternative| &alternative.visits)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Alternative {
    /// Every visit that it names, even one that cancels out. Each must happen.
    pub visits: Vec<Visit>,
    /// All must hold. `=` gives two, and `transfer` adds its order.
    pub comparisons: Vec<Comparison>,
}

/// `later - earlier >= least`, or `>` when strict. A missing visit is time 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub earlier: Option<Visit>,
    pub later: Option<Visit>,
    pub least: Linear,
    pub strict: bool,
}

impl Comparison {
    /// Whether it holds at a point when the later visit comes `elapsed` after the earlier.
    pub fn holds(&self, elapsed: &Number, point: &[Number]) -> bool {
        let least = self.least.at(point);
        if self.strict { *elapsed > least } else { *elapsed >= least }
    }
}

/// A train's arrival at, or departure from, any one site of a place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Visit {
    pub kind: EventKind,
    pub train: TrainId,
    pub place: Place,
    /// Which such event it is, of at least so many. Without a count there is exactly one.
    pub count: Option<NonZeroU32>,
}

impl Visit {
    /// Whether a milestone of the visit's train is such an event.
    pub fn matches(&self, milestone: &Milestone) -> bool {
        milestone.kind == self.kind && self.place.contains(milestone.site)
    }

    /// The visit's position in a journey of its train, if it happens there.
    pub fn position_in(
        &self,
        graph: &StepGraph,
        journey: impl IntoIterator<Item = EventId>,
    ) -> Option<usize> {
        let events = journey.into_iter().enumerate();
        let mut positions =
            events.filter(|(_, event)| self.matches(graph.milestone_of(*event))).map(|at| at.0);
        match self.count {
            Some(count) => positions.nth(count.get() as usize - 1),
            None => positions.next().filter(|_| positions.next().is_none()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EventKind {
    Arrival,
    Departure,
}

impl EventKind {
    /// The word that the language uses.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Arrival => "arrival",
            Self::Departure => "departure",
        }
    }
}
