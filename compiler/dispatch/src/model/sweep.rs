//! Finds what is still to be decided, in the order of time.
//!
//! Each event is taken to happen at its lower bound. A task is looked at when a bound that it depends on has
//! moved, so once none is left, those bounds are a valid timetable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Claim, ClaimId, Member, MemberId, Model};
use crate::learn::{Conflict, Lit, Var};
use crate::stamp::{Rule, Stamp, end_of, start_of, tick_of};
use crate::{EventId, Ticks, TrainId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Task {
    /// A journey that has this event, or any that begins, needs a way on.
    Fork(MemberId, Option<EventId>),
    /// A claim that is used must overlap no other.
    Claim(ClaimId),
    /// A position in [`Model::choices`].
    Choice(usize),
}

const NOT_QUEUED: Stamp = Stamp::MAX;

#[derive(Default)]
pub(super) struct Agenda {
    queue: BinaryHeap<Reverse<(Stamp, Task)>>,
    /// By claim: the stamp for which it is in the queue, or [`NOT_QUEUED`]. Any other entry of it is outdated.
    queued_for: Vec<Stamp>,
    /// The pairs of claims that a clause keeps apart.
    separated: FxHashSet<(ClaimId, ClaimId)>,
}

/// What keeps a claim from having its resource.
#[derive(Clone, Copy)]
pub(super) enum Clash {
    With(ClaimId),
    /// The claim must end by one stamp or begin from another on, for a closure or a train that stays as it is.
    Fixed {
        latest: Stamp,
        reopening: Stamp,
        train: Option<TrainId>,
    },
}

impl Model<'_> {
    /// Makes the search be about these trains. No condition may tie them to other members.
    pub fn set_scope(&mut self, trains: &[TrainId]) {
        self.scope.drain(..).for_each(|id| self.members[id].is_in_scope = false);
        self.scope = trains.iter().map(|train| self.member_of[train]).collect();
        self.agenda.queued_for.resize(self.claims.len(), NOT_QUEUED);
        for id in self.scope.clone() {
            self.members[id].is_in_scope = true;
            let Member { booleans, graph, claims, .. } = &self.members[id];
            booleans.iter().for_each(|&var| self.solver.reconsider(var));
            let forks = EventId::enumerate(&graph.events).filter(|(_, event)| event.steps.len() > 1);
            let forks = forks.map(|(event, _)| Some(event)).chain([None]).map(|from| Task::Fork(id, from));
            let tasks: Vec<Task> =
                forks.chain(claims.clone().map(|own| Task::Claim(ClaimId::new(own)))).collect();
            tasks.into_iter().for_each(|task| self.queue(task));
        }
        (0..self.choices.len()).for_each(|choice| self.queue(Task::Choice(choice)));
    }

    /// Decides or implies something, and returns false if nothing is left to do.
    pub(super) fn sweep(&mut self) -> Result<bool, Conflict> {
        while let Some(var) = self.solver.next_moved() {
            for position in 0..self.notes.get(var.index()).map_or(0, |note| note.tasks.len()) {
                self.queue(self.notes[var.index()].tasks[position]);
            }
        }
        while self.agenda.queue.peek().is_some_and(|next| next.0.0 < self.horizon)
            && let Some(Reverse((queued_for, task))) = self.agenda.queue.pop()
        {
            self.solver.work += 4;
            if let Task::Claim(id) = task {
                if self.agenda.queued_for[id.index()] != queued_for {
                    continue;
                }
                self.agenda.queued_for[id.index()] = NOT_QUEUED;
            }
            match (self.due(task), task) {
                (None, _) => continue,
                (Some(due), _) if due > queued_for => {
                    self.queue(task);
                    continue;
                }
                (_, Task::Fork(member, from)) => self.choose_way(member, from),
                (_, Task::Choice(choice)) => self.choose_alternative(choice),
                (_, Task::Claim(id)) => {
                    self.solver.work +=
                        self.claims_on[self.claims[id].hold.resource.index()].len() as u64 / 2;
                    let Some(clash) = self.clash(id, &|var| self.solver.low(var)) else { continue };
                    self.queue(task);
                    self.settle(id, clash)?;
                    return Ok(true);
                }
            }
            // The decision may be undone before anything else has moved.
            self.agenda.queue.push(Reverse((queued_for, task)));
            return Ok(true);
        }
        Ok(false)
    }

    /// The time of the first task that lies beyond the horizon.
    pub fn next_task(&self) -> Option<Ticks> {
        self.agenda.queue.peek().map(|next| tick_of(next.0.0))
    }

    fn queue(&mut self, task: Task) {
        let Some(due) = self.due(task) else { return };
        if let Task::Claim(id) = task {
            if self.agenda.queued_for[id.index()] <= due {
                return;
            }
            self.agenda.queued_for[id.index()] = due;
        }
        self.solver.work += 2;
        self.agenda.queue.push(Reverse((due, task)));
    }

    /// When in the timetable the task comes up. `None` if it has nothing to do as things stand.
    fn due(&self, task: Task) -> Option<Stamp> {
        let holds = |var: &Var| self.solver.holds(var.yes());
        match task {
            Task::Claim(id) => {
                let Claim { member, is_used, taken, .. } = self.claims[id];
                (holds(&is_used) && self.members[member].is_in_scope).then(|| self.solver.low(taken))
            }
            Task::Fork(member, from) => {
                let Member { is_in_scope, uses, moves, layout, stamps, .. } = &self.members[member];
                let is_reached = *is_in_scope && from.is_none_or(|from| holds(&uses[from.index()]));
                let level = from.map_or(0, |from| layout.level[from.index()]);
                (is_reached && !moves[layout.outgoing(from)].iter().any(holds))
                    .then(|| self.solver.low(stamps[level]))
            }
            Task::Choice(choice) => {
                let choice = &self.choices[choice];
                let is_open = choice.options.iter().any(|option| self.solver.is_open(option.yes()));
                (self.members[choice.member].is_in_scope && is_open && !choice.options.iter().any(holds))
                    .then_some(0)
            }
        }
    }

    fn is_guided(&self, var: Var) -> bool {
        self.notes.get(var.index()).is_some_and(|note| note.guide == Some(1))
    }

    fn choose_alternative(&mut self, choice: usize) {
        let open = self.choices[choice].options.iter().filter(|option| self.solver.is_open(option.yes()));
        let option = open.min_by_key(|&&option| !self.is_guided(option)).expect("the choice is open");
        self.solver.decide(option.yes());
    }

    /// Takes a way on that is free now, if there is one: the guide's, or else the fastest.
    fn choose_way(&mut self, id: MemberId, from: Option<EventId>) {
        let Member { layout, moves, claims, .. } = &self.members[id];
        let open = layout.outgoing(from).filter(|&own| self.solver.is_open(moves[own].yes()));
        let mut ways: Vec<usize> = open.collect();
        ways.sort_by_key(|&own| {
            let way = layout.moves[own];
            (!self.is_guided(moves[own]), way.span.least + layout.remaining[way.to.index()])
        });
        let is_free = |&&own: &&usize| {
            let mut entered = layout.entered[own].iter().map(|claim| ClaimId::new(claims.start + claim));
            entered.all(|claim| self.clash(claim, &|var| self.solver.low(var)).is_none())
        };
        let way = *ways.iter().find(is_free).unwrap_or(&ways[0]);
        self.solver.work += 20;
        self.solver.decide(moves[way].yes());
    }

    /// The earliest thing in the way of a claim, with events at the given stamps.
    pub(super) fn clash(&self, id: ClaimId, stamp: &impl Fn(Var) -> Stamp) -> Option<Clash> {
        let Claim { member, hold, taken, released, .. } = self.claims[id];
        let (from, released, rule) = (stamp(taken), stamp(released), Rule::after(hold.buffer));
        let until = rule.bound(released);
        let mut closures = self.instance.closures[hold.resource.index()].iter();
        if let Some(closure) = closures.find(|own| released > end_of(own.from) && from < start_of(own.to)) {
            return Some(Clash::Fixed {
                latest: end_of(closure.from),
                reopening: start_of(closure.to),
                train: None,
            });
        }
        let booking = self.surroundings.and_then(|draft| draft.occupancy.next(hold.resource, from));
        if let Some(booking) = booking.filter(|booking| booking.from < until) {
            let (latest, train) = (rule.latest(booking.from), Some(booking.train));
            return Some(Clash::Fixed { latest, reopening: booking.until, train });
        }
        let overlaps = |other: &&ClaimId| {
            let other = &self.claims[**other];
            stamp(other.taken) < until
                && from < Rule::after(other.hold.buffer).bound(stamp(other.released))
                && other.member != member
                && self.solver.holds(other.is_used.yes())
                && self.members[other.member].is_in_scope
        };
        let others = self.claims_on[hold.resource.index()].iter().filter(overlaps);
        others.min_by_key(|&&other| stamp(self.claims[other].taken)).map(|&other| Clash::With(other))
    }

    /// Takes one of the two ways out of a clash.
    pub(super) fn settle(&mut self, id: ClaimId, clash: Clash) -> Result<(), Conflict> {
        let claim = self.claims[id];
        let (ways, other) = match clash {
            Clash::Fixed { latest, reopening, train } => {
                self.obstacles.extend(train.filter(|train| self.obstacles.last() != Some(train)));
                ([claim.released.at_most(latest), claim.taken.at_least(reopening)], claim)
            }
            Clash::With(other) => (self.orders_of(id, other), self.claims[other]),
        };
        let [used, other_used] = [claim, other].map(|claim| claim.is_used.yes());
        match ways.map(|way| self.solver.holds(!way)) {
            [true, _] => self.solver.imply(ways[1], &[used, other_used, !ways[0]]),
            [_, true] => self.solver.imply(ways[0], &[used, other_used, !ways[1]]),
            [false, false] => {
                self.solver.decide(ways[0]);
                Ok(())
            }
        }
    }

    /// The two orders of two claims, the more promising one first.
    fn orders_of(&mut self, a: ClaimId, b: ClaimId) -> [Lit; 2] {
        let mut orders = [self.order(a, b), self.order(b, a)];
        if self.agenda.separated.insert((a.min(b), a.max(b))) {
            let guards = [a, b].map(|claim| self.claims[claim].is_used).into_iter();
            let mut clause = orders.map(Var::yes).to_vec();
            clause.extend(guards.filter(|&guard| guard != Var::TRUE).map(Var::no));
            clause.dedup();
            clause.sort_by_key(|&lit| self.solver.holds(!lit));
            self.solver.require(&clause);
        }
        orders.sort_by_key(|&order| {
            let (from, to, rule) = self.notes[order.index()].order.expect("it is an order");
            (self.guide_of(order) != Some(true), rule.bound(self.solver.low(from)) - self.solver.low(to))
        });
        orders.map(Var::yes)
    }

    /// The Boolean that lets one claim end before another begins.
    fn order(&mut self, first: ClaimId, second: ClaimId) -> Var {
        let (first, second) = (self.claims[first], self.claims[second]);
        let (from, to, buffer) = (first.released, second.taken, first.hold.buffer);
        if let Some(&order) = self.orders.get(&(from, to, buffer)) {
            return order;
        }
        let order = self.new_boolean([first.member, second.member]);
        self.link(order, from, to, Rule::after(buffer));
        self.note(order).order = Some((from, to, Rule::after(buffer)));
        self.orders.insert((from, to, buffer), order);
        order
    }

    /// The Boolean's value in the guiding timetable, if that is known.
    pub(super) fn guide_of(&self, var: Var) -> Option<bool> {
        let guide = |var: Var| self.notes.get(var.index())?.guide;
        match self.notes[var.index()].order {
            Some((from, to, rule)) => Some(rule.bound(guide(from)?) <= guide(to)?),
            None => Some(guide(var)? == 1),
        }
    }
}
