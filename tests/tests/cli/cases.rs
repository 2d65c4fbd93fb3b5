//! The models under `tests/cases`, each with its right answer or its marked mistakes.

use std::fs;

use rail_tests::cases::{self, check_file, expectations};
use rail_tests::generator::system_of;
use rail_tests::replay::Replay;
use rail_tests::{answer_difference, optimum_difference};

use crate::{Folder, case};

#[test]
fn every_core_case_gives_its_region() {
    assert_answers("core", 50);
}

#[test]
fn every_railway_case_gives_its_region() {
    assert_answers("railway", 25);
}

#[test]
fn every_day_case_gives_its_region() {
    assert_answers("day", 5);
}

#[test]
fn every_cost_case_gives_its_optimum() {
    assert_answers("cost", 6);
}

/// Each case also gives a valid timetable, if it has any.
fn assert_answers(tier: &str, at_least: usize) {
    let folder = Folder::with("");
    let mut cases = expectations(&cases::folder()).unwrap();
    cases.retain(|case| case.tier == tier);
    assert!(cases.len() >= at_least);
    for case in cases {
        let run = |command: &str| {
            let mut arguments = vec![command, case.model.to_str().unwrap(), "--format", "json"];
            arguments.extend(case.settings.iter().flat_map(|setting| ["--set", setting]));
            folder.run_words(&arguments).exits(if case.answer["status"] == "feasible" { 0 } else { 3 }).json()
        };
        let timetable = run("schedule");
        let difference = if case.is_optimum() {
            optimum_difference(&case.answer, &timetable)
        } else {
            answer_difference(&case.answer, &run("synth"))
        };
        assert_eq!(difference, None, "{}", case.name);
        if timetable["status"] == "feasible" {
            let system = system_of(&check_file(&case.model, &case.settings).unwrap()).unwrap();
            let replay = Replay::of(&system, &timetable).expect(&case.name);
            if let Some(cost) = system.objective.as_ref().filter(|_| timetable["attained"] == true) {
                assert_eq!(timetable["optimum"], replay.cost(cost).unwrap().to_string(), "{}", case.name);
            }
        }
    }
}

/// Each `//~ error` line gets one error and no other line gets any; likewise for warnings in a valid model.
#[test]
fn every_invalid_case_has_its_messages_on_the_marked_lines() {
    let folder = Folder::with("");
    let entries = ["invalid", "refused"].into_iter().flat_map(|name| fs::read_dir(case(name)).unwrap());
    let models: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(models.len() > 35);
    for model in models {
        let text = fs::read_to_string(&model).unwrap();
        let severity = if text.contains("//~ error") { "error" } else { "warning" };
        let marked = (1..).zip(text.lines()).filter(|(_, line)| line.contains(&format!("//~ {severity}")));
        let outcome = folder.run_words(&["check", model.to_str().unwrap(), "--format", "json"]);
        let answer = outcome.json();
        let found =
            answer["diagnostics"].as_array().unwrap().iter().filter(|each| each["severity"] == severity);
        assert_eq!(
            found.map(|each| each["line"].as_u64().unwrap()).collect::<Vec<_>>(),
            marked.map(|(number, _)| number).collect::<Vec<u64>>(),
            "{}",
            model.display()
        );
        outcome.exits(i32::from(severity == "error"));
    }
}

#[test]
fn the_number_of_threads_does_not_change_a_byte() {
    let (folder, model) = (Folder::with(""), case("scale/single-track.rail"));
    for command in [&["synth"][..], &["schedule", "--minimize", "J"]] {
        let run =
            |threads| folder.run_words(&[command, &[&model, "--threads", threads]].concat()).exits(0).stdout;
        assert_eq!(run("1"), run("3"));
    }
}
