//! What an import gives: the files of a model with an account of them, or the reason for a refusal.

use std::fmt::Display;

/// A model that is ready to be saved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imported {
    /// `model.rail` comes first.
    pub files: Vec<TextFile>,
    /// What the input said, a sentence each.
    pub read: Vec<String>,
    /// What the input did not say, a sentence each.
    pub assumed: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    pub name: &'static str,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ImportError {
    /// Begins with the file, row and column, as far as there are any.
    pub message: String,
    pub help: Option<String>,
}

pub(crate) type Result<T> = std::result::Result<T, ImportError>;

impl ImportError {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), help: None }
    }

    pub(crate) fn at(place: impl Display, message: impl Display) -> Self {
        Self::new(format!("{place}: {message}"))
    }

    pub(crate) fn unreadable(name: impl Display, reason: impl Display) -> Self {
        Self::new(format!("cannot read {name}: {reason}"))
    }

    pub(crate) fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }
}
