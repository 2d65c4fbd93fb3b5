//! The live answer as code lenses: one for each declared parameter and one for the objective, or else one
//! for the whole model.
//! They stay in place while there is no answer, so that the text does not jump.

use std::path::Path;

use rail_analysis::Span;
use rail_report::quantity::Notation;
use serde_json::json;
use tower_lsp_server::ls_types::{CodeLens, Command};

use crate::snapshot::{Snapshot, Subject};

/// Of the parameters that one name declares, as `p[1..9]` does. Its hover shows more.
const MAX_RANGES: usize = 4;

pub fn lenses(snapshot: &Snapshot, path: &Path) -> Option<Vec<CodeLens>> {
    let Subject { view, lines } = snapshot.subject(path)?;
    let model = snapshot.model(path).filter(|_| snapshot.settings.live_answers && view.has_trains())?;
    let answer = snapshot.live_answer(&model).map(|answer| (answer, Notation::new(&answer.system)));
    let stage = snapshot.stage(&model).1;
    let mut titles: Vec<(Span, String)> = Vec::new();
    for (span, parameters) in view.declared_parameters() {
        let title = answer.as_ref().and_then(|(answer, notation)| {
            let ranges =
                parameters.iter().take(MAX_RANGES).map(|&parameter| answer.range(notation, parameter));
            let mut ranges = ranges.collect::<Option<Vec<_>>>().filter(|ranges| !ranges.is_empty())?;
            if parameters.len() > MAX_RANGES {
                ranges.push(format!("{} more", parameters.len() - MAX_RANGES));
            }
            Some(answer.feasible_for(&ranges.join("; ")))
        });
        titles.push((span, title.unwrap_or_else(|| stage.clone())));
    }
    if let Some(&span) = view.objectives().first() {
        let title = answer.as_ref().and_then(|(answer, notation)| answer.cost(notation));
        titles.push((span, title.unwrap_or_else(|| stage.clone())));
    }
    let line = |span: Span| lines.position(span.start).line;
    titles.dedup_by(|next, kept| next.1 == kept.1 && line(next.0) == line(kept.0));
    if titles.is_empty() && model.files()[0].path == path {
        titles.push((Span::default(), stage));
    }
    let (command, arguments) = match snapshot.abilities.commands {
        true => ("rail.showPreview", Some(vec![json!(snapshot.uri(path)?)])),
        false => ("", None),
    };
    let lens = |(span, title)| CodeLens {
        range: lines.range(span),
        command: Some(Command::new(title, command.to_owned(), arguments.clone())),
        data: None,
    };
    Some(titles.into_iter().map(lens).collect())
}
