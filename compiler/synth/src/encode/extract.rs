//! Reads a plan out of a solution, or finds what the encoding still lacks to rule that solution out.

use std::collections::{BTreeSet, VecDeque};

use rail_model::{EventId, Integer, Moment, Plan, TrainId};
use rail_solver::{Engine, Lit, Solution};

use super::Encoding;
use super::blueprint::ClaimId;
use super::choice::{Arc, Vertex};
use super::runner::{Runner, RunnerId};

pub(super) enum Flaw {
    /// These runners collide, or may, and are not yet kept apart.
    Meetings(BTreeSet<(RunnerId, RunnerId)>),
    /// These literals are all true, and no schedule has them so.
    Impossible(Vec<Lit>),
}

/// A train's way through all the sections of its relay.
#[derive(Clone, Default)]
struct Journey {
    path: Vec<EventId>,
    /// By position in the path: the runner that has the event, and its time.
    runners: Vec<RunnerId>,
    times: Vec<Integer>,
    /// The true literals along it, and for each event how many of them lead up to it.
    literals: Vec<Lit>,
    literal_counts: Vec<usize>,
}

/// A claim on the journey made. Events are numbered across all trains.
struct Stay {
    times: (Integer, Integer),
    buffer: Integer,
    runner: RunnerId,
    claim: ClaimId,
    taken: usize,
    released: usize,
}

/// `earlier` must come before `later`. Two stays say so, unless one train has both events.
#[derive(Clone, Copy)]
struct Precedence<'a> {
    earlier: usize,
    later: usize,
    handover: Option<[&'a Stay; 2]>,
}

impl Encoding {
    pub(super) fn extract(&self, solution: &Solution) -> Result<Plan, Flaw> {
        let journeys = self.journeys(solution)?;
        let moments_of = |(train, journey): (usize, &Journey)| {
            (0..journey.path.len()).map(move |position| Moment::new(TrainId::new(train), position))
        };
        let moments: Vec<Moment> = journeys.iter().enumerate().flat_map(moments_of).collect();
        let mut plan = Plan::default();
        let queues = self.stays(&journeys, solution, &mut plan);
        let follows_own = (0..moments.len()).filter(|&event| moments[event].position > 0);
        let mut precedences: Vec<_> = follows_own
            .map(|event| Precedence { earlier: event - 1, later: event, handover: None })
            .collect();
        let mut meetings = BTreeSet::new();
        for queue in &queues {
            self.add_handovers(queue, &mut precedences, &mut meetings);
        }
        if !meetings.is_empty() {
            return Err(Flaw::Meetings(meetings));
        }
        let order = sequence(moments.len(), precedences)
            .map_err(|cycle| self.deadlock(&cycle, &moments, &journeys))?;
        plan.order = order.into_iter().map(|event| moments[event].train).collect();
        plan.paths = journeys.into_iter().map(|journey| journey.path).collect();
        let chosen =
            |ways: &Vec<Lit>| ways.iter().position(|&way| self.engine.is_true(way)).unwrap_or(0) as u32;
        plan.alternatives = self.ways.iter().map(chosen).collect();
        Ok(plan)
    }

    /// By train.
    fn journeys(&self, solution: &Solution) -> Result<Vec<Journey>, Flaw> {
        let trains = || RunnerId::enumerate(&self.runners[..self.graphs.len()]);
        let own = |(id, runner): (RunnerId, &Runner)| match runner.original {
            Some(_) => Ok(Journey::default()),
            None => self.journey(id, solution),
        };
        let mut journeys = trains().map(own).collect::<Result<Vec<_>, _>>()?;
        for (id, runner) in trains() {
            let Some(original) = runner.original else { continue };
            let (mut copy, shift) = (journeys[original.index()].clone(), solution.value(&runner.shift));
            copy.times.iter_mut().for_each(|time| *time += &shift);
            copy.runners.fill(id);
            journeys[id.index()] = copy;
        }
        Ok(journeys)
    }

