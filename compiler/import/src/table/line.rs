//! Reads the LINE table.

use rustc_hash::FxHashSet;

use super::Table;
use super::file;
use super::heading::{Header, Heading};
use super::number::{COUNT, KILOMETRES, KM_PER_HOUR, METRES, NumberColumn, Units};
use super::sheet::{Row, Sheet};
use crate::line::{Directory, Line, MOST_PLATFORMS, Section, SectionId, Station, StationId};
use crate::outcome::{ImportError, Imported, Result};
use crate::quantity::{Metres, length};
use crate::words::{self, quote};

const USUAL_HEADER: &str = "station, km, platforms, tracks, speed";
pub const HEADINGS: [Heading; 8] = {
    use Heading::*;
    [Station, Km, Platforms, Tracks, Speed, From, PlatformLength, SignalSpacing]
};
/// Under `from`, this begins a line that joins none of those above it.
pub const NOWHERE: &str = "-";
const MOST_STATIONS: usize = 10_000;
const MOST_BLOCKS: i64 = 1000;

/// Reads the table, and adds to `imported` what it says and what it leaves open.
pub fn read(table: Table, imported: &mut Imported) -> Result<Line> {
    let sheets =
        file::read(table, &|sheet| Header::find(sheet, &HEADINGS).map_or(0, |header| header.size()))?;
    let headers = sheets.iter().rev().filter_map(|sheet| Header::find(sheet, &HEADINGS));
    let header = headers.max_by_key(Header::size).ok_or_else(|| {
        ImportError::at(table.name, "it has no header")
            .help(format!("a LINE table begins with `{USUAL_HEADER}`"))
    })?;
    let mut reader = Reader::new(&header)?;
    for row in header.sheet.body(header.position)? {
        reader.row(row)?;
    }
    let line = reader.finish(imported)?;

    imported.read.push(format!("{}: {}", table.name, line.describe()));
    let ignored: Vec<String> = header.others().map(quote).collect();
    if !ignored.is_empty() {
        imported.assumed.push(format!("{} in {} can be left out", words::list(ignored, 5), table.name));
    }
    Ok(line)
}

struct Reader<'a> {
    sheet: &'a Sheet,
    station: usize,
    from: Option<usize>,
    km: NumberColumn<'a>,
    platforms: NumberColumn<'a>,
    tracks: NumberColumn<'a>,
    speed: NumberColumn<'a>,
    platform_length: Option<NumberColumn<'a>>,
    signal_spacing: Option<NumberColumn<'a>>,

    line: Line,
    directory: Directory,
    joined: FxHashSet<(StationId, StationId)>,
    above: Option<StationId>,
    /// The row of each station, and of each section.
    station_rows: Vec<&'a Row>,
    section_rows: Vec<&'a Row>,
}

impl<'a> Reader<'a> {
    fn new(header: &Header<'a>) -> Result<Self> {
        let numbers =
            |column: usize, units: Units| NumberColumn::new(header.sheet, header.row(), column, units);
        let required =
            |heading: Heading, units: Units| numbers(header.required(heading, USUAL_HEADER)?, units);
        let optional =
            |heading: Heading| header.optional(heading)?.map(|column| numbers(column, METRES)).transpose();
        Ok(Self {
            sheet: header.sheet,
            station: header.required(Heading::Station, USUAL_HEADER)?,
            from: header.optional(Heading::From)?,
            km: required(Heading::Km, KILOMETRES)?,
            platforms: required(Heading::Platforms, COUNT)?,
            tracks: required(Heading::Tracks, COUNT)?,
            speed: required(Heading::Speed, KM_PER_HOUR)?,
            platform_length: optional(Heading::PlatformLength)?,
            signal_spacing: optional(Heading::SignalSpacing)?,
            line: Line::default(),
            directory: Directory::default(),
            joined: FxHashSet::default(),
            above: None,
            station_rows: Vec::new(),
            section_rows: Vec::new(),
        })
    }

    fn row(&mut self, row: &'a Row) -> Result<()> {
        let name = words::name(row.text(self.station));
        if name.is_empty() {
            return Err(self.sheet.error(row, self.station, "the station has no name"));
        }
        let position = self.within(&self.km, row, -5e7..=5e7, "a station lies within 50,000 km of km 0")?;
        let position = position.round() as Metres;
        let named = self
            .from
            .map(|column| (column, words::name(row.text(column))))
            .filter(|(_, from)| !from.is_empty());
        let before = match &named {
            None => self.above,
            Some((_, from)) if from == NOWHERE => None,
            Some((column, from)) => Some(self.directory.find(from).ok_or_else(|| {
                let error =
                    self.sheet.error(row, *column, format!("no row above has a station {}", quote(from)));
                self.directory.suggest(from, error)
            })?),
        };
        let known = self.directory.find(&name).filter(|&id| self.line[id].name == name);
        let station = match known {
            // A second row for a station closes a circle, and must say from where.
            Some(id) if named.is_some() && before.is_some_and(|before| before != id) => id,
            Some(id) => {
                let message =
                    format!("{} is in row {} already", quote(&name), self.station_rows[id.0].number);
                let help = "for a branch or a circle, name the station before in a column `from`";
                return Err(self.sheet.error(row, self.station, message).help(help));
            }
            None => self.add_station(row, name, position)?,
        };
        self.above = Some(station);
        before.map_or(Ok(()), |before| self.add_section(row, before, station, position))
    }

