//! The track that a line stands for, and the names of its parts.
//!
//! ```text
//! ──>──1───┬─ platform[1] ─┬───3──>──      rising
//!        ╳                   ╳
//! ──<──2───┴─ platform[2] ─┴───4──<──      falling
//! ```
//!
//! Where double track meets two or more platforms, that end of the station has a signal for each
//! side, so that opposing trains do not touch. Any other end has one signal for all its tracks.
//! Each signal is also the points there: a train waits before it, on the line or at the platform.

use std::ops::Range;

use super::names::{Family, Names};
use crate::line::{Direction, Line, SectionId, StationId, Way};

pub struct Track<'a> {
    pub line: &'a Line,
    pub exits: Vec<Vec<Way>>,
    stations: Vec<StationTrack>,
    sections: Vec<SectionTrack>,
}

pub struct StationTrack {
    pub place: String,
    pub platforms: Family,
    pub signals: Family,
    /// Two for each end that has two signals.
    pub crossovers: Family,
    pub buffer_stops: Family,
    /// How many signals there are at the low end and at the high end. A dead end has none.
    signals_at: [usize; 2],
}

/// Segments and signals are indexed by track and then along the kilometres, as far as there are several.
pub struct SectionTrack {
    segments: String,
    signals: String,
    is_double: bool,
    pub blocks: i64,
}

impl<'a> Track<'a> {
    pub fn new(line: &'a Line, names: &mut Names) -> Self {
        let exits = line.exits();
        let places: Vec<String> = line.stations.iter().map(|station| names.plain(&station.name)).collect();
        let mut stations: Vec<StationTrack> = Vec::new();
        for ((station, place), exits) in line.stations.iter().zip(places).zip(&exits) {
            let signals_at = [Direction::Falling, Direction::Rising].map(|end| {
                let sections = exits.iter().filter(|way| way.direction == end);
                let tracks = sections.map(|way| if line[way.section].is_double { 2 } else { 1 });
                tracks.max().unwrap_or(0).min(station.platforms)
            });
            let mut family =
                |what: &str, size: usize| names.family(&format!("{} {what}", station.name), size);
            stations.push(StationTrack {
                place,
                platforms: family("platform", station.platforms),
                signals: family("signal", signals_at.iter().sum()),
                crossovers: family("crossover", signals_at.iter().filter(|&&signals| signals == 2).sum()),
                buffer_stops: family(
                    "buffer stop",
                    if signals_at.contains(&0) { station.platforms } else { 0 },
                ),
                signals_at,
            });
        }
        let mut sections: Vec<SectionTrack> = Vec::new();
        for section in &line.sections {
            let name = format!("{} - {}", line[section.low].name, line[section.high].name);
            let (segments, signals) = (names.indexed(&name), names.indexed(&format!("{name} signal")));
            sections.push(SectionTrack {
                segments,
                signals,
                is_double: section.is_double,
                blocks: section.blocks(),
            });
        }
        Self { line, exits, stations, sections }
    }

    pub fn station(&self, id: StationId) -> &StationTrack {
        &self.stations[id.0]
    }

    pub fn section(&self, id: SectionId) -> &SectionTrack {
        &self.sections[id.0]
    }

    /// The side of a station's end that a section joins for trains in this direction. Single track
    /// joins the side on which trains leave.
    pub fn side_joined(&self, section: SectionId, direction: Direction, end: Direction) -> Direction {
        if self.line[section].is_double { direction } else { end }
    }

    /// The signals at which a way leaves one station and enters the next.
    pub fn signals_around(&self, way: Way) -> (String, String) {
        let (from, to) = self.line[way.section].ends(way.direction);
        let signal = |station: StationId, end: Direction| {
            self.station(station).signal(end, self.side_joined(way.section, way.direction, end))
        };
        (signal(from, way.direction), signal(to, way.direction.opposite()))
    }
}

impl StationTrack {
    pub fn signals_at(&self, end: Direction) -> usize {
        self.signals_at[usize::from(end == Direction::Rising)]
    }

    pub fn signal(&self, end: Direction, side: Direction) -> String {
        let before = if end == Direction::Rising { self.signals_at[0] } else { 0 };
        self.signals.at(before + if self.signals_at(end) == 2 { side as usize } else { 0 })
    }

    /// The crossover between the line on this side and the platforms on the other.
    pub fn crossover(&self, end: Direction, side: Direction) -> String {
        let before = if end == Direction::Rising && self.signals_at[0] == 2 { 2 } else { 0 };
        self.crossovers.at(before + side as usize)
    }

    pub fn platforms_on(&self, side: Direction) -> Range<usize> {
        let middle = self.platforms.size.div_ceil(2);
        if side == Direction::Rising { 0..middle } else { middle..self.platforms.size }
    }
}

impl SectionTrack {
    /// `block` is an index or a range.
    pub fn segment(&self, track: Direction, block: &str) -> String {
        self.member(&self.segments, track, (self.blocks > 1).then_some(block))
    }

    /// The signal at the high end of a block.
    pub fn signal(&self, track: Direction, block: &str) -> String {
        self.member(&self.signals, track, (self.blocks > 2).then_some(block))
    }

    /// The segment of a track at the station that a train leaves in this direction.
    pub fn segment_leaving(&self, track: Direction, direction: Direction) -> String {
        self.segment(track, &if direction == Direction::Rising { 1 } else { self.blocks }.to_string())
    }

    /// The first signal on the open line for a train in this direction.
    pub fn first_signal(&self, direction: Direction) -> String {
        self.signal(direction, &if direction == Direction::Rising { 1 } else { self.blocks - 1 }.to_string())
    }

    pub fn tracks(&self) -> &'static [Direction] {
        if self.is_double { &Direction::BOTH } else { &[Direction::Rising] }
    }

    fn member(&self, base: &str, track: Direction, block: Option<&str>) -> String {
        match (self.is_double.then_some(track as usize + 1), block) {
            (Some(track), Some(block)) => format!("{base}[{track}, {block}]"),
            (Some(track), None) => format!("{base}[{track}]"),
            (None, Some(block)) => format!("{base}[{block}]"),
            (None, None) => base.to_owned(),
        }
    }
}
