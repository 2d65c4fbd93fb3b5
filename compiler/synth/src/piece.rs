//! States a plan as differences between its events, and finds the parameter values at which it works.

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;

use rail_model::{Duration, Gap, Integer, Linear, Moment, Number, Plan, Rule, System, Train, TrainId};
use rail_solver::{Coordinates, Difference, Form, Point, Polyhedron, Time, TimeVar, project};
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// At the scale of the plan that it joins.
    pub least: Form,
}

/// A plan's gaps as differences, in units of `1 / scale`.
pub(crate) struct Stated<'a> {
    pub scale: Integer,
    pub variable_count: usize,
    pub differences: Vec<Difference>,
    pub gaps: Vec<Gap<'a>>,
    /// For each difference of separate events, its gap and whether it runs against that gap's direction.
    pub sources: Vec<(usize, bool)>,
    /// By train and position. Empty for a copy with merged events.
    times: Vec<Vec<Time>>,
    /// By train: whose times it has, and how much later.
    pub owners: Vec<(TrainId, Form)>,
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
            owners: Vec::new(),
        };
        let owner = |(id, train): (TrainId, &Train)| match &train.copy_of {
            Some(original) if events == Events::Merged => (original.train, stated.form(&original.shift)),
            _ => (id, Form::ZERO),
        };
        stated.owners = TrainId::enumerate(&system.trains).map(owner).collect();
        let is_shared = |moment: Option<Moment>| {
            events == Events::Merged
                && moment.is_some_and(|moment| system.trains[moment.train].copy_of.is_some())
        };
        for gap in gaps.iter().filter(|gap| !is_shared(gap.later)) {
            stated.add_time(gap, point, events);
        }
        // A service of many copies has the same few handovers over and over.
        let mut handovers = FxHashSet::default();
        for (index, gap) in gaps.iter().enumerate() {
            let is_needed = match (&gap.rule, gap.earlier, gap.later) {
                _ if !is_shared(gap.later) => true,
                (Rule::Step(_) | Rule::Copy(_), ..) => false,
                (&Rule::Handover(hold), Some(earlier), Some(later)) => {
                    let [a, b] = [earlier, later].map(|end| &stated.owners[end.train.index()]);
                    let ends = (a.0, earlier.position, b.0, later.position);
                    handovers.insert((ends, std::ptr::from_ref(hold), &b.1 - &a.1))
                }
                _ => true,
            };
            if is_needed {
                stated.add_differences(index, gap, point, events);
            }
        }
        if events == Events::Merged {
            (stated.differences, stated.sources) = (strongest(stated.differences), Vec::new());
        }
        Self { gaps, ..stated }
    }

    /// For merged events.
    pub fn add_bounds(&mut self, bounds: &[Bound]) {
        let difference = |Bound { earlier, later, least }: &Bound| {
            Difference::between(&self.time(*earlier), &self.time(*later), least)
        };
        let added = strongest(bounds.iter().map(difference).collect());
        self.differences.extend(added);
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

    /// By position, for a train that has times of its own.
    pub fn times_of(&self, train: TrainId) -> &[Time] {
        &self.times[train.index()]
    }

    fn time(&self, moment: Option<Moment>) -> Cow<'_, Time> {
        let Some(Moment { train, position }) = moment else { return Cow::Owned(Time::ORIGIN) };
        let (owner, shift) = &self.owners[train.index()];
        let time = &self.times[owner.index()][position as usize];
        if shift.is_zero() { Cow::Borrowed(time) } else { Cow::Owned(time.plus(shift)) }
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
        let difference = Difference::between(&self.time(gap.earlier), &self.time(gap.later), least);
        self.differences.push(Difference { strict, ..difference });
        self.sources.push((index, false));
    }

    fn add_most(&mut self, index: usize, gap: &Gap, most: &Form) {
        self.differences.push(Difference::between(&self.time(gap.later), &self.time(gap.earlier), &-most));
        self.sources.push((index, true));
    }
}

/// Of differences that vary only in their constant, keeps the strongest. Two trains that follow each
/// other without a stop give one for every segment.
fn strongest(mut differences: Vec<Difference>) -> Vec<Difference> {
    let mut firsts = FxHashMap::with_capacity_and_hasher(differences.len() / 2, Default::default());
    let mut first_alike = Vec::with_capacity(differences.len());
    for (index, own) in differences.iter().enumerate() {
        first_alike.push(*firsts.entry((own.earlier, own.later, &own.least.terms)).or_insert(index));
    }
    // It takes the first one's place: paths are found fastest in the order of time.
    for (index, &first) in first_alike.iter().enumerate() {
        let strength = |index: usize| (&differences[index].least.constant, differences[index].strict);
        if strength(index) > strength(first) {
            differences.swap(first, index);
        }
    }
    let mut is_first = first_alike.into_iter().enumerate().map(|(index, first)| index == first);
    differences.retain(|_| is_first.next() == Some(true));
    differences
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
