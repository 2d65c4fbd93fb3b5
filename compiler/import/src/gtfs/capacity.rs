//! Speeds, signals and platforms with which a timetable can be kept, and the margins that it leaves.

use crate::line::{CROSSOVER, Line, MOST_PLATFORMS, SectionId};
use crate::outcome::{Imported, Result};
use crate::quantity::{MINUTE, Metres, SECOND, Time, divide_up, duration, running_time};
use crate::route::{self, Route};
use crate::timetable::{Margins, Service};
use crate::traffic::{self, Demand};
use crate::words;

const DWELLS: [Time; 3] = [30 * SECOND, 20 * SECOND, 10 * SECOND];
const BUFFERS: [Time; 3] = [30 * SECOND, 15 * SECOND, 5 * SECOND];
/// Speeds are round, and at least 5 % above what the fastest train needs.
const LOWEST_SPEED: f64 = 30.0;
const RESERVE: f64 = 1.05;
/// The most that a LINE table takes, and the most that a train could really do.
const HIGHEST_SPEED: f64 = 100_000.0;
const HIGHEST_LIKELY_SPEED: f64 = 400.0;

/// Completes the line, and gives the margins with which every train is punctual on it.
pub fn provide(line: &mut Line, services: &[Service], imported: &mut Imported) -> Result<Margins> {
    let routes = route::routes(line, services)?;
    let dwell = dwell(services);
    set_speeds(line, &routes, dwell);

    // The longest buffer that makes no train later than the shortest would.
    let attempt = |buffer: Time| -> (Margins, Demand) {
        let demand = traffic::demand(line, services, &routes, Margins { buffer, dwell, tolerance: 0 });
        (Margins { buffer, dwell, tolerance: divide_up(demand.lateness, MINUTE) * MINUTE }, demand)
    };
    let (mut margins, mut demand) = attempt(BUFFERS[0]);
    for &buffer in &BUFFERS[1..] {
        if let Some(better) = (margins.tolerance > 0)
            .then(|| attempt(buffer))
            .filter(|(new, _)| new.tolerance < margins.tolerance)
        {
            (margins, demand) = better;
        }
    }

    line.sections.iter_mut().zip(demand.blocks).for_each(|(section, blocks)| section.set_blocks(blocks));
    line.stations
        .iter_mut()
        .zip(demand.platforms)
        .for_each(|(station, needed)| station.platforms = needed.min(MOST_PLATFORMS));
    // With no more than this one run needed, the search might have to find just its order of trains.
    margins.tolerance = divide_up(2 * demand.lateness, MINUTE) * MINUTE;
    if margins.tolerance > 0 {
        imported.assumed.push(format!(
            "a train is punctual for {} after its time (`tolerance`), as the feed has trains too close together to be exact",
            duration(margins.tolerance)
        ));
    }
    Ok(margins)
}

pub fn note(line: &Line) -> Option<String> {
    let too_fast = line.sections.iter().filter(|section| section.speed > HIGHEST_LIKELY_SPEED);
    let names: Vec<String> =
        too_fast.map(|each| format!("{} - {}", line[each.low].name, line[each.high].name)).collect();
    let note = "the feed's times or positions are off where they need over 400 km/h";
    (!names.is_empty()).then(|| format!("{note}: {}", words::list(names, 3)))
}

/// The longest usual stop that fits into every published stop, and three times between any two stops.
fn dwell(services: &[Service]) -> Time {
    let mut most = Time::MAX;
    for pair in services.iter().flat_map(|service| service.calls.windows(2)) {
        let between = |from: Option<Time>, to: Option<Time>| Some(to? - from?).filter(|&time| time > 0);
        most = match between(pair[1].arrival, pair[1].departure) {
            Some(stop) => most.min(stop),
            None => between(pair[0].departure, pair[1].arrival).map_or(most, |run| most.min(run / 3)),
        };
    }
    DWELLS.into_iter().find(|&dwell| dwell <= most).unwrap_or(0)
}

fn set_speeds(line: &mut Line, routes: &[Route], dwell: Time) {
    line.sections.iter_mut().for_each(|section| section.speed = LOWEST_SPEED);
    let mut runs: Vec<(Vec<SectionId>, Time)> =
        routes.iter().flat_map(|route| timed_runs(route, dwell)).collect();
    // Stopping trains first: an express then raises only the sections that are slower than its average.
    runs.sort_by(|a, b| (a.0.len(), a).cmp(&(b.0.len(), b)));
    for (sections, available) in runs {
        let distance: Metres = sections.iter().map(|&id| line[id].length).sum();
        let needed: Time =
            sections.iter().map(|&id| running_time(line[id].length + CROSSOVER, line[id].speed)).sum();
        if needed as f64 * RESERVE > available as f64 {
            let average = (distance + CROSSOVER) as f64 * 3600.0 / available as f64;
            let speed = round_speed(average * RESERVE);
            sections.into_iter().for_each(|id| line[id].speed = line[id].speed.max(speed));
        }
    }
}

/// Rounds up, in steps that double from 160 km/h on. Such speeds have few prime factors between them,
/// which keeps the exact arithmetic on their running times cheap.
fn round_speed(speed: f64) -> f64 {
    let mut step = 10.0;
    while speed > 16.0 * step {
        step *= 2.0;
    }
    ((speed / step).ceil() * step).min(HIGHEST_SPEED)
}

/// The sections from each published time to the next, and how long the train may run on them.
fn timed_runs(route: &Route, dwell: Time) -> Vec<(Vec<SectionId>, Time)> {
    let (mut runs, mut sections): (Vec<(Vec<SectionId>, Time)>, Vec<SectionId>) = Default::default();
    let mut sets_off: Time = 0;
    for pair in route.windows(2) {
        sections.extend(pair[0].onward.map(|way| way.section));
        let next = &pair[1];
        let stop = if next.stops() && next.onward.is_some() { dwell } else { 0 };
        let Some(departure) = next.departure.or(next.arrival) else {
            sets_off += stop;
            continue;
        };
        let available = next.arrival.unwrap_or(departure).min(departure - stop) - sets_off;
        // Two stops in one minute have been rounded. No speed would do, so the tolerance must.
        runs.push((std::mem::take(&mut sections), if available > 0 { available } else { MINUTE }));
        sets_off = departure;
    }
    runs
}
