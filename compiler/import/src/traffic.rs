//! What a timetable asks of the track, found by running it once.
//!
//! Every train leaves as soon as it may and runs at the line's speed, on its own side of a double
//! track with as many signals and platforms as it can use. Trains take points in the order in which
//! they reach them. What they used is then enough for the timetable, and the run is the proof of it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::line::{CROSSOVER, Direction, Line, SectionId, StationId, Way};
use crate::quantity::{Metres, Time, divide_up, running_time};
use crate::route::Route;
use crate::timetable::{Margins, Service};

/// Nobody puts signals closer together than this, or more of them between two stations.
const SHORTEST_BLOCK: Metres = 200;
const MOST_BLOCKS: i64 = 100;
/// Before any event, and still safe to add to.
const LONG_AGO: Time = Time::MIN / 4;

pub struct Demand {
    /// For each station. The odd one, if any, is on the side of the rising trains.
    pub platforms: Vec<usize>,
    /// For each section.
    pub blocks: Vec<i64>,
    /// The most by which a train missed a published time.
    pub lateness: Time,
}

/// What a train is about to do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Leave,
    Enter,
}

struct Train<'a> {
    route: &'a Route,
    start: Time,
    /// The passage at the station where the train is, or from which it comes.
    position: usize,
    /// The side of the station on which it stands.
    side: Direction,
}

/// The trains on one track of a section.
#[derive(Clone, Copy)]
struct Stream {
    last_in: Time,
    last_out: Time,
    least_gap: Time,
}

#[derive(Clone)]
struct Side {
    /// When the points are free again, at each end of the station.
    points_free: [Time; 2],
    /// When one more platform is taken, or one fewer.
    changes: Vec<(Time, i32)>,
}

struct Traffic<'a> {
    line: &'a Line,
    margins: Margins,
    train_length: Metres,
    streams: Vec<[Stream; 2]>,
    sides: Vec<[Side; 2]>,
    lateness: Time,
}

pub fn demand(line: &Line, services: &[Service], routes: &[Route], margins: Margins) -> Demand {
    let stream = Stream { last_in: LONG_AGO, last_out: LONG_AGO, least_gap: -LONG_AGO };
    let side = Side { points_free: [LONG_AGO; 2], changes: Vec::new() };
    let mut traffic = Traffic {
        line,
        margins,
        train_length: line.train_length(),
        streams: vec![[stream; 2]; line.sections.len()],
        sides: vec![[side.clone(), side]; line.stations.len()],
        lateness: 0,
    };

    let mut trains: Vec<Train> = Vec::new();
    let mut agenda: BinaryHeap<Reverse<(Time, Move, usize)>> = BinaryHeap::new();
    for (service, route) in services.iter().zip(routes) {
        let side = route[0].onward.map_or(Direction::Rising, |way| way.direction);
        for &start in &service.starts {
            traffic.side(route[0].station, side).changes.push((start - margins.dwell, 1));
            agenda.push(Reverse((start, Move::Leave, trains.len())));
            trains.push(Train { route, start, position: 0, side });
        }
    }
    while let Some(Reverse((time, next, index))) = agenda.pop() {
        let train = &mut trains[index];
        match (next, train.route[train.position].onward) {
            (Move::Leave, Some(way)) => {
                agenda.push(Reverse((traffic.leave(train, way, time), Move::Enter, index)))
            }
            (Move::Enter, Some(way)) => {
                agenda.push(Reverse((traffic.enter(train, way, time), Move::Leave, index)))
            }
            (_, None) => traffic.free_platform(train, time),
        }
    }

    Demand {
        blocks: line.section_ids().map(|section| traffic.blocks(section)).collect(),
        platforms: traffic.sides.iter_mut().map(platforms).collect(),
        lateness: traffic.lateness,
    }
}

