//! The values of a model's constants, and of the parameters that `--set` fixes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::quantity::{ClockTime, Quantity};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Constants {
    /// False for abstract time.
    pub has_units: bool,
    pub positions: FxHashMap<Arc<str>, usize>,
    /// The settings come first.
    pub values: Vec<Slot>,
    pub setting_count: usize,
    /// The constants that are written as one clock time.
    pub clock_times: FxHashMap<Arc<str>, ClockTime>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// Not evaluated yet.
    Pending,
    Failed,
    Known(Quantity),
}

impl Constants {
    fn slot(&self, name: &str) -> Option<&Slot> {
        self.positions.get(name).map(|&position| &self.values[position])
    }

    pub fn defines(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    pub fn value(&self, name: &str) -> Option<&Quantity> {
        match self.slot(name)? {
            Slot::Known(quantity) => Some(quantity),
            Slot::Pending | Slot::Failed => None,
        }
    }

    /// Whether `--set` gives the name its value.
    pub fn is_set(&self, name: &str) -> bool {
        self.positions.get(name).is_some_and(|&position| position < self.setting_count)
    }
}
