//! What users read: a snapshot of each code's message, the explanations' examples, and fixes.

use rail_analysis::{Diagnostic, explain, explanations};

use crate::*;

fn is_syntax_code(code: &str) -> bool {
    rail_grammar::EXPLANATIONS.iter().any(|explanation| explanation.code == code)
}

#[test]
fn each_explanation_has_a_wrong_and_a_right_example() {
    for explanation in explanations() {
        assert_eq!(explain(explanation.code).unwrap().title, explanation.title);
        let (wrong, right) = (check_source(explanation.wrong), check_source(explanation.right));
        // The right way to write an import still needs its file.
        let is_excused = |code: &&str| is_syntax_code(explanation.code) && *code == "missing-import";
        assert!(codes(&right).iter().all(is_excused), "{}", rendered(&right));
        match explanation.code {
            // Only the synthesizer finds this one.
            "infeasible" => assert_eq!(rendered(&wrong), ""),
            "too-many-messages" => assert_eq!(codes(&wrong).last(), Some(&explanation.code)),
            code => {
                let found: Vec<_> = codes(&wrong).into_iter().filter(|found| !is_excused(found)).collect();
                assert_eq!(found, [code], "\n{}", rendered(&wrong));
            }
        }
    }
    assert!(explain("no-such-code").is_none());
}

#[test]
fn the_message_of_each_code() {
    for explanation in explanations().filter(|explanation| !is_syntax_code(explanation.code)) {
        if let Some(diagnostic) = check_source(explanation.wrong).diagnostics().last() {
            insta::assert_snapshot!(
                explanation.code,
                format!("{}\n{}", explanation.wrong, diagnostic.render(false))
            );
        }
    }
}

/// The messages of each piece after `base`. Every fix must mend the model.
fn gallery(base: &str, pieces: &[&str]) -> String {
    let shown = pieces.iter().map(|piece| {
        let source = format!("{base}{piece}");
        let checked = check_source(&source);
        assert_eq!(checked.diagnostics().len(), 1, "{piece}\n{}", rendered(&checked));
        let fixes = checked.diagnostics()[0].fixes.iter().map(|fix| {
            let fixed = applied(&source, fix);
            valid(&fixed);
            format!("fix: {}: {}\n", fix.title, fixed.lines().last().unwrap())
        });
        format!("{}{}\n", rendered(&checked), fixes.collect::<String>())
    });
    shown.collect()
}

#[test]
fn messages_about_names() {
    let base = "boundary A, B;\nstation halt, stop[1..2, 1..3], odd[1], odd[3];\nconst trains = 2;\n";
    let pieces = [
        "place p = Halt;",
        "place p = hatl; place q = hatl;",
        "place p = stpo[1, 1];",
        "place p = elsewhere;",
        "place p = stop;",
        "place p = stop[1..3, 1];",
        "place p = odd[2];",
        "place p = halt[1];",
        "for index in 1..2 { node n[indx]; }",
        "const c = trains * min;",
        "place p = odd3, odd3;",
        "place p = stops;",
        "param p in [1, inf];",
        "param p [0, 60]; constraint p >= 1;",
        "for i in 1..3 { node n; }",
    ];
    insta::assert_snapshot!("names", gallery(base, &pieces));
}

#[test]
fn messages_about_units() {
    let base = "boundary A, B;\nsegment a: A -- B takes 2 min;\ntrain t { connection A -> B; }\n";
    let pieces = [
        "param p in [10, 30];",
        "segment b: A -- B length 500 speed 80;",
        "const late = 30; constraint arrival(t, B) <= late;",
        "segment b: A -- B length 1 km speed 80 km/hr;",
        "segment b: A -- B length 1 km speed 20 m / s;",
        "segment b: A -- B length 1 km speed 2 km/min;",
        "constraint arrival(t, B) <= 2 km * 80 km/h;",
        "param v: speed; constraint 2 * v >= 80 km/h;",
        "param v: speed; segment b: A -- B takes 1 km / v - 30 s;",
        "param p in [5 min, 1 min];",
        "segment b: A -- B takes 1.5 m;",
        "constraint arrival(t, B) >= 1/2 min;",
        "segment b: A -- B length 1 km speed 800/11 km/h;",
        "constraint departure(t, A) = 0815;",
        "param v in [40 km/h, 80 km/h]; segment b: A -- B length 1 km speed v takes 2 km / v;",
        "param p [1 min, 2 min]; constraint arrival(t, B) >= p;",
        "segment b: A -- B takes 2:30;",
    ];
    insta::assert_snapshot!("units", gallery(base, &pieces));
}

#[test]
fn messages_about_routes() {
    let base = "boundary A, B, C;\nstation x, y;\nsegment a: A -- x takes 1;\nsegment m: x -- y takes 1;\n\
                segment b: y -- B takes 1;\n";
    let pieces = [
        "segment c: y -- C takes 1; transition y: m <-> b; train t { connection A -> x -> C; }",
        "segment c: y -- C takes 1; train t { connection A -> C; }",
        "train t { connection A -> y -> x -> B; }",
        "train t { connection A -> y -> A; }",
        "train t { connection A -> C; }",
        "segment c: B -- C takes 1; train t { connection A -> C; }",
        "boundary D; segment c: C -- D takes 1; train t { connection A -> D; }",
        "train t { connection A -> B; } constraint wait(t, A) >= 1;",
        "train t { connection A -> B; } constraint arrival(t, C) >= 1;",
    ];
    insta::assert_snapshot!("routes", gallery(base, &pieces));
}

fn only_message(source: &str) -> Diagnostic {
    check_source(source).diagnostics()[0].clone()
}

#[test]
fn a_message_shows_an_excerpt_however_large_the_source() {
    let padding = "/* é */ ".repeat(50_000);
    let source = format!("node x;{}{padding} node x; {padding}", "\n".repeat(99_999));
    insta::assert_snapshot!("excerpt", only_message(&source).render(false));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let drawn = only_message("node x, x; // \x1b[2J \u{202e} \u{2028} \x0c end").render(false);
    assert!(drawn.contains("// \u{fffd}[2J \u{fffd} \u{fffd} \u{fffd} end"), "{drawn}");
}

#[test]
fn colour_adds_nothing_but_colour() {
    let diagnostic = only_message(&format!("node x;{}node x;", "\r\n".repeat(20)));
    let colored = diagnostic.render(true);
    let mut pieces = colored.split('\x1b');
    let first = pieces.next().unwrap().to_owned();
    let plain: String = first + &pieces.map(|piece| piece.split_once('m').unwrap().1).collect::<String>();
    let trimmed = |text: &str| text.lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>();
    assert_ne!(colored, plain);
    assert_eq!(trimmed(&plain), trimmed(&diagnostic.render(false)));
    assert!(plain.contains("model.rail:21:6") && plain.contains(" 21 │ node x;"), "{plain}");
}
