//! The search against one that tries every route and every order of events.

mod exhaustive;
mod problems;

use std::sync::atomic::{AtomicBool, Ordering};

use rail_dispatch::{Instance, Problem, Search, Solution, Standing, Verdict};

/// Runs so many rounds at most, and replays the solution.
fn solve(problem: &Problem, threads: usize, rounds: usize, tidy: bool) -> (Standing, Option<Solution>) {
    let (instance, stop) = (Instance::new(problem.clone()).unwrap(), AtomicBool::new(false));
    let mut search = Search::new(&instance, threads, &stop);
    for _ in 0..rounds {
        if search.is_running() {
            search.round();
        }
    }
    let solution = search.solution(tidy);
    solution
        .iter()
        .for_each(|solution| assert_eq!(exhaustive::replay(problem, &solution.events), Some(solution.cost)));
    (search.standing(), solution)
}

#[test]
fn small_problems_have_the_optimum_of_an_exhaustive_search() {
    let (mut infeasible, mut dear) = (0, 0);
    for seed in 0..300 {
        let problem = problems::tangle(seed);
        let expected = exhaustive::optimum(&problem);
        let (standing, solution) = solve(&problem, 1, 100, seed % 2 == 0);
        let verdict = if expected.is_some() { Verdict::Optimal } else { Verdict::Infeasible };
        assert_eq!((standing.verdict, solution.map(|own| own.cost)), (verdict, expected), "seed {seed}");
        infeasible += usize::from(expected.is_none());
        dear += usize::from(expected > Some(0));
    }
    assert!(infeasible > 10 && dear > 100, "{infeasible} infeasible, {dear} with a cost");
}

#[test]
fn a_complete_answer_is_the_same_on_any_number_of_threads() {
    let problem = problems::single_track(5, 4);
    let [one, two, eight] = [1, 2, 8].map(|threads| solve(&problem, threads, 1000, true));
    assert_eq!(one.0.verdict, Verdict::Optimal);
    assert!(one.0.work > 600_000, "the search is too short to start threads");
    assert_eq!([&one, &one], [&two, &eight]);
}

#[test]
fn a_crowded_line_has_a_timetable_at_once_and_then_better_ones() {
    let problem = problems::single_track(12, 10);
    let [early, late] = [4, 14].map(|rounds| solve(&problem, 2, rounds, false).0);
    assert!(late.best.unwrap() < early.best.unwrap() && early.bound < late.bound && late.bound <= late.best);
}

#[test]
fn lateness_that_pays_is_taken_up_to_a_deadline_or_without_end() {
    let mut problem = problems::single_track(2, 2);
    problem.charges.iter_mut().for_each(|charge| (charge.due, charge.rate) = (0, -1));
    assert_eq!(solve(&problem, 1, 100, false).0.verdict, Verdict::Unbounded);

    // Of two trains that leave the line over one section of 10, only one can do so at the deadline.
    problem.conditions.extend(problem.charges.iter().map(|charge| problems::deadline(charge.visit, 1000)));
    let (standing, _) = solve(&problem, 1, 100, true);
    assert_eq!((standing.verdict, standing.best), (Verdict::Optimal, Some(-2 * (1000 + 990))));
}

/// The lanes of further threads dive and improve from a timetable of their own, and join what they find.
#[test]
fn a_stopped_search_gives_the_best_timetable_of_any_thread() {
    let problem = problems::single_track(12, 16);
    let (instance, stop) = (Instance::new(problem.clone()).unwrap(), AtomicBool::new(false));
    let mut search = Search::new(&instance, 4, &stop);
    while search.standing().best_anywhere == search.standing().best && search.standing().work < 50_000_000 {
        search.round();
    }
    stop.store(true, Ordering::Relaxed);
    let (standing, solution) = (search.standing(), search.solution(false).unwrap());
    assert!(standing.best_anywhere < standing.best, "no further thread has been ahead");
    assert_eq!(exhaustive::replay(&problem, &solution.events), standing.best_anywhere);
}
