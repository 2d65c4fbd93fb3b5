//! The choices that make up a journey: as few Boolean variables as its step graph allows.
//!
//! Two parts of the graph share a choice when every walk passes both equally often. To find these, a
//! pseudo-random 128-bit amount is sent along one walk through each arc. Those walks span all others, so
//! parts whose totals agree are passed alike, but for a chance of about 2^-120. The total of a group of
//! parts is the sum of theirs, which is how the variants of an unavoidable milestone add up to "always".

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rail_model::{EventId, StepGraph, StepId};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ChoiceId(pub u32);

impl ChoiceId {
    /// Every journey makes it.
    pub const ALWAYS: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The start, the end, an event or a step. Events and steps alternate along a journey.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Vertex(pub u32);

impl Vertex {
    pub const START: Self = Self(0);
    pub const END: Self = Self(1);

    pub fn of_event(event: EventId) -> Self {
        Self(2 + event.0)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: Vertex,
    pub to: Vertex,
    pub choice: ChoiceId,
}

pub(super) struct Choices {
    /// Sorted by `from`. Those of an event are in the order of its steps.
    pub arcs: Vec<Arc>,
    first_arc: Vec<u32>,
    of_vertex: Vec<ChoiceId>,
    event_count: u32,
    totals: Vec<u128>,
    by_total: FxHashMap<u128, ChoiceId>,
    /// Exactly one of the parts is made when the whole is, and none otherwise. Parts are sorted.
    pub splits: Vec<(ChoiceId, Vec<ChoiceId>)>,
    known_splits: FxHashSet<Vec<ChoiceId>>,
}

impl Choices {
    pub fn new(graph: &StepGraph) -> Self {
        let event_count = graph.events.len() as u32;
        let vertex_count = 2 + graph.events.len() + graph.steps.len();
        let ends = arc_ends(graph);
        let amounts = amounts(vertex_count, &ends);
        let mut passing = vec![0u128; vertex_count];
        let mut first_arc = vec![0; vertex_count + 1];
        for (&(from, _), &amount) in std::iter::zip(&ends, &amounts) {
            passing[from.index()] = passing[from.index()].wrapping_add(amount);
            first_arc[from.index() + 1] += 1;
        }
        (0..vertex_count).for_each(|vertex| first_arc[vertex + 1] += first_arc[vertex]);
        passing[Vertex::END.index()] = passing[Vertex::START.index()];
        let mut choices = Self {
            arcs: Vec::with_capacity(ends.len()),
            first_arc,
            of_vertex: Vec::new(),
            event_count,
            totals: Vec::new(),
            by_total: FxHashMap::default(),
            splits: Vec::new(),
            known_splits: FxHashSet::default(),
        };
        choices.of_vertex = passing.into_iter().map(|total| choices.with_total(total)).collect();
        let mut entering = vec![Vec::new(); vertex_count];
        for ((from, to), amount) in std::iter::zip(ends, amounts) {
            let choice = choices.with_total(amount);
            choices.arcs.push(Arc { from, to, choice });
            entering[to.index()].push(choice);
        }
        for (vertex, entering) in (0..).map(Vertex).zip(entering) {
            let leaving = choices.arcs_from(vertex).iter().map(|arc| arc.choice).collect();
            for parts in [entering, leaving].into_iter().filter(|parts: &Vec<ChoiceId>| !parts.is_empty()) {
                choices.any_of(parts);
            }
        }
        choices
    }

    pub fn count(&self) -> usize {
        self.totals.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.of_vertex.len()
    }

    pub fn of_vertex(&self, vertex: Vertex) -> ChoiceId {
        self.of_vertex[vertex.index()]
    }

    pub fn of_event(&self, event: EventId) -> ChoiceId {
        self.of_vertex(Vertex::of_event(event))
    }

    pub fn event_at(&self, vertex: Vertex) -> Option<EventId> {
        vertex.0.checked_sub(2).filter(|&event| event < self.event_count).map(EventId)
    }

    pub fn step_at(&self, vertex: Vertex) -> Option<StepId> {
        vertex.0.checked_sub(2 + self.event_count).map(StepId)
    }

    pub fn arcs_from(&self, vertex: Vertex) -> &[Arc] {
        &self.arcs[self.first_arc[vertex.index()] as usize..self.first_arc[vertex.index() + 1] as usize]
    }

