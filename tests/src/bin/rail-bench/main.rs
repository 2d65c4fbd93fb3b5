//! The benchmark: runs `railc` as a whole process beside each peer that is present, checks that
//! the answers agree, and prints time, peak memory and ratios as Markdown.

mod baseline;
mod cases;
mod compare;
mod day;
mod displib;
mod editor;
mod generated;
mod measure;
mod peers;
mod race;
mod solo;
mod table;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use clap::{Parser, ValueEnum};

use crate::cases::{Case, Catalogue};
use crate::displib::Problem;
use crate::measure::Runner;
use crate::peers::{Peer, PeerName};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Measures railc and its peers. Fails when an answer is wrong, never because of a time.
#[derive(Parser)]
#[command(after_help = "Example:\n  cargo run --release --bin rail-bench -- paper speed --peer-limit 300")]
struct Arguments {
    /// What to measure [default: everything]
    suites: Vec<Suite>,
    /// Only the cases whose name holds one of these texts
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// The peers to run where present. IMITATOR is $IMITATOR, and z3 is on the PATH
    #[arg(long, value_delimiter = ',', default_value = "reference,imitator,z3")]
    peers: Vec<PeerName>,
    /// Run no peer
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
    /// Stop a peer after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    peer_limit: u32,
    /// Stop railc after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    limit: u32,
    /// Take the median of this many runs, or of fewer once they have taken three seconds
    #[arg(long, default_value_t = 9)]
    runs: usize,
    /// A further folder of models with their expected*.jsonl [default: ../shared/cases, if it exists]
    #[arg(long, value_name = "FOLDER")]
    cases: Vec<PathBuf>,
    /// A program that takes a model and --set, and prints the JSON of `railc synth`
    /// [default: ../shared/reference/solve, if it exists]
    #[arg(long, value_name = "PROGRAM")]
    reference: Option<PathBuf>,
    /// The binary to measure [default: a release build, made now]
    #[arg(long, value_name = "PROGRAM")]
    railc: Option<PathBuf>,
    /// Another build of railc, for the suite `baseline`
    #[arg(long, value_name = "PROGRAM")]
    baseline: Option<PathBuf>,
    /// A folder of DISPLIB problems, for the suites `dispatch` and `race`
    #[arg(long, value_name = "FOLDER", requires = "best_values")]
    displib: Option<PathBuf>,
    /// A CSV table with each problem's name first, and its best known value in the last column named `best...`
    #[arg(long, value_name = "FILE", requires = "displib")]
    best_values: Option<PathBuf>,
    /// In the suite `race`, stop railc once it is within so many per cent of the best known value
    #[arg(long, value_name = "PERCENT")]
    enough: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Suite {
    /// The small cases that every version must answer at once
    Core,
    /// The rows of the paper's tables, beside the peers
    Paper,
    /// The cases that take the peers seconds or minutes, beside them
    Speed,
    /// Other sizes and values of those families, beside the peers
    Sizes,
    /// The paper's scenarios from 10 to 100 trains
    Growth,
    /// Cases beyond the peers
    Reach,
    /// The time of railc over that of the build that --baseline names
    Baseline,
    /// A planner's jobs at full size
    Day,
    /// Those jobs at the sizes that the peers reach, beside them
    SmallDay,
    /// The best value found on DISPLIB problems
    Dispatch,
    /// Value against time on DISPLIB problems, beside CP-SAT
    Race,
    /// Long searches on one thread, on two and on eight
    Threads,
    /// How closely --timeout is kept, and what is found by then
    Timeout,
    /// The time to a first timetable
    Timetable,
    /// `railc check` on large networks
    Check,
    /// Refusals past the limits
    Limits,
    /// From an edit to its diagnostics in `railc lsp`, keystroke by keystroke
    Editor,
}

/// What every suite works with.
struct Bench {
    railc: PathBuf,
    runner: Runner,
    limit: Duration,
    peers: Vec<Peer>,
    peer_limit: Duration,
    catalogue: Catalogue,
    only: Vec<String>,
    baseline: Option<PathBuf>,
    displib: Option<Vec<Problem>>,
    enough: Option<f64>,
    /// The script that runs CP-SAT, if that is wanted.
    cp_sat: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(0) => return ExitCode::SUCCESS,
        Ok(wrong) => eprintln!("error: {wrong} rows have a wrong answer"),
        Err(error) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}

/// Gives the number of rows with a wrong answer.
fn run(arguments: Arguments) -> Result<usize> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("the package has no workspace")?;
    let beside = |path: &str| Some(root.join("../shared").join(path)).filter(|path| path.exists());
    let mut folders = vec![root.join("tests/cases")];
    folders.extend(if arguments.cases.is_empty() {
        beside("cases").into_iter().collect()
    } else {
        arguments.cases
    });
    let reference = arguments.reference.or_else(|| beside("reference/solve"));
    let wanted = if arguments.no_peers { &[][..] } else { &arguments.peers };
    let bench = Bench {
        railc: arguments.railc.map_or_else(|| build_railc(root), |path| Ok(path.canonicalize()?))?,
        runner: Runner::new(arguments.runs)?,
        limit: Duration::from_secs(arguments.limit.into()),
        peers: wanted.iter().filter_map(|&name| Peer::find(name, reference.as_deref())).collect(),
        peer_limit: Duration::from_secs(arguments.peer_limit.into()),
        catalogue: Catalogue::read(&folders)?,
        only: arguments.only,
        baseline: arguments
            .baseline
            .map(|path| path.canonicalize().map_err(|error| format!("{}: {error}", path.display())))
            .transpose()?,
        displib: (arguments.displib.zip(arguments.best_values))
            .map(|(folder, table)| displib::problems(&folder, &table))
            .transpose()?,
        enough: arguments.enough,
        cp_sat: (!arguments.no_peers).then(|| root.join("scripts/cp-sat.py")),
    };
    println!(
        "{}. Whole processes, by the wall clock; the median of up to {} runs.",
        machine(),
        arguments.runs
    );
    let suites = if arguments.suites.is_empty() { Suite::value_variants() } else { &arguments.suites };
    suites.iter().map(|&suite| bench.run(suite)).sum()
}

