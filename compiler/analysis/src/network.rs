//! The track network: segments and transitions put together, and checked against one another.

use std::sync::Arc;

use rail_model::{Linear, NodeId, NodeKind, SegmentId};
use rail_motion::{Junction, Link, SegmentTiming, Timing};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Code;
use crate::db::{Db, Model};
use crate::declarations::{Declarations, declarations};
use crate::elaborate::{BufferFact, Doubt, FacingFact, Fact, TransitionFact, elaboration};
use crate::ids::{Site, StatementId, Symbol, TrackSite};
use crate::message::{Anchor, Cause, Message, given_twice};
use crate::problem::{Problem, Problems};
use crate::scope::Scope;
use crate::topology::{Network, Topology, segment_not_at_node};
use crate::words::names;

/// The node, the segment left and the segment entered.
type MoveKey = (NodeId, SegmentId, SegmentId);

pub(crate) struct CheckedNetwork {
    pub network: Arc<Network>,
    pub problems: Vec<Problem>,
}

/// All that routes depend on.
#[salsa::tracked]
pub(crate) fn track(db: &dyn Db, model: Model) -> Arc<rail_motion::Layout> {
    network(db, model).topology.track.clone()
}

#[salsa::tracked]
pub(crate) fn network(db: &dyn Db, model: Model) -> Arc<Network> {
    checked_network(db, model).network.clone()
}

#[salsa::tracked(no_eq)]
pub(crate) fn checked_network(db: &dyn Db, model: Model) -> CheckedNetwork {
    let (declarations, elaboration) = (declarations(db, model), elaboration(db, model));
    let mut builder = Builder::new(declarations, elaboration.is_complete);
    for (_, fact) in elaboration.facts() {
        builder.lay_track(fact);
    }
    for (statement, fact) in elaboration.facts() {
        match fact {
            Fact::Transition(transition) => builder.transition(transition, statement),
            Fact::Facing(facing) => builder.facing(facing, statement),
            Fact::Buffer(buffer) => builder.buffer(buffer, statement),
            _ => {}
        }
    }
    builder.finish()
}

struct Builder<'a> {
    declarations: &'a Declarations,
    scope: &'a Scope,
    track: rail_motion::Layout,
    places: Vec<Option<Vec<TrackSite>>>,
    incomplete: FxHashSet<SegmentId>,
    /// The model's `buffer` statement.
    buffer: Option<(Site, Linear)>,
    timings: Vec<Option<Arc<SegmentTiming>>>,
    move_times: FxHashMap<MoveKey, Arc<Linear>>,
    move_sites: FxHashMap<MoveKey, Site>,
    has_transition: Vec<bool>,
    may_lack_transitions: bool,
    problems: Problems,
}

impl<'a> Builder<'a> {
    fn new(declarations: &'a Declarations, is_complete: bool) -> Self {
        let scope = &*declarations.scope;
        let is_doubtful = !is_complete || !scope.is_complete;
        let junction = |&(_, kind): &_| Junction {
            kind,
            segments: Vec::new(),
            moves: Vec::new(),
            facing: None,
            is_doubtful: false,
        };
        let link = |&(_, is_platform): &_| Link { is_platform, ..Link::default() };
        let track = rail_motion::Layout {
            nodes: scope.nodes.iter().map(junction).collect(),
            segments: scope.segments.iter().map(link).collect(),
            is_doubtful,
        };
        Self {
            declarations,
            scope,
            track,
            places: vec![None; scope.places.len()],
            incomplete: FxHashSet::default(),
            buffer: None,
            timings: vec![None; scope.segments.len()],
            move_times: FxHashMap::default(),
            move_sites: FxHashMap::default(),
            has_transition: vec![false; scope.nodes.len()],
            may_lack_transitions: is_doubtful,
            problems: Problems::default(),
        }
    }

