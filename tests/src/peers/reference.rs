//! Runs any program that takes a model's path and prints its region as `synth --format json` does, or with
//! `--optimum` its optimum as `schedule --format json` does.

use std::path::Path;

use serde_json::Value;

use super::{Reply, Run};

/// A program that gives up prints the status `incomplete`.
pub fn ask(program: &Path, source: &str, flags: &[&str]) -> Reply<Value> {
    let Some(run) = Run::with_flags(program, flags, &[("model.rail", source)])? else { return Ok(None) };
    let json: Value = serde_json::from_str(&run.read("stdout"))
        .map_err(|_| run.failure("the reference printed no JSON"))?;
    Ok(Some(json).filter(|json| json["status"] != "incomplete"))
}
