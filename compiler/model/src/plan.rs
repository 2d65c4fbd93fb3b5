//! The decisions behind a schedule, and the gaps between events that follow from them.

use crate::{
    ClosureId, Comparison, ConstraintId, Duration, EventId, Hold, Linear, Moment, Node, Resource, System,
    Timetable, TrainId, Visit,
};

/// Every train's path, the order of holders on every resource, and the alternative that meets each
/// constraint. With a point, a plan settles the earliest time of every event.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Plan {
    pub paths: Vec<Vec<EventId>>,
    /// Whose event comes next, in one order that agrees with the order of holders.
    pub order: Vec<TrainId>,
    /// By constraint.
    pub alternatives: Vec<u32>,
    /// Sorted: the events that release closed track before its closure. Every other hold on it follows.
    pub before_closures: Vec<(ClosureId, Moment)>,
}

/// A bound on `later - earlier`. A missing event is time 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap<'a> {
    pub earlier: Option<Moment>,
    pub later: Option<Moment>,
    pub rule: Rule<'a>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule<'a> {
    /// At least 0: no train starts before time 0.
    Start,
    /// At least its duration, and no more unless the train may wait.
    Step(&'a Duration),
    /// At least 0 and each buffer: one train releases this hold before the next takes the resource.
    Handover(&'a Hold),
    /// At least minus this time: the hold ends by the start of the closure.
    BeforeClosure(ClosureId, &'a Linear),
    /// At least this time: the hold begins from the end of the closure on.
    AfterClosure(ClosureId, &'a Linear),
    /// Exactly this shift, from an original's event to its copy's.
    Copy(&'a Linear),
    /// At least the comparison's `least`, or more when it is strict.
    Constraint(ConstraintId, &'a Comparison),
}

impl Plan {
    /// The decisions that a valid timetable has made. `None` when it breaks a constraint.
    pub fn of(system: &System, timetable: &Timetable) -> Option<Self> {
        let alternatives =
            system.constraints.iter().map(|own| Some(timetable.alternative_met(system, own)? as u32));
        let mut plan = Self {
            paths: TrainId::enumerate(&system.trains).map(|(id, _)| timetable.path(id).collect()).collect(),
            order: timetable.order.clone(),
            alternatives: alternatives.collect::<Option<_>>()?,
            before_closures: Vec::new(),
        };
        let ends_in_time = |&(id, [_, released]): &(ClosureId, [Moment; 2])| {
            *timetable.time(released) <= system.closures[id].from.at(&timetable.point)
        };
        let closed = plan.closed_stays(system).into_iter().filter(ends_in_time);
        plan.before_closures = closed.map(|(id, [_, released])| (id, released)).collect();
        plan.before_closures.sort_unstable();
        plan.before_closures.dedup();
        Some(plan)
    }

    /// All events, in the plan's order.
    pub fn moments(&self) -> impl Iterator<Item = Moment> + '_ {
        let mut next = vec![0; self.paths.len()];
        self.order.iter().map(move |&train| {
            next[train.index()] += 1;
            Moment { train, position: next[train.index()] - 1 }
        })
    }

    /// The event that is the visit, if it happens.
    pub fn moment_of(&self, system: &System, visit: &Visit) -> Option<Moment> {
        let path = self.paths[visit.train.index()].iter().copied();
        Some(Moment::new(visit.train, visit.position_in(&system.trains[visit.train].steps, path)?))
    }

    /// Everything that the times of the events must meet. Each event's start or step comes before any
    /// other gap that names it. `None` when the plan is not one of `system`.
    pub fn gaps<'a>(&self, system: &'a System) -> Option<Vec<Gap<'a>>> {
        let mut gaps = self.steps_and_handovers(system)?;
        for (id, [taken, released]) in self.closed_stays(system) {
            let closure = &system.closures[id];
            gaps.push(if self.before_closures.binary_search(&(id, released)).is_ok() {
                Gap { earlier: Some(released), later: None, rule: Rule::BeforeClosure(id, &closure.from) }
            } else {
                Gap { earlier: None, later: Some(taken), rule: Rule::AfterClosure(id, &closure.to) }
            });
        }
        for (copy, train) in TrainId::enumerate(&system.trains) {
            let Some(original) = &train.copy_of else { continue };
            let path = &self.paths[copy.index()];
            if *path != self.paths[original.train.index()] {
                return None;
            }
            gaps.extend((0..path.len()).map(|position| Gap {
                earlier: Some(Moment::new(original.train, position)),
                later: Some(Moment::new(copy, position)),
                rule: Rule::Copy(&original.shift),
            }));
        }
        let moment = |visit: &Option<Visit>| match visit {
            Some(visit) => self.moment_of(system, visit).map(Some),
            None => Some(None),
        };
        for (id, constraint) in ConstraintId::enumerate(&system.constraints) {
            let alternative = constraint.alternatives.get(*self.alternatives.get(id.index())? as usize)?;
            for comparison in &alternative.comparisons {
                let (earlier, later) = (moment(&comparison.earlier)?, moment(&comparison.later)?);
                gaps.push(Gap { earlier, later, rule: Rule::Constraint(id, comparison) });
            }
        }
        Some(gaps)
    }

    fn steps_and_handovers<'a>(&self, system: &'a System) -> Option<Vec<Gap<'a>>> {
        let mut gaps = Vec::new();
        // By segment, and then by node: the last release. The segments around most nodes imply their handovers.
        let mut released: Vec<Option<(Moment, &Hold)>> =
            vec![None; system.segments.len() + system.nodes.len()];
        let is_needed: Vec<bool> = system.nodes.iter().map(Node::has_disjoint_moves).collect();
        let slot = |hold: &Hold| match hold.resource {
            Resource::Segment(segment) => Some(segment.index()),
            Resource::Node(node) => is_needed[node.index()].then(|| system.segments.len() + node.index()),
        };
        for moment in self.moments() {
            let graph = &system.trains.get(moment.train.index())?.steps;
            let (path, position) = (&self.paths[moment.train.index()], moment.position as usize);
            let event = graph.events.get(path.get(position)?.index())?;
            let (earlier, rule) = match position.checked_sub(1) {
                None => (None, Rule::Start),
                Some(before) => {
                    let step = graph.step_between(path[before], path[position])?;
                    (Some(Moment::new(moment.train, before)), Rule::Step(&graph.steps[step].duration))
                }
            };
            gaps.push(Gap { earlier, later: Some(moment), rule });
            for &hold in &event.takes {
                let last = slot(&graph.holds[hold]).and_then(|slot| released[slot]);
                if let Some((earlier, hold)) = last.filter(|(other, _)| other.train != moment.train) {
                    gaps.push(Gap {
                        earlier: Some(earlier),
                        later: Some(moment),
                        rule: Rule::Handover(hold),
                    });
                }
            }
            for hold in event.releases.iter().map(|&hold| &graph.holds[hold]) {
                slot(hold).into_iter().for_each(|slot| released[slot] = Some((moment, hold)));
            }
        }
        Some(gaps)
    }

    /// Each hold on closed track, as its closure and the events that take and release it.
    fn closed_stays(&self, system: &System) -> Vec<(ClosureId, [Moment; 2])> {
        let mut closed = Vec::new();
        for (id, train) in TrainId::enumerate(&system.trains).filter(|_| !system.closures.is_empty()) {
            for stay in train.steps.stays(self.paths[id.index()].iter().copied()) {
                let resource = train.steps.holds[stay.hold].resource;
                let closures = ClosureId::enumerate(&system.closures).filter(|(_, own)| own.closes(resource));
                let moments = [stay.taken, stay.released].map(|position| Moment::new(id, position));
                closed.extend(closures.map(|(closure, _)| (closure, moments)));
            }
        }
        closed
    }
}
