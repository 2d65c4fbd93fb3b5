//! Sorts a network into *bands*, each of which a diagram can flatten onto one distance axis.
//!
//! Parallel tracks form a band. A branch with stations of its own, and each part that nothing joins to the
//! rest, is a band too. The second track of a trunk may run straight on into a branch, so a band is given to
//! each point, and not to each track.

use std::collections::BTreeMap;

use rail_model::{NodeKind, PlaceId, SegmentId};

use super::layout::{Layout, Track};
use super::trackwork::Trackwork;

/// Of the way from a junction station to the first station of its branch, this much is the junction's throat.
const THROAT: f64 = 0.15;

/// The main line of a band's part of the network, and the band's own first track. A trunk comes before its branches.
pub(crate) type Band = (usize, usize);

pub(crate) struct Bands<'a> {
    trackwork: &'a Trackwork,
    layout: &'a Layout,
    of_point: Vec<Band>,
    of_place: BTreeMap<PlaceId, Band>,
    stations: BTreeMap<Band, Vec<usize>>,
    /// For each point, how many pieces of track meet there.
    degrees: Vec<usize>,
    /// Stations without a place that lie this near each other are taken for one.
    tolerance: f64,
}

impl<'a> Bands<'a> {
    pub fn new(trackwork: &'a Trackwork, layout: &'a Layout) -> Self {
        let mut degrees = vec![0; layout.points.len()];
        layout
            .courses
            .iter()
            .flat_map(|course| course.windows(2))
            .flatten()
            .for_each(|&point| degrees[point] += 1);
        let tolerance = layout.distances.iter().copied().fold(0.0, f64::max) / 50.0;
        let (of_place, stations) = Default::default();
        let of_point = vec![(0, 0); layout.points.len()];
        let mut bands = Self { trackwork, layout, of_point, of_place, stations, degrees, tolerance };
        layout.tracks.iter().enumerate().for_each(|(index, track)| bands.add(index, track));
        bands
    }

    pub fn of_point(&self, point: usize) -> Band {
        self.of_point[point]
    }

    /// A segment from a trunk to a branch belongs to the branch.
    pub fn of_segment(&self, segment: SegmentId) -> Band {
        let [left, right] =
            self.layout.headings[segment.index()].ends.map(|node| self.of_point[node.index()]);
        left.max(right)
    }

    fn add(&mut self, index: usize, track: &Track) {
        let is_station = |point: &usize| {
            self.trackwork.nodes.get(*point).is_some_and(|node| node.kind == NodeKind::Station)
        };
        let stations: Vec<usize> = track.points.iter().copied().filter(is_station).collect();
        let own = self.band_of_new_stations(index, track, &stations);
        // A station stands in the band that its place has already.
        for &station in &stations {
            let band =
                self.layout.places[station].map_or(own, |place| *self.of_place.entry(place).or_insert(own));
            self.of_point[station] = band;
            self.stations.entry(band).or_default().push(station);
        }
        // The other points go with the stations on either side of them.
        let column = |point: usize| self.layout.points[point].column;
        for &point in &track.points {
            let next = stations.partition_point(|&station| column(station) < column(point));
            let before = next.checked_sub(1).map(|before| stations[before]);
            self.of_point[point] = match (before, stations.get(next)) {
                (_, Some(&station)) if station == point => continue,
                (Some(left), Some(&right)) => self.between(point, [left, right]),
                (Some(station), None) | (None, Some(&station)) => self.of_point[station],
                (None, None) => own,
            };
        }
    }

    /// The band of the track beside it, unless it has two stations that are not there, or ends with a place of its own.
    fn band_of_new_stations(&self, index: usize, track: &Track, stations: &[usize]) -> Band {
        let Layout { points, places, tracks, .. } = self.layout;
        let Some(parent) = track.parent else { return (index, index) };
        let apart = |point: &&usize| points[**point].column.abs_diff(points[track.points[0]].column);
        let beside = tracks[parent]
            .points
            .iter()
            .min_by_key(apart)
            .map_or((parent, parent), |&point| self.of_point[point]);
        let known = self.stations.get(&beside).map_or(&[][..], Vec::as_slice);
        let is_new = |&&station: &&usize| {
            !places[station].is_some_and(|place| self.of_place.contains_key(&place))
                && !known.iter().any(|&other| self.is_level(station, other))
        };
        let ends = [track.points[0], track.points[track.points.len() - 1]];
        let is_branch = match stations.iter().filter(is_new).collect::<Vec<_>>()[..] {
            [] => false,
            [&station] => places[station].is_some() && ends.iter().any(|&end| self.degrees[end] == 1),
            _ => true,
        };
        if is_branch { (beside.0, index) } else { beside }
    }

    fn is_level(&self, one: usize, other: usize) -> bool {
        let apart = (self.layout.distances[one] - self.layout.distances[other]).abs();
        match (self.layout.places[one], self.layout.places[other]) {
            (Some(one), Some(other)) => one == other,
            (None, None) => apart <= self.tolerance,
            // Whoever declares places puts the platforms of a station into one.
            _ => apart <= self.tolerance / 10.0,
        }
    }

    fn between(&self, point: usize, mut stations: [usize; 2]) -> Band {
        stations.sort_by_key(|&station| self.of_point[station]);
        let (distances, [junction, branch]) = (&self.layout.distances, stations);
        let is_in_throat = distances.get(point).is_some_and(|own| {
            (own - distances[junction]).abs() <= THROAT * (distances[branch] - distances[junction]).abs()
        });
        self.of_point[if is_in_throat { junction } else { branch }]
    }
}
