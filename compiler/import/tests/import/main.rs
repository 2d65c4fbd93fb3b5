//! Each reader, from bytes to the text of a model. The command's tests solve what comes out.

mod archives;
mod damaged;
mod gtfs;
mod laws;
mod mtct;
mod tables;

use laws::Outcome;

const ROWS: &str = include_str!("../samples/table/timetable.txt");
const PRINTED: &str = include_str!("../samples/table/printed.txt");
const CIRCLES: &str = include_str!("../samples/table/circles.txt");
const FEED: &str = include_str!("../samples/gtfs/branches.txt");
const INSTANCE: &str = include_str!("../samples/mtct/loop.txt");

/// The sample with a text replaced, which must be there.
#[track_caller]
fn with(sample: &str, old: &str, new: &str) -> String {
    assert!(sample.contains(old), "no `{old}` in the sample");
    sample.replace(old, new)
}

/// All files and notes of a valid model, with single spaces.
#[track_caller]
fn text(outcome: Outcome) -> String {
    laws::check(&outcome);
    let imported = outcome.unwrap();
    let parts = imported.files.iter().map(|file| &file.text).chain(&imported.read).chain(&imported.assumed);
    parts.flat_map(|part| part.split_whitespace()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_has(text: &str, wanted: &[&str]) {
    for part in wanted {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

#[track_caller]
fn assert_refused(outcome: Outcome, wanted: &str) {
    let error = outcome.expect_err(wanted);
    assert_has(&format!("{error} / {}", error.help.as_deref().unwrap_or_default()), &[wanted]);
}