    fn add_station(&mut self, row: &'a Row, name: String, position: Metres) -> Result<StationId> {
        let id = StationId(self.line.stations.len());
        if id.0 == MOST_STATIONS {
            return Err(self.sheet.error(row, self.station, "a line has at most 10,000 stations"));
        }
        let platforms =
            self.whole(&self.platforms, row, MOST_PLATFORMS, "a station has 1 to 100 platforms")?;
        let platform_length =
            self.metres(&self.platform_length, row, 10.0..=10_000.0, "a platform is 10 to 10,000 m long")?;
        self.directory.add(&name, id);
        self.line.stations.push(Station {
            name,
            position,
            platforms,
            platform_length: platform_length.unwrap_or(0),
        });
        self.station_rows.push(row);
        Ok(id)
    }

    fn add_section(&mut self, row: &'a Row, from: StationId, to: StationId, position: Metres) -> Result<()> {
        let (distance, other) = (position - self.line[from].position, quote(&self.line[from].name));
        if distance == 0 {
            let error = self.sheet.error(row, self.km.column, format!("{other} is at the same km"));
            return Err(
                error.help("km is the position along the line, not the distance from the station before")
            );
        }
        if !self.joined.insert((from.min(to), from.max(to))) {
            return Err(self.sheet.error(
                row,
                self.station,
                format!("a row above joins this station to {other} already"),
            ));
        }
        // Kilometres that turn round without a word are more likely a slip than a switchback.
        let is_named = self.from.is_some_and(|column| !row.text(column).is_empty());
        let last = self.line.sections.last().filter(|last| last.low == from || last.high == from);
        if !is_named && last.is_some_and(|last| (last.high == from) != (distance > 0)) {
            let help = format!(
                "if the line does turn back or branch here, write {other} or its junction in a column `from`"
            );
            return Err(self
                .sheet
                .error(row, self.km.column, format!("the kilometres turn back after {other}"))
                .help(help));
        }
        let (low, high) = if distance > 0 { (from, to) } else { (to, from) };
        let section = Section {
            low,
            high,
            length: distance.abs(),
            is_double: self.whole(&self.tracks, row, 2, "a line has 1 or 2 tracks")? == 2,
            speed: self.within(&self.speed, row, 1.0..=100_000.0, "a speed is 1 to 100,000 km/h")?,
            signal_spacing: self.metres(
                &self.signal_spacing,
                row,
                50.0..=1e8,
                "signals are at least 50 m apart",
            )?,
        };
        if let Some(spacing) = self.signal_spacing.as_ref().filter(|_| section.blocks() > MOST_BLOCKS) {
            return Err(self.sheet.error(
                row,
                spacing.column,
                "that is more than 1,000 signals between two stations",
            ));
        }
        self.line.sections.push(section);
        self.section_rows.push(row);
        Ok(())
    }

    fn finish(mut self, imported: &mut Imported) -> Result<Line> {
        if self.line.sections.is_empty() {
            return Err(ImportError::at(&self.sheet.name, "a line needs at least two stations"));
        }
        if let Some(alone) = self.line.exits().iter().position(Vec::is_empty) {
            return Err(self.sheet.error(
                self.station_rows[alone],
                self.station,
                "no line leads to this station",
            ));
        }
        let given =
            self.line.stations.iter().map(|station| station.platform_length).filter(|&given| given > 0).min();
        let usual = given.unwrap_or_else(|| self.line.usual_platform_length());
        let mut open =
            self.line.stations.iter_mut().filter(|station| station.platform_length == 0).peekable();
        if open.peek().is_some() {
            let which = if given.is_some() { "the other platforms" } else { "platforms" };
            imported.assumed.push(format!("{which} are {} long", length(usual)));
        }
        open.for_each(|station| station.platform_length = usual);
        if let Some(SectionId(short)) = self.line.section_ids().find(|&id| self.line.open_length(id) <= 0) {
            let apart = length(self.line.sections[short].length);
            let message = format!("the stations are {apart} apart, so their platforms would touch");
            return Err(self.sheet.error(self.section_rows[short], self.km.column, message));
        }
        Ok(self.line)
    }

    fn within(&self, column: &NumberColumn, row: &Row, range: Range, rule: &str) -> Result<f64> {
        Some(column.require(row)?)
            .filter(|value| range.contains(value))
            .ok_or_else(|| self.broken(column, row, rule))
    }

    fn whole(&self, column: &NumberColumn, row: &Row, most: usize, rule: &str) -> Result<usize> {
        let value = self.within(column, row, 1.0..=most as f64, rule)?;
        if value.fract() == 0.0 { Ok(value as usize) } else { Err(self.broken(column, row, rule)) }
    }

    fn metres(
        &self,
        column: &Option<NumberColumn>,
        row: &Row,
        range: Range,
        rule: &str,
    ) -> Result<Option<Metres>> {
        let Some(column) = column else { return Ok(None) };
        match column.get(row)? {
            Some(value) if !range.contains(&value) => {
                Err(self.broken(column, row, rule).help("the unit is the metre"))
            }
            value => Ok(value.map(|value| value.round() as Metres)),
        }
    }

    fn broken(&self, column: &NumberColumn, row: &Row, rule: &str) -> ImportError {
        self.sheet.error(row, column.column, format!("{rule}, not {}", quote(row.text(column.column))))
    }
}

type Range = std::ops::RangeInclusive<f64>;
