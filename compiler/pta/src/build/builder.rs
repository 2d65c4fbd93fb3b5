//! The network while it is built. Clocks, flags and actions are declared on first use, so none is unused.

use std::collections::BTreeSet;
use std::hash::Hash;

use rail_model::{System, TrainId};
use rustc_hash::FxHashMap;

use crate::{Action, ActionId, Automaton, Clock, ClockId, Flag, FlagId, Location, Network, Role, TrainEvent};

pub(super) struct Builder<'a> {
    pub system: &'a System,
    clocks: Table<Clock>,
    flags: Table<Flag>,
    actions: Table<Action>,
    automata: Vec<Automaton>,
}

impl<'a> Builder<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system,
            clocks: Table::new(),
            flags: Table::new(),
            actions: Table::new(),
            automata: Vec::new(),
        }
    }

    pub fn absolute_clock(&mut self) -> ClockId {
        ClockId::new(self.clocks.position(Clock::Absolute))
    }

    /// The clock of the automaton that will be added next.
    pub fn own_clock(&mut self) -> ClockId {
        ClockId::new(self.clocks.position(Clock::OwnedBy(self.automata.len())))
    }

    pub fn flag(&mut self, flag: Flag) -> FlagId {
        FlagId::new(self.flags.position(flag))
    }

    pub fn action(&mut self, action: Action) -> ActionId {
        ActionId::new(self.actions.position(action))
    }

    /// The automaton of a train that has been added.
    pub fn train(&self, train: TrainId) -> &Automaton {
        &self.automata[train.index()]
    }

    /// The actions of a train that has been added.
    pub fn events_of(&self, train: TrainId) -> impl Iterator<Item = (ActionId, &TrainEvent)> {
        self.train(train).alphabet.iter().filter_map(|&id| match &self.actions.items[id] {
            Action::Event(event) => Some((id, event)),
            Action::CheckParameters | Action::Choose(..) => None,
        })
    }

    /// Its alphabet is what its transitions use, and `followed`.
    pub fn add(&mut self, role: Role, locations: Vec<Location>, followed: BTreeSet<ActionId>) {
        let mut alphabet = followed;
        alphabet.extend(locations.iter().flat_map(|at| &at.transitions).map(|transition| transition.action));
        let clock = self.clocks.positions.get(&Clock::OwnedBy(self.automata.len()));
        let clock = clock.copied().map(ClockId::new);
        self.automata.push(Automaton { role, clock, alphabet: alphabet.into_iter().collect(), locations });
    }

    pub fn finish(self) -> Network {
        Network {
            parameters: self.system.parameters.clone(),
            clocks: self.clocks.items,
            flags: self.flags.items,
            actions: self.actions.items,
            automata: self.automata,
        }
    }
}

struct Table<T> {
    items: Vec<T>,
    positions: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn new() -> Self {
        Self { items: Vec::new(), positions: FxHashMap::default() }
    }

    fn position(&mut self, item: T) -> usize {
        *self.positions.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
