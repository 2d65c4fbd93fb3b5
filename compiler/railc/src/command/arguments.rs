//! The commands and flags, with the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use crate::Goal;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

pub const EXIT_STATUSES: &str = "\
  0  done; for synth and schedule, a timetable exists
  1  the model has errors, a file cannot be read or written, or fmt --check found a change
  2  wrong usage
  3  no timetable exists
  4  stopped by --timeout or Ctrl-C; what was printed is valid but may be incomplete";

const EXAMPLES: &str = "\
Examples:
  railc check line.rail                         find mistakes
  railc synth line.rail                         for which values does a timetable exist?
  railc synth line.rail --set dwell=45s         the same, with one value fixed
  railc schedule line.rail --minimize finish    the best timetable, and what bounds it
  railc report line.rail -o line.html           diagrams for a browser
  railc synth line.rail --emit imi              input for IMITATOR";

/// Exact railway scheduling with unknown running times, speeds and deadlines
#[derive(Parser)]
#[command(name = "railc", bin_name = "railc", version, max_term_width = 100)]
#[command(after_help = format!("{EXAMPLES}\n\nExit status:\n  {EXIT_STATUSES}"))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find mistakes in models
    #[command(
        after_help = "Examples:\n  railc check line.rail\n  railc check --deny-warnings --format json *.rail"
    )]
    Check(Check),
    /// Compute for exactly which parameter values a timetable exists
    #[command(after_help = "Examples:
  railc synth line.rail
  railc synth line.rail --set trains=8 --set v=80km/h --timeout 30s
  railc synth line.rail --only v,leaves
  railc synth line.rail --emit imi -o out/line.imi")]
    Synth(Synth),
    /// Print one conflict-free timetable, or the best one
    #[command(after_help = "Examples:
  railc schedule line.rail --maximize dwell
  railc schedule line.rail --minimize \"arrival(express, B)\"
  railc schedule line.rail --sweep late=0min..20min:1min
  railc schedule line.rail --layout printed --format csv > line.csv
  railc schedule line.rail --format rail > pinned.rail")]
    Schedule(Schedule),
    /// Write a web page with the network, a timetable's diagrams and the region
    #[command(
        after_help = "Examples:\n  railc report line.rail\n  railc report line.rail --minimize finish -o line.svg"
    )]
    Report(Report),
    /// Solve a train dispatching problem of the DISPLIB benchmark
    #[command(after_help = "Example:\n  railc dispatch problem.json -o solution.json --timeout 60s")]
    Dispatch(Dispatch),
    /// Make a model from spreadsheets, a GTFS feed or an MTCT instance
    #[command(subcommand)]
    #[command(after_help = "Examples:
  railc import table line.csv timetable.csv -o valley
  railc import gtfs feed.zip --date 2023-05-17 -o day")]
    Import(super::import::Format),
    /// Rewrite models in the canonical style
    #[command(after_help = "Examples:\n  railc fmt line.rail\n  railc fmt --check *.rail")]
    Fmt(Fmt),
    /// Explain the code of an error or a warning, with examples
    #[command(after_help = "Example:\n  railc explain unknown-name")]
    Explain {
        /// The code in the message's first line [default: list all codes]
        code: Option<String>,
    },
    /// Run the language server on standard input and output, for an editor
    Lsp {
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
        /// End when the process with this id ends
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  railc completions bash > ~/.local/share/bash-completion/completions/railc"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = "Example:\n  railc man | man -l -")]
    Man,
}

