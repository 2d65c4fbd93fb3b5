//! A box around a polyhedron, which tells at a glance that most others lie elsewhere.

use rail_model::{Integer, Number};

use super::Cell;
use crate::Form;

/// Each side costs a linear program, and a few axes tell enough.
const AXES: usize = 3;
const TICKS_PER_UNIT: u32 = 1 << 16;

/// The least and the greatest value on each of the first axes, rounded outwards.
#[derive(Clone, Copy)]
pub(super) struct Extent([[i64; 2]; AXES]);

impl Extent {
    pub const EVERYWHERE: Self = Self([[i64::MIN, i64::MAX]; AXES]);

    pub fn of(mut cell: Cell) -> Self {
        let mut extent = Self::EVERYWHERE;
        for (axis, [low, high]) in extent.0.iter_mut().enumerate().take(cell.dimension()) {
            let mut most = |form: &Form| -> Option<i64> {
                let ticks: Integer = (cell.maximize(form)?.value * Number::from(TICKS_PER_UNIT)).ceil();
                ticks.try_into().ok()
            };
            let coordinate = Form::coordinate(axis);
            *low = most(&-&coordinate).and_then(i64::checked_neg).unwrap_or(i64::MIN);
            *high = most(&coordinate).unwrap_or(i64::MAX);
        }
        extent
    }

    pub fn touches(&self, other: &Self) -> bool {
        std::iter::zip(self.0, other.0).all(|(own, other)| own[0] <= other[1] && other[0] <= own[1])
    }
}
