//! Outside programs that answer the same questions as `railc`, or read what it writes.
//!
//! A test that needs one is marked `#[ignore = "needs ..."]`, and fails when it is run without it.

pub mod graphviz;
pub mod imitator;
pub mod reference;
pub mod smt;
pub mod z3;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// What a peer said, or `None` when it ran out of time. An error describes a peer that failed.
pub type Reply<T> = Result<Option<T>, String>;

/// The program that an environment variable names.
pub fn program_in(variable: &str) -> Option<PathBuf> {
    let path = PathBuf::from(std::env::var_os(variable).filter(|value| !value.is_empty())?);
    // Peers run in a scratch folder, where a relative path would mean something else.
    Some(if path.is_file() { std::path::absolute(&path).unwrap_or(path) } else { path })
}

/// The program that an environment variable names. Panics if it names none.
pub fn required(variable: &str) -> PathBuf {
    program_in(variable).unwrap_or_else(|| panic!("this test needs {variable} to name a program"))
}

/// A program, when it is on the `PATH`.
pub fn on_path(name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

/// One run of a peer in a scratch folder.
struct Run {
    folder: tempfile::TempDir,
    status: ExitStatus,
}

impl Run {
    /// Writes the files, and passes their names to the program.
    fn new(program: &Path, files: &[(&str, &str)]) -> Reply<Self> {
        Self::with_flags(program, &[], files)
    }

    fn with_flags(program: &Path, flags: &[&str], files: &[(&str, &str)]) -> Reply<Self> {
        Self::attempt(program, flags, files)
            .map_err(|error| format!("cannot run {}: {error}", program.display()))
    }

    fn attempt(program: &Path, flags: &[&str], files: &[(&str, &str)]) -> io::Result<Option<Self>> {
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(program);
        command.args(flags);
        for (name, text) in files {
            fs::write(folder.path().join(name), text)?;
            command.arg(name);
        }
        command.current_dir(folder.path()).stdin(Stdio::null());
        command.stdout(File::create(folder.path().join("stdout"))?);
        command.stderr(File::create(folder.path().join("stderr"))?);
        let (mut child, started) = (command.spawn()?, Instant::now());
        while started.elapsed() < patience() {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(Self { folder, status }));
            }
            std::thread::sleep(
                (started.elapsed() / 8).clamp(Duration::from_millis(2), Duration::from_millis(200)),
            );
        }
        child.kill()?;
        child.wait()?;
        Ok(None)
    }

    /// A file in the scratch folder, such as `stdout`. Empty when it is missing.
    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap_or_default()).into_owned()
    }

    fn failure(&self, problem: &str) -> String {
        format!("{problem} ({})\n{}{}", self.status, self.read("stdout"), self.read("stderr"))
    }
}

/// How long one search may take, a peer's or the synthesizer's.
pub fn patience() -> Duration {
    Duration::from_secs(setting("RAIL_SECONDS").unwrap_or(60))
}

/// The whole number in an environment variable.
pub fn setting(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} must be a whole number, not `{text}`")))
}
