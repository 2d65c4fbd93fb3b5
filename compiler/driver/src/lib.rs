//! What the command and the language server share: reading files, and showing a conflict in its source.
//!
//! Invariant: both read the same text from a file, refuse the same files, and blame the same spans.
//!
//! This crate is internal to `railc` and has no stable API.

mod conflict;
mod disk;

pub use conflict::conflict_diagnostic;
pub use disk::{Disk, identify, open_file, read_bounded, read_file};
