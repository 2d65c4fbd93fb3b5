//! Numbers, units, constants and parameters.

use rail_model::ParameterKind;

use crate::*;

#[test]
fn arithmetic_is_exact_with_the_usual_precedence() {
    assert_eq!(takes("", "0.1 + 0.2"), "3/10");
    assert_eq!(takes("", "2 + 3 * 4 - -1"), "15");
    assert_eq!(takes("", "(2 + 3) * 4 / 8 / 5"), "1/2");
    assert_eq!(takes("", "9 - 4 - 3"), "2");
    assert_eq!(takes("", "100000000000000000000000 / 3"), "100000000000000000000000/3");
    each_fails(
        "param p;",
        "division-by-zero",
        &["const c = 1 / 0;", "constraint p / (p - p) <= 1;", "const c = 1 km / 0 km/h;"],
    );
}

#[test]
fn units_convert_to_seconds_and_metres() {
    for (expression, seconds) in [
        ("90 s", "90"),
        ("1.5 min", "90"),
        ("2 h", "7200"),
        ("2 km / 80 km/h", "90"),
        ("30 m / 4 m/s", "15/2"),
        ("1609.344 m / 60 mph", "60"),
        ("08:15", "29700"),
        ("08:15:30", "29730"),
        ("25:00 - 24:00", "3600"),
        ("10 m/s * 1 min / 20 m/s", "30"),
        ("3 km * (1 min / 1 km)", "180"),
    ] {
        assert_eq!(takes("", expression), seconds, "{expression}");
    }
}

#[test]
fn the_system_knows_whether_it_has_units_and_clock_times() {
    let kind = |source: &str| (valid(source).has_units, valid(source).has_clock_times);
    assert_eq!(kind("const c = 3; // 3 min"), (false, false));
    assert_eq!(kind("const c = 3 m;"), (true, false));
    assert_eq!(kind("const c = 03:00;"), (true, true));
}

#[test]
fn with_units_a_bare_number_other_than_zero_is_no_duration() {
    each_fails(
        METRIC_LINE,
        "missing-unit",
        &[
            "constraint arrival(t, B) <= 30;",
            "constraint 30 >= arrival(t, B);",
            "constraint 10 <= arrival(t, B) <= 30;",
            "constraint arrival(t, B) <= 1 min + 30;",
            "param p in [1, 5];",
            "const c = 30; segment c1: A -- B takes c; segment c2: A -- B takes c;",
            "transition halt: a <-> b takes 1;",
        ],
    );
    each_is_valid(
        METRIC_LINE,
        &[
            "constraint 0 <= departure(t, A) + 0 <= 1 h;",
            "const z = 1 - 1; param p in [z, 1 s];",
            "constraint 1 <= 2;",
        ],
    );
    each_fails(
        "boundary A, B; segment s: A -- B takes 3;",
        "missing-unit",
        &["const c = 08:00;", "for i in 1..0 { param p in [0, 1 s]; }"],
    );
}

#[test]
fn a_bare_zero_stands_for_any_kind_in_a_product() {
    assert_eq!(takes("const detour = 0;", "1 min + detour / 80 km/h"), "60");
    assert_eq!(takes("const lost = 0;", "(1 km + lost * 72 km/h) / 20 m/s"), "50");
    each_fails(METRIC_LINE, "wrong-dimension", &["segment c: A -- B takes 0 * 1 km;"]);
}

#[test]
fn lengths_and_speeds_always_need_units() {
    each_fails(
        LINE,
        "missing-unit",
        &[
            "segment c: A -- B length 500 speed 80;",
            "param v: speed in [1, 2];",
            "train u { connection A; speed 5; }",
        ],
    );
}

#[test]
fn dimensions_must_fit() {
    each_fails(
        METRIC_LINE,
        "wrong-dimension",
        &[
            "const c = 1 km + 1 s;",
            "segment c: A -- B takes 3 m;",
            "segment c: A -- B takes 0 m;",
            "segment c: A -- B takes 2 s * 3 s;",
            "segment c: A -- B length 3 s speed 1 m/s;",
            "segment c: A -- B length 3 m speed 1 km;",
            "param p in [1 km, 3 km];",
            "const d = 5 m; segment c: A -- B takes d; constraint arrival(t, B) <= d;",
            "param v: speed in [0, 3 s];",
            "constraint arrival(t, B) <= 80 km/h;",
            "param p; constraint p * 1 s <= 1 s;",
        ],
    );
}