impl Bench {
    fn run(&self, suite: Suite) -> Result<usize> {
        let described = suite.to_possible_value().ok_or("a suite has no name")?;
        println!("\n## {}\n\n{}.\n", described.get_name(), described.get_help().unwrap_or_default());
        let catalogue = &self.catalogue;
        match suite {
            Suite::Core => compare::regions(self, &self.chosen(catalogue.tier("core")), &[]),
            Suite::Paper => compare::regions(self, &self.chosen(catalogue.paper_rows()), &self.peers),
            Suite::Speed => compare::regions(self, &self.chosen(catalogue.tier("speed")), &self.peers),
            Suite::Sizes => compare::regions(self, &self.chosen(catalogue.named(cases::SIZES)), &self.peers),
            Suite::Reach => compare::regions(self, &self.chosen(catalogue.reach()), &[]),
            Suite::Baseline => match &self.baseline {
                Some(program) => baseline::compare(self, program),
                None => skipped("--baseline"),
            },
            Suite::Day => day::jobs(self),
            Suite::SmallDay => compare::regions(self, &self.chosen(catalogue.tier("day")), &self.peers),
            Suite::Dispatch => match &self.displib {
                Some(problems) => displib::best_values(self, problems),
                None => skipped("--displib"),
            },
            Suite::Race => match &self.displib {
                Some(problems) => race::race(self, problems),
                None => skipped("--displib"),
            },
            Suite::Growth => solo::growth(self),
            Suite::Threads => solo::threads(self, &self.chosen(catalogue.named(cases::THREADED))),
            Suite::Timeout => solo::timeouts(self, &self.chosen(catalogue.named(cases::ENDLESS))),
            Suite::Timetable => solo::timetables(self, &self.chosen(catalogue.named(cases::LARGE))),
            Suite::Check => generated::large_networks(self),
            Suite::Limits => generated::refusals(self),
            Suite::Editor => editor::typing(self),
        }
    }

    fn is_chosen(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|text| name.contains(text))
    }

    fn chosen(&self, mut cases: Vec<Case>) -> Vec<Case> {
        cases.retain(|case| self.is_chosen(&case.name));
        cases
    }

    /// `railc SUBCOMMAND MODEL --set ...`
    fn railc(&self, subcommand: &str, case: &Case) -> Command {
        let mut command = Command::new(&self.railc);
        command.arg(subcommand).args(case.arguments());
        command
    }
}

fn skipped(flag: &str) -> Result<usize> {
    println!("Skipped, since it needs {flag}.");
    Ok(0)
}

fn build_railc(root: &Path) -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--bin", "railc", "--message-format", "json-render-diagnostics"]);
    let built = cargo.current_dir(root).stderr(Stdio::inherit()).output()?;
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let mut executables =
        messages.flatten().filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(executables.next().filter(|_| built.status.success()).ok_or("cannot build railc")?)
}

fn machine() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {cores} cores, {}", model.unwrap_or(std::env::consts::ARCH), std::env::consts::OS)
}
