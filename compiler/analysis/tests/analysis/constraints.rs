//! Constraints and their visits.

use rail_model::{ConstraintId, Visit};

use crate::*;

fn visit_text(visit: &Visit) -> String {
    format!("{}({})", &visit.kind.keyword()[..3], visit.place.name)
}

#[track_caller]
fn comparisons(constraint: &str) -> Vec<String> {
    let system = valid(&format!("{LINE} param p; constraint {constraint};"));
    let side = |visit: &Option<Visit>| visit.as_ref().map_or("0".to_owned(), visit_text);
    let texts = system.constraints[0].comparisons().map(|comparison| {
        let relation = if comparison.strict { ">" } else { ">=" };
        let least = linear_text(&system, &comparison.least);
        format!("{} - {} {relation} {least}", side(&comparison.later), side(&comparison.earlier))
    });
    texts.collect()
}

#[test]
fn each_comparison_becomes_a_least_time_between_two_visits() {
    assert_eq!(comparisons("arrival(t, B) >= 9"), ["arr(B) - 0 >= 9"]);
    assert_eq!(comparisons("arrival(t, B) < p + 1"), ["0 - arr(B) > -1*p + -1"]);
    assert_eq!(comparisons("departure(t, A) + 2 * p ≤ arrival(t, B)"), ["arr(B) - dep(A) >= 2*p"]);
    assert_eq!(comparisons("-arrival(t, B) > -9"), ["0 - arr(B) > -9"]);
    assert_eq!(comparisons("p ≥ 2"), ["0 - 0 >= -1*p + 2"]);
    assert_eq!(comparisons("arrival(t, B) == p"), ["arr(B) - 0 >= p", "0 - arr(B) >= -1*p"]);
}

#[test]
fn a_chain_is_each_of_its_comparisons() {
    assert_eq!(
        comparisons("1 < departure(t, A) <= arrival(t, B) >= 8"),
        ["dep(A) - 0 > 1", "arr(B) - dep(A) >= 0", "arr(B) - 0 >= 8"]
    );
}

#[test]
fn transfer_requires_an_order_and_a_difference_does_not() {
    assert_eq!(comparisons("wait(t, halt) >= 2"), ["dep(halt) - arr(halt) >= 2"]);
    assert_eq!(comparisons("arrival(t, B) - departure(t, A) <= 9"), ["dep(A) - arr(B) >= -9"]);
    assert_eq!(
        comparisons("transfer(departure(t, A), arrival(t, B)) <= 9"),
        ["dep(A) - arr(B) >= -9", "arr(B) - dep(A) >= 0"]
    );
}

#[test]
fn the_form_counts_once_everything_is_on_one_side() {
    assert_eq!(comparisons("2 * arrival(t, B) <= arrival(t, B) + 9"), ["0 - arr(B) >= -9"]);
    assert_eq!(comparisons("wait(t, halt) + arrival(t, halt) >= 5"), ["dep(halt) - 0 >= 5"]);
    each_fails(
        LINE,
        "unsupported-comparison",
        &[
            "constraint 2 * arrival(t, B) <= 20;",
            "constraint wait(t, halt) / 2 <= 20;",
            "constraint arrival(t, B) <= -departure(t, A);",
            "constraint wait(t, halt) <= arrival(t, B);",
            "constraint 0 <= arrival(t, B) + departure(t, A) <= 20;",
        ],
    );
}

#[test]
fn a_visit_that_cancels_out_must_still_happen() {
    let system =
        valid(&format!("{LINE} constraint arrival(t, halt) - arrival(t, halt) + 0 * arrival(t, B) >= 0;"));
    assert_eq!(system.constraints[0].visits().map(visit_text).collect::<Vec<_>>(), ["arr(halt)", "arr(B)"]);
    each_fails(LINE, "impossible-visit", &["constraint 0 * arrival(t, A) >= 0;"]);
}

#[test]
fn a_visit_must_be_in_the_route_graph() {
    each_fails(
        LINE,
        "impossible-visit",
        &[
            "constraint departure(t, B) >= 0;",
            "constraint wait(t, A) >= 0;",
            "boundary C; segment c: A -- C takes 1; constraint wait(t, C) >= 0;",
            "place none = n[1..0]; constraint arrival(t, none) >= 0;",
        ],
    );
    each_is_valid(LINE, &["place ends = A, B; constraint departure(t, ends) <= arrival(t, ends);"]);
}

