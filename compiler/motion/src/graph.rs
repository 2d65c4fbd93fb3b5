//! Writes a passage down as a step graph: what each event takes and releases, and the steps between them.

use rail_model::{Event, EventId, Hold, HoldId, Linear, Rates, Resource, RunId, Step, StepGraph, StepId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::allowances::{Rest, Rules};
use crate::course::Sequel;
use crate::durations::{Timer, largest};
use crate::passage::{Happening, Passage, Phase, Stance, StanceId};
use crate::speeds::{Variants, Way};

pub(crate) struct Writer<'a> {
    timer: &'a Timer<'a>,
    passage: &'a Passage,
    /// By run: the hold on its segment, and on the node at its end if the train passes that.
    segment_holds: Vec<HoldId>,
    node_holds: Vec<Option<HoldId>>,
    graph: StepGraph,
}

type Steps = SmallVec<[StepId; 4]>;

impl<'a> Writer<'a> {
    pub fn new(timer: &'a Timer<'a>, passage: &'a Passage) -> Self {
        let graph = StepGraph {
            runs: timer.graph.runs.clone(),
            milestones: passage.milestones.clone(),
            ..StepGraph::default()
        };
        let mut writer = Self { timer, passage, segment_holds: Vec::new(), node_holds: Vec::new(), graph };
        writer.add_holds();
        writer
    }

    /// The graph of a train that changes its speed at once, which has an event for each happening.
    pub fn without_braking(mut self) -> StepGraph {
        let (timer, passage) = (self.timer, self.passage);
        self.graph.events.reserve_exact(passage.happenings.len());
        self.graph.steps.reserve_exact(passage.stances.len());
        let mut known: Vec<Option<Steps>> = vec![None; passage.stances.len()];
        for happening in &passage.happenings {
            let from = &passage.stances[happening.after];
            let steps = known[happening.after.index()].get_or_insert_with(|| {
                let steps = from.advances.iter().map(|advance| {
                    let to = advance.to.iter().map(|happening| EventId(happening.0)).collect();
                    let times = timer.at_full_speed(from, &advance.distance);
                    self.add_step(from, passage.end_of(advance), to, times, true)
                });
                steps.collect()
            });
            self.add_event(happening, steps.to_vec());
        }
        self.graph.first = passage.first.iter().map(|happening| EventId(happening.0)).collect();
        self.graph
    }

    /// The graph of a train whose speeds are all known. `None` when it has more than `most_work` of them.
    pub fn with_braking(mut self, rates: &Rates, most_work: u64) -> Option<StepGraph> {
        let passage = self.passage;
        let rules: Vec<Rules<'_>> = passage.stances.iter().map(|stance| self.rules(stance)).collect();
        let variants = Variants::find(passage, &rules, rates, most_work)?;
        self.graph.events.reserve_exact(variants.events.len());
        let mut known: FxHashMap<(StanceId, &Way), StepId> = FxHashMap::default();
        for &(happening, gait) in &variants.events {
            let happening = &passage.happenings[happening];
            let from = &passage.stances[happening.after];
            let steps = variants.ways[gait as usize].iter().map(|way| {
                *known.entry((happening.after, way)).or_insert_with(|| {
                    let end = passage.end_of(&from.advances[usize::from(way.advance)]);
                    let to = way.to.iter().copied().map(EventId).collect();
                    self.add_step(
                        from,
                        end,
                        to,
                        Timer::driven(&way.milliseconds),
                        way.comes_to_rest_at_signal,
                    )
                })
            });
            let steps = steps.collect();
            self.add_event(happening, steps);
        }
        self.graph.first = variants.first.into_iter().map(EventId).collect();
        self.graph.steps.shrink_to_fit();
        Some(self.graph)
    }

    fn rules(&self, stance: &Stance) -> Rules<'a> {
        let Timer { layout, graph, .. } = self.timer;
        let rest = if stance.is_stop(graph) {
            Rest::Required
        } else if stance.signal(layout, graph).is_some() {
            Rest::Allowed
        } else {
            Rest::NotAskedFor
        };
        Rules { pace: self.timer.paces(stance)[0].constant(), rest }
    }

    fn add_holds(&mut self) {
        let Timer { timing, train, graph, parameters, .. } = self.timer;
        let buffers = |own: Option<&Linear>| {
            let given = [&timing.buffer, &train.buffer].into_iter().chain(own);
            largest(given.filter(|buffer| !buffer.is_zero()).cloned().collect(), parameters)
        };
        let common = buffers(None);
        let holds = &mut self.graph.holds;
        holds.reserve_exact(2 * graph.runs.len());
        let mut add = |resource: Resource, buffers: Vec<Linear>| {
            holds.push(Hold { resource, buffers });
            HoldId::new(holds.len() - 1)
        };

        // Only its reversal leads to an opening run, so that has been numbered before it.
        let mut inherited: FxHashMap<RunId, HoldId> = FxHashMap::default();
        for id in graph.ids() {
            let (run, sequel) = (graph.runs[id], graph.role(id).sequel);
            let hold = inherited.remove(&id).unwrap_or_else(|| {
                let own = timing.of(run.segment).buffer.as_ref();
                add(Resource::Segment(run.segment), if own.is_some() { buffers(own) } else { common.clone() })
            });
            if sequel == Sequel::Reverses {
                inherited.extend(graph.onward(id).map(|back| (back, hold)));
            }
            self.segment_holds.push(hold);
            self.node_holds
                .push((sequel == Sequel::GoesOn).then(|| add(Resource::Node(run.to), common.clone())));
        }
    }

    fn add_event(&mut self, happening: &Happening, steps: Vec<StepId>) {
        let stance = &self.passage.stances[happening.after];
        let segment = |run: RunId| self.segment_holds[run.index()];
        let node = |run: RunId| self.node_holds[run.index()].expect("the train has gone on from this run");
        let opens = self.timer.graph.runs[stance.head()].opens;
        let (mut takes, mut releases) = (Vec::new(), Vec::new());
        match (stance.phase, stance.arrived_over(), happening.clears) {
            (_, Some(left), _) => takes = vec![node(left), segment(stance.head())],
            (_, _, Some(cleared)) => releases = vec![segment(cleared), node(cleared)],
            (Phase::Running, ..) if !opens => takes = vec![segment(stance.head())],
            (Phase::AtPlatform, ..) if opens => takes = vec![segment(stance.head())],
            (Phase::Gone, ..) => releases = vec![segment(stance.head())],
            _ => {}
        }
        self.graph.events.push(Event { milestone: stance.milestone, takes, releases, steps });
    }

    /// `heeds_signal` says whether a signal at the end of the step can hold the train.
    fn add_step(
        &mut self,
        from: &Stance,
        end: &Stance,
        to: Vec<EventId>,
        times: Vec<Linear>,
        heeds_signal: bool,
    ) -> StepId {
        let Timer { layout, graph, .. } = self.timer;
        let (is_stop, signal) = (from.is_stop(graph), end.signal(layout, graph).filter(|_| heeds_signal));
        let duration = self.timer.duration(from, end, times, is_stop || signal.is_some());
        self.graph.steps.push(Step { to, duration, is_stop, signal });
        StepId::new(self.graph.steps.len() - 1)
    }
}
