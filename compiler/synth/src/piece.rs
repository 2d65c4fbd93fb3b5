//! States a plan as differences between its events, and finds the parameter values at which it works.

use std::collections::hash_map::Entry;
use std::sync::atomic::AtomicBool;

use rail_model::{Duration, Gap, Integer, Linear, Moment, Number, Plan, Rule, System, TrainId};
use rail_solver::{Coordinates, Difference, Form, Point, Polyhedron, Time, TimeVar, project};
use rustc_hash::FxHashMap;

use crate::domain::domain;
use crate::{Fault, Halt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Events {
    /// Events with no chance to wait between them share a variable, and so do a copy's with its original's.
    Merged,
    Separate,
}

/// `later - earlier >= least`. A missing event is time 0.
pub(crate) struct Bound {
    pub earlier: Option<Moment>,
    pub later: Option<Moment>,
    pub least: Linear,
}

/// A plan's gaps as differences, in units of `1 / scale`.
pub(crate) struct Stated<'a> {
    pub scale: Integer,
    pub variable_count: usize,
    pub differences: Vec<Difference>,
    pub gaps: Vec<Gap<'a>>,
    /// For each difference of separate events, its gap and whether it runs against that gap's direction.
    pub sources: Vec<(usize, bool)>,
    /// By train and position.
    times: Vec<Vec<Time>>,
}

impl<'a> Stated<'a> {
    /// Each maximum is stated for the candidate that wins at `point`.
    pub fn new(system: &'a System, plan: &Plan, point: &Point, events: Events) -> Result<Self, Fault> {
        let gaps = plan.gaps(system).ok_or(Fault::Inconsistent("a plan does not fit its system"))?;
        Ok(Self::of_gaps(system, gaps, point, events, &Integer::ONE))
    }

    /// `gaps` are those of a plan, or some of them with all starts, steps and copies. The scale is a
    /// multiple of `unit`.
    pub fn of_gaps(
        system: &System,
        gaps: Vec<Gap<'a>>,
        point: &Point,
        events: Events,
        unit: &Integer,
    ) -> Self {
        let finest = Linear::from(Number::ONE / unit);
        let mut stated = Self {
            scale: Form::common_scale(gaps.iter().flat_map(|gap| terms(&gap.rule)).chain([&finest])),
            variable_count: 1,
            differences: Vec::new(),
            gaps: Vec::new(),
            sources: Vec::new(),
            times: vec![Vec::new(); system.trains.len()],
        };
        let is_shared = |moment: Option<Moment>| {
            events == Events::Merged
                && moment.is_some_and(|moment| system.trains[moment.train].copy_of.is_some())
        };
        for gap in gaps.iter().filter(|gap| !is_shared(gap.later)) {
            stated.add_time(gap, point, events);
        }
        for (id, train) in TrainId::enumerate(&system.trains).filter(|_| events == Events::Merged) {
            if let Some(original) = &train.copy_of {
                let shift = stated.form(&original.shift);
                stated.times[id.index()] =
                    stated.times[original.train.index()].iter().map(|own| own.plus(&shift)).collect();
            }
        }
        for (index, gap) in gaps.iter().enumerate() {
            if !(is_shared(gap.later) && matches!(gap.rule, Rule::Step(_) | Rule::Copy(_))) {
                stated.add_differences(index, gap, point, events);
            }
        }
        if events == Events::Merged {
            stated.drop_implied();
        }
        Self { gaps, ..stated }
    }

    /// For merged events, and terms that are whole at this scale.
    pub fn add_bounds(&mut self, bounds: &[Bound]) {
        for Bound { earlier, later, least } in bounds {
            let difference = Difference::between(self.time(*earlier), self.time(*later), &self.form(least));
            self.differences.push(difference);
        }
        self.drop_implied();
    }

    /// The polyhedron of all points of the domain at which the plan works with the same winner of each
    /// maximum as at `point`, without redundant rows.
    pub fn piece(&self, system: &System, point: &Point, stop: &AtomicBool) -> Result<Polyhedron, Halt> {
        let coordinates = Coordinates::new(&system.parameters);
        let facets = project(&coordinates, self.variable_count, &self.differences, stop)?;
        let rows: Polyhedron = facets.into_iter().map(|facet| facet.row).collect();
        if !rows.iter().all(|row| row.holds_at(point)) {
            return Err(Fault::NoTimetable.into());
        }
        Ok(domain(&system.parameters).needed_rows(rows))
    }

