//! The rules for a whole timetable: order, exclusion, buffers, closures, copies and constraints.

use rail_check::{Checker, Violation, check_timetable};
use rail_model::{EventId, Timetable, TrainId};

use crate::{after_edit, check, system, timetable};

const LINE: &str = "
    boundary A, B;
    segment line: A -- B takes 3;
    train a { connection A -> B; }
    train b { connection A -> B; /* b */ }
    /* more */";
const CLOSE: &[&str] = &["dep A 0, arr B 3", "dep A 3, arr B 6"];
const APART: &[&str] = &["dep A 0, arr B 3", "dep A 5, arr B 8"];

fn spoilt(spoil: impl FnOnce(&mut Timetable)) -> Result<(), Violation> {
    let system = system(LINE);
    let (checker, mut timetable) = (Checker::new(&system), timetable(&system, &[], CLOSE));
    assert_eq!(checker.check(&timetable), Ok(()));
    spoil(&mut timetable);
    checker.check(&timetable)
}

fn with(statement: &str) -> Result<(), Violation> {
    after_edit(LINE, APART, "/* more */", statement)
}

#[test]
fn a_missing_or_unknown_event_or_journey() {
    assert_eq!(spoilt(|timetable| timetable.order.truncate(3)), Err(Violation::Malformed));
    assert_eq!(spoilt(|timetable| timetable.order.push(TrainId(0))), Err(Violation::Malformed));
    assert_eq!(spoilt(|timetable| timetable.order.push(TrainId(9))), Err(Violation::Malformed));
    assert_eq!(spoilt(|timetable| timetable.journeys.truncate(1)), Err(Violation::Malformed));
    assert_eq!(spoilt(|timetable| timetable.journeys[0][1].event = EventId(99)), Err(Violation::Malformed));
}

#[test]
fn a_point_outside_the_domain() {
    assert_eq!(check(&format!("{LINE} param p in [0, 9];"), &[10], CLOSE), Err(Violation::OutsideDomain));
}

#[test]
fn a_start_before_time_zero() {
    assert_eq!(check(LINE, &[], &["dep A -1, arr B 2", CLOSE[1]]), Err(Violation::Order("a".into())));
}

#[test]
fn a_take_before_the_release_at_one_instant() {
    let (train, holder, resource) = ("b".into(), "a".into(), "line".into());
    assert_eq!(
        spoilt(|timetable| timetable.order.swap(1, 2)),
        Err(Violation::Collision { train, holder, resource })
    );
}

#[test]
fn two_trains_in_one_diamond() {
    let diamond = system(
        "boundary N, S, W, E; node x;
        segment n: N -- x takes 1; segment s: x -- S takes 1;
        segment w: W -- x takes 1; segment e: x -- E takes 1;
        transition x: n -> s; transition x: w -> e;
        train down { connection N -> S; } train across { connection W -> E; }",
    );
    let journeys = ["dep N 0, arr x 1, dep x 1, arr S 2", "dep W 0, arr x 1, dep x 1, arr E 2"];
    let mut timetable = timetable(&diamond, &[], &journeys);
    assert_eq!(check_timetable(&diamond, &timetable), Ok(()));
    timetable.order = [TrainId(0), TrainId(1)].repeat(4);
    let verdict = check_timetable(&diamond, &timetable);
    assert!(matches!(verdict, Err(Violation::Collision { resource, .. }) if resource == "x"));
}

#[test]
fn the_buffer_is_the_models_the_segments_or_the_leaving_trains() {
    let too_close = Err(Violation::Buffer { train: "b".into(), holder: "a".into(), resource: "line".into() });
    assert_eq!(with("buffer 2;"), Ok(()));
    assert_eq!(with("buffer 2.1;"), too_close);
    assert_eq!(after_edit(LINE, APART, "takes 3", "takes 3 buffer 3"), too_close);
    assert_eq!(after_edit(LINE, APART, "train a {", "train a { buffer 3;"), too_close);
    assert_eq!(after_edit(LINE, APART, "/* b */", "buffer 3;"), Ok(()));
}

