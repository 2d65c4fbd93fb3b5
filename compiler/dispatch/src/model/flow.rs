//! The best times for the decisions made, where lateness can pay.
//!
//! To minimize a weighted sum of times under differences is the dual of a flow of least cost. Each time that
//! gains from lateness sends flow, along the gaps, to the times that lose. Successive shortest paths through
//! the slack solve both at once: the potentials are the times, and the gaps that carry flow are the reason
//! why no others are better.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{ClaimId, Model};
use crate::draft::Journeys;
use crate::learn::{Conflict, Lit, Var};
use crate::stamp::{Stamp, end_of, start_of, tick_of};
use crate::{Price, Ticks};

/// The node of time 0.
const ZERO: usize = 0;

struct Network {
    /// By node.
    times: Vec<Ticks>,
    /// What a tick earlier gains, less the flow that has arrived.
    demands: Vec<Price>,
    touching: Vec<Vec<usize>>,
    arcs: Vec<Arc>,
}

/// `to - from >= least`, while `reason` holds.
struct Arc {
    from: usize,
    to: usize,
    least: Ticks,
    reason: Lit,
    flow: Price,
}

impl Model<'_> {
    /// For a timetable that is valid at its earliest times. Bounds the total by its best times, and then
    /// returns those or settles a clash that they have.
    pub(super) fn advance_at_best_times(&mut self, total: Var) -> Result<Option<Journeys>, Conflict> {
        let (mut network, nodes, mut cost, mut reasons) = self.network();
        self.solver.work += network.balance();
        let carrying = network.arcs.iter().filter(|arc| arc.flow > 0);
        cost += carrying.clone().map(|arc| i128::from(arc.flow) * i128::from(arc.least)).sum::<i128>();
        reasons.extend(carrying.map(|arc| arc.reason));
        if !self.solver.holds(total.at_least(cost as Price)) {
            self.solver.imply(total.at_least(cost as Price), &reasons)?;
            self.solver.propagate()?;
            if self.solver.has_moved_besides(total) {
                return Ok(None);
            }
        }
        // The earliest stamps are in an order that suits every link, so their order gives the ranks.
        let mut by_stamp: Vec<(Stamp, usize)> =
            nodes.iter().map(|(&var, &node)| (self.solver.low(var), node)).collect();
        by_stamp.sort_unstable();
        let mut stamps = vec![0; network.times.len()];
        for (equal, rank) in by_stamp.chunk_by(|a, b| a.0 == b.0).zip(0..) {
            for &(_, node) in equal {
                stamps[node] = start_of(network.times[node] - network.times[ZERO]) + rank;
            }
        }
        let stamp = |var: Var| {
            nodes.get(&var).map_or(0, |&node| stamps[node].clamp(self.solver.low(var), self.solver.high(var)))
        };
        let claims = self.scope.iter().flat_map(|&id| self.members[id].claims.clone()).map(ClaimId::new);
        let used = claims.filter(|&id| self.solver.holds(self.claims[id].is_used.yes()));
        let clashes = used.filter_map(|id| Some((id, self.clash(id, &stamp)?)));
        match clashes.min_by_key(|(id, _)| stamp(self.claims[*id].taken)) {
            Some((id, clash)) => self.settle(id, clash).map(|()| None),
            None => Ok(Some(self.journeys(&stamp))),
        }
    }

    /// The stamps of the scope as nodes, and the part of the cost that no time changes, with its reasons.
    fn network(&self) -> (Network, FxHashMap<Var, usize>, i128, Vec<Lit>) {
        let mut network =
            Network { times: vec![0], demands: vec![0], touching: vec![Vec::new()], arcs: Vec::new() };
        let mut nodes: FxHashMap<Var, usize> = FxHashMap::default();
        let mut vars = Vec::new();
        for member in self.scope.iter().map(|&id| &self.members[id]) {
            let claims =
                self.claims[member.claims.clone()].iter().flat_map(|claim| [claim.taken, claim.released]);
            let visits = member.visits.iter().flatten().map(|visit| visit.1);
            for var in member.stamps.iter().copied().chain(claims).chain(visits) {
                nodes.entry(var).or_insert_with(|| {
                    vars.push(var);
                    network.add_node(tick_of(self.solver.low(var)))
                });
            }
        }
        for &var in &vars {
            for link in self.solver.active_links(var) {
                if let Some(&to) = nodes.get(&link.to) {
                    network.add_arc(nodes[&var], to, link.rule.ticks(), link.guard.yes());
                }
            }
            let (low, high) = (tick_of(self.solver.low(var)), tick_of(self.solver.high(var)));
            network.add_arc(ZERO, nodes[&var], low, var.at_least(start_of(low)));
            network.add_arc(nodes[&var], ZERO, -high, var.at_most(end_of(high)));
        }
        let (mut fixed, mut reasons) = (0, Vec::new());
        for member in self.scope.iter().map(|&id| &self.members[id]) {
            for paid in self.costs_of(member.train) {
                fixed += i128::from(self.solver.low(paid));
                reasons.push(paid.at_least(self.solver.low(paid)));
            }
            for charge in self.instance.of(member.train).charges.iter().filter(|charge| charge.rate != 0) {
                let Some((happens, stamp)) = member.visits[charge.visit.mark.index()] else { continue };
                if !self.solver.holds(happens.yes()) {
                    reasons.extend((charge.rate < 0).then_some(happens.no()));
                    continue;
                }
                let mut node = nodes[&stamp];
                if charge.due > 0 {
                    // What is charged is the later of the visit and its due time.
                    let later = network.add_node(network.times[node].max(charge.due));
                    network.add_arc(node, later, 0, Var::TRUE.yes());
                    network.add_arc(ZERO, later, charge.due, Var::TRUE.yes());
                    node = later;
                }
                network.demands[node] += charge.rate;
                network.demands[ZERO] -= charge.rate;
                fixed -= i128::from(charge.rate) * i128::from(charge.due);
                reasons.push(happens.yes());
            }
        }
        (network, nodes, fixed, reasons)
    }
}

