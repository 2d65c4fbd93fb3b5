//! Runs the solver on a thread of its own, and keeps what it found.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rail_analysis::Checked;
use rail_model::{Interval, ParameterId, Region, Scheduling, Status, Synthesis, System};
use rail_synth::{Control, Fault};
use tokio::sync::OwnedMutexGuard;

use crate::threads::{Thread, fault_message};

/// Older answers are kept so that undoing an edit brings its answer back at once.
const SPARE_ANSWERS: usize = 4;

pub(crate) struct Answer {
    pub system: Arc<System>,
    pub time_limit: Duration,
    /// An error says why the solver gave up.
    pub outcome: Result<Solved, String>,
}

pub(crate) struct Solved {
    pub scheduling: Scheduling,
    pub synthesis: Synthesis,
    /// For each parameter, the values at which some timetable exists.
    pub ranges: Vec<Vec<Interval>>,
}

/// The newest first.
#[derive(Clone, Default)]
pub(crate) struct Answers(Vec<Arc<Answer>>);

impl Answer {
    /// A live search has a `turn`. It is held until the solver has ended, which may be after the future is dropped.
    pub async fn find(system: Arc<System>, time_limit: Duration, turn: Option<OwnedMutexGuard<()>>) -> Self {
        let solved = system.clone();
        let thread = if turn.is_some() { Thread::LiveSolver } else { Thread::Any };
        let outcome = search(thread, time_limit, move |control| {
            let _turn = turn;
            solve(&solved, control)
        });
        Self { system, time_limit, outcome: outcome.await }
    }

    /// Whether searching again with that limit would be of no use.
    pub fn is_as_good_as(&self, time_limit: Duration) -> bool {
        let is_complete = |solved: &Solved| {
            ![solved.scheduling.status, solved.synthesis.status].contains(&Status::Incomplete)
        };
        self.time_limit >= time_limit || self.outcome.as_ref().is_ok_and(is_complete)
    }
}

impl Answers {
    pub fn about(&self, system: &Arc<System>) -> Option<&Arc<Answer>> {
        self.0.iter().find(|answer| answer.system == *system)
    }

    pub fn about_model(&self, model: &Checked) -> Option<&Arc<Answer>> {
        self.about(model.system()?)
    }

    pub fn insert(&mut self, answer: Arc<Answer>) {
        if !self.about(&answer.system).is_some_and(|known| known.is_as_good_as(answer.time_limit)) {
            self.0.retain(|known| known.system != answer.system);
            self.0.insert(0, answer);
        }
    }

    pub fn forget_most_but(&mut self, wanted: &[Arc<System>]) {
        let mut spares = 0..SPARE_ANSWERS;
        self.0.retain(|answer| wanted.contains(&answer.system) || spares.next().is_some());
    }
}

/// Runs `work`, and stops it at the time limit or when the future is dropped.
pub(crate) async fn search<T: Send + 'static>(
    thread: Thread,
    time_limit: Duration,
    work: impl FnOnce(&Control) -> Result<T, Fault> + Send + 'static,
) -> Result<T, String> {
    let stopper = Stopper(Arc::default());
    let stop = stopper.0.clone();
    let mut running = thread.run(move || {
        // One thread, so that the editor and the analysis keep the rest.
        work(&Control { stop: &stop, on_progress: &|_| {}, threads: 1, ..Control::default() })
            .map_err(|fault| fault.to_string())
    });
    let in_time = tokio::time::timeout(time_limit, &mut running).await;
    drop(stopper);
    let outcome = if let Ok(outcome) = in_time { outcome } else { running.await };
    outcome.map_err(|error| fault_message(error.try_into_panic().ok()))?
}

struct Stopper(Arc<AtomicBool>);

impl Drop for Stopper {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The timetable comes first, so that a search that is stopped still has one to show.
fn solve(system: &System, control: &Control) -> Result<Solved, Fault> {
    let scheduling = rail_synth::schedule(system, None, control)?;
    let synthesis = if scheduling.timetable.is_some() {
        rail_synth::synthesize(system, control)?
    } else {
        let Scheduling { status, conflicts, statistics, .. } = scheduling.clone();
        Synthesis {
            status,
            region: Region::default(),
            is_shortest: true,
            witnesses: Vec::new(),
            conflicts,
            statistics,
        }
    };
    let range = |(parameter, _)| rail_synth::parameter_range(system, &synthesis.region, parameter);
    let ranges = ParameterId::enumerate(&system.parameters).map(range).collect();
    Ok(Solved { scheduling, synthesis, ranges })
}
