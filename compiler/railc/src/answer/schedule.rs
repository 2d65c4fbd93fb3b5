//! One timetable of a model.

use std::fmt;

use rail_model::{Objective, Plan, Scheduling, TrainId};
use rail_report::schedule_text::{self, Context, Layout};
use rail_report::{json, picture, pins, printed, timetable};

use super::values::{Number, Status};
use crate::{Diagnostic, Model};

/// One timetable, or why there is none. It displays as `railc schedule` prints it.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(crate) model: Model,
    pub(crate) objective: Option<Objective>,
    pub(crate) found: Scheduling,
}

/// A train at one node of its route.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The train's name.
    pub train: String,
    /// The node's name.
    pub node: String,
    /// Missing in the first boundary.
    pub arrival: Option<Number>,
    /// Missing in the last boundary.
    pub departure: Option<Number>,
    /// The segment that the train leaves on.
    pub segment: Option<String>,
    /// The node is a signal at which a train that brakes comes to rest, and no entry stops it there anyway.
    pub held: bool,
}

/// A train at one platform of its route.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlatformCall {
    /// The train's name.
    pub train: String,
    /// The platform's name.
    pub platform: String,
    /// When it comes to a stand, or passes.
    pub arrival: Number,
    /// When it sets off, or passes.
    pub departure: Number,
}

impl Schedule {
    /// How the search ended.
    pub fn status(&self) -> Status {
        Status::of(self.found.status)
    }

    /// Each train's calls at nodes in turn. Empty when there is no timetable.
    ///
    /// ```
    /// let text = "boundary A, B; segment s: A -- B takes 90 s; train t { connection A -> B; }";
    /// let model = railc::Source::text("m.rail", text).load()?;
    /// let calls = model.schedule(railc::Goal::Any, &railc::Search::new())?.calls();
    /// assert_eq!(calls[1].arrival.as_ref().map(railc::Number::to_f64), Some(90.0));
    /// # Ok::<(), railc::Error>(())
    /// ```
    pub fn calls(&self) -> Vec<Call> {
        let (system, Some(found)) = (self.model.system(), &self.found.timetable) else { return Vec::new() };
        let trains = TrainId::enumerate(&system.trains).flat_map(|(id, train)| {
            timetable::calls(system, found, id).into_iter().map(|call| Call {
                train: train.name.clone(),
                node: system.nodes[call.node].name.clone(),
                arrival: call.arrival.cloned().map(Number),
                departure: call.departure.cloned().map(Number),
                segment: call.segment.map(|segment| system.segments[segment].name.clone()),
                held: call.is_held,
            })
        });
        trains.collect()
    }

    /// Each train's calls at platforms in turn, those that it passes included.
    pub fn platform_calls(&self) -> Vec<PlatformCall> {
        let (system, Some(found)) = (self.model.system(), &self.found.timetable) else { return Vec::new() };
        let trains = TrainId::enumerate(&system.trains).flat_map(|(id, train)| {
            timetable::platform_calls(system, found, id).into_iter().map(|call| PlatformCall {
                train: train.name.clone(),
                platform: system.segments[call.platform].name.clone(),
                arrival: Number(call.arrival.clone()),
                departure: Number(call.departure.clone()),
            })
        });
        trains.collect()
    }

    /// The timetable's value of each parameter, named as in [`Model::parameters`].
    pub fn values(&self) -> Vec<(String, Number)> {
        let point = self.found.timetable.iter().flat_map(|found| &found.point);
        self.model.parameters().into_iter().zip(point.cloned().map(Number)).collect()
    }

    /// The objective's best bound, for a speed in m/s, or after a stop the best value found. `None` without
    /// an objective, a timetable or a bound.
    pub fn optimum(&self) -> Option<Number> {
        self.found.optimum.as_ref()?.value.clone().map(Number)
    }

    /// A value that no timetable does better than. It equals the optimum unless the search was stopped.
    pub fn bound(&self) -> Option<Number> {
        self.found.bound.clone().map(Number)
    }

    /// Whether some timetable reaches the optimum. A strict bound can only be approached.
    pub fn is_attained(&self) -> bool {
        self.found.optimum.as_ref().is_some_and(|optimum| optimum.attained)
    }

    /// The constraints that clash, when the model is infeasible. Of several conflicts it is the first.
    pub fn conflict(&self) -> Option<Diagnostic> {
        self.found.conflicts.first().map(|conflict| self.model.explain(conflict))
    }

    /// All conflicts that were found. They are independent: mending one leaves the others.
    pub fn conflicts(&self) -> Vec<Diagnostic> {
        self.found.conflicts.iter().map(|conflict| self.model.explain(conflict)).collect()
    }

    /// Counters of the search. Their names may change.
    pub fn statistics(&self) -> &[(&'static str, u64)] {
        &self.found.statistics.counters
    }

    /// The outcome, the optimum and the parameters' values in a few sentences.
    pub fn summary(&self) -> String {
        let short_point = self.short_point();
        let context = self.context(short_point.as_deref(), Layout::Journeys);
        schedule_text::summary(&self.model.notation(), &self.found, &context)
    }

    /// What `railc schedule --format json` prints.
    pub fn to_json(&self) -> String {
        json::layout(&json::scheduling(self.model.system(), self.model.sources(), &self.found))
    }

    /// What `railc schedule --format csv` prints.
    pub fn to_csv(&self) -> String {
        timetable::csv(self.model.system(), self.found.timetable.as_ref())
    }

    /// What `railc schedule --layout printed` prints: stations down and trains across.
    pub fn to_printed(&self) -> String {
        self.text(Layout::Printed)
    }

    /// What `railc schedule --layout printed --format csv` prints, for a spreadsheet.
    pub fn to_printed_csv(&self) -> String {
        printed::csv(self.model.system(), self.found.timetable.as_ref())
    }

    /// What `railc schedule --format rail` prints: constraints that pin the timetable, when there is one.
    pub fn to_rail(&self) -> Option<String> {
        Some(pins::source(&self.model.notation(), self.model.sources(), self.found.timetable.as_ref()?))
    }

    /// The time-distance diagram, when there is a timetable.
    pub fn to_svg(&self) -> Option<String> {
        let timetable = self.found.timetable.as_ref()?;
        Some(picture::time_distance_svg(self.model.system(), timetable, self.objective.as_ref()))
    }

    fn text(&self, layout: Layout) -> String {
        let short_point = self.short_point();
        let context = self.context(short_point.as_deref(), layout);
        schedule_text::answer(&self.model.notation(), self.model.sources(), &self.found, &context)
    }

    fn context<'a>(&'a self, short_point: Option<&'a [rail_model::Number]>, layout: Layout) -> Context<'a> {
        Context { objective: self.objective.as_ref(), short_point, layout }
    }

    /// Values that are short enough to read, and at which the same routes and orders still give a timetable.
    fn short_point(&self) -> Option<Vec<rail_model::Number>> {
        let (system, timetable) = (self.model.system(), self.found.timetable.as_ref()?);
        let plan = std::cell::LazyCell::new(|| Plan::of(system, timetable));
        schedule_text::short_point(&self.model.notation(), &timetable.point, |point| {
            system.domain().iter().all(|row| row.holds_at(point))
                && plan.as_ref().is_some_and(|plan| rail_synth::timetable_at(system, plan, point).is_ok())
        })
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text(Layout::Journeys))
    }
}
