//! The rules of a connection: where a train starts, which entries a run meets, and what follows it.

use rail_model::{NodeId, NodeKind, Run, SegmentId, Site};
use rustc_hash::FxHashSet;

use crate::track::{Itinerary, Layout, Waypoint};

/// An itinerary on a layout.
pub(crate) struct Course<'a> {
    pub layout: &'a Layout,
    pub itinerary: &'a Itinerary,
    listed: FxHashSet<Site>,
}

/// What a run means for the connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Role {
    /// Its platform meets an entry.
    pub stops_on_platform: bool,
    /// Its last node is a station that meets an entry.
    pub stops_at_station: bool,
    /// How many entries lie behind the train at the end of the run.
    pub leg_after: u32,
    pub sequel: Sequel,
}

/// What the train does at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sequel {
    GoesOn,
    Reverses,
    EndsOnPlatform,
    LeavesNetwork,
    /// It has come to a boundary too soon, or to a node that the connection lists for another time.
    IsStuck,
}

impl Role {
    pub fn is_last(self) -> bool {
        matches!(self.sequel, Sequel::EndsOnPlatform | Sequel::LeavesNetwork)
    }
}

impl<'a> Course<'a> {
    pub fn new(layout: &'a Layout, itinerary: &'a Itinerary) -> Self {
        let listed = itinerary.entries.iter().flat_map(|entry| &entry.sites).copied().collect();
        Self { layout, itinerary, listed }
    }

    /// The entry that the train makes for with `leg` entries behind it.
    pub fn entry(&self, leg: u32) -> Option<&'a Waypoint> {
        self.itinerary.entries.get(leg as usize)
    }

    pub fn leave(&self, from: NodeId, segment: SegmentId, leg: u32) -> Run {
        Run { segment, from, to: self.layout.across(from, segment), leg, opens: false }
    }

    /// The opening run that follows a reversal on the platform of `run`.
    pub fn turn(&self, run: Run) -> Run {
        Run { segment: run.segment, from: run.to, to: run.from, leg: run.leg + 1, opens: true }
    }

    /// The runs that lead away from the first entry, whether the train may make them or not.
    pub fn starts(&self) -> Vec<Run> {
        let mut starts = Vec::new();
        for &site in self.entry(0).map_or(&[][..], |entry| &entry.sites) {
            match site {
                Site::Node(node) => {
                    let segments = self.layout.node(node).segments.iter();
                    starts.extend(segments.map(|&segment| self.leave(node, segment, 1)));
                }
                Site::Platform(platform) => {
                    let ends = self.layout.link(platform).ends.into_iter().flatten();
                    starts.extend(ends.map(|end| Run { opens: true, ..self.leave(end, platform, 1) }));
                }
            }
        }
        starts
    }

    pub fn fits(&self, segment: SegmentId) -> bool {
        self.layout.link(segment).fits(&self.itinerary.length)
    }

    /// Whether the segment lets the train make the run.
    pub fn admits(&self, run: Run) -> bool {
        self.layout.link(run.segment).is_open_from(run.from) && (!run.opens || self.fits(run.segment))
    }

    /// The entry that the run's platform would meet, if the train fitted.
    pub fn platform_entry(&self, run: Run) -> Option<&'a Waypoint> {
        self.entry(run.leg).filter(|entry| !run.opens && entry.contains(Site::Platform(run.segment)))
    }

    pub fn role(&self, run: Run) -> Role {
        let entry_count = self.itinerary.entries.len() as u32;
        let platform_entry = self.platform_entry(run).filter(|_| self.fits(run.segment));
        let stops_on_platform = platform_entry.is_some();
        let leg = run.leg + u32::from(stops_on_platform);

        // A train that turns or ends on the platform never comes to the node beyond it.
        if let Some(entry) = platform_entry.filter(|entry| entry.reverses || leg == entry_count) {
            let sequel = if entry.reverses { Sequel::Reverses } else { Sequel::EndsOnPlatform };
            return Role { stops_on_platform, stops_at_station: false, leg_after: leg, sequel };
        }

        let (site, kind) = (Site::Node(run.to), self.layout.node(run.to).kind);
        let meets_node = self.entry(leg).is_some_and(|entry| entry.contains(site));
        let leg_after = leg + u32::from(meets_node);
        let sequel = match kind {
            NodeKind::Boundary if leg_after == entry_count => Sequel::LeavesNetwork,
            NodeKind::Boundary => Sequel::IsStuck,
            _ if !meets_node && self.listed.contains(&site) => Sequel::IsStuck,
            _ => Sequel::GoesOn,
        };
        Role {
            stops_on_platform,
            stops_at_station: meets_node && kind == NodeKind::Station,
            leg_after,
            sequel,
        }
    }
}
