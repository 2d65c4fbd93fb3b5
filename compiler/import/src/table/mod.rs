//! Spreadsheets: a LINE table, and a timetable in rows or in the printed form.

mod clock;
mod file;
mod heading;
pub(crate) mod line;
pub(crate) mod line_csv;
mod long;
mod number;
mod printed;
mod sheet;
mod stops;
mod workbook;

use self::heading::{Heading, headings};
use self::sheet::Sheet;
use crate::line::{Directory, Line};
use crate::outcome::{ImportError, Imported, Result};
use crate::quantity::{Metres, SECOND, Time, divide_up};
use crate::route::{self, Route};
use crate::timetable::{self, Margins, Service};
use crate::write::{self, Railway};
use crate::{traffic, words};

const BUFFER: Time = 30 * SECOND;
const DWELLS: [Time; 3] = [30 * SECOND, 20 * SECOND, 10 * SECOND];
/// The longest block on double track for which the table gives no spacing.
const USUAL_SPACING: Metres = 3000;

/// A file in CSV, TSV or XLSX.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// How messages name it.
    pub name: &'a str,
    pub bytes: &'a [u8],
}

pub fn import(line_table: Table, timetable: Option<Table>) -> Result<Imported> {
    let mut imported = Imported::default();
    let mut line = line::read(line_table, &mut imported)?;
    let mut services: Vec<Service> = Vec::new();
    if let Some(table) = timetable {
        services = read_timetable(table, &line)?;
        imported.read.push(format!("{}: {}", table.name, timetable::describe(&services)));
    }
    let routes = route::routes(&line, &services)?;
    let margins = Margins { buffer: BUFFER, dwell: dwell(&line, &routes), tolerance: 0 };
    add_signals(&mut line, &services, &routes, margins, &mut imported);
    let timetable_source = timetable.map(|table| words::file_name(table.name)).unwrap_or_default();
    let line_source = words::file_name(line_table.name);
    let railway =
        Railway { line, services: &services, routes: &routes, margins, line_source, timetable_source };
    write::model(railway, &mut imported)?;
    Ok(imported)
}

fn read_timetable(table: Table, line: &Line) -> Result<Vec<Service>> {
    let stations = Directory::of(line);
    let fit = |sheet: &Sheet| long::fit(sheet) + printed::fit(sheet, &stations);
    let mut trains: Vec<stops::Train> = Vec::new();
    let sheets = file::read(table, &fit)?;
    // One workbook may hold the line as well.
    let is_line =
        |sheet: &Sheet| sheet.rows.iter().any(|row| headings(row).any(|(_, found)| found == Heading::Tracks));
    for sheet in sheets.iter().filter(|sheet| !is_line(sheet)) {
        if long::fit(sheet) > 0 {
            trains.extend(long::read(sheet, &stations)?);
        } else if printed::fit(sheet, &stations) > 0 {
            trains.extend(printed::read(sheet, &stations)?);
        }
    }
    if trains.is_empty() {
        let help = "a timetable has the header `train, station, arrival, departure`, or `station` and then a \
            column for each train; the LINE table comes first on the command line";
        return Err(ImportError::at(table.name, "there is no train in it").help(help));
    }
    stops::services(trains, line)
}

/// The longest usual stop that makes no train later than it would be without any.
fn dwell(line: &Line, routes: &[Route]) -> Time {
    let costs_nothing = |dwell: Time, route: &Route| {
        traffic::lateness_alone(line, route, dwell) == traffic::lateness_alone(line, route, 0)
    };
    DWELLS.into_iter().find(|&dwell| routes.iter().all(|route| costs_nothing(dwell, route))).unwrap_or(0)
}

/// Places signals on the sections for which the table gives no spacing.
pub(crate) fn add_signals(
    line: &mut Line,
    services: &[Service],
    routes: &[Route],
    margins: Margins,
    imported: &mut Imported,
) {
    if line.sections.iter().all(|section| section.signal_spacing.is_some()) {
        return;
    }
    let needed = traffic::demand(line, services, routes, margins).blocks;
    for (section, needed) in line.sections.iter_mut().zip(needed) {
        if section.signal_spacing.is_none() {
            let usual = if section.is_double { divide_up(section.length, USUAL_SPACING) } else { 1 };
            section.set_blocks(needed.max(usual));
        }
    }
    let note =
        "signals stand at stations, every 3 km on double track, and wherever else trains follow closely";
    imported.assumed.push(note.to_owned());
}
