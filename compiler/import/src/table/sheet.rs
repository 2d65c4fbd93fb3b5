//! A table as rows of cells, whatever it was saved as.

use std::fmt::Display;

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
