//! Small building blocks of the encoding.

use rail_solver::{Coordinates, Difference, Engine, Lit};

use super::choice::ChoiceId;

/// Up to this many choices exclude each other pair by pair.
const PAIRWISE: usize = 12;

/// Exactly one of `choices` holds when `guard` does, and none otherwise.
pub(super) fn exactly_one(guard: Lit, choices: &[Lit], engine: &mut Engine) {
    engine.add_clause(&[&[!guard], choices].concat());
    let mut earlier: Vec<Lit> = Vec::new();
    for &choice in choices {
        engine.add_clause(&[!choice, guard]);
        if earlier.len() == PAIRWISE {
            let any = engine.new_consequence();
            earlier.drain(..).for_each(|other| engine.add_clause(&[!other, any]));
            earlier.push(any);
        }
        earlier.iter().for_each(|&other| engine.add_clause(&[!other, !choice]));
        earlier.push(choice);
    }
}

/// A literal that is true exactly when one of `parts` is. At most one of them can be.
pub(super) fn any_of(parts: &[Lit], engine: &mut Engine) -> Lit {
    match parts {
        [] => Lit::FALSE,
        [only] => *only,
        _ => {
            let whole = engine.new_choice(u32::MAX);
            exactly_one(whole, parts, engine);
            whole
        }
    }
}

/// Whether `a` makes `b` true all over the domain.
pub(super) fn implies(a: &Difference, b: &Difference, coordinates: &Coordinates) -> bool {
    (a.earlier, a.later) == (b.earlier, b.later)
        && (a.strict || !b.strict)
        && coordinates.never_above(&b.least, &a.least)
}

/// Drops each difference that another implies whose guard is the same or always true. The rest come
/// sorted by their variables, which is the order of travel.
pub(super) fn strongest(
    mut guarded: Vec<(ChoiceId, Difference)>,
    coordinates: &Coordinates,
) -> Vec<(ChoiceId, Difference)> {
    guarded.retain(|(_, difference)| difference.earlier != difference.later || !difference.least.is_zero());
    guarded.sort_by_key(|(guard, difference)| (difference.earlier, difference.later, *guard));
    let mut kept: Vec<(ChoiceId, Difference)> = Vec::new();
    let mut group = 0;
    for (guard, difference) in guarded {
        if kept
            .last()
            .is_some_and(|(_, last)| (last.earlier, last.later) != (difference.earlier, difference.later))
        {
            group = kept.len();
        }
        let applies = |other: &ChoiceId| *other == guard || *other == ChoiceId::ALWAYS;
        if !kept[group..]
            .iter()
            .any(|(other, known)| applies(other) && implies(known, &difference, coordinates))
        {
            kept.extract_if(group.., |(other, known)| {
                *other == guard && implies(&difference, known, coordinates)
            })
            .for_each(drop);
            kept.push((guard, difference));
        }
    }
    kept
}
