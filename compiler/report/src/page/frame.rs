//! The markup around the content: the start of the document, and of each section.

use super::assets;
use crate::markup::{Text, put};

/// Everything up to the content of `<main>`.
pub(super) fn open_document(title: &str) -> String {
    let mut out = String::from("<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n");
    put!(out, "<meta http-equiv=\"Content-Security-Policy\" content=\"{}\">\n", assets::POLICY);
    out += "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n";
    put!(out, "<title>{} – Rail report</title>\n", Text(title));
    put!(out, "<style>{}</style>\n</head>\n<body>\n<main>\n", assets::style());
    out
}

pub(super) fn open_section(out: &mut String, id: &str, heading: &str) {
    put!(out, "<section id=\"{id}\" aria-labelledby=\"{id}-heading\">");
    put!(out, "<header><h2 id=\"{id}-heading\">{heading}</h2><p class=\"caption\"></p></header>");
}

pub(super) fn figure(out: &mut String, id: &str, heading: &str, picture: &str) {
    open_section(out, id, heading);
    put!(out, "<div class=\"picture\">{picture}</div></section>\n");
}

/// A table of text. Each heading comes with whether its column holds times, which stand to the right.
pub(super) fn table(
    out: &mut String,
    headings: &[(&str, bool)],
    rows: impl IntoIterator<Item = Vec<String>>,
) {
    let class = |is_time: bool| if is_time { " class=\"time\"" } else { "" };
    out.push_str("<table class=\"facts\"><thead><tr>");
    headings.iter().for_each(|&(heading, is_time)| {
        put!(out, "<th scope=\"col\"{}>{}</th>", class(is_time), Text(heading))
    });
    out.push_str("</tr></thead><tbody>");
    for row in rows {
        out.push_str("<tr>");
        row.iter()
            .zip(headings)
            .for_each(|(cell, &(_, is_time))| put!(out, "<td{}>{}</td>", class(is_time), Text(cell)));
        out.push_str("</tr>");
    }
    out.push_str("</tbody></table>");
}
