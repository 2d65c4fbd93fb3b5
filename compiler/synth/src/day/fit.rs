//! Fits a timetable of the free trains between all the frozen ones.

use std::collections::BTreeSet;

use rail_model::{ClosureId, EventId, Integer, Linear, Moment, Resource, TrainId};
use rail_solver::Form;

use super::base::Occupant;
use super::slabs::Survey;
use crate::part::Part;
use crate::piece::Bound;
use crate::timetable::Ticked;

#[derive(Default)]
pub(super) struct Fit {
    /// What keeps each hold of a free train, and each unknown closure, between the same two frozen trains.
    pub bounds: Vec<Bound>,
    /// As in a [revision](rail_model::Revision).
    pub order: Vec<(u32, TrainId)>,
    /// The frozen trains that pass before an unknown closure.
    pub before_closures: Vec<(ClosureId, Moment)>,
}

impl Fit {
    /// `timetable` and `paths` are those of `part`, in a plan that keeps them apart from the sorted `fringe`.
    /// That plan is stated at `scale`. The error lists the frozen trains that are in their way.
    pub fn new(
        survey: &Survey,
        (part, fringe): (&Part, &[TrainId]),
        paths: &[Vec<EventId>],
        timetable: &Ticked,
        scale: &Integer,
    ) -> Result<Self, Vec<TrainId>> {
        let windows = timetable.ticks.iter().map(|journey| vec![[0, u32::MAX]; journey.len()]).collect();
        let (fineness, fit, in_the_way) =
            (&timetable.per_unit / &survey.base.scale, Self::default(), BTreeSet::new());
        let mut fitting = Fitting {
            survey,
            part,
            fringe,
            timetable,
            fineness,
            scale,
            stretch: scale / &survey.base.scale,
            fit,
            windows,
            in_the_way,
        };
        (0..part.trains.len()).for_each(|train| fitting.place_holds(TrainId::new(train), &paths[train]));
        survey.cast.unknown_closures.iter().for_each(|&closure| fitting.place_closure(closure));
        if fitting.in_the_way.is_empty() {
            fitting.place_events();
        }
        if fitting.in_the_way.is_empty() {
            Ok(fitting.fit)
        } else {
            Err(fitting.in_the_way.into_iter().collect())
        }
    }
}

struct Fitting<'a> {
    survey: &'a Survey<'a>,
    part: &'a Part,
    fringe: &'a [TrainId],
    timetable: &'a Ticked,
    /// The timetable's ticks for each of the base's.
    fineness: Integer,
    scale: &'a Integer,
    /// The plan's units for each of the base's ticks.
    stretch: Integer,
    fit: Fit,
    /// By train and position: the least and the greatest number of the base's events that may precede it.
    windows: Vec<Vec<[u32; 2]>>,
    in_the_way: BTreeSet<TrainId>,
}

impl<'a> Fitting<'a> {
    fn place_holds(&mut self, train: TrainId, path: &[EventId]) {
        let timetable = self.timetable;
        let graph = &self.survey.system.trains[self.part.trains[train.index()]].steps;
        for stay in graph.stays(path.iter().copied()) {
            let hold = &graph.holds[stay.hold];
            if !self.survey.system.is_exclusive(hold.resource) {
                continue;
            }
            let [taken, released] = [stay.taken, stay.released].map(|position| Moment::new(train, position));
            let tick = timetable.at(taken) / &self.fineness;
            let [previous, next] = self.neighbours(hold.resource, |own| own.cleared <= tick);
            // A hold that takes time has only one place among the fringe, so the plan has these bounds already.
            let takes_time = timetable.at(taken) < timetable.at(released);
            let fringe = self.fringe;
            let is_new = |own: &&Occupant| !takes_time || fringe.binary_search(&own.release.train).is_err();
            if let Some(previous) = previous.filter(is_new) {
                let least = self.form(&previous.cleared);
                self.fit.bounds.push(Bound { earlier: None, later: Some(taken), least });
            }
            if let Some(next) = next.filter(is_new) {
                for buffer in hold.buffers.iter().chain(hold.buffers.is_empty().then_some(&Linear::ZERO)) {
                    let buffer = Form::scaled(buffer, self.scale);
                    if timetable.at(released) + timetable.ticks_of(&buffer) > &next.taken * &self.fineness {
                        self.in_the_way.insert(next.release.train);
                    }
                    let least = &buffer - &self.form(&next.taken);
                    self.fit.bounds.push(Bound { earlier: Some(released), later: None, least });
                }
            }
            let windows = &mut self.windows[train.index()];
            windows[stay.taken][0] = windows[stay.taken][0].max(previous.map_or(0, |own| own.ranks[1] + 1));
            windows[stay.released][1] =
                windows[stay.released][1].min(next.map_or(u32::MAX, |own| own.ranks[0]));
        }
    }

