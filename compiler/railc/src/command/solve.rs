//! The commands that need a valid model: `synth`, `schedule` and `report`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{Diagnostic, Emit, ErrorKind, Model, Status};

use super::arguments::{Language, Layout, Problem, RegionFormat, Report, Schedule, Synth, TableFormat};
use super::failure::{Exit, Failure};
use super::supervisor::{Commentary, Supervisor, show_statistics};
use super::verdict::Verdict;
use super::{console, output, sources, sweep};

/// How long `--only` may work on a region whose search was stopped.
const LAST_EFFORT: std::time::Duration = std::time::Duration::from_secs(1);
const STOPPED: &str =
    "Incomplete: the search stopped early. What is shown is valid, but there may be more.\n";
const NO_REGION_YET: &str = r#"{"status": "incomplete", "parameters": [], "domain": [], "region": []}"#;
const NO_TIMETABLE_YET: &str = r#"{"status": "incomplete", "values": {}, "optimum": null, "attained": false, "bound": null, "margin": null, "trains": []}"#;

pub fn synth(synth: &Synth, started: Instant) -> Result<Exit, Failure> {
    let json = (synth.format == RegionFormat::Json).then_some(NO_REGION_YET);
    with_model(&synth.problem, started, json, |model, supervisor| {
        if let Some(language) = synth.emit {
            return emit(model, language, synth);
        }
        let only: Vec<&str> = synth.only.iter().flat_map(|list| names_in(list)).collect();
        model.parameters_named(&only)?;
        let verdict = Verdict::new(model, synth.format == RegionFormat::Text);
        let commentary =
            if json.is_some() { Commentary::default() } else { verdict.commentary(model, None)? };
        let mut synthesis = supervisor.search_with(commentary, |search| model.synthesize(search))?;
        if !only.is_empty() {
            // What a stopped search has found is still worth projecting. A second Ctrl-C ends that too.
            synthesis = match supervisor.is_stopped() {
                true => synthesis.only(&only, &crate::Search::new().timeout(LAST_EFFORT)),
                false => supervisor.search(|search| synthesis.only(&only, search)),
            }?;
        }
        let is_refuted = synthesis.status() == Status::Infeasible;
        if is_refuted && json.is_none() {
            verdict.explain(model, &synthesis.found.conflicts);
        }
        if model.system().trains.is_empty() && synth.format == RegionFormat::Text {
            console::say("The model has no trains, so only its constraints on parameters count.\n");
        }
        match synth.format {
            RegionFormat::Json => console::print(synthesis.to_json())?,
            RegionFormat::Rail => console::print(synthesis.to_rail())?,
            RegionFormat::Text if is_refuted => {}
            RegionFormat::Text if synth.inequalities => console::print(synthesis.to_full_text())?,
            RegionFormat::Text => console::print(synthesis.to_string())?,
        }
        show_statistics(&synth.problem.limits, supervisor, synthesis.statistics());
        Ok(synthesis.status().into())
    })
}

pub fn schedule(schedule: &Schedule, started: Instant) -> Result<Exit, Failure> {
    let (format, is_printed) = (schedule.format, schedule.layout == Layout::Printed);
    if is_printed && matches!(format, TableFormat::Json | TableFormat::Rail) {
        let failure = Failure::new(Exit::Usage, "only text and CSV have a printed layout");
        return Err(failure.with_help("leave out `--layout`, or use `--format csv`"));
    }
    if let Some(range) = &schedule.sweep {
        if format == TableFormat::Rail {
            let failure =
                Failure::new(Exit::Usage, "a sweep has many timetables, and `--format rail` pins one");
            return Err(failure.with_help("choose a value with `--set`, or use `--format csv`"));
        }
        let json = (format == TableFormat::Json).then_some(sweep::NO_SWEEP_YET);
        return with_model(&schedule.problem, started, json, |model, supervisor| {
            let goal = schedule.objective.goal();
            sweep::print(&sweep::solve(model, supervisor, &schedule.problem.limits, range, goal)?, format)
        });
    }
    let json = (format == TableFormat::Json).then_some(NO_TIMETABLE_YET);
    with_model(&schedule.problem, started, json, |model, supervisor| {
        let goal = schedule.objective.goal();
        let verdict = Verdict::new(model, format == TableFormat::Text);
        let mut commentary = verdict.commentary(model, Some(goal))?;
        commentary.on_refuted.take_if(|_| json.is_some());
        let found = supervisor.search_with(commentary, |search| model.schedule(goal, search))?;
        let is_refuted = found.status() == Status::Infeasible;
        let has_news =
            found.status() != Status::Feasible || found.found.optimum.is_some() || !found.values().is_empty();
        match format {
            TableFormat::Json => {}
            _ if is_refuted => verdict.explain(model, &found.found.conflicts),
            // These have no place for the outcome or the optimum.
            TableFormat::Csv | TableFormat::Rail if has_news => console::say(&found.summary()),
            _ => {}
        }
        console::print(match format {
            TableFormat::Text if is_refuted => String::new(),
            TableFormat::Text if is_printed => found.to_printed(),
            TableFormat::Text => found.to_string(),
            TableFormat::Csv if is_printed => found.to_printed_csv(),
            TableFormat::Csv => found.to_csv(),
            TableFormat::Json => found.to_json(),
            TableFormat::Rail => found.to_rail().unwrap_or_default(),
        })?;
        show_statistics(&schedule.problem.limits, supervisor, found.statistics());
        Ok(found.status().into())
    })
}

