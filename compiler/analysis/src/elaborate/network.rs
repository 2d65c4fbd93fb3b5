//! Signals, places, segments and transitions, each by itself.

use std::sync::Arc;

use rail_grammar::LocalSpan;
use rail_grammar::ast::{self, Attribute, AttributeKind};
use rail_model::{Linear, NodeId, NodeKind, PlaceId, SegmentId};
use rail_motion::{Link, SegmentTiming};

use super::{Doubt, Elaborator, Fact};
use crate::code::Code;
use crate::eval::Amount;
use crate::ids::{Symbol, TrackSite};
use crate::limits::Limit;
use crate::message::{Message, given_twice};
use crate::problem::Indices;

#[derive(Debug)]
pub(crate) struct PlaceFact {
    pub id: PlaceId,
    /// Sorted and without repeats. Missing after an error.
    pub sites: Option<Vec<TrackSite>>,
}

/// Each part is missing where it is not given, or has an error.
#[derive(Debug)]
pub(crate) struct SegmentFact {
    pub id: SegmentId,
    pub link: Link,
    pub timing: Arc<SegmentTiming>,
    /// An error has left out its length or its speed.
    pub is_incomplete: bool,
}

/// `signal signals facing segments;`
#[derive(Debug)]
pub(crate) struct FacingFact {
    pub indices: Indices,
    /// Sorted.
    pub signals: Vec<NodeId>,
    pub segments: Vec<(SegmentId, LocalSpan)>,
}

/// A transition of the network or of a train.
#[derive(Debug)]
pub(crate) struct TransitionFact {
    pub span: LocalSpan,
    pub indices: Indices,
    pub node: NodeId,
    pub from: Vec<(SegmentId, LocalSpan)>,
    pub to: Vec<(SegmentId, LocalSpan)>,
    pub both_ways: bool,
    pub takes: Option<Arc<Linear>>,
}

impl TransitionFact {
    /// Each move as the segment left and the segment entered.
    pub fn moves(&self) -> impl Iterator<Item = (SegmentId, SegmentId)> {
        let pairs = self.from.iter().flat_map(|from| self.to.iter().map(|to| (from.0, to.0)));
        pairs
            .flat_map(|(from, to)| [(from, to), (to, from)].into_iter().take(1 + usize::from(self.both_ways)))
    }
}

