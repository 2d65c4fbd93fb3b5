//! The visits that a model names, and its constraints.

use rail_model::{Alternative, Comparison, MilestoneId, Visit};
use rustc_hash::FxHashMap;

use super::script::{Script, at_most_one};
use super::terms::{all, any, apply};
use super::train::Journey;

pub(super) struct Visits<'a> {
    /// In the order in which the model names them.
    list: Vec<&'a Visit>,
    symbols: FxHashMap<&'a Visit, VisitSymbols>,
}

struct VisitSymbols {
    time: String,
    /// Can be true only if the visit happens, at that time.
    happens: String,
}

/// It comes before the trains, so that users find these names as the manual gives them.
pub(super) fn declare_visits<'a>(script: &mut Script<'a>) -> Visits<'a> {
    let system = script.system;
    let of_objective = system.objective.iter().flat_map(|cost| cost.required_visits());
    let mut visits = Visits { list: Vec::new(), symbols: FxHashMap::default() };
    for visit in system.constraints.iter().flat_map(|constraint| constraint.visits()).chain(of_objective) {
        if visits.symbols.contains_key(visit) {
            continue;
        }
        if visits.list.is_empty() {
            script.line("\n; Visits");
        }
        let (train, place) = (&system.trains[visit.train].name, &visit.place.name);
        let count = visit.count.map(|count| format!(", {count}")).unwrap_or_default();
        let name = format!("{}({train}, {place}{count})", visit.kind.keyword());
        let (time, happens) =
            (script.declare(&name, "Real"), script.declare(&format!("{name} happens"), "Bool"));
        visits.list.push(visit);
        visits.symbols.insert(visit, VisitSymbols { time, happens });
    }
    visits
}

pub(super) fn add_constraints(script: &mut Script, journeys: &[Journey], visits: &Visits) {
    let system = script.system;
    script.line("\n; Constraints");
    for &visit in &visits.list {
        define_visit(script, visit, &visits.symbols[visit], &journeys[visit.train.index()]);
    }
    for constraint in &system.constraints {
        if let [only] = &constraint.alternatives[..] {
            demands(script, only, visits).iter().for_each(|demand| script.assert(demand));
        } else {
            let alternatives = constraint.alternatives.iter().map(|each| all(&demands(script, each, visits)));
            script.assert(&any(&alternatives.collect::<Vec<String>>()));
        }
    }
    for visit in system.objective.iter().flat_map(|cost| cost.required_visits()) {
        script.assert(&visits.symbols[visit].happens);
    }
}

fn define_visit(script: &mut Script, visit: &Visit, symbols: &VisitSymbols, journey: &Journey) {
    let milestones = MilestoneId::enumerate(&script.system.trains[visit.train].steps.milestones);
    let matching: Vec<usize> =
        milestones.filter(|(_, at)| visit.matches(at)).map(|(id, _)| id.index()).collect();
    let passes = |milestone: usize| journey.path.milestones[milestone].clone();
    let is_then = |milestone: usize| format!("(= {} {})", symbols.time, journey.instants[milestone].time);

    let Some(count) = visit.count else {
        let choices: Vec<String> = matching.iter().copied().map(passes).collect();
        let exactly_one: Vec<String> = std::iter::once(any(&choices)).chain(at_most_one(&choices)).collect();
        script.assert_if(&symbols.happens, &all(&exactly_one));
        for milestone in matching {
            script
                .assert_if(&format!("(and {} {})", symbols.happens, passes(milestone)), &is_then(milestone));
        }
        return;
    };
    // It is the milestone that has one fewer than the count before it.
    let is_the_visit = |&milestone: &usize| {
        let others = matching.iter().filter(|&&other| other != milestone);
        let ones = others.map(|&other| {
            let is_earlier = journey.instants[other].before(&journey.instants[milestone]);
            format!("(ite (and {} {is_earlier}) 1.0 0.0)", passes(other))
        });
        let earlier = apply("+", "0.0", &ones.collect::<Vec<String>>());
        all(&[passes(milestone), is_then(milestone), format!("(= {earlier} {}.0)", count.get() - 1)])
    };
    script.assert_if(&symbols.happens, &any(&matching.iter().map(is_the_visit).collect::<Vec<String>>()));
}

fn demands(script: &Script, alternative: &Alternative, visits: &Visits) -> Vec<String> {
    let time = |visit: &Option<Visit>| visit.as_ref().map(|visit| visits.symbols[visit].time.clone());
    let holds = |Comparison { earlier, later, least, strict }: &Comparison| {
        let elapsed = match (time(earlier), time(later)) {
            (Some(earlier), Some(later)) => format!("(- {later} {earlier})"),
            (Some(earlier), None) => format!("(- {earlier})"),
            (None, later) => later.unwrap_or("0.0".into()),
        };
        format!("({} {elapsed} {})", if *strict { ">" } else { ">=" }, script.term(least))
    };
    let happen = alternative.visits.iter().map(|visit| visits.symbols[visit].happens.clone());
    happen.chain(alternative.comparisons.iter().map(holds)).collect()
}
