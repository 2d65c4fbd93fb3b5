//! The search for the least cost. Two engines take turns, and each turn is twice as long as the last.
//!
//! The [dispatcher](rail_dispatch) works at one point, with any number of terms. Where that point stands for the
//! whole domain, its proof is the answer. Elsewhere it supplies timetables, and a bound from the problem in which
//! every term has its loosest value. The [ascent](Ascent) is exact for any domain and any size of number, but
//! needs a dimension for each term. Times without a small common unit are [rounded] for the dispatcher.

mod dispatching;
mod goal;
mod rounded;
mod settings;

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, PoisonError};

use dispatching::Dispatcher;
pub(crate) use goal::{Goal, Least, Widened};
use rail_model::{Cost, Number, Progress, Statistics, System, Timetable, TrainId};
use settings::Settings;
pub(crate) use settings::tidy;

use crate::explore::{Ascent, Explorer, Finding, Tally};
use crate::timetable::MARGINS_PER_UNIT;
use crate::{Control, Fault, Halt, timetable_at};

/// With more terms than this, the ascent only runs where the dispatcher cannot prove the optimum.
pub(crate) const FEW_TERMS: usize = 2;
/// With more than this it also waits until the dispatchers are done, and beyond the next it would only fill the memory.
const MANY_TERMS: usize = 24;
const MOST_TERMS: usize = 500;
/// In the ascent's units of work: the first turn, which grows with the events of the step graphs.
const SHORTEST_TURN: u64 = 10_000;
const TURN_PER_EVENT: u64 = 2;
/// Up to so many events, the ascent goes first where the cost is only about parameters.
const SMALL_SYSTEM: u64 = 20_000;

pub(crate) struct Best {
    pub least: Least,
    /// Of the system itself. It has that cost if any has.
    pub timetable: Timetable,
    /// Its arrivals and journeys have been looked after.
    pub is_tidy: bool,
}

pub(crate) struct Ending {
    pub is_complete: bool,
    pub best: Option<Best>,
    /// On the cost.
    pub bound: Option<Number>,
    pub statistics: Statistics,
    pub tally: Arc<Tally>,
    /// The trains that refutations have blamed, the latest first.
    pub suspects: Vec<TrainId>,
}

pub(crate) fn minimize(system: &System, goal: &Goal, control: &Control) -> Result<Ending, Fault> {
    let shown = Mutex::new([None, None]);
    let on_progress = |progress: &Progress| {
        let [best, bound] = shown.lock().unwrap_or_else(PoisonError::into_inner).clone();
        (control.on_progress)(&Progress { best, bound, ..progress.clone() });
    };
    let (control, widened) =
        (Control { on_progress: &on_progress, ..*control }, [OnceCell::new(), OnceCell::new()]);
    let mut race = Race {
        system,
        goal,
        control: &control,
        settings: Settings::new(system, &goal.cost),
        widened: &widened,
        ascents: [None, None],
        tally: Arc::default(),
        shown: &shown,
        least: None,
        best: None,
        bound: goal.floor(system),
        is_decided: false,
    };
    Halt::unless_stopped(race.run())?;
    let explorer = race.ascents.iter().flatten().map(Ascent::explorer).next();
    Ok(Ending {
        is_complete: race.is_decided,
        statistics: race.tally.statistics(explorer.map(Explorer::size).unwrap_or_default()),
        suspects: explorer.map(Explorer::suspects).unwrap_or_default(),
        best: race.best,
        bound: race.bound,
        tally: race.tally,
    })
}

/// What an ascent is after.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quest {
    AnyTimetable,
    LeastCost,
}

struct Race<'a> {
    system: &'a System,
    goal: &'a Goal<'a>,
    control: &'a Control<'a>,
    settings: Settings<'a>,
    /// By quest, and only made when needed.
    widened: &'a [OnceCell<Widened>; 2],
    ascents: [Option<Ascent<'a>>; 2],
    tally: Arc<Tally>,
    /// The objective's best value and its bound, for reports of progress.
    shown: &'a Mutex<[Option<Number>; 2]>,
    /// The least cost found. While a dispatcher has that timetable, `best` is behind.
    least: Option<Least>,
    best: Option<Best>,
    bound: Option<Number>,
    is_decided: bool,
}

impl<'a> Race<'a> {
    fn run(&mut self) -> Result<(), Halt> {
        let (system, cost) = (self.system, &self.goal.cost);
        let events: u64 = system.trains.iter().map(|train| train.steps.events.len() as u64).sum();
        let mut turn = SHORTEST_TURN + TURN_PER_EVENT * events;
        if self.goal.terms() == 0 && !cost.fixed.terms().is_empty() && events <= SMALL_SYSTEM {
            self.ascend(Quest::LeastCost, turn)?;
        }
        if self.is_decided {
            return Ok(());
        }
        let has_choice = self.settings.leave_a_choice(cost);
        let (loosest, mut relaxed) = (OnceCell::new(), None);
        while !self.is_decided {
            let settings = self
                .best
                .as_ref()
                .map_or(self.settings.lowest(), |best| self.settings.at(&best.timetable.point));
            let is_useful = has_choice || self.best.is_none();
            let lowered = is_useful.then(|| self.lower(&settings, false)).flatten();
            let stands_for_all =
                self.settings.is_exact() && lowered.as_ref().is_some_and(|own| !own.is_rounded);
            if has_choice && !stands_for_all && loosest.get().is_none() {
                let lowered = loosest.get_or_init(|| self.lower(&self.settings.loosest(), true));
                relaxed = lowered.as_ref().filter(|own| own.is_whole).map(|own| self.dispatcher(own));
            }
            let mut at_point = lowered.as_ref().map(|lowered| self.dispatcher(lowered));
            // The dispatcher stays at its point until the ascent finds a better one.
            let outcome = loop {
                let outcome = self.take_turns(&mut at_point, &mut relaxed, turn);
                turn = turn.saturating_mul(2);
                let is_ascents = self.best.as_ref().filter(|best| Some(&best.least) == self.least.as_ref());
                let has_moved =
                    is_ascents.is_some_and(|best| self.settings.at(&best.timetable.point) != settings);
                if outcome.is_err() || self.is_decided || has_moved {
                    break outcome;
                }
            };
            at_point.iter().filter(|own| !own.lowered.is_rounded).for_each(|own| self.collect(own));
            outcome?;
        }
        Ok(())
    }

