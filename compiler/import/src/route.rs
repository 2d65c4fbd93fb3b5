//! The way that a train takes from stop to stop: the stations that it passes, and where it reverses.

use petgraph::algo::astar;
use petgraph::graph::{NodeIndex, UnGraph};
use rustc_hash::FxHashMap;

use crate::line::{Line, StationId, Way};
use crate::outcome::{ImportError, Result};
use crate::quantity::{Metres, Time};
use crate::timetable::Service;

/// A train at a station. Its times count from the train's first departure.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub station: StationId,
    /// Whether the timetable lists the stop.
    pub is_listed: bool,
    pub reverses: bool,
    pub arrival: Option<Time>,
    pub departure: Option<Time>,
    /// Absent at the last stop.
    pub onward: Option<Way>,
}

pub type Route = Vec<Passage>;

impl Passage {
    pub fn stops(&self) -> bool {
        self.is_listed || self.reverses
    }
}

/// Stations joined by distances.
pub struct Map(UnGraph<(), Metres, usize>);

impl Map {
    pub fn new(stations: usize) -> Self {
        let mut graph = UnGraph::with_capacity(stations, stations);
        for _ in 0..stations {
            graph.add_node(());
        }
        Self(graph)
    }

    pub fn join(&mut self, a: StationId, b: StationId, distance: Metres) {
        self.0.add_edge(NodeIndex::new(a.0), NodeIndex::new(b.0), distance);
    }

    pub fn neighbours(&self, station: StationId) -> impl Iterator<Item = StationId> {
        self.0.neighbors(NodeIndex::new(station.0)).map(|node| StationId(node.index()))
    }

    /// The distance and the stations of the shortest way, with both of its ends. Neighbours always
    /// use the section between them.
    pub fn shortest(&self, from: StationId, to: StationId) -> Option<(Metres, Vec<StationId>)> {
        let (start, goal) = (NodeIndex::new(from.0), NodeIndex::new(to.0));
        if let Some(edge) = self.0.find_edge(start, goal) {
            return Some((self.0[edge], vec![from, to]));
        }
        let (distance, nodes) = astar(&self.0, start, |node| node == goal, |edge| *edge.weight(), |_| 0)?;
        Some((distance, nodes.into_iter().map(|node| StationId(node.index())).collect()))
    }
}

/// The route of each service.
pub fn routes(line: &Line, services: &[Service]) -> Result<Vec<Route>> {
    let mut map = Map::new(line.stations.len());
    line.sections.iter().for_each(|section| map.join(section.low, section.high, section.length));
    let exits = line.exits();
    let mut legs: FxHashMap<(StationId, StationId), Option<Vec<Way>>> = FxHashMap::default();
    let ways = |from: StationId, to: StationId| -> Option<Vec<Way>> {
        let way = |pair: &[StationId]| {
            exits[pair[0].0].iter().copied().find(|&way| line.destination(way) == pair[1])
        };
        map.shortest(from, to)?.1.windows(2).map(way).collect()
    };

    let mut routes: Vec<Route> = Vec::new();
    for service in services {
        let mut route = Route::new();
        for call in &service.calls {
            if let Some(from) = route.last().map(|passage| passage.station) {
                let leg = legs.entry((from, call.station)).or_insert_with(|| ways(from, call.station));
                let leg = leg.as_ref().ok_or_else(|| no_way(line, service, from, call.station))?;
                leg.iter().for_each(|&way| go_on(&mut route, way, line));
            } else {
                route.push(passing(call.station));
            }
            if let Some(stop) = route.last_mut() {
                (stop.is_listed, stop.arrival, stop.departure) = (true, call.arrival, call.departure);
            }
        }
        routes.push(route);
    }
    Ok(routes)
}

fn passing(station: StationId) -> Passage {
    Passage { station, is_listed: false, reverses: false, arrival: None, departure: None, onward: None }
}

fn go_on(route: &mut Route, way: Way, line: &Line) {
    let came = route.iter().rev().nth(1).and_then(|before| before.onward);
    if let Some(here) = route.last_mut() {
        here.reverses = came.is_some_and(|came| came.direction != way.direction);
        here.onward = Some(way);
    }
    route.push(passing(line.destination(way)));
}

fn no_way(line: &Line, service: &Service, from: StationId, to: StationId) -> ImportError {
    let (train, from, to) = (service.label(), &line[from].name, &line[to].name);
    ImportError::new(format!("train `{train}` goes from `{from}` to `{to}`, but no line joins them"))
        .help("name the station before each of them in the LINE table's column `from`")
}
