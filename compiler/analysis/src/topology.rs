//! The track as the checks of trains and visits read it: what is joined to what, and how long that takes.

use std::sync::Arc;

use rail_model::{Linear, NodeId, Place, SegmentId};
use rail_motion::Timing;
use rustc_hash::FxHashSet;

use crate::ids::{Stop, Symbol, TrackSite};
use crate::message::Message;
use crate::scope::Scope;
use crate::words::names;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Topology {
    pub track: Arc<rail_motion::Layout>,
    /// The sorted sites of each place. Missing after an error.
    pub places: Vec<Option<Vec<TrackSite>>>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Network {
    pub topology: Topology,
    pub timing: Timing,
    /// The segments whose length or speed an error has left out.
    pub incomplete: FxHashSet<SegmentId>,
}

impl Topology {
    /// Sorted. Missing after an error.
    pub fn sites_of<'a>(&'a self, stop: &'a Stop) -> Option<&'a [TrackSite]> {
        match stop {
            Stop::Site(site) => Some(std::slice::from_ref(site)),
            Stop::Place(place) => self.places[place.index()].as_deref(),
        }
    }

    /// The stop as the system has it. After an error it may lack its sites.
    pub fn place(&self, stop: Stop, scope: &Scope) -> Place {
        Place { name: scope.name(stop).to_owned(), sites: self.sites_of(&stop).unwrap_or_default().to_vec() }
    }

    /// Whether it is a boundary, or a place of boundaries.
    pub fn is_boundary(&self, stop: Stop) -> bool {
        matches!(self.sites_of(&stop), Some(&[TrackSite::Node(node), ..]) if self.track.is_boundary(node))
    }

    /// Whether it is a platform, or a place of platforms.
    pub fn is_platform(&self, stop: Stop) -> bool {
        matches!(self.sites_of(&stop), Some([TrackSite::Platform(_), ..]))
    }
}

impl Network {
    /// Every `takes`, pace and buffer.
    pub fn times(&self) -> impl Iterator<Item = &Linear> {
        let Timing { segments, move_times, buffer } = &self.timing;
        let of_segments =
            segments.iter().flat_map(|own| own.takes.iter().chain(&own.pace).chain(&own.buffer));
        of_segments.chain(move_times.values().map(|takes| &**takes)).chain([buffer])
    }
}

pub(crate) fn segment_not_at_node(
    scope: &Scope,
    track: &rail_motion::Layout,
    segment: SegmentId,
    node: NodeId,
) -> Message {
    let (name, here) = (scope.name(segment), scope.name(node));
    let ends = names(track.link(segment).ends.into_iter().flatten().map(|end| scope.name(end)));
    let help = match &track.node(node).segments[..] {
        [] => format!("no segment ends at `{here}`"),
        segments => format!("`{here}` has {}", names(segments.iter().map(|&segment| scope.name(segment)))),
    };
    Message::new(format!("segment `{name}` does not end at `{here}`"), format!("it joins {ends}"))
        .related(Symbol::Segment(segment), "declared here")
        .help(help)
}
