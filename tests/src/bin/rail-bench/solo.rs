//! The suites that run the search of `railc` alone: growth, threads, timeouts and first timetables.

use std::time::Duration;

use serde_json::{Value, json};

use crate::cases::Case;
use crate::compare::{judge, synthesize};
use crate::table::Table;
use crate::{Bench, Result};

const GROUPS: u32 = 10;
const TRAINS: [u32; 5] = [10, 20, 40, 70, 100];
const TIMEOUTS: [Duration; 3] = [Duration::from_millis(100), Duration::from_secs(1), Duration::from_secs(10)];

/// The exponent is that of the power law through the first size and this one: 2 is quadratic.
pub fn growth(bench: &Bench) -> Result<usize> {
    let mut table = Table::start(&["railc", "memory", "exponent"]);
    for scenario in ["nop", "last"] {
        let mut first: Option<(f64, f64)> = None;
        for trains in TRAINS {
            let name = format!("paper/{scenario}.rail NS={GROUPS} NT={trains}");
            let Some(case) = bench.catalogue.find(&name).filter(|_| bench.is_chosen(&name)) else { continue };
            let case = Case { expected: formula(scenario, trains), ..case };
            let run = synthesize(bench, &case)?;
            let size = f64::from(trains);
            let exponent =
                first.map(|(from, seconds)| format!("{:.2}", (run.seconds / seconds).log(size / from)));
            first.get_or_insert((size, run.seconds));
            table.row(&name, &[run.time(), run.memory(), exponent.unwrap_or_default()], judge(&case, &run));
        }
    }
    Ok(table.wrong)
}

pub fn threads(bench: &Bench, cases: &[Case]) -> Result<usize> {
    let mut table = Table::start(&["one thread", "two threads", "ratio", "eight threads"]);
    for case in cases {
        let run = |threads: &str| {
            let mut command = bench.railc("synth", case);
            bench.runner.median(command.args(["--threads", threads]), bench.limit)
        };
        let (one, two, eight) = (run("1")?, run("2")?, run("8")?);
        let verdict = match [&one, &two, &eight].into_iter().find(|run| run.status != Some(0)) {
            Some(failed) if failed.reached_limit => Ok("none in time".to_owned()),
            Some(failed) => Err(failed.ending()),
            None if one.stdout == two.stdout && one.stdout == eight.stdout => {
                Ok("the same output".to_owned())
            }
            None => Err("the output differs".to_owned()),
        };
        table.row(
            &case.name,
            &[one.time(), two.time(), format!("{:.2}", one.seconds / two.seconds), eight.time()],
            verdict,
        );
    }
    Ok(table.wrong)
}

pub fn timeouts(bench: &Bench, cases: &[Case]) -> Result<usize> {
    let mut table = Table::start(&["timeout", "ended after", "late by", "memory"]);
    for case in cases {
        for timeout in TIMEOUTS.into_iter().filter(|timeout| *timeout <= bench.limit) {
            let mut command = bench.railc("synth", case);
            command.args(["--format", "json", "--timeout", &format!("{}ms", timeout.as_millis())]);
            let run = bench.runner.once(&mut command, timeout + bench.limit)?;
            let late = (run.seconds - timeout.as_secs_f64()) * 1e3;
            let late = if late < 0.0 { String::new() } else { format!("{late:.0} ms") };
            table.row(
                &case.name,
                &[format!("{timeout:?}"), run.time(), late, run.memory()],
                judge(case, &run),
            );
        }
    }
    Ok(table.wrong)
}

pub fn timetables(bench: &Bench, cases: &[Case]) -> Result<usize> {
    let mut table = Table::start(&["railc", "memory"]);
    for case in cases {
        let run =
            bench.runner.median(bench.railc("schedule", case).args(["--format", "json"]), bench.limit)?;
        let verdict = match run.json()["trains"].as_array() {
            Some(trains) if run.status == Some(0) => Ok(format!("{} trains", trains.len())),
            _ if run.reached_limit => Ok("none in time".to_owned()),
            _ => Err(run.ending()),
        };
        table.row(&case.name, &[run.time(), run.memory()], verdict);
    }
    Ok(table.wrong)
}

/// The closed form that the paper's table follows.
fn formula(scenario: &str, trains: u32) -> Value {
    let mut bounds = vec![("J", 29 * GROUPS + 12 * trains - 7)];
    bounds.extend((scenario == "last").then_some(("bnd", 29 * GROUPS + 5)));
    let row = |(name, bound): &(&str, u32)| json!({ "terms": { *name: "1" }, "op": ">=", "bound": bound.to_string() });
    json!({
        "status": "feasible",
        "parameters": bounds.iter().map(|(name, _)| *name).collect::<Value>(),
        "domain": [],
        "region": [bounds.iter().map(row).collect::<Value>()],
    })
}
