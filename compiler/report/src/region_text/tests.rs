//! The wording of small regions.

use super::*;
use crate::fixtures::{deadline, region, synthesis, system};
use rail_model::System;

/// Each piece is rows such as `1 pR -1 p2 -28 >=`, which compare with 0, between commas.
#[track_caller]
fn check(parameters: &str, has_units: bool, piece: &str, expected: &str) {
    let system = system(parameters, has_units);
    assert_eq!(common(&system, &region(&system, &[piece])).join(" and "), expected);
}

fn common(system: &System, region: &Region) -> Vec<String> {
    let notation = Notation::new(system);
    Outline::new(&notation, region).common.iter().map(|it| it.text(&notation, Style::Rounded)).collect()
}

fn say(system: &System, status: Status, pieces: &[&str]) -> String {
    let detail = Detail::usual(|_, _, _| unreachable!("a short region has no overview"));
    answer(&Notation::new(system), &synthesis(status, region(system, pieces)), &detail)
}

#[test]
fn long_fractions_are_rounded_so_that_the_condition_admits_less() {
    check("1/v", true, "-2000 1/v 99 >=", "v >= 72.73 km/h (rounded up)");
    check("1/v", true, "-2000 1/v 99 =", "v = 800 km/h / 11 (about 72.73 km/h)");
    check("a", true, "3 a -1000 >, -3 a 1001 >", "5 min 33.34 s <= a <= 5 min 33.66 s (rounded inwards)");
    check("a b", true, "-3 a -3 b 1000 >=", "a + b <= 5 min 33.33 s (rounded)");
    check("a b", false, "701 b -1000 a -701 >=", "b >= 1.4266 * a + 1 (rounded)");
}

#[test]
fn a_number_in_a_sum_of_times_has_a_time_as_its_factor() {
    check("#extra safety", true, "-90 extra -1 safety 240 >=", "90 s * extra + safety <= 4 min");
    check("#j #k", true, "-1 j -2 k 3 >=", "0.5 * j + k <= 1.5");
}

#[test]
fn the_source_of_a_region_is_exact() {
    let system = system("a 1/v", true);
    let found = synthesis(Status::Feasible, region(&system, &["3 a -1000 >, -2000 1/v 99 >=", "-1 a 5 >="]));
    let text = source(&Notation::new(&system), &found);
    assert!(text.ends_with("constraint a <= 5 s\n    or a > 1000 s / 3 and v >= 800 km/h / 11;\n"), "{text}");
}

#[test]
fn a_region_that_was_not_merged_says_so() {
    let system = system("a", false);
    let found =
        Synthesis { is_shortest: false, ..synthesis(Status::Feasible, region(&system, &["1 a -3 >="])) };
    let text = answer(&Notation::new(&system), &found, &Detail::usual(|_, _, _| Vec::new()));
    assert!(text.contains("not in its shortest form"));
}

#[test]
fn rows_are_solved_for_the_parameter_that_stands_alone() {
    check("p2 pR", false, "-1 p2 1 pR -28 >=", "pR >= p2 + 28");
    check("J p2 p7", false, "2 J -2 p2 -2 p7 -41 >", "J > p2 + p7 + 20.5");
    check("a b c", false, "1 a 1 b -1 c 3 >=", "c <= a + b + 3");
    check("a b", false, "-1 a -1 b 10 >=", "a + b <= 10");
    check("J p", false, "3 J -7 p -1 >=", "3 * J >= 7 * p + 1");
    check("J p", false, "-1 J 1 p 4 =", "p = J - 4");
}

#[test]
fn two_bounds_make_one_range() {
    check("J", false, "-1 J 80 >, 1 J -63 >=", "63 <= J < 80");
    check("J", false, "-1 J 8 >=, 2 J -16 >=", "J = 8");
    check("p J", false, "1 J -1 p -3 >=, -1 J 1 p 5 >", "p + 3 <= J < p + 5");
    check("J", false, "3 J -7 >=", "J >= 7/3 (about 2.33)");
    check("p J", false, "3 J -3 p -7 >=", "J >= p + 7/3 (about 2.33)");
}

#[test]
fn speeds_are_written_as_speeds() {
    check("1/v", true, "-20 1/v 1 >=", "v >= 72 km/h");
    check("1/v", true, "-20 1/v 1 >, 40 1/v -1 >=", "72 km/h < v <= 144 km/h");
    check(
        "dwell late 1/v",
        true,
        "-10 dwell 2 late -4600 1/v 480 >=",
        "late >= 5 * dwell + 2.3 km / v - 4 min",
    );
    check("gap 1/v", true, "-1 gap 600 1/v 0 >=", "gap <= 600 m / v");
    check("1/v 1/w", true, "-2 1/v -1 1/w 3/10 >=", "2 km / v + 1 km / w <= 5 min");
}

#[test]
fn a_deadline_is_a_clock_time_and_a_delay_is_not() {
    let mut system = system("finish late", true);
    system.has_clock_times = true;
    system.constraints = vec![deadline(&system, "1 finish 0"), deadline(&system, "1 late 29700")];
    let region = region(&system, &["5 finish -150538 >=, 1 late -90 >=, 1 finish -1 late -30000 >="]);
    let expected = ["finish >= 08:21:47.6", "late >= 90 s", "finish >= 08:20 + late"];
    assert_eq!(common(&system, &region), expected);
}

#[test]
fn a_moment_is_bounded_by_a_clock_time() {
    let mut system = system("start delay 1/v", true);
    system.has_clock_times = true;
    system.constraints = vec![deadline(&system, "1 start 0")];
    let region = region(&system, &["1 delay -1 start -9000 1/v 29520 >="]);
    assert_eq!(common(&system, &region), ["start + 9 km / v <= 08:12 + delay"]);
}

#[test]
fn a_row_of_every_piece_is_said_once() {
    let system = system("start J spare", false);
    let pieces = ["1 start -17 >=, -2 J 18 >=", "-1 J 9 >=, -1 start 3 >"];
    insta::assert_snapshot!(say(&system, Status::Feasible, &pieces), @r"
    A timetable exists exactly when

          J <= 9

      and one of these holds:

          start < 3
      or  start >= 17

    This holds for every value of spare.
    ");
}

#[test]
fn empty_whole_and_incomplete_regions_are_said_in_words() {
    let system = system("a b", false);
    let say = |status, pieces| say(&system, status, pieces);
    assert_eq!(say(Status::Infeasible, &[]), "No timetable exists for any value of a and b.\n");
    assert_eq!(say(Status::Feasible, &[""]), "A timetable exists for every value of a and b.\n");
    assert!(say(Status::Incomplete, &[]).contains("There may still be one"));
    let partial = say(Status::Incomplete, &["1 a -3 >="]);
    assert!(partial.starts_with("Incomplete") && partial.contains("a >= 3") && !partial.contains("exactly"));
}
