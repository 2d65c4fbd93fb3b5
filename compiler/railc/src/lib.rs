//! Exact railway scheduling with unknown running times, speeds and deadlines.
//!
//! A [`Source`] is checked and loaded into a [`Model`]. A model [synthesizes](Model::synthesize)
//! the parameter values for which a timetable exists, [schedules](Model::schedule) one timetable,
//! and [emits](Model::emit) input for other tools.
//!
//! ```
//! use railc::{Goal, Search, Source, Status};
//!
//! let text = "
//!     param finish;
//!     boundary A, B;
//!     segment line: A -- B takes 10;
//!     train up   { connection A -> B; }
//!     train down { connection B -> A; }
//!     constraint arrival(up, B) <= finish;
//!     constraint arrival(down, A) <= finish;
//! ";
//! let model = Source::text("line.rail", text).load()?;
//!
//! let synthesis = model.synthesize(&Search::new())?;
//! assert_eq!(synthesis.status(), Status::Feasible);
//! assert!(synthesis.to_string().contains("finish >= 20"));
//!
//! let schedule = model.schedule(Goal::Minimize("finish"), &Search::new())?;
//! assert_eq!(schedule.optimum().unwrap().to_string(), "20");
//! # Ok::<(), railc::Error>(())
//! ```
//!
//! This API only grows. It names no type of the `rail-*` crates, which are internal.

#![warn(missing_docs)]

mod answer;
// Public only so that the binary and its tests can start it.
#[doc(hidden)]
pub mod command;
mod diagnostic;
mod dispatch;
mod error;
mod import;
mod model;
mod search;
mod source;
mod sweep;

pub use answer::{Call, Number, PlatformCall, Report, Row, Schedule, Status, Synthesis};
pub use diagnostic::{Diagnostic, Position};
pub use dispatch::{Dispatch, Displib};
pub use error::{Error, ErrorKind};
pub use import::{Import, Trips};
pub use model::{Emit, EmittedFile, Goal, Model};
pub use search::{Progress, Search};
pub use source::{Formatted, Source};
pub use sweep::{Sweep, SweepPoint};
