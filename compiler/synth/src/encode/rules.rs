//! States the constraints and the closures.

use rail_model::{ClosureId, System};
use rail_solver::{Difference, Engine, Form, Lit, Time};
use rustc_hash::FxHashMap;

use super::blueprint::ClaimId;
use super::clauses::exactly_one;
use super::demands::{Bound, Demands, WatchId};
use super::insertion::Turn;
use super::locks::Locks;
use super::runner::{Runner, RunnerId};
use super::units::Units;
use super::visits::Sighting;

/// The literal that a claim on closed track ends before the closure.
pub(super) type BeforeClosures = FxHashMap<(RunnerId, ClaimId, ClosureId), Lit>;

/// Returns, by constraint, the literal of each alternative where there are several.
pub(super) fn state_constraints(
    system: &System,
    demands: &Demands,
    runners: &[Runner],
    units: &Units,
    engine: &mut Engine,
) -> Vec<Vec<Lit>> {
    let sightings: Vec<Sighting> =
        demands.watches.iter().map(|watch| runners[watch.runner.index()].watch(watch, engine)).collect();
    let require = |guard: Lit, bound: &Bound, engine: &mut Engine| {
        const ORIGIN: &Time = &Time::ORIGIN;
        let time = |watch: Option<WatchId>| watch.map_or(ORIGIN, |id| &sightings[id.index()].time);
        let difference =
            Difference::between(time(bound.earlier), time(bound.later), &units.form(&bound.least));
        engine.require(guard, Difference { strict: bound.strict, ..difference });
    };
    demands.bounds.iter().for_each(|bound| require(Lit::TRUE, bound, engine));
    let mut literals = vec![Vec::new(); system.constraints.len()];
    for (constraint, ways) in &demands.choices {
        for way in ways {
            let chosen = engine.new_choice(Turn::Order.of(0));
            for &condition in way.watches.iter().flat_map(|watch| &sightings[watch.index()].conditions) {
                engine.add_clause(&[!chosen, condition]);
            }
            way.bounds.iter().for_each(|bound| require(chosen, bound, engine));
            literals[constraint.index()].push(chosen);
        }
        exactly_one(Lit::TRUE, &literals[constraint.index()], engine);
    }
    literals
}

pub(super) fn state_closures(
    system: &System,
    runners: &[Runner],
    ranks: &[u32],
    (units, locks): (&Units, &Locks),
    engine: &mut Engine,
) -> BeforeClosures {
    let mut literals = BeforeClosures::default();
    for (id, runner) in RunnerId::enumerate(runners).filter(|_| !system.closures.is_empty()) {
        let turn = Turn::Order.of(ranks[id.index()]);
        for (claim, own) in ClaimId::enumerate(&runner.blueprint.claims.list) {
            for &closure in locks.closures_of(own.resource) {
                let (used, before) = (runner.literal(own.used), engine.new_choice(turn));
                let after = if used == Lit::TRUE { !before } else { engine.new_choice(turn) };
                exactly_one(used, &[before, after], engine);
                let at = |time: Form| Time::ORIGIN.plus(&time);
                let [from, to] = [&system.closures[closure].from, &system.closures[closure].to]
                    .map(|end| at(units.form(end)));
                engine.require(before, Difference::between(&runner.time(&own.release), &from, &Form::ZERO));
                engine.require(after, Difference::between(&to, &runner.time(&own.take), &Form::ZERO));
                literals.insert((id, claim, closure), before);
            }
        }
    }
    literals
}
