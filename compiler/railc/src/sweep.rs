//! Scheduling a model once for each value in a range.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use rail_analysis::Range;
use rail_model::Progress;
use rail_report::quantity::{self, Unit};
use rail_report::{json, optimum, sweep};
use rail_synth::Control;

use crate::search::{GLANCE, STACK_BYTES};
use crate::{Error, ErrorKind, Goal, Model, Number, Schedule, Search, Status};

/// A timetable for each value of a range. It displays as `railc schedule --sweep` prints it.
#[derive(Clone, Debug)]
pub struct Sweep {
    points: Vec<SweepPoint>,
    pub(crate) found: sweep::Sweep,
    title: String,
}

/// One value of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepPoint {
    /// In seconds and metres.
    pub value: Number,
    /// Missing when the sweep was stopped before it came to this value. Where there is no timetable, no time is
    /// spent on narrowing down the conflict.
    pub schedule: Option<Schedule>,
}

impl Model {
    /// Schedules the model for each value of a constant or a parameter, written `NAME=FROM..TO:STEP`. The
    /// values are shared among the threads, and so is a timeout among the values.
    ///
    /// ```
    /// let text = "const late = 0 min; boundary A, B; segment s: A -- B takes 5 min; train t { connection A -> B; }
    ///     constraint departure(t, A) >= late; minimize delay(arrival(t, B), 6 min);";
    /// let model = railc::Source::text("m.rail", text).load()?;
    /// let sweep = model.sweep("late=0min..3min:1min", railc::Goal::Any, &railc::Search::new())?;
    /// let delay = |point: &railc::SweepPoint| Some(point.schedule.as_ref()?.optimum()?.to_f64());
    /// assert_eq!(sweep.points().iter().filter_map(delay).collect::<Vec<_>>(), [0.0, 0.0, 60.0, 120.0]);
    /// # Ok::<(), railc::Error>(())
    /// ```
    pub fn sweep(&self, range: &str, goal: Goal, search: &Search) -> Result<Sweep, Error> {
        let range = Range::parse(range).map_err(Error::usage)?;
        let texts: Vec<String> = range.values.iter().map(|value| text_of(&range, value)).collect();
        let load = |position: usize| {
            let setting = format!("{} = {}", range.name, texts[position]);
            self.source()
                .clone()
                .set(&range.name, &texts[position])
                .load()
                .map_err(|error| error.given(&setting))
        };
        // A range that does not suit the model mostly fails at an end, and then no time is wasted.
        let first = load(0)?;
        load(texts.len() - 1)?;
        let given = first.objective(goal)?;
        let objective = optimum::in_force(first.system(), given.as_ref()).map(|objective| sweep::Objective {
            target: optimum::target(&first.notation(), &objective.target),
            unit: optimum::unit(&first.notation(), &objective.target),
            sense: objective.sense,
        });
        let solve = |position: usize, control: &Control| {
            let model = load(position)?;
            let objective = model.objective(goal)?;
            let found =
                rail_synth::schedule(model.system(), objective.as_ref(), control).map_err(Error::fault)?;
            Ok(Schedule { model, objective, found })
        };
        let schedules = search.run(|control| share_out(texts.len(), search.time_limit(), control, solve))?;
        let data = range.values.iter().zip(texts).zip(&schedules);
        let data = data.map(|((value, text), schedule)| point(value, text, schedule.as_ref())).collect();
        let found = sweep::Sweep { name: range.name.clone(), unit: unit_of(&range), objective, points: data };
        let points = range.values.into_iter().zip(schedules);
        Ok(Sweep {
            title: self.file_name().to_owned(),
            points: points.map(|(value, schedule)| SweepPoint { value: Number(value), schedule }).collect(),
            found,
        })
    }
}

impl Sweep {
    /// Incomplete if the search for any value was stopped, and else infeasible only if no value has a timetable.
    pub fn status(&self) -> Status {
        Status::of(sweep::status(&self.found))
    }

    /// By rising value.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// What `railc schedule --sweep --format csv` prints.
    pub fn to_csv(&self) -> String {
        sweep::csv(&self.found)
    }

    /// The page of `railc report --sweep`, with the plot and the table.
    pub fn to_html(&self) -> String {
        rail_report::page::sweep_html(&self.title, &self.found)
    }

