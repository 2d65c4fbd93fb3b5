//! Formatting.

use std::char::REPLACEMENT_CHARACTER;
use std::path::Path;

use rail_analysis::Span;
use tower_lsp_server::ls_types::TextEdit;

use crate::snapshot::{Snapshot, with_line_ends_of};

/// A file with syntax errors is left alone.
pub fn format(snapshot: &Snapshot, path: &Path) -> Option<Vec<TextEdit>> {
    let lines = snapshot.subject(path)?.lines;
    let formatted = with_line_ends_of(&lines.text, &rail_grammar::format(&lines.text).ok()?);
    // U+FFFD may stand for something else in the editor, such as half of a surrogate pair. No edit covers one.
    let (mut edits, mut offset) = (Vec::new(), 0);
    for (old, new) in lines.text.split(REPLACEMENT_CHARACTER).zip(formatted.split(REPLACEMENT_CHARACTER)) {
        if old != new {
            // Replace the lines from the first that differs to the last.
            let split = |text| str::split_inclusive(text, '\n');
            let start = common_length(split(old), split(new));
            let kept_end = common_length(split(&old[start..]).rev(), split(&new[start..]).rev());
            let replaced = Span::new((offset + start) as u32, (offset + old.len() - kept_end) as u32);
            edits.push(TextEdit::new(lines.range(replaced), new[start..new.len() - kept_end].to_owned()));
        }
        offset += old.len() + REPLACEMENT_CHARACTER.len_utf8();
    }
    Some(edits)
}

fn common_length<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
