//! Runs the builder, the improvers, the scouts and the prover side by side.
//!
//! They work in rounds that end after so much work, not time, and only exchange results between rounds. Two
//! lanes decide every complete answer, whether one thread runs them or two. Each further thread runs one more
//! lane, whose timetables count only when the search is stopped.

use std::sync::atomic::{AtomicBool, Ordering};

use rail_solver::in_parallel;

use crate::construct::{Builder, Construction};
use crate::draft::Draft;
use crate::improve::Improver;
use crate::merge::merge;
use crate::model::Budget;
use crate::prove::{Proof, Prover};
use crate::replan::Aim;
use crate::scout::Scout;
use crate::solution::{self, Solution, TimedEvent};
use crate::{Instance, Price, retime};

const FIRST_ROUND: u64 = 20_000;
const LONGEST_ROUND: u64 = 8_000_000;
/// A shorter round is not worth a thread.
const SHORTEST_THREADED_ROUND: u64 = 300_000;

/// The rounds before the prover joins a search without a timetable, before it may lose turns, and before a dive.
const BUILDERS_ROUNDS: u32 = 12;
const PROVERS_ROUNDS: u32 = 32;
const FIRST_DIVING_ROUND: u32 = 9;
/// Each dive states the whole problem, so more at a time would take too much memory.
const MOST_SCOUTS: usize = 8;
/// The cost is falling fast while a round of improving takes off one such part of it.
const FAST: Price = 200;

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    /// The least cost that the two lanes have found. Decisions rest on this one, so that no thread changes them.
    pub best: Option<Price>,
    /// The least cost that any thread has found, which is what a stop gives.
    pub best_anywhere: Option<Price>,
    /// No timetable costs less.
    pub bound: Option<Price>,
    /// Proven once it is not [`Verdict::Open`].
    pub verdict: Verdict,
    /// How often the best timetable has changed.
    pub timetables: u64,
    pub dead_ends: u64,
    /// It grows about as the time does, and is the same on every machine.
    pub work: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    #[default]
    Open,
    Optimal,
    /// There are timetables that cost as little as one likes.
    Unbounded,
    Infeasible,
    /// The search has nothing left to try, but its numbers were too small to hold a proof.
    Undecided,
}

pub struct Search<'a> {
    instance: &'a Instance,
    threads: usize,
    stop: &'a AtomicBool,
    builder: Builder<'a>,
    prover: Prover<'a>,
    /// The two that decide, and then those of further threads.
    lanes: Vec<Lane<'a>>,
    /// The best timetable of the two lanes, and that of the further threads where it is better.
    best: Option<Draft<'a>>,
    outside_best: Option<Draft<'a>>,
    is_falling_fast: bool,
    rounds: u32,
    /// The prover's revision that was last completed to a timetable, and the work that has gone into that.
    completed: u64,
    completing_work: u64,
    standing: Standing,
}

struct Lane<'a> {
    improver: Improver,
    scout: Scout<'a>,
}

/// What a lane is given in one round.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Duty {
    Rest,
    Build,
    Improve,
    Scout,
    Prove,
}

type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

impl<'a> Search<'a> {
    /// Once `stop` is set, whatever is under way ends soon.
    pub fn new(instance: &'a Instance, threads: usize, stop: &'a AtomicBool) -> Self {
        let builder = Builder::new(instance, Budget { work: u64::MAX, stop });
        let lane =
            |seed| Lane { improver: Improver::new(seed, Aim::Cost), scout: Scout::new(instance, seed) };
        let (prover, standing) = (Prover::new(instance), Standing::default());
        let mut search = Self {
            instance,
            threads,
            stop,
            builder,
            prover,
            lanes: (0..threads.max(2) as u64).map(lane).collect(),
            best: None,
            outside_best: None,
            is_falling_fast: false,
            rounds: 0,
            completed: 0,
            completing_work: 0,
            standing,
        };
        let constant =
            instance.conditions.iter().filter(|own| own.price.is_none() && own.trains().next().is_none());
        if constant.into_iter().any(|condition| search.builder.draft.breaks(condition)) {
            search.standing.verdict = Verdict::Infeasible;
        }
        search
    }

