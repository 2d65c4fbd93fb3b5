//! The passage of a train that has room on every segment, which is by far the commonest kind.
//!
//! Its tail clears each node before its head comes to the next, so its stances follow from the run graph one
//! to one. Writing them down in order is several times quicker than searching for them as `explore` does.

use rail_model::{EventKind, Milestone, MilestoneId, Number, RunId, Site};
use smallvec::{SmallVec, smallvec};

use crate::course::Sequel;
use crate::passage::{Advance, Happening, HappeningId, Passage, Phase, Runs, Stance, StanceId};
use crate::run_graph::RunGraph;
use crate::track::Layout;

/// Where the happenings of one run stand among all: the arrival of a train that starts on its platform, then
/// the departures onto it, and then its own further events.
#[derive(Clone, Copy)]
struct Block {
    first_departure: u32,
    after_departures: u32,
    /// The next departure that no move has claimed yet.
    unclaimed: u32,
}

struct Writer<'a> {
    layout: &'a Layout,
    graph: &'a RunGraph,
    train_length: &'a Number,
    blocks: Vec<Block>,
    passage: Passage,
}

pub(crate) fn passage(layout: &Layout, graph: &RunGraph, train_length: &Number) -> Passage {
    let mut departures = vec![0; graph.runs.len()];
    graph.moves().map(|(_, to)| to).chain(graph.first()).for_each(|run| departures[run.index()] += 1);
    let (mut blocks, mut count) = (Vec::with_capacity(graph.runs.len()), 0);
    for id in graph.ids() {
        let first_departure = count + u32::from(starts_on_platform(graph, id));
        let after_departures = first_departure + departures[id.index()];
        blocks.push(Block { first_departure, after_departures, unclaimed: first_departure });
        let at_platform = u32::from(arrives_at_platform(layout, graph, id));
        count = after_departures
            + match graph.role(id).sequel {
                Sequel::Reverses => 1,
                Sequel::EndsOnPlatform => 2,
                Sequel::LeavesNetwork => 2 * at_platform + 1,
                Sequel::GoesOn | Sequel::IsStuck => 2 * at_platform + graph.onward(id).count() as u32,
            };
    }

    let first =
        graph.first().map(|run| blocks[run.index()].first_departure - u32::from(graph.runs[run].opens));
    let mut passage = Passage {
        stances: Vec::with_capacity(count as usize),
        happenings: vec![Happening { after: StanceId(0), clears: None }; count as usize],
        first: first.map(HappeningId).collect(),
        milestones: Vec::with_capacity(2 * graph.runs.len()),
    };
    passage.first.sort_unstable();
    let mut writer = Writer { layout, graph, train_length, blocks, passage };
    graph.ids().for_each(|run| writer.run(run));
    writer.passage
}

fn starts_on_platform(graph: &RunGraph, run: RunId) -> bool {
    graph.runs[run].opens && graph.runs[run].leg == 1
}

fn arrives_at_platform(layout: &Layout, graph: &RunGraph, run: RunId) -> bool {
    layout.link(graph.runs[run].segment).is_platform && !graph.runs[run].opens
}

impl Writer<'_> {
    fn run(&mut self, id: RunId) {
        let (layout, graph) = (self.layout, self.graph);
        let (run, sequel) = (graph.runs[id], graph.role(id).sequel);
        let Block { first_departure, after_departures, .. } = self.blocks[id.index()];
        let platform = Site::Platform(run.segment);
        let has_platform_events = arrives_at_platform(layout, graph, id);
        // The happenings of the next event from `next` on: one, but for the arrival at an inner node.
        let event_at = |next: u32, is_at_node: bool| {
            let count =
                if is_at_node && sequel == Sequel::GoesOn { graph.onward(id).count() as u32 } else { 1 };
            (next..next + count).map(HappeningId).collect()
        };
        let still = |to| Some(Advance { distance: Number::ZERO, to });

        if starts_on_platform(graph, id) {
            self.milestone(EventKind::Arrival, platform, id);
            self.stance(
                first_departure - 1,
                smallvec![id],
                Phase::AtPlatform,
                still(event_at(first_departure, false)),
            );
        }

        self.milestone(EventKind::Departure, if run.opens { platform } else { Site::Node(run.from) }, id);
        let distance = match &layout.link(run.segment).length {
            Some(length) if self.train_length.is_zero() => length.clone(),
            Some(length) => length - self.train_length,
            None => Number::ZERO,
        };
        let advance = Advance { distance, to: event_at(after_departures, !has_platform_events) };
        let running = self.stance(first_departure, smallvec![id], Phase::Running, Some(advance));
        for departure in first_departure..after_departures {
            self.passage.happenings[HappeningId(departure)].after = running;
        }

        let mut next = after_departures;
        if has_platform_events {
            self.milestone(EventKind::Arrival, platform, id);
            if sequel == Sequel::Reverses {
                let back =
                    graph.onward(id).map(|back| HappeningId(self.blocks[back.index()].first_departure));
                self.stance(next, smallvec![id], Phase::AtPlatform, still(back.collect()));
                return;
            }
            self.stance(next, smallvec![id], Phase::AtPlatform, still(event_at(next + 1, false)));
            self.milestone(EventKind::Departure, platform, id);
            if sequel == Sequel::EndsOnPlatform {
                self.stance(next + 1, smallvec![id], Phase::Gone, None);
                return;
            }
            self.stance(next + 1, smallvec![id], Phase::LeftPlatform, still(event_at(next + 2, true)));
            next += 2;
        }

        self.milestone(EventKind::Arrival, Site::Node(run.to), id);
        if sequel == Sequel::LeavesNetwork {
            self.stance(next, smallvec![id], Phase::Gone, None);
        }
        for (arrival, onward) in (next..).zip(graph.onward(id)) {
            let block = &mut self.blocks[onward.index()];
            let departure = HappeningId(block.unclaimed);
            block.unclaimed += 1;
            self.passage.happenings[departure].clears = Some(id);
            let advance = Advance { distance: self.train_length.clone(), to: smallvec![departure] };
            self.stance(arrival, smallvec![id, onward], Phase::AtNode, Some(advance));
        }
    }

    fn milestone(&mut self, kind: EventKind, site: Site, run: RunId) {
        self.passage.milestones.push(Milestone { kind, site, run });
    }

    /// Adds the stance that a happening of the latest milestone leads to.
    fn stance(&mut self, happening: u32, under: Runs, phase: Phase, advance: Option<Advance>) -> StanceId {
        let Passage { stances, happenings, milestones, .. } = &mut self.passage;
        let (id, milestone) = (StanceId::new(stances.len()), MilestoneId::new(milestones.len() - 1));
        let advances = advance.map_or_else(SmallVec::new, |only| SmallVec::from_buf([only]));
        stances.push(Stance { under, phase, overshoots: false, milestone, advances });
        happenings[HappeningId(happening)].after = id;
        id
    }
}
