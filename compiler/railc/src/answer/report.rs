//! The region and a timetable together, as a web page.

use rail_report::page;

use super::schedule::Schedule;
use super::synthesis::Synthesis;
use super::values::Status;

/// The region and one timetable of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The region.
    pub synthesis: Synthesis,
    /// The timetable that the page opens with.
    pub schedule: Schedule,
}

impl Report {
    /// Incomplete when either search was stopped, or the region needed more than its effort.
    pub fn status(&self) -> Status {
        if self.schedule.status() == Status::Incomplete {
            Status::Incomplete
        } else {
            self.synthesis.status()
        }
    }

    /// The page of `railc report`, which needs no other file.
    pub fn to_html(&self) -> String {
        let model = &self.synthesis.model;
        page::html(&page::Report {
            title: model.file_name(),
            system: model.system(),
            sources: model.sources(),
            synthesis: &self.synthesis.found,
            scheduling: Some(&self.schedule.found),
            objective: self.schedule.objective.as_ref(),
            range_of: rail_synth::parameter_range,
        })
    }
}
