//! Keeps labels apart: along a line, or anywhere in a picture.

use std::collections::HashMap;

pub(crate) type Position = (f64, f64);

/// Moves items as little as possible until none overlaps another and all lie within `room`.
/// Each item is its wanted centre and its size.
pub(crate) fn spread(items: &[(f64, f64)], room: (f64, f64)) -> Vec<f64> {
    let mut order: Vec<_> = (0..items.len()).collect();
    order.sort_by(|&one, &other| items[one].0.total_cmp(&items[other].0));
    // Less the sizes before them, the centres only have to ascend: pool the neighbours that do not.
    let mut offsets = Vec::new();
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mut total = 0.0;
    for &index in &order {
        let (wanted, size) = items[index];
        offsets.push(total + size / 2.0);
        let mut pool = (wanted - (total + size / 2.0), 1);
        while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64) {
            pool = (pool.0 + last.0, pool.1 + last.1);
        }
        pools.push(pool);
        total += size;
    }
    let starts = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    let mut centres = vec![0.0; items.len()];
    for ((index, offset), start) in order.into_iter().zip(offsets).zip(starts) {
        centres[index] = start.min(room.1 - total).max(room.0) + offset;
    }
    centres
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn around((x, y): Position, half_width: f64, half_height: f64) -> Self {
        Self { left: x - half_width, top: y - half_height, right: x + half_width, bottom: y + half_height }
    }

    pub fn centre(self) -> Position {
        (f64::midpoint(self.left, self.right), f64::midpoint(self.top, self.bottom))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn cells(self) -> impl Iterator<Item = (i32, i32)> {
        let cell = |coordinate: f64| (coordinate / 48.0).floor() as i32;
        (cell(self.left)..=cell(self.right))
            .flat_map(move |x| (cell(self.top)..=cell(self.bottom)).map(move |y| (x, y)))
    }
}

/// The areas of a picture that are in use.
#[derive(Clone, Default)]
pub(crate) struct Occupied {
    cells: HashMap<(i32, i32), Vec<Area>>,
    pub bounds: Option<Area>,
}

impl Occupied {
    pub fn is_free(&self, area: Area) -> bool {
        !area.cells().filter_map(|cell| self.cells.get(&cell)).flatten().any(|other| other.overlaps(area))
    }

    pub fn take(&mut self, area: Area) {
        area.cells().for_each(|cell| self.cells.entry(cell).or_default().push(area));
        self.bounds = Some(self.bounds.map_or(area, |bounds| bounds.union(area)));
    }

    pub fn take_line(&mut self, line: &[Position], half_width: f64) {
        for pair in line.windows(2) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let steps = (dx.abs().min(dy.abs()) / 4.0).ceil().max(1.0);
            for step in 0..steps as usize {
                let along = (step as f64 + 0.5) / steps;
                let centre = (pair[0].0 + dx * along, pair[0].1 + dy * along);
                let half = |extent: f64| (extent.abs() / steps / 2.0).max(half_width);
                self.take(Area::around(centre, half(dx), half(dy)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_with_room_stay_and_crowded_ones_share_the_move() {
        let items = [(50.0, 10.0), (20.0, 10.0), (52.0, 10.0)];
        assert_eq!(spread(&items, (0.0, 100.0)), [46.0, 20.0, 56.0]);
    }

    #[test]
    fn labels_stay_within_their_room() {
        let items = [(0.0, 10.0), (0.0, 20.0), (100.0, 10.0)];
        assert_eq!(spread(&items, (0.0, 100.0)), [5.0, 20.0, 95.0]);
    }
}
