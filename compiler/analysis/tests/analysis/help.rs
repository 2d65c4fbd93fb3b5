//! Advice must not lead to another mistake. Every fix, and all code that a help text shows, is tried out.

use rail_analysis::{Diagnostic, explanations};
use rail_grammar::{Unit, parse, parse_expression, tokenize};
use rail_model::Sense;

use crate::*;

/// Mistakes beyond the explanations' own, by the model that they are added to.
const MISTAKES: &[(&str, &[&str])] = &[
    (
        LINE,
        &[
            "const run = base + 1; constraint run >= 0;",
            "param p[1..2]; constraint p[1] + p[2] <= limit;",
            "train u { connection A -> halt -> halt -> B; }",
            "train u { connection A -> Halt; }",
            "train u { connection halt -> B; }",
            "segment c: A -- elsewhere takes 1;",
            "segment c: halt -- halt2 takes 1; transition halt: a <-> b;",
            "train u: emu { connection A; }",
            "constraint arrival(t[1], B) >= 0;",
            "constraint arrival(t, A) >= 0;",
            "constraint wait(t, B) >= 0;",
            "const N = 2; for i in N { train u[i] { connection A; } }",
            "const gap = [1, 2]; for g in gap { buffer g; }",
            "param p[1..2]; for q in p { constraint q <= 9; }",
            "param p[1..2]; constraint arrival(p, B) >= p[1] + p[2];",
            "constraint arrival(halt[1], B) >= 0;",
            "for stop in halt, B { constraint arrival(t, stpo) >= 0; }",
            "minimize transfer(departure(t, A), arrival(t, B));",
            "param p in [9, 2]; buffer p;",
            "param p; buffer p - 3;",
            "param p; closed a from p to 9;",
            r#"node "St. Anna"; segment "side 1": halt -- "St. Anna" takes 1;"#,
            r#"train "IC 5"[1] { connection A; } constraint arrival("IC 5", B) >= 0;"#,
            r#"train "IC 5" { connection A; } constraint arrival("IC5", B) >= 0;"#,
            r#"train "IC 5" { connection A; } constraint departure("IC 5", B) >= 0;"#,
            r#"boundary "New Town"; segment "c d": halt -- "New Town" takes 1; transition halt: a <-> b;
               train u { connection A -> "New Town"; }"#,
        ],
    ),
    (
        METRIC_LINE,
        &[
            "param p in [10, 30]; buffer p;",
            "const late = 300; constraint arrival(t, B) <= late;",
            "segment c: A -- B length 500 speed 80;",
            "segment c: A -- B length 1 km speed 80 km/hr;",
            "segment c: A -- B length 1 km speed 800/11 km/h;",
            "segment c: A -- B takes 1.5 m;",
            "segment c: A -- B length 1 km;",
            "param v: speed; buffer v;",
            "param v in [40 km/h, 80 km/h]; buffer 2 km / v;",
            "param k in [0, 30 %]; stock s { supplement k; }",
            "param p [1 min, 2 min]; buffer p;",
            "param p in [23:00, 01:00]; constraint departure(t, A) = p;",
            "param p in [09:00, 08:00]; constraint departure(t, A) = p;",
            "param k: number; minimize k;",
            "stock s { acceleration 1 m/s2; }",
            "stock s { acceleration 1 m/s/s; }",
            "stock s { braking 3 km/h/s; }",
            "stock s { acceleration 1 m/s; }",
            "stock s { acceleration 1; }",
            "stock s { supplement 1 min; }",
            "constraint departure(t, A) = 0815;",
            "constraint wait(t, halt) >= 0:30;",
            "constraint departure(t, A) = 23:50; constraint departure(t, halt) >= 00:10;",
            "constraint departure(t, A) = 23:50; closed b from 00:30 to 04:00;",
        ],
    ),
    (
        TERMINUS,
        &[
            "train u { connection A -> town -> A; }",
            "train u { connection A -> track[1] -> A; }",
            "train u { connection A -> reverse(end[1]) -> A; }",
            "train u { connection reverse(town) -> A; }",
            "train u { connection A -> town -> reverse(town) -> A; }",
            "train u { connection A -> reverse(town) -> A; length 300 m; }",
            "train u { connection A -> reverse(town) -> A; braking 1 m/s²; }",
            "param v: speed; train u { connection A -> town; speed v; acceleration 1 m/s²; braking 1 m/s²; }",
            "train u { connection town -> reverse(town); }",
        ],
    ),
];

