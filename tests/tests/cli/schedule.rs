//! Timetables, optima and conflicts in each format.

use serde_json::json;

use crate::{Folder, LINE, case};

const HALT: &str = "\
param J;
boundary A, B;
station halt[1, 2];
segment a: A -- halt[1, 2] takes 3;
segment b: halt[1, 2] -- B takes 4;
train t { connection A -> halt[1, 2] -> B; }
constraint wait(t, halt[1, 2]) >= 1/3;
constraint arrival(t, B) <= J;
";

#[test]
fn a_timetable_as_json() {
    let visits = json!([
        { "node": "A", "arrival": null, "departure": "0", "segment": "a", "held": false },
        { "node": "halt[1,2]", "arrival": "3", "departure": "10/3", "segment": "b", "held": false },
        { "node": "B", "arrival": "22/3", "departure": null, "segment": null, "held": false },
    ]);
    assert_eq!(
        Folder::with(HALT).run("schedule m.rail --minimize J --format json").exits(0).json(),
        json!({
            "status": "feasible", "values": { "J": "22/3" }, "optimum": "22/3", "attained": true, "bound": "22/3",
            "margin": null, "trains": [{ "name": "t", "visits": visits, "platforms": [] }],
        })
    );
}

#[test]
fn csv_has_exact_times_beside_rounded_ones() {
    let outcome =
        Folder::with(HALT).run("schedule m.rail --minimize J --format csv").exits(0).says("J is 22/3");
    let expected = "\
train,node,arrival,departure,segment,exact_arrival,exact_departure
t,A,,0.000,a,,0
t,\"halt[1,2]\",3.000,3.333,b,3,10/3
t,B,7.333,,,22/3,
";
    assert_eq!(outcome.stdout, expected);
}

#[test]
fn the_table_says_when_it_rounds() {
    Folder::with(HALT).run("schedule m.rail").exits(0).prints("stops for 0.333").prints("rounded to 0.001");
    assert!(!Folder::with(LINE).run("schedule m.rail").exits(0).stdout.contains("rounded"));
}

#[test]
fn an_optimum_may_be_unbounded_or_not_attained() {
    let folder = Folder::with(LINE.replace("<=", "<"));
    for (goal, optimum, words) in [
        ("--minimize finish", json!("20"), "as close as you like to 20, but stays above it"),
        ("--maximize -finish", json!("-20"), "as close as you like to -20, but stays below it"),
        ("--maximize finish", json!(null), "it has no upper bound"),
    ] {
        let answer = folder.run(&format!("schedule m.rail {goal} --format json")).exits(0).json();
        assert_eq!((&answer["optimum"], &answer["attained"]), (&optimum, &json!(false)));
        assert_eq!(answer["trains"].as_array().unwrap().len(), 2);
        folder.run(&format!("schedule m.rail {goal}")).prints(words);
    }
}

#[test]
fn a_strict_bound_is_passed_by_a_stated_margin() {
    let folder = Folder::with(format!("{HALT}constraint departure(t, A) > 5;"));
    folder.run("schedule m.rail").exits(0).prints("margin of");
    assert!(folder.run("schedule m.rail --format json").json()["margin"].is_string());
}

#[test]
fn the_optimum_of_a_speed_is_a_speed() {
    let (folder, model) = (Folder::with(""), case("meaning/unknown-speed.rail"));
    let run =
        |format| folder.run_words(&["schedule", &model, "--maximize", "v", "--format", format]).exits(0);
    run("text").prints("The greatest v is 160 km/h.");
    let answer = run("json").json();
    assert_eq!((&answer["optimum"], &answer["values"]["1/v"]), (&json!("400/9"), &json!("9/400")));
}

#[test]
fn an_objective_without_an_unknown_is_said_to_be_fixed() {
    let outcome = Folder::with(LINE).run("schedule m.rail --set finish=30 --minimize finish");
    outcome.exits(0).prints("has no unknown in it: it is 30 in every timetable");
}

#[test]
fn a_running_time_is_no_time_of_day_even_just_after_midnight() {
    let folder = Folder::with(
        "param works, finish; boundary A, B; segment s: A -- B takes works; train t { connection A -> B; }
         constraint departure(t, A) = 00:10 + works; constraint arrival(t, B) <= finish;",
    );
    folder.run("synth m.rail").exits(0).prints("finish >= 00:10 + 2 * works");
    folder.run("schedule m.rail --minimize finish").exits(0).prints("works = 0 s");
}

#[test]
fn a_long_chain_keeps_its_ends() {
    let outcome = Folder::with("").run_words(&[
        "schedule",
        &case("paper/nop.rail"),
        "--set",
        "NT=20",
        "--minimize",
        "J",
    ]);
    let text = outcome.exits(0).prints("more steps").prints("arrival(t[i], E) <= J, for i = 20").stdout;
    assert!(text.split("sets the bound").nth(1).unwrap().lines().count() < 20);
}

#[test]
fn a_conflict_names_constraints_trains_and_track() {
    let folder = Folder::with(
        "boundary A, B;\nsegment bridge: A -- B takes 10;\nfor i in 1..2 {\n  train t[i] { connection A -> B; }\n  \
         constraint departure(t[i], A) = 4 * i;\n}\nconstraint arrival(t[1], B) <= 99;\n",
    );
    let entry = |i| json!({ "file": "m.rail", "line": 5, "column": 3, "indices": { "i": i } });
    for command in ["synth", "schedule"] {
        let answer = folder.run(&format!("{command} m.rail --format json")).exits(3).json();
        assert_eq!(
            (&answer["status"], &answer["conflict"]),
            (&json!("infeasible"), &json!([entry("1"), entry("2")]))
        );
        let outcome = folder.run(&format!("{command} m.rail")).exits(3).prints("No timetable exists.");
        outcome
            .says("for i = 1 and 2: t[1] must leave A at 4")
            .says("t[1] and t[2] fight over segment bridge");
    }
}

#[test]
fn a_clashing_constraint_is_put_into_words() {
    for (constraint, words) in [
        ("5 < arrival(t, B) <= 6", "t must reach B by 6"),
        ("wait(t, halt[1, 2]) < 0.1", "t must stay in halt[1,2] for less than 0.1"),
        ("transfer(departure(t, A), arrival(t, B)) = 2", "t must reach B exactly 2 after t leaves A\n"),
        ("arrival(t, B) <= departure(t, A)", "t must leave A no sooner than t reaches B"),
        ("2 * J < 3", "this needs J < 1.5"),
    ] {
        let outcome = Folder::with(format!("{HALT}constraint {constraint};")).run("synth m.rail");
        outcome.exits(3).says(words);
    }
}
