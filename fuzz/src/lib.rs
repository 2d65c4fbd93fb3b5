//! What the fuzz targets share: the laws of the property tests, and a mutator.

#[path = "../../compiler/import/tests/import/laws.rs"]
pub mod import;
#[path = "../../grammar/tests/grammar/laws.rs"]
pub mod laws;
mod mutator;

pub use mutator::mutate;
