//! The region of a clock-face service, from as few of its copies as show every way in which they can meet.
//!
//! Each train has a *window* that holds its journey and its buffers at every point. A copy *repeats* an earlier
//! one if nothing names it, no closure can touch its window, and all earlier trains in its window are, so much
//! earlier, in the other's. Any trains that meet are then a repetition of some that end with a train that repeats
//! none. So those trains, and the earlier ones in their windows, have the region of all.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_model::{
    Cost, Fold, Folded, FoldedTrain, Linear, Number, System, TrainId, Witness, least_over_domain,
};
use rail_solver::{Inequality, Stopped};
use rustc_hash::FxHashMap;

use crate::domain::domain;
use crate::encode::Reaches;
use crate::part::{Part, families};
use crate::timetable::MARGINS_PER_UNIT;
use crate::{Control, Cover, Fault, Halt, timetable_at};

/// Fewer copies are not worth the search for windows.
const FEWEST_COPIES: usize = 8;
/// A copy is compared with so many of those before it.
const MOST_COMPARED: usize = 12;
/// Where a window has more trains in it, the service is too dense to fold.
const MOST_NEIGHBOURS: usize = 200;

/// A start, and an end unless there is no bound.
type Window = (Number, Option<Number>);

/// Fills `cover`, or returns false when the system does not fold to at most two thirds of its trains.
pub(crate) fn cover(system: &System, control: &Control, cover: &mut Cover) -> Result<bool, Halt> {
    if system.trains.iter().filter(|train| train.copy_of.is_some()).count() < FEWEST_COPIES {
        return Ok(false);
    }
    let fold = Service::new(system, control.stop)?.fold();
    let Some(fold) = fold.filter(|fold| 3 * fold.present.len() <= 2 * system.trains.len()).map(Arc::new)
    else {
        return Ok(false);
    };
    let smaller = Part::whole(system).with_trains(system, fold.present.iter().copied()).system(system);
    let outcome = cover.as_a_day_or_a_whole(&smaller, control);
    cover.suspects.iter_mut().for_each(|train| *train = fold.present[train.index()]);
    for witness in std::mem::take(&mut cover.witnesses) {
        let rows = witness.piece.iter().flat_map(Inequality::from_row);
        let cell = domain(&system.parameters).cut(rows).ok_or(Fault::NoTimetable)?;
        let (plan, point) = (witness.plan(&smaller).into_owned(), cell.point(MARGINS_PER_UNIT).to_numbers());
        let folded = Some(Folded { fold: fold.clone(), timetable: timetable_at(&smaller, &plan, &point)? });
        let witness = Witness { folded, ..Witness::new(witness.piece, plan) };
        if cfg!(debug_assertions) {
            timetable_at(system, &witness.plan(system), &point)?;
        }
        cover.witnesses.push(witness);
    }
    outcome.map(|()| true)
}

struct Service<'a> {
    /// The next four are by train. A train whose shift is unknown is no member of its family.
    families: Vec<TrainId>,
    shifts: Vec<Option<&'a Number>>,
    windows: Vec<Window>,
    is_named: Vec<bool>,
    /// By family, in the order of their shifts.
    members: FxHashMap<TrainId, Vec<(&'a Number, TrainId)>>,
    closures: Vec<Window>,
}

