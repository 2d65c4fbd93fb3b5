//! The other programs that can answer a case, and whether they agree with `railc`.

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;
use rail_tests::answer::Answer;
use rail_tests::peers::imitator;
use serde_json::Value;

use crate::cases::Case;
use crate::measure::Run;
use crate::{Bench, Result};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PeerName {
    /// Computes the region from the model itself
    Reference,
    /// Computes the region from the files of --emit imi
    Imitator,
    /// Decides only whether some schedule exists, from the file of --emit smt2
    Z3,
}

pub struct Peer {
    pub name: PeerName,
    program: PathBuf,
}

pub enum Opinion {
    Agrees,
    Differs(String),
    /// It reached the time limit or failed, or `railc` has no complete answer to compare.
    None,
}

impl Peer {
    pub fn find(name: PeerName, reference: Option<&Path>) -> Option<Self> {
        let program = match name {
            PeerName::Reference => reference.map(Path::to_owned),
            PeerName::Imitator => std::env::var_os("IMITATOR").map(PathBuf::from),
            PeerName::Z3 => Some("z3".into()),
        };
        let on_path = |program: &Path| {
            let folders = std::env::var_os("PATH").unwrap_or_default();
            std::env::split_paths(&folders).map(|folder| folder.join(program)).find(|path| path.is_file())
        };
        let found = program.and_then(|program| program.canonicalize().ok().or_else(|| on_path(&program)));
        let peer = Self { name, program: found.clone().unwrap_or_default() };
        if found.is_none() {
            eprintln!("{} is not present", peer.title());
        }
        found.and(Some(peer))
    }

    pub fn title(&self) -> &'static str {
        match self.name {
            PeerName::Reference => "reference",
            PeerName::Imitator => "IMITATOR",
            PeerName::Z3 => "z3 (one schedule)",
        }
    }

    /// Runs the peer. Writing its input is not part of its time.
    pub fn answer(&self, bench: &Bench, case: &Case, ours: &Value) -> Result<(Run, Opinion)> {
        let emit = |language: &str, file: &str| -> Result<()> {
            let run = bench
                .runner
                .once(bench.railc("synth", case).args(["--emit", language, "-o", file]), bench.limit)?;
            if run.status == Some(0) {
                Ok(())
            } else {
                Err(format!("{}: {}", case.name, run.ending()).into())
            }
        };
        let mut command = Command::new(&self.program);
        match self.name {
            PeerName::Reference => command.args(case.arguments()),
            PeerName::Imitator => emit("imi", "m.imi").map(|()| command.args(["m.imi", "m.imiprop"]))?,
            PeerName::Z3 => emit("smt2", "m.smt2").map(|()| command.arg("m.smt2"))?,
        };
        let run = bench.runner.median(&mut command, bench.peer_limit)?;
        let is_complete = ours["status"] == "feasible" || ours["status"] == "infeasible";
        if run.status != Some(0) || !is_complete {
            return Ok((run, Opinion::None));
        }
        let difference = match self.name {
            PeerName::Reference => rail_tests::answer_difference(&run.json(), ours),
            PeerName::Imitator => imitator_disagreement(bench, case, ours)?,
            PeerName::Z3 => {
                let expected = if ours["status"] == "feasible" { "sat" } else { "unsat" };
                (run.stdout.trim() != expected).then(|| format!("it says {}", run.stdout.trim()))
            }
        };
        Ok((run, difference.map_or(Opinion::Agrees, Opinion::Differs)))
    }
}

fn imitator_disagreement(bench: &Bench, case: &Case, ours: &Value) -> Result<Option<String>> {
    // The result uses IMITATOR's names of the parameters, which only the printer knows.
    let checked = rail_tests::cases::check_file(&case.model, &case.settings)?;
    let system = checked.system().ok_or("the model has errors")?;
    let names = rail_pta::imitator(system, &checked.source_map()).parameters;
    let result =
        imitator::read_result(&std::fs::read_to_string(bench.runner.folder().join("m.res"))?, &names)?;
    Ok(Answer::new(system, result.region).difference(&Answer::from_json(ours)?))
}
