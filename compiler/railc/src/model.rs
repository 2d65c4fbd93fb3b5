//! A valid model, and the questions that it can be asked.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rail_analysis::Checked;
use rail_model::{Conflict, Objective, Sense, SourceMap, System};
use rail_report::quantity::Notation;
use rail_synth::Control;

use crate::{Diagnostic, Error, Report, Schedule, Search, Synthesis};

/// A model without errors, from [`Source::load`](crate::Source::load). Cloning it is cheap.
#[derive(Clone)]
pub struct Model(Arc<Loaded>);

struct Loaded {
    checked: Checked,
    system: Arc<System>,
    warnings: Vec<Diagnostic>,
    sources: OnceLock<SourceMap>,
}

/// Which timetable is wanted. An expression is linear in the parameters, or one speed parameter,
/// or one visit such as `arrival(express, B)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// Any valid one.
    #[default]
    Any,
    /// One with the least value of the expression.
    Minimize(&'a str),
    /// One with the greatest value of the expression.
    Maximize(&'a str),
}

/// The input language of another tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// An IMITATOR model and its property.
    Imitator,
    /// "This model has a schedule" in SMT-LIB, with the parameters free.
    Smt2,
    /// The automata, for Graphviz.
    Dot,
}

/// One file of [`Model::emit`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EmittedFile {
    /// Without the dot.
    pub extension: &'static str,
    /// The content.
    pub text: String,
}

impl Model {
    /// For exactly which values of the parameters a timetable exists.
    pub fn synthesize(&self, search: &Search) -> Result<Synthesis, Error> {
        let found = search.run(|control| rail_synth::synthesize(self.system(), control));
        Ok(Synthesis { model: self.clone(), found: found.map_err(Error::fault)? })
    }

    /// One conflict-free timetable, with every event as early as its routes and orders allow.
    pub fn schedule(&self, goal: Goal, search: &Search) -> Result<Schedule, Error> {
        let objective = self.objective(goal)?;
        let found = search.run(|control| rail_synth::schedule(self.system(), objective.as_ref(), control));
        Ok(Schedule { model: self.clone(), objective, found: found.map_err(Error::fault)? })
    }

    /// Both answers, for one page with pictures. A timeout is for the two together.
    pub fn report(&self, goal: Goal, search: &Search) -> Result<Report, Error> {
        let objective = self.objective(goal)?;
        let schedule = |control: &Control| rail_synth::schedule(self.system(), objective.as_ref(), control);
        let synthesize = |control: &Control| rail_synth::synthesize(self.system(), control);
        let (timetable, region) = search.run(|control| {
            // The timetable comes first, so that a stopped search has one to draw. An optimum may take
            // all the time there is, so the region does not wait for that.
            if objective.is_none() || control.threads < 2 {
                return (schedule(control), synthesize(control));
            }
            let half = &Control { threads: control.threads / 2, ..*control };
            std::thread::scope(|scope| {
                let region = scope.spawn(|| synthesize(half));
                (schedule(half), region.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        });
        Ok(Report {
            synthesis: Synthesis { model: self.clone(), found: region.map_err(Error::fault)? },
            schedule: Schedule { model: self.clone(), objective, found: timetable.map_err(Error::fault)? },
        })
    }

    /// The model as input for another tool, the main file first.
    ///
    /// ```
    /// let model = railc::Source::text("m.rail", "param a; constraint a > 2;").load()?;
    /// let files = model.emit(railc::Emit::Imitator)?;
    /// assert_eq!([files[0].extension, files[1].extension], ["imi", "imiprop"]);
    /// # Ok::<(), railc::Error>(())
    /// ```
    pub fn emit(&self, language: Emit) -> Result<Vec<EmittedFile>, Error> {
        let file = |extension, text| EmittedFile { extension, text };
        Ok(match language {
            Emit::Imitator => {
                let files = rail_pta::imitator(self.system(), self.sources());
                vec![file("imi", files.model), file("imiprop", files.property)]
            }
            Emit::Smt2 => vec![file("smt2", rail_synth::smt2(self.system()))],
            Emit::Dot => vec![file("dot", rail_pta::dot(self.system()))],
        })
    }

    /// The unknowns in the order of declaration, as answers name them: `p[2]`, or `1/v` for a speed.
    pub fn parameters(&self) -> Vec<String> {
        self.system().parameters.iter().map(|parameter| parameter.key()).collect()
    }

    /// What looks like a mistake but has a meaning.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The model's own file, then those that it imports.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.checked.files().iter().map(|file| file.path.as_path())
    }

    pub(crate) fn new(checked: Checked, system: Arc<System>, warnings: Vec<Diagnostic>) -> Self {
        Self(Arc::new(Loaded { checked, system, warnings, sources: OnceLock::new() }))
    }

    pub(crate) fn system(&self) -> &System {
        &self.0.system
    }

    pub(crate) fn notation(&self) -> Notation<'_> {
        Notation::new(self.system())
    }

    pub(crate) fn sources(&self) -> &SourceMap {
        self.0.sources.get_or_init(|| self.0.checked.source_map())
    }

    pub(crate) fn name(&self) -> &str {
        self.0.checked.files().first().map_or("", |file| &file.name)
    }

    /// The conflict as one diagnostic with a label on each constraint.
    pub(crate) fn explain(&self, conflict: &Conflict) -> Diagnostic {
        Diagnostic(rail_driver::conflict_diagnostic(&self.0.checked, self.sources(), conflict))
    }

    fn objective(&self, goal: Goal) -> Result<Option<Objective>, Error> {
        let (sense, expression) = match goal {
            Goal::Any => return Ok(None),
            Goal::Minimize(expression) => (Sense::Minimize, expression),
            Goal::Maximize(expression) => (Sense::Maximize, expression),
        };
        self.0.checked.objective(sense, expression).map(Some).map_err(Error::usage)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Model").field(&self.name()).finish()
    }
}
