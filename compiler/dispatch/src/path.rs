//! The best journey for one train through the time that the others leave free.
//!
//! It is A* over *safe intervals* (Phillips and Likhachev). Most steps allow no waiting, so a label is a whole
//! range of stamps at which an event can happen, and only the finished path fixes its times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::draft::Draft;
use crate::journey::{Journey, NEVER};
use crate::stamp::{RANK_SPACING, Rule, Stamp, end_of, start_of, tick_of};
use crate::{Event, EventId, Gap, Graph, Hold, MarkId, Price, Step, Ticks, TrainId};

/// How often the search starts again to meet the gaps between a train's own visits.
const ATTEMPTS: usize = 40;
const WORK_PER_LABEL: u64 = 12;

/// Where a train spends the time that it has to wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Waiting {
    /// It goes as far as it can.
    Ahead,
    /// It stays back for as long as that costs nothing.
    Behind,
}

/// A journey that keeps clear of the placed trains, and meets the gaps that must hold. There may be one even
/// where none is found, and other conditions are not looked at.
pub(crate) fn find(draft: &Draft, train: TrainId, waiting: Waiting, work: &mut u64) -> Option<Arc<Journey>> {
    let mut finder = Finder::new(draft, train);
    for _ in 0..ATTEMPTS {
        let last = finder.search();
        *work += WORK_PER_LABEL * finder.labels.len() as u64 + finder.graph.events.len() as u64 / 4;
        let journey = finder.journey(last?, waiting);
        let mut is_done = true;
        for &(earlier, later, least) in &finder.own_gaps {
            let needed = journey.time_of(earlier)? + least;
            if journey.time_of(later)? < needed {
                let window = &mut finder.windows[later.index()];
                (window[0], is_done) = (window[0].max(needed), false);
            }
        }
        if is_done {
            return journey.follows(finder.graph).then(|| Arc::new(journey));
        }
    }
    None
}

#[derive(Clone, Copy)]
struct Label {
    event: EventId,
    /// The event can happen at any stamp from `low` to `high`.
    low: Stamp,
    high: Stamp,
    /// The step from the parent may end as late as this, in a later free interval.
    limit: Stamp,
    parent: Option<u32>,
    /// The charges and the running time up to the parent's event, and then this step's running time.
    paid: Price,
    running: Ticks,
}

/// The estimates of cost, arrival and running time, then the time still to run, and the label.
type Priority = Reverse<(Price, Ticks, Ticks, Ticks, u32)>;

struct Finder<'a> {
    draft: &'a Draft<'a>,
    train: TrainId,
    graph: &'a Graph,
    /// By mark: its earliest and latest time.
    windows: Vec<[Ticks; 2]>,
    /// Earlier mark, later mark and least time between them.
    own_gaps: Vec<(MarkId, MarkId, Ticks)>,
    labels: Vec<Label>,
    queue: BinaryHeap<Priority>,
    /// By event: the ranges of stamps from which the search has gone on.
    covered: Vec<Vec<[Stamp; 2]>>,
}

impl<'a> Finder<'a> {
    fn new(draft: &'a Draft<'a>, train: TrainId) -> Self {
        let instance = draft.instance;
        let graph = instance.graph(train);
        let (mut windows, mut own_gaps) = (vec![[0, instance.horizon]; graph.marks], Vec::new());
        let certain =
            instance.of(train).conditions.iter().filter_map(|&id| instance.conditions[id].certain());
        for &Gap { earlier, later, least } in certain.flat_map(|alternative| &alternative.gaps) {
            let [own_earlier, own_later] =
                [earlier, later].map(|end| end.filter(|visit| visit.train == train));
            let [earlier, later] =
                [earlier, later].map(|end| end.map_or(Some(0), |visit| draft.time_of(visit)));
            match (own_earlier, own_later, earlier, later) {
                (Some(earlier), Some(later), ..) => own_gaps.push((earlier.mark, later.mark, least)),
                (Some(visit), _, _, Some(time)) => {
                    windows[visit.mark.index()][1] = windows[visit.mark.index()][1].min(time - least);
                }
                (_, Some(visit), Some(time), _) => {
                    windows[visit.mark.index()][0] = windows[visit.mark.index()][0].max(time + least);
                }
                _ => {}
            }
        }
        let (labels, queue, covered) = Default::default();
        Self { draft, train, graph, windows, own_gaps, labels, queue, covered }
    }

