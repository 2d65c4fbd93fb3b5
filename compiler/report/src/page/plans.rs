//! The witnesses in a form that is small, and that the page can turn into timetables without
//! knowing the rules of the language: every plan is a set of gaps between events.
//!
//! Plans differ little, so everything is pooled. The gaps between two trains form a *bundle*, whose
//! *pattern* of events other pairs of trains may share. A *route* is one train's path with the durations of
//! its steps. A witness lists only the bundles and routes that it adds to, or drops from, the witness before it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rail_model::{
    EventId, Gap, MilestoneId, Moment, ParameterId, Rule, StepGraph, Timetable, TrainId, Witness,
};
use serde_json::{Value, json};

use super::paths;
use super::terms::{Pool, Terms, Weight};
use crate::itinerary::Itinerary;
use crate::picture::scene::Scene;
use crate::picture::time_distance::Diagram;
use crate::printed::Sheet;
use crate::stations::Stations;

/// Witnesses are added until the pools hold about this many numbers. More would make the page slow to open.
const MOST_NUMBERS: usize = 600_000;
/// Nor are more gaps than this looked at, which would make it slow to write.
const MOST_GAPS: usize = 4_000_000;
/// What the page is told about a path is about this many numbers for each event.
const NUMBERS_PER_EVENT: usize = 12;

pub(super) struct Pools<'a> {
    scene: &'a Scene<'a>,
    pub terms: Terms<'a>,
    patterns: Pool<Vec<[usize; 3]>>,
    bundles: Pool<(i64, i64, usize)>,
    routes: Pool<(TrainId, Vec<EventId>)>,
    /// Variants of one journey read alike, so they share a path.
    path_of: HashMap<(*const StepGraph, Vec<MilestoneId>), usize>,
    paths: Vec<Itinerary<'a>>,
    size: usize,
}

impl<'a> Pools<'a> {
    pub fn new(scene: &'a Scene<'a>, terms: Terms<'a>) -> Self {
        let (patterns, bundles, routes, path_of, paths, size) = Default::default();
        Self { scene, terms, patterns, bundles, routes, path_of, paths, size }
    }

    /// As many of the witnesses as the page has room for.
    pub fn witnesses(&mut self, witnesses: &[Witness]) -> Vec<Value> {
        let mut before = [BTreeSet::new(), BTreeSet::new()];
        let mut written = Vec::new();
        let (start, mut gap_count) = (self.size, 0);
        for witness in witnesses {
            if self.size - start > MOST_NUMBERS || gap_count > MOST_GAPS {
                break;
            }
            let (piece, plan) = (&witness.piece, witness.plan(self.scene.system));
            let Some(gaps) = plan.gaps(self.scene.system) else { continue };
            gap_count += gaps.len();
            let paths = plan.paths.iter().enumerate();
            let routes =
                paths.map(|(train, events)| self.route(TrainId::new(train), events.clone())).collect();
            let now = [routes, self.bundles(&gaps)];
            let [routes, bundles] = [0, 1].map(|kind| &before[kind] ^ &now[kind]);
            self.size += routes.len() + bundles.len();
            written.push(json!({ "piece": self.terms.piece(piece), "routes": routes, "bundles": bundles }));
            before = now;
        }
        written
    }

    pub fn timetable(&mut self, timetable: &Timetable) -> Value {
        let (mut routes, mut times) = (Vec::new(), Vec::new());
        for (train, journey) in timetable.journeys.iter().enumerate() {
            routes.push(self.route(TrainId::new(train), timetable.path(TrainId::new(train)).collect()));
            times.push(journey.iter().map(|timed| timed.time.to_string()).collect::<Vec<_>>().join(" "));
        }
        let point: Vec<_> = timetable
            .point
            .iter()
            .enumerate()
            .map(|(id, value)| self.terms.variable(ParameterId::new(id), value))
            .collect();
        let margin = timetable.margin.as_ref().map(ToString::to_string);
        json!({ "point": point, "routes": routes, "times": times, "margin": margin })
    }

