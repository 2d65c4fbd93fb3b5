//! Writes guards and updates in IMITATOR's syntax: flat sums, with no parentheses or leading minus.

use rail_model::{Linear, Number, Relation, Row};

use super::names::Names;
use crate::{Automaton, Guard, Transition};

impl Names {
    /// The parts of a conjunction.
    pub fn guard(&self, guard: &Guard) -> Vec<String> {
        let clocks = guard.clocks.iter().map(|bound| {
            let (clock, comparator) = (&self.clocks[bound.clock.index()], bound.comparator.symbol());
            format!("{clock} {comparator} {}", self.linear(&bound.bound))
        });
        let rows = guard.parameters.iter().map(|row| self.row(row));
        clocks.chain(rows).chain(guard.flags.iter().map(|flag| self.flags[flag.index()].clone())).collect()
    }

    pub fn updates(&self, automaton: &Automaton, transition: &Transition) -> Vec<String> {
        let reset = automaton.clock.filter(|_| transition.resets);
        let reset = reset.map(|clock| format!("{} := 0", self.clocks[clock.index()]));
        let assignments = transition.assignments.iter().map(|&(flag, value)| {
            format!("{} := {}", self.flags[flag.index()], if value { "True" } else { "False" })
        });
        reset.into_iter().chain(assignments).collect()
    }

    /// With each term on the side where it is positive, and a parameter on the left.
    pub fn row(&self, row: &Row) -> String {
        let (added, subtracted) = self.summands(&row.expression);
        let is_upper_bound = row.expression.terms().iter().all(|(_, factor)| *factor < Number::ZERO);
        let (at_least, at_most) = match row.relation {
            Relation::Equal => ("=", "="),
            Relation::AtLeast => (">=", "<="),
            Relation::Above => (">", "<"),
        };
        if is_upper_bound {
            format!("{} {at_most} {}", sum(&subtracted), sum(&added))
        } else {
            format!("{} {at_least} {}", sum(&added), sum(&subtracted))
        }
    }

    pub fn linear(&self, linear: &Linear) -> String {
        let (added, subtracted) = self.summands(linear);
        subtracted.iter().fold(sum(&added), |text, summand| format!("{text} - {summand}"))
    }

    /// The positive summands and the negative ones, without their signs.
    fn summands(&self, linear: &Linear) -> (Vec<String>, Vec<String>) {
        let terms = linear.terms().iter().map(|(id, factor)| (Some(&self.parameters[id.index()]), factor));
        let constant = Some((None, linear.constant())).filter(|(_, constant)| !constant.is_zero());
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for (name, factor) in terms.chain(constant) {
            let (side, size) = if *factor > Number::ZERO {
                (&mut added, factor.clone())
            } else {
                (&mut subtracted, -factor)
            };
            side.push(match name {
                Some(name) if size.is_one() => name.clone(),
                Some(name) => format!("{size} * {name}"),
                None => size.to_string(),
            });
        }
        (added, subtracted)
    }
}

fn sum(summands: &[String]) -> String {
    if summands.is_empty() { "0".into() } else { summands.join(" + ") }
}
