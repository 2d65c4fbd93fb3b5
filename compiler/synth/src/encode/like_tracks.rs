//! Rules out schedules that differ from another only by swapping like tracks.
//!
//! Each swap is verified against every train, every watch and every closure. It changes no time and no
//! unavoidable resource, so it combines with the order that is imposed on [like trains](super::like_trains).

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_model::{Closure, Event, EventId, HoldId, Resource};
use rail_solver::{Engine, Lit, Stopped};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blueprint::{Blueprint, ClaimId};
use super::choice::{ChoiceId, Vertex};
use super::demands::Watch;
use super::locks::Locks;
use super::runner::Runner;

/// Of the schedules that swaps of tracks turn into each other, keeps those whose claims come first in
/// dictionary order (Crawford, Ginsberg, Luks and Roy).
pub(super) fn order_like_tracks(
    runners: &[Runner],
    watches: &[Watch],
    closures: &[Closure],
    locks: &Locks,
    engine: &mut Engine,
    stop: &AtomicBool,
) -> Result<(), Stopped> {
    let (mut blueprints, mut positions) = (Vec::new(), FxHashMap::default());
    let position_of = |runner: &Runner| {
        *positions.entry(Arc::as_ptr(&runner.blueprint)).or_insert_with(|| {
            blueprints.push(runner.blueprint.clone());
            blueprints.len() - 1
        })
    };
    let kinds: Vec<usize> = runners.iter().map(position_of).collect();
    let swaps: BTreeSet<Swap> = blueprints.iter().flat_map(|blueprint| candidate_swaps(blueprint)).collect();
    let mentions: Vec<Mentions> =
        blueprints.iter().filter(|_| !swaps.is_empty()).map(|own| mentions(own)).collect();
    for swap in swaps {
        Stopped::check(stop)?;
        let keeps_watch = |watch: &Watch| {
            let is_watched =
                |resource: Resource| watch.sites.iter().any(|&site| Resource::from(site) == resource);
            watch.sites.iter().all(|&site| is_watched(swap.image(site.into())))
        };
        let keeps_closure =
            |closure: &Closure| closure.resources.iter().all(|&own| closure.closes(swap.image(own)));
        let keeps_locks = swap.partners.iter().all(|(&a, &b)| locks.is_exclusive(a) == locks.is_exclusive(b));
        if !(keeps_locks && watches.iter().all(keeps_watch) && closures.iter().all(keeps_closure)) {
            continue;
        }
        let exchanged = std::iter::zip(&blueprints, &mentions)
            .map(|(own, mentions)| swap.exchanged_choices(own, mentions));
        let Some(exchanged) = exchanged.collect::<Option<Vec<_>>>() else {
            continue;
        };
        let mut equal_so_far = Lit::TRUE;
        let mut compared = FxHashSet::default();
        for (runner, &kind) in std::iter::zip(runners, &kinds) {
            for [own, other] in exchanged[kind].iter().map(|pair| pair.map(|choice| runner.literal(choice))) {
                if own != other && compared.insert((own.min(other), own.max(other))) {
                    let still_equal = engine.new_consequence();
                    engine.add_clause(&[!equal_so_far, own, !other]);
                    engine.add_clause(&[!equal_so_far, own, still_equal]);
                    engine.add_clause(&[!equal_so_far, !other, still_equal]);
                    equal_so_far = still_equal;
                }
            }
        }
    }
    Ok(())
}

/// The events that are at a resource, take it or release it.
type Mentions = FxHashMap<Resource, Vec<Vertex>>;

fn mentions(blueprint: &Blueprint) -> Mentions {
    let (graph, mut mentions) = (&*blueprint.graph, Mentions::default());
    for (id, event) in EventId::enumerate(&graph.events) {
        let held = event.takes.iter().chain(&event.releases).map(|&hold| graph.holds[hold].resource);
        for resource in held.chain([graph.milestone_of(id).site.into()]) {
            mentions.entry(resource).or_default().push(Vertex::of_event(id));
        }
    }
    mentions
}

