//! A train's *claims*: the holds that matter to the search, each with one time for taking its resource and
//! one for releasing it, whatever the variant.

use rail_model::{EventId, HoldId, Resource, StepId, index_type};
use rail_solver::{Coordinates, Form, Time, TimeVar};
use rustc_hash::FxHashMap;

use super::{Blueprint, SINK, Span};
use crate::encode::choice::ChoiceId;
use crate::encode::locks::Locks;
use crate::encode::units::Units;

index_type!(ClaimId for Claim);

#[derive(Default)]
pub(in crate::encode) struct Claims {
    /// In the order of travel.
    pub list: Vec<Claim>,
    /// By hold.
    pub of_hold: Vec<Option<ClaimId>>,
    /// Only where trains are kept apart.
    on_resource: FxHashMap<Resource, Vec<ClaimId>>,
}

impl Claims {
    pub fn on(&self, resource: Resource) -> &[ClaimId] {
        self.on_resource.get(&resource).map_or(&[], Vec::as_slice)
    }
}

pub struct Claim {
    pub(in crate::encode) resource: Resource,
    /// False where it matters only to a closure.
    pub(in crate::encode) is_exclusive: bool,
    pub(in crate::encode) used: ChoiceId,
    pub(in crate::encode) take: Time,
    pub(in crate::encode) release: Time,
    pub(in crate::encode) buffer: Form,
    /// Exclusive claims that the train has at the same moment as this one, and on which condition.
    pub(in crate::encode) partners: Vec<(ClaimId, ChoiceId)>,
}

impl Blueprint {
    pub(super) fn find_claims(
        &mut self,
        units: &Units,
        locks: &Locks,
        coordinates: &mut Coordinates,
    ) -> Claims {
        let graph = self.graph.clone();
        let mut takers = vec![Vec::new(); graph.holds.len()];
        let mut releasers = takers.clone();
        let mut steps_into = vec![Vec::new(); graph.events.len()];
        for (id, event) in EventId::enumerate(&graph.events) {
            event.takes.iter().for_each(|hold| takers[hold.index()].push(id));
            event.releases.iter().for_each(|hold| releasers[hold.index()].push(id));
        }
        for (id, step) in StepId::enumerate(&graph.steps) {
            step.to.iter().for_each(|event| steps_into[event.index()].push(id));
        }
        // The mark that each step starts from, if there is only one.
        let mut start_of: Vec<Option<Option<usize>>> = vec![None; graph.steps.len()];
        for (id, event) in EventId::enumerate(&graph.events) {
            for step in &event.steps {
                let (known, own) = (&mut start_of[step.index()], Some(self.mark_of(id)));
                *known = Some(own.filter(|_| known.is_none_or(|other| other == own)));
            }
        }
        let matters =
            |resource: Resource| locks.is_exclusive(resource) || !locks.closures_of(resource).is_empty();
        let mut holds: Vec<HoldId> = HoldId::enumerate(&graph.holds)
            .filter(|(_, hold)| matters(hold.resource))
            .map(|(id, _)| id)
            .collect();
        holds.retain(|hold| !takers[hold.index()].is_empty());
        holds.sort_by_cached_key(|hold| {
            takers[hold.index()].iter().map(|&event| self.forward.rank[self.mark_of(event)]).min()
        });

        let mut claims = Claims { of_hold: vec![None; graph.holds.len()], ..Claims::default() };
        for hold in holds {
            let (takers, releasers) = (&takers[hold.index()], &releasers[hold.index()]);
            let used =
                self.choices.any_of(takers.iter().map(|&event| self.choices.of_event(event)).collect());
            let take = self.time_of_any(takers, |this, time| {
                let steps = takers.iter().flat_map(|&event| &graph.events[event].steps);
                let ways = steps.map(|&step| (Some(this.mark_of(graph.steps[step].to[0])), step));
                if let Some((next, span)) = this.single_neighbour(ways, coordinates) {
                    this.require(used, time, &this.times[next].clone(), &span);
                } else {
                    this.tie_to_dominators(used, takers, time, coordinates);
                }
            });
            let release = self.time_of_any(releasers, |this, time| {
                let steps = releasers.iter().flat_map(|event| &steps_into[event.index()]);
                let ways = steps.map(|&step| (start_of[step.index()].flatten(), step));
                if let Some((previous, span)) = this.single_neighbour(ways, coordinates) {
                    this.require(used, &this.times[previous].clone(), time, &span);
                } else {
                    this.tie_to_dominators(used, releasers, time, coordinates);
                }
            });
            let (id, resource) = (ClaimId::new(claims.list.len()), graph.holds[hold].resource);
            let is_exclusive = locks.is_exclusive(resource);
            let buffer = units.largest(&graph.holds[hold].buffers, coordinates);
            claims.list.push(Claim {
                resource,
                is_exclusive,
                used,
                take,
                release,
                buffer,
                partners: Vec::new(),
            });
            claims.of_hold[hold.index()] = Some(id);
            if is_exclusive {
                claims.on_resource.entry(resource).or_default().push(id);
            }
        }
        self.join_partners(&mut claims);
        claims
    }

