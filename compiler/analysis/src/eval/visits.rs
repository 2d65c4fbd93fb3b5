//! The times of the timetable in an expression: visits, `wait`, `transfer` and `delay`.

use std::num::NonZeroU32;

use rail_grammar::LocalSpan;
use rail_grammar::ast::{self, Expr, Name};
use rail_model::{EventKind, Linear, Number};

use super::{Allowed, ClockUse, Evaluator, Unknown, Value, VisitKey};
use crate::code::Code;
use crate::limits::MAX_COUNT;
use crate::message::Message;
use crate::quantity::Dimension;
use crate::words::{grouped, quantity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NamedVisit {
    pub key: VisitKey,
    pub span: LocalSpan,
    /// It is half of a `wait`, whose span it has.
    pub in_wait: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct NamedDelay {
    pub visit: VisitKey,
    pub due: Linear,
    /// The time of day in `due`.
    pub clock: Option<Box<ClockUse>>,
    pub span: LocalSpan,
}

impl Evaluator<'_> {
    pub(super) fn visit_time(&mut self, visit: &ast::Visit, allowed: Allowed) -> Option<Value> {
        let key = self.visit(visit);
        self.allow_visit(allowed, visit.span)?;
        Some(Value::unknown(Unknown::Visit(key?), self.time()))
    }

    pub(super) fn wait(&mut self, wait: &ast::Wait, span: LocalSpan, allowed: Allowed) -> Option<Value> {
        let arrival = self.visit_key(EventKind::Arrival, &wait.train, &wait.node, wait.count.as_deref());
        self.allow_visit(allowed, span)?;
        let keys = [arrival?, VisitKey { kind: EventKind::Departure, ..arrival? }];
        self.visits.extend(keys.map(|key| NamedVisit { key, span, in_wait: true }));
        self.elapsed(keys, span)
    }

    pub(super) fn transfer(
        &mut self,
        visits: &[ast::Visit; 2],
        span: LocalSpan,
        allowed: Allowed,
    ) -> Option<Value> {
        let [first, second] = [self.visit(&visits[0]), self.visit(&visits[1])];
        self.allow_visit(allowed, span)?;
        let (keys, scope) = ([first?, second?], self.scope?);
        if matches!(allowed, Allowed::Costs) {
            return self.fail(Code::MisplacedVisit, span, || {
                let difference = format!("({} - {})", keys[1].text(scope), keys[0].text(scope));
                Message::new(
                    "`transfer` cannot stand in an objective",
                    "it requires an order, as only a constraint can",
                )
                .help(format!("write `{difference}`, and require the order in a constraint"))
            });
        }
        self.orders.push((keys, span));
        self.elapsed(keys, span)
    }

    pub(super) fn delay(&mut self, delay: &ast::Delay, span: LocalSpan, allowed: Allowed) -> Option<Value> {
        if !matches!(allowed, Allowed::Costs) {
            return self.fail(Code::MisplacedDelay, span, || {
                Message::new("`delay` can stand only after `minimize`", "a delay is a cost")
                    .help("to limit a delay, compare the visit with the latest time that it may have")
            });
        }
        let visit = self.visit(&delay.visit);
        let (due, clock) = self.moment(&delay.due, "the time that a visit is due")?;
        self.delays.push(NamedDelay { visit: visit?, due, clock, span });
        Some(Value::unknown(Unknown::Delay(self.delays.len() as u32 - 1), self.time()))
    }

    fn visit(&mut self, visit: &ast::Visit) -> Option<VisitKey> {
        let kind = match visit.kind {
            ast::VisitKind::Arrival => EventKind::Arrival,
            ast::VisitKind::Departure => EventKind::Departure,
        };
        let key = self.visit_key(kind, &visit.train, &visit.node, visit.count.as_deref())?;
        self.visits.push(NamedVisit { key, span: visit.span, in_wait: false });
        Some(key)
    }

    fn visit_key(
        &mut self,
        kind: EventKind,
        train: &Name,
        stop: &Name,
        count: Option<&Expr>,
    ) -> Option<VisitKey> {
        let (train, stop) = (self.resolve(train), self.resolve(stop));
        let count = match count {
            Some(count) => Some(self.count(count)?),
            None => None,
        };
        Some(VisitKey { kind, train: train?, stop: stop?, count })
    }

    fn count(&mut self, expression: &Expr) -> Option<NonZeroU32> {
        let count = self.quantity(expression, Allowed::Constants("the count of a visit"))?;
        if count.dimension != Dimension::NUMBER || !count.value.is_int() || count.value < Number::ONE {
            return self.fail(Code::InvalidCount, expression.span, || {
                let label = format!("this is {}", quantity(&count.value, count.dimension));
                Message::new("the count of a visit must be a whole number from 1", label)
                    .help("it says which time the train is there: 1 for the first, 2 for the second")
            });
        }
        match u32::try_from(count.value.numerator()) {
            Ok(count @ ..=MAX_COUNT) => NonZeroU32::new(count),
            _ => self.fail(Code::NumberTooLarge, expression.span, || {
                let title =
                    format!("the count of a visit is over the limit of {}", grouped(MAX_COUNT.into()));
                Message::new(title, "the limit is passed here")
                    .help("split so long a journey into several trains")
            }),
        }
    }

    fn elapsed(&mut self, [from, to]: [VisitKey; 2], span: LocalSpan) -> Option<Value> {
        let terms = vec![(Unknown::Visit(from), Number::NEG_ONE), (Unknown::Visit(to), Number::ONE)];
        self.collect_terms(Value { dimension: self.time(), constant: Number::ZERO, terms }, span)
    }

    fn allow_visit(&mut self, allowed: Allowed, span: LocalSpan) -> Option<()> {
        let (Allowed::Constants(place) | Allowed::Parameters(place)) = allowed else { return Some(()) };
        self.fail(Code::MisplacedVisit, span, || {
            Message::new(
                format!("{place} cannot depend on the timetable"),
                "this time may stand only in a condition or an objective",
            )
            .help("say how the times relate in a statement of its own: `constraint ... <= ...;`")
        })
    }
}
