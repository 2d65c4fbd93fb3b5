//! Sets of files, in a folder or in a ZIP archive, and the limit on what an archive may unpack to.

use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

use crate::outcome::{ImportError, Result};

/// Tables shrink to a tenth or so. An archive may unpack to this many times its own size,
const MOST_GROWTH: u64 = 100;
/// but always to this much,
const ALWAYS_ALLOWED: u64 = 32 << 20;
/// and never to more than this.
const NEVER_EXCEEDED: u64 = 16 << 30;

/// Files that are read by name.
pub trait Folder {
    /// `None` if there is no such file. `path` has `/` between its parts.
    fn open(&mut self, path: &str) -> io::Result<Option<Box<dyn Read + '_>>>;
}

/// A ZIP archive. Nothing is unpacked to disk, so the paths in it lead nowhere.
pub struct Archive<R> {
    zip: ZipArchive<R>,
    /// The positions and paths of the files, shallowest first.
    paths: Vec<(usize, String)>,
    unpacked_size: u64,
}

impl<R: Read + Seek> Archive<R> {
    pub fn new(name: &str, mut reader: R) -> Result<Self> {
        let size = reader.seek(SeekFrom::End(0)).map_err(|error| ImportError::unreadable(name, error))?;
        let damaged = |error| {
            ImportError::unreadable(name, format!("it is no ZIP archive, or a damaged one ({error})"))
        };
        let mut zip = ZipArchive::new(reader).map_err(damaged)?;
        let (mut paths, mut unpacked_size): (Vec<(usize, String)>, u64) = (Vec::new(), 0);
        for position in 0..zip.len() {
            let file = zip.by_index_raw(position).map_err(damaged)?;
            unpacked_size = unpacked_size.saturating_add(file.size());
            paths.push((position, String::from_utf8_lossy(file.name_raw()).replace('\\', "/")));
        }
        let limit = size.saturating_mul(MOST_GROWTH).clamp(ALWAYS_ALLOWED, NEVER_EXCEEDED);
        if unpacked_size > limit {
            let (size, limit) = (unpacked_size >> 20, limit >> 20);
            let reason = format!("it would unpack to {size} MiB, and the limit for its size is {limit} MiB");
            return Err(ImportError::unreadable(name, reason));
        }
        paths.sort_by_key(|(_, path)| path.matches('/').count());
        Ok(Self { zip, paths, unpacked_size })
    }

    /// What the archive says that it holds. No file gives more than its share.
    pub fn unpacked_size(&self) -> u64 {
        self.unpacked_size
    }

    /// Reads every file to its end, for callers that hand the archive to a reader without limits.
    pub fn verify(&mut self) -> io::Result<()> {
        (0..self.zip.len())
            .try_for_each(|position| io::copy(&mut self.at(position)?, &mut io::sink()).map(drop))
    }

    fn at(&mut self, position: usize) -> io::Result<Box<dyn Read + '_>> {
        let file = self.zip.by_index(position).map_err(io::Error::other)?;
        Ok(Box::new(Bounded { left: file.size(), file }))
    }
}

impl<R: Read + Seek> Folder for Archive<R> {
    /// People often pack the folder and not just its files, so any folders may come before `path`.
    fn open(&mut self, path: &str) -> io::Result<Option<Box<dyn Read + '_>>> {
        let ending = format!("/{}", path.to_lowercase());
        let found =
            self.paths.iter().find(|(_, other)| format!("/{}", other.to_lowercase()).ends_with(&ending));
        found.map(|(position, _)| *position).map(|position| self.at(position)).transpose()
    }
}

/// Holds a file to the size that the archive states for it.
struct Bounded<R> {
    file: R,
    left: u64,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.file.read(buffer)?;
        let left = self.left.checked_sub(read as u64);
        self.left = left.ok_or_else(|| io::Error::other("it unpacks to more than the archive says"))?;
        Ok(read)
    }
}

/// Files in memory.
impl<B: AsRef<[u8]>> Folder for Vec<(&str, B)> {
    fn open(&mut self, path: &str) -> io::Result<Option<Box<dyn Read + '_>>> {
        let found = self.iter().find(|(name, _)| *name == path);
        Ok(found.map(|(_, bytes)| Box::new(bytes.as_ref()) as Box<dyn Read>))
    }
}
