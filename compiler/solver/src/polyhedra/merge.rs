//! Rewrites a union of polyhedra with as few pieces and rows as local steps allow.
//!
//! Invariant: every step leaves the union the same set, so stopping early only leaves it less tidy.

use std::sync::atomic::AtomicBool;

use rail_model::{Integer, Piece, Relation, Row};

use super::extent::Extent;
use super::{Cell, Polyhedron};
use crate::{Form, Inequality, Stopped};

/// Once asked to stop, this many more splits of a cell take a few milliseconds and tidy a small region.
const SPLITS_AFTER_STOP: usize = 400;
const MARGIN_BASE: u32 = 256;
/// With more pieces, it pays to know where each lies.
const FEW_PIECES: usize = 12;

/// The union of `pieces` within `domain`. No row can be dropped and no piece left out, and pieces
/// whose union is convex are one. `rest`, if known, makes up exactly the rest of the domain.
/// Also returns whether the work came to its end.
pub fn merge_pieces(
    domain: &Cell,
    pieces: Vec<Polyhedron>,
    rest: Option<&[Polyhedron]>,
    stop: &AtomicBool,
) -> (Vec<Piece>, bool) {
    let has_extents = pieces.len() > FEW_PIECES;
    let mut union =
        Union { domain, pieces: Vec::new(), rest: None, stop, splits_left: SPLITS_AFTER_STOP, has_extents };
    union.pieces = pieces.into_iter().filter_map(|rows| union.member(rows)).collect();
    union.pieces.sort_by(|a, b| (a.rows.len(), &a.rows).cmp(&(b.rows.len(), &b.rows)));
    let extent_of = |rows: &Polyhedron| match has_extents && Stopped::check(stop).is_ok() {
        true => union.extent(domain.with(rows)),
        false => Extent::EVERYWHERE,
    };
    union.rest = rest.map(|rest| rest.iter().map(|rows| (rows, extent_of(rows))).collect());
    // An error means that the work was cut short, which the invariant allows.
    let is_tidy = union.tidy().is_ok();
    let write = |piece: &Polyhedron| {
        if is_tidy { with_equations(domain, piece) } else { piece.iter().map(Inequality::to_row).collect() }
    };
    let mut written: Vec<Piece> = union.pieces.iter().map(|piece| write(&piece.rows)).collect();
    written.iter_mut().for_each(|piece| piece.sort());
    written.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    (written, is_tidy)
}

struct Union<'a> {
    domain: &'a Cell,
    pieces: Vec<Member>,
    rest: Option<Vec<(&'a Polyhedron, Extent)>>,
    stop: &'a AtomicBool,
    splits_left: usize,
    has_extents: bool,
}

struct Member {
    rows: Polyhedron,
    extent: Extent,
    /// It is as wide as it gets, and the pieces that it has made needless are gone.
    is_widened: bool,
    /// It has also been tried for a merge with the others that have.
    is_settled: bool,
}

