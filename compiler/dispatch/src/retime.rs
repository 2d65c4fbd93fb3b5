//! Moves the events of a complete timetable in time, keeping its routes, orders and alternatives.
//!
//! The timetable itself shows that no gap is short, so how far each event can move is a shortest path
//! through the slack of the gaps.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;
use std::sync::Arc;

use crate::draft::{Draft, Journeys};
use crate::journey::Journey;
use crate::stamp::{RANK_SPACING, Rule, Stamp, start_of, tick_of};
use crate::{Gap, ResourceId, Ticks, TrainId, Visit};

const WORK_PER_EVENT: u64 = 10;

/// Makes every event as early as it can be without raising the cost.
pub(crate) fn advance(draft: &mut Draft, work: &mut u64) {
    let mut network = Network::new(draft, draft.instance.train_ids().collect());
    network.shift(Direction::Earlier);
    network.apply(draft, work);
}

/// The same for trains that have just left these journeys, and for those that have waited for them. Returns the
/// journeys that the moved trains had.
pub(crate) fn advance_after(draft: &mut Draft, left: &Journeys, work: &mut u64) -> Journeys {
    let mut network = Network::new(draft, with_followers(draft, left, work));
    network.shift(Direction::Earlier);
    network.apply(draft, work)
}

/// The trains whose journeys have changed, each that takes a resource as soon as one of them frees it, and those
/// that conditions tie to any of these.
fn with_followers(draft: &Draft, left: &Journeys, work: &mut u64) -> Vec<TrainId> {
    let mut open: Vec<(TrainId, &Journey, Stamp)> = Vec::new();
    for (train, journey) in left.iter().filter(|(train, journey)| journey != draft.journey(*train)) {
        open.extend([(*train, &**journey, 0), (*train, &**draft.journey(*train), 0)]);
    }
    let mut trains: BTreeSet<TrainId> = open.iter().map(|own| own.0).collect();
    while let Some((train, journey, since)) = open.pop() {
        *work += 2 * journey.stays.len() as u64;
        let ends = journey.stays.iter().map(|stay| (stay.hold.resource, journey.blocked(stay)[1]));
        let waiting = ends.filter(|end| end.1 >= since).filter_map(|(resource, until)| {
            let next = draft.occupancy.next(resource, until)?;
            (tick_of(next.from) == tick_of(until)).then_some((next.train, until))
        });
        let family = draft.instance.of(train).family.iter().map(|&member| (member, 0));
        for (follower, since) in waiting.chain(family) {
            open.extend(trains.insert(follower).then(|| (follower, &**draft.journey(follower), since)));
        }
    }
    let partners: BTreeSet<TrainId> =
        trains.iter().flat_map(|&train| draft.instance.partners(train)).collect();
    trains.extend(partners.iter().flat_map(|&partner| draft.instance.of(partner).family.iter()));
    trains.into_iter().collect()
}

