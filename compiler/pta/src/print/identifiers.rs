//! What every version of IMITATOR from 3.3 on accepts as a name.
//!
//! The words are those of the model and property lexers of 3.3, of 3.4 with both its alpha releases, and of
//! the `develop` branch at commit afc1f02a.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Keywords and built-in functions of the model language.
const RESERVED_IN_MODELS: &str = "\
    False True accepting action actions always and array array_append automatically_generated_observer \
    automatically_generated_x_obs automaton before begin binary bool clock constant continuous \
    controllable discrete do done downto else end eventually everytime fill_left fill_right flow fn for \
    forall from function global_time goto happened has if in inf infinity init initially inside \
    instantiate int invariant is let list list_cons loc logand lognot logor logxor next nosync_obs not \
    once or parameter post pow queue rat rational rational_of_int return seq sequence shift_left \
    shift_right special_0_clock stack stop sync synclabs synt_var template then to uncontrollable urgent \
    var void wait when while within";

/// Further keywords of the property language, in which automata and locations are named.
const RESERVED_IN_PROPERTIES: &str = "\
    A AF AF_ AG AGnot AccCycle AccLoop AcceptingCycle AcceptingLoop BCborder BCcover BClearn BCrandom \
    BCrandomseq BCshuffle Cycle CycleThrough DeadlockFree E EF EF_ EFpmax EFpmin EFtmin EG IM IMK IMconvex \
    IMunion InverseMethod Loop LoopThrough NZCycle PRP PRPC R R_ TracePreservation U U_ Valid W W_ Win \
    exists pattern projectresult property step";

/// The words that nothing may be called.
pub(super) fn reserved_in_models() -> impl Iterator<Item = &'static str> {
    RESERVED_IN_MODELS.split(' ')
}

pub(super) fn is_reserved_in_properties(name: &str) -> bool {
    RESERVED_IN_PROPERTIES.split(' ').any(|word| word == name)
}

/// The nearest name of the form `[a-zA-Z][a-zA-Z0-9_]*`: `t[1,-2]` gives `t_1_m2`, `Zürich` gives `Zurich`,
/// and `St. Anna` gives `St_Anna`. Different names may give the same one.
pub(super) fn to_ascii(name: &str) -> String {
    let mut ascii = String::new();
    // Spaces and punctuation between two words give one underscore.
    let mut is_after_gap = false;
    let mut previous = ' ';
    for character in name.nfkd().filter(|&character| !is_combining_mark(character)) {
        let is_negative_index = character == '-' && matches!(previous, '[' | ',');
        previous = character;
        let spelt = match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => character.to_string(),
            '-' if is_negative_index => "m".into(),
            'ß' => "ss".into(),
            _ if character.is_ascii() => {
                is_after_gap = !ascii.is_empty();
                continue;
            }
            _ => format!("u{:04X}", u32::from(character)),
        };
        ascii.extend(std::mem::take(&mut is_after_gap).then_some('_'));
        ascii.push_str(&spelt);
    }
    if !ascii.starts_with(|first: char| first.is_ascii_alphabetic()) {
        ascii.insert(0, 'n');
    }
    ascii
}

#[cfg(test)]
mod tests {
    use super::to_ascii;

    #[test]
    fn names_become_ascii_identifiers() {
        let names = ["halt", "t[1,-2]", "Zürich", "Straße", "東京", "_hidden"];
        let expected = ["halt", "t_1_m2", "Zurich", "Strasse", "u6771u4EAC", "n_hidden"];
        assert_eq!(names.map(to_ascii), expected);
    }

    #[test]
    fn quoted_names_stay_readable() {
        let names = ["Frankfurt (Main) Hbf", "Baden-Baden", "IC 512[2]", "1A23", "(*)", "a *) b"];
        let expected = ["Frankfurt_Main_Hbf", "Baden_Baden", "IC_512_2", "n1A23", "n", "a_b"];
        assert_eq!(names.map(to_ascii), expected);
    }
}
