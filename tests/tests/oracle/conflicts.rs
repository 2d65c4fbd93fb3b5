//! A conflict cannot be met, and without any one of its constraints it can.

use rail_model::{Conflict, ConstraintId, Resource, System, TrainId};
use rail_tests::campaign::{self, Tally, Verdict};
use rail_tests::generator::{Model, Models};
use rail_tests::require;

use crate::regions::without;
use crate::solver;

#[test]
fn conflicts_are_infeasible_and_minimal() {
    let tally = campaign::run(Models::Small, 250, check_model);
    tally.assert_saw(&[
        "conflicts over a resource",
        "conflicts on an empty network",
        "conflicts with a closure",
    ]);
}

pub fn check_model(model: &Model, tally: &Tally) -> Verdict {
    let system = model.system()?;
    let synthesis = solver::synthesize(&system, 1)?;
    for conflicts in [synthesis.conflicts, solver::schedule(&system, None, 1)?.conflicts] {
        require!(conflicts.is_empty() != synthesis.region.is_empty(), "the conflicts do not fit the region");
        for (position, conflict) in conflicts.iter().enumerate() {
            check(&system, conflict)?;
            let mut earlier = conflicts[..position].iter().flat_map(|other| &other.constraints);
            require!(
                !earlier.any(|id| conflict.constraints.contains(id)),
                "two conflicts share a constraint"
            );
            tally.count(match (conflict.closures.is_empty(), conflict.contested.is_empty()) {
                (false, _) => "conflicts with a closure",
                (true, false) => "conflicts over a resource",
                (true, true) => "conflicts on an empty network",
            });
        }
    }
    Ok(())
}

fn check(system: &System, conflict: &Conflict) -> Verdict {
    let is_feasible = |kept: &[ConstraintId]| -> Verdict<bool> {
        let constraints = kept.iter().map(|&id| system.constraints[id].clone()).collect();
        let closures = conflict.closures.iter().map(|&id| system.closures[id].clone()).collect();
        Ok(!solver::answer(&System { constraints, closures, ..system.clone() })?.region.is_empty())
    };
    let constraints = &conflict.constraints;
    require!(conflict.minimal, "a finished search calls its conflict not minimal");
    require!(!is_feasible(constraints)?, "the conflict {constraints:?} can be met");
    for (position, spare) in constraints.iter().enumerate() {
        require!(
            is_feasible(&without(constraints, position))?,
            "the conflict {constraints:?} can spare {spare:?}"
        );
    }
    for &(id, position) in &conflict.comparisons {
        let exists =
            constraints.contains(&id) && system.constraints[id].comparisons().nth(position).is_some();
        require!(exists, "comparison {position} of {id:?} is no part of the conflict");
    }
    for contest in &conflict.contested {
        let users = contest.trains.iter().filter(|&&train| may_need(system, train, contest.resource)).count();
        require!(users == contest.trains.len() && users > 1, "these trains cannot clash: {contest:?}");
    }
    Ok(())
}

fn may_need(system: &System, train: TrainId, resource: Resource) -> bool {
    system.trains[train].steps.holds.iter().any(|hold| hold.resource == resource)
}
