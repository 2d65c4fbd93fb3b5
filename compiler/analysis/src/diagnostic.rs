//! The one plain message type that feeds the terminal, JSON and the editor.

use crate::source::Location;

/// An error or a warning about a model. It holds the files that it points into.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Stable, in kebab case. [`explain`](crate::explain) knows every one.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub title: String,
    /// Where it is wrong.
    pub primary: Label,
    /// Other places involved, perhaps in other files.
    pub secondary: Vec<Label>,
    /// Facts that have no place of their own, such as the values of loop variables.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Alternatives, the likeliest first.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub location: Location,
    pub message: String,
}

/// Edits that mend a mistake together. They do not overlap, and those of one file are in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub location: Location,
    pub replacement: String,
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The title, the primary label and the notes as one line, for output that shows no source.
    pub fn message(&self) -> String {
        let mut message = self.title.clone();
        if !self.primary.message.is_empty() {
            message = format!("{message}: {}", self.primary.message);
        }
        if !self.notes.is_empty() {
            message = format!("{message} ({})", self.notes.join("; "));
        }
        message
    }
}

impl Severity {
    /// The word that messages and JSON use.
    pub fn word(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// A mistake in a `--set`, `--minimize` or `--maximize` argument.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct UsageError {
    pub message: String,
    pub help: Option<String>,
}

impl UsageError {
    pub(crate) fn of_setting(argument: &str, reason: &str, help: Option<String>) -> Self {
        Self { message: format!("cannot set `{argument}`: {reason}"), help }
    }
}

/// Why a model could not be checked at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// The root file. An import that cannot be read is a [`Diagnostic`].
    #[error("cannot read {name}: {reason}")]
    Unreadable { name: String, reason: String },
    #[error(transparent)]
    Usage(#[from] UsageError),
}
