//! Keeps track of clock times, which are easily misread: `0:30` is no 30 seconds, and `00:10` does not
//! follow `23:50`. The warnings word what is noted here.

use rail_grammar::LocalSpan;
use rail_model::{Number, ParameterId};
use rustc_hash::FxHashMap;

use super::{Evaluator, Value};
use crate::ids::Symbol;
use crate::quantity::ClockTime;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClockUse {
    pub source: ClockSource,
    pub time: ClockTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ClockSource {
    Literal(LocalSpan),
    /// A constant or a fixed parameter that is written as one clock time.
    Named(Symbol),
}

/// What a duration stands for, when it is no time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpanRole {
    /// It is added to a time of day.
    Offset,
    /// The time between two events, which may well be hours.
    Between,
    /// One step, stop or buffer.
    Brief,
}

/// What one top-level statement does with clock times.
#[derive(Debug, Default)]
pub(crate) struct ClockNotes {
    /// Whether it writes any.
    pub has_any: bool,
    /// Those that stand for a span, and may be meant as minutes and seconds.
    pub doubtful: FxHashMap<ClockSource, ClockTime>,
    /// The parameters that stand for a span by themselves.
    pub spans: FxHashMap<ParameterId, SpanRole>,
    /// Each clock time that bounds a parameter, with that parameter.
    pub bounds: FxHashMap<(ClockSource, ParameterId), ClockTime>,
    /// The constants that it declares as one clock time, each with the span of that literal.
    pub constants: Vec<(Symbol, LocalSpan)>,
}

impl ClockNotes {
    pub fn is_empty(&self) -> bool {
        !self.has_any && self.doubtful.is_empty() && self.spans.is_empty() && self.bounds.is_empty()
    }
}

impl SpanRole {
    /// The less an hour or more would surprise, the more a time must look like minutes and seconds.
    pub fn doubts(self, time: &ClockTime) -> bool {
        time.two_fields().is_some_and(|[hours, _]| match self {
            Self::Brief => true,
            Self::Between => hours == 0 || time.lacks_leading_zero(),
            Self::Offset => hours == 0 && time.lacks_leading_zero(),
        })
    }
}

impl Evaluator<'_> {
    /// Where the clock times of whatever is evaluated next will begin.
    pub fn clock_mark(&self) -> usize {
        self.clocks.len()
    }

    pub(super) fn note_clock(&mut self, source: ClockSource, time: ClockTime) {
        self.clock_notes.has_any |= matches!(source, ClockSource::Literal(_));
        // A quiet evaluator enters no statement, so nothing would clear the list.
        if self.scope.is_some() {
            self.clocks.push(ClockUse { source, time });
        }
    }

    /// Notes that the value, whose clock times begin at `mark`, stands for a span of time.
    pub fn note_span(&mut self, value: &Value, mark: usize, role: SpanRole) {
        let mut parameters = value.parameters();
        if let (Some((id, _)), None) = (parameters.next(), parameters.next())
            && value.constant.is_zero()
        {
            let known = self.clock_notes.spans.entry(id).or_insert(role);
            *known = role.max(*known);
        }
        // In `09:00 - 08:30` and `09:00 - start`, times of day make up a span.
        let clocks = &self.clocks[mark..];
        let is_negative = |number: &Number| *number < Number::ZERO;
        let may_be_difference = clocks.len() > 1
            || value.parameters().any(|(_, factor)| is_negative(factor) != is_negative(&value.constant));
        let role = if may_be_difference { SpanRole::Offset } else { role };
        let doubtful = clocks.iter().filter(|clock| role.doubts(&clock.time));
        self.clock_notes.doubtful.extend(doubtful.map(|clock| (clock.source, clock.time.clone())));
    }

    /// Notes that the clock times from `mark` on make up a time of day. Returns the latest, to which the
    /// others are added.
    pub fn note_moment(&mut self, mark: usize) -> Option<Box<ClockUse>> {
        let clocks = &self.clocks[mark..];
        let latest = clocks.iter().max_by_key(|clock| &clock.time.seconds)?;
        let offsets = clocks.iter().filter(|clock| *clock != latest && SpanRole::Offset.doubts(&clock.time));
        self.clock_notes.doubtful.extend(offsets.map(|clock| (clock.source, clock.time.clone())));
        Some(Box::new(latest.clone()))
    }

    /// Notes that the clock times from `mark` on bound the parameter.
    pub fn note_bounds(&mut self, parameter: ParameterId, mark: usize) {
        let clocks = self.clocks[mark..].iter().filter(|clock| clock.time.two_fields().is_some());
        self.clock_notes.bounds.extend(clocks.map(|clock| ((clock.source, parameter), clock.time.clone())));
    }
}
