//! How long a search may run, on how many threads, and who hears of its progress.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use rail_synth::Control;

/// How soon a search with a timeout notices the caller's own flag.
pub(crate) const GLANCE: Duration = Duration::from_millis(5);

/// Room for the deepest model that the limits allow, whatever the platform gives a thread.
/// Only the part that is used takes memory.
pub(crate) const STACK_BYTES: usize = 64 << 20;

/// Options of a search. One that is stopped still answers, with [`Status::Incomplete`](crate::Status).
///
/// ```
/// use std::time::Duration;
///
/// let search = railc::Search::new().timeout(Duration::from_secs(30)).threads(1);
/// let model = railc::Source::text("m.rail", "param a; constraint a > 2;").load()?;
/// assert_eq!(model.synthesize(&search)?.region()[0][0].operator, ">");
/// # Ok::<(), railc::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Search {
    timeout: Option<Duration>,
    threads: Option<NonZeroUsize>,
    stop: Arc<AtomicBool>,
    on_progress: Option<Arc<Listener>>,
    full_region: bool,
}

type Listener = dyn Fn(&rail_model::Progress) + Send + Sync;

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Timetables found so far.
    pub timetables: u64,
    /// Dead ends learnt from so far.
    pub dead_ends: u64,
    /// No timetable exists, and what remains is the search for the reason.
    pub is_refuted: bool,
}

impl Search {
    /// A search that runs to its end, on as many cores as it can use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops each search this long after it began.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Uses at most this many threads; 0 is one for each core. The answer does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Stops the search once `stop` is true. The search never writes to it.
    #[must_use]
    pub fn stop_when(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Calls `listener` now and then, from any thread of the search.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.on_exact_progress(move |&rail_model::Progress { schedules, dead_ends, is_refuted, .. }| {
            listener(Progress { timetables: schedules, dead_ends, is_refuted });
        })
    }

    /// Lets [`Model::report`](crate::Model::report) search its region to the end, however long that takes.
    #[must_use]
    pub fn full_region(self) -> Self {
        Self { full_region: true, ..self }
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.timeout
    }

    pub(crate) fn wants_full_region(&self) -> bool {
        self.full_region
    }

    /// With the objective's best value and bound too, for which [`Progress`] has no room: it is `Copy`.
    pub(crate) fn on_exact_progress(
        self,
        listener: impl Fn(&rail_model::Progress) + Send + Sync + 'static,
    ) -> Self {
        Self { on_progress: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn run<T>(&self, work: impl FnOnce(&Control) -> T) -> T {
        let on_progress = &|progress: &rail_model::Progress| {
            if let Some(listener) = &self.on_progress {
                listener(progress);
            }
        };
        let threads =
            self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let Some(timeout) = self.timeout else {
            return work(&Control { stop: &self.stop, on_progress, threads, ..Control::default() });
        };
        let started = Instant::now();
        let must_stop = move || started.elapsed() >= timeout || self.stop.load(Ordering::Relaxed);
        let stop = &AtomicBool::new(must_stop());
        thread::scope(|scope| {
            // Dropping the sender ends the timer, also when `work` panics.
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                while !must_stop() && done.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {}
                stop.store(true, Ordering::Relaxed);
            });
            work(&Control { stop, on_progress, threads, ..Control::default() })
        })
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Search");
        fields.field("timeout", &self.timeout).field("threads", &self.threads).finish_non_exhaustive()
    }
}
