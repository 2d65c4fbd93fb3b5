//! What the search promises beyond a right answer. Effort is counted in dead ends, which no clock affects.

use std::sync::atomic::{AtomicBool, Ordering};

use rail_model::{Cost, Linear, Objective, ParameterId, Progress, Scheduling, Sense, Status, Target};
use rail_synth::{Control, schedule};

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
