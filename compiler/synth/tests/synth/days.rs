//! A day that is solved one neighbourhood at a time has the region that it has as a whole.

use rail_model::{Number, Status, Synthesis};
use rail_synth::{Control, synthesize, timetable_at};

use crate::system;

/// Trains every 20 on a line of blocks with a loop.
fn day(slack: u32, unknown: &str) -> String {
    format!(
        "param leaves in [0, 500];
        buffer 1;
        boundary A, B;
        signal s[1..3];
        segment entry: A -> s[1] takes 4;
        segment main: s[1] -> s[2] takes 4;
        segment side: s[1] -> s[2] takes 6;
        segment on: s[2] -> s[3] takes 4;
        segment out: s[3] -> B takes 4;
        transition s[1]: entry -> main, side;
        transition s[2]: main, side -> on;
        for i in 0..23 {{
            train t[i] {{ connection A -> B; }}
            constraint 20 * i <= departure(t[i], A) <= 20 * i + {slack};
            constraint arrival(t[i], B) <= 20 * i + 16 + {slack};
        }}
        {unknown}"
    )
}

const FREIGHT: &str = "param slow in [4, 24];
    train goods { connection A -> B; segment entry, on takes slow; }
    constraint departure(goods, A) = leaves and arrival(goods, B) <= leaves + 70;";
const WORKS: &str = "param span in [0, 40]; closed on from leaves to leaves + span;";

fn time_variables(answer: &Synthesis) -> u64 {
    answer.statistics.counters.iter().find(|counter| counter.0 == "time_variables").unwrap().1
}

fn agrees_with_the_whole(slack: u32, unknown: &str) {
    let split = system(&day(slack, unknown));
    // A deadline that names a parameter, however loosely, keeps the train from being frozen.
    let tied = format!("{unknown} for i in 0..23 {{ constraint arrival(t[i], B) <= 9000 + leaves; }}");
    let whole = synthesize(&system(&day(slack, &tied)), &Control::default()).unwrap();
    let [one, eight] =
        [1, 8].map(|threads| synthesize(&split, &Control { threads, ..Control::default() }).unwrap());
    assert_eq!(one, eight);
    assert_eq!(one.status, Status::Feasible);
    assert!(time_variables(&one) < time_variables(&whole), "the day was not split");
    let (mut inside, mut outside) = (0, 0);
    for (leaves, other) in (0..1000).flat_map(|half| (4..=24).step_by(2).map(move |other| (half, other))) {
        let point = [Number::from(leaves) / Number::from(2), Number::from(other)];
        assert_eq!(one.region.contains(&point), whole.region.contains(&point), "at {point:?}");
        *if one.region.contains(&point) { &mut inside } else { &mut outside } += 1;
        if leaves % 37 == 0 && one.region.contains(&point) {
            let witness = one.witnesses.iter().find(|own| own.piece.iter().all(|row| row.holds_at(&point)));
            timetable_at(&split, &witness.unwrap().plan(&split), &point).unwrap();
        }
    }
    assert!(inside > 100 && outside > 100, "{inside} points inside and {outside} outside");
}

#[test]
fn a_freight_train_among_punctual_trains() {
    agrees_with_the_whole(2, FREIGHT);
}

#[test]
fn a_freight_train_whose_delay_spreads_to_others() {
    agrees_with_the_whole(9, FREIGHT);
}

#[test]
fn works_that_must_fit_between_trains() {
    agrees_with_the_whole(3, WORKS);
}

#[test]
fn a_day_that_fails_without_its_unknown_train_is_infeasible() {
    let clash =
        format!("{FREIGHT} train extra {{ connection A -> B; }} constraint departure(extra, A) = 201;");
    let answer = synthesize(&system(&day(0, &clash)), &Control::default()).unwrap();
    assert_eq!(answer.status, Status::Infeasible);
    assert_eq!(answer.conflicts[0].trains.len(), 2);
}

#[test]
fn unknowns_that_decide_no_step_of_the_other_trains() {
    let idle = "param spare in [0, 3];
        boundary C, D; segment siding: C -- D takes 1 buffer spare;
        train early { connection A -> B; dwell spare; segment entry takes spare; }
        constraint departure(early, A) = 600;
        closed on from leaves to leaves + 2;";
    let answer = synthesize(&system(&day(2, idle)), &Control::default()).unwrap();
    let holds = |leaves: u32| answer.region.contains(&[leaves.into(), 1.into()]);
    assert_eq!([holds(9), holds(15)], [false, true]);
    assert!(answer.witnesses.len() < 200, "the gaps between trains are cut into slivers");
}
