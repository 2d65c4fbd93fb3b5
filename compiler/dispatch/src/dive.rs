//! Builds a timetable in the order of time, with a rolling horizon.
//!
//! Where trains are crowded, to place one after another gives a poor timetable, and parts that are planned anew
//! mend it only slowly. Here all trains advance together, and clashes beyond the horizon are ignored. Each cost
//! has an *allowance*. When some cannot all be kept, they are raised by as little in sum as a short search
//! finds. What lies far enough behind the horizon is fixed, so the work does not grow with the past.

use fastrand::Rng;

use crate::draft::Journeys;
use crate::instance::MOST_PRICE;
use crate::learn::{Lit, Var};
use crate::model::{Budget, Model, Verdict};
use crate::stamp::start_of;
use crate::{Instance, Price, Ticks, TrainId};

/// The work for one question on the first dive.
const PROBE_WORK: u64 = 200_000;
/// The least raise is sought to within this part of itself.
const PRECISION: Price = 8;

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
    /// How far the horizon moves at a time, and how far behind it the timetable is still open.
    stride: Ticks,
    memory: Ticks,
    probe_work: u64,
    /// The trains that are under way, and each of their costs with its allowance.
    running: Vec<TrainId>,
    allowances: Vec<(Var, Price)>,
}

impl<'a> Diver<'a> {
    /// Each further attempt remembers more, and searches longer. No charge may fall with time.
    pub fn new(instance: &'a Instance, attempt: u32) -> Self {
        let mut trains: Vec<TrainId> = instance.train_ids().collect();
        trains.sort_by_key(|&train| instance.trains[train].copy_of.is_some());
        let mut model = Model::new(instance, None);
        trains.iter().for_each(|&train| model.add_train(train, None));
        model.add_conditions(&trains);
        model.set_scope(&trains);
        let (paces, growth) = (Rng::with_seed(attempt.into()).i64(2..=4), 1 + attempt.min(15));
        let (stride, memory) = (paces * instance.pace, 12 * Ticks::from(growth) * instance.pace);
        let (running, allowances) = Default::default();
        Self {
            instance,
            model,
            horizon: 0,
            stride,
            memory,
            probe_work: PROBE_WORK * u64::from(growth),
            running,
            allowances,
        }
    }

    pub fn advance(&mut self, budget: Budget) -> Dive {
        while budget.allows(self.model.solver.work) {
            self.model.set_horizon(start_of(self.horizon));
            self.follow_running_trains();
            let assumptions = self.assumptions(&[]);
            let found = match self.model.solve(&assumptions, self.probe(budget, 4)) {
                Verdict::Found(journeys) => Some(journeys),
                Verdict::Refuted(core) => self.raise(core, budget),
                Verdict::Unknown => self.raise(assumptions.iter().map(|lit| lit.var()).collect(), budget),
            };
            match (found, self.model.next_task()) {
                (None, _) => return Dive::Stuck,
                (Some(journeys), None) => return Dive::Finished(journeys),
                (Some(_), Some(next)) => {
                    self.allowances
                        .iter_mut()
                        .for_each(|(cost, allowance)| *allowance = self.model.solver.low(*cost));
                    self.model.fix_before(&self.running, start_of((self.horizon - self.memory).max(0)));
                    self.horizon = self.horizon.max(next) + self.stride;
                }
            }
        }
        Dive::Unfinished
    }

    fn probe<'b>(&self, budget: Budget<'b>, times: u64) -> Budget<'b> {
        Budget { work: self.model.solver.work + times * self.probe_work, ..budget }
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
    fn raise(&mut self, mut costs: Vec<Var>, budget: Budget) -> Option<Journeys> {
        let (mut total, mut allowed) = self.sum(&costs);
        // No raise up to `refused` has been found, and `reached` has.
        let (mut refused, mut reached, mut raise) = (0, None, self.instance.price_pace / 4 + 1);
        loop {
            let assumptions =
                [self.assumptions(&costs), vec![total.at_most((allowed + raise).min(MOST_PRICE))]].concat();
            let is_last = reached == Some(raise);
            match self.model.solve(&assumptions, self.probe(budget, if is_last { 64 } else { 1 })) {
                Verdict::Found(journeys) => {
                    let found = self.model.solver.low(total) - allowed;
                    if is_last || found - refused <= 1 + found / PRECISION {
                        self.model.solver.retire_sum(total);
                        return Some(journeys);
                    }
                    reached = Some(found);
                }
                Verdict::Refuted(core) if core.is_empty() => return None,
                _ if is_last || raise >= MOST_PRICE => return None,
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
                _ => refused = raise,
            }
            raise = match reached {
                None => 2 * raise,
                Some(reached) if reached - refused <= 1 + reached / PRECISION => reached,
                Some(reached) => (refused + reached) / 2,
            };
        }
    }
}
