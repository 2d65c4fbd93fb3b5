//! A timetable with a row for each stop: `train, station, arrival, departure`.

use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::heading::{Header, Heading};
use super::sheet::{Row, Sheet};
use super::stops::{self, Stamp, Stop, Train};
use crate::line::Directory;
use crate::outcome::Result;
use crate::words;

const USUAL_HEADER: &str = "train, station, arrival, departure";

fn header(sheet: &Sheet) -> Option<Header<'_>> {
    let header =
        Header::find(sheet, &[Heading::Train, Heading::Station, Heading::Arrival, Heading::Departure])?;
    // Under a row of trains, `station, arr, dep` belongs to the printed form.
    let is_long =
        header.has(Heading::Train) && (header.has(Heading::Arrival) || header.has(Heading::Departure));
    is_long.then_some(header)
}

/// Above 0 if the sheet has this form, and then above any fit of the printed form.
pub fn fit(sheet: &Sheet) -> usize {
    header(sheet).map_or(0, |header| header.size() << 24)
}

pub fn read<'a>(sheet: &'a Sheet, stations: &Directory) -> Result<Vec<Train<'a>>> {
    let Some(header) = header(sheet) else { return Ok(Vec::new()) };
    let train_column = header.required(Heading::Train, USUAL_HEADER)?;
    let station_column = header.required(Heading::Station, USUAL_HEADER)?;
    let departures = header.required(Heading::Departure, USUAL_HEADER)?;
    // Arrivals may be left out, but not by misspelling their heading.
    let arrivals = match words::nearest(Heading::Arrival.text(), header.others()) {
        Some(_) => Some(header.required(Heading::Arrival, USUAL_HEADER)?),
        None => header.optional(Heading::Arrival)?,
    };
    let body = sheet.body(header.position)?;
    let clock = Clock::of(
        body.iter().flat_map(|row| arrivals.into_iter().chain([departures]).map(|at| row.cell(at))),
    );
    let stamp = |row: &'a Row, column: usize| -> Result<Option<Stamp<'a>>> {
        Ok(clock.read(sheet, row, column)?.map(|time| Stamp { time, place: (row, column) }))
    };

    let mut trains: Vec<Train> = Vec::new();
    let mut positions: FxHashMap<String, usize> = FxHashMap::default();
    let mut current: Option<usize> = None;
    for row in body {
        // An empty cell repeats the train above, as merged cells do.
        let name = words::name(row.text(train_column));
        if !name.is_empty() {
            current = Some(*positions.entry(name.clone()).or_insert_with(|| {
                trains.push(Train { name, sheet, stops: Vec::new() });
                trains.len() - 1
            }));
        }
        let train = current.ok_or_else(|| sheet.error(row, train_column, "the train has no name"))?;
        trains[train].stops.push(Stop {
            station: stops::station(sheet, row, station_column, row.text(station_column), stations)?,
            place: (row, station_column),
            arrival: arrivals.map_or(Ok(None), |column| stamp(row, column))?,
            departure: stamp(row, departures)?,
        });
    }
    Ok(trains)
}
