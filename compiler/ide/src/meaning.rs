//! What a name or an expression stands for, over all passes through the loops around it.

use rail_analysis::semantics::{Loop, Pass, Symbol, base_of};
use rail_grammar::ast::Name;
use rustc_hash::FxHashSet;

use crate::View;
use crate::occurrences::Occurrence;

/// An answer should be instant, and nobody reads more names than this.
const MAX_PASSES: usize = 5_000;

impl View<'_> {
    /// The value for each pass, or `None` if one fails or there are too many.
    pub(crate) fn for_each_pass<T>(
        &self,
        loops: &[Loop],
        evaluate: impl FnMut(&mut Pass) -> Option<T>,
    ) -> Option<Vec<T>> {
        self.model.for_each_pass(loops, MAX_PASSES, evaluate)
    }

    /// The declared things that the name stands for, in the order that it names them.
    pub(crate) fn resolve(&self, name: &Name, loops: &[Loop]) -> Option<Vec<Symbol>> {
        let (symbols, mut names_left) = (&self.scope().symbols, MAX_PASSES as u64);
        let varies =
            !name.indices.is_empty() || loops.iter().any(|repeat| repeat.variable.text == name.base.text);
        let loops = if varies { loops } else { &[] };
        let passes = self.for_each_pass(loops, |pass| {
            let (count, names) = pass.names(name)?;
            names_left = names_left.checked_sub(count)?;
            Some(names.filter_map(|full| symbols.get(&full).copied()).collect::<Vec<_>>())
        })?;
        let mut seen = FxHashSet::default();
        Some(passes.into_iter().flatten().filter(|&symbol| seen.insert(symbol)).collect())
    }

    /// Where the indices cannot be worked out, it might be any name with that base.
    pub(crate) fn symbols(&self, occurrence: &Occurrence, loops: &[Loop]) -> Vec<Symbol> {
        let exact = occurrence.name.and_then(|name| self.resolve(name, loops));
        exact.filter(|symbols| !symbols.is_empty()).unwrap_or_else(|| self.family(&occurrence.text))
    }

    pub(crate) fn family(&self, base: &str) -> Vec<Symbol> {
        let members = self.scope().symbols.iter().filter(|(name, _)| base_of(name) == base);
        let mut members: Vec<_> = members.map(|(_, &symbol)| symbol).collect();
        members.sort_unstable();
        members
    }
}
