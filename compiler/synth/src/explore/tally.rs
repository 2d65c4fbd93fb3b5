//! Counts that all searches for one answer share.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rail_model::{Progress, Statistics};
use rail_solver::Size;

use crate::Control;

#[derive(Default)]
pub(crate) struct Tally {
    pub probes: Count,
    pub schedules: Count,
    pub refutations: Count,
    pub cell_splits: Count,
    pub decisions: Count,
    pub conflicts: Count,
    is_refuted: AtomicBool,
}

#[derive(Default)]
pub(crate) struct Count(AtomicU64);

impl Count {
    pub fn add(&self, more: u64) {
        self.0.fetch_add(more, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

impl Tally {
    pub fn report(&self, control: &Control) {
        (control.on_progress)(&Progress {
            schedules: self.schedules.get(),
            dead_ends: self.conflicts.get(),
            is_refuted: self.is_refuted.load(Ordering::Relaxed),
            ..Progress::default()
        });
    }

    /// The verdict can be shown while its reason is still being sought.
    pub fn announce_refutation(&self, control: &Control) {
        self.is_refuted.store(true, Ordering::Relaxed);
        self.report(control);
    }

    pub fn statistics(&self, size: Size) -> Statistics {
        let counters = vec![
            ("boolean_variables", size.literals as u64),
            ("clauses", size.clauses as u64),
            ("time_variables", size.times as u64),
            ("differences", size.differences as u64),
            ("probes", self.probes.get()),
            ("schedules", self.schedules.get()),
            ("refutations", self.refutations.get()),
            ("cell_splits", self.cell_splits.get()),
            ("decisions", self.decisions.get()),
            ("conflicts", self.conflicts.get()),
        ];
        Statistics { counters }
    }
}
