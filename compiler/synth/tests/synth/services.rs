//! A clock-face service that is folded has the region that it has with all its copies.

use rail_model::{Number, Status, Synthesis};
use rail_synth::{Control, synthesize, timetable_at};

use crate::system;

/// Trains both ways on a single track with a loop. `more` may use the second parameter.
fn service(up_every: u32, down_every: u32, copies: u32, more: &str) -> String {
    format!(
        "param run in [0, 14];
        param other in [0, 12];
        boundary A, B;
        node w, e;
        station p[1..2];
        place town = p[1..2];
        segment west: A -- w takes run;
        segment east: e -- B takes 4;
        for k in 1..2 {{ segment a[k]: w -- p[k] takes k - 1; segment b[k]: p[k] -- e takes 1; }}
        transition w: west <-> a[1..2];
        transition e: east <-> b[1..2];
        train up[0] {{ connection A -> town -> B; }}
        train down[0] {{ connection B -> town -> A; }}
        for i in 1..{copies} {{
            train up[i] = up[i - 1] + {up_every};
            train down[i] = down[i - 1] + {down_every};
        }}
        constraint departure(up[0], A) = 0 and arrival(up[0], B) <= 24;
        constraint departure(down[0], B) >= 3 and arrival(down[0], A) <= 30;
        {more}"
    )
}

fn is_folded(answer: &Synthesis) -> bool {
    answer.witnesses.iter().any(|witness| witness.folded.is_some())
}

fn agrees_with_all_copies(up_every: u32, down_every: u32, more: &str) {
    const COPIES: u32 = 23;
    let folded = system(&service(up_every, down_every, COPIES, more));
    // A copy that a constraint names, however loosely, is never left out.
    let named = format!(
        "{more} for i in 1..{COPIES} {{ constraint arrival(up[i], B) >= 0 and arrival(down[i], A) >= 0; }}"
    );
    let whole = system(&service(up_every, down_every, COPIES, &named));
    let [answer, expected] = [&folded, &whole].map(|own| synthesize(own, &Control::default()).unwrap());
    assert!(is_folded(&answer) && !is_folded(&expected));
    let mut outside = 0;
    for (run, other) in (0..=28).flat_map(|run| (0..=24).map(move |other| (run, other))) {
        let point = [run, other].map(|halves| Number::from(halves) / Number::from(2));
        assert_eq!(answer.region.contains(&point), expected.region.contains(&point), "at {point:?}");
        let witness = answer.witnesses.iter().find(|own| own.piece.iter().all(|row| row.holds_at(&point)));
        outside += usize::from(witness.is_none());
        if let Some(witness) = witness.filter(|_| run % 4 == 0 && other % 6 == 0) {
            timetable_at(&folded, &witness.plan(&folded), &point).unwrap();
        }
    }
    assert!((20..700).contains(&outside), "{outside} of 725 points are outside");
}

#[test]
fn two_services_with_one_interval() {
    agrees_with_all_copies(20, 20, "buffer other;");
}

#[test]
fn services_whose_intervals_differ() {
    agrees_with_all_copies(20, 40, "buffer other;");
    agrees_with_all_copies(30, 20, "buffer other / 4;");
}

#[test]
fn trains_that_hand_over_in_the_same_instant() {
    agrees_with_all_copies(12, 12, "constraint wait(up[0], town) >= other;");
}

#[test]
fn a_closure_and_an_extra_train_late_in_the_day() {
    agrees_with_all_copies(20, 20, "closed east from 302 to 302 + other;");
    let extra = "train extra { connection A -> B; segment east takes other; }
        constraint departure(extra, A) >= 300 and arrival(extra, B) <= 340;";
    agrees_with_all_copies(20, 20, extra);
}

#[test]
fn a_copy_out_of_step_is_kept_apart_from_its_own_neighbours() {
    agrees_with_all_copies(20, 20, "train odd = up[15] + 7; buffer other / 2;");
    agrees_with_all_copies(20, 20, "train odd = up[15] + other;");
}

#[test]
fn two_copies_at_one_time_collide_however_late_that_is() {
    let answer = synthesize(&system(&service(20, 20, 30, "train twin = up[25] + 0;")), &Control::default());
    let answer = answer.unwrap();
    assert_eq!((answer.status, answer.conflicts[0].trains.len()), (Status::Infeasible, 2));
}

#[test]
fn ten_times_the_copies_take_no_more_search() {
    let [few, many] = [20, 200].map(|copies| system(&service(20, 20, copies, "buffer other;")));
    let [few, many] = [few, many].map(|own| synthesize(&own, &Control::default()).unwrap());
    assert_eq!((few.region, few.statistics), (many.region, many.statistics));
}