impl Union<'_> {
    /// `None` for rows that leave no point of the domain.
    fn member(&self, rows: Polyhedron) -> Option<Member> {
        let cell = self.domain.with(&rows)?;
        Some(Member { extent: self.extent(Some(cell)), rows, is_widened: false, is_settled: false })
    }

    fn extent(&self, cell: Option<Cell>) -> Extent {
        cell.filter(|_| self.has_extents).map_or(Extent::EVERYWHERE, Extent::of)
    }

    fn tidy(&mut self) -> Result<(), Stopped> {
        // Widened pieces are fewer and simpler, so the hard questions wait until then.
        self.drop_covered_pieces(2 * self.pieces.len() / self.domain.dimension().max(1))?;
        let all: Vec<usize> = (0..self.pieces.len()).collect();
        if all.len() > 2 {
            self.merge(&all)?;
        }
        loop {
            // From the most intricate piece down, since a widened piece may make another needless.
            for index in (0..self.pieces.len()).rev() {
                if !self.pieces[index].is_widened {
                    self.widen(index)?;
                }
            }
            self.drop_covered_pieces(usize::MAX)?;
            self.pieces.iter_mut().for_each(|piece| piece.is_widened = true);
            if !self.merge_a_pair()? {
                return Ok(());
            }
        }
    }

    /// Only a new piece can have covered another since the last time.
    fn drop_covered_pieces(&mut self, most_splits: usize) -> Result<(), Stopped> {
        let new: Vec<Extent> =
            self.pieces.iter().filter(|own| !own.is_widened).map(|own| own.extent).collect();
        for index in (0..self.pieces.len()).rev() {
            let Member { rows, extent, .. } = &self.pieces[index];
            if new.iter().any(|other| other.touches(extent))
                && self.covers(self.domain.with(rows), *extent, Some(index), most_splits)? == Some(true)
            {
                self.pieces.remove(index);
            }
        }
        Ok(())
    }

    /// Drops each row, or else closes it, where what the piece gains is in the union anyway.
    fn widen(&mut self, index: usize) -> Result<(), Stopped> {
        for position in (0..self.pieces[index].rows.len()).rev() {
            let mut others = self.pieces[index].rows.clone();
            let row = others.remove(position);
            let gained = self.domain.with(&others).and_then(|cell| cell.violating(&row));
            let closed = row.with_strictness(false);
            if self.includes(gained.clone())? {
                self.pieces[index].extent = self.extent(self.domain.with(&others));
                self.pieces[index].rows = others;
            } else if row.strict && self.includes(gained.and_then(|cell| cell.with([&closed])))? {
                self.pieces[index].rows[position] = closed;
            }
        }
        Ok(())
    }

    fn merge_a_pair(&mut self) -> Result<bool, Stopped> {
        for index in 0..self.pieces.len() {
            if self.pieces[index].is_settled {
                continue;
            }
            for other in 0..self.pieces.len() {
                if self.pieces[other].is_settled
                    && self.pieces[index].extent.touches(&self.pieces[other].extent)
                    && self.merge(&[index.min(other), index.max(other)])?
                {
                    return Ok(true);
                }
            }
            self.pieces[index].is_settled = true;
        }
        Ok(false)
    }

    /// Replaces some pieces by their envelope, the rows of each that hold on all, if that is in the
    /// union (Bemporad, Fukuda and Torrisi).
    fn merge(&mut self, group: &[usize]) -> Result<bool, Stopped> {
        let cells: Vec<Cell> =
            group.iter().filter_map(|&index| self.domain.with(&self.pieces[index].rows)).collect();
        let mut envelope = Vec::new();
        for row in group.iter().flat_map(|&index| self.pieces[index].rows.clone()).collect::<Vec<_>>() {
            self.spend()?;
            let holds_on_all = |row: &Inequality| cells.iter().all(|cell| cell.violating(row).is_none());
            let closed = row.strict.then(|| row.with_strictness(false));
            envelope.extend(std::iter::once(row).chain(closed).find(holds_on_all));
        }
        let fits = self.includes(self.domain.with(&envelope))?;
        if fits {
            for &index in group.iter().rev() {
                self.pieces.remove(index);
            }
            let merged = self.member(self.domain.needed_rows(envelope));
            self.pieces.splice(group[0]..group[0], merged);
        }
        Ok(fits)
    }

    /// Whether the cell lies in the union. Splitting it is quick in few dimensions, and exponential in many.
    fn includes(&mut self, cell: Option<Cell>) -> Result<bool, Stopped> {
        let extent = self.extent(cell.clone());
        let near = self.rest.iter().flatten().filter(|(_, own)| own.touches(&extent));
        let near: Vec<&Polyhedron> = near.map(|&(rows, _)| rows).collect();
        let most_splits =
            if self.rest.is_some() { near.len() / (4 * self.domain.dimension().max(1)) } else { usize::MAX };
        if let Some(answer) = self.covers(cell.clone(), extent, None, most_splits)? {
            return Ok(answer);
        }
        for polyhedron in near {
            self.spend()?;
            if cell.as_ref().is_some_and(|cell| cell.with(polyhedron).is_some()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the pieces other than `except` cover the cell, if so many splits tell.
    fn covers(
        &mut self,
        cell: Option<Cell>,
        extent: Extent,
        except: Option<usize>,
        most_splits: usize,
    ) -> Result<Option<bool>, Stopped> {
        let mut open: Vec<Cell> = cell.into_iter().collect();
        let is_near = |index: &usize| Some(*index) != except && self.pieces[*index].extent.touches(&extent);
        let near: Vec<usize> = (0..self.pieces.len()).filter(is_near).collect();
        let mut splits = 0;
        while let Some(mut cell) = open.pop() {
            self.spend()?;
            // Just outside one piece there is mostly another, and far from it there is mostly none.
            let away = cell.rows().next_back().map(|row| row.form.clone());
            cell.climb(away.as_slice());
            let point = cell.point(MARGIN_BASE);
            let mut others = near.iter().map(|&index| &self.pieces[index].rows);
            match others.find(|piece| piece.iter().all(|row| row.holds_at(&point))) {
                Some(_) if splits == most_splits => return Ok(None),
                Some(piece) => open.extend(cell.minus(piece)),
                None => return Ok(Some(false)),
            }
            splits += 1;
        }
        Ok(Some(true))
    }

    fn spend(&mut self) -> Result<(), Stopped> {
        if Stopped::check(self.stop).is_err() {
            self.splits_left = self.splits_left.checked_sub(1).ok_or(Stopped)?;
        }
        Ok(())
    }
}

/// Writes the rows that are tight all over a piece as equations, each solved for a parameter that no
/// other row then names.
fn with_equations(domain: &Cell, piece: &Polyhedron) -> Piece {
    let Some(cell) = domain.with(piece) else { return piece.iter().map(Inequality::to_row).collect() };
    let is_tight = |row: &Inequality| cell.with([&row.with_strictness(true)]).is_none();
    let (mut pending, mut inequalities): (Polyhedron, Polyhedron) = piece.iter().cloned().partition(is_tight);
    if pending.is_empty() {
        return inequalities.iter().map(Inequality::to_row).collect();
    }
    let mut equations: Polyhedron = Vec::new();
    while let Some(equation) = pending.pop() {
        let Some((pivot, factor)) = equation.form.terms.last().cloned() else { continue };
        let form = if factor < Integer::ZERO { -&equation.form } else { equation.form };
        for row in pending.iter_mut().chain(&mut inequalities).chain(&mut equations) {
            let rest = &row.form.times(form.coefficient(pivot)) - &form.times(row.form.coefficient(pivot));
            row.form = rest.primitive();
        }
        equations.push(Inequality { form, strict: false });
    }
    let both_ways = |equations: &[Inequality]| -> Polyhedron {
        equations.iter().flat_map(|row| [row.clone(), Inequality::new(-&row.form, false)]).collect()
    };
    if let Some(flat) = domain.with(&both_ways(&equations)) {
        inequalities = flat.needed_rows(inequalities);
    }
    for index in (0..equations.len()).rev() {
        let others = both_ways(&[&equations[..index], &equations[index + 1..]].concat());
        let rest = domain.with(others.iter().chain(&inequalities));
        if rest.is_some_and(|cell| cell.is_within(&both_ways(&equations[index..=index]))) {
            equations.remove(index);
        }
    }
    let equation = |form: &Form| Row { expression: form.to_linear(), relation: Relation::Equal };
    equations
        .iter()
        .map(|row| equation(&row.form))
        .chain(inequalities.iter().map(Inequality::to_row))
        .collect()
}