    pub fn into_json(mut self, diagram: &Diagram, stations: &Stations) -> Value {
        let sheet = Sheet::new(stations, &self.paths.iter().collect::<Vec<_>>());
        // Trains that differ only in their times, as imported ones do, have paths that are written alike.
        let mut shapes: Pool<String> = Pool::default();
        let mut shape_of = Vec::new();
        for (itinerary, column) in self.paths.iter().zip(&sheet.columns) {
            let shape = paths::json(itinerary, column, (self.scene, diagram, stations), &mut self.terms);
            shape_of.push(shapes.add(shape.to_string(), |_| shape));
        }
        for route in &mut self.routes.written {
            route["path"] = route["path"].as_u64().map(|path| shape_of[path as usize]).into();
        }
        json!({
            "terms": self.terms.terms.written,
            "weights": self.terms.weights.written,
            "patterns": self.patterns.written,
            "bundles": self.bundles.written,
            "routes": self.routes.written,
            "paths": shapes.written,
            "blocks": sheet.blocks,
        })
    }

    fn route(&mut self, train: TrainId, events: Vec<EventId>) -> usize {
        let key = (train, events);
        if let Some(known) = self.routes.position(&key) {
            return known;
        }
        let own = &self.scene.system.trains[train];
        let itinerary = Itinerary::new(own, key.1.clone());
        let steps = (1..key.1.len()).filter_map(|position| Some((position, itinerary.step_to(position)?)));
        let gaps = steps
            .clone()
            .map(|(at, step)| [at - 1, at, self.terms.weight(Weight::Step(&step.duration))])
            .collect();
        let signals: Vec<usize> = steps.filter(|(_, step)| step.signal.is_some()).map(|(at, _)| at).collect();
        let planned = self.scene.planned.of(train.index(), &itinerary);
        let planned: Vec<usize> = planned
            .into_iter()
            .flat_map(|(event, own)| [event, self.terms.term(own.time), own.is_due.into()])
            .collect();
        self.size += signals.len() + planned.len();
        let milestones = key.1.iter().map(|&event| own.steps.events[event].milestone).collect();
        let path = *self.path_of.entry((std::ptr::from_ref(&*own.steps), milestones)).or_insert_with(|| {
            self.size += NUMBERS_PER_EVENT * itinerary.events.len();
            self.paths.push(itinerary);
            self.paths.len() - 1
        });
        let steps = self.pattern(gaps);
        let route = json!({ "train": train.index(), "path": path, "steps": steps, "signals": signals, "planned": planned });
        self.routes.add(key, |_| route)
    }

    /// All gaps but those that come with a route. Train -1 has one event, at time 0.
    fn bundles(&mut self, gaps: &[Gap<'a>]) -> BTreeSet<usize> {
        let train = |event: Option<Moment>| event.map_or(-1, |event| i64::from(event.train.0));
        let position = |event: Option<Moment>| event.map_or(0, |event| event.position as usize);
        let mut between: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for gap in gaps {
            let weight = match gap.rule {
                Rule::Start | Rule::Step(_) => continue,
                Rule::Handover(hold) => Weight::Buffers(&hold.buffers),
                Rule::BeforeClosure(_, start) => Weight::AtMostBefore(start),
                Rule::AfterClosure(_, end) => Weight::AtLeast(end),
                Rule::Copy(shift) => Weight::Exactly(shift),
                Rule::Constraint(_, comparison) if comparison.strict => Weight::Above(&comparison.least),
                Rule::Constraint(_, comparison) => Weight::AtLeast(&comparison.least),
            };
            let entry = [position(gap.earlier), position(gap.later), self.terms.weight(weight)];
            between.entry((train(gap.earlier), train(gap.later))).or_default().push(entry);
        }
        let bundle = |((earlier, later), gaps)| {
            let pattern = self.pattern(gaps);
            self.bundles.add((earlier, later, pattern), |bundle| json!(bundle))
        };
        between.into_iter().map(bundle).collect()
    }

    /// Triples of the earlier event, the later event and the weight, each event as its difference from
    /// that of the triple before.
    fn pattern(&mut self, mut gaps: Vec<[usize; 3]>) -> usize {
        gaps.sort_unstable();
        gaps.dedup();
        self.patterns.add(gaps, |gaps| {
            self.size += 3 * gaps.len();
            let before = [[0; 3]].into_iter().chain(gaps.iter().copied());
            let triple = |(gap, before): (&[usize; 3], [usize; 3])| {
                [gap[0] as i64 - before[0] as i64, gap[1] as i64 - before[1] as i64, gap[2] as i64]
            };
            gaps.iter().zip(before).flat_map(triple).collect()
        })
    }
}
