//! A table as rows of cells, whatever it was saved as.

use std::fmt::Display;

use rail_grammar::DecodeError;

use super::{Table, workbook};
use crate::outcome::{ImportError, Result};
use crate::words;

pub struct Sheet {
    /// The file, and the sheet if it is a workbook's.
    pub name: String,
    /// Without the empty ones.
    pub rows: Vec<Row>,
    /// Whether commas part the cells, and so are unlikely in decimals.
    pub is_comma_separated: bool,
}

pub struct Row {
    /// From 1, as a spreadsheet or an editor shows it.
    pub number: usize,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    /// A workbook's number, whose text has a decimal point and has lost any zeros at its ends.
    pub is_number: bool,
}

static EMPTY: Cell = Cell { text: String::new(), is_number: false };

impl Cell {
    pub fn of_text(text: &str) -> Self {
        let text = words::tidy(text);
        // An apostrophe keeps a spreadsheet from running or converting what follows it.
        let guarded = |rest: &&str| {
            rest.trim_start_matches('\'').starts_with(|c: char| "=+-@".contains(c) || c.is_ascii_digit())
        };
        let unguarded = text.strip_prefix('\'').filter(guarded).map(str::to_owned);
        Self { text: unguarded.unwrap_or(text), is_number: false }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn text(&self, column: usize) -> &str {
        &self.cell(column).text
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| cell.text.as_str()).enumerate().filter(|(_, text)| !text.is_empty())
    }
}

impl Sheet {
    /// Where a cell is, for a message.
    pub fn place(&self, row: &Row, column: usize) -> String {
        format!("{}, row {}, column {}", self.name, row.number, column + 1)
    }

    pub fn error(&self, row: &Row, column: usize, message: impl Display) -> ImportError {
        ImportError::at(self.place(row, column), message)
    }

    /// The rows of data under a header: not the header again, and no remark that begins with `#`.
    pub fn body(&self, header: usize) -> Result<Vec<&Row>> {
        let (header, below) = (&self.rows[header], &self.rows[header + 1..]);
        let width = header.filled().last().map_or(0, |(column, _)| column + 1);
        let is_remark = |row: &Row| row.text(0).starts_with('#') && row.filled().count() == 1;
        let mut body: Vec<&Row> = Vec::new();
        for row in below.iter().filter(|row| !is_remark(row) && !row.filled().eq(header.filled())) {
            if let Some((column, text)) = row.filled().find(|(column, _)| *column >= width) {
                let error =
                    self.error(row, column, format!("{} stands under no heading", words::quote(text)));
                let help = "put a name or number that has a comma in double quotes";
                return Err(if self.is_comma_separated { error.help(help) } else { error });
            }
            body.push(row);
        }
        Ok(body)
    }
}

/// The sheets of a file. Text is split at the separator that gives the sheet the greatest `fit`.
pub fn read(table: Table, fit: &dyn Fn(&Sheet) -> usize) -> Result<Vec<Sheet>> {
    let unreadable = |reason: &dyn Display| ImportError::unreadable(table.name, reason);
    let save_again = "save it as CSV or XLSX";
    if table.bytes.starts_with(b"PK\x03\x04") {
        return workbook::read(table);
    }
    if table.bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(unreadable(&"it is an old Excel file (XLS), or has a password").help(save_again));
    }
    let text = match rail_grammar::decode(table.bytes) {
        Ok(decoded) => decoded.text,
        Err(DecodeError::Document(kind)) => return Err(unreadable(&format!("it is {kind}")).help(save_again)),
        Err(error) => return Err(unreadable(&error)),
    };
    // The last of the best fits wins, so the likeliest separator comes last.
    let separators =
        b"|\t;,".iter().filter(|&&separator| separator == b',' || text.as_bytes().contains(&separator));
    let sheets = separators.map(|&separator| split(table.name, &text, separator));
    Ok(sheets.max_by_key(fit).into_iter().collect())
}

fn split(name: &str, text: &str, separator: u8) -> Sheet {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows: Vec<Row> = Vec::new();
    // Text in memory with rows of any width gives no errors.
    for record in reader.records().flatten() {
        let Some(position) = record.position() else { continue };
        // A record's position is before the empty lines that precede it.
        let skipped = text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count();
        let cells: Vec<Cell> = record.iter().map(|field| Cell::of_text(unquoted(field))).collect();
        let row = Row { number: position.line() as usize + skipped, cells };
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Sheet { name: name.to_owned(), rows, is_comma_separated: separator == b',' }
}

/// Takes off the quotes that CSV does not: after a space, and in Excel's `="0815"`.
fn unquoted(field: &str) -> &str {
    let opened = field.strip_prefix(" \"").or_else(|| field.strip_prefix("=\""));
    opened.and_then(|rest| rest.trim_end().strip_suffix('"')).unwrap_or(field)
}
