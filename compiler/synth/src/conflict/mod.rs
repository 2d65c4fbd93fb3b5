//! Why a system is infeasible: independent conflicts, each a minimal set of constraints with the closures
//! and the track that make them clash.
//!
//! A conflict is first *grown*: the trains that the refutation blamed last are tried alone, then twice as
//! many, until they have no schedule. What is left to shrink is small, and so is every search on the way.

mod alike;
mod overlap;
mod shrink;

use std::collections::BTreeSet;
use std::sync::Arc;

use rail_model::{Conflict, ConstraintId, Contest, Resource, System, TrainId};
use shrink::shrink;

use crate::explore::{self, Explorer, Tally};
use crate::part::{Part, families};
use crate::{Control, Fault, Halt};

/// Proving a conflict minimal can be far harder than finding it, so the search for the first ends after
/// this much work, which is some seconds. All further ones get a fraction of it.
const ALLOWANCE: u64 = 400_000;
const FURTHER_ALLOWANCE: u64 = ALLOWANCE / 8;
/// To try so many trains one by one takes no time. A train and its copies count as one.
const FEW_FAMILIES: usize = 16;
/// Nobody reads more, and mending some mostly mends the others.
const MOST_CONFLICTS: usize = 50;

/// `system` has no schedule, and `suspects` are the trains to look at first. A search that is cut short
/// still gives one conflict, which may not be minimal.
pub(crate) fn explain(
    system: &System,
    suspects: Vec<TrainId>,
    control: &Control,
    tally: &Arc<Tally>,
) -> Result<Vec<Conflict>, Fault> {
    tally.announce_refutation(control);
    let families = families(system);
    let mut inquiry = Inquiry { system, control, tally, families, suspects, allowance: ALLOWANCE };
    let (mut rest, mut conflicts) = (Part::whole(system), Vec::new());
    while conflicts.len() < MOST_CONFLICTS {
        let Some(part) = inquiry.grow(&rest, conflicts.is_empty())? else { break };
        let conflict = inquiry.narrow(part)?;
        if conflicts.is_empty() {
            inquiry.allowance = inquiry.allowance.min(FURTHER_ALLOWANCE);
        } else if !conflict.minimal {
            break;
        }
        // What is independent of it has other trains and other constraints.
        let blamed: BTreeSet<TrainId> =
            conflict.trains.iter().map(|train| inquiry.families[train.index()]).collect();
        let others =
            rest.trains.iter().copied().filter(|train| !blamed.contains(&inquiry.families[train.index()]));
        rest = rest.with_trains(system, others);
        rest.constraints.retain(|id| conflict.constraints.binary_search(id).is_err());
        conflicts.push(conflict);
    }
    conflicts.sort_by(|a, b| (&a.trains, &a.constraints).cmp(&(&b.trains, &b.constraints)));
    Ok(conflicts)
}

struct Inquiry<'a> {
    system: &'a System,
    control: &'a Control<'a>,
    tally: &'a Arc<Tally>,
    /// By train.
    families: Vec<TrainId>,
    /// The trains of the last refutation, the most recently blamed first.
    suspects: Vec<TrainId>,
    allowance: u64,
}

