//! The plans behind a region.

use std::borrow::Cow;
use std::sync::Arc;

use crate::{ClosureId, ConstraintId, EventId, Folded, Moment, Piece, Plan, System, TrainId};

/// A plan, and the points of the domain at which it gives a valid timetable. The plans of a long day differ
/// in only a few trains each, so they share a base.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub piece: Piece,
    pub base: Arc<Plan>,
    pub revision: Revision,
    /// Present where the base is a plan for only some copies of a service.
    pub folded: Option<Folded>,
}

/// What a plan has in place of its base, or besides.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Revision {
    /// Sorted by train.
    pub paths: Vec<(TrainId, Vec<EventId>)>,
    /// The events of these trains in order, each with the number of events that precede it in the base's order.
    pub order: Vec<(u32, TrainId)>,
    pub alternatives: Vec<(ConstraintId, u32)>,
    pub before_closures: Vec<(ClosureId, Moment)>,
}

impl Witness {
    pub fn new(piece: Piece, plan: Plan) -> Self {
        Self { piece, base: Arc::new(plan), revision: Revision::default(), folded: None }
    }

    pub fn plan(&self, system: &System) -> Cow<'_, Plan> {
        if let Some(folded) = &self.folded {
            Cow::Owned(folded.unfold(system, &self.base))
        } else if self.revision == Revision::default() {
            Cow::Borrowed(&self.base)
        } else {
            Cow::Owned(self.revision.of(&self.base))
        }
    }
}

impl Revision {
    pub fn of(&self, base: &Plan) -> Plan {
        let mut plan = Plan { order: Vec::with_capacity(base.order.len()), ..base.clone() };
        let mut is_revised = vec![false; base.paths.len()];
        for (train, path) in &self.paths {
            is_revised[train.index()] = true;
            plan.paths[train.index()].clone_from(path);
        }
        let mut inserted = self.order.iter().peekable();
        for (position, &train) in (0..).zip(&base.order) {
            while let Some(&(_, own)) = inserted.next_if(|(preceding, _)| *preceding <= position) {
                plan.order.push(own);
            }
            plan.order.extend((!is_revised[train.index()]).then_some(train));
        }
        plan.order.extend(inserted.map(|&(_, own)| own));
        for &(constraint, alternative) in &self.alternatives {
            plan.alternatives[constraint.index()] = alternative;
        }
        plan.before_closures.retain(|(_, moment)| !is_revised[moment.train.index()]);
        plan.before_closures.extend(&self.before_closures);
        plan.before_closures.sort_unstable();
        plan.before_closures.dedup();
        plan
    }
}
