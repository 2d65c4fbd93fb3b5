//! Rewrites the names in a model's text.

const FIXED_WORDS: &str = "acceleration and arrival boundary braking buffer closed connection const constraint \
    costs delay departure downto duration dwell facing for from in length minimize node number or param place \
    platform prefer reverse segment signal speed station stock supplement takes to train transfer transition wait \
    s min h m km mph";
const LOOP_VARIABLES: [&str; 3] = ["i", "k", "each"];
const PARAMETERS: [&str; 8] = ["p", "q", "f", "v", "J", "K", "extra", "leaves"];

/// With every name but the parameters' replaced, so that they sort the other way round.
pub fn mirrored(text: &str) -> String {
    let mirror = |letter: char| char::from(b'z' - (letter.to_ascii_lowercase() as u8 - b'a'));
    rewritten(text, |name| {
        if PARAMETERS.contains(&name) || LOOP_VARIABLES.contains(&name) {
            return name.into();
        }
        format!("{}ü{name}", name.chars().filter(char::is_ascii_alphabetic).map(mirror).collect::<String>())
    })
}

/// With names in quotes that hold what other languages treat specially. Loop variables stay bare.
pub fn quoted(text: &str) -> String {
    rewritten(text, |name| match name.bytes().map(usize::from).sum::<usize>() % 6 {
        _ if LOOP_VARIABLES.contains(&name) => name.into(),
        0 => format!("\"{name} (Main) Hbf\""),
        1 => format!("\"1{name}\""),
        2 => format!("\"<{name}> & 'é'\""),
        3 => format!("\"{name}|\\; (*\""),
        4 => format!("\"{name}-{name}, //\""),
        _ => format!("\"{name}\""),
    })
}

fn rewritten(text: &str, rename: impl Fn(&str) -> String) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        let length = rest[start..].find(|c: char| !c.is_alphabetic() && !c.is_ascii_digit());
        let end = length.map_or(rest.len(), |length| start + length);
        let word = &rest[start..end];
        result += &rest[..start];
        result += &if FIXED_WORDS.split(' ').any(|fixed| fixed == word) { word.into() } else { rename(word) };
        rest = &rest[end..];
    }
    result + rest
}
