//! The [`laws`](crate::laws) on generated text: correct models in any layout, damaged ones, and noise.
//! The seed is fixed; `PROPTEST_CASES` makes a longer run.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rail_grammar::{Keyword, KnownItems, format, parse, reparse};

use crate::laws::{check_decoder, check_formatter, check_lexer, check_parser};

/// Each rule's alternatives. A word in capitals is a rule, and the first alternative leads to an end.
/// `~` joins a number and its unit, which must stay on one line.
#[rustfmt::skip]
const RULES: &[(&str, &[&str])] = &[
    ("FILE", &["", "ITEM FILE", "ITEM ITEM FILE", "import \"a.rail\" ; FILE", "const c = EXPR ; FILE", "const c = [ EXPR , EXPR ] ; FILE"]),
    ("ITEM", &[
        "param NAMES ;", "param NAME : speed in [ EXPR , EXPR ] ;", "boundary NAMES ;", "signal NAMES ;",
        "place NAME = NAMES ;", "segment NAME : NAME -- NAME takes EXPR ;", "TRANSITION",
        "segment NAME : NAME -- NAME length EXPR speed EXPR ;", "train NAME { PART }", "train NAME { PART PART }",
        "constraint EXPR CMP EXPR ;", "constraint EXPR CMP EXPR CMP EXPR ;", "for i in RANGE { ITEM ITEM }",
        "param NAME : number ;", "signal NAMES facing NAMES ;", "platform NAME : NAME -> NAME buffer EXPR ;",
        "buffer EXPR ;", "closed NAMES from EXPR to EXPR ;", "stock NAME { PROPERTY }", "stock NAME { PROPERTY PROPERTY }",
        "train NAME : NAME { PART }", "train NAME = NAME + EXPR ;", "constraint CONDITION ;",
        "prefer CONDITION costs EXPR ;", "minimize EXPR ;", "for s in NAMES { ITEM }",
    ]),
    ("PART", &[
        "", "connection NAME -> NAME -> NAME ;", "speed EXPR ;", "length EXPR ;", "segment NAMES takes EXPR ;",
        "TRANSITION", "for k in RANGE { PART }", "PROPERTY", "connection NAME -> reverse ( NAME ) ;",
    ]),
    ("PROPERTY", &["dwell EXPR ;", "acceleration EXPR ;", "braking EXPR ;", "supplement EXPR ;", "buffer EXPR ;"]),
    ("CONDITION", &["EXPR CMP EXPR", "CONDITION or CONDITION", "CONDITION and CONDITION"]),
    ("TRANSITION", &["transition NAME : NAMES -> NAMES ;", "transition NAME : NAMES <-> NAMES takes EXPR ;"]),
    ("NAMES", &["NAME", "NAME , NAMES"]),
    ("NAME", &["s", "h", "Zu\u{308}rich", "Donnersbergerbruecke_Gleis_1_West", "n [ EXPR ]", "n [ RANGE , 1 ]", "\"St.~Anna;~//\"", "WORD"]),
    ("WORD", &["platform", "stock", "buffer", "or", "and", "delay", "reverse", "from", "to", "number", "costs", "dwell"]),
    ("RANGE", &["EXPR .. EXPR", "EXPR downto EXPR"]),
    ("CMP", &["<", "<=", "=", "==", "≥", ">"]),
    ("EXPR", &[
        "1", "0.5", "2~km", "80~km/h", "3~m", "08:15", "NAME", "- EXPR", "( EXPR )", "EXPR + EXPR", "EXPR - EXPR",
        "EXPR * EXPR", "EXPR / EXPR", "VISIT", "wait ( NAME , NAME )", "transfer ( VISIT , VISIT )",
        "5~%", "1~m/s^2", "1~h~3~min~0.5~s", "delay ( VISIT , EXPR )",
    ]),
    ("VISIT", &["arrival ( NAME , NAME )", "departure ( NAME , NAME )", "arrival ( NAME , NAME , EXPR )"]),
];

const SPACES: &[&str] = &[" ", " ", "\t", "\u{a0}", "\n", "\r\n  ", "\r"];
const GAPS: &[&str] =
    &[" ", " ", " ", " ", "\n", "\n\n\n", "\r\n", " // c \n", "\n/// d\r", " /* c */", " /* a\n b */ "];
const NOISE: &[&str] = &[
    "", "", ";", ",", ":", "{", "}", "(", ")", "[", "]", "-", "--", "->", ".", "..", "=", "<", "3", "1,5",
    "8:5", "x", "min", "kmh", "Train", "#", "\"", "“", "'", "/*", "(*", "–", "→", "\u{200b}", "\u{301}",
    "\n", "to", "!=", "e3", "%", "\"\"", "&&", "²",
];

