//! What an editor asks about a place in a file.
//!
//! Invariant: every answer is a best effort on whatever parses and resolves, so a broken model gets
//! answers too. Positions are byte offsets; nothing here knows the editor's protocol.
//!
//! This crate is internal to `railc` and has no stable API.

mod completion;
mod context;
mod expected;
mod facts;
mod glossary;
mod hints;
mod hover;
mod kind;
mod markdown;
mod meaning;
mod names;
mod occurrences;
mod outline;
mod phrases;
mod reading;
mod running;

use std::path::Path;
use std::sync::Arc;

use rail_analysis::semantics::{ParsedFile, Scope, Semantics};
use rail_analysis::{Host, SourceFile};
use rail_model::{Linear, Number, ParameterId, System};

pub use completion::{Completion, CompletionKind, Completions};
pub use glossary::Signature;
pub use hints::Hint;
pub use hover::Hover;
pub use kind::Kind;
pub use markdown::code;
pub use names::{Definition, Highlight, Target, Use};
pub use outline::{Fold, FoldKind, OutlineEntry, outline};

/// One file as a part of one model.
#[derive(Clone, Copy)]
pub struct View<'db> {
    model: Semantics<'db>,
    file: ParsedFile<'db>,
}

/// Writes quantities as answers do, which a later phase knows best.
pub trait Style {
    fn duration(&self, duration: &Linear) -> String;
    fn length(&self, metres: &Number) -> String;
    fn speed(&self, metres_per_second: &Number) -> String;
    /// The parameter's value, given that of its variable.
    fn value(&self, parameter: ParameterId, variable: &Number) -> String;
    /// The values that the parameter's declaration allows.
    fn domain(&self, parameter: ParameterId) -> String;
    /// A sentence of Markdown on the values that are feasible, if they are known.
    fn answer(&self, parameter: ParameterId) -> Option<String>;
}

impl<'db> View<'db> {
    /// Missing if the file cannot be read.
    pub fn new(host: &'db Host, root: &Path, file: &Path) -> Option<Self> {
        Some(Self { model: host.semantics(root)?, file: host.parsed_file(file)? })
    }

    pub fn source(&self) -> &'db Arc<SourceFile> {
        self.file.source
    }

    pub fn has_trains(&self) -> bool {
        !self.scope().trains.is_empty()
    }

    /// A system with the model's parameters and nothing else, which even a broken model has.
    pub fn parameters_only(&self) -> System {
        let has_units = self.model.has_units();
        System { has_units, parameters: self.scope().parameters.clone(), ..System::default() }
    }

    /// Every file of the model.
    fn files(&self) -> impl Iterator<Item = Self> {
        self.model.files().map(|file| Self { file, ..*self })
    }

    fn scope(&self) -> &'db Scope {
        self.model.scope()
    }

    fn text(&self) -> &'db str {
        &self.file.source.text
    }
}
