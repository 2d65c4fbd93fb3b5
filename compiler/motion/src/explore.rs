//! Finds every stance of a long train by sliding it along its runs, one event at a time.
//!
//! The next event is the head's, at the end of its run, or the tail's, when it clears a node: whichever is
//! nearer, and the tail's on a tie. Only the end of a journey disturbs that. A train that leaves the network
//! clears all nodes under it at once, *before* the head's events at that position, and segments of no length
//! can hide that the end has come. So where it may have come, the search follows both cases, and the track
//! ahead refutes one of them. A stance is *closing* when it has bet that the train moves no further.

use indexmap::IndexMap;
use rail_model::{MilestoneId, Number, Resource, RunId};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use crate::course::Sequel;
use crate::obstacle::{DeadEnd, Obstacle};
use crate::passage::{Advance, Happening, HappeningId, Passage, Phase, Runs, Stance, StanceId};
use crate::run_graph::RunGraph;
use crate::track::Layout;

pub(crate) enum Failure {
    TooLarge,
    DeadEnd(DeadEnd),
}

/// What tells stances apart.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    under: Runs,
    phase: Phase,
    /// For a closing stance, its `head_to_go`, which the runs under it no longer settle.
    closing: Option<Box<Number>>,
}

#[derive(Clone, Default)]
struct Position {
    /// From the head to the end of its run. Negative when the train entered with its head beyond that.
    head_to_go: Number,
    /// From the start of the tail's run to the tail.
    tail_in: Number,
}

pub(crate) struct Explorer<'a> {
    layout: &'a Layout,
    graph: &'a RunGraph,
    train_length: &'a Number,
    /// By run: whether the train can leave the network at the position where the run ends.
    may_close: Vec<bool>,
    /// Each stance with its position and the first happening that led to it.
    found: IndexMap<Key, (Position, HappeningId), FxBuildHasher>,
    /// The happenings after the first that lead to a stance.
    clearings: FxHashMap<(StanceId, Option<RunId>), HappeningId>,
    passage: Passage,
    /// The best reason so far to give if no way leads to the end.
    dead_end: Option<(u32, Obstacle)>,
}

/// Looking at this many runs under a train counts as one unit of work.
const RUNS_PER_WORK: usize = 8;

impl<'a> Explorer<'a> {
    pub fn new(layout: &'a Layout, graph: &'a RunGraph, train_length: &'a Number) -> Self {
        let least_count = graph.size() as usize;
        let passage = Passage {
            stances: Vec::with_capacity(least_count),
            happenings: Vec::with_capacity(least_count),
            ..Passage::default()
        };
        let mut explorer = Self {
            layout,
            graph,
            train_length,
            may_close: Vec::new(),
            found: IndexMap::with_capacity_and_hasher(least_count, FxBuildHasher),
            clearings: FxHashMap::default(),
            passage,
            dead_end: None,
        };
        explorer.may_close = explorer.runs_that_may_close();
        explorer
    }

    /// Adds to `work`, and gives up rather than add more than `most_work`.
    pub fn explore(mut self, work: &mut u64, most_work: u64) -> Result<Passage, Failure> {
        let most_work = work.saturating_add(most_work);
        for run in self.graph.first() {
            let first = match self.graph.runs[run].opens {
                true => self.reach(key(smallvec![run], Phase::AtPlatform), Position::default(), None),
                false => self.set_off(run),
            };
            self.passage.first.push(first);
        }
        while let Some((key, (position, _))) = self.found.get_index_mut(self.passage.stances.len()) {
            let (key, position) = (key.clone(), std::mem::take(position));
            let overshoots = position.head_to_go < Number::ZERO;
            let advances = self.advances(&key, position);
            let arc_count: usize = advances.iter().map(|advance| advance.to.len()).sum();
            *work += (arc_count.max(1) * (1 + key.under.len() / RUNS_PER_WORK)) as u64;
            if *work > most_work {
                return Err(Failure::TooLarge);
            }
            let Key { under, phase, .. } = key;
            self.passage.stances.push(Stance {
                under,
                phase,
                overshoots,
                milestone: MilestoneId(0),
                advances,
            });
        }
        let Self { mut passage, found, dead_end, graph, .. } = self;
        drop(found);
        passage.settle(graph);
        // Unless the train's length has barred some way, it has a journey over any route of its runs.
        match dead_end.filter(|_| passage.lacks_journey()) {
            Some((leg, obstacle)) => {
                Err(Failure::DeadEnd(DeadEnd { reached: leg as usize, obstacles: vec![obstacle] }))
            }
            None => Ok(passage),
        }
    }

