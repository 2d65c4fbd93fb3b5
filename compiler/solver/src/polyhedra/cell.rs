//! A non-empty polyhedron together with one of its corners, which the simplex method moves.
//!
//! A strict row must hold by an infinitesimal margin (Dutertre and de Moura), pivots stay whole
//! (Bareiss), and the least index always goes first, so that no search cycles (Bland).
//!
//! Invariant: `x = (corner + margin * drift + sum(slack[j] * rays[j])) / denominator`, where `slack[j]`
//! belongs to the row `basis[j]`, and all rows hold where those slacks are 0.

use std::sync::Arc;

use rail_model::{Integer, Number};

use super::Polyhedron;
use crate::{Form, Inequality, Point};

#[derive(Clone, Debug)]
pub struct Cell {
    /// The first rows say that each coordinate is at least 0.
    rows: Vec<Arc<Inequality>>,
    basis: Vec<usize>,
    corner: Point,
    drift: Vec<Integer>,
    rays: Vec<Vec<Integer>>,
}

/// The least upper bound of a form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extremum {
    pub value: Number,
    pub attained: bool,
}

/// A whole part and a multiple of the margin. The derived order is the true one.
type Slack = (Integer, Integer);

/// To sift more rows than this by halves alone would take time that grows with their square.
const FEW_ROWS: usize = 64;

const NO_SLACK: Slack = (Integer::ZERO, Integer::ZERO);

