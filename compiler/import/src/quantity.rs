//! Times, lengths and speeds, and how a model spells them.

/// Milliseconds: a duration, or a time since the start of the day.
pub type Time = i64;
pub type Metres = i64;

pub const SECOND: Time = 1000;
pub const MINUTE: Time = 60 * SECOND;
pub const HOUR: Time = 60 * MINUTE;
pub const DAY: Time = 24 * HOUR;

pub const METRES_IN_A_MILE: f64 = 1609.344;

/// `8:15`, `08:15:30` or `110:15:30.5`.
pub fn parse_clock(text: &str) -> Option<Time> {
    let digits = |text: &str, fewest: usize, most: usize| -> Option<Time> {
        let is_number = (fewest..=most).contains(&text.len()) && text.bytes().all(|c| c.is_ascii_digit());
        if is_number { text.parse().ok() } else { None }
    };
    let below_sixty = |text: &str| digits(text, 2, 2).filter(|&value| value < 60);
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, decimals) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
    let milliseconds = digits(decimals, 1, 9)? * SECOND / 10_i64.pow(decimals.len() as u32);
    let whole = digits(hours, 1, 3)? * HOUR + below_sixty(minutes)? * MINUTE + below_sixty(seconds)? * SECOND;
    Some(whole + milliseconds)
}

/// `08:15`, or `08:15:30` where the seconds matter.
pub fn clock(time: Time) -> String {
    let start = format!("{:02}:{:02}", time / HOUR, time % HOUR / MINUTE);
    match time % MINUTE {
        0 => start,
        rest => format!("{start}:{}{}", if rest < 10 * SECOND { "0" } else { "" }, thousandths(rest)),
    }
}

/// `45 s`, `1 h 3 min`.
pub fn duration(time: Time) -> String {
    let parts = [(time / HOUR * 1000, "h"), (time % HOUR / MINUTE * 1000, "min"), (time % MINUTE, "s")];
    let shown = parts.iter().filter(|(amount, _)| *amount != 0);
    let parts: Vec<String> = shown.map(|(amount, unit)| format!("{} {unit}", thousandths(*amount))).collect();
    if parts.is_empty() { "0 s".to_owned() } else { parts.join(" ") }
}

/// `850 m`, `2.35 km`.
pub fn length(metres: Metres) -> String {
    if metres < 1000 { format!("{metres} m") } else { format!("{} km", thousandths(metres)) }
}

/// A number of thousandths as a decimal.
pub fn thousandths(value: i64) -> String {
    decimal(value as f64 / 1000.0, 3)
}

/// Rounded to so many places, without zeros at the end.
pub fn decimal(value: f64, places: usize) -> String {
    format!("{value:.places$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// How long a distance takes at a speed in km/h, rounded up.
pub fn running_time(metres: Metres, speed: f64) -> Time {
    (metres as f64 * 3600.0 / speed).ceil() as Time
}

pub fn divide_up(dividend: i64, divisor: i64) -> i64 {
    (dividend + divisor - 1) / divisor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_read_back() {
        for text in ["00:00", "08:15", "08:15:05", "110:00:30.25"] {
            assert_eq!(parse_clock(text).map(clock).as_deref(), Some(text));
        }
        for text in ["8", "8:5", "8:60", "8:15:60", "-1:00", "8:15:", "8:15:00:00", "1000:00", "+8:15"] {
            assert_eq!(parse_clock(text), None, "{text}");
        }
    }

    #[test]
    fn durations_and_lengths() {
        assert_eq!([0, 130_500, HOUR + SECOND].map(duration), ["0 s", "2 min 10.5 s", "1 h 1 s"]);
        assert_eq!([850, 2350, 10_000].map(length), ["850 m", "2.35 km", "10 km"]);
    }
}
