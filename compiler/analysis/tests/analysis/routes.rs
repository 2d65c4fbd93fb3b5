//! Why a train has no route or no times, and what its length does that is seldom meant.

use crate::*;

/// The messages for each piece added to `base`, which must have exactly that code.
fn messages(base: &str, pieces: &[(&str, &str)]) -> String {
    pieces.iter().map(|(code, piece)| rendered(&gives(&format!("{base}\n{piece}"), &[code]))).collect()
}

const BRANCH: &str = "boundary A, B; node x, y, end;
segment a: A -- x length 1 km speed 72 km/h;
platform p: x -- y length 150 m speed 72 km/h;
segment b: y -> B length 100 m speed 72 km/h;
platform bay: y -- end length 300 m speed 36 km/h;
transition y: p <-> b, bay; place town = p, bay;";

#[test]
fn each_obstacle_is_named() {
    let pieces = [
        ("no-route", "train t { connection A -> bay -> A; }"),
        ("no-route", "train t { connection A -> A; length 200 m; }"),
        ("no-route", "train t { connection A -> A; length 400 m; }"),
        ("no-route", "train t { connection B -> A; }"),
        ("train-too-long", "train t { connection A -> p -> B; length 200 m; }"),
        ("train-too-long", "train t { connection town -> A; length 301 m; }"),
        ("train-too-long", "train t { connection A -> B; length 2 km; }"),
    ];
    insta::assert_snapshot!("obstacles", messages(BRANCH, &pieces));
}

#[test]
fn a_train_that_meets_its_tail_is_told_where() {
    let balloon = "boundary A; node j, top; segment stem: A -- j length 1 km speed 10 m/s;
        for k in 1..2 { segment side[k]: j -- top length 150 m speed 10 m/s; } transition j: stem <-> side[1..2];";
    valid(&format!("{balloon} train t {{ connection A -> A; length 300 m; }}"));
    let checked = gives(&format!("{balloon} train t {{ connection A -> A; length 301 m; }}"), &["no-route"]);
    assert!(rendered(&checked).contains("come back to `j` before its tail has cleared it"));
}

#[test]
fn a_missing_reversal_is_put_in() {
    let mended = |connection: &str| {
        fixed(&format!("{BRANCH} train t {{ connection {connection}; length 200 m; }}"), "no-route")
    };
    for connection in ["A -> bay -> A", "A -> A"] {
        assert!(mended(connection).contains("connection A -> reverse(bay) -> A;"), "{}", mended(connection));
        valid(&mended(connection));
    }
}

#[test]
fn a_train_whose_times_would_not_be_linear_is_refused() {
    let base = "boundary A, B; stock emu { acceleration 1 m/s²; braking 1 m/s²; }";
    let pieces = [
        (
            "braking-unknown",
            "segment a: A -- B takes 1 min;\ntrain t: emu { connection A; }\ntrain u: emu { connection B; }",
        ),
        (
            "braking-unknown",
            "param v: speed; segment a: A -- B length 1 km speed v;\ntrain t: emu { connection A; }",
        ),
        (
            "braking-unknown",
            "param v: speed; segment a: A -- B length 1 km speed 9 m/s;\ntrain t: emu { connection A; speed v; }",
        ),
        (
            "nonlinear",
            "param works; param k: number; segment a: A -- B takes works;\ntrain t { connection A; supplement k; }",
        ),
    ];
    insta::assert_snapshot!("refusals", messages(base, &pieces));
}

#[test]
fn only_what_lies_on_a_route_must_suit_a_train() {
    each_is_valid(
        "param works; param k: number; boundary A, B, C; segment a: A -- B length 1 km speed 9 m/s; segment c: A -- C takes works;",
        &[
            "train t { connection A -> B; acceleration 1 m/s²; braking 1 m/s²; }",
            "train t { connection A -> B; supplement k; dwell works; buffer works; }",
        ],
    );
}

const POINTS: &str = "boundary A, B; signal x; station y;
segment a: A -- x length 500 m speed 72 km/h;
segment b: x -- y length 100 m speed 72 km/h;
segment c: y -- B length 1 km speed 72 km/h;";

#[test]
fn what_a_long_train_does_unexpectedly_gets_a_warning() {
    let pieces = [
        ("time-cut-short", "transition x: a <-> b takes 30 s;\ntrain t { connection A -> B; length 200 m; }"),
        ("time-cut-short", "train t { connection A -> B; length 200 m; transition y: b -> c takes 30 s; }"),
        ("enters-past-stop", "train t { connection A -> B; length 550 m; }"),
    ];
    insta::assert_snapshot!("long-trains", messages(POINTS, &pieces));
    for harmless in [
        "transition x: a <-> b takes 30 s; train t { connection A -> B; length 100 m; }",
        "train t { connection A -> y -> B; length 500 m; segment c takes 1 min; }",
    ] {
        gives(&format!("{POINTS}{harmless}"), &[]);
    }
}

#[test]
fn a_segments_time_is_cut_short_for_a_longer_train() {
    let source = "boundary A, B; node x, y, z; segment a: A -- x length 1 km speed 9 m/s;
        segment b: x -- y length 100 m speed 9 m/s; segment c: y -- z length 100 m speed 9 m/s takes 1 min;
        segment d: z -- B length 1 km speed 9 m/s; train t { connection A -> B; length 150 m; }";
    assert!(rendered(&gives(source, &["time-cut-short"])).contains("before its tail has cleared `y`"));
}

#[test]
fn only_what_is_required_must_be_possible_alone() {
    gives(
        &format!("{LINE} constraint arrival(t, B) >= 1 and arrival(t, B) <= 6;"),
        &["unmeetable-constraint"],
    );
    gives(&format!("{LINE} constraint arrival(t, B) <= 6 or arrival(t, B) >= 9;"), &[]);
    gives(&format!("{LINE} prefer arrival(t, B) <= 6 costs 1;"), &[]);
    let turn = |seconds: u32| format!("{TERMINUS} constraint arrival(t, A) <= {seconds} s;");
    gives(&turn(239), &["unmeetable-constraint"]);
    gives(&turn(240), &[]);
    gives(&format!("{TERMINUS} constraint arrival(t, points, 2) - arrival(t, points, 1) >= 5 min;"), &[]);
}

#[test]
fn trains_of_many_lengths_share_the_search_of_a_large_dead_end() {
    // Searched once for each length, the yard alone would be over the limit.
    valid(
        "boundary A, B; node x, hub, end[1..300]; segment a: A -- x length 1 km speed 9 m/s; segment b: x -- B takes 1 s;
        segment lead: x -- hub takes 1 s; transition x: a -> b, lead;
        for k in 1..300 { segment out[k]: hub -- end[k] takes 1 s; segment back[k]: end[k] -- hub takes 1 s; }
        transition hub: lead, back[1..300] -> out[1..300];
        for i in 1..60 { train t[i] { connection A -> B; length i * 1 m; } }",
    );
}
