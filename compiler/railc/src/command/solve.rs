//! The commands that need a valid model: `synth`, `schedule` and `report`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{Diagnostic, Emit, ErrorKind, Model, Status};

use super::arguments::{Format, Language, Problem, Report, Schedule, Synth, TableFormat};
use super::failure::{Exit, Failure};
use super::supervisor::Supervisor;
use super::{console, output, sources};

const NO_REGION_YET: &str = r#"{"status": "incomplete", "parameters": [], "domain": [], "region": []}"#;
const NO_TIMETABLE_YET: &str = r#"{"status": "incomplete", "values": {}, "optimum": null, "attained": false, "margin": null, "trains": []}"#;

pub fn synth(synth: &Synth, started: Instant) -> Result<Exit, Failure> {
    let json = (synth.format == Format::Json).then_some(NO_REGION_YET);
    with_model(&synth.problem, started, json, |model, supervisor| {
        if let Some(language) = synth.emit {
            return emit(model, language, synth);
        }
        let synthesis = supervisor.search(|search| model.synthesize(search))?;
        match synth.format {
            Format::Json => console::print(synthesis.to_json())?,
            Format::Text => {
                console::show(synthesis.conflict().as_slice());
                if model.system().trains.is_empty() {
                    console::say("The model has no trains, so only its constraints on parameters count.\n");
                }
                console::print(synthesis.to_string())?;
            }
        }
        show_statistics(&synth.problem, supervisor, synthesis.statistics());
        Ok(synthesis.status().into())
    })
}

pub fn schedule(schedule: &Schedule, started: Instant) -> Result<Exit, Failure> {
    let json = (schedule.format == TableFormat::Json).then_some(NO_TIMETABLE_YET);
    with_model(&schedule.problem, started, json, |model, supervisor| {
        let goal = schedule.objective.goal();
        let found = supervisor.search(|search| model.schedule(goal, search))?;
        if schedule.format != TableFormat::Json {
            console::show(found.conflict().as_slice());
        }
        match schedule.format {
            TableFormat::Text => console::print(found.to_string())?,
            TableFormat::Json => console::print(found.to_json())?,
            TableFormat::Csv => {
                // The records have no place for the outcome or the parameters' values.
                if found.status() != Status::Feasible
                    || goal != crate::Goal::Any
                    || !found.values().is_empty()
                {
                    console::say(&found.summary());
                }
                console::print(found.to_csv())?;
            }
        }
        show_statistics(&schedule.problem, supervisor, found.statistics());
        Ok(found.status().into())
    })
}

pub fn report(report: &Report, started: Instant) -> Result<Exit, Failure> {
    let problem = &report.problem;
    report.output.as_deref().map_or(Ok(()), refuse_other_formats)?;
    with_model(problem, started, None, |model, supervisor| {
        let path = report.output.clone().unwrap_or_else(|| output::default_path(&problem.file, "html"));
        output::vet(&path, model)?;
        let goal = report.objective.goal();
        let (schedule, content, exit) = if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"))
        {
            let schedule = supervisor.search(|search| model.schedule(goal, search))?;
            show_statistics(problem, supervisor, schedule.statistics());
            let (picture, exit) = (schedule.to_svg(), schedule.status().into());
            (schedule, picture, exit)
        } else {
            let found = supervisor.search(|search| model.report(goal, search))?;
            show_statistics(problem, supervisor, found.synthesis.statistics());
            // A page that explains a conflict is a job done.
            let exit = if found.status() == Status::Incomplete { Exit::Stopped } else { Exit::Done };
            let page = found.to_html();
            (found.schedule, Some(page), exit)
        };
        console::show(schedule.conflict().as_slice());
        let Some(content) = content else {
            console::say(&format!(
                "{}There is nothing to draw, so nothing was written.\n",
                schedule.summary()
            ));
            return Ok(exit);
        };
        output::write(&path, &content)?;
        if exit == Exit::Stopped {
            console::say(
                "Incomplete: the search stopped early. What is shown is sound, but there may be more.\n",
            );
        }
        announce(&[path], "");
        Ok(exit)
    })
}

