//! The times of a train that brakes, by numeric integration and not by the closed form.

use rail_model::{Number, Rates};

/// Into how many cells a step is cut. Only a cell in which the train changes its driving is inexact.
const CELLS: usize = 4096;
/// What those few cells may be off by, in milliseconds.
const TOLERANCE: f64 = 0.5;

/// What one step covers.
pub struct Ground {
    pub distance: Number,
    /// The reciprocal of the speed limit.
    pub pace: Number,
}

/// The least and the most that each step's time can be, once rounded up to a whole millisecond. Step `i`
/// leads from event `i` to the next, and `rests` says at which events the train stands.
pub fn times(steps: &[Ground], rests: &[bool], rates: &Rates) -> Vec<[Number; 2]> {
    let float = |number: &Number| number.to_f64().value();
    let widths: Vec<f64> = steps.iter().map(|step| float(&step.distance) / CELLS as f64).collect();

    // The squared speed at each edge of a cell: at most the limits on both sides, and 0 at a rest.
    let mut squares = vec![f64::INFINITY; steps.len() * CELLS + 1];
    for (position, step) in steps.iter().enumerate() {
        let limit = float(&step.pace).powi(-2);
        squares[position * CELLS..=(position + 1) * CELLS]
            .iter_mut()
            .for_each(|square| *square = square.min(limit));
    }
    (0..rests.len()).filter(|&event| rests[event]).for_each(|event| squares[event * CELLS] = 0.0);

    // Then at most what accelerating from the edge before gives, and what braking to the next allows.
    let (gain, loss) = (2.0 * float(&rates.acceleration), 2.0 * float(&rates.braking));
    for cell in 0..squares.len() - 1 {
        squares[cell + 1] = squares[cell + 1].min(squares[cell] + gain * widths[cell / CELLS]);
    }
    for cell in (0..squares.len() - 1).rev() {
        squares[cell] = squares[cell].min(squares[cell + 1] + loss * widths[cell / CELLS]);
    }

    let bounds = |(position, &width): (usize, &f64)| {
        if width == 0.0 {
            return [Number::ZERO; 2];
        }
        let cells = squares[position * CELLS..=(position + 1) * CELLS].windows(2);
        let seconds: f64 = cells.map(|edges| 2.0 * width / (edges[0].sqrt() + edges[1].sqrt())).sum();
        [-TOLERANCE, TOLERANCE]
            .map(|error| Number::from((seconds * 1e3 + error).ceil() as i64) / Number::from(1000))
    };
    widths.iter().enumerate().map(bounds).collect()
}
