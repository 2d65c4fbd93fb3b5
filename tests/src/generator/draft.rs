//! A model under construction: random choices, its unknowns, and the expressions that use them.

use std::ops::RangeInclusive;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::Model;
use super::dialect::Dialect;

pub struct Draft<'a> {
    runner: &'a mut TestRunner,
    pub is_large: bool,
    pub dialect: Dialect,
    /// How many steps in 100 take no time.
    pub zero_share: usize,
    /// How many more things may set a train or a track apart from its like.
    pub oddities: usize,
    /// While set, every time and speed that is drawn is a constant.
    pub is_all_known: bool,
    /// Unknowns for running times, for bounds in constraints, and for speeds.
    running: Vec<Unknown>,
    bounds: Vec<Unknown>,
    speeds: Vec<Unknown>,
    items: Vec<String>,
}

#[derive(Clone)]
struct Unknown {
    /// As a time: its name, or a product for a number.
    name: &'static str,
    declaration: String,
    high: Option<usize>,
}

impl<'a> Draft<'a> {
    /// `extended_share` models in 100 go beyond format 1.
    pub fn new(runner: &'a mut TestRunner, is_large: bool, extended_share: usize) -> Self {
        let (dialect, running, bounds, speeds, items) = Default::default();
        let mut draft = Self {
            runner,
            is_large,
            dialect,
            zero_share: 0,
            oddities: usize::MAX,
            is_all_known: false,
            running,
            bounds,
            speeds,
            items,
        };
        draft.dialect = Dialect::draw(&mut draft, extended_share);
        draft.zero_share = draft.pick(&[0, 0, 0, 0, 15, 50]);
        let (mut running, bounds) = draft.pick(&[
            (0, 0),
            (0, 1),
            (0, 2),
            (0, 2),
            (1, 1),
            (1, 1),
            (1, 1),
            (1, 2),
            (2, 0),
            (2, 1),
            (2, 1),
        ]);
        if draft.dialect.allows_unknown_speeds() && draft.chance(60) {
            let domain =
                draft.pick(&["", " in [18 km/h, 30 m/s]", " in [0, 72 km/h]", " in [4 m/s, 12 m/s]"]);
            draft.speeds.push(Unknown {
                name: "v",
                declaration: format!("param v: speed{domain};"),
                high: None,
            });
        }
        if draft.has_unknown_speed() || draft.dialect.has_unknown_supplement {
            running -= running.min(1);
        }
        draft.running = ["p", "q"][..running].iter().map(|name| draft.unknown(name, 60, 12)).collect();
        draft.bounds = ["J", "K"][..bounds].iter().map(|name| draft.unknown(name, 15, 240)).collect();
        if running > 0 && draft.extension(15) {
            let (domain, high) =
                draft.pick(&[("", None), (" in [0, 2]", Some(8)), (" in [25 %, 1.5]", Some(6))]);
            draft.running[0] =
                Unknown { name: "f * @4", declaration: format!("param f: number{domain};"), high };
        }
        draft
    }

    pub fn finish(self, has_quoted_names: bool) -> Model {
        Model { has_quoted_names, items: self.items, dialect: self.dialect }
    }

    pub fn add(&mut self, item: String) {
        self.items.push(item);
    }

    pub fn number(&mut self, range: RangeInclusive<usize>) -> usize {
        let range = *range.start() as u32..=*range.end() as u32;
        range.new_tree(self.runner).expect("the range is not empty").current() as usize
    }

    /// From the first range in a small model, and from the second in a large one.
    pub fn amount(&mut self, small: RangeInclusive<usize>, large: RangeInclusive<usize>) -> usize {
        self.number(if self.is_large { large } else { small })
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.number(0..=99) < percent
    }

    /// A chance for something beyond format 1, if the model goes there.
    pub fn extension(&mut self, percent: usize) -> bool {
        self.dialect.is_extended && self.chance(percent)
    }

