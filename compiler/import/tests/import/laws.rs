//! What holds for any input at all. The fuzz targets check the same.

use std::path::Path;

use rail_analysis::{Host, Loader};
use rail_import::table::Table;
use rail_import::{ImportError, Imported, gtfs, mtct, table};

pub type Files<'a> = Vec<(&'a str, &'a [u8])>;
pub type Outcome = Result<Imported, ImportError>;

/// Splits one text into files, each of which begins with a line `=== name`.
pub fn files(mut bundle: &[u8]) -> Files<'_> {
    let mut files = Files::new();
    while let Some(name_end) = bundle.iter().position(|&byte| byte == b'\n') {
        let name = std::str::from_utf8(&bundle[..name_end]).unwrap_or_default().trim_start_matches("=== ");
        let rest = &bundle[name_end + 1..];
        let end = rest.windows(5).position(|bytes| bytes == b"\n=== ").map_or(rest.len(), |end| end + 1);
        files.push((name.trim_end(), &rest[..end]));
        bundle = &rest[end..];
    }
    files
}

fn table<'a>(files: &Files<'a>, name: &'a str) -> Option<Table<'a>> {
    files.iter().find(|file| file.0 == name).map(|file| Table { name, bytes: file.1 })
}

pub fn import_table(bundle: &[u8]) -> Outcome {
    let files = files(bundle);
    let line = table(&files, "line.csv").unwrap_or(Table { name: "line.csv", bytes: bundle });
    table::import(line, table(&files, "timetable.csv"))
}

/// Tuesday, 9 January 2024, on the bundle's `line.csv` if it has one.
pub fn import_gtfs(bundle: &[u8]) -> Outcome {
    let mut files = files(bundle);
    let (date, line) = ("2024-01-09".parse().unwrap(), table(&files, "line.csv"));
    gtfs::import("feed", &mut files, &gtfs::Request { date, routes: &[], from: None, to: None, line })
}

pub fn import_mtct(bundle: &[u8]) -> Outcome {
    mtct::import("instance", &mut files(bundle))
}

struct Generated(Imported);

impl Loader for Generated {
    fn load(&self, path: &Path) -> Result<String, String> {
        let file = self.0.files.iter().find(|file| path.ends_with(file.name));
        file.map(|file| file.text.clone()).ok_or_else(|| "it was not written".to_owned())
    }
}

/// A model is formatted, and has no error or warning. A refusal blames the input.
pub fn check(outcome: &Outcome) {
    let imported = match outcome {
        Ok(imported) => imported,
        Err(error) => return assert!(!error.message.contains("came out with a mistake"), "{error}"),
    };
    for file in &imported.files[..2] {
        assert_eq!(rail_grammar::format(&file.text).unwrap(), file.text);
    }
    let checked = Host::new(Generated(imported.clone())).check(Path::new("model.rail"), &[]).unwrap();
    let faults = checked.diagnostics().iter().filter(|fault| !fault.code.ends_with("too-large"));
    let faults: Vec<String> = faults.map(|fault| fault.message()).collect();
    assert!(faults.is_empty(), "{faults:?} in\n{}\n{}", imported.files[0].text, imported.files[1].text);
}