impl Inquiry<'_> {
    /// Whether the part has a schedule when trains are kept apart everywhere, or on `only` these resources.
    /// `None` when the search is stopped or the allowance is spent.
    fn is_feasible(&mut self, part: &Part, only: Option<&[Resource]>) -> Result<Option<bool>, Fault> {
        if self.allowance == 0 {
            return Ok(None);
        }
        let system = part.system(self.system);
        let search =
            Explorer::within(&system, only, self.control, self.tally.clone()).and_then(|mut explorer| {
                let answer =
                    explore::any_plan(&mut explorer, &mut self.allowance)?.map(|found| found.is_some());
                if answer == Some(false) {
                    self.suspects =
                        explorer.suspects().into_iter().map(|own| part.trains[own.index()]).collect();
                }
                Ok(answer)
            });
        Halt::unless_stopped(search).map(Option::flatten)
    }

    /// A part of `rest` with few trains and no schedule, if there is one.
    fn grow(&mut self, rest: &Part, is_refuted: bool) -> Result<Option<Part>, Fault> {
        let (mut part, mut is_refuted) = (rest.clone(), is_refuted);
        loop {
            let mut seen = BTreeSet::new();
            let in_part = self.suspects.iter().filter(|train| part.trains.binary_search(train).is_ok());
            let lineup = in_part.chain(&part.trains).map(|train| self.families[train.index()]);
            let lineup: Vec<TrainId> = lineup.filter(|&family| seen.insert(family)).collect();
            let mut smaller = None;
            for size in std::iter::successors(Some(2), |size| Some(2 * size))
                .take_while(|size| 2 * size <= lineup.len())
            {
                let candidate = self.with_families(&part, &lineup[..size]);
                if self.is_feasible(&candidate, None)? == Some(false) {
                    smaller = Some(candidate);
                    break;
                }
            }
            // Each refutation names new suspects, among whom it may go on.
            match smaller {
                Some(smaller) => part = smaller,
                None if is_refuted => return Ok(Some(part)),
                None if self.is_feasible(&part, None)? == Some(false) => {}
                None => return Ok(None),
            }
            is_refuted = true;
        }
    }

    /// Shrinks a part without a schedule: constraints first, so that each is needed even with all closures and copies.
    fn narrow(&mut self, mut part: Part) -> Result<Conflict, Fault> {
        let minimal = self.drop_families(&mut part)? && self.drop_constraints(&mut part)?;
        let is_narrow = minimal && self.drop_the_rest(&mut part)?;
        let contested = if is_narrow { self.contests(&part)? } else { Vec::new() };
        let comparisons_of = |&id: &ConstraintId| {
            let constraint = &self.system.constraints[id];
            let count = if constraint.alternatives.len() == 1 { constraint.comparisons().count() } else { 0 };
            (0..count).map(move |position| (id, position))
        };
        let mut comparisons: Vec<_> = part.constraints.iter().flat_map(comparisons_of).collect();
        comparisons.retain(|comparison| part.waived.binary_search(comparison).is_err());
        let Part { trains, constraints, closures, .. } = part;
        Ok(Conflict { constraints, comparisons, closures, minimal, trains, contested })
    }

    /// Of several reasons, one with few trains is the easiest to read. False when cut short, as for the
    /// functions that follow.
    fn drop_families(&mut self, part: &mut Part) -> Result<bool, Fault> {
        let families: BTreeSet<TrainId> =
            part.trains.iter().map(|train| self.families[train.index()]).collect();
        if families.len() > FEW_FAMILIES {
            return Ok(true);
        }
        let mut kept: Vec<TrainId> = families.into_iter().collect();
        let is_done = shrink(&mut kept, &shrink::Unlike, |kept| {
            self.is_feasible(&self.with_families(part, kept), None)
        })?;
        *part = self.with_families(part, &kept);
        Ok(is_done)
    }

    fn with_families(&self, part: &Part, families: &[TrainId]) -> Part {
        let families: BTreeSet<&TrainId> = families.iter().collect();
        let trains =
            part.trains.iter().copied().filter(|train| families.contains(&self.families[train.index()]));
        part.with_trains(self.system, trains)
    }

    fn drop_constraints(&mut self, part: &mut Part) -> Result<bool, Fault> {
        // A train that no constraint names can run after all others have finished. It matters only if it has
        // no journey at all, which is tried once, or if it comes with copies.
        let lean = self.without_bystanders(part);
        let drops_bystanders = lean.trains == part.trains || self.is_feasible(&lean, None)? == Some(false);
        let (system, whole) = (self.system, part.clone());
        let with = |this: &Self, kept: &[ConstraintId]| {
            let mut constraints = kept.to_vec();
            constraints.sort_unstable();
            let part = Part { constraints, ..whole.clone() };
            if drops_bystanders { this.without_bystanders(&part) } else { part }
        };
        let mut kept = part.constraints.clone();
        let likeness = alike::Likeness::new(system, &self.families, &kept);
        let is_done = shrink(&mut kept, &likeness, |kept| self.is_feasible(&with(self, kept), None))?;
        *part = with(self, &kept);
        Ok(is_done)
    }

    fn without_bystanders(&self, part: &Part) -> Part {
        let named = part
            .constraints
            .iter()
            .flat_map(|&id| self.system.constraints[id].visits())
            .map(|visit| visit.train);
        let copies = part.trains.iter().copied().filter(|&train| self.system.trains[train].copy_of.is_some());
        let needed: BTreeSet<TrainId> =
            named.chain(copies).map(|train| self.families[train.index()]).collect();
        let trains =
            part.trains.iter().copied().filter(|train| needed.contains(&self.families[train.index()]));
        Part { trains: trains.collect(), ..part.clone() }
    }

    /// Drops the trains that no constraint names, the closures and the comparisons that play no part.
    fn drop_the_rest(&mut self, part: &mut Part) -> Result<bool, Fault> {
        let system = self.system;
        let visits = part.constraints.iter().flat_map(|&id| system.constraints[id].visits());
        let named: BTreeSet<TrainId> = visits.map(|visit| visit.train).collect();
        let mut others: Vec<TrainId> =
            part.trains.iter().copied().filter(|train| !named.contains(train)).collect();
        let with_others =
            |part: &Part, kept: &[TrainId]| part.with_trains(system, named.iter().chain(kept).copied());
        let mut is_done =
            shrink(&mut others, &shrink::Unlike, |kept| self.is_feasible(&with_others(part, kept), None))?;
        *part = with_others(part, &others);

        let mut closures = part.closures.clone();
        let with_closures = |kept: &[_]| Part { closures: kept.to_vec(), ..part.clone() };
        is_done &=
            shrink(&mut closures, &shrink::Unlike, |kept| self.is_feasible(&with_closures(kept), None))?;
        part.closures = closures;

        let several =
            part.constraints.iter().flat_map(|&id| match &system.constraints[id].alternatives[..] {
                [only] if only.comparisons.len() > 1 => {
                    (0..only.comparisons.len()).map(|position| (id, position)).collect()
                }
                _ => Vec::new(),
            });
        let all: Vec<(ConstraintId, usize)> = several.collect();
        let waived = |kept: &[(ConstraintId, usize)]| {
            let kept: BTreeSet<_> = kept.iter().collect();
            all.iter().filter(|own| !kept.contains(own)).copied().collect()
        };
        let mut kept = all.clone();
        let with_comparisons = |kept: &[_]| Part { waived: waived(kept), ..part.clone() };
        is_done &=
            shrink(&mut kept, &shrink::Unlike, |kept| self.is_feasible(&with_comparisons(kept), None))?;
        part.waived = waived(&kept);
        Ok(is_done)
    }

    /// The resources without whose exclusion the part would have a schedule.
    fn contests(&mut self, part: &Part) -> Result<Vec<Contest>, Fault> {
        let system = self.system;
        let mut uses: Vec<(Resource, TrainId)> = Vec::new();
        for &train in &part.trains {
            uses.extend(system.trains[train].steps.holds.iter().map(|hold| (hold.resource, train)));
        }
        uses.retain(|(resource, _)| system.is_exclusive(*resource));
        uses.sort_unstable();
        uses.dedup();
        let shared: Vec<&[(Resource, TrainId)]> =
            uses.chunk_by(|a, b| a.0 == b.0).filter(|users| users.len() > 1).collect();
        let mut kept: Vec<Resource> = shared.iter().map(|users| users[0].0).collect();
        if !shrink(&mut kept, &shrink::Unlike, |kept| self.is_feasible(part, Some(kept)))? {
            return Ok(Vec::new());
        }
        let contest = |users: &&[(Resource, TrainId)]| Contest {
            resource: users[0].0,
            trains: users.iter().map(|user| user.1).collect(),
            overlap: None,
        };
        let mut contests: Vec<Contest> =
            shared.iter().filter(|users| kept.contains(&users[0].0)).map(contest).collect();
        // All that the model says of these trains puts them at the right time of day, if they can meet it.
        let fully = Part::whole(system).with_trains(system, part.trains.iter().copied());
        for part in [&fully, part] {
            let timed = overlap::fill_in(
                &part.system(system),
                &mut contests,
                self.control,
                self.tally,
                &mut self.allowance,
            );
            if Halt::unless_stopped(timed)? != Some(false) {
                break;
            }
        }
        Ok(contests)
    }
}
