//! Format 1 keeps working: the models, flags, exit statuses, JSON, CSV and library of version 0.1.0.
//!
//! `format1/recorded.jsonl` is what that version did with the models beside it, with each timetable cut to
//! its first visit. Neither is ever edited. A region must be the same set, JSON may gain keys, and a
//! timetable must be valid and have the same optimum. Text for people may change.

mod library;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rail_tests::answer::Answer;
use rail_tests::cases::check_file;
use rail_tests::generator::system_of;
use rail_tests::replay::Replay;
use rail_tests::{answer_difference, optimum_difference};
use serde_json::Value;

#[test]
fn every_recorded_command_does_the_same() {
    let records = std::fs::read_to_string(folder().join("recorded.jsonl")).unwrap();
    let records: Vec<Value> = records.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(records.len() > 90);
    let fault = |record: &Value| Some(format!("{}: {}", record["arguments"], repeat(record).err()?));
    let faults: Vec<String> = records.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("format1")
}

fn repeat(record: &Value) -> Result<(), String> {
    let arguments: Vec<String> = serde_json::from_value(record["arguments"].clone()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_railc-under-test"));
    let output = command.args(&arguments).current_dir(folder()).stdin(Stdio::null()).output().unwrap();
    if record["exit"] != output.status.code().unwrap_or(-1) {
        return Err(format!("{}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
    }
    let printed = String::from_utf8_lossy(&output.stdout);
    if record["first_line"].as_str().is_some_and(|header| printed.lines().next() != Some(header)) {
        return Err(format!("the header has changed in\n{printed}"));
    }
    let Some(then) = record.get("json") else { return Ok(()) };
    let now: Value = serde_json::from_str(&printed).map_err(|error| error.to_string())?;
    has_keys_of(then, &now)?;
    let difference = if then.get("region").is_some() {
        let is_in_order = then["parameters"] == now["parameters"];
        let domain = |json| Answer::from_json(json).map(|answer| answer.whole_domain());
        answer_difference(then, &now)
            .or(domain(then)?.difference(&domain(&now)?))
            .or((!is_in_order).then(|| format!("the parameters are {}", now["parameters"])))
    } else if then.get("trains").is_some() {
        replay(&arguments, &now)?;
        optimum_difference(then, &now)
    } else {
        let (then, now) = (&then["diagnostics"][0], &now["diagnostics"][0]);
        let changed =
            ["severity", "code", "file", "line", "column"].into_iter().find(|&key| then[key] != now[key]);
        changed.map(|key| format!("the {key} is {}", now[key]))
    };
    difference.map_or(Ok(()), Err)
}

/// Every key is still there, with a value of the same type. A list is judged by its first item.
fn has_keys_of(then: &Value, now: &Value) -> Result<(), String> {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            then.iter().try_for_each(|(key, value)| match now.get(key) {
                // A row's terms are keyed by parameter, and whether there is a margin depends on the timetable.
                Some(_) if key == "terms" || key == "margin" => Ok(()),
                Some(new) => has_keys_of(value, new).map_err(|fault| format!("{key}: {fault}")),
                None => Err(format!("`{key}` is missing")),
            })
        }
        (Value::Array(then), Value::Array(now)) => {
            then.first().map_or(Ok(()), |first| has_keys_of(first, now.first().ok_or("it is empty")?))
        }
        _ if std::mem::discriminant(then) == std::mem::discriminant(now) => Ok(()),
        _ => Err(format!("{now} is not of the type of {then}")),
    }
}

fn replay(arguments: &[String], timetable: &Value) -> Result<(), String> {
    if timetable["status"] == "feasible" {
        let flagged = arguments.windows(2).filter(|pair| pair[0] == "--set");
        let settings: Vec<String> = flagged.map(|pair| pair[1].clone()).collect();
        Replay::of(&*system_of(&check_file(&folder().join(&arguments[1]), &settings)?)?, timetable)?;
    }
    Ok(())
}