/// Code that shows how something is written in general, and is not meant for the place of the message.
const ILLUSTRATIONS: &[&str] =
    &["a < b or a > b", "t[1..3]", "for i in ... { ... t[i] ... }", "reverse(...)"];

/// What a reader might put for a gap in the code, such as `...` or `NAME`.
const GAPS: [&str; 9] = ["NAME", "...", "FROM", "TO", "BOUNDARY", "low", "high", "TIME", "VALUE"];
const FILLINGS: [&str; 8] = ["fresh", "1", "A", "1 s", "0", "99", "B", "1 m"];

fn wrong_models() -> impl Iterator<Item = String> {
    let more =
        MISTAKES.iter().flat_map(|(base, pieces)| pieces.iter().map(move |piece| format!("{base}\n{piece}")));
    let is_small = |code: &str| !code.contains("too-") && !code.ends_with("-limit") && code != "infeasible";
    let explained = explanations().filter(move |explanation| is_small(explanation.code));
    explained.map(|explanation| explanation.wrong.to_owned()).chain(more)
}

/// Whether the message is gone from the edited model, and none is new.
fn is_mended(before: &Checked, message: &Diagnostic, edited: &str) -> bool {
    let same = |a: &Diagnostic, b: &Diagnostic| (a.code, &a.title) == (b.code, &b.title);
    // Errors hide the warnings about unused names, and a syntax error hides that an import is missing.
    let was_hidden = |found: &Diagnostic| {
        before.has_errors()
            && matches!(
                found.code,
                "unused-parameter" | "unused-constant" | "unconnected-node" | "missing-import"
            )
    };
    let was_there = |found: &Diagnostic| before.diagnostics().iter().any(|old| same(old, found));
    check_source(edited)
        .diagnostics()
        .iter()
        .all(|found| !same(found, message) && (was_there(found) || was_hidden(found)))
}

