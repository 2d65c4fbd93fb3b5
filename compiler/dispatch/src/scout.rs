//! Looks for good timetables that small changes of the best one do not lead to.
//!
//! A scout makes one [dive](crate::dive) after another, most of them from some time of the best timetable on. A
//! result that comes close to the best is improved for a while before it is judged.

use std::sync::Arc;

use fastrand::Rng;

use crate::dive::{Depth, Dive, Diver};
use crate::draft::Draft;
use crate::improve::Improver;
use crate::journey::Journey;
use crate::model::Budget;
use crate::replan::Aim;
use crate::{Instance, TrainId, retime};

/// A result is close while it costs at most one such part more than the best.
const CLOSE: i64 = 12;
/// It is then improved for one such part of its dive's work.
const IMPROVING: u64 = 4;
/// Of so many dives, one starts from nothing.
const FRESH_DIVES: u32 = 4;
/// Where dives promise much, a scout works so many times as much as its lane's improver, and elsewhere so many
/// times less. Each dive in vain halves that.
const SHARE: u64 = 4;
const MOST_FAILURES: u32 = 5;

pub(crate) struct Scout<'a> {
    instance: &'a Instance,
    rng: Rng,
    depth: Depth,
    task: Task<'a>,
    improver: Improver,
    dives: u32,
    /// The dives since the last one that came close.
    failures: u32,
    /// One of its timetables has been the best.
    pub has_led: bool,
    pub work: u64,
}

enum Task<'a> {
    None,
    Diving(Box<Diver<'a>>),
    /// Until the improver has done so much work.
    Improving(Draft<'a>, u64),
}

impl<'a> Scout<'a> {
    pub fn new(instance: &'a Instance, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let improver = Improver::new(rng.u64(..), Aim::Cost);
        let (depth, task) = (Depth::FIRST, Task::None);
        Self { instance, rng, depth, task, improver, dives: 0, failures: 0, has_led: false, work: 0 }
    }

    /// Whether it has had less than its share, beside an improver that has done so much work.
    pub fn is_due(&self, improving: u64, is_promising: bool) -> bool {
        self.work << self.failures <= if is_promising { SHARE * improving } else { improving / SHARE }
    }

    /// Works until its count has reached the budget's, or it has a timetable that is better than `best`.
    pub fn advance(
        &mut self,
        best: Option<&Draft<'a>>,
        alone: &[Option<Arc<Journey>>],
        budget: Budget,
    ) -> Option<Draft<'a>> {
        while budget.allows(self.work) {
            let left = budget.work - self.work;
            self.task = match std::mem::replace(&mut self.task, Task::None) {
                Task::None => Task::Diving(self.begin_dive(best)),
                Task::Diving(diver) => self.dive(diver, best, Budget { work: left, ..budget }),
                Task::Improving(mut draft, until) => {
                    let before = self.improver.work;
                    self.improver.improve(
                        &mut draft,
                        alone,
                        Budget { work: until.min(before + left), ..budget },
                    );
                    self.work += self.improver.work - before;
                    Task::Improving(draft, until)
                }
            };
            let Task::Improving(draft, until) = &self.task else { continue };
            if best.is_none_or(|best| draft.score().cost < best.score().cost) {
                let draft = draft.clone();
                (self.task, self.has_led) = (Task::None, true);
                return Some(draft);
            } else if self.improver.work >= *until {
                self.task = Task::None;
            }
        }
        None
    }

    fn begin_dive(&mut self, best: Option<&Draft>) -> Box<Diver<'a>> {
        let mut diver = Box::new(Diver::new(self.instance, self.depth, self.rng.fork()));
        if let Some(best) = best.filter(|_| !self.dives.is_multiple_of(FRESH_DIVES)) {
            let journey = best.journey(TrainId::new(self.rng.usize(..self.instance.trains.len())));
            diver.branch_off(best, journey.time(self.rng.usize(..journey.events.len())));
        }
        self.dives += 1;
        self.work += diver.model.solver.work;
        diver
    }

    /// The budget counts from now.
    fn dive(&mut self, mut diver: Box<Diver<'a>>, best: Option<&Draft>, budget: Budget) -> Task<'a> {
        let before = diver.model.solver.work;
        let dive = diver.advance(Budget { work: before + budget.work, ..budget });
        self.work += diver.model.solver.work - before;
        let draft = match &dive {
            Dive::Unfinished => return Task::Diving(diver),
            Dive::Stuck => None,
            Dive::Finished(journeys) => Some(Draft::of(self.instance, journeys)),
        };
        self.depth = self.depth.after(&dive);
        let limit = best.map(|best| best.score().cost + best.score().cost / CLOSE);
        let Some(mut draft) = draft.filter(|own| limit.is_none_or(|limit| own.score().cost <= limit)) else {
            self.failures = MOST_FAILURES.min(self.failures + 1);
            return Task::None;
        };
        retime::advance(&mut draft, &mut self.work);
        self.failures = 0;
        Task::Improving(draft, self.improver.work + diver.model.solver.work / IMPROVING)
    }
}
