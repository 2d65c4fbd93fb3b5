//! Reads the sheets of a text file or a workbook.

use std::fmt::Display;

use rail_grammar::DecodeError;

use super::sheet::{Cell, Row, Sheet};
use super::{Table, workbook};
use crate::outcome::{ImportError, Result};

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
