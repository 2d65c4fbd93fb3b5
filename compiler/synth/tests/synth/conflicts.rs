//! What the conflicts of an infeasible system name.

use std::sync::Mutex;

use rail_model::{ClosureId, Conflict, ConstraintId, Number, Progress, TrainId};
use rail_synth::{Control, synthesize};

use crate::system;

const LINE: &str = "boundary A, B; segment line: A -- B takes 5;";

fn conflicts(source: &str) -> Vec<Conflict> {
    synthesize(&system(&format!("{LINE} {source}")), &Control::default()).unwrap().conflicts
}

#[test]
fn independent_conflicts_are_all_listed_with_their_overlap() {
    let found = conflicts(
        "const leaves = [10, 13, 50, 100, 101];
        for i in 1..5 { train t[i] { connection A -> B; } constraint departure(t[i], A) = leaves[i]; }",
    );
    let summary = |own: &Conflict| (own.trains.clone(), own.contested[0].overlap.clone().unwrap());
    let expected = [([0, 1], [13, 15]), ([3, 4], [101, 105])];
    let expected = expected.map(|(trains, times)| (trains.map(TrainId).to_vec(), times.map(Number::from)));
    assert_eq!(found.iter().map(summary).collect::<Vec<_>>(), expected);
}

#[test]
fn only_the_comparisons_that_clash_are_named() {
    let found = conflicts(
        "train a { connection A -> B; } train b { connection B -> A; }
        constraint 10 <= departure(a, A) <= 11;
        constraint 8 <= departure(b, B) <= 9 <= arrival(b, A) <= 40;",
    );
    let named = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(id, position)| (ConstraintId(id), position));
    assert_eq!(found[0].comparisons, named);
}

#[test]
fn a_copy_that_no_constraint_names_takes_part() {
    let found = conflicts(
        "train a { connection A -> B; } train b = a + 20; train c = a + 40; train x { connection B -> A; }
        constraint departure(a, A) = 0; constraint departure(x, B) = 41;",
    );
    assert_eq!(found[0].trains, [0, 2, 3].map(TrainId));
}

#[test]
fn copies_can_clash_without_any_constraint() {
    let found = conflicts("train a { connection A -> B; } train b = a + 20; train c = a + 23;");
    assert_eq!((found[0].constraints.len(), &found[0].trains[..]), (0, &[1, 2].map(TrainId)[..]));
}

#[test]
fn only_the_closure_in_the_way_is_named() {
    let found = conflicts(
        "train a { connection A -> B; } constraint departure(a, A) = 31;
        closed line from 0 to 10; closed line from 30 to 40; closed line from 60 to 70;",
    );
    assert_eq!(found[0].closures, [ClosureId(1)]);
}

#[test]
fn a_hundred_like_deadlines_take_few_searches() {
    let source = format!(
        "{LINE} for i in 1..100 {{ train t[i] {{ connection A -> B; }} constraint arrival(t[i], B) <= 499; }}"
    );
    let reports = Mutex::new(Vec::new());
    let on_progress = |progress: &Progress| reports.lock().unwrap().push(progress.is_refuted);
    let answer =
        synthesize(&system(&source), &Control { on_progress: &on_progress, ..Control::default() }).unwrap();
    assert_eq!((answer.conflicts[0].constraints.len(), answer.conflicts[0].minimal), (100, true));
    let reports = reports.into_inner().unwrap();
    assert!(reports.len() < 30, "{} searches", reports.len());
    assert!(reports[1], "the verdict comes before the search for its reason");
}
