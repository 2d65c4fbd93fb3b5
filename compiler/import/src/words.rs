//! Text for people: counts, lists, suggestions, and other people's text made fit for a name.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name is cut off here, which leaves room to join two and stay within the language's limit.
const LONGEST_NAME: usize = 200;

/// `1 train`, `1,200 trains`.
pub fn count(number: usize, noun: &str) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    format!("{digits} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b and c`, or `a, b and 5 more` when there are more than `most`.
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > most + 1 {
        let more = items.split_off(most).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// A value from a file as a message shows it.
pub fn quote(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if shown.chars().count() < text.chars().count() { "…" } else { "" })
}

/// One line in NFC, with single spaces and without invisible marks.
pub fn tidy(text: &str) -> String {
    let is_invisible = |c: char| {
        matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(c, '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
    };
    let visible: String = text.chars().filter(|&c| !is_invisible(c)).nfc().collect();
    let words = visible.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<&str>>().join(" ")
}

/// The nearest text that can stand in quotes as a name. It is empty only for blank text.
pub fn name(text: &str) -> String {
    let name: String = tidy(text).replace('"', "'").chars().take(LONGEST_NAME).collect();
    name.trim_end().to_owned()
}

/// The last part of a path, so that a model says nothing of the machine that made it.
pub fn file_name(path: &str) -> String {
    name(path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path))
}

/// The candidate that `wanted` is most likely a slip for.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| -> String {
        text.nfd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
    };
    let wanted = plain(wanted);
    let mut best: Option<(f64, &str)> = None;
    for candidate in candidates {
        let other = plain(candidate);
        let mut likeness = strsim::normalized_damerau_levenshtein(&wanted, &other);
        if wanted.len().min(other.len()) >= 3 && (other.contains(&wanted) || wanted.contains(&other)) {
            likeness = likeness.max(0.6);
        }
        if likeness >= 0.55 && best.is_none_or(|(most, _)| likeness > most) {
            best = Some((likeness, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists() {
        let counts = [1, 999, 1000, 1_234_567].map(|number| count(number, "train"));
        assert_eq!(counts, ["1 train", "999 trains", "1,000 trains", "1,234,567 trains"]);
        assert_eq!(list(["a", "b", "c"], 2), "a, b and c");
        assert_eq!(list(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }

    #[test]
    fn names_can_be_quoted() {
        assert_eq!(name(" \"Zu\u{308}rich\"\n\u{a0}HB\u{202e} "), "'Zürich' HB");
    }
}
