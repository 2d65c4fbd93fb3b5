//! The free trains of a slab, and the *fringe* of frozen ones that they may meet.
//!
//! One encoding answers both questions, with and without the fringe. The fringe starts later by one more
//! parameter, the *thaw*. At 0 it is in its place. A refutation that holds however large the thaw is, holds
//! for the free trains alone.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_check::Checker;
use rail_model::{
    Integer, Linear, Number, Parameter, ParameterId, ParameterKind, Plan, Revision, System, TrainId,
};
use rail_solver::{Inequality, Point, Polyhedron};

use super::base::in_whole;
use super::fit::Fit;
use super::frozen;
use super::slabs::Survey;
use crate::encode::{Effort, Encoding, Probe, Scope};
use crate::explore::{Finding, Subject};
use crate::part::Part;
use crate::piece::{Events, Stated};
use crate::timetable::Ticked;
use crate::{Fault, Halt, timetable_at};

/// The thaw that is tried is so many times the length of the day.
const DAYS_OF_THAW: u32 = 64;

pub(super) struct Systems {
    part: Part,
    fringe: Vec<TrainId>,
    /// The free trains alone.
    pub free: System,
    /// The same followed by the fringe: in its place, and later by the thaw.
    frozen: System,
    thawing: System,
}

impl Systems {
    pub fn new(
        survey: &Survey,
        slab: &[Parameter],
        free: &BTreeSet<TrainId>,
        fringe: &BTreeSet<TrainId>,
    ) -> Self {
        let (system, base) = (survey.system, survey.base);
        let part = Part::whole(system).with_trains(system, free.iter().copied());
        let free = System { parameters: slab.to_vec(), ..part.system(system) };
        let (mut frozen, mut thawing) = (free.clone(), free.clone());
        let thaw = Linear::parameter(ParameterId::new(slab.len()));
        let kind = ParameterKind::Duration;
        thawing.parameters.push(Parameter { name: String::new(), kind, low: Number::ZERO, high: None });
        for &id in fringe {
            let times = &base.times[id.index()];
            let train = frozen::train(&system.trains[id], &base.plan.paths[id.index()], times);
            let start = Linear::from(times[0].clone());
            for (system, start) in [(&mut thawing, &start + &thaw), (&mut frozen, start)] {
                system.constraints.push(frozen::pin(TrainId::new(system.trains.len()), &train, &start));
                system.trains.push(train.clone());
            }
        }
        Self { part, fringe: fringe.iter().copied().collect(), free, frozen, thawing }
    }
}

#[derive(Clone)]
pub(super) struct Revised {
    pub revision: Revision,
    /// A timetable of the free trains, until the checker has seen it.
    pub unchecked: Option<Arc<Ticked>>,
}

#[derive(Clone)]
pub(super) struct Neighbourhood<'a> {
    survey: &'a Survey<'a>,
    systems: &'a Systems,
    checker: Arc<Checker<'a>>,
    encoding: Encoding,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(
        survey: &'a Survey<'a>,
        systems: &'a Systems,
        sample: &Point,
        stop: &AtomicBool,
    ) -> Result<Self, Halt> {
        let trains = [&systems.part.trains[..], &systems.fringe].concat();
        // Two trains of the fringe are apart already.
        let are_near = |a: TrainId, b: TrainId| {
            a.index() < systems.part.trains.len() && survey.may_meet(trains[a.index()], trains[b.index()])
        };
        let scope = Scope { only: None, are_near: &are_near };
        let encoding = Encoding::new(&systems.thawing, scope, &with_thaw(sample, &Integer::ZERO), stop)?;
        Ok(Self { survey, systems, checker: Arc::new(Checker::new(&systems.free)), encoding })
    }

    /// The rows for an ever larger thaw, unless one of them then fails.
    fn when_thawed(&self, mut rows: Polyhedron) -> Option<Polyhedron> {
        let axis = self.systems.free.parameters.len();
        rows.retain(|row| *row.form.coefficient(axis) <= Integer::ZERO);
        rows.iter().all(|row| row.form.coefficient(axis).is_zero()).then_some(rows)
    }

    fn blamed_fringe(&self) -> Vec<TrainId> {
        let Systems { part, fringe, .. } = self.systems;
        let in_fringe = |own: TrainId| fringe.get(own.index().checked_sub(part.trains.len())?).copied();
        let blamed: Vec<TrainId> = self.encoding.suspects().into_iter().filter_map(in_fringe).collect();
        if blamed.is_empty() { fringe.clone() } else { blamed }
    }
}

