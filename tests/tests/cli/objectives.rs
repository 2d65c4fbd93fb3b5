//! Least costs, sweeps, DISPLIB problems, and the timetable that is given without an objective.

use serde_json::{Value, json};

use crate::Folder;

/// `t` is late by `late - 1 min`, and must be there by 10 min.
const LATE: &str = "\
const late = 0 min;
boundary A, B;
segment s: A -- B takes 5 min;
train t { connection A -> B; }
constraint departure(t, A) >= late and arrival(t, B) <= 10 min;
minimize delay(arrival(t, B), 6 min);
";

fn schedule(model: &str, flags: &[&str]) -> Value {
    let arguments = [&["schedule", "m.rail", "--format", "json"], flags].concat();
    Folder::with(model).run_words(&arguments).exits(0).json()
}

/// So many trains that take `takes` over one segment, each due at 0.
fn queue(trains: usize, takes: &str, more: &str) -> String {
    format!(
        "boundary A, B; segment s: A -- B takes {takes}; {more}
        for i in 1..{trains} {{ train t[i] {{ connection A -> B; }} minimize i * delay(arrival(t[i], B), 0); }}"
    )
}

#[test]
fn a_train_waits_a_little_rather_than_take_a_long_detour() {
    let model = "boundary A, B; node p, q;
        segment a: A -- p takes 2; segment b: q -- B takes 2;
        segment detour: p -- q takes 50; segment direct: p -- q takes 3;
        transition p: a <-> detour, direct; transition q: b <-> detour, direct;
        train u { connection A -> B; } train t { connection A -> B; }
        constraint departure(t, A) = 0;";
    let visits = &schedule(model, &[])["trains"][0]["visits"];
    assert_eq!((&visits[1]["segment"], &visits[3]["arrival"]), (&json!("direct"), &json!("10")));
}

#[test]
fn a_train_leaves_later_rather_than_stand_at_a_signal() {
    let model = "boundary A, B; signal g; segment a: A -- g takes 10; segment b: g -- B takes 10;
        train t { connection A -> B; } constraint arrival(t, B) = 180;";
    for tie in [
        "",
        "minimize delay(arrival(t, B), 100);",
        "param p in [1, 2]; buffer p;",
        "constraint departure(t, A) > 3;",
    ] {
        assert_eq!(
            schedule(&format!("{model}{tie}"), &[])["trains"][0]["visits"][0]["departure"],
            "160",
            "{tie}"
        );
    }
}

#[test]
fn the_heaviest_train_goes_first_whatever_the_numbers() {
    let cases = [
        (queue(6, "1", ""), "56", true),
        (queue(6, "1", "for i in 1..6 { constraint departure(t[i], A) > 0; }"), "56", false),
        (queue(6, "p", "param p in [2, 3];"), "112", true),
        (queue(2, "p", "param p in [2, 3]; minimize -5 * p;"), "-3", true),
        (queue(2, "1000000000 * 1000000000 * 1000", ""), "4000000000000000000000", true),
    ];
    for (model, optimum, attained) in cases {
        let found = schedule(&model, &[]);
        assert_eq!([&found["optimum"], &found["bound"]], [optimum; 2], "{model}");
        assert_eq!(found["attained"], attained, "{model}");
    }
}

#[test]
fn times_without_a_small_common_unit_get_an_exact_timetable() {
    let primes = [1009, 1013, 1019, 1021, 1031, 1033, 1039, 1049];
    let model = format!(
        "const divisor = {primes:?}; boundary n[0], n[8]; signal n[1..7];
        for k in 1..8 {{ segment s[k]: n[k - 1] -- n[k] takes 10000 / divisor[k]; }}
        for i in 1..12 {{
            train t[i] {{ connection n[0] -> n[8]; }}
            constraint departure(t[i], n[0]) >= 20 * i;
            minimize delay(arrival(t[i], n[8]), 20 * i + 80);
        }}"
    );
    let found = schedule(&model, &[]);
    assert_eq!(
        (&found["optimum"], &found["trains"][0]["visits"][1]["arrival"]),
        (&json!("0"), &json!("30180/1009"))
    );
}

#[test]
fn a_flag_replaces_the_objective() {
    assert_eq!(schedule(LATE, &["--maximize", "departure(t, A)"])["optimum"], "300");
}

