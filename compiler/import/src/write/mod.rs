//! Writes a line and its timetable as `network.rail` and `model.rail`.

mod connection;
pub mod names;
mod network;
pub mod text;
mod track;
mod trains;

use std::collections::BTreeSet;

use self::connection::Guide;
use self::names::Names;
use self::text::{Text, line};
use self::track::Track;
use crate::line::Line;
use crate::outcome::{Imported, Result};
use crate::quantity::{duration, length};
use crate::route::Route;
use crate::timetable::{Margins, Service};
use crate::words;

/// Everything that goes into a model.
pub struct Railway<'a> {
    pub line: Line,
    pub services: &'a [Service],
    pub routes: &'a [Route],
    pub margins: Margins,
    /// Where the line and the timetable come from, to complete "from ...".
    pub line_source: String,
    pub timetable_source: String,
}

/// Adds the two files to `imported`, and what they assume.
pub fn model(mut railway: Railway, imported: &mut Imported) -> Result<()> {
    let guide = Guide::new(&railway.line, railway.routes);
    guide.add_signals(&mut railway.line);
    let mut names = Names::with_reserved(&["buffer", "dwell", "tolerance"]);
    let track = Track::new(&railway.line, &mut names);
    let Margins { buffer, dwell, tolerance } = railway.margins;
    let train_length = length(railway.line.train_length());

    let mut text = Text::default();
    if railway.services.is_empty() {
        text.comment(&format!("Trains for the line from {}.", railway.line_source));
    } else {
        text.comment(&format!("The timetable from {}.", railway.timetable_source));
        text.comment("No train leaves before its published time, and each published time that it misses adds to the total delay.");
    }
    line!(text, "import \"network.rail\";\n");
    text.margins(buffer, dwell);
    if tolerance > 0 {
        line!(text, "/// How long after its published time a train still counts as punctual.");
        line!(text, "const tolerance = {};", duration(tolerance));
    }
    line!(text, "\nbuffer buffer;\n");
    text.append(trains::write(&railway, &track, &guide, &mut names, &mut imported.assumed)?);

    imported.files.push(text.finish("model.rail")?);
    imported.files.push(network::write(&track, &railway.line_source, &mut names).finish("network.rail")?);
    imported
        .assumed
        .push(format!("trains are {train_length} long, and run at the line's speed without braking"));
    imported.assumed.push(format!(
        "a stop takes at least {} (`dwell`), and track is free {} after a train (`buffer`)",
        duration(dwell),
        duration(buffer)
    ));
    for (is_listed, remark) in [(true, ""), (false, ", where the timetable has no stop")] {
        let turns = railway.routes.iter().flatten().filter(|at| at.reverses && at.is_listed == is_listed);
        let turns: BTreeSet<&str> = turns.map(|at| railway.line[at.station].name.as_str()).collect();
        if !turns.is_empty() {
            imported.assumed.push(format!("some trains reverse at {}{remark}", words::list(turns, 5)));
        }
    }
    Ok(())
}
