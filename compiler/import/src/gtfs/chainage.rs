//! Gives each section a direction and each station its kilometre, in the order of a LINE table.
//!
//! A train that runs through a station comes in at one end and leaves at the other. Each such move
//! ties the directions of two sections together. Where the ties contradict each other, as round a
//! triangle, those of the fewest trains give way, and these trains reverse.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::sections::Link;
use super::stations::Stations;
use super::trips::Trip;
use crate::line::{Line, Section, Station, StationId};
use crate::quantity::Metres;
use crate::route::Map;

/// One end of a link: twice the link's position, plus 0 or 1. The other end is `end ^ 1`.
type End = usize;

/// A double-track line that has no speeds yet, and what each station's id has become on it.
pub fn lay_out(stations: &Stations, links: &[Link], trips: &[Trip]) -> (Line, Vec<StationId>) {
    let mut ends_at: Vec<Vec<End>> = vec![Vec::new(); stations.names.len()];
    (0..2 * links.len()).for_each(|end| ends_at[station_at(links, end).0].push(end));
    let alike = tie_ends(stations, links, &ends_at, trips);
    let mut walk =
        Walk { stations, links, ends_at: &ends_at, line: Line::default(), ids: vec![None; ends_at.len()] };

    // A line begins at a terminus if it has one, and then at the one where most trains start or end.
    let mut turns: Vec<usize> = vec![0; ends_at.len()];
    for stop_time in trips.iter().flat_map(|trip| [trip.stop_times.first(), trip.stop_times.last()]).flatten()
    {
        turns[stations.of(stop_time.stop).0] += 1;
    }
    let mut roots: Vec<usize> = (0..ends_at.len()).filter(|&station| !ends_at[station].is_empty()).collect();
    roots.sort_by_key(|&station| (ends_at[station].len() > 1, Reverse(turns[station])));
    for root in roots {
        if walk.ids[root].is_none() {
            walk.network(StationId(root), &|end| alike.equiv(end, ends_at[root][0]));
        }
    }

    let Walk { mut line, ids, .. } = walk;
    let platform_length = line.usual_platform_length();
    line.stations.iter_mut().for_each(|station| station.platform_length = platform_length);
    // A station without a link has only trips that go nowhere, and these are left out.
    (line, ids.into_iter().map(|id| id.unwrap_or(StationId(0))).collect())
}

fn station_at(links: &[Link], end: End) -> StationId {
    links[end / 2].ends[end % 2]
}

/// Joins the ends that are all the low ends of their links, or all the high ones.
fn tie_ends(stations: &Stations, links: &[Link], ends_at: &[Vec<End>], trips: &[Trip]) -> UnionFind<End> {
    let mut alike: UnionFind<End> = UnionFind::new(2 * links.len());
    let mut tie = |a: End, b: End| {
        if !alike.equiv(a, b ^ 1) {
            alike.union(a, b);
            alike.union(a ^ 1, b ^ 1);
        }
    };
    let mut moves: Vec<((End, End), usize)> =
        through_moves(stations, links, ends_at, trips).into_iter().collect();
    moves.sort_by_key(|(_, trains)| Reverse(*trains));
    moves.into_iter().for_each(|((a, b), _)| tie(a, b ^ 1));

    // Where no train says otherwise, lines that part at an acute angle leave by the same end.
    for (station, ends) in ends_at.iter().enumerate() {
        for pair in ends.windows(2) {
            let (here, a, b) =
                (StationId(station), station_at(links, pair[0] ^ 1), station_at(links, pair[1] ^ 1));
            let is_acute =
                stations.distance(a, b) < stations.distance(here, a).hypot(stations.distance(here, b));
            tie(pair[0], if is_acute { pair[1] } else { pair[1] ^ 1 });
        }
    }
    alike
}

