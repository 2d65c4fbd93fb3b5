//! `railc import`: its arguments, saving the model, and what to run next.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueHint};

use super::failure::{Exit, Failure};
use super::{console, output};
use crate::{Import, Trips};

#[derive(Subcommand)]
pub enum Format {
    /// From spreadsheets: a line, and perhaps its timetable
    #[command(after_help = "\
Tables are CSV, TSV or XLSX. LINE has a row for each station, with the tracks and the speed of the
line from the station before:
  station, km, platforms, tracks, speed    and if needed: from, platform length, signal spacing
TIMETABLE has stations down and trains across, or a row for each stop:
  train, station, arrival, departure

Example:
  railc import table line.csv timetable.xlsx -o valley")]
    Table {
        /// The stations and the track between them
        #[arg(value_hint = ValueHint::FilePath)]
        line: PathBuf,
        /// The trains and their times
        #[arg(value_hint = ValueHint::FilePath)]
        timetable: Option<PathBuf>,
        #[command(flatten)]
        destination: Destination,
    },
    /// From the rail, metro and tram trips of one day of a GTFS feed
    #[command(after_help = "Examples:
  railc import gtfs feed.zip --date 2023-05-17 -o day
  railc import gtfs feed.zip --date 2023-05-17 --route S1 --from 06:00 --to 09:00 -o peak
  railc import gtfs feed.zip --date 2023-05-17 --line day/line.csv -o day --force")]
    Gtfs {
        /// A ZIP archive or a folder
        #[arg(value_hint = ValueHint::AnyPath)]
        feed: PathBuf,
        /// The service day, as in 2023-05-17
        #[arg(long)]
        date: String,
        /// Only this route, by its id or name; may be repeated
        #[arg(long = "route", value_name = "ROUTE")]
        routes: Vec<String>,
        /// Only the trains that start at this time or later, as in 06:00
        #[arg(long, value_name = "TIME")]
        from: Option<String>,
        /// Only the trains that start before this time
        #[arg(long, value_name = "TIME")]
        to: Option<String>,
        /// The real track, as a LINE table [default: assume one, and write it to line.csv]
        #[arg(long, value_hint = ValueHint::FilePath)]
        line: Option<PathBuf>,
        #[command(flatten)]
        destination: Destination,
    },
    /// From an instance of the Munich Train Control Toolkit
    #[command(after_help = "Example:\n  railc import mtct SimpleStation -o station")]
    Mtct {
        /// The folder that holds network/ and timetable/
        #[arg(value_hint = ValueHint::DirPath)]
        folder: PathBuf,
        #[command(flatten)]
        destination: Destination,
    },
}

#[derive(Args)]
pub struct Destination {
    /// The folder for model.rail and network.rail; it is made if need be
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// Replace files that are there already
    #[arg(long)]
    force: bool,
}

pub fn run(format: &Format) -> Result<Exit, Failure> {
    let (import, inputs, destination) = match format {
        Format::Table { line, timetable, destination } => {
            (Import::table(line, timetable.as_deref())?, [Some(line), timetable.as_ref()], destination)
        }
        Format::Gtfs { feed, date, routes, from, to, line, destination } => {
            let mut trips = routes.iter().fold(Trips::on(date), |trips, route| trips.route(route));
            trips = from.iter().fold(trips, |trips, time| trips.from(time));
            trips = to.iter().fold(trips, |trips, time| trips.to(time));
            trips = line.iter().fold(trips, Trips::line);
            (Import::gtfs(feed, &trips)?, [Some(feed), line.as_ref()], destination)
        }
        Format::Mtct { folder, destination } => (Import::mtct(folder)?, [Some(folder), None], destination),
    };
    let inputs: Vec<PathBuf> =
        inputs.into_iter().flatten().filter_map(|input| input.canonicalize().ok()).collect();
    let paths = destination.save(&import, &inputs)?;

    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    let model = for_the_shell(&paths[0]);
    let mut text = format!("{import}Wrote {}.\n\nNext:\n", names.join(", "));
    if let Format::Table { timetable: None, .. } = format {
        text += &format!("  add trains to {model}, or import again with a timetable\n");
    }
    text += &format!("  railc schedule {model}    does the timetable run, and where does it lose time?\n");
    text += &format!("  railc report {model}      its diagrams, for a browser\n");
    if let (Format::Gtfs { line: None, .. }, Some(line)) = (format, paths.last()) {
        let line = for_the_shell(line);
        text += &format!("  correct the track in {line}, and import again with --line {line} --force\n");
    }
    console::print(console::printable(&text)).map(|()| Exit::Done)
}

impl Destination {
    /// Writes nothing unless every file may be written.
    fn save(&self, import: &Import, inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
        let folder = &self.output;
        if output::is_dash(folder) || folder.metadata().is_ok_and(|found| !found.is_dir()) {
            return Err(output::refusal(folder, "it is not a folder").with_help("name a folder with -o"));
        }
        let paths: Vec<PathBuf> = import.files().map(|(name, _)| folder.join(name)).collect();
        for path in paths.iter().filter(|path| path.symlink_metadata().is_ok()) {
            let (reason, help) = match path.metadata() {
                _ if path.canonicalize().is_ok_and(|path| inputs.contains(&path)) => {
                    ("it is being imported", "")
                }
                Ok(found) if !found.is_file() => ("it is not a plain file", ""),
                _ if !self.force => ("it exists already", "replace it with --force, or "),
                Ok(found) if found.permissions().readonly() => ("it is read-only", ""),
                _ => continue,
            };
            return Err(output::refusal(path, reason).with_help(format!("{help}name another folder with -o")));
        }
        std::fs::create_dir_all(folder).map_err(|error| output::refusal(folder, &error.to_string()))?;
        for (path, (_, text)) in paths.iter().zip(import.files()) {
            output::replace(path, text.as_bytes())?;
        }
        Ok(paths)
    }
}

/// A path as it can be pasted into a command.
fn for_the_shell(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |c: char| c.is_alphanumeric() || "._-:".contains(c) || std::path::is_separator(c);
    match text.chars().all(is_plain) {
        true => text,
        false if cfg!(windows) => format!("\"{text}\""),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
