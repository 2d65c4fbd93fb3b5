//! Runs like trains as a relay, so that overtaking among them stays a local matter.
//!
//! Once like trains have overtaken each other, everything further on repeats with their names exchanged,
//! and the search would learn it again for each order. So their step graph is cut into
//! [sections](super::sections). Each section has its own runners, which pass its first segment in order,
//! and a permutation says which runner carries on from which.
//!
//! Invariant: a cut is made only where the constraints on what follows it hold for the trains alike. So
//! every schedule can be renamed into a solution, and every solution joins up into a schedule.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_model::{StepGraph, System};
use rail_solver::{Difference, Engine, Form, Lit, Stopped};
use rustc_hash::FxHashMap;

use super::blueprint::{Blueprint, SOURCE, Span};
use super::clauses::exactly_one;
use super::demands::{Demands, Watch, WatchId};
use super::like_trains::{Queue, Swaps};
use super::runner::{Runner, RunnerId, require_span};
use super::sections::{Cut, Section, possible_cuts, section_of};

/// A seam has a literal for every two trains, which is too many for larger fleets.
const LARGEST_RELAY: usize = 40;

/// The runners to encode: the system's trains or their first sections, then the later sections.
pub(super) struct Lineup {
    pub blueprints: Vec<Arc<Blueprint>>,
    /// Missing for a whole train.
    pub sections: Vec<Option<Arc<Section>>>,
    /// A train that is or has a copy cannot change places with another.
    is_tied: Vec<bool>,
    /// The runners before and after each cut.
    seams: Vec<[Vec<RunnerId>; 2]>,
}

impl Lineup {
    /// `blueprints` has one entry for each train. Each watch moves to the section in which it fires.
    pub fn new(
        system: &System,
        blueprints: Vec<Arc<Blueprint>>,
        demands: &mut Demands,
        mut blueprint_of: impl FnMut(Arc<StepGraph>) -> Arc<Blueprint>,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        let mut is_tied: Vec<bool> = system.trains.iter().map(|train| train.copy_of.is_some()).collect();
        system
            .trains
            .iter()
            .flat_map(|train| &train.copy_of)
            .for_each(|own| is_tied[own.train.index()] = true);
        let mut lineup =
            Self { sections: vec![None; blueprints.len()], blueprints, is_tied, seams: Vec::new() };
        let mut watches = demands.watches.clone();
        let mut swaps = None;
        for kind in lineup.kinds().into_iter().filter(|kind| kind.len() > 1) {
            let whole = lineup.blueprints[kind[0].index()].clone();
            let cuts = possible_cuts(&whole);
            if cuts.is_empty() {
                continue;
            }
            let swaps = &*swaps.get_or_insert_with(|| Swaps::new(system.trains.len(), demands));
            for Relay { class, cuts } in relays(&whole, kind, &cuts, &demands.watches, swaps, stop)? {
                let runners = lineup.cut(&class, &cuts, &mut blueprint_of);
                for (position, &train) in class.iter().enumerate() {
                    for &id in swaps.watches_of(train) {
                        let first = watches[id].marks(&whole).first().copied();
                        watches[id].runner =
                            runners[first.map_or(0, |mark| section_of(&whole, &cuts, mark))][position];
                    }
                }
            }
        }
        demands.watches = watches;
        Ok(lineup)
    }

    /// The runners that share a blueprint and are free to change places. Each section is a kind of its own.
    pub fn kinds(&self) -> Vec<Vec<RunnerId>> {
        let mut kinds: Vec<Vec<RunnerId>> = Vec::new();
        let mut positions = FxHashMap::default();
        for (runner, blueprint) in self.blueprints.iter().enumerate() {
            if self.is_tied.get(runner) != Some(&true) {
                let position = *positions.entry(Arc::as_ptr(blueprint)).or_insert(kinds.len());
                kinds.resize(kinds.len().max(position + 1), Vec::new());
                kinds[position].push(RunnerId::new(runner));
            }
        }
        kinds
    }

    /// Returns the runners of each section.
    fn cut(
        &mut self,
        class: &[RunnerId],
        cuts: &[Cut],
        blueprint_of: &mut impl FnMut(Arc<StepGraph>) -> Arc<Blueprint>,
    ) -> Vec<Vec<RunnerId>> {
        let whole = self.blueprints[class[0].index()].clone();
        let mut runners = vec![class.to_vec()];
        for number in 0..=cuts.len() {
            let section =
                Arc::new(Section::new(&whole, number.checked_sub(1).map(|cut| &cuts[cut]), cuts.get(number)));
            let blueprint = blueprint_of(section.graph.clone());
            if number > 0 {
                runners.push((self.blueprints.len()..).take(class.len()).map(RunnerId::new).collect());
                self.blueprints.resize(self.blueprints.len() + class.len(), blueprint.clone());
                self.sections.resize(self.blueprints.len(), None);
                self.seams.push([runners[number - 1].clone(), runners[number].clone()]);
            }
            for runner in &runners[number] {
                self.blueprints[runner.index()] = blueprint.clone();
                self.sections[runner.index()] = Some(section.clone());
            }
        }
        runners
    }

