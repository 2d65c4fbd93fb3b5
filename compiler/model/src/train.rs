//! A train: what the model says of it, and the step graph that follows.

use std::sync::Arc;

use crate::{Linear, NodeId, Number, Place, SegmentId, StepGraph, TrainId};

/// Trains that are defined alike share their definition and their step graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Train {
    pub name: String,
    pub definition: Arc<Definition>,
    pub steps: Arc<StepGraph>,
    pub copy_of: Option<Original>,
}

/// A copy makes the same journey as its original, with every event `shift` later.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Original {
    /// Never itself a copy: the shifts along a chain of copies are added up.
    pub train: TrainId,
    pub shift: Linear,
}

/// A train's own statements together with those of its stock. What is not given is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Definition {
    pub connection: Vec<Entry>,
    pub length: Number,
    /// The reciprocal of its speed.
    pub pace: Option<Linear>,
    pub rates: Option<Rates>,
    pub supplement: Linear,
    pub dwell: Linear,
    pub buffer: Linear,
    /// Its own `takes`, sorted by segment.
    pub segment_times: Vec<(SegmentId, Linear)>,
    /// Its own `takes` through a node from one segment to another, sorted by these three.
    pub move_times: Vec<((NodeId, SegmentId, SegmentId), Linear)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub place: Place,
    pub reverses: bool,
}

/// Both are above 0, in m/s².
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rates {
    pub acceleration: Number,
    pub braking: Number,
}
