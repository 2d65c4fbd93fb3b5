//! Tells the engine of the busiest resources that trains cannot avoid, once its search has turned out hard.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rail_model::Integer;
use rail_solver::{Difference, Form, Job, Lit, MOST_BOTTLENECKS, Point, TimeVar, longest_paths};
use rustc_hash::FxHashMap;

use super::Encoding;
use super::blueprint::{Blueprint, Claim, ClaimId};
use super::choice::ChoiceId;
use super::runner::RunnerId;

/// Fewer trains need no help, and the effort for more grows with their square.
const TRAINS: std::ops::RangeInclusive<usize> = 4..=64;
/// Where the lengths depend on the parameters in more ways, each set of trains would bring premises of its own.
const MOST_SLOPES: usize = 4;
/// A resource counts while it has so many tenths of the greatest load.
const LEAST_LOAD: u32 = 7;

type Member = (RunnerId, ClaimId);

struct Candidate {
    members: Vec<Member>,
    /// By member.
    jobs: Vec<Job>,
    /// The sum of their lengths at the sample.
    load: Integer,
}

impl Encoding {
    /// By resource: the first claim of each runner that has it on every journey.
    pub(super) fn unavoidable_claims(&self) -> Vec<Vec<Member>> {
        let mut by_resource: Vec<Vec<Member>> = vec![Vec::new(); self.locks.count()];
        for (id, runner) in RunnerId::enumerate(&self.runners) {
            let claims = ClaimId::enumerate(&runner.blueprint.claims.list);
            for (claim, own) in claims.filter(|(_, own)| own.is_exclusive && own.used == ChoiceId::ALWAYS) {
                let members = &mut by_resource[self.locks.position(own.resource)];
                members.extend(members.last().is_none_or(|last| last.0 != id).then_some((id, claim)));
            }
        }
        by_resource
    }

    /// `sample` is a point of the coordinates, at which loads are compared.
    pub(super) fn state_bottlenecks(&mut self, sample: &Point) {
        let mut lengths = FxHashMap::default();
        // Of resources that lie between the same two times of each train, the one with the greatest load.
        let mut busiest: BTreeMap<Vec<[TimeVar; 2]>, Candidate> = BTreeMap::new();
        for mut members in self.unavoidable_claims() {
            // Copies share their times, which the engine does not allow.
            members.retain(|(id, _)| self.runners[id.index()].original.is_none());
            if !TRAINS.contains(&members.len()) || pairs(&members).any(|[a, b]| self.order(a, b).is_none()) {
                continue;
            }
            let job = |&(id, claim): &Member| {
                let runner = &self.runners[id.index()];
                let own = runner.claim(claim);
                let length = lengths
                    .entry((Arc::as_ptr(&runner.blueprint), claim))
                    .or_insert_with(|| least_length(&runner.blueprint, own, sample));
                let (start, end) = (runner.time(&own.take), runner.time(&own.release).plus(&own.buffer));
                Some(Job { start, end, length: length.clone()? })
            };
            let Some(jobs) = members.iter().map(job).collect::<Option<Vec<Job>>>() else { continue };
            let load: Integer = jobs.iter().map(|job| job.length.at(sample)).sum();
            let key = jobs.iter().map(|job| [job.start.variable, job.end.variable]).collect();
            if busiest.get(&key).is_none_or(|known| known.load < load) {
                busiest.insert(key, Candidate { members, jobs, load });
            }
        }
        let mut busiest: Vec<_> = busiest.into_values().collect();
        busiest.sort_by(|a, b| b.load.cmp(&a.load));
        let greatest = busiest.first().map(|own| own.load.clone()).unwrap_or_default();
        busiest.retain(|own| &own.load * 10 >= &greatest * LEAST_LOAD);
        let slopes = |jobs: &[Job]| jobs.iter().map(|job| &job.length.terms).collect::<BTreeSet<_>>().len();
        busiest.retain(|own| slopes(&own.jobs) <= MOST_SLOPES);
        for Candidate { members, jobs, .. } in busiest.into_iter().take(MOST_BOTTLENECKS) {
            let order = |a: Member| members.iter().map(|&b| self.order(a, b).unwrap_or(Lit::FALSE)).collect();
            let orders: Vec<Vec<Lit>> = members.iter().copied().map(order).collect();
            self.engine.add_bottleneck(&jobs, |first, second| orders[first][second]);
        }
    }
}

fn pairs(members: &[Member]) -> impl Iterator<Item = [Member; 2]> {
    members.iter().enumerate().flat_map(|(position, &b)| members[..position].iter().map(move |&a| [a, b]))
}

/// A least time from when the claim begins until its buffer has passed.
fn least_length(
    blueprint: &Blueprint,
    Claim { take, release, buffer, .. }: &Claim,
    sample: &Point,
) -> Option<Form> {
    // Paths count from the origin, so the start of the claim takes its place.
    let renamed = |variable: TimeVar| if variable == take.variable { TimeVar::ORIGIN } else { variable };
    let certain = blueprint.differences.iter().filter(|(guard, _)| *guard == ChoiceId::ALWAYS);
    let edges: Vec<Difference> = certain
        .filter(|(_, own)| own.earlier != TimeVar::ORIGIN && own.later != TimeVar::ORIGIN)
        .map(|(_, own)| Difference {
            earlier: renamed(own.earlier),
            later: renamed(own.later),
            ..own.clone()
        })
        .collect();
    let mut paths = longest_paths(blueprint.variable_count as usize + 1, &edges, sample);
    let is_timed = take.variable != TimeVar::ORIGIN && release.variable != TimeVar::ORIGIN;
    let between = paths[renamed(release.variable).index()].take().filter(|_| is_timed)?;
    Some(&(&(&between + &release.offset) + buffer) - &take.offset)
}
