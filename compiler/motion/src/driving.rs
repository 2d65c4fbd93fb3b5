//! How long a train that accelerates and brakes needs for one step, rounded up to a whole millisecond.
//!
//! It speeds up to a peak, holds that if it is the limit, and brakes. The time is a fraction plus multiples of
//! three square roots. Floating point settles its rounding only when it lies far from a whole millisecond,
//! by a margin that covers every rounding error. All other cases are decided with integers.

use dashu_base::SquareRoot;
use dashu_int::UBig;
use rail_model::{Integer, Number, Rates};

/// One step. Speeds are given squared, as multiples of `1 / scale`.
pub(crate) struct Drive<'a> {
    pub distance: &'a Number,
    pub limit: &'a UBig,
    pub start: &'a UBig,
    pub end: &'a UBig,
}

pub(crate) struct Driver<'a> {
    rates: &'a Rates,
    scale: &'a UBig,
    /// The acceleration, the braking and the scale, unless floating point cannot be trusted with them.
    rough: Option<[f64; 3]>,
}

/// The estimate takes under 50 operations, each off by at most 2^-53 of a term that the margin counts.
const RELATIVE_MARGIN: f64 = 1e-12;

/// Products of a few values in this range neither overflow nor underflow.
const TRUSTED: std::ops::Range<f64> = 1e-40..1e40;

impl<'a> Driver<'a> {
    pub fn new(rates: &'a Rates, scale: &'a UBig) -> Self {
        let rough =
            [rates.acceleration.to_f64().value(), rates.braking.to_f64().value(), scale.to_f64().value()];
        Self {
            rates,
            scale,
            rough: Some(rough).filter(|all| all.iter().all(|value| TRUSTED.contains(value))),
        }
    }

    pub fn milliseconds(&self, drive: &Drive<'_>) -> Integer {
        if drive.distance.is_zero() {
            return Integer::ZERO;
        }
        self.estimate(drive).map_or_else(|| self.exactly(drive), Integer::from)
    }

    /// The answer, if floating point proves it.
    fn estimate(&self, drive: &Drive<'_>) -> Option<u64> {
        let [acceleration, braking, scale] = self.rough?;
        let distance =
            drive.distance.numerator().to_f64().value() / drive.distance.denominator().to_f64().value();
        let [limit, start, end] =
            [drive.limit, drive.start, drive.end].map(|square| square.to_f64().value() / scale);
        if !TRUSTED.contains(&distance) || !TRUSTED.contains(&limit) {
            return None;
        }
        let meeting = 2.0 * acceleration * braking * distance + braking * start + acceleration * end;
        let peak = limit.min(meeting / (acceleration + braking));
        let cruise = distance - (peak - start) / (2.0 * acceleration) - (peak - end) / (2.0 * braking);
        let ramps = (peak.sqrt() - start.sqrt()) / acceleration + (peak.sqrt() - end.sqrt()) / braking;
        let time = ramps + cruise / limit.sqrt();

        // No term of the sum is larger than this.
        let magnitude = peak.sqrt() / acceleration + peak.sqrt() / braking + distance / limit.sqrt();
        let [low, high] =
            [-1.0, 1.0].map(|sign| (1000.0 * (time + sign * RELATIVE_MARGIN * magnitude)).ceil());
        (low == high && high < 1e15).then_some(high as u64)
    }

    fn exactly(&self, drive: &Drive<'_>) -> Integer {
        let Rates { acceleration, braking } = self.rates;
        let square = |scaled: &UBig| Number::from_parts(scaled.clone().into(), self.scale.clone());
        let (limit, thousand) = (square(drive.limit), Number::from(1000));
        let mut time = RootSum::default();
        if drive.start == drive.limit && drive.end == drive.limit {
            time.add(thousand * drive.distance / &limit, &limit);
            return time.ceiling();
        }

        let (start, end, two) = (square(drive.start), square(drive.end), Number::from(2));
        let meeting = &two * acceleration * braking * drive.distance + braking * &start + acceleration * &end;
        let peak = (meeting / (acceleration + braking)).min(limit.clone());
        let cruise =
            drive.distance - (&peak - &start) / (&two * acceleration) - (&peak - &end) / (&two * braking);
        time.add(&thousand / acceleration + &thousand / braking, &peak);
        time.add(-(&thousand / acceleration), &start);
        time.add(-(&thousand / braking), &end);
        time.add(thousand * cruise / &limit, &limit);
        time.ceiling()
    }
}

