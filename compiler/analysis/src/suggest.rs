//! Messages about names that are not declared: which indices exist, or which name was meant.

use std::collections::BTreeMap;

use rail_grammar::{Unit, spell};

use crate::constants::Constants;
use crate::ids::Symbol;
use crate::message::Message;
use crate::scope::Scope;
use crate::wanted::{UnknownName, Wanted};
use crate::words::{base_of, names, spelled};

/// Pairs of characters that the suggestions for one model may compare.
const COMPARISON_BUDGET: usize = 20_000_000;
/// What looking at one declared name takes from that budget.
const LISTING_COST: usize = 16;
/// Up to this many names of the right kind are listed when none is close.
const FEW_NAMES: usize = 5;

pub(crate) struct Suggester<'a> {
    scope: &'a Scope,
    constants: &'a Constants,
    /// Each base with its symbols, in the order of declaration. Built on first use.
    bases: Option<BTreeMap<&'a str, Vec<Symbol>>>,
    budget: usize,
}

impl<'a> Suggester<'a> {
    pub fn new(scope: &'a Scope, constants: &'a Constants) -> Self {
        Self { scope, constants, bases: None, budget: COMPARISON_BUDGET }
    }

    pub fn complete(&mut self, mut message: Message) -> Message {
        let Some(unknown) = message.unknown.take() else { return message };
        let (scope, constants) = (self.scope, self.constants);
        let bases = self.bases.get_or_insert_with(|| by_base(scope));
        let base = base_of(&unknown.name);
        if let Some(family) = bases.get(base) {
            return describe_family(scope, &unknown, family, message);
        }
        if unknown.wanted.is_value() && Unit::from_text(base).is_some() {
            return message
                .help(format!("`{base}` is a unit only right after a number, as in `N * 1 {base}`"));
        }
        if let Some(meant) = with_brackets(scope, &unknown) {
            let fix = format!("Change to `{meant}`");
            let help = format!("an index stands in square brackets: `{meant}`");
            return message.help(help).fix(fix, unknown.base_span, meant);
        }
        if unknown.wanted.is_value() && ["inf", "infinity", "infty"].contains(&&*base.to_lowercase()) {
            return message.help("there is no infinity: for a lower bound alone, leave out `in [...]` and write `constraint NAME >= ...;`");
        }
        let fits = |symbol| match symbol {
            Symbol::Parameter(_) if unknown.wanted == Wanted::Constant => false,
            // One without a value may be waiting for this very name, and using it would close a cycle.
            Symbol::Constant(_) | Symbol::Fixed(_) if unknown.wanted == Wanted::Constant => {
                constants.value(scope.name(symbol)).is_some()
            }
            _ => scope.is(symbol, unknown.wanted),
        };
        let is_free = |base: &str| !unknown.taken.iter().any(|taken| **taken == *base);
        let listed = bases.iter().take(self.budget / LISTING_COST);
        let fitting = listed.filter(|(base, symbols)| fits(symbols[0]) && is_free(base));
        let variables = unknown.loop_variables.iter().filter(|_| base == unknown.name);
        let candidates: Vec<_> = (variables.map(|variable| (&**variable, None)))
            .chain(fitting.map(|(&base, symbols)| (base, Some(symbols[0]))))
            .collect();
        self.budget = self.budget.saturating_sub(bases.len() * LISTING_COST);
        if let Some((meant, symbol)) = nearest(base, &candidates, &mut self.budget) {
            let case =
                if meant.to_lowercase() == base.to_lowercase() { " Capital letters matter." } else { "" };
            if let Some(symbol) = symbol {
                message = message.related(symbol, format!("a {} with a similar name", scope.noun(symbol)));
            }
            if let Some(symbol) =
                symbol.filter(|_| base == unknown.name && !scope.symbols.contains_key(meant))
            {
                return message.help(format!(
                    "did you mean `{meant}` with an index, as in `{}`?",
                    scope.spelled(symbol)
                ));
            }
            let meant = spell(meant);
            let fix = format!("Change to `{meant}`");
            return message.help(format!("did you mean `{meant}`?{case}")).fix(fix, unknown.base_span, meant);
        }
        let declare = format!("declare it with {}", unknown.wanted.declaration(&unknown.name));
        message.help(match candidates.len() {
            1..=FEW_NAMES if self.budget > 0 => {
                // A name that takes indices is offered with some.
                let offered = candidates.iter().map(|&(base, symbol)| match symbol {
                    Some(symbol) => scope.spelled(symbol),
                    None => spelled(base),
                });
                let which = if candidates.len() == 1 { "" } else { "one of " };
                format!("use {which}{}, or {declare}", names(offered))
            }
            _ => declare,
        })
    }
}

