//! The solver against brute force, on seeded random inputs.

mod bottlenecks;
mod engine;
mod polyhedra;
mod tour;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rail_model::{Integer, Number, Parameter, ParameterKind};
use rail_solver::{Coordinates, Difference, Form, Inequality, Point, TimeVar};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Parameters from 0 to `high`.
fn coordinates(count: usize, high: Option<i32>) -> Coordinates {
    let kind = ParameterKind::Duration;
    let parameter = Parameter { name: "p".into(), kind, low: Number::ZERO, high: high.map(Number::from) };
    Coordinates::new(&vec![parameter; count])
}

fn form(constant: i32, slopes: &[i32]) -> Form {
    Form::dense(constant.into(), slopes.iter().map(|&slope| slope.into()))
}

fn any_form() -> impl Strategy<Value = Form> {
    let slope = || prop_oneof![2 => Just(0), 1 => -2..=2];
    (-6..=6, slope(), slope()).prop_map(|(constant, x, y)| form(constant, &[x, y]))
}

fn any_difference(variables: u32) -> impl Strategy<Value = Difference> {
    (0..variables, 0..variables, any_form(), prop::bool::weighted(0.2)).prop_map(
        |(from, to, least, strict)| Difference { earlier: TimeVar(from), later: TimeVar(to), least, strict },
    )
}

/// Two parameters from 0 to 4, in halves.
fn grid() -> impl Iterator<Item = Point> {
    (0..81).map(|index| Point {
        numerators: vec![(index / 9).into(), (index % 9).into()],
        denominator: 2.into(),
    })
}

fn holds(rows: &[Inequality], point: &Point) -> bool {
    rows.iter().all(|row| row.holds_at(point))
}

/// Whether the rows hold at the point, and at no point of the grid that is feasible.
fn is_refutation(rows: &[Inequality], point: &Point, feasible: &[bool]) -> bool {
    holds(rows, point) && grid().zip(feasible).all(|(other, &feasible)| !(feasible && holds(rows, &other)))
}

/// Floyd and Warshall's test, with every variable at or after variable 0.
fn has_solution<'a>(
    variables: usize,
    differences: impl Iterator<Item = &'a Difference>,
    point: &Point,
) -> bool {
    let mut longest: Vec<Vec<Option<(Integer, bool)>>> = vec![vec![None; variables]; variables];
    longest[0].fill(Some((Integer::ZERO, false)));
    for difference in differences {
        let known = &mut longest[difference.earlier.index()][difference.later.index()];
        *known = known.take().max(Some((difference.least.at(point), difference.strict)));
    }
    for via in 0..variables {
        for (from, to) in (0..variables * variables).map(|index| (index / variables, index % variables)) {
            if let (Some(a), Some(b)) = (&longest[from][via], &longest[via][to]) {
                let joined = Some((&a.0 + &b.0, a.1 || b.1));
                longest[from][to] = longest[from][to].take().max(joined);
            }
        }
    }
    (0..variables).all(|variable| longest[variable][variable] <= Some((Integer::ZERO, false)))
}
