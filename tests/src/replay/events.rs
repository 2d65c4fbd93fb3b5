//! The events of a route, with the times that the JSON gives them.

use rail_model::EventKind::{Arrival, Departure};
use rail_model::{Definition, EventKind, Linear, NodeKind, Number, Resource, Site, System};
use serde_json::Value;

use super::route::{Run, length_for};
use super::{ensure, list, number};

pub struct Event {
    pub kind: EventKind,
    pub site: Site,
    pub time: Number,
    /// Of the head, from the start of the stretch.
    pub position: Number,
    pub takes: Vec<Resource>,
    pub releases: Vec<Resource>,
    /// The step that ends here, and the one that begins here.
    pub before: Given,
    pub after: Given,
    /// A signal may hold the train in the step that ends here.
    pub is_signalled: bool,
    /// The JSON says that the train comes to rest for that signal.
    pub is_held: bool,
}

/// What the model says of a step.
#[derive(Default)]
pub struct Given {
    pub times: Vec<Linear>,
    /// It is the stop at an entry.
    pub is_stop: bool,
}

impl Event {
    fn new(kind: EventKind, site: Site, position: &Number) -> Self {
        let (time, takes, releases, before, after, is_signalled, is_held) = Default::default();
        Self {
            kind,
            site,
            time,
            position: position.clone(),
            takes,
            releases,
            before,
            after,
            is_signalled,
            is_held,
        }
    }
}

/// In the order in which they happen. `printed` is the train's entry in `trains`.
pub fn timed(
    system: &System,
    train: &Definition,
    route: &[Run],
    printed: &Value,
) -> Result<Vec<Event>, String> {
    // First in the order of the route, which is that of the JSON, and each with its stretch.
    let mut events: Vec<(usize, Event)> = Vec::new();
    if route[0].opens {
        let mut arrival = Event::new(Arrival, Site::Platform(route[0].segment), &train.length);
        arrival.takes.push(Resource::Segment(route[0].segment));
        events.push((0, arrival));
    }
    for (number, runs) in route.chunk_by(|_, next| !next.opens).enumerate() {
        events.extend(stretch(system, train, runs)?.into_iter().map(|event| (number, event)));
    }
    if let (last, Event { site: site @ Site::Platform(_), position, .. }) = &events[events.len() - 1] {
        let mut departure = Event::new(Departure, *site, position);
        (departure.releases, departure.before.is_stop) = (vec![(*site).into()], true);
        events.push((*last, departure));
    }
    let mut in_route_order: Vec<&mut Event> = events.iter_mut().map(|(_, event)| event).collect();
    read_times(system, &mut in_route_order, printed)?;
    events.sort_by(|a, b| (a.0, &a.1.position).cmp(&(b.0, &b.1.position)));
    Ok(events.into_iter().map(|(_, event)| event).collect())
}

fn stretch(system: &System, train: &Definition, runs: &[Run]) -> Result<Vec<Event>, String> {
    let first = runs[0];
    let site = if first.opens { Site::Platform(first.segment) } else { Site::Node(first.from) };
    let mut opening = Event::new(Departure, site, &Number::ZERO);
    opening.takes.extend((!first.opens).then_some(Resource::Segment(first.segment)));
    opening.before.is_stop = first.opens;
    let (mut events, mut head) = (vec![opening], Number::ZERO);
    for (position, run) in runs.iter().enumerate() {
        head += length_for(system, train, run.segment);
        events.extend(at_far_end(system, train, run, &head));
        let last = events.len() - 1;
        let Some(next) = runs.get(position + 1) else {
            events[last].releases.extend((!run.ends_on).then_some(Resource::Segment(run.segment)));
            continue;
        };
        let (node, key) = (&system.nodes[run.to], (run.segment, next.segment));
        let arrival = &mut events[last];
        arrival.takes = vec![Resource::Node(run.to), Resource::Segment(next.segment)];
        arrival.after.times.extend(time_for(&node.move_times, key));
        arrival.after.times.extend(time_for(&train.move_times, (run.to, key.0, key.1)));
        arrival.after.is_stop = run.stops_at_end && node.kind == NodeKind::Station;
        let mut departure = Event::new(Departure, Site::Node(run.to), &(&head + &train.length));
        departure.releases = vec![Resource::Node(run.to), Resource::Segment(run.segment)];
        events.push(departure);
    }
    ensure!(head >= train.length, "it is longer than a stretch");
    for event in &mut events {
        event.position = event.position.clone().clamp(train.length.clone(), head.clone());
    }
    Ok(events)
}

/// The arrival at and departure from a run's platform, and the arrival at its node, as far as they happen.
fn at_far_end(system: &System, train: &Definition, run: &Run, head: &Number) -> Vec<Event> {
    let (segment, node) = (&system.segments[run.segment], &system.nodes[run.to]);
    let mut events = Vec::new();
    if segment.is_platform && !run.opens {
        events.push(Event::new(Arrival, Site::Platform(run.segment), head));
        if !run.ends_on {
            events.push(Event::new(Departure, Site::Platform(run.segment), head));
            events[1].before.is_stop = run.stops_on;
        }
    }
    if !run.ends_on {
        events.push(Event::new(Arrival, Site::Node(run.to), head));
        let faces = node.facing.as_ref().is_none_or(|faced| faced.contains(&run.segment));
        let waiting = if events.len() == 3 { 1 } else { 0 };
        events[waiting].is_signalled = node.kind == NodeKind::Signal && faces && !run.opens;
    }
    events[0]
        .before
        .times
        .extend(segment.takes.iter().cloned().chain(time_for(&train.segment_times, run.segment)));
    events
}

fn time_for<Key: PartialEq>(times: &[(Key, Linear)], key: Key) -> Option<Linear> {
    times.iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone())
}

/// Pairs the events, in the order of the route, with the times in `visits` and `platforms`.
fn read_times(system: &System, events: &mut [&mut Event], printed: &Value) -> Result<(), String> {
    for (key, name_key) in [("visits", "node"), ("platforms", "platform")] {
        let is_own = |event: &&mut &mut Event| matches!(event.site, Site::Node(_)) == (key == "visits");
        let mut own = events.iter_mut().filter(is_own);
        for call in list(&printed[key])? {
            for kind in [Arrival, Departure].into_iter().filter(|kind| !call[kind.keyword()].is_null()) {
                let event = own.next().ok_or_else(|| format!("{call} has a time too many"))?;
                ensure!(
                    event.kind == kind && call[name_key] == system.site_name(event.site),
                    "{call} is out of place"
                );
                event.time = number(&call[kind.keyword()])?;
                event.is_held = kind == Arrival && call["held"] == true;
            }
        }
        ensure!(own.next().is_none(), "`{key}` leaves out an event");
    }
    ensure!(list(&printed["visits"])?.iter().all(|visit| visit["held"].is_boolean()), "a visit lacks `held`");
    // At the end of a platform, the train stands for the signal before it departs.
    for position in 1..events.len() {
        if events[position].is_held
            && matches!(events[position - 1].site, Site::Platform(_))
            && events[position - 1].is_signalled
        {
            (events[position - 1].is_held, events[position].is_held) = (true, false);
        }
    }
    Ok(())
}
