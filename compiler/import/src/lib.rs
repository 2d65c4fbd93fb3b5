//! Other people's formats as Rail models.
//!
//! Invariant: any bytes give either a model or an error that names the cause. Nothing here opens a
//! file: the caller hands in what is to be read, and saves what comes out.
//!
//! This crate is internal to `railc` and has no stable API.