#[derive(Args)]
pub struct Check {
    /// The models; - reads standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub loading: Loading,
    /// How to print the messages
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Synth {
    #[command(flatten)]
    pub problem: Problem,
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    pub format: RegionFormat,
    /// Keep only these parameters, as in v,leaves; the others are chosen to suit
    #[arg(long, value_name = "NAMES")]
    pub only: Vec<String>,
    /// List the inequalities even when they are many
    #[arg(long)]
    pub inequalities: bool,
    /// Do not solve: write the model for IMITATOR, an SMT solver or Graphviz
    #[arg(long, value_enum, value_name = "LANGUAGE", conflicts_with_all = ["format", "stats", "only", "inequalities"])]
    pub emit: Option<Language>,
    /// Where --emit writes; - is standard output [default: the model's name, in this folder]
    #[arg(short, long, value_name = "PATH", requires = "emit", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Schedule {
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub objective: Objective,
    /// How to print the timetable
    #[arg(long, value_enum, default_value_t)]
    pub format: TableFormat,
    /// How to lay out the text or CSV
    #[arg(long, value_enum, default_value_t)]
    pub layout: Layout,
    /// Solve for each value of a const or a parameter, as in late=0min..20min:1min, and list the results
    #[arg(long, value_name = "NAME=FROM..TO:STEP", conflicts_with = "layout")]
    pub sweep: Option<String>,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub objective: Objective,
    /// Plot the optimum for each value of a const or a parameter, as in late=0min..20min:1min
    #[arg(long, value_name = "NAME=FROM..TO:STEP", conflicts_with = "full_region")]
    pub sweep: Option<String>,
    /// Search the region to its end, however long that takes
    #[arg(long)]
    pub full_region: bool,
    /// Where to write; a .svg gets the time-distance diagram alone, and - is standard output
    /// [default: the model's name with .html, in this folder]
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Fmt {
    /// The models; - reads standard input and writes standard output
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and fail if there are any
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Loading {
    /// Replace a const or fix a parameter, as in p[2]=8 or v=80km/h; may be repeated
    #[arg(long = "set", value_name = "NAME=EXPR", value_parser = setting)]
    pub settings: Vec<(String, String)>,
    /// Fail when the model has warnings
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Dispatch {
    /// The problem, in DISPLIB's JSON format; - reads standard input
    #[arg(value_name = "PROBLEM", value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Where to write the solution [default: standard output]
    #[arg(short, long, value_name = "SOLUTION", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

/// One model, and the limits of the search in it.
#[derive(Args)]
pub struct Problem {
    /// The model; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub loading: Loading,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Limits {
    /// Stop after this long, as in 500ms, 30s or 5min, and give what was found
    #[arg(long, value_name = "TIME", value_parser = timeout, allow_hyphen_values = true)]
    pub timeout: Option<Duration>,
    /// Search on at most this many threads; the answer is the same [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
    /// Print the search's counters and time on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct Objective {
    /// Find the least value of a sum of parameters, visits and delays, or of a speed, in place of the model's objective
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, alias = "minimise")]
    minimize: Option<String>,
    /// Find the greatest value instead
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, alias = "maximise")]
    maximize: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    #[default]
    Text,
    Json,
    Csv,
    /// Constraints that pin the timetable
    Rail,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum RegionFormat {
    #[default]
    Text,
    Json,
    /// The exact region as a constraint
    Rail,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Layout {
    /// Train after train
    #[default]
    Journeys,
    /// Stations down and trains across; its CSV is for spreadsheets
    Printed,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Imi,
    Smt2,
    Dot,
}

impl Objective {
    pub fn goal(&self) -> Goal<'_> {
        let least = self.minimize.as_deref().map(Goal::Minimize);
        least.or(self.maximize.as_deref().map(Goal::Maximize)).unwrap_or_default()
    }
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=EXPR, as in dwell=45s")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    const FORM: &str = "write a number and one of ms, s, min and h, as in 30s";
    let (count, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let seconds = match unit.trim() {
        "ms" => 0.001,
        "s" | "" => 1.0,
        "min" | "m" => 60.0,
        "h" => 3600.0,
        _ => return Err(FORM),
    };
    let count: f64 = count.parse().map_err(|_| FORM)?;
    Ok(Duration::try_from_secs_f64(count * seconds).unwrap_or(Duration::MAX))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn timeouts() {
        let cases = [("30s", 30_000), ("250ms", 250), ("1.5 min", 90_000), ("2h", 7_200_000), ("7", 7_000)];
        for (text, milliseconds) in cases {
            assert_eq!(timeout(text), Ok(Duration::from_millis(milliseconds)));
        }
        assert_eq!(timeout(&"9".repeat(400)), Ok(Duration::MAX));
        for text in ["", "s", "-1s", "NaN", "1e3", "1,5s", "3 days", "1.2.3s"] {
            assert!(timeout(text).is_err(), "{text}");
        }
    }
}
