//! Names, numbers, quantities and lists as messages write them.

use std::fmt::Display;

use rail_grammar::spell;
use rail_model::{Integer, Number, Parameter, ParameterKind};

use crate::quantity::{Dimension, HOUR};

/// How many items of a list a message names before it counts the rest.
pub(crate) const LIST_LENGTH: usize = 6;

/// `t` for `t[1]`. Brackets that hold anything but indices belong to a quoted name.
pub fn base_of(name: &str) -> &str {
    let is_index = |text: &str| text.parse::<i64>().is_ok();
    match name.strip_suffix(']').and_then(|open| open.rsplit_once('[')) {
        Some((base, indices)) if !base.is_empty() && indices.split(',').all(is_index) => base,
        _ => name,
    }
}

/// A full name as it is typed: `"IC 512"[2]`.
pub fn spelled(name: &str) -> String {
    let base = base_of(name);
    format!("{}{}", spell(base), &name[base.len()..])
}

/// A value with its unit, as it could be typed.
pub fn quantity(value: &Number, dimension: Dimension) -> String {
    let (value, unit) = match dimension {
        Dimension::TIME => {
            let minutes = value / Number::from(60);
            if minutes.is_int() && !minutes.is_zero() { (minutes, "min") } else { (value.clone(), "s") }
        }
        Dimension::LENGTH => (value.clone(), "m"),
        Dimension::SPEED => (value * Number::from(18) / Number::from(5), "km/h"),
        Dimension::ACCELERATION => (value.clone(), "m/s²"),
        _ => return number(value),
    };
    match decimal(&value) {
        Some(decimal) => format!("{decimal} {unit}"),
        None => format!("{} {unit} / {}", value.numerator(), value.denominator()),
    }
}

/// A value with its unit, to be read and not typed.
pub(crate) fn rounded(value: &Number, dimension: Dimension) -> String {
    if decimal(value).is_some() {
        return quantity(value, dimension);
    }
    let hundred = Number::from(100);
    format!("about {}", quantity(&(Number::from((value * &hundred).round()) / hundred), dimension))
}

/// `24:10` or `08:15:30.5` for a time from 0 on. Fractions of a second that are no decimals are dropped.
pub(crate) fn clock(time: &Number) -> String {
    let whole = time.floor();
    let (hours, minutes) = (&whole / Integer::from(HOUR), &whole / Integer::from(60) % Integer::from(60));
    let seconds = time - Number::from(&whole / Integer::from(60) * Integer::from(60));
    let seconds = match decimal(&seconds).unwrap_or_else(|| seconds.floor().to_string()) {
        text if text == "0" => String::new(),
        text if seconds < Number::from(10) => format!(":0{text}"),
        text => format!(":{text}"),
    };
    format!("{:0>2}:{:0>2}{seconds}", hours.to_string(), minutes.to_string())
}

/// `0 <= p <= 60`, `v > 0`
pub(crate) fn domain_text(parameter: &Parameter, has_units: bool) -> String {
    let Parameter { name, kind, low, high } = parameter;
    let name = spelled(name);
    let text = |value: &Number| quantity(value, Dimension::of(*kind, has_units));
    let speed = |pace: &Number| text(&(Number::ONE / pace));
    match (kind, high) {
        (ParameterKind::Speed, _) if low.is_zero() => format!("`{name} > 0`"),
        (ParameterKind::Speed, None) => format!("`0 < {name} <= {}`", speed(low)),
        (ParameterKind::Speed, Some(high)) => format!("`{} <= {name} <= {}`", speed(high), speed(low)),
        (_, None) => format!("`{name} >= {}`", text(low)),
        (_, Some(high)) => format!("`{} <= {name} <= {}`", text(low), text(high)),
    }
}

/// `2 min 30 s`, without a part that is 0.
pub(crate) fn with_units(fields: [u32; 2], units: [&str; 2]) -> String {
    let parts = fields.into_iter().zip(units).filter(|&(field, _)| field > 0);
    parts.map(|(field, unit)| format!("{field} {unit}")).collect::<Vec<_>>().join(" ")
}

/// A decimal where a short one is exact, and a fraction otherwise.
pub fn number(value: &Number) -> String {
    decimal(value).unwrap_or_else(|| value.to_string())
}

fn decimal(value: &Number) -> Option<String> {
    let (places, scaled) = (0..=9)
        .map(|places| (places, value * Number::from(Integer::from(10).pow(places))))
        .find(|(_, scaled)| scaled.is_int())?;
    let digits = scaled.numerator().to_string();
    let (sign, digits) = digits.strip_prefix('-').map_or(("", &*digits), |digits| ("-", digits));
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(if places == 0 { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") })
}

/// `1,000,000`
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// `` `a`, `b` and `c` ``
pub(crate) fn names(names: impl IntoIterator<Item = impl Display>) -> String {
    list(names.into_iter().map(|name| format!("`{name}`")))
}

/// `a, b and c`, or the first few and how many more there are.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(LIST_LENGTH).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{} more", grouped(more as u64))),
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// `a -> b -> a`, or the first few members and the way back.
pub(crate) fn cycle(members: &[&str]) -> String {
    let skipped = (members.len() > LIST_LENGTH).then_some("...");
    let shown = members.iter().copied().take(LIST_LENGTH).chain(skipped).chain(members.first().copied());
    shown.collect::<Vec<_>>().join(" -> ")
}

/// `i = 3, k = 1`
pub(crate) fn indices(indices: &[(impl Display, impl Display)]) -> String {
    indices.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// `1 segment`, `2 segments`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}
