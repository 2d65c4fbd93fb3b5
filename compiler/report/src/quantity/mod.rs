//! Numbers, durations, clock times, lengths and speeds, written as a person would. All output takes its
//! numbers from here.

mod exact;
mod notation;
mod time_format;
mod unit;

pub use exact::*;
pub use notation::Notation;
pub use time_format::TimeFormat;
pub use unit::{CLOCK_STEPS, Side, Unit};
