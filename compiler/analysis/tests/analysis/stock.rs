//! Properties of trains, stock, number parameters, and copies.

use rail_analysis::check_source_with;
use rail_model::{ParameterKind, TrainId};

use crate::*;

#[test]
fn a_train_takes_from_its_stock_what_it_does_not_state() {
    let system = valid(&format!(
        "{TERMINUS} train u: emu {{ connection A -> town; dwell 1 min; braking 0.5 m/s^2; }}
         stock emu {{ length 500 ft; speed 20 m/s; acceleration 1 m/s²; supplement 5 %; dwell 9 s; buffer 7 s; }}"
    ));
    let train = &system.trains[1].definition;
    let rates = train.rates.as_ref().unwrap();
    assert_eq!(
        [&train.length, &rates.acceleration, &rates.braking].map(Number::to_string),
        ["762/5", "1", "1/2"]
    );
    let times = [train.pace.as_ref().unwrap(), &train.supplement, &train.dwell, &train.buffer];
    assert_eq!(times.map(|time| linear_text(&system, time)), ["1/20", "1/20", "60", "7"]);
}

#[test]
fn a_train_has_both_rates_or_neither() {
    let with = |stock: &str, own: &str| {
        format!("stock s {{ {stock} }} train u: s {{ connection A -> town; {own} }}")
    };
    each_fails(TERMINUS, "one-rate", &[&with("braking 1 m/s²;", ""), &with("", "acceleration 1 m/s²;")]);
    each_fails(
        TERMINUS,
        "invalid-value",
        &[&with("braking -1 m/s²;", "acceleration 1 m/s²;"), &with("supplement -1 %;", "")],
    );
    each_fails(
        TERMINUS,
        "wrong-dimension",
        &[&with("braking 1 m/s;", "acceleration 1 m/s²;"), &with("supplement 1 min;", "")],
    );
    each_fails(TERMINUS, "given-twice", &[&with("dwell 1 s; dwell 1 s;", "")]);
    each_fails(TERMINUS, "unknown-name", &["train u: nothing { connection A -> town; braking 1 m/s²; }"]);
    each_fails(TERMINUS, "wrong-kind", &["train u: t { connection A -> town; }"]);
    each_fails(TERMINUS, "duplicate-name", &["stock town { }"]);
}

#[test]
fn a_number_parameter_has_no_unit_and_scales_a_constant() {
    assert_eq!(takes("param k: number;", "(1 + k) * 2 min"), "120*k + 120");
    assert_eq!(takes("param k: number in [0, 50 %];", "10 - 20 * k"), "-20*k + 10");
    let system = valid("param k: number in [5 %, 2];");
    let k = &system.parameters[0];
    assert_eq!((k.kind, &k.low, system.has_units), (ParameterKind::Number, &number("1/20"), false));
    let base = &format!("{METRIC_LINE} param k: number; param p;");
    each_fails(base, "missing-unit", &["buffer k;", "minimize k;"]);
    each_fails(base, "nonlinear", &["buffer k * p;", "buffer 1 s / k;"]);
    each_fails(base, "wrong-dimension", &["stock s { supplement p; }", "param q in [0, 30 %];"]);
}

#[test]
fn a_setting_fixes_a_number_parameter() {
    let source = "param k: number in [0, 50 %]; boundary A, B; segment s: A -- B takes 10; train t { connection A; supplement k; }";
    for source in [source, &source.replace("takes 10", "takes 10 s")] {
        let time = |setting| first_step(check_source_with(source, &[setting]).unwrap().system().unwrap());
        assert_eq!([time("k=20 %"), time("k=1/2"), time("k=0")], ["12", "15", "10"]);
        assert!(
            check_source_with(source, &["k=51%"]).is_err()
                && check_source_with(source, &["k=0.1 s"]).is_err()
        );
    }
}

#[test]
fn a_copy_of_a_copy_adds_up_the_shifts() {
    let system = valid(&format!("train w = u + p - 9; train u = t + 5; param p; {LINE}"));
    let shift = |index: usize| {
        system.trains[index]
            .copy_of
            .as_ref()
            .map(|original| (original.train, linear_text(&system, &original.shift)))
    };
    assert_eq!(
        [0, 1, 2].map(shift),
        [Some((TrainId(2), "p + -4".into())), Some((TrainId(2), "5".into())), None]
    );
    assert!(Arc::ptr_eq(&system.trains[0].steps, &system.trains[2].steps));
}

#[test]
fn a_cycle_of_copies_is_one_error() {
    let cycles = [
        "train u = u + 1;",
        "train w = u + 1; train u = v + 1; train v = u + 1; constraint arrival(w, A) >= 0;",
    ];
    each_fails(LINE, "cyclic-copy", &cycles);
    each_fails(LINE, "impossible-visit", &["train u = t + 1; constraint arrival(u, A) >= 0;"]);
    each_fails(LINE, "misplaced-visit", &["train u = t + arrival(t, B);"]);
    each_fails(LINE, "wrong-kind", &["stock s { } train u = s + 1;"]);
}
