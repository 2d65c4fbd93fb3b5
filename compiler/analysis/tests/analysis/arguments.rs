//! `--set`, `--minimize` and `--maximize`.

use rail_analysis::check_source_with;
use rail_model::{ParameterId, Sense, Target};

use crate::*;

const ABSTRACT: &str = "const N = 2; const D = N + 1; param p[1..N] in [1, 9]; param q; boundary A, B;
    segment s: A -- B takes D + p[1] + q; train t { connection A; }";

const METRIC: &str =
    "const N = 2; const D = 1 min; param p; param v: speed in [10 m/s, 20 m/s]; boundary A, B;
    segment s: A -- B takes N * D + (p / 1 s + 1) * 1 s + 1 km / v; train t { connection A; }";

#[track_caller]
fn run_time(source: &str, settings: &[&str]) -> String {
    let checked = check_source_with(source, settings).unwrap();
    let system = checked.system().unwrap_or_else(|| panic!("{}", rendered(&checked)));
    first_step(system)
}

#[test]
fn a_setting_replaces_a_constant_or_fixes_a_parameter() {
    assert_eq!(run_time(ABSTRACT, &["N=5"]), "p[1] + q + 6");
    assert_eq!(run_time(ABSTRACT, &["p[ 1 ] = 9", "q=1/2"]), "25/2");
    assert_eq!(run_time(ABSTRACT, &["q=p[2] * N", "p[2]=p[1]", "p[1]=D"]), "12");
    assert_eq!(run_time(ABSTRACT, &["N=7", "N=3"]), "p[1] + q + 4");
    assert_eq!(run_time(METRIC, &["v=72 km/h", "p=00:01", "D=0"]), "111");
    assert_eq!(run_time(METRIC, &["p=0", "N=1"]), "1000*1/v + 61");
    let checked = check_source_with(ABSTRACT, &["p[1]=1"]).unwrap();
    let names: Vec<_> =
        checked.system().unwrap().parameters.iter().map(|parameter| &*parameter.name).collect();
    assert_eq!(names, ["p[2]", "q"]);
}

#[test]
fn a_fixed_parameter_is_no_parameter_any_more() {
    let source = "param p, q; const c = p; boundary A, B;
        segment s[p]: A -- B takes c * p * q - 0; train t { connection A; }";
    assert_eq!(run_time(source, &["p=3"]), "9*q");
}

#[test]
fn a_wrong_setting_is_a_usage_error() {
    let abstract_time =
        ["N", "=3", "N=", "N=3 +", "p[1..2]=3", "p=3", "p[3]=3", "n=3", "A=1", "p[1]=0", "p[1]=10", "q=-1"];
    let more = ["q=3 s", "N=08:00", "q=p[1]", "q=arrival(t, B)", "N=D", "N=1/0", "q=typo"];
    let metric = ["p=30", "p=3 km", "D=30", "N=3 s", "v=15", "v=0", "v=21 m/s", "v=9 m/s"];
    let cases = abstract_time.iter().chain(&more).map(|setting| (ABSTRACT, setting));
    let messages = cases.chain(metric.iter().map(|setting| (METRIC, setting))).map(|(source, setting)| {
        let error = check_source_with(source, &[setting]).expect_err(setting);
        format!("{error}\n{}", error.help.as_ref().map_or(String::new(), |help| format!("    {help}\n")))
    });
    insta::assert_snapshot!("settings", messages.collect::<String>());
}

#[test]
fn a_wrong_setting_is_found_even_where_it_breaks_its_own_declaration() {
    assert!(check_source_with("param p in [0, p];", &["p=1/0"]).is_err());
    assert!(check_source_with("for i in 1..N { param N; }", &["N=junk"]).is_err());
}

#[test]
fn errors_of_the_model_are_not_blamed_on_a_setting() {
    let found = |source| codes(&check_source_with(source, &["p=3"]).unwrap());
    assert_eq!(found("import \"absent.rail\";"), ["missing-import"]);
    assert_eq!(found("param p in [9, 2];"), ["empty-domain"]);
    assert_eq!(found("param p in [1, ];").len(), 1);
}

#[test]
fn an_objective_is_a_sum_or_one_speed() {
    let checked = check_source(METRIC);
    let target = |text| checked.objective(Sense::Minimize, text).unwrap().target;
    assert!(matches!(target("N * p + 1 km / v + D"), Target::Sum(cost)
        if linear_text(checked.system().unwrap(), &cost.fixed) == "2*p + 1000*1/v + 60"));
    assert_eq!(target("v"), Target::Speed(ParameterId(1)));
    let Target::Sum(cost) = target("arrival(t, B) - departure(t, A) + 2 * delay(arrival(t, B), D)") else {
        panic!()
    };
    let visits: Vec<_> =
        cost.visits.iter().map(|(visit, factor)| format!("{factor} {}", visit.place.name)).collect();
    assert_eq!(visits, ["1 B", "-1 A"]);
    assert_eq!((cost.delays[0].due.constant(), &cost.delays[0].factor), (&number("60"), &number("2")));
    let share = check_source("param k: number; const c = 1 s;").objective(Sense::Maximize, "k").unwrap();
    assert!(matches!(share.target, Target::Sum(cost) if cost.fixed == Linear::parameter(ParameterId(0))));
}

#[test]
fn a_wrong_objective_is_a_usage_error() {
    let checked = check_source(METRIC);
    let wrong = [
        "",
        "P",
        "p * p",
        "2 * v",
        "p + 3",
        "arrival(t, A)",
        "delay(arrival(t, B), p)",
        "transfer(departure(t, A), arrival(t, B))",
    ];
    let messages = wrong.map(|text| {
        let error = checked.objective(Sense::Maximize, text).expect_err(text);
        format!("{error}\n    {}\n", error.help.as_deref().unwrap_or_default())
    });
    insta::assert_snapshot!("objectives", messages.concat());
    assert!(check_source(ABSTRACT).objective(Sense::Minimize, "q + 1 s").is_err());
}
