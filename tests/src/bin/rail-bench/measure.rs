//! Runs a program as a whole process, and takes its time and peak memory.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use wait4::Wait4;

use crate::Result;

/// Runs are not repeated once they have taken this long together.
const ENOUGH: Duration = Duration::from_secs(3);

/// Programs that are compared run at least three times, if that takes less than `ENOUGH`, and then for this long.
const ENOUGH_TO_COMPARE: Duration = Duration::from_millis(600);

pub struct Runner {
    scratch: TempDir,
    runs: usize,
}

pub struct Run {
    pub seconds: f64,
    /// On Linux this is never less than the benchmark's own few megabytes, which a child inherits.
    pub peak_bytes: u64,
    /// Missing when the process was killed, at the time limit or otherwise.
    pub status: Option<i32>,
    pub reached_limit: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Runner {
    pub fn new(runs: usize) -> Result<Self> {
        Ok(Self { scratch: TempDir::new()?, runs })
    }

    /// Where programs run, and where their input may be written.
    pub fn folder(&self) -> &Path {
        self.scratch.path()
    }

    /// The run with the median time, and the highest peak of all.
    pub fn median(&self, command: &mut Command, limit: Duration) -> Result<Run> {
        let started = Instant::now();
        let mut runs = vec![self.once(command, limit)?];
        while runs.len() < self.runs && started.elapsed() < ENOUGH {
            runs.push(self.once(command, limit)?);
        }
        Ok(median_of(runs))
    }

    /// The median run of each command under its limit. They take turns, so that a change of load hits both.
    pub fn in_turns(&self, mut commands: [(Command, Duration); 2]) -> Result<[Run; 2]> {
        let (started, mut runs) = (Instant::now(), [Vec::new(), Vec::new()]);
        while runs[0].is_empty()
            || started.elapsed() < if runs[0].len() < 3 { ENOUGH } else { ENOUGH_TO_COMPARE }
        {
            for ((command, limit), runs) in commands.iter_mut().zip(&mut runs) {
                runs.push(self.once(command, *limit)?);
            }
        }
        Ok(runs.map(median_of))
    }

    pub fn once(&self, command: &mut Command, limit: Duration) -> Result<Run> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.folder().join(name));
        command.current_dir(self.folder()).stdin(Stdio::null());
        command.stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let started = Instant::now();
        let child =
            command.spawn().map_err(|error| format!("cannot start {:?}: {error}", command.get_program()))?;
        let (running, ended) = mpsc::channel::<()>();
        let kill = format!("kill -KILL {}", child.id());
        // `wait4` holds the child, so the kill has to go by its id.
        let guard = thread::spawn(move || {
            ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout)
                && Command::new("sh").args(["-c", &kill]).status().is_ok()
        });
        let usage = child.wait4()?;
        let seconds = started.elapsed().as_secs_f64();
        drop(running);
        let text = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Run {
            seconds,
            peak_bytes: usage.rusage.maxrss,
            status: usage.status.code(),
            reached_limit: guard.join().unwrap_or(false),
            stdout: text(&stdout)?,
            stderr: text(&stderr)?,
        })
    }
}

fn median_of(mut runs: Vec<Run>) -> Run {
    let peak_bytes = runs.iter().map(|run| run.peak_bytes).max().unwrap_or(0);
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Run { peak_bytes, ..runs.swap_remove(runs.len() / 2) }
}

impl Run {
    /// Standard output as JSON, or null.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_default()
    }

    pub fn time(&self) -> String {
        let more = if self.reached_limit { "> " } else { "" };
        match self.seconds {
            ..0.1 => format!("{more}{:.1} ms", self.seconds * 1e3),
            ..1.0 => format!("{more}{:.0} ms", self.seconds * 1e3),
            ..10.0 => format!("{more}{:.2} s", self.seconds),
            _ => format!("{more}{:.1} s", self.seconds),
        }
    }

    pub fn memory(&self) -> String {
        format!("{:.0} MB", self.peak_bytes as f64 / 1e6)
    }

    /// How a run that gave no answer ended.
    pub fn ending(&self) -> String {
        let status = self.status.map_or("killed".to_owned(), |status| format!("exit {status}"));
        format!("{status}: {}", self.stderr.lines().next().unwrap_or("no message"))
    }
}
