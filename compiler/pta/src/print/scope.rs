//! Keeps printed names apart from each other and from reserved words.

use rail_model::{Parameter, ParameterKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::identifiers::{is_reserved_in_properties, reserved_in_models, to_ascii};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Source,
    Imitator,
}

/// A name from the source.
#[derive(Clone, Copy)]
pub(super) enum Declared<'a> {
    Parameter(&'a Parameter),
    Train(&'a str),
    Track(&'a str),
}

impl Declared<'_> {
    fn spelt(self, spelling: Spelling) -> String {
        match (spelling, self) {
            (Spelling::Source, Self::Parameter(parameter)) => parameter.key(),
            (Spelling::Source, Self::Train(name) | Self::Track(name)) => name.into(),
            (Spelling::Imitator, Self::Parameter(parameter)) => {
                let prefix = if parameter.kind == ParameterKind::Speed { "inv_" } else { "" };
                format!("{prefix}{}", to_ascii(&parameter.name))
            }
            // The property names every train.
            (Spelling::Imitator, Self::Train(name)) => {
                let ascii = to_ascii(name);
                if is_reserved_in_properties(&ascii) { ascii + "_train" } else { ascii }
            }
            (Spelling::Imitator, Self::Track(name)) => to_ascii(name),
        }
    }
}

#[derive(Default)]
pub(super) struct Scope {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl Scope {
    /// The scope of variables, actions and automata.
    pub fn of_model(spelling: Spelling) -> Self {
        let reserved = reserved_in_models().filter(|_| spelling == Spelling::Imitator);
        Self { taken: reserved.map(String::from).collect(), ..Self::default() }
    }

    /// Names that can stay as they are choose first, so that no changed name takes their place.
    pub fn declare(&mut self, names: Vec<Declared>, spelling: Spelling) -> Vec<String> {
        let mut claim = |name: &Declared| {
            let wanted = name.spelt(spelling);
            let is_kept = wanted == name.spelt(Spelling::Source) && self.taken.insert(wanted.clone());
            (wanted, is_kept)
        };
        let claims: Vec<(String, bool)> = names.iter().map(&mut claim).collect();
        claims
            .into_iter()
            .map(|(wanted, is_kept)| if is_kept { wanted } else { self.fresh(wanted) })
            .collect()
    }

    /// `wanted`, or else the first of `wanted_2`, `wanted_3` ... that is free.
    pub fn fresh(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wanted.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        name
    }
}