    /// A chance for something that breaks a symmetry, as long as the model may have more of those.
    pub fn oddity(&mut self, percent: usize) -> bool {
        let is_odd = self.oddities > 0 && self.chance(percent);
        self.oddities -= usize::from(is_odd);
        is_odd
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.number(0..=choices.len() - 1)].clone()
    }

    pub fn shuffled<T: Clone>(&mut self, items: &[T]) -> Vec<T> {
        let mut items = items.to_vec();
        for position in 1..items.len() {
            items.swap(position, self.number(0..=position));
        }
        items
    }

    /// A time for a step. It is never negative, and at most `longest` unless it is unknown.
    pub fn duration(&mut self, longest: usize) -> String {
        if self.chance(self.zero_share) {
            return "@0".into();
        }
        let constant = format!("@{}{}", self.number(1..=longest), if self.chance(8) { ".5" } else { "" });
        if self.has_unknown_speed() && self.chance(5) {
            return format!("%{} / {}", self.number(1..=3), self.speed(100));
        }
        if self.dialect.has_unknown_supplement || self.chance(78) {
            constant
        } else {
            self.unknown_time(constant)
        }
    }

    /// A buffer or a dwell. It is never negative, and at most `longest` unless it is unknown.
    pub fn margin(&mut self, longest: usize) -> String {
        let constant = format!("@{}", self.number(0..=longest));
        if self.chance(60) { constant } else { self.unknown_time(constant) }
    }

    /// A term in the unknown running times that is never negative, or else the constant.
    pub fn unknown_time(&mut self, constant: String) -> String {
        if self.running.is_empty() || self.is_all_known {
            return constant;
        }
        let Unknown { name, high, .. } = self.declared(self.running.clone());
        match (self.number(0..=9), high) {
            (0, _) => format!("{name} + {constant}"),
            (1, _) => format!("2 * {name}"),
            (2, _) => format!("({name} + {}) / 2", self.declared(self.running.clone()).name),
            (3 | 4, Some(high)) => format!("@{} - {name}", high + self.number(0..=2)),
            _ => name.into(),
        }
    }

    pub fn has_unknown_speed(&self) -> bool {
        !self.speeds.is_empty() && !self.is_all_known
    }

    pub fn unknown_supplement(&mut self) -> &'static str {
        if self.is_all_known {
            return "10 %";
        }
        let declaration = "param extra: number in [0, 150 %];".into();
        self.declared(vec![Unknown { name: "extra", declaration, high: None }]);
        self.pick(&["extra", "extra", "extra", "extra / 2 + 5 %", "1.5 - extra"])
    }

    /// The unknown speed this many times in 100, if there is one.
    pub fn speed(&mut self, unknown_share: usize) -> &'static str {
        if self.has_unknown_speed() && self.chance(unknown_share) {
            return self.declared(self.speeds.clone()).name;
        }
        self.pick(&["10 m/s", "36 km/h", "54 km/h", "72 km/h", "5 m/s", "10 m/s", "25 mph"])
    }

    /// The main unknown bound, or else a constant from the range.
    pub fn deadline(&mut self, typical: RangeInclusive<usize>) -> String {
        match self.bounds.first().cloned() {
            Some(unknown) if self.chance(85) => self.declared(vec![unknown]).name.into(),
            _ => format!("@{}", self.number(typical)),
        }
    }

    /// A bound that is not the main one, if the model has a choice.
    pub fn allowance(&mut self, typical: RangeInclusive<usize>) -> String {
        let mut choices =
            if self.bounds.len() > 1 { self.bounds[1..].to_vec() } else { self.running.clone() };
        choices.retain(|unknown| unknown.high.is_none_or(|high| high >= 2 * typical.start()));
        if choices.is_empty() || self.is_all_known || self.chance(45) {
            return format!("@{}", self.number(typical));
        }
        self.declared(choices).name.into()
    }

    /// An unknown that can reach `highest`, or else a constant.
    pub fn unknown_bound(&mut self, highest: usize) -> String {
        let mut unknowns = self.running.iter().chain(&self.bounds);
        match unknowns.rfind(|unknown| unknown.high.is_none_or(|high| high >= highest)).cloned() {
            Some(unknown) => self.declared(vec![unknown]).name.into(),
            None => format!("@{}", self.number(0..=highest)),
        }
    }

    /// Any linear term. It may be negative.
    pub fn term(&mut self, typical: RangeInclusive<usize>) -> String {
        let (small, other) = (self.number(1..=9), self.allowance(typical.clone()));
        match self.number(0..=9) {
            0 => format!("-@{small}"),
            1 => format!("{other} - @{small}"),
            2 => format!("{} - {other}", self.deadline(typical)),
            3 => format!("{other} * 3 / 2 + @{small}"),
            4 | 5 => self.deadline(typical),
            _ => other,
        }
    }

    fn unknown(&mut self, name: &'static str, bounded_share: usize, highest: usize) -> Unknown {
        if !self.chance(bounded_share) {
            let kind = self.pick(&["", "", ": duration"]);
            return Unknown { name, declaration: format!("param {name}{kind};"), high: None };
        }
        let low = self.pick(&[0, 0, 0, 1, 2]);
        let high = if self.chance(3) { low } else { self.number(highest / 3..=highest) };
        Unknown { name, declaration: format!("param {name} in [@{low}, @{high}];"), high: Some(high) }
    }

    /// One of the unknowns, declared on its first use.
    fn declared(&mut self, choices: Vec<Unknown>) -> Unknown {
        let unknown = self.pick(&choices);
        if !self.items.contains(&unknown.declaration) {
            self.items.insert(0, unknown.declaration.clone());
        }
        unknown
    }
}
