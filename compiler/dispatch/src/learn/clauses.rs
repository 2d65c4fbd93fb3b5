//! Clauses of bounds, with two watched literals each.

use super::trail::{Change, Reason, Trail};
use super::{Conflict, Lit, Solver};

const FIRST_REDUCTION: usize = 3000;
const REDUCTION_GROWTH: usize = 200;
/// A clause over so few decision levels is kept for good.
const PRECIOUS_GLUE: u32 = 2;

#[derive(Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    /// The first two of each clause are watched. No two of one clause have the same side.
    literals: Vec<Lit>,
    /// By the side whose growth makes the watched literal false.
    watches: Vec<Vec<Watch>>,
    /// How many may be forgotten.
    forgettable: usize,
    reductions: usize,
}

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    end: u32,
    /// The decision levels that it spanned when it was learnt, or 0 for a constraint.
    glue: u32,
    /// The number of the last conflict that it took part in.
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal is false once the side reaches this.
    threshold: i64,
    /// Another literal of the clause. While it holds, there is no need to look.
    blocker: Lit,
    clause: u32,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn literals(&self, clause: u32) -> &[Lit] {
        let Header { start, end, .. } = self.headers[clause as usize];
        &self.literals[start as usize..end as usize]
    }

    pub fn note_use(&mut self, clause: u32, conflict: u64) {
        self.headers[clause as usize].last_used = conflict;
    }

    /// It has at least two literals.
    pub fn add(&mut self, literals: &[Lit], glue: u32, last_used: u64) -> u32 {
        let (clause, start) = (self.headers.len() as u32, self.literals.len() as u32);
        self.literals.extend(literals);
        self.headers.push(Header { start, end: self.literals.len() as u32, glue, last_used });
        self.forgettable += usize::from(glue > PRECIOUS_GLUE);
        self.watch(literals[0], literals[1], clause);
        self.watch(literals[1], literals[0], clause);
        clause
    }

    fn watch(&mut self, lit: Lit, blocker: Lit, clause: u32) {
        self.watches[(!lit).side.index()].push(Watch { threshold: (!lit).least, blocker, clause });
    }

    pub fn is_crowded(&self) -> bool {
        self.forgettable > FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions
    }

    /// If there are too many learnt clauses, forgets the half that has been idle longest. Only on level 0, with
    /// nothing left to propagate. Returns the work done.
    pub fn reduce(&mut self, trail: &Trail) -> u64 {
        if !self.is_crowded() {
            return 0;
        }
        let (headers, literals) = (std::mem::take(&mut self.headers), std::mem::take(&mut self.literals));
        let mut uses: Vec<u64> =
            headers.iter().filter(|own| own.glue > PRECIOUS_GLUE).map(|own| own.last_used).collect();
        let median = *uses.select_nth_unstable(self.forgettable / 2).1;
        self.watches.iter_mut().for_each(Vec::clear);
        (self.forgettable, self.reductions) = (0, self.reductions + 1);
        let mut open = Vec::new();
        for header in headers.iter().filter(|own| own.glue <= PRECIOUS_GLUE || own.last_used > median) {
            let clause = &literals[header.start as usize..header.end as usize];
            if !clause.iter().any(|&lit| trail.holds(lit)) {
                open.clear();
                open.extend(clause.iter().filter(|&&lit| !trail.holds(!lit)));
                self.add(if open.len() >= 2 { &open } else { clause }, header.glue, header.last_used);
            }
        }
        literals.len() as u64
    }
}

impl Solver {
    /// One of the literals holds. No two have the same side. Above level 0, it only propagates once one of the
    /// first two becomes false, so the caller has to look out for it as well.
    pub fn require(&mut self, literals: &[Lit]) {
        self.work += 4;
        if self.level() > 0 {
            self.clauses.add(literals, 0, 0);
        } else if !literals.iter().any(|&lit| self.holds(lit)) {
            let open: Vec<Lit> = literals.iter().copied().filter(|&lit| !self.holds(!lit)).collect();
            match open[..] {
                [] => self.is_refuted = true,
                [only] => self.trail.push(only, Reason::Decision),
                _ => _ = self.clauses.add(&open, 0, 0),
            }
        }
    }

    pub fn has_too_many_clauses(&self) -> bool {
        self.clauses.is_crowded()
    }

    pub(super) fn propagate_clauses(&mut self, change: &Change) -> Result<(), Conflict> {
        if self.clauses.watches[change.side.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.clauses.watches[change.side.index()]);
        self.work += watches.len() as u64 / 8;
        let (mut position, mut outcome) = (0, Ok(()));
        while let Some(watch) = watches.get_mut(position) {
            position += 1;
            if watch.threshold <= change.old || watch.threshold > change.new || self.holds(watch.blocker) {
                continue;
            }
            self.work += 2;
            let Header { start, end, .. } = self.clauses.headers[watch.clause as usize];
            let literals = &mut self.clauses.literals[start as usize..end as usize];
            if literals[0].side == change.side.opposite() {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if self.trail.holds(literals[0]) {
                continue;
            }
            if let Some(other) = (2..literals.len()).find(|&other| !self.trail.holds(!literals[other])) {
                literals.swap(1, other);
                let lit = literals[1];
                self.clauses.watch(lit, watch.blocker, watch.clause);
                position -= 1;
                watches.swap_remove(position);
            } else if self.raise(watch.blocker, Reason::Clause(watch.clause)).is_err() {
                outcome = Err(Conflict);
                break;
            }
        }
        self.clauses.watches[change.side.index()] = watches;
        outcome
    }
}
