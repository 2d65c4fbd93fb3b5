//! What the headings of columns mean, however they are spelt.

use super::sheet::{Row, Sheet};
use crate::outcome::Result;
use crate::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Station,
    Km,
    Platforms,
    Tracks,
    Speed,
    From,
    PlatformLength,
    SignalSpacing,
    Train,
    Arrival,
    Departure,
    Notes,
}

impl Heading {
    /// The first is the proper one.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Station => &["station", "stations", "station name", "stop", "stop name"],
            Self::Km => &["km", "kilometre", "kilometres", "kilometer", "kilometers", "chainage"],
            Self::Platforms => &["platforms", "platform"],
            Self::Tracks => &["tracks"],
            Self::Speed => &["speed", "line speed", "max speed", "speed limit"],
            Self::From => &["from", "previous", "previous station", "station before", "branch from"],
            Self::PlatformLength => &["platform length"],
            Self::SignalSpacing => &["signal spacing", "block length"],
            Self::Train => &["train", "trains", "train name", "train number", "train no", "train id"],
            Self::Arrival => &["arrival", "arrival time", "arrive", "arrives", "arr"],
            Self::Departure => &["departure", "departure time", "depart", "departs", "dep"],
            Self::Notes => &["notes", "note", "remarks", "remark", "comments", "comment"],
        }
    }

    pub fn text(self) -> &'static str {
        self.spellings()[0]
    }

    pub fn of(text: &str) -> Option<Self> {
        use Heading::*;
        let all = [
            Station,
            Km,
            Platforms,
            Tracks,
            Speed,
            From,
            PlatformLength,
            SignalSpacing,
            Train,
            Arrival,
            Departure,
            Notes,
        ];
        if !text.contains(char::is_alphabetic) {
            return None;
        }
        let squeezed = |text: &str| -> String { text.chars().filter(|c| c.is_alphanumeric()).collect() };
        let name = squeezed(&name_and_unit(text).0);
        all.into_iter().find(|heading| heading.spellings().iter().any(|spelling| squeezed(spelling) == name))
    }
}

/// Parts `Speed (km/h)`, `speed [km/h]` or `speed_kmh`, in lower case.
pub fn name_and_unit(heading: &str) -> (String, String) {
    let heading = heading.to_lowercase().replace('_', " ");
    let is_unit = |word: &str| ["m", "km", "km/h", "kmh", "kph", "mph"].contains(&word);
    let parts =
        heading.split_once(['(', '[']).or_else(|| heading.rsplit_once(' ').filter(|(_, last)| is_unit(last)));
    let (name, unit) = parts.unwrap_or((&heading, ""));
    (name.to_owned(), unit.trim_matches([')', ']', ' ']).to_owned())
}

/// The cells of a row that are headings, with their columns.
pub fn headings(row: &Row) -> impl Iterator<Item = (usize, Heading)> {
    row.filled().filter_map(|(column, text)| Some((column, Heading::of(text)?)))
}

/// The row of a sheet that names its columns.
pub struct Header<'a> {
    pub sheet: &'a Sheet,
    pub position: usize,
    columns: Vec<(usize, Heading)>,
}

impl<'a> Header<'a> {
    /// The first row with the most of the `wanted` headings. Any title stands above it.
    pub fn find(sheet: &'a Sheet, wanted: &[Heading]) -> Option<Self> {
        const MOST_TITLE_ROWS: usize = 100;
        let candidates = sheet.rows.iter().take(MOST_TITLE_ROWS).enumerate().map(|(position, row)| {
            let columns = headings(row).filter(|(_, heading)| wanted.contains(heading)).collect();
            Self { sheet, position, columns }
        });
        candidates.rev().max_by_key(Self::size).filter(|header| header.size() > 0)
    }

    /// How many different headings it has.
    pub fn size(&self) -> usize {
        self.columns.iter().fold(0_u32, |seen, (_, heading)| seen | 1 << *heading as u32).count_ones()
            as usize
    }

    pub fn row(&self) -> &'a Row {
        &self.sheet.rows[self.position]
    }

    pub fn has(&self, heading: Heading) -> bool {
        self.columns.iter().any(|(_, found)| *found == heading)
    }

    pub fn optional(&self, heading: Heading) -> Result<Option<usize>> {
        let mut found = self.columns.iter().filter(|(_, found)| *found == heading).map(|(column, _)| *column);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let message = format!("column {} is `{}` already", first + 1, heading.text());
                Err(self.sheet.error(self.row(), second, message).help("remove or rename one of the two"))
            }
            (first, _) => Ok(first),
        }
    }

    /// `usual` is the header in full, for the help.
    pub fn required(&self, heading: Heading, usual: &str) -> Result<usize> {
        self.optional(heading)?.ok_or_else(|| {
            let place = format!("{}, row {}", self.sheet.name, self.row().number);
            let error = crate::ImportError::at(place, format!("there is no column `{}`", heading.text()));
            match words::nearest(heading.text(), self.others()) {
                Some(meant) => error.help(format!("is {} meant to be it?", words::quote(meant))),
                None => error.help(format!("the header is `{usual}`")),
            }
        })
    }

    /// The headings that mean nothing here.
    pub fn others(&self) -> impl Iterator<Item = &'a str> {
        let is_known =
            |column: usize| self.columns.binary_search_by_key(&column, |(known, _)| *known).is_ok();
        self.row().filled().filter(move |(column, _)| !is_known(*column)).map(|(_, text)| text)
    }
}
