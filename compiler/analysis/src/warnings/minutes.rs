//! Clock times such as `0:30` and `2:30` where a span of time belongs. They are hours and minutes, but
//! planners write minutes and seconds in the same way.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{ClockSite, Warner};
use crate::code::Code;
use crate::eval::SpanRole;
use crate::message::Message;
use crate::words::with_units;

impl Warner<'_> {
    pub(super) fn clock_times_as_durations(&mut self) {
        // A parameter that stands for a span somewhere has bounds that are spans too.
        let mut spans: FxHashMap<_, SpanRole> = FxHashMap::default();
        for (&parameter, &role) in self.elaboration.clock_notes().flat_map(|(_, notes)| &notes.spans) {
            spans.entry(parameter).and_modify(|known| *known = role.max(*known)).or_insert(role);
        }
        let mut doubtful = BTreeMap::new();
        for (statement, notes) in self.elaboration.clock_notes() {
            let bounds = notes.bounds.iter().filter_map(|((source, parameter), time)| {
                spans.get(parameter)?.doubts(time).then_some((source, time))
            });
            for (&source, time) in notes.doubtful.iter().chain(bounds) {
                doubtful.extend(time.two_fields().map(|fields| (self.clock_site(source, statement), fields)));
            }
        }
        for (at, fields) in doubtful {
            self.problems.add_for_name(Code::ClockTimeAsDuration, at.site(), || message(at, fields));
        }
    }
}

fn message(at: ClockSite, fields: [u32; 2]) -> Message {
    let (short, long) = (with_units(fields, ["min", "s"]), with_units(fields, ["h", "min"]));
    let label = match at {
        ClockSite::Literal(_) => format!("this is {long}"),
        ClockSite::Setting(_) => format!("`--set` makes this {long}"),
    };
    let message = Message::new("this duration is read as hours and minutes", label)
        .help(format!("for minutes and seconds write `{short}`; otherwise write `{long}`"));
    let message = at.fix(message, "Count in minutes and seconds", short);
    at.fix(message, "Count in hours and minutes", long)
}
