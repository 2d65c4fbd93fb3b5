//! The dispatcher's turns in the race.

use rail_dispatch::{Lowered, Search, Setting, Standing, Verdict};
use rail_solver::Stopped;

use super::{Best, Least, Race, rounded};

/// So many of the dispatcher's units take as long as one of the ascent's.
const DISPATCH_UNITS: u64 = 1_000;

/// A dispatcher at work.
pub(super) struct Dispatcher<'a> {
    pub lowered: &'a Lowered,
    pub search: Search<'a>,
}

impl<'a> Race<'a> {
    /// In exact ticks if those leave room for every timetable, and else in rounded ones if those do.
    pub(super) fn lower(&self, settings: &[Setting], for_bound: bool) -> Option<Lowered> {
        let exact = Lowered::new(self.system, &self.goal.cost, settings, None).ok();
        if exact.as_ref().is_some_and(|own| own.instance.is_exhaustive()) {
            return exact;
        }
        let rounded = Lowered::rounded(self.system, &self.goal.cost, settings, for_bound).ok();
        rounded.filter(|own| exact.as_ref().is_none_or(|exact| own.tick() > exact.tick())).or(exact)
    }

    pub(super) fn dispatcher<'b>(&self, lowered: &'b Lowered) -> Dispatcher<'b>
    where
        'a: 'b,
    {
        Dispatcher {
            lowered,
            search: Search::new(&lowered.instance, self.control.threads, self.control.stop),
        }
    }

    /// A turn of a dispatcher, whose timetables may be the system's, and whose proofs may hold for it.
    pub(super) fn dispatch(
        &mut self,
        dispatcher: &mut Dispatcher,
        turn: u64,
        finds: bool,
        proves: bool,
    ) -> Result<(), Stopped> {
        let Dispatcher { lowered, search } = dispatcher;
        let end = search.standing().work.saturating_add(turn.saturating_mul(DISPATCH_UNITS));
        loop {
            let before = search.standing();
            if search.is_running() && !self.is_decided {
                search.round();
            }
            let Standing { best, bound, verdict, timetables, dead_ends, work, .. } = search.standing();
            self.tally.schedules.add(timetables - before.timetables);
            self.tally.conflicts.add(dead_ends - before.dead_ends);
            if let Some(price) = best.filter(|_| finds) {
                self.reach(if verdict == Verdict::Unbounded {
                    Least::Unbounded
                } else {
                    least_of(lowered, price)
                });
            }
            if proves {
                self.bound = self.bound.take().max(bound.map(|price| lowered.cost(price).0));
                self.is_decided |= verdict == Verdict::Infeasible || (verdict == Verdict::Optimal && finds);
            }
            self.take_stock();
            if self.is_decided {
                return Ok(());
            }
            Stopped::check(self.control.stop)?;
            if self.control.work_limit.is_some_and(|limit| work / DISPATCH_UNITS > limit) {
                return Err(Stopped);
            }
            if !search.is_running() || work >= end {
                return Ok(());
            }
        }
    }

    /// Takes the dispatcher's timetable, if it is the best.
    pub(super) fn collect(&mut self, Dispatcher { lowered, search }: &Dispatcher) {
        let Some(least) =
            self.least.clone().filter(|least| self.best.as_ref().is_none_or(|best| *least < best.least))
        else {
            return;
        };
        let Some(solution) = search.solution(least != Least::Unbounded) else { return };
        // Tidying may happen on a lower cost.
        self.reach(least_of(lowered, solution.cost));
        let least = least.min(least_of(lowered, solution.cost));
        self.best =
            Some(Best { is_tidy: least != Least::Unbounded, least, timetable: lowered.timetable(&solution) });
    }

    /// Takes the routes and orders of a dispatcher with rounded times, if they give the best timetable.
    pub(super) fn make_exact(&mut self, Dispatcher { lowered, search }: &Dispatcher) {
        let (system, cost) = (self.system, &self.goal.cost);
        let Some(rough) = search.solution(true).map(|solution| lowered.timetable(&solution)) else { return };
        let Some(timetable) = rounded::exact(system, cost, &rough, &lowered.tick()) else { return };
        let least = timetable.cost(system, cost).map(|value| Least::Value { value, is_open: false });
        if let Some(least) = least.filter(|least| self.least.as_ref().is_none_or(|known| least < known)) {
            self.reach(least.clone());
            self.best = Some(Best { least, timetable, is_tidy: true });
            self.take_stock();
        }
    }
}

fn least_of(lowered: &Lowered, price: i64) -> Least {
    let (value, is_attained) = lowered.cost(price);
    Least::Value { value, is_open: !is_attained }
}
