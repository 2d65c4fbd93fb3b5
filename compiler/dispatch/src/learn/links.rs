//! Links: while a Boolean holds, one variable bounds another by a [`Rule`].
//!
//! Each link is two arcs. One carries lower bounds forwards, and its mirror carries upper bounds back.

use super::trail::{Position, Reason, Side, Trail};
use super::{Conflict, Lit, Solver, Var};
use crate::stamp::Rule;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub guard: Var,
    pub from: Var,
    pub to: Var,
    pub rule: Rule,
}

#[derive(Default)]
pub(super) struct Links {
    /// Link `n` has the arcs `2n` and, mirrored, `2n + 1`.
    all: Vec<Link>,
    /// By side: the arcs that start there, or that it guards.
    arcs: Vec<Vec<u32>>,
    /// The links from this one on have not been propagated.
    started: usize,
    /// An upper bound from here on says nothing, and is not worth carrying back.
    unbounded: i64,
}

/// A link in one direction.
#[derive(Clone, Copy)]
struct Arc {
    guard: Var,
    from: Side,
    to: Side,
    rule: Rule,
    is_mirrored: bool,
}

impl Arc {
    #[inline(always)]
    fn bound(self, from: i64) -> i64 {
        if self.is_mirrored { -self.rule.latest(-from) } else { self.rule.bound(from) }
    }

    fn cause(self, to: i64) -> Lit {
        self.from.at_least(if self.is_mirrored { 1 - self.rule.bound(1 - to) } else { self.rule.cause(to) })
    }
}

impl Links {
    pub fn add_variable(&mut self) {
        self.arcs.extend([Vec::new(), Vec::new()]);
    }

    fn arc(&self, arc: u32) -> Arc {
        let Link { guard, from, to, rule } = self.all[arc as usize / 2];
        let is_mirrored = arc % 2 == 1;
        let (from, to) = if is_mirrored {
            (to.lower().opposite(), from.lower().opposite())
        } else {
            (from.lower(), to.lower())
        };
        Arc { guard, from, to, rule, is_mirrored }
    }

    pub fn explain(&self, arc: u32, least: i64, into: &mut Vec<Lit>) {
        let arc = self.arc(arc);
        into.extend([arc.guard.yes(), arc.cause(least)]);
    }

    pub fn explain_blocked(&self, arc: u32, trail: &Trail, position: Position, into: &mut Vec<Lit>) {
        let arc = self.arc(arc);
        let limit = arc.to.opposite().at_least(trail.bound_before(arc.to.opposite(), position));
        into.extend([limit, arc.cause((!limit).least)]);
    }
}

impl Solver {
    /// Says from which value on a stamp's upper bound is as good as none.
    pub fn set_unbounded(&mut self, stamp: i64) {
        self.links.unbounded = stamp;
    }

    /// Above level 0, the guard must be open.
    pub fn link(&mut self, link: Link) {
        let arc = 2 * self.links.all.len() as u32;
        self.links.all.push(link);
        self.links.arcs[link.from.lower().index()].push(arc);
        self.links.arcs[link.to.lower().opposite().index()].push(arc + 1);
        if link.guard != Var::TRUE {
            self.links.arcs[link.guard.lower().index()].extend([arc, arc + 1]);
        }
        self.work += 4;
    }

    /// The links from a variable whose guards hold.
    pub fn active_links(&self, from: Var) -> impl Iterator<Item = Link> + '_ {
        let links = self.links.arcs[from.lower().index()].iter().map(|&arc| self.links.all[arc as usize / 2]);
        links.filter(|link| self.holds(link.guard.yes()))
    }

    /// Propagates the new links once, in the order in which a bound runs through them.
    pub(super) fn start_links(&mut self) -> Result<(), Conflict> {
        let new = self.links.started as u32..self.links.all.len() as u32;
        self.links.started = self.links.all.len();
        new.clone().try_for_each(|link| self.relax(2 * link))?;
        new.rev().try_for_each(|link| self.relax(2 * link + 1))
    }

    pub(super) fn propagate_links(&mut self, side: Side) -> Result<(), Conflict> {
        let count = self.links.arcs[side.index()].len();
        self.work += count as u64 / 2;
        (0..count).try_for_each(|position| self.relax(self.links.arcs[side.index()][position]))
    }

    #[inline(always)]
    fn relax(&mut self, id: u32) -> Result<(), Conflict> {
        if self.holds(self.links.all[id as usize / 2].guard.no()) {
            return Ok(());
        }
        let arc = self.links.arc(id);
        let from = self.trail.bound(arc.from);
        let is_charge = matches!(arc.rule, Rule::Charge { .. });
        if arc.is_mirrored && !is_charge && -from >= self.links.unbounded {
            return Ok(());
        }
        let lit = arc.to.at_least(arc.bound(from));
        if self.holds(lit) {
            return Ok(());
        }
        if !self.holds(arc.guard.yes()) {
            if self.holds(!lit) {
                self.trail.push(arc.guard.no(), Reason::Blocked(id));
            }
            return Ok(());
        }
        self.carry(id, arc, lit)
    }

    #[inline(never)]
    fn carry(&mut self, id: u32, arc: Arc, lit: Lit) -> Result<(), Conflict> {
        // A bound that keeps growing may be going round a cycle.
        let before = self.trail.changes.get(self.trail.latest(arc.to) as usize);
        if before.is_some_and(|before| {
            before.level as usize == self.level() && (before.repeats + 1).is_power_of_two()
        }) {
            self.refuse_cycle(arc)?;
        }
        self.raise(lit, Reason::Arc(id, self.trail.latest(arc.from)))
    }

    /// Fails if the bound that `last` is about to raise is itself the cause, by a cycle that would never stop.
    fn refuse_cycle(&mut self, last: Arc) -> Result<(), Conflict> {
        let (mut arc, mut position) = (last, self.trail.latest(last.from));
        let (mut ticks, mut keeps_ranks) = (0, true);
        self.conflict.clear();
        loop {
            self.work += 1;
            self.conflict.push(arc.guard.yes());
            ticks += arc.rule.ticks();
            keeps_ranks &= matches!(arc.rule, Rule::Same | Rule::Next);
            if arc.from == last.to {
                return if ticks > 0 || keeps_ranks { Err(Conflict) } else { Ok(()) };
            }
            let change =
                self.trail.changes.get(position as usize).filter(|own| own.level as usize == self.level());
            let Some(Reason::Arc(before, source)) = change.map(|change| change.reason) else { return Ok(()) };
            (arc, position) = (self.links.arc(before), source);
        }
    }
}
