//! CSV, in which users' names stay text.

/// UTF-8 and line feeds.
pub(crate) fn for_programs(records: &[impl AsRef<[String]>]) -> String {
    written(records, csv::Terminator::Any(b'\n'))
}

/// Excel takes a file without a byte order mark for one in the system's old encoding.
pub(crate) fn for_excel(records: &[impl AsRef<[String]>]) -> String {
    format!("\u{feff}{}", written(records, csv::Terminator::CRLF))
}

/// Keeps a spreadsheet from running the cell as a formula.
pub(crate) fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}

/// The same, and keeps it from turning `0815`, `1E23` or `3/4` into another number or a date.
pub(crate) fn verbatim(name: &str) -> String {
    let is_plain_number = name.parse::<u32>().is_ok_and(|number| number.to_string() == name);
    let is_numeric = |character: char| character.is_ascii_digit() || "eE.,:/-+% ".contains(character);
    let looks_numeric =
        name.starts_with(|first: char| first.is_ascii_digit()) && name.chars().all(is_numeric);
    if looks_numeric && !is_plain_number { format!("'{name}") } else { inert(name) }
}

/// All records are equally long.
fn written(records: &[impl AsRef<[String]>], terminator: csv::Terminator) -> String {
    let mut writer = csv::WriterBuilder::new().terminator(terminator).from_writer(Vec::new());
    for record in records {
        writer.write_record(record.as_ref()).expect("records of one length fit a vector");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("a vector takes every write")).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_never_starts_a_formula() {
        assert_eq!(["=cmd()", "@A1", "t[-1]"].map(inert), ["'=cmd()", "'@A1", "t[-1]"]);
        assert_eq!(verbatim("+1+1"), "'+1+1");
    }

    #[test]
    fn a_name_does_not_become_a_date_or_another_number() {
        assert_eq!(["3/4", "1-2", "0815", "1E23"].map(verbatim), ["'3/4", "'1-2", "'0815", "'1E23"]);
        assert_eq!(["101", "1A23", "Zürich"].map(verbatim), ["101", "1A23", "Zürich"]);
    }
}
