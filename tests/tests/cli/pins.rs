//! `schedule --format rail`: the constraints admit that timetable and no other, and are few.

use std::fs;

use serde_json::Value;

use crate::{Folder, case};

/// Schedules `m.rail`, and writes `pinned.rail`, which imports it and its pins.
fn pin(folder: &Folder, flags: &str) -> (Value, String) {
    let free = folder.run(&format!("schedule m.rail --format json {flags}")).exits(0).json();
    let pins = folder.run(&format!("schedule m.rail --format rail {flags}")).exits(0).stdout;
    folder.write("pins.rail", &pins);
    folder.write("pinned.rail", "import \"m.rail\";\nimport \"pins.rail\";\n");
    (free, pins)
}

/// The sum of the times of all arrivals at nodes, as an objective.
fn all_arrivals(answer: &Value) -> String {
    let spelled = |name: &Value| {
        let name = name.as_str().unwrap();
        let (stem, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        format!("\"{stem}\"{indices}")
    };
    let mut terms = Vec::new();
    for train in answer["trains"].as_array().unwrap() {
        let arrivals: Vec<&Value> =
            train["visits"].as_array().unwrap().iter().filter(|visit| !visit["arrival"].is_null()).collect();
        for (position, visit) in arrivals.iter().enumerate() {
            let count = arrivals[..=position].iter().filter(|other| other["node"] == visit["node"]).count();
            terms.push(format!("arrival({}, {}, {count})", spelled(&train["name"]), spelled(&visit["node"])));
        }
    }
    terms.join(" + ")
}

#[test]
fn no_event_of_a_pinned_timetable_can_move() {
    let mut pinned_count = 0;
    for entry in fs::read_dir(case("railway")).unwrap() {
        let path = entry.unwrap().path();
        let folder = Folder::with(fs::read(&path).unwrap());
        if folder.run("schedule m.rail").status == Some(3) {
            continue;
        }
        let (free, pins) = pin(&folder, "");
        let sum = all_arrivals(&free);
        let times = |answer: &Value| {
            // Of two segments between the same nodes, no constraint can name one.
            let mut trains = answer["trains"].clone();
            let visits = trains
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .flat_map(|train| train["visits"].as_array_mut().unwrap());
            visits.for_each(|visit| visit["segment"] = Value::Null);
            (trains, answer["values"].clone())
        };
        for sense in ["--minimize", "--maximize"].into_iter().filter(|_| !sum.is_empty()) {
            let moved = folder
                .run_words(&["schedule", "pinned.rail", "--format", "json", sense, &sum])
                .exits(0)
                .json();
            assert_eq!(times(&moved), times(&free), "{}\n{pins}", path.display());
        }
        folder.run("fmt --check pins.rail").exits(0);
        pinned_count += 1;
    }
    assert!(pinned_count > 25);
}

#[test]
fn trains_that_run_by_the_clock_share_a_loop_and_required_stops_need_no_pin() {
    let folder = Folder::with(
        r#"boundary "Bad Ems", B; station halt; segment a: "Bad Ems" -- halt takes 4 min; segment b: halt -- B takes 100 s / 3;
        for i in 1..20 {
            train "S 1"[i] { connection "Bad Ems" -> halt -> B; }
            constraint departure("S 1"[i], "Bad Ems") >= 06:00 + i * 20 min and wait("S 1"[i], halt) >= 1 min;
        }"#,
    );
    let (_, pins) = pin(&folder, "");
    let expected = r#"for nth in 1..20 {
    constraint departure("S 1"[nth], "Bad Ems") = 06:20 + (nth - 1) * 20 min;
    constraint arrival("S 1"[nth], B) = 06:25:33 + 1 s / 3 + (nth - 1) * 20 min;
}
"#;
    assert!(pins.ends_with(expected), "{pins}");
    let extra = "import \"pinned.rail\"; param at in [06:15, 06:35]; train x { connection B -> \"Bad Ems\"; } constraint departure(x, B) = at;";
    folder.write("extra.rail", extra);
    folder
        .run("synth extra.rail")
        .exits(0)
        .prints("at <= 06:15:26.66 (rounded down)")
        .prints("at >= 06:25:33.34 (rounded up)");
}

#[test]
fn a_name_that_only_looks_indexed_keeps_its_quotes() {
    let folder = Folder::with(
        r#"boundary "A[1]", B; segment s: "A[1]" -- B takes 1; train "t[2]" { connection "A[1]" -> B; }"#,
    );
    assert!(pin(&folder, "").1.contains(r#"departure("t[2]", "A[1]") = 0"#));
    folder.run("schedule pinned.rail").exits(0);
}
