//! Fits a timetable of the free trains between all the frozen ones.

use std::collections::BTreeSet;

use rail_model::{ClosureId, Linear, Moment, Number, Resource, Timetable, TrainId};

use super::base::Occupant;
use super::slabs::Survey;
use crate::part::Part;
use crate::piece::Bound;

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
    /// `timetable` is one of `part`. The error lists the frozen trains that are in its way.
    pub fn new(survey: &Survey, part: &Part, timetable: &Timetable) -> Result<Self, Vec<TrainId>> {
        let windows = timetable.journeys.iter().map(|journey| vec![[0, u32::MAX]; journey.len()]).collect();
        let mut fitting =
            Fitting { survey, part, timetable, fit: Self::default(), windows, in_the_way: BTreeSet::new() };
        (0..part.trains.len()).map(TrainId::new).for_each(|train| fitting.place_holds(train));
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
    timetable: &'a Timetable,
    fit: Fit,
    /// By train and position: the least and the greatest number of the base's events that may precede it.
    windows: Vec<Vec<[u32; 2]>>,
    in_the_way: BTreeSet<TrainId>,
}

impl<'a> Fitting<'a> {
    fn place_holds(&mut self, train: TrainId) {
        let timetable = self.timetable;
        let graph = &self.survey.system.trains[self.part.trains[train.index()]].steps;
        for stay in graph.stays(timetable.path(train)) {
            let hold = &graph.holds[stay.hold];
            if !self.survey.system.is_exclusive(hold.resource) {
                continue;
            }
            let [taken, released] = [stay.taken, stay.released].map(|position| Moment::new(train, position));
            let [previous, next] =
                self.neighbours(hold.resource, |own| own.cleared <= *timetable.time(taken));
            if let Some(previous) = previous {
                self.fit.bounds.push(Bound {
                    earlier: None,
                    later: Some(taken),
                    least: previous.cleared.clone().into(),
                });
                let earliest = &mut self.windows[train.index()][stay.taken][0];
                *earliest = (previous.ranks[1] + 1).max(*earliest);
            }
            let Some(next) = next else { continue };
            for buffer in hold.buffers.iter().chain(hold.buffers.is_empty().then_some(&Linear::ZERO)) {
                if timetable.time(released) + buffer.at(&timetable.point) > next.taken {
                    self.in_the_way.insert(next.release.train);
                }
                let least = buffer - &next.taken.clone().into();
                self.fit.bounds.push(Bound { earlier: Some(released), later: None, least });
            }
            let latest = &mut self.windows[train.index()][stay.released][1];
            *latest = next.ranks[0].min(*latest);
        }
    }

    fn place_closure(&mut self, id: ClosureId) {
        let closure = &self.survey.system.closures[id];
        let [from, to] = [&closure.from, &closure.to].map(|end| end.at(&self.timetable.point));
        for &resource in &closure.resources {
            let is_before = |own: &Occupant| own.released <= from;
            let [previous, next] = self.neighbours(resource, is_before);
            let mut require =
                |least: Linear| self.fit.bounds.push(Bound { earlier: None, later: None, least });
            previous.into_iter().for_each(|own| require(&Linear::from(own.released.clone()) - &closure.from));
            next.into_iter().for_each(|own| require(&closure.to - &own.taken.clone().into()));
            self.in_the_way.extend(next.filter(|own| own.taken < to).map(|own| own.release.train));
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
            let time: &Number = self.timetable.time(Moment::new(train, position));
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

    fn is_frozen(&self, train: TrainId) -> bool {
        self.part.trains.binary_search(&train).is_err()
    }
}
