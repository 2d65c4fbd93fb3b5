//! Closures with their places opened up, so that each is a set of resources.

use rail_model::{Closure, Resource};

use crate::code::Code;
use crate::elaborate::{ClosureFact, Elaboration, Fact};
use crate::eval::Track;
use crate::ids::{StatementId, Stop, Symbol, TrackSite};
use crate::limits::{Limit, Usage};
use crate::message::Message;
use crate::problem::{Problem, Problems};
use crate::scope::Scope;
use crate::topology::Topology;

pub(crate) fn closure_facts(elaboration: &Elaboration) -> impl Iterator<Item = (StatementId, &ClosureFact)> {
    elaboration.facts().filter_map(|(statement, fact)| match fact {
        Fact::Closure(closure) => Some((statement, &**closure)),
        _ => None,
    })
}

pub(crate) fn check_closures(elaboration: &Elaboration, scope: &Scope, topology: &Topology) -> Vec<Problem> {
    let (mut usage, mut problems) = (Usage::default(), Problems::default());
    for (statement, closure) in closure_facts(elaboration) {
        for &(track, span) in &closure.track {
            let stop = match track {
                Track::Segment(_) => continue,
                Track::Node(node) => Stop::Site(TrackSite::Node(node)),
                Track::Place(place) => Stop::Place(place),
            };
            if let Err(limit) =
                usage.spend(Limit::Steps, topology.sites_of(&stop).map_or(0, <[_]>::len) as u64)
            {
                return vec![Problem::over(limit, statement.at(span))];
            }
            if topology.is_boundary(stop) && !scope.is_faulty(stop) {
                problems.add(Code::ClosedBoundary, statement.at(span), &closure.indices, || {
                    Message::new(
                        "a boundary cannot be closed",
                        format!("no train holds `{}`", scope.name(stop)),
                    )
                    .related(Symbol::from(stop), "declared here")
                    .help("close the segments that lead to it")
                });
            }
        }
    }
    problems.finish()
}

pub(crate) fn closure(fact: &ClosureFact, topology: &Topology) -> Closure {
    let mut resources = Vec::new();
    for &(track, _) in &fact.track {
        match track {
            Track::Node(node) => resources.push(Resource::Node(node)),
            Track::Segment(segment) => resources.push(Resource::Segment(segment)),
            Track::Place(place) => {
                resources.extend(
                    topology.places[place.index()].iter().flatten().map(|&site| Resource::from(site)),
                );
            }
        }
    }
    resources.sort_unstable();
    resources.dedup();
    let [from, to] = fact.times.clone();
    Closure { resources, from, to }
}
