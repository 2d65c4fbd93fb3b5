//! Proves a lower bound on the cost, and raises it until a timetable meets it.
//!
//! It starts from trains that ignore each other. Trains whose best journeys collide are joined into a *cluster*,
//! which is solved apart from all others. Within a cluster the search is core-guided: each *group* of costs is
//! assumed to be at its bound. When some cannot all be, they become one group, whose bound is then raised with
//! only its own trains in the way. The bounds of all groups add up.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::draft::{Draft, Journeys};
use crate::instance::MOST_PRICE;
use crate::journey::Journey;
use crate::learn::{Lit, Var};
use crate::model::{Budget, Model, Verdict};
use crate::stamp::Stamp;
use crate::{Instance, Price, TrainId};

/// The work for showing that a core does not need one of its members.
const SHRINKING_WORK: u64 = 300_000;

pub(crate) enum Proof {
    Unfinished,
    /// No timetable costs less than these journeys.
    Optimal(Journeys),
    Impossible,
}

pub(crate) struct Prover<'a> {
    instance: &'a Instance,
    pub model: Model<'a>,
    /// By train: its journey in the best timetable of its cluster.
    pub journeys: Vec<Option<Arc<Journey>>>,
    /// How often they have changed.
    pub revisions: u64,
    solved: Vec<Cluster>,
    /// The last one is being solved.
    unsolved: Vec<Cluster>,
    /// The search that is under way.
    query: Option<Query>,
    /// What the conditions without a train cost.
    fixed: Price,
}

#[derive(Default)]
struct Cluster {
    trains: Vec<TrainId>,
    groups: Vec<Group>,
}

struct Group {
    cost: Var,
    /// With all that conditions and copies tie to them.
    trains: Arc<[TrainId]>,
}

struct Query {
    assumptions: Vec<Lit>,
    purpose: Purpose,
}

#[derive(Clone)]
enum Purpose {
    /// Can all groups of the cluster be at their bounds?
    Cluster,
    /// Is this core still one without its member at this position? It gets so much more work.
    Shrink { core: Vec<Lit>, position: usize, until: u64 },
    /// How low can the cluster's last group be?
    Raise { stride: Price, reached: Option<Price>, halves: bool, is_whole: bool },
}

