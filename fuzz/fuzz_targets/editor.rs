//! Any text through the questions that an editor asks, at a few places in it.
#![no_main]

use std::path::Path;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rail_analysis::{Host, MemoryLoader, Span};
use rail_ide::{Completions, Style, View, outline};
use rail_model::{Linear, Number, ParameterId};

const PLACES: usize = 8;

fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let root = Path::new("model.rail");
    let host = Host::new(MemoryLoader::new([(root, &*text)]));
    let view = View::new(&host, root, root).expect("the file is there");
    let everything = Span::new(0, text.len() as u32);
    let mut spans = Vec::new();
    spans.extend(view.hints(everything, &Plain).iter().map(|hint| Span::empty(hint.offset)));
    spans.extend(view.highlights(everything).iter().map(|highlight| highlight.span));
    spans.extend(view.folds().iter().map(|fold| fold.span));
    spans.extend(view.declared_parameters().iter().map(|(span, _)| span));
    for entry in outline(&host, root).expect("the file is there").1 {
        // VS Code drops the whole outline otherwise.
        assert!(!entry.label.is_empty());
        assert!(entry.statement.start <= entry.name.start && entry.name.end <= entry.statement.end);
        spans.push(entry.statement);
    }
    for place in 1..=PLACES {
        let offset = text.floor_char_boundary(text.len() * place / PLACES) as u32;
        spans.extend(view.hover(offset, &Plain).map(|hover| hover.span));
        spans.extend(view.definitions(offset).map(|(span, _)| span));
        spans.extend(view.completions(offset).map(|completions| match completions {
            Completions::ImportPath { typed: span } | Completions::Words { word: span, .. } => span,
        }));
        view.signature(offset);
        if let Some(target) = view.target(offset) {
            let uses = view.uses_in_file(&target);
            assert!(uses.iter().any(|found| found.location.span == target.span));
            spans.extend(uses.iter().map(|found| found.location.span));
        }
    }
    assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    rail_fuzz::mutate(data, size, max_size, seed)
});

struct Plain;

impl Style for Plain {
    fn duration(&self, duration: &Linear) -> String {
        format!("{duration:?}")
    }

    fn length(&self, metres: &Number) -> String {
        metres.to_string()
    }

    fn speed(&self, metres_per_second: &Number) -> String {
        metres_per_second.to_string()
    }

    fn value(&self, _: ParameterId, variable: &Number) -> String {
        variable.to_string()
    }

    fn domain(&self, _: ParameterId) -> String {
        String::new()
    }

    fn answer(&self, _: ParameterId) -> Option<String> {
        None
    }
}
