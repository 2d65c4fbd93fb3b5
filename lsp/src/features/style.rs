//! Lets hovers and hints write quantities exactly as the command line's answers do.

use std::path::Path;

use rail_ide::{Style, View, code};
use rail_model::{Interval, Limit, Linear, Number, ParameterId, System};
use rail_report::quantity::{self, Notation};
use rail_report::region_text;

use crate::answer::Answer;
use crate::snapshot::Snapshot;

pub fn with_style<T>(snapshot: &Snapshot, path: &Path, view: &View, work: impl FnOnce(&dyn Style) -> T) -> T {
    let model = snapshot.model(path);
    let stand_in = view.parameters_only();
    let system = model.as_ref().and_then(|model| model.system()).map_or(&stand_in, |system| system);
    let answer = model.as_ref().and_then(|model| snapshot.live_answer(model));
    work(&ReportStyle { system, notation: Notation::new(system), answer })
}

struct ReportStyle<'a> {
    system: &'a System,
    notation: Notation<'a>,
    answer: Option<&'a Answer>,
}

impl Style for ReportStyle<'_> {
    fn duration(&self, duration: &Linear) -> String {
        match duration.as_constant() {
            Some(constant) => self.notation.duration(constant),
            None => region_text::linear(&self.notation, duration),
        }
    }

    fn length(&self, metres: &Number) -> String {
        quantity::length(metres)
    }

    fn speed(&self, metres_per_second: &Number) -> String {
        quantity::speed(metres_per_second)
    }

    fn value(&self, parameter: ParameterId, variable: &Number) -> String {
        self.notation.value(parameter, variable)
    }

    fn domain(&self, id: ParameterId) -> String {
        let parameter = &self.system.parameters[id];
        let low = Some(Limit { value: parameter.low.clone(), open: parameter.low_is_open() });
        let high = parameter.high.clone().map(|value| Limit { value, open: false });
        region_text::interval(&self.notation, id, &Interval { low, high })
    }

    fn answer(&self, parameter: ParameterId) -> Option<String> {
        let answer = self.answer?;
        let range = answer.range(&self.notation, parameter);
        Some(range.map_or_else(|| answer.stage().1, |range| answer.feasible_for(&code(&range))))
    }
}
