//! What happens to a train that is longer than a segment, and is defined but seldom meant.

use std::cell::LazyCell;
use std::sync::Arc;

use rail_model::TrainId;
use rail_motion::{Motion, MoveKey, Oddity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Warner;
use crate::code::Code;
use crate::elaborate::{Elaboration, Fact, TrainFact, TrainStep};
use crate::ids::{Site, StatementId, Symbol};
use crate::message::Message;
use crate::quantity::Dimension;
use crate::words::quantity;

impl Warner<'_> {
    pub(super) fn long_trains(&mut self) {
        let (parts, scope, elaboration) = (self.parts, self.scope, self.elaboration);
        let transitions = LazyCell::new(|| timed_transitions(elaboration));
        let mut seen = FxHashSet::default();
        for (statement, fact) in elaboration.facts() {
            let Fact::Train(fact) = fact else { continue };
            let Some(id) = fact.id else { continue };
            let routed = &parts.trains.list[id.index()];
            let (Some(train), Some(routes)) = (&routed.definition, &routed.routes) else { continue };
            if !seen.insert(Arc::as_ptr(train)) {
                continue;
            }
            let (layout, timing) = (&*parts.network.topology.track, &parts.network.timing);
            for oddity in (Motion { layout, timing, parameters: &scope.parameters, train, routes }).oddities()
            {
                let (step, by, in_network) = match oddity {
                    Oddity::SegmentTimeCutShort { segment, by } => {
                        (TrainStep::Segment(segment), by, parts.declarations.site(segment.into()))
                    }
                    Oddity::MoveTimeCutShort { key: key @ (node, from, to), by } => {
                        let site = transitions.get(&key).copied().unwrap_or(routed.site);
                        (TrainStep::Move { node, from, to }, by, site)
                    }
                    Oddity::EntersPastSignal(node) | Oddity::EntersPastStop(node) => {
                        let message = self.enters_past(id, node.into());
                        self.problems.add(Code::EntersPastStop, routed.site, &fact.indices, || message);
                        continue;
                    }
                };
                let message = self.cut_short(id, step, by.into());
                self.problems.add(
                    Code::TimeCutShort,
                    own_site(fact, statement, step).unwrap_or(in_network),
                    &Vec::new(),
                    || message,
                );
            }
        }
    }

    fn length_of(&self, train: TrainId) -> String {
        quantity(&self.parts.outline.trains[train].definition.length, Dimension::LENGTH)
    }

    fn cut_short(&self, train: TrainId, step: TrainStep, by: Symbol) -> Message {
        let (name, other) = (self.scope.name(train), self.scope.name(by));
        let label = match step {
            TrainStep::Segment(_) => {
                format!("the train's head is at the far end before its tail has cleared `{other}`")
            }
            TrainStep::Move { .. } => {
                format!("it counts only until the train's head or tail is at `{other}`")
            }
        };
        Message::new(
            format!(
                "the `takes` of {} times a step that is cut short for train `{name}`",
                step.text(self.scope)
            ),
            label,
        )
        .related(
            Symbol::Train(train),
            format!("it is {} long, and so lies over both nodes", self.length_of(train)),
        )
        .help("give short track a `length` and a `speed` in place of `takes`, which then hold for any train")
    }

    fn enters_past(&self, train: TrainId, node: Symbol) -> Message {
        let (name, noun, there) = (self.scope.name(train), self.scope.noun(node), self.scope.name(node));
        let label =
            format!("the train is {} long, and appears with its tail at the boundary", self.length_of(train));
        Message::new(format!("the head of train `{name}` is past the {noun} `{there}` when it enters"), label)
            .related(node, "if it stands here, it already holds the track beyond")
            .help(format!("lengthen the track before `{there}` to at least the train's length"))
    }
}

/// The train's own statement that gives the step a time.
fn own_site(train: &TrainFact, statement: StatementId, step: TrainStep) -> Option<Site> {
    let position = train.times.binary_search_by_key(&step, |time| time.step).ok()?;
    Some(statement.at(train.times[position].span))
}

fn timed_transitions(elaboration: &Elaboration) -> FxHashMap<MoveKey, Site> {
    let mut sites = FxHashMap::default();
    for (statement, fact) in elaboration.facts() {
        if let Fact::Transition(transition) = fact
            && transition.takes.is_some()
        {
            let site = statement.at(transition.span);
            sites.extend(transition.moves().map(|(from, to)| ((transition.node, from, to), site)));
        }
    }
    sites
}
