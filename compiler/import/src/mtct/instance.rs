//! The files of an instance, read and checked against each other.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::graphml::{EdgeId, Graph, VertexId};
use crate::archive::Folder;
use crate::outcome::{ImportError, Result};
use crate::quantity::{SECOND, Time};
use crate::words::{self, quote};

const MOST_BYTES: u64 = 64 << 20;
const TRACKS: &str = "network/tracks.graphml";
const SUCCESSORS: &str = "network/successors_cpp.json";
const STATIONS: &str = "timetable/stations.json";
const TRAINS: &str = "timetable/trains.json";
const SCHEDULES: &str = "timetable/schedules.json";

pub struct Instance {
    pub name: String,
    pub graph: Graph,
    /// The edges that a train may take one after the other.
    pub successions: BTreeSet<(EdgeId, EdgeId)>,
    pub stations: Vec<Station>,
    /// Earliest first.
    pub trains: Vec<Train>,
}

pub struct Station {
    pub name: String,
    pub edges: Vec<EdgeId>,
}

pub struct Train {
    pub name: String,
    pub stock: Stock,
    pub entry: VertexId,
    pub exit: VertexId,
    pub earliest_entry: Time,
    pub latest_exit: Time,
    pub stops: Vec<Stop>,
    /// Of its delay.
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub struct Stop {
    /// A position among the stations.
    pub station: usize,
    pub earliest_arrival: Time,
    pub earliest_departure: Time,
    pub least_duration: Time,
}

/// In metres and seconds.
#[derive(Clone, Copy, PartialEq, Deserialize)]
pub struct Stock {
    pub length: f64,
    pub max_speed: f64,
    pub acceleration: f64,
    pub deceleration: f64,
}

#[derive(Deserialize)]
struct Schedule {
    entry: String,
    exit: String,
    t_0: Span,
    t_n: Span,
    stops: Option<Vec<ScheduledStop>>,
}

#[derive(Deserialize)]
struct ScheduledStop {
    station: String,
    begin: Span,
    end: Span,
    min_stopping_time: Option<f64>,
}

/// Older instances have exact times, and newer ones have windows.
#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "a time in seconds, or a list of the earliest and the latest")]
enum Span {
    At(f64),
    Between(f64, f64),
}

#[derive(Default, Deserialize)]
struct Problem {
    train_weights: Option<BTreeMap<String, f64>>,
}

type EdgeNames = Option<Vec<(String, String)>>;

impl Span {
    fn earliest(self) -> Time {
        let (Self::At(seconds) | Self::Between(seconds, _)) = self;
        time(seconds)
    }

    fn latest(self) -> Time {
        let (Self::At(seconds) | Self::Between(_, seconds)) = self;
        time(seconds)
    }
}

/// A time before the start is the start, and one beyond thirty years is as good as never.
fn time(seconds: f64) -> Time {
    (seconds.clamp(0.0, 1e9) * SECOND as f64).round() as Time
}

struct Files<'a> {
    name: &'a str,
    folder: &'a mut dyn Folder,
}

impl Files<'_> {
    fn place(&self, file: &str) -> String {
        format!("{}/{file}", self.name.trim_end_matches('/'))
    }

    fn text(&mut self, file: &str) -> Result<Option<String>> {
        let place = self.place(file);
        let unreadable = |reason: &dyn std::fmt::Display| ImportError::unreadable(&place, reason);
        let Some(reader) = self.folder.open(file).map_err(|error| unreadable(&error))? else {
            return Ok(None);
        };
        let mut bytes: Vec<u8> = Vec::new();
        if reader.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&error))? as u64
            > MOST_BYTES
        {
            return Err(unreadable(&"it is larger than the limit of 64 MiB"));
        }
        Ok(Some(rail_grammar::decode(&bytes).map_err(|error| unreadable(&error))?.text))
    }

    /// MTCT writes `null` for a file with nothing in it.
    fn json<T: DeserializeOwned + Default>(&mut self, file: &str) -> Result<Option<T>> {
        let Some(text) = self.text(file)? else { return Ok(None) };
        let parsed: Option<T> =
            serde_json::from_str(&text).map_err(|error| ImportError::at(self.place(file), error))?;
        Ok(Some(parsed.unwrap_or_default()))
    }

    fn by_name<T: DeserializeOwned>(&mut self, file: &str) -> Result<BTreeMap<String, T>> {
        self.json(file)?.ok_or_else(|| self.missing(file))
    }

    fn missing(&self, file: &str) -> ImportError {
        ImportError::at(self.name, format!("it has no {file}"))
            .help("an MTCT instance has the folders `network` and `timetable`")
    }
}

