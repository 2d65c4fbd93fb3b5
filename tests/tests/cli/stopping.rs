//! `--timeout` and Ctrl-C. How soon they act is the benchmark's business.
//!
//! No test here races the clock: its model needs more work than any machine can do, so only a stop ends it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rail_tests::answer::Answer;
use railc::{Search, Source, Status};

use crate::{Folder, LINE, Outcome};

/// Each train runs before a closure or after it, and no two sets of them take the same time. So `finish` has
/// up to 2^60 values that a search must tell apart, and the region as many pieces.
fn endless() -> String {
    let mut model = "param finish, works; boundary A, B; segment s: A -- B takes 1;\n".to_owned();
    let mut time: u64 = 1;
    for train in 0..60 {
        time = time.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        model += &format!("train t{train} {{ connection A -> B; segment s takes {}; }}\n", time >> 8);
        model += &format!("constraint arrival(t{train}, B) <= finish;\n");
    }
    model + &format!("constraint works >= {}; closed s from works to works + 1;\n", 1u64 << 60)
}

#[test]
fn a_timeout_marks_the_answer_as_incomplete() {
    let folder = Folder::with(endless());
    let run = |arguments: &str| folder.run(&format!("{arguments} m.rail --timeout 300ms")).exits(4);
    assert_eq!(run("synth --format json").json()["status"], "incomplete");
    let best = run(&format!("schedule --set works={} --minimize finish --format json", 1u64 << 60));
    assert_eq!(best.json()["status"], "incomplete");
    let text = run("synth");
    assert!((text.stdout + &text.stderr).starts_with("Incomplete"));
    run("report").says("Incomplete");
}

#[test]
fn a_search_that_is_stopped_after_some_work_keeps_a_part_of_the_region() {
    let model = Source::text("m.rail", "param p[1..6]; for i in 1..6 { constraint p[i] <= 1 or p[i] >= 2; }");
    let model = model.load().unwrap();
    let stop = Arc::new(AtomicBool::new(false));
    let search = Search::new().threads(1).stop_when(Arc::clone(&stop));
    let search = search.on_progress(move |progress| stop.store(progress.timetables >= 5, Ordering::Relaxed));
    let (part, whole) = (model.synthesize(&search).unwrap(), model.synthesize(&Search::new()).unwrap());
    assert_eq!([part.status(), whole.status()], [Status::Incomplete, Status::Feasible]);
    let [part, whole] =
        [part, whole].map(|region| Answer::from_json(&region.to_json().parse().unwrap()).unwrap());
    assert!(!part.region.is_empty() && part.point_outside(&whole).is_none());
    assert!(whole.point_outside(&part).is_some());
}

#[test]
fn a_timeout_that_is_not_reached_changes_nothing() {
    Folder::with(LINE).run("synth m.rail --timeout 99999999999999999999h").exits(0).prints("exactly");
}

#[test]
fn a_timeout_also_ends_the_wait_for_input() {
    let (reader, _writer) = std::io::pipe().unwrap();
    let output = Folder::with("")
        .command(&["synth", "-", "--format", "json", "--timeout", "50ms"])
        .stdin(reader)
        .output();
    assert_eq!(Outcome::from(output.unwrap()).exits(4).json()["status"], "incomplete");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_what_was_found() {
    use std::io::Read;
    let folder = Folder::with(endless() + "param spare;");
    let mut command = folder.command(&["synth", "m.rail", "--format", "json"]);
    let mut child = command.spawn().unwrap();
    // The warning about `spare` shows that the search is about to begin.
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let answer = Outcome::from(child.wait_with_output().unwrap()).exits(4).json();
    assert_eq!(answer["status"], "incomplete");
    assert_eq!(answer["parameters"][0], "finish");
}
