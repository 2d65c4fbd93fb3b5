//! What a connection must be before its routes are sought: where it starts, and where it reverses.

use rail_grammar::LocalSpan;

use super::candidate::Candidate;
use crate::code::Code;
use crate::elaborate::EntryFact;
use crate::ids::{Stop, Symbol, TrackSite};
use crate::message::Message;
use crate::problem::Problems;
use crate::scope::Scope;
use crate::topology::Topology;

/// Words one kind of fault with an entry.
type Wording = fn(&Scope, &Topology, Stop) -> Message;

/// Reports the first fault, and returns whether there is none. All the connection's places are known.
pub(super) fn check(
    train: Candidate<'_>,
    scope: &Scope,
    topology: &Topology,
    problems: &mut Problems,
) -> bool {
    let last = train.connection.len() - 1;
    for (position, &entry) in train.connection.iter().enumerate() {
        let EntryFact { stop, reverses, span } = entry;
        let sites = topology.sites_of(&stop).unwrap_or_default();
        let is_one_way =
            |site: &TrackSite| matches!(*site, TrackSite::Platform(id) if topology.track.link(id).is_one_way);
        let (is_boundary, is_platform) = (topology.is_boundary(stop), topology.is_platform(stop));
        let (code, word): (Code, Wording) = match position {
            _ if sites.is_empty() => (Code::NoRoute, empty_place),
            _ if reverses && !is_platform => (Code::ImpossibleReversal, reversal_at_node),
            0 if reverses => (Code::ImpossibleReversal, reversal_at_start),
            _ if reverses && sites.iter().all(is_one_way) => (Code::ImpossibleReversal, reversal_one_way),
            0 if !is_boundary && !is_platform => (Code::StartNotBoundary, start_not_boundary),
            1.. if position < last && is_boundary => (Code::BoundaryInConnection, boundary_in_middle),
            _ => continue,
        };
        if !scope.is_faulty(stop) {
            problems.add(code, train.statement.at(span), &train.fact.indices, || word(scope, topology, stop));
        }
        return false;
    }
    true
}

/// The message for `A -> m -> m -> B`, when the train finds no route to the entry at `position`.
pub(super) fn repeated_entry(
    train: Candidate<'_>,
    position: usize,
    scope: &Scope,
    title: &str,
) -> Option<Message> {
    let (first, again) = (train.connection[position - 1], *train.connection.get(position)?);
    let is_round_trip = train.connection.len() == 2;
    if first.stop != again.stop || is_round_trip {
        return None;
    }
    let name = scope.name(first.stop);
    let message =
        Message::new(title, format!("`{name}` is listed twice in a row, and no circle leads back to it"))
            .help("list it once: one entry is the whole stop, with its arrival and its departure");
    let is_single =
        |entry: EntryFact| train.connection.iter().filter(|other| other.span == entry.span).count() == 1;
    Some(match () {
        _ if !again.reverses && is_single(again) => {
            message.fix("Remove the second", LocalSpan::new(first.span.end, again.span.end), "")
        }
        _ if !first.reverses && is_single(first) => {
            message.fix("Remove the first", LocalSpan::new(first.span.start, again.span.start), "")
        }
        _ => message,
    })
}

fn empty_place(scope: &Scope, _: &Topology, place: Stop) -> Message {
    Message::new(format!("no train can visit the place `{}`", scope.name(place)), "it has no members")
        .related(Symbol::from(place), "its ranges are empty")
        .help("`a..b` counts up, and `a downto b` counts down")
}

fn describe(scope: &Scope, stop: Stop) -> String {
    match stop {
        Stop::Site(site) => format!("`{}` is a {}", scope.name(site), scope.noun(site)),
        Stop::Place(place) => format!("`{}` is a place of nodes", scope.name(place)),
    }
}

/// The segments at the stop's first node, each with its far end.
fn around(topology: &Topology, stop: Stop) -> Vec<(rail_model::SegmentId, rail_model::NodeId)> {
    let Some(&[TrackSite::Node(node), ..]) = topology.sites_of(&stop) else { return Vec::new() };
    let segments = &topology.track.node(node).segments;
    segments.iter().map(|&segment| (segment, topology.track.across(node, segment))).collect()
}

fn reversal_at_node(scope: &Scope, topology: &Topology, stop: Stop) -> Message {
    let message = Message::new("a train can reverse only on a platform", describe(scope, stop));
    let around = around(topology, stop);
    let platform = around.iter().find(|way| scope.is_platform(way.0));
    match (platform, &around[..]) {
        (Some(&(platform, _)), _) => message
            .related(Symbol::Segment(platform), "this platform ends there")
            .help(format!("name the platform on which it stands: `reverse({})`", scope.spelled(platform))),
        (None, &[(segment, _)]) => {
            let name = scope.spelled(segment);
            message
                .related(Symbol::Segment(segment), "the train would stand on this segment")
                .help(format!("change `segment {name}` to `platform {name}`, and write `reverse({name})`"))
        }
        _ => message.help("declare the segment on which it stands with `platform`, and name that"),
    }
}

fn reversal_at_start(scope: &Scope, _: &Topology, stop: Stop) -> Message {
    Message::new("a connection cannot begin with `reverse`", "the train has not come from anywhere")
        .help(format!("write `{}`: a train starts from a platform in either direction", scope.spelled(stop)))
}

fn reversal_one_way(scope: &Scope, _: &Topology, stop: Stop) -> Message {
    let label = match stop {
        Stop::Site(_) => format!("`{}` is one-way", scope.name(stop)),
        Stop::Place(_) => format!("all platforms of `{}` are one-way", scope.name(stop)),
    };
    Message::new("a train cannot reverse on a one-way platform", label)
        .related(Symbol::from(stop), "declared here")
        .help("join the platform's ends with `--` in place of `->`")
}

fn start_not_boundary(scope: &Scope, topology: &Topology, start: Stop) -> Message {
    let boundary = around(topology, start).into_iter().find(|way| topology.track.is_boundary(way.1));
    let example = boundary.map_or("BOUNDARY".to_owned(), |way| scope.spelled(way.1));
    Message::new("a connection must start in a boundary or on a platform", describe(scope, start))
        .related(Symbol::from(start), "declared here")
        .help(format!(
            "name the boundary where the train enters, as in `{example} -> {}`, or the platform on which it starts",
            scope.spelled(start)
        ))
}

fn boundary_in_middle(scope: &Scope, _: &Topology, stop: Stop) -> Message {
    let name = scope.name(stop);
    let label = format!("a train that reaches `{name}` leaves the network");
    Message::new("a boundary cannot stand in the middle of a connection", label)
        .related(Symbol::from(stop), "declared here")
        .help(format!(
            "end the connection at `{name}`; a train that goes on needs a `station` there, and one that turns back \
             a `platform`"
        ))
}
