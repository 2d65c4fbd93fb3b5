//! A railway as a LINE table describes it: stations, and the sections of line between them.
//!
//! Each station has two ends. A section leaves the high end of one station for the low end of
//! another, so a train that does not reverse keeps its direction along the kilometres.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::outcome::ImportError;
use crate::quantity::{Metres, divide_up, length};
use crate::words;

/// The length of a platform that nobody gave, where the stations are far enough apart for it.
const USUAL_PLATFORM: Metres = 150;
/// What a train runs in addition when it changes tracks at a station.
pub const CROSSOVER: Metres = 30;
pub const MOST_PLATFORMS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StationId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SectionId(pub usize);

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub stations: Vec<Station>,
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    pub position: Metres,
    pub platforms: usize,
    pub platform_length: Metres,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub low: StationId,
    pub high: StationId,
    /// From the middle of one station to the middle of the other.
    pub length: Metres,
    pub is_double: bool,
    /// In km/h.
    pub speed: f64,
    /// The greatest distance between signals. Without it there are none between the stations.
    pub signal_spacing: Option<Metres>,
}

/// Also names the end of a station through which such a train leaves, and its usual side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Direction {
    /// Towards higher kilometres.
    Rising,
    Falling,
}

/// A section in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Way {
    pub section: SectionId,
    pub direction: Direction,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Rising, Self::Falling];

    pub fn opposite(self) -> Self {
        if self == Self::Rising { Self::Falling } else { Self::Rising }
    }
}

impl Section {
    /// Where a train in this direction comes from, and where it goes.
    pub fn ends(&self, direction: Direction) -> (StationId, StationId) {
        if direction == Direction::Rising { (self.low, self.high) } else { (self.high, self.low) }
    }

    pub fn blocks(&self) -> i64 {
        self.signal_spacing.map_or(1, |spacing| divide_up(self.length, spacing))
    }

    pub fn set_blocks(&mut self, blocks: i64) {
        self.signal_spacing = Some(divide_up(self.length, blocks));
    }
}

impl Line {
    pub fn station_ids(&self) -> impl Iterator<Item = StationId> + use<> {
        (0..self.stations.len()).map(StationId)
    }

    pub fn section_ids(&self) -> impl Iterator<Item = SectionId> + use<> {
        (0..self.sections.len()).map(SectionId)
    }

    /// For each station, the ways that lead out of it.
    pub fn exits(&self) -> Vec<Vec<Way>> {
        let mut exits: Vec<Vec<Way>> = vec![Vec::new(); self.stations.len()];
        for section in self.section_ids() {
            for direction in Direction::BOTH {
                exits[self[section].ends(direction).0.0].push(Way { section, direction });
            }
        }
        exits
    }

    pub fn destination(&self, way: Way) -> StationId {
        self[way.section].ends(way.direction).1
    }

    /// The part of a section that lies between the platforms.
    pub fn open_length(&self, section: SectionId) -> Metres {
        let Section { low, high, length, .. } = self[section];
        length - (self[low].platform_length + self[high].platform_length) / 2
    }

    /// A platform length that leaves at least half of every section open.
    pub fn usual_platform_length(&self) -> Metres {
        let shortest = self.sections.iter().map(|section| section.length).min();
        shortest.map_or(USUAL_PLATFORM, |shortest| (shortest / 20 * 10).clamp(1, USUAL_PLATFORM))
    }

    /// The longest train that fits every platform.
    pub fn train_length(&self) -> Metres {
        self.stations.iter().map(|station| station.platform_length).min().unwrap_or(USUAL_PLATFORM)
    }

    pub fn describe(&self) -> String {
        let total: Metres = self.sections.iter().map(|section| section.length).sum();
        let single: Metres =
            self.sections.iter().filter(|each| !each.is_double).map(|each| each.length).sum();
        let tracks = match single {
            0 => "all double track".to_owned(),
            _ if single == total => "all single track".to_owned(),
            _ => format!("{} of it single track", length(single)),
        };
        format!("{} on {} of line, {tracks}", words::count(self.stations.len(), "station"), length(total))
    }
}

/// Finds stations by name. Letter case counts only where it tells two of them apart.
#[derive(Default)]
pub struct Directory {
    exact: FxHashMap<String, StationId>,
    lower_case: FxHashMap<String, Option<StationId>>,
    names: Vec<String>,
}

impl Directory {
    pub fn of(line: &Line) -> Self {
        let mut directory = Self::default();
        line.station_ids().for_each(|id| directory.add(&line[id].name, id));
        directory
    }

    pub fn add(&mut self, name: &str, id: StationId) {
        self.exact.insert(name.to_owned(), id);
        self.lower_case.entry(name.to_lowercase()).and_modify(|found| *found = None).or_insert(Some(id));
        self.names.push(name.to_owned());
    }

    pub fn find(&self, name: &str) -> Option<StationId> {
        self.exact.get(name).copied().or_else(|| *self.lower_case.get(&name.to_lowercase())?)
    }

    /// Adds a suggestion to an error about a name that is not here.
    pub fn suggest(&self, name: &str, error: ImportError) -> ImportError {
        match words::nearest(name, self.names.iter().map(String::as_str)) {
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None if self.names.is_empty() => error,
            None => error.help(format!("the stations are {}", words::list(&self.names, 12))),
        }
    }
}

impl Index<StationId> for Line {
    type Output = Station;

    fn index(&self, id: StationId) -> &Station {
        &self.stations[id.0]
    }
}

impl Index<SectionId> for Line {
    type Output = Section;

    fn index(&self, id: SectionId) -> &Section {
        &self.sections[id.0]
    }
}

impl IndexMut<SectionId> for Line {
    fn index_mut(&mut self, id: SectionId) -> &mut Section {
        &mut self.sections[id.0]
    }
}
