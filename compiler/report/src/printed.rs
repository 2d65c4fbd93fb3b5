//! The timetable as railways print it: stations down and trains across, in one block for each direction
//! of each line.

use std::cmp::Reverse;

use rail_model::{Number, System, Timetable};
use unicode_width::UnicodeWidthStr;

use crate::columns::{Align, columns};
use crate::itinerary::{Itinerary, Journey};
use crate::quantity::TimeFormat;
use crate::spreadsheet;
use crate::stations::Stations;

/// A block of text is cut into tables of about this many characters across.
const LINE: usize = 118;

/// Where the calls of some itineraries stand. It does not depend on their times.
pub(crate) struct Sheet<'a> {
    /// The stations of each block, from the top.
    pub blocks: Vec<Vec<&'a str>>,
    /// One for each itinerary.
    pub columns: Vec<Column>,
}

pub(crate) struct Column {
    pub block: usize,
    /// Each of its calls at a timing point, as its row and its position among the itinerary's calls.
    pub cells: Vec<(usize, usize)>,
}

impl<'a> Sheet<'a> {
    pub fn new(stations: &Stations<'a>, itineraries: &[&Itinerary]) -> Self {
        let listed = |itinerary: &&Itinerary| {
            let calls =
                itinerary.calls.iter().enumerate().filter(|(_, call)| stations.is_timing_point(call.site));
            let mut listed: Vec<_> =
                calls.map(|(at, call)| (at, stations.name(call.site), call.is_entry)).collect();
            // A train may run over one platform of a station to reach another.
            listed.dedup_by(|next, kept| {
                let is_one_call = next.1 == kept.1 && !(next.2 && kept.2);
                if is_one_call && next.2 {
                    *kept = *next;
                }
                is_one_call
            });
            listed.into_iter().map(|(at, name, _)| (at, name)).unzip()
        };
        let listed: Vec<(Vec<usize>, Vec<&str>)> = itineraries.iter().map(listed).collect();
        // The longest journeys lay out the blocks, and the others fit in.
        let mut longest_first: Vec<usize> = (0..listed.len()).collect();
        longest_first.sort_by_key(|&index| Reverse(listed[index].1.len()));
        let mut blocks: Vec<Vec<&str>> = Vec::new();
        let mut block_of = vec![0; listed.len()];
        for index in longest_first {
            let names = &listed[index].1;
            let within = blocks.iter().position(|rows| rows_of(rows, names).is_some());
            let widened =
                || blocks.iter().enumerate().find_map(|(at, rows)| Some((at, merged(rows, names)?)));
            block_of[index] = match within.ok_or_else(widened) {
                Ok(block) => block,
                Err(Some((block, rows))) => {
                    blocks[block] = rows;
                    block
                }
                Err(None) => {
                    blocks.push(names.clone());
                    blocks.len() - 1
                }
            };
        }
        let column = |((calls, names), block): ((Vec<usize>, Vec<&str>), usize)| {
            let rows = rows_of(&blocks[block], &names).expect("a block only gains rows");
            Column { block, cells: rows.into_iter().zip(calls).collect() }
        };
        let columns = listed.into_iter().zip(block_of).map(column).collect();
        Self { blocks, columns }
    }
}

/// The rows in which the names stand, if they do so in this order.
fn rows_of(rows: &[&str], names: &[&str]) -> Option<Vec<usize>> {
    let mut rest = rows.iter().enumerate();
    names.iter().map(|name| rest.find(|(_, row)| *row == name).map(|(at, _)| at)).collect()
}

