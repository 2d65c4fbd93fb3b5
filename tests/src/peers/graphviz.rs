//! Has Graphviz draw the emitted DOT file.

use std::path::Path;

use super::{Reply, Run};

/// The drawing as SVG. An error if Graphviz finds an error in the file.
pub fn draw(program: &Path, dot: &str) -> Reply<String> {
    let Some(run) = Run::with_flags(program, &["-Tsvg"], &[("m.dot", dot)])? else { return Ok(None) };
    if !run.status.success() || run.read("stderr").contains("Error") {
        return Err(run.failure("Graphviz refused the file"));
    }
    Ok(Some(run.read("stdout")))
}
