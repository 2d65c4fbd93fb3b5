//! A railway system as a [`Problem`], and solutions as its timetables.
//!
//! The trains keep their positions. Each parameter that is a clock becomes one more, of a single event.

mod settings;
mod trains;
mod unfold;

use std::sync::Arc;

use rail_model::{Comparison, Constraint, Cost, Integer, Number, ParameterId, System, Timetable};
use settings::{Scale, common_multiple, comparisons, whole};
pub use settings::{Setting, clock_parameters};
use trains::{Origins, Trains, resource_id};

use crate::{
    Alternative, Charge, Closure, Condition, Event, EventId, Gap, Graph, Instance, MarkId, Price, Problem,
    Solution, Ticks, TimedEvent, TooLarge, Train, TrainId, Visit,
};

pub struct Lowered {
    pub instance: Instance,
    /// No journey is left out, so a proof about the instance is one about the system with these settings.
    pub is_whole: bool,
    pub is_rounded: bool,
    settings: Vec<Setting>,
    origins: Vec<Origins>,
    /// In a unit of the system's time.
    ticks: Integer,
    prices: Integer,
    /// What every timetable costs besides its price.
    offset: Number,
    /// The gaps of strict comparisons, which have `margin` added.
    strict: Vec<Gap>,
    margin: Ticks,
    /// Prices are multiples of this, but for what margins add, which is always less.
    grain: Price,
}

impl Lowered {
    /// With `like`, that timetable can be [offered](Self::events_of), and strict bounds keep its margin. Without,
    /// the margin is too small to change which routes and orders are possible, or which are best.
    pub fn new(
        system: &System,
        cost: &Cost,
        settings: &[Setting],
        like: Option<&Timetable>,
    ) -> Result<Self, TooLarge> {
        Self::at_scale(system, cost, settings, Scale::new(system, cost, settings)?, like, false)
    }

    /// For a system whose times have no common unit that is small enough. They are rounded to a millionth or a
    /// thousandth, so a solution only suggests routes and orders. If it is to give a bound, steps whose duration is
    /// rounded allow waiting.
    pub fn rounded(
        system: &System,
        cost: &Cost,
        settings: &[Setting],
        for_bound: bool,
    ) -> Result<Self, TooLarge> {
        let lower = |ticks: u32| {
            let scale = Scale::rounding(system, settings, ticks);
            Self::at_scale(
                system,
                cost,
                settings,
                if for_bound { scale.loosened() } else { scale },
                None,
                true,
            )
        };
        let lowered = lower(1_000_000).ok().filter(|fine| fine.instance.is_exhaustive());
        let lowered = lowered.map_or_else(|| lower(1_000), Ok)?;
        // A time that is rounded down costs more where lateness pays, so that would be no bound.
        if for_bound && !lowered.instance.is_regular { Err(TooLarge) } else { Ok(lowered) }
    }

    /// The time that one tick stands for.
    pub fn tick(&self) -> Number {
        Number::from_parts_signed(Integer::ONE, self.ticks.clone())
    }

    fn at_scale(
        system: &System,
        cost: &Cost,
        settings: &[Setting],
        mut scale: Scale,
        like: Option<&Timetable>,
        is_rounded: bool,
    ) -> Result<Self, TooLarge> {
        let factors = cost.visits.iter().map(|own| &own.1).chain(cost.delays.iter().map(|own| &own.factor));
        let factors: Vec<&Number> = factors.chain(scale.clocks_of(&cost.fixed).map(|own| &own.1)).collect();
        let rate_scale = factors.iter().fold(Integer::ONE, |scale, factor| common_multiple(&scale, factor));
        let strict_count = comparisons(system, cost).filter(|own| own.strict).count();
        let (mut margin, mut grain) = (1, 1);
        if let Some(like) = like {
            let times = like.journeys.iter().flatten().map(|event| &event.time);
            let clocks =
                like.point.iter().zip(settings).filter(|own| *own.1 == Setting::Clock).map(|own| own.0);
            times.chain(clocks).chain(&like.margin).try_for_each(|time| scale.admit(time))?;
            scale.admit(&(Number::ONE / Number::from(if strict_count > 0 { 10 } else { 1 })))?;
            margin = like.margin.as_ref().map_or(Ok(1), |margin| scale.ticks_of(margin))?;
        } else if is_rounded {
            // To reach a bound is to ask for less than to pass it, but would suggest plans that cannot pass it.
            margin = Ticks::from(!scale.is_loosened());
        } else if strict_count > 0 {
            // No chain of gaps has more margins than there are, so no time moves by more, nor the price by more
            // than that at every rate.
            let mut most = 0_i128;
            for factor in &factors {
                most += i128::from(whole(factor, &rate_scale)?.abs()) * strict_count as i128;
            }
            grain = 10_i64.checked_pow(most.max(strict_count as i128).ilog10() + 1).ok_or(TooLarge)?;
            scale.ticks *= grain;
        }

        let trains = Trains::new(system, cost, &scale)?;
        let resources = system.segments.len() + system.nodes.len();
        let problem = Problem { resources, trains: trains.trains.clone(), ..Problem::default() };
        let mut lowering = Lowering {
            scale: &scale,
            trains: &trains,
            problem,
            clocks: Vec::new(),
            strict: Vec::new(),
            margin,
        };
        lowering.add_clocks(system, settings)?;
        lowering.add_closures(system)?;
        system.constraints.iter().try_for_each(|constraint| lowering.add_condition(constraint, None))?;
        lowering.add_cost(cost, &rate_scale)?;
        let Lowering { problem, strict, .. } = lowering;
        Ok(Self {
            instance: Instance::new(problem)?,
            is_whole: trains.is_whole,
            is_rounded,
            settings: settings.to_vec(),
            origins: trains.origins,
            offset: scale.least(&cost.fixed).ok_or(TooLarge)?,
            prices: &scale.ticks * rate_scale,
            ticks: scale.ticks,
            strict,
            margin,
            grain,
        })
    }

