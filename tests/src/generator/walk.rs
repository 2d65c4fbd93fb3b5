//! One walk through a tangle, and the service that follows it.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::tangle::{BOUNDARIES, Tangle, name};
use super::{Service, counted};

/// Segment `i` leads from node `i` to node `i + 1`.
#[derive(Default)]
pub struct Walk {
    pub nodes: Vec<usize>,
    pub segments: Vec<usize>,
    pub has_cycle: bool,
    /// The train starts on the first segment and ends on the last, which then are platforms.
    pub starts_on_platform: bool,
    pub ends_on_platform: bool,
    /// Instead of ending on that platform, it reverses there and goes all the way back.
    pub returns: bool,
}

impl Walk {
    /// May drop what comes before one platform and after another. An inner node always remains.
    pub fn cut_at_platforms(&mut self, draft: &mut Draft, berths: &BTreeSet<usize>) {
        let positions = |segments: &[usize]| -> Vec<usize> {
            (0..segments.len()).filter(|&at| berths.contains(&segments[at])).collect()
        };
        let ends = positions(&self.segments[1..]);
        if !ends.is_empty() && draft.chance(50) {
            let last = 1 + draft.pick(&ends);
            self.segments.truncate(last + 1);
            self.nodes.truncate(last + 2);
            (self.ends_on_platform, self.returns) = (true, draft.chance(50));
        }
        let starts = positions(&self.segments[..self.segments.len() - 1]);
        if !starts.is_empty() && draft.chance(35) {
            let first = draft.pick(&starts);
            self.segments.drain(..first);
            self.nodes.drain(..first);
            self.starts_on_platform = true;
        }
    }

    /// The moves of the way back, each as its node, the segment left and the segment entered.
    pub fn moves_back(&self) -> Vec<[usize; 3]> {
        let pairs = self.nodes[1..].iter().zip(self.segments.windows(2)).filter(|_| self.returns);
        pairs.map(|(&node, pair)| [node, pair[1], pair[0]]).collect()
    }

    pub fn runs_over(&self, segment: usize, from: usize) -> bool {
        let mut runs = self.segments.iter().zip(&self.nodes);
        runs.any(|(&own, &start)| own == segment && (self.returns || start == from))
    }

    pub fn service(&self, draft: &mut Draft, number: usize, tangle: &Tangle) -> Service {
        let last = self.segments.len() - 1;
        let inner = &self.nodes[1..=last];
        let distinct: BTreeSet<usize> = inner.iter().copied().collect();
        // A route may only repeat a run when entries of its connection lie between.
        let runs: BTreeSet<_> = self.segments.iter().zip(&self.nodes).collect();
        let circles = runs.len() < self.segments.len();
        // Listing a node of a cycle closes that cycle to the train.
        let share = if self.has_cycle { 10 } else { 45 };
        let listed: BTreeSet<usize> =
            distinct.iter().copied().filter(|_| circles || draft.chance(share)).collect();
        let mut calls: BTreeSet<usize> = tangle.berths.iter().copied().filter(|_| draft.chance(50)).collect();
        calls.extend(self.starts_on_platform.then_some(self.segments[0]));
        calls.extend(self.ends_on_platform.then_some(self.segments[last]));

        // The place joins one node of the walk to another node, which the walk may pass as well.
        let place = format!("area{number}");
        let used: Vec<usize> =
            (BOUNDARIES..tangle.nodes).filter(|&node| !tangle.segments_at(node).is_empty()).collect();
        let members = BTreeSet::from([draft.pick(inner), draft.pick(&used)]);
        let has_place = draft.chance(35);
        let lists_place = has_place && draft.chance(60);
        if has_place {
            let members: Vec<String> = members.iter().map(|&node| name(node)).collect();
            draft.add(format!("place {place} = {};", members.join(", ")));
        }
        let entry = |&node: &usize| match (lists_place && members.contains(&node), listed.contains(&node)) {
            (true, _) => Some(place.clone()),
            (false, listed) => listed.then(|| name(node)),
        };

        // Its entries, and all nodes and platforms that it passes, both in order.
        let (mut connection, mut sites) = (Vec::new(), Vec::new());
        for (position, segment) in self.segments.iter().enumerate() {
            connection.extend(calls.contains(segment).then(|| format!("e{segment}")));
            sites.extend(tangle.berths.contains(segment).then(|| format!("e{segment}")));
            connection.extend(inner.get(position).and_then(entry));
            sites.extend(inner.get(position).map(|&node| name(node)));
        }
        if self.returns {
            for list in [&mut connection, &mut sites] {
                let way_back: Vec<String> = list.iter().rev().skip(1).cloned().collect();
                list.extend(way_back);
            }
        }
        let may_be_named = |name: &String| connection.iter().filter(|&entry| entry == name).count() < 2;
        let mut stops: Vec<String> =
            distinct.intersection(&tangle.stations).filter_map(entry).filter(may_be_named).collect();
        let passes = distinct.iter().map(|&node| name(node)).chain(has_place.then(|| place.clone()));
        let mut passes: Vec<String> = passes.filter(may_be_named).filter(|_| !self.returns).collect();
        if draft.dialect.is_extended {
            let is_call = |at: &usize| sites[*at].starts_with('e') && connection.contains(&sites[*at]);
            stops.extend((0..sites.len()).filter(is_call).map(|position| counted(&sites, position)));
            passes.extend((0..sites.len()).map(|position| counted(&sites, position)));
        }
        if self.returns {
            let middle = connection.len() / 2;
            connection[middle] = format!("reverse({})", connection[middle]);
        }
        let [origin, destination] = self.add_ends(draft, &mut connection, &sites);

        let segments: BTreeSet<String> = self.segments.iter().map(|segment| format!("e{segment}")).collect();
        let moves = inner.iter().zip(self.segments.windows(2));
        let moves: BTreeSet<String> =
            moves.map(|(&node, pair)| format!("{}: e{} -> e{}", name(node), pair[0], pair[1])).collect();
        let is_simple = distinct.len() == inner.len() && segments.len() == self.segments.len();
        Service {
            connection,
            origin,
            destination,
            stops,
            passes,
            segments: segments.into_iter().collect(),
            moves: moves.into_iter().collect(),
            runs: self.segments.len() * (1 + usize::from(self.returns)),
            takes_long_trains: is_simple
                && self.segments.iter().any(|segment| tangle.roomy.contains(segment)),
        }
    }

    /// Adds the boundaries to the connection. Gives the origin and the destination as visits name them.
    fn add_ends(&self, draft: &mut Draft, connection: &mut Vec<String>, sites: &[String]) -> [String; 2] {
        let origin = if self.starts_on_platform {
            counted(sites, 0)
        } else {
            connection.insert(0, name(self.nodes[0]));
            name(self.nodes[0])
        };
        let ends_on_platform = if self.returns { self.starts_on_platform } else { self.ends_on_platform };
        if ends_on_platform {
            return [origin, counted(sites, sites.len() - 1)];
        }
        let destination = name(self.nodes[if self.returns { 0 } else { self.segments.len() }]);
        // A platform as the last of several entries would end the journey.
        let would_end_early = connection.len() > 1 && connection[connection.len() - 1].starts_with('e');
        connection.extend((would_end_early || draft.chance(75)).then(|| destination.clone()));
        [origin, destination]
    }
}