    /// Ties each section's end to the start of one runner of the next. Returns, by runner, those that may
    /// carry on from it; the first is the one without overtaking.
    pub fn join_sections(
        &self,
        runners: &[Runner],
        queues: &[Option<Queue>],
        engine: &mut Engine,
    ) -> Vec<Vec<(Lit, RunnerId)>> {
        let mut handoffs = vec![Vec::new(); runners.len()];
        let section = |runner: RunnerId| self.sections[runner.index()].as_deref();
        for [before, after] in &self.seams {
            let Some(end) = section(before[0]).and_then(|own| own.closing) else { continue };
            let Some(start) = section(after[0]).and_then(|own| own.opening) else { continue };
            let time = |runner: RunnerId, mark: usize| runners[runner.index()].time_at(mark);
            for (position, &from) in before.iter().enumerate() {
                let choices: Vec<Lit> = after.iter().map(|_| engine.new_choice(0)).collect();
                for (rank, (&literal, &to)) in std::iter::zip(&choices, after).enumerate() {
                    require_span(literal, &time(from, end), &time(to, start), &Span::NOTHING, engine);
                    engine.suggest(if rank == position { literal } else { !literal });
                    handoffs[from.index()].push((literal, to));
                }
                exactly_one(Lit::TRUE, &choices, engine);
            }
            for &to in after {
                let offers = before.iter().flat_map(|from| &handoffs[from.index()]);
                let arriving: Vec<Lit> =
                    offers.filter(|handoff| handoff.1 == to).map(|handoff| handoff.0).collect();
                exactly_one(Lit::TRUE, &arriving, engine);
            }
            for (position, from) in before.iter().enumerate() {
                handoffs[from.index()].swap(0, position);
            }
            // Whoever overtakes, the k-th train out is a section's time behind the k-th train in.
            let forward = &self.blueprints[before[0].index()].forward;
            let first_unavoidable = forward.dominators(end).filter(|&mark| mark != SOURCE).last();
            let Some(entry) = section(before[0]).and_then(|own| own.opening).or(first_unavoidable) else {
                continue;
            };
            if passes_in_order(before, entry, runners, queues, engine)
                && passes_in_order(after, start, runners, queues, engine)
            {
                let span = forward.span(entry, end);
                for (&from, &to) in std::iter::zip(before, after) {
                    require_span(Lit::TRUE, &time(from, entry), &time(to, start), &span, engine);
                }
            }
        }
        handoffs
    }
}

/// Trains of one blueprint, and the cuts after which the constraints do not tell them apart.
struct Relay {
    class: Vec<RunnerId>,
    cuts: Vec<Cut>,
}

fn relays(
    whole: &Blueprint,
    mut kind: Vec<RunnerId>,
    cuts: &[Cut],
    watches: &[Watch],
    swaps: &Swaps,
    stop: &AtomicBool,
) -> Result<Vec<Relay>, Stopped> {
    // The first and the last section in which each watch of these trains may fire.
    let reach = |id: WatchId| {
        let marks = watches[id.index()].marks(whole);
        let sections = marks.iter().map(|&mark| section_of(whole, cuts, mark));
        (id, (sections.clone().min().unwrap_or(0), sections.max().unwrap_or(0)))
    };
    let reaches: FxHashMap<_, _> =
        kind.iter().flat_map(|&train| swaps.watches_of(train)).copied().map(reach).collect();
    let alike_after = |cut: usize, trains: &[RunnerId]| {
        let straddles = |id: &WatchId| reaches[id].0 <= cut && cut < reaches[id].1;
        let trains = trains.iter().filter(|&&train| !swaps.watches_of(train).iter().any(straddles));
        swaps.classes(&trains.copied().collect::<Vec<_>>(), |id| reaches[&id].0 > cut, stop)
    };
    let mut relays = Vec::new();
    for first_cut in 0..cuts.len() {
        for class in alike_after(first_cut, &kind)? {
            if (2..=LARGEST_RELAY).contains(&class.len()) {
                let mut made = Vec::new();
                for (number, cut) in cuts.iter().enumerate().skip(first_cut) {
                    made.extend((alike_after(number, &class)? == [class.clone()]).then(|| cut.clone()));
                }
                kind.retain(|train| !class.contains(train));
                relays.push(Relay { class, cuts: made });
            }
        }
    }
    Ok(relays)
}

/// Whether the runners are known to pass an unavoidable mark in the order of their numbers.
fn passes_in_order(
    ids: &[RunnerId],
    mark: usize,
    runners: &[Runner],
    queues: &[Option<Queue>],
    engine: &Engine,
) -> bool {
    ids.iter().zip(&ids[1..]).all(|(first, second)| {
        let [earlier, later] = [first, second].map(|id| runners[id.index()].time_at(mark));
        let queue = queues[first.index()].filter(|_| queues[first.index()] == queues[second.index()]);
        let runner = &runners[first.index()];
        queue
            .is_some_and(|queue| runner.variable(runner.claim(queue.claim).take.variable) == earlier.variable)
            || engine.is_certain(&Difference::between(&earlier, &later, &Form::ZERO))
    })
}
