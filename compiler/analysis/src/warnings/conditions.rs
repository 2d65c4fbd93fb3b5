//! Conditions that cannot do what they seem to: a `wait` without a stop, or a part that never holds.

use rail_model::{Definition, EventKind, NodeKind, StepGraph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Warner;
use super::alone::Alone;
use crate::code::Code;
use crate::elaborate::{AlternativeFact, Bound};
use crate::eval::VisitKey;
use crate::ids::{Site, TrackSite};
use crate::message::Message;

impl Warner<'_> {
    /// `explained` are the statements about which another warning has said what is wrong.
    pub(super) fn conditions(&mut self, explained: &FxHashSet<Site>) {
        let (parts, checker) = (self.parts, self.parts.visit_checker());
        // By the address of the step graph, which like trains share.
        let mut stops: FxHashMap<*const StepGraph, FxHashSet<TrackSite>> = FxHashMap::default();
        let mut stations: FxHashMap<*const Definition, FxHashSet<TrackSite>> = FxHashMap::default();
        let mut alone = Alone::new(parts);
        for (statement, condition, is_required) in self.elaboration.conditions() {
            let is_optional = !is_required || condition.only().is_none();
            let site = statement.at(condition.span);
            let mut is_explained = explained.contains(&site);
            for alternative in &condition.alternatives {
                if is_optional && let Some(visit) = checker.impossible_visit(alternative) {
                    self.problems.add(
                        Code::ImpossibleAlternative,
                        statement.at(visit.span),
                        &condition.indices,
                        || {
                            let what = if condition.only().is_some() { "condition" } else { "alternative" };
                            checker
                                .message(Code::ImpossibleVisit, visit)
                                .note(format!("so this {what} never holds"))
                        },
                    );
                    continue;
                }
                for visit in alternative.visits.iter().filter(|visit| visit.in_wait) {
                    let sites = parts.network.topology.sites_of(&visit.key.stop).unwrap_or_default();
                    let train = &*parts.outline.trains[visit.key.train].definition;
                    let stations = stations.entry(train).or_insert_with(|| self.listed_stations(train));
                    if sites.iter().any(|site| stations.contains(site)) {
                        continue;
                    }
                    let graph = parts.graph(visit.key.train);
                    let stops = stops.entry(graph).or_insert_with(|| stops_of(graph));
                    if !sites.iter().any(|site| stops.contains(site)) {
                        is_explained = true;
                        let message = self.wait_without_stop(visit.key, sites);
                        self.problems.add(
                            Code::WaitWithoutStop,
                            statement.at(visit.span),
                            &condition.indices,
                            || message,
                        );
                    }
                }
            }
            if let Some(only) = condition.only().filter(|_| is_required && !is_explained) {
                let mut doubtful = only.bounds.iter().filter(|bound| !is_least_wait(only, bound));
                if let Some(message) = doubtful.find_map(|bound| alone.objection(bound)) {
                    self.problems.add(Code::UnmeetableConstraint, site, &condition.indices, || message);
                }
            }
        }
    }

    /// Where the train stops on every route, as its connection alone shows.
    fn listed_stations(&self, train: &Definition) -> FxHashSet<TrackSite> {
        let station = |sites: &[TrackSite]| match *sites {
            [site @ TrackSite::Node(node)] if self.scope.node_kind(node) == NodeKind::Station => Some(site),
            _ => None,
        };
        train.connection.iter().filter_map(|entry| station(&entry.place.sites)).collect()
    }

    fn wait_without_stop(&self, visit: VisitKey, sites: &[TrackSite]) -> Message {
        let (train, stop) = (self.scope.name(visit.train), self.scope.name(visit.stop));
        let has = |kind| {
            sites
                .iter()
                .any(|site| matches!(*site, TrackSite::Node(node) if self.scope.node_kind(node) == kind))
        };
        let help = if has(NodeKind::Station) || self.parts.network.topology.is_platform(visit.stop) {
            format!(
                "a train stops only at the platforms and stations of its connection, so add `{stop}` to it"
            )
        } else if has(NodeKind::Signal) {
            "a train stands before a signal, on its segment; bound its `arrival` at the signal instead"
                .to_owned()
        } else if has(NodeKind::Boundary) {
            "for the time of a round trip, write `transfer(departure(...), arrival(...))`".to_owned()
        } else {
            format!("make `{stop}` a `station`, and list it in the train's connection")
        };
        Message::new(
            format!("train `{train}` cannot stop at `{stop}`"),
            "this is only the time that it takes to pass",
        )
        .help(help)
    }
}

/// Where a train may stop, it can wait as long as it is asked to.
fn is_least_wait(alternative: &AlternativeFact, bound: &Bound) -> bool {
    match alternative.visits[..] {
        [arrival, departure] if arrival.in_wait => {
            (bound.earlier, bound.later) == (Some(arrival.key), Some(departure.key))
        }
        _ => false,
    }
}

/// Where the train may stand between its arrival and its departure.
fn stops_of(graph: &StepGraph) -> FxHashSet<TrackSite> {
    let stops = graph.events.iter().filter_map(|event| {
        let milestone = &graph.milestones[event.milestone];
        let is_platform = matches!(milestone.site, TrackSite::Platform(_));
        // On a platform, the signal at its end can hold the train too.
        let mut steps = event.steps.iter().map(|&step| &graph.steps[step]);
        let stands = steps.any(|step| step.is_stop || is_platform && step.duration.may_wait);
        (milestone.kind == EventKind::Arrival && stands).then_some(milestone.site)
    });
    stops.collect()
}
