//! The parts of the page that are text: the verdict, the conflicts, the region and the optimum.

use rail_model::{Conflict, Status};

use super::frame::{open_section, table};
use super::report::Report;
use crate::cost::{Breakdown, LateTrain};
use crate::markup::{Text, put};
use crate::quantity::Notation;
use crate::region_text::{self, Detail};
use crate::words::counted;
use crate::{chain, conflict, optimum, schedule_text};

/// The characters in a line beside the region's plot. A region with longer lines stands below it.
const SIDE_COLUMN: usize = 58;

pub(super) fn header(out: &mut String, report: &Report, notation: &Notation) {
    let system = report.system;
    let is_settled = report.scheduling.is_some_and(|scheduling| scheduling.status == Status::Feasible);
    let (class, verdict) = match report.status() {
        Status::Infeasible => ("infeasible", "Infeasible"),
        Status::Incomplete if !is_settled => ("incomplete", "Incomplete"),
        Status::Feasible | Status::Incomplete => ("feasible", "Feasible"),
    };
    let counts = [
        (system.trains.len(), "train"),
        (system.nodes.len(), "node"),
        (system.segments.len(), "segment"),
        (system.constraints.len(), "constraint"),
        (system.parameters.len(), "parameter"),
    ];
    put!(out, "<header><h1>{}</h1><p class=\"verdict {class}\">{verdict}</p>", Text(report.title));
    put!(out, "<p class=\"caption\">{}</p>", counts.map(|(count, noun)| counted(count, noun)).join(" · "));
    headline(out, report, notation);
    out.push_str("</header>\n");
}

pub(super) fn conflicts(out: &mut String, report: &Report, notation: &Notation) {
    if report.status() != Status::Infeasible {
        return;
    }
    open_section(out, "conflict", "Why there is no timetable");
    let verdict = region_text::verdict(notation, Status::Infeasible);
    let count = conflict::count(report.conflicts()).unwrap_or_default();
    put!(out, "<p class=\"lead\">{} {count}</p>", Text(verdict.trim_end()));
    for (conflict, likewise) in conflict::folded(notation, report.sources, report.conflicts()) {
        one_conflict(out, report, notation, conflict);
        likewise.iter().for_each(|note| put!(out, "<p>{}</p>", Text(&sentence(note))));
    }
    out.push_str("</section>\n");
}

fn one_conflict(out: &mut String, report: &Report, notation: &Notation, conflict: &Conflict) {
    let explanation = conflict::explain(notation, report.sources, conflict);
    put!(out, "<h3>{}</h3><ol class=\"clashes\">", Text(&sentence(&explanation.title)));
    for (blamed, label) in &explanation.labels {
        let origin = blamed.origin(report.sources);
        put!(out, "<li><code>{}</code><span class=\"where\">", Text(&origin.text));
        put!(out, "{}</span><p>{}</p></li>", Text(&conflict::short_place(origin)), Text(label));
    }
    out.push_str("</ol>");
    // Notes start with the names of trains, whose case must stay.
    explanation.notes.iter().for_each(|note| put!(out, "<p>{}.</p>", Text(note)));
    explanation.help.iter().for_each(|help| put!(out, "<p class=\"caption\">{}</p>", Text(&sentence(help))));
}

