//! Changes to a model whose effect on the region is known in advance.

use std::path::Path;

use rail_analysis::{Host, MemoryLoader, check_source, check_source_with};
use rail_model::{
    Cost, Linear, Number, Objective, Parameter, ParameterId, ParameterKind, Sense, System, Target,
};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, Tally, Verdict};
use rail_tests::generator::{Model, Models, system_of};
use rail_tests::probes::probes;
use rail_tests::require;

use crate::regions::without;
use crate::{conflicts, optima, solver, timetables};

const CASES: u64 = 80;

#[test]
fn renaming_and_reordering_change_nothing() {
    campaign::run(Models::Small, CASES, renaming_and_reordering);
}

#[test]
fn constants_and_imports_change_nothing() {
    campaign::run(Models::Small, CASES / 2, |model, _| {
        let files = model.split_source();
        let host = Host::new(MemoryLoader::new(files.iter().map(|(name, text)| (Path::new(name), &**text))));
        let checked = host.check(Path::new(files[0].0), &[]).map_err(|error| error.to_string())?;
        same(&solver::answer(&*model.system()?)?, &*system_of(&checked)?, "split into two files")
    });
}

#[test]
fn scaling_all_times_scales_the_region() {
    campaign::run(Models::Small, CASES, |model, _| scaling(model, "7/3"));
}

#[test]
fn numbers_far_past_64_bits_give_the_same_scaled_region() {
    // The first makes sums overflow 64 bits although no constant does.
    let scales = [
        "90000000000000007",
        "1000000000000000000000000000000000000000007",
        "3/100000000000000000000000000019",
    ];
    campaign::run(Models::Small, CASES / 2, |model, _| {
        scales.iter().try_for_each(|scale| scaling(model, scale))
    });
}

#[test]
fn a_further_constraint_never_widens_the_region() {
    campaign::run(Models::Small, CASES, narrowing).assert_saw(&["constraints that narrow"]);
}

#[test]
fn a_copy_allows_no_more_than_a_like_train() {
    let tally = campaign::run(Models::Small, 2 * CASES, |model, tally| {
        let system = model.system()?;
        let mut free = System::clone(&system);
        free.trains.iter_mut().for_each(|train| train.copy_of = None);
        if free != *system {
            let gained = solver::answer(&system)?.point_outside(&solver::answer(&free)?);
            require!(gained.is_none(), "{gained:?} is feasible only with copies");
            tally.count("models with copies");
        }
        Ok(())
    });
    tally.assert_saw(&["models with copies"]);
}

#[test]
fn setting_a_parameter_slices_the_region() {
    campaign::run(Models::Small, CASES, slicing).assert_saw(&["slices"]);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    campaign::run(Models::Small, CASES / 2, threads);
    campaign::run(Models::Costed, CASES / 4, threads);
    campaign::run(Models::Days, 2, threads);
}

/// These checks need no oracle, so they also reach models that are too large for one.
#[test]
fn large_models_are_consistent() {
    campaign::run(Models::Large, 10, |model, tally| {
        let checks = [
            renaming_and_reordering,
            slicing,
            threads,
            timetables::check_model,
            optima::check_model,
            conflicts::check_model,
        ];
        checks.iter().try_for_each(|check| check(model, tally))
    });
}

fn renaming_and_reordering(model: &Model, _: &Tally) -> Verdict {
    let system = model.system()?;
    let expected = solver::answer(&system)?;
    same(&expected, &*model.renamed().system()?, "renamed")?;
    same(&expected, &*model.reordered().system()?, "reordered")
}

fn scaling(model: &Model, scale: &str) -> Verdict {
    if !model.is_scalable() {
        return Ok(());
    }
    let (system, scale) = (model.system()?, scale.parse::<Number>().unwrap());
    let answer = solver::answer(&system)?;
    let expected = answer.substituted(answer.parameters.clone(), |position| {
        let variable = Linear::parameter(ParameterId::new(position));
        match system.parameters[position].kind {
            ParameterKind::Duration => &variable * &(Number::ONE / &scale),
            ParameterKind::Speed | ParameterKind::Number => variable,
        }
    });
    same(&expected, &*system_of(&check_source(&model.scaled_source(&scale)))?, &format!("scaled by {scale}"))
}

fn narrowing(model: &Model, tally: &Tally) -> Verdict {
    let narrow = solver::answer(&*model.system()?)?;
    for relaxed in model.relaxations().take(4) {
        let wide = solver::answer(&*relaxed.system()?)?;
        let gained = narrow.point_outside(&wide).map(|point| narrow.show(&point));
        require!(gained.is_none(), "{} is feasible, but not in\n{relaxed:?}", gained.unwrap_or_default());
        if wide.point_outside(&narrow).is_some() {
            tally.count("constraints that narrow");
        }
    }
    Ok(())
}

fn slicing(model: &Model, tally: &Tally) -> Verdict {
    let system = model.system()?;
    let answer = solver::answer(&system)?;
    let points = probes(&answer);
    for (fixed, parameter) in system.parameters.iter().enumerate() {
        for value in points.iter().skip(fixed).step_by(points.len().div_ceil(2)).map(|point| &point[fixed]) {
            let setting = setting(&system, parameter, value);
            let checked = check_source_with(&model.source(), &[&setting])
                .map_err(|error| format!("{setting}: {error}"))?;
            let slice = answer.substituted(without(&answer.parameters, fixed), |position| match position {
                _ if position == fixed => value.clone().into(),
                _ => Linear::parameter(ParameterId::new(position - usize::from(position > fixed))),
            });
            same(&slice, &*system_of(&checked)?, &format!("with --set {setting}"))?;
            tally.count("slices");
        }
    }
    Ok(())
}

/// What fixes the parameter's variable at the value, after `--set`.
pub fn setting(system: &System, parameter: &Parameter, value: &Number) -> String {
    let (name, over, under) = (&parameter.name, value.numerator(), value.denominator());
    match parameter.kind {
        ParameterKind::Speed => format!("{name}={under} m/s / {over}"),
        ParameterKind::Duration if system.has_units => format!("{name}={over} s / {under}"),
        _ => format!("{name}={over} / {under}"),
    }
}

fn threads(model: &Model, _: &Tally) -> Verdict {
    let system = model.system()?;
    let first = system
        .parameters
        .first()
        .map(|_| Cost { fixed: Linear::parameter(ParameterId(0)), ..Cost::default() });
    let cost = system.objective.clone().or(first);
    let objective = cost.map(|cost| Objective { sense: Sense::Minimize, target: Target::Sum(cost) });
    let results = |threads: usize| -> Verdict<_> {
        let (mut synthesis, mut scheduling) =
            (solver::synthesize(&system, threads)?, solver::schedule(&system, objective.as_ref(), threads)?);
        (synthesis.statistics, scheduling.statistics) = Default::default();
        Ok((synthesis, scheduling))
    };
    let expected = results(1)?;
    for threads in [1, 2, 8] {
        require!(results(threads)? == expected, "the results differ with {threads} threads");
    }
    Ok(())
}

fn same(expected: &Answer, changed: &System, change: &str) -> Verdict {
    let difference = expected.difference(&solver::answer(changed)?);
    require!(difference.is_none(), "{change}, {}", difference.unwrap_or_default());
    Ok(())
}
