//! Premises: the inequalities over the coordinates on which a deduction rests.
//!
//! The search runs at one point, where all of them hold. A learnt clause keeps its premises and is
//! valid at every point that meets them. Of premises that differ only in their constant, a set keeps
//! the strongest.

use dashu_base::DivRemEuclid;
use rail_model::Integer;
use rustc_hash::FxHashMap;

use crate::{Form, Inequality, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Premise(u32);

impl Premise {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
struct Entry {
    direction: u32,
    /// Twice the constant, plus 1 when weak: within a direction, smaller is stronger.
    weakness: Integer,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Premises {
    entries: Vec<Entry>,
    entry_ids: FxHashMap<(u32, Integer), Premise>,
    directions: Vec<Form>,
    direction_ids: FxHashMap<Form, u32>,
    /// The set being gathered: the strongest premise of each direction, and the directions in use.
    strongest: Vec<Option<Premise>>,
    gathered: Vec<u32>,
}

impl Premises {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn intern(&mut self, Inequality { form, strict }: Inequality) -> Premise {
        let weakness = (form.constant << 1) + Integer::from(!strict);
        let slopes = Form { terms: form.terms, constant: Integer::ZERO };
        let direction = *self.direction_ids.entry(slopes).or_insert_with_key(|slopes| {
            self.directions.push(slopes.clone());
            self.strongest.push(None);
            self.directions.len() as u32 - 1
        });
        *self.entry_ids.entry((direction, weakness.clone())).or_insert_with(|| {
            self.entries.push(Entry { direction, weakness });
            Premise(self.entries.len() as u32 - 1)
        })
    }

    pub fn inequality(&self, premise: Premise) -> Inequality {
        let Entry { direction, weakness } = &self.entries[premise.0 as usize];
        let constant = weakness >> 1;
        let strict = &constant << 1 == *weakness;
        Inequality { form: Form { constant, ..self.directions[*direction as usize].clone() }, strict }
    }

    /// A test of premises at `point`.
    pub fn tester(&self, point: &Point) -> impl Fn(Premise) -> bool + use<> {
        let least_weakness = |slopes: &Form| {
            let (whole, rest) = (-slopes.at(point)).div_rem_euclid(&point.denominator);
            // That of the weak bound where the needed constant is whole, or else of the next strict one.
            (whole << 1) + if rest.is_zero() { 1 } else { 2 }
        };
        let thresholds: Vec<Integer> = self.directions.iter().map(least_weakness).collect();
        let holds = |entry: &Entry| entry.weakness >= thresholds[entry.direction as usize];
        let truths: Vec<bool> = self.entries.iter().map(holds).collect();
        move |premise| truths[premise.0 as usize]
    }

    /// Adds to the set being gathered.
    #[inline]
    pub fn gather(&mut self, premises: &[Premise]) {
        for &premise in premises {
            let entry = &self.entries[premise.0 as usize];
            match &mut self.strongest[entry.direction as usize] {
                Some(kept) if *kept == premise => {}
                Some(kept) => {
                    if entry.weakness < self.entries[kept.0 as usize].weakness {
                        *kept = premise;
                    }
                }
                empty => {
                    *empty = Some(premise);
                    self.gathered.push(entry.direction);
                }
            }
        }
    }

    /// The gathered set. The next one starts empty.
    pub fn take(&mut self) -> Box<[Premise]> {
        self.gathered.drain(..).filter_map(|direction| self.strongest[direction as usize].take()).collect()
    }
}