    fn lay_track(&mut self, fact: &Fact) {
        match fact {
            Fact::Place(place) if !self.scope.is_faulty(place.id) => {
                self.places[place.id.index()].clone_from(&place.sites);
            }
            Fact::Segment(segment) if self.timings[segment.id.index()].is_some() => {
                self.doubt(segment.link.ends)
            }
            Fact::Segment(segment) => {
                self.timings[segment.id.index()] = Some(segment.timing.clone());
                self.track.segments[segment.id.index()] = segment.link.clone();
                self.incomplete.extend(segment.is_incomplete.then_some(segment.id));
                for end in segment.link.ends.into_iter().flatten() {
                    self.track.nodes[end.index()].segments.push(segment.id);
                }
            }
            Fact::Doubt(Doubt::MovesAt(node)) => self.track.nodes[node.index()].is_doubtful = true,
            Fact::Doubt(Doubt::AnySegment) => self.track.is_doubtful = true,
            Fact::Doubt(Doubt::AnyTransition) => {
                (self.track.is_doubtful, self.may_lack_transitions) = (true, true)
            }
            _ => {}
        }
    }

    fn doubt(&mut self, ends: Option<[NodeId; 2]>) {
        for end in ends.into_iter().flatten() {
            self.track.nodes[end.index()].is_doubtful = true;
        }
    }

    fn transition(&mut self, transition: &TransitionFact, statement: StatementId) {
        let (scope, node, site) = (self.scope, transition.node, statement.at(transition.span));
        self.has_transition[node.index()] = true;
        // If no segment fits, the node is the one mistake. Otherwise it may be the segment's own ends.
        let names_wrong_node = !transition
            .from
            .iter()
            .chain(&transition.to)
            .any(|&(segment, _)| self.track.ends_at(segment, node));
        for &(segment, span) in transition.from.iter().chain(&transition.to) {
            let Some(ends) = self.track.link(segment).ends else { continue };
            if ends.contains(&node) {
                continue;
            }
            self.doubt(Some(ends));
            self.track.nodes[node.index()].is_doubtful = true;
            if !scope.is_faulty(segment) {
                self.problems.add(Code::SegmentNotAtNode, statement.at(span), &transition.indices, || {
                    let cause = match names_wrong_node {
                        true => Cause::Statement(site.span),
                        false => Cause::Name(scope.name(segment).to_owned()),
                    };
                    segment_not_at_node(scope, &self.track, segment, node).caused_by(cause)
                });
            }
        }
        for (from, to) in transition.moves() {
            if !self.track.ends_at(from, node) || !self.track.ends_at(to, node) {
                continue;
            }
            if let Some(&first) = self.move_sites.get(&(node, from, to)) {
                let message = || repeated_move(scope, (node, from, to), first, site);
                self.problems.add(Code::RepeatedMove, site, &transition.indices, message);
                // Another move may have been meant.
                self.track.nodes[node.index()].is_doubtful = true;
                continue;
            }
            self.move_sites.insert((node, from, to), site);
            self.move_times.extend(transition.takes.clone().map(|takes| ((node, from, to), takes)));
            self.track.nodes[node.index()].moves.push((from, to));
        }
    }

    fn facing(&mut self, facing: &FacingFact, statement: StatementId) {
        for signal in &facing.signals {
            self.track.nodes[signal.index()].facing.get_or_insert_default();
        }
        for &(segment, span) in &facing.segments {
            let Some(ends) = self.track.link(segment).ends else { continue };
            let mut signals =
                ends.into_iter().filter(|end| facing.signals.binary_search(end).is_ok()).peekable();
            if signals.peek().is_none() && !self.scope.is_faulty(segment) {
                self.problems.add(Code::FacingElsewhere, statement.at(span), &facing.indices, || {
                    facing_elsewhere(self.scope, &self.track, segment, &facing.signals)
                });
            }
            for signal in signals {
                self.track.nodes[signal.index()].facing.get_or_insert_default().push(segment);
            }
        }
    }

