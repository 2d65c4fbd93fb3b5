//! What the emitted files look like, and that any name and text survive in them.

use std::collections::BTreeSet;

use rail_analysis::check_source;
use rail_pta::{ImitatorFiles, automata, dot, imitator, smt2};
use rail_tests::generator::system_of;

pub const EXAMPLE: &str = "\
param works in [0, 60];
param finish;
boundary A, B;
station halt;
segment west: A -- halt takes works;
segment east: halt -- B takes 4;
train local { connection A -> halt -> B; segment west takes 5; }
train express { connection A -> B; }
constraint wait(local, halt) >= 3;
constraint departure(local, A) <= departure(express, A);
constraint arrival(express, B) < finish;
";

const AWKWARD_NAMES: &str = "\
param stop, stop_2, now, R, mod, and, true, x_t_1, 時間, Zürich, Zurich;
boundary A, E, _;
station Straße;
segment done[-1]: A -- Straße takes stop + mod + x_t_1;
segment done_m1: Straße -- E takes 1/3 * 時間 + R;
segment step: _ -- E takes Zürich + and + true;
train t[1] { connection A -> E; }
train t_1 { connection E -> A; }
train U { connection _ -> E; }
train constraint1 { connection _; }
constraint arrival(t[1], E) /* (* *) *) */
    <= now + stop_2 - Zurich;
";

/// Every rule that has automata or assertions of its own.
const RAILWAY: &str = "\
param gap, safety;
boundary A;
node x, end;
segment line: A -- x takes 4 buffer safety;
platform stub: x -- end takes 1;
closed stub from 20 to 30;
train shuttle { connection A -> reverse(stub) -> A; dwell 2; }
train later = shuttle + gap;
constraint arrival(shuttle, x, 2) <= 9 or departure(shuttle, A) >= 40;
minimize arrival(later, A);
";

/// Names that are keywords of some tool, hold its special characters, or look like what a printer makes up.
pub const QUOTED_NAMES: &str = r#"
param forall, synt_var, "a|b", "a%7Cb", "back\N", "and'", and, "+", "<=", "@x", ".y", "0.0", "Real", "1/w",
    "exists on (* to B", "arrival(EG, B)", "<b>&amp;</b>", "; x", "x_EG", "sin", "int_div";
boundary "A *) end", B;
node "x -> y";
segment "(*": "A *) end" -- B takes forall + synt_var + "a|b" + 2 * "a%7Cb" + "back\N" + "and'" + 3 * and;
segment "]]>": "A *) end" -- "x -> y" takes "+" + "<=" + "@x" + ".y" + "0.0" + "Real" + "1/w" + "int_div";
platform "Ü 東": "x -> y" -- B takes "exists on (* to B" + "<b>&amp;</b>" + "; x" + "x_EG" + "sin";
train exists { connection "A *) end" -> B; }
train EG { connection "A *) end" -> "Ü 東" -> B; }
constraint arrival(exists, B) <= 50;
constraint arrival(EG, B) <= "arrival(EG, B)";
constraint departure(EG, "A *) end") >= 50;
"#;

/// Valid models at the edges of what a printer must handle. The peers run them all.
pub const AWKWARD_MODELS: &[&str] = &[
    AWKWARD_NAMES,
    QUOTED_NAMES,
    RAILWAY,
    "param p, q; constraint p < 1 or q > 2 and p > 3 or 2 < 1;",
    // A shift of either sign, between trains that may wait and have a choice of tracks.
    "param p, J; boundary A, B; signal s; segment a: A -- s takes 2; segment b: s -- B takes 3; segment c: s -- B takes 1;
     transition s: a -> b, c; train u = t + (p - 5); train t { connection A; } constraint arrival(t, B) <= J;",
    // A closure of no length, at the instant of a move, on a node that needs no lock.
    "param p, q; boundary A, B; node x; segment a: A -- x takes 1; segment b: x -- B takes 2; closed a, x from p to p + q;
     train t { connection A; } constraint departure(t, A) = 3;",
    "param k: number in [0, 1]; param J; boundary A, B; segment a: A -- B takes 4;
     train t { connection A; supplement k; } constraint arrival(t, B, 1) <= J;",
    "",
    "param unread in [2, 5];",
    "param p, q; constraint p + 1 < 2 * q;",
    "param p; constraint p < 0;",
    "constraint 2 < 1;",
    "param p; boundary A, B; segment a: A -- B takes p; train t { connection A; } constraint arrival(t, B) <= -1;",
    "param p, J; boundary A, B; segment a: A -- B takes 123456789012345678901234567890 * p / 7 + 0.000000000000000000001;
     train t { connection A; } constraint arrival(t, B) < J;",
    "param p, q; boundary A, B; node x; place near = x; segment a: A -- x takes 1; segment b: x -- B takes 2;
     train t { connection A; } constraint arrival(t, x) - arrival(t, near) >= p - q;",
];

#[test]
fn imitator_input() {
    let ImitatorFiles { model, property, .. } = files(EXAMPLE);
    insta::assert_snapshot!(format!("{EXAMPLE}\n{model}\n{property}"));
}

