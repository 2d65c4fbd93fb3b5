//! Checks Rail source and builds its railway system. Internal to `railc`, with no stable API.
//!
//! Invariant: no file is touched except through a [`Loader`], and a [`System`](rail_model::System)
//! comes out exactly when no error does. Every query still gives what it can for a broken model.
//!
//! # Queries
//!
//! | key | query | gives |
//! | --- | --- | --- |
//! | file | `parsed`, `imports` | the syntax tree, and for the editor the files that it names |
//! | model | `program` | the top-level statements, with imports in their place |
//! | model | `constants` | the value of each `const` and `--set` |
//! | statement | `declare` | the names that it declares, loops unrolled |
//! | model | `scope` | what each name stands for |
//! | statement | `elaborate` | its meaning, with names resolved and expressions typed |
//! | model | `track`, `network` | what is joined to what, and how long that takes |
//! | connection and length | `route_shape` | the runs that lead from its start to its end |
//! | train definition | `step_graph` | its events and the steps between them |
//! | model | `step_graphs` | each train's graph, asked for only when the model has no error |
//! | model | `trains`, `analyse` | checks across statements, the diagnostics and the system |
//!
//! A statement's identity is its syntax tree, whose spans count from its own start, so it survives
//! every edit elsewhere. Names are global and may be computed, so nothing finer than `scope` could
//! tell which statements a new declaration concerns; elaborating one takes microseconds.
//!
//! Queries on the whole model run again after each edit, in time linear in its size. Those that other
//! work depends on (`constants`, `scope`, `track`, `network`) hold no position, so salsa finds them
//! unchanged and stops there. The route queries, which are the costly ones, have interned keys: trains
//! that are defined alike share one result.

mod analyse;
mod checked;
mod closures;
mod code;
mod constants;
mod copies;
mod db;
mod declarations;
mod declare;
mod define;
mod diagnose;
mod diagnostic;
mod elaborate;
mod eval;
mod explain;
mod host;
mod ids;
#[cfg(test)]
mod incremental_tests;
mod limits;
mod loader;
mod message;
mod network;
mod objective;
mod problem;
mod program;
mod quantity;
mod range;
mod render;
mod routes;
mod scope;
pub mod semantics;
mod settings;
mod source;
mod suggest;
mod system;
mod topology;
mod trains;
mod visits;
mod walk;
mod wanted;
mod warnings;
mod words;

pub use checked::Checked;
pub use diagnostic::{CheckError, Diagnostic, Edit, Fix, Label, Severity, UsageError};
pub use explain::{explain, explanations};
pub use host::{Host, check_source, check_source_with};
pub use loader::{Loader, MemoryLoader, normalize_path};
pub use quantity::Dimension;
pub use rail_grammar::{Explanation, Span};
pub use range::Range;
pub use source::{Location, Position, SourceFile};
