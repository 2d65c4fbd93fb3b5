//! Builds a timetable in the order of time, with a rolling horizon.
//!
//! Where trains are crowded, to place one after another gives a poor timetable, and parts that are planned anew
//! mend it only slowly. Here all trains advance together, and clashes beyond the horizon are ignored. Each cost
//! has an *allowance*. When some cannot all be kept, they are raised by as little in sum as a short search
//! finds. What lies far enough behind the horizon is fixed, so the work does not grow with the past.

use crate::draft::Journeys;
use crate::instance::MOST_PRICE;
use crate::learn::{Lit, Var};
use crate::model::{Budget, Model, Past, Verdict};
use crate::stamp::{MOST_TICKS, start_of};
use crate::{Instance, Price, Ticks, TrainId};

/// The least raise is sought to within this part of itself.
const PRECISION: Price = 8;

/// How thorough a dive is.
#[derive(Clone, Copy)]
pub(crate) struct Depth {
    /// In the problem's pace: how far the horizon moves at a time, and how far behind it all is still open.
    stride: Ticks,
    memory: Ticks,
    /// The work for one question.
    probe_work: u64,
}

impl Depth {
    pub const FIRST: Self = Self { stride: 3, memory: 48, probe_work: 500_000 };

    /// For the dive after one that has ended so. Another stride makes it take other decisions.
    pub fn after(self, dive: &Dive) -> Self {
        let stride = 2 + (self.stride + 1) % 5;
        match dive {
            Dive::Stuck => Self { stride, memory: (2 * self.memory).min(1 << 20), ..self },
            _ => Self { stride, probe_work: (self.probe_work * 3 / 2).min(1 << 30), ..self },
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
    pub fn new(instance: &'a Instance, depth: Depth) -> Self {
        let mut trains: Vec<TrainId> = instance.train_ids().collect();
        trains.sort_by_key(|&train| instance.trains[train].copy_of.is_some());
        let mut model = Model::new(instance, None);
        trains.iter().for_each(|&train| model.add_train(train, None));
        model.add_conditions(&trains);
        model.set_scope(&trains);
        Self { instance, model, horizon: 0, depth, running: Vec::new(), allowances: Vec::new() }
    }

    pub fn advance(&mut self, budget: Budget) -> Dive {
        while budget.allows(self.model.solver.work) {
            self.model.set_horizon(start_of(self.horizon));
            self.follow_running_trains();
            let assumptions = self.assumptions(&[]);
            let stage = match self.probe(&assumptions, 2 * self.depth.probe_work, budget) {
                Verdict::Found(journeys) => Some(self.stage(journeys)),
                Verdict::Refuted(core) => self.raise(core, budget),
                Verdict::Unknown => self.raise(assumptions.iter().map(|lit| lit.var()).collect(), budget),
            };
            let Some(Stage { journeys, next_task, costs, past }) = stage else { return Dive::Stuck };
            let Some(next_task) = next_task else { return Dive::Finished(journeys) };
            self.allowances.iter_mut().zip(costs).for_each(|((_, allowance), cost)| *allowance = cost);
            self.model.fix(past);
            self.horizon =
                (self.horizon.max(next_task) + self.depth.stride * self.instance.pace).min(2 * MOST_TICKS);
        }
        Dive::Unfinished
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
