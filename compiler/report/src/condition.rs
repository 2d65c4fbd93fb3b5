//! One line of a region: the rows that bound the same combination of parameters, solved for the
//! parameter that a reader would solve them for.

use rail_model::{Interval, Limit, Linear, Number, ParameterId, ParameterKind, Relation, Row};

use crate::quantity::{self, Notation, Side, Unit};

/// A condition is multiplied by no more than this to clear it of fractions.
const LARGEST_MULTIPLIER: u32 = 99;
/// A rounded factor gets this many more places than a value, since its error is multiplied.
const EXTRA_PLACES: usize = 1;

/// Whom a condition is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// A long fraction is rounded so that the condition admits less, and is marked.
    Rounded,
    /// A fraction is followed by its rough size.
    Explained,
    /// As a model would have it.
    Source,
}

/// `combination` lies in `range`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    /// Has no constant, and its first coefficient is 1.
    pub combination: Linear,
    pub range: Interval,
}

impl Condition {
    /// The rows that name a parameter, those on single parameters first.
    pub fn group<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<Self> {
        let mut conditions: Vec<Self> = Vec::new();
        for new in rows.into_iter().filter_map(Self::of_row) {
            let joins = |old: &&mut Self| {
                old.combination == new.combination
                    && (old.range.low.is_none() || new.range.low.is_none())
                    && (old.range.high.is_none() || new.range.high.is_none())
            };
            match conditions.iter_mut().find(joins) {
                Some(old) => {
                    old.range.low = old.range.low.take().or(new.range.low);
                    old.range.high = old.range.high.take().or(new.range.high);
                }
                None => conditions.push(new),
            }
        }
        conditions.sort_by_cached_key(Self::rank);
        conditions
    }

    /// Simple conditions come first, and like ones stand together, whichever the search found first.
    pub fn rank(&self) -> impl Ord + use<> {
        let terms = self.combination.terms();
        let parameters: Vec<ParameterId> = terms.iter().map(|term| term.0).collect();
        let end = |limit: &Option<Limit>| limit.as_ref().map(|limit| (limit.value.clone(), limit.open));
        (terms.len(), parameters, self.combination.clone(), end(&self.range.low), end(&self.range.high))
    }

    pub fn of_row(row: &Row) -> Option<Self> {
        let scale = Number::ONE / &row.expression.terms().first()?.1;
        let combination = &Linear::new(Number::ZERO, row.expression.terms().iter().cloned()) * &scale;
        let limit =
            Limit { value: -row.expression.constant() * &scale, open: row.relation == Relation::Above };
        let range = match row.relation {
            Relation::Equal => Interval { low: Some(limit.clone()), high: Some(limit) },
            _ if scale > Number::ZERO => Interval { low: Some(limit), high: None },
            _ => Interval { low: None, high: Some(limit) },
        };
        Some(Self { combination, range })
    }

    pub fn text(&self, notation: &Notation, style: Style) -> String {
        if let [(parameter, _)] = self.combination.terms() {
            return interval(notation, *parameter, &self.range, style);
        }
        let solved = self.scaled(&self.scale(notation));
        if style != Style::Rounded || !self.is_long(notation) {
            return solved.written(notation, style);
        }
        // Each end needs the factors rounded its own way.
        let ends = [Side::Up, Side::Down].map(|side| solved.rounded_end(notation, side));
        let texts: Vec<String> =
            ends.iter().flatten().map(|end| end.written(notation, Style::Source)).collect();
        texts.join(" and ") + Side::Nearest.mark()
    }

    /// Whether it relates several parameters by numbers that are too long to read, and can be rounded.
    fn is_long(&self, notation: &Notation) -> bool {
        if self.combination.terms().len() < 2 || self.range.low == self.range.high {
            return false;
        }
        let solved = self.scaled(&self.scale(notation));
        let mut ends =
            [Side::Up, Side::Down].into_iter().filter_map(|side| solved.rounded_end(notation, side));
        ends.any(|end| {
            let is_kept = |new: &Option<Limit>, old: &Option<Limit>| new.is_none() || new == old;
            end.combination != solved.combination
                || !is_kept(&end.range.low, &solved.range.low)
                || !is_kept(&end.range.high, &solved.range.high)
        })
    }

