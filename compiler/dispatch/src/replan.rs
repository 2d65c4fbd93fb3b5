//! Plans a part of a timetable anew with the exact search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::draft::{Draft, Journeys};
use crate::journey::Journey;
use crate::model::{Budget, Model, Verdict};
use crate::stamp::Stamp;
use crate::{EventId, Graph, Hold, Price, TrainId};

/// What the search is to lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Cost,
    /// The times at which journeys end, at no higher cost.
    Arrivals,
}

/// A train whose times may change.
#[derive(Clone, Copy)]
pub(crate) struct Freedom {
    pub train: TrainId,
    /// Between these stamps its route and its order with other trains may change too.
    pub window: Option<[Stamp; 2]>,
    /// Its charges may not rise.
    pub is_capped: bool,
}

/// The window of a train that is free all the way.
pub(crate) const ALWAYS: [Stamp; 2] = [Stamp::MIN, Stamp::MAX];

pub(crate) struct Replanned {
    /// Better journeys for the trains, if some were found.
    pub journeys: Option<Journeys>,
    /// There are none that are better still.
    pub is_exhausted: bool,
    pub work: u64,
    pub conflicts: u64,
}

/// Leaves the draft as it was. A family is given whole, with its original first.
pub(crate) fn replan(
    draft: &mut Draft,
    part: &[Freedom],
    aim: Aim,
    is_guided: bool,
    effort: u64,
    stop: &AtomicBool,
) -> Replanned {
    let (instance, whole) = (draft.instance, draft.score());
    let trains: Vec<TrainId> = part.iter().map(|own| own.train).collect();
    let caps: Vec<Option<Price>> =
        part.iter().map(|own| own.is_capped.then(|| draft.charges_of(own.train))).collect();
    let former = draft.remove_all(trains.iter().copied());
    let (cost, arrivals) = (whole.cost - draft.score().cost, whole.arrivals - draft.score().arrivals);

    let mut model = Model::new(instance, Some(draft));
    let mut kept = Vec::new();
    for (freedom, (train, journey)) in part.iter().zip(&former) {
        // Copies share their original's route, so a family is free all the way or not at all.
        let is_single = instance.of(*train).family.len() == 1;
        let open =
            open_positions(journey, freedom.window.map(|window| if is_single { window } else { ALWAYS }));
        let is_whole = open == (0..journey.events.len());
        model.add_train(*train, (!is_whole).then(|| restricted(instance.graph(*train), journey, &open)));
        if is_guided || !is_whole {
            model.follow(*train, journey);
        }
        let outside =
            journey.stays.iter().filter(|stay| stay.released < open.start || stay.taken >= open.end);
        kept.extend(outside.map(|stay| KeptStay::new(*train, journey, stay)));
    }
    kept.sort_unstable_by_key(|stay| (stay.hold.resource, stay.from));
    let mut handovers: Vec<&[KeptStay]> = kept.windows(2).collect();
    handovers.retain(|pair| pair[0].hold.resource == pair[1].hold.resource && pair[0].train != pair[1].train);
    handovers.sort_unstable_by_key(|pair| (pair[1].from, pair[1].hold.resource));
    for (first, second) in handovers.into_iter().map(|pair| (&pair[0], &pair[1])) {
        if let Some(released) = first.released {
            model.keep_order((first.train, released), (second.train, second.taken), first.hold.buffer);
        }
    }
    model.add_conditions(&trains);
    model.set_scope(&trains);
    for (&train, cap) in trains.iter().zip(caps) {
        cap.into_iter().for_each(|cap| model.cap_charges(train, cap));
    }
    let total_cost = model.total_cost(&trains);
    model.solver.require(&[total_cost.at_most(cost)]);
    let (lowered, mut best) = match aim {
        Aim::Cost => (total_cost, cost),
        Aim::Arrivals => (model.total_arrival(&trains), arrivals),
    };

    // The first probes ask for a large gain. Once one is too hard, any gain will do.
    let built = model.solver.work;
    model.solver.require(&[lowered.at_most(best - 1)]);
    _ = model.solver.settle_root();
    let allowed = effort * (built + 10_000);
    let budget = Budget { work: model.solver.work + allowed, stop };
    let (mut journeys, mut share) = (None, 2);
    let is_exhausted = loop {
        if model.solver.settle_root().is_err() {
            break true;
        }
        let gain = if instance.is_regular { (best - model.solver.proven(lowered)) / share } else { 0 };
        let probe = lowered.at_most(best - gain.max(1));
        let work = if gain > 1 { budget.work.min(model.solver.work + allowed / 6) } else { budget.work };
        let verdict = model.solve(&[probe], Budget { work, stop });
        let reached = model.solver.low(lowered);
        model.solver.backtrack(0);
        match verdict {
            Verdict::Found(found) => {
                (journeys, best) = (Some(found), reached);
                model.solver.require(&[lowered.at_most(best - 1)]);
            }
            Verdict::Refuted(_) => {
                model.solver.require(&[!probe]);
                share = share.saturating_mul(8);
            }
            Verdict::Unknown if budget.allows(model.solver.work) => share = share.saturating_mul(8),
            Verdict::Unknown => break false,
        }
    };
    let (work, conflicts) = (model.solver.work, model.solver.conflicts);
    draft.restore(&former);
    Replanned { journeys, is_exhausted, work, conflicts }
}

/// A stay that keeps its place in the order of its resource.
struct KeptStay {
    train: TrainId,
    hold: Hold,
    from: Stamp,
    taken: EventId,
    released: Option<EventId>,
}

impl KeptStay {
    fn new(train: TrainId, journey: &Arc<Journey>, stay: &crate::journey::Stay) -> Self {
        let (taken, released) = (journey.events[stay.taken], journey.events.get(stay.released).copied());
        Self { train, hold: stay.hold, from: journey.stamps[stay.taken], taken, released }
    }
}

/// The positions whose events may be replaced: those within the window, and one more on each side.
fn open_positions(journey: &Journey, window: Option<[Stamp; 2]>) -> std::ops::Range<usize> {
    let Some([from, until]) = window else { return 0..0 };
    let start = journey.stamps.partition_point(|&stamp| stamp < from);
    let end = journey.stamps.partition_point(|&stamp| stamp <= until);
    if start == journey.stamps.len() || end == 0 {
        return 0..0;
    }
    start.saturating_sub(1)..(end + 1).min(journey.stamps.len())
}

/// The part of the graph whose journeys agree with this one outside the open positions.
fn restricted(graph: &Graph, journey: &Journey, open: &std::ops::Range<usize>) -> (Graph, Vec<EventId>) {
    let mut next = vec![None; graph.events.len()];
    journey.events.windows(2).for_each(|pair| next[pair[0].index()] = Some(pair[1]));
    // Events are in topological order, so all that lie between two of the journey have ids between theirs.
    let before = open.start.checked_sub(1).map(|position| journey.events[position]);
    let after = journey.events.get(open.end).copied();
    let is_allowed = |from: EventId, to: EventId| {
        let is_open = !open.is_empty() && Some(from) >= before && after.is_none_or(|after| to <= after);
        let ends_early = after.is_some() && graph.events[to].steps.is_empty() && Some(to) != after;
        next[from.index()] == Some(to) && after.is_none_or(|after| to <= after || from >= after)
            || (is_open && !ends_early)
    };
    let mut first =
        if open.start == 0 && !open.is_empty() { graph.first.clone() } else { vec![journey.events[0]] };
    first.retain(|&event| {
        after.is_none_or(|after| event == after || (event < after && !graph.events[event].steps.is_empty()))
    });
    graph.restricted(&first, is_allowed)
}
