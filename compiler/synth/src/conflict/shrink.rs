//! Removes items by halves while the rest stays infeasible (after Junker's QuickXplain).

use std::collections::BTreeSet;

use crate::Fault;

/// What is known about items that play the same part.
pub(super) trait Resemblance<T> {
    /// Items of one pattern are best dropped or kept together. This may be a guess.
    fn pattern(&self, item: T) -> usize;
    /// The items of `kept` that are needed if `item` is. This must be certain.
    fn twins(&self, item: T, kept: &[T]) -> Vec<T>;
}

pub(super) struct Unlike;

impl<T> Resemblance<T> for Unlike {
    fn pattern(&self, _: T) -> usize {
        0
    }

    fn twins(&self, item: T, _: &[T]) -> Vec<T> {
        vec![item]
    }
}

/// Tries the later items first, and leaves those of one pattern in their order. False when cut short.
pub(super) fn shrink<T: Copy + Ord>(
    items: &mut Vec<T>,
    resemblance: &impl Resemblance<T>,
    mut is_feasible: impl FnMut(&[T]) -> Result<Option<bool>, Fault>,
) -> Result<bool, Fault> {
    items.sort_by_key(|&item| resemblance.pattern(item));
    let mut needed = BTreeSet::new();
    let mut groups = vec![items.clone()];
    let mut has_tried_one = BTreeSet::new();
    while let Some(mut group) = groups.pop() {
        group.retain(|item| !needed.contains(item));
        let Some(&last) = group.last() else { continue };
        let pattern = resemblance.pattern(last);
        let is_uniform = resemblance.pattern(group[0]) == pattern;
        // Of many twins either all are needed or one can go, and a single search tells which.
        if is_uniform
            && group.len() > 2
            && has_tried_one.insert(pattern)
            && resemblance.twins(last, items).len() > 2
        {
            group.pop();
            groups.extend([group, vec![last]]);
            continue;
        }
        let dropped: BTreeSet<T> = group.iter().copied().collect();
        let rest: Vec<T> = items.iter().copied().filter(|item| !dropped.contains(item)).collect();
        match is_feasible(&rest)? {
            None => return Ok(false),
            Some(false) => *items = rest,
            Some(true) if group.len() == 1 => needed.extend(resemblance.twins(last, items)),
            Some(true) => {
                let borders = (1..group.len())
                    .filter(|&at| resemblance.pattern(group[at - 1]) != resemblance.pattern(group[at]));
                let middle = borders.min_by_key(|at| at.abs_diff(group.len() / 2)).unwrap_or(group.len() / 2);
                let later = group.split_off(middle);
                groups.extend([group, later]);
            }
        }
    }
    Ok(true)
}
