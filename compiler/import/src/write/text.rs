//! Source text, line by line. The formatter lays it out in the end.

use crate::outcome::{ImportError, Result, TextFile};
use crate::quantity::{Time, duration};
use crate::words;

/// Comments are wrapped to this many columns.
const WIDTH: usize = 100;

/// Adds a formatted line to a [`Text`].
macro_rules! line {
    ($text:expr, $($format:tt)+) => {
        $text.push(format_args!($($format)+))
    };
}
pub(crate) use line;

#[derive(Default)]
pub struct Text(String);

impl Text {
    pub fn push(&mut self, line: std::fmt::Arguments) {
        std::fmt::Write::write_fmt(&mut self.0, line).expect("a string takes every write");
        self.0.push('\n');
    }

    pub fn blank(&mut self) {
        self.0.push('\n');
    }

    pub fn append(&mut self, other: Self) {
        self.0 += &other.0;
    }

    /// A paragraph, which stays a comment whatever it holds.
    pub fn comment(&mut self, paragraph: &str) {
        let mut line = "//".to_owned();
        for word in words::tidy(paragraph).split(' ') {
            if line.len() > 2 && line.chars().count() + word.chars().count() >= WIDTH {
                line!(self, "{line}");
                line.truncate(2);
            }
            line.extend([" ", word]);
        }
        line!(self, "{line}");
    }

    /// The two constants that every imported model opens with.
    pub fn margins(&mut self, buffer: Time, dwell: Time) {
        self.comment("Change these with --set, or make one a `param` to learn which values work.");
        line!(self, "/// How long track stays blocked after a train has cleared it.");
        line!(self, "const buffer = {};", duration(buffer));
        line!(self, "/// The shortest stop.");
        line!(self, "const dwell = {};", duration(dwell));
    }

    pub fn finish(self, name: &'static str) -> Result<TextFile> {
        let errors = match rail_grammar::format(&self.0) {
            Ok(text) if text.len() <= rail_grammar::limits::MAX_TEXT_BYTES => {
                return Ok(TextFile { name, text });
            }
            Ok(_) => Vec::new(),
            Err(errors) => errors,
        };
        match errors.iter().find(|error| error.code != "syntax-limit") {
            Some(error) => Err(ImportError::new(format!("{name} came out with a mistake: {}", error.title))
                .help("this is a fault in railc; please report it with the input")),
            None => Err(too_large(&format!("{name} would be longer than a file may be"))),
        }
    }
}

pub fn too_large(reason: &str) -> ImportError {
    ImportError::new(format!("this is too much for one model: {reason}"))
        .help("import a part of it; for a GTFS feed, choose one with --route, or with --from and --to")
}
