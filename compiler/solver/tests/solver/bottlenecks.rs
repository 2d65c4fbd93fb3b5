//! Jobs on one machine, against trying every order.

use std::sync::atomic::AtomicBool;

use proptest::collection::vec;
use proptest::prelude::*;
use rail_solver::{Difference, Engine, Form, Job, Lit, Point, Time, TimeVar, Verdict};

use crate::{coordinates, form, grid, has_solution, is_refutation, seeded};

/// Each job has a variable for its start, and the next one for its end.
struct Shop {
    lengths: Vec<Form>,
    certain: Vec<Difference>,
}

fn start(job: usize) -> TimeVar {
    TimeVar(2 * job as u32 + 1)
}

fn end(job: usize) -> TimeVar {
    TimeVar(2 * job as u32 + 2)
}

fn difference(earlier: TimeVar, later: TimeVar, least: Form, strict: bool) -> Difference {
    Difference { earlier, later, least, strict }
}

impl Shop {
    /// A job is its release, its length and its deadline, of which the first and the last may be strict.
    fn new(jobs: Vec<([Form; 3], [bool; 2])>) -> Self {
        let mut shop = Self { lengths: Vec::new(), certain: Vec::new() };
        for (job, ([release, length, deadline], strict)) in jobs.into_iter().enumerate() {
            shop.certain.extend([
                difference(TimeVar::ORIGIN, start(job), release, strict[0]),
                difference(start(job), end(job), length.clone(), false),
                difference(end(job), TimeVar::ORIGIN, -&deadline, strict[1]),
            ]);
            shop.lengths.push(length);
        }
        shop
    }

    fn engine(&self, has_bottleneck: bool) -> Engine {
        let (mut engine, count) = (Engine::new(coordinates(2, Some(4))), self.lengths.len());
        (0..2 * count).for_each(|_| _ = engine.new_time());
        self.certain.iter().for_each(|own| engine.require(Lit::TRUE, own.clone()));
        let mut is_before = vec![vec![Lit::FALSE; count]; count];
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let order = engine.new_choice(0);
            (is_before[a][b], is_before[b][a]) = (order, !order);
            engine.require(order, difference(end(a), start(b), form(1, &[]), false));
            engine.require(!order, difference(end(b), start(a), form(1, &[]), false));
        }
        let job = |(job, length): (usize, &Form)| Job {
            start: Time::of(start(job)),
            end: Time::of(end(job)).plus(&form(1, &[])),
            length: length + &form(1, &[]),
        };
        if has_bottleneck {
            let jobs: Vec<Job> = self.lengths.iter().enumerate().map(job).collect();
            engine.add_bottleneck(&jobs, |a, b| is_before[a][b]);
        }
        engine
    }

    /// Whether the order can be completed.
    fn is_feasible(&self, order: &[usize], point: &Point) -> bool {
        let gaps = order.windows(2).map(|pair| difference(end(pair[0]), start(pair[1]), form(1, &[]), false));
        let (gaps, count): (Vec<_>, _) = (gaps.collect(), self.lengths.len());
        let mut rest = (0..count).filter(|job| !order.contains(job));
        has_solution(2 * count + 1, self.certain.iter().chain(&gaps), point)
            && (order.len() == count || rest.any(|job| self.is_feasible(&[order, &[job]].concat(), point)))
    }
}

fn any_job() -> impl Strategy<Value = ([Form; 3], [bool; 2])> {
    let term = |constants: std::ops::Range<i32>, slopes: std::ops::Range<i32>| {
        (constants, slopes.clone(), slopes).prop_map(|(constant, x, y)| form(constant, &[x, y]))
    };
    let strict = || prop::bool::weighted(0.3);
    ([term(0..4, 0..2), term(0..3, 0..2), term(14..22, 0..3)], [strict(), strict()])
}

/// Ten jobs that need `64 + 10 x` with their gaps, and have `deadline + y`.
fn crowded(deadline: i32) -> Shop {
    let job = |length| ([Form::ZERO, form(length, &[1]), form(deadline, &[0, 1])], [false; 2]);
    Shop::new((1..=10).map(job).collect())
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn verdicts_and_refuted_polyhedra_agree_with_every_order(jobs in vec(any_job(), 4)) {
        let shop = Shop::new(jobs);
        let expected: Vec<bool> = grid().map(|point| shop.is_feasible(&[], &point)).collect();
        let mut engine = shop.engine(true);
        for (point, &feasible) in grid().zip(&expected) {
            match engine.solve(&point, u64::MAX, &AtomicBool::new(false)).unwrap() {
                Verdict::Satisfied(_) => prop_assert!(feasible),
                Verdict::Refuted(rows) => prop_assert!(is_refutation(&rows, &point, &expected)),
                Verdict::OutOfBudget => prop_assert!(false, "there was no budget"),
            }
        }
    }
}

#[test]
fn too_much_work_is_refuted_without_trying_every_order() {
    let (point, stop) = (Point::from_numbers(&[1.into(), 3.into()]), AtomicBool::new(false));
    let solve =
        |deadline, has_bottleneck| crowded(deadline).engine(has_bottleneck).solve(&point, 5000, &stop);
    assert!(matches!(solve(70, false), Ok(Verdict::OutOfBudget)));
    assert!(matches!(solve(71, true), Ok(Verdict::Satisfied(_))));
    let Ok(Verdict::Refuted(rows)) = solve(70, true) else { panic!("the jobs need 74, and have 73") };
    // The jobs fit where `10 x - y <= 6`.
    let fits = |point: &Point| form(6, &[-10, 1]).at(point) >= 0.into();
    assert!(is_refutation(&rows, &point, &Vec::from_iter(grid().map(|other| fits(&other)))));
}

#[test]
fn a_divided_search_is_the_same_on_any_number_of_threads() {
    let job = |length| ([Form::ZERO, form(length, &[1]), form(47, &[0, 1])], [false; 2]);
    let shop = Shop::new((1..=8).map(job).collect());
    let (point, stop) = (Point::from_numbers(&[1.into(), 3.into()]), AtomicBool::new(false));
    let [one, eight] = [1, 8].map(|threads| {
        let mut engine = shop.engine(false);
        let Ok(Verdict::Refuted(rows)) = engine.solve_divided(&point, u64::MAX, threads, &stop) else {
            panic!("the jobs need 51, and have 50")
        };
        (rows, engine.counters())
    });
    assert_eq!(one, eight);
    assert!(one.1.conflicts > 16_000, "too few conflicts for the cubes to be joined and split anew");
    let fits = |point: &Point| form(4, &[-8, 1]).at(point) >= 0.into();
    assert!(is_refutation(&one.0, &point, &Vec::from_iter(grid().map(|other| fits(&other)))));
}