    pub fn time(&self, moment: Option<Moment>) -> &Time {
        const ORIGIN: &Time = &Time::ORIGIN;
        moment.map_or(ORIGIN, |moment| &self.times[moment.train.index()][moment.position as usize])
    }

    /// A form's value in the model's own time.
    pub fn value(&self, form: &Form, point: &Point) -> Number {
        point.fraction(form.at(point)) / &self.scale
    }

    fn form(&self, term: &Linear) -> Form {
        Form::scaled(term, &self.scale)
    }

    /// Gives the event that a start or a step leads to its time.
    fn add_time(&mut self, gap: &Gap, point: &Point, events: Events) {
        let (Rule::Start | Rule::Step(_), Some(moment)) = (&gap.rule, gap.later) else { return };
        let time = match gap.rule {
            Rule::Step(duration) if events == Events::Merged && !duration.may_wait => {
                self.time(gap.earlier).plus(&self.form(winner(duration, point)))
            }
            _ => {
                self.variable_count += 1;
                Time::of(TimeVar(self.variable_count as u32 - 1))
            }
        };
        self.times[moment.train.index()].push(time);
    }

    fn add_differences(&mut self, index: usize, gap: &Gap, point: &Point, events: Events) {
        match gap.rule {
            _ if terms(&gap.rule).is_empty() => {
                self.add_least(index, gap, &Form::ZERO, false);
            }
            Rule::Step(duration) if !duration.may_wait => {
                let exact = winner(duration, point);
                let is_built_in = |term: &Linear| events == Events::Merged && std::ptr::eq(term, exact);
                for least in duration.candidates.iter().filter(|term| !is_built_in(term)) {
                    self.add_least(index, gap, &self.form(least), false);
                }
                if events == Events::Separate {
                    self.add_most(index, gap, &self.form(exact));
                }
            }
            Rule::Copy(shift) => {
                self.add_least(index, gap, &self.form(shift), false);
                self.add_most(index, gap, &self.form(shift));
            }
            Rule::BeforeClosure(_, start) => self.add_least(index, gap, &-&self.form(start), false),
            Rule::Constraint(_, comparison) => {
                self.add_least(index, gap, &self.form(&comparison.least), comparison.strict)
            }
            _ => {
                terms(&gap.rule).iter().for_each(|least| self.add_least(index, gap, &self.form(least), false))
            }
        }
    }

    fn add_least(&mut self, index: usize, gap: &Gap, least: &Form, strict: bool) {
        let difference = Difference::between(self.time(gap.earlier), self.time(gap.later), least);
        self.differences.push(Difference { strict, ..difference });
        self.sources.push((index, false));
    }

    fn add_most(&mut self, index: usize, gap: &Gap, most: &Form) {
        self.differences.push(Difference::between(self.time(gap.later), self.time(gap.earlier), &-most));
        self.sources.push((index, true));
    }

    /// Of differences that vary only in their constant, keeps the strongest. Two trains that follow each
    /// other without a stop give one for every segment.
    fn drop_implied(&mut self) {
        let mut kept: Vec<usize> = Vec::new();
        let mut positions = FxHashMap::default();
        let strength =
            |index: usize| (&self.differences[index].least.constant, self.differences[index].strict);
        for (index, own) in self.differences.iter().enumerate() {
            match positions.entry((own.earlier, own.later, &own.least.terms)) {
                Entry::Occupied(known) => {
                    let strongest = &mut kept[*known.get()];
                    *strongest = std::cmp::max_by_key(*strongest, index, |&index| strength(index));
                }
                Entry::Vacant(free) => {
                    free.insert(kept.len());
                    kept.push(index);
                }
            }
        }
        self.differences = kept.into_iter().map(|index| self.differences[index].clone()).collect();
        self.sources.clear();
    }
}

/// The first of the longest candidates at `point`.
fn winner<'a>(duration: &'a Duration, point: &Point) -> &'a Linear {
    const ZERO: &Linear = &Linear::ZERO;
    if let [only] = &duration.candidates[..] {
        return only;
    }
    let values = point.to_numbers();
    duration.candidates.iter().rev().max_by_key(|term| term.at(&values)).unwrap_or(ZERO)
}

fn terms<'a>(rule: &Rule<'a>) -> &'a [Linear] {
    match *rule {
        Rule::Start => &[],
        Rule::Step(duration) => &duration.candidates,
        Rule::Handover(hold) => &hold.buffers,
        Rule::BeforeClosure(_, term) | Rule::AfterClosure(_, term) | Rule::Copy(term) => {
            std::slice::from_ref(term)
        }
        Rule::Constraint(_, comparison) => std::slice::from_ref(&comparison.least),
    }
}
