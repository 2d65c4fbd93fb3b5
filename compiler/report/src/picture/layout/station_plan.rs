//! Rows for a network around one large station, the way its plan is drawn: the platforms in the order of
//! their numbers, and the throat fanning out from them.
//!
//! Laying the trains' ways straight, as the other rows do, tangles a throat in which they cross.

use super::Point;
use super::tracks::Pieces;
use crate::picture::labels::spread;

/// A station has at least this many platforms side by side.
pub(super) const LARGE_STATION: usize = 3;
/// Larger networks are lines more than stations.
const MOST_POINTS: usize = 2000;
const ROUNDS: usize = 400;

/// A row for each point, given the platforms from the top. `None` unless all points are joined to them.
/// The first `node_count` points are nodes.
pub(super) fn rows(
    points: &[Point],
    node_count: usize,
    pieces: &Pieces,
    platforms: &[usize],
) -> Option<Vec<i32>> {
    let leanings = leanings(points, pieces, platforms).filter(|_| points.len() <= MOST_POINTS)?;
    let mut columns = vec![Vec::new(); pieces.gaps.len()];
    (0..points.len()).for_each(|point| columns[points[point].column].push(point));
    let home = points[platforms[0]].column;
    let mut rows: Vec<Option<i32>> = vec![None; points.len()];
    // Column by column away from the platforms, each point goes where its placed neighbours lead it.
    for column in (home..columns.len()).chain((0..home).rev()) {
        let wanted = |point: usize| {
            let placed = |is_node: bool| -> Vec<f64> {
                let others =
                    pieces.neighbours[point].iter().filter(|&&other| (other < node_count) == is_node);
                others.filter_map(|&other| rows[other]).map(f64::from).collect()
            };
            // A segment that passes a column is a through track, which stays straight.
            let leaders = [placed(false), placed(true)].into_iter().find(|rows| !rows.is_empty());
            let led = leaders.map_or(leanings[point], |rows| rows.iter().sum::<f64>() / rows.len() as f64);
            // Points that are led to one row stand in the order in which they lean.
            (led + 1e-3 * (leanings[point] - led), 2.0)
        };
        let wanted: Vec<(f64, f64)> = columns[column].iter().map(|&point| wanted(point)).collect();
        for (&point, row) in columns[column].iter().zip(spread(&wanted, (f64::MIN, f64::MAX))) {
            rows[point] = Some((row + 0.1).round() as i32);
        }
    }
    let top = rows.iter().flatten().min().copied()?;
    rows.into_iter().map(|row| Some(row? - top)).collect()
}

/// How many pairs of tracks cross between two columns.
pub(super) fn crossings(pieces: &Pieces, row: impl Fn(usize) -> i32) -> usize {
    let cross = |one: &[usize; 2], other: &[usize; 2]| {
        (row(one[0]) - row(other[0])).signum() * (row(one[1]) - row(other[1])).signum() < 0
    };
    let within = |gap: &Vec<[usize; 2]>| -> usize {
        (0..gap.len()).map(|at| gap[..at].iter().filter(|other| cross(&gap[at], other)).count()).sum()
    };
    pieces.gaps.iter().map(within).sum()
}

/// Where each point would come to rest between its neighbours, with the platforms held two rows apart
/// (Tutte, 1963).
fn leanings(points: &[Point], pieces: &Pieces, platforms: &[usize]) -> Option<Vec<f64>> {
    let mut leanings: Vec<Option<f64>> = vec![None; points.len()];
    platforms.iter().zip(0..).for_each(|(&point, rank)| leanings[point] = Some(f64::from(2 * rank)));
    let free: Vec<usize> =
        (0..points.len().min(MOST_POINTS)).filter(|point| !platforms.contains(point)).collect();
    for &point in free.iter().cycle().take(ROUNDS * free.len()) {
        let known = pieces.neighbours[point].iter().filter_map(|&other| leanings[other]);
        let (sum, count) = known.fold((0.0, 0.0), |(sum, count), leaning| (sum + leaning, count + 1.0));
        leanings[point] = (count > 0.0).then(|| sum / count);
    }
    leanings.into_iter().collect()
}
