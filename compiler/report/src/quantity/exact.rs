//! Each kind of quantity in the form that a model, and `--set`, read back.
//!
//! Everything here is exact, except `fixed` and the functions with `rounded` in their name.

use rail_model::{Integer, Number};

/// A decimal with more places than this is written as a fraction.
const MOST_DECIMALS: usize = 6;
const MINUTE: u32 = 60;
pub(super) const HOUR: u32 = 3600;

/// `7`, `2.35` or `-7/3`.
pub fn number(value: &Number) -> String {
    decimals(value).map_or_else(|| value.to_string(), |places| fixed(value, places))
}

/// `45 s`, `90 s`, `4 min`, `3 min 6 s` or `1 h 5 min`.
pub fn duration(seconds: &Number) -> String {
    if *seconds < Number::ZERO {
        return format!("-{}", duration_in_one_unit(&-seconds));
    }
    if *seconds < Number::from(2 * MINUTE) || decimals(seconds).is_none() {
        return duration_in_one_unit(seconds);
    }
    let (hours, minutes, seconds) = split_time(seconds);
    let parts = [(Number::from(hours), "h"), (Number::from(minutes), "min"), (seconds, "s")];
    let parts = parts.iter().filter(|(count, _)| !count.is_zero());
    parts.map(|(count, unit)| format!("{} {unit}", number(count))).collect::<Vec<_>>().join(" ")
}

/// `2 h`, `4 min` or `186 s`: for sums, where `- 3 min 6 s` could be misread.
pub fn duration_in_one_unit(seconds: &Number) -> String {
    let whole = [(HOUR, "h"), (MINUTE, "min")].into_iter().find_map(|(size, unit)| {
        let count = seconds / Number::from(size);
        (count.is_int() && !count.is_zero()).then(|| format!("{count} {unit}"))
    });
    whole.unwrap_or_else(|| with_unit(seconds, "s"))
}

/// `08:15`, `08:21:47.6` or `08:21:47 + 1 s / 3`. Hours may pass 23.
pub fn clock(seconds: &Number) -> String {
    if *seconds < Number::ZERO {
        return duration(seconds);
    }
    let (hours, minutes, rest) = split_time(seconds);
    match decimals(&rest) {
        _ if rest.is_zero() => format!("{hours:02}:{minutes:02}"),
        Some(places) => rounded_clock(seconds, places),
        None => format!("{} + {}", rounded_clock(&seconds.floor().into(), 0), with_unit(&rest.fract(), "s")),
    }
}

/// `08:21:48`, or `08:21:47.6` with one place. `seconds` is not negative.
pub fn rounded_clock(seconds: &Number, places: usize) -> String {
    let (hours, minutes, rest) = split_time(&rounded(seconds, places));
    let padding = if rest < Number::from(10) { "0" } else { "" };
    format!("{hours:02}:{minutes:02}:{padding}{}", fixed(&rest, places))
}

/// `580 m` or `2.3 km`.
pub fn length(metres: &Number) -> String {
    let kilometres = metres / Number::from(1000);
    if kilometres >= Number::ONE && decimals(&kilometres).is_some_and(|places| places <= 4) {
        format!("{} km", number(&kilometres))
    } else {
        with_unit(metres, "m")
    }
}

/// `72 km/h` or `800 km/h / 11`; `60 mph` where only that unit gives a whole number.
pub fn speed(metres_per_second: &Number) -> String {
    let metric = kilometres_per_hour(metres_per_second);
    let miles = metres_per_second * Number::from(100_000) / Number::from(44_704);
    if miles.is_int() && !metric.is_int() { format!("{miles} mph") } else { with_unit(&metric, "km/h") }
}

/// `12.5 %`, or `1/3` where a percentage would need a fraction.
pub fn percent(share: &Number) -> String {
    let hundredths = share * Number::from(100);
    if decimals(&hundredths).is_some() { with_unit(&hundredths, "%") } else { number(share) }
}

pub fn kilometres_per_hour(metres_per_second: &Number) -> Number {
    metres_per_second * Number::from(18) / Number::from(5)
}

/// The nearest decimal with that many places.
pub fn rounded(value: &Number, places: usize) -> Number {
    let scale = Number::from(Integer::from(10).pow(places));
    Number::from((value * &scale).round()) / scale
}

/// How many decimal places write the value exactly, unless it takes a fraction.
pub fn decimals(value: &Number) -> Option<usize> {
    (0..=MOST_DECIMALS).find(|&places| (value * Integer::from(10).pow(places)).is_int())
}

/// The value rounded to exactly that many places: `4.50`.
pub fn fixed(value: &Number, places: usize) -> String {
    let scaled = (value * Integer::from(10).pow(places)).round().to_string();
    let (sign, digits) = scaled.strip_prefix('-').map_or(("", scaled.as_str()), |digits| ("-", digits));
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    if places == 0 { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") }
}

/// A unit binds to the number before it, so a fraction's denominator comes last.
fn with_unit(count: &Number, unit: &str) -> String {
    match decimals(count) {
        Some(places) => format!("{} {unit}", fixed(count, places)),
        None => format!("{} {unit} / {}", count.numerator(), count.denominator()),
    }
}

fn split_time(seconds: &Number) -> (Integer, Integer, Number) {
    let minutes = (seconds / Number::from(MINUTE)).floor();
    let rest = seconds - Number::from(&minutes * Integer::from(MINUTE));
    let hours = &minutes / Integer::from(MINUTE);
    let minutes = minutes - &hours * Integer::from(MINUTE);
    (hours, minutes, rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::n;

    #[track_caller]
    fn check(write: fn(&Number) -> String, cases: &[(&str, &str)]) {
        for (value, expected) in cases {
            assert_eq!(write(&n(value)), *expected);
        }
    }

    #[test]
    fn numbers_are_decimals_only_where_that_is_exact() {
        check(number, &[("7", "7"), ("-1/20", "-0.05"), ("7/3", "7/3"), ("1/1024", "1/1024"), ("0", "0")]);
        check(number, &[("100000000000000000000001/2", "50000000000000000000000.5")]);
    }

    #[test]
    fn durations() {
        check(duration, &[("0", "0 s"), ("60", "1 min"), ("90", "90 s"), ("186", "3 min 6 s")]);
        check(duration, &[("3900", "1 h 5 min"), ("-186", "-186 s"), ("1000/3", "1000 s / 3")]);
    }

    #[test]
    fn clock_times() {
        check(clock, &[("29700", "08:15"), ("150538/5", "08:21:47.6"), ("90005", "25:00:05")]);
        check(clock, &[("90322/3", "08:21:47 + 1 s / 3")]);
        assert_eq!(rounded_clock(&n("359996/100"), 1), "01:00:00.0");
    }

    #[test]
    fn lengths_and_speeds() {
        check(length, &[("580", "580 m"), ("2300", "2.3 km"), ("12993/2", "6.4965 km")]);
        check(speed, &[("20", "72 km/h"), ("2000/99", "800 km/h / 11"), ("268224/10000", "60 mph")]);
        check(percent, &[("1/8", "12.5 %"), ("1/3", "1/3")]);
    }
}