    /// The choice that is made when one of `parts` is. No journey may make two of them.
    pub fn any_of(&mut self, mut parts: Vec<ChoiceId>) -> ChoiceId {
        if let [only] = parts[..] {
            return only;
        }
        let total = parts.iter().fold(0u128, |sum, part| sum.wrapping_add(self.totals[part.index()]));
        let whole = self.with_total(total);
        parts.sort_unstable();
        if self.known_splits.insert(parts.clone()) {
            self.splits.push((whole, parts));
        }
        whole
    }

    /// By choice: whether it belongs to a vertex on a cycle, or to an arc from one.
    pub fn on_cycles(&self) -> Vec<bool> {
        let graph = DiGraph::<(), ()>::from_edges(self.arcs.iter().map(|arc| (arc.from.0, arc.to.0)));
        let mut on_cycle = vec![false; self.count()];
        for node in kosaraju_scc(&graph).into_iter().filter(|component| component.len() > 1).flatten() {
            let vertex = Vertex(node.index() as u32);
            on_cycle[self.of_vertex(vertex).index()] = true;
            self.arcs_from(vertex).iter().for_each(|arc| on_cycle[arc.choice.index()] = true);
        }
        on_cycle
    }

    fn with_total(&mut self, total: u128) -> ChoiceId {
        *self.by_total.entry(total).or_insert_with(|| {
            self.totals.push(total);
            ChoiceId(self.totals.len() as u32 - 1)
        })
    }
}

fn arc_ends(graph: &StepGraph) -> Vec<(Vertex, Vertex)> {
    let of_step = |step: StepId| Vertex(2 + graph.events.len() as u32 + step.0);
    let mut ends: Vec<_> =
        graph.first.iter().map(|&event| (Vertex::START, Vertex::of_event(event))).collect();
    for (id, event) in EventId::enumerate(&graph.events) {
        ends.extend(event.steps.iter().map(|&step| (Vertex::of_event(id), of_step(step))));
        ends.extend(event.steps.is_empty().then_some((Vertex::of_event(id), Vertex::END)));
    }
    for (id, step) in StepId::enumerate(&graph.steps) {
        ends.extend(step.to.iter().map(|&event| (of_step(id), Vertex::of_event(event))));
    }
    ends
}

/// What passes each arc, when each sends its own amount from the start along a tree, and on to the end
/// along another.
fn amounts(vertex_count: usize, ends: &[(Vertex, Vertex)]) -> Vec<u128> {
    let own: Vec<u128> = (0..ends.len() as u64).map(scramble).collect();
    let mut amounts = own.clone();
    for root in [Vertex::START, Vertex::END] {
        let outwards = |arc: usize| {
            let (from, to) = ends[arc];
            if root == Vertex::START { (from.index(), to.index()) } else { (to.index(), from.index()) }
        };
        let (mut arcs_at, mut due) = (vec![Vec::new(); vertex_count], vec![0u128; vertex_count]);
        for (arc, &amount) in own.iter().enumerate() {
            let near = outwards(arc).0;
            arcs_at[near].push(arc);
            due[near] = due[near].wrapping_add(amount);
        }
        // Breadth first, each vertex is reached by one arc of the tree.
        let (mut tree, mut is_reached) = (Vec::new(), vec![false; vertex_count]);
        let (mut vertex, mut next) = (Some(root.index()), 0);
        while let Some(near) = vertex {
            let unseen = arcs_at[near]
                .iter()
                .filter(|&&arc| !std::mem::replace(&mut is_reached[outwards(arc).1], true));
            tree.extend(unseen);
            vertex = tree.get(next).map(|&arc| outwards(arc).1);
            next += 1;
        }
        for &arc in tree.iter().rev() {
            let (near, far) = outwards(arc);
            amounts[arc] = amounts[arc].wrapping_add(due[far]);
            due[near] = due[near].wrapping_add(due[far]);
        }
    }
    amounts
}

/// Two rounds of SplitMix64 (Steele, Lea and Flood), so that every run sends the same amounts.
fn scramble(index: u64) -> u128 {
    let half = |counter: u64| {
        let mut bits = counter.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        u128::from(bits ^ (bits >> 31))
    };
    half(2 * index + 1) << 64 | half(2 * index + 2)
}
