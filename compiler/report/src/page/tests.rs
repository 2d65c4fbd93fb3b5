//! Pages for answers that a command cannot be made to give on cue. `tests/browser` has the rest.

use rail_model::*;

use super::{Report, html};
use crate::picture::tests::system;

fn page(system: &System, status: Status, witnesses: Vec<Witness>, timetable: Option<Timetable>) -> String {
    let region = Region { pieces: witnesses.iter().take(1).map(|witness| witness.piece.clone()).collect() };
    let statistics = Statistics::default();
    let synthesis = Synthesis { witnesses, ..crate::fixtures::synthesis(status, region) };
    let scheduling =
        Scheduling { status, timetable, optimum: None, bound: None, conflicts: vec![], statistics };
    let sources = &SourceMap::default();
    html(&Report {
        title: "m",
        system,
        sources,
        synthesis: &synthesis,
        scheduling: Some(&scheduling),
        objective: None,
        range_of: |_, _, _| vec![],
    })
}

#[test]
fn a_search_that_found_nothing_does_not_claim_that_there_is_nothing() {
    let (system, _) = system(&[&[0, 1]], &[]);
    let page = page(&system, Status::Incomplete, vec![], None);
    assert!(page.contains(">Incomplete</p>") && page.contains("There may still be one."));
    assert!(page.contains(r#"id="network""#) && !page.contains(r#"id="timetable""#));
}

#[test]
fn a_timetable_without_a_region_is_still_shown() {
    let (system, timetable) = system(&[&[0, 1]], &[]);
    let page = page(&system, Status::Incomplete, vec![], Some(timetable));
    assert!(page.contains(r#"id="time-distance""#) && !page.contains("There may still be one."));
}

#[test]
fn a_network_too_large_to_draw_keeps_its_time_distance_diagram() {
    let line: Vec<usize> = (0..220).collect();
    let (mut system, timetable) = system(&[&line, &[0, 1, 218, 219]], &[]);
    let bypass = system.segments[system.segments.len() - 1].clone();
    system.segments.extend(vec![bypass; 100]);
    let page = page(&system, Status::Incomplete, vec![], Some(timetable));
    assert!(page.contains("too large to draw") && page.contains(r#"class="line" d="M"#));
}

#[test]
fn a_witness_that_swaps_two_trains_adds_little_to_the_page() {
    let walk: Vec<usize> = (0..40).collect();
    let (system, timetable) = system(&[&walk[..]; 50], &[]);
    let paths: Vec<Vec<_>> = (0..50).map(|train| timetable.path(TrainId(train)).collect()).collect();
    let mut trains: Vec<_> = (0..50).map(TrainId).collect();
    let mut witness = |index: usize| {
        trains.swap(index * 11 % 49, index * 11 % 49 + 1);
        let order = trains.iter().flat_map(|&train| [train; 78]).collect();
        Witness::new(vec![], Plan { paths: paths.clone(), order, ..Plan::default() })
    };
    let witnesses: Vec<_> = (0..41).map(&mut witness).collect();
    let size = |count: usize| page(&system, Status::Feasible, witnesses[..count].to_vec(), None).len();
    // Written out, each plan is 3,900 events.
    assert!((size(41) - size(1)) / 40 < 150);
}