#[test]
fn a_domain_is_narrowed_by_its_bounds() {
    let domain = |declaration: &str| {
        let parameter = valid(declaration).parameters[0].clone();
        (parameter.kind, parameter.low.to_string(), parameter.high.map(|high| high.to_string()))
    };
    let (duration, speed) = (ParameterKind::Duration, ParameterKind::Speed);
    assert_eq!(domain("param p;"), (duration, "0".into(), None));
    assert_eq!(domain("param p: duration in [2, 2];"), (duration, "2".into(), Some("2".into())));
    assert_eq!(domain("param p in [-5, 3];"), (duration, "0".into(), Some("3".into())));
    assert_eq!(domain("param v: speed;"), (speed, "0".into(), None));
    assert_eq!(domain("param v: speed in [10 m/s, 20 m/s];"), (speed, "1/20".into(), Some("1/10".into())));
    assert_eq!(domain("param v: speed in [0, 20 m/s];"), (speed, "1/20".into(), None));
    assert_eq!(domain("param v: speed in [0 km/h, 20 m/s];"), (speed, "1/20".into(), None));
    each_fails(
        "",
        "empty-domain",
        &[
            "param p in [3, 2];",
            "param p in [-2, -1];",
            "param v: speed in [0, 0];",
            "param p[1..9] in [1, 0];",
        ],
    );
    each_fails("param q;", "not-constant", &["param p in [0, q];", "param p in [0, p];"]);
}

#[test]
fn a_constant_holds_no_parameter_and_no_visit() {
    each_fails(
        "param p; param v: speed;",
        "not-constant",
        &["const c = p;", "const c = 0 * p;", "const c = v;", "const c = 1 km / v;"],
    );
    each_fails(
        LINE,
        "misplaced-visit",
        &["const c = arrival(t, B);", "const c = wait(t, halt);", "segment c: A -- B takes wait(t, halt);"],
    );
}

#[test]
fn constants_form_no_cycle() {
    let checked =
        gives("const user = b; const a = b + 1; const b = c; const c = a * 2;", &["cyclic-constant"]);
    assert!(checked.diagnostics()[0].message().contains("a -> b -> c -> a"));
    assert_eq!(takes("const d = b + c; const b = a; const c = a + b; const a = 1;", "d"), "3");
}

#[test]
fn expressions_are_linear_in_the_parameters() {
    assert_eq!(takes("param p, q;", "2 * (p + 3) + q / 4 - p"), "p + 1/4*q + 6");
    assert_eq!(takes("param p, q;", "(p - p + 2) * q"), "2*q");
    each_fails(
        "param p, q;",
        "nonlinear",
        &[
            "constraint p * q <= 1;",
            "constraint p * p <= 1;",
            "constraint 1 / p <= 1;",
            "constraint p / p <= 1;",
        ],
    );
    each_fails(LINE, "nonlinear", &["param p; constraint p * arrival(t, B) <= 1;"]);
}

#[test]
fn a_speed_parameter_stands_after_speed_or_divides_a_constant_length() {
    assert_eq!(takes("param v: speed; const L = 1 km;", "2 * L / v + 5 s + (3 m / (v)) * 2"), "2006*1/v + 5");
    let base = &format!("{METRIC_LINE} param p; param v, w: speed;");
    each_is_valid(
        base,
        &[
            "segment c: A -- B length 1 m speed v;",
            "train u { connection A; speed (v); }",
            "constraint 1 km / v <= 1 km / w + p;",
        ],
    );
    each_fails(
        base,
        "misplaced-speed",
        &[
            "train u { connection A; speed 2 * v; }",
            "train u { connection A; speed v + 1 m/s; }",
            "train u { connection A; speed v / 2; }",
            "constraint v <= p;",
            "constraint 1 / v * 1 km <= p;",
            "constraint 1 s / v <= p;",
            "constraint 1 km / (2 * v) <= p;",
            "constraint p * 1 m/s / v <= p;",
        ],
    );
    each_fails(
        base,
        "not-constant",
        &["train u { connection A; speed p; }", "train u { connection A; speed p * 1 m/s / 1 s; }"],
    );
    each_fails(base, "nonlinear", &["train u { connection A; speed 1 km / p; }"]);
}

#[test]
fn lengths_are_constants_and_speeds_positive() {
    each_fails(METRIC_LINE, "not-constant", &["param p; train u { connection A; length p * 1 m/s; }"]);
    each_fails(
        METRIC_LINE,
        "invalid-value",
        &[
            "train u { connection A; length -1 m; }",
            "train u { connection A; speed 0; }",
            "segment c: A -- B length 1 m speed -1 m/s;",
        ],
    );
    each_is_valid(
        METRIC_LINE,
        &["segment c: A -- B length 0 speed 1 m/s;", "train u { connection A; length 0 m; }"],
    );
}

#[test]
fn a_takes_is_nowhere_negative_in_the_domain() {
    assert_eq!(takes("param p in [3, 9];", "p - 3"), "p + -3");
    assert_eq!(takes("param p in [3, 9]; param q in [1, 3];", "p - q"), "p + -1*q");
    assert_eq!(takes("param v: speed in [0, 10 m/s];", "1 km / v - 100 s"), "1000*1/v + -100");
    each_fails(
        &format!("{LINE} param p; param q in [0, 5];"),
        "negative-duration",
        &[
            "segment c: A -- B takes -1;",
            "segment c: A -- B takes 100 - p;",
            "segment c: A -- B takes 4.9 - q;",
            "segment c: A -- B takes p - q; constraint p >= q;",
            "transition halt: a -> b takes p - 1;",
            "train u { connection A; transition halt: a -> b takes -p; }",
        ],
    );
    each_fails(
        METRIC_LINE,
        "negative-duration",
        &["param v: speed; segment c: A -- B takes 1 km / v - 1 s;"],
    );
}
