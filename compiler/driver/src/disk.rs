//! The one loader that reads models from the file system.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rail_analysis::{Loader, normalize_path};
use rail_grammar::limits::MAX_TEXT_BYTES;

/// The two differ only in what a relative path means.
#[derive(Clone, Copy, Debug)]
pub enum Disk {
    /// It counts from the working folder.
    ForCommand,
    /// It belongs to a document that has not been saved, and names no file.
    ForEditor,
}

impl Loader for Disk {
    fn load(&self, path: &Path) -> Result<String, String> {
        if matches!(self, Self::ForEditor) && !path.is_absolute() {
            return Err("save this file first, so that its imports have a folder to count from".to_owned());
        }
        // A pipe or a terminal could keep us waiting for ever. Only the user may ask for that.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
            return Err("it is a device or a pipe, not a file".to_owned());
        }
        rail_grammar::decode(&read_file(path)?).map(|decoded| decoded.text).map_err(|error| error.to_string())
    }

    fn identify(&self, path: &Path) -> PathBuf {
        match self {
            Self::ForCommand => identify(std::path::absolute(path).as_deref().unwrap_or(path)),
            Self::ForEditor => identify(path),
        }
    }
}

/// Resolves links as far as the path exists, so that a file keeps its name when it is made or deleted. A
/// relative path stays relative.
pub fn identify(path: &Path) -> PathBuf {
    let resolved = path.ancestors().filter(|ancestor| ancestor.is_absolute()).find_map(|ancestor| {
        Some(dunce::canonicalize(ancestor).ok()?.join(path.strip_prefix(ancestor).ok()?))
    });
    normalize_path(resolved.as_deref().unwrap_or(path))
}

/// The bytes of a model's file, or a reason that reads well after "cannot read FILE: ".
pub fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    read_bounded(open_file(path)?)
}

/// Fails with a reason like that of [`read_file`].
pub fn open_file(path: &Path) -> Result<File, String> {
    if path.is_dir() {
        return Err("it is a folder, not a file".to_owned());
    }
    File::open(path).map_err(reason)
}

/// Stops at the limit for one file, so that a device that never ends is refused too.
pub fn read_bounded(reader: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    reader.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(reason)?;
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(format!("it is larger than the limit of {} MiB for one file", MAX_TEXT_BYTES >> 20));
    }
    Ok(bytes)
}

fn reason(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "there is no such file".to_owned(),
        io::ErrorKind::PermissionDenied => "you have no permission to read it".to_owned(),
        _ => error.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_and_the_editor_read_and_refuse_the_same_files() {
        let folder = tempfile::tempdir().unwrap();
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        std::fs::write(folder.path().join("small.rail"), utf16("\u{feff}node Zürich;\r\n")).unwrap();
        File::create(folder.path().join("large.rail")).unwrap().set_len(18_000_000).unwrap();
        for disk in [Disk::ForCommand, Disk::ForEditor] {
            let load = |name| disk.load(&disk.identify(&folder.path().join(name)));
            assert_eq!(load("small.rail").unwrap(), "node Zürich;\n");
            assert_eq!(load("large.rail").unwrap_err(), "it is larger than the limit of 16 MiB for one file");
            assert_eq!(load("small.rail/below").unwrap_err(), "there is no such file");
            assert_eq!(load(".").unwrap_err(), "it is a folder, not a file");
        }
    }

    #[test]
    fn a_relative_path_names_a_file_only_for_the_command() {
        let load = |disk: Disk| disk.load(&disk.identify(Path::new("Cargo.toml")));
        assert!(load(Disk::ForCommand).unwrap().contains("rail-driver"));
        assert!(load(Disk::ForEditor).unwrap_err().starts_with("save this file first"));
    }
}
