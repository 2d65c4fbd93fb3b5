//! One mistake gives one message, and its fix gives correct text. The snapshots show the messages.

use std::collections::BTreeMap;
use std::fmt::Write;

use rail_grammar::{EXPLANATIONS, Label, SyntaxError, parse, parse_expression};

use crate::codes;

const MISTAKES: &[&str] = &[
    "param p\ntrain t { connection A -> B; }",
    "param p // the works\n\nparam q;",
    "station a station b;",
    "train t { connection A -> B }",
    "train t { connection A -> B speed 80 km/h; }",
    "segment a: A -- B\n    length 3 km\n    speed 80 km/h\nnode n;",
    "import \"a.rail\"",
    "train t { connection A -> B; };",
    "param p;;",
    "segment a: A -- B; takes 3;",
    "train t {\n    connection A -> B; // direct\n\ntrain u {\n    connection B -> A;\n}",
    "for i in 1..3 {\n    train t[i] {\n        connection A -> B;\n}\nparam p;",
    "for i in 1..3 {\n    node n[i];\nparam p;",
    "train t { connection A -> B;\nconstraint x <= 3;",
    "train t {\nconnection A -> B;\nsegment a: A -- B takes 3;",
    "train t {",
    "param p;\n}",
    "train t\n    connection A -> B;\n}",
    "train t connection A -> B;\nparam p;",
    "for i in 1..3:\n    node n[i];\nparam p;",
    "train t;",
    "train { connection A -> B; }",
    "Station halt;",
    "stations a, b;",
    "Train t { connection A -> B; }",
    "segmnet a: A -- B takes 3;",
    "segment a: A -- B take 3;",
    "segment a: A -- B length 3 km sped 80 km/h;",
    "parameter p;",
    "param v: Speed;",
    "param v: length;",
    "train t { route A -> B; }",
    "constraint arival(t, B) <= 3;",
    "constraint dwell(t, B) <= 3;",
    "station 3;\nsegment a: A -- 3 takes 3;\ntrain t { connection A -> 3 -> B; }",
    "boundary 1, 2;\nsegment a: 1 -- 2 takes 1;",
    "segment 1: A -- B takes 3;\ntransition n: 1 <-> b;",
    "constraint arrival(7, B) <= 7;\ntrain 7 { connection A -> B; }",
    "station 1A;",
    "station signal;\nsegment a: A -- signal takes 3;",
    "param wait;\nconstraint wait(t, n) >= wait;",
    "const length = 3 km;\nsegment a: A -- B length length speed 80 km/h;",
    "boundary in, out;",
    "station Baden-Baden;\ntrain t { connection A -> Baden-Baden -> B; }",
    "station Bad Homburg;\ntrain t { connection A -> Bad Homburg -> B; }",
    "station St.Gallen;",
    "station Z¨¹rich;",
    "station ha\u{200b}lt;",
    "station \u{200b} halt;",
    "# two lines\n#of comment\nparam p;",
    "param p; # unknown",
    "-- a note\nparam p;",
    "(* a note *) param p;",
    "param p; /* never closed\nparam q;",
    "segment a: A -- B takes 1,5 min;",
    "segment a: A -- B takes 1,5 minutes;",
    "segment a: A -- B length 1,500 m speed 80 km/h;",
    "param p in [0,5 min, 1,5 min];",
    "const c = 2 minutes;",
    "const c = 80 kmh;",
    "const c = 80 Km/h;",
    "const c = 2 days;",
    "const n = 3;\nconst c = 2 n;",
    "const c = 2(a + b);",
    "const c = .5;",
    "const c = 1e3;",
    "const c = 1_000 m;",
    "const c = 1 000 m;",
    "const c = 8h15;",
    "const c = 8.15.30;",
    "const c = 8:5;",
    "const c = 08:75;",
    "const c = 8:15 pm;",
    "const c = p min;",
    "import “network.rail”;",
    "import 'network.rail';",
    "import network.rail;",
    "import \"network.rail;",
    "segment a: A – B takes 3;",
    "segment a: A — B takes 3;",
    "train t { connection A → halt → B; }",
    "train t { connection A –> B; }",
    "transition n: a ↔ b;",
    "const c = 3 − 1 × 2;",
    "node n[1…3];",
    "boundary A，B；",
    "segment a: A <-> B takes 3;",
    "segment a: A - B takes 3;",
    "segment a = A -- B takes 3;",
    "train t { connection A -- B; }",
    "train t { connection A, halt, B; }",
    "train t { connection A --> B; }",
    "transition n: a -- b;",
    "constraint p =< 3;",
    "constraint p => 3;",
    "const c := 3;",
    "for i in 1 to 3 { node n[i]; }",
    "param p in 0..60;",
    "param p in (0, 60);",
    "param p in [0; 60];",
    "boundary A, B,;",
    "boundary A B C;",
    "constraint wait(t halt) >= 1;",
    "constraint wait(t, halt >= 1;",
    "constraint wait(t, halt)) >= 1;",
    "segment a A -- B takes 3;",
    "segment a: A -- B 3;",
    "constraint arrival(t, B) <= ;",
    "segment a: A -- B takes;",
    "constraint arrival(t, B);",
    "constraint arrival(t) <= 3;",
    "constraint wait >= 3;",
    "constraint transfer(t, u) >= 3;",
    "constraint p != 3;",
    "const c = max(a, b);",
    "const c = 2 ^ 3;",
    "const c = 3 €;",
    "a: A -- B takes 3;",
    "arrival(t, B) <= 3;",
    "train t { A -> B; }",
    "this line is prose\nparam p;",
    "train t { colour red; }",
    "connection A -> B;\nspeed 3;",
    "train t { connection A -> B; constraint p <= 3; }",
    "train t { segment a: A -- B takes 3; }",
    "for i in 1..2 { const c = i; }",
    "const c[1] = 3;",
    "place p = {a, b};",
    "station;",
    "segment a: A --",
    "constraint p > = 3;",
    "constraint p < = 3;",
    "constraint p <> 3;",
    "constraint p = < 3;",
    "transition n: a <> b;",
    "transition n: a <→ b;",
    "param finish;\nfinish = 08:30;",
    "station St. Gallen;\nsegment a: A -- St. Gallen takes 3;\ntrain t { connection A -> St. Gallen -> B; }",
    "train RE 1 { connection A -> B; }\nconstraint arrival(RE 1, B) <= 3;",
    "train Night Express { connection A -> B; }\nconstraint arrival(Night Express, B) <= 3;",
    "segment west line: A -- B takes 3;",
    "station Frankfurt am Main, Bonn Hbf.;\nsegment a: Bonn Hbf. -- Frankfurt am Main takes 3;",
    "station Platform 1, Platform 2;",
    "train t { connection A -> B; takes 5; }",
    "train t { connection A -> B; departure 08:00; }",
    "train t { connection A -> B; stop halt; }",
    "train t { segment a speed 40 km/h; }",
    "for (i = 1; i <= 3; i++) {\n    node n[i];\n}",
    "param p = 5;",
    "param p >= 5;",
    "const a = 1, b = 2;",
    "segment A -- B takes 3;",
    "segment a: A -- halt -- B takes 3;",
    "constraint dwell: wait(t, n) >= 2;",
    "constraint wait(t, n) in [2, 5];",
    "const c = 08:00 Uhr;",
    "const c = 8 am;",
    "station “Bad Homburg”;\nsegment a: A -- “Bad Homburg” takes 3;",
    "station \"Bad Homburg;",
    "train \"IC 512 { connection A -> B; }",
    "station \"\";",
    "station \"Bad\tHomburg\";\nsegment a: A -- \"Bad\tHomburg\" takes 3;",
    "station Frankfurt (Main) Hbf;",
    "station King's Cross;",
    "train 1A23 { connection A -> B; }",
    "for i in 1..3 {\n    train t{i} { connection A -> B; }\n}",
    "for i in 1..3 {\n    train t(i) { connection A -> B; }\n}",
    "const c = 30 s 3 min;",
    "const c = 1 h 30 s 5 min;",
    "const c = 1 km 200 m;",
    "const c = 3 min 30;",
    "const c = 3min30s;",
    "const c = 3 minutes 30 seconds;",
    "const c = 5 percent;",
    "const c = 60 mi/h;",
    "const c = 7 % 2;",
    "const gap = [1, 2;",
    "const gap = [];",
    "const gap = [1, 2,];",
    "const gap = 1, 2;",
    "param k: Number;",
    "param k: number\nplatform p: a -- b;",
    "param p\nbuffer 30 s;",
    "signal s faces a;",
    "signal s facing;",
    "node n facing a;",
    "Signal s facing a;",
    "platform p1, p2;",
    "platform p: a - b length 200 m;",
    "plattform p: a -- b length 200 m;",
    "segment a: A to B takes 3;",
    "segment a: A B takes 3;",
    "segment a: A B ? takes 3;",
    "segment a: A -- B takes 3 buffer;",
    "buffer = 30 s;",
    "closed a 09:00 to 10:00;",
    "closed a from 09:00 until 10:00;",
    "closed a from 09:00..10:00;",
    "closed a from 09:00;",
    "stock emu { length 200 m speed 80 km/h; }",
    "stock emu { deceleration 1 m/s²; }",
    "stock emu { connection A -> B; }",
    "stock emu {\n    length 200 m;\ntrain t: emu { connection A -> B; }",
    "stock emu { colour red; }",
    "stock emu {}\ntrain t emu { connection A -> B; }",
    "train t { stock emu; }",
    "train t { dwell: 30 s; }",
    "dwell 30 s;",
    "train t { connection A -> reverse bay[1] -> A; }",
    "train t { connection A -> Reverse(bay) -> A; }",
    "train t { connection A -> reverse(p, q) -> A; }",
    "train t { connection A -> bay; reverse; }",
    "train b = a;",
    "train b = a - 5 min;",
    "train b = a + 5 min\ntrain c = b + 5 min;",
    "train b = a + 5 min { speed 3; }",
    "constraint p < 3 || p > 5;",
    "constraint p>3&&p<5;",
    "constraint p < 3 OR p > 5;",
    "constraint p < 3 or p;",
    "constraint p < 3 and;",
    "constraint (p < 3 or p > 5) and q > 1;",
    "constraint p < 3 costs 5;",
    "prefer p < 3;",
    "prefer p < 3 cost 5;",
    "prefer p costs 5;",
    "minimise p;",
    "maximize p;",
    "minimize p <= 3;",
    "minimize delay(t, B);",
    "minimize delay(arrival(t, B));",
    "for s in A B { node n; }",
    "for s in [A, B] { node n; }",
];

