//! What watches a command while it works: the timeout, Ctrl-C and the progress line.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::Search;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use rail_model::Progress;
use rail_report::quantity::Unit;

use super::arguments::Limits;
use super::console;
use super::failure::Exit;

/// How long after the signal to stop a model may still finish loading, and so name its parameters.
const GRACE: Duration = Duration::from_millis(40);
/// A search that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

pub struct Supervisor {
    started: Instant,
    threads: usize,
    shared: Arc<Shared>,
}

/// What is told about a search while it runs.
#[derive(Default)]
pub struct Commentary {
    /// The unit of the objective, for its best value and bound.
    pub unit: Option<Unit>,
    /// The search is a sweep, and counts the values that are done.
    pub counts_values: bool,
    /// Called once, as soon as it is known that no timetable exists.
    pub on_refuted: Option<Box<dyn FnOnce() + Send>>,
}

struct Shared {
    stop: Arc<AtomicBool>,
    /// What to print if the command is stopped before its search begins. Reading a pipe or checking
    /// a model does not look at `stop`, so the process is then ended from outside.
    early_answer: Mutex<Option<String>>,
}

impl Supervisor {
    /// The timeout counts from `started`.
    pub fn start(limits: &Limits, started: Instant, early_answer: String) -> Self {
        let shared = Arc::new(Shared { stop: Arc::default(), early_answer: Mutex::new(Some(early_answer)) });
        let on_interrupt = Arc::clone(&shared);
        let mut interrupted = false;
        // Without a handler Ctrl-C still ends the process, only without the partial answer.
        let _ = ctrlc::set_handler(move || {
            if std::mem::replace(&mut interrupted, true) {
                std::process::exit(Exit::Stopped as i32);
            }
            on_interrupt.halt();
        });
        if let Some(timeout) = limits.timeout {
            let shared = Arc::clone(&shared);
            shared.stop.store(started.elapsed() >= timeout, Ordering::Relaxed);
            thread::spawn(move || {
                thread::sleep(timeout.saturating_sub(started.elapsed()));
                shared.halt();
            });
        }
        Self { started, threads: limits.threads.map_or(0, usize::from), shared }
    }

    /// From here on the command ends by itself.
    pub fn take_over(&self) {
        self.shared.early_answer().take();
    }

    /// Runs a search, with a progress line when it takes long and someone is watching.
    pub fn search<T>(&self, work: impl FnOnce(&Search) -> T) -> T {
        self.search_with(Commentary::default(), work)
    }

    pub fn search_with<T>(
        &self,
        Commentary { unit, counts_values, on_refuted }: Commentary,
        work: impl FnOnce(&Search) -> T,
    ) -> T {
        self.take_over();
        let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
        let line = ProgressBar::new_spinner().with_style(style);
        let latest = Arc::new(Mutex::new(Progress::default()));
        let (written, hidden, on_refuted) = (Arc::clone(&latest), line.clone(), Mutex::new(on_refuted));
        let search = Search::new().threads(self.threads).stop_when(Arc::clone(&self.shared.stop));
        let search = search.on_exact_progress(move |progress| {
            lock(&written).clone_from(progress);
            if let Some(tell) = lock(&on_refuted).take_if(|_| progress.is_refuted) {
                hidden.suspend(tell);
            }
        });
        if !console::is_watched() {
            return work(&search);
        }
        let found = thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            let (line, latest) = (&line, &*latest);
            scope.spawn(move || {
                self.draw_until(&done, line, latest, &|progress| state(progress, unit, counts_values))
            });
            work(&search)
        });
        line.finish_and_clear();
        found
    }

    /// Whether the timeout has passed, or Ctrl-C was pressed.
    pub fn is_stopped(&self) -> bool {
        self.shared.stop.load(Ordering::Relaxed)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn draw_until(
        &self,
        done: &mpsc::Receiver<()>,
        line: &ProgressBar,
        latest: &Mutex<Progress>,
        state: &dyn Fn(&Progress) -> String,
    ) {
        let goes_on = |pause| done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
        if !goes_on(PATIENCE) {
            return;
        }
        while goes_on(FRAME) {
            let state = state(&lock(latest));
            line.set_message(format!(
                "Searching for {} s. {state} Ctrl-C gives what is found.",
                self.elapsed().as_secs()
            ));
            line.tick();
        }
    }
}

/// What `--stats` prints.
pub fn show_statistics(limits: &Limits, supervisor: &Supervisor, counters: &[(&str, u64)]) {
    if limits.stats {
        console::say(&format!(
            "\n{}",
            rail_report::schedule_text::statistics(counters, supervisor.elapsed())
        ));
    }
}

fn state(progress: &Progress, unit: Option<Unit>, counts_values: bool) -> String {
    match unit.zip(progress.best.as_ref()) {
        _ if counts_values => format!("Values done: {}.", progress.schedules),
        _ if progress.is_refuted => "Looking for the reason.".to_owned(),
        Some((unit, best)) => rail_report::optimum::progress(unit, best, progress.bound.as_ref()),
        None => format!(
            "Timetables: {}, dead ends: {}.",
            HumanCount(progress.schedules),
            HumanCount(progress.dead_ends)
        ),
    }
}

impl Shared {
    fn halt(&self) {
        self.stop.store(true, Ordering::Relaxed);
        thread::sleep(GRACE);
        // The lock is held to the end, so that the command cannot begin an answer of its own.
        if let Some(answer) = &*self.early_answer() {
            console::say("Incomplete: stopped before the model was read and checked.\n");
            let _ = console::print(answer);
            std::process::exit(Exit::Stopped as i32);
        }
    }

    fn early_answer(&self) -> MutexGuard<'_, Option<String>> {
        lock(&self.early_answer)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
