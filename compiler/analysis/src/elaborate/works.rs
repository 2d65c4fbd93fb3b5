//! What keeps trains off the track for a time: the model's `buffer`, and closures.

use rail_grammar::LocalSpan;
use rail_grammar::ast::{Closed, Expr};
use rail_model::{Linear, Number};

use super::{Elaborator, Fact};
use crate::code::Code;
use crate::eval::{Amount, ClockUse, Track};
use crate::limits::Limit;
use crate::message::Message;
use crate::problem::Indices;
use crate::quantity::{ClockTime, DAY};
use crate::words::clock;

#[derive(Debug)]
pub(crate) struct BufferFact {
    pub span: LocalSpan,
    pub indices: Indices,
    /// Missing after an error.
    pub time: Option<Linear>,
}

#[derive(Debug)]
pub(crate) struct ClosureFact {
    pub span: LocalSpan,
    pub indices: Indices,
    pub track: Vec<(Track, LocalSpan)>,
    /// From and to. Both are 0 after an error.
    pub times: [Linear; 2],
    /// The time of day in each.
    pub clocks: [Option<Box<ClockUse>>; 2],
}

const ENDS_FIRST: &str = "a closure cannot end before it begins";

impl Elaborator<'_> {
    pub(super) fn buffer(&mut self, value: &Expr, span: LocalSpan) {
        let time = self.evaluator.amount(value, Amount::Buffer);
        let indices = self.evaluator.keep_indices();
        self.facts.push(Fact::Buffer(Box::new(BufferFact { span, indices, time })));
    }

    pub(super) fn closure(&mut self, closed: &Closed, span: LocalSpan) {
        self.evaluator.spend(Limit::Closures, 1, span);
        let (track, _) = self.evaluator.resolve_all::<Track>(&closed.names);
        let [from, to] = [&closed.from, &closed.to].map(|end| self.evaluator.moment(end, "a closure"));
        let ((from, from_clock), (to, to_clock)) = from.zip(to).unwrap_or_default();
        let length = &to - &from;
        if self.evaluator.is_never_negative(&length) == Some(false)
            && let Some(message) = next_day(&closed.to, &length).or_else(|| self.negative_length(&length))
        {
            self.evaluator.report(Code::BackwardClosure, closed.from.span.to(closed.to.span), || message);
        }
        let (indices, times, clocks) = (self.evaluator.keep_indices(), [from, to], [from_clock, to_clock]);
        self.facts.push(Fact::Closure(Box::new(ClosureFact { span, indices, track, times, clocks })));
    }

    fn negative_length(&self, length: &Linear) -> Option<Message> {
        if length.as_constant().is_some() {
            return Some(
                Message::new(ENDS_FIRST, "the end is earlier than the start").help("write the start first"),
            );
        }
        let message = self.evaluator.negative_span(ENDS_FIRST, length)?;
        Some(Message { label: message.label.replacen("this", "its length", 1), ..message })
    }
}

/// The message for `from 22:00 to 04:00`.
fn next_day(end: &Expr, length: &Linear) -> Option<Message> {
    let (day, written) = (Number::from(DAY), ClockTime::of(end)?.seconds);
    if *length.as_constant()? < -&day {
        return None;
    }
    let meant = clock(&(&written + day));
    let message = Message::new(ENDS_FIRST, format!("{} is earlier on the same day", clock(&written)))
        .help(format!("hours go on past midnight: for the next day, write `{meant}`"));
    Some(message.fix("Move the end to the next day", end.span, meant))
}
