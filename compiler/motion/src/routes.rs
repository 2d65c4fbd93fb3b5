//! The search for every run that leads from a connection's start to its end.

use std::borrow::Cow;

use rail_model::{EventKind, NodeId, Number, Run, Site};

use crate::course::{Course, Sequel};
use crate::explore::{Explorer, Failure};
use crate::obstacle::DeadEnd;
use crate::order::TravelOrder;
use crate::passage::Passage;
use crate::run_graph::RunGraph;
use crate::short;
use crate::track::{Itinerary, Layout};

/// Where a train can go, without any time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Routes {
    /// In the order of travel, as far as cycles allow.
    pub runs: Vec<Run>,
    /// Why there is no route, if there is none.
    pub dead_end: Option<DeadEnd>,
    /// The search met a part of the network that has errors, so routes may be missing.
    pub is_doubtful: bool,
    /// Runs, moves and positions of a long train looked at. Over the limit, the search gave up, and there
    /// are no runs.
    pub work: u64,
    /// The search gave up, since too many different runs of segments can lie under the train.
    pub has_too_many_variants: bool,
    /// The shortest segment on the routes or among the entries, of those that have a length.
    shortest: Option<Number>,
    pub(crate) graph: RunGraph,
    /// Only a train that is longer than a segment needs its passage to find its routes.
    pub(crate) long_passage: Option<Passage>,
    /// The sorted sites of all arrivals, and of all departures.
    arrivals: Vec<Site>,
    departures: Vec<Site>,
}

impl Routes {
    /// `most_work` bounds the runs and moves, and `most_variants` the positions of a long train.
    pub fn search(layout: &Layout, itinerary: &Itinerary, most_work: u64, most_variants: u64) -> Self {
        let course = Course::new(layout, itinerary);
        let Some(reachable) = RunGraph::reachable(&course, most_work) else {
            return Self { work: most_work.saturating_add(1), ..Self::default() };
        };
        let (is_doubtful, mut work) = (meets_an_error(&course, &reachable), reachable.size());

        let mut graph = reachable.without_dead_ends();
        if graph.runs.is_empty() {
            let (dead_end, more_work) = DeadEnd::find(&course, &reachable.runs);
            return Self { dead_end: Some(dead_end), is_doubtful, work: work + more_work, ..Self::default() };
        }
        drop(reachable);

        // A train that has room on every segment never meets its tail. A longer one may lose runs that way.
        let mut long_passage = None;
        while long_passage.is_none() && graph.runs.iter().any(|run| !course.fits(run.segment)) {
            let explorer = Explorer::new(layout, &graph, &itinerary.length);
            let passage = match explorer.explore(&mut work, most_variants) {
                Ok(passage) => passage,
                Err(Failure::TooLarge) => return Self { has_too_many_variants: true, ..Self::default() },
                Err(Failure::DeadEnd(dead_end)) => {
                    return Self { dead_end: Some(dead_end), is_doubtful, work, ..Self::default() };
                }
            };
            let used = passage.used_runs();
            if used.len() == graph.runs.len() {
                long_passage = Some(passage);
            } else {
                graph = graph.select(&TravelOrder::of(graph.runs.len(), used));
            }
        }

        let listed = itinerary.entries.iter().flat_map(|entry| &entry.sites).filter_map(|site| match *site {
            Site::Platform(platform) => Some(platform),
            Site::Node(_) => None,
        });
        let segments = graph.runs.iter().map(|run| run.segment).chain(listed);
        let shortest = segments.filter_map(|segment| layout.link(segment).length.as_ref()).min().cloned();
        let [arrivals, departures] = visited_sites(layout, &graph);
        Self {
            runs: graph.runs.clone(),
            dead_end: None,
            is_doubtful,
            work,
            has_too_many_variants: false,
            shortest,
            graph,
            long_passage,
            arrivals,
            departures,
        }
    }

    /// For the routes of a train without length: whether they are also those of a train of this length.
    pub fn have_room_for(&self, length: &Number) -> bool {
        !self.runs.is_empty() && self.shortest.as_ref().is_none_or(|shortest| shortest >= length)
    }

    /// The runs and moves. For a train that is longer than a segment, its events before speeds split them.
    pub fn size(&self) -> u64 {
        self.long_passage.as_ref().map_or(self.graph.size(), |passage| passage.happenings.len() as u64)
    }

    /// Whether some route has such an event at one of the sites.
    pub fn visits(&self, kind: EventKind, sites: &[Site]) -> bool {
        let visited = match kind {
            EventKind::Arrival => &self.arrivals,
            EventKind::Departure => &self.departures,
        };
        sites.iter().any(|site| visited.binary_search(site).is_ok())
    }

    pub(crate) fn passage(&self, layout: &Layout, length: &Number) -> Cow<'_, Passage> {
        match &self.long_passage {
            Some(passage) => Cow::Borrowed(passage),
            None => Cow::Owned(short::passage(layout, &self.graph, length)),
        }
    }
}

fn meets_an_error(course: &Course<'_>, reachable: &RunGraph) -> bool {
    let layout = course.layout;
    let is_doubtful = |node: NodeId| layout.node(node).is_doubtful;
    let is_broken = |site: &Site| match *site {
        Site::Node(_) => false,
        Site::Platform(platform) => layout.link(platform).ends.is_none(),
    };
    let starts_at_an_error = |site: &Site| matches!(*site, Site::Node(node) if is_doubtful(node));
    layout.is_doubtful
        || course.entry(0).is_some_and(|first| first.sites.iter().any(starts_at_an_error))
        || course.itinerary.entries.iter().flat_map(|entry| &entry.sites).any(is_broken)
        || reachable.runs.iter().any(|run| is_doubtful(run.to))
}

/// The sorted sites of all arrivals, and of all departures.
fn visited_sites(layout: &Layout, graph: &RunGraph) -> [Vec<Site>; 2] {
    let (mut arrivals, mut departures) = (Vec::new(), Vec::new());
    for id in graph.ids() {
        let run = graph.runs[id];
        if !run.opens {
            departures.push(Site::Node(run.from));
        }
        if layout.link(run.segment).is_platform {
            arrivals.push(Site::Platform(run.segment));
            departures.push(Site::Platform(run.segment));
        }
        if matches!(graph.role(id).sequel, Sequel::GoesOn | Sequel::LeavesNetwork) {
            arrivals.push(Site::Node(run.to));
        }
    }
    [arrivals, departures].map(|mut sites| {
        sites.sort_unstable();
        sites.dedup();
        sites.shrink_to_fit();
        sites
    })
}
