//! When each train can be where, as far as its own constraints say.

use std::sync::atomic::AtomicBool;

use rail_model::{EventId, Number, Parameter, Resource, System, TrainId};
use rail_solver::{Coordinates, Difference, Engine, Form, Lit, Point, Stopped, longest_paths};

use super::blueprint::{Blueprint, SINK, SOURCE, SpanTree};
use super::choice::ChoiceId;
use super::demands::Demands;
use super::locks::Locks;
use super::runner::Runner;
use super::units::Units;
use super::{blueprints, rules, state_runners};

/// A train with more freedom than so many times its journey is not expected to use it.
const JOURNEYS_OF_SLACK: u32 = 2;

pub(crate) struct Reaches {
    coordinates: Coordinates,
    units: Units,
    runners: Vec<Runner>,
    /// By time variable: a lower bound, and the negative of an upper one.
    heads: Vec<Option<Form>>,
    tails: Vec<Option<Form>>,
}

/// A train takes the resource from `from` on, and its buffer has passed by `to`.
pub(crate) struct Reach {
    pub resource: Resource,
    pub from: Number,
    /// Missing when the start of the train has no bound.
    pub to: Option<Number>,
}

impl Reaches {
    pub fn new(system: &System, sample: &Point, stop: &AtomicBool) -> Result<Self, Stopped> {
        let mut coordinates = Coordinates::new(&system.parameters);
        let (units, blueprints) = blueprints(system, &Locks::new(system, None), &mut coordinates, stop)?;
        let extended = coordinates.extend(sample);
        let mut engine = Engine::new(coordinates);
        let runners = state_runners(system, &blueprints, &units, &extended, &mut engine, stop)?;
        rules::state_constraints(system, &Demands::new(system, &blueprints), &runners, &units, &mut engine);
        let certain: Vec<Difference> = engine.required_by(Lit::TRUE).collect();
        let reversed: Vec<Difference> = certain.iter().map(Difference::reversed).collect();
        let [heads, tails] =
            [certain, reversed].map(|edges| longest_paths(engine.size().times, &edges, &extended));
        Ok(Self { coordinates: engine.coordinates, units, runners, heads, tails })
    }

    /// A lower bound on the time of a mark.
    fn head(&self, runner: &Runner, mark: usize) -> Form {
        let time = runner.time_at(mark);
        self.heads[time.variable.index()].as_ref().unwrap_or(&Form::ZERO) + &time.offset
    }

    /// In every timetable at every point, the train's events and its buffers lie between these two times.
    pub fn window(&self, train: TrainId) -> (Number, Option<Number>) {
        let runner = &self.runners[train.index()];
        let (blueprint, graph) = (&runner.blueprint, &runner.blueprint.graph);
        let least = |form: &Form| Some(self.units.number(self.coordinates.least(form)?));
        let start = |mark: usize| least(&self.head(runner, mark));
        // These two are negated, so that a missing bound is the least.
        let end = |(event, _)| {
            let time = runner.time_at(blueprint.mark_of(event));
            least(&(self.tails[time.variable.index()].as_ref()? - &time.offset))
        };
        let buffers = graph.holds.iter().flat_map(|hold| &hold.buffers);
        let buffers = buffers.map(|buffer| least(&-&self.units.form(buffer))).chain([Some(Number::ZERO)]);
        let ends = EventId::enumerate(&graph.events).filter(|(_, event)| event.steps.is_empty()).map(end);
        let start = blueprint.first_marks().into_iter().map(start).min().flatten();
        let end = ends.min().flatten().zip(buffers.min().flatten()).map(|(end, buffer)| -(end + buffer));
        (start.unwrap_or_default().max(Number::ZERO), end)
    }

    /// A guess at the reach of each hold that matters to others, while the parameters stay within narrower bounds.
    pub fn of(&self, train: TrainId, parameters: &[Parameter]) -> Vec<Reach> {
        let coordinates = self.coordinates.narrowed(parameters);
        let runner = &self.runners[train.index()];
        let Blueprint { graph, forward, backward, passes, claims, .. } = &*runner.blueprint;
        let least = |form: &Form| Some(self.units.number(coordinates.least(form)?));
        let most = |form: &Form| least(&-form).map(|value| -value);
        let certain = |tree: &SpanTree, event: EventId| {
            tree.dominators(runner.blueprint.mark_of(event)).find(|&mark| passes[mark] == ChoiceId::ALWAYS)
        };
        let head = |mark: usize| self.head(runner, mark);
        let tail = |mark: usize| {
            let time = runner.time_at(mark);
            most(&(&time.offset - self.tails[time.variable.index()].as_ref().filter(|_| mark != SINK)?))
        };

        // The certain marks around each hold.
        let mut around = vec![[SINK, SOURCE]; graph.holds.len()];
        for (id, event) in EventId::enumerate(&graph.events) {
            let rank = |mark: &usize| forward.rank[*mark];
            for hold in &event.takes {
                let known = &mut around[hold.index()][0];
                *known = std::cmp::min_by_key(*known, certain(forward, id).unwrap_or(SOURCE), rank);
            }
            for hold in &event.releases {
                let known = &mut around[hold.index()][1];
                *known = std::cmp::max_by_key(*known, certain(backward, id).unwrap_or(SINK), rank);
            }
        }
        let marks: Vec<usize> =
            forward.dominators(SINK).filter(|&mark| mark != SINK && mark != SOURCE).collect();
        let (first, last) =
            (marks.last().copied().unwrap_or(SOURCE), marks.first().copied().unwrap_or(SOURCE));
        let slack =
            most(&forward.span(SOURCE, SINK).least).map(|journey| journey * Number::from(JOURNEYS_OF_SLACK));
        let reach = |(hold, [before, after]): (&rail_model::Hold, [usize; 2])| {
            let before = if before == SOURCE { first } else { before };
            let loose =
                most(&head(if after == SINK { last } else { after })).zip(slack.as_ref()).map(|(a, b)| a + b);
            let buffer = hold.buffers.iter().filter_map(|buffer| most(&self.units.form(buffer))).max();
            let to =
                [tail(after), loose].into_iter().flatten().min().map(|to| to + buffer.unwrap_or_default());
            Reach { resource: hold.resource, from: least(&head(before)).unwrap_or_default(), to }
        };
        let is_claimed = |hold: usize| claims.of_hold[hold].is_some();
        let holds = std::iter::zip(&graph.holds, around).enumerate();
        holds.filter(|(hold, _)| is_claimed(*hold)).map(|(_, hold)| reach(hold)).collect()
    }
}
