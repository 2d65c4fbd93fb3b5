//! The `railc` command: arguments, files, progress and exit status. It asks about models through
//! the public API only.

mod arguments;
mod console;
mod dispatch;
mod failure;
mod hints;
mod import;
mod manual;
mod output;
mod solve;
mod sources;
mod supervisor;
mod sweep;
mod verdict;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::failure::{Exit, Failure};
use crate::search::STACK_BYTES;

/// Runs the process as `railc`.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let command = Arguments::try_parse().unwrap_or_else(|error| hints::with_tip(error).exit()).command;
    let work = move || run(command, started).unwrap_or_else(|failure| console::report(&failure));
    let exit = match std::thread::Builder::new().name("railc".to_owned()).stack_size(STACK_BYTES).spawn(work)
    {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => console::report(&Failure::new(Exit::Failed, format!("cannot start a thread: {error}"))),
    };
    ExitCode::from(exit as u8)
}

fn run(command: Command, started: Instant) -> Result<Exit, Failure> {
    match command {
        Command::Check(check) => sources::check(&check),
        Command::Fmt(fmt) => sources::format(&fmt),
        Command::Synth(synth) => solve::synth(&synth, started),
        Command::Schedule(schedule) => solve::schedule(&schedule, started),
        Command::Report(report) => solve::report(&report, started),
        Command::Dispatch(dispatch) => dispatch::run(&dispatch, started),
        Command::Import(format) => import::run(&format),
        Command::Explain { code } => manual::explain(code.as_deref()),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
        Command::Lsp { client_process, .. } => {
            Ok(if rail_lsp::run(client_process) == ExitCode::SUCCESS { Exit::Done } else { Exit::Failed })
        }
    }
}