/// An exchange of some segments and nodes in pairs.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Swap {
    partners: BTreeMap<Resource, Resource>,
}

/// Swaps of branches that leave one fork and take equal times.
fn candidate_swaps(blueprint: &Blueprint) -> Vec<Swap> {
    let choices = &blueprint.choices;
    let mut entries = vec![0u32; choices.vertex_count()];
    choices.arcs.iter().for_each(|arc| entries[arc.to.index()] += 1);
    let mut swaps = Vec::new();
    for fork in choices.arcs.chunk_by(|a, b| a.from == b.from).filter(|fork| fork.len() > 1) {
        let mut last_alike = BTreeMap::new();
        for start in fork.iter().map(|arc| arc.to) {
            // A branch is known by its steps up to the next fork, or up to where it joins another.
            let (mut vertex, mut spans, mut join) = (start, Vec::new(), None);
            while let ([next], None) = (choices.arcs_from(vertex), join) {
                spans.extend(choices.step_at(vertex).map(|step| &blueprint.steps[step.index()]));
                vertex = next.to;
                join = (entries[vertex.index()] > 1).then_some(vertex);
            }
            if let Some(previous) = last_alike.insert((spans, join), start) {
                swaps.extend(
                    Swap::of_branches(blueprint, previous, start).filter(|swap| !swap.partners.is_empty()),
                );
            }
        }
    }
    swaps
}

impl Swap {
    /// Walks two branches side by side until they meet, and pairs up what they use.
    fn of_branches(blueprint: &Blueprint, first: Vertex, second: Vertex) -> Option<Self> {
        let (graph, choices) = (&*blueprint.graph, &blueprint.choices);
        let (mut swap, mut seen, mut pending) =
            (Self::default(), FxHashSet::default(), vec![(first, second)]);
        while let Some((a, b)) = pending.pop() {
            if a == b || !seen.insert(a) {
                continue;
            }
            if let (Some(a), Some(b)) = (choices.event_at(a), choices.event_at(b)) {
                swap.exchange(graph.milestone_of(a).site.into(), graph.milestone_of(b).site.into())?;
                for (&x, &y) in std::iter::zip(&graph.events[a].takes, &graph.events[b].takes) {
                    swap.exchange(graph.holds[x].resource, graph.holds[y].resource)?;
                }
            } else if blueprint.steps[choices.step_at(a)?.index()]
                != blueprint.steps[choices.step_at(b)?.index()]
            {
                return None;
            }
            pending.extend(
                std::iter::zip(choices.arcs_from(a), choices.arcs_from(b)).map(|(x, y)| (x.to, y.to)),
            );
        }
        Some(swap)
    }

    /// Records that `a` and `b` change places. `None` when either already has another partner.
    fn exchange(&mut self, a: Resource, b: Resource) -> Option<()> {
        let mut agrees = |own: Resource, other: Resource| *self.partners.entry(own).or_insert(other) == other;
        (a == b || (agrees(a, b) && agrees(b, a))).then_some(())
    }

    fn image(&self, resource: Resource) -> Resource {
        self.partners.get(&resource).copied().unwrap_or(resource)
    }

