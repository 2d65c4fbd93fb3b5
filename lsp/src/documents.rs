//! The texts that are open in the editor.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use tower_lsp_server::ls_types::Uri;

use crate::text::Lines;

/// By the path under which the analysis knows them.
pub(crate) type Documents = BTreeMap<PathBuf, Document>;

#[derive(Clone)]
pub(crate) struct Document {
    pub uri: Uri,
    /// What the URI names, with links resolved.
    pub file: PathBuf,
    pub version: i32,
    pub lines: Arc<Lines>,
    /// The revision that last opened or edited it.
    pub touched: u64,
    /// An edit could not be read, so the editor's text may differ. Then no edit for it is safe.
    pub is_stale: bool,
}

/// Where an edit that could not be read was made.
pub(crate) enum LostEdit {
    In(Uri),
    Anywhere,
}
