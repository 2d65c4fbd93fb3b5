//! Lets like trains on one route go in the order of their time windows.
//!
//! Take two such trains, where each earliest and each latest time of the first is at most that of the
//! second. They cannot overtake, so if the second goes ahead, all its events are the earlier ones, and the
//! two can exchange their journeys and stay within their windows. A timetable then need not be searched in
//! which the second goes first.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use rail_model::{EventKind, Resource, Site};
use rail_solver::{Coordinates, Difference, Engine, Form, Lit};

use super::blueprint::{Blueprint, ClaimId};
use super::choice::ChoiceId;
use super::demands::{Demands, WatchId};
use super::runner::{Runner, RunnerId};
use super::units::Units;

/// A train is compared with so many of those just ahead of it.
const MOST_COMPARED: usize = 8;

/// A watch without its runner. `None` is time 0.
type Moment<'a> = Option<(EventKind, &'a [Site], Option<NonZeroU32>)>;

/// A train's bounds by their two ends and their strictness. A watch also stands as both ends without a bound.
type Windows<'a> = BTreeMap<(Moment<'a>, Moment<'a>, bool), Vec<Form>>;

/// `kinds` are the whole trains that share a blueprint. Those in a queue of like trains keep its order, since
/// of two with the same windows the one with the lower number goes first.
pub(super) fn order_by_windows(
    kinds: &[Vec<RunnerId>],
    runners: &[Runner],
    demands: &Demands,
    units: &Units,
    engine: &mut Engine,
) {
    let kinds: Vec<_> = kinds
        .iter()
        .filter(|kind| kind.len() > 1 && has_one_route(&runners[kind[0].index()].blueprint))
        .collect();
    if kinds.is_empty() {
        return;
    }
    let windows = windows(runners.len(), demands, units);
    for kind in kinds {
        let mut trains: Vec<(RunnerId, &Windows)> =
            kind.iter().filter_map(|&id| Some((id, windows[id.index()].as_ref()?))).collect();
        // Any order would be right, and this one finds the most.
        trains.sort_by_cached_key(|(_, windows)| earliest_times(windows));
        for (position, &(later, windows)) in trains.iter().enumerate() {
            let mut ahead = trains[..position].iter().rev().take(MOST_COMPARED);
            if let Some(&(earlier, _)) =
                ahead.find(|(_, other)| is_no_later(other, windows, &engine.coordinates))
            {
                let [earlier, later] = [earlier, later].map(|id| &runners[id.index()]);
                let claim = earlier.claim(ClaimId(0));
                let gap = Difference::between(
                    &earlier.time(&claim.release),
                    &later.time(&claim.take),
                    &claim.buffer,
                );
                engine.require(Lit::TRUE, gap);
            }
        }
    }
}

/// Every journey holds the same segments, each once and each before it leaves the last.
fn has_one_route(blueprint: &Blueprint) -> bool {
    let claims = &blueprint.claims;
    let is_claimed = |(hold, claim): (&rail_model::Hold, &Option<ClaimId>)| {
        matches!(hold.resource, Resource::Node(_))
            || claim.is_some_and(|claim| claims.list[claim].is_exclusive)
    };
    std::iter::zip(&blueprint.graph.holds, &claims.of_hold).all(is_claimed)
        && claims.list.first().is_some_and(|first| first.is_exclusive)
        && claims
            .list
            .iter()
            .all(|claim| claim.used == ChoiceId::ALWAYS && claims.on(claim.resource).len() <= 1)
}

/// By runner. Missing where a constraint also names another train, or has alternatives.
fn windows<'a>(runner_count: usize, demands: &'a Demands, units: &Units) -> Vec<Option<Windows<'a>>> {
    let moment = |watch: Option<WatchId>| {
        watch.map(|id| &demands.watches[id]).map(|own| (own.kind, &own.sites[..], own.count))
    };
    let mut windows: Vec<Option<Windows>> = vec![Some(Windows::new()); runner_count];
    for (id, watch) in WatchId::enumerate(&demands.watches) {
        let key = (moment(Some(id)), moment(Some(id)), false);
        windows[watch.runner.index()].iter_mut().for_each(|own| _ = own.insert(key, Vec::new()));
    }
    for bound in &demands.bounds {
        match [bound.earlier, bound.later].map(|watch| watch.map(|id| demands.watches[id].runner.index())) {
            [Some(a), Some(b)] if a != b => (windows[a], windows[b]) = (None, None),
            [Some(runner), _] | [_, Some(runner)] => {
                let key = (moment(bound.earlier), moment(bound.later), bound.strict);
                windows[runner]
                    .iter_mut()
                    .for_each(|own| own.entry(key).or_default().push(units.form(&bound.least)));
            }
            [None, None] => {}
        }
    }
    let ways = demands.choices.iter().flat_map(|(_, ways)| ways);
    ways.flat_map(|way| &way.watches).for_each(|&id| windows[demands.watches[id].runner.index()] = None);
    windows.iter_mut().flatten().flat_map(Windows::values_mut).for_each(|bounds| bounds.sort_unstable());
    windows
}

/// The lower bounds, and then the upper ones.
fn earliest_times(windows: &Windows) -> Vec<Form> {
    let lower =
        windows.iter().filter(|(key, _)| key.0.is_none()).flat_map(|(_, bounds)| bounds.iter().cloned());
    let upper = windows
        .iter()
        .filter(|(key, _)| key.1.is_none())
        .flat_map(|(_, bounds)| bounds.iter().map(|least| -least));
    lower.chain(upper).collect()
}

fn is_no_later(first: &Windows, second: &Windows, coordinates: &Coordinates) -> bool {
    first.keys().eq(second.keys())
        && std::iter::zip(first, second.values()).all(|(((earlier, later, _), own), other)| {
            own.len() == other.len()
                && std::iter::zip(own, other).all(|(own, other)| match (earlier, later) {
                    (None, _) => coordinates.never_above(own, other),
                    (_, None) => coordinates.never_above(other, own),
                    _ => own == other,
                })
        })
}
