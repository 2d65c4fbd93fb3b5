//! What the track asks of trains: which resources need a lock, and the observers of buffers and closures.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{ClosureId, Linear, NodeId, Resource, System, TrainId};

use super::builder::Builder;
use crate::{ActionId, ClockBound, Comparator, Guard, Location, LocationId, Role, Stage, Time, Transition};

pub(super) struct TrackRules<'a> {
    /// By node.
    has_lock: Vec<bool>,
    /// The resources on which one train can have to wait out another's buffer, with all their users.
    buffered: BTreeMap<Resource, BTreeMap<TrainId, User<'a>>>,
    closed: BTreeSet<Resource>,
}

/// One train on one resource.
struct User<'a> {
    buffers: &'a [Linear],
    may_return: bool,
}

/// The actions that take and release one resource.
#[derive(Default)]
struct Traffic {
    takes: Vec<(TrainId, ActionId)>,
    releases: Vec<(TrainId, ActionId)>,
}

impl<'a> TrackRules<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut rules = Self {
            has_lock: NodeId::enumerate(&system.nodes)
                .map(|(id, _)| system.is_exclusive(Resource::Node(id)))
                .collect(),
            buffered: BTreeMap::new(),
            closed: system.closures.iter().flat_map(|closure| &closure.resources).copied().collect(),
        };
        for (id, train) in TrainId::enumerate(&system.trains) {
            for hold in &train.steps.holds {
                if rules.needs_lock(hold.resource) {
                    let user = rules.buffered.entry(hold.resource).or_default().entry(id);
                    let first_use = User { buffers: &hold.buffers, may_return: false };
                    user.and_modify(|user| user.may_return = true).or_insert(first_use);
                }
            }
        }
        rules
            .buffered
            .retain(|_, users| users.len() > 1 && users.values().any(|user| !user.buffers.is_empty()));
        rules
    }

    pub fn needs_lock(&self, resource: Resource) -> bool {
        match resource {
            Resource::Segment(_) => true,
            Resource::Node(node) => self.has_lock[node.index()],
        }
    }

    /// Whether an observer must know when it is taken and released.
    pub fn is_observed(&self, resource: Resource) -> bool {
        self.buffered.contains_key(&resource) || self.closed.contains(&resource)
    }

    /// All trains must have been added.
    pub fn add_observers(&self, builder: &mut Builder) {
        let system = builder.system;
        let mut traffic: BTreeMap<Resource, Traffic> = BTreeMap::new();
        for (train, _) in TrainId::enumerate(&system.trains) {
            for (action, event) in builder.events_of(train) {
                for &resource in &event.takes {
                    traffic.entry(resource).or_default().takes.push((train, action));
                }
                for &resource in &event.releases {
                    traffic.entry(resource).or_default().releases.push((train, action));
                }
            }
        }
        for (&resource, users) in &self.buffered {
            add_buffer(builder, resource, users, &traffic[&resource]);
        }
        for (id, closure) in ClosureId::enumerate(&system.closures) {
            for (&resource, traffic) in
                closure.resources.iter().filter_map(|used| traffic.get_key_value(used))
            {
                add_closure(builder, id, resource, traffic);
            }
        }
    }
}

/// The observer remembers whose buffer is running. Trains with equal buffers share a location for that,
/// unless they may come back: a buffer does not hold up the train that left it.
fn add_buffer(builder: &mut Builder, resource: Resource, users: &BTreeMap<TrainId, User>, traffic: &Traffic) {
    const CLEAR: LocationId = LocationId(0);
    let clock = builder.own_clock();
    let behind = |spared: Option<TrainId>, buffers: &[Linear]| {
        let at_least =
            |buffer: &Linear| ClockBound { clock, comparator: Comparator::AtLeast, bound: buffer.clone() };
        let take = |&(train, action): &(TrainId, ActionId)| {
            let clocks =
                if Some(train) == spared { Vec::new() } else { buffers.iter().map(at_least).collect() };
            Transition {
                guard: Guard { clocks, ..Guard::default() },
                resets: true,
                ..Transition::new(action, CLEAR)
            }
        };
        let transitions = traffic.takes.iter().map(take).collect();
        Location { time: Time::Passes, transitions, ..Location::accepting(Stage::Behind(spared)) }
    };

    let transitions = traffic.takes.iter().map(|&(_, action)| Transition::new(action, CLEAR)).collect();
    let mut locations = vec![Location { transitions, ..Location::accepting(Stage::Clear) }];
    let mut known: BTreeMap<(Option<TrainId>, &[Linear]), LocationId> = BTreeMap::new();
    for &(train, action) in &traffic.releases {
        let User { buffers, may_return } = users[&train];
        if buffers.is_empty() {
            continue;
        }
        let spared = may_return.then_some(train);
        let to = *known.entry((spared, buffers)).or_insert_with(|| {
            locations.push(behind(spared, buffers));
            LocationId::new(locations.len() - 1)
        });
        locations[CLEAR].transitions.push(Transition { resets: true, ..Transition::new(action, to) });
    }
    builder.add(Role::Buffer(resource), locations, BTreeSet::new());
}

/// Holds end by the start of the closure, until one begins after it.
fn add_closure(builder: &mut Builder, id: ClosureId, resource: Resource, traffic: &Traffic) {
    const BEFORE: LocationId = LocationId(0);
    const AFTER: LocationId = LocationId(1);
    let (closure, clock) = (&builder.system.closures[id], builder.absolute_clock());
    let when = |comparator: Comparator, bound: &Linear| Guard {
        clocks: vec![ClockBound { clock, comparator, bound: bound.clone() }],
        ..Guard::default()
    };
    let (early, late) = (when(Comparator::AtMost, &closure.from), when(Comparator::AtLeast, &closure.to));

    let (mut before, mut after) =
        (Location::accepting(Stage::BeforeClosure), Location::accepting(Stage::AfterClosure));
    for &(_, action) in traffic.takes.iter().chain(&traffic.releases) {
        before.transitions.push(Transition { guard: early.clone(), ..Transition::new(action, BEFORE) });
        after.transitions.push(Transition::new(action, AFTER));
    }
    for &(_, action) in &traffic.takes {
        before.transitions.push(Transition { guard: late.clone(), ..Transition::new(action, AFTER) });
    }
    builder.add(Role::Closure(id, resource), vec![before, after], BTreeSet::new());
}