    pub fn standing(&self) -> Standing {
        self.standing
    }

    /// Whether another round would do anything.
    pub fn is_running(&self) -> bool {
        self.standing.verdict == Verdict::Open && !self.stop.load(Ordering::Relaxed)
    }

    /// Takes a timetable from elsewhere, with its events in order, if it is valid and better. Returns whether it is valid.
    pub fn offer(&mut self, events: &[TimedEvent]) -> bool {
        let Some(draft) = solution::draft_of(self.instance, events) else { return false };
        self.adopt(draft);
        self.take_stock();
        true
    }

    /// Does a share of the work: a few milliseconds at first, and some tens of them later on.
    pub fn round(&mut self) {
        let work = (FIRST_ROUND << self.rounds.min(16)).min(LONGEST_ROUND);
        let duties: Vec<Duty> = (0..self.lanes.len()).map(|lane| self.duty(lane, work)).collect();
        let stop = self.stop;
        let more = move |done: u64| Budget { work: done + work, stop };
        self.rounds += 1;
        self.standing.work += work;

        let (mut proof, mut construction) = (Proof::Unfinished, Construction::Unfinished);
        let mut drafts: Vec<Option<Draft>> = vec![None; self.lanes.len()];
        let alone = &self.builder.alone.clone();
        let mut jobs: Vec<Job> = Vec::new();
        for (number, (Lane { improver, scout }, draft)) in self.lanes.iter_mut().zip(&mut drafts).enumerate()
        {
            match (duties[number], self.outside_best.as_ref().filter(|_| number >= 2).or(self.best.as_ref()))
            {
                (Duty::Improve, Some(start)) => jobs.push(Box::new(move || {
                    improver.improve(draft.insert(start.clone()), alone, more(improver.work));
                })),
                (Duty::Scout, best) => {
                    jobs.push(Box::new(move || *draft = scout.advance(best, alone, more(scout.work))));
                }
                _ => {}
            }
        }
        if duties.contains(&Duty::Build) {
            jobs.push(Box::new(|| construction = self.builder.advance(more(self.builder.work))));
        }
        if duties.contains(&Duty::Prove) {
            jobs.push(Box::new(|| proof = self.prover.advance(more(self.prover.model.solver.work))));
        }
        in_parallel(jobs, if work >= SHORTEST_THREADED_ROUND { self.threads } else { 1 }, |job| job());

        self.collect(drafts, duties[..2].contains(&Duty::Improve));
        self.complete_provers_journeys(work);
        if matches!(construction, Construction::Finished) {
            self.adopt(self.builder.draft.clone());
        }
        if let Proof::Optimal(journeys) = &proof {
            self.adopt(Draft::of(self.instance, journeys));
        }
        self.take_stock();
        let is_impossible =
            matches!(proof, Proof::Impossible) || matches!(construction, Construction::Impossible);
        if is_impossible && self.instance.is_exhaustive() {
            self.standing.verdict = Verdict::Infeasible;
        } else if (is_impossible || matches!(proof, Proof::Optimal(_))) && !self.instance.is_exhaustive() {
            self.standing.verdict = Verdict::Undecided;
        }
    }

    /// The best timetable found. `tidy` spends a little work on early arrivals, and then on short journeys.
    pub fn solution(&self, tidy: bool) -> Option<Solution> {
        let is_stopped = self.standing.verdict == Verdict::Open && self.stop.load(Ordering::Relaxed);
        let mut draft = self.outside_best.as_ref().filter(|_| is_stopped).or(self.best.as_ref())?.clone();
        if tidy {
            solution::tidy(&mut draft, &self.builder.alone, self.stop);
        }
        Some(Solution::of(&draft))
    }

