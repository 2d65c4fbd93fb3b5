//! Connections, route graphs and durations.

use rail_model::Duration;

use crate::*;

/// Two platforms between two sets of points.
const LOOP: &str = "boundary A, B; node x, y; station p[1..2]; place town = p[1..2]; place ends = A, B;
    segment a: A -- x takes 1; segment b: y -- B takes 1;
    for i in 1..2 { segment w[i]: x -- p[i] takes 1; segment e[i]: p[i] -- y takes 1; }
    transition x: a <-> w[1..2]; transition y: e[1..2] <-> b;\n";

/// A ring that trains enter at `x` and leave at `y`.
const RING: &str = "boundary A, B; node x, y; station top;
    segment a: A -- x takes 1; segment up: x -- top takes 1; segment down: top -- y takes 1;
    segment back: y -- x takes 1; segment b: y -- B takes 1;
    transition x: a, back -> up; transition y: down -> b, back;\n";

/// The runs of a train with this connection, sorted, as `segment/leg`.
#[track_caller]
fn runs(network: &str, connection: &str) -> String {
    let system = valid(&format!("{network} train u {{ connection {connection}; }}"));
    let runs = &system.trains.last().unwrap().steps.runs;
    let mut runs: Vec<_> =
        runs.iter().map(|run| format!("{}/{}", system.segments[run.segment].name, run.leg)).collect();
    runs.sort();
    runs.join(" ")
}

/// The steps of the last train's only route. One that may take longer ends in `+`.
#[track_caller]
fn steps(source: &str) -> Vec<String> {
    let system = valid(source);
    let graph = &system.trains.last().unwrap().steps;
    let text = |duration: &Duration| {
        let candidates: Vec<_> =
            duration.candidates.iter().map(|candidate| linear_text(&system, candidate)).collect();
        candidates.join(" or ") + if duration.may_wait { "+" } else { "" }
    };
    let (mut event, mut steps) = (graph.first[0], Vec::new());
    while let Some(&step) = graph.events[event].steps.first() {
        steps.push(text(&graph.steps[step].duration));
        event = graph.steps[step].to[0];
    }
    steps
}

#[test]
fn a_train_has_exactly_one_connection() {
    each_fails(
        LINE,
        "no-connection",
        &["train u { }", "train u { for i in 1..0 { connection A; } }", "train u { connection n[1..0]; }"],
    );
    each_fails(
        LINE,
        "given-twice",
        &["train u { connection A; connection B; }", "train u { for i in 1..2 { connection A; } }"],
    );
    each_is_valid(LINE, &["train u { for i in 1..1 { connection A; } }"]);
}

#[test]
fn only_the_first_and_last_entries_are_boundaries() {
    each_fails(
        LOOP,
        "start-not-boundary",
        &["train u { connection x -> B; }", "train u { connection town; }"],
    );
    each_fails(
        LOOP,
        "boundary-in-connection",
        &["train u { connection A -> B -> A; }", "train u { connection A -> ends -> town; }"],
    );
}

#[test]
fn the_route_graph_holds_every_run_from_start_to_end() {
    assert_eq!(runs(LOOP, "A -> B"), "a/1 b/1 e[1]/1 e[2]/1 w[1]/1 w[2]/1");
    assert_eq!(runs(LOOP, "A -> p[2] -> B"), "a/1 b/2 e[2]/2 w[2]/1");
    assert_eq!(runs(LOOP, "B -> town -> A"), "a/2 b/1 e[1]/1 e[2]/1 w[1]/2 w[2]/2");
    assert_eq!(runs(LOOP, "ends -> p[1] -> ends"), "a/1 a/2 b/1 b/2 e[1]/1 e[1]/2 w[1]/1 w[1]/2");
}

#[test]
fn a_connection_without_a_last_boundary_ends_in_any() {
    assert_eq!(runs(LOOP, "A -> p[1]"), "a/1 b/2 e[1]/2 w[1]/1");
    assert_eq!(runs(LINE, "B"), "a/1 b/1");
}

#[test]
fn a_listed_node_is_passed_only_in_its_turn() {
    assert_eq!(runs(RING, "A -> B"), "a/1 b/1 back/1 down/1 up/1");
    assert_eq!(runs(RING, "A -> top -> B"), "a/1 b/2 down/2 up/1");
    assert_eq!(runs(RING, "A -> top -> top -> B"), "a/1 b/3 back/2 down/2 down/3 up/1 up/2");
    assert_eq!(runs(RING, "A -> y -> y"), "a/1 b/3 back/2 down/1 down/2 up/1 up/2");
}

#[test]
fn a_train_without_a_route_is_an_error() {
    each_fails(
        LOOP,
        "no-route",
        &[
            "train u { connection A -> A; }",
            "train u { connection A -> y -> x -> B; }",
            "train u { connection A -> p[1..2] -> B; }",
            "train u { connection A -> town -> p[1] -> B; }",
            "boundary C; train u { connection C; }",
            "place none = p[1..0]; train u { connection A -> none; }",
        ],
    );
}

#[test]
fn a_step_takes_the_longest_of_the_given_times() {
    let train = |body: &str| {
        steps(&format!("{LINE} transition halt: a <-> b takes 2; train u {{ connection A -> B; {body} }}"))
    };
    assert_eq!(train(""), ["3", "2", "4"]);
    assert_eq!(train("segment a, b takes 3.5; transition halt: a -> b takes 5;"), ["7/2", "5", "4"]);
    assert_eq!(train("transition halt: b -> a takes 5; transition halt: a -> b;"), ["3", "2", "4"]);
}

