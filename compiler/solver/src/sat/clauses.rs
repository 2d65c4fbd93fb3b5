//! The clause store and unit propagation with two watched literals.
//!
//! Invariant: a clause of two or more literals is watched, on its first two, exactly when it is valid
//! at the current point.

use super::{Lit, Reason, Trail};
use crate::premises::Premise;

/// A position in the arena, where a clause is its length, the index of its [`Record`], and its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClauseRef(u32);

const HEADER: usize = 2;
/// Learnt clauses that join at most this many decision levels and have no premise are kept.
const CORE_GLUE: u32 = 2;
/// Counted in learnt clauses.
const FIRST_REDUCTION: usize = 5000;
const REDUCTION_GROWTH: usize = 100;
/// Counts as idle time for every clause, so that among recent ones the glue decides.
const GRACE: u64 = 500;

#[derive(Clone, Debug)]
struct Record {
    clause: ClauseRef,
    premises: Box<[Premise]>,
    /// The number of decision levels in the clause when it was learnt, and 0 for a given one.
    glue: u32,
    /// By the clock that counts learnt clauses.
    learnt: u64,
    last_used: u64,
    valid: bool,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause: when it is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    records: Vec<Record>,
    /// By the literal whose truth wakes them.
    watches: Vec<Vec<Watch>>,
    binary_watches: Vec<Vec<Watch>>,
    units: Vec<ClauseRef>,
    given: usize,
    learnt_since_reduction: usize,
    reductions: usize,
    clock: u64,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.binary_watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn given_count(&self) -> usize {
        self.given
    }

    /// Of their literals and premises.
    pub fn bytes(&self) -> usize {
        size_of::<u32>()
            * (self.arena.len() + self.records.iter().map(|own| own.premises.len()).sum::<usize>())
    }

    pub fn add_given(&mut self, literals: &[Lit]) {
        self.given += 1;
        self.store(literals, Box::default(), 0, true);
    }

    pub fn add_learnt(&mut self, literals: &[Lit], premises: Box<[Premise]>, glue: u32) -> ClauseRef {
        self.learnt_since_reduction += 1;
        self.clock += 1;
        self.store(literals, premises, glue, true)
    }

    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// Adds what a copy has learnt since the clock stood at `since`, and notes what it has used of the rest.
    /// So many copies have worked side by side, so its clock has run that much slower.
    pub fn take_in(
        &mut self,
        copy: &Self,
        since: u64,
        copies: u64,
        mut own_premise: impl FnMut(Premise) -> Premise,
    ) {
        let older = self.records.partition_point(|own| own.learnt <= since);
        for record in copy.records.iter().filter(|record| record.glue > 0 && record.last_used > since) {
            let index = if record.learnt > since {
                let premises = record.premises.iter().map(|&premise| own_premise(premise)).collect();
                self.add_learnt(copy.literals(record.clause), premises, record.glue);
                self.records.len() - 1
            } else {
                self.records[..older].partition_point(|own| own.learnt < record.learnt)
            };
            let used = since + (record.last_used - since) * copies;
            let own = &mut self.records[index].last_used;
            *own = if record.learnt > since { used } else { used.max(*own) };
        }
    }

    fn store(&mut self, literals: &[Lit], premises: Box<[Premise]>, glue: u32, valid: bool) -> ClauseRef {
        let clause = ClauseRef(self.arena.len() as u32);
        self.arena.extend([Lit(literals.len() as u32), Lit(self.records.len() as u32)]);
        self.arena.extend(literals);
        self.records.push(Record {
            clause,
            premises,
            glue,
            learnt: self.clock,
            last_used: self.clock,
            valid,
        });
        if literals.len() == 1 {
            self.units.push(clause);
        }
        if valid {
            self.watch(clause);
        }
        clause
    }

