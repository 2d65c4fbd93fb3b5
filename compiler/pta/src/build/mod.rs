//! Builds the automata: one for each train, and observers that follow the trains' events and block those
//! that would break a rule.

mod builder;
mod constraints;
mod copies;
mod observer;
mod track;
mod train;
mod window;

use rail_model::{System, TrainId};

use crate::Network;
use builder::Builder;

/// The network accepts at exactly those points of the domain at which the system has a timetable.
pub fn automata(system: &System) -> Network {
    let mut builder = Builder::new(system);
    let rules = track::TrackRules::new(system);
    let families = copies::originals_of_families(system);
    for (id, _) in TrainId::enumerate(&system.trains) {
        train::add_train(&mut builder, id, &rules, families[id.index()]);
    }
    constraints::add_constraints(&mut builder);
    constraints::add_objective(&mut builder);
    copies::add_shifts(&mut builder);
    rules.add_observers(&mut builder);
    builder.finish()
}
