//! Integer variables, their bounds, and the record of how each bound came about.

/// A Boolean is a variable from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub(super) u32);

/// A variable or its negative. An upper bound is a lower bound on the negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side(u32);

/// `side >= least`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lit {
    pub(super) side: Side,
    pub(super) least: i64,
}

impl Var {
    /// The Boolean that always holds.
    pub const TRUE: Self = Self(0);

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn at_least(self, value: i64) -> Lit {
        Lit { side: self.lower(), least: value }
    }

    pub const fn at_most(self, value: i64) -> Lit {
        Lit { side: self.lower().opposite(), least: -value }
    }

    pub const fn yes(self) -> Lit {
        self.at_least(1)
    }

    pub const fn no(self) -> Lit {
        self.at_most(0)
    }

    pub(super) const fn lower(self) -> Side {
        Side(2 * self.0)
    }
}

impl Side {
    pub(super) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) const fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(super) const fn var(self) -> Var {
        Var(self.0 / 2)
    }

    pub(super) const fn at_least(self, least: i64) -> Lit {
        Lit { side: self, least }
    }
}

impl Lit {
    pub const fn var(self) -> Var {
        self.side.var()
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self { side: self.side.opposite(), least: 1 - self.least }
    }
}

/// A position on the trail.
pub(super) type Position = u32;

/// The position of what holds without any decision.
pub(super) const ROOT: Position = Position::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    Decision,
    Clause(u32),
    /// The arc carried the bound that was set at this position.
    Arc(u32, Position),
    /// The arc would have emptied a domain, so its guard is false.
    Blocked(u32),
    Sum(u32),
    /// A range of [`Trail::listed`].
    Listed(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub side: Side,
    pub old: i64,
    pub new: i64,
    /// The change that set `old`.
    pub previous: Position,
    pub level: u32,
    /// How often the side has changed before, on this level.
    pub repeats: u32,
    pub reason: Reason,
}

#[derive(Default)]
pub(super) struct Trail {
    /// By side.
    bounds: Vec<i64>,
    latest: Vec<Position>,
    pub changes: Vec<Change>,
    /// By level from 1: the lengths of `changes` and `listed` when it began.
    levels: Vec<(usize, usize)>,
    pub listed: Vec<Lit>,
    pub moved: Moved,
}

/// The variables whose lower bound has moved, up or back down, since they were last taken.
#[derive(Default)]
pub(super) struct Moved {
    pub vars: Vec<Var>,
    /// By side. An upper bound always counts as listed.
    is_listed: Vec<bool>,
}

impl Moved {
    fn note(&mut self, side: Side) {
        if !std::mem::replace(&mut self.is_listed[side.index()], true) {
            self.vars.push(side.var());
        }
    }

    pub fn take(&mut self) -> Option<Var> {
        self.vars.pop().inspect(|var| self.is_listed[var.lower().index()] = false)
    }
}

impl Trail {
    pub fn add(&mut self, low: i64, high: i64) -> Var {
        self.bounds.extend([low, -high]);
        self.latest.extend([ROOT; 2]);
        self.moved.is_listed.extend([false, true]);
        Var(self.bounds.len() as u32 / 2 - 1)
    }

    pub fn bound(&self, side: Side) -> i64 {
        self.bounds[side.index()]
    }

    pub fn latest(&self, side: Side) -> Position {
        self.latest[side.index()]
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.bound(lit.side) >= lit.least
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn change(&self, position: Position) -> &Change {
        &self.changes[position as usize]
    }

    /// Makes a literal true that is neither true nor false.
    pub fn push(&mut self, Lit { side, least }: Lit, reason: Reason) {
        debug_assert!(self.bound(side) < least && least <= -self.bound(side.opposite()));
        let (previous, level) = (self.latest(side), self.level() as u32);
        let repeated = self.changes.get(previous as usize).filter(|before| before.level == level);
        let repeats = repeated.map_or(0, |before| before.repeats + 1);
        self.latest[side.index()] = self.changes.len() as Position;
        self.changes.push(Change {
            side,
            old: self.bound(side),
            new: least,
            previous,
            level,
            repeats,
            reason,
        });
        self.bounds[side.index()] = least;
        self.moved.note(side);
    }

    pub fn open_level(&mut self) {
        self.levels.push((self.changes.len(), self.listed.len()));
    }

    /// Undoes all higher levels, and tells `freed` of each change.
    pub fn backtrack(&mut self, level: usize, mut freed: impl FnMut(Var)) {
        let Some(&(changes, listed)) = self.levels.get(level) else { return };
        for Change { side, old, previous, .. } in self.changes.drain(changes..).rev() {
            (self.bounds[side.index()], self.latest[side.index()]) = (old, previous);
            self.moved.note(side);
            freed(side.var());
        }
        self.listed.truncate(listed);
        self.levels.truncate(level);
    }

    /// Forgets how the bounds of level 0 came about, which no explanation needs.
    pub fn forget_root(&mut self) {
        debug_assert_eq!(self.level(), 0);
        self.changes.drain(..).for_each(|change| self.latest[change.side.index()] = ROOT);
        self.listed.clear();
    }

    /// The change that made a true literal true. `None` if it holds without any decision.
    pub fn cause(&self, lit: Lit) -> Option<Position> {
        debug_assert!(self.holds(lit));
        let mut position = self.latest(lit.side);
        while let Some(change) = self.changes.get(position as usize) {
            if change.old < lit.least {
                return (change.level > 0).then_some(position);
            }
            position = change.previous;
        }
        None
    }

    /// The side's bound before the change at `position` was made.
    pub fn bound_before(&self, side: Side, position: Position) -> i64 {
        let (mut bound, mut at) = (self.bound(side), self.latest(side));
        while at != ROOT && at >= position {
            (bound, at) = (self.change(at).old, self.change(at).previous);
        }
        bound
    }

    pub fn root_bound(&self, side: Side) -> i64 {
        self.bound_before(side, self.levels.first().map_or(self.changes.len(), |level| level.0) as Position)
    }
}
