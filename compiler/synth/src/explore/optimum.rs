//! Searches that need only part of the region: its best point, or any point at all.

use rail_model::{Linear, Plan};
use rail_solver::{Extremum, Form, Inequality, Point};

use super::{Explorer, Finding};
use crate::{Fault, Halt};

/// The work spent on tightening a plan when any would do: about a fifth of a second.
const POLISH: u64 = 15_000;
/// On a large model a conflict costs many units of work, so no probe gets the whole allowance in conflicts.
const PROBES_PER_ALLOWANCE: u64 = 32;

/// Keeps in `best` the finding whose piece reaches the greatest `gain`.
pub(crate) fn best(explorer: &mut Explorer, gain: &Form, best: &mut Option<Finding>) -> Result<(), Halt> {
    ascend(explorer, gain, u64::MAX, best)
}

/// Keeps in `best` some finding. The first may use all the slack of a loose deadline, which no planner would
/// accept, so a little more work goes into meeting the deadlines sooner.
pub(crate) fn good_plan(explorer: &mut Explorer, best: &mut Option<Finding>) -> Result<(), Halt> {
    let gain = -&explorer.easiness.sum(true);
    match ascend(explorer, &gain, POLISH, best) {
        Err(Halt::Stopped) if best.is_some() => Ok(()),
        outcome => outcome,
    }
}

/// Finds ever better plans, until there is none or `allowance` more work is done than the first one took.
fn ascend(
    explorer: &mut Explorer,
    gain: &Form,
    allowance: u64,
    best: &mut Option<Finding>,
) -> Result<(), Halt> {
    let (mut no_better, mut previous): (Option<Inequality>, Option<Point>) = (None, None);
    let mut end = u64::MAX;
    let value = |point: &Point| point.fraction(gain.at(point));
    while explorer.work < end
        && let Some((task, point)) = explorer.next_task()?
    {
        if !no_better.as_ref().is_some_and(|row| row.holds_at(&point)) {
            let behind = previous.take().filter(|previous| value(previous) < value(&point));
            let budget = task.budget.min((end - explorer.work).div_ceil(PROBES_PER_ALLOWANCE));
            let Some((plan, at)) = explorer.probe_ahead(behind.as_ref(), &point, budget)? else {
                explorer.settle_or_postpone(task, &point);
                continue;
            };
            previous = best.is_some().then_some(point);
            end = end.min(explorer.work.saturating_add(allowance));
            let finding = best.insert(explorer.examine(plan, at)?);
            let reached = explorer.domain.with(&finding.piece).ok_or(Fault::NoTimetable)?.maximize(gain);
            let Some(Extremum { value, attained }) = reached.filter(|_| !gain.terms.is_empty()) else {
                return Ok(());
            };
            no_better = Some(Inequality::from_linear(&(&Linear::from(value) - &gain.to_linear()), !attained));
        }
        explorer.cut_out_feasible(task, no_better.as_slice());
    }
    Ok(())
}

/// A plan and its point, if some point has a schedule. The outer `None` says that `allowance` has run out.
/// The work done is taken off it.
pub(crate) fn any_plan(
    explorer: &mut Explorer,
    allowance: &mut u64,
) -> Result<Option<Option<(Plan, Point)>>, Halt> {
    let answer = loop {
        let Some((task, point)) = explorer.next_task()? else { break Some(None) };
        if explorer.work > *allowance {
            break None;
        }
        if let Some(plan) = explorer.probe(&point, task.budget)? {
            break Some(Some((plan, point)));
        }
        explorer.settle_or_postpone(task, &point);
    };
    *allowance = allowance.saturating_sub(explorer.work);
    Ok(answer)
}