    /// Whether it relates several parameters by numbers with many digits, so that nobody can work it out
    /// at a glance.
    pub fn is_uneven(&self, notation: &Notation) -> bool {
        let Self { combination, range } = self.scaled(&self.scale(notation));
        let bounds = [&range.low, &range.high].into_iter().flatten().map(|limit| &limit.value);
        let mut numbers = combination.terms().iter().map(|(_, factor)| factor).chain(bounds);
        let has_long_decimal =
            numbers.any(|number| quantity::decimals(number).is_none_or(|places| places > 1));
        self.is_long(notation)
            || (combination.terms().len() > 1 && notation.system.has_units && has_long_decimal)
    }

    fn written(&self, notation: &Notation, style: Style) -> String {
        let (left, right): (Vec<_>, Vec<_>) =
            self.combination.terms().iter().cloned().partition(|(_, factor)| *factor > Number::ZERO);
        let (unit, right) = (self.unit(notation), -&Linear::new(Number::ZERO, right));
        let subject = sum(notation, &Linear::new(Number::ZERO, left), unit, style);
        chain(&subject, &self.range, |bound| sum(notation, &(&right + &bound.clone().into()), unit, style))
    }

    /// The lower bound alone if `side` is up, and else the upper one, made a little stricter so that its
    /// numbers are short. No variable is negative, so a factor is rounded the other way than the bound.
    fn rounded_end(&self, notation: &Notation, side: Side) -> Option<Self> {
        let limit = if side == Side::Up { &self.range.low } else { &self.range.high }.as_ref()?;
        let unit = self.unit(notation);
        let limit = Some(Limit { value: unit.shortened(&limit.value, side, 0), open: limit.open });
        let terms = self.combination.terms().iter().map(|(id, factor)| {
            (*id, factor_unit(notation, *id, unit).shortened(factor, side.opposite(), EXTRA_PLACES))
        });
        let (low, high) = if side == Side::Up { (limit, None) } else { (None, limit) };
        Some(Self { combination: Linear::new(Number::ZERO, terms), range: Interval { low, high } })
    }

    /// The unit of the combination's value.
    fn unit(&self, notation: &Notation) -> Unit {
        let terms = self.combination.terms();
        let moments = terms.iter().filter(|(id, _)| notation.is_time_of_day(*id));
        if terms.iter().all(|(id, _)| notation.system.parameters[*id].kind == ParameterKind::Number) {
            Unit::Number
        } else if moments.fold(Number::ZERO, |sum, (_, factor)| sum + factor).is_one() {
            Unit::Clock
        } else {
            notation.duration_unit()
        }
    }

    fn scaled(&self, scale: &Number) -> Self {
        let end = |limit: &Option<Limit>| {
            limit.as_ref().map(|limit| Limit { value: &limit.value * scale, open: limit.open })
        };
        let (low, high) = (end(&self.range.low), end(&self.range.high));
        let (low, high) = if *scale > Number::ZERO { (low, high) } else { (high, low) };
        Self { combination: &self.combination * scale, range: Interval { low, high } }
    }

    /// The factor after which the terms with a positive coefficient make the best left side.
    fn scale(&self, notation: &Notation) -> Number {
        let terms = self.combination.terms();
        let kind = |id: ParameterId| notation.system.parameters[id].kind;
        let is_positive = |factor: &Number| *factor > Number::ZERO;
        let is_bounded_below =
            |factor: &Number| if is_positive(factor) { &self.range.low } else { &self.range.high }.is_some();
        let stands_alone =
            |factor| terms.iter().filter(|term| is_positive(&term.1) == is_positive(factor)).count() == 1;
        let moment_count = terms.iter().filter(|term| notation.is_time_of_day(term.0)).count();
        let (subject, factor) = terms
            .iter()
            .max_by_key(|(id, factor)| {
                let is_moment = notation.is_time_of_day(*id);
                let rank = (kind(*id) == ParameterKind::Duration, kind(*id) == ParameterKind::Speed);
                // With the only moment on the left, the right side has a clock time and no huge offset.
                let is_only_moment = is_moment && moment_count == 1;
                (rank, is_only_moment, stands_alone(factor), is_moment, is_bounded_below(factor))
            })
            .expect("a condition names a parameter");
        let unit =
            if kind(*subject) == ParameterKind::Speed { Number::from(1000) } else { Number::ONE } / factor;
        // `3 * J >= 7 * p` reads better than `J >= 7/3 * p`.
        let cleared = terms.iter().fold(unit.clone(), |scale, (id, factor)| {
            let scaled = factor * &scale;
            let has_unit = kind(*id) != ParameterKind::Duration && notation.system.has_units;
            let is_neat = quantity::decimals(&scaled).is_some_and(|places| has_unit || places <= 2);
            if is_neat { scale } else { scale * Number::from(scaled.denominator().clone()) }
        });
        if &cleared / &unit <= Number::from(LARGEST_MULTIPLIER) { cleared } else { unit }
    }
}

