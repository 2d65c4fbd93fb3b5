//! Where the parts of a system were written, for output that leads back to the source.

/// One entry for each item of the [`System`](crate::System) list of the same name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub parameters: Vec<Origin>,
    pub nodes: Vec<Origin>,
    pub segments: Vec<Origin>,
    pub trains: Vec<Origin>,
    pub constraints: Vec<Origin>,
    /// The `closed` statements.
    pub closures: Vec<Origin>,
    /// The `prefer` statements of the model's objective.
    pub wishes: Vec<Origin>,
}

/// A declared name, or a whole statement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The path as messages show it.
    pub file: std::sync::Arc<str>,
    /// Byte offsets in the file's decoded text.
    pub bytes: std::ops::Range<usize>,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    /// The source text of `bytes`.
    pub text: std::sync::Arc<str>,
}
