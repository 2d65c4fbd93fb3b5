//! Live answers: which system is solved in the background, and how its state is put into words.

use std::sync::Arc;

use rail_analysis::Checked;
use rail_model::{ParameterId, Status, System};
use rail_report::quantity::Notation;
use rail_report::region_text;
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;
use tokio::task::AbortHandle;

use crate::answer::{Answer, Answers};
use crate::settings::Settings;
use crate::snapshot::Snapshot;

#[derive(Default)]
pub(crate) struct Live {
    pub answers: Answers,
    job: Option<Job>,
    /// A search takes a moment to notice its stop. The next waits for that, so that they never pile up.
    turn: Arc<Mutex<()>>,
}

struct Job {
    system: Arc<System>,
    settings: Settings,
    task: AbortHandle,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stage {
    Errors,
    Off,
    Solving,
    Feasible,
    Infeasible,
    Incomplete,
    Failed,
}

impl From<Status> for Stage {
    fn from(status: Status) -> Self {
        match status {
            Status::Feasible => Self::Feasible,
            Status::Infeasible => Self::Infeasible,
            Status::Incomplete => Self::Incomplete,
        }
    }
}

impl Live {
    /// Works on the first of `wanted` that lacks an answer, and stops work on any other. An edit that
    /// leaves the meaning alone, as in a comment, thus neither loses an answer nor restarts a search.
    /// The answer is handed to `keep`.
    pub fn steer(
        &mut self,
        settings: Settings,
        wanted: &[Arc<System>],
        keep: impl FnOnce(Arc<Answer>) + Send + 'static,
    ) {
        self.answers.forget_most_but(wanted);
        let is_answered = |system| {
            self.answers.about(system).is_some_and(|answer| answer.is_as_good_as(settings.live_timeout))
        };
        let next = wanted.iter().find(|system| settings.live_answers && !is_answered(system));
        if self.job.as_ref().is_some_and(|job| Some(&job.system) == next && job.settings == settings) {
            return;
        }
        self.job = next.map(|system| {
            let solving = solve_after_pause(system.clone(), settings, self.turn.clone());
            let task = tokio::spawn(async move { keep(Arc::new(solving.await)) });
            Job { system: system.clone(), settings, task: task.abort_handle() }
        });
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn solve_after_pause(system: Arc<System>, settings: Settings, turn: Arc<Mutex<()>>) -> Answer {
    tokio::time::sleep(settings.live_delay).await;
    let turn = turn.lock_owned().await;
    Answer::find(system, settings.live_timeout, Some(turn)).await
}

impl Snapshot {
    /// The answer to show in the text, which never holds one while live answers are off.
    pub fn live_answer(&self, model: &Checked) -> Option<&Answer> {
        self.answers.about_model(model).filter(|_| self.settings.live_answers).map(Arc::as_ref)
    }

    /// How far the model's live answer is, with a phrase for it.
    pub fn stage(&self, model: &Checked) -> (Stage, String) {
        match self.live_answer(model) {
            Some(answer) => answer.stage(),
            None if model.has_errors() => (Stage::Errors, "No answer while the model has errors".to_owned()),
            None if self.settings.live_answers => (Stage::Solving, "Solving…".to_owned()),
            None => (Stage::Off, "Live answers are off".to_owned()),
        }
    }
}

impl Answer {
    pub fn stage(&self) -> (Stage, String) {
        let solved = match &self.outcome {
            Ok(solved) => solved,
            Err(reason) => return (Stage::Failed, format!("No answer: {reason}")),
        };
        match solved.synthesis.status {
            Status::Feasible => (Stage::Feasible, "Feasible: a timetable exists".to_owned()),
            Status::Infeasible => (Stage::Infeasible, "Infeasible: no timetable exists".to_owned()),
            Status::Incomplete => {
                let found =
                    solved.scheduling.timetable.as_ref().map_or("No answer", |_| "A timetable exists");
                (Stage::Incomplete, format!("{found} ({})", self.stop_note()))
            }
        }
    }

    /// `late >= 90 s`, if any feasible value is known.
    pub fn range(&self, notation: &Notation, parameter: ParameterId) -> Option<String> {
        let range = &self.outcome.as_ref().ok()?.ranges[parameter.index()];
        (!range.is_empty()).then(|| region_text::intervals(notation, parameter, range))
    }

    /// `Feasible for ...`, without claiming more than the search has shown.
    pub fn feasible_for(&self, ranges: &str) -> String {
        match self.stage().0 {
            Stage::Incomplete => format!("Feasible at least for {ranges} ({})", self.stop_note()),
            _ => format!("Feasible for {ranges}"),
        }
    }

    /// `Least cost: 4 min`, without claiming more than the search has shown. Missing without a timetable.
    pub fn cost(&self, notation: &Notation) -> Option<String> {
        let scheduling = &self.outcome.as_ref().ok()?.scheduling;
        let optimum = scheduling.optimum.as_ref()?;
        let Some(value) = &optimum.value else { return Some("Cost has no lower limit".to_owned()) };
        let value = notation.duration(value);
        Some(match scheduling.status {
            Status::Incomplete => {
                let bound = scheduling
                    .bound
                    .as_ref()
                    .map(|bound| format!(", and none below {}", notation.duration(bound)));
                format!("Best cost so far: {value}{} ({})", bound.unwrap_or_default(), self.stop_note())
            }
            _ if optimum.attained => format!("Least cost: {value}"),
            _ => format!("Cost comes close to {value}"),
        })
    }

    fn stop_note(&self) -> String {
        format!("stopped after {} s", self.time_limit.as_secs_f64())
    }
}
