//! When the trains of a conflict would be on the contested track at once.

use std::sync::Arc;

use rail_model::{Contest, Integer, Moment, Number, Resource, Rule, System, Timetable, TrainId};

use crate::explore::{self, Explorer, Tally};
use crate::piece::{Events, Stated};
use crate::{Control, Halt};

/// Lets the trains of `part` run through each other, each as early as the constraints allow. False when
/// even that has no schedule.
pub(super) fn fill_in(
    part: &System,
    contests: &mut [Contest],
    control: &Control,
    tally: &Arc<Tally>,
    allowance: &mut u64,
) -> Result<bool, Halt> {
    if contests.is_empty() {
        return Ok(true);
    }
    let mut explorer = Explorer::within(part, Some(&[]), control, tally.clone())?;
    let Some(Some((plan, point))) = explore::any_plan(&mut explorer, allowance)? else { return Ok(false) };
    let mut gaps = plan.gaps(part).unwrap_or_default();
    gaps.retain(|gap| !matches!(gap.rule, Rule::Handover(_)));
    let stated = Stated::of_gaps(part, gaps, &point, Events::Separate, &Integer::ONE);
    // A deadline moves no event, but any other parameter may.
    let moves_events = |own: &rail_solver::Difference| own.later.0 != 0 && !own.least.terms.is_empty();
    if !stated.differences.iter().any(moves_events) {
        let timetable = stated.timetable(&plan, &point)?;
        contests
            .iter_mut()
            .for_each(|contest| contest.overlap = first_overlap(part, &timetable, contest.resource));
    }
    Ok(true)
}

fn first_overlap(system: &System, timetable: &Timetable, resource: Resource) -> Option<[Number; 2]> {
    let mut holds: Vec<(Number, Number, TrainId)> = Vec::new();
    for (id, train) in TrainId::enumerate(&system.trains) {
        for stay in train.steps.stays(timetable.path(id)) {
            let hold = &train.steps.holds[stay.hold];
            if hold.resource == resource {
                let buffers = hold.buffers.iter().map(|buffer| buffer.as_constant().cloned());
                let buffer = buffers.collect::<Option<Vec<_>>>()?.into_iter().max().unwrap_or_default();
                let [taken, released] =
                    [stay.taken, stay.released].map(|at| timetable.time(Moment::new(id, at)));
                holds.push((taken.clone(), released + buffer, id));
            }
        }
    }
    holds.sort();
    let overlapping = holds.windows(2).find(|pair| pair[0].2 != pair[1].2 && pair[1].0 < pair[0].1)?;
    Some([overlapping[1].0.clone(), (&overlapping[0].1).min(&overlapping[1].1).clone()])
}
