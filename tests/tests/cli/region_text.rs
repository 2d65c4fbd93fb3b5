//! What is printed of a region reads back as constraints: the same region, or where it is rounded a part of it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use railc::{Search, Source, Status, Synthesis};

use crate::Folder;

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_source_is_the_region_and_the_text_lies_within_it(has_units: bool, rows in prop::collection::vec(row(), 1..4)) {
        let (parameters, constraints) = model(has_units, &rows);
        let first = synthesize(&format!("{parameters}{constraints}"));
        let pasted = synthesize(&format!("{parameters}{}", first.to_rail()));
        prop_assert_eq!(difference(&first, &pasted), None, "{}", first.to_rail());

        let text = first.to_full_text();
        prop_assert_eq!(first.region().is_empty(), text.starts_with("No timetable"));
        let lines = text.lines().skip_while(|line| !line.ends_with(" when")).filter(|line| line.starts_with("  "));
        let read: String = lines.map(|line| format!("constraint {};\n", without_remarks(&line[6..]))).collect();
        if !first.region().is_empty() {
            let whole = if text.contains("(rounded") { synthesize(&format!("{parameters}{constraints}{read}")) } else { first };
            prop_assert_eq!(difference(&whole, &synthesize(&format!("{parameters}{read}"))), None, "{}", text);
        }
    }

    #[test]
    fn a_projection_holds_the_values_that_some_timetable_has(
        rows in prop::collection::vec(row(), 1..5),
        point in prop::array::uniform2(0..12_u8),
    ) {
        let (parameters, constraints) = model(false, &rows);
        let either = constraints.replacen(";\nconstraint", " or", 1);
        let shadow = synthesize(&format!("{parameters}{either}")).only(&["b", "a"], &Search::new()).unwrap().to_rail();
        let at_point = |text: &str| synthesize(&format!("{parameters}{text}constraint a = {} and b = {};", point[0], point[1])).status();
        prop_assert_eq!(at_point(&shadow), at_point(&either), "{}", shadow);
        prop_assert_ne!(at_point(&shadow), Status::Incomplete);
        let words = shadow.lines().skip(1).flat_map(|line| line.split([' ', ';']));
        prop_assert_eq!(words.filter(|word| ["c", "d"].contains(word)).count(), 0, "{}", shadow);
    }
}

/// A train every half hour holds the line for ten minutes, and a freight train has to fit between two.
const DAY: &str = "
    param leaves in [06:00, 11:59];
    param v: speed in [20 km/h, 70 km/h];
    param spare in [0 s, 1 min];
    boundary A, B;
    segment line: A -- B length 10 km speed 100 km/h;
    for i in 0..12 {
        train t[i] { connection A -> B; speed 60 km/h; }
        constraint departure(t[i], A) = 06:00 + i * 30 min;
    }
    train goods { connection A -> B; speed v; }
    constraint departure(goods, A) = leaves;
";

#[test]
fn a_long_region_opens_with_ranges_and_a_table() {
    let folder = Folder::with(DAY);
    let brief = folder.run("synth m.rail").exits(0);
    let brief = brief
        .prints("leaves  06:10 to 06:21:25, and again every 30 min until 11:51:25")
        .prints("v       30 km/h to 70 km/h");
    let brief =
        brief.prints("60 km/h  06:10 to 06:20, and again every 30 min until 11:50").prints("rounded inwards");
    let full = folder.run("synth m.rail --inequalities").exits(0).prints("leaves + 10 km / v <= 06:30");
    assert!(full.stdout.starts_with(brief.stdout.split("\n\n").next().unwrap()));
}

#[test]
fn only_keeps_the_parameters_that_it_names() {
    let folder = Folder::with(DAY);
    folder
        .run("synth m.rail --only v")
        .exits(0)
        .prints("v >= 30 km/h\n")
        .prints("leaves and spare to be chosen");
    let answer = folder.run("synth m.rail --only v,spare --format json").exits(0).json();
    assert_eq!(answer["parameters"], serde_json::json!(["1/v", "spare"]));
    assert!(!answer.to_string().contains("leaves"));
    folder
        .run("synth m.rail --only v,laeves")
        .exits(2)
        .says("no parameter `laeves`")
        .says("it has leaves, v, spare");
}

#[test]
fn only_reads_quoted_and_indexed_names() {
    let folder = Folder::with(
        "param \"a, b\", p[1..2, 1..2]; constraint \"a, b\" >= p[1, 2] + 3 and p[1, 2] >= p[2, 1] + 1;",
    );
    folder
        .run_words(&["synth", "m.rail", "--only", "\"a, b\",p[2, 1]"])
        .exits(0)
        .prints("\"a, b\" >= p[2,1] + 4");
    folder.run("synth m.rail --only p").exits(0).prints("p[1,2] >= p[2,1] + 1");
}

type Row = ([i8; 4], &'static str, i8, u8);

/// The parameters, and a constraint for each row.
fn model(has_units: bool, rows: &[Row]) -> (&'static str, String) {
    let (parameters, terms, unit) = match has_units {
        true => (
            "param a, b in [0 s, 99 h]; param v: speed; param k: number;\n",
            ["a", "b", "700 m / v", "k * 11 s"],
            "70 s",
        ),
        false => ("param a, b, c, d;\n", ["a", "b", "c", "d"], "1"),
    };
    let stated = rows.iter().map(|(factors, operator, bound, divisor)| {
        let sum: Vec<_> =
            factors.iter().zip(terms).map(|(factor, term)| format!("{factor} * ({term})")).collect();
        format!("constraint {} {operator} {bound} * {unit} / {divisor};\n", sum.join(" + "))
    });
    (parameters, stated.collect())
}

fn row() -> impl Strategy<Value = Row> {
    let factor = prop_oneof![Just(0), -7..8_i8];
    (
        prop::array::uniform4(factor),
        prop::sample::select(&["<", "<=", "=", ">=", ">"][..]),
        -40..40_i8,
        1..9_u8,
    )
}

fn synthesize(text: &str) -> Synthesis {
    let model = Source::text("m.rail", text).load().unwrap_or_else(|error| panic!("{error} in\n{text}"));
    model.synthesize(&Search::new()).unwrap()
}

fn difference(one: &Synthesis, other: &Synthesis) -> Option<String> {
    let json = |synthesis: &Synthesis| serde_json::from_str(&synthesis.to_json()).unwrap();
    rail_tests::answer_difference(&json(one), &json(other))
}

/// Without `(about ...)` and `(rounded ...)`.
fn without_remarks(line: &str) -> String {
    let mut parts = line.split(" (");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |line, rest| line + rest.split_once(')').unwrap().1)
}