    /// The label that ends the best path.
    fn search(&mut self) -> Option<u32> {
        self.labels.clear();
        self.queue.clear();
        self.covered = vec![Vec::new(); self.graph.events.len()];
        for &event in &self.graph.first {
            self.offer(Label { event, low: 0, high: 0, limit: NEVER, parent: None, paid: 0, running: 0 });
        }
        while let Some(Reverse((.., id))) = self.queue.pop() {
            let label = self.labels[id as usize];
            let event = &self.graph.events[label.event];
            if event.steps.is_empty() {
                return Some(id);
            }
            // Later free intervals are only looked for once this one has had its turn.
            self.offer(Label { low: label.high + 1, ..label });
            let deadline = event.holds.iter().map(|&hold| self.free_from(hold, label.low).0).min();
            let deadline = deadline.unwrap_or(NEVER);
            let reach = if event.steps.iter().all(|step| step.may_wait) { deadline } else { label.high };
            let Some(low) = self.cover(label.event, label.low, label.high, reach) else { continue };
            self.labels[id as usize].low = low;
            let paid = label.paid + self.charged(event, tick_of(low));
            for step in &event.steps {
                let duration = self.least_duration(event, step);
                let last = if step.may_wait { NEVER } else { end_of(tick_of(label.high) + duration) };
                self.offer(Label {
                    event: step.to,
                    low: Rule::after(duration).bound(low),
                    high: 0,
                    limit: last.min(deadline),
                    parent: Some(id),
                    paid,
                    running: label.running + duration,
                });
            }
        }
        None
    }

    /// Notes that the search goes on from a range, and returns its first stamp that is new.
    fn cover(&mut self, event: EventId, mut low: Stamp, high: Stamp, reach: Stamp) -> Option<Stamp> {
        let covered = &mut self.covered[event.index()];
        while let Some(range) = covered.iter().rev().find(|range| (range[0]..=range[1]).contains(&low)) {
            low = range[1] + 1;
        }
        (low <= high).then(|| covered.push([low, reach.max(high)])).map(|()| low)
    }

