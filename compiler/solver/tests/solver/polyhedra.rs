//! Cells, projection and merging against the points of a grid.

use std::sync::atomic::AtomicBool;

use proptest::collection::vec;
use proptest::prelude::*;
use rail_model::{Number, Region, Relation};
use rail_solver::{
    Cell, Coordinates, Difference, Form, Inequality, Point, TimeVar, earliest, merge_pieces, project,
};

use crate::{any_difference, any_form, coordinates, form, grid, has_solution, holds, seeded};

static GO_ON: AtomicBool = AtomicBool::new(false);

fn any_row() -> impl Strategy<Value = Inequality> {
    (any_form(), any::<bool>()).prop_map(|(form, strict)| Inequality::new(form, strict))
}

fn domain(coordinates: &Coordinates) -> Cell {
    Cell::orthant(coordinates.parameter_count()).with(coordinates.domain()).unwrap()
}

fn weak(constant: i32, slopes: &[i32]) -> Inequality {
    Inequality::new(form(constant, slopes), false)
}

fn after_origin(variables: u32) -> impl Iterator<Item = Difference> {
    (1..variables).map(|to| Difference {
        earlier: TimeVar::ORIGIN,
        later: TimeVar(to),
        least: Form::ZERO,
        strict: false,
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_cell_holds_its_point_and_bounds_its_objective(rows in vec(any_row(), 0..5), objective in any_form()) {
        let inside: Vec<Point> = grid().filter(|point| holds(&rows, point)).collect();
        let Some(mut cell) = domain(&coordinates(2, Some(4))).with(&rows) else {
            prop_assert!(inside.is_empty());
            return Ok(());
        };
        let best = cell.maximize(&objective).unwrap();
        let corner = cell.point(10);
        prop_assert!(holds(&rows, &corner));
        prop_assert_eq!(best.attained, corner.fraction(objective.at(&corner)) == best.value);
        for point in inside {
            let value = point.fraction(objective.at(&point));
            prop_assert!(value < best.value || (best.attained && value == best.value));
        }
    }

    #[test]
    fn subtraction_splits_the_rest_into_disjoint_cells(rows in vec(any_row(), 0..5)) {
        let parts = domain(&coordinates(2, Some(4))).minus(&rows);
        for point in grid() {
            let holders = parts.iter().filter(|cell| cell.rows().all(|row| row.holds_at(&point))).count();
            prop_assert_eq!(holders, usize::from(!holds(&rows, &point)));
        }
    }

    /// With ten more parameters the domain has too many corners, and elimination takes over.
    #[test]
    fn a_projection_holds_the_points_with_a_solution(
        mut differences in vec(any_difference(5), 1..10),
        unused in prop_oneof![9 => Just(0), 1 => Just(10)],
    ) {
        differences.extend(after_origin(5));
        let facets = project(&coordinates(2 + unused, Some(4)), 5, &differences, &GO_ON).unwrap();
        let rows: Vec<Inequality> = facets.into_iter().map(|facet| facet.row).collect();
        for point in grid() {
            prop_assert_eq!(holds(&rows, &point), has_solution(5, differences.iter(), &point));
        }
    }

    #[test]
    fn earliest_times_meet_every_difference(mut differences in vec(any_difference(5), 1..8), point in 0..81usize) {
        differences.extend(after_origin(5));
        let point = grid().nth(point).unwrap();
        let solution = earliest(5, &differences, &point, Number::ONE);
        prop_assert_eq!(solution.is_some(), has_solution(5, differences.iter(), &point));
        for (solution, difference) in solution.iter().flat_map(|solution| differences.iter().map(move |d| (solution, d))) {
            let elapsed = &solution.times[difference.later.index()] - &solution.times[difference.earlier.index()];
            let least = point.fraction(difference.least.at(&point));
            prop_assert!(elapsed > least || (elapsed == least && !difference.strict));
        }
    }

    #[test]
    fn merging_keeps_the_set(pieces in vec(vec(any_row(), 1..4), 0..6)) {
        let domain = domain(&coordinates(2, Some(4)));
        let region = Region { pieces: merge_pieces(&domain, pieces.clone(), None, &GO_ON).0 };
        let without = |cells: Vec<Cell>, piece: &Vec<Inequality>| cells.into_iter().flat_map(|cell| cell.minus(piece)).collect();
        let rest = pieces.iter().fold(vec![domain.clone()], without);
        let rest: Vec<Vec<Inequality>> = rest.iter().map(|cell| cell.rows().cloned().collect()).collect();
        prop_assert_eq!(&merge_pieces(&domain, pieces.clone(), Some(&rest), &GO_ON).0, &region.pieces);
        for point in grid() {
            prop_assert_eq!(region.contains(&point.to_numbers()), pieces.iter().any(|piece| holds(piece, &point)));
        }
    }
}

#[test]
fn pieces_whose_union_is_convex_become_one() {
    let pieces = vec![vec![weak(-1, &[1]), weak(2, &[-1])], vec![weak(-2, &[1]), weak(3, &[-1])]];
    let merged = merge_pieces(&domain(&coordinates(1, None)), pieces, None, &GO_ON).0;
    assert_eq!(merged, [[weak(3, &[-1]).to_row(), weak(-1, &[1]).to_row()]]);
}

#[test]
fn opposite_rows_become_one_equation() {
    let merged = merge_pieces(
        &domain(&coordinates(2, None)),
        vec![vec![weak(1, &[1, -1]), weak(-1, &[-1, 1])]],
        None,
        &GO_ON,
    )
    .0;
    assert_eq!(merged[0].iter().map(|row| row.relation).collect::<Vec<_>>(), [Relation::Equal]);
}

#[test]
fn forty_bounded_parameters_in_a_row_give_their_sum() {
    let step = |from: u32, to: u32, least: Form| Difference {
        earlier: TimeVar(from),
        later: TimeVar(to),
        least,
        strict: false,
    };
    let mut differences: Vec<_> =
        (0..40).map(|index| step(index, index + 1, Form::coordinate(index as usize))).collect();
    differences.push(step(40, 0, form(-100, &[])));
    let facets = project(&coordinates(40, Some(4)), 41, &differences, &GO_ON).unwrap();
    assert_eq!(facets.into_iter().map(|facet| facet.row).collect::<Vec<_>>(), [weak(100, &[-1; 40])]);
}

#[test]
fn of_thousands_of_rows_only_the_sides_are_needed() {
    let row = |index: i32| match index % 3 {
        0 => weak(-(index % 10), &[1, 0]),
        1 => weak(-(index % 10), &[0, 1]),
        _ => weak(-(index % 17), &[1, 1]),
    };
    let mut needed = Cell::orthant(2).needed_rows((0..3000).map(row).collect());
    needed.sort();
    assert_eq!(needed, [weak(-9, &[1, 0]), weak(-9, &[0, 1])]);
}
