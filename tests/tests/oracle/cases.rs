//! The models in `tests/cases` with their known regions, which test the oracles themselves.

use std::sync::Arc;

use rail_model::{SourceMap, System};
use rail_pta::automata;
use rail_tests::answer::Answer;
use rail_tests::campaign::Tally;
use rail_tests::cases::{Expectation, check_file, expectations, folder};
use rail_tests::generator::system_of;

use crate::regions::agrees_with_zones;

#[test]
fn the_zone_graph_gives_the_known_regions() {
    let cases = cases(|name, system| {
        name.starts_with("meaning/") || name.starts_with("railway/") || system.trains.len() == 1
    });
    assert!(cases.len() > 50);
    for Case { name, system, expected, .. } in cases {
        let verdict = agrees_with_zones(&automata(&system), &expected, &Tally::default());
        assert_eq!(verdict, Ok(()), "{name}");
    }
}

pub struct Case {
    /// The path and the settings: `paper/nop.rail NS=2 NT=1`.
    pub name: String,
    pub system: Arc<System>,
    pub sources: SourceMap,
    /// With its parameters in the system's order.
    pub expected: Answer,
}

/// The small cases with a region, for which `is_wanted` holds.
pub fn cases(is_wanted: impl Fn(&str, &System) -> bool) -> Vec<Case> {
    let read = |Expectation { name, model, settings, answer, .. }| {
        let checked = check_file(&model, &settings).unwrap();
        let system = system_of(&checked).unwrap();
        let parameters = Answer::new(&system, Default::default()).parameters;
        let expected = Answer::from_json(&answer).unwrap().over(&parameters).unwrap();
        Case { name, system, sources: checked.source_map(), expected }
    };
    let small = expectations(&folder())
        .unwrap()
        .into_iter()
        .filter(|case| ["core", "railway"].contains(&&*case.tier));
    small.map(read).filter(|case| is_wanted(&case.name, &case.system)).collect()
}
