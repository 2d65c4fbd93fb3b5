//! The suite `editor`: types into `railc lsp`, and measures how soon each edit gets its diagnostics.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use rail_tests::editor::Editor;
use serde_json::{Value, json};

use crate::table::Table;
use crate::{Bench, Result};

const GENERATED_LINES: usize = 10_000;
const EDITS: usize = 1_000;
const EDITS_FOR_MEMORY: usize = 10_000;
const REAL_MODELS: [(&str, usize); 3] = [
    ("real/munich-16.rail", EDITS_FOR_MEMORY),
    ("day/commuter-freight.rail", EDITS),
    ("imported/wkd.rail", EDITS),
];

/// Gives the number of rows in which the edits did not end where they began, with no diagnostic.
pub fn typing(bench: &Bench) -> Result<usize> {
    let real_models =
        REAL_MODELS.into_iter().filter_map(|(name, edits)| Some((bench.catalogue.find(name)?.model, edits)));
    let generated = bench.runner.folder().join("10000-lines.rail");
    std::fs::write(&generated, long_model()?)?;
    let figures = [
        "edits",
        "first load",
        "median",
        "95th percentile",
        "slowest",
        "processor time, 95th",
        "memory after 10%",
        "at the end",
    ];
    let mut table = Table::start(&figures);
    for (model, edits) in real_models.chain([(generated, EDITS)]) {
        let name = model.file_name().unwrap_or_default().to_string_lossy();
        for (habit, settings, edits) in [
            ("live answers on", Value::Null, edits),
            ("the solver started at every edit", json!({"liveAnswers": {"delay": 0}}), EDITS),
        ] {
            let case = format!("{name}, {habit}");
            if bench.is_chosen(&case) {
                let (figures, problems) = session(bench, &model.canonicalize()?, settings, edits)?;
                let verdict =
                    if problems == 0 { Ok("valid".to_owned()) } else { Err(format!("{problems} problems")) };
                table.row(&case, &figures, verdict);
            }
        }
    }
    Ok(table.wrong)
}

fn session(bench: &Bench, model: &Path, settings: Value, edits: usize) -> Result<(Vec<String>, usize)> {
    let name = &*model.file_name().unwrap_or_default().to_string_lossy();
    let text = std::fs::read_to_string(model)?;
    let mut editor = Editor::start(&bench.railc, model.parent().ok_or("the model has no folder")?, settings);
    let started = Instant::now();
    editor.open(name, &text);
    editor.diagnostics(name);
    let first_load = started.elapsed();
    let (mut times, mut work, mut early_memory) = (Vec::new(), Vec::new(), None);
    for round in 0.. {
        if times.len() >= edits {
            break;
        }
        let (start, typed) = something_to_type(&text, round);
        let keystrokes =
            typed.char_indices().map(|(at, key)| (start + at..start + at, &typed[at..at + key.len_utf8()]));
        for edit in keystrokes.chain([(start..start + typed.len(), "")]) {
            let (worked, started) = (processor_time(&editor), Instant::now());
            editor.edit(name, &[edit]);
            editor.diagnostics(name);
            times.push(started.elapsed());
            work.push(processor_time(&editor).saturating_sub(worked));
        }
        if times.len() >= edits / 10 {
            early_memory.get_or_insert_with(|| memory(&editor));
        }
    }
    times.sort_unstable();
    work.sort_unstable();
    let rank = |percent: usize| (times.len() - 1) * percent / 100;
    let durations = [first_load, times[rank(50)], times[rank(95)], times[rank(100)], work[rank(95)]];
    let mut figures = vec![times.len().to_string()];
    figures.extend(durations.map(|time| format!("{:.1} ms", time.as_secs_f64() * 1000.0)));
    figures.extend([early_memory.unwrap_or_default(), memory(&editor)]);
    Ok((figures, editor.diagnostics(name).len()))
}

