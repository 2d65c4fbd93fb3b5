//! Some of the trains as constraints for the [solver](crate::learn), while others stay as they are.
//!
//! Routes, durations, conditions and costs are stated at once. That two trains keep apart is stated only when
//! a [sweep] through the times that the solver has reached finds them on one resource.

mod conditions;
mod flow;
mod horizon;
mod routes;
mod search;
mod sweep;

use std::sync::Arc;

pub(crate) use horizon::Past;
use rail_model::index_type;
use rustc_hash::FxHashMap;
pub(crate) use search::{Budget, Verdict};
use sweep::{Agenda, Task};

use crate::draft::{Draft, Journeys};
use crate::instance::MOST_PRICE;
use crate::journey::Journey;
use crate::layout::Layout;
use crate::learn::{Link, Solver, Var};
use crate::stamp::{Rule, Stamp, end_of};
use crate::{EventId, Graph, Hold, Instance, Price, Ticks, TrainId};

index_type!(MemberId for Member);
index_type!(ClaimId for Claim);

pub(crate) struct Model<'a> {
    instance: &'a Instance,
    /// The trains that stay as they are, and what is reserved for trains that are yet to come.
    surroundings: Option<&'a Draft<'a>>,
    pub solver: Solver,
    members: Vec<Member>,
    member_of: FxHashMap<TrainId, MemberId>,
    claims: Vec<Claim>,
    /// By resource.
    claims_on: Vec<Vec<ClaimId>>,
    /// The Booleans that put one stamp before another, by the two and the buffer between them.
    orders: FxHashMap<(Var, Var, Ticks), Var>,
    choices: Vec<conditions::Choice>,
    /// By variable.
    notes: Vec<Note>,
    agenda: Agenda,
    /// The members that the search is about. The others need no journey, and are in nobody's way.
    scope: Vec<MemberId>,
    /// The trains of the surroundings that have been in the way, first ones first, with repeats.
    pub obstacles: Vec<TrainId>,
    /// Where lateness can pay: the variable that is at least the cost of the scope.
    total: Option<Var>,
    horizon: Stamp,
}

/// A train of the model.
pub(crate) struct Member {
    train: TrainId,
    graph: Arc<Graph>,
    layout: Arc<Layout>,
    /// By event of `graph`, where that is only a part of the train's: which event it is there.
    origins: Option<Vec<EventId>>,
    /// By level.
    stamps: Vec<Var>,
    /// By event and by move: whether the journey has it.
    uses: Vec<Var>,
    moves: Vec<Var>,
    /// By mark: whether the visit happens, and its stamp.
    visits: Vec<Option<(Var, Var)>>,
    claims: std::ops::Range<usize>,
    /// The Booleans to decide on its behalf.
    booleans: Vec<Var>,
    /// Its charges, and the wishes that name it first.
    costs: Vec<Var>,
    wishes: Vec<Var>,
    is_in_scope: bool,
    /// Its whole journey lies far behind the horizon.
    is_fixed: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Claim {
    member: MemberId,
    hold: Hold,
    is_used: Var,
    taken: Var,
    released: Var,
}

/// What a variable means to the search.
#[derive(Default)]
struct Note {
    /// What has to be looked at again when its lower bound moves.
    tasks: Vec<Task>,
    /// Its value in the timetable that guides the search.
    guide: Option<i64>,
    /// For a Boolean: whose it is.
    owners: Option<[MemberId; 2]>,
    /// For a Boolean that orders two stamps.
    order: Option<(Var, Var, Rule)>,
}

impl<'a> Model<'a> {
    pub fn new(instance: &'a Instance, surroundings: Option<&'a Draft<'a>>) -> Self {
        let mut solver = Solver::new();
        solver.set_unbounded(end_of(instance.horizon));
        Self {
            instance,
            surroundings,
            solver,
            members: Vec::new(),
            member_of: FxHashMap::default(),
            claims: Vec::new(),
            claims_on: vec![Vec::new(); instance.closures.len()],
            orders: FxHashMap::default(),
            choices: Vec::new(),
            notes: Vec::new(),
            agenda: Agenda::default(),
            scope: Vec::new(),
            obstacles: Vec::new(),
            total: None,
            horizon: Stamp::MAX,
        }
    }

    pub fn has(&self, train: TrainId) -> bool {
        self.member_of.contains_key(&train)
    }

    fn member(&self, train: TrainId) -> &Member {
        &self.members[self.member_of[&train]]
    }

    /// The parts of the cost that are counted with a train. Where lateness can pay, its charges are not among them.
    pub fn costs_of(&self, train: TrainId) -> impl Iterator<Item = Var> + '_ {
        self.member(train).costs.iter().chain(&self.member(train).wishes).copied()
    }

