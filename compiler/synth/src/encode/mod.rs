//! States a system's step graphs and constraints as clauses over guarded differences, and solves them at
//! given points.
//!
//! Invariant: at every point, the encoding has a solution if the system has a schedule. It may have
//! more, because two trains are kept apart only once they are seen to meet; a solution that is no
//! schedule makes the encoding grow until it is gone.

mod blueprint;
mod bottlenecks;
mod capacity;
mod choice;
mod clauses;
mod demands;
mod extract;
mod insertion;
mod like_tracks;
mod like_trains;
mod locks;
mod pairs;
mod precedence;
mod reach;
mod relay;
mod rules;
mod runner;
mod sections;
mod separation;
mod units;
mod visits;

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use blueprint::Blueprint;
use demands::Demands;
use extract::Flaw;
use like_trains::{Queue, Swaps};
use locks::Locks;
use pairs::Pairs;
use rail_model::{Plan, Resource, StepGraph, System, TrainId};
use rail_solver::{
    Coordinates, Difference, Engine, Inequality, Lit, Point, Polyhedron, Stopped, Verdict, longest_paths,
};
pub(crate) use reach::{Reach, Reaches};
use relay::Lineup;
use rules::BeforeClosures;
use runner::{Runner, RunnerId};
use rustc_hash::FxHashMap;
use sections::Section;
use units::Units;

use crate::graphs::DistinctGraphs;
use crate::{Fault, Halt};

/// An easy search is faster without them.
const CONFLICTS_WITHOUT_BOTTLENECKS: u64 = 1000;

#[derive(Clone)]
pub(crate) struct Encoding {
    pub engine: Engine,
    /// By train.
    graphs: Arc<[Arc<StepGraph>]>,
    /// The system's trains or their first sections, then the later sections of relays.
    runners: Arc<[Runner]>,
    /// The next four are by runner.
    sections: Vec<Option<Arc<Section>>>,
    /// The runners that may carry on from it, and the literal that says so.
    handoffs: Vec<Vec<(Lit, RunnerId)>>,
    /// Its place in the order of insertion.
    ranks: Vec<u32>,
    queues: Vec<Option<Queue>>,
    locks: Arc<Locks>,
    pairs: Pairs,
    /// By constraint: the literal of each alternative, where there are several.
    ways: Vec<Vec<Lit>>,
    before_closures: BeforeClosures,
    /// Rows over the parameters that every feasible point meets.
    pub necessary: Vec<Inequality>,
    has_bottlenecks: bool,
}

/// Which trains are kept apart, and where.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    /// Sorted. If present, trains are kept apart on just these resources.
    pub only: Option<&'a [Resource]>,
    /// A guess, for two trains in rising order. Others are kept apart only once they are seen to meet.
    pub are_near: &'a dyn Fn(TrainId, TrainId) -> bool,
}

/// What goes into one probe.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// It gives up after about so many.
    pub conflicts: u64,
    /// Present where the probe is to be divided, even if that is for one thread.
    pub threads: Option<usize>,
    pub stop: &'a AtomicBool,
}

pub(crate) enum Probe {
    Found(Plan),
    /// A polyhedron around the point that holds no feasible point.
    Refuted(Polyhedron),
    Undecided,
}

impl Encoding {
    /// `sample` is a point of the domain, by which the first guesses are made.
    pub fn new(
        system: &System,
        Scope { only, are_near }: Scope,
        sample: &Point,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        // Each distinct step graph, and each section of one, gets its blueprint.
        let locks = Locks::new(system, only);
        let mut coordinates = Coordinates::new(&system.parameters);
        let (units, blueprints) = blueprints(system, &locks, &mut coordinates, stop)?;
        let blueprint_of =
            |graph: Arc<StepGraph>| Arc::new(Blueprint::new(graph, &units, &locks, &mut coordinates));
        let mut demands = Demands::new(system, &blueprints);
        let lineup = Lineup::new(system, blueprints, &mut demands, blueprint_of, stop)?;

        // Then come the trains alone, the constraints, and the symmetries that these leave.
        let extended = coordinates.extend(sample);
        let mut engine = Engine::new(coordinates);
        let runners = state_runners(system, &lineup.blueprints, &units, &extended, &mut engine, stop)?;
        let ways = rules::state_constraints(system, &demands, &runners, &units, &mut engine);
        like_tracks::order_like_tracks(
            &runners,
            &demands.watches,
            &system.closures,
            &locks,
            &mut engine,
            stop,
        )?;
        let (swaps, mut classes) = (Swaps::new(runners.len(), &demands), Vec::new());
        let mut kinds = lineup.kinds();
        for kind in &kinds {
            classes.extend(swaps.classes(kind, |_| true, stop)?.into_iter().filter(|class| class.len() > 1));
        }
        let queues = like_trains::order_like_trains(&classes, &runners, &mut engine);
        kinds.retain(|kind| lineup.sections[kind[0].index()].is_none());
        precedence::order_by_windows(&kinds, &runners, &demands, &units, &mut engine);
        let mut encoding = Self {
            handoffs: lineup.join_sections(&runners, &queues, &mut engine),
            pairs: Pairs::new(&runners, &engine.coordinates),
            engine,
            graphs: system.trains.iter().map(|train| train.steps.clone()).collect(),
            ranks: vec![0; runners.len()],
            runners: runners.into(),
            sections: lineup.sections,
            queues,
            locks: Arc::new(locks),
            ways,
            before_closures: BeforeClosures::default(),
            necessary: Vec::new(),
            has_bottlenecks: false,
        };

        // What keeps trains apart is decided one train after another, so it needs their earliest starts.
        let certain: Vec<Difference> = encoding.engine.required_by(Lit::TRUE).collect();
        let heads = longest_paths(encoding.engine.size().times, &certain, &extended);
        encoding.rank_by_start(&heads, &extended);
        let Self { runners, ranks, locks, engine, .. } = &mut encoding;
        encoding.before_closures = rules::state_closures(system, runners, ranks, (&units, locks), engine);
        if let Some(mut pairs) = encoding.pairs_if_few() {
            let is_section = |id: RunnerId| id.index() >= system.trains.len();
            pairs.retain(|&(a, b)| is_section(b) || are_near(TrainId(a.0), TrainId(b.0)));
            encoding.keep_apart(pairs, stop)?;
            let rows = encoding.capacity_rows(&heads, &extended, stop);
            let is_plain =
                |row: &Inequality| row.form.terms.iter().all(|term| term.0 < system.parameters.len());
            encoding.necessary = rows.into_iter().filter(is_plain).collect();
        }
        Ok(encoding)
    }

