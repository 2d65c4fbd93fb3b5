//! The trips of the day, each with its stops in order and the times at which it starts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::calendar::{Calendar, Date};
use super::feed::Feed;
use super::routes::Route;
use super::stops::{StopId, Stops};
use crate::outcome::{ImportError, Imported, Result};
use crate::quantity::{DAY, HOUR, SECOND, Time, clock};
use crate::words::{self, quote};
use crate::write::text::too_large;

/// More stops than this, of all trains together, are not worth holding in memory: no model takes them.
const MOST_STOPS: usize = 2_000_000;

pub struct Trip {
    pub id: String,
    pub short_name: String,
    /// A position among the routes.
    pub route: usize,
    pub shape: String,
    /// At least two, and the first has a departure.
    pub stop_times: Vec<StopTime>,
    /// The first departures: one for a plain trip, and a list for each row of `frequencies.txt`.
    pub series: Vec<Vec<Time>>,
    pub is_repeated: bool,
}

pub struct StopTime {
    pub stop: StopId,
    pub arrival: Option<Time>,
    pub departure: Option<Time>,
    /// `shape_dist_traveled`, in a unit that the feed does not name.
    pub travelled: Option<f64>,
    sequence: u64,
    row: usize,
}

#[derive(Clone, Copy)]
pub struct Window {
    pub from: Time,
    pub to: Option<Time>,
}

impl Window {
    fn contains(self, time: Time) -> bool {
        time >= self.from && self.to.is_none_or(|to| time < to)
    }
}

/// The trips that start within the window, earliest first. There is at least one.
pub fn read(
    feed: &mut Feed,
    routes: &[Route],
    stops: &Stops,
    (calendar, date): (&Calendar, Date),
    window: Window,
    imported: &mut Imported,
) -> Result<Vec<Trip>> {
    let (mut trips, positions) = of_the_day(feed, routes, calendar, date)?;
    read_stop_times(feed, stops, &positions, &mut trips)?;
    read_frequencies(feed, &positions, &mut trips)?;

    let mut flaws: Vec<String> = Vec::new();
    trips.retain_mut(|trip| {
        put_in_order(trip).map_err(|flaw| flaws.push(format!("{} {flaw}", quote(&trip.id)))).is_ok()
    });
    if trips.is_empty() {
        let message = format!("no trip of {date} can be used: {}", words::list(flaws, 3));
        return Err(ImportError::at(feed.place("stop_times.txt"), message));
    }
    if !flaws.is_empty() {
        let trips = words::count(flaws.len(), "trip");
        imported
            .assumed
            .push(format!("{trips} with flaws in stop_times.txt can be left out: {}", words::list(flaws, 3)));
    }

    let starts = || trips.iter().flat_map(|trip| trip.series.iter().flatten().copied());
    let (first, last) = (starts().min().unwrap_or(0), starts().max().unwrap_or(0));
    for trip in &mut trips {
        trip.series.iter_mut().for_each(|starts| starts.retain(|&start| window.contains(start)));
        trip.series.retain(|starts| !starts.is_empty());
        trip.series.sort_unstable();
    }
    trips.retain(|trip| !trip.series.is_empty());
    if trips.is_empty() {
        let until = window.to.map_or_else(|| "the end".to_owned(), clock);
        let message = format!("no train starts between {} and {until} of {date}", clock(window.from));
        let help = format!("the first starts at {}, and the last at {}", clock(first), clock(last));
        return Err(ImportError::at(feed.name, message).help(help));
    }
    trips.sort_by(|a, b| (a.series[0][0], &a.id).cmp(&(b.series[0][0], &b.id)));
    Ok(trips)
}

type Positions = FxHashMap<String, usize>;

