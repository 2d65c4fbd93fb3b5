//! A timetable as it is printed: stations down and trains across, in one or more blocks.

use super::clock::{Clock, is_no_time, punctuated};
use super::heading::Heading;
use super::sheet::{Cell, Row, Sheet};
use super::stops::{self, Stamp, Stop, Train};
use crate::line::{Directory, StationId};
use crate::outcome::Result;
use crate::quantity::{DAY, Time, parse_clock};
use crate::words::{self, quote};

/// The stations stand in one of the first few columns.
const MOST_LEADING_COLUMNS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Event {
    Arrival,
    Departure,
}

/// A train's one or two times at a station, each with its label if it has one.
type Visit<'a> = (StationId, Vec<(Stamp<'a>, Option<Event>)>);

/// A header and the rows under it.
struct Block<'a> {
    header: &'a Row,
    /// A second header, where each train has a column of arrivals and one of departures.
    events: Option<&'a Row>,
    rows: Vec<(&'a Row, StationId, Option<Event>)>,
}

fn event(label: &str) -> Option<Event> {
    match (label.to_lowercase().trim_matches(['.', '(', ')']), Heading::of(label)) {
        ("a" | "an", _) | (_, Some(Heading::Arrival)) => Some(Event::Arrival),
        ("d" | "ab", _) | (_, Some(Heading::Departure)) => Some(Event::Departure),
        _ => None,
    }
}

/// Parts `Aston dep` into its station and its event.
fn station_and_event<'a>(text: &'a str, stations: &Directory) -> (&'a str, Option<Event>) {
    let labelled = text.rsplit_once(' ').and_then(|(name, label)| Some((name, Some(event(label)?))));
    labelled.filter(|_| stations.find(&words::name(text)).is_none()).unwrap_or((text, None))
}

fn is_station(text: &str, stations: &Directory) -> bool {
    stations.find(&words::name(station_and_event(text, stations).0)).is_some()
}

/// The column of the stations, and how many of its cells show that.
fn station_column(sheet: &Sheet, stations: &Directory) -> (usize, usize) {
    let belongs = |text: &str| is_station(text, stations) || Heading::of(text) == Some(Heading::Station);
    let count = |column: usize| {
        sheet.rows.iter().filter(|row| row.cells.len() > 1 && belongs(row.text(column))).count()
    };
    (0..MOST_LEADING_COLUMNS)
        .rev()
        .map(|column| (column, count(column)))
        .max_by_key(|(_, count)| *count)
        .unwrap_or((0, 0))
}

/// Above 0 if the sheet may have this form.
pub fn fit(sheet: &Sheet, stations: &Directory) -> usize {
    station_column(sheet, stations).1
}

pub fn read<'a>(sheet: &'a Sheet, stations: &Directory) -> Result<Vec<Train<'a>>> {
    let column = station_column(sheet, stations).0;
    let mut trains: Vec<Train> = Vec::new();
    for block in blocks(sheet, column, stations)? {
        let columns = block.train_columns(sheet, column)?;
        let cells = block
            .rows
            .iter()
            .flat_map(|(row, ..)| columns.iter().flat_map(|(_, own)| own).map(|&at| row.cell(at)));
        let clock = Clock::of(cells);
        for (name, own) in columns {
            let stops = block.stops(sheet, &own, &clock)?;
            if !stops.is_empty() {
                trains.push(Train { name, sheet, stops });
            }
        }
    }
    Ok(trains)
}

/// Sorts the rows into headers, stations, and titles or notes, which are dropped.
fn blocks<'a>(sheet: &'a Sheet, column: usize, stations: &Directory) -> Result<Vec<Block<'a>>> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut number_above = 0;
    for row in &sheet.rows {
        let follows_gap = row.number > std::mem::replace(&mut number_above, row.number) + 1;
        let corner = row.text(column);
        let others: Vec<&str> = row.filled().filter(|(at, _)| *at > column).map(|(_, text)| text).collect();
        let is_known = is_station(corner, stations);
        let is_heading =
            |row: &Row| matches!(Heading::of(row.text(column)), Some(Heading::Station | Heading::Train));
        let label = others.iter().find_map(|text| event(text));
        let has_times = others.iter().any(|text| Clock::default().parse(&Cell::of_text(text)).is_some());
        let open = blocks.last_mut().filter(|block| block.rows.is_empty());

        let is_header = match open {
            _ if is_known => false,
            _ if others.is_empty() => continue,
            Some(block) if others.len() > 1 && others.iter().all(|text| event(text).is_some()) => {
                block.events = Some(row);
                continue;
            }
            _ if is_heading(row) => true,
            // A row of notes, such as the days on which the trains run.
            Some(block)
                if !has_times
                    && (is_heading(block.header)
                        || block.header.text(column).is_empty() && !corner.is_empty()) =>
            {
                continue;
            }
            // Train numbers can look like `0815`, but not like `08:15`.
            open if corner.is_empty() => {
                let is_new = open.is_some() || blocks.is_empty() || follows_gap || !has_times;
                let has_names = others.iter().any(|text| !is_no_time(text))
                    && others.iter().all(|text| punctuated(text).is_none());
                is_new && has_names && label.is_none()
            }
            _ => !has_times && others.iter().any(|text| !is_no_time(text) && event(text).is_none()),
        };
        if is_header {
            blocks.push(Block { header: row, events: None, rows: Vec::new() });
            continue;
        }
        let Some(block) = blocks.last_mut() else {
            if !is_known {
                continue;
            }
            let help = "put a row above it with `station` and the trains' names, or use `train, station, arrival, departure`";
            return Err(sheet.error(row, column, "no header stands above this row").help(help));
        };
        if let Some((at, text)) = row.filled().find(|(at, text)| *at < column && parse_clock(text).is_some())
        {
            let error = sheet.error(row, at, format!("{} stands to the left of the stations", quote(text)));
            return Err(error.help("move the stations to the first column"));
        }
        let (name, suffix) = station_and_event(corner, stations);
        let station = match block.rows.last() {
            Some((_, above, _)) if corner.is_empty() => *above,
            _ => stops::station(sheet, row, column, name, stations)?,
        };
        block.rows.push((row, station, suffix.or(label)));
    }
    Ok(blocks)
}