impl Cell {
    pub fn orthant(dimension: usize) -> Self {
        let unit = |axis: usize| (0..dimension).map(|index| Integer::from(index == axis)).collect();
        Self {
            rows: (0..dimension)
                .map(|axis| Arc::new(Inequality::new(Form::coordinate(axis), false)))
                .collect(),
            basis: (0..dimension).collect(),
            corner: Point { numerators: vec![Integer::ZERO; dimension], denominator: Integer::ONE },
            drift: vec![Integer::ZERO; dimension],
            rays: (0..dimension).map(unit).collect(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The rows that were added to the orthant.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &Inequality> + ExactSizeIterator {
        self.rows[self.dimension()..].iter().map(|row| &**row)
    }

    pub fn contains(&self, point: &Point) -> bool {
        self.rows.iter().all(|row| row.holds_at(point))
    }

    /// The part in which all `rows` hold, unless it is empty.
    pub fn with<'a>(&self, rows: impl IntoIterator<Item = &'a Inequality>) -> Option<Self> {
        self.clone().cut(rows.into_iter().cloned())
    }

    pub fn cut(mut self, rows: impl IntoIterator<Item = Inequality>) -> Option<Self> {
        let mut unchecked = self.rows.len();
        self.rows.extend(rows.into_iter().map(Arc::new));
        while let Some(row) = (unchecked..self.rows.len()).find(|&row| self.breaks(row)) {
            let helps = |&ray: &usize| self.rows[row].form.along(&self.rays[ray]) > Integer::ZERO;
            let ray = (0..self.dimension()).filter(helps).min_by_key(|&ray| self.basis[ray])?;
            self.pivot(row, ray);
            unchecked = 0;
        }
        Some(self)
    }

    /// The part in which `row` fails, unless it is empty.
    pub fn violating(&self, row: &Inequality) -> Option<Self> {
        self.clone().cut([row.negated()])
    }

    pub fn is_within(&self, rows: &[Inequality]) -> bool {
        rows.iter().all(|row| self.violating(row).is_none())
    }

    /// Disjoint cells that make up what lies outside `polyhedron`.
    pub fn minus(self, polyhedron: &[Inequality]) -> Vec<Self> {
        let mut outside = Vec::new();
        let mut inside = self;
        for row in polyhedron {
            let Some(part) = inside.violating(row) else { continue };
            outside.push(part);
            match inside.cut([row.clone()]) {
                Some(rest) => inside = rest,
                None => break,
            }
        }
        outside
    }

    /// The `rows` that the cell and the other rows do not imply. Earlier rows are the first to go.
    pub fn needed_rows(&self, rows: Polyhedron) -> Polyhedron {
        let mut needed = Vec::new();
        self.sift(&if rows.len() > FEW_ROWS { self.thin_out(rows) } else { rows }, &mut needed);
        needed
    }

    /// Drops rows that others imply. A long refutation has thousands, and all but a few go here. They come
    /// sorted, each a little tighter than the last, so they are visited in a scattered order.
    fn thin_out(&self, rows: Polyhedron) -> Polyhedron {
        let mut scattered: Vec<usize> = (0..rows.len()).collect();
        scattered.sort_unstable_by_key(|index| index.reverse_bits());
        let (mut cell, mut is_kept) = (Some(self.clone()), vec![true; rows.len()]);
        for index in scattered {
            let Some(inside) = &cell else { break };
            is_kept[index] = inside.violating(&rows[index]).is_some();
            if is_kept[index] {
                cell = inside.with([&rows[index]]);
            }
        }
        std::iter::zip(rows, is_kept).filter_map(|(row, is_kept)| is_kept.then_some(row)).collect()
    }

    /// Halves the rows, so that each is tested against the others with few cuts in all.
    fn sift(&self, rows: &[Inequality], needed: &mut Polyhedron) {
        match rows {
            [] => {}
            [row] => needed.extend(self.violating(row).map(|_| row.clone())),
            _ => {
                let (first, second) = rows.split_at(rows.len() / 2);
                let start = needed.len();
                if let Some(cell) = self.with(second) {
                    cell.sift(first, needed);
                }
                if let Some(cell) = self.with(&needed[start..]) {
                    cell.sift(second, needed);
                }
            }
        }
    }

    /// The bound of `objective`, or `None` when it has none. The corner moves to where it is reached.
    pub fn maximize(&mut self, objective: &Form) -> Option<Extremum> {
        self.climb(std::slice::from_ref(objective)).then(|| Extremum {
            value: self.corner.fraction(objective.at(&self.corner)),
            attained: objective.along(&self.drift).is_zero(),
        })
    }

    /// Moves to the corner that is best for the first objective, then the second, and so on. False when
    /// there is no best.
    pub fn climb(&mut self, objectives: &[Form]) -> bool {
        loop {
            let improves = |&ray: &usize| {
                let mut rates = objectives.iter().map(|objective| objective.along(&self.rays[ray]));
                rates.find(|rate| !rate.is_zero()).is_some_and(|rate| rate > Integer::ZERO)
            };
            let Some(ray) = (0..self.dimension()).filter(improves).min_by_key(|&ray| self.basis[ray]) else {
                return true;
            };
            let Some(row) = self.first_row_hit(ray) else { return false };
            self.pivot(row, ray);
        }
    }

    /// The rows that stop `objective` from growing at the corner that [`maximize`](Self::maximize) found.
    pub fn binding_rows(&self, objective: &Form) -> Vec<&Inequality> {
        let binds = |&ray: &usize| !objective.along(&self.rays[ray]).is_zero();
        (0..self.dimension()).filter(binds).map(|ray| &*self.rows[self.basis[ray]]).collect()
    }

    /// A point of the cell at its corner. It keeps a margin of `1 / base^k` from strict rows, with the
    /// least `k` of at least 1 that fits.
    pub fn point(&self, base: u32) -> Point {
        if self.drift.iter().all(Integer::is_zero) {
            return self.corner.clone().reduced();
        }
        let mut fineness = Integer::from(base);
        for (whole, margins) in (0..self.rows.len()).map(|row| self.slack(row)) {
            while &whole * &fineness + &margins < Integer::ZERO {
                fineness *= base;
            }
        }
        let numerators =
            std::iter::zip(&self.corner.numerators, &self.drift).map(|(x, drift)| x * &fineness + drift);
        Point { numerators: numerators.collect(), denominator: &self.corner.denominator * fineness }.reduced()
    }

    fn breaks(&self, row: usize) -> bool {
        self.rows[row].form.sign_at(&self.corner).then_with(|| self.slack(row).cmp(&NO_SLACK)).is_lt()
    }

    fn slack(&self, row: usize) -> Slack {
        let Inequality { form, strict } = &*self.rows[row];
        let drift = form.along(&self.drift);
        (form.at(&self.corner), if *strict { drift - &self.corner.denominator } else { drift })
    }

    fn first_row_hit(&self, ray: usize) -> Option<usize> {
        let approached = (0..self.rows.len()).filter_map(|row| {
            let speed = -self.rows[row].form.along(&self.rays[ray]);
            (speed > Integer::ZERO).then(|| (row, self.slack(row), speed))
        });
        let nearest = approached.min_by(|(_, a, a_speed), (_, b, b_speed)| {
            (&a.0 * b_speed).cmp(&(&b.0 * a_speed)).then_with(|| (&a.1 * b_speed).cmp(&(&b.1 * a_speed)))
        });
        nearest.map(|(row, ..)| row)
    }

    /// Moves along `ray` until `row` is tight, and makes it the basis row of that ray.
    fn pivot(&mut self, row: usize, ray: usize) {
        let (whole, margins) = self.slack(row);
        let form = &self.rows[row].form;
        let mut direction = std::mem::take(&mut self.rays[ray]);
        let mut rate = form.along(&direction);
        if rate < Integer::ZERO {
            rate = -rate;
            direction.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let denominator = &self.corner.denominator;
        let keeps_scale = rate == *denominator;
        let shift = |vector: &mut [Integer], amount: &Integer| {
            for (entry, step) in vector.iter_mut().zip(&direction) {
                // Most rows have few terms and unit factors, and then most entries stay as they are.
                if !(amount.is_zero() || step.is_zero()) || !(keeps_scale || entry.is_zero()) {
                    *entry = (&*entry * &rate - amount * step) / denominator;
                }
            }
        };
        shift(&mut self.corner.numerators, &whole);
        shift(&mut self.drift, &margins);
        for other in self.rays.iter_mut().filter(|other| !other.is_empty()) {
            let amount = form.along(other);
            shift(other, &amount);
        }
        self.rays[ray] = direction;
        self.basis[ray] = row;
        self.corner.denominator = rate;
    }
}
