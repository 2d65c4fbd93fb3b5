//! The answers that one page is made from.

use std::borrow::Cow;

use rail_model::{
    Conflict, Number, Objective, Scheduling, SourceMap, Status, Synthesis, System, Target, Timetable,
};

use crate::optimum;
use crate::region_text::RangeOf;

/// What a report shows.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    /// The model's name, such as its file name.
    pub title: &'a str,
    pub system: &'a System,
    pub sources: &'a SourceMap,
    pub synthesis: &'a Synthesis,
    /// Its timetable is the one that the page opens with.
    pub scheduling: Option<&'a Scheduling>,
    /// What `scheduling` was asked for. Without one, the model's own objective counts.
    pub objective: Option<&'a Objective>,
    pub range_of: RangeOf,
}

impl<'a> Report<'a> {
    pub(super) fn timetable(&self) -> Option<&'a Timetable> {
        self.scheduling?.timetable.as_ref()
    }

    pub(super) fn objective_in_force(&self) -> Option<Cow<'a, Objective>> {
        optimum::in_force(self.system, self.objective)
    }

    /// Whether the optimum is explained by its parts, and not by a chain.
    pub(super) fn has_breakdown(&self) -> bool {
        let has_parts = |target: &Target| matches!(target, Target::Sum(cost) if !cost.delays.is_empty() || !cost.wishes.is_empty());
        self.objective_in_force().is_some_and(|objective| has_parts(&objective.target))
    }

    /// Either search may have been stopped before the other one settled the question.
    pub(super) fn status(&self) -> Status {
        let proves_infeasible = self.objective.is_none()
            && self.scheduling.is_some_and(|scheduling| scheduling.status == Status::Infeasible);
        if proves_infeasible { Status::Infeasible } else { self.synthesis.status }
    }

    /// Those of the search that explained them best.
    pub(super) fn conflicts(&self) -> &'a [Conflict] {
        let found = [&self.synthesis.conflicts].into_iter().chain(self.scheduling.map(|it| &it.conflicts));
        let best = found
            .filter(|all| !all.is_empty())
            .min_by_key(|all| all.iter().any(|conflict| !conflict.minimal));
        best.filter(|_| self.status() == Status::Infeasible).map_or(&[], Vec::as_slice)
    }

    /// Where running times are taken for the proportions of the pictures.
    pub(super) fn typical_point(&self) -> Vec<Number> {
        match self.timetable() {
            Some(timetable) => timetable.point.clone(),
            None => self.system.parameters.iter().map(|parameter| parameter.low.clone()).collect(),
        }
    }
}