    /// Of a train that is no copy.
    fn journey(&self, first: RunnerId, solution: &Solution) -> Result<Journey, Flaw> {
        let mut journey = Journey::default();
        let mut next = Some(first);
        while let Some(id) = next {
            let (runner, section) = (&self.runners[id.index()], &self.sections[id.index()]);
            let blueprint = &runner.blueprint;
            for arc in chosen_arcs(runner, &self.engine)? {
                journey.literals.push(runner.literal(arc.choice));
                let Some(own) = blueprint.choices.event_at(arc.to) else { continue };
                let Some(event) =
                    section.as_ref().map_or(Some(own), |section| section.whole_events[own.index()])
                else {
                    continue;
                };
                let time = &blueprint.times[blueprint.mark_of(own)];
                journey
                    .times
                    .push(solution.time(runner.variable(time.variable)) + solution.value(&time.offset));
                journey.path.push(event);
                journey.runners.push(id);
                journey.literal_counts.push(journey.literals.len());
            }
            let handoff = self.handoffs[id.index()].iter().find(|(literal, _)| self.engine.is_true(*literal));
            journey.literals.extend(handoff.map(|&(literal, _)| literal));
            next = handoff.map(|&(_, runner)| runner);
        }
        Ok(journey)
    }

    /// The stays on each resource, sorted by time. Notes in the plan which come before a closure.
    fn stays(&self, journeys: &[Journey], solution: &Solution, plan: &mut Plan) -> Vec<Vec<Stay>> {
        let mut queues: Vec<Vec<Stay>> = std::iter::repeat_with(Vec::new).take(self.locks.count()).collect();
        let mut base = 0;
        for (train, (journey, graph)) in std::iter::zip(journeys, &*self.graphs).enumerate() {
            for stay in graph.stays(journey.path.iter().copied()) {
                let id = journey.runners[stay.released];
                let (runner, section) = (&self.runners[id.index()], &self.sections[id.index()]);
                let hold = section.as_ref().map_or(stay.hold, |section| section.holds[&stay.hold]);
                let Some(claim) = runner.blueprint.claims.of_hold[hold.index()] else { continue };
                let own = runner.claim(claim);
                for &closure in self.locks.closures_of(own.resource) {
                    if self.engine.is_true(self.before_closures[&(id, claim, closure)]) {
                        plan.before_closures.push((closure, Moment::new(TrainId::new(train), stay.released)));
                    }
                }
                if own.is_exclusive {
                    queues[self.locks.position(own.resource)].push(Stay {
                        times: (journey.times[stay.taken].clone(), journey.times[stay.released].clone()),
                        buffer: solution.value(&own.buffer),
                        runner: id,
                        claim,
                        taken: base + stay.taken,
                        released: base + stay.released,
                    });
                }
            }
            base += journey.path.len();
        }
        plan.before_closures.sort_unstable();
        plan.before_closures.dedup();
        queues.iter_mut().for_each(|queue| queue.sort_by(|a, b| a.times.cmp(&b.times)));
        queues
    }

    /// Who passes the resource to whom. Times settle that, except between stays of no time at one instant.
    fn add_handovers<'a>(
        &self,
        queue: &'a [Stay],
        precedences: &mut Vec<Precedence<'a>>,
        meetings: &mut BTreeSet<(RunnerId, RunnerId)>,
    ) {
        let mut previous: &[Stay] = &[];
        for group in queue.chunk_by(|a, b| a.times == b.times && a.times.0 == a.times.1) {
            for (position, second) in group.iter().enumerate() {
                let earlier = previous.iter().map(|first| (first, true));
                let at_once = group[..position].iter().map(|first| (first, false));
                for (first, is_earlier) in
                    earlier.chain(at_once).filter(|(first, _)| first.runner != second.runner)
                {
                    let ordered = if is_earlier {
                        (&first.times.1 + &first.buffer <= second.times.0).then_some([first, second])
                    } else {
                        let goes_first =
                            self.goes_first(first, second).map(|order| self.engine.is_true(order));
                        goes_first.map(|is_first| if is_first { [first, second] } else { [second, first] })
                    };
                    match ordered {
                        Some([from, to]) => {
                            precedences.push(Precedence {
                                earlier: from.released,
                                later: to.taken,
                                handover: ordered,
                            });
                        }
                        None => meetings.extend([pair(first, second)]),
                    }
                }
            }
            previous = group;
        }
    }

    fn goes_first(&self, first: &Stay, second: &Stay) -> Option<Lit> {
        self.order((first.runner, first.claim), (second.runner, second.claim))
    }

    /// Events that each wait for the next at one instant, as when two trains would swap segments.
    fn deadlock(&self, cycle: &[Precedence], moments: &[Moment], journeys: &[Journey]) -> Flaw {
        let (mut literals, mut meetings) = (Vec::new(), BTreeSet::new());
        for precedence in cycle {
            // From the arc into the event until two events on, which is past any seam that its holds cross.
            let Moment { train, position } = moments[precedence.earlier];
            let (journey, position) = (&journeys[train.index()], position as usize);
            let reach = if self.sections[train.index()].is_some() {
                2
            } else {
                usize::from(precedence.handover.is_none())
            };
            let end = journey.literal_counts.get(position + reach).copied().unwrap_or(journey.literals.len());
            literals.extend(&journey.literals[journey.literal_counts[position] - 1..end]);
            if let Some([first, second]) = precedence.handover {
                match self.goes_first(first, second) {
                    Some(order) => literals.push(order),
                    None => meetings.extend([pair(first, second)]),
                }
            }
        }
        if meetings.is_empty() { Flaw::Impossible(literals) } else { Flaw::Meetings(meetings) }
    }
}

