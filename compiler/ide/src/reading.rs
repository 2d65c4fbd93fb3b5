//! A condition read aloud: each of its comparisons as a sentence.

use rail_grammar::ast::{
    Alternative, Comparison, Constraint, Expr, ExprKind, ItemKind, Operand, Operator, Visit, VisitKind,
};
use rail_grammar::{LocalSpan, Span};

use crate::View;
use crate::markdown::{code, on_one_line};
use crate::occurrences::Step;

/// What one side of a comparison is. The greater side is the sentence's subject.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Literal,
    Formula,
    /// A wait, a transfer, or the time between two visits.
    Interval,
    Visit,
}

impl View<'_> {
    /// The paragraphs for the condition around `offset`, in Markdown. Missing if a part of it is broken.
    pub(crate) fn read_condition(&self, offset: u32) -> Option<Vec<String>> {
        let mut paragraphs = None;
        self.walk(Span::empty(offset), |step, around| {
            if matches!(step, Step::Item) && around.item.span.at(around.offset).touches(offset) {
                paragraphs =
                    Reader { text: self.text(), offset: around.offset }.paragraphs(&around.item.kind);
            }
        });
        paragraphs
    }
}

struct Reader<'a> {
    text: &'a str,
    /// Of the top-level item, from which local spans count.
    offset: u32,
}

impl Reader<'_> {
    fn paragraphs(&self, item: &ItemKind) -> Option<Vec<String>> {
        let (condition, opening, whole) = match item {
            ItemKind::Constraint(condition) => {
                (condition, "Every timetable must meet".to_owned(), "this constraint")
            }
            ItemKind::Prefer(prefer) => (
                &prefer.condition,
                format!("A timetable costs {} more unless it meets", self.code(prefer.costs.span)?),
                "this",
            ),
            _ => return None,
        };
        let read = |alternative: &Alternative| {
            let chains = alternative.constraints.iter().map(|chain| self.sentences(chain));
            Some(chains.collect::<Option<Vec<_>>>()?.concat())
        };
        let (object, items) = match &condition.alternatives[..] {
            [only] => (whole, read(only)?),
            several => {
                ("one of these", several.iter().map(|own| Some(read(own)?.join(" "))).collect::<Option<_>>()?)
            }
        };
        let list: Vec<String> = items.iter().map(|item| format!("- {item}")).collect();
        Some(vec![format!("{opening} {object}:"), list.join("\n")])
    }

    fn sentences(&self, Constraint { first, rest, .. }: &Constraint) -> Option<Vec<String>> {
        let lefts = std::iter::once(first).chain(rest.iter().map(|operand| &operand.value));
        lefts.zip(rest).map(|(left, right)| self.sentence(left, right.op, &right.value)).collect()
    }

    fn sentence(&self, left: &Expr, comparison: Comparison, right: &Expr) -> Option<String> {
        if side(left) < side(right) {
            return self.sentence(right, mirrored(comparison), left);
        }
        let (of_moments, of_amounts) = match comparison {
            Comparison::Less => ("before", "less than"),
            Comparison::LessEqual => ("no later than", "at most"),
            Comparison::Equal => ("exactly at", "exactly"),
            Comparison::GreaterEqual => ("no earlier than", "at least"),
            Comparison::Greater => ("after", "more than"),
        };
        let relation = if side(left) == Side::Visit { of_moments } else { of_amounts };
        let sentence = format!("{} is {relation} {}.", self.noun(left)?, self.noun(right)?);
        Some(sentence.strip_prefix("the ").map_or(sentence.clone(), |rest| format!("The {rest}")))
    }

    fn noun(&self, value: &Expr) -> Option<String> {
        if let Some([from, to]) = difference(value) {
            return self.time_between(from, to);
        }
        match &value.kind {
            ExprKind::Error => None,
            ExprKind::Visit(visit) => self.visit(visit),
            ExprKind::Wait(wait) => {
                let (train, node) = (self.code(wait.train.span)?, self.code(wait.node.span)?);
                Some(format!("the {}wait of {train} at {node}", self.ordinal(wait.count.as_deref())?))
            }
            ExprKind::Transfer(visits) => {
                Some(format!("{} (in this order)", self.time_between(&visits[0], &visits[1])?))
            }
            _ => self.code(value.span),
        }
    }

    fn time_between(&self, from: &Visit, to: &Visit) -> Option<String> {
        Some(format!("the time from {} to {}", self.visit(from)?, self.visit(to)?))
    }

    fn visit(&self, visit: &Visit) -> Option<String> {
        let (train, node) = (self.code(visit.train.span)?, self.code(visit.node.span)?);
        let ordinal = self.ordinal(visit.count.as_deref())?;
        Some(match visit.kind {
            VisitKind::Arrival => format!("the {ordinal}arrival of {train} at {node}"),
            VisitKind::Departure => format!("the {ordinal}departure of {train} from {node}"),
        })
    }

    /// `second ` or `` `i`th ``, and nothing without a count.
    fn ordinal(&self, count: Option<&Expr>) -> Option<String> {
        let Some(count) = count else { return Some(String::new()) };
        Some(match self.text.get(count.span.at(self.offset).range())? {
            "1" => "first ".to_owned(),
            "2" => "second ".to_owned(),
            "3" => "third ".to_owned(),
            _ => format!("{}th ", self.code(count.span)?),
        })
    }

    fn code(&self, span: LocalSpan) -> Option<String> {
        let line = on_one_line(self.text.get(span.at(self.offset).range())?);
        (!line.is_empty()).then(|| code(&line))
    }
}

fn side(value: &Expr) -> Side {
    match value.kind {
        ExprKind::Literal(_) => Side::Literal,
        ExprKind::Visit(_) => Side::Visit,
        ExprKind::Wait(_) | ExprKind::Transfer(_) => Side::Interval,
        _ if difference(value).is_some() => Side::Interval,
        _ => Side::Formula,
    }
}

/// `[from, to]` if the value is `to - from`.
fn difference(value: &Expr) -> Option<[&Visit; 2]> {
    let ExprKind::Chain { first, rest } = &value.kind else { return None };
    let [Operand { op: Operator::Subtract, value: second, .. }] = &rest[..] else { return None };
    match (&first.kind, &second.kind) {
        (ExprKind::Visit(to), ExprKind::Visit(from)) => Some([from, to]),
        _ => None,
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessEqual => Comparison::GreaterEqual,
        Comparison::Equal => Comparison::Equal,
        Comparison::GreaterEqual => Comparison::LessEqual,
        Comparison::Greater => Comparison::Less,
    }
}
