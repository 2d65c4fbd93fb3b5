//! A train's own `takes` that the network's time always exceeds.

use rail_model::{Linear, Number, SegmentId, least_over_domain};
use rustc_hash::FxHashMap;

use super::Warner;
use crate::code::Code;
use crate::elaborate::{Fact, TimedStep, TrainFact, TrainStep};
use crate::ids::Site;
use crate::message::Message;

impl Warner<'_> {
    /// One written `takes` may stand for many steps and trains. It is idle only if it is so for all.
    pub(super) fn ineffective_durations(&mut self) {
        let mut verdicts: FxHashMap<Site, Option<(&TimedStep, Linear)>> = FxHashMap::default();
        for (statement, fact) in self.elaboration.facts() {
            let Fact::Train(train) = fact else { continue };
            for time in &train.times {
                let above = || self.network_time_above(train, time);
                verdicts
                    .entry(statement.at(time.span))
                    .and_modify(|verdict| drop(verdict.take_if(|_| above().is_none())))
                    .or_insert_with(|| Some((time, above()?)));
            }
        }
        let mut idle: Vec<_> =
            verdicts.into_iter().filter_map(|(site, verdict)| Some((site, verdict?))).collect();
        idle.sort_unstable_by_key(|found| found.0);
        for (site, (time, above)) in idle {
            let step = time.step.text(self.scope);
            let label = match above.as_constant() {
                Some(above) => {
                    format!("{step} takes {} in the network, which is longer", self.parts.time_text(above))
                }
                None => format!("{step} always takes longer in the network"),
            };
            self.problems.add(Code::IneffectiveDuration, site, &time.indices, || {
                Message::new("this time has no effect", label)
                    .help("the longer time counts, so lower the network's and slow the other trains")
            });
        }
    }

    /// A time of the network's that is above the train's all over the domain.
    fn network_time_above(&self, train: &TrainFact, time: &TimedStep) -> Option<Linear> {
        let (takes, length) =
            (time.takes.as_deref()?, &self.parts.outline.trains[train.id?].definition.length);
        let is_above = |given: &Linear| {
            least_over_domain(&(given - takes), &self.scope.parameters)
                .is_some_and(|least| least > Number::ZERO)
        };
        self.network_times(time.step, length).into_iter().find(is_above)
    }

    /// Times that the step takes at least for a train of this length.
    fn network_times(&self, step: TrainStep, train_length: &Number) -> Vec<Linear> {
        let (track, timing) = (&self.parts.network.topology.track, &self.parts.network.timing);
        let driven =
            |segment: SegmentId, distance: &Number| Some(timing.of(segment).pace.as_ref()? * distance);
        match step {
            TrainStep::Segment(segment) => {
                let distance = track.link(segment).length.as_ref().map(|length| length - train_length);
                let driven = distance.and_then(|distance| driven(segment, &distance));
                timing.of(segment).takes.clone().into_iter().chain(driven).collect()
            }
            TrainStep::Move { node, from, to } => {
                // Next to a shorter segment, another node may end the step sooner.
                let is_whole = track.link(from).fits(train_length) && track.link(to).fits(train_length);
                let driven = [from, to]
                    .into_iter()
                    .filter_map(|segment| driven(segment, train_length).filter(|_| is_whole));
                timing
                    .move_times
                    .get(&(node, from, to))
                    .map(|takes| Linear::clone(takes))
                    .into_iter()
                    .chain(driven)
                    .collect()
            }
        }
    }
}