pub fn report(report: &Report, started: Instant) -> Result<Exit, Failure> {
    let problem = &report.problem;
    report.output.as_deref().map_or(Ok(()), refuse_other_formats)?;
    with_model(problem, started, None, |model, supervisor| {
        let path = report.output.clone().unwrap_or_else(|| output::default_path(&problem.file, "html"));
        output::vet(&path, model)?;
        let is_picture = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"));
        let (goal, verdict) = (report.objective.goal(), Verdict::new(model, false));
        if let Some(range) = &report.sweep {
            let found = sweep::solve(model, supervisor, &problem.limits, range, goal)?;
            output::write(&path, &if is_picture { found.to_svg() } else { found.to_html() })?;
            let is_stopped = found.status() == Status::Incomplete;
            console::say(if is_stopped { STOPPED } else { "" });
            announce(&[path], "");
            return Ok(if is_stopped { Exit::Stopped } else { Exit::Done });
        }
        let commentary = verdict.commentary(model, Some(goal))?;
        let mut note = "";
        let (schedule, content, exit) = if is_picture {
            let schedule = supervisor.search_with(commentary, |search| model.schedule(goal, search))?;
            show_statistics(&problem.limits, supervisor, schedule.statistics());
            let (picture, exit) = (schedule.to_svg(), schedule.status().into());
            (schedule, picture, exit)
        } else {
            let found = supervisor.search_with(commentary, |search| match report.full_region {
                true => model.report(goal, &search.clone().full_region()),
                false => model.report(goal, search),
            })?;
            show_statistics(&problem.limits, supervisor, found.synthesis.statistics());
            // A page that explains a conflict is a job done, and so is one whose region has had its effort.
            let is_incomplete = found.status() == Status::Incomplete;
            let exit = if is_incomplete && supervisor.is_stopped() { Exit::Stopped } else { Exit::Done };
            if is_incomplete {
                note = "The page has only a part of the region; `--full-region` takes the time to find all of it.\n";
            }
            let page = found.to_html();
            (found.schedule, Some(page), exit)
        };
        if schedule.status() == Status::Infeasible {
            verdict.explain(model, &schedule.found.conflicts);
        } else if content.is_none() {
            console::say(&schedule.summary());
        }
        let Some(content) = content else {
            console::say("There is nothing to draw, so nothing was written.\n");
            return Ok(exit);
        };
        output::write(&path, &content)?;
        if exit == Exit::Stopped {
            note = STOPPED;
        }
        console::say(note);
        announce(&[path], "");
        Ok(exit)
    })
}

/// The names between commas, of which those within quotes or brackets do not count.
fn names_in(list: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_bracketed) = (false, false);
    list.split(move |character| {
        match character {
            '"' => is_quoted = !is_quoted,
            '[' | ']' if !is_quoted => is_bracketed = character == '[',
            _ => {}
        }
        character == ',' && !is_quoted && !is_bracketed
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
    let supervisor = Supervisor::start(&problem.limits, started, early_answer);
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

pub fn announce(paths: &[PathBuf], advice: &str) {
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
