//! The message for a connection without a route.

use std::cmp::Reverse;

use rail_grammar::LocalSpan;
use rail_grammar::ast::PropertyKind;
use rail_model::{NodeId, Number, Resource, SegmentId};
use rail_motion::{DeadEnd, Obstacle};

use super::candidate::Candidate;
use super::connection::repeated_entry;
use crate::code::Code;
use crate::elaborate::EntryFact;
use crate::ids::{Symbol, TrackSite};
use crate::message::{Anchor, Message};
use crate::problem::Problems;
use crate::quantity::Dimension;
use crate::scope::Scope;
use crate::topology::Topology;
use crate::words::{counted, quantity};

pub(super) struct NoRoute<'a> {
    pub scope: &'a Scope,
    pub topology: &'a Topology,
    pub train: Candidate<'a>,
    pub train_length: &'a Number,
    pub dead_end: &'a DeadEnd,
}

impl NoRoute<'_> {
    pub fn report(&self, problems: &mut Problems) {
        let mut add = |code: Code, span: LocalSpan, message: &dyn Fn() -> Message| {
            problems.add(code, self.train.statement.at(span), &self.train.fact.indices, message);
        };
        if let Some((entry, longest)) = self.entry_that_is_too_short() {
            return add(Code::TrainTooLong, entry.span, &|| self.fits_no_platform(entry, longest));
        }
        // Mending a lesser obstacle would not help while a greater one stands.
        let greatest = self.dead_end.obstacles.iter().min_by_key(|obstacle| Reverse(obstacle.price()));
        let code = match greatest {
            Some(Obstacle::ShortPlatform(_) | Obstacle::ShortRoute(_)) => Code::TrainTooLong,
            _ => Code::NoRoute,
        };
        add(code, self.leg(), &|| {
            let repeated = repeated_entry(self.train, self.dead_end.reached, self.scope, &self.title());
            match (repeated.filter(|_| code == Code::NoRoute), greatest) {
                (Some(message), _) => message,
                (None, Some(obstacle)) => self.describe(obstacle),
                (None, None) => self.no_track(),
            }
        });
    }

    /// The last entry that the train gets to.
    fn reached(&self) -> EntryFact {
        self.train.connection[self.dead_end.reached - 1]
    }

    /// Missing where the train is on its way to any boundary.
    fn missed(&self) -> Option<EntryFact> {
        self.train.connection.get(self.dead_end.reached).copied()
    }

    fn leg(&self) -> LocalSpan {
        self.reached().span.to(self.missed().unwrap_or(self.reached()).span)
    }

    fn title(&self) -> String {
        let (train, from) = (self.scope.name(self.train.id), self.scope.name(self.reached().stop));
        let goal =
            self.missed().map_or("a boundary".to_owned(), |to| format!("`{}`", self.scope.name(to.stop)));
        format!("train `{train}` has no route from `{from}` to {goal}")
    }

    fn sites<'e>(&'e self, entry: &'e EntryFact) -> &'e [TrackSite] {
        self.topology.sites_of(&entry.stop).unwrap_or_default()
    }

    fn no_track(&self) -> Message {
        let is_bare = |site: &TrackSite| matches!(*site, TrackSite::Node(node) if self.topology.track.node(node).segments.is_empty());
        let mut ends = [self.reached()].into_iter().chain(self.missed());
        match ends.find(|entry| self.sites(entry).iter().all(is_bare)) {
            Some(bare) => {
                Message::new(self.title(), format!("no segment ends at `{}`", self.scope.name(bare.stop)))
                    .related(Symbol::from(bare.stop), "declared here")
            }
            None => Message::new(self.title(), "no track joins the two"),
        }
        .help("add the missing segments, or change the connection")
    }

    fn describe(&self, obstacle: &Obstacle) -> Message {
        let scope = self.scope;
        let message = |label: String| Message::new(self.title(), label);
        match *obstacle {
            Obstacle::MissingMove { node, from, to } => self.missing_move(node, from, to),
            Obstacle::OutOfTurn(node) => {
                let name = scope.name(node);
                let message = message(format!(
                    "the way passes `{name}`, which the connection lists for another time"
                ))
                .help(
                    "list the nodes in the order in which the train passes them, and each time that it does",
                );
                match self
                    .train
                    .connection
                    .iter()
                    .find(|entry| self.sites(entry).contains(&TrackSite::Node(node)))
                {
                    Some(entry) if entry.span != self.leg() => {
                        message.related(entry.span, format!("this lists `{name}`"))
                    }
                    _ => message,
                }
            }
            Obstacle::Boundary(node) => {
                let name = scope.name(node);
                message(format!("the train would have to go on from the boundary `{name}`"))
                    .related(Symbol::Node(node), "trains leave the network here")
                    .help(format!("if trains can pass `{name}`, make it a `node` or a `station`"))
            }
            Obstacle::UnlistedReversal(platform) => self.unlisted_reversal(platform),
            Obstacle::Reversal { node, segment } => {
                let (here, back) = (scope.name(node), scope.name(segment));
                message(format!("the train would have to reverse at `{here}`, back onto `{back}`")).help(
                    "a train turns back only on a two-way `platform` that it fits, listed with `reverse(...)`",
                )
            }
            Obstacle::OneWay(segment) => {
                let ends = self.topology.track.link(segment).ends.into_iter().flatten();
                let direction =
                    ends.map(|end| format!("`{}`", scope.name(end))).collect::<Vec<_>>().join(" to ");
                message(format!("the train would have to run the wrong way over `{}`", scope.name(segment)))
                    .related(Symbol::Segment(segment), format!("it leads only from {direction}"))
                    .help("if trains can use it both ways, join its ends with `--`; if it points the wrong way, swap them")
            }
            Obstacle::OneWayReversal(platform) => message(format!(
                "the train would have to reverse on `{}`, which is one-way",
                scope.name(platform)
            ))
            .related(Symbol::Segment(platform), "declared here")
            .help("join the platform's ends with `--` in place of `->`"),
            Obstacle::ShortPlatform(platform) => {
                let label = format!(
                    "the train does not fit `{}`, and no longer platform is on its way",
                    scope.name(platform)
                );
                self.with_platform(message(label), platform)
                    .help("lengthen the platform, shorten the train, or join up a platform that it fits")
            }
            Obstacle::OwnTail(held) => {
                let held: Symbol = match held {
                    Resource::Node(node) => node.into(),
                    Resource::Segment(segment) => segment.into(),
                };
                let label = format!(
                    "the train would come back to `{}` before its tail has cleared it",
                    scope.name(held)
                );
                self.with_length(message(label)).help("lengthen the loop, or shorten the train")
            }
            Obstacle::ShortRoute(ref longest) => {
                let title = format!("train `{}` is longer than its route", scope.name(self.train.id));
                let label =
                    format!("its longest way is {} from end to end", quantity(longest, Dimension::LENGTH));
                self.with_length(Message::new(title, label))
                    .help("lengthen the first or the last segment, so that the whole train is in the network at once")
            }
        }
    }

    fn missing_move(&self, node: NodeId, from: SegmentId, to: SegmentId) -> Message {
        let scope = self.scope;
        let (here, left, entered) = (scope.name(node), scope.name(from), scope.name(to));
        let mut message = Message::new(
            self.title(),
            format!("no transition at `{here}` leads from `{left}` to `{entered}`"),
        );
        if self.topology.track.node(node).allows(to, from) {
            message = message.note(format!("`{entered} -> {left}` is allowed, but `->` goes one way only"));
        }
        if let more @ 1.. = self.dead_end.obstacles.len() - 1 {
            message = message.note(format!("that way has {}", counted(more, "more obstacle")));
        }
        let missing =
            format!("transition {}: {} -> {};", scope.spelled(node), scope.spelled(from), scope.spelled(to));
        message.help(format!("if trains can go that way, add `{missing}`")).fix(
            "Add the missing transition",
            Anchor::AfterStatement,
            format!("\n{missing}"),
        )
    }

    fn unlisted_reversal(&self, platform: SegmentId) -> Message {
        let (scope, reached) = (self.scope, self.reached());
        let label = format!("the train would have to reverse on `{}`", scope.name(platform));
        let message = Message::new(self.title(), label);
        // The names of a range share their span, so no fix could pick one of them.
        let stands_alone =
            self.train.connection.iter().filter(|entry| entry.span == reached.span).count() == 1;
        let stops_there = self.dead_end.reached > 1
            && !reached.reverses
            && self.sites(&reached).contains(&TrackSite::Platform(platform));
        let (name, span, before) = match stops_there {
            true => (scope.spelled(reached.stop), reached.span, ""),
            false => (scope.spelled(platform), LocalSpan::new(reached.span.end, reached.span.end), " -> "),
        };
        let message = message
            .help(format!("a train turns back only where its connection says so: write `reverse({name})`"));
        // In a loop, the text stands for another name in each round.
        let is_literal = self.train.fact.indices.is_empty() || !name.ends_with(']');
        match stands_alone && is_literal && self.dead_end.obstacles.len() == 1 {
            true => message.fix("Reverse on the platform", span, format!("{before}reverse({name})")),
            false => message,
        }
    }

    /// An end of the leg where the train fits no platform, with the longest of them.
    fn entry_that_is_too_short(&self) -> Option<(EntryFact, SegmentId)> {
        let link = |platform: SegmentId| self.topology.track.link(platform);
        [self.reached()].into_iter().chain(self.missed()).find_map(|entry| {
            let platforms = self.sites(&entry).iter().filter_map(|site| match *site {
                TrackSite::Platform(platform) => Some(platform),
                TrackSite::Node(_) => None,
            });
            let is_too_short = platforms.clone().all(|platform| !link(platform).fits(self.train_length));
            let longest = platforms.min_by_key(|&platform| Reverse(&link(platform).length));
            Some((entry, longest.filter(|_| is_too_short)?))
        })
    }

    fn fits_no_platform(&self, entry: EntryFact, longest: SegmentId) -> Message {
        let (train, stop) = (self.scope.name(self.train.id), self.scope.name(entry.stop));
        let (title, label) = match self.sites(&entry).len() {
            1 => (
                format!("train `{train}` does not fit the platform `{stop}`"),
                "it cannot stop here".to_owned(),
            ),
            _ => (
                format!("train `{train}` fits no platform of `{stop}`"),
                format!("the longest is `{}`", self.scope.name(longest)),
            ),
        };
        self.with_platform(Message::new(title, label), longest)
            .help("lengthen a platform or shorten the train; a train that only passes need not list it")
    }

    fn with_platform(&self, message: Message, platform: SegmentId) -> Message {
        let length = self.topology.track.link(platform).length.clone().unwrap_or_default();
        let label =
            format!("`{}` is only {} long", self.scope.name(platform), quantity(&length, Dimension::LENGTH));
        self.with_length(message.related(Symbol::Segment(platform), label))
    }

    fn with_length(&self, message: Message) -> Message {
        let Some(given) = self.train.property(PropertyKind::Length) else { return message };
        message.related(
            given.site,
            format!("the train is {} long", quantity(self.train_length, Dimension::LENGTH)),
        )
    }
}