impl Instance {
    pub fn read(name: &str, folder: &mut dyn Folder) -> Result<Self> {
        let mut files = Files { name, folder };
        let tracks = files.text(TRACKS)?.ok_or_else(|| files.missing(TRACKS))?;
        let graph = Graph::parse(&files.place(TRACKS), &tracks)?;
        let mut instance = Self {
            name: name.to_owned(),
            graph,
            successions: BTreeSet::new(),
            stations: Vec::new(),
            trains: Vec::new(),
        };

        for (key, successors) in files.by_name::<EdgeNames>(SUCCESSORS)? {
            instance
                .add_successors(&key, successors)
                .map_err(|why| ImportError::at(files.place(SUCCESSORS), why))?;
        }
        for (name, edges) in files.by_name::<EdgeNames>(STATIONS)? {
            let edges = instance.edges(edges).map_err(|why| ImportError::at(files.place(STATIONS), why))?;
            instance.stations.extend((!edges.is_empty()).then_some(Station { name, edges }));
        }
        let stock = files.by_name::<Stock>(TRAINS)?;
        let weights =
            files.json::<Problem>("problem_data.json")?.unwrap_or_default().train_weights.unwrap_or_default();
        for (name, schedule) in files.by_name::<Schedule>(SCHEDULES)? {
            let refuse = |file: &str, why: &str| {
                ImportError::at(files.place(file), format!("train {}: {why}", quote(&name)))
            };
            let stock =
                *stock.get(&name).ok_or_else(|| refuse(TRAINS, "it has a schedule, but is missing here"))?;
            let rates = [stock.max_speed, stock.acceleration, stock.deceleration];
            if !(0.0..=1e6).contains(&stock.length) || !rates.iter().all(|rate| (0.001..=1e6).contains(rate))
            {
                return Err(refuse(TRAINS, "its length, speed and rates must lie between 0.001 and 10^6"));
            }
            let weight = weights.get(&name).copied().unwrap_or(1.0);
            if !(0.0..=1e9).contains(&weight) {
                return Err(refuse("problem_data.json", "its weight must lie between 0 and 10^9"));
            }
            let train =
                instance.train(&name, stock, weight, schedule).map_err(|why| refuse(SCHEDULES, &why))?;
            instance.trains.push(train);
        }
        instance.trains.sort_by_key(|train| train.earliest_entry);
        Ok(instance)
    }

    /// `key` is an edge as Python prints a pair: `('a', 'b')`.
    fn add_successors(&mut self, key: &str, successors: EdgeNames) -> std::result::Result<(), String> {
        let ends = key.strip_prefix("('").and_then(|rest| rest.strip_suffix("')")?.split_once("', '"));
        let (from, to) = ends.ok_or_else(|| format!("{} is not an edge like `('a', 'b')`", quote(key)))?;
        let edge = self.edge(from, to)?;
        for next in self.edges(successors)? {
            if self.graph.edges[next.0].from != self.graph.edges[edge.0].to {
                return Err(format!("a successor of {} does not begin where it ends", quote(key)));
            }
            self.successions.insert((edge, next));
        }
        Ok(())
    }

    fn train(
        &self,
        name: &str,
        stock: Stock,
        weight: f64,
        schedule: Schedule,
    ) -> std::result::Result<Train, String> {
        let mut scheduled = schedule.stops.unwrap_or_default();
        scheduled.sort_by_key(|stop| stop.begin.earliest());
        let mut stops: Vec<Stop> = Vec::new();
        for stop in scheduled {
            let station =
                self.stations.iter().position(|station| station.name == stop.station).ok_or_else(|| {
                    let meant = words::nearest(
                        &stop.station,
                        self.stations.iter().map(|station| station.name.as_str()),
                    );
                    let guess = meant.map(|meant| format!("; did you mean {}?", quote(meant)));
                    format!("there is no station {}{}", quote(&stop.station), guess.unwrap_or_default())
                })?;
            let least_duration =
                stop.min_stopping_time.map_or((stop.end.earliest() - stop.begin.latest()).max(0), time);
            let earliest_departure = stop.end.earliest().max(stop.begin.earliest() + least_duration);
            stops.push(Stop {
                station,
                earliest_arrival: stop.begin.earliest(),
                earliest_departure,
                least_duration,
            });
        }
        let (entry, exit) = (self.vertex(&schedule.entry)?, self.vertex(&schedule.exit)?);
        let (earliest_entry, latest_exit) = (schedule.t_0.earliest(), schedule.t_n.latest());
        Ok(Train { name: name.to_owned(), stock, entry, exit, earliest_entry, latest_exit, stops, weight })
    }

    fn vertex(&self, name: &str) -> std::result::Result<VertexId, String> {
        self.graph.vertex(name).ok_or_else(|| format!("the network has no node {}", quote(name)))
    }

    fn edge(&self, from: &str, to: &str) -> std::result::Result<EdgeId, String> {
        let edge = self.graph.edge(self.vertex(from)?, self.vertex(to)?);
        edge.ok_or_else(|| format!("the network has no edge from {} to {}", quote(from), quote(to)))
    }

    fn edges(&self, names: EdgeNames) -> std::result::Result<Vec<EdgeId>, String> {
        names.unwrap_or_default().iter().map(|(from, to)| self.edge(from, to)).collect()
    }
}
