//! GTFS: the trains of one service day, and a line on which they can run.
//!
//! A feed says nothing of track, so the line is worked out in steps: `stations` groups the stops,
//! `distances` measures between them, `sections` finds which are neighbours, `chainage` gives them
//! ends and kilometres, and `capacity` adds speeds, signals and platforms.

mod calendar;
mod capacity;
mod chainage;
mod distances;
mod feed;
mod point;
mod routes;
mod sections;
mod services;
mod stations;
mod stops;
mod trips;

use self::calendar::Calendar;
pub use self::calendar::Date;
use self::feed::Feed;
use self::trips::Window;
use crate::archive::Folder;
use crate::line::{Directory, Line, StationId};
use crate::outcome::{ImportError, Imported, Result, TextFile};
use crate::quantity::{DAY, Time, parse_clock};
use crate::table::{self, Table};
use crate::timetable::{self, Service};
use crate::write::{self, Railway};
use crate::{route, words};

const LINE_FILE: &str = "line.csv";

/// Which trains to take, and on what track.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    pub date: Date,
    /// Ids or names. None stands for every rail, metro and tram route.
    pub routes: &'a [String],
    /// The trains that start from `from` on and before `to`.
    pub from: Option<TimeOfDay>,
    pub to: Option<TimeOfDay>,
    /// Replaces the assumed track.
    pub line: Option<Table<'a>>,
}

/// A time of the service day, which may pass 24:00.
#[derive(Clone, Copy, Debug)]
pub struct TimeOfDay(Time);

impl std::str::FromStr for TimeOfDay {
    type Err = ImportError;

    fn from_str(text: &str) -> Result<Self> {
        let error = || ImportError::new(format!("{} is not a time like 06:00", words::quote(text)));
        parse_clock(text).map(Self).ok_or_else(error)
    }
}

/// `name` is how messages call the feed.
pub fn import(name: &str, folder: &mut dyn Folder, request: &Request) -> Result<Imported> {
    let mut imported = Imported::default();
    let feed = &mut Feed { name, folder };
    let from = request.from.map_or(0, |from| from.0);
    let to = request.to.map(|to| if to.0 <= from { to.0 + DAY } else { to.0 });

    let routes = routes::read(feed, request.routes)?;
    let calendar = Calendar::read(feed)?;
    let stops = stops::read(feed)?;
    let trips =
        trips::read(feed, &routes, &stops, (&calendar, request.date), Window { from, to }, &mut imported)?;
    let stations = stations::group(&stops, &routes, &trips)?;
    let legs = distances::measure(feed, &stations, &trips)?;
    let links = sections::find(&stations, &legs, &trips);
    let (mut line, renumbered) = chainage::lay_out(&stations, &links, &trips);
    let mut services =
        services::collect(&trips, &routes, &line, |stop| renumbered[stations.of(stop).0], &mut imported)?;
    let margins = capacity::provide(&mut line, &services, &mut imported)?;

    let used: std::collections::BTreeSet<usize> = trips.iter().map(|trip| trip.route).collect();
    let (date, used) = (request.date, words::count(used.len(), "route"));
    imported.read.push(format!("{name}, {date}: {} on {used}", timetable::describe(&services)));

    // The assumed line goes through its own table, so that passing that back gives the same model.
    let assumed = table::line_csv::write(&line);
    let mut given = match request.line {
        Some(table) => table::line::read(table, &mut imported)?,
        None => {
            table::line::read(Table { name: LINE_FILE, bytes: assumed.as_bytes() }, &mut Imported::default())?
        }
    };
    let line_name = request.line.map_or(LINE_FILE, |table| table.name);
    move_to(&given, line_name, &line, &mut services)?;
    let routes = route::routes(&given, &services)?;
    table::add_signals(&mut given, &services, &routes, margins, &mut imported);
    if request.line.is_none() {
        let note =
            format!("{}, with the speeds, signals and platforms that the trains need", given.describe());
        let notes = [Some(format!("{LINE_FILE}: {note}")), distances::note(&legs), capacity::note(&given)];
        imported.assumed.splice(0..0, notes.into_iter().flatten());
    }

    let railway = Railway {
        line: given,
        services: &services,
        routes: &routes,
        margins,
        line_source: words::file_name(line_name),
        timetable_source: format!("{}, for {date}", words::file_name(name)),
    };
    write::model(railway, &mut imported)?;
    if request.line.is_none() {
        imported.files.push(TextFile { name: LINE_FILE, text: assumed });
    }
    Ok(imported)
}

/// Points the trains' stops at the stations of the same names on another line.
fn move_to(line: &Line, line_name: &str, old: &Line, services: &mut [Service]) -> Result<()> {
    let directory = Directory::of(line);
    let find = |name: &str| {
        directory.find(name).ok_or_else(|| {
            let error = ImportError::at(
                line_name,
                format!("it has no station `{name}`, where trains of the feed stop"),
            );
            match words::nearest(name, line.stations.iter().map(|station| station.name.as_str())) {
                Some(meant) => {
                    error.help(format!("is `{meant}` meant to be it? The names must be the feed's"))
                }
                None => error.help("add a row for it, or leave its trains out with --route"),
            }
        })
    };
    let ids: Vec<StationId> =
        old.stations.iter().map(|station| find(&station.name)).collect::<Result<_>>()?;
    if let Some(twice) = (1..ids.len()).find(|&position| ids[..position].contains(&ids[position])) {
        let name = &old.stations[twice].name;
        return Err(ImportError::at(
            line_name,
            format!("`{name}` needs a row of its own, in just this letter case"),
        ));
    }
    services
        .iter_mut()
        .flat_map(|service| &mut service.calls)
        .for_each(|call| call.station = ids[call.station.0]);
    Ok(())
}
