//! Splits the network into tracks, each of which is drawn straight. The trains' own ways come
//! first, so that the lines that matter are the straight ones.

use std::cmp::Reverse;
use std::collections::HashSet;

use rail_model::NodeKind;

use super::{Layout, Track};
use crate::picture::trackwork::{Trackwork, Way};

/// How the points are joined.
pub(super) struct Pieces {
    /// For each point, all its neighbours.
    pub neighbours: Vec<Vec<usize>>,
    /// For each column, the pairs of points that join it to the next.
    pub gaps: Vec<Vec<[usize; 2]>>,
}

impl Pieces {
    pub fn new(layout: &Layout) -> Self {
        let mut neighbours = vec![Vec::new(); layout.points.len()];
        let mut gaps = vec![Vec::new(); layout.column_count()];
        for pair in layout.courses.iter().flat_map(|course| course.windows(2)) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
            let column = layout.points[pair[0]].column;
            if column + 1 == layout.points[pair[1]].column {
                gaps[column].push([pair[0], pair[1]]);
            }
        }
        Self { neighbours, gaps }
    }
}

pub(super) fn split(trackwork: &Trackwork, layout: &mut Layout, pieces: &Pieces) {
    let mut free = vec![true; layout.points.len()];
    let mut walks: Vec<_> = trackwork.ways.iter().map(|way| walk(layout, way)).collect();
    loop {
        let gains = walks.iter().map(|walk| gain(trackwork, walk, &free)).enumerate();
        let best = gains.filter(|(_, gain)| gain.1 > 0).max_by_key(|&(index, gain)| (gain, Reverse(index)));
        let Some((index, _)) = best else { break };
        follow(layout, pieces, &walks.remove(index), &mut free);
    }

    // The rest, longest first. A way's length is its nodes, and then its columns.
    let mut reach = vec![(0, 0); free.len()];
    let mut points: Vec<_> = (0..free.len()).filter(|&point| free[point]).collect();
    points.sort_by_key(|&point| Reverse(layout.points[point].column));
    let onward = |layout: &Layout, point: usize, free: &[bool], reach: &[(usize, usize)]| {
        let ahead = |&next: &usize| free[next] && layout.points[next].column > layout.points[point].column;
        pieces.neighbours[point].iter().copied().filter(ahead).min_by_key(|&next| Reverse(reach[next]))
    };
    for &point in &points {
        let (nodes, columns) = onward(layout, point, &free, &reach).map_or((0, 0), |next| reach[next]);
        reach[point] = (nodes + usize::from(layout.is_node(point)), columns + 1);
    }
    points.sort_by_key(|&point| (Reverse(reach[point]), point));
    for point in points {
        let way = std::iter::successors(Some(point), |&point| onward(layout, point, &free, &reach));
        let way: Vec<_> = way.take_while(|&point| free[point]).collect();
        follow(layout, pieces, &way, &mut free);
    }
}

/// The stations and the points that a walk would add. Of two that add as many, the one that
/// passes more nodes is the one that changes tracks.
fn gain(trackwork: &Trackwork, walk: &[usize], free: &[bool]) -> (usize, usize, Reverse<usize>) {
    let points: HashSet<_> = walk.iter().copied().filter(|&point| free[point]).collect();
    let nodes = || points.iter().filter_map(|&point| trackwork.nodes.get(point));
    (nodes().filter(|node| node.kind == NodeKind::Station).count(), points.len(), Reverse(nodes().count()))
}

/// The points of a way in the order of travel.
fn walk(layout: &Layout, way: &Way) -> Vec<usize> {
    let mut points = Vec::new();
    for &(segment, from) in way {
        let mut course = layout.courses[segment.index()].clone();
        if course[0] != from.index() {
            course.reverse();
        }
        points.pop();
        points.extend(course);
    }
    points
}

/// Makes a track of each stretch of the walk that is free and does not turn round.
fn follow(layout: &mut Layout, pieces: &Pieces, walk: &[usize], free: &mut [bool]) {
    let mut stretch: Vec<usize> = Vec::new();
    for &point in walk {
        let column = |point: usize| layout.points[point].column as i64;
        let goes_on = match stretch[..] {
            [] => true,
            [last] => column(last) != column(point),
            [.., before, last] => column(last) - column(before) == column(point) - column(last),
        };
        if !goes_on || !free[point] {
            add(layout, pieces, std::mem::take(&mut stretch));
        }
        if std::mem::take(&mut free[point]) {
            stretch.push(point);
        }
    }
    add(layout, pieces, stretch);
}

/// A stretch that goes on from the end of a track lengthens that track.
fn add(layout: &mut Layout, pieces: &Pieces, stretch: Vec<usize>) {
    let column = |point: usize| layout.points[point].column;
    let (Some(&first), Some(&last)) = (
        stretch.iter().min_by_key(|&&point| column(point)),
        stretch.iter().max_by_key(|&&point| column(point)),
    ) else {
        return;
    };
    let points_of =
        |point: usize| layout.tracks.get(layout.points[point].track).map_or(&[][..], |track| &track.points);
    let before = pieces.neighbours[first]
        .iter()
        .filter(|&&point| column(point) < column(first) && points_of(point).last() == Some(&point));
    let after = pieces.neighbours[last]
        .iter()
        .filter(|&&point| column(point) > column(last) && points_of(point).first() == Some(&point));
    let track =
        before.chain(after).map(|&point| layout.points[point].track).min().unwrap_or(layout.tracks.len());
    if track == layout.tracks.len() {
        layout.tracks.push(Track { points: Vec::new(), parent: None, crossover: false });
    }
    stretch.iter().for_each(|&point| layout.points[point].track = track);
    layout.tracks[track].points.extend(stretch);
    layout.tracks[track].points.sort_by_key(|&point| layout.points[point].column);
}