#[test]
fn a_sweep_has_a_result_for_each_value_in_each_format() {
    let folder = Folder::with(LATE);
    let run =
        |flags: &str| folder.run(&format!("schedule m.rail --sweep late=0min..6min:3min {flags}")).exits(0);
    let table = " late  least total delay\n  0 s                0 s\n3 min              2 min\n6 min       no timetable\n";
    assert_eq!([run("--threads 1").stdout, run("--threads 8").stdout], [table; 2]);
    run("--format csv").prints("180,feasible,120,120,true,180,120,120").prints("360,infeasible,,,,360,,");
    let point = json!({
        "value": "180", "status": "feasible", "values": {}, "optimum": "120", "attained": true, "bound": "120",
    });
    assert_eq!(run("--format json").json()["points"][1], point);
    folder.run("schedule m.rail --sweep late=6min..7min:1min").exits(3);
}

#[test]
fn a_sweep_that_does_not_suit_the_model_is_refused() {
    let folder = Folder::with(LATE);
    folder.run("schedule m.rail --sweep late=0min..6min").exits(2).says("it has no step");
    folder.run("schedule m.rail --sweep lat=0min..6min:1min").exits(2).says("late");
    folder.run("schedule m.rail --sweep late=0min..6min:1min --format rail").exits(2);
}

/// A train that stands on `from` at time 0, and moves on to `to` after 5.
fn mover(from: &str, to: &str) -> Value {
    json!([
        { "start_ub": 0, "min_duration": 5, "resources": [{ "resource": from }], "successors": [1] },
        { "min_duration": 5, "resources": [{ "resource": to }], "successors": [2] },
        { "successors": [] },
    ])
}

fn with_problem(trains: Value, objective: Value) -> Folder {
    let folder = Folder::with("");
    folder.write("p.json", json!({ "trains": trains, "objective": objective }).to_string());
    folder
}

#[test]
fn a_handover_may_take_no_time_but_a_swap_is_impossible() {
    // The increment is due from the threshold on.
    let objective =
        json!([{ "type": "op_delay", "train": 0, "operation": 2, "threshold": 10, "increment": 7 }]);
    let folder = with_problem(json!([mover("a", "b"), mover("b", "c")]), objective);
    folder.run("dispatch p.json -o s.json").exits(0).prints("The optimum is 7.");
    let solution: Value = serde_json::from_str(&folder.read("s.json")).unwrap();
    let moves = solution["events"].as_array().unwrap().iter().filter(|event| event["time"] == 5);
    assert_eq!(moves.map(|event| &event["train"]).collect::<Vec<_>>(), [1, 0]);
    assert_eq!(folder.run("dispatch p.json").exits(0).json(), solution);
    folder.run("dispatch p.json -o p.json").exits(1).says("the problem's own file");

    let folder = with_problem(json!([mover("a", "b"), mover("b", "a")]), json!([]));
    folder.run("dispatch p.json -o s.json").exits(3).prints("no solution");
    assert!(!folder.path("s.json").exists());
}

#[test]
fn an_earlier_operations_longer_release_time_still_counts() {
    let first = json!([
        { "start_ub": 0, "min_duration": 1, "resources": [{ "resource": "a", "release_time": 20 }], "successors": [1] },
        { "min_duration": 1, "resources": [{ "resource": "a" }], "successors": [2] },
        { "successors": [] },
    ]);
    let objective = json!([{ "type": "op_delay", "train": 1, "operation": 1, "coeff": 1 }]);
    with_problem(json!([first, mover("b", "a")]), objective).run("dispatch p.json").exits(0).says("is 21.");
}

#[test]
fn a_bad_problem_is_refused_with_its_train_and_operation() {
    let cases = [
        ("successors", json!([1]), "does not come after it"),
        ("successors", json!([3]), "does not exist"),
        ("successors", json!([]), "only the last operation"),
        ("min_duration", json!(1.5), "`min_duration` must be a whole number"),
        ("start_lb", json!(-1), "`start_lb` must be a whole number"),
        ("resources", json!(["a"]), "must be a JSON object"),
        ("duration", json!(1), "unknown key \"duration\""),
    ];
    for (key, value, cause) in cases {
        let mut train = mover("c", "d");
        train[1][key] = value;
        let folder = with_problem(json!([mover("a", "b"), train]), json!([]));
        folder.run("dispatch p.json").exits(1).says("train 1, operation 1").says(cause);
    }
    let objective = json!([{ "type": "op_delay", "train": 0, "operation": 9 }]);
    with_problem(json!([mover("a", "b")]), objective)
        .run("dispatch p.json")
        .exits(1)
        .says("train 0, operation 9");
}
