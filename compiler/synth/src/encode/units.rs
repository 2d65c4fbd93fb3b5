//! The engine's whole units of time.

use rail_model::{Integer, Linear, Number, StepGraph, System};
use rail_solver::{Coordinates, Form};

/// Turns the model's rational terms into forms with whole coefficients.
pub(super) struct Units {
    scale: Integer,
}

impl Units {
    /// `graphs` are the distinct step graphs of the system.
    pub fn new<'a>(system: &'a System, graphs: impl Iterator<Item = &'a StepGraph> + Clone) -> Self {
        let durations =
            graphs.clone().flat_map(|graph| &graph.steps).flat_map(|step| &step.duration.candidates);
        let buffers = graphs.flat_map(|graph| &graph.holds).flat_map(|hold| &hold.buffers);
        let bounds = system.constraints.iter().flat_map(|own| own.comparisons()).map(|own| &own.least);
        let closures = system.closures.iter().flat_map(|closure| [&closure.from, &closure.to]);
        let shifts = system.trains.iter().filter_map(|train| Some(&train.copy_of.as_ref()?.shift));
        Self {
            scale: Form::common_scale(durations.chain(buffers).chain(bounds).chain(closures).chain(shifts)),
        }
    }

    pub fn form(&self, term: &Linear) -> Form {
        Form::scaled(term, &self.scale)
    }

    /// A value in these units, in the model's own.
    pub fn number(&self, value: Number) -> Number {
        value / &self.scale
    }

    /// The largest of some terms, and 0 of none.
    pub fn largest(&self, terms: &[Linear], coordinates: &mut Coordinates) -> Form {
        match terms {
            [] => Form::ZERO,
            [only] => self.form(only),
            _ => coordinates.maximum(&terms.iter().map(|term| self.form(term)).collect::<Vec<_>>()),
        }
    }
}
