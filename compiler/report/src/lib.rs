//! Answers as text, Rail source, JSON, CSV, SVG and HTML.
//!
//! Invariant: every function maps plain data of `rail-model` to a string. None touches a file, a
//! clock or a terminal, and none rounds a number without saying so.
//!
//! This crate is internal to `railc` and has no stable API.

mod chain;
mod columns;
mod condition;
pub mod conflict;
mod cost;
mod demand;
mod hindrance;
mod itinerary;
pub mod json;
mod markup;
pub mod optimum;
mod overview;
pub mod page;
pub mod picture;
pub mod pins;
pub mod printed;
pub mod quantity;
pub mod region_text;
pub mod schedule_text;
mod spreadsheet;
mod stations;
pub mod sweep;
pub mod timetable;
mod words;

#[cfg(test)]
mod fixtures;
