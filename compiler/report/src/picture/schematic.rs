//! Turns the layout's columns and rows into pixels, and its segments into smooth lines.

use std::collections::BTreeSet;

use rail_model::{NodeKind, TrainId};

use super::layout::{Heading, Layout};
use super::scene::Scene;
use super::svg::{Position, WIDTH};
use super::trackwork::Trackwork;

const ROW: f64 = 31.0;
const CORNER: f64 = 9.0;
/// How far a segment swings out where it turns round.
const TURN: f64 = 38.0;
/// How far a rung reaches to each side of its nodes.
const RUNG: f64 = 14.0;
/// Left for the names of the outermost boundaries.
const MARGINS: f64 = 170.0;

pub(crate) struct Schematic {
    /// One for each point of the layout, so the nodes come first.
    pub positions: Vec<Position>,
    /// For each segment, from its left node to its right one.
    pub lines: Vec<Vec<Position>>,
    /// How wide a track is drawn. The services' routes run side by side within it.
    pub gauge: f64,
}

impl Schematic {
    pub fn new(scene: &Scene) -> Self {
        let Scene { trackwork, layout, .. } = scene;
        let grid = Grid::new(trackwork, layout);
        let mut left = 0.0;
        let mut columns = vec![left];
        for width in grid.gap_widths() {
            left += width;
            columns.push(left);
        }
        let positions: Vec<_> =
            layout.points.iter().map(|point| (columns[point.column], f64::from(point.row) * ROW)).collect();
        let line = |(course, heading): (&Vec<usize>, &Heading)| {
            if heading.is_rung {
                let [(x0, y0), (x1, y1)] = heading.ends.map(|end| positions[end.index()]);
                return vec![(x0 - RUNG, y0), (x1 + RUNG, y1)];
            }
            let mut corners = vec![positions[course[0]]];
            for (index, pair) in course.windows(2).enumerate() {
                corners.extend(grid.bends([pair[0], pair[1]], &positions, index == 0));
                corners.push(positions[pair[1]]);
            }
            smooth(&corners)
        };
        let lines = layout.courses.iter().zip(&layout.headings).map(line).collect();
        Self { positions, lines, gauge: (3.0 * busiest(scene) as f64 + 4.0).clamp(7.0, 20.0) }
    }
}

/// The most services that may use one segment.
fn busiest(Scene { system, services, .. }: &Scene) -> usize {
    let mut users = vec![BTreeSet::new(); system.segments.len()];
    for (id, train) in TrainId::enumerate(&system.trains) {
        for run in &train.steps.runs {
            users[run.segment.index()].insert(services.of(id));
        }
    }
    users.iter().map(BTreeSet::len).max().unwrap_or(0)
}

struct Grid<'a> {
    trackwork: &'a Trackwork,
    layout: &'a Layout,
    /// For each point, how many pieces of track leave it to the left, and to the right.
    fans: Vec<[u32; 2]>,
    /// For each point, whether a piece of track goes straight from it to another switch in another row, on
    /// the left and on the right. A track beside that one would cross it, unless it goes straight too.
    diagonals: Vec<[bool; 2]>,
    /// For each gap between columns, the greatest change of height in it, and the straight track
    /// that its nodes need.
    gaps: Vec<(f64, f64)>,
}

impl<'a> Grid<'a> {
    fn new(trackwork: &'a Trackwork, layout: &'a Layout) -> Self {
        let gaps = vec![(0.0, 0.0); layout.column_count().saturating_sub(1)];
        let (fans, diagonals) = (vec![[0; 2]; layout.points.len()], vec![[false; 2]; layout.points.len()]);
        let mut grid = Self { trackwork, layout, fans, diagonals, gaps };
        let (rungs, courses): (Vec<_>, Vec<_>) =
            layout.courses.iter().zip(&layout.headings).partition(|(_, it)| it.is_rung);
        for column in rungs.iter().flat_map(|(course, _)| *course).map(|&point| layout.points[point].column) {
            for gap in grid.gaps.iter_mut().take(column + 1).skip(column.saturating_sub(1)) {
                gap.1 = gap.1.max(RUNG + 22.0);
            }
        }
        for (course, _) in &courses {
            for (index, pair) in course.windows(2).enumerate() {
                let [left, right] = [pair[0], pair[1]].map(|point| layout.points[point]);
                let (gap, needs) = if left.column == right.column {
                    (left.column.wrapping_sub(usize::from(index == 0)), (0.0, TURN + 24.0))
                } else {
                    grid.fans[pair[0]][1] += 1;
                    grid.fans[pair[1]][0] += 1;
                    let rise = f64::from((left.row - right.row).abs()) * ROW;
                    (left.column, (rise, grid.clearance(pair[0]) + grid.clearance(pair[1])))
                };
                if let Some(gap) = grid.gaps.get_mut(gap) {
                    *gap = (gap.0.max(needs.0), gap.1.max(needs.1));
                }
            }
        }
        for pair in courses.iter().flat_map(|(course, _)| course.windows(2)) {
            let changes_row = layout.points[pair[0]].row != layout.points[pair[1]].row;
            if changes_row && grid.fans[pair[0]][1] > 1 && grid.fans[pair[1]][0] > 1 {
                (grid.diagonals[pair[0]][1], grid.diagonals[pair[1]][0]) = (true, true);
            }
        }
        grid
    }