#[test]
fn graphviz_input() {
    insta::assert_snapshot!(dot(&system_of(&check_source(EXAMPLE)).unwrap()));
}

#[test]
fn smt_lib_input() {
    insta::assert_snapshot!(smt2(&system_of(&check_source(EXAMPLE)).unwrap()));
}

#[test]
fn imitator_input_for_the_railway_rules() {
    let ImitatorFiles { model, property, .. } = files(RAILWAY);
    insta::assert_snapshot!(format!("{RAILWAY}\n{model}\n{property}"));
}

#[test]
fn smt_lib_names_are_those_of_the_manual() {
    let script = smt2(&system_of(&check_source(RAILWAY)).unwrap());
    for symbol in [
        "|gap| Real",
        "|later on line to x| Bool",
        "|shuttle on line to x: departure| Real",
        "|shuttle on line to x: arrival rank| Real",
        "|shuttle on stub to end: platform arrival| Real",
        "|shuttle on stub to x: departure| Real",
        "|arrival(shuttle, x, 2)| Real",
        "|arrival(later, A) happens| Bool",
    ] {
        assert!(script.contains(&format!("(declare-const {symbol})")), "{symbol} is missing in\n{script}");
    }
}

#[test]
fn quoted_names_stay_text_and_apart() {
    let system = system_of(&check_source(QUOTED_NAMES)).unwrap();
    let script = smt2(&system);
    let declared = script.lines().filter_map(|line| line.strip_prefix("(declare-const |")?.rsplit_once('|'));
    let declared: Vec<&str> = declared.map(|(symbol, _)| symbol).collect();
    assert!(declared.iter().all(|symbol| !symbol.contains(['|', '\\'])), "{declared:?}");
    assert_eq!(BTreeSet::from_iter(&declared).len(), declared.len(), "{declared:?}");

    let ImitatorFiles { model, property, parameters } = files(QUOTED_NAMES);
    assert_eq!(parameters[..4], ["forall_2", "synt_var_2", "a_b", "a_7Cb"]);
    assert!(property.contains("loc[exists_train]") && property.contains("loc[EG_train]"), "{property}");
    assert_eq!(model.matches("(*").count(), model.matches("*)").count());
    assert!(model.lines().all(|line| line.matches("(*").count() <= 1), "{model}");

    let drawing = dot(&system);
    assert!(drawing.contains("&lt;b&gt;&amp;amp;&lt;/b&gt;") && !drawing.contains("]]>"), "{drawing}");
}

#[test]
fn sizes_grow_with_the_signals_and_not_with_the_journeys() {
    let sizes = |signals: usize| {
        let source = format!(
            "const N = {signals}; boundary n[0], n[N + 1]; signal n[1..N];
            for i in 0..N {{ segment s[i]: n[i] -- n[i + 1] length 2 km speed 100 km/h; }}
            train t {{ connection n[0]; length 100 m; acceleration 1 m/s^2; braking 1 m/s^2; }}
            train u = t + 10 min;"
        );
        let system = system_of(&check_source(&source)).unwrap();
        let network = automata(&system);
        let locations = network.automata.iter().flat_map(|automaton| &automaton.locations);
        [locations.map(|location| location.transitions.len()).sum(), smt2(&system).lines().count()]
    };
    let (twenty, forty) = (sizes(20), sizes(40));
    assert!(forty[0] < 3 * twenty[0] && forty[1] < 3 * twenty[1], "{twenty:?} and {forty:?}");
}

#[test]
fn names_are_kept_where_imitator_allows_and_listed_where_not() {
    let ImitatorFiles { model, parameters, .. } = files(AWKWARD_NAMES);
    let expected = "stop_3 stop_2 now R mod and_2 true x_t_1 u6642u9593 Zurich_2 Zurich";
    assert_eq!(parameters.join(" "), expected);
    for change in [
        "parameter stop is stop_3",
        "train t[1] is t_1_2",
        "train U is U_train",
        "segment done[-1] is done_m1_2",
    ] {
        assert!(model.contains(change), "{change} is missing in\n{model}");
    }
    let automata = model.lines().filter_map(|line| line.strip_prefix("automaton "));
    let variables = model.lines().filter_map(|line| Some(line.split_once(" : ")?.0.trim()));
    let declared: Vec<&str> = automata.chain(variables).collect();
    assert_eq!(BTreeSet::from_iter(&declared).len(), declared.len(), "{declared:?}");
}

#[test]
fn source_text_cannot_leave_a_comment() {
    let model = files(AWKWARD_NAMES).model;
    let line = model.lines().find(|line| line.contains("constraint arrival")).unwrap();
    assert_eq!(
        line,
        "(* model.rail:11: constraint arrival(t[1], E) /* ( * * ) * ) */ <= now + stop_2 - Zurich; *)"
    );
}

fn files(source: &str) -> ImitatorFiles {
    let checked = check_source(source);
    imitator(&system_of(&checked).unwrap(), &checked.source_map())
}
