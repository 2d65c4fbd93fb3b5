//! Trains as either form of timetable lists them, and their times put in order.

use rustc_hash::FxHashMap;

use super::sheet::{Row, Sheet};
use crate::line::{Directory, Line, StationId};
use crate::outcome::{ImportError, Result};
use crate::quantity::{DAY, HOUR, Time, clock};
use crate::timetable::{self, Call, Naming, Service};
use crate::words::{self, quote};

pub struct Train<'a> {
    pub name: String,
    pub sheet: &'a Sheet,
    /// In the order of travel, and at least one.
    pub stops: Vec<Stop<'a>>,
}

pub struct Stop<'a> {
    pub station: StationId,
    pub place: (&'a Row, usize),
    pub arrival: Option<Stamp<'a>>,
    pub departure: Option<Stamp<'a>>,
}

/// A time as it is written, and its cell.
#[derive(Clone, Copy)]
pub struct Stamp<'a> {
    pub time: Time,
    pub place: (&'a Row, usize),
}

pub fn station(
    sheet: &Sheet,
    row: &Row,
    column: usize,
    name: &str,
    stations: &Directory,
) -> Result<StationId> {
    let name = words::name(name);
    stations.find(&name).ok_or_else(|| match name.is_empty() {
        true => sheet.error(row, column, "the station is missing"),
        false => stations
            .suggest(&name, sheet.error(row, column, format!("the line has no station {}", quote(&name)))),
    })
}

/// A service for each train, in the order of the table.
pub fn services(trains: Vec<Train>, line: &Line) -> Result<Vec<Service>> {
    let mut services: Vec<Service> = Vec::new();
    let mut seen: FxHashMap<&str, &Train> = FxHashMap::default();
    for train in &trains {
        let (row, column) = train.stops[0].place;
        let refuse =
            |why: String| train.sheet.error(row, column, format!("train {} {why}", quote(&train.name)));
        if let Some(other) = seen.insert(&train.name, train) {
            let (row, column) = other.stops[0].place;
            let error = refuse(format!("is in {} already", other.sheet.place(row, column)));
            return Err(error.help("give each train a name of its own"));
        }
        let mut calls = calls(train)?;
        let Some(start) = timetable::from_start(&mut calls) else {
            let first = quote(&line[calls[0].station].name);
            return Err(refuse(match calls.len() {
                1 => format!("stops only at {first}"),
                _ => format!("has no time at {first}, where it starts"),
            }));
        };
        services.push(Service { calls, starts: vec![start], naming: Naming::Own(vec![train.name.clone()]) });
    }
    Ok(services)
}

/// A time that is over twelve hours before the last one is on the next day. Any other step back is a slip.
fn calls(train: &Train) -> Result<Vec<Call>> {
    let mut last: Time = 0;
    let mut in_order = |stamp: Option<Stamp>| -> Result<Option<Time>> {
        let Some(Stamp { mut time, place: (row, column) }) = stamp else { return Ok(None) };
        while last - time > 12 * HOUR {
            time += DAY;
        }
        if time < last {
            let (name, now, before) = (quote(&train.name), quote(row.text(column)), clock(last));
            let message = format!("train {name} goes back in time, from {before} to {now}");
            let help = "list a train's stops in the order of travel, and give each train a name of its own";
            return Err(ImportError::at(train.sheet.place(row, column), message).help(help));
        }
        last = time;
        Ok(Some(time))
    };
    let call = |stop: &Stop| {
        Ok(Call {
            station: stop.station,
            arrival: in_order(stop.arrival)?,
            departure: in_order(stop.departure)?,
        })
    };
    train.stops.iter().map(call).collect()
}
