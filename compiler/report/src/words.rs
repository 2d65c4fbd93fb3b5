//! Names and lists in running text.

/// Longer lists end in a count.
pub(crate) const MOST_NAMES: usize = 6;

/// `a`, `a and b` or `a, b and c`.
pub(crate) fn list(words: &[impl AsRef<str>]) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// The same, but `a, b, c, d, e and 7 more` when it is long.
pub(crate) fn short_list(mut words: Vec<String>) -> String {
    if words.len() > MOST_NAMES {
        let more = format!("{} more", words.len() - (MOST_NAMES - 1));
        words.splice(MOST_NAMES - 1.., [more]);
    }
    list(&words)
}

/// `1 train` or `3 trains`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `stop[2,3]` is `stop` with the indices 2 and 3.
pub(crate) fn stem_and_indices(name: &str) -> (&str, Vec<i64>) {
    let split = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).and_then(|(stem, indices)| {
        let read = |text: &str| text.parse().ok().filter(|index: &i64| index.to_string() == text);
        let indices: Vec<i64> = indices.split(',').map(read).collect::<Option<_>>()?;
        (!stem.is_empty()).then_some((stem, indices))
    });
    split.unwrap_or((name, Vec::new()))
}

/// A bare name as a model writes it: `IC 512[2]` is `"IC 512"[2]`.
pub(crate) fn spelled(name: &str) -> String {
    let stem = stem_and_indices(name).0;
    format!("{}{}", rail_grammar::spell(stem), &name[stem.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_quotes_only_where_they_need_them() {
        let names = ["p[1,-5]", "IC 512[2]", "train", "1A23", "a[b]", "[1]", "a[01]"];
        let expected = r#"p[1,-5] "IC 512"[2] "train" "1A23" "a[b]" "[1]" "a[01]""#;
        assert_eq!(names.map(spelled).join(" "), expected);
    }
}
