//! An objective and its optimum in words.

use std::borrow::Cow;

use rail_model::{Cost, Number, Objective, Optimum, ParameterId, Scheduling, Sense, Status, System, Target};

use crate::quantity::{self, Notation, Side, Unit};
use crate::region_text;

/// An objective with more visits than this is not written out.
const MOST_VISITS: usize = 3;

/// What a search was given, or else the model's own objective.
pub fn in_force<'a>(system: &System, given: Option<&'a Objective>) -> Option<Cow<'a, Objective>> {
    let own =
        |cost: &Cost| Cow::Owned(Objective { sense: Sense::Minimize, target: Target::Sum(cost.clone()) });
    given.map(Cow::Borrowed).or_else(|| system.objective.as_ref().map(own))
}

/// `The least J is 20.`, or what there is to say instead.
pub fn headline(notation: &Notation, objective: &Objective, optimum: &Optimum, status: Status) -> String {
    let (target, unit) = (target(notation, &objective.target), unit(notation, &objective.target));
    let is_moment = unit == Unit::Clock || lone_visit(&objective.target);
    let (best, side, bound) = match (objective.sense, is_moment) {
        (Sense::Minimize, true) => ("earliest", "after", "lower"),
        (Sense::Minimize, false) => ("least", "above", "lower"),
        (Sense::Maximize, true) => ("latest", "before", "upper"),
        (Sense::Maximize, false) => ("greatest", "below", "upper"),
    };
    let Some(value) = &optimum.value else {
        return format!("There is no {best} {target}: it has no {bound} bound.");
    };
    let value = unit.readable(value, feasible_side(objective.sense));
    if matches!(&objective.target, Target::Sum(cost) if is_fixed(cost) && cost.fixed.terms().is_empty()) {
        return format!("The objective has no unknown in it: it is {value} in every timetable.");
    }
    match (status, optimum.attained) {
        (Status::Incomplete, true) => format!("The {best} {target} found so far is {value}."),
        (Status::Incomplete, false) => format!("The {best} {target} found so far is just {side} {value}."),
        (_, true) => format!("The {best} {target} is {value}."),
        (_, false) => format!(
            "There is no {best} {target}: it can come as close as you like to {value}, but stays {side} it."
        ),
    }
}

/// How far from proven the best value of a stopped search is.
pub fn gap(notation: &Notation, objective: &Objective, scheduling: &Scheduling) -> Option<String> {
    let best =
        scheduling.optimum.as_ref()?.value.as_ref().filter(|_| scheduling.status == Status::Incomplete)?;
    let Some(bound) = &scheduling.bound else { return Some("No bound on it is proven.".to_owned()) };
    let unit = unit(notation, &objective.target);
    let shown = unit.readable(bound, feasible_side(objective.sense).opposite());
    let side = if objective.sense == Sense::Minimize { "below" } else { "above" };
    Some(format!("No timetable gets {side} {shown}, so the gap is {}.", gap_size(unit, best, bound)))
}

/// `Best: 23 min, bound: 20 min, gap: 3 min (13.1 %).`, for a search that goes on.
pub fn progress(unit: Unit, best: &Number, bound: Option<&Number>) -> String {
    let rough = |value: &Number| unit.exact(&unit.coarsened(value, Side::Nearest));
    match bound {
        Some(bound) => {
            format!("Best: {}, bound: {}, gap: {}.", rough(best), rough(bound), gap_size(unit, best, bound))
        }
        None => format!("Best: {}.", rough(best)),
    }
}

/// `3 min (13.1 %)`, rounded up. A share of a time of day would mean nothing.
fn gap_size(unit: Unit, best: &Number, bound: &Number) -> String {
    let gap = (best - bound).max(bound - best);
    let span = if unit == Unit::Clock { Unit::Duration } else { unit };
    let shown = span.coarsened(&gap, Side::Up);
    let size = format!("{}{}", if shown == gap { "" } else { "under " }, span.exact(&shown));
    if unit == Unit::Clock || unit == Unit::Percent || *best.min(bound) < Number::ZERO || gap.is_zero() {
        return size;
    }
    let share = Side::Up.multiple(&(gap / best.max(bound)), &(Number::ONE / Number::from(1000)));
    format!("{size} ({})", quantity::percent(&share))
}