    fn place_closure(&mut self, id: ClosureId) {
        let closure = &self.survey.system.closures[id];
        let [from, to] = [&closure.from, &closure.to].map(|end| Form::scaled(end, self.scale));
        let [starts, ends] = [&from, &to].map(|end| self.timetable.ticks_of(end));
        for &resource in &closure.resources {
            let is_before = |own: &Occupant| &own.released * &self.fineness <= starts;
            let [previous, next] = self.neighbours(resource, is_before);
            let after = previous.map(|own| &self.form(&own.released) - &from);
            for least in after.into_iter().chain(next.map(|own| &to - &self.form(&own.taken))) {
                self.fit.bounds.push(Bound { earlier: None, later: None, least });
            }
            let is_in_the_way = |own: &&Occupant| &own.taken * &self.fineness < ends;
            self.in_the_way.extend(next.filter(is_in_the_way).map(|own| own.release.train));
            let before = self.survey.base.occupants(resource).iter().take_while(|own| is_before(own));
            let frozen: Vec<_> =
                before.filter(|own| self.is_frozen(own.release.train)).map(|own| (id, own.release)).collect();
            self.fit.before_closures.extend(frozen);
        }
    }

    /// Puts each event as early into the base's order as its time, its handovers and the event before it allow.
    fn place_events(&mut self) {
        let base = self.survey.base;
        let (mut next, mut preceding) = (vec![0; self.part.trains.len()], 0);
        for &train in &self.timetable.order {
            let position = next[train.index()];
            next[train.index()] += 1;
            // Rounded up to the base's ticks.
            let time =
                &((self.timetable.at(Moment::new(train, position)) + &self.fineness - 1) / &self.fineness);
            let [earliest, latest] = self.windows[train.index()][position];
            preceding = preceding.max(earliest);
            // The place is mostly a few events on, so the search widens from there.
            let later = &base.instants[preceding as usize..];
            let strides = std::iter::successors(Some(1), |stride| Some(4 * stride));
            let reach =
                strides.take_while(|&stride| stride < later.len()).find(|&stride| later[stride] >= *time);
            preceding +=
                later[..reach.unwrap_or(later.len())].partition_point(|instant| instant < time) as u32;
            if preceding > latest {
                self.in_the_way.insert(base.plan.order[latest as usize]);
            }
            self.fit.order.push((preceding, self.part.trains[train.index()]));
        }
    }

    /// The last frozen occupant that `is_before`, and the first that is not.
    fn neighbours(
        &self,
        resource: Resource,
        is_before: impl Fn(&Occupant) -> bool,
    ) -> [Option<&'a Occupant>; 2] {
        let all = self.survey.base.occupants(resource);
        let (before, after) = all.split_at(all.partition_point(is_before));
        let is_frozen = |own: &&Occupant| self.is_frozen(own.release.train);
        [before.iter().rev().find(is_frozen), after.iter().find(is_frozen)]
    }

    fn form(&self, tick: &Integer) -> Form {
        Form::constant(tick * &self.stretch)
    }

    fn is_frozen(&self, train: TrainId) -> bool {
        self.part.trains.binary_search(&train).is_err()
    }
}