/// A web page under the name of a picture or a table would open in no program.
fn refuse_other_formats(path: &Path) -> Result<(), Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let help = match extension.as_str() {
        "pdf" => "write the .html, open it in a browser, and print it to a PDF",
        "png" | "jpg" | "jpeg" | "gif" | "webp" | "eps" | "docx" | "pptx" => {
            "write the time-distance diagram as .svg, which office programs can insert"
        }
        "csv" | "xls" | "xlsx" | "json" => {
            "`railc schedule --format csv` or `--format json` prints the timetable"
        }
        _ => return Ok(()),
    };
    Err(Failure::new(
        Exit::Usage,
        format!("a report is .html or .svg, so {} cannot be written", path.display()),
    )
    .with_help(help))
}

/// Loads the model under the timeout, shows its diagnostics, and runs `work` if it may be used.
/// A command that prints JSON gives the answer for a stop that comes before the model is loaded.
fn with_model(
    problem: &Problem,
    started: Instant,
    early_json: Option<&str>,
    work: impl FnOnce(&Model, &Supervisor) -> Result<Exit, Failure>,
) -> Result<Exit, Failure> {
    let early_answer = early_json.map(|json| format!("{json}\n")).unwrap_or_default();
    let supervisor = Supervisor::start(problem, started, early_answer);
    let loaded = sources::with_settings(&problem.file, &problem.loading).and_then(|source| source.load());
    supervisor.take_over();
    let refuse = |diagnostics: &[Diagnostic]| {
        sources::show_with_pointer(diagnostics);
        early_json.map_or(Ok(()), |_| console::print(Diagnostic::to_json(diagnostics)))
    };
    match loaded {
        Err(error) if error.kind() == ErrorKind::Model => refuse(error.diagnostics()).map(|()| Exit::Failed),
        Err(error) => Err(error.into()),
        Ok(model) if problem.loading.deny_warnings && !model.warnings().is_empty() => {
            refuse(model.warnings())?;
            Err(sources::denied_warnings())
        }
        Ok(model) => {
            console::show(model.warnings());
            work(&model, &supervisor)
        }
    }
}

fn emit(model: &Model, language: Language, synth: &Synth) -> Result<Exit, Failure> {
    let (emit, program) = match language {
        Language::Imi => (Emit::Imitator, "imitator"),
        Language::Smt2 => (Emit::Smt2, "z3"),
        Language::Dot => (Emit::Dot, "dot -Tsvg -O"),
    };
    let files = model.emit(emit)?;
    let main =
        synth.output.clone().unwrap_or_else(|| output::default_path(&synth.problem.file, files[0].extension));
    let mut paths = vec![main.clone()];
    paths.extend(files[1..].iter().map(|file| main.with_extension(file.extension)));
    if paths.len() > 1 && (output::is_stream(&main) || paths[1..].contains(&main)) {
        let message = format!("IMITATOR needs two files, and cannot have both in {}", main.display());
        return Err(Failure::new(Exit::Usage, message)
            .with_help("name the model, as in -o m.imi; m.imiprop goes beside it"));
    }
    paths.iter().try_for_each(|path| output::vet(path, model))?;
    paths.iter().zip(&files).try_for_each(|(path, file)| output::write(path, &file.text))?;
    let arguments: Vec<String> = paths.iter().map(|path| shell_word(path)).collect();
    announce(&paths, &format!(" Run:\n\n    {program} {}", arguments.join(" ")));
    Ok(Exit::Done)
}

fn announce(paths: &[PathBuf], advice: &str) {
    if !output::is_stream(&paths[0]) {
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        console::say(&console::printable(&format!("Wrote {}.{advice}\n", names.join(" and "))));
    }
}

/// The path as an argument that a shell leaves alone and a program does not take for a flag.
fn shell_word(path: &Path) -> String {
    let mut word = path.to_string_lossy();
    if word.starts_with('-') {
        word.to_mut().insert_str(0, "./");
    }
    let is_plain =
        word.chars().all(|c| c.is_alphanumeric() || "._-".contains(c) || std::path::is_separator(c));
    if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

fn show_statistics(problem: &Problem, supervisor: &Supervisor, counters: &[(&str, u64)]) {
    if problem.stats {
        console::say(&format!(
            "\n{}",
            rail_report::schedule_text::statistics(counters, supervisor.elapsed())
        ));
    }
}