/// How much it matters that trains can run from one link to another without reversing.
fn through_moves(
    stations: &Stations,
    links: &[Link],
    ends_at: &[Vec<End>],
    trips: &[Trip],
) -> BTreeMap<(End, End), usize> {
    // Reversing where the timetable has no stop is far less likely than at a stop.
    const PASSING_WEIGHT: usize = 10;
    let mut map = Map::new(ends_at.len());
    links.iter().for_each(|link| map.join(link.ends[0], link.ends[1], link.length));
    let mut patterns: BTreeMap<Vec<StationId>, usize> = BTreeMap::new();
    for trip in trips {
        *patterns.entry(stations.along(trip)).or_default() += trip.series.iter().map(Vec::len).sum::<usize>();
    }
    let end = |at: StationId, towards: StationId| {
        ends_at[at.0].iter().copied().find(|end| station_at(links, end ^ 1) == towards)
    };

    let mut moves: BTreeMap<(End, End), usize> = BTreeMap::new();
    for (pattern, trains) in patterns {
        let mut way: Vec<StationId> = vec![pattern[0]];
        for leg in pattern.windows(2) {
            way.extend(map.shortest(leg[0], leg[1]).into_iter().flat_map(|(_, passed)| passed).skip(1));
        }
        for three in way.windows(3).filter(|three| three[0] != three[2]) {
            if let (Some(a), Some(b)) = (end(three[1], three[0]), end(three[1], three[2])) {
                let weight = if pattern.contains(&three[1]) { 1 } else { PASSING_WEIGHT };
                *moves.entry((a.min(b), a.max(b))).or_default() += weight * trains;
            }
        }
    }
    moves
}

struct Walk<'a> {
    stations: &'a Stations,
    links: &'a [Link],
    ends_at: &'a [Vec<End>],
    line: Line,
    ids: Vec<Option<StationId>>,
}

impl Walk<'_> {
    /// Adds everything that can be reached from `root`, following each line as far as it goes.
    fn network(&mut self, root: StationId, is_low: &dyn Fn(End) -> bool) {
        let first = self.line.stations.len();
        let mut is_done: Vec<bool> = vec![false; self.links.len()];
        let mut pending: Vec<(StationId, End)> = Vec::new();
        self.arrive(root, 0, &mut pending, is_low);
        let mut circles: Vec<Section> = Vec::new();
        while let Some((from, end)) = pending.pop() {
            if std::mem::replace(&mut is_done[end / 2], true) {
                continue;
            }
            let (next, length) = (station_at(self.links, end ^ 1), self.links[end / 2].length);
            let position = self.line[from].position + if is_low(end) { length } else { -length };
            let known = self.ids[next.0];
            let to = known.unwrap_or_else(|| {
                self.arrive(next, position, &mut pending, &|on| is_low(on) == is_low(end))
            });
            let (low, high) = if is_low(end) { (from, to) } else { (to, from) };
            let section = Section { low, high, length, is_double: true, speed: 0.0, signal_spacing: None };
            if known.is_some() { circles.push(section) } else { self.line.sections.push(section) }
        }
        // These come last, as a station's kilometre goes by the first of its sections.
        self.line.sections.append(&mut circles);
        let stations = &mut self.line.stations[first..];
        let lowest = stations.iter().map(|station| station.position).min().unwrap_or(0);
        stations.iter_mut().for_each(|station| station.position -= lowest);
    }

    /// Adds a station. Its links that lead straight on are followed first.
    fn arrive(
        &mut self,
        station: StationId,
        position: Metres,
        pending: &mut Vec<(StationId, End)>,
        leads_on: &dyn Fn(End) -> bool,
    ) -> StationId {
        let id = StationId(self.line.stations.len());
        let name = self.stations.names[station.0].clone();
        self.line.stations.push(Station { name, position, platforms: 2, platform_length: 0 });
        self.ids[station.0] = Some(id);
        let mut ends = self.ends_at[station.0].clone();
        ends.sort_by_key(|&end| leads_on(end));
        pending.extend(ends.into_iter().map(|end| (id, end)));
        id
    }
}