/// `J`, `v`, `arrival(red, A)` or `total delay`.
pub fn target(notation: &Notation, target: &Target) -> String {
    let cost = match target {
        Target::Sum(cost) if lone_parameter(target).is_none() => cost,
        _ => return lone_parameter(target).map(|id| notation.name(id)).unwrap_or_default(),
    };
    if !cost.delays.is_empty() && cost.wishes.is_empty() && cost.visits.is_empty() && cost.fixed.is_zero() {
        let is_weighted = cost.delays.iter().any(|delay| !delay.factor.is_one());
        return if is_weighted { "weighted delay" } else { "total delay" }.to_owned();
    }
    if !cost.delays.is_empty() || !cost.wishes.is_empty() || cost.visits.len() > MOST_VISITS {
        return "cost".to_owned();
    }
    let mut visits: Vec<_> = cost.visits.iter().collect();
    visits.sort_by_key(|(_, factor)| *factor < Number::ZERO);
    let visits = visits.into_iter().map(|(visit, factor)| match quantity::number(factor).as_str() {
        "1" => notation.visit(visit),
        "-1" => format!("-{}", notation.visit(visit)),
        factor => format!("{factor} * {}", notation.visit(visit)),
    });
    let fixed =
        (!cost.fixed.is_zero() || cost.visits.is_empty()).then(|| region_text::linear(notation, &cost.fixed));
    let join = |sum: String, part: String| match part.strip_prefix('-') {
        Some(size) => format!("{sum} - {size}"),
        None => format!("{sum} + {part}"),
    };
    visits.chain(fixed).reduce(join).unwrap_or_default()
}

/// The unit of the objective's value.
pub fn unit(notation: &Notation, target: &Target) -> Unit {
    match lone_parameter(target) {
        Some(id) => notation.unit(id),
        None if lone_visit(target) => notation.time_unit(),
        None => notation.duration_unit(),
    }
}

/// Whether the search looks for the chains that bound this objective. It does not for a long sum.
pub(crate) fn has_chains(objective: &Objective) -> bool {
    !matches!(&objective.target, Target::Sum(cost) if cost.visits.len() + cost.delays.len() + cost.wishes.len() > 2)
}

/// The side of an optimum on which timetables lie.
pub(crate) fn feasible_side(sense: Sense) -> Side {
    if sense == Sense::Minimize { Side::Up } else { Side::Down }
}

/// The parameter that is the whole target.
pub(crate) fn lone_parameter(target: &Target) -> Option<ParameterId> {
    match target {
        Target::Speed(id) => Some(*id),
        Target::Sum(cost) => match cost.fixed.terms() {
            [(id, factor)] if factor.is_one() && cost.fixed.constant().is_zero() && is_fixed(cost) => {
                Some(*id)
            }
            _ => None,
        },
    }
}

fn lone_visit(target: &Target) -> bool {
    let Target::Sum(cost) = target else { return false };
    let has_no_more = cost.fixed.is_zero() && cost.delays.is_empty() && cost.wishes.is_empty();
    has_no_more && matches!(&cost.visits[..], [(_, factor)] if factor.is_one())
}

/// Whether the point alone settles the cost.
fn is_fixed(cost: &Cost) -> bool {
    cost.visits.is_empty() && cost.delays.is_empty() && cost.wishes.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::n;

    #[test]
    fn the_gap_is_a_size_and_a_share_of_the_best_value() {
        let line = progress(Unit::Duration, &n("1380"), Some(&n("1200")));
        assert_eq!(line, "Best: 23 min, bound: 20 min, gap: 3 min (13.1 %).");
        assert_eq!(gap_size(Unit::Clock, &n("30000"), &n("59879/2")), "under 61 s");
    }
}
