//! The chain of runs, waits and constraints that bounds an optimum, in words.

use rail_model::{Cause, EventKind, Link, Milestone, Moment, Number, Optimum, Site, SourceMap, Timetable};

use crate::conflict::{self, citation, resource_name};
use crate::quantity::{Notation, TimeFormat};
use crate::stations::Stations;

/// A chain with more steps than this keeps only its two ends.
const MOST_STEPS: usize = 16;
/// A train that makes this many stops in a row has them summed up with its runs.
const MANY_STOPS: usize = 3;

/// One line of a condensed chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    /// The time that the step leads to. Empty where it closes the chain.
    pub time: String,
    pub text: String,
}

/// The optimum's chains, each from its first event on, with a train's consecutive runs as one step.
pub(crate) fn chains(
    notation: &Notation,
    sources: &SourceMap,
    timetable: &Timetable,
    optimum: &Optimum,
) -> Vec<Vec<Step>> {
    let (format, stations) = (TimeFormat::new(notation.system, timetable), Stations::new(notation.system));
    let teller = Teller { notation, sources, timetable, format, stations };
    optimum.chains.iter().map(|chain| teller.chain(chain)).filter(|steps| !steps.is_empty()).collect()
}

struct Teller<'a> {
    notation: &'a Notation<'a>,
    sources: &'a SourceMap,
    timetable: &'a Timetable,
    format: TimeFormat,
    stations: Stations<'a>,
}

impl Teller<'_> {
    fn chain(&self, chain: &[Link]) -> Vec<Step> {
        let mut links: Vec<&Link> = chain.iter().collect();
        let start = (0..links.len()).min_by_key(|&at| links[at].from.map(|event| self.timetable.time(event)));
        links.rotate_left(start.unwrap_or(0));
        let opening = links.first().and_then(|link| link.from).map(|event| {
            let verb = if self.is_arrival(event) { "reaches" } else { "leaves" };
            Step {
                time: self.time(event),
                text: format!("{} {verb} {}", self.train(event), self.site(event)),
            }
        });
        let mut steps = Vec::from_iter(opening);
        let is_backward = |link: &Link| link.cause == Cause::NoWait;
        let continues = |a: &&Link, b: &&Link| {
            a.to == b.from && ((self.is_onward(a) && self.is_onward(b)) || (is_backward(a) && is_backward(b)))
        };
        for ride in links.chunk_by(continues) {
            let stops = ride.iter().filter(|link| matches!(link.cause, Cause::Constraint(_))).count();
            let parts = ride.chunk_by(|a, b| stops >= MANY_STOPS || a.cause == b.cause);
            steps.extend(parts.filter_map(|part| self.step(part)));
        }
        if let (Some(Link { cause: Cause::Constraint(_), .. }), Some(closing)) =
            (links.last(), steps.last_mut())
        {
            closing.time.clear();
        }
        if steps.len() > MOST_STEPS {
            let (kept, hidden) = (MOST_STEPS / 2 - 1, steps.len() - (MOST_STEPS - 2));
            let gap = Step { time: String::new(), text: format!("... {hidden} more steps ...") };
            steps.splice(kept..kept + hidden, [gap]);
        }
        steps
    }

    /// Consecutive links as one step, unless it would say nothing.
    fn step(&self, links: &[&Link]) -> Option<Step> {
        let (first, last) = (links.first()?, links.last()?);
        let total = links.iter().fold(Number::ZERO, |sum, link| sum + &link.least);
        let is_stop = |link: &&&Link| matches!(link.cause, Cause::Constraint(_));
        let text = match (first.cause, first.from, last.to) {
            (Cause::Start, _, Some(to)) => {
                format!("{} leaves {} at the earliest", self.train(to), self.site(to))
            }
            (Cause::Handover(resource), Some(from), Some(to)) => {
                let resource = resource_name(self.notation.system, resource);
                let (train, other) = (self.train(to), self.train(from));
                match total.is_zero() {
                    true => format!("{train} takes {resource} as soon as {other} has cleared it"),
                    false => format!(
                        "{train} takes {resource} {} after {other} has cleared it",
                        self.format.duration(&total)
                    ),
                }
            }
            (Cause::Closure(id), ..) => conflict::closure(self.notation, id),
            (Cause::Copy, Some(from), Some(to)) => {
                let (side, shift) = if total < Number::ZERO { ("before", -&total) } else { ("after", total) };
                format!(
                    "{} runs {} {side} {}",
                    self.train(to),
                    self.format.duration(&shift),
                    self.train(from)
                )
            }
            (Cause::Constraint(id), ..) if links.len() == 1 => {
                citation(&self.sources.constraints[id.index()], Some(&self.notation.system.constraints[id]))
            }
            (Cause::NoWait, Some(from), Some(to)) => {
                let (train, early, late) = (self.train(to), self.site(to), self.site(from));
                if total.is_zero() {
                    return None;
                } else if early == late {
                    format!("{train} cannot stop in {early}, so it arrives there no sooner")
                } else {
                    format!("{train} cannot wait between {early} and {late}, so it is at {early} no sooner")
                }
            }
            (Cause::Step | Cause::Constraint(_), Some(from), Some(to)) => {
                let (train, start, end) = (self.train(to), self.site(from), self.site(to));
                let span = self.format.duration(&total);
                match links.iter().filter(is_stop).count() {
                    0 if total.is_zero() => return None,
                    0 if links.len() == 1 && start == end => match self.milestone(from).site {
                        Site::Node(_) => format!("{train} crosses {start} in {span}"),
                        Site::Platform(_) => format!("{train} stops at {start} for {span}"),
                    },
                    0 => format!("{train} runs from {start} to {end} in {span}"),
                    stops => {
                        format!("{train} runs from {start} to {end} in {span}, with {stops} required stops")
                    }
                }
            }
            _ => return None,
        };
        Some(Step { time: last.to.map(|to| self.time(to)).unwrap_or_default(), text })
    }

    /// Whether the link is one of a train's steps, or a required stop.
    fn is_onward(&self, link: &Link) -> bool {
        match (link.cause, link.from.zip(link.to)) {
            (Cause::Step, _) => true,
            (Cause::Constraint(_), Some((from, to))) => {
                let is_one_call =
                    from.train == to.train && self.milestone(from).site == self.milestone(to).site;
                is_one_call && self.is_arrival(from) && !self.is_arrival(to) && from.position < to.position
            }
            _ => false,
        }
    }

    fn time(&self, event: Moment) -> String {
        self.format.time(self.timetable.time(event))
    }

    fn train(&self, event: Moment) -> &str {
        &self.notation.system.trains[event.train].name
    }

    fn site(&self, event: Moment) -> String {
        self.stations.full_name(self.milestone(event).site)
    }

    fn is_arrival(&self, event: Moment) -> bool {
        self.milestone(event).kind == EventKind::Arrival
    }

    fn milestone(&self, event: Moment) -> &Milestone {
        let timed = &self.timetable.journeys[event.train.index()][event.position as usize];
        self.notation.system.trains[event.train].steps.milestone_of(timed.event)
    }
}
