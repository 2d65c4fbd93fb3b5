//! The commands that only read source text: `check` and `fmt`.

use std::collections::HashSet;
use std::path::Path;

use crate::{Diagnostic, Error, ErrorKind, Source};

use super::arguments::{Check, Fmt, Format, Loading};
use super::failure::{Exit, Failure};
use super::{console, output};

const STANDARD_INPUT: &str = "<stdin>";

pub fn check(check: &Check) -> Result<Exit, Failure> {
    let mut exit = Exit::Done;
    let mut diagnostics = Vec::new();
    let mut seen = HashSet::new();
    let mut any_read = false;
    for file in &check.files {
        match with_settings(file, &check.loading).and_then(|source| source.check()) {
            Ok(mut found) => {
                // Several models may import the same broken file.
                found.retain(|diagnostic| !seen.contains(&diagnostic.to_string()));
                seen.extend(found.iter().map(Diagnostic::to_string));
                diagnostics.extend(found);
                any_read = true;
            }
            Err(error) => exit = exit.max(console::report(&error.into())),
        }
    }
    match check.format {
        Format::Json if any_read => console::print(Diagnostic::to_json(&diagnostics))?,
        Format::Json => {}
        Format::Text if diagnostics.is_empty() && exit == Exit::Done && console::is_watched() => {
            console::say("No mistakes found.\n");
        }
        Format::Text => show_with_pointer(&diagnostics),
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        exit = exit.max(Exit::Failed);
    } else if check.loading.deny_warnings && !diagnostics.is_empty() {
        exit = exit.max(console::report(&denied_warnings()));
    }
    Ok(exit)
}

pub fn format(fmt: &Fmt) -> Result<Exit, Failure> {
    let each = fmt
        .files
        .iter()
        .map(|file| format_one(file, fmt.check).unwrap_or_else(|failure| console::report(&failure)));
    Ok(each.max().unwrap_or(Exit::Done))
}

fn format_one(file: &Path, only_check: bool) -> Result<Exit, Failure> {
    let name = if output::is_dash(file) { Path::new(STANDARD_INPUT) } else { file }.display();
    let formatted = match open(file)?.format() {
        Err(error) if error.kind() == ErrorKind::Model => {
            console::show(error.diagnostics());
            return Err(Failure::new(
                Exit::Failed,
                format!("{name} has syntax errors, so it was left as it is"),
            ));
        }
        result => result?,
    };
    if only_check && formatted.is_changed {
        console::print(console::printable(&format!("{name} is not formatted\n")))?;
        return Ok(Exit::Failed);
    } else if !only_check && output::is_stream(file) {
        console::print(&formatted.bytes)?;
    } else if formatted.is_changed {
        output::replace(file, &formatted.bytes)?;
    }
    Ok(Exit::Done)
}

pub fn with_settings(file: &Path, loading: &Loading) -> Result<Source, Error> {
    Ok(loading.settings.iter().fold(open(file)?, |source, (name, value)| source.set(name, value)))
}

/// Shows diagnostics, and how to learn more about the first.
pub fn show_with_pointer(diagnostics: &[Diagnostic]) {
    console::show(diagnostics);
    if let Some(first) = diagnostics.first() {
        console::say(&format!("For an explanation with examples, run `railc explain {}`.\n", first.code()));
    }
}

pub fn denied_warnings() -> Failure {
    Failure::new(Exit::Failed, "there are warnings, and --deny-warnings is given")
}

fn open(file: &Path) -> Result<Source, Error> {
    if output::is_dash(file) {
        Source::read(STANDARD_INPUT, std::io::stdin().lock())
    } else {
        Ok(Source::file(file))
    }
}
