//! The one error type of the library.

use std::fmt::Display;

use crate::Diagnostic;

/// Why there is no answer. An infeasible model and a stopped search are answers, not errors.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model's file cannot be read or decoded, or a file cannot be imported.
    File,
    /// The model has mistakes, which [`Error::diagnostics`] lists.
    Model,
    /// A setting or a goal does not fit the model.
    Usage,
    /// The model is too large to work on, or an answer failed its own check.
    Fault,
}

impl Error {
    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The model's mistakes. Empty unless the kind is [`ErrorKind::Model`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), help: None, diagnostics: Vec::new() }
    }

    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::new(ErrorKind::Fault, cause)
    }

    pub(crate) fn unreadable(name: impl Display, reason: impl Display) -> Self {
        Self::new(ErrorKind::File, format!("cannot read {name}: {reason}"))
    }

    pub(crate) fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    /// Says under which setting a model has its mistakes.
    pub(crate) fn given(self, setting: &str) -> Self {
        match self.kind {
            ErrorKind::Model => {
                Self { message: format!("the model has errors with {setting}\n{}", self.message), ..self }
            }
            _ => self,
        }
    }

    pub(crate) fn usage(error: rail_analysis::UsageError) -> Self {
        Self::new(ErrorKind::Usage, error.message).with_help(error.help)
    }

    pub(crate) fn mistakes(diagnostics: Vec<Diagnostic>) -> Self {
        let first = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let error = Self::new(ErrorKind::Model, first.map(Diagnostic::to_string).unwrap_or_default());
        Self { diagnostics, ..error }
    }
}
