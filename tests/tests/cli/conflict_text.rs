//! What is printed when no timetable exists.

use std::io::Read;

use serde_json::json;

use crate::Folder;

/// Each pair of trains meets on the line, an hour after the pair before.
const PAIRS: &str = "boundary A, B;
segment s: A -- B takes 6 min;
const pairs = 3;
for i in 1..pairs {
    train up[i] { connection A -> B; }
    train down[i] { connection B -> A; }
    constraint departure(up[i], A) = 07:00 + i * 1 h;
    constraint departure(down[i], B) = 07:04 + i * 1 h;
}
";

#[test]
fn the_verdict_comes_once_and_before_the_explanation() {
    let folder = Folder::with(PAIRS);
    for command in ["synth", "schedule", "report"] {
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut child = folder
            .command(&[command, "m.rail"])
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        child.wait().unwrap();
        assert!(text.starts_with("No timetable exists.\nerror[infeasible]"), "{text}");
        assert_eq!(text.matches("No timetable exists").count(), 1);
    }
}

#[test]
fn conflicts_among_the_same_statements_are_listed_briefly() {
    let outcome = Folder::with(PAIRS).run("synth m.rail").exits(3);
    assert_eq!(outcome.stderr.matches("error[infeasible]").count(), 1);
    let outcome = outcome.says("up[1] and down[1] fight over segment s (08:04 to 08:06)");
    outcome
        .says("likewise for up[3] and down[3] on segment s (10:04 to 10:06)")
        .says("There are 3 conflicts");
}

#[test]
fn the_json_has_all_conflicts_and_the_keys_of_the_first() {
    let answer = Folder::with(PAIRS).run("schedule m.rail --format json").exits(3).json();
    let first = json!({ "conflict": answer["conflict"], "minimal": true, "contested": answer["contested"] });
    assert_eq!((&answer["conflicts"][0], answer["conflicts"].as_array().unwrap().len()), (&first, 3));
    let contest = json!({ "segment": "s", "trains": ["up[2]", "down[2]"], "overlap": ["32640", "32760"] });
    assert_eq!(answer["conflicts"][1]["contested"], json!([contest]));
}

#[test]
fn a_closure_that_takes_part_is_named() {
    let folder = Folder::with(
        "boundary A, B; segment s: A -- B takes 6 min; train t { connection A -> B; }
        closed s from 08:00 to 09:00;
        constraint departure(t, A) = 08:30;",
    );
    folder
        .run("synth m.rail")
        .exits(3)
        .says("with this closure")
        .says("segment s is closed from 08:00 to 09:00");
    assert_eq!(folder.run("synth m.rail --format json").json()["closures"][0]["line"], 2);
}