pub(super) fn region(out: &mut String, report: &Report, notation: &Notation, has_timetables: bool) {
    let has_parameters = !report.system.parameters.is_empty();
    if report.status() == Status::Infeasible
        || (!has_parameters && has_timetables && !report.system.trains.is_empty())
    {
        return;
    }
    let region = &report.synthesis.region;
    let detail = Detail { names_flags: false, ..Detail::usual(report.range_of) };
    let answer = match region.is_empty() && has_timetables {
        true => "Incomplete: the search stopped before it found any part of the region.\n\
                 The timetable below is valid."
            .to_owned(),
        false => region_text::answer(notation, report.synthesis, &detail),
    };
    open_section(out, "region", if has_parameters { "Region" } else { "Answer" });
    let exact = format!("<pre class=\"exact\" tabindex=\"0\">{}</pre>", Text(answer.trim_end()));
    if !has_parameters || region.is_empty() {
        return put!(out, "{exact}</section>\n");
    }
    out.push_str("<div class=\"columns\"><div class=\"picture\"></div>");
    let is_narrow = answer.lines().all(|line| line.chars().count() <= SIDE_COLUMN);
    let (beside, below) = if is_narrow { (&*exact, "") } else { ("", &*exact) };
    put!(out, "<div class=\"side\"><div class=\"controls\"></div>{beside}</div></div>{below}");
    if report.synthesis.status == Status::Incomplete {
        out.push_str("<p class=\"caption\"><code>railc report --full-region</code> takes the time to find all of it.</p>");
    }
    let source = region_text::source(notation, report.synthesis);
    put!(
        out,
        "<details><summary>The exact region, as a constraint</summary><pre class=\"source\" tabindex=\"0\">{}</pre></details></section>\n",
        Text(&source)
    );
}

pub(super) fn optimum(out: &mut String, report: &Report, notation: &Notation) {
    let Some((objective, scheduling)) = report.objective_in_force().zip(report.scheduling) else { return };
    if report.status() == Status::Infeasible {
        return;
    }
    open_section(out, "optimum", "Optimum");
    let Some((timetable, best)) = scheduling.timetable.as_ref().zip(scheduling.optimum.as_ref()) else {
        let target = optimum::target(notation, &objective.target);
        let reason = match scheduling.status {
            Status::Infeasible => format!("In no timetable does every visit of {target} happen."),
            _ => format!("The search for the best {target} stopped before it found a timetable."),
        };
        return put!(out, "<p class=\"lead\">{}</p></section>\n", Text(&reason));
    };
    headline(out, report, notation);
    if let Some(breakdown) = schedule_text::breakdown(notation, report.sources, timetable, &objective) {
        parts(out, notation, breakdown);
    } else if best.value.is_some() && optimum::has_chains(&objective) {
        chains(out, &chain::chains(notation, report.sources, timetable, best), scheduling.status);
    }
    out.push_str("</section>\n");
}

fn headline(out: &mut String, report: &Report, notation: &Notation) {
    let Some((objective, scheduling)) = report.objective_in_force().zip(report.scheduling) else { return };
    let Some(best) = &scheduling.optimum else { return };
    let headline = optimum::headline(notation, &objective, best, scheduling.status);
    let sentences: Vec<String> =
        [headline].into_iter().chain(optimum::gap(notation, &objective, scheduling)).collect();
    put!(out, "<p class=\"lead\">{}</p>", Text(&sentences.join(" ")));
}

fn parts(out: &mut String, notation: &Notation, Breakdown { summary, late, given_up }: Breakdown) {
    put!(out, "<p>{}</p>", Text(&summary));
    if !late.is_empty() {
        let row = |LateTrain { train, delay, place, cost, reasons }| {
            vec![notation.system.trains[train].name.clone(), delay, place, cost, reasons]
        };
        let headings =
            [("train", false), ("late by", true), ("where", false), ("costs", true), ("why", false)];
        table(out, &headings, late.into_iter().map(row));
    }
    if !given_up.is_empty() {
        table(out, &[("costs", true), ("given up", false)], given_up.into_iter().map(Vec::from));
    }
}

fn chains(out: &mut String, chains: &[Vec<chain::Step>], status: Status) {
    if chains.is_empty() && status == Status::Feasible {
        out.push_str(
            "<p>The bound comes from the parameters' own ranges and constraints, not from the trains.</p>",
        );
    }
    for (position, chain) in chains.iter().enumerate() {
        let lead = if position == 0 {
            "With its routes and orders, this chain sets the bound:"
        } else {
            "So does this one:"
        };
        put!(out, "<p class=\"caption\">{lead}</p><ol class=\"steps\">");
        for step in chain {
            put!(
                out,
                "<li><span class=\"time\">{}</span><span>{}</span></li>",
                Text(&step.time),
                Text(&step.text)
            );
        }
        out.push_str("</ol>");
    }
}

fn sentence(clause: &str) -> String {
    let mut characters = clause.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).chain(['.']).collect()
}
