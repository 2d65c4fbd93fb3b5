//! Calls the synthesizer with a limit on its work, so that a busy machine decides the same models.

use std::sync::atomic::{AtomicBool, Ordering};

use rail_model::{Objective, Progress, Scheduling, Status, Synthesis, System};
use rail_synth::{Control, Fault};
use rail_tests::answer::Answer;
use rail_tests::campaign::{Problem, Verdict};
use rail_tests::peers::setting;
use rail_tests::require;

/// Schedules and dead ends of one search, unless `RAIL_WORK` says otherwise.
const MOST_WORK: u64 = 50_000;

pub fn answer(system: &System) -> Verdict<Answer> {
    Ok(Answer::new(system, synthesize(system, 1)?.region))
}

pub fn synthesize(system: &System, threads: usize) -> Verdict<Synthesis> {
    let synthesis = limited(threads, |control| rail_synth::synthesize(system, control))?;
    finished(synthesis.status, !synthesis.region.is_empty())?;
    Ok(synthesis)
}

pub fn schedule(system: &System, objective: Option<&Objective>, threads: usize) -> Verdict<Scheduling> {
    let scheduling = limited(threads, |control| rail_synth::schedule(system, objective, control))?;
    finished(scheduling.status, scheduling.timetable.is_some())?;
    Ok(scheduling)
}

fn finished(status: Status, has_result: bool) -> Verdict {
    require!(status != Status::Incomplete, "a search that was never stopped is incomplete");
    require!((status == Status::Feasible) == has_result, "the status {status:?} does not fit the result");
    Ok(())
}

fn limited<T>(threads: usize, search: impl FnOnce(&Control) -> Result<T, Fault>) -> Verdict<T> {
    let (stop, most) = (&AtomicBool::new(false), setting("RAIL_WORK").unwrap_or(MOST_WORK));
    let on_progress = &|progress: &Progress| {
        stop.fetch_or(progress.schedules + progress.dead_ends > most, Ordering::Relaxed);
    };
    let result = search(&Control { stop, on_progress, threads, ..Control::default() });
    let result = result.map_err(|fault| format!("the synthesizer reports a fault: {fault}"))?;
    // A late stop leaves the status alone, but cuts short the tidying of a region or a conflict.
    if stop.load(Ordering::Relaxed) { Err(Problem::Undecided("the synthesizer")) } else { Ok(result) }
}