    fn watch(&mut self, clause: ClauseRef) {
        if let [first, second, ref rest @ ..] = *self.literals(clause) {
            let lists = if rest.is_empty() { &mut self.binary_watches } else { &mut self.watches };
            lists[(!first).index()].push(Watch { clause, blocker: second });
            lists[(!second).index()].push(Watch { clause, blocker: first });
        }
    }

    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        literals_in(&self.arena, clause)
    }

    fn record_index(&self, clause: ClauseRef) -> usize {
        self.arena[clause.0 as usize + 1].index()
    }

    pub fn premises(&self, clause: ClauseRef) -> &[Premise] {
        &self.records[self.record_index(clause)].premises
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        let index = self.record_index(clause);
        self.records[index].last_used = self.clock;
    }

    /// Watches exactly the clauses whose premises hold. Nothing may be assigned.
    pub fn select(&mut self, holds: impl Fn(Premise) -> bool) {
        let mut stale = Vec::new();
        for index in 0..self.records.len() {
            let record = &mut self.records[index];
            // The next point is near, so the premise that fails here is likely to fail there too.
            let failed = record.premises.iter().position(|&premise| !holds(premise));
            let valid = failed.inspect(|&position| record.premises.swap(0, position)).is_none();
            let clause = record.clause;
            match (std::mem::replace(&mut record.valid, valid), valid) {
                (false, true) => self.watch(clause),
                (true, false) => stale.extend(self.literals(clause).iter().take(2).map(|&watched| !watched)),
                _ => {}
            }
        }
        stale.sort_unstable();
        stale.dedup();
        let is_valid = |watch: &Watch| self.records[self.arena[watch.clause.0 as usize + 1].index()].valid;
        for literal in stale {
            self.watches[literal.index()].retain(is_valid);
            self.binary_watches[literal.index()].retain(is_valid);
        }
    }

    pub fn assign_units(&self, trail: &mut Trail) -> Result<(), ClauseRef> {
        for &clause in self.units.iter().filter(|&&clause| self.records[self.record_index(clause)].valid) {
            imply(trail, self.literals(clause)[0], clause)?;
        }
        Ok(())
    }

    /// Assigns what the clauses force, or returns one that is false.
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), ClauseRef> {
        while let Some(&literal) = trail.literals().get(trail.propagated) {
            trail.propagated += 1;
            for watch in &self.binary_watches[literal.index()] {
                imply(trail, watch.blocker, watch.clause)?;
            }
            let mut watches = std::mem::take(&mut self.watches[literal.index()]);
            let result = self.visit(&mut watches, !literal, trail);
            self.watches[literal.index()] = watches;
            result?;
        }
        Ok(())
    }

    fn visit(
        &mut self,
        watches: &mut Vec<Watch>,
        falsified: Lit,
        trail: &mut Trail,
    ) -> Result<(), ClauseRef> {
        let mut kept = 0;
        for next in 0..watches.len() {
            let mut watch = watches[next];
            if trail.value(watch.blocker) != Some(true) {
                let start = watch.clause.0 as usize + HEADER;
                let length = self.arena[start - HEADER].index();
                let (watched, rest) = self.arena[start..start + length].split_at_mut(2);
                let other = Lit(watched[0].0 ^ watched[1].0 ^ falsified.0);
                watch.blocker = other;
                if trail.value(other) != Some(true) {
                    if let Some(free) = rest.iter_mut().find(|literal| trail.value(**literal) != Some(false))
                    {
                        (watched[0], watched[1]) = (other, std::mem::replace(free, falsified));
                        self.watches[(!watched[1]).index()].push(watch);
                        continue;
                    }
                    if let Err(clause) = imply(trail, other, watch.clause) {
                        watches.drain(kept..next);
                        return Err(clause);
                    }
                }
            }
            watches[kept] = watch;
            kept += 1;
        }
        watches.truncate(kept);
        Ok(())
    }

    pub fn is_crowded(&self) -> bool {
        self.learnt_since_reduction > FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions
    }

    /// Drops the less useful half of the learnt clauses. Only level 0 may be assigned.
    pub fn reduce(&mut self) {
        self.learnt_since_reduction = 0;
        self.reductions += 1;
        // A clause is worth less the longer it has lain idle, and the more levels it joins.
        let idleness = |record: &Record| match record.glue {
            ..=CORE_GLUE if record.premises.is_empty() => 0,
            glue => (self.clock.saturating_sub(record.last_used) + GRACE) * u64::from(glue),
        };
        let mut scores: Vec<u64> = self.records.iter().map(idleness).filter(|&score| score > 0).collect();
        scores.sort_unstable();
        let limit = scores.get(scores.len() / 2).copied().unwrap_or(u64::MAX);
        let kept: Vec<bool> = self.records.iter().map(|record| idleness(record) <= limit).collect();
        let (arena, records) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.records));
        self.watches.iter_mut().chain(&mut self.binary_watches).for_each(Vec::clear);
        self.units.clear();
        for (record, _) in records.into_iter().zip(kept).filter(|(_, kept)| *kept) {
            let clause =
                self.store(literals_in(&arena, record.clause), record.premises, record.glue, record.valid);
            let index = self.record_index(clause);
            (self.records[index].learnt, self.records[index].last_used) = (record.learnt, record.last_used);
        }
    }
}

fn literals_in(arena: &[Lit], clause: ClauseRef) -> &[Lit] {
    let start = clause.0 as usize + HEADER;
    &arena[start..start + arena[start - HEADER].index()]
}

#[inline]
fn imply(trail: &mut Trail, literal: Lit, clause: ClauseRef) -> Result<(), ClauseRef> {
    match trail.value(literal) {
        Some(true) => {}
        Some(false) => return Err(clause),
        None => trail.assign(literal, Reason::Clause(clause)),
    }
    Ok(())
}
