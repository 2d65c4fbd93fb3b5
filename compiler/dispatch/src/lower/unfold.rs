//! Unfolds a train's step graph until its paths are exactly the journeys that count.
//!
//! A journey passes no milestone twice, and a visit is the first, second or only event of its kind. Both need
//! counting, so an event of the result is an event of the graph together with counts. A count is kept only while
//! something that it counts lies ahead, and so most graphs do not grow at all.

use petgraph::graph::DiGraph;
use rail_model::{EventId, MilestoneId, StepGraph, StepId};
use rustc_hash::FxHashMap;

use crate::{MarkId, TooLarge};

/// An unfolded graph may have so many more events than twice the original's.
const SPARE_EVENTS: usize = 50_000;
const MOST_TABLE_WORDS: usize = 1 << 25;

/// Counts a journey's events at some milestones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Counter {
    pub milestones: Vec<MilestoneId>,
    /// Every journey has at least so many, and at most one if `is_once`.
    pub least: u32,
    pub is_once: bool,
    /// The events that get a mark, by which one they are from 1.
    pub marks: Vec<(u32, MarkId)>,
}

/// The nodes are in topological order. Some may lead nowhere.
pub(super) struct Unfolded {
    pub nodes: Vec<Node>,
    pub first: Vec<usize>,
    /// It has every journey. Otherwise the graph had too many cycles, and they were cut.
    pub is_whole: bool,
}

pub(super) struct Node {
    pub event: EventId,
    pub marks: Vec<MarkId>,
    pub steps: Vec<(StepId, usize)>,
}

/// The counters that are above 0 and still matter, sorted.
type Counts = Vec<(usize, u32)>;

pub(super) fn unfold(graph: &StepGraph, visits: &[Counter]) -> Result<Unfolded, TooLarge> {
    let finished = depth_first(graph);
    let mut ranks = vec![0; graph.events.len()];
    finished.iter().enumerate().for_each(|(rank, event)| ranks[event.index()] = rank);
    let is_forward = |from: EventId, to: EventId| ranks[to.index()] < ranks[from.index()];
    let mut counters = visits.to_vec();
    if !finished.iter().all(|&from| successors(graph, from).all(|(_, to)| is_forward(from, to))) {
        let once =
            |milestone| Counter { milestones: vec![milestone], least: 0, is_once: true, marks: Vec::new() };
        counters.extend(cyclic_milestones(graph).into_iter().map(once));
    }
    let whole = Unfolder::new(graph, &counters, &finished, &|_, _| true)?.run();
    let cut = || Unfolder::new(graph, &counters, &finished, &is_forward)?.run();
    whole.or_else(|TooLarge| Ok(Unfolded { is_whole: false, ..cut()? }))
}

fn successors(graph: &StepGraph, event: EventId) -> impl Iterator<Item = (StepId, EventId)> + '_ {
    graph.events[event].steps.iter().flat_map(|&step| graph.steps[step].to.iter().map(move |&to| (step, to)))
}

/// The events in the order in which a depth-first search is done with them.
fn depth_first(graph: &StepGraph) -> Vec<EventId> {
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; graph.events.len()]);
    for &first in &graph.first {
        let mut path = vec![(first, successors(graph, first))];
        while let Some((event, ways)) = path.last_mut() {
            match ways.find(|(_, to)| !std::mem::replace(&mut is_seen[to.index()], true)) {
                Some((_, to)) => path.push((to, successors(graph, to))),
                None => {
                    finished.push(*event);
                    path.pop();
                }
            }
        }
    }
    finished
}

fn cyclic_milestones(graph: &StepGraph) -> Vec<MilestoneId> {
    let milestone = |event: EventId| graph.events[event].milestone.0;
    let arcs = EventId::enumerate(&graph.events)
        .flat_map(|(from, _)| successors(graph, from).map(move |(_, to)| (milestone(from), milestone(to))));
    let components = petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs));
    components
        .into_iter()
        .filter(|own| own.len() > 1)
        .flatten()
        .map(|node| MilestoneId::new(node.index()))
        .collect()
}

struct Unfolder<'a> {
    graph: &'a StepGraph,
    counters: &'a [Counter],
    is_allowed: &'a dyn Fn(EventId, EventId) -> bool,
    /// By milestone: its counters.
    counted_by: Vec<Vec<usize>>,
    /// By event, so many words each: the set of counters that can still count after it.
    ahead: Vec<u64>,
    words: usize,
    /// The set of counters that have to count something.
    demanding: Vec<u64>,
}

