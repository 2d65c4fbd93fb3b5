//! Warnings, and the models that must not get them.

use rail_analysis::check_source_with;

use crate::*;

#[track_caller]
fn each_warns(base: &str, expected: &[&str], pieces: &[&str]) {
    for piece in pieces {
        assert!(gives(&format!("{base}{piece}"), expected).system().is_some());
    }
}

#[test]
fn unused_parameters_and_constants() {
    each_warns(
        LINE,
        &["unused-parameter"],
        &["param p;", "param p[1..9];", "param p[1..2]; constraint p[1] >= 1;"],
    );
    each_warns(LINE, &["unused-constant"], &["const c = 1;", "const c = 1; const d = c;"]);
    each_warns(
        LINE,
        &[],
        &[
            "const N = 1; param gap; for i in 2..N { constraint arrival(t, B) >= gap; }",
            "param p; train u { connection A; for i in 1..0 { segment a takes p; } }",
        ],
    );
    let with = |settings| {
        codes(
            &check_source_with("const a = 1; const b = a; const c = 2; constraint b >= 1;", settings)
                .unwrap(),
        )
    };
    assert_eq!(with(&["b=c"]), [""; 0]);
}

#[test]
fn nodes_without_segments() {
    each_warns(LINE, &["unconnected-node"], &["boundary C;", "signal s[1..9];"]);
}

#[test]
fn waits_where_the_train_cannot_stop() {
    let base = "boundary A, B; node x; signal s; station y; place both = x, y; segment a: A -- x takes 1;
        segment b: x -- s takes 1; segment c: s -- y takes 1; segment d: y -- B takes 1;";
    let wait = |connection: &str, stop: &str| {
        format!("train t {{ connection {connection}; }} constraint wait(t, {stop}) >= 1;")
    };
    each_warns(base, &["wait-without-stop"], &[&wait("A", "y"), &wait("A -> x", "x"), &wait("A -> s", "s")]);
    each_warns(base, &[], &[&wait("A -> y", "y"), &wait("A -> y", "both")]);
}

#[test]
fn train_times_that_are_always_below_the_networks() {
    let train = |body: &str| format!("train u {{ connection A; {body} }}");
    each_warns(
        LINE,
        &["ineffective-duration"],
        &[&train("segment a, b takes 2;"), "param p in [0, 2]; train u { connection A; segment a takes p; }"],
    );
    each_warns(METRIC_LINE, &["ineffective-duration"], &[&train("segment a takes 49 s;")]);
    each_warns(METRIC_LINE, &[], &[&train("segment a takes 49 s; length 100 m;")]);
    each_warns(
        LINE,
        &[],
        &[
            &train("segment a takes 3;"),
            &train("segment a, b takes 3.5;"),
            "param p; train u { connection A; segment a takes p; }",
            "for i in 1..5 { train u[i] { connection A; segment a takes i; } }",
        ],
    );
}

#[test]
fn constraints_that_a_train_could_not_meet_alone() {
    let base = &format!("{LINE} train u {{ connection A; }} param p in [0, 6]; constraint p >= 0;");
    let statements = |constraints: &[&str]| {
        constraints.iter().map(|text| format!("constraint {text};")).collect::<Vec<_>>()
    };
    let unmeetable = statements(&[
        "arrival(t, B) < 7",
        "arrival(t, B) <= p",
        "arrival(t, B) = 6",
        "departure(t, A) < 0",
        "wait(t, halt) < 0",
        "arrival(t, B) <= departure(t, A)",
        "transfer(arrival(t, B), departure(t, A)) <= 99",
        "transfer(departure(u, A), arrival(u, B)) > 7",
        "p > 6",
    ]);
    let rendered: String = unmeetable
        .iter()
        .map(|text| rendered(&gives(&format!("{base}\n{text}"), &["unmeetable-constraint"])))
        .collect();
    insta::assert_snapshot!("unmeetable", rendered);
    let meetable = statements(&[
        "arrival(t, B) <= 7",
        "arrival(t, B) <= p + 1",
        "arrival(u, B) >= 99",
        "wait(t, halt) = 99",
        "transfer(departure(t, A), arrival(t, B)) >= 99",
        "transfer(departure(u, A), arrival(u, B)) = 7",
        "arrival(t, B) <= departure(u, A)",
    ]);
    each_warns(base, &[], &meetable.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn a_model_with_errors_gets_no_warnings() {
    gives(&format!("{LINE} param finish; constraint arrival(t, B) <= finsh;"), &["unknown-name"]);
}
