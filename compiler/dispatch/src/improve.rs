//! Large-neighbourhood search: takes a part of the timetable out, and puts a better one in.
//!
//! Each kind of part grows while it is solved in time and shrinks while it is not, and gets more of the
//! work while it gains more for it.

use std::sync::Arc;

use fastrand::Rng;

use crate::draft::{Draft, Score};
use crate::journey::Journey;
use crate::model::Budget;
use crate::neighbourhood::{related, seed};
use crate::path::{self, Waiting};
use crate::replan::{ALWAYS, Aim, Freedom, replan};
use crate::stamp::{MOST_TICKS, end_of, start_of};
use crate::{Ticks, TrainId, retime};

const MOST_REINSERTED: usize = 6;
/// So many trains may be moved in time around those that are planned anew.
const MOST_FOLLOWERS: usize = 48;
const FEWEST_FOLLOWERS: usize = 24;
const GROWTH: f64 = 1.08;
/// The least work for one turn of a kind, and its share of all work beside that of 1 for the best gain.
const TURN: u64 = 400_000;
const LEAST_SHARE: f64 = 0.25;
const LEAST_EFFORT: u64 = 16;
const MOST_EFFORT: u64 = 256;
/// After so many turns without a gain, parts get twice the effort, and so grow.
const PATIENCE: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A few trains, one after another, each on its best path.
    Reinsert,
    /// Some trains exactly, while all others keep their times.
    Trains,
    /// A few trains exactly, while those around them keep only their routes and orders.
    TrainsWithFollowers,
    /// All that happens around one time, exactly. What follows keeps its routes and orders.
    Period,
    /// Many trains exactly, of which only a few may get dearer.
    Exchange,
}

#[derive(Clone, Debug)]
struct Record {
    kind: Kind,
    /// In trains, or for a period in the problem's pace.
    size: f64,
    /// Of late.
    gain: f64,
    work: f64,
    /// Its work so far, over its share at the time. The kind with the least goes next.
    spent: f64,
}

#[derive(Clone)]
pub(crate) struct Improver {
    rng: Rng,
    aim: Aim,
    records: [Record; 5],
    pub work: u64,
    pub conflicts: u64,
    /// How many times the work of stating a part goes into solving it, and the turns since the last gain.
    effort: u64,
    idle_turns: u64,
}

impl Improver {
    pub fn new(seed: u64, aim: Aim) -> Self {
        let sizes = [
            (Kind::Reinsert, 0.0),
            (Kind::Trains, 3.0),
            (Kind::TrainsWithFollowers, 1.5),
            (Kind::Period, 8.0),
            (Kind::Exchange, 6.0),
        ];
        let records = sizes.map(|(kind, size)| Record { kind, size, gain: 0.0, work: 1.0, spent: 0.0 });
        Self {
            rng: Rng::with_seed(seed),
            aim,
            records,
            work: 0,
            conflicts: 0,
            effort: LEAST_EFFORT,
            idle_turns: 0,
        }
    }

    /// Works on a complete draft until the budget is spent. Its cost never rises.
    pub fn improve(&mut self, draft: &mut Draft, alone: &[Option<Arc<Journey>>], budget: Budget) {
        let first = draft.score();
        while budget.allows(self.work) && !alone.is_empty() {
            let best = self.records.iter().map(|own| own.gain / own.work).fold(f64::MIN_POSITIVE, f64::max);
            let spent = |&kind: &usize| self.records[kind].spent as u64;
            let chosen = (0..self.records.len()).min_by_key(spent).unwrap_or(0);
            let (before, started) = (draft.score(), self.work);
            let turn = Budget { work: budget.work.min(self.work + TURN), ..budget };
            while turn.allows(self.work) {
                self.work += 200;
                match self.records[chosen].kind {
                    Kind::Reinsert => self.reinsert(draft, alone),
                    _ => self.solve_part(draft, alone, chosen, budget),
                }
            }
            let gain = self.measure(before) - self.measure(draft.score());
            self.adapt_effort(gain > 0);
            let record = &mut self.records[chosen];
            // The root keeps one lucky turn from taking all the work.
            record.gain = 0.9 * record.gain + (gain.max(0) as f64 * (self.work - started) as f64).sqrt();
            record.work = 0.9 * record.work + (self.work - started) as f64;
            let share = LEAST_SHARE + (record.gain / record.work / best).min(1.0);
            record.spent += (self.work - started) as f64 / share;
        }
        // Each change has only moved up the trains around it.
        if self.measure(draft.score()) < self.measure(first) {
            retime::advance(draft, &mut self.work);
        }
    }

