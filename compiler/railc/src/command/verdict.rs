//! Says that no timetable exists, once, and as soon as that is known: the reason may take much longer.

use std::sync::{Arc, Once};

use rail_model::Conflict;
use rail_report::{conflict, optimum, region_text};

use super::console;
use super::failure::Failure;
use super::supervisor::Commentary;
use crate::{Goal, Model};

#[derive(Clone)]
pub struct Verdict {
    text: String,
    is_result: bool,
    told: Arc<Once>,
}

impl Verdict {
    /// It goes to standard output if it `is_result`, and else among the messages.
    pub fn new(model: &Model, is_result: bool) -> Self {
        let text = region_text::verdict(&model.notation(), rail_model::Status::Infeasible);
        Self { text, is_result, told: Arc::new(Once::new()) }
    }

    /// For the search of a region, or of a timetable with that goal.
    pub fn commentary(&self, model: &Model, goal: Option<Goal>) -> Result<Commentary, Failure> {
        let given = goal.map(|goal| model.objective(goal)).transpose()?;
        let objective = given.as_ref().and_then(|given| optimum::in_force(model.system(), given.as_ref()));
        let unit = objective.map(|objective| optimum::unit(&model.notation(), &objective.target));
        let verdict = self.clone();
        Ok(Commentary { unit, counts_values: false, on_refuted: Some(Box::new(move || verdict.tell())) })
    }

    pub fn explain(&self, model: &Model, conflicts: &[Conflict]) {
        self.tell();
        console::show(&model.explain_briefly(conflicts));
        conflict::count(conflicts).iter().for_each(|count| console::say(&format!("{count}\n")));
    }

    fn tell(&self) {
        self.told.call_once(|| {
            // Where the result cannot be written, the exit status and the messages still say it.
            if !self.is_result || console::print(&self.text).is_err() {
                console::say(&self.text);
            }
        });
    }
}
