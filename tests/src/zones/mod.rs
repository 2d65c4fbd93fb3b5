//! Decides whether a network of automata accepts at one point, by exploring its zone graph.
//!
//! This is the textbook method. It knows nothing of trains, routes or orders, and so shares no idea
//! with the synthesizer. It ends without extrapolation because no run of a network is infinite.

mod dbm;

use std::collections::HashMap;

use dbm::{Bound, Difference, Zone};
use rail_model::{Integer, Number};
use rail_pta::{ClockBound, Comparator, Guard, Location, Network, Time, Transition};

/// Leaves room to add up thousands of constants in 64 bits.
const LARGEST_CONSTANT: i64 = 1 << 50;

/// `None` when that takes more than `most_states`, or numbers that are too large.
pub fn accepts(network: &Network, point: &[Number], most_states: usize) -> Option<bool> {
    let search = Search::new(network, point)?;
    let discrete =
        Discrete { locations: vec![0; network.automata.len()], flags: vec![true; network.flags.len()] };
    let mut pending: Vec<State> =
        search.settle(discrete, Zone::origin(network.clocks.len())).into_iter().collect();
    let mut seen: HashMap<Discrete, Vec<Zone>> = HashMap::new();
    let mut states = 0;
    while let Some((discrete, zone)) = pending.pop() {
        if network.automata.iter().zip(&discrete.locations).all(|(each, &at)| each.locations[at].is_accepting)
        {
            return Some(true);
        }
        let known = seen.entry(discrete.clone()).or_default();
        if known.iter().any(|known| known.includes(&zone)) {
            continue;
        }
        states += 1;
        if states > most_states {
            return None;
        }
        known.retain(|known| !zone.includes(known));
        pending.extend(search.successors(&discrete, &zone));
        known.push(zone);
    }
    Some(false)
}

type State = (Discrete, Zone);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Discrete {
    locations: Vec<usize>,
    flags: Vec<bool>,
}

/// A location at the point. A guard that is false there is `None`, or its transition is left out.
struct Place<'a> {
    time: Time,
    invariant: Option<Vec<Difference>>,
    steps: Vec<Step<'a>>,
}

struct Step<'a> {
    automaton: usize,
    transition: &'a Transition,
    guard: Vec<Difference>,
}

