//! A train on its routes: whether its times can be worked out, and its step graph.

use rail_model::{Definition, Linear, Parameter, ParameterId, SegmentId, StepGraph};

use crate::course::Sequel;
use crate::durations::Timer;
use crate::graph::Writer;
use crate::oddities::{Oddity, oddities};
use crate::routes::Routes;
use crate::track::{Layout, Timing};

#[derive(Clone, Copy, Debug)]
pub struct Motion<'a> {
    pub layout: &'a Layout,
    pub timing: &'a Timing,
    pub parameters: &'a [Parameter],
    /// Its connection is not read.
    pub train: &'a Definition,
    /// Those of its itinerary on the layout.
    pub routes: &'a Routes,
}

/// Why a train that has a route has no step graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Refusal {
    /// The train brakes, and may run over this segment.
    NoLength(SegmentId),
    NoSpeed(SegmentId),
    UnknownSegmentSpeed(SegmentId),
    UnknownTrainSpeed,
    /// Its supplement is unknown, and so is a time that it multiplies, which has this parameter.
    SupplementTimesUnknown(ParameterId),
    /// It can have too many different speeds.
    TooLarge,
}

impl<'a> Motion<'a> {
    /// Finds every refusal but [`Refusal::TooLarge`], in one pass over the routes.
    pub fn check(&self) -> Result<(), Refusal> {
        if self.train.rates.is_some() {
            self.check_braking()?;
        }
        if self.train.supplement.as_constant().is_none()
            && let Some(parameter) = self.unknown_in_times()
        {
            return Err(Refusal::SupplementTimesUnknown(parameter));
        }
        Ok(())
    }

    /// `most_work` bounds the speeds of a train that brakes. Any other graph has at most twice as many events
    /// as the [size](Routes::size) of the routes. Without a route, the graph is empty.
    pub fn step_graph(&self, most_work: u64) -> Result<StepGraph, Refusal> {
        self.check()?;
        let (timer, passage) = (self.timer(), self.routes.passage(self.layout, &self.train.length));
        let writer = Writer::new(&timer, &passage);
        match &self.train.rates {
            Some(rates) => writer.with_braking(rates, most_work).ok_or(Refusal::TooLarge),
            None => Ok(writer.without_braking()),
        }
    }

    /// What the train's length does that is defined but seldom meant. Sorted.
    pub fn oddities(&self) -> Vec<Oddity> {
        self.routes.long_passage.as_ref().map_or_else(Vec::new, |passage| oddities(&self.timer(), passage))
    }

    fn timer(&self) -> Timer<'a> {
        let Self { layout, timing, parameters, train, routes } = *self;
        Timer { layout, timing, parameters, train, graph: &routes.graph }
    }

    fn check_braking(&self) -> Result<(), Refusal> {
        if self.train.pace.as_ref().and_then(first_parameter).is_some() {
            return Err(Refusal::UnknownTrainSpeed);
        }
        for segment in self.routes.runs.iter().map(|run| run.segment) {
            match (&self.layout.link(segment).length, &self.timing.of(segment).pace) {
                (None, _) => return Err(Refusal::NoLength(segment)),
                (_, None) => return Err(Refusal::NoSpeed(segment)),
                (_, Some(pace)) if pace.as_constant().is_none() => {
                    return Err(Refusal::UnknownSegmentSpeed(segment));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A parameter that the time of some step depends on, before its supplement and its dwell.
    fn unknown_in_times(&self) -> Option<ParameterId> {
        let (timer, graph) = (self.timer(), &self.routes.graph);
        let of_runs = graph.runs.iter().flat_map(|run| {
            let has_length =
                self.layout.link(run.segment).length.as_ref().is_some_and(|length| !length.is_zero());
            let paces = self.timing.of(run.segment).pace.iter().chain(&self.train.pace);
            let paces = paces.filter(move |_| has_length || !self.train.length.is_zero());
            timer.segment_times(run.segment).chain(paces)
        });
        let moves = graph.moves().filter(|&(from, _)| graph.role(from).sequel == Sequel::GoesOn);
        let of_moves = moves.flat_map(|(from, to)| {
            let left = graph.runs[from];
            timer.move_times((left.to, left.segment, graph.runs[to].segment))
        });
        of_runs.chain(of_moves).find_map(first_parameter)
    }
}

fn first_parameter(time: &Linear) -> Option<ParameterId> {
    time.terms().first().map(|term| term.0)
}