#[test]
fn lengths_and_speeds_give_times() {
    let train = |body: &str| {
        steps(&format!(
            "param v: speed; boundary A, B; node x; segment a: A -- x length 1000 m speed 20 m/s;
             segment b: x -- B length 300 m speed 10 m/s takes 25 s; train u {{ connection A; {body} }}"
        ))
    };
    assert_eq!(train(""), ["50", "0", "30"]);
    assert_eq!(train("length 100 m;"), ["45", "10", "25"]);
    assert_eq!(train("length 100 m; speed 5 m/s;"), ["180", "20", "40"]);
    assert_eq!(train("length 300 m; speed v;"), ["35 or 700*1/v", "30 or 300*1/v", "25"]);
    assert_eq!(
        steps(&format!("{METRIC_LINE} train u {{ connection A; length 200 m; speed 10 m/s; }}")),
        ["80", "20", "60"]
    );
}

#[test]
fn candidates_that_never_win_are_dropped() {
    let run = |domain: &str, network: &str, train: &str| {
        let source = format!(
            "param p {domain}; param q; boundary A, B; segment s: A -- B takes {network};
             train u {{ connection A; segment s takes {train}; }}"
        );
        steps(&source).concat()
    };
    assert_eq!(run("", "5", "p"), "5 or p");
    assert_eq!(run("", "q", "p"), "p or q");
    assert_eq!(run("", "p", "p + q"), "p + q");
    assert_eq!(run("in [5, 9]", "5", "p"), "p");
    assert_eq!(run("in [1, 5]", "5", "p"), "5");
    assert_eq!(run("in [5, 5]", "p", "5"), "5");
}

#[test]
fn only_a_listed_station_and_a_segment_before_a_signal_may_take_longer() {
    let through = |kind: &str, connection: &str| {
        steps(&format!(
            "boundary A, B; {kind} x; place here = x; segment a: A -- x takes 1; segment b: x -- B takes 2;
             train u {{ connection {connection}; }}"
        ))
    };
    assert_eq!(through("station", "A -> x -> B"), ["1", "0+", "2"]);
    assert_eq!(through("station", "A -> here"), ["1", "0+", "2"]);
    assert_eq!(through("station", "A -> B"), ["1", "0", "2"]);
    assert_eq!(through("node", "A -> x -> B"), ["1", "0", "2"]);
    assert_eq!(through("signal", "A -> x -> B"), ["1+", "0", "2"]);
    assert_eq!(through("signal", "B -> A"), ["2+", "0", "1"]);
}

#[test]
fn a_train_needs_one_route_that_is_as_long_as_itself() {
    let base = "boundary A, B; segment long: A -- B length 1 km speed 1 m/s; segment short: A -- B length 10 m speed 1 m/s;";
    let usable = |length: &str| {
        let system = valid(&format!("{base} train u {{ connection A; length {length}; }}"));
        system.trains[0].steps.runs.len()
    };
    assert_eq!([usable("10 m"), usable("11 m"), usable("1 km")], [2, 1, 1]);
    each_fails(base, "train-too-long", &["train u { connection A; length 1001 m; }"]);
}

#[test]
fn a_trains_transition_only_slows_a_move_that_the_network_allows() {
    each_fails(
        RING,
        "move-not-allowed",
        &[
            "train u { connection A; transition x: a <-> up takes 1; }",
            "train u { connection A; transition x: a -> back; }",
        ],
    );
    each_fails(RING, "segment-not-at-node", &["train u { connection A; transition x: a <-> b takes 1; }"]);
    each_is_valid(RING, &["train u { connection A; transition top: down -> up takes 1; }"]);
}

#[test]
fn nothing_about_a_train_is_given_twice() {
    for body in [
        "speed 1 m/s; speed 1 m/s;",
        "length 1 m; length 2 m;",
        "segment a takes 1 s; segment b, a takes 2 s;",
        "segment a, a takes 1 s;",
        "for i in 1..2 { segment a takes 1 s; }",
        "transition halt: a <-> b takes 1 s; transition halt: b -> a;",
    ] {
        gives(&format!("{METRIC_LINE} train u {{ connection A; {body} }}"), &["given-twice"]);
    }
}

#[test]
fn trains_that_are_defined_alike_share_one_step_graph() {
    let system = valid(&format!(
        "{LOOP} for i in 1..2 {{ train t[i] {{ connection A -> B; segment a, b takes 2; }} }}
         train same {{ segment b takes 1 + 1; segment a takes 2; connection A -> B; }}
         train other {{ connection A -> B; segment a, b takes 3; }}"
    ));
    let shared: Vec<_> =
        system.trains.iter().map(|train| Arc::ptr_eq(&train.steps, &system.trains[0].steps)).collect();
    assert_eq!(shared, [true, true, true, false]);
}

#[test]
fn a_stop_that_is_listed_twice_in_a_row_is_named_as_the_mistake() {
    let source = format!("{LINE} train u {{ connection A -> halt -> halt -> B; }}");
    assert!(gives(&source, &["no-route"]).diagnostics()[0].message().contains("listed twice in a row"));
    assert!(fixed(&source, "no-route").ends_with("connection A -> halt -> B; }"));
}

#[test]
fn a_graph_too_large_to_build_for_a_check_is_in_the_system_all_the_same() {
    let checked = rail_analysis::check_source(
        "boundary n[0], n[3000]; node n[1..2999];
        for i in 1..3000 { segment s[i]: n[i - 1] -- n[i] takes 2; }
        for i in 1..2 { train t[i] { connection n[0] -> n[3000]; } }",
    );
    let trains = &checked.system().unwrap().trains;
    assert_eq!(trains[0].steps.events.len(), 6000);
    assert!(std::sync::Arc::ptr_eq(&trains[0].steps, &trains[1].steps));
}
