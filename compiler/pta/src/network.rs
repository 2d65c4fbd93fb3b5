//! A textbook network of parametric timed automata, with convex guards and Boolean variables.
//!
//! Every automaton starts in its first location, with all clocks at 0. An action is taken by all
//! automata that have it in their alphabet at once. The network accepts when every automaton is in
//! an accepting location.
//!
//! Invariant: the initial state exists at every point of the domain. IMITATOR takes a model without
//! one for a mistake, not for an empty region.

use rail_model::{
    ClosureId, ConstraintId, EventKind, Linear, MilestoneId, Parameter, Resource, Row, RunId, Site, StepId,
    TrainId, index_type,
};

index_type!(ClockId for Clock);
index_type!(FlagId for Flag);
index_type!(ActionId for Action);
index_type!(LocationId for Location);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Network {
    pub parameters: Vec<Parameter>,
    pub clocks: Vec<Clock>,
    pub flags: Vec<Flag>,
    pub actions: Vec<Action>,
    /// The trains in the system's order, then the automata that follow their events.
    pub automata: Vec<Automaton>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clock {
    /// Never reset.
    Absolute,
    /// Only the automaton at this position reads and resets it.
    OwnedBy(usize),
}

/// A Boolean variable. It is true at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    /// No train holds the resource.
    Free(Resource),
    /// The train has not yet made this run, which lies on a cycle.
    Unused(TrainId, RunId),
    /// Neither this train nor a copy of it has left the fork by another way. Both count from 0.
    Open { original: TrainId, fork: u32, way: u32 },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Event(TrainEvent),
    /// Taken once, at time 0, by all observers of constraints on the parameters alone.
    CheckParameters,
    /// Decides, at time 0, which alternative of a constraint is to hold.
    Choose(ConstraintId, usize),
}

/// An arrival or a departure, with only as much detail as some other automaton needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TrainEvent {
    pub train: TrainId,
    pub kind: EventKind,
    pub site: Site,
    /// Given where a copy is timed against its original.
    pub milestone: Option<MilestoneId>,
    /// What it takes of the track that has a buffer or a closure.
    pub takes: Vec<Resource>,
    pub releases: Vec<Resource>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    pub role: Role,
    pub clock: Option<ClockId>,
    /// Sorted.
    pub alphabet: Vec<ActionId>,
    pub locations: Vec<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Train(TrainId),
    /// Checks those comparisons of one alternative that are about the same visits, of which there are at
    /// most two, and that these visits happen.
    Constraint(ConstraintId, usize),
    /// Chooses an alternative for each constraint that has several.
    Alternatives,
    /// Checks that a visit which the objective names happens.
    Objective,
    /// Keeps one event of this copy at its distance from the original's.
    Copy(TrainId, MilestoneId),
    Buffer(Resource),
    Closure(ClosureId, Resource),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub stage: Stage,
    /// Tests no flag.
    pub invariant: Guard,
    pub time: Time,
    pub is_accepting: bool,
    pub transitions: Vec<Transition>,
}

impl Location {
    /// One that does not accept, reads no clock and has no way out.
    pub fn new(stage: Stage) -> Self {
        let (invariant, transitions) = (Guard::default(), Vec::new());
        Self { stage, invariant, time: Time::Unmeasured, is_accepting: false, transitions }
    }

    pub fn accepting(stage: Stage) -> Self {
        Self { is_accepting: true, ..Self::new(stage) }
    }
}

/// What a location stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Start,
    End,
    /// The second field tells apart the locations of a step that has one per candidate duration.
    Step(StepId, Option<usize>),
    /// An observer has seen only this one of its two visits.
    Seen(TrainId, EventKind),
    /// An alternative of this constraint is yet to be chosen.
    Undecided(ConstraintId),
    /// Another alternative was chosen.
    Excused,
    /// No buffer is running.
    Clear,
    /// The buffer behind a train has begun. The train is named if it may come back.
    Behind(Option<TrainId>),
    BeforeClosure,
    AfterClosure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Passes,
    /// Time passes, but the automaton's clock is reset before it is read again. Stopping the clock
    /// here changes no answer, and lets a model checker merge more states.
    Unmeasured,
    /// No time may pass.
    Urgent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub action: ActionId,
    pub guard: Guard,
    /// Whether the automaton's clock goes back to 0.
    pub resets: bool,
    pub assignments: Vec<(FlagId, bool)>,
    pub to: LocationId,
}

impl Transition {
    /// One without guard or update.
    pub fn new(action: ActionId, to: LocationId) -> Self {
        Self { action, guard: Guard::default(), resets: false, assignments: Vec::new(), to }
    }
}

/// A conjunction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guard {
    pub clocks: Vec<ClockBound>,
    pub parameters: Vec<Row>,
    /// Flags that must be true.
    pub flags: Vec<FlagId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClockBound {
    pub clock: ClockId,
    pub comparator: Comparator,
    pub bound: Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparator {
    Below,
    AtMost,
    Equal,
    AtLeast,
    Above,
}

impl Comparator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::AtLeast => ">=",
            Self::Above => ">",
        }
    }
}
