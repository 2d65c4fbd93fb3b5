//! Which way in the parameters makes a schedule easier, and so where to look for one.
//!
//! These are guesses. Any point of a cell gives a right answer; a good one gives it sooner.

use rail_model::{Integer, Linear, Number, System};
use rail_solver::{Cell, Form, Inequality, Point};

use crate::graphs::DistinctGraphs;

/// Points keep a margin of a power of this from a strict row.
const MARGIN_BASE: u32 = 256;

#[derive(Clone)]
pub(super) struct Easiness {
    /// Parameters that only ever loosen constraints as they grow.
    deadlines: Vec<bool>,
    /// About the time that all trains need one after another.
    horizon: Linear,
}

impl Easiness {
    pub fn new(system: &System) -> Self {
        // Each term, how many trains have it, and whether it bounds a difference from below only.
        let mut terms: Vec<(&Linear, usize, bool)> = Vec::new();
        let distinct = DistinctGraphs::new(system);
        let mut users = vec![0; distinct.graphs.len()];
        distinct.of_train.iter().for_each(|&position| users[position] += 1);
        for (graph, users) in std::iter::zip(&distinct.graphs, users) {
            let durations = graph.steps.iter().flat_map(|step| &step.duration.candidates);
            let buffers = graph.holds.iter().flat_map(|hold| &hold.buffers);
            terms.extend(durations.chain(buffers).map(|term| (term, users, false)));
        }
        let shifts = system.trains.iter().flat_map(|train| &train.copy_of).map(|original| &original.shift);
        let closures = system.closures.iter().flat_map(|closure| [&closure.from, &closure.to]);
        terms.extend(shifts.chain(closures).map(|term| (term, 1, false)));
        let comparisons = system.constraints.iter().flat_map(|constraint| constraint.comparisons());
        terms.extend(comparisons.map(|comparison| (&comparison.least, 1, true)));
        let count = system.parameters.len();
        let (mut loosens, mut tightens) = (vec![false; count], vec![false; count]);
        let (mut constant, mut slopes) = (Number::ONE, Vec::new());
        for (term, users, is_bound) in terms {
            if *term.constant() > Number::ZERO {
                constant += Number::from(term.constant().ceil() * users);
            }
            for (id, factor) in term.terms() {
                if is_bound && *factor < Number::ZERO {
                    loosens[id.index()] = true;
                } else {
                    tightens[id.index()] = true;
                    slopes.push((*id, factor.clone().max(Number::ZERO) * Number::from(users)));
                }
            }
        }
        let deadlines =
            std::iter::zip(loosens, tightens).map(|(loosens, tightens)| loosens && !tightens).collect();
        Self { deadlines, horizon: Linear::new(constant, slopes) }
    }

    /// The sum of the deadlines, or of the other parameters.
    fn sum(&self, of_deadlines: bool) -> Form {
        Form::dense(Integer::ZERO, self.deadlines.iter().map(|&is| Integer::from(is == of_deadlines)))
    }

    /// The point of the cell with the greatest `focus`, and among those the easiest.
    pub fn choose(&self, cell: &mut Cell, focus: &Form) -> Point {
        let objectives = [focus.clone(), -&self.sum(false), self.sum(true)];
        if cell.climb(&objectives) {
            return cell.point(MARGIN_BASE);
        }
        // A deadline without a bound is put far enough away to be met, or at least twice as far as it must be.
        cell.climb(&objectives[..2]);
        let near = cell.point(MARGIN_BASE).to_numbers();
        let horizon = self.horizon.at(&near).ceil();
        let cap = |axis: usize| {
            let far = Form::constant(near[axis].ceil() * 2 + &horizon);
            Inequality::new(&far - &Form::coordinate(axis), false)
        };
        let caps = (0..near.len()).filter(|&axis| self.deadlines[axis]).map(cap);
        let mut capped = cell.clone().cut(caps).unwrap_or_else(|| cell.clone());
        capped.climb(&objectives);
        capped.point(MARGIN_BASE)
    }

    /// The easiest point above `point`, by the first deadline, that lies in none of `pieces`.
    pub fn lift<'a>(&self, point: &Point, pieces: impl Iterator<Item = &'a [Inequality]>) -> Option<Point> {
        let axis = self.deadlines.iter().position(|&is_deadline| is_deadline)?;
        let entry = |piece: &[Inequality]| {
            let mut rise = Number::ZERO;
            for row in piece.iter().filter(|row| !row.holds_at(point)) {
                let factor = Some(row.form.coefficient(axis)).filter(|factor| **factor > Integer::ZERO)?;
                let margin = Number::from_parts((!row.strict).into(), MARGIN_BASE.into());
                rise = rise.max((point.fraction(-row.form.at(point)) - margin) / factor);
            }
            Some(rise)
        };
        let mut values = point.to_numbers();
        values[axis] += pieces.filter_map(entry).min()?;
        Some(Point::from_numbers(&values))
    }

    /// The first point outside `piece` when one deadline of `point` shrinks, or else another parameter grows.
    pub fn just_beyond(&self, piece: &[Inequality], point: &Point) -> Option<Point> {
        let blocks = |row: &Inequality, axis: usize| {
            let factor = row.form.coefficient(axis);
            if self.deadlines[axis] { *factor > Integer::ZERO } else { *factor < Integer::ZERO }
        };
        let axis = self.deadlines.iter().position(|&is_deadline| is_deadline).unwrap_or(0);
        let shift = |row: &Inequality| {
            let margin = Number::from_parts((!row.strict).into(), MARGIN_BASE.into());
            (point.fraction(row.form.at(point)) + margin) / row.form.coefficient(axis)
        };
        let shifts = piece.iter().filter(|row| blocks(row, axis)).map(shift);
        let shift = if *self.deadlines.get(axis)? { shifts.min()? } else { shifts.max()? };
        let mut values = point.to_numbers();
        values[axis] -= shift;
        Some(Point::from_numbers(&values))
    }
}
