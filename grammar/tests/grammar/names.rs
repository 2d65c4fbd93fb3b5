//! Quoted names, words that are keywords only in some places, and real names typed without quotes.

use rail_grammar::ast::{ExprKind, ItemKind};
use rail_grammar::{Keyword, TokenKind, is_quotable, parse, parse_expression, spell, tokenize};

use crate::codes;

/// `@` stands in every place that a name can have.
const EVERY_PLACE: &str = "const @ = @;
const c = [@, @[@]];
param @, @: number in [@, @];
boundary @, @;
signal @ facing @, @;
place @ = @, @;
segment @: @ -- @ takes @ length @ speed @ buffer @;
platform @: @ -> @;
transition @: @, @ <-> @ takes @;
buffer @;
closed @, @ from @ to @;
stock @ { length @; dwell @; }
train @: @ { connection @ -> reverse(@) -> @; speed
@; segment @ takes @ * (@); for @ in @..@ {} }
train @ = @ + @;
constraint @ < @ and @ > -@ or wait(@, @, @) = @;
prefer @ < @ costs @;
minimize @ + delay(arrival(@, @), @);
for @ in @, @ { node @; }
for @ in @ downto @ {}";

#[test]
fn a_word_that_is_not_reserved_is_a_name_in_every_place() {
    let kinds = |word: &str| -> Vec<TokenKind> {
        tokenize(&EVERY_PLACE.replace('@', word)).iter().map(|token| token.kind).collect()
    };
    let unreserved = Keyword::ALL.iter().filter(|word| !word.is_reserved()).map(|word| word.text());
    for word in unreserved.chain(["mi", "ft", "\"train\"", "\"a; b\""]) {
        assert_eq!(kinds(word), kinds("x"), "{word}");
        assert!(codes(&EVERY_PLACE.replace('@', word)).is_empty(), "{word}");
        assert!(matches!(parse_expression(word).unwrap().kind, ExprKind::Name(_)), "{word}");
    }
}

#[test]
fn only_the_first_release_reserves_words() {
    let reserved: Vec<_> =
        Keyword::ALL.iter().filter(|word| word.is_reserved()).map(|word| word.text()).collect();
    let released = "arrival boundary connection const constraint departure downto duration for import in length \
                    node param place segment signal speed station takes train transfer transition wait";
    assert_eq!(reserved.join(" "), released);
}

#[test]
fn a_spelled_name_reads_back_as_itself() {
    for name in ["Aston", "or", "train", "1A23", "Frankfurt (Main) Hbf", "a[1]", "'x'", " ", "// /*", "\\"] {
        let parsed = parse(&format!("node {};", spell(name)));
        let ItemKind::Nodes(nodes) = &parsed.items[0].item.kind else { panic!("{name}") };
        assert_eq!((&*nodes.names[0].base.text, parsed.errors.len()), (name, 0));
    }
    assert_eq!([spell("Aston"), spell("or"), spell("train")], ["Aston", "or", "\"train\""]);
    assert!(!is_quotable("") && !is_quotable("a\"b") && !is_quotable("a\tb"));
}

const REAL_NAMES: &[&str] = &[
    "Frankfurt (Main) Hbf",
    "Frankfurt(Main)",
    "Frankfurt (Oder)",
    "King's Cross",
    "King’s Cross St. Pancras",
    "Baden-Baden",
    "Berlin-Schöneberg Süd",
    "Stoke-on-Trent",
    "Henley-in-Arden",
    "Biel/Bienne",
    "1A23",
    "IC 512",
    "S 1",
    "42nd Street",
    "Heathrow Terminals 2 & 3",
    "St. Anna",
    "Elephant & Castle",
];

/// The one error of `template` with the name typed bare is mended by quoting each mention.
#[track_caller]
fn check_bare(template: &str) {
    for name in REAL_NAMES {
        let text = template.replace('@', name).replace('$', &spell(name));
        let errors = parse(&text).errors;
        assert_eq!(errors.len(), 1, "{text}\n{errors:#?}");
        let fixed = errors[0].fix.as_ref().map(|fix| fix.apply(&text));
        assert_eq!(fixed, Some(template.replace(['@', '$'], &spell(name))), "{errors:#?}");
    }
}

#[test]
fn a_name_typed_bare_gets_one_message_whose_fix_quotes_it() {
    check_bare("station @;");
    check_bare("boundary A, @, B;");
    check_bare("signal @ facing a;");
    check_bare("train @: emu { connection A -> B; }\ntrain b = @ + 5;\nconstraint arrival(@, B) <= 9;");
    check_bare(
        "station @;\nsegment a: A -- @ takes 3;\nsegment b: @ -- B buffer 1;\nclosed @ from 1 to 2;
         train t { connection A -> @ -> reverse(@); }\nconstraint wait(t, @) >= 1;",
    );
    check_bare("for i in 1..2 { train @[i] { connection A -> B; } }");
}

#[test]
fn so_does_a_bare_mention_of_a_name_that_is_declared_elsewhere() {
    check_bare("station $;\nsegment a: A -- @ takes 3;\ntrain t { connection A -> @ -> B; }");
    check_bare("constraint arrival(@, B) <= 9;");
    check_bare("constraint arrival(@, B) <= 9;\ntrain @ { connection A -> B; }");
}

#[test]
fn an_index_in_braces_gets_one_message_whose_fix_uses_brackets() {
    let text = "for i in 1..3 {\n  train t{i} { connection A -> B; }\n  constraint wait(t{i + 1}, h) > 0;\n}";
    let parsed = parse(text);
    let [error] = &parsed.errors[..] else { panic!("{:#?}", parsed.errors) };
    let right = text.replace("{i}", "[i]").replace("{i + 1}", "[i + 1]");
    assert_eq!(error.fix.as_ref().unwrap().apply(text), right);
    assert_eq!(parsed.items, parse(&right).items);
}
