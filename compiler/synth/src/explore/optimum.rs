//! Searches that need only part of the region: its best point, or any point at all.

use rail_model::Plan;
use rail_solver::{Extremum, Form, Inequality, Point};

use super::{Explorer, Finding};
use crate::{Fault, Halt};

/// Finds plans whose pieces reach an ever greater `gain`.
pub(crate) struct Ascent<'a> {
    explorer: Explorer<'a>,
    gain: &'a Form,
    /// The point at which the last plan was asked for.
    previous: Option<Point>,
}

impl<'a> Ascent<'a> {
    pub fn new(explorer: Explorer<'a>, gain: &'a Form) -> Self {
        Self { explorer, gain, previous: None }
    }

    pub fn explorer(&self) -> &Explorer<'a> {
        &self.explorer
    }

    pub fn work(&self) -> u64 {
        self.explorer.work
    }

    /// Every point is refuted, or was said to be no better.
    pub fn is_exhausted(&self) -> bool {
        self.explorer.open.is_empty()
    }

    /// A plan that works outside `no_better`, with the most that its piece gains unless that is unbounded.
    /// `None` when there is no such plan, or the work has reached `end`.
    pub fn better(
        &mut self,
        no_better: Option<&Inequality>,
        end: u64,
    ) -> Result<Option<(Finding, Option<Extremum>)>, Halt> {
        let (explorer, gain) = (&mut self.explorer, self.gain);
        let value = |point: &Point| point.fraction(gain.at(point));
        // Every turn gets somewhere, even if stating the problem has used it up.
        while let Some((task, point)) = explorer.next_task()? {
            if let Some(row) = no_better.filter(|row| row.holds_at(&point)) {
                explorer.cut_out_feasible(task, std::slice::from_ref(row));
                continue;
            }
            let behind = self.previous.take().filter(|previous| value(previous) < value(&point));
            if let Some((plan, at)) = explorer.probe_ahead(behind.as_ref(), &point, task.budget)? {
                self.previous = no_better.is_some().then_some(point);
                explorer.open.push_back(task);
                let finding = explorer.examine(plan, at)?;
                let extremum = explorer.domain.with(&finding.piece).ok_or(Fault::NoTimetable)?.maximize(gain);
                return Ok(Some((finding, extremum)));
            }
            explorer.settle_or_postpone(task, &point);
            if explorer.work >= end {
                break;
            }
        }
        Ok(None)
    }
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
