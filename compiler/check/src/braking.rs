//! How long a train that accelerates and brakes needs for each step.
//!
//! The square of its speed is piecewise linear in distance, and so rational at every event. Only the times
//! need roots, which are narrowed until the rounding to a millisecond is certain.

use dashu_base::SquareRoot;
use dashu_int::UBig;
use rail_model::{Number, Rates};

/// One step, as the driver sees it.
pub(crate) struct Section {
    pub distance: Number,
    /// The highest speed allowed.
    pub limit: Number,
}

/// The time for each section, rounded up to a millisecond. Section `i` leads from event `i` to the next,
/// and `is_at_rest` has an entry for each event.
pub(crate) fn driving_times(sections: &[Section], is_at_rest: &[bool], rates: &Rates) -> Vec<Number> {
    // At an event the limits on both sides of it apply.
    let mut squares: Vec<Number> = Vec::with_capacity(is_at_rest.len());
    for (event, &rests) in is_at_rest.iter().enumerate() {
        let around = &sections[event.saturating_sub(1)..sections.len().min(event + 1)];
        let limit = around.iter().map(|section| &section.limit).min().filter(|_| !rests);
        squares.push(limit.map_or(Number::ZERO, Number::sqr));
    }

    // The train is no faster than it can have become, nor too fast to brake for what lies ahead.
    let (gain, loss) = (&rates.acceleration * Number::from(2), &rates.braking * Number::from(2));
    for (index, section) in sections.iter().enumerate() {
        let reached = &squares[index] + &gain * &section.distance;
        squares[index + 1] = reached.min(squares[index + 1].clone());
    }
    for (index, section) in sections.iter().enumerate().rev() {
        let safe = &squares[index + 1] + &loss * &section.distance;
        squares[index] = safe.min(squares[index].clone());
    }

    let ends = squares.windows(2);
    sections.iter().zip(ends).map(|(section, ends)| time_for(section, &ends[0], &ends[1], rates)).collect()
}

/// The train speeds up, runs at the limit if it gets there, and brakes. `start` and `end` are squared speeds.
fn time_for(section: &Section, start: &Number, end: &Number, rates: &Rates) -> Number {
    let Section { distance, limit } = section;
    let Rates { acceleration, braking } = rates;
    if distance.is_zero() {
        return Number::ZERO;
    }
    let two = Number::from(2);
    let where_curves_meet = (&two * acceleration * braking * distance + braking * start + acceleration * end)
        / (acceleration + braking);
    let peak = where_curves_meet.min(limit.sqr());
    let phases = [(start, acceleration), (end, braking)];
    let phases = || phases.into_iter().filter(|(square, _)| **square < peak);
    let at_limit =
        phases().fold(distance.clone(), |rest, (square, rate)| rest - (&peak - square) / (&two * rate));
    let cruising = at_limit / limit;

    // Each phase takes its change of speed divided by its rate. The sum is rational only if each root is,
    // and then the bounds are equal. Otherwise it is no whole millisecond, so the loop ends.
    let mut bits = 32;
    loop {
        let (mut least, mut most) = (cruising.clone(), cruising.clone());
        for (square, rate) in phases() {
            let ([top_low, top_high], [low, high]) = (root_between(&peak, bits), root_between(square, bits));
            least += (top_low - high) / rate;
            most += (top_high - low) / rate;
        }
        let [least, most] = [least, most].map(|seconds| (seconds * Number::from(1000)).ceil());
        if least == most {
            return Number::from_parts(most, UBig::from(1000_u32));
        }
        bits *= 2;
    }
}

/// Bounds on the root that are at most `2^-bits` apart, and equal when it is rational.
fn root_between(square: &Number, bits: usize) -> [Number; 2] {
    // The root of n / d is the root of n * d, divided by d.
    let (_, numerator) = square.numerator().clone().into_parts();
    let scaled = (numerator * square.denominator()) << (2 * bits);
    let below = scaled.sqrt();
    let above = if below.sqr() == scaled { below.clone() } else { &below + UBig::ONE };
    [below, above].map(|root| Number::from_parts(root.into(), square.denominator() << bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn milliseconds(sections: &[(u32, u32)], is_at_rest: &[bool]) -> Vec<Number> {
        let section =
            |&(distance, limit): &(u32, u32)| Section { distance: distance.into(), limit: limit.into() };
        let sections: Vec<_> = sections.iter().map(section).collect();
        let rates = Rates { acceleration: Number::ONE, braking: Number::ONE / Number::from(2) };
        let times = driving_times(&sections, is_at_rest, &rates);
        times.into_iter().map(|time| time * Number::from(1000)).collect()
    }

    #[test]
    fn a_whole_millisecond_is_not_rounded_up() {
        // 20 s for 200 m, 400 m at 20 m/s, and 40 s for 400 m.
        assert_eq!(milliseconds(&[(1000, 20)], &[true, true]), [80_000.into()]);
    }

    #[test]
    fn an_irrational_time_is_rounded_up() {
        // The root of 200 is 14.1421...
        assert_eq!(milliseconds(&[(100, 50)], &[true, false]), [14_143.into()]);
    }

    #[test]
    fn braking_begins_several_steps_ahead() {
        // From 20 m/s it takes 400 m to stop: 20 s down to 10 m/s, and 20 s for the last 100 m.
        let times = milliseconds(&[(100, 20), (300, 20), (100, 20)], &[false, false, false, true]);
        assert_eq!(times, [5_000, 20_000, 20_000].map(Number::from));
    }
}
