//! Many trains over a long time, where the search may take the model apart. No other oracle reaches these
//! models, so each probe of the region is solved again by itself, and z3 has a say where it is present.

use rail_analysis::check_source_with;
use rail_tests::campaign::{self, decided};
use rail_tests::generator::{Models, system_of};
use rail_tests::peers::z3;
use rail_tests::probes::probes;
use rail_tests::replay::Replay;
use rail_tests::require;

use crate::laws::setting;
use crate::{solver, timetables};

const MOST_PROBES: usize = 10;

#[test]
fn the_region_of_a_day_agrees_with_its_points() {
    let tally = campaign::run(Models::Days, 6, |model, tally| {
        let system = model.system()?;
        let answer = solver::answer(&system)?;
        tally.count(if answer.region.pieces.len() > 3 { "regions of many pieces" } else { "other regions" });
        let points = probes(&answer);
        for point in points.iter().step_by(points.len().div_ceil(MOST_PROBES)) {
            let values = system.parameters.iter().zip(point);
            let settings: Vec<String> =
                values.map(|(parameter, value)| setting(&system, parameter, value)).collect();
            let checked =
                check_source_with(&model.source(), &Vec::from_iter(settings.iter().map(String::as_str)))
                    .map_err(|error| format!("{settings:?}: {error}"))?;
            let fixed = system_of(&checked)?;
            let timetable = solver::schedule(&fixed, None, 1)?.timetable;
            require!(
                timetable.is_some() == answer.region.contains(point),
                "the region is wrong at {settings:?}"
            );
            tally.count(if timetable.is_some() { "points inside" } else { "points outside" });
            if let Some(timetable) = timetable {
                Replay::of(&fixed, &timetables::printed(&fixed, &checked.source_map(), &timetable))?;
            }
        }
        Ok(())
    });
    tally.assert_saw(&["regions of many pieces", "points inside", "points outside"]);
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_days() {
    let program = z3::find().expect("z3 is on the PATH");
    campaign::run(Models::Days, 5, |model, _| {
        let system = model.system()?;
        decided(z3::confirm(&program, &system, &solver::answer(&system)?.region))
    });
}
