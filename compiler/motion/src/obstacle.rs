//! Why a connection has no route: the first leg that fails, and what stands in its way.
//!
//! The search goes on from where the train gets furthest, now free to break each rule at a price.
//! The rules broken on the cheapest way are the obstacles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rail_model::{NodeId, Number, Resource, Run, SegmentId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::course::{Course, Sequel};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadEnd {
    /// How many entries of the connection the train can reach, the first included.
    pub reached: usize,
    /// On the cheapest way to the next entry, in order. Empty when no track leads there at all.
    pub obstacles: Vec<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    MissingMove {
        node: NodeId,
        from: SegmentId,
        to: SegmentId,
    },
    /// The connection lists the node for another time.
    OutOfTurn(NodeId),
    Boundary(NodeId),
    /// The train could turn back on this platform, but the connection does not say so.
    UnlistedReversal(SegmentId),
    /// The train would have to turn back where it cannot.
    Reversal {
        node: NodeId,
        segment: SegmentId,
    },
    /// The train would run against a one-way segment.
    OneWay(SegmentId),
    /// The connection reverses on a one-way platform.
    OneWayReversal(SegmentId),
    /// The train would have to start or stop on a platform that it does not fit.
    ShortPlatform(SegmentId),
    /// The train would take what its tail still holds.
    OwnTail(Resource),
    /// The train is longer than each of its routes. The longest has this length.
    ShortRoute(Number),
}

impl Obstacle {
    /// The likelier a mistake, the cheaper.
    pub fn price(&self) -> u64 {
        match self {
            Self::OutOfTurn(_) => 2,
            Self::MissingMove { .. } => 3,
            Self::ShortPlatform(_) | Self::OneWayReversal(_) | Self::OwnTail(_) | Self::ShortRoute(_) => 4,
            Self::OneWay(_) => 5,
            Self::UnlistedReversal(_) => 900,
            Self::Reversal { .. } => 1_000,
            Self::Boundary(_) => 1_500,
        }
    }
}

/// A run, and the obstacle and the attempt by which it was reached.
struct Attempt {
    /// Missing once the train is at the next entry.
    run: Option<Run>,
    obstacle: Option<Obstacle>,
    previous: Option<usize>,
}

#[derive(Default)]
struct Attempts {
    all: Vec<Attempt>,
    cheapest: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Attempts {
    fn add(&mut self, price: u64, attempt: Attempt) {
        let price = price + attempt.obstacle.as_ref().map_or(0, Obstacle::price);
        self.cheapest.push(Reverse((price, self.all.len())));
        self.all.push(attempt);
    }

    fn obstacles_up_to(&self, last: usize) -> Vec<Obstacle> {
        let path = std::iter::successors(Some(last), |&attempt| self.all[attempt].previous);
        let mut obstacles: Vec<_> = path.filter_map(|attempt| self.all[attempt].obstacle.clone()).collect();
        obstacles.reverse();
        obstacles
    }
}

/// Runs into one node that may try every segment there. More would make large junctions quadratic.
const FULL_EXPANSIONS: u8 = 2;

impl DeadEnd {
    /// Also returns how many attempts it took.
    pub(crate) fn find(course: &Course<'_>, reachable: &[Run]) -> (Self, u64) {
        let leg = reachable.iter().map(|&run| progress(course, run)).max().unwrap_or(1);
        let mut attempts = Attempts::default();
        for &run in reachable.iter().filter(|&&run| progress(course, run) == leg) {
            attempts.add(0, Attempt { run: Some(run), obstacle: None, previous: None });
        }
        for run in course.starts().into_iter().filter(|&run| leg == 1 && !course.admits(run)) {
            let obstacle = match course.layout.link(run.segment).is_open_from(run.from) {
                true => Obstacle::ShortPlatform(run.segment),
                false => Obstacle::OneWay(run.segment),
            };
            attempts.add(0, Attempt { run: Some(run), obstacle: Some(obstacle), previous: None });
        }

        let mut settled = FxHashSet::default();
        let mut expansions: FxHashMap<NodeId, u8> = FxHashMap::default();
        let mut obstacles = Vec::new();
        while let Some(Reverse((price, attempt))) = attempts.cheapest.pop() {
            let on_the_way = |&run: &Run| progress(course, run) == leg && !course.role(run).is_last();
            let Some(run) = attempts.all[attempt].run.filter(on_the_way) else {
                obstacles = attempts.obstacles_up_to(attempt);
                break;
            };
            if !settled.insert(run) {
                continue;
            }
            let previous = Some(attempt);
            if run.leg == leg && course.platform_entry(run).is_some() {
                let obstacle = match course.fits(run.segment) {
                    true => Obstacle::OneWayReversal(run.segment),
                    false => Obstacle::ShortPlatform(run.segment),
                };
                attempts.add(price, Attempt { run: None, obstacle: Some(obstacle), previous });
            }
            if course.role(run).sequel == Sequel::Reverses {
                continue;
            }
            let junction = course.layout.node(run.to);
            let count = expansions.entry(run.to).or_default();
            *count = count.saturating_add(1);
            let onward: Vec<_> = match *count <= FULL_EXPANSIONS {
                true => junction.segments.clone(),
                false => junction.onward(run.segment).collect(),
            };
            for segment in onward {
                let next = Some(course.leave(run.to, segment, leg));
                attempts
                    .add(price, Attempt { run: next, obstacle: obstacle(course, run, segment), previous });
            }
        }
        (Self { reached: leg as usize, obstacles }, attempts.all.len() as u64)
    }
}

/// How many entries lie behind the train after the run. A reversal that it cannot make does not count.
fn progress(course: &Course<'_>, run: Run) -> u32 {
    let role = course.role(run);
    match role.sequel {
        Sequel::Reverses if !course.admits(course.turn(run)) => run.leg,
        _ => role.leg_after,
    }
}

fn obstacle(course: &Course<'_>, run: Run, onto: SegmentId) -> Option<Obstacle> {
    let (layout, node) = (course.layout, run.to);
    let turns_back = onto == run.segment;
    if turns_back && layout.link(onto).is_platform && !run.opens && course.admits(course.turn(run)) {
        Some(Obstacle::UnlistedReversal(onto))
    } else if layout.is_boundary(node) {
        Some(Obstacle::Boundary(node))
    } else if turns_back {
        Some(Obstacle::Reversal { node, segment: onto })
    } else if !layout.link(onto).is_open_from(node) {
        Some(Obstacle::OneWay(onto))
    } else if course.role(run).sequel == Sequel::IsStuck {
        Some(Obstacle::OutOfTurn(node))
    } else if !layout.node(node).allows(run.segment, onto) {
        Some(Obstacle::MissingMove { node, from: run.segment, to: onto })
    } else {
        None
    }
}
