//! The bounds on elapsed time that hold on every journey of a train, whatever its route and variants.
//!
//! A *mark* is a milestone, the source or the sink. Its *dominator* is the last mark that every journey
//! passes before it. Seen backwards, it is the first that every journey passes after it.

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rail_model::{EventId, MilestoneId, StepGraph, StepId};
use rail_solver::{Coordinates, Difference, Form, Time};

/// Time 0, before the first event.
pub(in crate::encode) const SOURCE: usize = 0;
/// After the last event. It has no time.
pub(in crate::encode) const SINK: usize = 1;

pub(in crate::encode) fn mark(milestone: MilestoneId) -> usize {
    2 + milestone.index()
}

/// Bounds on the time between two events.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::encode) struct Span {
    pub least: Form,
    pub most: Option<Form>,
}

impl Span {
    pub const NOTHING: Self = Self { least: Form::ZERO, most: Some(Form::ZERO) };
    pub const ANY: Self = Self { least: Form::ZERO, most: None };

    pub fn of_step(least: Form, may_wait: bool) -> Self {
        Self { most: (!may_wait).then(|| least.clone()), least }
    }

    /// The differences that keep two times within the span.
    pub fn between(&self, from: &Time, to: &Time) -> impl Iterator<Item = Difference> + use<> {
        let at_most = self.most.as_ref().map(|most| Difference::between(to, from, &-most));
        std::iter::once(Difference::between(from, to, &self.least)).chain(at_most)
    }

    fn then(&self, next: &Self) -> Self {
        let most = self.most.as_ref().zip(next.most.as_ref()).map(|(a, b)| a + b);
        Self { least: &self.least + &next.least, most }
    }

    /// A span that contains all of `spans`.
    pub fn hull(spans: impl IntoIterator<Item = Self>, coordinates: &Coordinates) -> Self {
        let wider = |a: Self, b: Self| Self {
            least: coordinates.below_both(&a.least, &b.least),
            most: a.most.zip(b.most).map(|(a, b)| coordinates.above_both(&a, &b)),
        };
        spans.into_iter().reduce(wider).unwrap_or(Self::ANY)
    }
}

/// The marks in one direction of travel.
pub(in crate::encode) struct SpanTree {
    /// Each mark's neighbours on the side of the root, and the step between.
    pub before: Vec<Vec<(usize, Span)>>,
    /// From the root, so that only arcs on cycles lead back.
    pub order: Vec<usize>,
    pub rank: Vec<usize>,
    /// The root is its own.
    pub dominator: Vec<usize>,
    /// From each mark's dominator to the mark.
    spans: Vec<Span>,
}

impl SpanTree {
    /// Forwards from the source, and backwards from the sink. `steps` has the span of each step.
    pub fn both_ways(graph: &StepGraph, steps: &[Span], coordinates: &Coordinates) -> [Self; 2] {
        let mark_of = |event: EventId| mark(graph.events[event].milestone);
        let mut arcs: Vec<_> = graph.first.iter().map(|&event| (SOURCE, mark_of(event), Span::ANY)).collect();
        for (id, event) in EventId::enumerate(&graph.events) {
            let onward =
                |&step: &StepId| (mark_of(id), mark_of(graph.steps[step].to[0]), steps[step.index()].clone());
            arcs.extend(event.steps.iter().map(onward));
            arcs.extend(event.steps.is_empty().then(|| (mark_of(id), SINK, Span::ANY)));
        }
        arcs.sort_unstable();
        arcs.dedup();
        let reversed = arcs.iter().map(|(from, to, span)| (*to, *from, span.clone())).collect();
        let mark_count = mark(MilestoneId::new(graph.milestones.len()));
        [Self::new(mark_count, SOURCE, arcs, coordinates), Self::new(mark_count, SINK, reversed, coordinates)]
    }

    fn new(
        mark_count: usize,
        root: usize,
        arcs: Vec<(usize, usize, Span)>,
        coordinates: &Coordinates,
    ) -> Self {
        let graph =
            DiGraph::<(), ()>::from_edges(arcs.iter().map(|(from, to, _)| (*from as u32, *to as u32)));
        let mut search = DfsPostOrder::new(&graph, NodeIndex::new(root));
        let mut order: Vec<usize> =
            std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index).collect();
        order.reverse();
        let dominators = simple_fast(&graph, NodeIndex::new(root));
        let dominator =
            |mark: usize| dominators.immediate_dominator(NodeIndex::new(mark)).map_or(root, NodeIndex::index);
        let mut tree = Self {
            before: vec![Vec::new(); mark_count],
            rank: vec![0; mark_count],
            dominator: (0..mark_count).map(dominator).collect(),
            spans: vec![Span::ANY; mark_count],
            order,
        };
        for (from, to, span) in arcs {
            tree.before[to].push((from, span));
        }
        for (rank, &mark) in tree.order.iter().enumerate() {
            tree.rank[mark] = rank;
        }
        for &mark in &tree.order {
            if !tree.closes_cycle(mark) {
                let ways = tree.before[mark]
                    .iter()
                    .map(|(from, step)| tree.span(tree.dominator[mark], *from).then(step));
                tree.spans[mark] = Span::hull(ways, coordinates);
            }
        }
        tree
    }

    /// Whether an arc leads to the mark from one that comes later in `order`.
    pub fn closes_cycle(&self, mark: usize) -> bool {
        self.before[mark].iter().any(|(from, _)| self.rank[*from] >= self.rank[mark])
    }

    /// The mark, its dominator, and so on up to the root.
    pub fn dominators(&self, mark: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(mark), |&at| (self.dominator[at] != at).then(|| self.dominator[at]))
    }

    /// The time between a mark and one of its [`dominators`](Self::dominators).
    pub fn span(&self, dominator: usize, mark: usize) -> Span {
        let steps = self.dominators(mark).take_while(|&at| at != dominator);
        steps.fold(Span::NOTHING, |total, at| total.then(&self.spans[at]))
    }

    /// The nearest common dominator of some marks, and the time between it and whichever happens.
    pub fn common(&self, marks: &[usize], coordinates: &Coordinates) -> (usize, Span) {
        let meet = |mut a: usize, mut b: usize| {
            while a != b {
                let later = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
                *later = self.dominator[*later];
            }
            a
        };
        let common = marks.iter().copied().reduce(meet).unwrap_or(self.order[0]);
        (common, Span::hull(marks.iter().map(|&mark| self.span(common, mark)), coordinates))
    }
}