    /// The straight track on each side of a point.
    fn clearance(&self, point: usize) -> f64 {
        match self.trackwork.nodes.get(point).map(|node| node.kind) {
            Some(NodeKind::Station) => 16.0,
            Some(NodeKind::Boundary) => 16.0,
            Some(NodeKind::Signal) => 6.0,
            Some(NodeKind::Plain) | None => 0.0,
        }
    }

    /// Gaps are equally wide, as far as the picture's width and the steepest tracks allow.
    fn gap_widths(&self) -> Vec<f64> {
        let least =
            |&(rise, straight): &(f64, f64)| (straight + (0.55 * rise).min(30.0 + 0.3 * rise)).max(18.0);
        let widths = |pitch: u32| self.gaps.iter().map(move |gap| least(gap).round().max(f64::from(pitch)));
        let widest = (480 / self.gaps.len().max(1)).max(170) as u32;
        let pitch = (0..=widest).rev().find(|&pitch| widths(pitch).sum::<f64>() <= WIDTH - MARGINS);
        widths(pitch.unwrap_or(0)).collect()
    }

    /// The corners between two neighbouring points. A track changes its row next to the switch.
    fn bends(&self, [left, right]: [usize; 2], positions: &[Position], is_first: bool) -> Vec<Position> {
        let ((x0, y0), (x1, y1)) = (positions[left], positions[right]);
        let rise = (y1 - y0).abs();
        if rise == 0.0 {
            return Vec::new();
        }
        let column = self.layout.points[left].column;
        if column == self.layout.points[right].column {
            let (out, down) = (if is_first { -1.0 } else { 1.0 }, (y1 - y0).signum() * rise.min(56.0) / 3.0);
            let (near, far) = (x0 + out * TURN / 2.0, x0 + out * TURN);
            return vec![(near, y0), (far, y0 + down), (far, y1 - down), (near, y1)];
        }
        let (start, end) = (x0 + self.clearance(left), x1 - self.clearance(right));
        let crosses = |point: usize| self.layout.tracks[self.layout.points[point].track].crossover;
        let run = rise * ((end - start) / self.gaps[column].0).min(1.0);
        match (self.fans[left][1] > 1, self.fans[right][0] > 1) {
            _ if crosses(left) || crosses(right) => vec![(start, y0), (end, y1)],
            _ if self.diagonals[left][1] || self.diagonals[right][0] => vec![(start, y0), (end, y1)],
            (true, false) => vec![(start, y0), (start + run, y1)],
            (false, true) => vec![(end - run, y0), (end, y1)],
            _ => vec![(start, y0), (end, y1)],
        }
    }
}

/// The same line with no needless point, and a short curve at each corner.
fn smooth(corners: &[Position]) -> Vec<Position> {
    let mut kept: Vec<Position> = Vec::new();
    for &(x, y) in corners {
        let in_line =
            |a: Position, b: Position| ((b.0 - a.0) * (y - b.1) - (b.1 - a.1) * (x - b.0)).abs() < 1e-6;
        if matches!(kept[..], [.., a, b] if in_line(a, b)) {
            kept.pop();
        }
        if kept.last() != Some(&(x, y)) {
            kept.push((x, y));
        }
    }
    let mut line = vec![kept[0]];
    for triple in kept.windows(3) {
        let corner = triple[1];
        let [before, after] = [triple[0], triple[2]].map(|(x, y)| {
            let (dx, dy) = (x - corner.0, y - corner.1);
            let share = (CORNER / dx.hypot(dy)).min(0.45);
            (dx * share, dy * share)
        });
        line.extend([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t: f64| {
            let (a, b) = ((1.0 - t).powi(2), t.powi(2));
            (corner.0 + a * before.0 + b * after.0, corner.1 + a * before.1 + b * after.1)
        }));
    }
    line.extend(kept.last());
    line
}