fn of_the_day(
    feed: &mut Feed,
    routes: &[Route],
    calendar: &Calendar,
    date: Date,
) -> Result<(Vec<Trip>, Positions)> {
    let routes: FxHashMap<&str, usize> =
        routes.iter().enumerate().map(|(at, route)| (route.id.as_str(), at)).collect();
    let (mut trips, mut positions): (Vec<Trip>, Positions) = Default::default();
    let mut on_other_days: BTreeSet<String> = BTreeSet::new();
    feed.require("trips.txt", &["route_id", "service_id", "trip_id"], |record| {
        let Some(&route) = routes.get(&*record.text("route_id")) else { return Ok(()) };
        if !calendar.runs(&record.text("service_id"), date) {
            on_other_days.insert(record.text("service_id").into_owned());
            return Ok(());
        }
        let id = record.text("trip_id").into_owned();
        if positions.insert(id.clone(), trips.len()).is_some() {
            return Err(record.error("trip_id", format!("{} is in a row above already", quote(&id))));
        }
        let (short_name, shape) =
            (words::name(&record.text("trip_short_name")), record.text("shape_id").into_owned());
        trips.push(Trip {
            id,
            short_name,
            route,
            shape,
            stop_times: Vec::new(),
            series: Vec::new(),
            is_repeated: false,
        });
        Ok(())
    })?;
    match (trips.is_empty(), on_other_days.is_empty()) {
        (true, true) => Err(ImportError::at(feed.place("trips.txt"), "it has no trip on these routes")),
        (true, false) => Err(ImportError::at(feed.name, format!("no train runs on {date}"))
            .help(calendar.offer(&on_other_days, date))),
        (false, _) => Ok((trips, positions)),
    }
}

fn read_stop_times(feed: &mut Feed, stops: &Stops, positions: &Positions, trips: &mut [Trip]) -> Result<()> {
    let columns = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"];
    feed.require("stop_times.txt", &columns, |record| {
        let Some(&trip) = positions.get(&*record.text("trip_id")) else { return Ok(()) };
        let (arrival, departure) = (record.time("arrival_time")?, record.time("departure_time")?);
        trips[trip].stop_times.push(StopTime {
            stop: record.required("stop_id", "a stop of stops.txt", |id| stops.find(id))?,
            arrival: arrival.or(departure),
            departure: departure.or(arrival),
            travelled: record
                .text("shape_dist_traveled")
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite()),
            sequence: record.whole("stop_sequence")?,
            row: record.row,
        });
        Ok(())
    })
}

fn read_frequencies(feed: &mut Feed, positions: &Positions, trips: &mut [Trip]) -> Result<()> {
    let mut stops: usize = 0;
    feed.read("frequencies.txt", &["trip_id", "start_time", "end_time", "headway_secs"], |record| {
        let Some(&position) = positions.get(&*record.text("trip_id")) else { return Ok(()) };
        let (start, end) = (record.required_time("start_time")?, record.required_time("end_time")?);
        let seconds: u32 = record.whole("headway_secs")?;
        if seconds == 0 {
            return Err(record.error("headway_secs", "it must be above 0"));
        }
        let end = if end < start { end + DAY } else { end };
        let step = Time::from(seconds) * SECOND;
        let starts: Vec<Time> =
            (0..).map(|count| start + count * step).take_while(|&time| time < end).collect();
        let trip = &mut trips[position];
        stops += starts.len() * trip.stop_times.len().max(1);
        if stops > MOST_STOPS {
            return Err(too_large("the trains of frequencies.txt make more than 2,000,000 stops"));
        }
        trip.series.push(starts);
        trip.is_repeated = true;
        Ok(())
    })?;
    Ok(())
}

/// Sorts a trip's stops and finds its start, or says what is wrong with it.
fn put_in_order(trip: &mut Trip) -> std::result::Result<(), String> {
    trip.stop_times.sort_by_key(|stop_time| stop_time.sequence);
    if let Some(pair) = trip.stop_times.windows(2).find(|pair| pair[0].sequence == pair[1].sequence) {
        return Err(format!("repeats a `stop_sequence` in row {}", pair[1].row));
    }
    let [first, _, ..] = &trip.stop_times[..] else { return Err("has fewer than two stops".to_owned()) };
    let row = first.row;
    let mut last: Time = 0;
    for stop_time in &mut trip.stop_times {
        for time in [&mut stop_time.arrival, &mut stop_time.departure].into_iter().flatten() {
            // Some feeds write 00:05 for 24:05.
            if last - *time > 12 * HOUR {
                *time += DAY;
            }
            if *time < last {
                return Err(format!("goes back in time in row {}", stop_time.row));
            }
            last = *time;
        }
    }
    let start = trip.stop_times[0].departure.ok_or(format!("starts without a time in row {row}"))?;
    if !trip.is_repeated {
        trip.series.push(vec![start]);
    }
    Ok(())
}
