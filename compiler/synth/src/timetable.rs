//! The earliest timetable of a plan at a point.

use rail_check::{Violation, check_timetable};
use rail_model::{EventId, Moment, Number, Plan, System, TimedEvent, Timetable, TrainId};
use rail_solver::{Point, earliest};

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

impl Stated<'_> {
    /// The earliest times, not yet checked.
    pub fn timetable(&self, plan: &Plan, point: &Point) -> Result<Timetable, Fault> {
        let largest_margin = Number::from_parts(self.scale.clone(), MARGINS_PER_UNIT.into());
        let solution = earliest(self.variable_count, &self.differences, point, largest_margin)
            .ok_or(Fault::NoTimetable)?;
        // Over one denominator, times are sorted as integers and each is reduced only once.
        let mut all = solution.times;
        all.extend(point.to_numbers());
        let Point { mut numerators, denominator } = Point::from_numbers(&all);
        let fine = Point { numerators: numerators.split_off(self.variable_count), denominator };
        let ticks_of = |(train, path): (usize, &Vec<EventId>)| {
            let times =
                (0..path.len()).map(|position| self.time(Some(Moment::new(TrainId::new(train), position))));
            times.map(|time| time.offset.at(&fine) + &numerators[time.variable.index()]).collect::<Vec<_>>()
        };
        let ticks: Vec<_> = plan.paths.iter().enumerate().map(ticks_of).collect();
        // The sort is stable, so the plan's order still settles each instant.
        let mut moments: Vec<Moment> = plan.moments().collect();
        moments.sort_by_key(|moment| &ticks[moment.train.index()][moment.position as usize]);
        let ticks_per_unit = &fine.denominator * &self.scale;
        let timed = |(&event, ticks)| TimedEvent {
            event,
            time: Number::from_parts_signed(ticks, ticks_per_unit.clone()),
        };
        let journeys = std::iter::zip(&plan.paths, ticks)
            .map(|(path, ticks)| path.iter().zip(ticks).map(timed).collect());
        Ok(Timetable {
            point: point.to_numbers(),
            journeys: journeys.collect(),
            order: moments.into_iter().map(|moment| moment.train).collect(),
            margin: solution.margin.map(|margin| margin / &self.scale),
        })
    }
}