#[test]
fn each_mistake_gives_one_message_with_a_fix_that_works() {
    let mut by_code: BTreeMap<&str, String> = BTreeMap::new();
    let mut faults = Vec::new();
    let examples =
        EXPLANATIONS.iter().map(|explanation| explanation.wrong).filter(|wrong| wrong.contains("(((("));
    for text in MISTAKES.iter().copied().chain(examples) {
        let errors = parse(text).errors;
        let fixed = errors.first().and_then(|error| error.fix.as_ref()).map(|fix| fix.apply(text));
        if errors.len() != 1 || fixed.as_ref().is_some_and(|fixed| !codes(fixed).is_empty()) {
            faults.push(format!("{text:?} gives {:?}, and is fixed to {fixed:?}", codes(text)));
        }
        for error in &errors {
            by_code.entry(error.code).or_default().push_str(&show(text, error));
        }
    }
    let all: String = by_code.values().map(String::as_str).collect();
    insta::assert_snapshot!("mistakes", all);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let explained: Vec<_> = EXPLANATIONS.iter().map(|explanation| explanation.code).collect();
    assert_eq!(by_code.into_keys().collect::<Vec<_>>(), explained);
}

#[test]
fn explanations_show_their_own_error() {
    for explanation in EXPLANATIONS {
        assert_eq!(codes(explanation.wrong), [explanation.code], "{}", explanation.wrong);
        assert!(codes(explanation.right).is_empty(), "{}", explanation.right);
    }
}