impl Subject for Neighbourhood<'_> {
    type Evidence = Revised;

    fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    fn necessary(&self) -> Vec<Inequality> {
        let axis = self.systems.free.parameters.len();
        self.encoding.necessary.iter().filter(|row| row.form.coefficient(axis).is_zero()).cloned().collect()
    }

    fn probe(&mut self, point: &Point, effort: Effort) -> Result<Probe, Halt> {
        let rows = match self.encoding.probe(&with_thaw(point, &Integer::ZERO), effort)? {
            Probe::Refuted(rows) => rows,
            found_or_undecided => return Ok(found_or_undecided),
        };
        if let Some(rows) = self.when_thawed(rows) {
            return Ok(Probe::Refuted(rows));
        }
        let blamed = self.blamed_fringe();
        let day = self.survey.base.end().ceil() + 1;
        match self.encoding.probe(&with_thaw(point, &(day * DAYS_OF_THAW)), effort)? {
            Probe::Undecided => Ok(Probe::Undecided),
            Probe::Refuted(rows) => self.when_thawed(rows).map(Probe::Refuted).ok_or(Halt::Crowded(blamed)),
            Probe::Found(_) => Err(Halt::Crowded(blamed)),
        }
    }

    fn examine(&self, plan: Plan, point: Point, stop: &AtomicBool) -> Result<Finding<Revised>, Halt> {
        let (Systems { part, fringe, frozen, .. }, Survey { system, base, .. }) = (self.systems, self.survey);
        let gaps = plan.gaps(frozen).ok_or(Fault::Inconsistent("a plan does not fit its system"))?;
        let mut stated = Stated::of_gaps(frozen, gaps, &point, Events::Merged, &base.scale);
        let timetable = stated.ticked(&plan, part.trains.len(), &point)?;
        let Fit { bounds, order, mut before_closures } =
            Fit::new(self.survey, (part, fringe), &plan.paths, &timetable, &stated.scale)
                .map_err(Halt::Crowded)?;
        stated.add_bounds(&bounds);
        let own_closures =
            plan.before_closures.iter().filter(|(_, moment)| moment.train.index() < part.trains.len());
        before_closures.extend(own_closures.map(|&before| in_whole(part, before)));
        let revision = Revision {
            paths: std::iter::zip(part.trains.clone(), plan.paths).collect(),
            order,
            alternatives: std::iter::zip(part.constraints.clone(), plan.alternatives).collect(),
            before_closures,
        };
        if cfg!(debug_assertions) {
            timetable_at(system, &revision.of(&base.plan), &timetable.point)?;
        }
        Ok(Finding {
            piece: stated.piece(frozen, &point, stop)?,
            plan: Revised { revision, unchecked: Some(Arc::new(timetable)) },
            point,
            is_verified: false,
        })
    }

    fn verify(&self, finding: &mut Finding<Revised>) -> Result<(), Fault> {
        let Some(ticked) = finding.plan.unchecked.take() else { return Ok(()) };
        Ok(self.checker.check(&ticked.timetable(finding.plan.revision.paths.iter().map(|own| &own.1)))?)
    }
}

fn with_thaw(point: &Point, thaw: &Integer) -> Point {
    let mut extended = point.clone();
    extended.numerators.push(thaw * &point.denominator);
    extended
}