fn pair(a: &Stay, b: &Stay) -> (RunnerId, RunnerId) {
    (a.runner.min(b.runner), a.runner.max(b.runner))
}

/// The arcs that the literals choose, from the start to the end. The literals may also choose a circle
/// apart from the journey, which is a flaw.
fn chosen_arcs(runner: &Runner, engine: &Engine) -> Result<Vec<Arc>, Flaw> {
    let choices = &runner.blueprint.choices;
    let mut passed = vec![false; choices.vertex_count()];
    let follow = |mut vertex: Vertex, passed: &mut [bool]| {
        let mut arcs = Vec::new();
        while !std::mem::replace(&mut passed[vertex.index()], true)
            && let Some(arc) =
                choices.arcs_from(vertex).iter().find(|arc| engine.is_true(runner.literal(arc.choice)))
        {
            arcs.push(*arc);
            vertex = arc.to;
        }
        arcs
    };
    let journey = follow(Vertex::START, &mut passed);
    let is_stray = |vertex: &Vertex| {
        !passed[vertex.index()] && engine.is_true(runner.literal(choices.of_vertex(*vertex)))
    };
    match (0..choices.vertex_count() as u32).map(Vertex).find(is_stray) {
        None => Ok(journey),
        Some(stray) => Err(Flaw::Impossible(
            follow(stray, &mut passed).iter().map(|arc| runner.literal(arc.choice)).collect(),
        )),
    }
}

/// All events in an order that respects the precedences, or else a cycle of them.
fn sequence(event_count: usize, mut precedences: Vec<Precedence>) -> Result<Vec<usize>, Vec<Precedence>> {
    precedences.sort_by_key(|precedence| precedence.earlier);
    let (mut waiting, mut first_after) = (vec![0u32; event_count], vec![0; event_count + 1]);
    for precedence in &precedences {
        waiting[precedence.later] += 1;
        first_after[precedence.earlier + 1] += 1;
    }
    (0..event_count).for_each(|event| first_after[event + 1] += first_after[event]);
    let mut ready: VecDeque<usize> = (0..event_count).filter(|&event| waiting[event] == 0).collect();
    let mut order = Vec::with_capacity(event_count);
    while let Some(event) = ready.pop_front() {
        order.push(event);
        for precedence in &precedences[first_after[event]..first_after[event + 1]] {
            waiting[precedence.later] -= 1;
            if waiting[precedence.later] == 0 {
                ready.push_back(precedence.later);
            }
        }
    }
    let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(order) };
    let mut blockers = vec![None; event_count];
    for precedence in precedences.iter().filter(|precedence| waiting[precedence.earlier] > 0) {
        blockers[precedence.later].get_or_insert(*precedence);
    }
    let walk_back =
        |start: usize| std::iter::successors(blockers[start], |blocker| blockers[blocker.earlier]);
    // After as many steps as there are events, the walk is on its cycle.
    let start = walk_back(stuck).nth(event_count).map_or(stuck, |blocker| blocker.earlier);
    let length = 1 + walk_back(start).take_while(|blocker| blocker.earlier != start).count();
    Err(walk_back(start).take(length).collect())
}
