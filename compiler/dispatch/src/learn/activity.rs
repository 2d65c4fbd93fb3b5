//! Which Booleans have been in most conflicts of late (VSIDS).

use std::collections::BinaryHeap;

use super::Var;

const DECAY: f32 = 0.95;
/// Below this share of a fresh bump, a Boolean is left to the caller, whose decisions are far cheaper to propagate.
const FORGOTTEN: f32 = 0.1;
const LARGEST: f32 = 1e20;

pub(super) struct Activity {
    /// By variable. Only Booleans have one, and only those above `floor` are offered.
    scores: Vec<Option<f32>>,
    /// By variable: whether the heap has an entry with its present score.
    is_queued: Vec<bool>,
    /// The bits of a positive float are ordered as it is. Entries with an outdated score are skipped.
    heap: BinaryHeap<(u32, Var)>,
    increment: f32,
    floor: f32,
}

impl Default for Activity {
    fn default() -> Self {
        Self {
            scores: Vec::new(),
            is_queued: Vec::new(),
            heap: BinaryHeap::new(),
            increment: 1.0,
            floor: 0.0,
        }
    }
}

impl Activity {
    pub fn add_variable(&mut self) {
        self.scores.push(None);
        self.is_queued.push(false);
    }

    pub fn admit(&mut self, var: Var) {
        self.scores[var.index()] = Some(0.0);
    }

    /// For a variable that has a value. It is offered again when it loses that.
    pub fn bump(&mut self, var: Var) {
        if let Some(score) = &mut self.scores[var.index()] {
            *score += self.increment;
            self.is_queued[var.index()] = false;
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > LARGEST {
            let entries = std::mem::take(&mut self.heap);
            self.increment /= LARGEST;
            self.floor /= LARGEST;
            self.scores.iter_mut().flatten().for_each(|score| *score /= LARGEST);
            self.is_queued.fill(false);
            entries.into_iter().for_each(|(_, var)| self.offer(var));
        }
        self.floor = self.increment * FORGOTTEN;
    }

    pub fn offer(&mut self, var: Var) {
        if let Some(score) = self.scores[var.index()].filter(|&score| score > self.floor)
            && !std::mem::replace(&mut self.is_queued[var.index()], true)
        {
            self.heap.push((score.to_bits(), var));
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        let is_current = |&(bits, var): &(u32, Var)| self.scores[var.index()].map(f32::to_bits) == Some(bits);
        let (_, var) = std::iter::from_fn(|| self.heap.pop()).find(is_current)?;
        self.is_queued[var.index()] = false;
        Some(var).filter(|var| self.scores[var.index()] > Some(self.floor))
    }
}
