//! Exit statuses, and the failures that have no place in a model's source: files, flags, output.

use crate::{ErrorKind, Status};
use miette::{GraphicalReportHandler, GraphicalTheme};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    Failed = 1,
    Usage = 2,
    Infeasible = 3,
    Stopped = 4,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{message}")]
pub struct Failure {
    exit: Exit,
    message: String,
    #[help]
    help: Option<String>,
}

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Self {
        Self { exit, message: printable(&message.into()), help: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(printable(&help.into())), ..self }
    }

    pub fn exit(&self) -> Exit {
        self.exit
    }

    pub fn render(&self, has_color: bool) -> String {
        let mut theme = if has_color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        theme.characters.error = "error:".to_owned();
        let mut text = String::new();
        // Wrapping would break a long path in two.
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        handler.render_report(&mut text, self).expect("a string takes every write");
        text.trim_start().to_owned()
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        let exit = if error.kind() == ErrorKind::Usage { Exit::Usage } else { Exit::Failed };
        let failure = Self::new(exit, error.to_string());
        match error.help() {
            Some(help) => failure.with_help(help),
            None => failure,
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Feasible => Self::Done,
            Status::Infeasible => Self::Infeasible,
            Status::Incomplete => Self::Stopped,
        }
    }
}

/// Keeps a path or an argument from steering the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