/// Lets every train arrive as early as it can, and then leave as late as it can, without raising the cost.
pub(crate) fn shorten_journeys(draft: &mut Draft, work: &mut u64) {
    let mut network = Network::new(draft, draft.instance.train_ids().collect());
    network.shift(Direction::Earlier);
    for train in draft.instance.train_ids() {
        let last = network.nodes[train.index()].end - 1;
        network.latest[last] = network.times[last];
        for charge in draft.instance.of(train).charges.iter().filter(|own| own.rate > 0 || own.jump > 0) {
            if let Some(node) = network.node_of(draft, charge.visit) {
                let free_until = charge.due - Ticks::from(charge.jump > 0);
                network.latest[node] = network.latest[node].min(network.times[node].max(free_until));
            }
        }
    }
    network.shift(Direction::Later);
    for first in network.nodes.iter().map(|nodes| nodes.start) {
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

/// The events of some journeys, one after another, and the gaps between them. Unless it has all trains, its
/// events may only get earlier.
struct Network {
    /// Families are whole.
    trains: Vec<TrainId>,
    /// By train, and empty for one that stays as it is.
    nodes: Vec<Range<usize>>,
    /// By node: the least stamp that the trains that stay allow.
    floors: Vec<Stamp>,
    times: Vec<Ticks>,
    earliest: Vec<Ticks>,
    latest: Vec<Ticks>,
    gaps: Vec<(usize, usize, Rule)>,
}

/// A stay on a resource, with the nodes that take and release it.
struct User {
    resource: ResourceId,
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
    fn new(draft: &Draft, trains: Vec<TrainId>) -> Self {
        let (instance, (floors, times, earliest, latest, gaps)) = (draft.instance, Default::default());
        let nodes = vec![0..0; instance.trains.len()];
        let mut network = Self { trains: Vec::new(), nodes, floors, times, earliest, latest, gaps };
        trains.iter().for_each(|&train| network.add_steps(draft, train));
        network.add_handovers(draft, &trains);
        trains.iter().for_each(|&train| network.add_ties(draft, train));
        let named: BTreeSet<_> = trains.iter().flat_map(|&train| &instance.of(train).conditions).collect();
        let conditions = named.into_iter().map(|&id| &instance.conditions[id]);
        for alternative in conditions.filter_map(|own| own.alternatives.iter().find(|own| draft.holds(own))) {
            alternative.gaps.iter().for_each(|gap| network.add_gap(draft, gap));
        }
        Self { trains, ..network }
    }

    fn node_of(&self, draft: &Draft, visit: Visit) -> Option<usize> {
        self.nodes[visit.train.index()].clone().nth(draft.journey(visit.train).position_of(visit.mark)?)
    }

    fn add_gap(&mut self, draft: &Draft, &Gap { earlier, later, least }: &Gap) {
        let time = |visit: Option<Visit>| visit.and_then(|visit| draft.time_of(visit)).unwrap_or(0);
        match [earlier, later].map(|visit| self.node_of(draft, visit?)) {
            [Some(earlier), Some(later)] => self.gaps.push((earlier, later, Rule::Later(least))),
            [Some(node), None] => self.latest[node] = self.latest[node].min(time(later) - least),
            [None, Some(node)] => self.earliest[node] = self.earliest[node].max(time(earlier) + least),
            [None, None] => {}
        }
    }

    fn add_steps(&mut self, draft: &Draft, train: TrainId) {
        let (graph, journey) = (draft.instance.graph(train), draft.journey(train));
        self.nodes[train.index()] = self.times.len()..self.times.len() + journey.events.len();
        for (position, &event) in journey.events.iter().enumerate() {
            let node = self.times.len();
            self.floors.push(0);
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
    }

    /// The order of the trains on each resource, and their side of each closure.
    fn add_handovers(&mut self, draft: &Draft, trains: &[TrainId]) {
        let mut users = Vec::new();
        for &train in trains {
            let (journey, start) = (draft.journey(train), self.nodes[train.index()].start);
            for stay in &journey.stays {
                let (resource, taken, released) =
                    (stay.hold.resource, start + stay.taken, start + stay.released);
                let (from, buffer) = (journey.stamps[stay.taken], stay.hold.buffer);
                users.push(User { resource, from, train, taken, released, buffer });
                let before = draft.occupancy.split(resource, from).0.last();
                if let Some(before) = before.filter(|before| self.nodes[before.train.index()].is_empty()) {
                    self.earliest[taken] = self.earliest[taken].max(tick_of(before.until));
                    self.floors[taken] = self.floors[taken].max(before.until);
                }
                for closure in &draft.instance.closures[resource.index()] {
                    if self.times[taken] >= closure.to {
                        self.earliest[taken] = self.earliest[taken].max(closure.to);
                    } else {
                        self.latest[released] = self.latest[released].min(closure.from);
                    }
                }
            }
        }
        users.sort_unstable_by_key(|user| (user.resource, user.from));
        for users in users.chunk_by(|a, b| a.resource == b.resource) {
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
            let nodes = self.nodes[train.index()].clone();
            for (copy, original) in nodes.zip(self.nodes[original.index()].clone()) {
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

    /// Evenly spaced ranks, for the events that follow each other within an instant. Beside trains that stay,
    /// an event that has kept its time keeps its rank: nothing that has moved can come before it in its instant.
    fn stamps(&self, draft: &Draft) -> Vec<Stamp> {
        let is_whole = self.trains.len() == self.nodes.len();
        let former = self.trains.iter().flat_map(|&train| &draft.journey(train).stamps);
        let kept = |(&stamp, &time): (&Stamp, &Ticks)| (!is_whole && tick_of(stamp) == time).then_some(stamp);
        let kept: Vec<Option<Stamp>> = former.zip(&self.times).map(kept).collect();
        let within_instant = self.gaps.iter().filter(|gap| gap.2 == Rule::Next && self.slack(gap) == 0);
        let adjacency = Adjacency::new(self.times.len(), within_instant.map(|gap| (gap.0, gap.1, 0)));
        let mut awaited = vec![0; self.times.len()];
        adjacency.neighbours.iter().for_each(|&(node, _)| awaited[node] += 1);
        let first = |node: usize| start_of(self.times[node]).max(self.floors[node]) + RANK_SPACING;
        let mut stamps: Vec<Stamp> = (0..kept.len()).map(|node| kept[node].unwrap_or(first(node))).collect();
        let mut ready: Vec<usize> = (0..stamps.len()).filter(|&node| awaited[node] == 0).collect();
        while let Some(node) = ready.pop() {
            for &(next, _) in adjacency.of(node) {
                stamps[next] = kept[next].unwrap_or(stamps[next].max(stamps[node] + RANK_SPACING));
                awaited[next] -= 1;
                ready.extend((awaited[next] == 0).then_some(next));
            }
        }
        stamps
    }

    /// Returns the former journeys of the trains that have moved.
    fn apply(&self, draft: &mut Draft, work: &mut u64) -> Journeys {
        *work += WORK_PER_EVENT * self.times.len() as u64;
        let stamps = self.stamps(draft);
        // An instant with too many events in a row has no room to space them out.
        if stamps.iter().zip(&self.times).any(|(&stamp, &time)| tick_of(stamp) != time) {
            return Journeys::new();
        }
        let moved = |&train: &TrainId| {
            let own = &stamps[self.nodes[train.index()].clone()];
            let journey = draft.journey(train);
            (own != journey.stamps).then(|| (train, Arc::new(journey.at(own.to_vec()))))
        };
        let journeys: Journeys = self.trains.iter().filter_map(moved).collect();
        let former = draft.replace(&journeys);
        debug_assert!(former.is_some(), "the network has every rule");
        former.unwrap_or_default()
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
