//! The visible sheets of an XLSX workbook, with Excel's times as clock times.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::Table;
use super::sheet::{Cell, Row, Sheet};
use crate::archive::Archive;
use crate::outcome::{ImportError, Result};
use crate::quantity::{DAY, SECOND, Time, clock, decimal};

const MOST_UNPACKED_BYTES: u64 = 256 << 20;
/// Empty cells to the left of a filled one count too.
const MOST_CELLS: usize = 5_000_000;
/// A time of more days than this has a date in it.
const LONGEST_JOURNEY_IN_DAYS: f64 = 30.0;

pub fn read(table: Table) -> Result<Vec<Sheet>> {
    let mut archive = Archive::new(table.name, Cursor::new(table.bytes))?;
    if archive.unpacked_size() > MOST_UNPACKED_BYTES {
        let reason = format!("it would unpack to more than the limit of {} MiB", MOST_UNPACKED_BYTES >> 20);
        return Err(ImportError::unreadable(table.name, reason));
    }
    archive.verify().map_err(|error| ImportError::unreadable(table.name, error))?;

    let damaged = |error: XlsxError| {
        ImportError::unreadable(table.name, format!("it is no XLSX workbook, or a damaged one ({error})"))
            .help("save the table as CSV or XLSX")
    };
    let mut workbook: Xlsx<_> = Xlsx::new(Cursor::new(table.bytes)).map_err(damaged)?;
    let shown = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    };
    let titles: Vec<String> =
        workbook.sheets_metadata().iter().filter(shown).map(|sheet| sheet.name.clone()).collect();

    let (mut sheets, mut cells): (Vec<Sheet>, usize) = (Vec::new(), 0);
    for title in &titles {
        // Cell by cell, since a range would take room for everything between two far corners.
        let mut reader = workbook.worksheet_cells_reader(title).map_err(damaged)?;
        let mut rows: Vec<Row> = Vec::new();
        while let Some(found) = reader.next_cell().map_err(damaged)? {
            let (cell, (row, column)) = (cell(found.get_value()), found.get_position());
            let (number, column) = (row as usize + 1, column as usize);
            if cell.text.is_empty() {
                continue;
            }
            if rows.last().is_none_or(|last| last.number != number) {
                rows.push(Row { number, cells: Vec::new() });
            }
            let Some(row) = rows.last_mut() else { continue };
            let width = row.cells.len().max(column + 1);
            cells += width - row.cells.len() + cell.text.len() / size_of::<Cell>();
            if cells > MOST_CELLS {
                return Err(ImportError::unreadable(
                    table.name,
                    "it has more than the limit of 5,000,000 cells",
                ));
            }
            row.cells.resize(width, Cell::default());
            row.cells[column] = cell;
        }
        let name = match titles.len() {
            1 => table.name.to_owned(),
            _ => format!("{}, sheet {}", table.name, crate::words::quote(title)),
        };
        sheets.push(Sheet { name, rows, is_comma_separated: false });
    }
    Ok(sheets)
}

fn cell(value: &DataRef) -> Cell {
    let number = |value: f64| Cell { text: decimal(value, 9), is_number: true };
    match value {
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::of_text(text)
        }
        DataRef::SharedString(text) => Cell::of_text(text),
        DataRef::Bool(value) => Cell::of_text(if *value { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => Cell::of_text(&error.to_string()),
        DataRef::Empty => Cell::default(),
        DataRef::DateTime(moment) => match moment.as_f64() {
            days if (0.0..LONGEST_JOURNEY_IN_DAYS).contains(&days) => Cell::of_text(&clock(time_of(days))),
            days if days > 0.0 && days.fract() > 0.0 => Cell::of_text(&clock(time_of(days.fract()))),
            // Midnight, or a number such as 1.5 that Excel took for a date: no number may come of it.
            days if days > 0.0 => Cell::of_text("00:00"),
            days => number(days),
        },
    }
}

/// To the second, as a fraction of a day is rarely exact.
pub fn time_of(days: f64) -> Time {
    (days * (DAY / SECOND) as f64).round() as Time * SECOND
}
