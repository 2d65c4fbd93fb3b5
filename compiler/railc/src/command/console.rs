//! Standard output for results, and standard error for everything else.

use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::Diagnostic;
use anstream::{AutoStream, ColorChoice};

pub use super::failure::printable;
use super::failure::{Exit, Failure};

/// Writes a result. A reader that has gone, as `head` does, is no failure.
pub fn print(result: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(result.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(Exit::Failed, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message. If that fails there is nowhere left to say so.
pub fn say(message: &str) {
    let _ = anstream::stderr().write_all(message.as_bytes());
}

/// Writes diagnostics, with a blank line between them.
pub fn show(diagnostics: &[Diagnostic]) {
    let color = has_color();
    for diagnostic in diagnostics {
        say(&(diagnostic.render(color) + "\n"));
    }
}

/// Writes the failure, and gives the status to exit with.
pub fn report(failure: &Failure) -> Exit {
    say(&failure.render(has_color()));
    failure.exit()
}

/// Follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
pub fn has_color() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Whether a person is likely to be reading the messages as they come.
pub fn is_watched() -> bool {
    io::stderr().is_terminal()
}
