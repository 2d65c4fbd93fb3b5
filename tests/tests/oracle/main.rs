//! Checks the synthesizer's answers in ways that do not rely on it. `docs/testing.md` has the method.

mod cases;
mod conflicts;
mod days;
mod emitted;
mod faults;
mod generator;
mod laws;
mod optima;
mod peers;
mod reference;
mod regions;
mod solver;
mod timetables;