impl Elaborator<'_> {
    pub(super) fn nodes(&mut self, nodes: &ast::Nodes) {
        self.check_indices(&nodes.names);
        if nodes.facing.is_empty() {
            return;
        }
        let (segments, _) = self.evaluator.resolve_all(&nodes.facing);
        let scope = self.scope;
        // Where a name is unclear, a segment may well end at the signal that was meant.
        let is_clear = nodes.names.iter().all(|name| !scope.unresolved.contains(&name.base.text));
        let signals = self.all_declared(&nodes.names).into_iter().map(|symbol| match symbol {
            Symbol::Node(id) if !scope.is_faulty(id) => Some(id),
            _ => None,
        });
        if let Some(mut signals) = signals.collect::<Option<Vec<_>>>().filter(|_| is_clear) {
            signals.sort_unstable();
            self.facts.push(Fact::Facing(FacingFact {
                indices: self.evaluator.keep_indices(),
                signals,
                segments,
            }));
        }
    }

    pub(super) fn place(&mut self, place: &ast::Place) {
        let symbol = self.declared(&place.name);
        let scope = self.scope;
        let (members, mut is_valid) = self.evaluator.resolve_all::<TrackSite>(&place.nodes);
        let class = |site: TrackSite| match site {
            TrackSite::Platform(_) => "platforms",
            TrackSite::Node(node) if scope.node_kind(node) == NodeKind::Boundary => "boundaries",
            TrackSite::Node(_) => "inner nodes",
        };
        if let Some(&odd) = members.iter().find(|member| class(member.0) != class(members[0].0)) {
            is_valid = false;
            let first = members[0];
            let describe = |site: TrackSite| format!("`{}` is a {}", scope.name(site), scope.noun(site));
            self.evaluator.report(Code::MixedPlace, odd.1, || {
                let (one, other) = (class(first.0), class(odd.0));
                Message::new(format!("a place cannot mix {one} with {other}"), describe(odd.0))
                    .related(first.1, describe(first.0))
                    .help(format!("make two places: one of the {one}, and one of the {other}"))
            });
        }
        if let Some(Symbol::Place(id)) = symbol {
            let mut sites: Vec<_> = members.into_iter().map(|member| member.0).collect();
            sites.sort_unstable();
            sites.dedup();
            self.facts.push(Fact::Place(PlaceFact { id, sites: is_valid.then_some(sites) }));
        }
    }

    pub(super) fn segment(&mut self, segment: &ast::Segment) {
        let symbol = self.declared(&segment.name);
        let ends = self.ends(segment);
        let mut link =
            Link { ends, is_one_way: segment.one_way, is_platform: segment.is_platform, length: None };
        let timing = Arc::new(self.timing(segment, &mut link));
        if let Some(Symbol::Segment(id)) = symbol {
            let has = |kind| segment.attributes.iter().any(|attribute| attribute.kind == kind);
            let is_measured =
                has(AttributeKind::Length) || has(AttributeKind::Speed) || !has(AttributeKind::Takes);
            let is_incomplete = is_measured && (link.length.is_none() || timing.pace.is_none());
            self.facts.push(Fact::Segment(Box::new(SegmentFact { id, link, timing, is_incomplete })));
        } else if let Some(ends) = ends {
            ends.into_iter().for_each(|end| self.doubt(Doubt::MovesAt(end)));
        }
        if ends.is_none() {
            self.doubt(Doubt::AnySegment);
        }
    }

    fn ends(&mut self, segment: &ast::Segment) -> Option<[NodeId; 2]> {
        self.evaluator.note_distinct(&segment.ends);
        let [a, b] = segment.ends.each_ref().map(|end| self.evaluator.resolve::<NodeId>(end));
        if a? != b? {
            return Some([a?, b?]);
        }
        let name = self.scope.name(a?);
        self.evaluator.fail(Code::SegmentToItself, segment.ends[0].span.to(segment.ends[1].span), || {
            Message::new("a segment must join two different nodes", format!("both ends are `{name}`"))
                .help("for a loop of track, put a node on it and write two segments")
        })
    }

    /// Also gives the link its length.
    fn timing(&mut self, segment: &ast::Segment, link: &mut Link) -> SegmentTiming {
        let mut timing = SegmentTiming::default();
        let mut given: [Option<LocalSpan>; 4] = [None; 4];
        let mut has_repeat = false;
        for Attribute { span, kind, value } in &segment.attributes {
            let word = match kind {
                AttributeKind::Takes => {
                    timing.takes = self.evaluator.amount(value, Amount::Takes);
                    "the segment's `takes`"
                }
                AttributeKind::Length => {
                    link.length = self.evaluator.length(value);
                    "the segment's `length`"
                }
                AttributeKind::Speed => {
                    timing.pace = self.evaluator.pace(value);
                    "the segment's `speed`"
                }
                AttributeKind::Buffer => {
                    timing.buffer = self.evaluator.amount(value, Amount::Buffer);
                    "the segment's `buffer`"
                }
            };
            has_repeat |= !self.give_once(&mut given[*kind as usize], *span, word);
        }
        let [takes, length, speed, _] = given;
        let (span, label, help) = match [takes, length, speed] {
            _ if has_repeat => return timing,
            [_, Some(_), Some(_)] | [Some(_), None, None] => return timing,
            [None, None, None] => {
                (segment.name.span, "it has no running time", "add `takes ...`, or `length ... speed ...`")
            }
            [_, Some(length), None] => {
                (length, "a length without a speed", "add its speed limit, as in `speed 80 km/h`")
            }
            [_, None, Some(speed)] => {
                (speed, "a speed without a length", "add its length, as in `length 500 m`")
            }
        };
        self.evaluator.report(Code::IncompleteSegment, span, || {
            Message::new("a segment needs `takes`, or both `length` and `speed`, or all three", label)
                .help(help)
        });
        timing
    }

    /// Notes where something is given, and returns whether that is the first time.
    pub(super) fn give_once(&mut self, given: &mut Option<LocalSpan>, span: LocalSpan, what: &str) -> bool {
        let Some(first) = *given else {
            *given = Some(span);
            return true;
        };
        self.evaluator.report(Code::GivenTwice, span, || given_twice(what, first, span));
        false
    }

    pub(super) fn network_transition(&mut self, transition: &ast::Transition, span: LocalSpan) {
        match self.transition(transition, span) {
            Some((fact, is_sound)) => {
                if !is_sound {
                    self.doubt(Doubt::MovesAt(fact.node));
                }
                self.facts.push(Fact::Transition(fact));
            }
            None => self.doubt(Doubt::AnyTransition),
        }
    }

    /// The transition as far as it is known, and whether that is all of it.
    pub(super) fn transition(
        &mut self,
        transition: &ast::Transition,
        span: LocalSpan,
    ) -> Option<(TransitionFact, bool)> {
        let scope = self.scope;
        let node = self.evaluator.resolve::<NodeId>(&transition.node);
        self.evaluator.note_distinct(transition.from.iter().chain(&transition.to));
        let (from, has_from) = self.evaluator.resolve_all::<SegmentId>(&transition.from);
        let (to, has_to) = self.evaluator.resolve_all::<SegmentId>(&transition.to);
        let takes = transition
            .takes
            .as_ref()
            .and_then(|takes| self.evaluator.amount(takes, Amount::Takes))
            .map(Arc::new);
        let both_ways = transition.both_ways;
        self.evaluator.spend(
            Limit::Moves,
            from.len() as u64 * to.len() as u64 * (1 + u64::from(both_ways)),
            span,
        )?;
        let node = node?;
        if scope.node_kind(node) == NodeKind::Boundary {
            let name = scope.name(node);
            return self.evaluator.fail(Code::TransitionAtBoundary, transition.node.span, || {
                Message::new(
                    "a boundary has no transitions",
                    format!("trains only enter and leave at `{name}`"),
                )
                .related(Symbol::Node(node), "declared as a boundary here")
                .help(format!(
                    "remove the transition, or make `{name}` a `node` or a `station` that trains pass"
                ))
            });
        }
        let on_both_sides = to.iter().find_map(|to| Some((*from.iter().find(|from| from.0 == to.0)?, to.1)));
        if let Some(((segment, left), right)) = on_both_sides {
            let name = scope.name(segment);
            self.evaluator.report(Code::MoveToItself, right, || {
                Message::new(
                    format!("a train cannot move from `{name}` back onto `{name}`"),
                    "and enters it again here",
                )
                .related(left, format!("it leaves `{name}` here"))
                .help("put each segment on one side of the arrow only; a train turns back only on a platform, at `reverse(...)` in its connection")
            });
        }
        let to = if on_both_sides.is_some() { Vec::new() } else { to };
        let fact =
            TransitionFact { span, indices: self.evaluator.keep_indices(), node, from, to, both_ways, takes };
        Some((fact, has_from && has_to && on_both_sides.is_none()))
    }
}
