//! `railc dispatch`: a DISPLIB problem in, its solution out.

use std::path::Path;
use std::time::Instant;

use rail_report::quantity::Unit;

use super::arguments::Dispatch;
use super::failure::{Exit, Failure};
use super::supervisor::{Commentary, Supervisor, show_statistics};
use super::{console, output, solve};
use crate::Displib;

pub fn run(Dispatch { file, output, limits }: &Dispatch, started: Instant) -> Result<Exit, Failure> {
    let path = output.as_deref().unwrap_or(Path::new("-"));
    let source = file.canonicalize().ok().filter(|_| !output::is_dash(file));
    output::vet_against(path, source.as_deref(), "it is the problem's own file")?;
    let supervisor = Supervisor::start(limits, started, String::new());
    let problem = if output::is_dash(file) {
        Displib::read("<stdin>", std::io::stdin().lock())
    } else {
        Displib::file(file)
    };
    supervisor.take_over();
    let (problem, commentary) = (problem?, Commentary { unit: Some(Unit::Number), ..Commentary::default() });
    let found = supervisor.search_with(commentary, |search| problem.dispatch(search));
    let solution = found.to_json();
    solution.iter().try_for_each(|solution| output::write(path, solution))?;
    if output::is_stream(path) {
        console::say(&found.to_string());
    } else {
        console::print(found.to_string())?;
        solution.iter().for_each(|_| solve::announce(&[path.to_owned()], ""));
    }
    show_statistics(limits, &supervisor, &found.statistics());
    Ok(found.status().into())
}