impl<'a> Unfolder<'a> {
    fn new(
        graph: &'a StepGraph,
        counters: &'a [Counter],
        finished: &[EventId],
        is_allowed: &'a dyn Fn(EventId, EventId) -> bool,
    ) -> Result<Self, TooLarge> {
        let words = counters.len().div_ceil(64);
        if words * graph.events.len() > MOST_TABLE_WORDS {
            return Err(TooLarge);
        }
        let (mut counted_by, mut demanding) = (vec![Vec::new(); graph.milestones.len()], vec![0; words]);
        for (index, counter) in counters.iter().enumerate() {
            counter.milestones.iter().for_each(|milestone| counted_by[milestone.index()].push(index));
            demanding[index / 64] |= u64::from(counter.least > 0) << (index % 64);
        }
        let (mut ahead, mut set) = (vec![0; words * graph.events.len()], vec![0; words]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &event in finished {
                set.fill(0);
                for (_, to) in successors(graph, event).filter(|&(_, to)| is_allowed(event, to)) {
                    set.iter_mut().zip(&ahead[to.index() * words..]).for_each(|(own, theirs)| *own |= theirs);
                    let counting = &counted_by[graph.events[to].milestone.index()];
                    counting.iter().for_each(|counter| set[counter / 64] |= 1 << (counter % 64));
                }
                let known = &mut ahead[event.index() * words..][..words];
                has_grown |= *known != set;
                known.copy_from_slice(&set);
            }
        }
        Ok(Self { graph, counters, is_allowed, counted_by, ahead, words, demanding })
    }

    fn ahead(&self, event: EventId) -> &[u64] {
        &self.ahead[event.index() * self.words..][..self.words]
    }

    /// The counts and marks on coming to an event. `None` if the journey has too many of something, or can no
    /// longer get enough.
    fn enter(
        &self,
        from: Option<EventId>,
        mut counts: Counts,
        event: EventId,
    ) -> Option<(Counts, Vec<MarkId>)> {
        let mut marks = Vec::new();
        for &index in &self.counted_by[self.graph.events[event].milestone.index()] {
            let counter = &self.counters[index];
            let position = counts.partition_point(|own| own.0 < index);
            if counts.get(position).is_none_or(|own| own.0 != index) {
                counts.insert(position, (index, 0));
            }
            let count = counts[position].1 + 1;
            if counter.is_once && count > 1 {
                return None;
            }
            marks.extend(counter.marks.iter().filter(|mark| mark.0 == count).map(|mark| mark.1));
            counts[position].1 = count.min(counter.marks.iter().map(|mark| mark.0).fold(1, u32::max));
        }
        let (before, after) = (from.map_or(&self.demanding[..], |from| self.ahead(from)), self.ahead(event));
        for word in 0..self.words {
            let mut ended = before[word] & self.demanding[word] & !after[word];
            while ended != 0 {
                let index = 64 * word + ended.trailing_zeros() as usize;
                counts.iter().find(|own| own.0 == index && own.1 >= self.counters[index].least)?;
                ended &= ended - 1;
            }
        }
        counts.retain(|(index, _)| after[index / 64] >> (index % 64) & 1 == 1);
        Some((counts, marks))
    }

    fn run(&self) -> Result<Unfolded, TooLarge> {
        let mut known: FxHashMap<(EventId, Counts, Vec<MarkId>), usize> = FxHashMap::default();
        let (mut nodes, mut open, mut stored) = (Vec::<Node>::new(), Vec::new(), 0);
        let mut reach = |nodes: &mut Vec<Node>, open: &mut Vec<_>, from, counts: &Counts, event| {
            let (counts, marks) = self.enter(from, counts.clone(), event)?;
            Some(*known.entry((event, counts, marks)).or_insert_with_key(|(_, counts, marks)| {
                open.push((nodes.len(), counts.clone()));
                nodes.push(Node { event, marks: marks.clone(), steps: Vec::new() });
                nodes.len() - 1
            }))
        };
        let first = self
            .graph
            .first
            .iter()
            .filter_map(|&event| reach(&mut nodes, &mut open, None, &Counts::new(), event));
        let first: Vec<usize> = first.collect();
        while let Some((node, counts)) = open.pop() {
            stored += 1 + counts.len() / 16;
            if stored > 2 * self.graph.events.len() + SPARE_EVENTS {
                return Err(TooLarge);
            }
            let from = nodes[node].event;
            for (step, to) in successors(self.graph, from).filter(|&(_, to)| (self.is_allowed)(from, to)) {
                let next = reach(&mut nodes, &mut open, Some(from), &counts, to);
                nodes[node].steps.extend(next.map(|next| (step, next)));
            }
        }
        Ok(sorted(nodes, first))
    }
}

/// Numbers the nodes so that every step leads to a later one.
fn sorted(mut nodes: Vec<Node>, first: Vec<usize>) -> Unfolded {
    let mut awaited = vec![0; nodes.len()];
    nodes.iter().flat_map(|node| &node.steps).for_each(|&(_, to)| awaited[to] += 1);
    let (mut order, mut positions) = (first.clone(), vec![0; nodes.len()]);
    for position in 0..nodes.len() {
        positions[order[position]] = position;
        for &(_, to) in &nodes[order[position]].steps {
            awaited[to] -= 1;
            order.extend((awaited[to] == 0).then_some(to));
        }
    }
    let renumbered = |node: usize| {
        let Node { event, marks, steps } = &mut nodes[node];
        let steps = steps.iter().map(|&(step, to)| (step, positions[to])).collect();
        Node { event: *event, marks: std::mem::take(marks), steps }
    };
    Unfolded {
        nodes: order.into_iter().map(renumbered).collect(),
        first: (0..first.len()).collect(),
        is_whole: true,
    }
}