    /// Where lateness cannot pay, keeps a train's charges within a limit.
    pub fn cap_charges(&mut self, train: TrainId, most: Price) {
        if let Some(&charges) = self.member(train).costs.first().filter(|_| self.instance.is_regular) {
            self.solver.require(&[charges.at_most(most)]);
        }
    }

    /// A new variable that is at least the cost of the trains. It serves while they are the scope.
    pub fn total_cost(&mut self, trains: &[TrainId]) -> Var {
        if !self.instance.is_regular {
            return *self.total.insert(self.solver.integer(-MOST_PRICE, MOST_PRICE));
        }
        let parts: Vec<Var> = trains.iter().flat_map(|&train| self.costs_of(train)).collect();
        self.solver.sum(&parts, MOST_PRICE)
    }

    /// A new variable that is at least the sum of the times at which the trains' journeys end.
    pub fn total_arrival(&mut self, trains: &[TrainId]) -> Var {
        let mut parts = Vec::new();
        for &train in trains {
            let last = *self.member(train).stamps.last().expect("a graph has a level");
            let arrival = self.solver.integer(0, self.instance.horizon);
            self.link(Var::TRUE, last, arrival, Rule::Charge { due: 0, rate: 1 });
            parts.push(arrival);
        }
        self.solver.sum(&parts, MOST_PRICE)
    }

    /// Keeps a train's event after another's, as a handover with this buffer does. Both are on every journey.
    pub fn keep_order(&mut self, earlier: (TrainId, EventId), later: (TrainId, EventId), buffer: Ticks) {
        let [from, to] = [earlier, later].map(|(train, event)| self.member(train).stamp_of(event));
        self.link(Var::TRUE, from, to, Rule::after(buffer));
    }

    /// Lets the search try this journey first.
    pub fn follow(&mut self, train: TrainId, journey: &Journey) {
        let member = &self.members[self.member_of[&train]];
        let events: Vec<EventId> = journey.events.iter().map(|&event| member.local(event)).collect();
        let mut guides: Vec<(Var, i64)> =
            member.uses.iter().chain(&member.moves).map(|&var| (var, 0)).collect();
        for (position, &event) in events.iter().enumerate() {
            let from = position.checked_sub(1).map(|before| events[before]);
            let taken = member.layout.outgoing(from).find(|&own| member.layout.moves[own].to == event);
            guides.extend(taken.map(|own| (member.moves[own], 1)));
            let stamp = member.stamps[member.layout.level[event.index()]];
            guides.extend([(member.uses[event.index()], 1), (stamp, journey.stamps[position])]);
        }
        guides.into_iter().for_each(|(var, value)| self.note(var).guide = Some(value));
    }

    /// The journeys of the scope, once every decision is made.
    fn journeys(&self, stamp: &impl Fn(Var) -> Stamp) -> Journeys {
        let journey = |&id: &MemberId| {
            let member = &self.members[id];
            let used = EventId::enumerate(&member.graph.events).map(|(event, _)| event);
            let used = used.filter(|event| self.solver.holds(member.uses[event.index()].yes()));
            let stamps = used.clone().map(|event| stamp(member.stamps[member.layout.level[event.index()]]));
            let origin = |event: EventId| member.origins.as_ref().map_or(event, |own| own[event.index()]);
            let graph = self.instance.graph(member.train);
            (member.train, Arc::new(Journey::new(graph, used.map(origin).collect(), stamps.collect())))
        };
        self.scope.iter().map(journey).collect()
    }

    fn note(&mut self, var: Var) -> &mut Note {
        if self.notes.len() <= var.index() {
            self.notes.resize_with(var.index() + 1, Note::default);
        }
        &mut self.notes[var.index()]
    }

    fn new_stamp(&mut self) -> Var {
        self.solver.integer(0, end_of(self.instance.horizon))
    }

    fn new_boolean(&mut self, owners: [MemberId; 2]) -> Var {
        let var = self.solver.boolean();
        self.note(var).owners = Some(owners);
        self.members[owners[0]].booleans.push(var);
        var
    }

    fn link(&mut self, guard: Var, from: Var, to: Var, rule: Rule) {
        self.solver.link(Link { guard, from, to, rule });
    }
}

impl Member {
    /// The event of the member's graph that stands for one of the train's.
    fn local(&self, event: EventId) -> EventId {
        let position =
            |origins: &Vec<EventId>| origins.binary_search(&event).expect("the part has the event");
        self.origins.as_ref().map_or(event, |origins| EventId::new(position(origins)))
    }

    fn stamp_of(&self, event: EventId) -> Var {
        self.stamps[self.layout.level[self.local(event).index()]]
    }
}
