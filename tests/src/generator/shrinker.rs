//! Makes a failing model smaller.

use proptest::strategy::ValueTree;

use super::Model;

/// Tries one small change after another, as long as the result is a valid model.
pub struct Shrinker {
    model: Model,
    /// The model, and the changes tried in vain, before the last step.
    before: Option<(Model, usize)>,
    next: usize,
    tried: usize,
}

impl Shrinker {
    pub(super) fn new(model: Model) -> Self {
        Self { model, before: None, next: 0, tried: 0 }
    }
}

impl ValueTree for Shrinker {
    type Value = Model;

    fn current(&self) -> Model {
        self.model.clone()
    }

    fn simplify(&mut self) -> bool {
        let candidates = smaller(&self.model);
        while self.tried < candidates.len() {
            self.next %= candidates.len();
            let candidate = &candidates[self.next];
            if candidate.system().is_ok() {
                self.before = Some((std::mem::replace(&mut self.model, candidate.clone()), self.tried));
                self.tried = 0;
                return true;
            }
            (self.next, self.tried) = (self.next + 1, self.tried + 1);
        }
        false
    }

    fn complicate(&mut self) -> bool {
        let Some((model, tried)) = self.before.take() else { return false };
        (self.model, self.next, self.tried) = (model, self.next + 1, tried + 1);
        self.simplify()
    }
}

/// The model with bare names, without one item, or with one item shortened. Later items depend on earlier
/// ones, so they go first.
fn smaller(model: &Model) -> Vec<Model> {
    let mut models =
        Vec::from_iter(model.has_quoted_names.then(|| Model { has_quoted_names: false, ..model.clone() }));
    models.extend((0..model.items.len()).rev().map(|position| model.without(position)));
    for (position, item) in model.items.iter().enumerate().rev() {
        for shorter in shortened(item) {
            let mut changed = model.clone();
            changed.items[position] = shorter;
            models.push(changed);
        }
    }
    models
}

/// The item without one statement of its block, or without a clause from its first word to the `;`.
fn shortened(item: &str) -> Vec<String> {
    let mut cuts = Vec::new();
    for (start, _) in item.match_indices(['{', ';']) {
        let end = item[start + 1..].find(['{', ';']).map(|length| start + 1 + length);
        cuts.extend(end.filter(|&end| item[end..].starts_with(';')).map(|end| start + 1..end + 1));
    }
    for word in [" buffer ", " facing ", " takes ", " or ", " and "] {
        for (start, _) in item.match_indices(word).filter(|(start, _)| !item[..*start].ends_with(['{', ';']))
        {
            let rest = &item[start..];
            cuts.extend(rest.find(" costs ").or(rest.find(';')).map(|length| start..start + length));
        }
    }
    cuts.into_iter().map(|cut| [&item[..cut.start], &item[cut.end..]].concat()).collect()
}

#[cfg(test)]
mod tests {
    use super::shortened;

    #[test]
    fn an_item_loses_one_statement_or_clause() {
        assert_eq!(
            shortened("train t { dwell 1; buffer 2; }"),
            ["train t { buffer 2; }", "train t { dwell 1; }"]
        );
        assert_eq!(shortened("prefer a < b or c < d costs 1;"), ["prefer a < b costs 1;"]);
    }
}
