//! A graph as the exact search sees it: few times, and one claim for each use of a resource.
//!
//! Events are put on *levels*, such that every step leads to a higher one. A journey has at most one event
//! on a level, so they all share one time. What the search learns about that time then holds for all the
//! parallel tracks of a station.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use crate::{EventId, Graph, Hold, Ticks};

pub(crate) struct Layout {
    /// By event. First events are on level 0, and last events on the top one.
    pub level: Vec<usize>,
    pub levels: Vec<Level>,
    /// By event: the least and the most time to the next level that every journey passes.
    pub ahead: Vec<Span>,
    /// By event: the least time to the end of a journey.
    pub remaining: Vec<Ticks>,
    /// The ways into the first events, and then every step, by the event that it leaves.
    pub moves: Vec<Move>,
    /// By event: the position of its first move. One more entry ends the last event's.
    first_moves: Vec<usize>,
    /// By event: the moves that lead to it.
    pub incoming: Vec<Vec<usize>>,
    pub claims: Vec<Claim>,
    /// By move: the positions of the claims that begin with it.
    pub entered: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
pub(crate) struct Level {
    pub events: Vec<EventId>,
    /// Every journey has an event on it.
    pub is_passed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub least: Ticks,
    /// `None` where a train may wait.
    pub most: Option<Ticks>,
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub from: Option<EventId>,
    pub to: EventId,
    pub span: Span,
}

/// A hold on a set of events that a journey enters and leaves at most once.
pub(crate) struct Claim {
    pub hold: Hold,
    pub events: Vec<EventId>,
    /// Positions in [`Layout::moves`].
    pub entries: Vec<usize>,
    pub exits: Vec<usize>,
}

impl Span {
    const ZERO: Self = Self { least: 0, most: Some(0) };

    fn then(self, next: Self) -> Self {
        Self { least: self.least + next.least, most: self.most.zip(next.most).map(|(a, b)| a + b) }
    }

    pub fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.zip(other.most).map(|(a, b)| a.max(b)) }
    }
}

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let mut moves: Vec<Move> =
            graph.first.iter().map(|&to| Move { from: None, to, span: Span::ZERO }).collect();
        let mut level = vec![0; graph.events.len()];
        for (id, event) in EventId::enumerate(&graph.events) {
            for step in &event.steps {
                level[step.to.index()] = level[step.to.index()].max(level[id.index()] + 1);
                let span = Span { least: step.duration, most: (!step.may_wait).then_some(step.duration) };
                moves.push(Move { from: Some(id), to: step.to, span });
            }
        }
        let top = level.iter().copied().max().unwrap_or(0);
        let mut levels = vec![Level { events: Vec::new(), is_passed: true }; top + 1];
        for (id, event) in EventId::enumerate(&graph.events) {
            if event.steps.is_empty() {
                level[id.index()] = top;
            }
            levels[level[id.index()]].events.push(id);
        }
        let mut incoming = vec![Vec::new(); graph.events.len()];
        for (position, own) in moves.iter().enumerate() {
            incoming[own.to.index()].push(position);
            let skipped = own.from.map_or(0, |from| level[from.index()] + 1)..level[own.to.index()];
            levels[skipped].iter_mut().for_each(|level| level.is_passed = false);
        }
        let mut ahead: Vec<Option<Span>> = vec![None; graph.events.len()];
        for own in moves.iter().rev() {
            let Some(from) = own.from else { break };
            let beyond = ahead[own.to.index()].filter(|_| !levels[level[own.to.index()]].is_passed);
            let span = own.span.then(beyond.unwrap_or(Span::ZERO));
            ahead[from.index()] = Some(ahead[from.index()].map_or(span, |other| other.or(span)));
        }
        let ahead = ahead.into_iter().map(|span| span.unwrap_or(Span::ZERO)).collect();
        let (remaining, entered) = (graph.remaining(), vec![Vec::new(); moves.len()]);
        let mut first_moves = vec![graph.first.len()];
        first_moves.extend(graph.events.iter().scan(graph.first.len(), |count, event| {
            *count += event.steps.len();
            Some(*count)
        }));
        let mut layout = Self {
            level,
            levels,
            ahead,
            remaining,
            moves,
            first_moves,
            incoming,
            claims: Vec::new(),
            entered,
        };
        layout.add_claims(graph);
        for (position, claim) in layout.claims.iter().enumerate() {
            claim.entries.iter().for_each(|&own| layout.entered[own].push(position));
        }
        layout
    }

    /// The positions of the moves that leave an event, or that begin a journey.
    pub fn outgoing(&self, from: Option<EventId>) -> std::ops::Range<usize> {
        from.map_or(0..self.first_moves[0], |from| {
            self.first_moves[from.index()]..self.first_moves[from.index() + 1]
        })
    }

    /// Joins the holds of successive events into claims.
    fn add_claims(&mut self, graph: &Graph) {
        let (mut starts, mut slots) = (Vec::new(), Vec::new());
        for (id, event) in EventId::enumerate(&graph.events) {
            starts.push(slots.len());
            slots.extend(event.holds.iter().map(|&hold| (id, hold)));
        }
        let mut joined = UnionFind::new(slots.len());
        for (slot, &(event, hold)) in slots.iter().enumerate() {
            for step in &graph.events[event].steps {
                if let Ok(position) = graph.events[step.to].holds.binary_search(&hold) {
                    joined.union(slot, starts[step.to.index()] + position);
                }
            }
        }
        let mut members: Vec<(usize, usize)> = joined.into_labeling().into_iter().zip(0..).collect();
        members.sort_unstable();
        for members in members.chunk_by(|a, b| a.0 == b.0) {
            let hold = slots[members[0].1].1;
            let claim = self.claim(hold, members.iter().map(|member| slots[member.1].0).collect());
            if self.can_return(graph, &claim) {
                let single: Vec<Claim> =
                    claim.events.iter().map(|&event| self.claim(hold, vec![event])).collect();
                self.claims.extend(single);
            } else {
                self.claims.push(claim);
            }
        }
    }

    /// `events` are sorted.
    fn claim(&self, hold: Hold, events: Vec<EventId>) -> Claim {
        let is_outside =
            |event: Option<EventId>| event.is_none_or(|event| events.binary_search(&event).is_err());
        let incoming = events.iter().flat_map(|event| &self.incoming[event.index()]).copied();
        let entries = incoming.filter(|&own| is_outside(self.moves[own].from)).collect();
        let outgoing = events.iter().flat_map(|&event| self.outgoing(Some(event)));
        let exits = outgoing.filter(|&own| is_outside(Some(self.moves[own].to))).collect();
        Claim { hold, events, entries, exits }
    }

    /// Whether a journey can leave the claim's events and come back to them.
    fn can_return(&self, graph: &Graph, claim: &Claim) -> bool {
        let last_entry = claim.entries.iter().map(|&own| self.level[self.moves[own].to.index()]).max();
        let is_in_reach = |event: &EventId| Some(self.level[event.index()]) <= last_entry;
        let mut open: Vec<EventId> =
            claim.exits.iter().map(|&own| self.moves[own].to).filter(is_in_reach).collect();
        let mut seen = FxHashSet::default();
        while let Some(event) = open.pop() {
            if claim.events.binary_search(&event).is_ok() {
                return true;
            }
            let next = graph.events[event].steps.iter().map(|step| step.to).filter(is_in_reach);
            open.extend(next.filter(|&next| seen.insert(next)));
        }
        false
    }
}
