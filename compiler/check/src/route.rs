//! Whether a list of runs is a route of a train's connection, and where on it the entries are met.

use rail_model::{Definition, Entry, NodeKind, Number, Run, Segment, Site, System};
use rustc_hash::FxHashSet;

/// A run of a valid route, with what the connection makes of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub run: Run,
    /// Its platform meets an entry.
    pub stops_on_platform: bool,
    /// The train reverses or ends on its platform, and so does not reach its last node.
    pub ends_on_platform: bool,
    /// Its last node is a station that meets an entry.
    pub stops_at_station: bool,
}

/// A segment without a length is exactly as long as the train.
pub(crate) fn length_for<'a>(train: &'a Definition, segment: &'a Segment) -> &'a Number {
    segment.length.as_ref().unwrap_or(&train.length)
}

/// `None` when the runs are no route of the connection. Whether the train is too long for the route
/// shows only in its events.
pub(crate) fn follow(system: &System, train: &Definition, runs: &[Run]) -> Option<Vec<Passage>> {
    let fits = |run: &Run| *length_for(train, &system.segments[run.segment]) >= train.length;
    if !runs.iter().all(|run| is_on_track(system, run)) {
        return None;
    }
    let (start, mut ahead) = train.connection.split_first()?;
    let first = runs.first()?;
    let origin = if first.opens { Site::Platform(first.segment) } else { Site::Node(first.from) };
    if !start.place.contains(origin) || (first.opens && !fits(first)) {
        return None;
    }

    let mut used_in_leg = FxHashSet::default();
    let mut passages = Vec::with_capacity(runs.len());
    for (index, &run) in runs.iter().enumerate() {
        let next = runs.get(index + 1);
        if !run.opens && !used_in_leg.insert((run.segment, run.from)) {
            return None;
        }
        let mut passage =
            Passage { run, stops_on_platform: false, ends_on_platform: false, stops_at_station: false };

        // The platform comes first. If it meets an entry, the train may go back or no further.
        let can_stop = !run.opens && fits(&run);
        if can_stop && let Some(entry) = meet(&mut ahead, Site::Platform(run.segment)) {
            used_in_leg.clear();
            passage.stops_on_platform = true;
            passage.ends_on_platform = entry.reverses || ahead.is_empty();
            if passage.ends_on_platform {
                let turns_back =
                    |back: &Run| back.opens && (back.segment, back.from) == (run.segment, run.to);
                let goes_on_rightly =
                    if entry.reverses { next.is_some_and(turns_back) } else { next.is_none() };
                if !goes_on_rightly {
                    return None;
                }
                passages.push(passage);
                continue;
            }
        }

        // Then the node at its end, where the train leaves the network or makes a move.
        let (node, site) = (&system.nodes[run.to], Site::Node(run.to));
        let meets_entry = meet(&mut ahead, site).is_some();
        if meets_entry {
            used_in_leg.clear();
        }
        let goes_on_rightly = match next {
            None => node.kind == NodeKind::Boundary && ahead.is_empty(),
            Some(next) => {
                let is_listed = || train.connection.iter().any(|entry| entry.place.contains(site));
                let is_move = node.moves.binary_search(&(run.segment, next.segment)).is_ok();
                let is_joined = node.kind != NodeKind::Boundary && next.from == run.to && !next.opens;
                is_joined && is_move && (meets_entry || !is_listed())
            }
        };
        if !goes_on_rightly {
            return None;
        }
        passage.stops_at_station = meets_entry && node.kind == NodeKind::Station;
        passages.push(passage);
    }
    Some(passages)
}

/// Whether the run leads from one end of its segment to the other, in a direction that the segment allows.
fn is_on_track(system: &System, run: &Run) -> bool {
    system.segments.get(run.segment.index()).is_some_and(|segment| {
        segment.ends == [run.from, run.to] || (segment.ends == [run.to, run.from] && !segment.is_one_way)
    })
}

/// Takes the next entry off the list, if the site meets it.
fn meet<'a>(ahead: &mut &'a [Entry], site: Site) -> Option<&'a Entry> {
    let (entry, rest) = ahead.split_first().filter(|(entry, _)| entry.place.contains(site))?;
    *ahead = rest;
    Some(entry)
}
