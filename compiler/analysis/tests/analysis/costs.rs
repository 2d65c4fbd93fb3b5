//! The objective: `minimize`, `delay` and `prefer`.

use crate::*;

#[test]
fn the_objective_is_the_sum_of_all_statements() {
    assert_eq!(valid(LINE).objective, None);
    let checked = gives(
        &format!(
            "{LINE} param p; for i in 1..2 {{ minimize i * (arrival(t, B) + p) + 1 + delay(arrival(t, halt), p + i) / 2; }}
             prefer wait(t, halt) >= 2 or p >= 9 costs 3; minimize 0 * delay(departure(t, A), 1);"
        ),
        &[],
    );
    let system = checked.system().unwrap();
    let cost = system.objective.as_ref().unwrap();
    assert_eq!(linear_text(system, &cost.fixed), "3*p + 2");
    let visits: Vec<_> =
        cost.visits.iter().map(|(visit, factor)| format!("{factor} {}", visit.place.name)).collect();
    assert_eq!(visits, ["3 B", "0 A"]);
    let delays =
        cost.delays.iter().map(|delay| format!("{} {}", delay.factor, linear_text(system, &delay.due)));
    assert_eq!(delays.collect::<Vec<_>>(), ["1/2 p + 1", "1/2 p + 2"]);
    assert_eq!((&cost.wishes[0].price, cost.wishes[0].condition.alternatives.len()), (&number("3"), 2));
    assert!(system.constraints.is_empty());
    assert!(checked.source_map().wishes[0].text.starts_with("prefer"));
}

#[test]
fn nothing_rewards_a_delay_or_a_broken_preference() {
    let delay = "delay(arrival(t, B), 5)";
    let pieces =
        [&*format!("minimize 1 - {delay};"), &format!("minimize {delay} / -2;"), "prefer 1 <= 2 costs -1;"];
    each_fails(LINE, "negative-cost", &pieces);
    each_is_valid(
        LINE,
        &[&format!("minimize -(1 - {delay});"), "minimize -arrival(t, B);", "prefer 1 <= 2 costs 0;"],
    );
}

#[test]
fn each_kind_of_term_stands_only_where_it_may() {
    let delay = "delay(arrival(t, B), 5)";
    let misplaced = [
        format!("constraint {delay} <= 1;"),
        format!("prefer {delay} <= 1 costs 1;"),
        format!("minimize delay(arrival(t, B), {delay});"),
    ];
    each_fails(LINE, "misplaced-delay", &misplaced.each_ref().map(String::as_str));
    let visits = [
        "minimize transfer(departure(t, A), arrival(t, B));",
        "minimize delay(arrival(t, B), departure(t, A));",
    ];
    each_fails(LINE, "misplaced-visit", &visits);
    each_fails(LINE, "not-constant", &["param p; prefer 1 <= 2 costs p;"]);
    each_fails(LINE, "nonlinear", &[&format!("param k: number; minimize k * {delay};")]);
    each_fails(METRIC_LINE, "wrong-dimension", &["minimize 1 km;", "prefer 1 <= 2 costs 1 km;"]);
}
