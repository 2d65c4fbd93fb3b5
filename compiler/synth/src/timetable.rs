//! The earliest timetable of a plan at a point.

use rail_check::{Violation, check_timetable};
use rail_model::{EventId, Integer, Moment, Number, Plan, System, TimedEvent, Timetable, TrainId};
use rail_solver::{Form, Point, earliest};

use crate::Fault;
use crate::piece::{Events, Stated};

/// Events lie a tenth of a time unit past a strict bound, or a smaller power of ten where they must.
pub(crate) const MARGINS_PER_UNIT: u32 = 10;

/// Every event as early as the plan's journeys and orders allow. The checker has passed the result.
pub fn timetable_at(system: &System, plan: &Plan, values: &[Number]) -> Result<Timetable, Fault> {
    if values.len() != system.parameters.len() || plan.paths.len() != system.trains.len() {
        return Err(Violation::Malformed.into());
    }
    let point = Point::from_numbers(values);
    let timetable = Stated::new(system, plan, &point, Events::Merged)?.timetable(plan, &point)?;
    check_timetable(system, &timetable)?;
    Ok(timetable)
}

/// A timetable in whole ticks, which are quick to compare.
pub(crate) struct Ticked {
    /// By train and position.
    pub ticks: Vec<Vec<Integer>>,
    /// A multiple of the scale at which the plan was stated.
    pub per_unit: Integer,
    pub order: Vec<TrainId>,
    pub point: Vec<Number>,
    /// The point again, over the ticks for each unit of the plan.
    fine: Point,
    margin: Option<Number>,
}

impl Ticked {
    pub fn at(&self, moment: Moment) -> &Integer {
        &self.ticks[moment.train.index()][moment.position as usize]
    }

    /// The value of a form at the scale of the plan.
    pub fn ticks_of(&self, form: &Form) -> Integer {
        form.at(&self.fine)
    }

    pub fn timetable<'a>(&self, paths: impl IntoIterator<Item = &'a Vec<EventId>>) -> Timetable {
        let timed = |(&event, ticks): (&EventId, &Integer)| TimedEvent {
            event,
            time: Number::from_parts_signed(ticks.clone(), self.per_unit.clone()),
        };
        let journeys = std::iter::zip(paths, &self.ticks)
            .map(|(path, ticks)| path.iter().zip(ticks).map(timed).collect());
        let (point, order, margin) = (self.point.clone(), self.order.clone(), self.margin.clone());
        Timetable { point, journeys: journeys.collect(), order, margin }
    }
}

impl Stated<'_> {
    /// The earliest times, not yet checked.
    pub fn timetable(&self, plan: &Plan, point: &Point) -> Result<Timetable, Fault> {
        Ok(self.ticked(plan, plan.paths.len(), point)?.timetable(&plan.paths))
    }

    /// The same for the first so many trains, among which each copy has its original.
    pub fn ticked(&self, plan: &Plan, trains: usize, point: &Point) -> Result<Ticked, Fault> {
        let largest_margin = Number::from_parts(self.scale.clone(), MARGINS_PER_UNIT.into());
        let solution = earliest(self.variable_count, &self.differences, point, largest_margin)
            .ok_or(Fault::NoTimetable)?;
        let mut all = solution.times;
        all.extend(point.to_numbers());
        let Point { mut numerators, denominator } = Point::from_numbers(&all);
        let fine = Point { numerators: numerators.split_off(self.variable_count), denominator };
        let own_ticks = |train: usize| {
            let times = self.times_of(TrainId::new(train)).iter();
            times.map(|time| time.offset.at(&fine) + &numerators[time.variable.index()]).collect()
        };
        let mut ticks: Vec<Vec<Integer>> = (0..trains).map(own_ticks).collect();
        for (train, (owner, shift)) in self.owners[..trains].iter().enumerate() {
            if owner.index() != train {
                let shift = shift.at(&fine);
                ticks[train] = ticks[owner.index()].iter().map(|own| own + &shift).collect();
            }
        }
        let moments = plan.moments().filter(|moment| moment.train.index() < trains);
        let timed =
            moments.map(|moment| (&ticks[moment.train.index()][moment.position as usize], moment.train));
        Ok(Ticked {
            order: sorted_by_time(timed),
            ticks,
            per_unit: &fine.denominator * &self.scale,
            point: point.to_numbers(),
            fine,
            margin: solution.margin.map(|margin| margin / &self.scale),
        })
    }
}

/// The sort is stable, so the plan's order still settles each instant.
fn sorted_by_time<'a>(events: impl Iterator<Item = (&'a Integer, TrainId)>) -> Vec<TrainId> {
    // No time is negative. The machine word decides nearly always, and much faster.
    let mut events: Vec<_> =
        events.map(|(time, train)| (i64::try_from(time).unwrap_or(i64::MAX), time, train)).collect();
    events.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.cmp(b.1)));
    events.into_iter().map(|event| event.2).collect()
}
