//! Builds a timetable in the order of time, with a rolling horizon.
//!
//! Where trains are crowded, to place one after another gives a poor timetable, and parts that are planned anew
//! mend it only slowly. Here all trains advance together, and clashes beyond the horizon are ignored. Each cost
//! has an *allowance*. When some cannot all be kept, they are raised by as little in sum as a short search
//! finds. Earlier choices are then reconsidered, which is easy while nothing ahead depends on them. What lies far
//! enough behind the horizon is fixed, so the work does not grow with the past.

use fastrand::Rng;

use crate::draft::{Draft, Journeys};
use crate::instance::MOST_PRICE;
use crate::learn::{Lit, Var};
use crate::model::{Budget, Model, Past, Verdict};
use crate::neighbourhood::draw;
use crate::stamp::{MOST_TICKS, start_of};
use crate::{Instance, Price, Ticks, TrainId};

/// The least raise is sought to within this part of itself.
const PRECISION: Price = 8;
/// In the problem's pace: how far the horizon moves at a time.
const STRIDE: Ticks = 3;
/// To lower one cost, so many more at a time may rise, up to so many in all.
const NEW_SHARERS: usize = 4;
const MOST_SHARERS: usize = 12;
/// How often at most each cost is lowered in vain before the horizon moves on.
const TRIES: u32 = 2;

/// How thorough a dive is.
#[derive(Clone, Copy)]
pub(crate) struct Depth {
    /// In the problem's pace: how far behind the horizon all is still open.
    memory: Ticks,
    /// The work for one question. Twice that goes into lowering costs at each horizon.
    probe_work: u64,
}

impl Depth {
    pub const FIRST: Self = Self { memory: 96, probe_work: 500_000 };

    /// For the dive after one that has ended so.
    pub fn after(self, dive: &Dive) -> Self {
        match dive {
            Dive::Stuck => Self { memory: (2 * self.memory).min(1 << 20), ..self },
            _ => Self { probe_work: (self.probe_work + self.probe_work / 16).min(1 << 30), ..self },
        }
    }
}

pub(crate) enum Dive {
    Unfinished,
    Finished(Journeys),
    /// What was fixed has led into a deadlock.
    Stuck,
}

pub(crate) struct Diver<'a> {
    instance: &'a Instance,
    pub model: Model<'a>,
    horizon: Ticks,
    depth: Depth,
    /// The trains that are under way, and each of their costs with its allowance.
    running: Vec<TrainId>,
    allowances: Vec<(Var, Price)>,
    /// What the first stage keeps of another timetable.
    beginning: Option<Vec<Lit>>,
    rng: Rng,
}

/// What is kept of a timetable up to the horizon.
struct Stage {
    /// Empty until nothing lies beyond the horizon.
    journeys: Journeys,
    next_task: Option<Ticks>,
    costs: Vec<Price>,
    /// What it has far behind the horizon.
    past: Past,
}

impl<'a> Diver<'a> {
    /// No charge may fall with time.
    pub fn new(instance: &'a Instance, depth: Depth, rng: Rng) -> Self {
        let mut trains: Vec<TrainId> = instance.train_ids().collect();
        trains.sort_by_key(|&train| instance.trains[train].copy_of.is_some());
        let mut model = Model::new(instance, None);
        trains.iter().for_each(|&train| model.add_train(train, None));
        model.add_conditions(&trains);
        model.set_scope(&trains);
        let (running, allowances) = (Vec::new(), Vec::new());
        Self { instance, model, horizon: 0, depth, running, allowances, beginning: None, rng }
    }

    /// Lets a new dive begin with what a complete timetable has before `time`.
    pub fn branch_off(&mut self, draft: &Draft, time: Ticks) {
        let mut kept = Vec::new();
        for train in self.instance.train_ids() {
            kept.extend(self.model.beginning(train, draft.journey(train), start_of(time)));
            self.model.follow(train, draft.journey(train));
        }
        (self.horizon, self.beginning) = (time, Some(kept));
    }

    pub fn advance(&mut self, budget: Budget) -> Dive {
        while budget.allows(self.model.solver.work) {
            self.model.set_horizon(start_of(self.horizon));
            self.follow_running_trains();
            let Some(stage) = self.reach_horizon(budget) else { return Dive::Stuck };
            let Stage { journeys, next_task, past, .. } = self.reconsider(stage, budget);
            let Some(next_task) = next_task else { return Dive::Finished(journeys) };
            self.model.fix(past);
            self.horizon = (self.horizon.max(next_task) + STRIDE * self.instance.pace).min(2 * MOST_TICKS);
        }
        Dive::Unfinished
    }

    fn reach_horizon(&mut self, budget: Budget) -> Option<Stage> {
        if let Some(kept) = self.beginning.take() {
            let work = self.model.solver.work + 16 * self.depth.probe_work;
            let Verdict::Found(journeys) = self.probe(&kept, work, budget) else { return None };
            return Some(self.stage(journeys));
        }
        let assumptions = self.assumptions(&[]);
        match self.probe(&assumptions, 2 * self.depth.probe_work, budget) {
            Verdict::Found(journeys) => Some(self.stage(journeys)),
            Verdict::Refuted(core) => self.raise(core, budget),
            Verdict::Unknown => self.raise(assumptions.iter().map(|lit| lit.var()).collect(), budget),
        }
    }

