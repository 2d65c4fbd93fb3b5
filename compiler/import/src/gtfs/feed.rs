//! The files of a feed, a record at a time, since some are far larger than what is wanted of them.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::str::FromStr;

use csv::ByteRecord;

use crate::archive::Folder;
use crate::outcome::{ImportError, Result};
use crate::quantity::{Time, parse_clock};
use crate::words::quote;

pub struct Feed<'a> {
    pub name: &'a str,
    pub folder: &'a mut dyn Folder,
}

pub struct Record<'a> {
    file: &'a str,
    header: &'a [String],
    fields: &'a ByteRecord,
    /// From 1, with the header. Empty lines do not count.
    pub row: usize,
}

impl Feed<'_> {
    /// How messages name a file of the feed.
    pub fn place(&self, file: &str) -> String {
        format!("{}/{file}", self.name.trim_end_matches('/'))
    }

    pub fn require(
        &mut self,
        file: &str,
        columns: &[&str],
        each: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        if self.read(file, columns, each)? {
            return Ok(());
        }
        let help = "a GTFS feed is a ZIP archive or a folder with routes.txt, trips.txt, stops.txt and stop_times.txt";
        Err(ImportError::at(self.name, format!("it has no {file}")).help(help))
    }

    /// Hands each record to `each`, and says whether the file is there. It must have the `columns`.
    pub fn read(
        &mut self,
        file: &str,
        columns: &[&str],
        mut each: impl FnMut(&Record) -> Result<()>,
    ) -> Result<bool> {
        let place = self.place(file);
        let unreadable = |reason: &dyn Display| ImportError::unreadable(&place, reason);
        let Some(bytes) = self.folder.open(file).map_err(|error| unreadable(&error))? else {
            return Ok(false);
        };
        let bytes = in_utf8(bytes).map_err(|error| unreadable(&error))?;
        let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(bytes);

        let mut fields = ByteRecord::new();
        if !reader.read_byte_record(&mut fields).map_err(|error| unreadable(&error))? {
            return Ok(true);
        }
        let heading = |field: &[u8]| text(field).trim_matches(['\u{feff}', '"']).to_lowercase();
        let header: Vec<String> = fields.iter().map(heading).collect();
        if let Some(missing) = columns.iter().find(|&wanted| !header.iter().any(|found| found == wanted)) {
            let error = ImportError::at(format!("{place}, row 1"), format!("there is no column `{missing}`"));
            return Err(if header.len() == 1 {
                error.help("GTFS separates its columns with commas")
            } else {
                error
            });
        }
        let mut row = 1;
        while reader.read_byte_record(&mut fields).map_err(|error| unreadable(&error))? {
            row += 1;
            // Old programs end a file with Ctrl-Z.
            if fields.as_slice().iter().any(|&byte| byte > b' ') {
                each(&Record { file: &place, header: &header, fields: &fields, row })?;
            }
        }
        Ok(true)
    }
}

/// GTFS is UTF-8, but a file that Excel saved as "Unicode text" says plainly what it is.
fn in_utf8<'a>(bytes: Box<dyn Read + 'a>) -> std::io::Result<Box<dyn Read + 'a>> {
    let mut bytes = BufReader::new(bytes);
    if !matches!(bytes.fill_buf()?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Ok(Box::new(bytes));
    }
    let mut whole: Vec<u8> = Vec::new();
    bytes.read_to_end(&mut whole)?;
    Ok(Box::new(Cursor::new(rail_grammar::decode(&whole).map_err(std::io::Error::other)?.text)))
}

/// What is not UTF-8 is taken for Windows-1252.
fn text(field: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(field) {
        Ok(text) => Cow::Borrowed(text.trim()),
        Err(_) => match rail_grammar::decode(field.trim_ascii()) {
            Ok(decoded) => Cow::Owned(decoded.text),
            Err(_) => String::from_utf8_lossy(field),
        },
    }
}

impl Record<'_> {
    /// Empty if there is no such column.
    pub fn text(&self, column: &str) -> Cow<'_, str> {
        let position = self.header.iter().position(|heading| heading == column);
        text(position.and_then(|position| self.fields.get(position)).unwrap_or_default())
    }

    pub fn error(&self, column: &str, message: impl Display) -> ImportError {
        ImportError::at(format!("{}, row {}, column {column}", self.file, self.row), message)
    }

    /// `None` for an empty field. `what` completes "... is not ...".
    pub fn parsed<T>(
        &self,
        column: &str,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        match self.text(column) {
            text if text.is_empty() => Ok(None),
            text => parse(&text)
                .map(Some)
                .ok_or_else(|| self.error(column, format!("{} is not {what}", quote(&text)))),
        }
    }

    pub fn required<T>(&self, column: &str, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.parsed(column, what, parse)?
            .ok_or_else(|| self.error(column, format!("it is empty, and must be {what}")))
    }

    pub fn whole<T: FromStr>(&self, column: &str) -> Result<T> {
        self.required(column, "a whole number", |text| text.strip_suffix(".0").unwrap_or(text).parse().ok())
    }

    pub fn time(&self, column: &str) -> Result<Option<Time>> {
        self.parsed(column, A_TIME, parse_clock)
    }

    pub fn required_time(&self, column: &str) -> Result<Time> {
        self.required(column, A_TIME, parse_clock)
    }
}

const A_TIME: &str = "a time like 08:15:00";
