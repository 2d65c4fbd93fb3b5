//! The generator's models are valid, and between them use every feature of the language.

use rail_model::{
    Definition, Duration, EventKind, Linear, NodeKind, ParameterKind, Resource, Segment, Site, System, Train,
    Visit,
};
use rail_tests::campaign;
use rail_tests::generator::Models;

type Feature = (&'static str, fn(&System) -> bool);

const FORMAT_1: &[Feature] = &[
    ("units", |system| system.has_units),
    ("clock times", |system| system.has_clock_times),
    ("unknown speeds", |system| system.parameters.iter().any(|each| each.kind == ParameterKind::Speed)),
    ("signals", |system| system.nodes.iter().any(|node| node.kind == NodeKind::Signal)),
    ("node locks", |system| system.nodes.iter().any(|node| node.has_disjoint_moves())),
    ("places of boundaries", |system| some_train(system, |train| train.connection[0].place.sites.len() > 1)),
    ("maxima of unknowns", |system| {
        durations(system).any(|step| step.candidates.len() > 1 && !step.may_wait)
    }),
    ("steps in no time", |system| durations(system).any(|step| step.candidates[0].is_zero())),
    ("like trains", |system| neighbours(system, |a, b| a.steps == b.steps)),
    ("almost like trains", |system| {
        neighbours(system, |a, b| a.definition.connection == b.definition.connection && a.steps != b.steps)
    }),
    ("entries that stand twice", |system| {
        some_train(system, |Definition { connection, .. }| {
            (2..connection.len()).any(|at| connection[1..at].contains(&connection[at]))
        })
    }),
    ("constraints on parameters alone", |system| {
        system.constraints.iter().any(|each| each.visits().count() == 0)
    }),
    ("constraints on three visits", |system| system.constraints.iter().any(|each| each.visits().count() > 2)),
    ("visits in two legs", |system| {
        visits(system).any(|visit| {
            let graph = &system.trains[visit.train].steps;
            let legs =
                graph.milestones.iter().filter(|at| visit.matches(at)).map(|at| graph.runs[at.run].leg);
            legs.clone().min() != legs.max()
        })
    }),
];

const EXTENSIONS: &[Feature] = &[
    ("quoted names", |system| system.nodes.iter().any(|node| node.name.contains(' '))),
    ("unknown numbers", |system| system.parameters.iter().any(|each| each.kind == ParameterKind::Number)),
    ("one-way track", |system| system.segments.iter().any(|segment| segment.is_one_way)),
    ("facing signals", |system| system.nodes.iter().any(|node| node.facing.is_some())),
    ("long trains", |system| system.segments.iter().any(|segment| is_too_short(system, segment))),
    ("short platforms", |system| {
        system.segments.iter().any(|own| own.is_platform && is_too_short(system, own))
    }),
    ("starts on platforms", |system| {
        some_train(system, |train| matches!(train.connection[0].place.sites[0], Site::Platform(_)))
    }),
    ("ends on platforms", |system| {
        system.trains.iter().flat_map(|train| train.steps.events.iter().map(move |event| (train, event))).any(
            |(train, event)| {
                event.steps.is_empty() && train.steps.milestones[event.milestone].kind == EventKind::Departure
            },
        )
    }),
    ("reversals", |system| some_train(system, |train| train.connection.iter().any(|entry| entry.reverses))),
    ("braking for signals", |system| {
        let rests = |train: &Train| train.steps.steps.iter().any(|step| step.signal.is_some());
        system.trains.iter().any(|train| train.definition.rates.is_some() && rests(train))
    }),
    ("unknown supplements", |system| some_train(system, |train| is_unknown(&train.supplement))),
    ("unknown dwells", |system| some_train(system, |train| is_unknown(&train.dwell))),
    ("unknown buffers", |system| is_unknown(&system.buffer)),
    ("trains with a buffer", |system| some_train(system, |train| !train.buffer.is_zero())),
    ("tracks alike but for a buffer", |system| {
        system.segments.windows(2).any(|pair| {
            let [a, b] =
                [&pair[0], &pair[1]].map(|own| Segment { name: String::new(), buffer: None, ..own.clone() });
            a == b && pair[0].buffer != pair[1].buffer
        })
    }),
    ("unknown closures", |system| system.closures.iter().any(|closure| is_unknown(&closure.from))),
    ("closed nodes", |system| {
        system.closures.iter().any(|closure| matches!(closure.resources[0], Resource::Node(_)))
    }),
    ("copies at an unknown interval", |system| {
        system.trains.iter().flat_map(|train| &train.copy_of).any(|original| is_unknown(&original.shift))
    }),
    ("alternatives", |system| system.constraints.iter().any(|each| each.alternatives.len() > 1)),
    ("second visits", |system| visits(system).any(|visit| visit.count.is_some_and(|count| count.get() > 1))),
];

const COSTS: &[Feature] = &[
    ("delays", |system| system.objective.iter().any(|cost| !cost.delays.is_empty())),
    ("wishes", |system| system.objective.iter().any(|cost| !cost.wishes.is_empty())),
    ("costs of parameters", |system| system.objective.iter().any(|cost| is_unknown(&cost.fixed))),
    ("rewards for a late visit", |system| {
        system.objective.iter().flat_map(|cost| &cost.visits).any(|(_, factor)| *factor < 0.into())
    }),
];

#[test]
fn small_models_are_valid_and_varied() {
    assert_valid_and_varied(Models::Small, 400, &[FORMAT_1, EXTENSIONS].concat());
}

#[test]
fn large_models_are_valid_and_varied() {
    assert_valid_and_varied(Models::Large, 300, &[FORMAT_1, EXTENSIONS].concat());
}

#[test]
fn the_other_kinds_are_valid_and_varied() {
    assert_valid_and_varied(Models::Format1, 200, FORMAT_1);
    assert_valid_and_varied(Models::Costed, 100, COSTS);
    assert_valid_and_varied(Models::Days, 50, &[("twenty trains", |system| system.trains.len() >= 20)]);
}

fn assert_valid_and_varied(models: Models, cases: u64, features: &[Feature]) {
    let tally = campaign::run(models, cases, |model, tally| {
        let system = model.system()?;
        features.iter().filter(|(_, is_used)| is_used(&system)).for_each(|(name, _)| tally.count(name));
        Ok(())
    });
    tally.assert_saw(&Vec::from_iter(features.iter().map(|(name, _)| *name)));
}

fn some_train(system: &System, holds: impl Fn(&Definition) -> bool) -> bool {
    system.trains.iter().any(|train| holds(&train.definition))
}

fn neighbours(system: &System, holds: impl Fn(&Train, &Train) -> bool) -> bool {
    system.trains.windows(2).any(|pair| holds(&pair[0], &pair[1]))
}

fn durations(system: &System) -> impl Iterator<Item = &Duration> {
    system.trains.iter().flat_map(|train| &train.steps.steps).map(|step| &step.duration)
}

fn visits(system: &System) -> impl Iterator<Item = &Visit> {
    system.constraints.iter().flat_map(|constraint| constraint.visits())
}

fn is_too_short(system: &System, segment: &Segment) -> bool {
    segment.length.as_ref().is_some_and(|length| some_train(system, |train| train.length > *length))
}

fn is_unknown(term: &Linear) -> bool {
    term.as_constant().is_none()
}
