//! Clock times that lie many hours before a train can be there, and so probably mean the next day.
//!
//! A clock time is a duration since time 0, so `00:10` comes before `23:50`. As a deadline it makes the model
//! infeasible. As an earliest time, or as a closure, it silently means nothing.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use rail_model::{Linear, Number, least_over_domain};
use rustc_hash::FxHashSet;

use super::earliest::Earliest;
use super::{ClockSite, Warner};
use crate::closures::closure_facts;
use crate::code::Code;
use crate::elaborate::Fact;
use crate::eval::{ClockUse, VisitKey};
use crate::ids::{Site, StatementId};
use crate::message::{Cause, Message};
use crate::problem::Indices;
use crate::quantity::{DAY, HOUR};
use crate::words::clock;

/// One use of a time of day, at one value of its loop variables.
struct Use<'a> {
    clock: &'a ClockUse,
    /// The whole statement.
    site: Site,
    indices: &'a Indices,
    /// Whether the time makes a difference even where it is long past: a deadline, or when a visit is due.
    is_deadline: bool,
}

/// What is found about all uses of one written clock time.
#[derive(Default)]
struct Verdict<'a> {
    /// The first use that seems to mean a later day: by how many days, and why.
    doubt: Option<(Use<'a>, Number, String)>,
    /// Some use makes sense as it stands. `>= 05:00` for all trains of a day is no mistake for the last.
    is_meant: bool,
}

impl<'a> Warner<'a> {
    /// Returns the statements that are warned of.
    pub(super) fn times_past_midnight(&mut self) -> FxHashSet<Site> {
        let mut explained = FxHashSet::default();
        if !self.parts.outline.has_clock_times {
            return explained;
        }
        let mut finder = Finder {
            warner: self,
            earliest: Earliest::new(self.parts, self.elaboration),
            verdicts: BTreeMap::new(),
        };
        finder.conditions();
        finder.delays();
        finder.closures();
        for (at, Verdict { doubt, is_meant }) in finder.verdicts {
            let Some((used, days, reason)) = doubt.filter(|doubt| doubt.0.is_deadline || !is_meant) else {
                continue;
            };
            explained.insert(used.site);
            self.problems.add(Code::PastMidnight, at.site(), used.indices, || {
                let written = &used.clock.time.seconds;
                let meant = clock(&(written + &days * Number::from(DAY)));
                let day = if days.is_one() { "the next day" } else { "that day" };
                let message = Message::new(
                    format!("`{}` lies many hours before the train can be there", clock(written)),
                    reason,
                )
                .help(format!("hours go on past midnight: for {day}, write `{meant}`"));
                // The two ends of a window or a closure are one mistake, with one fix.
                let is_own = at.site().statement == used.site.statement;
                let message = if is_own {
                    message.caused_by(Cause::Statement(used.site.span))
                } else {
                    message.related(used.site, "it is used here")
                };
                at.fix(message, "Move it past midnight", meant)
            });
        }
        explained
    }
}

struct Finder<'w, 'a> {
    warner: &'w Warner<'a>,
    earliest: Earliest<'a>,
    verdicts: BTreeMap<ClockSite, Verdict<'a>>,
}

impl<'a> Finder<'_, 'a> {
    fn conditions(&mut self) {
        for (statement, condition, _) in self.warner.elaboration.conditions() {
            let (site, indices) = (statement.at(condition.span), &condition.indices);
            for bound in condition.bounds() {
                let Some(clock) = bound.clock.as_deref() else { continue };
                match (bound.earlier, bound.later) {
                    (Some(visit), None) => {
                        self.visit(visit, &-&bound.least, Use { clock, site, indices, is_deadline: true })
                    }
                    (None, Some(visit)) => {
                        self.visit(visit, &bound.least, Use { clock, site, indices, is_deadline: false })
                    }
                    _ => {}
                }
            }
        }
    }

    fn delays(&mut self) {
        for (statement, fact) in self.warner.elaboration.facts() {
            let Fact::Cost(cost) = fact else { continue };
            for (delay, _) in &cost.delays {
                let Some(clock) = delay.clock.as_deref() else { continue };
                let used =
                    Use { clock, site: statement.at(cost.span), indices: &cost.indices, is_deadline: true };
                self.visit(delay.visit, &delay.due, used);
            }
        }
    }

    /// A closure that is over long before the first train is due to run.
    fn closures(&mut self) {
        let first = LazyCell::new(|| self.earliest.first_timed());
        let doubt = |end: &Linear| {
            let (end, first) = (self.greatest(end)?, first.as_ref()?);
            Some((days_between(&end, first, false)?, format!("no train is timed before {}", clock(first))))
        };
        let closures = closure_facts(self.warner.elaboration);
        let doubts: Vec<_> =
            closures.map(|(statement, own)| (statement, own, doubt(&own.times[1]))).collect();
        for (statement, closure, doubt) in doubts {
            for clock in closure.clocks.iter().flatten() {
                let used = Use {
                    clock,
                    site: statement.at(closure.span),
                    indices: &closure.indices,
                    is_deadline: false,
                };
                self.record(statement, used, doubt.clone());
            }
        }
    }

    fn visit(&mut self, visit: VisitKey, time: &Linear, used: Use<'a>) {
        // With an unbounded parameter in it, the time may be as late as it needs to be.
        let doubt = self.greatest(time).and_then(|time| {
            let earliest = self.earliest.long_after(visit, &time)?;
            let days = days_between(&time, &earliest, used.is_deadline)?;
            let meant = &time + &days * Number::from(DAY);
            if !used.is_deadline && !self.earliest.allows(visit, &meant) {
                return None;
            }
            Some((
                days,
                format!("`{}` is {} at the earliest", visit.text(self.warner.scope), clock(&earliest)),
            ))
        });
        self.record(used.site.statement, used, doubt);
    }

    fn record(&mut self, statement: StatementId, used: Use<'a>, doubt: Option<(Number, String)>) {
        let verdict = self.verdicts.entry(self.warner.clock_site(used.clock.source, statement)).or_default();
        match doubt {
            None => verdict.is_meant = true,
            Some((days, reason)) => {
                if verdict.doubt.as_ref().is_none_or(|known| used.is_deadline && !known.0.is_deadline) {
                    verdict.doubt = Some((used, days, reason));
                }
            }
        }
    }

    fn greatest(&self, time: &Linear) -> Option<Number> {
        least_over_domain(&-time, &self.warner.scope.parameters).map(|least| -least)
    }
}

/// How many days take `time` nearest to `earliest`, if it lies many hours before that. A time that only has no
/// effect must be nearer on another day. A deadline that is missed by hours is a mistake in any case.
fn days_between(time: &Number, earliest: &Number, is_deadline: bool) -> Option<Number> {
    let (gap, many_hours) = (earliest - time, if is_deadline { 6 * HOUR } else { 12 * HOUR });
    (gap >= Number::from(many_hours))
        .then(|| Number::from((gap / Number::from(DAY)).round()).max(Number::ONE))
}
