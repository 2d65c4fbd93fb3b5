//! Where a model comes from: a file, a stream or a string, and the settings that go with it.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use rail_analysis::{CheckError, Checked, Host};
use rail_driver::{Disk, read_bounded, read_file};
use rail_grammar::Decoded;

use crate::{Diagnostic, Error, ErrorKind, Model};

/// A model before it is checked. Its imports are read from disk, relative to its path.
///
/// ```
/// let source = railc::Source::text("m.rail", "boundary A, B;\nsegment s: A -- C takes 1;");
/// let mistakes = source.check()?;
/// assert_eq!((mistakes[0].code(), mistakes[0].range().start.line), ("unknown-name", 2));
/// assert_eq!(source.load().unwrap_err().kind(), railc::ErrorKind::Model);
/// # Ok::<(), railc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    /// Stands in for the file at `path`.
    content: Option<Vec<u8>>,
    settings: Vec<String>,
}

/// A source in the canonical style.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Formatted {
    /// In the encoding and with the line ends of the original.
    pub bytes: Vec<u8>,
    /// Whether they differ from the original.
    pub is_changed: bool,
}

impl Source {
    /// A file in UTF-8, UTF-16 or Windows-1252. It is read when it is used.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), content: None, settings: Vec::new() }
    }

    /// Text that is taken as if it were saved under `path`.
    pub fn text(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { content: Some(text.into().into_bytes()), ..Self::file(path) }
    }

    /// Everything that `reader` gives, taken as if it were saved under `path`.
    pub fn read(path: impl Into<PathBuf>, reader: impl Read) -> Result<Self, Error> {
        let source = Self::file(path);
        let content = read_bounded(reader).map_err(|reason| source.unreadable(reason))?;
        Ok(Self { content: Some(content), ..source })
    }

    /// Replaces a `const` or fixes a parameter, as `--set name=value` does.
    ///
    /// ```
    /// let model = railc::Source::text("m.rail", "param a, b; constraint a <= b;").set("a", "3").load()?;
    /// assert_eq!(model.parameters(), ["b"]);
    /// # Ok::<(), railc::Error>(())
    /// ```
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.settings.push(format!("{name}={value}"));
        self
    }

    /// The model's errors, or its warnings if it has no error.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        Ok(diagnostics(&self.analyse()?))
    }

    /// The model, unless it has errors.
    pub fn load(&self) -> Result<Model, Error> {
        let checked = self.analyse()?;
        let diagnostics = diagnostics(&checked);
        match checked.system().cloned() {
            Some(system) => Ok(Model::new(self.clone(), checked, system, diagnostics)),
            None => Err(Error::mistakes(diagnostics)),
        }
    }

    /// The source in the canonical style, unless it has syntax errors. No file is changed.
    ///
    /// ```
    /// let formatted = railc::Source::text("m.rail", "boundary   A,B ;\r\n").format()?;
    /// assert_eq!(formatted.bytes, b"boundary A, B;\r\n");
    /// # Ok::<(), railc::Error>(())
    /// ```
    pub fn format(&self) -> Result<Formatted, Error> {
        let original = self.bytes()?;
        let Decoded { text, saved_as } =
            rail_grammar::decode(&original).map_err(|error| self.unreadable(error))?;
        let formatted = match rail_grammar::format(&text) {
            Ok(formatted) => formatted,
            Err(errors) => return Err(Error::mistakes(self.syntax_diagnostics(text, &errors))),
        };
        let bytes = rail_grammar::encode(&formatted, saved_as).map_err(|error| {
            Error::new(ErrorKind::File, format!("cannot format {}: {error}", self.path.display()))
        })?;
        Ok(Formatted { is_changed: bytes != *original, bytes })
    }

    fn syntax_diagnostics(&self, text: String, errors: &[rail_grammar::SyntaxError]) -> Vec<Diagnostic> {
        let file = rail_analysis::SourceFile::new(
            self.path.clone(),
            self.path.to_string_lossy().into(),
            text.into(),
        );
        let file = std::sync::Arc::new(file);
        errors
            .iter()
            .map(|error| Diagnostic(rail_analysis::Diagnostic::of_syntax_error(&file, error)))
            .collect()
    }

    fn analyse(&self) -> Result<Checked, Error> {
        let mut host = Host::new(Disk::ForCommand);
        let decoded = rail_grammar::decode(&self.bytes()?).map_err(|error| self.unreadable(error))?;
        host.set_override(&self.path, decoded.text);
        host.check(&self.path, &self.settings).map_err(|error| match error {
            CheckError::Unreadable { name, reason } => Error::unreadable(name, reason),
            CheckError::Usage(error) => Error::usage(error),
        })
    }

    fn bytes(&self) -> Result<Cow<'_, [u8]>, Error> {
        match &self.content {
            Some(content) => Ok(content.into()),
            None => read_file(&self.path).map(Cow::from).map_err(|reason| {
                let help = with_ending(&self.path).map(|meant| format!("did you mean {}?", meant.display()));
                self.unreadable(reason).with_help(help)
            }),
        }
    }

    fn unreadable(&self, reason: impl std::fmt::Display) -> Error {
        Error::unreadable(self.path.display(), reason)
    }
}

fn diagnostics(checked: &Checked) -> Vec<Diagnostic> {
    checked.diagnostics().iter().cloned().map(Diagnostic).collect()
}

/// The file that a missing one may stand for: its ending was left out, or Notepad added `.txt`.
fn with_ending(path: &Path) -> Option<PathBuf> {
    let longer = ["rail", "txt", "rail.txt"].map(|ending| path.with_added_extension(ending));
    longer.into_iter().find(|longer| !path.is_file() && longer.is_file())
}
