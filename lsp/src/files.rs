//! The file system: finding models in folders, and naming them by URI.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use rail_analysis::normalize_path;
use rail_driver::identify;
use tower_lsp_server::ls_types::Uri;

use crate::uris::{file_path, uri_of};

/// A workspace can be a whole home folder. The search goes by depth, so it is the deepest that is missed.
const MAX_SEARCHED_ENTRIES: usize = 100_000;
const MAX_FOUND_FILES: usize = 2_000;

/// A document that is no file, such as a new one, gets a relative path that no file has.
pub(crate) fn path_of(uri: &Uri) -> PathBuf {
    match file_path(uri) {
        Some(path) => identify(&path),
        None => normalize_path(Path::new(uri.as_str())),
    }
}

/// The client's folders and the models in them.
#[derive(Clone, Default)]
pub(crate) struct Workspace {
    /// Each with links resolved, and as the client names it.
    folders: Vec<(PathBuf, PathBuf)>,
    pub files: BTreeSet<PathBuf>,
}

impl Workspace {
    pub fn add_folder(&mut self, uri: &Uri) {
        let folder = path_of(uri);
        if let Some(named) = file_path(uri).filter(|_| folder.is_absolute()) {
            self.search(&folder, true);
            self.folders.push((folder, named));
        }
    }

    pub fn remove_folder(&mut self, uri: &Uri) {
        let removed = path_of(uri);
        self.folders.retain(|(folder, _)| *folder != removed);
        let is_kept = |file: &Path| self.folders.iter().any(|(folder, _)| file.starts_with(folder));
        self.files.retain(|file| !file.starts_with(&removed) || is_kept(file));
    }

    /// The importers of a file are most likely its neighbours, in a workspace or not.
    pub fn add_neighbours(&mut self, file: &Path) {
        if let Some(folder) = file.parent().filter(|folder| folder.is_absolute()) {
            self.search(folder, false);
        }
    }

    /// Whether `path` is, or was, a folder in which models are looked for.
    pub fn is_folder_of_models(&self, path: &Path) -> bool {
        let is_searched = |(folder, _): &(PathBuf, _)| {
            path.starts_with(folder)
                && !path.ancestors().take_while(|above| above != folder).any(is_tool_folder)
        };
        self.files.iter().any(|file| file.starts_with(path))
            || path.is_dir() && self.folders.iter().any(is_searched)
    }

    /// Takes note of a file or folder that was made, changed or deleted.
    pub fn update(&mut self, path: &Path) {
        if path.is_dir() {
            self.search(path, true);
        } else if !path.exists() {
            self.files.retain(|file| !file.starts_with(path));
        } else if is_model(path) {
            self.files.insert(path.to_owned());
        }
    }

    /// The name under which the client would open the file.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        let mut folders = self.folders.iter();
        let named = folders.find_map(|(folder, named)| Some(named.join(path.strip_prefix(folder).ok()?)));
        uri_of(named.as_deref().unwrap_or(path))
    }

    fn search(&mut self, folder: &Path, descend: bool) {
        let mut folders = VecDeque::from([folder.to_owned()]);
        let (mut entries_left, mut files_left) = (MAX_SEARCHED_ENTRIES, MAX_FOUND_FILES);
        while let Some(folder) = folders.pop_front() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                if entries_left == 0 || files_left == 0 {
                    return;
                }
                entries_left -= 1;
                let path = entry.path();
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.extend(Some(path).filter(|path| descend && !is_tool_folder(path)));
                } else if is_model(&path) {
                    files_left -= 1;
                    self.files.insert(identify(&path));
                }
            }
        }
    }
}

pub(crate) fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rail"))
}

fn is_tool_folder(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name == "node_modules" || folder.join("CACHEDIR.TAG").exists()
}
