//! Other people's formats as Rail models.
//!
//! Invariant: any bytes give either a model or an error that names the cause. Nothing here opens a
//! file: the caller hands in what is to be read, and saves what comes out.
//!
//! [`table`] and [`gtfs`] both come down to a line and a timetable, which `write` turns into track
//! and trains. [`mtct`] has track of its own. [`displib`] is no model, but a problem for the dispatcher.
//!
//! This crate is internal to `railc` and has no stable API.

mod archive;
pub mod displib;
pub mod gtfs;
mod line;
pub mod mtct;
mod outcome;
mod quantity;
mod route;
pub mod table;
mod timetable;
mod traffic;
mod words;
mod write;

pub use archive::{Archive, Folder};
pub use outcome::{ImportError, Imported, TextFile};