/// The values of a parameter, given an interval of its variable. A speed's lower end is missing for 0.
pub(crate) fn values(notation: &Notation, id: ParameterId, range: &Interval) -> Interval {
    if notation.unit(id) != Unit::Speed {
        return range.clone();
    }
    let reciprocal = |limit: &Option<Limit>| {
        let limit = limit.as_ref().filter(|limit| limit.value > Number::ZERO)?;
        Some(Limit { value: Number::ONE / &limit.value, open: limit.open })
    };
    Interval { low: reciprocal(&range.high), high: reciprocal(&range.low) }
}

/// `63 <= J < 80` or `v >= 72 km/h`, given an interval of the parameter's variable.
pub(crate) fn interval(notation: &Notation, id: ParameterId, range: &Interval, style: Style) -> String {
    let (name, unit, exact) = (notation.name(id), notation.unit(id), values(notation, id, range));
    if exact.low.is_none() && exact.high.is_none() && unit == Unit::Speed {
        return format!("{name} > 0 km/h");
    }
    let shown = if style == Style::Rounded { unit.narrowed(&exact) } else { exact.clone() };
    let mark = match (shown.low == exact.low, shown.high == exact.high) {
        (true, true) => "",
        (false, true) if shown.high.is_none() => Side::Up.mark(),
        (true, false) if shown.low.is_none() => Side::Down.mark(),
        _ => " (rounded inwards)",
    };
    chain(&name, &shown, |bound| constant(unit, bound, style)) + mark
}

/// `5 * dwell + 2.3 km / v - 4 min`, for a term whose value has that unit. A clock time leads.
pub(crate) fn sum(notation: &Notation, term: &Linear, unit: Unit, style: Style) -> String {
    let size = |value: &Number| if *value < Number::ZERO { -value } else { value.clone() };
    let mut parts: Vec<(bool, String)> = Vec::new();
    for (id, factor) in term.terms() {
        let name = notation.name(*id);
        let text = match (factor_unit(notation, *id, unit), size(factor)) {
            (Unit::Length, size) => format!("{} / {name}", quantity::length(&size)),
            (Unit::Number, size) if size.is_one() => name,
            (unit, size) => format!("{} * {name}", unit.exact(&size)),
        };
        parts.push((*factor < Number::ZERO, text));
    }
    let value = term.constant();
    if unit == Unit::Clock && *value > Number::ZERO {
        parts.insert(0, (false, constant(unit, value, style)));
    } else if parts.is_empty() {
        return constant(if unit == Unit::Clock { Unit::Duration } else { unit }, value, style);
    } else if !value.is_zero() {
        let unit = if unit == Unit::Number { unit } else { Unit::Summand };
        parts.push((*value < Number::ZERO, constant(unit, &size(value), style)));
    }
    parts.sort_by_key(|(negative, _)| *negative);
    let signs = |position| if position == 0 { ["", "-"] } else { [" + ", " - "] };
    let signed = parts.iter().enumerate();
    signed.flat_map(|(position, (negative, text))| [signs(position)[usize::from(*negative)], text]).collect()
}

fn constant(unit: Unit, value: &Number, style: Style) -> String {
    if style == Style::Source { unit.exact(value) } else { unit.explained(value) }
}

/// The unit of a parameter's factor in a sum whose value has the unit `whole`.
fn factor_unit(notation: &Notation, id: ParameterId, whole: Unit) -> Unit {
    match notation.system.parameters[id].kind {
        ParameterKind::Speed => Unit::Length,
        ParameterKind::Number if whole != Unit::Number => Unit::Summand,
        ParameterKind::Number | ParameterKind::Duration => Unit::Number,
    }
}

fn chain(subject: &str, range: &Interval, bound: impl Fn(&Number) -> String) -> String {
    let below = |limit: &Limit| if limit.open { "<" } else { "<=" };
    match (&range.low, &range.high) {
        (Some(low), Some(high)) if low == high && !low.open => format!("{subject} = {}", bound(&low.value)),
        (Some(low), Some(high)) => {
            format!("{} {} {subject} {} {}", bound(&low.value), below(low), below(high), bound(&high.value))
        }
        (Some(low), None) => format!("{subject} {} {}", if low.open { ">" } else { ">=" }, bound(&low.value)),
        (None, Some(high)) => format!("{subject} {} {}", below(high), bound(&high.value)),
        (None, None) => format!("any {subject}"),
    }
}