    /// What a price comes to as the margins vanish, and whether it is that already.
    pub fn cost(&self, price: Price) -> (Number, bool) {
        let excess = price.rem_euclid(self.grain);
        (Number::from_parts_signed((price - excess).into(), self.prices.clone()) + &self.offset, excess == 0)
    }

    /// No setting may be [`Setting::Loosest`].
    pub fn timetable(&self, solution: &Solution) -> Timetable {
        let number = |ticks: Ticks| Number::from_parts_signed(ticks.into(), self.ticks.clone());
        let (mut journeys, mut order) = (vec![Vec::new(); self.origins.len()], Vec::new());
        let mut visits: Vec<Vec<Option<Ticks>>> =
            self.instance.trains.iter().map(|train| vec![None; train.graph.marks]).collect();
        for &TimedEvent { train, event, time } in &solution.events {
            let marks = &self.instance.graph(train).events[event].marks;
            marks.iter().for_each(|mark| visits[train.index()][mark.index()] = Some(time));
            if let Some(origins) = self.origins.get(train.index()) {
                journeys[train.index()]
                    .push(rail_model::TimedEvent { event: origins[event.index()], time: number(time) });
                order.push(rail_model::TrainId(train.0));
            }
        }
        let mut clocks = visits[self.origins.len()..].iter().map(|own| own[0].unwrap_or(0));
        let value = |setting: &Setting| match setting {
            Setting::Fixed(value) => value.clone(),
            _ => number(clocks.next().expect("the parameter is a clock")),
        };
        let point = self.settings.iter().map(value).collect();
        let time =
            |visit: Option<Visit>| visit.map_or(Some(0), |own| visits[own.train.index()][own.mark.index()]);
        let is_tight =
            |gap: &Gap| time(gap.later).zip(time(gap.earlier)).is_some_and(|(b, a)| b - a == gap.least);
        Timetable {
            point,
            journeys,
            order,
            margin: self.strict.iter().any(is_tight).then(|| number(self.margin)),
        }
    }

    /// The events of the timetable that was given as `like`, unless one of its journeys is left out.
    pub fn events_of(&self, timetable: &Timetable) -> Option<Vec<TimedEvent>> {
        let mut events = Vec::new();
        let mut reached: Vec<(usize, Option<EventId>)> = vec![(0, None); self.origins.len()];
        for train in timetable.order.iter().map(|train| TrainId(train.0)) {
            let (graph, origins) = (self.instance.graph(train), &self.origins[train.index()]);
            let (position, last) = &mut reached[train.index()];
            let timed = &timetable.journeys[train.index()][*position];
            let is_next = |event: &EventId| origins.get(event.index()) == Some(&timed.event);
            let event = match *last {
                None => graph.first.iter().copied().find(is_next)?,
                Some(last) => graph.events[last].steps.iter().map(|step| step.to).find(is_next)?,
            };
            (*position, *last) = (*position + 1, Some(event));
            events.push(TimedEvent { train, event, time: whole(&timed.time, &self.ticks).ok()? });
        }
        let clocks = timetable.point.iter().zip(&self.settings).filter(|own| *own.1 == Setting::Clock);
        for ((value, _), train) in clocks.zip(self.origins.len()..) {
            events.push(TimedEvent {
                train: TrainId::new(train),
                event: EventId(0),
                time: whole(value, &self.ticks).ok()?,
            });
        }
        events.sort_by_key(|event| event.time);
        Some(events)
    }
}

struct Lowering<'a, 'b> {
    scale: &'b Scale<'b>,
    trains: &'b Trains<'a>,
    problem: Problem,
    /// By parameter: its event, if it is a clock.
    clocks: Vec<Option<Visit>>,
    strict: Vec<Gap>,
    margin: Ticks,
}