    /// Narrows a label to its first range in which the event's resources are free, and queues it.
    fn offer(&mut self, mut label: Label) {
        let instance = self.draft.instance;
        let event = &self.graph.events[label.event];
        let windows = event.marks.iter().map(|mark| self.windows[mark.index()]);
        for [earliest, latest] in windows.chain([[event.earliest, event.latest.unwrap_or(instance.horizon)]])
        {
            label.low = label.low.max(start_of(earliest));
            label.limit = label.limit.min(end_of(latest));
        }
        let before = label.parent.map(|parent| &self.graph.events[self.labels[parent as usize].event]);
        let is_taken = |hold: &&Hold| !before.is_some_and(|before| before.holds_resource(hold.resource));
        'intervals: loop {
            if label.low > label.limit {
                return;
            }
            label.high = label.limit;
            for &hold in event.holds.iter().filter(is_taken) {
                let (deadline, reopening) = self.free_from(hold, label.low);
                if deadline < if event.steps.is_empty() { NEVER } else { label.low } {
                    label.low = reopening;
                    continue 'intervals;
                }
                label.high = label.high.min(deadline);
            }
            break;
        }
        let tables = &instance.of(self.train).tables;
        let remaining = tables.remaining[label.event.index()];
        let arrival = tick_of(label.low) + remaining;
        let mut cost = label.paid + self.charged(event, tick_of(label.low));
        for charge in instance.of(self.train).charges.iter().filter(|charge| charge.rate > 0) {
            if let Some(ahead) = tables.marked[charge.visit.mark.index()].filter(|&ahead| ahead > label.event)
            {
                cost += charge.rate * (arrival - tables.remaining[ahead.index()] - charge.due).max(0);
            }
        }
        self.queue.push(Reverse((
            cost,
            arrival,
            label.running + remaining,
            remaining,
            self.labels.len() as u32,
        )));
        self.labels.push(label);
    }

    /// For a train that has the resource at `stamp`: by when it must release it, and when it is free again.
    fn free_from(&self, hold: Hold, stamp: Stamp) -> (Stamp, Stamp) {
        let booking = self.draft.occupancy.next(hold.resource, stamp);
        let booked = booking.map(|booking| (Rule::after(hold.buffer).latest(booking.from), booking.until));
        let mut closures = self.draft.instance.closures[hold.resource.index()].iter();
        let closure = closures.find(|closure| start_of(closure.to) > stamp);
        let closed = closure.map(|closure| (end_of(closure.from), start_of(closure.to)));
        booked.into_iter().chain(closed).min().unwrap_or((NEVER, NEVER))
    }

    /// What the event costs at a time, without what lateness gains.
    fn charged(&self, event: &Event, time: Ticks) -> Price {
        if event.marks.is_empty() {
            return 0;
        }
        let charges = self.draft.instance.of(self.train).charges.iter();
        charges.filter(|charge| event.marks.contains(&charge.visit.mark)).map(|own| own.at(time).max(0)).sum()
    }

    /// The step's duration, or the longer wait that a gap asks for between its two events.
    fn least_duration(&self, from: &Event, step: &Step) -> Ticks {
        if !step.may_wait || from.marks.is_empty() {
            return step.duration;
        }
        let to = &self.graph.events[step.to];
        let gaps =
            self.own_gaps.iter().filter(|gap| from.marks.contains(&gap.0) && to.marks.contains(&gap.1));
        gaps.map(|gap| gap.2).fold(step.duration, Ticks::max)
    }

    /// Chooses times along the path to a label.
    fn journey(&self, last: u32, waiting: Waiting) -> Journey {
        let ids = std::iter::successors(Some(last), |&id| self.labels[id as usize].parent);
        let mut path: Vec<Label> = ids.map(|id| self.labels[id as usize]).collect();
        path.reverse();
        let last = path.len() - 1;
        let step = |position: usize| self.graph.step(path[position].event, path[position + 1].event);
        let rule = |position: usize| Rule::after(path[position + 1].running - path[position].running);

        // Backwards: an event is as early as its range allows, unless the next step allows no waiting.
        let mut lows: Vec<Stamp> = path.iter().map(|label| label.low).collect();
        for position in (0..last).rev().filter(|&position| !step(position).may_wait) {
            lows[position] =
                lows[position].max(start_of(tick_of(lows[position + 1]) - step(position).duration));
        }
        // Backwards again: how late it can be without moving an event that is to keep its tick.
        let mut highs: Vec<Stamp> = path.iter().map(|label| label.high).collect();
        for position in (0..=last).rev() {
            let (event, time) = (&self.graph.events[path[position].event], tick_of(lows[position]));
            let is_charged = self.charged(event, tick_of(highs[position])) > self.charged(event, time);
            if position == last || waiting == Waiting::Ahead || is_charged {
                highs[position] = highs[position].min(end_of(time));
            }
            if position < last {
                highs[position] = highs[position].min(rule(position).latest(highs[position + 1]));
            }
        }
        // Forwards: the last tick that is left, and a rank with room on both sides.
        let mut stamps: Vec<Stamp> = Vec::with_capacity(path.len());
        for (position, (mut low, mut high)) in lows.into_iter().zip(highs).enumerate() {
            if let Some(before) = position.checked_sub(1) {
                low = low.max(rule(before).bound(stamps[before]));
                if !step(before).may_wait {
                    high = high.min(end_of(tick_of(stamps[before]) + step(before).duration));
                }
            }
            low = low.max(start_of(tick_of(high)));
            stamps.push(low + RANK_SPACING.min((high - low).max(0) / 2));
        }
        Journey::new(self.graph, path.iter().map(|label| label.event).collect(), stamps)
    }
}