#[test]
fn a_visit_is_not_at_an_inner_name_that_stands_twice() {
    let ring = "boundary A; node x; station top; place summit = top; place home = A;
        segment a: A -- x takes 1;
        segment up: x -- top takes 1; segment down: top -- x takes 1;
        transition x: a, down -> up; transition x: down -> a;";
    let model = |connection: &str, visit: &str| {
        format!("{ring} train t {{ connection {connection}; }} constraint {visit} >= 0;")
    };
    gives(&model("A -> top -> top -> A", "wait(t, top)"), &["ambiguous-visit"]);
    gives(&model("A -> summit -> summit", "arrival(t, summit)"), &["ambiguous-visit"]);
    valid(&model("A -> top -> top -> A", "wait(t, top, 2)"));
    valid(&model("A -> summit -> summit", "arrival(t, top)"));
    valid(&model("A -> summit -> top", "arrival(t, top)"));
    valid(&model("A -> top -> A", "arrival(t, A) - departure(t, A)"));
    valid(&model("home -> top -> home", "arrival(t, home)"));
}

#[test]
fn a_constraint_keeps_its_loop_indices() {
    let system = valid("for i in 1..2 { for k in 5 downto 5 { constraint i < k; } }");
    assert_eq!(
        system.constraints[1].indices,
        [("i".to_owned(), "2".to_owned()), ("k".to_owned(), "5".to_owned())]
    );
}

#[test]
fn and_binds_tighter_than_or_and_each_alternative_has_its_own_visits_and_orders() {
    let condition = "transfer(departure(t, A), arrival(t, B)) <= 9 and 1 <= 2 or arrival(t, halt) = 3";
    let checked = gives(&format!("{LINE} constraint 0 <= 0; constraint {condition};"), &[]);
    let alternatives = &checked.system().unwrap().constraints[1].alternatives;
    let visits: Vec<Vec<_>> =
        alternatives.iter().map(|own| own.visits.iter().map(visit_text).collect()).collect();
    assert_eq!(visits, [vec!["dep(A)", "arr(B)"], vec!["arr(halt)"]]);
    assert_eq!(alternatives.iter().map(|own| own.comparisons.len()).collect::<Vec<_>>(), [3, 2]);
    let written =
        (0..5).map(|position| checked.comparison_location(ConstraintId(1), position).text().to_owned());
    let transfer = "transfer(departure(t, A), arrival(t, B))";
    assert_eq!(
        written.collect::<Vec<_>>(),
        [&format!("{transfer} <= 9"), "1 <= 2", transfer, "arrival(t, halt) = 3", "arrival(t, halt) = 3"]
    );
}

#[test]
fn an_impossible_visit_is_an_error_only_where_the_model_needs_it() {
    for optional in
        ["constraint arrival(t, A) >= 0 or arrival(t, B) >= 0;", "prefer arrival(t, A) >= 0 costs 1;"]
    {
        assert!(gives(&format!("{LINE}{optional}"), &["impossible-alternative"]).system().is_some());
    }
    each_fails(
        LINE,
        "impossible-visit",
        &["constraint arrival(t, A) >= 0 or departure(t, B) >= 0;", "minimize 0 * arrival(t, A);"],
    );
}

#[test]
fn a_count_is_a_constant_whole_number_from_one() {
    let system = valid(&format!("{LINE} const n = 3; constraint wait(t, halt, n - 1) >= 0;"));
    assert_eq!(
        system.constraints[0].visits().map(|visit| visit.count.unwrap().get()).collect::<Vec<_>>(),
        [2, 2]
    );
    let counted = |count: &str| format!("param p; constraint arrival(t, B, {count}) >= p;");
    each_fails(
        METRIC_LINE,
        "invalid-count",
        &[&counted("0"), &counted("-1"), &counted("1.5"), &counted("1 s")],
    );
    each_fails(METRIC_LINE, "not-constant", &[&counted("p")]);
}

#[test]
fn a_speed_parameter_is_compared_with_another_speed() {
    let admits = |condition: &str, [v, w]: [&str; 2]| {
        let system = valid(&format!("param v, w: speed; constraint {condition};"));
        let point = [v, w].map(|speed| Number::ONE / number(speed));
        system.constraints[0].comparisons().all(|comparison| comparison.holds(&Number::ZERO, &point))
    };
    let at = |condition: &str| ["10", "20", "30"].map(|v| admits(condition, [v, "20"]));
    assert_eq!(at("v >= 72 km/h"), [false, true, true]);
    assert_eq!(at("72 km/h > v"), [true, false, false]);
    assert_eq!(at("10 m/s < v <= 20 m/s"), [false, true, false]);
    assert_eq!(at("v = w"), [false, true, false]);
    assert_eq!(at("v > w"), [false, false, true]);
    assert_eq!(at("v > 0 and -1 m/s <= v"), [true; 3]);
    assert_eq!(at("v <= 0"), [false; 3]);
    let base = "param v: speed; param p; const c = 1 s;";
    each_fails(base, "misplaced-speed", &["constraint v <= p;", "constraint 2 * v <= 9 m/s;"]);
    each_fails(base, "wrong-dimension", &["constraint v <= 1 km;"]);
    each_fails(base, "missing-unit", &["constraint v <= 80;"]);
}