    /// Takes in what the lanes have made of the best timetable.
    fn collect(&mut self, mut drafts: Vec<Option<Draft<'a>>>, was_improved: bool) {
        let outside = drafts.split_off(2).into_iter().flatten().collect();
        let Some(best) = self.best.take() else {
            return drafts.into_iter().flatten().for_each(|draft| self.adopt(draft));
        };
        let outside_start = self.outside_best.take().unwrap_or_else(|| best.clone());
        let merged = merge(&best, drafts.into_iter().flatten().collect());
        let gain = best.score().cost - merged.score().cost;
        self.standing.timetables += u64::from(gain > 0);
        if was_improved {
            self.is_falling_fast = gain > best.score().cost.abs() / FAST;
        }
        self.outside_best =
            Some(merge(&outside_start, outside)).filter(|own| own.score().cost < merged.score().cost);
        self.best = Some(merged);
    }

    fn duty(&self, lane: usize, work: u64) -> Duty {
        let may_dive = self.instance.is_regular && self.rounds >= FIRST_DIVING_ROUND;
        let Some(best) = self.standing.best else {
            let needs_help = self.builder.is_struggling();
            return match lane {
                0 if needs_help && may_dive && self.rounds % 2 == 1 => Duty::Scout,
                0 => Duty::Build,
                1 if needs_help && self.rounds >= BUILDERS_ROUNDS => Duty::Prove,
                _ => Duty::Rest,
            };
        };
        let gap = self.standing.bound.map(|bound| best - bound);
        // A prover that is far from the best cost gets fewer turns.
        let is_proving = !(gap > Some(best.abs() / 5)
            && (self.rounds > PROVERS_ROUNDS || (self.is_falling_fast && self.rounds > BUILDERS_ROUNDS)))
            || self.rounds.is_multiple_of(4);
        // One lane finds out whether dives pay.
        let Lane { improver, scout } = &self.lanes[lane];
        let have_dives_paid = self.lanes[0].scout.has_led;
        let is_scouting = may_dive
            && gap.is_none_or(|gap| gap > best / 50)
            && (lane == 0 || (lane < MOST_SCOUTS && have_dives_paid && !self.is_falling_fast))
            && scout.is_due(improver.work, have_dives_paid || gap.is_none_or(|gap| gap > best / 3));
        match lane {
            1 if is_proving => Duty::Prove,
            2.. if work < SHORTEST_THREADED_ROUND => Duty::Rest,
            _ if is_scouting => Duty::Scout,
            _ => Duty::Improve,
        }
    }

    /// The prover's journeys are the best for their clusters, and often few of them collide.
    fn complete_provers_journeys(&mut self, work: u64) {
        if self.best.is_some()
            && self.prover.revisions > self.completed
            && self.completing_work <= self.standing.work / 8
        {
            self.completed = self.prover.revisions;
            let mut builder = self.builder.anew(&self.prover.journeys);
            let construction = builder.advance(Budget { work, stop: self.stop });
            self.completing_work += builder.work;
            if matches!(construction, Construction::Finished) {
                self.adopt(builder.draft);
            }
        }
    }

    fn adopt(&mut self, mut draft: Draft<'a>) {
        retime::advance(&mut draft, &mut 0);
        if self.best.as_ref().is_none_or(|best| draft.score().cost < best.score().cost) {
            self.best = Some(draft);
            self.standing.timetables += 1;
        }
    }

    fn take_stock(&mut self) {
        let instance = self.instance;
        let cost = |draft: &Option<Draft>| draft.as_ref().map(|draft| draft.score().cost);
        let (best, standing) = (cost(&self.best), &mut self.standing);
        standing.best = best;
        standing.best_anywhere = best.into_iter().chain(cost(&self.outside_best)).min();
        let proven = self
            .prover
            .bound()
            .filter(|&bound| instance.is_exhaustive() && bound >= instance.least_bounded_cost);
        standing.bound = proven.or(instance.is_regular.then_some(0));
        standing.dead_ends = self.prover.model.solver.conflicts
            + self.lanes[..2].iter().map(|lane| lane.improver.conflicts).sum::<u64>();
        if best.is_some_and(|best| instance.is_exhaustive() && best < instance.least_bounded_cost) {
            standing.verdict = Verdict::Unbounded;
        } else if best.is_some() && best == standing.bound {
            standing.verdict = Verdict::Optimal;
        }
    }
}
