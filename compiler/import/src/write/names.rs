//! The one set of names of a model. Whoever asks first gets a name as it is.

use std::ops::Range;

use rail_grammar::spell;
use rustc_hash::FxHashSet;

use crate::words;

#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// `a` for each name like `a[1]`, which would look the same as a member of a family `a`.
    stems: FxHashSet<String>,
    families: FxHashSet<String>,
}

/// Things of one kind that are told apart by an index, unless there is only one.
#[derive(Clone)]
pub struct Family {
    base: String,
    pub size: usize,
}

impl Names {
    pub fn with_reserved(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|&name| name.to_owned()).collect(), ..Self::default() }
    }

    /// A name of its own for something, spelt as the source needs it.
    pub fn plain(&mut self, wanted: &str) -> String {
        let name = self.free(wanted, |name| stem(name).is_some_and(|stem| self.families.contains(stem)));
        self.stems.extend(stem(&name).map(str::to_owned));
        self.take(name)
    }

    /// A name to put indices on.
    pub fn indexed(&mut self, wanted: &str) -> String {
        let name = self.free(wanted, |name| self.stems.contains(name));
        self.families.insert(name.clone());
        self.take(name)
    }

    pub fn family(&mut self, wanted: &str, size: usize) -> Family {
        Family { base: if size == 1 { self.plain(wanted) } else { self.indexed(wanted) }, size }
    }

    /// A loop variable that hides nothing.
    pub fn variable(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains(&name) {
            name.push('_');
        }
        self.take(name)
    }

    fn free(&self, wanted: &str, looks_taken: impl Fn(&str) -> bool) -> String {
        let wanted = Some(words::tidy(wanted).replace('"', "'")).filter(|name| !name.is_empty());
        let wanted: String = wanted.as_deref().unwrap_or("unnamed").chars().take(500).collect();
        let (mut name, mut number) = (wanted.clone(), 1);
        while self.taken.contains(&name) || looks_taken(&name) {
            number += 1;
            name = format!("{wanted} ({number})");
        }
        name
    }

    fn take(&mut self, name: String) -> String {
        let spelt = spell(&name).into_owned();
        self.taken.insert(name);
        spelt
    }
}

fn stem(name: &str) -> Option<&str> {
    Some(name.strip_suffix(']')?.rsplit_once('[')?.0)
}

impl Family {
    /// The member at a position from 0.
    pub fn at(&self, position: usize) -> String {
        self.some(position..position + 1)
    }

    /// The member that a loop's variable picks.
    pub fn by(&self, variable: &str) -> String {
        format!("{}[{variable}]", self.base)
    }

    pub fn all(&self) -> String {
        self.some(0..self.size)
    }

    pub fn some(&self, positions: Range<usize>) -> String {
        match positions.len() {
            _ if self.size == 1 => self.base.clone(),
            1 => format!("{}[{}]", self.base, positions.end),
            _ => format!("{}[{}..{}]", self.base, positions.start + 1, positions.end),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_names_look_alike() {
        let mut names = Names::with_reserved(&["dwell"]);
        assert_eq!(names.plain("dwell"), "\"dwell (2)\"");
        assert_eq!(names.plain("a[1]"), "\"a[1]\"");
        assert_eq!(names.family("a", 2).at(0), "\"a (2)\"[1]");
        assert_eq!(names.family("b", 2).all(), "b[1..2]");
        assert_eq!(names.plain("b[2]"), "\"b[2] (2)\"");
        assert_eq!(names.variable("b"), "b_");
    }
}