/// A fraction plus multiples of square roots, none of which is a fraction or a fraction times another.
///
/// Such roots are linearly independent, so the sum is irrational as soon as one has a factor.
#[derive(Default)]
struct RootSum {
    fraction: Number,
    /// Each factor with what stands under its root.
    roots: Vec<(Number, UBig)>,
}

impl RootSum {
    /// Adds `factor * sqrt(square)`.
    fn add(&mut self, factor: Number, square: &Number) {
        // sqrt(n / d) = sqrt(n * d) / d
        let radicand = square.numerator().clone().into_parts().1 * square.denominator();
        let factor = factor / square.denominator();
        if let Some(root) = whole_root(&radicand) {
            self.fraction += factor * root;
            return;
        }
        for (known_factor, known) in &mut self.roots {
            // sqrt(x) = sqrt(x * k) / k * sqrt(k)
            if let Some(root) = whole_root(&(&radicand * &*known)) {
                *known_factor += factor * root / &*known;
                return;
            }
        }
        self.roots.push((factor, radicand));
    }

    /// Narrows an interval around the sum until no whole number lies in it, which ends as the sum is either
    /// known exactly or irrational.
    fn ceiling(&self) -> Integer {
        let mut bits: usize = 64;
        loop {
            let (mut low, mut high) = (self.fraction.clone(), self.fraction.clone());
            for (factor, radicand) in &self.roots {
                let below = (radicand << (2 * bits)).sqrt();
                let ends = [&below + UBig::ONE, below];
                let [a, b] = ends.map(|root| factor * Number::from_parts(root.into(), UBig::ONE << bits));
                low += (&a).min(&b);
                high += a.max(b);
            }
            if low.ceil() == high.ceil() {
                return high.ceil();
            }
            bits *= 2;
        }
    }
}

fn whole_root(square: &UBig) -> Option<UBig> {
    Some(square.sqrt()).filter(|root| root * root == *square)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(numerator: i64, denominator: u64) -> Number {
        Number::from_parts(numerator.into(), denominator.into())
    }

    #[test]
    fn the_estimate_never_contradicts_the_exact_time() {
        let (rates, scale) = (Rates { acceleration: fraction(1, 2), braking: fraction(4, 5) }, UBig::ONE);
        let driver = Driver::new(&rates, &scale);
        let (mut proved, mut left_open) = (0, 0);
        for distance in [1, 25, 100, 333, 1000] {
            for (start, end) in
                (0..=400).step_by(25).flat_map(|start| (0..=400).step_by(20).map(move |end| (start, end)))
            {
                if end > start + distance || 5 * start > 5 * end + 8 * distance {
                    continue;
                }
                let [limit, start, end] = [400u32, start, end].map(UBig::from);
                let drive = Drive { distance: &distance.into(), limit: &limit, start: &start, end: &end };
                match driver.estimate(&drive) {
                    Some(estimate) => {
                        assert_eq!(Integer::from(estimate), driver.exactly(&drive));
                        proved += 1;
                    }
                    None => left_open += 1,
                }
            }
        }
        assert!(proved > 500 && left_open > 5, "{proved} proved, {left_open} left open");
    }

    #[test]
    fn a_hair_above_a_whole_millisecond_rounds_up() {
        // From rest to rest over 100 m at 1 m/s² takes exactly 20 s.
        let (rates, scale) = (Rates { acceleration: Number::ONE, braking: Number::ONE }, UBig::ONE);
        let hair = Number::from_parts(Integer::ONE, UBig::from(10u8).pow(60));
        let time = |distance: Number| {
            let drive =
                Drive { distance: &distance, limit: &900u32.into(), start: &UBig::ZERO, end: &UBig::ZERO };
            Driver::new(&rates, &scale).milliseconds(&drive)
        };
        assert_eq!(time(Number::from(100) - &hair), 20_000.into());
        assert_eq!(time(Number::from(100)), 20_000.into());
        assert_eq!(time(Number::from(100) + &hair), 20_001.into());
    }

    #[test]
    fn roots_that_cancel_leave_a_whole_number() {
        let mut sum = RootSum::default();
        sum.add(Number::from(1), &Number::from(18));
        sum.add(Number::from(-1), &Number::from(8));
        sum.add(Number::from(-2), &fraction(1, 2));
        sum.add(Number::from(3), &Number::from(4));
        assert_eq!(sum.ceiling(), 6.into());
    }
}