impl<'a> Service<'a> {
    fn new(system: &'a System, stop: &AtomicBool) -> Result<Self, Stopped> {
        const NO_SHIFT: &Linear = &Linear::ZERO;
        let reaches = Reaches::new(system, &domain(&system.parameters).point(2), stop)?;
        let shifts =
            system.trains.iter().map(|own| own.copy_of.as_ref().map_or(NO_SHIFT, |copy| &copy.shift));
        let (families, shifts): (_, Vec<_>) = (families(system), shifts.map(Linear::as_constant).collect());
        let (mut windows, mut originals) = (Vec::new(), FxHashMap::default());
        let mut members: FxHashMap<TrainId, Vec<_>> = FxHashMap::default();
        for (train, (&family, shift)) in std::iter::zip(&families, &shifts).enumerate() {
            let (train, Some(shift)) = (TrainId::new(train), *shift) else {
                windows.push(reaches.window(TrainId::new(train)));
                continue;
            };
            let (start, end) = &*originals.entry(family).or_insert_with(|| reaches.window(family));
            windows.push((start + shift, end.as_ref().map(|end| end + shift)));
            members.entry(family).or_default().push((shift, train));
        }
        members.values_mut().for_each(|own| own.sort_unstable());
        let mut is_named = vec![false; system.trains.len()];
        let visits = system.constraints.iter().flat_map(|constraint| constraint.visits());
        for visit in visits.chain(system.objective.iter().flat_map(Cost::required_visits)) {
            is_named[visit.train.index()] = true;
        }
        let least = |term: &Linear| least_over_domain(term, &system.parameters);
        let closures = system.closures.iter().map(|closure| {
            let ends = [&closure.from, &closure.to];
            let start = ends.map(least).into_iter().min().flatten().unwrap_or(Number::NEG_ONE);
            (start, ends.map(|end| least(&-end)).into_iter().min().flatten().map(|end| -end))
        });
        Ok(Self { families, shifts, windows, is_named, members, closures: closures.collect() })
    }

    fn fold(&self) -> Option<Fold> {
        let mut ranked: Vec<TrainId> = (0..self.windows.len()).map(TrainId::new).collect();
        ranked.sort_by_key(|train| &self.windows[train.index()].0);
        let mut trains: Vec<Option<FoldedTrain>> = vec![None; ranked.len()];
        let (mut present, mut meeting) = (Vec::new(), Vec::<TrainId>::new());
        for (rank, &train) in ranked.iter().enumerate() {
            meeting.retain(|other| overlap(&self.windows[other.index()], &self.windows[train.index()]));
            meeting.push(train);
            (meeting.len() <= MOST_NEIGHBOURS).then_some(())?;
            let images = self.images(train, &meeting).unwrap_or_default();
            present.extend(meeting.iter().filter(|_| images.is_empty()));
            trains[train.index()] = Some(FoldedTrain { model: (train, Number::ZERO), rank, images });
        }
        present.sort_unstable();
        present.dedup();
        let mut trains: Vec<FoldedTrain> = trains.into_iter().collect::<Option<_>>()?;
        let position = |train: TrainId| present.binary_search(&train).ok().map(TrainId::new);
        for (train, own) in trains.iter_mut().enumerate() {
            own.model = match position(TrainId::new(train)) {
                Some(itself) => (itself, Number::ZERO),
                None => {
                    let &(first_shift, first) = self.members[&self.families[train]].first()?;
                    (position(first)?, self.shifts[train]? - first_shift)
                }
            };
        }
        Some(Fold { present, trains })
    }

    /// If a copy repeats an earlier one: for each of `meeting`, the train that is as much earlier.
    fn images(&self, copy: TrainId, meeting: &[TrainId]) -> Option<Vec<(TrainId, TrainId)>> {
        let (shift, window) = (self.shifts[copy.index()]?, &self.windows[copy.index()]);
        if self.is_named[copy.index()] || self.closures.iter().any(|closure| overlap(closure, window)) {
            return None;
        }
        let family = &self.members[&self.families[copy.index()]];
        let earlier = &family[..family.partition_point(|member| member.0 < shift)];
        let mut images = earlier.iter().rev().take(MOST_COMPARED).find_map(|member| {
            let distance = shift - member.0;
            meeting
                .iter()
                .map(|&train| Some((train, self.earlier_by(train, &distance)?)))
                .collect::<Option<Vec<_>>>()
        })?;
        images.sort_unstable();
        Some(images)
    }

    /// `None` too where two members have one shift: they must not get the same image.
    fn earlier_by(&self, train: TrainId, distance: &Number) -> Option<TrainId> {
        let (shift, family) = (self.shifts[train.index()]?, &self.members[&self.families[train.index()]]);
        let only = |shift: &Number| {
            let from_there = &family[family.partition_point(|member| member.0 < shift)..];
            let mut alike = from_there.iter().take_while(|member| member.0 == shift);
            alike.next().filter(|_| alike.next().is_none()).map(|member| member.1)
        };
        only(shift).and(only(&(shift - distance)))
    }
}

fn overlap(a: &Window, b: &Window) -> bool {
    [(a, b), (b, a)].into_iter().all(|(first, second)| first.1.as_ref().is_none_or(|end| *end >= second.0))
}
