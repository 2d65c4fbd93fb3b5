//! The page of a sweep: its plot and its table. It needs no script.

use super::frame::{figure, open_document, open_section, table};
use crate::markup::{Text, put};
use crate::picture::sweep_plot;
use crate::sweep::{Objective, Point, Sweep, outcome};
use crate::words::counted;

/// `title` is the model's name.
pub fn sweep_html(title: &str, sweep: &Sweep) -> String {
    let heading = sweep.objective.as_ref().map_or("timetable".to_owned(), Objective::title);
    let mut out = open_document(title);
    put!(out, "<header><h1>{}</h1><p class=\"caption\">", Text(title));
    put!(out, "{} of {}</p></header>\n", counted(sweep.points.len(), "value"), Text(&sweep.name));
    figure(&mut out, "sweep", "Sweep", &sweep_plot::draw(sweep));
    open_section(&mut out, "values", "Values");
    let row = |point: &Point| {
        let (result, note) = outcome(sweep.objective.as_ref(), point);
        vec![point.text.clone(), result, note]
    };
    table(&mut out, &[(&sweep.name, true), (&heading, true), ("", false)], sweep.points.iter().map(row));
    out += "<p class=\"caption\">For the timetable at one value, give it to <code>railc report --set</code>.</p>";
    out + "</section>\n</main>\n</body>\n</html>\n"
}