    fn length(&self, run: RunId) -> &'a Number {
        self.layout.link(self.graph.runs[run].segment).length.as_ref().unwrap_or(self.train_length)
    }

    fn runs_that_may_close(&self) -> Vec<bool> {
        let graph = self.graph;
        let leaves = |run: RunId| graph.role(run).sequel == Sequel::LeavesNetwork;
        let mut may_close: Vec<bool> = graph.ids().map(leaves).collect();
        let mut still: Vec<(RunId, RunId)> =
            graph.moves().filter(|step| self.length(step.1).is_zero()).collect();
        still.sort_unstable_by_key(|step| step.1);
        let mut pending: Vec<RunId> = graph.ids().filter(|&run| leaves(run)).collect();
        while let Some(run) = pending.pop() {
            let into =
                still[still.partition_point(|step| step.1 < run)..].iter().take_while(|step| step.1 == run);
            for &(before, _) in into {
                if !std::mem::replace(&mut may_close[before.index()], true) {
                    pending.push(before);
                }
            }
        }
        may_close
    }

    /// The happening that leads to a stance, which is noted for later if it is new.
    fn reach(&mut self, key: Key, position: Position, clears: Option<RunId>) -> HappeningId {
        let happenings = &mut self.passage.happenings;
        let new = HappeningId::new(happenings.len());
        let entry = self.found.entry(key);
        let after = StanceId::new(entry.index());
        let mut happening = entry.or_insert((position, new)).1;
        if happening != new && happenings[happening].clears != clears {
            happening = *self.clearings.entry((after, clears)).or_insert(new);
        }
        if happening == new {
            happenings.push(Happening { after, clears });
        }
        happening
    }

    /// The departure that opens a stretch.
    fn set_off(&mut self, run: RunId) -> HappeningId {
        let position =
            Position { head_to_go: minus(self.length(run), self.train_length), tail_in: Number::ZERO };
        self.reach(key(smallvec![run], Phase::Running), position, None)
    }

    fn advances(&mut self, from: &Key, position: Position) -> SmallVec<[Advance; 1]> {
        let head = from.under[from.under.len() - 1];
        let to = match (from.phase, self.graph.role(head).sequel) {
            (Phase::AtNode | Phase::Running, _) => return self.run_on(from, position),
            (Phase::Gone, _) => return SmallVec::new(),
            (Phase::AtPlatform, _) if self.graph.runs[head].opens => smallvec![self.set_off(head)],
            (Phase::AtPlatform, Sequel::Reverses) => {
                self.graph.onward(head).map(|back| self.set_off(back)).collect()
            }
            (Phase::AtPlatform, Sequel::EndsOnPlatform) => smallvec![self.finish(head)],
            (Phase::AtPlatform, _) => {
                smallvec![self.reach(Key { phase: Phase::LeftPlatform, ..from.clone() }, position, None)]
            }
            (Phase::LeftPlatform, _) => self.arrive_at_node(from, position),
        };
        smallvec![Advance { distance: Number::ZERO, to }]
    }

    /// Moves the train on to the head's or the tail's next event.
    fn run_on(&mut self, from: &Key, position: Position) -> SmallVec<[Advance; 1]> {
        let (tail, head) = (from.under[0], from.under[from.under.len() - 1]);
        let Position { head_to_go, tail_in } = position;
        let overshoots = head_to_go < Number::ZERO;
        let (head_distance, beyond) = match overshoots {
            true => (Number::ZERO, head_to_go.clone()),
            false => (head_to_go.clone(), Number::ZERO),
        };

        let mut advances = SmallVec::new();
        if from.under.len() > 1 {
            if from.closing.is_some() {
                return smallvec![self.clear_tail(from, Number::ZERO, head_to_go, true)];
            }
            let tail_distance = minus(self.length(tail), &tail_in);
            if tail_distance <= head_distance {
                let left = minus(&head_to_go, &tail_distance);
                return smallvec![self.clear_tail(from, tail_distance, left, false)];
            }
            // If the head has already overtaken the tail's event at this position, the bet was declined then.
            let has_declined = from.phase == Phase::AtNode && from.under.len() > 2 && head_distance.is_zero();
            if !has_declined && (overshoots || self.may_close[head.index()]) {
                advances.push(self.clear_tail(from, head_distance.clone(), beyond.clone(), true));
            }
        }

        let position = Position { head_to_go: beyond, tail_in: plus(&tail_in, &head_distance) };
        let run = self.graph.runs[head];
        let to = match self.layout.link(run.segment).is_platform && !run.opens {
            true => smallvec![self.reach(Key { phase: Phase::AtPlatform, ..from.clone() }, position, None)],
            false => self.arrive_at_node(from, position),
        };
        advances.push(Advance { distance: head_distance, to });
        advances
    }

    fn clear_tail(&mut self, from: &Key, distance: Number, head_to_go: Number, closes: bool) -> Advance {
        let closing = closes.then(|| Box::new(head_to_go.clone()));
        let key = Key { under: Runs::from_slice(&from.under[1..]), phase: Phase::Running, closing };
        let happening = self.reach(key, Position { head_to_go, tail_in: Number::ZERO }, Some(from.under[0]));
        Advance { distance, to: smallvec![happening] }
    }

    /// The arrivals at the last node of the head's run: one for each way on.
    fn arrive_at_node(&mut self, from: &Key, position: Position) -> SmallVec<[HappeningId; 4]> {
        let head = from.under[from.under.len() - 1];
        let mut arrivals = SmallVec::new();
        if self.graph.role(head).sequel == Sequel::LeavesNetwork {
            if position.head_to_go < Number::ZERO {
                self.note(head, Obstacle::ShortRoute(self.train_length + &position.head_to_go));
            } else if from.under.len() == 1 {
                arrivals.push(self.finish(head));
            }
        }
        for next in self.graph.onward(head) {
            let head_to_go = plus(&position.head_to_go, self.length(next));
            if from.closing.is_some() && head_to_go > Number::ZERO {
                continue;
            }
            if let Some(held) = self.still_held(&from.under, next) {
                self.note(next, Obstacle::OwnTail(held));
                continue;
            }
            let mut under = from.under.clone();
            under.push(next);
            let closing = from.closing.as_ref().map(|_| Box::new(head_to_go.clone()));
            let position = Position { head_to_go, tail_in: position.tail_in.clone() };
            arrivals.push(self.reach(Key { under, phase: Phase::AtNode, closing }, position, None));
        }
        arrivals
    }

    fn finish(&mut self, run: RunId) -> HappeningId {
        self.reach(key(smallvec![run], Phase::Gone), Position::default(), None)
    }

    /// What the train would take twice if its head went on to `next`.
    fn still_held(&self, under: &[RunId], next: RunId) -> Option<Resource> {
        let next = self.graph.runs[next];
        under[..under.len() - 1].iter().map(|&run| self.graph.runs[run]).find_map(|behind| {
            let node = (behind.to == next.from).then_some(Resource::Node(next.from));
            node.or((behind.segment == next.segment).then_some(Resource::Segment(next.segment)))
        })
    }

    /// Keeps the obstacle that lies furthest along the connection, and of short routes the longest.
    fn note(&mut self, run: RunId, obstacle: Obstacle) {
        let leg = self.graph.runs[run].leg;
        let is_better = match (&self.dead_end, &obstacle) {
            (None, _) => true,
            (Some((_, Obstacle::ShortRoute(known))), Obstacle::ShortRoute(length)) => length > known,
            (Some((known, _)), _) => leg > *known,
        };
        if is_better {
            self.dead_end = Some((leg, obstacle));
        }
    }
}

fn key(under: Runs, phase: Phase) -> Key {
    Key { under, phase, closing: None }
}

// Most sums here have a zero in them, and adding fractions is slow even then.
fn plus(a: &Number, b: &Number) -> Number {
    match (a.is_zero(), b.is_zero()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a + b,
    }
}

fn minus(a: &Number, b: &Number) -> Number {
    if b.is_zero() { a.clone() } else { a - b }
}
