//! What a constraint asks for, in a sentence with its names and values filled in.

use rail_model::{Alternative, Comparison, Constraint, EventKind, Linear, Number, Relation, Row, Visit};

use crate::condition::{self, Style};
use crate::quantity::Notation;
use crate::region_text;

/// `milk must leave Right no sooner than 07:32 and by 07:35`. With some positions in `blamed`, only those
/// of the constraint's comparisons are put into words.
pub(crate) fn demand(notation: &Notation, constraint: &Constraint, blamed: &[usize]) -> String {
    let mut start = 0;
    let alternatives = constraint.alternatives.iter().map(|Alternative { comparisons, .. }| {
        let own = blamed.iter().filter_map(|position| comparisons.get(position.checked_sub(start)?));
        let own: Vec<&Comparison> = own.collect();
        start += comparisons.len();
        // Half of an `=` is said as it was written.
        let is_blamed =
            |one: &&Comparison| own.is_empty() || own.iter().any(|other| one == other || mirrors(one, other));
        all_of(notation, &comparisons.iter().filter(is_blamed).collect::<Vec<_>>())
    });
    alternatives.collect::<Vec<_>>().join(", or ")
}

/// `express reaches B`, or `express reaches B the 2nd time` when the visit is counted.
pub(crate) fn happening(notation: &Notation, visit: &Visit) -> String {
    let verb = if visit.kind == EventKind::Arrival { "reaches" } else { "leaves" };
    format!("{} {verb} {}", notation.system.trains[visit.train].name, place(visit))
}

fn place(visit: &Visit) -> String {
    let Some(count) = visit.count else { return visit.place.name.clone() };
    let ending = match (count.get() % 100, count.get() % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{} the {count}{ending} time", visit.place.name)
}

fn all_of(notation: &Notation, all: &[&Comparison]) -> String {
    let mut sentence = String::new();
    let mut last_subject = None;
    for (position, comparison) in all.iter().enumerate() {
        let is_exact = all[position + 1..].iter().any(|other| mirrors(comparison, other));
        let is_said = all[..position].iter().any(|other| mirrors(comparison, other));
        if is_said || (!is_exact && all.iter().any(|other| is_order_of(comparison, other))) {
            continue;
        }
        let (subject, bound) = Clause { notation, comparison, is_exact }.words();
        sentence += &match last_subject.replace(subject.clone()) {
            None if bound.is_empty() => subject,
            None => format!("{subject} {bound}"),
            Some(_) if bound.is_empty() => format!(", and {subject}"),
            Some(last) if last == subject => format!(" and {bound}"),
            Some(_) => format!(", and {subject} {bound}"),
        };
    }
    if sentence.is_empty() { "each visit named here must happen exactly once".to_owned() } else { sentence }
}

/// Whether the two are the halves of an `=`.
fn mirrors(a: &Comparison, b: &Comparison) -> bool {
    a.earlier == b.later && a.later == b.earlier && a.least == -&b.least && !a.strict && !b.strict
}

/// Whether `order` is what `transfer` adds to `bound`, which goes without saying.
fn is_order_of(order: &Comparison, bound: &Comparison) -> bool {
    let visits = [&order.earlier, &order.later];
    let is_bare = order.least.is_zero() && !order.strict && visits.iter().all(|visit| visit.is_some());
    is_bare && !bound.least.is_zero() && visits.contains(&&bound.earlier) && visits.contains(&&bound.later)
}

struct Clause<'a> {
    notation: &'a Notation<'a>,
    comparison: &'a Comparison,
    is_exact: bool,
}

impl Clause<'_> {
    /// Who must do what, and when.
    fn words(&self) -> (String, String) {
        let least = &self.comparison.least;
        let notation = self.notation;
        let unit =
            if notation.system.has_clock_times { notation.time_unit() } else { notation.duration_unit() };
        let moment = |term: &Linear| condition::sum(notation, term, unit, Style::Explained);
        let is_limit = || {
            let factors = least.terms().iter().map(|(_, factor)| factor);
            factors.chain([least.constant()]).all(|factor| *factor <= Number::ZERO)
        };
        match (&self.comparison.earlier, &self.comparison.later) {
            (None, None) => ("this needs".to_owned(), self.on_parameters()),
            // No event comes before time 0, so this only asks for the visit.
            (None, Some(visit)) if least.is_zero() && !self.is_exact && !self.comparison.strict => {
                (self.must(visit), String::new())
            }
            (None, Some(visit)) => {
                (self.must(visit), self.bound(["at", "after", "no sooner than"], &moment(least)))
            }
            (Some(visit), None) => (self.must(visit), self.bound(["at", "before", "by"], &moment(&-least))),
            (Some(first), Some(second)) if least.is_zero() => (
                self.must(second),
                self.bound(["just as", "after", "no sooner than"], &happening(self.notation, first)),
            ),
            (Some(last), Some(first)) if is_limit() => {
                self.apart(first, last, ["exactly", "less than", "at most"], &-least)
            }
            (Some(first), Some(last)) => self.apart(first, last, ["exactly", "more than", "at least"], least),
        }
    }

    fn on_parameters(&self) -> String {
        let mut row = Row::inequality(-&self.comparison.least, self.comparison.strict);
        if self.is_exact {
            row.relation = Relation::Equal;
        }
        match row.expression.as_constant() {
            Some(margin) => {
                format!("{} {}", self.notation.duration(margin), self.bound(["=", ">", ">="], "0"))
            }
            None => region_text::row(self.notation, &row),
        }
    }

    fn apart(&self, first: &Visit, last: &Visit, words: [&str; 3], span: &Linear) -> (String, String) {
        let span = self.bound(words, &region_text::linear(self.notation, span));
        if first.kind == EventKind::Arrival
            && *last == (Visit { kind: EventKind::Departure, ..first.clone() })
        {
            (format!("{} must stay in {} for", self.train(first), place(first)), span)
        } else {
            (self.must(last), format!("{span} after {}", happening(self.notation, first)))
        }
    }

    fn bound(&self, [exact, strict, weak]: [&str; 3], value: &str) -> String {
        let inexact = if self.comparison.strict { strict } else { weak };
        format!("{} {value}", if self.is_exact { exact } else { inexact })
    }

    fn must(&self, visit: &Visit) -> String {
        let verb = if visit.kind == EventKind::Arrival { "reach" } else { "leave" };
        format!("{} must {verb} {}", self.train(visit), place(visit))
    }

    fn train(&self, visit: &Visit) -> &str {
        &self.notation.system.trains[visit.train].name
    }
}
