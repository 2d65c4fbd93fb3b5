//! Puts a network on a grid, the way track plans are drawn: trains run sideways, the main line is
//! straight, and every other track is as straight as it can be.
//!
//! The steps are those of layered graph drawing (Sugiyama, Tagawa and Toda, 1981), with the moves
//! through a node deciding on which side a segment leaves it, and whole tracks in place of nodes
//! when rows are given out.

mod columns;
mod orient;
mod rows;
mod station_plan;
mod tracks;

use rail_model::{NodeId, NodeKind, PlaceId, SegmentId};

use crate::picture::trackwork::Trackwork;

pub(crate) use orient::Heading;

/// Stacking tracks takes quadratic time, and nobody could read a picture with more.
const MOST_POINTS: usize = 20_000;

pub(crate) struct Layout {
    /// The nodes by their ids, then the points where a segment passes a column.
    pub points: Vec<Point>,
    /// For each segment, its points from its left node to its right one.
    pub courses: Vec<Vec<usize>>,
    pub headings: Vec<Heading>,
    /// The main line of the largest part comes first.
    pub tracks: Vec<Track>,
    /// For each node, the place whose nodes stand in one column with it.
    pub places: Vec<Option<PlaceId>>,
    /// How far along the line each node lies, in the unit of the trackwork's lengths.
    pub distances: Vec<f64>,
    /// False for a network that is too large to lay out. It is one track, good for distances alone.
    pub has_rows: bool,
    /// Its rows fan out from one station, so its tracks need not be straight.
    pub is_station_plan: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub column: usize,
    /// Tracks lie two rows apart, which leaves a row for the middle of a crossover.
    pub row: i32,
    pub track: usize,
}

/// Points in consecutive columns of one row.
pub(crate) struct Track {
    pub points: Vec<usize>,
    /// The earlier track that this one branches from or runs beside. A main line has none.
    pub parent: Option<usize>,
    /// It only crosses over between two tracks.
    pub crossover: bool,
}

impl Layout {
    pub fn new(trackwork: &Trackwork) -> Self {
        let headings = orient::headings(trackwork);
        let order = columns::Order::new(trackwork, &headings);
        let mut layout = Self {
            points: order.columns().into_iter().map(|column| Point { column, ..Point::default() }).collect(),
            courses: Vec::new(),
            tracks: Vec::new(),
            distances: order.positions(|segment| trackwork.lengths[segment.index()], false),
            places: order.places,
            headings,
            has_rows: true,
            is_station_plan: false,
        };
        if layout.points.len()
            + (0..trackwork.segments.len()).map(|segment| layout.passed(segment).len()).sum::<usize>()
            > MOST_POINTS
        {
            layout.courses =
                layout.headings.iter().map(|heading| heading.ends.map(NodeId::index).to_vec()).collect();
            layout.tracks =
                vec![Track { points: (0..layout.points.len()).collect(), parent: None, crossover: false }];
            layout.has_rows = false;
            return layout;
        }
        layout.courses = (0..trackwork.segments.len()).map(|segment| layout.course(segment)).collect();
        let pieces = tracks::Pieces::new(&layout);
        tracks::split(trackwork, &mut layout, &pieces);
        rows::assign(trackwork, &mut layout, &pieces);
        layout.try_station_plan(trackwork, &pieces);
        layout
    }

    /// Takes the rows of a station plan around the largest place, if they halve the crossings. Where that
    /// is the only place with several tracks, it is enough that they add none.
    fn try_station_plan(&mut self, trackwork: &Trackwork, pieces: &tracks::Pieces) {
        let places = trackwork.places.iter().enumerate().filter(|(index, place)| {
            let is_level = |node: &NodeId| self.places[node.index()] == Some(PlaceId::new(*index));
            let is_station = |node: &NodeId| trackwork.nodes[*node].kind == NodeKind::Station;
            place.nodes.len() > 1 && place.nodes.iter().all(|node| is_level(node) && is_station(node))
        });
        let places: Vec<Vec<usize>> =
            places.map(|(_, place)| place.nodes.iter().map(|node| node.index()).collect()).collect();
        let largest = places.iter().rev().max_by_key(|nodes| nodes.len());
        let Some(platforms) = largest.filter(|nodes| nodes.len() >= station_plan::LARGE_STATION) else {
            return;
        };
        let Some(rows) = station_plan::rows(&self.points, self.places.len(), pieces, platforms) else {
            return;
        };
        let before = station_plan::crossings(pieces, |point| self.points[point].row);
        let after = station_plan::crossings(pieces, |point| rows[point]);
        if (before > 0 && 2 * after <= before) || (after <= before && places.len() == 1) {
            self.points.iter_mut().zip(rows).for_each(|(point, row)| point.row = row);
            self.tracks.iter_mut().for_each(|track| track.crossover = false);
            self.is_station_plan = true;
        }
    }

    pub fn node(&self, node: NodeId) -> Point {
        self.points[node.index()]
    }

    /// The name of the node's place, or else its own.
    pub fn name<'a>(&self, trackwork: &'a Trackwork, node: NodeId) -> &'a str {
        self.places[node.index()].map_or(&trackwork.nodes[node].name, |id| &trackwork.places[id.index()].name)
    }

    pub fn is_node(&self, point: usize) -> bool {
        point < self.places.len()
    }

    /// The latest track among the segment's points, which is the one that it belongs to.
    pub fn track_of(&self, segment: SegmentId) -> usize {
        self.courses[segment.index()].iter().map(|&point| self.points[point].track).max().unwrap_or(0)
    }

    pub fn column_count(&self) -> usize {
        self.points.iter().map(|point| point.column + 1).max().unwrap_or(0)
    }

    /// The columns between a segment's ends. Where it turns round it passes its end's column too.
    fn passed(&self, segment: usize) -> std::ops::Range<usize> {
        let Heading { ends: [left, right], turns, is_rung } = self.headings[segment];
        if is_rung {
            return 0..0;
        }
        self.node(left).column + usize::from(!turns[0])..self.node(right).column + usize::from(turns[1])
    }

    fn course(&mut self, segment: usize) -> Vec<usize> {
        let [left, right] = self.headings[segment].ends;
        let start = self.points.len();
        self.points.extend(self.passed(segment).map(|column| Point { column, ..Point::default() }));
        [left.index()].into_iter().chain(start..self.points.len()).chain([right.index()]).collect()
    }
}
