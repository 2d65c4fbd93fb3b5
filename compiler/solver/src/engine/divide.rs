//! One hard point on several threads.
//!
//! The search is split on its most active literals into *cubes*, and a copy of the engine works on each for a
//! while. The engine then takes in what they have learnt, all of which holds without the cubes, and splits anew.
//!
//! Invariant: the cubes and their budgets do not depend on the number of threads.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use super::{Engine, Step, Verdict};
use crate::{Lit, Point, Stopped, in_parallel};

const CUBES: usize = 8;
/// The conflicts for a cube: so many, and one more for so many that the engine has had, so that the search ends.
const FIRST_SHARE: u64 = 2000;
const CONFLICTS_PER_MORE: u64 = 256;
/// Cubes that are refuted as soon as they are made could go on for long.
const MOST_SPLITS: usize = 8 * CUBES;
/// A larger engine is not divided, since the copies would take too much memory.
const MOST_BYTES: usize = 32 << 20;

impl Engine {
    /// As [`Engine::solve`], for a search that is known to be long.
    pub fn solve_divided(
        &mut self,
        point: &Point,
        conflict_budget: u64,
        threads: usize,
        stop: &AtomicBool,
    ) -> Result<Verdict, Stopped> {
        let end = self.counters().conflicts.saturating_add(conflict_budget);
        while self.counters().conflicts < end {
            if self.bytes() > MOST_BYTES {
                return self.solve(point, end - self.counters().conflicts, stop);
            }
            let cubes = match self.split(point, stop)? {
                Ok(cubes) => cubes,
                Err(verdict) => return Ok(verdict),
            };
            let share = FIRST_SHARE + self.counters().conflicts / CONFLICTS_PER_MORE;
            let searches = in_parallel(cubes, threads, |cube| {
                let mut copy = self.clone();
                copy.solve_within(&cube, point, Some(share), stop).map(|step| (copy, step))
            });
            let mut searches = searches.into_iter().collect::<Result<Vec<_>, _>>()?;
            let decided = searches.iter().position(|(_, step)| matches!(step, Step::Decided(_)));
            if let Some((copy, Step::Decided(verdict))) = decided.map(|index| searches.swap_remove(index)) {
                *self = copy;
                return Ok(verdict);
            }
            self.sat.join(searches.iter().map(|(copy, _)| &copy.sat));
        }
        Ok(Verdict::OutOfBudget)
    }

    /// Cubes that make up all that is not yet refuted, unless a verdict turns up on the way.
    fn split(&mut self, point: &Point, stop: &AtomicBool) -> Result<Result<Vec<Vec<Lit>>, Verdict>, Stopped> {
        let mut cubes: VecDeque<Vec<Lit>> = VecDeque::new();
        for _ in 0..MOST_SPLITS {
            let cube = cubes.pop_front().unwrap_or_default();
            match self.solve_within(&cube, point, None, stop)? {
                Step::Decided(verdict) => return Ok(Err(verdict)),
                Step::Excluded => {}
                Step::Open(next) => {
                    cubes.extend([next, !next].map(|literal| [&cube[..], &[literal]].concat()))
                }
            }
            if cubes.len() == CUBES {
                break;
            }
        }
        Ok(Ok(cubes.into()))
    }
}
