//! Which variable to decide next: the one most active in recent conflicts (VSIDS).
//!
//! Activities are floating-point numbers. They steer the search and never decide an answer, and
//! their operations are exactly rounded, so runs repeat on every machine.

use super::{Lit, Trail};

const OUTSIDE: u32 = u32::MAX;
const DECAY: f64 = 0.995;
const RESCALE_ABOVE: f64 = 1e100;

/// A binary heap that knows each variable's position. Ties go to the earlier turn.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    heap: Vec<u32>,
    positions: Vec<u32>,
    activities: Vec<f64>,
    /// Missing for a variable that is never decided.
    turns: Vec<Option<u32>>,
    /// What a bump adds, less 1.
    growth: f64,
}

impl Order {
    pub fn add_variable(&mut self, turn: Option<u32>) {
        self.positions.push(OUTSIDE);
        self.activities.push(0.0);
        self.turns.push(turn);
        self.reinsert(self.turns.len() - 1);
    }

    pub fn set_turn(&mut self, variable: usize, turn: u32) {
        if let Some(own) = &mut self.turns[variable] {
            *own = turn;
        }
        if self.positions[variable] != OUTSIDE {
            self.sift_up(self.positions[variable] as usize);
            self.sift_down(self.positions[variable] as usize);
        }
    }

    #[inline]
    pub fn reinsert(&mut self, variable: usize) {
        if self.positions[variable] == OUTSIDE && self.turns[variable].is_some() {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn pop_unassigned(&mut self, trail: &Trail) -> Option<usize> {
        while !self.heap.is_empty() {
            let variable = self.heap.swap_remove(0) as usize;
            self.positions[variable] = OUTSIDE;
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
            if trail.value(Lit::positive(variable)).is_none() {
                return Some(variable);
            }
        }
        None
    }

    pub fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.growth + 1.0;
        if self.positions[variable] != OUTSIDE {
            self.sift_up(self.positions[variable] as usize);
        }
    }

    /// Makes later bumps count for more than earlier ones.
    pub fn age(&mut self) {
        self.growth = (self.growth + 1.0) / DECAY - 1.0;
        if self.growth > RESCALE_ABOVE {
            self.activities.iter_mut().for_each(|activity| *activity /= self.growth);
            self.growth = 0.0;
        }
    }

    /// Takes the sum of the others' activities, each in units of its own next bump.
    pub fn blend<'a>(&mut self, others: impl Iterator<Item = &'a Self>) {
        self.activities.fill(0.0);
        self.growth = 0.0;
        for other in others {
            let shares = other.activities.iter().map(|activity| activity / (other.growth + 1.0));
            self.activities.iter_mut().zip(shares).for_each(|(own, share)| *own += share);
        }
        (0..self.heap.len() / 2).rev().for_each(|position| self.sift_down(position));
    }

    fn goes_first(&self, a: u32, b: u32) -> bool {
        let (first, second) = (self.activities[a as usize], self.activities[b as usize]);
        first > second || (first == second && (self.turns[a as usize], a) < (self.turns[b as usize], b))
    }

    fn place(&mut self, variable: u32, position: usize) {
        self.heap[position] = variable;
        self.positions[variable as usize] = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while position > 0 && self.goes_first(variable, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(variable, position);
    }

    fn sift_down(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right_first =
                self.heap.get(2 * position + 2).is_some_and(|&right| self.goes_first(right, left));
            let child = 2 * position + 1 + usize::from(right_first);
            if !self.goes_first(self.heap[child], variable) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(variable, position);
    }
}
