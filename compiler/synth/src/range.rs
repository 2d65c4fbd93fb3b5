//! The values that one parameter takes in a region.

use rail_model::{Interval, Limit, Number, ParameterId, Piece, Region, System};
use rail_solver::{Form, Inequality};

use crate::domain::domain;

/// Disjoint intervals in rising order. For a speed `v` they hold the values of `1/v`.
pub fn parameter_range(system: &System, region: &Region, parameter: ParameterId) -> Vec<Interval> {
    let domain = domain(&system.parameters);
    let axis = Form::coordinate(parameter.index());
    let shadow = |piece: &Piece| {
        let mut cell = domain.clone().cut(piece.iter().flat_map(Inequality::from_row))?;
        let low = cell.maximize(&-&axis).map(|end| Limit { value: -end.value, open: !end.attained });
        let high = cell.maximize(&axis).map(|end| Limit { value: end.value, open: !end.attained });
        Some(Interval { low, high })
    };
    let mut shadows: Vec<Interval> = region.pieces.iter().filter_map(shadow).collect();
    shadows.sort_by_key(|interval| interval.low.clone().map(|low| (low.value, low.open)));
    shadows.dedup_by(|next, kept| {
        let touches = match (&kept.high, &next.low) {
            (Some(end), Some(start)) => {
                start.value < end.value || (start.value == end.value && !(start.open && end.open))
            }
            _ => true,
        };
        if touches && reach(next) > reach(kept) {
            kept.high = next.high.take();
        }
        touches
    });
    shadows
}

/// Orders upper ends.
fn reach(interval: &Interval) -> (bool, Option<(&Number, bool)>) {
    (interval.high.is_none(), interval.high.as_ref().map(|high| (&high.value, !high.open)))
}
