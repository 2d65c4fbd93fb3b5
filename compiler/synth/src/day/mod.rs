//! The region of a long day in which the parameters touch only a few trains or closures.
//!
//! The other trains get one timetable, the *base*. The domain is cut into *slabs*, in each of which the
//! unknown things can reach only a small part of the day. There, the trains nearby are free and all others
//! are frozen in the base. A schedule for the free trains that fits between the frozen ones is a schedule
//! for the day, and where the free trains have none even alone, the day has none. Where neither is so, more
//! trains are set free. So the answer is exact, and the effort grows with the day's length alone.

mod base;
mod cast;
mod fit;
mod frozen;
mod neighbourhood;
mod slabs;

use std::collections::BTreeSet;
use std::sync::Arc;

use base::Base;
use cast::Cast;
use neighbourhood::{Neighbourhood, Revised, Systems};
use rail_model::{System, TrainId, Witness, domain_of};
use rail_solver::{Inequality, Polyhedron, Size, in_parallel};
use slabs::{Slab, Survey};

use crate::domain::domain;
use crate::explore::{self, Explorer, Finding, Tally};
use crate::{Control, Cover, Fault, Halt};

/// Fills `cover`, or returns false when the system is no such day.
pub(crate) fn cover(system: &System, control: &Control, cover: &mut Cover) -> Result<bool, Halt> {
    let Some(cast) = Cast::of(system) else { return Ok(false) };
    let base = match Base::find(system, &cast, control, &cover.tally)? {
        Ok(base) => base,
        Err(suspects) => {
            (cover.suspects, cover.refuted) = (suspects, vec![Polyhedron::new()]);
            return Ok(true);
        }
    };
    let survey = Survey::new(system, &cast, &base, control.stop)?;
    let slabs = survey.slabs(control.threads);
    if slabs.iter().any(|slab| 4 * slab.near.len() > 3 * system.trains.len()) {
        return Ok(false);
    }
    let share = Control {
        threads: if slabs.len() > 1 { 1 } else { control.threads },
        work_limit: control.work_limit.map(|limit| limit / slabs.len() as u64),
        ..*control
    };
    let searches = in_parallel(slabs.iter().collect(), control.threads, |slab| {
        let mut search = SlabSearch::default();
        let outcome = search.run(&survey, slab, &share, &cover.tally);
        (search, outcome)
    });
    let mut outcome = Ok(true);
    for (slab, (search, own)) in std::iter::zip(&slabs, searches) {
        let borders = domain(&system.parameters)
            .needed_rows(domain_of(&slab.parameters).iter().flat_map(Inequality::from_row).collect());
        for Finding { piece, plan: Revised { revision, .. }, .. } in search.findings {
            let piece = piece.iter().chain(&borders).map(Inequality::to_row).collect();
            cover.witnesses.push(Witness { piece, base: base.plan.clone(), revision, folded: None });
        }
        cover.refuted.extend(search.refuted.into_iter().map(|rows| [rows, borders.clone()].concat()));
        cover.size = cover.size.max(search.size);
        cover.suspects = search.free.into_iter().collect();
        // A fault outweighs a stop.
        if let (Err(halt), Ok(_) | Err(Halt::Stopped)) = (own, &outcome) {
            outcome = Err(halt);
        }
    }
    outcome
}

#[derive(Default)]
struct SlabSearch {
    free: BTreeSet<TrainId>,
    findings: Vec<Finding<Revised>>,
    refuted: Vec<Polyhedron>,
    size: Size,
}

impl SlabSearch {
    /// What is settled stays settled when the neighbourhood grows.
    fn run(
        &mut self,
        survey: &Survey,
        Slab { parameters: slab, near }: &Slab,
        control: &Control,
        tally: &Arc<Tally>,
    ) -> Result<(), Halt> {
        self.free = near.clone();
        let (mut fringe, mut work) = (BTreeSet::new(), 0);
        loop {
            fringe.extend(survey.trains_met(&self.free, slab));
            fringe.retain(|train| !self.free.contains(train));
            let systems = Systems::new(survey, slab, &self.free, &fringe);
            let encode = |sample: &_| Neighbourhood::new(survey, &systems, sample, control.stop);
            let mut explorer = Explorer::of(&systems.free, control, tally.clone(), encode)?;
            explorer.resume(std::mem::take(&mut self.refuted), work);
            let outcome = explore::region(&mut explorer, &mut self.findings);
            (self.size, work) = (explorer.size(), explorer.work());
            self.refuted = explorer.into_refuted();
            let Err(Halt::Crowded(in_the_way)) = outcome else { return outcome };
            if in_the_way.is_empty() {
                return Err(Fault::Inconsistent("no train is in the way of a crowded one").into());
            }
            // A train in the way is first taken into account, and if that was not enough, set free.
            for train in in_the_way {
                if !fringe.insert(train) {
                    self.free.extend(survey.cast.group_of(train));
                }
            }
        }
    }
}
