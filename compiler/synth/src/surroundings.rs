//! The part of the region around one timetable, for a region that was not searched to its end.

use rail_model::{Plan, Status, Synthesis, System, Timetable, Witness};
use rail_solver::{Inequality, Point};

use crate::piece::{Events, Stated};
use crate::{Control, Fault, Halt};

/// Adds the points at which the timetable's plan works, unless the region has its point already.
pub fn include_timetable(
    system: &System,
    synthesis: &mut Synthesis,
    timetable: &Timetable,
    control: &Control,
) -> Result<(), Fault> {
    if synthesis.status != Status::Incomplete || synthesis.region.contains(&timetable.point) {
        return Ok(());
    }
    let plan = Plan::of(system, timetable).ok_or(Fault::Inconsistent("a timetable breaks a constraint"))?;
    let point = Point::from_numbers(&timetable.point);
    let stated = Stated::new(system, &plan, &point, Events::Merged)?;
    if let Some(rows) = Halt::unless_stopped(stated.piece(system, &point, control.stop))? {
        let piece: Vec<_> = rows.iter().map(Inequality::to_row).collect();
        synthesis.region.pieces.insert(0, piece.clone());
        synthesis.witnesses.insert(0, Witness::new(piece, plan));
    }
    Ok(())
}
