//! The events of a route: where the head is at each, and what each takes and releases.

use rail_model::{
    Definition, EventKind, Linear, NodeId, NodeKind, Number, Resource, Run, SegmentId, Site, System,
};

use crate::route::{Passage, length_for};

#[derive(Clone, Debug)]
pub(crate) struct Event<'a> {
    pub kind: EventKind,
    pub site: Site,
    /// The run that it belongs to.
    pub run: Run,
    /// How far the head is from the start of the stretch.
    pub head: Number,
    pub takes: [Option<Resource>; 2],
    pub releases: [Option<Resource>; 2],
    /// Every `takes` of the step that ends here.
    pub times_before: [Option<&'a Linear>; 2],
    /// Every `takes` of the step that begins here.
    pub times_after: [Option<&'a Linear>; 2],
    /// The stop at a platform entry ends here.
    pub ends_stop: bool,
    /// The stop at a station entry begins here.
    pub begins_stop: bool,
    /// The signal that may hold the train in the step that ends here.
    pub signal: Option<NodeId>,
}

impl Event<'_> {
    fn new(kind: EventKind, site: Site, run: Run, head: Number) -> Self {
        Self {
            kind,
            site,
            run,
            head,
            takes: [None; 2],
            releases: [None; 2],
            times_before: [None; 2],
            times_after: [None; 2],
            ends_stop: false,
            begins_stop: false,
            signal: None,
        }
    }
}

/// The events of a valid route, in their order. `None` when the train is longer than a stretch.
pub(crate) fn events_of<'a>(
    system: &'a System,
    train: &'a Definition,
    route: &[Passage],
) -> Option<Vec<Event<'a>>> {
    let (first, last) = (route.first()?, route.last()?);
    let mut events = Vec::with_capacity(2 * route.len() + 2);
    if first.run.opens {
        let platform = Site::Platform(first.run.segment);
        let arrival = Event::new(EventKind::Arrival, platform, first.run, train.length.clone());
        events.push(Event { takes: [Some(platform.into()), None], ..arrival });
    }
    for stretch in route.split_inclusive(|passage| passage.ends_on_platform) {
        events.extend(Stretch { system, train, passages: stretch }.events()?);
    }
    if last.ends_on_platform {
        let platform = Site::Platform(last.run.segment);
        let departure = Event::new(EventKind::Departure, platform, last.run, events.last()?.head.clone());
        events.push(Event { releases: [Some(platform.into()), None], ends_stop: true, ..departure });
    }
    Some(events)
}

/// The part of a route between two reversals.
struct Stretch<'a, 'r> {
    system: &'a System,
    train: &'a Definition,
    passages: &'r [Passage],
}

impl<'a> Stretch<'a, '_> {
    fn events(&self) -> Option<Vec<Event<'a>>> {
        let length = &self.train.length;

        // List the events as the route names them.
        let mut events = vec![self.opening_departure()];
        let mut head = Number::ZERO;
        for (index, passage) in self.passages.iter().enumerate() {
            head += length_for(self.train, &self.system.segments[passage.run.segment]);
            let next = self.passages.get(index + 1).map(|next| next.run);
            self.add_events_at_end(passage, next, &head, &mut events);
        }
        if head < *length {
            return None;
        }

        // They happen in the order of their positions. The sort is stable, which settles ties.
        for event in &mut events {
            event.head = Ord::clamp(&event.head, length, &head).clone();
        }
        events.sort_by(|a, b| a.head.cmp(&b.head));
        Some(events)
    }

    fn opening_departure(&self) -> Event<'a> {
        let run = self.passages[0].run;
        let departure = |site: Site| Event::new(EventKind::Departure, site, run, self.train.length.clone());
        if run.opens {
            Event { ends_stop: true, ..departure(Site::Platform(run.segment)) }
        } else {
            Event { takes: [Some(Resource::Segment(run.segment)), None], ..departure(Site::Node(run.from)) }
        }
    }

    /// Adds the events at the far end of a run, which lies at `head`.
    fn add_events_at_end(
        &self,
        passage: &Passage,
        next: Option<Run>,
        head: &Number,
        events: &mut Vec<Event<'a>>,
    ) {
        let run = passage.run;
        let here = |kind: EventKind, site: Site| Event::new(kind, site, run, head.clone());
        let mut arrival = here(EventKind::Arrival, Site::Node(run.to));
        let (times_before, signal) = (self.segment_times(run.segment), self.signal_at_end(run));

        if self.system.segments[run.segment].is_platform && !run.opens {
            let platform = Site::Platform(run.segment);
            events.push(Event { times_before, ..here(EventKind::Arrival, platform) });
            if passage.ends_on_platform {
                return;
            }
            let ends_stop = passage.stops_on_platform;
            events.push(Event { ends_stop, signal, ..here(EventKind::Departure, platform) });
        } else {
            arrival = Event { times_before, signal, ..arrival };
        }

        let (behind, node) = (Some(Resource::Segment(run.segment)), Some(Resource::Node(run.to)));
        let Some(next) = next else {
            events.push(Event { releases: [behind, None], ..arrival });
            return;
        };
        events.push(Event {
            takes: [Some(Resource::Segment(next.segment)), node],
            times_after: self.move_times(run.to, run.segment, next.segment),
            begins_stop: passage.stops_at_station,
            ..arrival
        });
        let departure = Event::new(EventKind::Departure, Site::Node(run.to), next, head + &self.train.length);
        events.push(Event { releases: [behind, node], ..departure });
    }

    fn signal_at_end(&self, run: Run) -> Option<NodeId> {
        let node = &self.system.nodes[run.to];
        let faces = node.facing.as_ref().is_none_or(|segments| segments.contains(&run.segment));
        (node.kind == NodeKind::Signal && faces && !run.opens).then_some(run.to)
    }

    fn segment_times(&self, segment: SegmentId) -> [Option<&'a Linear>; 2] {
        [self.system.segments[segment].takes.as_ref(), look_up(&self.train.segment_times, segment)]
    }

    fn move_times(&self, node: NodeId, from: SegmentId, to: SegmentId) -> [Option<&'a Linear>; 2] {
        let of_network = look_up(&self.system.nodes[node].move_times, (from, to));
        [of_network, look_up(&self.train.move_times, (node, from, to))]
    }
}

fn look_up<Key: Ord>(sorted: &[(Key, Linear)], key: Key) -> Option<&Linear> {
    let index = sorted.binary_search_by(|entry| entry.0.cmp(&key)).ok()?;
    Some(&sorted[index].1)
}