    /// The trains that have taken part in explanations, the latest first.
    pub fn suspects(&self) -> Vec<TrainId> {
        let last_blamed = |train: usize| {
            let next = |id: &RunnerId| self.handoffs[id.index()].first().map(|handoff| handoff.1);
            let runners =
                std::iter::successors(Some(RunnerId::new(train)), next).map(|id| &self.runners[id.index()]);
            runners
                .flat_map(Runner::variables)
                .map(|variable| self.engine.last_blamed(variable))
                .max()
                .unwrap_or(0)
        };
        let mut blamed: Vec<_> =
            (0..self.graphs.len()).map(|train| (Reverse(last_blamed(train)), train)).collect();
        blamed.sort_unstable();
        blamed.into_iter().filter(|(when, _)| when.0 > 0).map(|(_, train)| TrainId::new(train)).collect()
    }

    /// Looks for a schedule at `point`.
    pub fn probe(&mut self, point: &Point, effort: Effort) -> Result<Probe, Halt> {
        let Effort { conflicts, threads, stop } = effort;
        if !self.has_bottlenecks && self.engine.counters().conflicts >= CONFLICTS_WITHOUT_BOTTLENECKS {
            self.has_bottlenecks = true;
            self.state_bottlenecks(&self.engine.coordinates.extend(point));
        }
        loop {
            let verdict = match threads {
                Some(threads) => self.engine.solve_divided(point, conflicts, threads, stop),
                None => self.engine.solve(point, conflicts, stop),
            };
            let solution = match verdict? {
                Verdict::Satisfied(solution) => solution,
                Verdict::Refuted(rows) => return Ok(Probe::Refuted(rows)),
                Verdict::OutOfBudget => return Ok(Probe::Undecided),
            };
            match self.extract(&solution) {
                Ok(plan) => {
                    self.engine.stay_near_solution();
                    return Ok(Probe::Found(plan));
                }
                Err(Flaw::Meetings(pairs)) if pairs.iter().any(|&pair| self.are_kept_apart(pair)) => {
                    return Err(Fault::Inconsistent("two trains that are kept apart collide").into());
                }
                Err(Flaw::Meetings(pairs)) => self.keep_apart(pairs, stop)?,
                Err(Flaw::Impossible(literals))
                    if !literals.iter().all(|&literal| self.engine.is_true(literal)) =>
                {
                    return Err(
                        Fault::Inconsistent("the order on a resource disagrees with the times").into()
                    );
                }
                Err(Flaw::Impossible(literals)) => {
                    self.engine.add_clause(&literals.into_iter().map(|literal| !literal).collect::<Vec<_>>());
                }
            }
        }
    }
}

/// By train. Equal step graphs share theirs.
fn blueprints(
    system: &System,
    locks: &Locks,
    coordinates: &mut Coordinates,
    stop: &AtomicBool,
) -> Result<(Units, Vec<Arc<Blueprint>>), Stopped> {
    let distinct = DistinctGraphs::new(system);
    let units = Units::new(system, distinct.graphs.iter().map(|graph| &***graph));
    let mut blueprints = Vec::new();
    for &graph in &distinct.graphs {
        Stopped::check(stop)?;
        blueprints.push(Arc::new(Blueprint::new(graph.clone(), &units, locks, coordinates)));
    }
    Ok((units, distinct.of_train.iter().map(|&position| blueprints[position].clone()).collect()))
}

/// `sample` is a point of the coordinates, at which the quickest journey is the one to try first.
fn state_runners(
    system: &System,
    blueprints: &[Arc<Blueprint>],
    units: &Units,
    sample: &Point,
    engine: &mut Engine,
    stop: &AtomicBool,
) -> Result<Vec<Runner>, Stopped> {
    let original_of = |runner: usize| system.trains.get(runner)?.copy_of.as_ref();
    let mut quickest = FxHashMap::default();
    let mut runners = vec![None; blueprints.len()];
    for (id, blueprint) in blueprints.iter().enumerate().filter(|(id, _)| original_of(*id).is_none()) {
        Stopped::check(stop)?;
        let suggested =
            quickest.entry(Arc::as_ptr(blueprint)).or_insert_with(|| blueprint.quickest_journey(sample));
        runners[id] = Some(Runner::new(blueprint.clone(), suggested, engine));
    }
    for (id, original) in (0..runners.len()).filter_map(|id| Some((id, original_of(id)?))) {
        let runner = runners[original.train.index()].as_ref();
        runners[id] =
            runner.map(|own| own.copy(RunnerId(original.train.0), units.form(&original.shift), engine));
    }
    Ok(runners.into_iter().flatten().collect())
}