    /// The plot alone.
    pub fn to_svg(&self) -> String {
        rail_report::picture::sweep_svg(&self.found)
    }

    /// What `railc schedule --sweep --format json` prints.
    pub fn to_json(&self) -> String {
        json::layout(&sweep::json(&self.found))
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&sweep::table(&self.found))
    }
}

fn unit_of(range: &Range) -> Unit {
    match (range.dimension.time, range.dimension.length) {
        (1, 0) if range.is_clock_time => Unit::Clock,
        (1, 0) => Unit::Duration,
        (0, 1) => Unit::Length,
        (-1, 1) => Unit::Speed,
        (0, 0) if range.is_percentage => Unit::Percent,
        _ => Unit::Number,
    }
}

/// The value as a model writes it.
fn text_of(range: &Range, value: &rail_model::Number) -> String {
    let number = quantity::number(value);
    match range.dimension == rail_analysis::Dimension::ACCELERATION {
        true if number.contains('/') => format!("{} m/s² / {}", value.numerator(), value.denominator()),
        true => format!("{number} m/s²"),
        false => unit_of(range).exact(value),
    }
}

fn point(value: &rail_model::Number, text: String, schedule: Option<&Schedule>) -> sweep::Point {
    let values = schedule.map(Schedule::values).unwrap_or_default();
    sweep::Point {
        value: value.clone(),
        text,
        status: schedule.map_or(rail_model::Status::Incomplete, |own| own.found.status),
        has_timetable: schedule.is_some_and(|own| own.found.timetable.is_some()),
        optimum: schedule.and_then(Schedule::optimum).map(|number| number.0),
        attained: schedule.is_some_and(Schedule::is_attained),
        bound: schedule.and_then(Schedule::bound).map(|number| number.0),
        parameters: values.into_iter().map(|(key, number)| (key, number.0)).collect(),
    }
}

/// The search for one value.
#[derive(Default)]
struct Job {
    stop: AtomicBool,
    deadline: OnceLock<Instant>,
    outcome: OnceLock<Result<Schedule, Error>>,
}

/// Solves for each position, several at a time. Each gets its share of the time that is left when it begins.
fn share_out(
    count: usize,
    timeout: Option<Duration>,
    control: &Control,
    solve: impl Fn(usize, &Control) -> Result<Schedule, Error> + Sync,
) -> Result<Vec<Option<Schedule>>, Error> {
    let jobs: Vec<Job> = (0..count).map(|_| Job::default()).collect();
    let (next, workers, started) = (AtomicUsize::new(0), control.threads.min(count), Instant::now());
    let is_over = || {
        control.stop.load(Ordering::Relaxed)
            || jobs.iter().any(|job| job.outcome.get().is_some_and(Result::is_err))
    };
    let work = || {
        let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for position in positions.take_while(|&position| position < count && !is_over()) {
            let (job, turns) = (&jobs[position], (count - position).div_ceil(workers) as u32);
            let share = timeout.map(|timeout| timeout.saturating_sub(started.elapsed()) / turns);
            share.and_then(|share| Instant::now().checked_add(share)).map(|end| job.deadline.set(end));
            // The table has no room for the reason why there is no timetable.
            let on_progress =
                &|progress: &Progress| _ = job.stop.fetch_or(progress.is_refuted, Ordering::Relaxed);
            let own =
                Control { stop: &job.stop, on_progress, threads: control.threads / workers, ..*control };
            job.outcome.get_or_init(|| solve(position, &own));
            let done = jobs.iter().filter(|job| job.outcome.get().is_some()).count();
            (control.on_progress)(&Progress { schedules: done as u64, ..Progress::default() });
        }
    };
    thread::scope(|scope| {
        // Each worker drops its sender when it ends.
        let (working, done) = mpsc::channel::<()>();
        for working in vec![working; workers] {
            let worker = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || (work(), drop(working)));
            worker
                .map_err(|error| Error::new(ErrorKind::Fault, format!("cannot start a thread: {error}")))?;
        }
        while done.recv_timeout(GLANCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            let (is_over, now) = (is_over(), Instant::now());
            let due = jobs.iter().filter(|job| is_over || job.deadline.get().is_some_and(|&end| end <= now));
            due.for_each(|job| job.stop.store(true, Ordering::Relaxed));
        }
        Ok(())
    })?;
    jobs.into_iter().map(|job| job.outcome.into_inner().transpose()).collect()
}
