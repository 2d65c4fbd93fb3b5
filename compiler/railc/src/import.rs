//! Models made from other people's formats: spreadsheets, GTFS and MTCT.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use rail_import::table::Table;
use rail_import::{Archive, Folder, ImportError, Imported, gtfs, mtct, table};

use crate::{Error, ErrorKind};

/// The files of an imported model, and an account of it, which is also how it displays. Nothing is saved.
///
/// ```no_run
/// use railc::{Import, Trips};
///
/// let import = Import::gtfs("feed.zip", &Trips::on("2023-05-17").route("S1").from("06:00").to("09:00"))?;
/// for (name, text) in import.files() {
///     std::fs::write(name, text)?;
/// }
/// let model = railc::Source::file("model.rail").load()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Import(Imported);

/// Which trips of a GTFS feed to import, and on what line.
#[derive(Clone, Debug)]
pub struct Trips {
    date: String,
    routes: Vec<String>,
    from: Option<String>,
    to: Option<String>,
    line: Option<PathBuf>,
}

impl Trips {
    /// All rail, metro and tram trips of a service day, such as `2023-05-17`.
    pub fn on(date: &str) -> Self {
        Self { date: date.to_owned(), routes: Vec::new(), from: None, to: None, line: None }
    }

    /// Only the routes that are named in this way, each by its id, short name or long name.
    #[must_use]
    pub fn route(mut self, route: &str) -> Self {
        self.routes.push(route.to_owned());
        self
    }

    /// Only the trains that start at this time, such as `06:00`, or later.
    #[must_use]
    pub fn from(self, time: &str) -> Self {
        Self { from: Some(time.to_owned()), ..self }
    }

    /// Only the trains that start before this time.
    #[must_use]
    pub fn to(self, time: &str) -> Self {
        Self { to: Some(time.to_owned()), ..self }
    }

    /// On the track of this LINE table, in place of an assumed one.
    #[must_use]
    pub fn line(self, table: impl Into<PathBuf>) -> Self {
        Self { line: Some(table.into()), ..self }
    }
}

impl Import {
    /// From a LINE table and perhaps a timetable, each in CSV, TSV or XLSX.
    pub fn table(line: impl AsRef<Path>, timetable: Option<&Path>) -> Result<Self, Error> {
        let (line, timetable) = (Loaded::read(line.as_ref())?, timetable.map(Loaded::read).transpose()?);
        table::import(line.table(), timetable.as_ref().map(Loaded::table)).map(Self).map_err(refusal)
    }

    /// From a GTFS feed, as a ZIP archive or a folder.
    pub fn gtfs(feed: impl AsRef<Path>, trips: &Trips) -> Result<Self, Error> {
        let usage = |error: ImportError| Error::new(ErrorKind::Usage, error);
        let time = |text: &Option<String>| text.as_deref().map(str::parse).transpose().map_err(usage);
        let (date, from, to) = (trips.date.parse().map_err(usage)?, time(&trips.from)?, time(&trips.to)?);
        let line = trips.line.as_deref().map(Loaded::read).transpose()?;
        let request =
            gtfs::Request { date, routes: &trips.routes, from, to, line: line.as_ref().map(Loaded::table) };
        let (name, mut folder) = open(feed.as_ref())?;
        gtfs::import(&name, folder.as_mut(), &request).map(Self).map_err(refusal)
    }

    /// From an instance of the Munich Train Control Toolkit, as a folder or a ZIP archive.
    pub fn mtct(instance: impl AsRef<Path>) -> Result<Self, Error> {
        let (name, mut folder) = open(instance.as_ref())?;
        mtct::import(&name, folder.as_mut()).map(Self).map_err(refusal)
    }

    /// The name and the text of each file. They belong in one folder, and `model.rail` comes first.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.files.iter().map(|file| (file.name, file.text.as_str()))
    }

    /// What the input said, a sentence each.
    pub fn read(&self) -> &[String] {
        &self.0.read
    }

    /// What the input did not say and was assumed, a sentence each.
    pub fn assumed(&self) -> &[String] {
        &self.0.assumed
    }
}

impl fmt::Display for Import {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let layout =
            textwrap::Options::new(100).initial_indent("  - ").subsequent_indent("    ").break_words(false);
        let layout = layout.word_splitter(textwrap::WordSplitter::NoHyphenation);
        for (heading, sentences) in [("Read", self.read()), ("Assumed", self.assumed())] {
            writeln!(formatter, "{heading}:")?;
            sentences
                .iter()
                .try_for_each(|sentence| writeln!(formatter, "{}", textwrap::fill(sentence, &layout)))?;
        }
        Ok(())
    }
}

fn refusal(error: ImportError) -> Error {
    Error::new(ErrorKind::File, error.message).with_help(error.help)
}

struct Loaded {
    name: String,
    bytes: Vec<u8>,
}

impl Loaded {
    fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let bytes = rail_driver::read_file(path).map_err(|reason| Error::unreadable(&name, reason))?;
        Ok(Self { name, bytes })
    }

    fn table(&self) -> Table<'_> {
        Table { name: &self.name, bytes: &self.bytes }
    }
}

/// A folder or an archive, and how messages name it.
fn open(path: &Path) -> Result<(String, Box<dyn Folder>), Error> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Ok((name, Box::new(Directory(path.to_owned()))));
    }
    let file = open_file(path).map_err(|error| Error::unreadable(&name, error))?;
    let file = file.ok_or_else(|| Error::unreadable(&name, "there is no such file or folder"))?;
    let archive = Archive::new(&name, BufReader::new(file)).map_err(refusal)?;
    Ok((name, Box::new(archive)))
}

/// Refuses a pipe or a device, which could keep us waiting for ever.
fn open_file(path: &Path) -> io::Result<Option<File>> {
    match path.metadata() {
        Ok(found) if found.is_file() => File::open(path).map(Some),
        Ok(_) => Err(io::Error::other("it is not a plain file")),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

struct Directory(PathBuf);

impl Folder for Directory {
    fn open(&mut self, path: &str) -> io::Result<Option<Box<dyn Read + '_>>> {
        Ok(open_file(&self.0.join(path))?.map(|file| Box::new(file) as Box<dyn Read>))
    }
}
