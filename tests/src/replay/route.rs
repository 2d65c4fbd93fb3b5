//! Follows a train's printed visits over the track, and checks that they are a route of its connection.

use std::collections::BTreeSet;

use rail_model::{Definition, NodeId, NodeKind, Number, SegmentId, Site, System};
use serde_json::Value;

use super::ensure;

/// The train on one segment.
#[derive(Clone, Copy)]
pub struct Run {
    pub segment: SegmentId,
    pub from: NodeId,
    pub to: NodeId,
    /// The train has just started or reversed on this platform.
    pub opens: bool,
    /// The platform meets an entry.
    pub stops_on: bool,
    /// The train reverses or ends on the platform, and so never arrives at `to`.
    pub ends_on: bool,
    /// `to` meets an entry.
    pub stops_at_end: bool,
}

/// A segment without a length is as long as the train.
pub fn length_for(system: &System, train: &Definition, segment: SegmentId) -> Number {
    system.segments[segment].length.clone().unwrap_or_else(|| train.length.clone())
}

/// `start` is the first of the train's printed platforms, if it has any.
pub fn read(
    system: &System,
    train: &Definition,
    visits: &[Value],
    start: &Value,
) -> Result<Vec<Run>, String> {
    let mut walker = Walker { system, train, runs: Vec::new(), met: 1, leg: BTreeSet::new() };
    let origins = &train.connection[0].place.sites;
    let first = walker.node(&visits.first().ok_or("it has no visit")?["node"])?;
    if matches!(origins[0], Site::Platform(_)) {
        let platform = walker.segment(start)?;
        ensure!(origins.contains(&Site::Platform(platform)), "it starts on {start}");
        walker.open(platform, walker.across(platform, first)?)?;
    } else {
        ensure!(origins.contains(&Site::Node(first)), "it starts at the wrong boundary");
    }
    for (position, visit) in visits.iter().enumerate() {
        let node = walker.node(&visit["node"])?;
        let is_reached = walker.runs.last().is_none_or(|run| run.to == node && !run.ends_on);
        ensure!(is_reached, "it jumps to {}", visit["node"]);
        if !walker.runs.is_empty() {
            walker.arrive(node)?;
        }
        if visit["segment"].is_null() {
            let has_ended = system.nodes[node].kind == NodeKind::Boundary && position + 1 == visits.len();
            ensure!(has_ended && position + walker.runs.len() > 0, "it vanishes at {}", visit["node"]);
        } else {
            walker.leave(node, walker.segment(&visit["segment"])?)?;
        }
    }
    let has_ended =
        visits[visits.len() - 1]["segment"].is_null() || walker.runs[walker.runs.len() - 1].ends_on;
    ensure!(has_ended && walker.met == train.connection.len(), "it ends before its connection does");
    Ok(walker.runs)
}

struct Walker<'a> {
    system: &'a System,
    train: &'a Definition,
    runs: Vec<Run>,
    /// How many entries lie behind the train.
    met: usize,
    /// The segments of the current leg, each with the node at which the train entered it.
    leg: BTreeSet<(SegmentId, NodeId)>,
}

impl Walker<'_> {
    fn arrive(&mut self, node: NodeId) -> Result<(), String> {
        let (site, last) = (Site::Node(node), self.runs.len() - 1);
        self.runs[last].stops_at_end = self.meets(site);
        let is_listed = self.train.connection.iter().any(|entry| entry.place.sites.contains(&site));
        let may_pass =
            self.runs[last].stops_at_end || !is_listed || self.system.nodes[node].kind == NodeKind::Boundary;
        ensure!(may_pass, "it passes {} out of turn", self.system.nodes[node].name);
        Ok(())
    }

    fn leave(&mut self, node: NodeId, segment: SegmentId) -> Result<(), String> {
        let Self { system, train, .. } = *self;
        let is_allowed =
            self.runs.last().is_none_or(|run| system.nodes[node].moves.contains(&(run.segment, segment)));
        ensure!(is_allowed, "it makes a move at {} that is not allowed", system.nodes[node].name);
        ensure!(
            self.leg.insert((segment, node)),
            "it repeats {} within a leg",
            system.segments[segment].name
        );
        let mut run = self.run(segment, node)?;
        run.stops_on = self.fits(segment) && self.meets(Site::Platform(segment));
        let reverses = run.stops_on && train.connection[self.met - 1].reverses;
        run.ends_on = reverses || run.stops_on && self.met == train.connection.len();
        self.runs.push(run);
        if reverses { self.open(segment, run.to) } else { Ok(()) }
    }

    fn open(&mut self, platform: SegmentId, from: NodeId) -> Result<(), String> {
        ensure!(self.fits(platform), "it does not fit {}", self.system.segments[platform].name);
        self.runs.push(Run { opens: true, ..self.run(platform, from)? });
        Ok(())
    }

    /// Moves on to the next leg if the site belongs to the next entry.
    fn meets(&mut self, site: Site) -> bool {
        let meets =
            self.train.connection.get(self.met).is_some_and(|entry| entry.place.sites.contains(&site));
        if meets {
            self.met += 1;
            self.leg.clear();
        }
        meets
    }

    fn run(&self, segment: SegmentId, from: NodeId) -> Result<Run, String> {
        let track = &self.system.segments[segment];
        ensure!(!track.is_one_way || from == track.ends[0], "it runs against {}", track.name);
        let to = self.across(segment, from)?;
        Ok(Run { segment, from, to, opens: false, stops_on: false, ends_on: false, stops_at_end: false })
    }

    fn across(&self, segment: SegmentId, node: NodeId) -> Result<NodeId, String> {
        let track = &self.system.segments[segment];
        ensure!(
            track.ends.contains(&node),
            "{} does not end at {}",
            track.name,
            self.system.nodes[node].name
        );
        Ok(track.ends[usize::from(node == track.ends[0])])
    }

    fn fits(&self, platform: SegmentId) -> bool {
        length_for(self.system, self.train, platform) >= self.train.length
    }

    fn node(&self, name: &Value) -> Result<NodeId, String> {
        let position = self.system.nodes.iter().position(|node| *name == *node.name);
        position.map(NodeId::new).ok_or_else(|| format!("{name} is no node"))
    }

    fn segment(&self, name: &Value) -> Result<SegmentId, String> {
        let position = self.system.segments.iter().position(|segment| *name == *segment.name);
        position.map(SegmentId::new).ok_or_else(|| format!("{name} is no segment"))
    }
}