    /// If the swap maps the step graph onto itself: the choices of the claims that change places, in order.
    fn exchanged_choices(&self, blueprint: &Blueprint, mentions: &Mentions) -> Option<Vec<[ChoiceId; 2]>> {
        let (graph, choices, claims) = (&*blueprint.graph, &blueprint.choices, &blueprint.claims);
        let mut touched =
            self.partners.keys().filter_map(|resource| mentions.get(resource)).flatten().peekable();
        if touched.peek().is_none() {
            return Some(Vec::new());
        }
        let mut is_touched = vec![false; choices.vertex_count()];
        touched.for_each(|vertex| is_touched[vertex.index()] = true);
        let mut milestones = vec![None; graph.milestones.len()];
        let mut claim_images = vec![None; claims.list.len()];
        for (vertex, image) in (0..).map(Vertex).zip(self.vertex_images(blueprint, &is_touched)?) {
            let stays = vertex == image && !is_touched[vertex.index()];
            let (Some(own), Some(image)) = (choices.event_at(vertex), choices.event_at(image)) else {
                continue;
            };
            let (own, image): (&Event, &Event) = (&graph.events[own], &graph.events[image]);
            if *milestones[own.milestone.index()].get_or_insert(image.milestone) != image.milestone {
                return None;
            }
            for hold in &own.takes {
                let Some(claim) = claims.of_hold[hold.index()] else { continue };
                let is_image = |other: &&HoldId| self.maps_hold(blueprint, *hold, **other);
                let other = if stays { hold } else { image.takes.iter().find(is_image)? };
                let other = claims.of_hold[other.index()]?;
                if *claim_images[claim.index()].get_or_insert(other) != other {
                    return None;
                }
            }
        }
        let pairs = (0..).map(ClaimId).zip(claim_images).filter_map(|(own, image)| Some([own, image?]));
        Some(
            pairs
                .filter(|[own, image]| own < image)
                .map(|pair| pair.map(|claim| claims.list[claim].used))
                .collect(),
        )
    }

    /// The vertex that each becomes, if the swap maps the graph onto itself and undoes itself.
    fn vertex_images(&self, blueprint: &Blueprint, is_touched: &[bool]) -> Option<Vec<Vertex>> {
        let choices = &blueprint.choices;
        let mut images = vec![None; choices.vertex_count()];
        let mut pending = vec![(Vertex::START, Vertex::START)];
        while let Some((vertex, image)) = pending.pop() {
            match images[vertex.index()].replace(image) {
                Some(known) if known == image => continue,
                Some(_) => return None,
                None => {}
            }
            // Away from the swapped track, everything is its own image.
            let onward = choices.arcs_from(vertex);
            if vertex == image && onward.iter().all(|arc| !is_touched[arc.to.index()]) {
                pending.extend(onward.iter().map(|arc| (arc.to, arc.to)));
                continue;
            }
            let mut unmatched: Vec<Vertex> =
                choices.arcs_from(image).iter().rev().map(|arc| arc.to).collect();
            for own in onward {
                let position =
                    unmatched.iter().rposition(|&other| self.maps_vertex(blueprint, own.to, other))?;
                pending.push((own.to, unmatched.remove(position)));
            }
            if !unmatched.is_empty() {
                return None;
            }
        }
        let images: Vec<Vertex> = images.into_iter().collect::<Option<_>>()?;
        images
            .iter()
            .enumerate()
            .all(|(vertex, image)| images[image.index()].index() == vertex)
            .then_some(images)
    }

    fn maps_vertex(&self, blueprint: &Blueprint, own: Vertex, image: Vertex) -> bool {
        let (graph, choices) = (&*blueprint.graph, &blueprint.choices);
        if let (Some(own), Some(image)) = (choices.step_at(own), choices.step_at(image)) {
            return blueprint.steps[own.index()] == blueprint.steps[image.index()];
        }
        let (Some(own), Some(image)) = (choices.event_at(own), choices.event_at(image)) else {
            return own == image;
        };
        let maps_holds = |own: &[HoldId], image: &[HoldId]| {
            own.len() == image.len()
                && own.iter().all(|&a| image.iter().any(|&b| self.maps_hold(blueprint, a, b)))
        };
        let (from, to) = (graph.milestone_of(own), graph.milestone_of(image));
        (from.kind, self.image(from.site.into())) == (to.kind, to.site.into())
            && maps_holds(&graph.events[own].takes, &graph.events[image].takes)
            && maps_holds(&graph.events[own].releases, &graph.events[image].releases)
    }

    fn maps_hold(&self, blueprint: &Blueprint, own: HoldId, image: HoldId) -> bool {
        let (own, image) = (&blueprint.graph.holds[own], &blueprint.graph.holds[image]);
        self.image(own.resource) == image.resource && own.buffers == image.buffers
    }
}
