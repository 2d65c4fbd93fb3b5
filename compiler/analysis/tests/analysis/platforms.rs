//! Platforms, one-way track, facing signals, reversing, buffers and closures.

use rail_model::{ClosureId, Resource};

use crate::*;

#[test]
fn a_platform_stands_wherever_a_segment_or_a_stop_may() {
    let train = "train u { connection track[1] -> A; segment track[1] takes 1 min; } constraint wait(u, track[1]) >= 1 s;";
    gives(&format!("{TERMINUS}{train}"), &[]);
    each_fails(
        TERMINUS,
        "wrong-kind",
        &["train u { connection A -> throat; }", "place p = throat;", "segment s: A -- track[1] takes 0;"],
    );
    each_fails(TERMINUS, "mixed-place", &["place p = track[1], points;", "place p = A, track[1];"]);
}

#[test]
fn a_segment_keeps_its_kind_direction_and_buffer() {
    let system =
        valid("buffer 5; boundary A, B; platform p: B -> A takes 1 buffer 7; segment s: A -- B takes 1;");
    let [p, s] = &system.segments[..] else { panic!() };
    assert!(p.is_platform && p.is_one_way && !s.is_platform && !s.is_one_way);
    assert_eq!(system.nodes[p.ends[0]].name, "B");
    assert_eq!(
        (&p.buffer, &s.buffer, &system.buffer),
        (&Some(number("7").into()), &None, &number("5").into())
    );
}

#[test]
fn a_train_reverses_only_on_a_two_way_platform_to_which_it_has_come() {
    let pieces = [
        "train u { connection A -> reverse(end[1]) -> A; }",
        "train u { connection A -> reverse(A); }",
        "train u { connection reverse(town) -> A; }",
        "node x; platform p: A -> x takes 1 s; train u { connection A -> reverse(p); }",
    ];
    each_fails(TERMINUS, "impossible-reversal", &pieces);
    each_fails(TERMINUS, "misplaced-range", &["train u { connection A -> reverse(track[1..2]); }"]);
    let entries = valid(TERMINUS).trains[0].definition.connection.clone();
    assert_eq!(entries.iter().map(|entry| entry.reverses).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn each_signal_of_a_statement_faces_those_of_its_segments_that_end_there() {
    let line = |facing: &str| {
        format!(
            "boundary n[0], n[3]; signal n[1..2] facing {facing}; segment far: n[0] -- n[3] takes 1;
            for i in 1..3 {{ segment s[i]: n[i - 1] -- n[i] takes 1; }}"
        )
    };
    let system = valid(&line("s[2], s[1], s[2]"));
    let faced = |node: &rail_model::Node| {
        Some(node.facing.as_ref()?.iter().map(|&segment| &*system.segments[segment].name).collect::<String>())
    };
    let expected = [None, None, Some("s[1]s[2]".to_owned()), Some("s[2]".to_owned())];
    assert_eq!(system.nodes.iter().map(faced).collect::<Vec<_>>(), expected);
    gives(&line("s[2], far"), &["facing-elsewhere"]);
    gives(&line("s[2], fra"), &["unknown-name"]);
    gives(&line("s[1]"), &["idle-signal"]);
}

#[test]
fn a_model_has_one_buffer_and_no_buffer_is_negative() {
    each_fails(
        LINE,
        "given-twice",
        &[
            "buffer 1; buffer 2;",
            "for i in 1..2 { buffer 1; }",
            "segment c: A -- B takes 1 buffer 1 buffer 1;",
        ],
    );
    let negative = [
        "param p; buffer p - 1;",
        "segment c: A -- B takes 1 buffer -1;",
        "train u { connection A; buffer -1; }",
    ];
    each_fails(LINE, "negative-duration", &negative);
    each_is_valid(LINE, &["param p in [1, 2]; buffer p - 1;"]);
}

#[test]
fn a_closure_is_a_set_of_resources_between_two_times() {
    let statement = "closed town, home, line, track[1] from start to start + 1 h;";
    let checked = gives(&format!("{TERMINUS} param start; {statement}"), &[]);
    let system = checked.system().unwrap();
    let closure = &system.closures[0];
    let name = |&resource: &Resource| system.resource_name(resource);
    assert_eq!(
        closure.resources.iter().map(name).collect::<Vec<_>>(),
        ["line", "track[1]", "track[2]", "home"]
    );
    assert_eq!([&closure.from, &closure.to].map(|end| linear_text(system, end)), ["start", "start + 3600"]);
    assert_eq!(checked.closure_location(ClosureId(0)).text(), statement);
    assert_eq!(&*checked.source_map().closures[0].text, statement);
}

#[test]
fn a_closure_names_track_and_does_not_end_before_it_begins() {
    each_fails(
        LINE,
        "closed-boundary",
        &["closed A from 1 to 2;", "place ends = A, B; closed a, ends from 1 to 2;"],
    );
    each_fails(LINE, "wrong-kind", &["closed t from 1 to 2;"]);
    each_fails(
        LINE,
        "backward-closure",
        &["closed a from 2 to 1;", "param p; closed a from p to 9;", "param p, q; closed a from p to q;"],
    );
    each_fails(LINE, "misplaced-visit", &["closed a from 0 to arrival(t, B);"]);
    each_is_valid(LINE, &["closed a from 1 to 1;", "param p in [0, 9]; closed a from p to 9;"]);
}
