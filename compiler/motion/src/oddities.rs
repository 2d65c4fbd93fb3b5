//! What happens to a train that is longer than a segment, and is defined but seldom meant.

use rail_model::{NodeId, SegmentId};

use crate::durations::Timer;
use crate::passage::{Passage, Phase};
use crate::track::MoveKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Oddity {
    /// The head is at the far end of a segment with a `takes` before the tail has cleared `by`, its near end.
    SegmentTimeCutShort { segment: SegmentId, by: NodeId },
    /// The move's `takes` counts only until an event at the other node `by`.
    MoveTimeCutShort { key: MoveKey, by: NodeId },
    /// The head is already past this signal when the train enters.
    EntersPastSignal(NodeId),
    /// The head is already past this station of its connection when the train enters.
    EntersPastStop(NodeId),
}

/// Sorted.
pub(crate) fn oddities(timer: &Timer<'_>, passage: &Passage) -> Vec<Oddity> {
    let Timer { layout, graph, .. } = timer;
    let mut found = Vec::new();
    for from in &passage.stances {
        for advance in &from.advances {
            let (to, clears) = (passage.end_of(advance), passage.happenings[advance.to[0]].clears);
            let head = graph.runs[from.head()];
            if from.under.len() > 1 && to.completed_run(layout, graph).is_some() {
                let cut = Oddity::SegmentTimeCutShort { segment: head.segment, by: head.from };
                found.extend(timer.segment_times(head.segment).any(|time| !time.is_zero()).then_some(cut));
            }
            if let Some(key) = from.begun_move(graph)
                && clears != from.arrived_over()
            {
                let cut =
                    Oddity::MoveTimeCutShort { key, by: clears.map_or(head.to, |run| graph.runs[run].to) };
                found.extend(timer.move_times(key).any(|time| !time.is_zero()).then_some(cut));
            }
            if from.overshoots {
                found.extend(to.signal(layout, graph).map(Oddity::EntersPastSignal));
                found.extend(
                    (to.phase == Phase::AtNode && to.is_stop(graph))
                        .then_some(Oddity::EntersPastStop(head.to)),
                );
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
