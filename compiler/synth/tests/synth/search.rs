//! What the search promises beyond a right answer. Effort is counted in dead ends, which no clock affects.

use std::sync::atomic::{AtomicBool, Ordering};

use rail_model::{Cost, Linear, Number, Objective, ParameterId, Progress, Scheduling, Sense, Status, Target};
use rail_synth::{Control, schedule, synthesize};

use crate::system;

/// A single track with passing loops, and as many trains each way.
fn single_track(loops: usize, trains: usize) -> String {
    format!(
        "param finish;
        boundary east[0], west[{loops} + 1];
        node west[1..{loops}], east[1..{loops}];
        station stop[1..{loops}, 1..2];
        for i in 0..{loops} {{ segment line[i]: east[i] -- west[i + 1] takes 10 + i; }}
        for i in 1..{loops} {{
            place town[i] = stop[i, 1..2];
            for k in 1..2 {{
                segment a[i, k]: west[i] -- stop[i, k] takes k;
                segment b[i, k]: stop[i, k] -- east[i] takes k;
            }}
            transition west[i]: line[i - 1] <-> a[i, 1..2];
            transition east[i]: b[i, 1..2] <-> line[i];
        }}
        for n in 1..{trains} {{
            train up[n] {{ connection east[0] -> town[1..{loops}] -> west[{loops} + 1]; }}
            train down[n] {{ connection west[{loops} + 1] -> town[{loops} downto 1] -> east[0]; }}
            constraint arrival(up[n], west[{loops} + 1]) <= finish;
            constraint arrival(down[n], east[0]) <= finish;
        }}"
    )
}

/// Schedules without an objective, and stops as soon as `enough` says so.
fn schedule_until(source: &str, enough: impl Fn(&Progress) -> bool + Sync) -> Scheduling {
    let stop = AtomicBool::new(false);
    let on_progress = |progress: &Progress| stop.store(enough(progress), Ordering::Relaxed);
    schedule(&system(source), None, &Control { stop: &stop, on_progress: &on_progress, ..Control::default() })
        .unwrap()
}

#[test]
fn a_timetable_without_an_objective_wastes_no_slack() {
    let system = system(&single_track(3, 2));
    let soonest = Objective {
        sense: Sense::Minimize,
        target: Target::Sum(Cost { fixed: Linear::parameter(ParameterId(0)), ..Cost::default() }),
    };
    let [any, best] =
        [None, Some(&soonest)].map(|goal| schedule(&system, goal, &Control::default()).unwrap());
    assert_eq!(any.timetable.unwrap().point, [best.optimum.unwrap().value.unwrap()]);
}

#[test]
fn a_stop_while_tightening_still_gives_a_complete_answer() {
    let answer = schedule_until(&single_track(3, 4), |progress| progress.schedules > 1);
    assert_eq!((answer.status, answer.timetable.is_some()), (Status::Feasible, true));
}

#[test]
fn opposing_trains_get_a_first_timetable_without_a_long_search() {
    let enough = |progress: &Progress| progress.schedules > 1 || progress.dead_ends > 2000;
    assert!(schedule_until(&single_track(6, 8), enough).timetable.is_some());
}

/// Nine trains take different times over one segment, after a run that is the same for all.
#[test]
fn a_bottleneck_is_refuted_without_trying_every_order() {
    let source = "param finish, approach in [0, 200];
        boundary from[1..9], to;
        signal join;
        segment neck: join -> to takes 1;
        for i in 1..9 {
            segment feeder[i]: from[i] -> join takes approach;
            transition join: feeder[i] -> neck;
            train t[i] { connection from[i] -> to; segment neck takes i; }
            constraint arrival(t[i], to) <= finish + i / 3;
        }";
    let control = Control { work_limit: Some(30_000), ..Control::default() };
    let answer = synthesize(&system(source), &control).unwrap();
    let holds = |finish: u32| answer.region.contains(&[Number::from(finish) / Number::from(2), 10.into()]);
    // They need 45 in all, and the last may be one that has 3 more.
    assert_eq!((answer.status, holds(103), holds(104)), (Status::Feasible, false, true));
}

#[test]
fn a_long_search_for_a_region_is_the_same_on_any_number_of_threads() {
    let source = single_track(6, 8).replace("takes 10 + i", "takes 10 + i + i * slow + (6 - i) * slower");
    let system = system(&format!("param slow, slower in [0, 30]; {source}"));
    let [one, eight] =
        [1, 8].map(|threads| synthesize(&system, &Control { threads, ..Control::default() }).unwrap());
    assert_eq!(one.status, Status::Feasible);
    assert_eq!(one, eight);
}
