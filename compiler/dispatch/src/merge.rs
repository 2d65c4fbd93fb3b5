//! Joins what several improvers have made of one timetable.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::TrainId;
use crate::draft::{Draft, Journeys};
use crate::journey::Journey;

/// The best of the drafts that came from `start`, with the changes of the others where they fit and help.
pub(crate) fn merge<'a>(start: &Draft<'a>, mut drafts: Vec<Draft<'a>>) -> Draft<'a> {
    drafts.sort_by_key(|draft| std::cmp::Reverse(draft.score().cost));
    let mut best = drafts.pop().unwrap_or_else(|| start.clone());
    for other in drafts.iter().rev().filter(|other| other.score().cost < start.score().cost) {
        let changes: BTreeMap<TrainId, Arc<Journey>> = other.changes_from(start).into_iter().collect();
        for &train in changes.keys() {
            if other.cost_of(train) < best.cost_of(train)
                && let Some(group) = with_those_in_the_way(&best, train, &changes)
            {
                let before = best.score().cost;
                if let Some(former) = best.replace(&group).filter(|_| best.score().cost >= before) {
                    best.restore(&former);
                }
            }
        }
    }
    best
}

/// A train's change, and all that must go with it. `None` when a train without a change is in the way.
fn with_those_in_the_way(
    draft: &Draft,
    train: TrainId,
    changes: &BTreeMap<TrainId, Arc<Journey>>,
) -> Option<Journeys> {
    let (mut group, mut open) = (BTreeMap::new(), vec![train]);
    while let Some(train) = open.pop() {
        let journey = changes.get(&train)?;
        if group.insert(train, journey.clone()).is_some() {
            continue;
        }
        open.extend(draft.instance.of(train).family.iter());
        for stay in &journey.stays {
            let [from, until] = journey.blocked(stay);
            let ahead = draft.occupancy.split(stay.hold.resource, from).1;
            open.extend(ahead.iter().take_while(|booking| booking.from < until).map(|booking| booking.train));
        }
    }
    Some(group.into_iter().collect())
}