#[test]
fn a_lone_expression_gets_the_same_messages() {
    let code = |text| parse_expression(text).err().map(|error| error.code);
    assert_eq!(code("2 * n + 80 km/h"), None);
    assert_eq!(code("1,5min"), Some("decimal-comma"));
    assert_eq!(code("80kmh"), Some("unknown-unit"));
    assert_eq!(code("3 +"), Some("missing-value"));
    assert_eq!(code("3;"), Some("unexpected-text"));
    assert_eq!(code(""), Some("unexpected-text"));
}

fn show(text: &str, error: &SyntaxError) -> String {
    let mut shown = format!("error[{}]: {}\n", error.code, error.title);
    let mut start = 0;
    for line in text.lines() {
        writeln!(shown, "  | {line}").unwrap();
        let labels =
            std::iter::once(('^', &error.primary)).chain(error.secondary.iter().map(|label| ('-', label)));
        for (mark, Label { span, message }) in labels {
            if (start..=start + line.len()).contains(&span.range().start) {
                let indent = " ".repeat(text[start..span.range().start].chars().count());
                let marks = mark.to_string().repeat(span.text(text).chars().count().max(1));
                writeln!(shown, "  | {indent}{marks} {message}").unwrap();
            }
        }
        start += line.len() + 1;
    }
    if let Some(help) = &error.help {
        writeln!(shown, "  help: {help}").unwrap();
    }
    if let Some(fix) = &error.fix {
        writeln!(shown, "  fix: {} => {:?}", fix.title, fix.apply(text)).unwrap();
    }
    shown + "\n"
}