impl Network {
    fn add_node(&mut self, time: Ticks) -> usize {
        self.times.push(time);
        self.demands.push(0);
        self.touching.push(Vec::new());
        self.times.len() - 1
    }

    fn add_arc(&mut self, from: usize, to: usize, least: Ticks, reason: Lit) {
        self.touching[from].push(self.arcs.len());
        self.touching[to].push(self.arcs.len());
        self.arcs.push(Arc { from, to, least, reason, flow: 0 });
    }

    /// Meets every demand, and returns the work done. Time 0 sends last, so that gaps between events are
    /// preferred as reasons.
    fn balance(&mut self) -> u64 {
        let mut work = 4 * self.arcs.len() as u64;
        for source in (0..self.times.len()).rev() {
            while self.demands[source] < 0 {
                work += self.send(source);
            }
        }
        work
    }

    /// Lets the source get later, with all that it pushes, until it meets a demand, and sends flow there.
    fn send(&mut self, source: usize) -> u64 {
        // For each node that is reached: the slack on the way there, and the last arc.
        let mut reached: FxHashMap<usize, (Ticks, usize)> = FxHashMap::from_iter([(source, (0, 0))]);
        let mut queue = BinaryHeap::from([Reverse((0, false, source))]);
        let (mut settled, mut work) = (Vec::new(), 0);
        let (sink, farthest) = loop {
            let Reverse((distance, _, node)) = queue.pop().expect("all nodes are joined through time 0");
            if self.demands[node] > 0 {
                break (node, distance);
            }
            if distance > reached[&node].0 {
                continue;
            }
            settled.push((node, distance));
            work += 3 * self.touching[node].len() as u64;
            for &id in &self.touching[node] {
                let Arc { from, to, least, flow, .. } = self.arcs[id];
                let (next, distance) = match from == node {
                    true => (to, distance + self.times[to] - self.times[from] - least),
                    false if flow > 0 => (from, distance),
                    false => continue,
                };
                if reached.get(&next).is_none_or(|known| distance < known.0) {
                    reached.insert(next, (distance, id));
                    queue.push(Reverse((distance, next == ZERO, next)));
                }
            }
        };
        settled.into_iter().for_each(|(node, distance)| self.times[node] += farthest - distance);
        let (mut path, mut node) = (Vec::new(), sink);
        while node != source {
            let id = reached[&node].1;
            let is_forward = self.arcs[id].to == node;
            path.push((id, is_forward));
            node = if is_forward { self.arcs[id].from } else { self.arcs[id].to };
        }
        let returned = path.iter().filter(|(_, is_forward)| !is_forward).map(|&(id, _)| self.arcs[id].flow);
        let amount = returned.fold(self.demands[sink].min(-self.demands[source]), Price::min);
        for (id, is_forward) in path {
            self.arcs[id].flow += if is_forward { amount } else { -amount };
        }
        self.demands[source] += amount;
        self.demands[sink] -= amount;
        work
    }
}
