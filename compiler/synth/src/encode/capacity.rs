//! What a bottleneck can carry: the trains that must pass one resource need the shortest tour through
//! their headways, from the first one's earliest arrival to the last one's deadline.
//!
//! Clause learning would have to refute each order by itself. The tour bounds them all at once, and
//! its order is a good first schedule.

use std::sync::atomic::AtomicBool;

use rail_model::Integer;
use rail_solver::{
    Coordinates, Difference, Form, Inequality, Lit, Point, TimeVar, longest_paths, shortest_tour,
};
use rustc_hash::FxHashSet;

use super::Encoding;
use super::blueprint::ClaimId;
use super::runner::RunnerId;

/// Fewer trains need no help, and for more the tour itself would take too long.
const TRAINS: std::ops::RangeInclusive<usize> = 4..=120;
const TOUR_BRANCHES: usize = 2000;

/// A train at the bottleneck.
struct Member {
    claim: (RunnerId, ClaimId),
    variable: TimeVar,
    /// The variable is at least `head`, and at most `-tail`.
    head: Form,
    tail: Form,
}

impl Encoding {
    /// Rows that every feasible point meets. `heads` are lower bounds of the time variables, and
    /// `sample` is a point of the coordinates.
    pub(super) fn capacity_rows(
        &mut self,
        heads: &[Option<Form>],
        sample: &Point,
        stop: &AtomicBool,
    ) -> Vec<Inequality> {
        let reversed: Vec<Difference> =
            self.engine.required_by(Lit::TRUE).map(|own| own.reversed()).collect();
        let tails = longest_paths(self.engine.size().times, &reversed, sample);
        let mut tried = FxHashSet::default();
        let mut tightest: Option<(Integer, Vec<Member>)> = None;
        let mut rows = Vec::new();
        let member = |claim @ (id, own): (RunnerId, ClaimId)| {
            let runner = &self.runners[id.index()];
            let variable = runner.variable(runner.claim(own).take.variable);
            let head = heads[variable.index()].clone().unwrap_or_default();
            Some(Member { claim, variable, head, tail: tails[variable.index()].clone()? })
        };
        for claims in self.unavoidable_claims() {
            let members: Vec<Member> = claims.into_iter().filter_map(member).collect();
            let key = |pair: &[Member]| {
                (pair[0].variable, pair[1].variable, self.order(pair[0].claim, pair[1].claim))
            };
            if !TRAINS.contains(&members.len())
                || !tried.insert(members.windows(2).map(key).collect::<Vec<_>>())
            {
                continue;
            }
            let Some((length, order)) = self.tour(&members, sample, stop) else { continue };
            if tightest.as_ref().is_none_or(|(most, _)| length.at(sample) > *most) {
                let mut members: Vec<Option<Member>> = members.into_iter().map(Some).collect();
                tightest = Some((
                    length.at(sample),
                    order.iter().filter_map(|&index| members[index].take()).collect(),
                ));
            }
            rows.push(Inequality::new(-&length, false));
        }
        let sequence = tightest.map(|(_, members)| members).unwrap_or_default();
        for (position, second) in sequence.iter().enumerate() {
            for first in &sequence[..position] {
                if let Some(order) = self.order(first.claim, second.claim) {
                    self.engine.suggest(order);
                }
            }
        }
        rows
    }

    /// A form that is at most the weight of the cycle of any order, and the best order found.
    fn tour(&self, members: &[Member], sample: &Point, stop: &AtomicBool) -> Option<(Form, Vec<usize>)> {
        let headway = |first: &Member, second: &Member| {
            let differences = self.engine.required_by(self.order(first.claim, second.claim)?);
            let direct =
                differences.filter(|own| (own.earlier, own.later) == (first.variable, second.variable));
            direct.map(|difference| difference.least).max_by_key(|least| least.at(sample))
        };
        let count = members.len();
        let pairs =
            || (0..count).flat_map(|from| (0..count).filter(move |&to| to != from).map(move |to| (from, to)));
        let headways: Vec<Form> =
            pairs().map(|(from, to)| headway(&members[from], &members[to])).collect::<Option<_>>()?;
        let coordinates = &self.engine.coordinates;
        let (step_slopes, steps) = split(headways.iter(), coordinates)?;
        let (head_slopes, heads) = split(members.iter().map(|member| &member.head), coordinates)?;
        let (tail_slopes, tails) = split(members.iter().map(|member| &member.tail), coordinates)?;
        // Stop 0 is time 0, and stop `i + 1` is member `i`.
        let mut costs = vec![vec![0; count + 1]; count + 1];
        for (index, (head, tail)) in std::iter::zip(heads, tails).enumerate() {
            (costs[0][index + 1], costs[index + 1][0]) = (head, tail);
        }
        for ((from, to), step) in pairs().zip(steps) {
            costs[from + 1][to + 1] = step;
        }
        let tour = shortest_tour(&costs, TOUR_BRANCHES, stop);
        let slopes = &(&head_slopes + &tail_slopes) + &step_slopes.times(&Integer::from(count - 1));
        Some((
            Form { constant: tour.lower_bound.into(), ..slopes },
            tour.order[1..].iter().map(|stop| stop - 1).collect(),
        ))
    }
}

/// Common slopes and a constant for each form, which together are at most that form.
fn split<'a>(
    forms: impl Iterator<Item = &'a Form> + Clone,
    coordinates: &Coordinates,
) -> Option<(Form, Vec<i64>)> {
    let least = forms.clone().cloned().reduce(|a, b| a.combine(&b, |x, y| x.min(y).clone()))?;
    let slopes = Form { constant: Integer::ZERO, ..least };
    let constants =
        forms.map(|form| i64::try_from(coordinates.excess(form, &slopes)).ok()).collect::<Option<_>>()?;
    Some((slopes, constants))
}
