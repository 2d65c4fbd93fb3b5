//! How long a step takes: the largest of the driving time and of what the network and the train give.

use rail_model::{Definition, Duration, Integer, Linear, Number, Parameter, SegmentId, least_over_domain};
use smallvec::SmallVec;

use crate::passage::Stance;
use crate::run_graph::RunGraph;
use crate::track::{Layout, MoveKey, Timing};

pub(crate) struct Timer<'a> {
    pub layout: &'a Layout,
    pub timing: &'a Timing,
    pub parameters: &'a [Parameter],
    pub train: &'a Definition,
    pub graph: &'a RunGraph,
}

impl<'a> Timer<'a> {
    /// The network's and the train's `takes` for a segment.
    pub fn segment_times(&self, segment: SegmentId) -> impl Iterator<Item = &'a Linear> + use<'a> {
        let own = &self.train.segment_times;
        let own = own.binary_search_by_key(&segment, |time| time.0).ok().map(|position| &own[position].1);
        self.timing.of(segment).takes.iter().chain(own)
    }

    /// The network's and the train's `takes` for a move.
    pub fn move_times(&self, key: MoveKey) -> impl Iterator<Item = &'a Linear> + use<'a> {
        let own = &self.train.move_times;
        let own = own.binary_search_by_key(&key, |time| time.0).ok().map(|position| &own[position].1);
        self.timing.move_times.get(&key).map(|takes| &**takes).into_iter().chain(own)
    }

    /// The paces of the train and of the segments that it holds. Of the constant ones only the slowest.
    pub fn paces(&self, stance: &Stance) -> SmallVec<[&'a Linear; 2]> {
        let held = stance.under.iter().flat_map(|&run| &self.timing.of(self.graph.runs[run].segment).pace);
        let mut paces = SmallVec::new();
        let mut slowest: Option<&Linear> = None;
        for pace in held.chain(&self.train.pace) {
            if pace.as_constant().is_none() {
                paces.push(pace);
            } else if slowest.is_none_or(|known| known != pace && known.constant() < pace.constant()) {
                slowest = Some(pace);
            }
        }
        paces.extend(slowest);
        paces
    }

    /// The driving times of a train that changes its speed at once.
    pub fn at_full_speed(&self, from: &Stance, distance: &Number) -> Vec<Linear> {
        match distance.is_zero() {
            true => Vec::new(),
            false => self.paces(from).iter().map(|&pace| pace * distance).collect(),
        }
    }

    /// The driving time of a train that brakes.
    pub fn driven(milliseconds: &Integer) -> Vec<Linear> {
        vec![Number::from_parts(milliseconds.clone(), 1000u16.into()).into()]
    }

    /// The duration of the step between two stances, given its driving times.
    pub fn duration(&self, from: &Stance, to: &Stance, mut times: Vec<Linear>, may_wait: bool) -> Duration {
        let mut give = |time: &Linear| {
            times.reserve_exact(1);
            times.push(time.clone());
        };
        if let Some(key) = from.begun_move(self.graph) {
            self.move_times(key).for_each(&mut give);
        }
        if let Some(run) = to.completed_run(self.layout, self.graph) {
            self.segment_times(self.graph.runs[run].segment).for_each(&mut give);
        }
        let mut candidates =
            if times.is_empty() { vec![Linear::ZERO] } else { largest(times, self.parameters) };

        // Neither of these changes which candidate is the largest.
        let Definition { supplement, dwell, .. } = self.train;
        let dwells = !dwell.is_zero() && from.dwells(self.graph);
        for time in &mut candidates {
            if !supplement.is_zero() && !time.is_zero() {
                *time = with_supplement(time, supplement);
            }
            if dwells {
                *time = &*time + dwell;
            }
        }
        candidates.sort_unstable();
        Duration { candidates, may_wait }
    }
}

/// One of the two is a constant.
fn with_supplement(time: &Linear, supplement: &Linear) -> Linear {
    match supplement.as_constant() {
        Some(share) => time * &(Number::ONE + share),
        None => time + &(supplement * time.constant()),
    }
}

/// Sorted, and without those that are at most another one all over the domain.
pub(crate) fn largest(mut times: Vec<Linear>, parameters: &[Parameter]) -> Vec<Linear> {
    if times.len() <= 1 {
        return times;
    }
    // Constants sort first, so of two times that are equal all over the domain the simpler stays.
    times.sort_unstable();
    let mut kept: Vec<Linear> = Vec::with_capacity(1);
    for time in times {
        if !kept.iter().any(|other| is_never_above(&time, other, parameters)) {
            kept.retain(|other| !is_never_above(other, &time, parameters));
            kept.reserve_exact(1);
            kept.push(time);
        }
    }
    kept
}

/// Whether `a <= b` all over the domain.
fn is_never_above(a: &Linear, b: &Linear, parameters: &[Parameter]) -> bool {
    match (a.as_constant(), b.as_constant()) {
        (Some(a), Some(b)) => a <= b,
        _ => least_over_domain(&(b - a), parameters).is_some_and(|least| least >= Number::ZERO),
    }
}
