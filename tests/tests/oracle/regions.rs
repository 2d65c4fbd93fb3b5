//! The region is right, by the zone graph, and as short as it is said to be.

use rail_model::{Piece, Region, Row, Synthesis};
use rail_pta::{Network, automata};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, Problem, Tally, Verdict};
use rail_tests::generator::Models;
use rail_tests::geometry::{inequalities, opposite, point_in, point_outside};
use rail_tests::probes::probes;
use rail_tests::{require, zones};

use crate::solver;

pub const ZONE_CASES: u64 = 300;
const MOST_STATES: usize = 50_000;
const MOST_PROBES: usize = 60;

#[test]
fn the_zone_graph_agrees() {
    let tally = campaign::run(Models::Small, ZONE_CASES, |model, tally| {
        let system = model.system()?;
        agrees_with_zones(&automata(&system), &solver::answer(&system)?, tally)
    });
    tally.assert_saw(&["points inside", "points outside"]);
}

#[test]
fn regions_are_tidy_and_witnessed() {
    let tally = campaign::run(Models::Small, 200, |model, tally| {
        let system = model.system()?;
        let Synthesis { region, witnesses, .. } = solver::synthesize(&system, 1)?;
        tally.count(
            ["empty regions", "convex regions", "regions of several pieces"][region.pieces.len().min(2)],
        );
        let answer = Answer::new(&system, region);
        let witnessed = Region { pieces: witnesses.into_iter().map(|witness| witness.piece).collect() };
        let difference = Answer::new(&system, witnessed).difference(&answer);
        require!(difference.is_none(), "against its witnesses, {}", difference.unwrap_or_default());
        is_tidy(&answer)
    });
    tally.assert_saw(&["empty regions", "convex regions", "regions of several pieces"]);
}

pub fn agrees_with_zones(network: &Network, answer: &Answer, tally: &Tally) -> Verdict {
    let points = probes(answer);
    for point in points.iter().step_by(points.len().div_ceil(MOST_PROBES)) {
        let feasible =
            zones::accepts(network, point, MOST_STATES).ok_or(Problem::Undecided("the zone graph"))?;
        let mistake = if feasible { "lacks the feasible" } else { "holds the infeasible" };
        require!(
            feasible == answer.region.contains(point),
            "the region {mistake} point {}",
            answer.show(point)
        );
        tally.count(if feasible { "points inside" } else { "points outside" });
    }
    Ok(())
}

fn is_tidy(answer: &Answer) -> Verdict {
    let (pieces, dimensions) = (answer.pieces(), answer.parameters.len());
    let implies =
        |rows: &[Row], side: &Row| point_in(&[rows, &[opposite(side)]].concat(), dimensions).is_none();
    for (position, piece) in pieces.iter().enumerate() {
        let others = without(&pieces, position);
        require!(point_outside(piece, &others, dimensions).is_some(), "piece {position} is redundant");
        for (index, row) in answer.region.pieces[position].iter().enumerate() {
            let is_implied = inequalities(row).iter().all(|side| implies(&without(piece, index), side));
            require!(!is_implied, "row {index} of piece {position} is redundant");
        }
        for (earlier, other) in pieces[..position].iter().enumerate() {
            // If the sides that hold in both pieces enclose nothing more, their union is convex.
            let sides = piece.iter().chain(other).flat_map(inequalities);
            let envelope: Piece = sides.filter(|side| implies(piece, side) && implies(other, side)).collect();
            let gap = point_outside(&envelope, &[piece.clone(), other.clone()], dimensions);
            require!(gap.is_some(), "pieces {earlier} and {position} could be merged");
        }
    }
    Ok(())
}

pub fn without<T: Clone>(items: &[T], position: usize) -> Vec<T> {
    [&items[..position], &items[position + 1..]].concat()
}
