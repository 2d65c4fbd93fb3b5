//! Verdicts and refuted polyhedra against trying every assignment.

use std::sync::atomic::AtomicBool;

use proptest::collection::vec;
use proptest::prelude::*;
use rail_model::Integer;
use rail_solver::{Difference, Engine, Lit, Verdict};

use crate::{any_difference, coordinates, grid, has_solution, is_refutation, seeded};

const CHOICES: usize = 6;
const TIMES: usize = 5;

fn any_literal() -> impl Strategy<Value = (usize, bool)> {
    (0..CHOICES, any::<bool>())
}

proptest! {
    #![proptest_config(seeded(150))]

    /// One engine visits every point, so clauses learnt at one point are put to use at the others.
    #[test]
    fn verdicts_and_refuted_polyhedra_agree_with_enumeration(
        clauses in vec(vec(any_literal(), 2..4), 0..6),
        guarded in vec((any_literal(), any_difference(TIMES as u32)), 8..26),
        bits in prop::sample::select(vec![0usize, 0, 70, 200]),
        is_divided in any::<bool>(),
    ) {
        let scale = Integer::ONE << bits;
        let mut engine = Engine::new(coordinates(2, Some(4)));
        let choices: Vec<Lit> = (0..CHOICES).map(|_| engine.new_choice(0)).collect();
        let literal = |&(choice, sign): &(usize, bool)| if sign { choices[choice] } else { !choices[choice] };
        for _ in 1..TIMES {
            engine.new_time();
        }
        for clause in &clauses {
            engine.add_clause(&clause.iter().map(literal).collect::<Vec<_>>());
        }
        for (guard, difference) in &guarded {
            engine.require(literal(guard), Difference { least: difference.least.times(&scale), ..difference.clone() });
        }
        let is_feasible = |point| {
            (0..1 << CHOICES).any(|bits: u32| {
                let is_true = |&(choice, sign): &(usize, bool)| (bits >> choice & 1 == 1) == sign;
                let active = guarded.iter().filter(|(guard, _)| is_true(guard)).map(|(_, difference)| difference);
                clauses.iter().all(|clause| clause.iter().any(is_true)) && has_solution(TIMES, active, &point)
            })
        };
        let expected: Vec<bool> = grid().map(is_feasible).collect();
        for (point, &feasible) in grid().zip(&expected) {
            let stop = AtomicBool::new(false);
            let verdict = match is_divided {
                true => engine.solve_divided(&point, u64::MAX, 1, &stop),
                false => engine.solve(&point, u64::MAX, &stop),
            };
            match verdict.unwrap() {
                Verdict::Satisfied(solution) => {
                    prop_assert!(feasible);
                    for (_, difference) in guarded.iter().filter(|(guard, _)| engine.is_true(literal(guard))) {
                        let earliest = solution.time(difference.earlier) + solution.value(&difference.least.times(&scale));
                        prop_assert!(*solution.time(difference.later) >= earliest + u8::from(difference.strict));
                    }
                }
                Verdict::Refuted(rows) => prop_assert!(is_refutation(&rows, &point, &expected)),
                Verdict::OutOfBudget => prop_assert!(false, "there was no budget"),
            }
        }
    }
}

#[test]
fn the_pigeonhole_principle_survives_restarts_and_forgetting() {
    let mut engine = Engine::new(coordinates(0, None));
    let sits: Vec<Vec<Lit>> = (0..9).map(|_| (0..8).map(|_| engine.new_choice(0)).collect()).collect();
    for (pigeon, holes) in sits.iter().enumerate() {
        engine.add_clause(holes);
        for (a, b) in sits[..pigeon].iter().flat_map(|others| std::iter::zip(others, holes)) {
            engine.add_clause(&[!*a, !*b]);
        }
    }
    let (point, stop) = (rail_solver::Point::from_numbers(&[]), AtomicBool::new(false));
    assert!(matches!(engine.solve(&point, 10, &stop), Ok(Verdict::OutOfBudget)));
    assert!(engine.solve(&point, u64::MAX, &AtomicBool::new(true)).is_err());
    assert!(matches!(engine.solve(&point, u64::MAX, &stop), Ok(Verdict::Refuted(rows)) if rows.is_empty()));
    assert!(engine.counters().conflicts > 3000, "too few conflicts to reach the clause store's limit");
}