#[test]
fn every_fix_ends_its_message_and_brings_no_other() {
    let (mut tried, mut faults) = (0, Vec::new());
    for source in wrong_models() {
        let checked = check_source(&source);
        assert!(!checked.diagnostics().is_empty(), "no mistake in\n{source}");
        for message in checked.diagnostics() {
            for fix in &message.fixes {
                tried += 1;
                let edited = applied(&source, fix);
                if !is_mended(&checked, message, &edited) {
                    faults.push(format!(
                        "{}: {}\n{}",
                        message.code,
                        fix.title,
                        rendered(&check_source(&edited))
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert!(tried > 50, "{tried}");
}

/// The code between backticks, apart from what only refers to a word of the language or of the model.
fn code_in<'a>(help: &'a str, source: &str) -> Vec<&'a str> {
    let pieces: Vec<_> = help.split('`').collect();
    let is_code = |before: &str, shown: &str| {
        let is_offered = ["use ", "one of ", "mean ", "write ", "write just ", "as in "]
            .iter()
            .any(|verb| before.ends_with(verb));
        let is_one_name = matches!(
            parse_expression(shown).map(|parsed| parsed.kind),
            Ok(rail_grammar::ast::ExprKind::Name(_))
        );
        if is_one_name {
            is_offered
        } else {
            tokenize(shown).len() > 1 && Unit::from_text(shown).is_none() && !source.contains(shown)
        }
    };
    pieces.chunks_exact(2).filter(|pair| is_code(pair[0], pair[1])).map(|pair| pair[1]).collect()
}

fn filled(code: &str) -> Vec<String> {
    match GAPS.iter().find(|gap| code.contains(**gap)) {
        None => vec![code.to_owned()],
        Some(gap) => FILLINGS.iter().flat_map(|filling| filled(&code.replacen(gap, filling, 1))).collect(),
    }
}

/// The model with the code added at its end, or put in the place of some words near a label of the message.
fn placements(source: &str, message: &Diagnostic, code: &str) -> impl Iterator<Item = String> {
    const NEAR: usize = 4;
    let tokens = tokenize(source);
    let mut ranges = vec![source.len()..source.len(), message.primary.location.span.range()];
    for label in [&message.primary].into_iter().chain(&message.secondary) {
        let span = label.location.span;
        let first = tokens.partition_point(|token| token.span.end <= span.start);
        let last = tokens.partition_point(|token| token.span.start < span.end);
        let near = &tokens[first.saturating_sub(NEAR)..tokens.len().min(last + 2 * NEAR)];
        for (at, from) in near.iter().enumerate() {
            ranges.push(from.span.end as usize..from.span.end as usize);
            let touching =
                near[at..].iter().filter(|to| from.span.start <= span.end && span.start <= to.span.end);
            ranges.extend(touching.map(|to| from.span.to(to.span).range()));
        }
    }
    ranges.into_iter().map(move |range| format!("{} {code} {}", &source[..range.start], &source[range.end..]))
}

/// Whether some way of putting the code into the model mends it.
fn can_mend(source: &str, checked: &Checked, message: &Diagnostic, code: &str) -> bool {
    // The other test tries the fixes, which may also mend further places of one mistake.
    let start = code.split("...").next().unwrap();
    if message.fixes.iter().any(|fix| applied(source, fix).contains(start)) && !source.contains(start) {
        return true;
    }
    let versions = filled(code);
    let appended = versions.iter().map(|version| format!("{source}\n{version}"));
    let mut edited = appended.chain(versions.iter().flat_map(|version| placements(source, message, version)));
    edited.any(|edited| parse(&edited).errors.is_empty() && is_mended(checked, message, &edited))
}

#[test]
fn all_code_in_a_help_text_ends_its_message_and_brings_no_other() {
    let (mut tried, mut faults) = (0, Vec::new());
    for source in wrong_models() {
        let checked = check_source(&source);
        for message in checked.diagnostics() {
            let (mut source, mut help) = (source.clone(), message.help.as_deref().unwrap_or_default());
            if let ["change ", old, " to ", new, rest] = help.splitn(5, '`').collect::<Vec<_>>()[..] {
                (source, help) = (source.replace(old, new), rest);
            }
            for code in code_in(help, &source).into_iter().filter(|code| !ILLUSTRATIONS.contains(code)) {
                tried += 1;
                let is_right = match help.contains(&format!("is written like `{code}`")) {
                    true => [code, &format!("train t {{ {code} }}")]
                        .iter()
                        .any(|text| parse(text).errors.is_empty()),
                    false => can_mend(&source, &checked, message, code),
                };
                if !is_right {
                    faults.push(format!("{}: `{code}` in \"{help}\"", message.code));
                }
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert!(tried > 50, "{tried}");
}

#[test]
fn the_code_in_the_help_for_an_objective_is_an_objective() {
    let checked = check_source(&format!("{TERMINUS} train u {{ connection town -> A; }} param finish;"));
    assert!(checked.objective(Sense::Minimize, "arrival(t, A) + arrival(u, A)").is_ok());
    for wrong in ["finsh", "departure(u, A)", "transfer(departure(t, A), arrival(u, A))"] {
        let help = checked.objective(Sense::Minimize, wrong).unwrap_err().help.unwrap();
        let [code] = code_in(&help, "")[..] else { panic!("{help}") };
        assert!(checked.objective(Sense::Minimize, code).is_ok(), "{help}");
    }
}
