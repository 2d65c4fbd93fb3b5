//! Compares regions and optima with the program that `RAIL_REFERENCE` names.

use std::path::PathBuf;

use rail_model::{Entry, NodeKind, Objective, Sense, Site, System, Target};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, decided};
use rail_tests::generator::{Models, system_of};
use rail_tests::peers::{program_in, reference};
use rail_tests::replay::Replay;
use rail_tests::{optimum_difference, require};

use crate::solver;

#[test]
#[ignore = "needs RAIL_REFERENCE"]
fn reference_agrees_on_small_models() {
    regions_agree(Models::Small, 50);
}

#[test]
#[ignore = "needs RAIL_REFERENCE"]
fn reference_agrees_on_large_models() {
    regions_agree(Models::Large, 10);
}

/// The reference may be an earlier `railc`.
#[test]
#[ignore = "needs RAIL_REFERENCE"]
fn reference_agrees_on_format_1() {
    regions_agree(Models::Format1, 20);
}

#[test]
#[ignore = "needs RAIL_REFERENCE"]
fn reference_agrees_on_optima() {
    let program = program();
    campaign::run(Models::Costed, 50, |model, _| {
        let checked = model.checked();
        let system = system_of(&checked)?;
        let Some(cost) = system.objective.as_ref().filter(|_| !stops_at_the_edge(&system)) else {
            return Ok(());
        };
        let expected = decided(reference::ask(&program, &model.source(), &["--optimum"]))?;
        let objective = Objective { sense: Sense::Minimize, target: Target::Sum(cost.clone()) };
        let scheduling = solver::schedule(&system, Some(&objective), 1)?;
        let json = rail_report::json::scheduling(&system, &checked.source_map(), &scheduling);
        let difference = optimum_difference(&expected, &json);
        require!(difference.is_none(), "{}", difference.unwrap_or_default());
        if scheduling.timetable.is_some() {
            let reached = Replay::of(&system, &json)?.cost(cost)?;
            require!(
                json["attained"] == (json["optimum"] == reached.to_string()),
                "the timetable costs {reached}"
            );
        }
        Ok(())
    });
}

fn regions_agree(models: Models, cases: u64) {
    let program = program();
    campaign::run(models, cases, |model, _| {
        let system = model.system()?;
        if stops_at_the_edge(&system) {
            return Ok(());
        }
        let expected = Answer::from_json(&decided(reference::ask(&program, &model.source(), &[]))?)?;
        let difference = expected.difference(&solver::answer(&system)?);
        require!(difference.is_none(), "{}", difference.unwrap_or_default());
        Ok(())
    });
}

/// Whether a train may stop on a platform that ends at a boundary, and then leave there. The reference ends
/// such a journey on the platform, against the language. The other oracles cover these models.
fn stops_at_the_edge(system: &System) -> bool {
    system.trains.iter().any(|train| {
        let entries = &train.definition.connection;
        train.steps.runs.iter().any(|run| {
            let goes_on = |entry: &&Entry| !entry.reverses && run.leg as usize + 1 < entries.len();
            let entry = entries.get(run.leg as usize).filter(goes_on);
            system.nodes[run.to].kind == NodeKind::Boundary
                && entry.is_some_and(|entry| entry.place.contains(Site::Platform(run.segment)))
        })
    })
}

fn program() -> PathBuf {
    program_in("RAIL_REFERENCE").expect("RAIL_REFERENCE names a program")
}
