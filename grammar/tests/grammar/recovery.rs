//! What the tree keeps of broken text.

use rail_grammar::ast::{Broken, Item, ItemKind, PartKind};
use rail_grammar::parse;

use crate::codes;

fn outline(item: &Item) -> String {
    match &item.kind {
        ItemKind::Broken(broken) => broken_outline(broken),
        ItemKind::For(each) => {
            format!("For({})", each.body.iter().map(outline).collect::<Vec<_>>().join(" "))
        }
        ItemKind::Train(train) => {
            let parts = train.parts.iter().map(|part| match &part.kind {
                PartKind::Broken(broken) => broken_outline(broken),
                other => variant(other),
            });
            format!("Train({})", parts.collect::<Vec<_>>().join(" "))
        }
        other => variant(other),
    }
}

fn variant(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn broken_outline(broken: &Broken) -> String {
    let declares: Vec<_> = broken.declares.iter().map(|name| &*name.text).collect();
    format!("?{}[{}]", broken.keyword.map_or("", |keyword| keyword.text()), declares.join(" "))
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let items: Vec<_> = parse(text).items.iter().map(|top| outline(&top.item)).collect();
    assert_eq!(items.join(" "), expected);
}

#[test]
fn a_sure_repair_keeps_the_statement() {
    check("param p\nStation s\nsegment a: A – B takes 2 minutes;", "Param Nodes Segment");
    check("Train t { connection A → B speed 3 }", "Train(Connection Property)");
    check("train t { segment a takes 1 connection A -> B; }", "Train(Segment Connection)");
    check("constraint arrival(t, B) <= ;", "Constraint");
}

#[test]
fn a_broken_statement_keeps_what_it_declares() {
    check("boundary A B; node n;", "?boundary[A B] Nodes");
    check("segment a: A -- ; node n;", "?segment[a] Nodes");
    check("const a = 1, b = c;", "?const[a b]");
    check("platform p: a -- ; signal s facing a b;", "?platform[p] ?signal[s]");
    check("station King's Cross;", "?station[King s Cross King's Cross]");
    check("depot d, e;", "?[depot d e]");
    check("for i in { node n[i]; segment s[i]: A -- B takes 1; } param p;", "?for[n i s i] Param");
    check("train t { connection A -> ; speed 3; param p; }", "Train(?connection[] Property ?param[p])");
}

#[test]
fn unread_text_may_declare_anything() {
    check("param p; /* param q;", "Param ?import[]");
}

#[test]
fn a_missing_brace_closes_the_right_block() {
    check("train t {\n  connection A -> B;\ntransition n: a -> b;", "Train(Connection) Transition");
    check(
        "for i in 1..2 {\n  train t[i] {\n    speed 3;\n  node n;\n}\nnode m;",
        "For(Train(Property) Nodes) Nodes",
    );
}

#[test]
fn one_mistake_hides_no_other() {
    let text = "param p\nfor i in 1.. {\n  station 3;\n  train t { connection A B; speed 80 kmh }\n}\n# end";
    let all = [
        "missing-semicolon",
        "missing-value",
        "numeric-name",
        "missing-symbol",
        "missing-semicolon",
        "unknown-unit",
        "foreign-comment",
    ];
    assert_eq!(codes(text), all);
    assert_eq!(
        codes("segment a: A – 3 takes 1,5 min;"),
        ["typographic-symbol", "numeric-name", "decimal-comma"]
    );
    assert_eq!(codes("Station signal;"), ["misspelt-keyword", "reserved-name"]);
}

const MODEL: &str = "import \"net.rail\";
const N = 2 * (3 + 1);
param v: speed in [10 km/h, 80 km/h];
boundary A, B;
place town = stop[1..N], halt;
segment a: A -- halt length 3 km speed v takes 1.5 min;
for i in N downto 1 {
    transition stop[i]: a <-> b[i], c takes 1 s;
    train t[i] {
        connection A -> town -> B;
        segment a takes 2 min;
        speed v;
    }
    constraint transfer(arrival(t[i], halt), departure(u, halt)) >= 08:15;
}
train u { connection B -> A; }
constraint 1 s <= wait(u, halt) < 2 min;
const gap = [2 km, 3 mi];
param k: number in [0, 30 %];
signal home facing a;
platform \"Gleis 1\": home -> halt length 250 m buffer 1 min 30 s;
buffer 30 s;
closed a, halt from 09:00 to 10:00;
stock emu {
    braking 0.6 m/s²;
    dwell 30 s;
}
train w: emu { connection A -> reverse(bay) -> A; }
train y = w + 30 min;
for s in A, B {
    prefer wait(w, s, 2) < 1 or k > 0 and k < 1 costs 1 min;
}
minimize delay(arrival(w, A), 08:00);
";

#[test]
fn any_one_token_dropped_doubled_or_replaced_gives_at_most_one_error() {
    assert!(codes(MODEL).is_empty());
    let mut faults = Vec::new();
    for token in rail_grammar::tokenize(MODEL) {
        let (span, written) = (token.span.range(), token.span.text(MODEL));
        for replacement in ["", &format!("{written} {written}"), "x", "7", "?", ",", ")", "="] {
            let text = format!("{} {replacement} {}", &MODEL[..span.start], &MODEL[span.end..]);
            // Something else in the place of a `;` or `}` is a stray word as well as a missing end.
            let mistakes = if ["}", ";"].contains(&written) && replacement.len() == 1 { 2 } else { 1 };
            if codes(&text).len() > mistakes {
                let line = text.lines().nth(MODEL[..span.start].matches('\n').count()).unwrap();
                faults.push(format!("{line}: {:?}", codes(&text)));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
