//! What all pictures of one model start from.

use rail_model::{Number, Objective, System, Target};

use super::layout::Layout;
use super::planned::PlannedTimes;
use super::services::Services;
use super::trackwork::Trackwork;

pub(crate) struct Scene<'a> {
    pub system: &'a System,
    pub trackwork: Trackwork,
    pub layout: Layout,
    pub services: Services,
    pub planned: PlannedTimes<'a>,
}

impl<'a> Scene<'a> {
    /// Running times, which set the proportions where lengths are missing, are taken at `point`.
    pub fn new(system: &'a System, objective: Option<&'a Objective>, point: &[Number]) -> Self {
        let cost = match objective.map(|objective| &objective.target) {
            Some(Target::Sum(cost)) if !cost.delays.is_empty() => Some(cost),
            _ => system.objective.as_ref(),
        };
        let trackwork = Trackwork::new(system, point);
        let layout = Layout::new(&trackwork);
        Self {
            system,
            trackwork,
            layout,
            services: Services::new(system),
            planned: PlannedTimes::new(system, cost),
        }
    }
}