/// Where to type what: in turn a constraint, a comment, a declaration, a piece of network, a copy of a
/// train, and digits into a number. Names are new each round, so that no cache can have seen them.
fn something_to_type(text: &str, round: usize) -> (usize, String) {
    let anywhere =
        |offsets: Vec<usize>| offsets.get(round * 7919 % offsets.len().max(1)).copied().unwrap_or(0);
    let line_with =
        |start: &str| anywhere(text.match_indices(&format!("\n{start}")).map(|(at, _)| at + 1).collect());
    let line_at = |at: usize| text[at..].lines().next().unwrap_or_default();
    let (constraint, train) = (line_with("constraint "), line_with("train "));
    match round % 6 {
        0 => (constraint, format!("{}\n", line_at(constraint))),
        1 => (constraint, format!("// note {round}\n")),
        2 => (train, format!("param spare{round}; const limit{round} = {round} min;\n")),
        3 => (
            train,
            format!("boundary x{round}, y{round}; segment z{round}: x{round} -- y{round} takes {round} s;\n"),
        ),
        4 => (train, line_at(train).replacen("train ", &format!("train copy{round}"), 1) + "\n"),
        _ => (anywhere(text.match_indices(" s;").map(|(at, _)| at).collect()), format!(".{round:06}")),
    }
}

/// Of all the server's threads, the solver's too. Unlike the clock, it does not count other programs' load.
fn processor_time(editor: &Editor) -> Duration {
    let threads =
        std::fs::read_dir(format!("/proc/{}/task", editor.server.id())).into_iter().flatten().flatten();
    let statistics =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")).ok());
    Duration::from_nanos(statistics.filter_map(|line| line.split(' ').next()?.parse::<u64>().ok()).sum())
}

/// Resident memory, where the system tells it.
fn memory(editor: &Editor) -> String {
    let status = std::fs::read_to_string(format!("/proc/{}/status", editor.server.id())).unwrap_or_default();
    let resident =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    resident.map(|kilobytes: f64| format!("{:.1} MB", kilobytes / 1024.0)).unwrap_or_default()
}

/// A line with a passing loop at each of 100 stations, and unlike stopping trains up to the full length.
fn long_model() -> Result<String> {
    const STATIONS: usize = 100;
    let mut text = format!("param dwell in [20 s, 90 s];\nparam late;\nboundary e0, w{};\n", STATIONS + 1);
    for k in 0..=STATIONS {
        writeln!(
            text,
            "segment line{k}: e{k} -- w{} length {} m speed 120 km/h;",
            k + 1,
            900 + k * 37 % 800
        )?;
    }
    for k in 1..=STATIONS {
        writeln!(text, "node w{k}, e{k};\nstation p{k}a, p{k}b;\nplace stop{k} = p{k}a, p{k}b;")?;
        for track in ["a", "b"] {
            writeln!(text, "segment in{k}{track}: w{k} -- p{k}{track} takes 20 s;")?;
            writeln!(text, "segment out{k}{track}: p{k}{track} -- e{k} takes 15 s;")?;
        }
        writeln!(text, "transition w{k}: line{} <-> in{k}a, in{k}b;", k - 1)?;
        writeln!(text, "transition e{k}: out{k}a, out{k}b <-> line{k};")?;
    }
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    for train in 0.. {
        let stops: Vec<_> = (1..=STATIONS).filter(|k| (k + train) % (2 + train % 3) == 0).collect();
        if lines.len() + 2 * stops.len() + 2 > GENERATED_LINES {
            break;
        }
        let (start, end) = (train * 300, format!("w{}", STATIONS + 1));
        let way: String = stops.iter().map(|k| format!("stop{k} -> ")).collect();
        lines.push(format!(
            "train t{train} {{ connection e0 -> {way}{end}; speed {} km/h; }}",
            80 + train % 40
        ));
        for k in stops {
            lines.push(format!("constraint wait(t{train}, stop{k}) >= dwell;"));
            lines.push(format!("constraint departure(t{train}, stop{k}) >= {} s;", start + k * 90));
        }
        lines.push(format!("constraint arrival(t{train}, {end}) <= {} s + late;", start + 10_000));
    }
    lines.resize(GENERATED_LINES, "// The end.".to_owned());
    Ok(lines.join("\n") + "\n")
}