    fn buffer(&mut self, buffer: &BufferFact, statement: StatementId) {
        let site = statement.at(buffer.span);
        match self.buffer {
            None => self.buffer = Some((site, buffer.time.clone().unwrap_or_default())),
            Some((first, _)) => self.problems.add(Code::GivenTwice, site, &buffer.indices, || {
                given_twice("the model's `buffer`", first, site)
            }),
        }
    }

    fn finish(mut self) -> CheckedNetwork {
        for (index, junction) in self.track.nodes.iter_mut().enumerate() {
            if junction.kind != NodeKind::Boundary && junction.moves.is_empty() {
                match junction.segments[..] {
                    [a, b] => junction.moves = vec![(a, b), (b, a)],
                    [_, _, _, ..] if !self.has_transition[index] => {
                        let node = NodeId::new(index);
                        if !junction.is_doubtful && !self.may_lack_transitions {
                            let message =
                                || junction_without_transition(self.scope, node, &junction.segments);
                            let site = self.declarations.site(node.into());
                            self.problems.add_for_name(Code::JunctionWithoutTransition, site, message);
                        }
                        junction.is_doubtful = true;
                    }
                    _ => {}
                }
            }
            junction.moves.sort_unstable();
            if let Some(facing) = &mut junction.facing {
                facing.sort_unstable();
                facing.dedup();
            }
        }
        let segments = self.timings.into_iter().map(Option::unwrap_or_default).collect();
        let buffer = self.buffer.map(|(_, time)| time).unwrap_or_default();
        let network = Network {
            topology: Topology { track: Arc::new(self.track), places: self.places },
            timing: Timing { segments, move_times: self.move_times, buffer },
            incomplete: self.incomplete,
        };
        CheckedNetwork { network: Arc::new(network), problems: self.problems.finish() }
    }
}

fn facing_elsewhere(
    scope: &Scope,
    track: &rail_motion::Layout,
    segment: SegmentId,
    signals: &[NodeId],
) -> Message {
    if let [signal] = *signals {
        let message = segment_not_at_node(scope, track, segment, signal);
        return message.note("a signal faces the segments over which trains come to it");
    }
    let ends = names(track.link(segment).ends.into_iter().flatten().map(|end| scope.name(end)));
    Message::new(
        format!("segment `{}` ends at none of these signals", scope.name(segment)),
        format!("it joins {ends}"),
    )
    .related(Symbol::Segment(segment), "declared here")
    .help("list the segments over which trains come to the signals")
}

fn repeated_move(scope: &Scope, (node, from, to): MoveKey, first: Site, again: Site) -> Message {
    let title = format!(
        "the move `{} -> {}` at `{}` is declared twice",
        scope.name(from),
        scope.name(to),
        scope.name(node)
    );
    if first == again {
        return Message::new(title, "this declares it more than once")
            .help("check its lists, and the loops around it");
    }
    Message::new(title, "declared again here")
        .related(first, "first declared here")
        .help("a move has one duration; `<->` declares both directions, so use `->` twice to time them apart")
}

/// Up to this many segments, a transition to start from names them all.
const OFFERED_SEGMENTS: usize = 12;

fn junction_without_transition(scope: &Scope, node: NodeId, segments: &[SegmentId]) -> Message {
    let name = scope.name(node);
    let all: Vec<_> = segments.iter().map(|&segment| scope.name(segment)).collect();
    let typed: Vec<_> =
        segments.iter().take(OFFERED_SEGMENTS).map(|&segment| scope.spelled(segment)).collect();
    let offer = format!("transition {}: {} <-> {};", scope.spelled(node), typed[0], typed[1..].join(", "));
    Message::new(
        format!("{} segments meet at `{name}`, but no transition says how trains cross it", all.len()),
        format!("it joins {}", names(&all)),
    )
    .help(format!(
        "put the segments of each side of the junction on one side of the arrow, starting from `{offer}`"
    ))
    .fix("Add a transition to start from", Anchor::AfterStatement, format!("\n{offer}"))
}