#[test]
fn a_buffer_spares_the_train_itself() {
    let source =
        "buffer 30; boundary A; node x, end; segment line: A -- x takes 4; platform stub: x -- end takes 1;
        train t { connection A -> reverse(stub) -> A; }";
    let shuttle = "dep A 0, arr x 4, dep x 4, arr stub 5, dep stub 5, arr x 6, dep x 6, arr A 10";
    assert_eq!(check(source, &[], &[shuttle]), Ok(()));
}

#[test]
fn a_hold_that_reaches_into_a_closure() {
    let closed_to = |train: &str| Err(Violation::Closure { train: train.into(), resource: "line".into() });
    assert_eq!(with("closed line from 3 to 5; buffer 2;"), Ok(()));
    assert_eq!(with("closed line from 2.9 to 5;"), closed_to("a"));
    assert_eq!(with("closed line from 3 to 5.1;"), closed_to("b"));
    assert_eq!(with("closed line from 1 to 1;"), closed_to("a"));
}

#[test]
fn a_copy_keeps_its_distance_and_its_route() {
    let source = "param gap; boundary A, B; node p, q;
        segment ap: A -- p takes 1; segment pb: p -- B takes 1; segment aq: A -- q takes 1; segment qb: q -- B takes 1;
        train a { connection A -> B; } train b = a + (gap - 9);";
    let (late, early) = ("dep A 5, arr p 6, dep p 6, arr B 7", "dep A 0, arr p 1, dep p 1, arr B 2");
    assert_eq!(check(source, &[4], &[late, early]), Ok(()));
    assert_eq!(check(source, &[5], &[late, early]), Err(Violation::Copy("b".into())));
    assert_eq!(check(source, &[4], &[late, &early.replace(" p ", " q ")]), Err(Violation::Copy("b".into())));
}

#[test]
fn bounds_and_alternatives() {
    assert_eq!(with("constraint arrival(b, B) <= 8;"), Ok(()));
    assert_eq!(
        with("constraint arrival(b, B) <= 8; constraint arrival(b, B) < 8;"),
        Err(Violation::Constraint(2))
    );
    assert_eq!(with("constraint arrival(b, B) < 8 or arrival(a, B) < 8;"), Ok(()));
    let neither = "constraint arrival(b, B) < 8 or arrival(a, B) < 8 and departure(a, A) > 0;";
    assert_eq!(with(neither), Err(Violation::Constraint(1)));
}

#[test]
fn visits_must_happen_as_often_as_they_say() {
    let source = "boundary A; node x, y, end[1..2];
        segment line: A -- x takes 4; platform short: x -- end[1] takes 1;
        segment link: x -- y takes 1; platform long: y -- end[2] takes 1;
        transition x: line <-> short, link; place terminus = short, long;
        train t { connection A -> reverse(terminus) -> A; } /* more */";
    let shuttle = "dep A 0, arr x 4, dep x 4, arr short 5, dep short 5, arr x 6, dep x 6, arr A 10";
    let with = |statement| after_edit(source, &[shuttle], "/* more */", statement);
    let missing = Err(Violation::Visit("t".into()));
    assert_eq!(with("constraint arrival(t, x, 1) = 4 and arrival(t, x, 2) = 6;"), Ok(()));
    assert_eq!(with("constraint arrival(t, x, 2) = 4;"), Err(Violation::Constraint(1)));
    assert_eq!(with("constraint arrival(t, x) >= 0;"), missing);
    assert_eq!(with("constraint arrival(t, long) >= 0;"), missing);
    assert_eq!(with("constraint arrival(t, long) >= 0 or arrival(t, short) >= 0;"), Ok(()));
    assert_eq!(with("minimize delay(arrival(t, long), 5);"), missing);
    assert_eq!(with("prefer arrival(t, long) >= 0 costs 1;"), Ok(()));
}