    /// Makes the stage's costs the allowances, and tries to lower some of them, the large ones more often.
    fn reconsider(&mut self, mut stage: Stage, budget: Budget) -> Stage {
        let end = self.model.solver.work + 2 * self.depth.probe_work;
        let mut failures = vec![0; self.allowances.len()];
        loop {
            self.allowances.iter_mut().zip(&stage.costs).for_each(|(own, &cost)| own.1 = cost);
            let weight = |(&(cost, allowance), &failures): (&(Var, Price), &u32)| {
                let excess = if failures < TRIES { allowance - self.model.solver.proven(cost) } else { 0 };
                (excess, (excess.max(0) as f64).sqrt())
            };
            let excesses: Vec<(Price, f64)> = self.allowances.iter().zip(&failures).map(weight).collect();
            let has_time = Budget { work: end, ..budget }.allows(self.model.solver.work);
            let Some(drawn) = draw(&excesses, &mut self.rng).filter(|_| has_time) else { return stage };
            let gain = 1 + (self.rng.f64() * self.rng.f64() * excesses[drawn].0 as f64) as Price;
            let (cost, allowance) = self.allowances[drawn];
            match self.lower(cost.at_most(allowance - gain), budget) {
                Some(better) => stage = better,
                None => failures[drawn] += 1,
            }
        }
    }

    /// Finds a timetable up to the horizon that has one cost within a lower limit, and a lower sum of that cost
    /// and those that are in its way.
    fn lower(&mut self, limit: Lit, budget: Budget) -> Option<Stage> {
        let mut costs = vec![limit.var()];
        loop {
            let (total, allowed) = self.sum(&costs);
            let assumptions = [self.assumptions(&costs), vec![total.at_most(allowed - 1), limit]].concat();
            let verdict = self.probe(&assumptions, self.depth.probe_work, budget);
            self.model.solver.retire_sum(total);
            let mut core = match verdict {
                Verdict::Found(journeys) => return Some(self.stage(journeys)),
                Verdict::Refuted(core) if costs.len() < MOST_SHARERS => core,
                _ => return None,
            };
            core.retain(|&cost| cost != total && cost != limit.var());
            self.rng.shuffle(&mut core);
            costs.push(core.pop()?);
            costs.extend(core.into_iter().take(NEW_SHARERS - 1));
        }
    }

    fn probe(&mut self, assumptions: &[Lit], work: u64, budget: Budget) -> Verdict {
        self.model.solve(assumptions, Budget { work: self.model.solver.work + work, ..budget })
    }

    /// For the timetable that has just been found.
    fn stage(&mut self, journeys: Journeys) -> Stage {
        let behind = (self.horizon - self.depth.memory * self.instance.pace).max(0);
        let costs = self.allowances.iter().map(|&(cost, _)| self.model.solver.low(cost)).collect();
        let past = self.model.past(&self.running, start_of(behind));
        Stage { journeys, next_task: self.model.next_task(), costs, past }
    }

    /// A train begins with the least costs that it can have.
    fn follow_running_trains(&mut self) {
        _ = self.model.solver.settle_root();
        self.running = self.instance.train_ids().filter(|&train| self.model.is_under_way(train)).collect();
        let former = std::mem::take(&mut self.allowances);
        for cost in self.running.iter().flat_map(|&train| self.model.costs_of(train)) {
            let allowance = former.iter().find(|own| own.0 == cost).map_or(0, |own| own.1);
            self.allowances.push((cost, allowance.max(self.model.solver.proven(cost))));
        }
    }

    fn assumptions(&self, raised: &[Var]) -> Vec<Lit> {
        let kept = self.allowances.iter().filter(|(cost, _)| !raised.contains(cost));
        kept.map(|&(cost, allowance)| cost.at_most(allowance)).collect()
    }

    /// A new variable for the sum of some costs, and the sum of their allowances.
    fn sum(&mut self, costs: &[Var]) -> (Var, Price) {
        self.model.solver.backtrack(0);
        let allowed = self.allowances.iter().filter(|own| costs.contains(&own.0)).map(|own| own.1).sum();
        (self.model.solver.sum(costs, MOST_PRICE), allowed)
    }

    /// Finds a timetable up to the horizon in which these costs, and as few others as may be, pass their allowances.
    fn raise(&mut self, mut costs: Vec<Var>, budget: Budget) -> Option<Stage> {
        let (mut total, mut allowed) = self.sum(&costs);
        // No raise up to `refused` has been found, and `reached` has.
        let (mut refused, mut reached) = (0, None);
        let (mut raise, mut work) = (self.instance.price_pace / 4 + 1, self.depth.probe_work);
        while raise < MOST_PRICE && !budget.is_stopped() {
            let mut assumptions = self.assumptions(&costs);
            assumptions.push(total.at_most(allowed + raise));
            match self.probe(&assumptions, work, budget) {
                Verdict::Found(journeys) => {
                    reached = Some((self.model.solver.low(total) - allowed, self.stage(journeys)))
                }
                Verdict::Refuted(core) if core.is_empty() => return None,
                // Rather than raise these by much, or in vain, let those that are in their way take a share.
                Verdict::Refuted(core)
                    if reached.is_none()
                        && core.iter().any(|&cost| cost != total)
                        && (raise > self.instance.price_pace || !core.contains(&total)) =>
                {
                    costs.extend(core.iter().filter(|&&cost| cost != total));
                    self.model.solver.retire_sum(total);
                    ((total, allowed), refused) = (self.sum(&costs), 0);
                    continue;
                }
                Verdict::Unknown if reached.is_none() => (refused, work) = (raise, work + work / 4),
                _ => refused = raise,
            }
            raise = match reached {
                None => 2 * raise,
                Some((reached, _)) if reached - refused <= 1 + reached / PRECISION => break,
                Some((reached, _)) => (refused + reached) / 2,
            };
        }
        self.model.solver.retire_sum(total);
        reached.map(|(_, stage)| stage)
    }
}
