//! A generated model, and the ways to rewrite it that the laws need.

use std::fmt;
use std::sync::Arc;

use rail_analysis::{Checked, check_source};
use rail_model::{Number, System};

use super::dialect::Dialect;
use super::names;

/// In a model with units. At 10 m/s, one length step takes one time step.
const SECONDS_PER_STEP: u32 = 30;
const METRES_PER_STEP: u32 = 300;

/// Source text in which a time is written `@3` or `@3.5` and a length `%3`, so that all can be scaled.
#[derive(Clone, PartialEq, Eq)]
pub struct Model {
    pub(super) items: Vec<String>,
    pub(super) dialect: Dialect,
    pub(super) has_quoted_names: bool,
}

impl Model {
    pub fn source(&self) -> String {
        self.scaled_source(&Number::ONE)
    }

    pub fn checked(&self) -> Checked {
        check_source(&self.source())
    }

    pub fn system(&self) -> Result<Arc<System>, String> {
        system_of(&self.checked())
    }

    /// Whether scaling its times and lengths scales its region. Braking does not scale.
    pub fn is_scalable(&self) -> bool {
        !self.dialect.has_braking
    }

    /// With every time and length multiplied by `scale`, and the speeds as they are.
    pub fn scaled_source(&self, scale: &Number) -> String {
        self.written(scale, |quantity| quantity)
    }

    /// The model as two files, `even.rail` and `odd.rail`, that import each other. Every time and
    /// length is a `const`.
    pub fn split_source(&self) -> [(&'static str, String); 2] {
        let mut constants = Vec::new();
        let source = self.written(&Number::ONE, |quantity| {
            let name = format!("value{}", constants.len());
            constants.push(format!("const {name} = {quantity};"));
            name
        });
        [("even.rail", "odd.rail", 0), ("odd.rail", "even.rail", 1)].map(|(name, other, first)| {
            let lines = source.lines().chain(constants.iter().map(String::as_str)).skip(first).step_by(2);
            (name, lines.fold(format!("import \"{other}\";"), |text, line| text + "\n" + line))
        })
    }

    /// `spell` gives what to write for each time and length.
    fn written(&self, scale: &Number, mut spell: impl FnMut(String) -> String) -> String {
        let mut text: String = self.items.iter().map(|item| format!("{item}\n")).collect();
        if self.has_quoted_names {
            text = names::quoted(&text);
        }
        let (mut source, mut rest) = (String::new(), &text[..]);
        while let Some(marker) = rest.find(['@', '%']) {
            let digits = rest[marker + 1..].split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
            let after = &rest[marker + 1 + digits.len()..];
            // Without a number, `%` is the language's own.
            if digits.is_empty() {
                source += &rest[..=marker];
                rest = after;
                continue;
            }
            let half = Number::from(u8::from(after.starts_with(".5"))) / Number::from(2);
            let steps = (digits.parse::<Number>().expect("a number follows a marker") + half) * scale;
            source += &rest[..marker];
            source += &spell(if rest[marker..].starts_with('@') { self.time(steps) } else { length(steps) });
            rest = after.strip_prefix(".5").unwrap_or(after);
        }
        source + rest
    }

    /// With every name but the parameters' replaced, so that they also sort the other way round.
    pub fn renamed(&self) -> Self {
        Self { items: self.items.iter().map(|item| names::mirrored(item)).collect(), ..*self }
    }

    /// With every other item moved to the end, and all in reverse.
    pub fn reordered(&self) -> Self {
        let alternate = |first: usize| self.items.iter().rev().skip(first).step_by(2).cloned();
        Self { items: alternate(1).chain(alternate(0)).collect(), ..*self }
    }

    /// The model once for each item with a constraint, a closure or the model's buffer, without that item.
    pub fn relaxations(&self) -> impl Iterator<Item = Self> {
        let narrows = |item: &str| {
            item.contains("constraint ") || item.starts_with("closed ") || item.starts_with("buffer ")
        };
        let positions = (0..self.items.len()).filter(move |&position| narrows(&self.items[position]));
        positions.map(|position| self.without(position))
    }

    pub(super) fn without(&self, position: usize) -> Self {
        let mut smaller = self.clone();
        smaller.items.remove(position);
        smaller
    }

    fn time(&self, steps: Number) -> String {
        if !self.dialect.has_units {
            return quantity(steps, "");
        }
        let seconds = steps * Number::from(SECONDS_PER_STEP);
        match u32::try_from(seconds.numerator()).ok().filter(|_| seconds.denominator().is_one()) {
            Some(whole @ 1..3600) if whole % 210 == 0 => format!("00:{:02}:{:02}", whole / 60, whole % 60),
            Some(whole) if whole % 60 == 0 => format!("{} min", whole / 60),
            Some(whole @ 60..) if self.dialect.is_extended => format!("{} min {} s", whole / 60, whole % 60),
            _ => quantity(seconds, " s"),
        }
    }
}

/// The system of a valid model, or else its diagnostics.
pub fn system_of(checked: &Checked) -> Result<Arc<System>, String> {
    let diagnostics = || checked.diagnostics().iter().map(|diagnostic| diagnostic.render(false)).collect();
    checked.system().cloned().ok_or_else(diagnostics)
}

fn length(steps: Number) -> String {
    let metres = steps * Number::from(METRES_PER_STEP);
    let in_kilometres = &metres / Number::from(1000);
    if *in_kilometres.denominator() <= 2u8.into() {
        quantity(in_kilometres, " km")
    } else {
        quantity(metres, " m")
    }
}

fn quantity(value: Number, unit: &str) -> String {
    match u8::try_from(value.denominator()) {
        Ok(1) => format!("{value}{unit}"),
        Ok(2) => format!("{}.5{unit}", value.trunc()),
        _ => format!("({}{unit} / {})", value.numerator(), value.denominator()),
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.source())
    }
}