/// `t[1]` for `t1` or `t_1`, where that is declared.
fn with_brackets(scope: &Scope, unknown: &UnknownName) -> Option<String> {
    let (stem, index) =
        unknown.name.split_at(unknown.name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let meant = format!("{}[{index}]", stem.trim_end_matches('_'));
    scope.is(*scope.symbols.get(&*meant)?, unknown.wanted).then(|| spelled(&meant))
}

fn by_base(scope: &Scope) -> BTreeMap<&str, Vec<Symbol>> {
    let mut bases: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (name, &symbol) in &scope.symbols {
        bases.entry(base_of(name)).or_default().push(symbol);
    }
    bases.values_mut().for_each(|symbols| symbols.sort_unstable());
    bases
}

/// The candidate that differs only in case, or else by the fewest slips of the finger.
fn nearest<'a, T: Copy>(
    typed: &str,
    candidates: &[(&'a str, T)],
    budget: &mut usize,
) -> Option<(&'a str, T)> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    let tolerance = (length / 3).max(1).min(length - 1);
    let mut best = None;
    for &(name, payload) in candidates {
        let is_comparable = name.chars().count().abs_diff(length) <= tolerance;
        let cost = if is_comparable { (length + 8) * (length + 8) } else { name.len() };
        let Some(left) = budget.checked_sub(cost) else { break };
        *budget = left;
        if is_comparable {
            let distance = strsim::osa_distance(&typed, &name.to_lowercase());
            if distance <= tolerance && best.is_none_or(|(least, _)| distance < least) {
                best = Some((distance, (name, payload)));
            }
        }
    }
    best.map(|(_, found)| found)
}

fn describe_family(scope: &Scope, unknown: &UnknownName, family: &[Symbol], mut message: Message) -> Message {
    let base = base_of(&unknown.name);
    if !scope.families.contains(base) {
        message.label = format!("`{base}` has no indices");
        let help = match scope.is(family[0], unknown.wanted) {
            true => format!("write just `{}`", spell(base)),
            false => {
                format!("it is a {}, so name a {} instead", scope.noun(family[0]), unknown.wanted.noun())
            }
        };
        return message.related(family[0], "declared here").help(help);
    }
    let existing = compact(base, family.iter().map(|&symbol| scope.name(symbol)).collect());
    message.label = format!("the model has only {existing}");
    let has_two_indices = scope.name(family[0])[base.len()..].matches(',').count() == 1;
    let help = if base == unknown.name && has_two_indices && matches!(family, [Symbol::Parameter(_)]) {
        format!("the bounds of a parameter follow the word `in`: `param {} in [low, high];`", spell(base))
    } else if unknown.wanted == Wanted::Listed && matches!(family[0], Symbol::Constant(_)) {
        format!(
            "a loop's list holds no constants: let it count from 1 to {}, and use that as the index",
            family.len()
        )
    } else if !scope.is(family[0], unknown.wanted) {
        format!(
            "`{}` is a {}, so name a {} instead",
            scope.name(family[0]),
            scope.noun(family[0]),
            unknown.wanted.noun()
        )
    } else if base == unknown.name && unknown.wanted == Wanted::Listed {
        format!("say which ones, as in {existing}")
    } else if base == unknown.name {
        format!("say which one, as in `{}`", scope.spelled(family[0]))
    } else {
        format!("use one of {existing}, or declare `{}` too", spelled(&unknown.name))
    };
    message.related(family[0], "declared here").help(help)
}

/// `t[1..5]` when the names fill a box of indices, and a list otherwise.
fn compact(base: &str, members: Vec<&str>) -> String {
    let indices_of = |name: &str| -> Vec<i64> {
        name[base.len()..].split(['[', ',', ']']).filter_map(|index| index.parse().ok()).collect()
    };
    let mut bounds: Vec<_> = indices_of(members[0]).into_iter().map(|index| (index, index)).collect();
    for member in &members {
        let indices = indices_of(member);
        if indices.len() != bounds.len() {
            return names(members.into_iter().map(spelled));
        }
        for ((low, high), index) in bounds.iter_mut().zip(indices) {
            (*low, *high) = (index.min(*low), index.max(*high));
        }
    }
    let sizes = bounds.iter().map(|(low, high)| high.abs_diff(*low).saturating_add(1));
    if sizes.fold(1, u64::saturating_mul) != members.len() as u64 {
        return names(members.into_iter().map(spelled));
    }
    let side =
        |&(low, high): &(i64, i64)| if low == high { low.to_string() } else { format!("{low}..{high}") };
    format!("`{}[{}]`", spell(base), bounds.iter().map(side).collect::<Vec<_>>().join(", "))
}
