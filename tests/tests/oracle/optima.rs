//! The optimum that `schedule` finds directly is the one that the whole region gives.

use rail_model::{
    Alternative, Comparison, Constraint, Cost, Limit, Linear, Number, Objective, Optimum, Parameter,
    ParameterId, ParameterKind, Place, Sense, SourceMap, System, Target, TrainId, Visit,
};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, Problem, Tally, Verdict};
use rail_tests::generator::{Model, Models, system_of};
use rail_tests::geometry::infimum;
use rail_tests::replay::Replay;
use rail_tests::require;

use crate::{solver, timetables};

/// Parameters and terms of a cost together. Elimination takes too long in more dimensions.
const MOST_DIMENSIONS: usize = 4;

#[test]
fn optima_match_the_region() {
    let tally = campaign::run(Models::Small, 80, check_model);
    tally.assert_saw(&[
        "attained optima",
        "open optima",
        "unbounded objectives",
        "speed objectives",
        "visit objectives",
    ]);
}

#[test]
fn least_costs_match_the_region() {
    let tally = campaign::run(Models::Costed, 100, |model, tally| {
        let checked = model.checked();
        let system = system_of(&checked)?;
        let Some(mut cost) = system.objective.clone() else { return Ok(()) };
        let most_terms = MOST_DIMENSIONS.saturating_sub(system.parameters.len());
        while cost.visits.len() + cost.delays.len() + cost.wishes.len() > most_terms {
            let lengths = [cost.visits.len(), cost.delays.len(), cost.wishes.len()];
            match (0..3).max_by_key(|&kind| lengths[kind]) {
                Some(0) => drop(cost.visits.pop()),
                Some(1) => drop(cost.delays.pop()),
                _ => drop(cost.wishes.pop()),
            }
        }
        let system = System { objective: Some(cost.clone()), ..System::clone(&system) };
        check(&system, &checked.source_map(), &Target::Sum(cost), &[Sense::Minimize], tally)
    });
    tally.assert_saw(&["attained optima", "open optima", "unbounded objectives"]);
}

pub fn check_model(model: &Model, tally: &Tally) -> Verdict {
    let checked = model.checked();
    let system = System { objective: None, ..System::clone(&*system_of(&checked)?) };
    for target in targets(&system) {
        match &target {
            Target::Speed(_) => tally.count("speed objectives"),
            Target::Sum(cost) if !cost.visits.is_empty() => tally.count("visit objectives"),
            Target::Sum(_) => {}
        }
        check(&system, &checked.source_map(), &target, &[Sense::Minimize, Sense::Maximize], tally)?;
    }
    Ok(())
}

fn check(system: &System, sources: &SourceMap, target: &Target, senses: &[Sense], tally: &Tally) -> Verdict {
    let (widened, term) = match target {
        Target::Speed(parameter) => (system.clone(), Linear::parameter(*parameter)),
        Target::Sum(cost) => as_parameters(system, cost),
    };
    let answer = solver::answer(&widened)?;
    for &sense in senses {
        let objective = Objective { sense, target: target.clone() };
        let expected = (!answer.region.is_empty()).then(|| best(&objective, &answer, &term));
        check_schedule(system, sources, &objective, expected, tally).map_err(|problem| match problem {
            Problem::Wrong(fault) => Problem::Wrong(format!("{fault}, for {objective:?}")),
            other => other,
        })?;
    }
    Ok(())
}

/// `expected` is the optimum and whether it is attained, unless the model is infeasible.
fn check_schedule(
    system: &System,
    sources: &SourceMap,
    objective: &Objective,
    expected: Option<(Option<Number>, bool)>,
    tally: &Tally,
) -> Verdict {
    let scheduling = solver::schedule(system, Some(objective), 1)?;
    let found = scheduling.optimum.as_ref().map(|optimum| (optimum.value.clone(), optimum.attained));
    require!(found == expected, "the optimum is {found:?}, not {expected:?}");
    let (Some(timetable), Some(Optimum { value, attained, chains })) =
        (&scheduling.timetable, &scheduling.optimum)
    else {
        return Ok(());
    };
    require!(
        scheduling.bound == *value,
        "a finished search has the bound {:?}, not {value:?}",
        scheduling.bound
    );
    tally.count(match (value, attained) {
        (None, _) => "unbounded objectives",
        (_, true) => "attained optima",
        (_, false) => "open optima",
    });
    let replay = Replay::of(system, &timetables::printed(system, sources, timetable))?;
    let reached = match &objective.target {
        Target::Speed(parameter) => Number::ONE / &replay.point[parameter.index()],
        Target::Sum(cost) => replay.cost(cost)?,
    };
    require!(*attained == (Some(&reached) == value.as_ref()), "the timetable reaches {reached}");
    for chain in chains {
        let is_closed =
            chain.iter().zip(chain.iter().cycle().skip(1)).all(|(link, next)| link.to == next.from);
        require!(is_closed, "a chain is no closed walk: {chain:?}");
    }
    Ok(())
}