impl Traffic<'_> {
    /// Sends a train that is ready at `ready` onto the line, and gives its time at the next home signal.
    fn leave(&mut self, train: &Train, way: Way, ready: Time) -> Time {
        let passage = &train.route[train.position];
        let speed = self.line[way.section].speed;
        let end = way.direction as usize;
        // A train that has reversed stands on the wrong side, and crosses over.
        let sides = [train.side, way.direction];
        let detour = if passage.reverses { running_time(CROSSOVER, speed) } else { 0 };

        let mut time = ready.max(self.stream(way).last_in + self.least_headway(way.section));
        for side in sides {
            time = time.max(self.side(passage.station, side).points_free[end]);
        }
        self.compare(time, train, passage.departure);

        let cleared = time + detour + running_time(self.train_length, speed);
        for side in sides {
            self.side(passage.station, side).points_free[end] = cleared + self.margins.buffer;
        }
        self.free_platform(train, cleared);
        let stream = self.stream(way);
        stream.least_gap = stream.least_gap.min(time - stream.last_in);
        stream.last_in = time + detour;
        time + detour + running_time(self.line.open_length(way.section), speed)
    }

    /// Lets a train in from the home signal, and gives the time at which it is ready to go on.
    fn enter(&mut self, train: &mut Train, way: Way, at_signal: Time) -> Time {
        (train.position, train.side) = (train.position + 1, way.direction);
        let passage = &train.route[train.position];
        let speed = self.line[way.section].speed;
        let end = way.direction.opposite() as usize;
        let occupied = running_time(self.train_length, speed) + self.margins.buffer;

        let behind = at_signal.max(self.stream(way).last_out + self.least_headway(way.section));
        let side = self.side(passage.station, way.direction);
        let time = behind.max(side.points_free[end]);
        side.points_free[end] = time + occupied;
        side.changes.push((time, 1));
        let stream = self.stream(way);
        stream.least_gap = stream.least_gap.min(at_signal - stream.last_out);
        stream.last_out = time;

        let arrival = time + running_time(self.line[passage.station].platform_length, speed);
        self.compare(arrival, train, passage.arrival);
        let dwell = if passage.stops() && passage.onward.is_some() { self.margins.dwell } else { 0 };
        (arrival + dwell).max(passage.departure.map_or(LONG_AGO, |departure| train.start + departure))
    }

    fn free_platform(&mut self, train: &Train, time: Time) {
        let free = time + self.margins.buffer;
        self.side(train.route[train.position].station, train.side).changes.push((free, -1));
    }

    fn compare(&mut self, actual: Time, train: &Train, published: Option<Time>) {
        if let Some(published) = published {
            self.lateness = self.lateness.max(actual - train.start - published);
        }
    }

    fn side(&mut self, station: StationId, side: Direction) -> &mut Side {
        &mut self.sides[station.0][side as usize]
    }

    fn stream(&mut self, way: Way) -> &mut Stream {
        &mut self.streams[way.section.0][way.direction as usize]
    }

    fn most_blocks(&self, section: SectionId) -> i64 {
        (self.line.open_length(section) / SHORTEST_BLOCK).clamp(1, MOST_BLOCKS)
    }

    /// How closely trains can follow each other with so many blocks.
    fn headway(&self, section: SectionId, blocks: i64) -> Time {
        let block = divide_up(self.line.open_length(section), blocks);
        running_time(block + self.train_length, self.line[section].speed) + self.margins.buffer
    }

    fn least_headway(&self, section: SectionId) -> Time {
        self.headway(section, self.most_blocks(section))
    }

    /// The fewest blocks that let the trains follow as closely as they did.
    fn blocks(&self, section: SectionId) -> i64 {
        let [rising, falling] = self.streams[section.0];
        let (gap, most) = (rising.least_gap.min(falling.least_gap), self.most_blocks(section));
        (1..most).find(|&blocks| self.headway(section, blocks) <= gap).unwrap_or(most)
    }
}

/// Enough for the most trains that were on each side at once, and at least one for each side.
fn platforms(sides: &mut [Side; 2]) -> usize {
    let [rising, falling] = sides.each_mut().map(|side| {
        side.changes.sort_unstable();
        let (mut present, mut most) = (0, 1);
        for (_, change) in &side.changes {
            present += change;
            most = present.max(most);
        }
        most as usize
    });
    (2 * rising - 1).max(2 * falling)
}

/// By how much in all a train misses its published times when it has the line to itself.
pub fn lateness_alone(line: &Line, route: &Route, dwell: Time) -> Time {
    let (mut time, mut lateness): (Time, Time) = (0, 0);
    for pair in route.windows(2) {
        let (Some(way), next) = (pair[0].onward, &pair[1]) else { continue };
        time += running_time(line[way.section].length, line[way.section].speed);
        lateness += next.arrival.map_or(0, |due| (time - due).max(0));
        if next.stops() && next.onward.is_some() {
            time += dwell;
        }
        if let Some(due) = next.departure {
            lateness += (time - due).max(0);
            time = time.max(due);
        }
    }
    lateness
}