/// The rows with the names that they lack, if two of the names or more are there, and in the same order.
fn merged<'a>(rows: &[&'a str], names: &[&'a str]) -> Option<Vec<&'a str>> {
    let shared: Vec<&str> = names.iter().copied().filter(|name| rows.contains(name)).collect();
    let places = rows_of(rows, &shared).filter(|places| places.len() >= 2)?;
    let (mut merged, mut places) = (rows[..places[0]].to_vec(), places.into_iter());
    let mut next = merged.len();
    for name in names {
        match rows.contains(name).then(|| places.next()).flatten() {
            Some(place) => {
                merged.extend(&rows[next..=place]);
                next = place + 1;
            }
            None => merged.push(name),
        }
    }
    merged.extend(&rows[next..]);
    Some(merged)
}

/// The tables that `railc schedule --layout printed` prints.
pub fn text(system: &System, timetable: &Timetable) -> String {
    let mut tables = Vec::new();
    let mut has_passing = false;
    for rows in grids(system, timetable, Reader::Person) {
        has_passing |= rows[1..].iter().flat_map(|row| &row[2..]).any(|cell| cell.starts_with('('));
        let width = |column: usize| rows.iter().map(|row| row[column].width() + 2).max().unwrap_or(0);
        let widest = (2..rows[0].len()).map(width).max().unwrap_or(1);
        let across = (LINE.saturating_sub(width(0) + width(1)) / widest).max(1);
        for start in (2..rows[0].len()).step_by(across) {
            let trains = start..rows[0].len().min(start + across);
            let part = rows.iter().filter(|row| row[trains.clone()].iter().any(|cell| !cell.is_empty()));
            let mut part: Vec<Vec<String>> =
                part.map(|row| [&row[..2], &row[trains.clone()]].concat()).collect();
            for at in (2..part.len()).rev() {
                if part[at][0] == part[at - 1][0] && part[at - 1][1] == "arr" && part[at][1] == "dep" {
                    part[at][0].clear();
                }
            }
            let aligns = [vec![Align::Left; 2], vec![Align::Right; trains.len()]].concat();
            tables.push(columns("", &aligns, &part));
        }
    }
    let passing = has_passing.then(|| "A train passes without a stop at a time in brackets.\n".to_owned());
    let rounding = TimeFormat::new(system, timetable).rounding().map(|rounding| rounding + ".\n");
    let notes: String = passing.into_iter().chain(rounding).collect();
    tables.extend(Some(notes).filter(|notes| !notes.is_empty()));
    tables.join("\n")
}

/// The same for a spreadsheet, and for `railc import table`. Without a timetable there is only a header.
pub fn csv(system: &System, timetable: Option<&Timetable>) -> String {
    let grids = timetable.map(|timetable| grids(system, timetable, Reader::Spreadsheet)).unwrap_or_default();
    let mut records = grids.join(&Vec::new());
    if records.is_empty() {
        records.push(vec!["station".to_owned()]);
    }
    let width = records.iter().map(Vec::len).max().unwrap_or(0).max(2);
    records.iter_mut().for_each(|record| record.resize(width, String::new()));
    spreadsheet::for_excel(&records)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reader {
    Person,
    Spreadsheet,
}

/// What one train has at one station: its arrival and its departure, as far as they are printed.
type Cell = [Option<String>; 2];

/// The rows of each block, its header first. Each has the station, `arr` or `dep`, and a cell for each train.
fn grids(system: &System, timetable: &Timetable, reader: Reader) -> Vec<Vec<Vec<String>>> {
    let (stations, journeys) = (Stations::new(system), Journey::all(system, timetable));
    let sheet = Sheet::new(&stations, &journeys.iter().map(|journey| &journey.itinerary).collect::<Vec<_>>());
    let format = TimeFormat::new(system, timetable);
    let name =
        |name: &str| if reader == Reader::Person { name.to_owned() } else { spreadsheet::verbatim(name) };
    let mut grids = Vec::new();
    for (block, names) in sheet.blocks.iter().enumerate() {
        let own = journeys.iter().zip(&sheet.columns).filter(|(_, column)| column.block == block);
        let trains = in_order(own.collect(), names.len());
        let heading = trains.iter().map(|(journey, _)| name(&journey.itinerary.train.name));
        let mut rows = vec![["station".to_owned(), String::new()].into_iter().chain(heading).collect()];
        let cells =
            |&(journey, column): &(&Journey, &Column)| cells(journey, column, names.len(), format, reader);
        let cells: Vec<Vec<Cell>> = trains.iter().map(cells).collect();
        for (row, station) in names.iter().enumerate() {
            // Where no train stands for long enough to show, its departure says it all.
            let has_arrivals = cells.iter().any(|own| own[row][0].is_some() && own[row][0] != own[row][1]);
            let has_departures = cells.iter().any(|own| own[row][1].is_some());
            for (kind, word, is_shown) in [(0, "arr", has_arrivals), (1, "dep", has_departures)] {
                if is_shown {
                    let times = cells.iter().map(|own| own[row][kind].clone().unwrap_or_default());
                    rows.push([name(station), word.to_owned()].into_iter().chain(times).collect());
                }
            }
        }
        grids.push(rows);
    }
    grids
}

fn cells(journey: &Journey, column: &Column, rows: usize, format: TimeFormat, reader: Reader) -> Vec<Cell> {
    let mut cells = vec![Cell::default(); rows];
    let calls = &journey.itinerary.calls;
    for &(row, at) in &column.cells {
        let [arrival, departure] =
            [calls[at].first(), calls[at].last()].map(|at| format.time(journey.time(at)));
        cells[row] = match reader {
            _ if at == 0 => [None, Some(departure)],
            _ if at + 1 == calls.len() => [Some(arrival), None],
            _ if calls[at].is_entry => [Some(arrival), Some(departure)],
            Reader::Person => [None, Some(format!("({arrival})"))],
            Reader::Spreadsheet => [None, Some("|".to_owned())],
        };
    }
    cells
}

/// The trains of a block by when they would pass its top. The first train to reach a row tells how far down
/// in time that row lies. The page orders its columns in the same way.
fn in_order<'a>(
    mut trains: Vec<(&'a Journey<'a>, &'a Column)>,
    rows: usize,
) -> Vec<(&'a Journey<'a>, &'a Column)> {
    let mut offsets: Vec<Option<Number>> = vec![None; rows];
    trains.sort_by_key(|(_, column)| Reverse(column.cells.len()));
    let mut keyed = Vec::new();
    for (journey, column) in trains {
        let time = |at: usize| journey.time(journey.itinerary.calls[at].last());
        let known = column.cells.iter().find_map(|&(row, at)| Some(time(at) - offsets[row].as_ref()?));
        let start = known.unwrap_or_else(|| time(0).clone());
        for &(row, at) in &column.cells {
            offsets[row].get_or_insert_with(|| time(at) - &start);
        }
        keyed.push((start, (journey, column)));
    }
    keyed.sort_by(|one, other| one.0.cmp(&other.0));
    keyed.into_iter().map(|(_, train)| train).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merge(rows: &str, names: &str) -> Option<String> {
        let split = |text| str::split(text, ' ').collect::<Vec<_>>();
        merged(&split(rows), &split(names)).map(|rows| rows.join(" "))
    }

    #[test]
    fn a_branch_joins_the_block_of_its_direction() {
        assert_eq!(merge("A B C D", "A B X Y").as_deref(), Some("A B X Y C D"));
        assert_eq!(merge("D C B A", "Y X B A").as_deref(), Some("D C Y X B A"));
    }

    #[test]
    fn the_other_direction_and_a_line_that_only_touches_get_their_own() {
        assert_eq!(merge("A B C", "C B A"), None);
        assert_eq!(merge("A B C", "X B Y"), None);
    }
}