/// The best bound, and whether it is attained. `term` is the objective within `answer`; for a speed, its
/// reciprocal.
fn best(objective: &Objective, answer: &Answer, term: &Linear) -> (Option<Number>, bool) {
    let is_speed = matches!(objective.target, Target::Speed(_));
    let sign = Number::from(if (objective.sense == Sense::Minimize) != is_speed { 1 } else { -1 });
    let least =
        answer.pieces().into_iter().map(|piece| infimum(&piece, &(term * &sign), answer.parameters.len()));
    let least = least.map(|limit| limit.map(|Limit { value, open }| (value, open))).min().flatten();
    match least.map(|(value, open)| (value * sign, !open)) {
        None if is_speed => (Some(Number::ZERO), false),
        None => (None, false),
        Some((pace, attained)) if is_speed => ((!pace.is_zero()).then(|| Number::ONE / pace), attained),
        Some((value, attained)) => (Some(value), attained),
    }
}

/// Each parameter, two sums of all, a visit that a constraint names, and one that a route may avoid.
fn targets(system: &System) -> Vec<Target> {
    let sum = |fixed: Linear| Target::Sum(Cost { fixed, ..Cost::default() });
    let parameters = ParameterId::enumerate(&system.parameters);
    let alone = parameters.clone().map(|(id, parameter)| match parameter.kind {
        ParameterKind::Speed => Target::Speed(id),
        _ => sum(Linear::parameter(id)),
    });
    let sums = [[1, 2, 3], [2, -3, 1]].into_iter().filter(|_| system.parameters.len() > 1).map(|factors| {
        let terms = parameters.clone().zip(factors).map(|((id, _), factor)| (id, factor.into()));
        sum(Linear::new(Number::ONE, terms))
    });
    let named = system.constraints.last().and_then(|constraint| constraint.visits().next()).cloned();
    let avoidable = system.trains.first().map(|train| {
        let middle = train.steps.milestones[train.steps.milestones.len() / 2];
        let place = Place { name: system.site_name(middle.site).into(), sites: vec![middle.site] };
        Visit { kind: middle.kind, train: TrainId(0), place, count: None }
    });
    let visits = named.into_iter().chain(avoidable);
    let visits =
        visits.map(|visit| Target::Sum(Cost { visits: vec![(visit, Number::ONE)], ..Cost::default() }));
    alone.chain(sums).chain(visits).collect()
}

/// The system with one more parameter for each term of the cost, and the cost as a sum of parameters. That
/// of a visit is its time. That of a delay or a wish is at least what it costs, which suffices for a minimum.
fn as_parameters(system: &System, cost: &Cost) -> (System, Linear) {
    let (mut system, mut total) = (System { objective: None, ..system.clone() }, cost.fixed.clone());
    let mut add = |factor: &Number, alternatives: &dyn Fn(&Linear) -> Vec<Alternative>| {
        let variable = Linear::parameter(ParameterId::new(system.parameters.len()));
        let name = format!("term{}", system.parameters.len());
        system.parameters.push(Parameter {
            name,
            kind: ParameterKind::Duration,
            low: Number::ZERO,
            high: None,
        });
        system.constraints.push(Constraint { indices: Vec::new(), alternatives: alternatives(&variable) });
        total = &total + &(&variable * factor);
    };
    let gap = |earlier: Option<&Visit>, later: Option<&Visit>, least: Linear| Comparison {
        earlier: earlier.cloned(),
        later: later.cloned(),
        least,
        strict: false,
    };
    for (visit, factor) in &cost.visits {
        add(factor, &|time| {
            let comparisons = vec![gap(None, Some(visit), time.clone()), gap(Some(visit), None, -time)];
            vec![Alternative { visits: vec![visit.clone()], comparisons }]
        });
    }
    for delay in &cost.delays {
        add(&delay.factor, &|late| {
            let comparisons = vec![gap(Some(&delay.visit), None, -&(&delay.due + late))];
            vec![Alternative { visits: vec![delay.visit.clone()], comparisons }]
        });
    }
    for wish in &cost.wishes {
        add(&Number::ONE, &|paid| {
            let comparisons = vec![gap(None, None, &Linear::from(wish.price.clone()) - paid)];
            [&wish.condition.alternatives[..], &[Alternative { visits: Vec::new(), comparisons }]].concat()
        });
    }
    (system, total)
}
