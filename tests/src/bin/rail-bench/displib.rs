//! DISPLIB's problems with their best known values, and the suite that runs `railc dispatch` on them.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::table::{Table, percent};
use crate::{Bench, Result};

pub struct Problem {
    pub name: String,
    pub path: PathBuf,
    pub best: f64,
}

/// Those in the folder that the table lists.
pub fn problems(folder: &Path, table: &Path) -> Result<Vec<Problem>> {
    let text = std::fs::read_to_string(table).map_err(|error| format!("{}: {error}", table.display()))?;
    let mut rows = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let column =
        header.iter().rposition(|title| title.starts_with("best")).ok_or("no column is named `best...`")?;
    let mut problems = Vec::new();
    for row in rows.filter(|row| row.len() > column) {
        if let Ok(path) = folder.join(format!("{}.json", row[0])).canonicalize() {
            problems.push(Problem { name: row[0].to_owned(), path, best: row[column].parse()? });
        }
    }
    Ok(problems)
}

pub fn best_values(bench: &Bench, problems: &[Problem]) -> Result<usize> {
    let mut table = Table::start(&["railc", "memory", "value", "best known", "above it"]);
    for &Problem { ref name, ref path, best } in problems.iter().filter(|own| own.is_chosen(bench)) {
        let solution = bench.runner.folder().join(format!("{name}.json"));
        let mut command = Command::new(&bench.railc);
        command.arg("dispatch").arg(path).arg("-o").arg(&solution);
        let run = bench
            .runner
            .once(command.args(["--timeout", &bench.limit.as_secs().to_string()]), bench.limit * 2)?;
        let written: Option<Value> =
            std::fs::read(&solution).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let value = written.and_then(|solution| solution["objective_value"].as_f64());
        let verdict = match (run.status, value) {
            (Some(0), Some(value)) if value > best => {
                Err("its proven optimum lies above a known value".to_owned())
            }
            (Some(0), Some(_)) => Ok("proven".to_owned()),
            (Some(4), Some(_)) => Ok("not proven".to_owned()),
            (Some(4), None) => Ok("none in time".to_owned()),
            _ => Err(run.ending()),
        };
        let excess = value.map(|value| percent(value - best, best)).unwrap_or_default();
        let value = value.map(|value| value.to_string()).unwrap_or_default();
        table.row(name, &[run.time(), run.memory(), value, best.to_string(), excess], verdict);
    }
    Ok(table.wrong)
}

impl Problem {
    /// With a `.json` at its end, a text of `--only` can tell `wab_small_1` from `wab_small_10`.
    pub fn is_chosen(&self, bench: &Bench) -> bool {
        bench.is_chosen(&format!("{}.json", self.name))
    }
}