impl<'a> Prover<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut ties = UnionFind::new(instance.trains.len());
        for train in instance.train_ids() {
            ties.union(train.index(), instance.of(train).family[0].index());
        }
        for condition in &instance.conditions {
            condition
                .trains()
                .zip(condition.trains().skip(1))
                .for_each(|(a, b)| _ = ties.union(a.index(), b.index()));
        }
        let mut trains: Vec<TrainId> = instance.train_ids().collect();
        trains.sort_by_key(|&train| (ties.find(train.index()), instance.trains[train].copy_of.is_some()));
        let tied = trains.chunk_by(|a, b| ties.equiv(a.index(), b.index()));
        let unsolved = tied.map(|trains| Cluster { trains: trains.to_vec(), groups: Vec::new() }).collect();
        let (model, journeys) = (Model::new(instance, None), vec![None; trains.len()]);
        let fixed = Draft::new(instance).score().cost;
        Self { instance, model, journeys, revisions: 0, solved: Vec::new(), unsolved, query: None, fixed }
    }

    /// No timetable costs less. Where lateness can pay, there is none until each train has been looked at.
    pub fn bound(&self) -> Option<Price> {
        let clusters = self.solved.iter().chain(&self.unsolved);
        if !self.instance.is_regular && clusters.clone().any(|cluster| cluster.groups.is_empty()) {
            return None;
        }
        let bounds =
            clusters.flat_map(|cluster| &cluster.groups).map(|group| self.model.solver.proven(group.cost));
        bounds.map(|bound| (bound > -MOST_PRICE).then_some(bound)).chain([Some(self.fixed)]).sum()
    }

    pub fn advance(&mut self, budget: Budget) -> Proof {
        while budget.allows(self.model.solver.work) {
            let Some(query) = self.query.take() else {
                if self.unsolved.is_empty() && !self.join_colliding() {
                    let journeys = self.journeys.iter().flatten().cloned();
                    return Proof::Optimal(self.instance.train_ids().zip(journeys).collect());
                }
                let query = self.begin_cluster();
                self.ask(query);
                continue;
            };
            let until = if let Purpose::Shrink { until, .. } = query.purpose { until } else { u64::MAX };
            let budget = Budget { work: budget.work.min(until), ..budget };
            let verdict = match self.model.solver.level() {
                0 => self.model.solve(&query.assumptions, budget),
                _ => self.model.resume(&query.assumptions, budget),
            };
            match verdict {
                Verdict::Refuted(core) if core.is_empty() => return Proof::Impossible,
                Verdict::Unknown if self.model.solver.work < until => self.query = Some(query),
                verdict => self.conclude(query, verdict),
            }
        }
        Proof::Unfinished
    }

    fn ask(&mut self, query: Query) {
        self.model.solver.backtrack(0);
        self.query = Some(query);
    }

    fn cluster(&mut self) -> &mut Cluster {
        self.unsolved.last_mut().expect("a cluster is being solved")
    }

    /// Adds the cluster to the model if it is new, and asks the first question about it.
    fn begin_cluster(&mut self) -> Query {
        self.model.solver.backtrack(0);
        let trains = self.cluster().trains.clone();
        if !self.model.has(trains[0]) {
            trains.iter().for_each(|&train| self.model.add_train(train, None));
            self.model.add_conditions(&trains);
            let tied: Arc<[TrainId]> = trains[..].into();
            let costs = trains.iter().flat_map(|&train| self.model.costs_of(train));
            let costs = costs.filter(|_| self.instance.is_regular);
            let groups = costs.map(|cost| Group { cost, trains: tied.clone() }).collect();
            self.cluster().groups = groups;
        }
        if self.instance.is_regular {
            return self.ask_cluster();
        }
        // The flow weighs all costs of the scope together, so the cluster is one group.
        let cost = self.model.total_cost(&trains);
        let former =
            std::mem::replace(&mut self.cluster().groups, vec![Group { cost, trains: trains[..].into() }]);
        if !former.is_empty() {
            let least = former.iter().map(|group| self.model.solver.proven(group.cost)).sum();
            self.model.solver.require(&[cost.at_least(least)]);
        }
        self.model.set_scope(&trains);
        let stride = if former.is_empty() { 2 * MOST_PRICE } else { 0 };
        self.ask_raise(stride, None, false, true)
    }

    fn ask_cluster(&mut self) -> Query {
        // A contradiction here is found again by the search.
        _ = self.model.solver.settle_root();
        let cluster = self.unsolved.last().expect("a cluster is being solved");
        self.model.set_scope(&cluster.trains);
        let at_bound = |group: &Group| group.cost.at_most(self.model.solver.proven(group.cost));
        Query { assumptions: cluster.groups.iter().map(at_bound).collect(), purpose: Purpose::Cluster }
    }

    fn ask_shrink(&mut self, core: Vec<Lit>, position: usize) -> Query {
        _ = self.model.solver.settle_root();
        if core.iter().any(|&assumption| self.model.solver.holds(!assumption)) {
            // A bound has risen in the meantime, and that may be all that the core says.
            return self.ask_cluster();
        }
        let costs: Vec<Var> = core.iter().map(|assumption| assumption.var()).collect();
        if core.len() <= 1 || position >= core.len() {
            return self.merge(&costs);
        }
        let assumptions = [&core[..position], &core[position + 1..]].concat();
        let trains = self.trains_of(&costs);
        self.model.set_scope(&trains);
        let until = self.model.solver.work + SHRINKING_WORK;
        Query { assumptions, purpose: Purpose::Shrink { core, position, until } }
    }

    fn trains_of(&mut self, core: &[Var]) -> Vec<TrainId> {
        let groups = self.cluster().groups.iter().filter(|group| core.contains(&group.cost));
        let mut trains: Vec<TrainId> = groups.flat_map(|group| group.trains.iter()).copied().collect();
        trains.sort_unstable();
        trains.dedup();
        trains
    }

    /// Makes one group of a core, and starts to raise its bound.
    fn merge(&mut self, core: &[Var]) -> Query {
        let trains = self.trains_of(core);
        let cost = if let [only] = core { *only } else { self.model.solver.sum(core, MOST_PRICE) };
        self.cluster().groups.retain(|group| !core.contains(&group.cost));
        self.cluster().groups.push(Group { cost, trains: trains[..].into() });
        let least = self.model.solver.proven(cost);
        self.model.solver.require(&[cost.at_least(least + 1)]);
        // A group that is a core by itself is held up by trains that are not its own.
        let scope = if core.len() == 1 { self.cluster().trains.clone() } else { trains };
        self.model.set_scope(&scope);
        let is_whole = scope.len() == self.cluster().trains.len() && self.cluster().groups.len() == 1;
        self.ask_raise(self.instance.price_pace / 8, None, false, is_whole)
    }

    /// Looks in growing strides for a value that the group can reach, and from there on in turn just below it
    /// and halfway down.
    fn ask_raise(&mut self, stride: Price, reached: Option<Price>, halves: bool, is_whole: bool) -> Query {
        _ = self.model.solver.settle_root();
        let cost = self.cluster().groups.last().expect("a group is being raised").cost;
        let least = self.model.solver.proven(cost);
        let probe = match reached {
            None => (least + stride).min(MOST_PRICE),
            Some(reached) if halves => least + (reached - 1 - least) / 2,
            Some(reached) => reached - 1,
        };
        Query {
            assumptions: vec![cost.at_most(probe)],
            purpose: Purpose::Raise { stride, reached, halves, is_whole },
        }
    }

    fn conclude(&mut self, query: Query, verdict: Verdict) {
        let next = match (query.purpose, verdict) {
            (Purpose::Cluster, Verdict::Found(journeys)) => {
                self.keep(journeys);
                return self.solved.extend(self.unsolved.pop());
            }
            (Purpose::Cluster, Verdict::Refuted(core)) => self.ask_shrink(
                query.assumptions.into_iter().filter(|own| core.contains(&own.var())).collect(),
                0,
            ),
            (Purpose::Shrink { core, position, .. }, Verdict::Refuted(smaller)) => {
                let is_needed = |assumption: &&Lit| smaller.contains(&assumption.var());
                let position = core[..position].iter().filter(is_needed).count();
                self.ask_shrink(core.iter().filter(is_needed).copied().collect(), position)
            }
            (Purpose::Shrink { core, position, .. }, _) => self.ask_shrink(core, position + 1),
            (Purpose::Raise { stride, mut reached, halves, is_whole }, verdict) => {
                let cost = query.assumptions[0].var();
                let halves = reached.is_some() && !halves;
                if let Verdict::Found(journeys) = verdict {
                    reached = Some(self.model.solver.low(cost));
                    if is_whole {
                        self.keep(journeys);
                    }
                } else {
                    self.model.solver.backtrack(0);
                    self.model.solver.require(&[!query.assumptions[0]]);
                }
                match (reached.is_some_and(|reached| reached <= self.model.solver.proven(cost)), is_whole) {
                    (true, true) => return self.solved.extend(self.unsolved.pop()),
                    (true, false) => self.ask_cluster(),
                    (false, _) => self.ask_raise(
                        (stride + stride / 2 + 1).min(2 * MOST_PRICE),
                        reached,
                        halves,
                        is_whole,
                    ),
                }
            }
            (Purpose::Cluster, Verdict::Unknown) => {
                unreachable!("the search of a cluster goes on until it knows")
            }
        };
        self.ask(next);
    }

    fn keep(&mut self, journeys: Journeys) {
        self.revisions += 1;
        journeys.into_iter().for_each(|(train, journey)| self.journeys[train.index()] = Some(journey));
    }

    /// Joins pairs of clusters whose journeys collide, the smallest ones first. Returns false if none do.
    fn join_colliding(&mut self) -> bool {
        let mut stays: Vec<(crate::ResourceId, [Stamp; 2], usize)> = Vec::new();
        for (position, cluster) in self.solved.iter().enumerate() {
            for journey in cluster.trains.iter().filter_map(|train| self.journeys[train.index()].as_ref()) {
                stays.extend(
                    journey.stays.iter().map(|stay| (stay.hold.resource, journey.blocked(stay), position)),
                );
            }
        }
        self.model.solver.work += 10 * stays.len() as u64;
        stays.sort_unstable();
        let mut pairs = Vec::new();
        for (index, &(resource, [_, until], a)) in stays.iter().enumerate() {
            let overlapping =
                stays[index + 1..].iter().take_while(|other| other.0 == resource && other.1[0] < until);
            let others = overlapping.map(|other| other.2).filter(|&b| b != a).take(4);
            pairs
                .extend(others.map(|b| {
                    (self.solved[a].trains.len() + self.solved[b].trains.len(), a.min(b), a.max(b))
                }));
        }
        pairs.sort_unstable();
        let Some(&(smallest, ..)) = pairs.first() else { return false };
        for (_, a, b) in pairs.into_iter().take_while(|pair| pair.0 <= 2 * smallest) {
            if !self.solved[a].trains.is_empty() && !self.solved[b].trains.is_empty() {
                let [mut joined, other] = [a, b].map(|position| std::mem::take(&mut self.solved[position]));
                joined.trains.extend(other.trains);
                joined.groups.extend(other.groups);
                self.unsolved.push(joined);
            }
        }
        self.solved.retain(|cluster| !cluster.trains.is_empty());
        self.unsolved.reverse();
        true
    }
}