    fn adapt_effort(&mut self, has_gained: bool) {
        self.idle_turns = if has_gained { 0 } else { self.idle_turns + 1 };
        if self.idle_turns == PATIENCE {
            (self.effort, self.idle_turns) =
                (if self.effort < MOST_EFFORT { 2 * self.effort } else { LEAST_EFFORT }, 0);
        }
    }

    fn measure(&self, score: Score) -> i64 {
        if self.aim == Aim::Cost { score.cost } else { score.arrivals }
    }

    fn reinsert(&mut self, draft: &mut Draft, alone: &[Option<Arc<Journey>>]) {
        let (first, _) = seed(draft, alone, &mut self.rng);
        let count = self.rng.usize(1..=MOST_REINSERTED);
        let mut trains = related(draft, first, count, ALWAYS, &mut self.rng, &mut self.work);
        trains.retain(|&train| draft.instance.of(train).family.len() == 1);
        let skipped = usize::from(self.rng.bool()).min(trains.len());
        self.rng.shuffle(&mut trains[skipped..]);
        let before = draft.score();
        let tolerated = before.cost + if self.aim == Aim::Cost { 2 * draft.instance.price_pace } else { 0 };
        let former = draft.remove_all(trains.iter().copied());
        self.work += former.iter().map(|(_, journey)| 12 * journey.stays.len() as u64).sum::<u64>();
        let waiting = if self.rng.bool() { Waiting::Ahead } else { Waiting::Behind };
        let is_placed = trains.iter().all(|&train| {
            path::find(draft, train, waiting, &mut self.work)
                .is_some_and(|journey| draft.place(train, journey))
                && (draft.score().cost <= tolerated || !draft.instance.is_regular)
        });
        let after = draft.score();
        if is_placed && after.cost > before.cost && after.cost <= tolerated {
            // The trains that waited for these have not moved up yet, and that may make up for it.
            let unmoved = retime::advance_after(draft, &former, &mut self.work);
            if draft.score().cost < before.cost {
                return;
            }
            draft.restore(&unmoved);
        }
        if !is_placed || after.cost > before.cost || (self.aim == Aim::Arrivals && after > before) {
            draft.restore(&former);
        } else if self.measure(after) < self.measure(before) {
            retime::advance_after(draft, &former, &mut self.work);
        }
    }

    fn solve_part(
        &mut self,
        draft: &mut Draft,
        alone: &[Option<Arc<Journey>>],
        chosen: usize,
        budget: Budget,
    ) {
        let Record { kind, size, .. } = self.records[chosen];
        let (first, time) = seed(draft, alone, &mut self.rng);
        let count = (size + self.rng.f64()) as usize;
        let reach = ((size * draft.instance.pace as f64) as Ticks).min(MOST_TICKS);
        let start = time - self.rng.i64(reach / 2..=reach + reach / 2);
        let (wanted, free, window) = match kind {
            Kind::Period => (MOST_FOLLOWERS, MOST_FOLLOWERS, [start_of(start), end_of(start + 2 * reach)]),
            Kind::TrainsWithFollowers => ((4 * count + 8).max(FEWEST_FOLLOWERS), count, ALWAYS),
            _ => (count, count, ALWAYS),
        };
        let mut trains = related(draft, first, wanted, window, &mut self.rng, &mut self.work);
        let instance = draft.instance;
        let clocks: Vec<TrainId> = trains
            .iter()
            .flat_map(|&train| instance.partners(train))
            .filter(|&other| instance.is_clock(other))
            .collect();
        for clock in clocks {
            trains.extend((!trains.contains(&clock)).then_some(clock));
        }
        let is_free =
            |train: TrainId| trains.iter().take(free).any(|&own| own == instance.of(train).family[0]);
        let dearer = if kind == Kind::Exchange { self.rng.usize(2..=4) } else { usize::MAX };
        let freedom = |(position, &train): (usize, &TrainId)| Freedom {
            train,
            window: is_free(train).then_some(window),
            is_capped: position >= dearer,
        };
        let part: Vec<Freedom> = trains.iter().enumerate().map(freedom).collect();
        let is_guided = self.rng.u8(..3) > 0;
        let replanned = replan(draft, &part, self.aim, is_guided, self.effort, budget.stop);
        self.work += replanned.work;
        self.conflicts += replanned.conflicts;
        if let Some(journeys) = replanned.journeys {
            let former = draft.replace(&journeys);
            debug_assert!(former.is_some(), "the model has every rule");
            retime::advance_after(draft, &former.unwrap_or_default(), &mut self.work);
        }
        let largest =
            if kind == Kind::Period { (instance.horizon / instance.pace) as f64 } else { alone.len() as f64 };
        let size = if replanned.is_exhausted { size * GROWTH } else { size / GROWTH };
        self.records[chosen].size = size.min(largest).max(1.0);
    }
}
