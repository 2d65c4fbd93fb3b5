//! The rules for one train: its route, its events and their times.

use std::sync::Arc;

use rail_check::{Violation, check_timetable};

use crate::{after_edit, check, system, timetable};

fn wrong_step(step: usize) -> Result<(), Violation> {
    Err(Violation::Duration { train: "t".into(), step })
}

fn off_route() -> Result<(), Violation> {
    Err(Violation::Route("t".into()))
}

const HALT: &str = "
    boundary A, B; station halt;
    segment west: A -- halt takes 3; segment east: halt -- B takes 4;
    train t { connection A -> halt -> B; dwell 2; }";
const STOPPING: &str = "dep A 0, arr halt 3, dep halt 6, arr B 10";

#[test]
fn a_run_that_is_too_fast_or_too_slow() {
    assert_eq!(check(HALT, &[], &["dep A 0, arr halt 3, dep halt 6, arr B 9"]), wrong_step(3));
    assert_eq!(check(HALT, &[], &["dep A 0, arr halt 3, dep halt 6, arr B 11"]), wrong_step(3));
}

#[test]
fn a_journey_that_ends_early() {
    assert_eq!(check(HALT, &[], &["dep A 0, arr halt 3"]), off_route());
}

#[test]
fn a_stop_that_is_short_or_outside_the_connection() {
    assert_eq!(after_edit(HALT, &[STOPPING], "dwell 2", "dwell 4"), wrong_step(2));
    assert_eq!(after_edit(HALT, &[STOPPING], "-> halt ->", "->"), wrong_step(2));
}

#[test]
fn a_supplement_stretches_runs_but_not_dwell() {
    let source = HALT.replace("dwell 2", "dwell 2; supplement 50 %");
    assert_eq!(check(&source, &[], &["dep A 0, arr halt 9/2, dep halt 13/2, arr B 25/2"]), Ok(()));
    assert_eq!(check(&source, &[], &[STOPPING]), wrong_step(1));
}

const FORK: &str = "
    boundary A, B; node x, y;
    segment west: A -- x length 500 m speed 10 m/s;
    platform near: x -- y length 200 m speed 10 m/s;
    platform far: x -- y length 300 m speed 10 m/s;
    segment east: y -- B length 500 m speed 10 m/s;
    transition x: west <-> near, far; transition y: east <-> near, far;
    place town = near, far;
    train t { connection A -> town -> B; length 100 m; }";
const BY_NEAR: &str = "dep A 0, arr x 40, dep x 50, arr near 60, dep near 65, arr y 65, dep y 75, arr B 115";

#[test]
fn a_route_that_the_track_or_the_connection_forbids() {
    for (old, new) in [
        ("near: x -- y", "near: y -> x"),
        ("west <-> near, far", "west <-> far"),
        ("A -> town", "A -> far"),
        ("A -> town -> B", "B -> town -> A"),
        ("length 200 m", "length 99 m"),
    ] {
        assert_eq!(after_edit(FORK, &[BY_NEAR], old, new), off_route(), "{new}");
    }
}

#[test]
fn events_in_the_order_of_a_shorter_train() {
    let source = FORK.replace("-> town ", "");
    let passing = "dep A 0, arr x 40, dep x 50, arr near 60, dep near 60, arr y 60, dep y 70, arr B 110";
    assert_eq!(
        after_edit(&source, &[passing], "length 100 m", "length 250 m"),
        Err(Violation::Events("t".into()))
    );
}

#[test]
fn a_long_train_keeps_to_the_speed_of_all_that_it_holds() {
    let source = "
        boundary A, B; node x, y;
        segment a: A -- x length 400 m speed 20 m/s;
        segment b: x -- y length 100 m speed 10 m/s;
        segment c: y -- B length 400 m speed 20 m/s;
        train t { connection A -> B; length 300 m; }";
    assert_eq!(check(source, &[], &["dep A 0, arr x 5, arr y 15, dep x 35, dep y 45, arr B 50"]), Ok(()));
    assert_eq!(
        check(source, &[], &["dep A 0, arr x 5, arr y 15, dep x 25, dep y 35, arr B 40"]),
        wrong_step(3)
    );
}

#[test]
fn starting_reversing_and_ending_on_platforms() {
    let source = "
        node west, x, east;
        platform home: west -- x length 300 m speed 10 m/s; platform away: x -- east length 200 m speed 10 m/s;
        train t { connection home -> reverse(away) -> home; length 100 m; dwell 7 s; }";
    let shuttle = "arr home 0, dep home 0, arr x 20, dep x 30, arr away 40, dep away 47,
        arr x 57, dep x 67, arr home 87, dep home 87";
    assert_eq!(after_edit(source, &[shuttle], "dwell 7 s", "dwell 8 s"), wrong_step(5));
    assert_eq!(after_edit(source, &[shuttle], "reverse(away) -> home", "away"), off_route());
}

#[test]
fn a_stop_on_a_platform_that_ends_at_a_boundary() {
    let source = "boundary A, B; platform p: A -- B takes 3; train t { connection A -> p -> B; dwell 2; }";
    assert_eq!(
        after_edit(source, &["dep A 0, arr p 3, dep p 5, arr B 5"], "dwell 2", "dwell 3"),
        wrong_step(2)
    );
}

const SIGNAL: &str = "
    boundary A, B; signal s;
    segment a: A -- s length 1000 m speed 20 m/s; segment b: s -- B length 1000 m speed 20 m/s;
    train t { connection A -> B; acceleration 1 m/s^2; braking 0.5 m/s^2; }";
const RESTING: &str = "dep A 0, arr s! 75, dep s 75, arr B 135";

#[test]
fn a_train_that_brakes_waits_only_at_rest() {
    assert_eq!(check(SIGNAL, &[], &["dep A 0, arr s 50, dep s 50, arr B 100"]), Ok(()));
    assert_eq!(check(SIGNAL, &[], &["dep A 0, arr s 75, dep s 75, arr B 125"]), wrong_step(1));
    assert_eq!(check(SIGNAL, &[], &["dep A 0, arr s! 69, dep s 69, arr B 129"]), wrong_step(1));
    assert_eq!(after_edit(SIGNAL, &[RESTING], "acceleration 1 ", "acceleration 0.9 "), wrong_step(3));
}

#[test]
fn a_signal_acts_only_on_trains_that_it_faces() {
    let facing_away = |source, journey| after_edit(source, &[journey], "signal s", "signal s facing b");
    assert_eq!(facing_away(SIGNAL, RESTING), Err(Violation::Rest("t".into())));
    let without_braking = SIGNAL.replace("acceleration 1 m/s^2; braking 0.5 m/s^2;", "");
    assert_eq!(facing_away(&without_braking, "dep A 0, arr s 75, dep s 75, arr B 125"), wrong_step(1));
}

#[test]
fn the_durations_in_a_step_graph_count_for_nothing() {
    let mut system = system(HALT);
    let slow = timetable(&system, &[], &["dep A 0, arr halt 4, dep halt 6, arr B 10"]);
    Arc::make_mut(&mut system.trains[0].steps)
        .steps
        .iter_mut()
        .for_each(|step| step.duration.may_wait = true);
    assert_eq!(check_timetable(&system, &slow), wrong_step(1));
}
