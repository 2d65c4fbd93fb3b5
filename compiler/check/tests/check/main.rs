//! The checker accepts timetables whose times are written out, and refuses each once one rule is broken.

mod journeys;
mod network;

use rail_check::{Violation, check_timetable};
use rail_model::{EventId, Number, System, TimedEvent, Timetable, TrainId};

fn system(source: &str) -> System {
    System::clone(rail_analysis::check_source(source).system().expect("the model is valid"))
}

/// Each journey reads `dep A 0, arr s! 5/2, ...`, where `!` marks a step that names a signal. Within one
/// instant the trains go in their order.
fn timetable(system: &System, point: &[i32], journeys: &[&str]) -> Timetable {
    let journeys: Vec<_> =
        journeys.iter().enumerate().map(|(train, text)| journey(system, train, text)).collect();
    let mut events = Vec::new();
    for (train, journey) in journeys.iter().enumerate() {
        events.extend(journey.iter().map(|timed| (timed.time.clone(), TrainId::new(train))));
    }
    events.sort();
    let order = events.into_iter().map(|(_, train)| train).collect();
    Timetable { point: point.iter().map(|&value| value.into()).collect(), journeys, order, margin: None }
}

fn journey(system: &System, train: usize, text: &str) -> Vec<TimedEvent> {
    let (graph, brakes) = (&system.trains[train].steps, system.trains[train].definition.rates.is_some());
    let mut paths: Vec<Vec<EventId>> = vec![Vec::new()];
    let mut times: Vec<Number> = Vec::new();
    for entry in text.split(',') {
        let [kind, site, time] = entry.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{entry}") };
        times.push(time.parse().unwrap());
        let is_meant = |event: &EventId| {
            let milestone = graph.milestone_of(*event);
            milestone.kind.keyword().starts_with(kind)
                && system.site_name(milestone.site) == site.trim_end_matches('!')
        };
        let following = |path: &[EventId]| match path.last() {
            None => graph.first.clone(),
            Some(&last) => {
                let steps = graph.events[last].steps.iter().map(|&step| &graph.steps[step]);
                let steps = steps.filter(|step| !brakes || step.signal.is_some() == site.ends_with('!'));
                steps.flat_map(|step| step.to.clone()).collect()
            }
        };
        let longer = |path: &Vec<EventId>| -> Vec<Vec<EventId>> {
            following(path).into_iter().filter(is_meant).map(|next| [&path[..], &[next]].concat()).collect()
        };
        paths = paths.iter().flat_map(longer).collect();
    }
    let path = paths.pop().unwrap_or_else(|| panic!("the step graph has no journey {text}"));
    path.into_iter().zip(times).map(|(event, time)| TimedEvent { event, time }).collect()
}

fn check(source: &str, point: &[i32], journeys: &[&str]) -> Result<(), Violation> {
    let system = system(source);
    check_timetable(&system, &timetable(&system, point, journeys))
}

/// The verdict on journeys that are right for `source`, once the model is edited but its step graphs are not.
fn after_edit(source: &str, journeys: &[&str], old: &str, new: &str) -> Result<(), Violation> {
    assert!(source.contains(old), "{old}");
    let (before, mut after) = (system(source), system(&source.replace(old, new)));
    let timetable = timetable(&before, &[], journeys);
    assert_eq!(check_timetable(&before, &timetable), Ok(()));
    for (train, stale) in after.trains.iter_mut().zip(before.trains) {
        train.steps = stale.steps;
    }
    check_timetable(&after, &timetable)
}
