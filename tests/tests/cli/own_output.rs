//! Every value that `railc` prints is accepted back, in a model and by `--set`.

use crate::Folder;

/// Its bounds are no decimals unless `n` is 1: a clock time past midnight, a span, a speed and a number.
const MODEL: &str = r#"const n = 7;
param "last arrival"; param stop in [0, 2 h]; param v: speed in [10 km/h, 200 km/h]; param extra: number in [0, 2];
boundary A, B, C, D;
segment s: A -- B length 1 km speed v;
segment r: C -- D takes 100 s;
train t { connection A -> B; }
train u { connection C -> D; supplement extra; }
constraint departure(t, A) = 23:59 + 1 s / n;
constraint arrival(t, B) - departure(t, A) <= 75 s + (n - 1) * 1 s / 3;
constraint arrival(u, D) - departure(u, C) <= 100 s + 12.5 s / n;
constraint departure(t, A) + 1 h <= "last arrival";
constraint n * stop <= 1 h 2 min 3.5 s;
"#;

const NAMES: [&str; 4] = ["\"last arrival\"", "stop", "v", "extra"];

/// What follows each parameter and one of the signs, up to the next word of a sentence.
fn values(text: &str, signs: &[&str]) -> Vec<(&'static str, String)> {
    let mut found = Vec::new();
    for (name, sign) in NAMES.into_iter().flat_map(|name| signs.iter().map(move |sign| (name, sign))) {
        for rest in text.split(&format!(" {name} {sign} ")).skip(1) {
            let ends = [" (rounded", " and ", ", ", ";", ".\n", "\n"].map(|end| rest.find(end));
            found.push((name, rest[..ends.into_iter().flatten().min().unwrap()].to_owned()));
        }
    }
    found
}

/// The model has a timetable at each value, whichever way it is given, and gets no warning.
fn assert_accepted(n: &str, values: &[(&str, String)]) {
    assert!(NAMES.iter().all(|name| values.iter().any(|value| value.0 == *name)), "{values:?}");
    for (name, value) in values {
        let folder = Folder::with(MODEL);
        folder.write("pasted.rail", format!("{MODEL}constraint {name} = {value};"));
        let setting = format!("{}={value}", name.trim_matches('"'));
        folder.run_words(&["synth", "m.rail", "--deny-warnings", "--set", n, "--set", &setting]).exits(0);
        folder.run_words(&["synth", "pasted.rail", "--deny-warnings", "--set", n]).exits(0);
    }
}

#[test]
fn the_bounds_of_a_region_read_back() {
    for n in ["n=1", "n=7"] {
        for format in ["text", "rail"] {
            let answer =
                Folder::with(MODEL).run_words(&["synth", "m.rail", "--set", n, "--format", format]).exits(0);
            let region = answer.stdout.split("Declared").next().unwrap();
            assert_accepted(n, &values(region, &["<=", ">="]));
        }
    }
}

#[test]
fn an_optimum_reads_back() {
    let goals = [
        ["--minimize", "last arrival"],
        ["--maximize", "stop"],
        ["--minimize", "v"],
        ["--maximize", "extra"],
    ];
    for n in ["n=1", "n=7"] {
        let answers = goals.map(|[flag, goal]| {
            Folder::with(MODEL).run_words(&["schedule", "m.rail", "--set", n, flag, goal]).exits(0).stdout
        });
        assert_accepted(n, &values(&answers.concat(), &["is"]));
    }
}
