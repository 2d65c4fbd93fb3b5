//! The text of the script, and the statements that all its parts are made of.

use rail_model::{Linear, System};

use super::symbols::Symbols;
use super::terms::{any, term};

/// The symbols of one moment.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Instant {
    pub time: String,
    /// Its position in the one order of all events, where times alone do not order them.
    pub rank: Option<String>,
}

impl Instant {
    /// That it is ranked before the other, if there are ranks.
    pub fn ranked_before(&self, other: &Self) -> Option<String> {
        Some(format!("(< {} {})", self.rank.as_ref()?, other.rank.as_ref()?))
    }

    /// That it comes before another event of the same train.
    pub fn before(&self, other: &Self) -> String {
        self.ranked_before(other).unwrap_or_else(|| format!("(< {} {})", self.time, other.time))
    }

    pub fn same_as(&self, other: &Self) -> Vec<String> {
        let ranks = self.rank.as_ref().zip(other.rank.as_ref());
        std::iter::once((&self.time, &other.time)).chain(ranks).map(|(a, b)| format!("(= {a} {b})")).collect()
    }
}

pub(super) struct Script<'a> {
    pub system: &'a System,
    pub symbols: Symbols,
    /// Whether events have a rank besides their time.
    pub is_ranked: bool,
    pub text: String,
}

impl Script<'_> {
    pub fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    /// Returns the new symbol.
    pub fn declare(&mut self, name: &str, sort: &str) -> String {
        let symbol = self.symbols.fresh(name);
        self.line(&format!("(declare-const {symbol} {sort})"));
        symbol
    }

    pub fn declare_instant(&mut self, name: &str) -> Instant {
        let time = self.declare(name, "Real");
        Instant { time, rank: self.is_ranked.then(|| self.declare(&format!("{name} rank"), "Real")) }
    }

    pub fn assert(&mut self, formula: &str) {
        self.text.extend(["(assert ", formula, ")\n"]);
    }

    pub fn assert_if(&mut self, condition: &str, formula: &str) {
        match (condition, formula) {
            (_, "true") => {}
            ("true", _) => self.assert(formula),
            _ => self.assert(&format!("(=> {condition} {formula})")),
        }
    }

    /// One of the choices when the condition holds, and none otherwise.
    pub fn assert_exactly_one(&mut self, condition: &str, choices: &[String]) {
        match any(choices) {
            some if some == condition => {}
            some if condition == "true" => self.assert(&some),
            some => self.assert(&format!("(= {condition} {some})")),
        }
        for exclusion in at_most_one(choices) {
            self.assert(&exclusion);
        }
    }

    pub fn term(&self, linear: &Linear) -> String {
        term(&self.system.parameters, linear)
    }
}

pub(super) fn at_most_one(choices: &[String]) -> impl Iterator<Item = String> + '_ {
    let pairs = choices.iter().enumerate().flat_map(|(at, a)| choices[at + 1..].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| format!("(not (and {a} {b}))"))
}
