//! Runs the builder, the improvers and the prover side by side.
//!
//! They work in rounds that end after so much work, not time, and only exchange results between rounds. Two
//! lanes decide every complete answer, whether one thread runs them or two. Any further threads run further
//! improvers, whose timetables count only when the search is stopped.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::construct::{Builder, Construction};
use crate::dive::{Depth, Dive, Diver};
use crate::draft::{Draft, Journeys};
use crate::improve::Improver;
use crate::model::Budget;
use crate::prove::{Proof, Prover};
use crate::replan::Aim;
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
    /// The two lanes' improvers, and then those of further threads.
    improvers: Vec<Improver>,
    /// The best timetable of the two lanes, and that of the further threads where it is better.
    best: Option<Draft<'a>>,
    outside_best: Option<Draft<'a>>,
    /// The dive that is under way, how many have found a timetable, and the rounds of all.
    diver: Option<Diver<'a>>,
    depth: Depth,
    dives: u32,
    diving_rounds: u32,
    rounds: u32,
    /// The prover's revision that was last completed to a timetable, and the work that has gone into that.
    completed: u64,
    completing_work: u64,
    standing: Standing,
}

/// What a lane does in one round.
type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

impl<'a> Search<'a> {
    /// Once `stop` is set, whatever is under way ends soon.
    pub fn new(instance: &'a Instance, threads: usize, stop: &'a AtomicBool) -> Self {
        let builder = Builder::new(instance, Budget { work: u64::MAX, stop });
        let improvers = (0..threads.max(2) as u64).map(|seed| Improver::new(seed, Aim::Cost)).collect();
        let (prover, standing) = (Prover::new(instance), Standing::default());
        let mut search = Self {
            instance,
            threads,
            stop,
            builder,
            prover,
            improvers,
            best: None,
            outside_best: None,
            diver: None,
            depth: Depth::FIRST,
            dives: 0,
            diving_rounds: 0,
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
        let (instance, stop, is_proving, is_diving) =
            (self.instance, self.stop, self.is_provers_turn(), self.is_divers_turn());
        let more = move |done: u64| Budget { work: done + work, stop };
        self.rounds += 1;
        self.standing.work += work;

        let (mut proof, mut construction) = (Proof::Unfinished, Construction::Unfinished);
        let mut dive = Dive::Unfinished;
        let mut drafts: Vec<Option<Draft>> = vec![None; self.improvers.len()];
        let mut jobs: Vec<Job> = Vec::new();
        if let Some(best) = &self.best {
            let alone = &self.builder.alone;
            for (lane, (improver, draft)) in self.improvers.iter_mut().zip(&mut drafts).enumerate() {
                let start = self.outside_best.as_ref().filter(|_| lane >= 2).unwrap_or(best);
                if (lane == 0 && !is_diving)
                    || (lane == 1 && !is_proving)
                    || (lane >= 2 && work >= SHORTEST_THREADED_ROUND)
                {
                    let budget = more(improver.work);
                    jobs.push(Box::new(move || improver.improve(draft.insert(start.clone()), alone, budget)));
                }
            }
        } else if !is_diving {
            jobs.push(Box::new(|| construction = self.builder.advance(more(self.builder.work))));
        }
        if is_diving {
            self.diving_rounds += 1;
            jobs.push(Box::new(|| {
                let diver = self.diver.get_or_insert_with(|| Diver::new(instance, self.depth));
                dive = diver.advance(more(diver.model.solver.work));
            }));
        }
        if is_proving {
            jobs.push(Box::new(|| proof = self.prover.advance(more(self.prover.model.solver.work))));
        }
        run(jobs, self.threads > 1 && work >= SHORTEST_THREADED_ROUND);

        let outside = drafts.split_off(2);
        if let Some(best) = self.best.take() {
            let outside_start = self.outside_best.take().unwrap_or_else(|| best.clone());
            let merged = merge(&best, drafts);
            self.standing.timetables += u64::from(merged.score().cost < best.score().cost);
            self.outside_best =
                Some(merge(&outside_start, outside)).filter(|own| own.score().cost < merged.score().cost);
            self.best = Some(merged);
        }
        self.complete_provers_journeys(work);
        if matches!(construction, Construction::Finished) {
            self.adopt(self.builder.draft.clone());
        }
        if let Proof::Optimal(journeys) = &proof {
            self.adopt_journeys(journeys);
        }
        if let Dive::Finished(journeys) = &dive {
            self.dives += 1;
            self.adopt_journeys(journeys);
        }
        if !matches!(dive, Dive::Unfinished) {
            (self.diver, self.depth) = (None, self.depth.after(&dive));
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

    /// The builder goes first for a while. Later, a prover that is far from the best cost gets fewer turns.
    fn is_provers_turn(&self) -> bool {
        match (self.standing.best, self.standing.bound) {
            (None, _) => self.rounds >= BUILDERS_ROUNDS,
            (Some(best), Some(bound)) if self.rounds > PROVERS_ROUNDS && best - bound > best.abs() / 5 => {
                self.rounds.is_multiple_of(4)
            }
            _ => true,
        }
    }

    /// A search that is not over soon gives most rounds to its first dive, and a small share to more.
    fn is_divers_turn(&self) -> bool {
        let is_due = match (self.standing.best, self.standing.bound) {
            (Some(best), Some(bound)) if best - bound <= best / 50 => false,
            (Some(_), _) if self.dives == 0 => !self.rounds.is_multiple_of(3),
            (Some(_), _) => self.diving_rounds * (2 + self.dives) < self.rounds,
            (None, _) => self.rounds % 2 == 1,
        };
        is_due && self.instance.is_regular && self.rounds >= FIRST_DIVING_ROUND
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

    fn adopt_journeys(&mut self, journeys: &Journeys) {
        let mut draft = Draft::new(self.instance);
        let fits = draft.place_all(journeys);
        assert!(fits, "the model has every rule");
        self.adopt(draft);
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
            + self.improvers[..2].iter().map(|own| own.conflicts).sum::<u64>();
        if best.is_some_and(|best| instance.is_exhaustive() && best < instance.least_bounded_cost) {
            standing.verdict = Verdict::Unbounded;
        } else if best.is_some() && best == standing.bound {
            standing.verdict = Verdict::Optimal;
        }
    }
}

fn run(mut jobs: Vec<Job>, is_parallel: bool) {
    if !is_parallel {
        return jobs.into_iter().for_each(|job| job());
    }
    std::thread::scope(|scope| {
        let own = jobs.pop();
        jobs.into_iter().for_each(|job| _ = scope.spawn(job));
        own.into_iter().for_each(|job| job());
    });
}

/// The best of the drafts that came from `start`, with the changes of the others where they fit and help.
fn merge<'a>(start: &Draft<'a>, drafts: Vec<Option<Draft<'a>>>) -> Draft<'a> {
    let mut drafts: Vec<Draft> = drafts.into_iter().flatten().collect();
    drafts.sort_by_key(|draft| std::cmp::Reverse(draft.score().cost));
    let mut best = drafts.pop().unwrap_or_else(|| start.clone());
    for other in drafts.iter().filter(|other| other.score().cost < start.score().cost) {
        let before = best.score().cost;
        if let Some(former) = best.replace(&other.changes_from(start)).filter(|_| best.score().cost > before)
        {
            best.restore(&former);
        }
    }
    best
}
