//! What a model answers: a region, a timetable, or both as a report.

mod report;
mod schedule;
mod synthesis;
mod values;

pub use report::Report;
pub use schedule::{Call, PlatformCall, Schedule};
pub use synthesis::{Row, Synthesis};
pub use values::{Number, Status};