    /// The time of the one of `events` that happens. If that needs a new variable, `anchor` bounds it.
    fn time_of_any(&mut self, events: &[EventId], anchor: impl FnOnce(&mut Self, &Time)) -> Time {
        let mut cases: Vec<(Time, ChoiceId)> = events
            .iter()
            .map(|&event| (self.times[self.mark_of(event)].clone(), self.choices.of_event(event)))
            .collect();
        if cases.iter().all(|case| case.0 == cases[0].0) {
            return cases.swap_remove(0).0;
        }
        self.variable_count += 1;
        let time = Time::of(TimeVar(self.variable_count));
        cases.sort_unstable();
        for alike in cases.chunk_by(|a, b| a.0 == b.0) {
            let guard = self.choices.any_of(alike.iter().map(|case| case.1).collect());
            self.require(guard, &alike[0].0, &time, &Span::NOTHING);
        }
        anchor(self, &time);
        time
    }

    /// The mark at the other end of all these steps, if it is the same, and the time that they take.
    fn single_neighbour(
        &self,
        ways: impl Iterator<Item = (Option<usize>, StepId)> + Clone,
        coordinates: &Coordinates,
    ) -> Option<(usize, Span)> {
        let neighbour = ways.clone().next()?.0?;
        let spans = ways.clone().map(|(_, step)| self.steps[step.index()].clone());
        ways.clone().all(|way| way.0 == Some(neighbour)).then(|| (neighbour, Span::hull(spans, coordinates)))
    }

    fn tie_to_dominators(
        &mut self,
        guard: ChoiceId,
        events: &[EventId],
        time: &Time,
        coordinates: &Coordinates,
    ) {
        let marks: Vec<usize> = events.iter().map(|&event| self.mark_of(event)).collect();
        let (before, since) = self.forward.common(&marks, coordinates);
        self.require(guard, &self.times[before].clone(), time, &since);
        let (after, until) = self.backward.common(&marks, coordinates);
        if after != SINK {
            self.require(guard, time, &self.times[after].clone(), &until);
        }
    }

    /// Makes each claim a partner of those taken with it, and of the last one taken that is still held.
    /// The rest of what a long train holds at once follows from link to link.
    fn join_partners(&mut self, claims: &mut Claims) {
        let graph = self.graph.clone();
        let exclusive =
            |hold: &HoldId| claims.of_hold[hold.index()].filter(|&id| claims.list[id].is_exclusive);
        let mut meetings: Vec<((ClaimId, ClaimId), ChoiceId)> = Vec::new();
        let (mut is_seen, mut is_followed) =
            (vec![false; graph.events.len()], vec![false; graph.steps.len()]);
        let mut pending: Vec<(EventId, Vec<ClaimId>)> =
            graph.first.iter().map(|&event| (event, Vec::new())).collect();
        while let Some((id, mut held)) = pending.pop() {
            if std::mem::replace(&mut is_seen[id.index()], true) {
                continue;
            }
            let event = &graph.events[id];
            let mut taken: Vec<ClaimId> = event.takes.iter().filter_map(exclusive).collect();
            // A segment is held for longer than the node before it.
            taken.sort_by_key(|&claim| matches!(claims.list[claim].resource, Resource::Segment(_)));
            let first_partner = held.len().saturating_sub(1);
            for claim in taken {
                meetings.extend(
                    held[first_partner..].iter().map(|&other| ((other, claim), self.choices.of_event(id))),
                );
                held.push(claim);
            }
            held.retain(|&claim| !event.releases.iter().any(|hold| exclusive(hold) == Some(claim)));
            for &step in
                event.steps.iter().filter(|step| !std::mem::replace(&mut is_followed[step.index()], true))
            {
                pending.extend(graph.steps[step].to.iter().map(|&next| (next, held.clone())));
            }
        }
        meetings.sort_unstable();
        for alike in meetings.chunk_by(|a, b| a.0 == b.0) {
            let (first, second) = alike[0].0;
            let condition = self.choices.any_of(alike.iter().map(|meeting| meeting.1).collect());
            claims.list[first].partners.push((second, condition));
            claims.list[second].partners.push((first, condition));
        }
    }

    /// Whether each exclusive claim, with its buffer, lasts some time on every journey. Then times alone
    /// settle every order.
    pub(in crate::encode) fn never_holds_for_no_time(&self, coordinates: &Coordinates) -> bool {
        let lasts = |form: &Form| coordinates.always_holds(form, true);
        EventId::enumerate(&self.graph.events).all(|(start, event)| {
            event.takes.iter().all(|hold| {
                let Some(claim) = self.claims.of_hold[hold.index()].map(|id| &self.claims.list[id]) else {
                    return true;
                };
                if !claim.is_exclusive || lasts(&claim.buffer) {
                    return true;
                }
                // The events that can follow at the same instant.
                let (mut reached, mut next) = (vec![start], 0);
                while let Some(&event) = reached.get(next) {
                    if self.graph.events[event].releases.contains(hold) {
                        return false;
                    }
                    let steps = self.graph.events[event].steps.iter();
                    for &step in steps.filter(|step| !lasts(&self.steps[step.index()].least)) {
                        let unseen: Vec<_> =
                            self.graph.steps[step].to.iter().filter(|to| !reached.contains(to)).collect();
                        reached.extend(unseen);
                    }
                    next += 1;
                }
                true
            })
        })
    }
}
