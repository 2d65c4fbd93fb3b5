//! Moves the events of a complete timetable in time, keeping its routes, orders and alternatives.
//!
//! The timetable itself shows that no gap is short, so how far each event can move is a shortest path
//! through the slack of the gaps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::draft::{Draft, Journeys};
use crate::stamp::{RANK_SPACING, Rule, Stamp, start_of, tick_of};
use crate::{Gap, Ticks, TrainId, Visit};

const WORK_PER_EVENT: u64 = 10;

/// Makes every event as early as it can be without raising the cost.
pub(crate) fn advance(draft: &mut Draft, work: &mut u64) {
    let mut network = Network::new(draft);
    network.shift(Direction::Earlier);
    network.apply(draft, work);
}

/// Lets every train arrive as early as it can, and then leave as late as it can, without raising the cost.
pub(crate) fn shorten_journeys(draft: &mut Draft, work: &mut u64) {
    let mut network = Network::new(draft);
    network.shift(Direction::Earlier);
    for train in draft.instance.train_ids() {
        let last = network.starts[train.index() + 1] - 1;
        network.latest[last] = network.times[last];
        for charge in draft.instance.of(train).charges.iter().filter(|own| own.rate > 0 || own.jump > 0) {
            if let Some(node) = network.node_of(draft, charge.visit) {
                let free_until = charge.due - Ticks::from(charge.jump > 0);
                network.latest[node] = network.latest[node].min(network.times[node].max(free_until));
            }
        }
    }
    network.shift(Direction::Later);
    for &first in &network.starts[..draft.instance.trains.len()] {
        network.earliest[first] = network.times[first];
    }
    network.shift(Direction::Earlier);
    network.apply(draft, work);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Earlier,
    Later,
}

/// The events of all journeys, one after another, and the gaps between them.
struct Network {
    /// By train: its first node. One more entry ends the last train.
    starts: Vec<usize>,
    times: Vec<Ticks>,
    earliest: Vec<Ticks>,
    latest: Vec<Ticks>,
    gaps: Vec<(usize, usize, Rule)>,
}

/// A stay on a resource, with the nodes that take and release it.
#[derive(Clone)]
struct User {
    from: Stamp,
    train: TrainId,
    taken: usize,
    released: usize,
    buffer: Ticks,
}

/// For each node, its neighbours with a value each.
struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<(usize, Ticks)>,
}

impl Network {
    fn new(draft: &Draft) -> Self {
        let (times, earliest, latest, gaps) = Default::default();
        let mut network = Self { starts: vec![0], times, earliest, latest, gaps };
        draft.instance.train_ids().for_each(|train| network.add_steps(draft, train));
        network.add_handovers(draft);
        draft.instance.train_ids().for_each(|train| network.add_ties(draft, train));
        let conditions = draft.instance.conditions.iter();
        for alternative in conditions.filter_map(|own| own.alternatives.iter().find(|own| draft.holds(own))) {
            for &Gap { earlier, later, least } in &alternative.gaps {
                match [earlier, later].map(|visit| network.node_of(draft, visit?)) {
                    [Some(earlier), Some(later)] => network.gaps.push((earlier, later, Rule::Later(least))),
                    [Some(node), None] => network.latest[node] = network.latest[node].min(-least),
                    [None, Some(node)] => network.earliest[node] = network.earliest[node].max(least),
                    [None, None] => {}
                }
            }
        }
        network
    }

    fn node_of(&self, draft: &Draft, visit: Visit) -> Option<usize> {
        Some(self.starts[visit.train.index()] + draft.journey(visit.train).position_of(visit.mark)?)
    }

    fn add_steps(&mut self, draft: &Draft, train: TrainId) {
        let (graph, journey) = (draft.instance.graph(train), draft.journey(train));
        for (position, &event) in journey.events.iter().enumerate() {
            let node = self.times.len();
            self.times.push(journey.time(position));
            self.earliest.push(graph.events[event].earliest);
            self.latest.push(graph.events[event].latest.unwrap_or(draft.instance.horizon));
            if let Some(&next) = journey.events.get(position + 1) {
                let step = graph.step(event, next);
                self.gaps.push((node, node + 1, Rule::after(step.duration)));
                if !step.may_wait {
                    self.gaps.push((node + 1, node, Rule::Later(-step.duration)));
                }
            }
        }
        self.starts.push(self.times.len());
    }

    /// The order of the trains on each resource, and their side of each closure.
    fn add_handovers(&mut self, draft: &Draft) {
        let mut users = vec![Vec::new(); draft.instance.closures.len()];
        for train in draft.instance.train_ids() {
            let (journey, start) = (draft.journey(train), self.starts[train.index()]);
            for stay in &journey.stays {
                let (resource, taken, released) =
                    (stay.hold.resource, start + stay.taken, start + stay.released);
                let (from, buffer) = (journey.stamps[stay.taken], stay.hold.buffer);
                users[resource.index()].push(User { from, train, taken, released, buffer });
                for closure in &draft.instance.closures[resource.index()] {
                    if self.times[taken] >= closure.to {
                        self.earliest[taken] = self.earliest[taken].max(closure.to);
                    } else {
                        self.latest[released] = self.latest[released].min(closure.from);
                    }
                }
            }
        }
        for users in &mut users {
            users.sort_unstable_by_key(|user| user.from);
            let turns = users.chunk_by(|a, b| a.train == b.train);
            for (turn, next) in turns.clone().zip(turns.skip(1)) {
                let handovers =
                    turn.iter().map(|user| (user.released, next[0].taken, Rule::after(user.buffer)));
                self.gaps.extend(handovers);
            }
        }
    }