    fn take_turns(
        &mut self,
        at_point: &mut Option<Dispatcher>,
        relaxed: &mut Option<Dispatcher>,
        turn: u64,
    ) -> Result<(), Halt> {
        let mut can_prove = false;
        if let Some(dispatcher) = at_point {
            if let Some(events) =
                self.best.as_ref().and_then(|best| dispatcher.lowered.events_of(&best.timetable))
            {
                dispatcher.search.offer(&events);
            }
            let is_rounded = dispatcher.lowered.is_rounded;
            let is_exact = self.settings.is_exact() && dispatcher.lowered.is_whole && !is_rounded;
            let outcome = self.dispatch(dispatcher, turn, !is_rounded, is_exact);
            if is_rounded {
                self.make_exact(dispatcher);
            }
            outcome?;
            can_prove =
                is_exact && dispatcher.search.is_running() && dispatcher.lowered.instance.is_exhaustive();
        }
        if let Some(dispatcher) = relaxed.as_mut().filter(|_| !self.is_decided) {
            self.dispatch(dispatcher, turn, false, true)?;
        }
        let is_dispatching = at_point.iter().chain(&*relaxed).any(|own| own.search.is_running());
        match self.goal.terms() {
            _ if self.is_decided => Ok(()),
            0..=FEW_TERMS => self.ascend(Quest::LeastCost, turn),
            _ if self.least.is_none() => self.ascend(Quest::AnyTimetable, turn),
            terms if can_prove || (is_dispatching && terms > MANY_TERMS) => Ok(()),
            // The answer stays incomplete, with the best timetable and the bound.
            terms if terms > MOST_TERMS => Err(Halt::Stopped),
            _ => self.ascend(Quest::LeastCost, if is_dispatching { turn / 8 } else { turn }),
        }
    }

    fn ascend(&mut self, mut quest: Quest, turn: u64) -> Result<(), Halt> {
        let nothing = Cost::default();
        if self.goal.objective.is_none() {
            quest = Quest::AnyTimetable;
        }
        let cost = if quest == Quest::LeastCost { &self.goal.cost } else { &nothing };
        let widened: &'a Widened =
            self.widened[quest as usize].get_or_init(|| Widened::new(self.system, cost));
        let mut ascent = match self.ascents[quest as usize].take() {
            Some(ascent) => ascent,
            None => Ascent::new(
                Explorer::within(&widened.system, None, self.control, self.tally.clone())?,
                &widened.gain,
            ),
        };
        let (end, mut last) = (ascent.work().saturating_add(turn), None);
        let outcome = loop {
            let to_beat = match self.least.as_ref().filter(|_| quest == Quest::LeastCost) {
                Some(Least::Value { value, is_open }) => Some(widened.no_better(value, *is_open)),
                _ => None,
            };
            match ascent.better(to_beat.as_ref(), end) {
                Ok(Some((finding, extremum))) => {
                    last = Some(finding);
                    if quest == Quest::AnyTimetable {
                        break Ok(());
                    }
                    self.reach(widened.least(extremum));
                    self.take_stock();
                }
                Ok(None) => break Ok(()),
                Err(halt) => break Err(halt),
            }
            if self.is_decided || ascent.work() >= end {
                break Ok(());
            }
        };
        self.is_decided |= outcome.is_ok() && ascent.is_exhausted();
        self.ascents[quest as usize] = Some(ascent);
        if let Some(Finding { plan, piece, .. }) = last {
            let point = widened.natural_corner(&piece).ok_or(Fault::NoTimetable)?.point(MARGINS_PER_UNIT);
            let mut timetable = timetable_at(&widened.system, &plan, &point.to_numbers())?;
            timetable.point.truncate(self.system.parameters.len());
            if quest == Quest::AnyTimetable {
                let value = timetable.cost(self.system, &self.goal.cost).ok_or(Fault::NoTimetable)?;
                self.reach(Least::Value { value, is_open: false });
            }
            self.best = self.least.clone().map(|least| Best { least, timetable, is_tidy: false });
            self.take_stock();
        }
        outcome
    }

    fn reach(&mut self, least: Least) {
        if self.least.as_ref().is_none_or(|known| least < *known) {
            self.least = Some(least);
        }
    }

    /// Sees whether the best cost is known to be the least, and reports both.
    fn take_stock(&mut self) {
        let is_constant = self.goal.terms() == 0 && self.goal.cost.fixed.terms().is_empty();
        self.is_decided |= self.least.as_ref().is_some_and(|least| match least {
            Least::Unbounded => true,
            Least::Value { value, is_open } => {
                is_constant || (!is_open && self.bound.as_ref() == Some(value))
            }
        });
        let best = self.least.as_ref().and_then(|least| self.goal.value(least.value()));
        let bound = self.bound.as_ref().and_then(|bound| self.goal.value(Some(bound)));
        *self.shown.lock().unwrap_or_else(PoisonError::into_inner) = [best, bound];
        self.tally.report(self.control);
    }
}
