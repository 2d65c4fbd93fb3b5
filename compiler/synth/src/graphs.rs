//! The distinct step graphs of a system.

use std::sync::Arc;

use rail_model::{StepGraph, System};
use rustc_hash::FxHashMap;

pub(crate) struct DistinctGraphs<'a> {
    pub graphs: Vec<&'a Arc<StepGraph>>,
    /// By train: its position in `graphs`.
    pub of_train: Vec<usize>,
}

impl<'a> DistinctGraphs<'a> {
    /// Trains that are defined differently may still have equal graphs.
    pub fn new(system: &'a System) -> Self {
        let mut graphs: Vec<&Arc<StepGraph>> = Vec::new();
        let (mut by_address, mut by_content) =
            (FxHashMap::default(), FxHashMap::<&StepGraph, usize>::default());
        let position_of = |graph: &'a Arc<StepGraph>| {
            *by_address.entry(Arc::as_ptr(graph)).or_insert_with(|| {
                *by_content.entry(graph).or_insert_with(|| {
                    graphs.push(graph);
                    graphs.len() - 1
                })
            })
        };
        let of_train = system.trains.iter().map(|train| &train.steps).map(position_of).collect();
        Self { graphs, of_train }
    }
}