impl<'a> Lowering<'a, '_> {
    fn add_clocks(&mut self, system: &System, settings: &[Setting]) -> Result<(), TooLarge> {
        for (parameter, setting) in system.parameters.iter().zip(settings) {
            let visit = Visit { train: TrainId::new(self.problem.trains.len()), mark: MarkId(0) };
            self.clocks.push((*setting == Setting::Clock).then_some(visit));
            if *setting == Setting::Clock {
                let earliest = self.scale.ticks_of(&parameter.low)?;
                let latest =
                    parameter.high.clone().map_or(Ok(None), |high| self.scale.most_ticks(&high.into()))?;
                let event = Event { earliest, latest, marks: vec![visit.mark], ..Event::default() };
                let graph = Graph { events: vec![event], first: vec![EventId(0)], marks: 1 };
                self.problem.trains.push(Train { graph: Arc::new(graph), copy_of: None });
            }
        }
        Ok(())
    }

    fn clock(&self, parameter: ParameterId) -> Visit {
        self.clocks[parameter.index()].expect("the parameter is a clock")
    }

    fn add_closures(&mut self, system: &System) -> Result<(), TooLarge> {
        for closure in &system.closures {
            let times = self.scale.most_ticks(&closure.from)?.zip(self.scale.least_ticks(&closure.to)?);
            if let Some((from, to)) = times.filter(|(from, to)| from <= to) {
                let resources = closure.resources.iter().map(|&resource| resource_id(system, resource));
                self.problem.closures.extend(resources.map(|resource| Closure { resource, from, to }));
            }
        }
        Ok(())
    }

    fn add_condition(&mut self, constraint: &'a Constraint, price: Option<Price>) -> Result<(), TooLarge> {
        // The graphs only have journeys with the visits that every timetable needs.
        let is_certain = price.is_none() && constraint.alternatives.len() == 1;
        let mut alternatives = Vec::new();
        for rail_model::Alternative { visits, comparisons } in &constraint.alternatives {
            let visits = visits.iter().filter(|_| !is_certain);
            let required = visits.clone().map(|visit| self.trains.visit(visit)).collect();
            let excluded = visits.filter_map(|visit| self.trains.repetition(visit)).collect();
            let mut gaps = Vec::new();
            comparisons.iter().try_for_each(|comparison| self.add_gaps(comparison, &mut gaps))?;
            alternatives.push(Alternative { required, excluded, gaps });
        }
        self.problem.conditions.push(Condition { alternatives, price });
        Ok(())
    }

    fn add_gaps(&mut self, comparison: &'a Comparison, gaps: &mut Vec<Gap>) -> Result<(), TooLarge> {
        let Some(least) = self.scale.least_ticks(&comparison.least)? else { return Ok(()) };
        let least = least + if comparison.strict { self.margin } else { 0 };
        let [earlier, later] =
            [&comparison.earlier, &comparison.later].map(|own| Some(self.trains.visit(own.as_ref()?)));
        let mut gap = Gap { earlier, later, least };
        if let Some((parameter, factor)) = self.scale.clocks_of(&comparison.least).next() {
            // The clock's own bounds are repeated for the visit, whose train is placed before it.
            let clock = self.clock(*parameter);
            let Event { earliest, latest, .. } = self.problem.trains[clock.train].graph.events[0];
            if *factor > Number::ZERO {
                gaps.push(Gap { least: least + earliest, ..gap });
                gap.earlier = Some(clock);
            } else {
                gaps.extend(latest.map(|latest| Gap { least: least - latest, ..gap }));
                gap.later = Some(clock);
            }
        }
        self.strict.extend(comparison.strict.then_some(gap));
        gaps.push(gap);
        Ok(())
    }

    fn add_cost(&mut self, cost: &'a Cost, rate_scale: &Integer) -> Result<(), TooLarge> {
        let mut terms = Vec::new();
        terms.extend(cost.visits.iter().map(|(visit, factor)| (self.trains.visit(visit), 0, factor)));
        terms.extend(
            self.scale.clocks_of(&cost.fixed).map(|(parameter, factor)| (self.clock(*parameter), 0, factor)),
        );
        for delay in &cost.delays {
            let due = self.scale.most_ticks(&delay.due)?;
            terms.extend(due.map(|due| (self.trains.visit(&delay.visit), due, &delay.factor)));
        }
        for (visit, due, factor) in terms {
            self.problem.charges.push(Charge { visit, due, rate: whole(factor, rate_scale)?, jump: 0 });
        }
        let prices = &self.scale.ticks * rate_scale;
        cost.wishes
            .iter()
            .try_for_each(|wish| self.add_condition(&wish.condition, Some(whole(&wish.price, &prices)?)))
    }
}
