//! Orders that the search imposes on like trains and like tracks must not cost a timetable.

use rail_model::Status;
use rail_synth::{Control, synthesize};

use crate::system;

fn is_feasible(source: &str) -> bool {
    synthesize(&system(source), &Control::default()).unwrap().status == Status::Feasible
}

const PAIR: &str =
    "boundary A, B; segment line: A -- B takes 5; for i in 1..2 { train t[i] { connection A -> B; } }";

#[test]
fn a_window_within_another_may_go_first() {
    let windows = |first: u32| {
        format!(
            "{PAIR} constraint 0 <= departure(t[1], A) <= {first}; constraint 1 <= departure(t[2], A) <= 2;"
        )
    };
    assert!(is_feasible(&windows(6)));
    assert!(!is_feasible(&windows(5)));
}

#[test]
fn an_alternative_tells_like_trains_apart() {
    assert!(is_feasible(&format!("{PAIR} constraint departure(t[2], A) <= 0 or departure(t[2], A) <= 1;")));
}

#[test]
fn a_closure_or_a_buffer_tells_like_tracks_apart() {
    let loops = |first: &str, rest: &str| {
        format!(
            "boundary A, B; node x, y;
            segment west: A -> x takes 1; segment east: y -> B takes 1;
            segment track[1]: x -> y takes 4 {first}; segment track[2]: x -> y takes 4;
            transition x: west -> track[1..2]; transition y: track[1..2] -> east;
            train a {{ connection A -> B; }} constraint departure(a, A) = 0; {rest}"
        )
    };
    assert!(is_feasible(&loops("", "closed track[1] from 0 to 50;")));
    let followers =
        "for i in 1..2 { train b[i] { connection A -> B; } constraint departure(b[i], A) = 2 * i; }";
    assert!(is_feasible(&loops("buffer 20", followers)));
}