fn expand(rule: &'static str, choices: &mut impl Iterator<Item = Index>, words: &mut Vec<String>) {
    match RULES.iter().find(|(name, _)| *name == rule) {
        None => words.push(rule.replace('~', " ")),
        Some((_, alternatives)) => {
            let chosen = choices.next().map_or(alternatives[0], |choice| *choice.get(alternatives));
            chosen.split_whitespace().for_each(|word| expand(word, choices, words));
        }
    }
}

fn model() -> impl Strategy<Value = Vec<String>> {
    vec(any::<Index>(), 0..60).prop_map(|choices| {
        let mut words = Vec::new();
        let mut choices = choices.into_iter();
        ["ITEM", "FILE"].into_iter().for_each(|rule| expand(rule, &mut choices, &mut words));
        words
    })
}

fn lay_out(words: &[String], gaps: &[&str]) -> String {
    words.iter().zip(gaps.iter().cycle()).flat_map(|(word, gap)| [word, *gap]).collect()
}

fn noise() -> impl Strategy<Value = &'static str> {
    prop_oneof![3 => select(NOISE), 1 => select(Keyword::ALL).prop_map(Keyword::text)]
}

fn check_all(text: &str) {
    check_lexer(text);
    check_parser(text);
    check_formatter(text);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn correct_models_parse_in_any_layout(words in model(), gaps in vec(select(GAPS), 1..30)) {
        let text = lay_out(&words, &gaps);
        prop_assert_eq!(parse(&text).errors, []);
        check_all(&text);
    }

    #[test]
    fn the_style_does_not_depend_on_the_layout(words in model(), gaps in vec(select(SPACES), 1..30)) {
        prop_assert_eq!(format(&lay_out(&words, &gaps)), format(&words.join(" ")));
    }

    #[test]
    fn a_missing_semicolon_is_one_error_with_the_right_fix(mut words in model(), which: Index) {
        let correct = format(&words.join(" "));
        let semicolons: Vec<_> = (0..words.len()).filter(|&at| words[at] == ";").collect();
        if !semicolons.is_empty() {
            words.remove(*which.get(&semicolons));
            let text = words.join(" ");
            let errors = parse(&text).errors;
            // A `buffer` statement after a segment then reads as the segment's own.
            prop_assume!(!(errors.is_empty() && text.contains("buffer")));
            prop_assert_eq!(errors.len(), 1, "{}: {:?}", text, errors);
            prop_assert_eq!(format(&errors[0].fix.as_ref().unwrap().apply(&text)), correct);
        }
    }

    #[test]
    fn damaged_models(
        mut words in model(),
        damage in vec((any::<Index>(), noise()), 1..5),
        gaps in vec(select(&["", " ", " ", "\n"][..]), 1..9),
    ) {
        for (place, noise) in damage {
            *place.get_mut(&mut words) = noise.to_owned();
        }
        check_all(&lay_out(&words, &gaps));
    }

    #[test]
    fn reuse_of_items_changes_no_parse(
        mut words in model(),
        edits in vec((any::<Index>(), prop_oneof![noise(), select(GAPS)], any::<bool>()), 1..8),
        gaps in vec(select(GAPS), 1..9),
    ) {
        let mut known = KnownItems::default();
        for (place, typed, replaces) in edits {
            let word = place.get_mut(&mut words);
            *word = if replaces { typed.to_owned() } else { format!("{typed}{word}") };
            let text = lay_out(&words, &gaps);
            prop_assert_eq!(reparse(&text.as_str().into(), &mut known), parse(&text));
        }
    }

    #[test]
    fn noise_alone(pieces in vec((noise(), select(&["", " "][..])), 0..30)) {
        check_all(&pieces.into_iter().flat_map(|(piece, gap)| [piece, gap]).collect::<String>());
    }

    #[test]
    fn any_bytes(mark in select(vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"]), body in vec(any::<u8>(), 0..24)) {
        check_decoder(&[mark, &body].concat());
    }
}

#[test]
fn only_items_with_a_new_text_or_doc_comment_are_parsed_again() {
    let mut known = KnownItems::default();
    let before = reparse(&"node a; node b; node c; node d;".into(), &mut known);
    let after = reparse(&"node a; node x; /// New.\nnode c; node d;".into(), &mut known);
    let shared = std::iter::zip(before.items, after.items)
        .map(|(old, new)| std::sync::Arc::ptr_eq(&old.item, &new.item));
    assert_eq!(shared.collect::<Vec<_>>(), [true, false, false, true]);
}

#[test]
fn inputs_found_by_fuzzing() {
    ["a;; takes", "\u{200b}node a;"].into_iter().for_each(check_all);
}
