//! `--sweep`: one search for each value of a range.

use super::arguments::{Limits, TableFormat};
use super::console;
use super::failure::{Exit, Failure};
use super::supervisor::{Commentary, Supervisor, show_statistics};
use crate::{ErrorKind, Goal, Model, Sweep};

pub const NO_SWEEP_YET: &str = r#"{"status": "incomplete", "sweep": null, "points": []}"#;

pub fn solve(
    model: &Model,
    supervisor: &Supervisor,
    limits: &Limits,
    range: &str,
    goal: Goal,
) -> Result<Sweep, Failure> {
    let commentary = Commentary { counts_values: true, ..Commentary::default() };
    let found = supervisor.search_with(commentary, |search| {
        // The search has to know of the timeout, to give each value its share.
        let left = limits.timeout.map(|timeout| timeout.saturating_sub(supervisor.elapsed()));
        model.sweep(range, goal, &left.map_or(search.clone(), |left| search.clone().timeout(left)))
    });
    let found = found.map_err(|error| {
        if error.kind() != ErrorKind::Model {
            return error.into();
        }
        console::show(error.diagnostics());
        Failure::new(Exit::Failed, error.to_string().lines().next().unwrap_or_default())
    })?;
    let mut counters: Vec<(&str, u64)> = Vec::new();
    for &(name, count) in
        found.points().iter().filter_map(|point| point.schedule.as_ref()).flat_map(|own| own.statistics())
    {
        match counters.iter_mut().find(|counter| counter.0 == name) {
            Some(counter) => counter.1 += count,
            None => counters.push((name, count)),
        }
    }
    show_statistics(limits, supervisor, &counters);
    Ok(found)
}

pub fn print(found: &Sweep, format: TableFormat) -> Result<Exit, Failure> {
    console::print(match format {
        TableFormat::Csv => found.to_csv(),
        TableFormat::Json => found.to_json(),
        TableFormat::Text | TableFormat::Rail => found.to_string(),
    })?;
    Ok(found.status().into())
}
