//! Writing files. A file is replaced whole or not at all, and an output never replaces a model.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::Model;

use super::console;
use super::failure::{Exit, Failure};

/// More links in a row than this are taken for a loop, as Linux does.
const MOST_LINKS: usize = 40;

/// The model's stem with another extension, in the current folder.
pub fn default_path(model: &Path, extension: &str) -> PathBuf {
    let stem = model.file_stem().filter(|_| !is_dash(model));
    let mut name = stem.unwrap_or("model".as_ref()).to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

/// `-` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether the path is standard output, a device or a pipe, which can only be written in place.
pub fn is_stream(path: &Path) -> bool {
    let names_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|start| path.starts_with(start));
    is_dash(path)
        || names_descriptor
        || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Refuses a place where an output must not or cannot go, before any long work is done for it.
pub fn vet(path: &Path, model: &Model) -> Result<(), Failure> {
    vet_against(path, model.files(), "it is a source file of this model")
}

/// The same, for any `sources` that must not be replaced, and the reason to give for them.
pub fn vet_against<'a>(
    path: &Path,
    sources: impl IntoIterator<Item = &'a Path>,
    is_input: &str,
) -> Result<(), Failure> {
    if is_stream(path) {
        return Ok(());
    }
    let target = follow_links(path).map_err(|error| unwritable(path, &error))?;
    let is_source = target.canonicalize().is_ok_and(|target| sources.into_iter().any(|file| file == target));
    let is_rail =
        |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rail"));
    let reason = if target.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
        "it is a folder, not a file"
    } else if is_source {
        is_input
    } else if is_rail(path) || is_rail(&target) {
        "a .rail file is for a model, not for output"
    } else if !folder_of(folder_of(&target)).is_dir() {
        "its folder does not exist"
    } else {
        return Ok(());
    };
    Err(refusal(path, reason).with_help("name another file with -o"))
}

/// Writes a vetted output. Its own folder is made if that is missing.
pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    if is_dash(path) {
        return console::print(text);
    }
    let folder = folder_of(path);
    if !folder.exists() {
        fs::create_dir(folder).map_err(|error| unwritable(path, &error))?;
    }
    if !is_stream(path) {
        return replace(path, text.as_bytes());
    }
    match File::options().append(true).open(path).and_then(|mut stream| stream.write_all(text.as_bytes())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(unwritable(path, &error)),
        _ => Ok(()),
    }
}

/// Replaces a file's content in one step. Links to it, its permissions and its owner stay.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Failure> {
    let attempt = || {
        let target = follow_links(path)?;
        let old = target.metadata().ok();
        if let Some(old) = &old {
            // Renaming would succeed on a file that its owner has protected.
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            File::options().write(true).open(&target)?;
        }
        let create = |path: &Path| File::create_new(path);
        let mut new = tempfile::Builder::new().prefix(".railc-").make_in(folder_of(&target), create)?;
        if let Some(old) = &old {
            keep_owner(new.as_file(), old);
            new.as_file().set_permissions(old.permissions())?;
        }
        new.as_file_mut().write_all(content)?;
        if old.is_some() {
            new.as_file().sync_all()?;
        }
        new.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| unwritable(path, &error))
}

pub fn refusal(path: &Path, reason: &str) -> Failure {
    Failure::new(Exit::Failed, format!("cannot write {}: {reason}", path.display()))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::NotFound if folder_of(path).is_dir() => refusal(path, "no file can be made there"),
        ErrorKind::NotFound | ErrorKind::NotADirectory => refusal(path, "its folder does not exist"),
        ErrorKind::PermissionDenied => refusal(path, "you have no permission to write there"),
        _ => refusal(path, &error.to_string()),
    }
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("it is a loop of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Only root may give a file away, so a refusal is normal. The group alone may still work.
#[cfg(unix)]
fn keep_owner(new: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_new: &File, _old: &Metadata) {}