struct Search<'a> {
    network: &'a Network,
    /// By automaton and location.
    places: Vec<Vec<Place<'a>>>,
    /// The automata that take part in each action.
    participants: Vec<Vec<usize>>,
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, point: &[Number]) -> Option<Self> {
        let scale = Scale::new(network, point)?;
        let mut participants = vec![Vec::new(); network.actions.len()];
        let mut places = Vec::new();
        for (position, automaton) in network.automata.iter().enumerate() {
            automaton.alphabet.iter().for_each(|action| participants[action.index()].push(position));
            let step = |transition: &'a Transition| {
                Some(Step { automaton: position, transition, guard: scale.guard(&transition.guard)? })
            };
            let place = |location: &'a Location| Place {
                time: location.time,
                invariant: scale.guard(&location.invariant),
                steps: location.transitions.iter().filter_map(step).collect(),
            };
            places.push(automaton.locations.iter().map(place).collect());
        }
        Some(Self { network, places, participants })
    }

    fn successors(&self, discrete: &Discrete, zone: &Zone) -> Vec<State> {
        let steps = |automaton: usize| {
            let open =
                |step: &&Step| step.transition.guard.flags.iter().all(|flag| discrete.flags[flag.index()]);
            self.places[automaton][discrete.locations[automaton]].steps.iter().filter(open)
        };
        let mut successors = Vec::new();
        for first in (0..self.places.len()).flat_map(steps) {
            let action = first.transition.action;
            let participants = &self.participants[action.index()];
            if participants[0] != first.automaton {
                continue;
            }
            let mut combinations = vec![vec![first]];
            for &partner in &participants[1..] {
                let matching = steps(partner).filter(|step| step.transition.action == action);
                let longer = matching
                    .flat_map(|step| combinations.iter().map(move |rest| [rest, &[step][..]].concat()));
                combinations = longer.collect();
            }
            successors.extend(combinations.iter().filter_map(|together| self.fire(together, discrete, zone)));
        }
        successors
    }

    fn fire(&self, steps: &[&Step], discrete: &Discrete, zone: &Zone) -> Option<State> {
        let mut zone = steps.iter().try_fold(zone.clone(), |zone, step| zone.within(&step.guard))?;
        let mut discrete = discrete.clone();
        for Step { automaton, transition, .. } in steps {
            discrete.locations[*automaton] = transition.to.index();
            for &(flag, value) in &transition.assignments {
                discrete.flags[flag.index()] = value;
            }
            if let Some(clock) = self.network.automata[*automaton].clock.filter(|_| transition.resets) {
                zone.reset(clock.index() + 1);
            }
        }
        self.settle(discrete, zone)
    }

    /// Enters the locations, and lets time pass as far as they allow.
    fn settle(&self, discrete: Discrete, zone: Zone) -> Option<State> {
        let here = || self.places.iter().zip(&discrete.locations).map(|(places, &at)| &places[at]);
        let confine =
            |zone: Zone| here().try_fold(zone, |zone, place| zone.within(place.invariant.as_ref()?));
        let mut zone = confine(zone)?;
        if here().all(|place| place.time != Time::Urgent) {
            zone.let_time_pass();
            zone = confine(zone)?;
        }
        for (automaton, place) in self.network.automata.iter().zip(here()) {
            if let Some(clock) = automaton.clock.filter(|_| place.time == Time::Unmeasured) {
                zone.forget(clock.index() + 1);
            }
        }
        Some((discrete, zone))
    }
}

/// Makes every clock bound at the point a whole number.
struct Scale<'a> {
    point: &'a [Number],
    factor: Number,
}

impl<'a> Scale<'a> {
    fn new(network: &Network, point: &'a [Number]) -> Option<Self> {
        let locations = network.automata.iter().flat_map(|automaton| &automaton.locations);
        let guards =
            locations.flat_map(|at| at.transitions.iter().map(|step| &step.guard).chain([&at.invariant]));
        let values: Vec<Number> =
            guards.flat_map(|guard| &guard.clocks).map(|each| each.bound.at(point)).collect();
        let mut factor = Number::ONE;
        for value in &values {
            factor *= Number::from(Integer::from((value * &factor).denominator().clone()));
        }
        let limit = Number::from(LARGEST_CONSTANT) / &factor;
        values.iter().all(|value| *value <= limit && -value <= limit).then_some(Self { point, factor })
    }

    /// `None` when the guard's rows fail at the point.
    fn guard(&self, guard: &Guard) -> Option<Vec<Difference>> {
        let holds = guard.parameters.iter().all(|row| row.holds_at(self.point));
        holds.then(|| guard.clocks.iter().flat_map(|bound| self.differences(bound)).collect())
    }

    fn differences(&self, ClockBound { clock, comparator, bound }: &ClockBound) -> Vec<Difference> {
        let scaled = bound.at(self.point) * &self.factor;
        let value = i64::try_from(scaled.numerator()).expect("every bound was found small enough");
        let upper =
            |strict| Difference { left: clock.index() + 1, right: 0, bound: Bound::new(value, strict) };
        let lower =
            |strict| Difference { left: 0, right: clock.index() + 1, bound: Bound::new(-value, strict) };
        match comparator {
            Comparator::Below => vec![upper(true)],
            Comparator::AtMost => vec![upper(false)],
            Comparator::Equal => vec![upper(false), lower(false)],
            Comparator::AtLeast => vec![lower(false)],
            Comparator::Above => vec![lower(true)],
        }
    }
}
