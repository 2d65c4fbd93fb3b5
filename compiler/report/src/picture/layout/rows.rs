//! Stacks the tracks: first in an order with few crossings, then as close to the main line as
//! that order allows. Parts that nothing joins go one below the other.

use std::collections::BTreeSet;

use rail_model::NodeKind;

use super::Layout;
use super::tracks::Pieces;
use crate::picture::trackwork::Trackwork;

/// Where more tracks than this lie side by side, crossings are not counted: it would take too long.
const MOST_ABREAST: usize = 48;
const ROWS_BETWEEN_PARTS: i32 = 4;

pub(super) fn assign(trackwork: &Trackwork, layout: &mut Layout, pieces: &Pieces) {
    let beside = neighbouring_tracks(trackwork, layout, pieces);
    let mut reached = vec![false; layout.tracks.len()];
    let mut top = 0;
    for main in 0..layout.tracks.len() {
        if std::mem::replace(&mut reached[main], true) {
            continue;
        }
        let mut part = Vec::new();
        let mut frontier = BTreeSet::from([main]);
        while let Some(track) = frontier.pop_first() {
            part.push(track);
            for &other in &beside[track] {
                if !std::mem::replace(&mut reached[other], true) {
                    layout.tracks[other].parent = Some(if track < other { track } else { main });
                    frontier.insert(other);
                }
            }
        }
        let levels = Stack::order(layout, pieces, &beside, &part);
        for &track in &part {
            layout.tracks[track].crossover = is_crossover(trackwork, layout, track, &beside[track], &levels);
        }
        let rows = pack(layout, &part, &levels);
        let shift = top - rows.iter().map(|&(_, row)| row).min().unwrap_or(0);
        for (track, row) in rows {
            layout.tracks[track].points.iter().for_each(|&point| layout.points[point].row = row + shift);
            top = top.max(row + shift + ROWS_BETWEEN_PARTS);
        }
    }
}

/// For each track, those that it touches or shares a place with.
fn neighbouring_tracks(trackwork: &Trackwork, layout: &Layout, pieces: &Pieces) -> Vec<BTreeSet<usize>> {
    let joined = pieces
        .neighbours
        .iter()
        .enumerate()
        .flat_map(|(one, all)| all.iter().map(move |&other| (one, other)));
    let places = layout.places.iter().enumerate();
    let level =
        places.filter_map(|(node, place)| Some((node, trackwork.places[(*place)?.index()].nodes[0].index())));
    let mut beside = vec![BTreeSet::new(); layout.tracks.len()];
    for (one, other) in joined.chain(level) {
        let (one, other) = (layout.points[one].track, layout.points[other].track);
        if one != other {
            beside[one].insert(other);
            beside[other].insert(one);
        }
    }
    beside
}

/// Tracks in an order from top to bottom. The main line has level 0.
struct Stack<'a> {
    layout: &'a Layout,
    pieces: &'a Pieces,
    levels: Vec<Option<f64>>,
    /// For each column, the tracks of the part that pass it.
    columns: Vec<Vec<usize>>,
}

impl<'a> Stack<'a> {
    fn order(layout: &'a Layout, pieces: &'a Pieces, beside: &[BTreeSet<usize>], part: &[usize]) -> Vec<f64> {
        let mut columns = vec![Vec::new(); pieces.gaps.len()];
        for &track in part {
            layout.tracks[track]
                .points
                .iter()
                .for_each(|&point| columns[layout.points[point].column].push(track));
        }
        let mut stack = Self { layout, pieces, levels: vec![None; layout.tracks.len()], columns };
        stack.levels[part[0]] = Some(0.0);
        for _ in 0..3 {
            part[1..].iter().for_each(|&track| stack.place(track, &beside[track]));
        }
        stack.levels.into_iter().map(|level| level.unwrap_or(0.0)).collect()
    }

