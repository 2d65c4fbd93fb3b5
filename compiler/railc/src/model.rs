//! A valid model, and the questions that it can be asked.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rail_analysis::Checked;
use rail_model::{Conflict, Objective, ParameterId, Region, Scheduling, Sense, SourceMap, Status, System};
use rail_report::quantity::Notation;
use rail_synth::Control;

use crate::{Diagnostic, Error, ErrorKind, Report, Schedule, Search, Source, Synthesis};

/// A model without errors, from [`Source::load`](crate::Source::load). Cloning it is cheap.
#[derive(Clone)]
pub struct Model(Arc<Loaded>);

struct Loaded {
    source: Source,
    checked: Checked,
    system: Arc<System>,
    warnings: Vec<Diagnostic>,
    sources: OnceLock<SourceMap>,
}

/// Which timetable is wanted. An expression is what a `minimize` statement takes, or one speed or number
/// parameter. It replaces the model's own objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// The best one by the model's own objective, or any valid one if it has none.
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
        Ok(Synthesis { model: self.clone(), found: found.map_err(Error::fault)?, only: None })
    }

    /// One conflict-free timetable, with every event as early as its routes and orders allow.
    pub fn schedule(&self, goal: Goal, search: &Search) -> Result<Schedule, Error> {
        let objective = self.objective(goal)?;
        let found = search.run(|control| rail_synth::schedule(self.system(), objective.as_ref(), control));
        Ok(Schedule { model: self.clone(), objective, found: found.map_err(Error::fault)? })
    }

    /// Both answers, for one page with pictures. A timeout is for the two together. The region gets a bounded
    /// effort, unless the search asks for the [full region](Search::full_region).
    pub fn report(&self, goal: Goal, search: &Search) -> Result<Report, Error> {
        let (system, objective) = (self.system(), self.objective(goal)?);
        let work_limit = (!search.wants_full_region()).then(|| region_effort(system));
        let schedule = |control: &Control| rail_synth::schedule(system, objective.as_ref(), control);
        let synthesize =
            |control: &Control| rail_synth::synthesize(system, &Control { work_limit, ..*control });
        let found = search.run(|control| {
            // The timetable comes first, so that a stopped search has one to draw. An optimum may take
            // all the time there is, so the region does not wait for that.
            let is_optimizing = objective.is_some() || system.objective.is_some();
            let (scheduling, mut synthesis) =
                if is_optimizing && control.threads > 1 && !system.parameters.is_empty() {
                    std::thread::scope(|scope| {
                        let region = scope
                            .spawn(|| synthesize(&Control { threads: 1, on_progress: &|_| {}, ..*control }));
                        let scheduling = schedule(control);
                        let synthesis =
                            region.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                        scheduling.and_then(|scheduling| Ok((scheduling, synthesis?)))
                    })?
                } else {
                    let scheduling = schedule(control)?;
                    let known = implied_region(system, &scheduling).filter(|_| objective.is_none());
                    (scheduling, known.map_or_else(|| synthesize(control), Ok)?)
                };
            // A given objective need not require the visits that the model's own does.
            if let Some(timetable) = scheduling.timetable.as_ref().filter(|it| self.is_valid_without_goal(it))
            {
                rail_synth::include_timetable(system, &mut synthesis, timetable, control)?;
            }
            Ok((scheduling, synthesis))
        });
        let (scheduling, synthesis) = found.map_err(|fault: rail_synth::Fault| Error::fault(fault))?;
        Ok(Report {
            synthesis: Synthesis { model: self.clone(), found: synthesis, only: None },
            schedule: Schedule { model: self.clone(), objective, found: scheduling },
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
        let size = match language {
            Emit::Imitator | Emit::Dot => rail_pta::check_size_of_automata(self.system()),
            Emit::Smt2 => rail_pta::check_size_of_smt2(self.system()),
        };
        let help = "emit a model with fewer trains, or a smaller part of the railway";
        size.map_err(|too_large| Error::fault(too_large).with_help(Some(help.into())))?;
        let file = |extension, text| EmittedFile { extension, text };
        Ok(match language {
            Emit::Imitator => {
                let files = rail_pta::imitator(self.system(), self.sources());
                vec![file("imi", files.model), file("imiprop", files.property)]
            }
            Emit::Smt2 => vec![file("smt2", rail_pta::smt2(self.system()))],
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

    pub(crate) fn new(
        source: Source,
        checked: Checked,
        system: Arc<System>,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        Self(Arc::new(Loaded { source, checked, system, warnings, sources: OnceLock::new() }))
    }

    pub(crate) fn source(&self) -> &Source {
        &self.0.source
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

    /// The name without its folders.
    pub(crate) fn file_name(&self) -> &str {
        self.name().rsplit(std::path::is_separator).next().unwrap_or_default()
    }

    /// Each name is bare or as a model writes it. One without indices stands for all that it declares.
    pub(crate) fn parameters_named(&self, names: &[impl AsRef<str>]) -> Result<Vec<ParameterId>, Error> {
        let (notation, parameters) = (self.notation(), &self.system().parameters);
        let squeezed = |name: &str| name.replace([' ', '"'], "");
        let mut named = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            let matching = |fits: &dyn Fn(&str) -> bool| -> Vec<ParameterId> {
                ParameterId::enumerate(parameters)
                    .filter(|(_, own)| fits(&own.name))
                    .map(|(id, _)| id)
                    .collect()
            };
            let found = [
                matching(&|own| own == name.trim().replace('"', "")),
                matching(&|own| squeezed(own) == squeezed(name)),
                matching(&|own| squeezed(own).starts_with(&(squeezed(name) + "["))),
            ];
            let Some(found) = found.into_iter().find(|found| !found.is_empty()) else {
                let known: Vec<String> =
                    (0..parameters.len().min(12)).map(|id| notation.name(ParameterId::new(id))).collect();
                let help = match known.len() {
                    0 => "it has none; one that `--set` fixes is no parameter any more".to_owned(),
                    count => format!(
                        "it has {}{}",
                        known.join(", "),
                        if count < parameters.len() { " and more" } else { "" }
                    ),
                };
                let message = format!("the model has no parameter `{}`", name.trim());
                return Err(Error::new(ErrorKind::Usage, message).with_help(Some(help)));
            };
            named.extend(found);
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// One diagnostic for each set of statements that clash. Further conflicts among them are its notes.
    pub(crate) fn explain_briefly(&self, conflicts: &[Conflict]) -> Vec<Diagnostic> {
        let folded = rail_report::conflict::folded(&self.notation(), self.sources(), conflicts);
        let explain = |(conflict, likewise): (&Conflict, Vec<String>)| {
            let mut diagnostic = self.explain(conflict);
            diagnostic.0.notes.extend(likewise);
            diagnostic
        };
        folded.into_iter().map(explain).collect()
    }

    fn is_valid_without_goal(&self, timetable: &rail_model::Timetable) -> bool {
        self.system().objective.as_ref().is_none_or(|cost| timetable.cost(self.system(), cost).is_some())
    }

    /// The conflict as one diagnostic with a label on each constraint.
    pub(crate) fn explain(&self, conflict: &Conflict) -> Diagnostic {
        Diagnostic(rail_driver::conflict_diagnostic(&self.0.checked, self.sources(), conflict))
    }

    pub(crate) fn objective(&self, goal: Goal) -> Result<Option<Objective>, Error> {
        let (sense, expression) = match goal {
            Goal::Any => return Ok(None),
            Goal::Minimize(expression) => (Sense::Minimize, expression),
            Goal::Maximize(expression) => (Sense::Maximize, expression),
        };
        self.0.checked.objective(sense, expression).map(Some).map_err(Error::usage)
    }
}

/// The work that a report spends on its region. A plot shows all of a region over two parameters, and ever less
/// of one over more, so that is worth less waiting.
fn region_effort(system: &System) -> u64 {
    match system.parameters.len() {
        0..=2 => 1_500_000,
        3..=4 => 100_000,
        _ => 10_000,
    }
}

/// The region, where the search for a timetable has already settled it.
fn implied_region(system: &System, scheduling: &Scheduling) -> Option<rail_model::Synthesis> {
    let (status, pieces) = match (scheduling.status, &scheduling.timetable) {
        (Status::Infeasible, _) => (Status::Infeasible, Vec::new()),
        (_, Some(_)) if system.parameters.is_empty() => (Status::Feasible, vec![Vec::new()]),
        _ => return None,
    };
    let (conflicts, statistics) = (scheduling.conflicts.clone(), scheduling.statistics.clone());
    let (region, witnesses) = (Region { pieces }, Vec::new());
    Some(rail_model::Synthesis { status, region, is_shortest: true, witnesses, conflicts, statistics })
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Model").field(&self.name()).finish()
    }
}
