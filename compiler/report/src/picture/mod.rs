//! Pictures as SVG: the network schematic, the time-distance diagram and the plot of a sweep.
//!
//! Invariant: floating point only places things. Nothing here decides what is feasible.

pub(crate) mod bands;
pub(crate) mod course;
pub(crate) mod distance_axis;
mod key;
mod labels;
pub(crate) mod layout;
mod lines;
pub(crate) mod network;
mod network_labels;
mod network_symbols;
pub(crate) mod planned;
pub(crate) mod scene;
pub(crate) mod schematic;
pub(crate) mod services;
pub(crate) mod svg;
pub(crate) mod sweep_plot;
pub(crate) mod time_axis;
pub(crate) mod time_distance;
pub(crate) mod trackwork;
pub(crate) mod train_lines;
mod ways;

#[cfg(test)]
pub(crate) mod tests;

use rail_model::{Objective, System, Timetable};

/// The time-distance diagram as a file of its own. A long, busy day gets a wide one.
pub fn time_distance_svg(system: &System, timetable: &Timetable, objective: Option<&Objective>) -> String {
    let scene = scene::Scene::new(system, objective, &timetable.point);
    let picture = time_distance::Diagram::new(&scene).widened_for(timetable).draw(0, Some(timetable));
    svg::file(&picture)
}

/// The plot of a sweep as a file of its own.
pub fn sweep_svg(sweep: &crate::sweep::Sweep) -> String {
    svg::file(&sweep_plot::draw(sweep))
}
