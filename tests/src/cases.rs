//! Folders of models whose right answers stand in an `expected*.jsonl`.

use std::path::{Path, PathBuf};

use rail_analysis::{Checked, Host};
use rail_driver::Disk;
use serde_json::Value;

/// One line of such a list.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// The model's path in its folder, then its settings, between spaces: `paper/nop.rail NS=2 NT=1`.
    pub name: String,
    pub model: PathBuf,
    pub settings: Vec<String>,
    pub tier: String,
    /// The JSON of `synth`, or the `status`, `optimum` and `attained` of `schedule`.
    pub answer: Value,
}

impl Expectation {
    pub fn is_optimum(&self) -> bool {
        self.answer.get("optimum").is_some()
    }
}

/// The project's own cases.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")
}

pub fn expectations(folder: &Path) -> Result<Vec<Expectation>, String> {
    let in_folder = |error: std::io::Error| format!("{}: {error}", folder.display());
    let entries = std::fs::read_dir(folder).map_err(in_folder)?;
    let mut lists: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    lists.retain(|path| path.file_name().is_some_and(is_list));
    lists.sort();
    let mut expectations = Vec::new();
    for list in lists {
        for line in std::fs::read_to_string(&list).map_err(in_folder)?.lines() {
            expectations.push(read(folder, line).ok_or(format!("{}: cannot read {line}", list.display()))?);
        }
    }
    Ok(expectations)
}

/// Checks a model on disk. A setting is `NAME=VALUE`.
pub fn check_file(model: &Path, settings: &[String]) -> Result<Checked, String> {
    Host::new(Disk::ForCommand).check(model, settings).map_err(|error| error.to_string())
}

fn is_list(name: &std::ffi::OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with("expected") && name.ends_with(".jsonl"))
}

fn read(folder: &Path, line: &str) -> Option<Expectation> {
    let entry: Value = serde_json::from_str(line).ok()?;
    let model = entry["model"].as_str()?;
    let settings: Vec<String> = serde_json::from_value(entry["set"].clone()).ok()?;
    Some(Expectation {
        name: [&[model.to_owned()][..], &settings].concat().join(" "),
        model: folder.join(model),
        settings,
        tier: entry["tier"].as_str()?.to_owned(),
        answer: entry["answer"].clone(),
    })
}