impl<'a> Block<'a> {
    /// Each train's name and columns.
    fn train_columns(&self, sheet: &Sheet, station_column: usize) -> Result<Vec<(String, Vec<usize>)>> {
        let mut trains: Vec<(String, Vec<usize>)> = Vec::new();
        let width = self.rows.iter().map(|(row, ..)| row.cells.len()).max().unwrap_or(0);
        for column in station_column + 1..width {
            let name = words::name(self.header.text(column));
            let has_event = self.events.is_some_and(|row| !row.text(column).is_empty());
            match trains.last_mut() {
                Some((last, own)) if has_event && (name.is_empty() || name == *last) => own.push(column),
                _ if matches!(
                    Heading::of(&name),
                    Some(Heading::Km | Heading::Platforms | Heading::Notes)
                ) => {}
                _ if !name.is_empty() => trains.push((name, vec![column])),
                _ => {
                    let is_stray =
                        |row: &&Row| !is_no_time(row.text(column)) && event(row.text(column)).is_none();
                    if let Some(row) = self.rows.iter().map(|(row, ..)| *row).find(is_stray) {
                        return Err(sheet.error(
                            row,
                            column,
                            format!("{} stands under no train", quote(row.text(column))),
                        ));
                    }
                }
            }
        }
        Ok(trains)
    }

    fn stops(&self, sheet: &Sheet, columns: &[usize], clock: &Clock) -> Result<Vec<Stop<'a>>> {
        // First the times at each station, in the order of the page.
        let mut visits: Vec<Visit> = Vec::new();
        for &(row, station, label) in &self.rows {
            for &column in columns.iter().filter(|&&column| event(row.text(column)).is_none()) {
                let label = self.events.and_then(|events| event(events.text(column))).or(label);
                let times = match both_times(row.text(column), clock) {
                    Some((arrival, departure)) => {
                        vec![(arrival, Some(Event::Arrival)), (departure, Some(Event::Departure))]
                    }
                    None => clock.read(sheet, row, column)?.map(|time| (time, label)).into_iter().collect(),
                };
                for (time, label) in times {
                    let entry = (Stamp { time, place: (row, column) }, label);
                    match visits.last_mut() {
                        Some((last, stamps)) if *last == station && stamps.len() == 1 => stamps.push(entry),
                        _ => visits.push((station, vec![entry])),
                    }
                }
            }
        }
        // A column is read upwards if that makes the journey shorter.
        let onward = |from: Time, to: Time| (to - from).rem_euclid(DAY);
        let steps = || visits.windows(2).map(|pair| (pair[0].1[0].0.time, pair[1].1[0].0.time));
        let is_upwards =
            steps().map(|(above, below)| onward(below, above) - onward(above, below)).sum::<Time>() < 0;
        let is_past_midnight =
            steps().all(|(above, below)| above <= below) && steps().any(|(_, below)| below >= DAY);
        if is_upwards && !is_past_midnight {
            visits.reverse();
            for (_, stamps) in &mut visits {
                if matches!(stamps[..], [(above, _), (below, _)] if onward(below.time, above.time) < DAY / 2)
                {
                    stamps.reverse();
                }
                // A label that is meant for reading downwards says nothing here.
                stamps.iter_mut().for_each(|(_, label)| *label = None);
            }
        }
        let stop = |(station, stamps): Visit<'a>| {
            let (arrival, departure) = match stamps[..] {
                [(only, Some(Event::Arrival))] => (Some(only), None),
                [(first, Some(Event::Departure)), (second, Some(Event::Arrival))] => {
                    (Some(second), Some(first))
                }
                [(first, _), (second, _)] => (Some(first), Some(second)),
                _ => (None, Some(stamps[0].0)),
            };
            Stop { station, place: stamps[0].0.place, arrival, departure }
        };
        Ok(visits.into_iter().map(stop).collect())
    }
}

/// `08:10/08:12`, `08:10-08:12` or the two on separate lines of a cell.
fn both_times(text: &str, clock: &Clock) -> Option<(Time, Time)> {
    let (arrival, departure) = text.split_once(['/', '-', '–']).or_else(|| text.split_once(' '))?;
    Some((clock.parse(&Cell::of_text(arrival))?, clock.parse(&Cell::of_text(departure))?))
}
