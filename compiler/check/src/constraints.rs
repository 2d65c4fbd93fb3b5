//! Whether the constraints hold, and the visits that the objective requires happen.

use std::sync::Arc;

use rail_model::{Alternative, Comparison, Number, System, Timetable, Visit};

use crate::journey::Journey;
use crate::violation::Violation;

pub(crate) fn check_constraints(
    system: &System,
    timetable: &Timetable,
    journeys: &[Arc<Journey>],
) -> Result<(), Violation> {
    let visits = Visits { timetable, journeys };
    let require = |visit: &Visit| match visits.time_of(visit) {
        Some(_) => Ok(()),
        None => Err(Violation::Visit(system.trains[visit.train].name.clone())),
    };
    for (index, constraint) in system.constraints.iter().enumerate() {
        if !constraint.alternatives.iter().any(|alternative| visits.meet(alternative)) {
            if let [only] = &constraint.alternatives[..] {
                only.visits.iter().try_for_each(require)?;
            }
            return Err(Violation::Constraint(index + 1));
        }
    }
    system.objective.iter().flat_map(|cost| cost.required_visits()).try_for_each(require)
}

struct Visits<'a> {
    timetable: &'a Timetable,
    journeys: &'a [Arc<Journey>],
}

impl Visits<'_> {
    fn time_of(&self, visit: &Visit) -> Option<&Number> {
        let train = visit.train.index();
        let events = self.journeys[train].calls.iter().zip(&self.timetable.journeys[train]);
        let mut times = events
            .filter(|(call, _)| call.kind == visit.kind && visit.place.contains(call.site))
            .map(|(_, timed)| &timed.time);
        match visit.count {
            Some(count) => times.nth(count.get() as usize - 1),
            None => times.next().filter(|_| times.next().is_none()),
        }
    }

    fn meet(&self, alternative: &Alternative) -> bool {
        alternative.visits.iter().all(|visit| self.time_of(visit).is_some())
            && alternative.comparisons.iter().all(|comparison| self.holds(comparison) == Some(true))
    }

    /// `None` when one of its visits does not happen.
    fn holds(&self, comparison: &Comparison) -> Option<bool> {
        let time = |visit: &Option<Visit>| match visit {
            Some(visit) => self.time_of(visit).cloned(),
            None => Some(Number::ZERO),
        };
        let elapsed = time(&comparison.later)? - time(&comparison.earlier)?;
        let least = comparison.least.at(&self.timetable.point);
        Some(elapsed > least || (elapsed == least && !comparison.strict))
    }
}
