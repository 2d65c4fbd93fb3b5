//! Which parts of the language one model uses. Some exclude each other, so they are drawn together.

use super::draft::Draft;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub has_units: bool,
    /// Anything beyond format 1: platforms, buffers, closures, copies, alternatives and so on.
    pub is_extended: bool,
    /// Segments may be shorter than trains.
    pub has_long_trains: bool,
    /// Trains may accelerate and brake, so every segment has a length and no speed is unknown.
    pub has_braking: bool,
    /// A supplement may be unknown, so no time of a step is.
    pub has_unknown_supplement: bool,
}

impl Dialect {
    pub fn draw(draft: &mut Draft, extended_share: usize) -> Self {
        if !draft.chance(extended_share) {
            return Self { has_units: draft.chance(25), ..Self::default() };
        }
        let has_units = draft.chance(60);
        Self {
            has_units,
            is_extended: true,
            has_long_trains: has_units && draft.chance(60),
            has_braking: has_units && draft.chance(40),
            has_unknown_supplement: draft.chance(15),
        }
    }

    pub fn allows_unknown_speeds(self) -> bool {
        self.has_units && !self.has_braking && !self.has_unknown_supplement
    }
}
