//! The language server that `railc lsp` starts. Internal to `railc`, with no stable API.
//!
//! Invariant: the thread that reads messages only applies changes, in order and before any `await`.
//! All else runs on other threads: analysis on a snapshot, which the next change
//! cancels, and solving on a system alone. An answer is looked up by the system that it is about, so
//! it can never be shown for another.

mod abilities;
mod answer;
mod capabilities;
mod checker;
mod commands;
mod diagnostics;
mod documents;
mod editing;
mod features;
mod files;
mod importers;
mod live;
mod roots;
mod server;
mod session;
mod settings;
mod snapshot;
mod text;
mod threads;
mod transport;
mod uris;

use std::process::ExitCode;

use tower_lsp_server::LspService;

use crate::server::Rail;
use crate::threads::STACK_BYTES;

/// Serves one client on standard input and output. Succeeds if the client asked to shut down first.
/// The server ends with the process `client_process`, if one is given.
pub fn run(client_process: Option<u32>) -> ExitCode {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK_BYTES).build();
    let runtime = match runtime {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("cannot start the language server: {error}");
            return ExitCode::FAILURE;
        }
    };
    let was_shut_down = runtime.block_on(serve(client_process));
    // A thread may still be reading the input, or solving.
    runtime.shutdown_background();
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

async fn serve(client_process: Option<u32>) -> bool {
    let mut builder = LspService::build(Rail::new)
        .custom_method("rail/solve", Rail::solve)
        .custom_method("rail/imitator", Rail::imitator);
    if std::env::var_os("RAIL_LSP_TEST_PANIC").is_some() {
        builder = builder.custom_method("rail/panic", Rail::panic);
    }
    let (service, socket) = builder.finish();
    let session = service.inner().session.clone();
    transport::serve(service, socket, client_process).await;
    session.state().is_shut_down
}
