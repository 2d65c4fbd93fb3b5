//! One timetable for the trains that no parameter touches, and what it occupies when.

use std::sync::Arc;

use rail_model::{
    ClosureId, Integer, Linear, Moment, Number, Parameter, Plan, Resource, System, Timetable, TrainId,
};
use rail_solver::{Form, Point, whole};
use rustc_hash::FxHashMap;

use super::cast::{Cast, names_parameter};
use crate::explore::{self, Explorer, Tally};
use crate::graphs::DistinctGraphs;
use crate::part::Part;
use crate::{Control, Halt, timetable_at};

pub(super) struct Base {
    /// In the ids of the whole system, with empty paths for the other trains.
    pub plan: Arc<Plan>,
    /// By train and position.
    pub times: Vec<Vec<Number>>,
    /// The time of each event in the plan's order, in ticks of one over the scale.
    pub instants: Vec<Integer>,
    /// A common denominator of its times, and of all the system's buffers and closures.
    pub scale: Integer,
    /// Each list is in the plan's order.
    occupation: FxHashMap<Resource, Vec<Occupant>>,
}

pub(super) struct Occupant {
    pub release: Moment,
    /// In ticks, as are the next two.
    pub taken: Integer,
    pub released: Integer,
    /// When its buffer has passed.
    pub cleared: Integer,
    /// The positions of its two events in the plan's order.
    pub ranks: [u32; 2],
}

impl Base {
    /// The inner error has the suspects of a refutation: these trains alone have no schedule.
    pub fn find(
        system: &System,
        cast: &Cast,
        control: &Control,
        tally: &Arc<Tally>,
    ) -> Result<Result<Self, Vec<TrainId>>, Halt> {
        let mut part = Part::whole(system).with_trains(system, cast.steady.iter().copied());
        part.constraints.retain(|&id| !names_parameter(&system.constraints[id]));
        part.closures.retain(|id| !cast.unknown_closures.contains(id));
        let steady = System { parameters: Vec::new(), ..part.system(system) };
        let mut explorer = Explorer::within(&steady, None, control, tally.clone())?;
        let Some(Some((plan, _))) = explore::any_plan(&mut explorer, &mut { u64::MAX })? else {
            return Ok(Err(explorer.suspects().into_iter().map(|own| part.trains[own.index()]).collect()));
        };
        // The checker also reads unknowns that decide no step of these trains, so it needs a point. Any will do.
        let inside = |own: &Parameter| own.high.clone().unwrap_or_else(|| &own.low + Number::ONE);
        let point: Vec<Number> = system.parameters.iter().map(inside).collect();
        let timetable = timetable_at(&part.system(system), &plan, &point)?;
        Ok(Ok(Self::new(system, &part, plan, timetable)))
    }

    fn new(system: &System, part: &Part, own: Plan, timetable: Timetable) -> Self {
        let mut plan = Plan {
            paths: vec![Vec::new(); system.trains.len()],
            order: timetable.order.iter().map(|train| part.trains[train.index()]).collect(),
            alternatives: vec![0; system.constraints.len()],
            before_closures: own.before_closures.iter().map(|&before| in_whole(part, before)).collect(),
        };
        let mut times = vec![Vec::new(); system.trains.len()];
        for ((train, path), journey) in std::iter::zip(&part.trains, own.paths).zip(timetable.journeys) {
            plan.paths[train.index()] = path;
            times[train.index()] = journey.into_iter().map(|timed| timed.time).collect::<Vec<_>>();
        }
        for (constraint, alternative) in std::iter::zip(&part.constraints, own.alternatives) {
            plan.alternatives[constraint.index()] = alternative;
        }
        let (mut ranks, mut instants) = (vec![Vec::new(); system.trains.len()], Vec::new());
        for (rank, Moment { train, position }) in (0..).zip(plan.moments()) {
            ranks[train.index()].push(rank);
            instants.push(times[train.index()][position as usize].clone());
        }
        let holds = DistinctGraphs::new(system).graphs.into_iter().flat_map(|graph| &graph.holds);
        let ends = system.closures.iter().flat_map(|closure| [&closure.from, &closure.to]);
        let finest = Linear::from(Number::ONE / Point::from_numbers(&instants).denominator);
        let scale = Form::common_scale(holds.flat_map(|hold| &hold.buffers).chain(ends).chain([&finest]));
        let tick = |time: &Number| whole(time, &scale);
        let instants = instants.iter().map(tick).collect();
        let mut occupation: FxHashMap<Resource, Vec<Occupant>> = FxHashMap::default();
        for &train in &part.trains {
            let (graph, times, ranks) =
                (&system.trains[train].steps, &times[train.index()], &ranks[train.index()]);
            for stay in graph.stays(plan.paths[train.index()].iter().copied()) {
                let hold = &graph.holds[stay.hold];
                let buffer = hold.buffers.iter().map(|buffer| buffer.constant()).max();
                occupation.entry(hold.resource).or_default().push(Occupant {
                    release: Moment::new(train, stay.released),
                    taken: tick(&times[stay.taken]),
                    released: tick(&times[stay.released]),
                    cleared: tick(&times[stay.released]) + buffer.map_or(Integer::ZERO, tick),
                    ranks: [ranks[stay.taken], ranks[stay.released]],
                });
            }
        }
        occupation.values_mut().for_each(|occupants| occupants.sort_by_key(|own| own.ranks));
        Self { plan: Arc::new(plan), times, instants, scale, occupation }
    }

    /// The time of its last event.
    pub fn end(&self) -> Number {
        self.instants.last().map_or(Number::ZERO, |last| Number::from(last.clone()) / &self.scale)
    }

    pub fn occupants(&self, resource: Resource) -> &[Occupant] {
        self.occupation.get(&resource).map_or(&[], Vec::as_slice)
    }

    /// Those that hold the resource, or keep it with their buffer, at some time from `from` to `to`.
    pub fn occupants_during(&self, resource: Resource, from: &Number, to: Option<&Number>) -> &[Occupant] {
        let all = self.occupants(resource);
        let (from, to) = ((from * &self.scale).ceil(), to.map(|to| (to * &self.scale).floor()));
        let later = &all[all.partition_point(|own| own.cleared < from)..];
        &later[..later.iter().take_while(|own| to.as_ref().is_none_or(|to| own.taken <= *to)).count()]
    }
}

/// A part's entry of [`Plan::before_closures`] in the ids of the whole system.
pub(super) fn in_whole(part: &Part, (closure, moment): (ClosureId, Moment)) -> (ClosureId, Moment) {
    (part.closures[closure.index()], Moment { train: part.trains[moment.train.index()], ..moment })
}