    /// A track that has a level moves only to cross fewer others.
    fn place(&mut self, track: usize, beside: &BTreeSet<usize>) {
        let before = self.levels[track].map(|_| self.crossings(track));
        if before == Some(0) {
            return;
        }
        let kept = self.levels[track].take();
        let [first, last] = extent(self.layout, track);
        let near = self.columns[first.saturating_sub(1)..(last + 2).min(self.columns.len())].iter().flatten();
        let mut taken: Vec<f64> =
            near.chain(beside).filter_map(|&other| self.levels[other]).chain([0.0]).collect();
        taken.sort_by(f64::total_cmp);
        taken.dedup();
        let anchor = beside.iter().find_map(|&other| self.levels[other]).unwrap_or(0.0);
        let home = taken.partition_point(|&level| level < anchor);
        let inner = if taken.len() > MOST_ABREAST { 0..0 } else { 1..taken.len() };
        let options = [taken.len(), 0].into_iter().chain(inner).map(|slot| {
            let level = match (slot.checked_sub(1).map(|above| taken[above]), taken.get(slot)) {
                (Some(above), Some(&below)) => f64::midpoint(above, below),
                (Some(above), None) => above + 1.0,
                (None, _) => taken[0] - 1.0,
            };
            self.levels[track] = Some(level);
            let pushes_others_aside = slot != 0 && slot != taken.len();
            let passed = if slot > home { slot - home - 1 } else { home - slot };
            ((self.crossings(track), pushes_others_aside, passed), level)
        });
        let best = options.min_by_key(|&(cost, _)| cost);
        let better = best.filter(|((crossings, ..), _)| before.is_none_or(|before| *crossings < before));
        self.levels[track] = better.map(|(_, level)| level).or(kept);
    }

    fn crossings(&self, track: usize) -> usize {
        let [first, last] = extent(self.layout, track);
        let track_of = |point: usize| self.layout.points[point].track;
        let levels =
            |piece: &[usize; 2]| self.levels[track_of(piece[0])].zip(self.levels[track_of(piece[1])]);
        let mut count = 0;
        for gap in
            self.pieces.gaps[first.saturating_sub(1)..=last].iter().filter(|gap| gap.len() <= MOST_ABREAST)
        {
            let own = gap.iter().filter(|piece| piece.iter().any(|&point| track_of(point) == track));
            for (left, right) in own.filter_map(levels) {
                count += gap
                    .iter()
                    .filter_map(levels)
                    .filter(|other| (left - other.0) * (right - other.1) < 0.0)
                    .count();
            }
        }
        count
    }
}

/// The first and last column of a track.
fn extent(layout: &Layout, track: usize) -> [usize; 2] {
    let points = &layout.tracks[track].points;
    [points[0], points[points.len() - 1]].map(|point| layout.points[point].column)
}

fn is_crossover(
    trackwork: &Trackwork,
    layout: &Layout,
    track: usize,
    beside: &BTreeSet<usize>,
    levels: &[f64],
) -> bool {
    let mut nodes = layout.tracks[track].points.iter().filter_map(|&point| trackwork.nodes.get(point));
    nodes.next().is_none_or(|node| node.kind == NodeKind::Plain)
        && nodes.next().is_none()
        && beside.iter().any(|&other| other < track && levels[other] < levels[track])
        && beside.iter().any(|&other| other < track && levels[other] > levels[track])
}

/// Each track with its row, counted from the main line.
fn pack(layout: &Layout, part: &[usize], levels: &[f64]) -> Vec<(usize, i32)> {
    let mut rows = vec![(part[0], 0)];
    let width = part.iter().map(|&track| 2 * extent(layout, track)[1] + 3).max().unwrap_or(0);
    for side in [1, -1] {
        let outward = |track: usize| levels[track] * f64::from(side);
        let mut tracks: Vec<_> = part.iter().copied().filter(|&track| outward(track) > 0.0).collect();
        tracks.sort_by(|&one, &other| outward(one).total_cmp(&outward(other)));
        // For each column and each gap between two, the nearest row left for a track and for a crossover.
        let mut free = vec![[2, 1]; width];
        for track in tracks {
            let [first, last] = extent(layout, track);
            let crossover = layout.tracks[track].crossover;
            let cells = &mut free[2 * first..2 * last + 3];
            let row = cells.iter().map(|cell| cell[usize::from(crossover)]).max().unwrap_or(2);
            for cell in cells {
                *cell = [cell[0].max(row + if crossover { 1 } else { 2 }), row + 1];
            }
            rows.push((track, row * side));
        }
    }
    rows
}