    /// A copy moves with its original, and a visit that gains from lateness gets no earlier.
    fn add_ties(&mut self, draft: &Draft, train: TrainId) {
        if let Some((original, shift)) = draft.instance.trains[train].copy_of {
            let nodes = self.starts[train.index()]..self.starts[train.index() + 1];
            for (copy, original) in nodes.zip(self.starts[original.index()]..) {
                self.gaps
                    .extend([(original, copy, Rule::Later(shift)), (copy, original, Rule::Later(-shift))]);
            }
        }
        for charge in draft.instance.of(train).charges.iter().filter(|charge| charge.rate < 0) {
            if let Some(node) = self.node_of(draft, charge.visit) {
                self.earliest[node] = self.times[node];
            }
        }
    }

    fn slack(&self, &(from, to, rule): &(usize, usize, Rule)) -> Ticks {
        self.times[to] - self.times[from] - rule.ticks()
    }

    /// Moves every event as far as it goes.
    fn shift(&mut self, direction: Direction) {
        let is_earlier = direction == Direction::Earlier;
        let holding_back = |gap: &(usize, usize, Rule)| {
            if is_earlier { (gap.0, gap.1, self.slack(gap)) } else { (gap.1, gap.0, self.slack(gap)) }
        };
        let adjacency = Adjacency::new(self.times.len(), self.gaps.iter().map(holding_back));
        let limits = if is_earlier { &self.earliest } else { &self.latest };
        let mut room: Vec<Ticks> =
            self.times.iter().zip(limits).map(|(time, limit)| (time - limit).abs()).collect();
        let mut queue: BinaryHeap<Reverse<(Ticks, usize)>> =
            room.iter().copied().zip(0..).map(Reverse).collect();
        // Most gaps have no slack. What they lead to is settled at once, without the queue.
        let (mut settled, mut unsettled) = (Vec::new(), self.times.len());
        while unsettled > 0
            && let Some(Reverse((distance, node))) = queue.pop()
        {
            settled.extend((distance == room[node]).then_some(node));
            while let Some(node) = settled.pop() {
                unsettled -= 1;
                for &(next, slack) in adjacency.of(node) {
                    if distance + slack < room[next] {
                        room[next] = distance + slack;
                        if slack == 0 { settled.push(next) } else { queue.push(Reverse((room[next], next))) }
                    }
                }
            }
        }
        for (time, room) in self.times.iter_mut().zip(room) {
            *time += if is_earlier { -room } else { room };
        }
    }

    /// Evenly spaced ranks, for the events that follow each other within an instant.
    fn stamps(&self) -> Vec<Stamp> {
        let within_instant = self.gaps.iter().filter(|gap| gap.2 == Rule::Next && self.slack(gap) == 0);
        let adjacency = Adjacency::new(self.times.len(), within_instant.map(|gap| (gap.0, gap.1, 0)));
        let mut awaited = vec![0; self.times.len()];
        adjacency.neighbours.iter().for_each(|&(node, _)| awaited[node] += 1);
        let mut stamps: Vec<Stamp> = self.times.iter().map(|&time| start_of(time) + RANK_SPACING).collect();
        let mut ready: Vec<usize> = (0..stamps.len()).filter(|&node| awaited[node] == 0).collect();
        while let Some(node) = ready.pop() {
            for &(next, _) in adjacency.of(node) {
                stamps[next] = stamps[next].max(stamps[node] + RANK_SPACING);
                awaited[next] -= 1;
                ready.extend((awaited[next] == 0).then_some(next));
            }
        }
        stamps
    }

    fn apply(&self, draft: &mut Draft, work: &mut u64) {
        *work += WORK_PER_EVENT * self.times.len() as u64;
        let stamps = self.stamps();
        // An instant with too many events in a row has no room to space them out.
        if stamps.iter().zip(&self.times).any(|(&stamp, &time)| tick_of(stamp) != time) {
            return;
        }
        let moved = |train: TrainId| {
            let own = &stamps[self.starts[train.index()]..self.starts[train.index() + 1]];
            let journey = draft.journey(train);
            (own != journey.stamps).then(|| (train, Arc::new(journey.at(own.to_vec()))))
        };
        let journeys: Journeys = draft.instance.train_ids().filter_map(moved).collect();
        let former = draft.replace(&journeys);
        debug_assert!(former.is_some(), "the network has every rule");
    }
}

impl Adjacency {
    fn new(nodes: usize, arcs: impl Iterator<Item = (usize, usize, Ticks)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        arcs.clone().for_each(|(from, ..)| starts[from] += 1);
        (1..=nodes).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![(0, 0); starts[nodes]];
        for (from, to, value) in arcs {
            starts[from] -= 1;
            neighbours[starts[from]] = (to, value);
        }
        Self { starts, neighbours }
    }

    fn of(&self, node: usize) -> &[(usize, Ticks)] {
        &self.neighbours[self.starts[node]..self.starts[node + 1]]
    }
}
