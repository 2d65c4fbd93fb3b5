//! What the synthesizer is asked, and what it answers.

use crate::{
    ClosureId, ConstraintId, Cost, Moment, Number, ParameterId, Region, Resource, Timetable, TrainId, Witness,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Feasible,
    Infeasible,
    /// The search was stopped. What it found is sound, but there may be more.
    Incomplete,
}

/// For which parameter values a schedule exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Synthesis {
    pub status: Status,
    /// Without redundant rows or pieces, and without rows that the domain implies.
    pub region: Region,
    /// False when a stop cut the merging short: the region is the same set, in a longer form.
    pub is_shortest: bool,
    /// Unmerged pieces whose union is the region.
    pub witnesses: Vec<Witness>,
    /// Independent of each other, and empty unless the model is infeasible.
    pub conflicts: Vec<Conflict>,
    pub statistics: Statistics,
}

/// One timetable, the best one if there is an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheduling {
    pub status: Status,
    /// Missing when the model is infeasible, or the search stopped before it found one.
    pub timetable: Option<Timetable>,
    /// Present with an objective and a timetable. When incomplete, it is the best found.
    pub optimum: Option<Optimum>,
    /// No timetable does better than this. Missing without an objective, or when none is proven.
    pub bound: Option<Number>,
    /// Independent of each other, and empty unless the model is infeasible.
    pub conflicts: Vec<Conflict>,
    pub statistics: Statistics,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective {
    pub sense: Sense,
    pub target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// When it is maximized, it has neither delays nor wishes.
    Sum(Cost),
    /// The speed itself, not its reciprocal.
    Speed(ParameterId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum {
    /// The best bound, for a speed in m/s. `None` when the objective is unbounded.
    pub value: Option<Number>,
    pub attained: bool,
    /// What stops the timetable's routes and orders from doing better. Each chain is a closed walk
    /// whose links are all tight. Empty when only the parameters' own bounds do.
    pub chains: Vec<Vec<Link>>,
}

/// One link of a chain: `to` comes at least `least` after `from`. A missing event is time 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: Option<Moment>,
    pub to: Option<Moment>,
    /// At the timetable's point. Negative where the link leads back in time.
    pub least: Number,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No train starts before time 0.
    Start,
    /// The step from `from` to `to` takes its time.
    Step,
    /// The step from `to` to `from` allows no waiting, so a later end means a later start.
    NoWait,
    /// The train of `to` waits until the train of `from` has released the resource, and its buffer has passed.
    Handover(Resource),
    /// The train is off the closed track in time, or waits until it opens.
    Closure(ClosureId),
    /// One event is a copy of the other.
    Copy,
    Constraint(ConstraintId),
    /// A visit of the objective.
    Objective,
}

/// Constraints that cannot be met together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// In the order of declaration. Empty when some train has no route even without constraints.
    pub constraints: Vec<ConstraintId>,
    /// The comparisons that clash, each by its position in [`Constraint::comparisons`](crate::Constraint::comparisons).
    /// A constraint with none here takes part as a whole.
    pub comparisons: Vec<(ConstraintId, usize)>,
    /// The closures that take part.
    pub closures: Vec<ClosureId>,
    /// Without any one of them the rest can be met. False when the search was stopped, or ran out
    /// of its allowance, before it knew.
    pub minimal: bool,
    /// The trains that the constraints name, and the copies that take part.
    pub trains: Vec<TrainId>,
    /// What the trains fight over. Empty when the constraints clash even on an empty network.
    pub contested: Vec<Contest>,
}

/// A resource whose exclusion takes part in a conflict, and the trains that need it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contest {
    pub resource: Resource,
    pub trains: Vec<TrainId>,
    /// From when to when two of them would hold it at once, buffers included, if each ran as early as the
    /// constraints allow. Missing where that depends on a parameter.
    pub overlap: Option<[Number; 2]>,
}

/// Counters of one search, as `(name, count)` in a fixed order. Names are in `snake_case`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub counters: Vec<(&'static str, u64)>,
}

/// How far a search has come.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// Schedules found so far.
    pub schedules: u64,
    /// Dead ends learnt from so far.
    pub dead_ends: u64,
    /// The objective's best value so far, and a proven bound on it.
    pub best: Option<Number>,
    pub bound: Option<Number>,
    /// No timetable exists, and what remains is the search for the reason.
    pub is_refuted: bool,
}
