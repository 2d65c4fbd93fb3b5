//! The report: one HTML file that needs nothing else.
//!
//! Rust writes the text, draws all that is the same for every timetable, and says what each path through a
//! step graph looks like. The page's script (in `script/`) draws the region, works out the times for a chosen
//! point, and puts them into those shapes.

mod assets;
mod data;
mod findings;
mod frame;
mod paths;
mod plans;
mod report;
mod sweep;
mod terms;
#[cfg(test)]
mod tests;

use rail_model::NodeKind;

use self::frame::{figure, open_section};
pub use self::report::Report;
pub use self::sweep::sweep_html;
use crate::markup::{Text, put};
use crate::picture::{network, scene::Scene, schematic::Schematic, time_distance::Diagram};
use crate::printed;
use crate::quantity::Notation;

/// The whole page. It has one `<script>` and one `<style>` element, and loads nothing.
pub fn html(report: &Report) -> String {
    let system = report.system;
    let notation = Notation::new(system);
    let scene = Scene::new(system, report.objective, &report.typical_point());
    let (schematic, diagram) = (Schematic::new(&scene), Diagram::new(&scene));
    let has_timetables = report.timetable().is_some() || !report.synthesis.witnesses.is_empty();

    let mut out = frame::open_document(report.title);
    findings::header(&mut out, report, &notation);
    findings::conflicts(&mut out, report, &notation);
    if !network::is_drawable(&scene.layout, &schematic) {
        open_section(&mut out, "large-network", "Network");
        out += "<p>This network is too large to draw.</p></section>\n";
    } else if !system.nodes.is_empty() {
        let contested = report.conflicts().iter().flat_map(|conflict| &conflict.contested);
        let contested: Vec<_> = contested.map(|contest| contest.resource).collect();
        figure(&mut out, "network", "Network", &network::draw(&scene, &schematic, &contested));
    }
    findings::region(&mut out, report, &notation, has_timetables);
    let has_journeys = has_timetables && !system.trains.is_empty();
    if has_journeys {
        open_section(&mut out, "time-distance", "Time–distance diagram");
        // Without a script the first timetable stays. With one, it is not worth laying out before it is redrawn.
        put!(
            out,
            "<div class=\"picture\"><noscript>{}</noscript></div>",
            diagram.draw(0, report.timetable())
        );
        (0..diagram.axes.len())
            .for_each(|line| put!(out, "<template>{}</template>", diagram.draw(line, None)));
        out += "</section>\n";
    }
    findings::optimum(&mut out, report, &notation);
    if has_journeys {
        if scene.trackwork.nodes.iter().any(|node| node.kind == NodeKind::Station) {
            figure(&mut out, "platforms", "Platform occupation", "");
        }
        figure(&mut out, "occupation", "Segment occupation", "");
        open_section(&mut out, "printed", "Timetable");
        out += "<div class=\"sheets\"></div>";
        if let Some(timetable) = report.timetable() {
            put!(out, "<noscript><pre>{}</pre></noscript>", Text(&printed::text(system, timetable)));
        }
        out += "</section>\n";
        open_section(&mut out, "timetable", "Train by train");
        out += "<div class=\"cards\"></div></section>\n";
    }
    out += "<noscript><p>The region plot, the routes and the occupation charts need JavaScript.</p></noscript>\n";
    let data = data::json(report, &notation, &scene, &schematic, &diagram);
    // As the text of an element, JSON only needs these two escaped, which keeps its quotes short.
    put!(out, "</main>\n<div id=\"data\" hidden>{}</div>\n", data.replace('&', "&amp;").replace('<', "&lt;"));
    put!(out, "<script>{}</script>\n</body>\n</html>\n", assets::script());
    out
}
