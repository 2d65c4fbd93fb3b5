//! A region with some of its parameters projected away: the values of the others that suit any of theirs.

use std::sync::atomic::AtomicBool;

use rail_model::{Integer, ParameterId, Region, System};
use rail_solver::{Cell, Inequality, Polyhedron, merge_pieces};

use crate::domain::domain;

/// The exact shadow of the region on the parameters that are `kept`, and whether it is in its shortest form.
/// After a stop, the pieces that had not been projected yet are missing, and the result is `Err`.
pub fn project_region(
    system: &System,
    region: &Region,
    kept: &[ParameterId],
    stop: &AtomicBool,
) -> Result<(Region, bool), Region> {
    let domain = domain(&system.parameters);
    let bounds: Polyhedron = system.domain().iter().flat_map(Inequality::from_row).collect();
    let dropped: Vec<usize> =
        (0..system.parameters.len()).filter(|&index| !kept.contains(&ParameterId::new(index))).collect();
    let mut shadows = Vec::new();
    for piece in &region.pieces {
        let rows = piece.iter().flat_map(Inequality::from_row).collect();
        match shadow(&domain, &bounds, rows, dropped.clone(), stop) {
            Some(shadow) => shadows.push(shadow),
            None => return Err(Region { pieces: merge_pieces(&domain, shadows, None, stop).0 }),
        }
    }
    let (pieces, is_shortest) = merge_pieces(&domain, shadows, None, stop);
    Ok((Region { pieces }, is_shortest))
}

/// Fourier and Motzkin's elimination. `None` after a stop.
fn shadow(
    domain: &Cell,
    bounds: &[Inequality],
    mut rows: Polyhedron,
    mut dropped: Vec<usize>,
    stop: &AtomicBool,
) -> Option<Polyhedron> {
    let is_lower = |row: &Inequality, axis: usize| *row.form.coefficient(axis) > Integer::ZERO;
    let is_upper = |row: &Inequality, axis: usize| *row.form.coefficient(axis) < Integer::ZERO;
    loop {
        // The parameter that makes the fewest new rows goes first.
        let pairs = |axis: usize| {
            rows.iter().filter(|row| is_lower(row, axis)).count()
                * rows.iter().filter(|row| is_upper(row, axis)).count()
        };
        let Some(next) = (0..dropped.len()).min_by_key(|&at| pairs(dropped[at])) else { return Some(rows) };
        let axis = dropped.swap_remove(next);
        let is_free = |row: &Inequality| row.form.coefficient(axis).is_zero();
        if rows.iter().all(is_free) {
            continue;
        }
        rail_solver::Stopped::check(stop).ok()?;
        // A value exists exactly when each of its lower bounds lies below each upper one, its domain's included.
        let (mut remaining, mut own): (Polyhedron, Polyhedron) = rows.into_iter().partition(is_free);
        own.extend(bounds.iter().filter(|row| !is_free(row)).cloned());
        for lower in own.iter().filter(|row| is_lower(row, axis)) {
            for upper in own.iter().filter(|row| is_upper(row, axis)) {
                let (rise, fall) = (lower.form.coefficient(axis), upper.form.coefficient(axis));
                let form = upper.form.combine(&lower.form, |upper, lower| upper * rise - lower * fall);
                remaining.push(Inequality::new(form, lower.strict || upper.strict));
            }
        }
        remaining.sort();
        remaining.dedup();
        rows = domain.needed_rows(remaining);
    }
}
