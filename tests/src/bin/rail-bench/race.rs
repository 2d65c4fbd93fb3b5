//! Value against time on DISPLIB problems, for the dispatcher and for CP-SAT.
//!
//! The dispatcher runs in this process, since the command does not say when it found what. CP-SAT starts from
//! the dispatcher's first solution, which is a greedy one.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Instant;

use rail_dispatch::{Instance, Search, Verdict};
use rail_import::displib::{read_problem, write_solution};
use serde_json::Value;

use crate::displib::Problem;
use crate::table::{Table, percent};
use crate::{Bench, Result};

const FIRST_SOLUTION: &str = "first.json";

/// What one solver has found.
#[derive(Default)]
struct Trace {
    /// Seconds, and the best value by then.
    values: Vec<(f64, f64)>,
    bound: f64,
    seconds: f64,
    is_proven: bool,
}

pub fn race(bench: &Bench, problems: &[Problem]) -> Result<usize> {
    let is_present = |_: &&Path| {
        Command::new("python3").args(["-c", "import ortools"]).output().is_ok_and(|run| run.status.success())
    };
    let script = bench.cp_sat.as_deref().filter(is_present);
    if script.is_none() {
        println!("Without CP-SAT, which needs a python3 that has ortools.\n");
    }
    let mut table =
        Table::start(&["solver", "best known", "1 s", "10 s", "at the end", "above the best", "bound"]);
    for problem in problems.iter().filter(|problem| problem.is_chosen(bench)) {
        let ours = dispatch(bench, problem)?;
        let is_sound = !ours.values.is_empty() && ours.bound <= problem.best;
        let verdict =
            is_sound.then(|| ours.ending()).ok_or("no solution, or a bound above a known value".into());
        table.row(&problem.name, &ours.figures("railc", problem), verdict);
        if let Some(script) = script.filter(|_| is_sound) {
            let theirs = cp_sat(bench, problem, script, ours.values[0].1)?;
            // Its own bound holds only within its limit on delays.
            let agrees = Some(ours.bound) <= theirs.by(f64::MAX);
            let verdict = agrees.then(|| theirs.ending()).ok_or("its value lies below railc's bound".into());
            table.row("", &theirs.figures("CP-SAT", problem), verdict);
        }
    }
    Ok(table.wrong)
}

fn dispatch(bench: &Bench, problem: &Problem) -> Result<Trace> {
    let (started, stop, limit) = (Instant::now(), &AtomicBool::new(false), bench.limit);
    let instance = Instance::new(read_problem(&std::fs::read(&problem.path)?)?).map_err(|_| "too large")?;
    let enough = bench.enough.map(|share| problem.best * (1.0 + share / 100.0));
    std::thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            _ = done.recv_timeout(limit.saturating_sub(started.elapsed()));
            stop.store(true, Ordering::Relaxed);
        });
        let mut search = Search::new(&instance, std::thread::available_parallelism()?.get(), stop);
        let mut trace = Trace::default();
        while search.is_running() && trace.by(f64::MAX).is_none_or(|value| Some(value) > enough) {
            search.round();
            if let Some(first) = trace.values.is_empty().then(|| search.solution(false)).flatten() {
                std::fs::write(bench.runner.folder().join(FIRST_SOLUTION), write_solution(&first))?;
            }
            trace.seconds = started.elapsed().as_secs_f64();
            trace.values.extend(search.standing().best_anywhere.map(|value| (trace.seconds, value as f64)));
        }
        let (bound, verdict) = (search.standing().bound.unwrap_or(0) as f64, search.standing().verdict);
        Ok(Trace { bound, is_proven: verdict == Verdict::Optimal, ..trace })
    })
}

fn cp_sat(bench: &Bench, problem: &Problem, script: &Path, first_value: f64) -> Result<Trace> {
    let mut command = Command::new("python3");
    command.arg(script).arg(&problem.path).args(["--start", FIRST_SOLUTION]);
    // Building its model is not counted, and takes long for a large problem.
    let run = bench
        .runner
        .once(command.args(["--seconds", &bench.limit.as_secs().to_string()]), 10 * bench.limit)?;
    let lines: Vec<Value> = run.stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    let last = lines.last().filter(|_| run.status == Some(0));
    let last = last.ok_or_else(|| format!("CP-SAT on {}: {}", problem.name, run.ending()))?;
    let found = lines.iter().filter_map(|line| line["seconds"].as_f64().zip(line["value"].as_f64()));
    Ok(Trace {
        values: std::iter::once((0.0, first_value)).chain(found).collect(),
        bound: last["bound"].as_f64().unwrap_or(0.0),
        seconds: last["seconds"].as_f64().unwrap_or(0.0),
        is_proven: last["proven"] == true,
    })
}

impl Trace {
    fn by(&self, seconds: f64) -> Option<f64> {
        self.values.iter().filter(|found| found.0 <= seconds).map(|found| found.1).reduce(f64::min)
    }

    fn figures(&self, solver: &str, Problem { best, .. }: &Problem) -> Vec<String> {
        let values = [1.0, 10.0, f64::MAX].map(|seconds| self.by(seconds));
        let mut figures = vec![solver.to_owned(), best.to_string()];
        figures.extend(values.map(|value| value.map(|value| value.to_string()).unwrap_or_default()));
        figures.extend([
            values[2].map(|value| percent(value - best, *best)).unwrap_or_default(),
            self.bound.to_string(),
        ]);
        figures
    }

    fn ending(&self) -> String {
        format!("{} {:.2} s", if self.is_proven { "proven in" } else { "stopped after" }, self.seconds)
    }
}
