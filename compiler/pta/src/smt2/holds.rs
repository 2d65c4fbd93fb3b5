//! One holder at a time, with its buffer behind it, and none while the track is closed.

use std::collections::{BTreeMap, BTreeSet};

use rail_model::{EventId, Linear, MilestoneId, Node, Resource, Train, TrainId};

use super::script::{Instant, Script};
use super::terms::{all, any};
use super::train::Journey;

/// A train holds a resource from one instant to another, if its path leads there.
struct Stay<'a> {
    train: TrainId,
    condition: String,
    taken: Instant,
    released: Instant,
    buffers: &'a [Linear],
}

pub(super) fn add_holds(script: &mut Script, journeys: &[Journey]) {
    let system = script.system;
    let is_shared: Vec<bool> = system.nodes.iter().map(has_independent_moves).collect();
    let needs_order = |resource: Resource| match resource {
        Resource::Segment(_) => true,
        Resource::Node(node) => is_shared[node.index()],
    };
    let closed: BTreeSet<Resource> =
        system.closures.iter().flat_map(|each| &each.resources).copied().collect();

    script.line("\n; One holder at a time");
    let mut stays: BTreeMap<Resource, Vec<Stay>> = BTreeMap::new();
    for ((id, train), journey) in TrainId::enumerate(&system.trains).zip(journeys) {
        for (hold, [takers, releasers]) in train.steps.holds.iter().zip(ends_of_holds(train)) {
            if !needs_order(hold.resource) && !closed.contains(&hold.resource) {
                continue;
            }
            let name = |verb: &str| format!("{} {verb} {}", train.name, system.resource_name(hold.resource));
            stays.entry(hold.resource).or_default().push(Stay {
                train: id,
                condition: passes_any(journey, takers.values().flatten()),
                taken: instant_of(script, journey, &takers, &name("takes")),
                released: instant_of(script, journey, &releasers, &name("releases")),
                buffers: &hold.buffers,
            });
        }
    }
    for (_, stays) in stays.iter().filter(|&(&resource, _)| needs_order(resource)) {
        for (position, a) in stays.iter().enumerate() {
            for b in stays[position + 1..].iter().filter(|b| b.train != a.train) {
                let orders = format!("(or {} {})", hands_over(script, a, b), hands_over(script, b, a));
                script.assert_if(&format!("(and {} {})", a.condition, b.condition), &orders);
            }
        }
    }

    if !system.closures.is_empty() {
        script.line("\n; Closures");
    }
    for closure in &system.closures {
        let (from, to) = (script.term(&closure.from), script.term(&closure.to));
        for stay in closure.resources.iter().filter_map(|resource| stays.get(resource)).flatten() {
            let clear = format!("(or (<= {} {from}) (>= {} {to}))", stay.released.time, stay.taken.time);
            script.assert_if(&stay.condition, &clear);
        }
    }
}

/// Events, by their milestone.
type Variants = BTreeMap<MilestoneId, Vec<EventId>>;

/// For each hold, the events that take it and those that release it.
fn ends_of_holds(train: &Train) -> Vec<[Variants; 2]> {
    let mut ends: Vec<[Variants; 2]> = vec![Default::default(); train.steps.holds.len()];
    for (id, event) in EventId::enumerate(&train.steps.events) {
        for (end, holds) in [&event.takes, &event.releases].into_iter().enumerate() {
            for hold in holds {
                ends[hold.index()][end].entry(event.milestone).or_default().push(id);
            }
        }
    }
    ends
}

fn passes_any<'a>(journey: &Journey, events: impl IntoIterator<Item = &'a EventId>) -> String {
    any(&events.into_iter().map(|event| journey.path.events[event.index()].clone()).collect::<Vec<String>>())
}

/// The instant of whichever event is on the path. It is a new one if they have several milestones.
fn instant_of(script: &mut Script, journey: &Journey, events: &Variants, name: &str) -> Instant {
    if let [only] = events.keys().collect::<Vec<_>>()[..] {
        return journey.instants[only.index()].clone();
    }
    let instant = script.declare_instant(name);
    for (milestone, variants) in events {
        let is_same = all(&instant.same_as(&journey.instants[milestone.index()]));
        script.assert_if(&passes_any(journey, variants), &is_same);
    }
    instant
}

fn hands_over(script: &Script, first: &Stay, second: &Stay) -> String {
    let (released, taken) = (&first.released.time, &second.taken.time);
    let waits = |buffer: &Linear| format!("(>= (- {taken} {released}) {})", script.term(buffer));
    let mut facts: Vec<String> = first.buffers.iter().map(waits).collect();
    if facts.is_empty() {
        facts.push(format!("(<= {released} {taken})"));
    }
    facts.extend(first.released.ranked_before(&second.taken));
    all(&facts)
}

/// Whether two trains could be in the node without needing the same segment.
fn has_independent_moves(node: &Node) -> bool {
    let share = |(a, b), (c, d)| a == c || a == d || b == c || b == d;
    node.moves.iter().any(|&one| node.moves.iter().any(|&other| !share(one, other)))
}
