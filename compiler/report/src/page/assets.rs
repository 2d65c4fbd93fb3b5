//! The page's style sheet and script, each as one text.

use crate::markup::put;
use crate::picture::svg::{NAMED, TRAINS};

/// Even if some text escaped its element, it could not reach the network.
pub(super) const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// ES modules, each after those that it imports. They share one scope once joined, so no two
/// declare the same name.
const MODULES: [&str; 26] = [
    include_str!("script/data.js"),
    include_str!("script/rational.js"),
    include_str!("script/dom.js"),
    include_str!("script/words.js"),
    include_str!("script/labels.js"),
    include_str!("script/paths.js"),
    include_str!("script/earliest.js"),
    include_str!("script/timetable.js"),
    include_str!("script/remarks.js"),
    include_str!("script/slice.js"),
    include_str!("script/time-axis.js"),
    include_str!("script/scales.js"),
    include_str!("script/pointing.js"),
    include_str!("script/sections.js"),
    include_str!("script/time-window.js"),
    include_str!("script/network.js"),
    include_str!("script/train-lines.js"),
    include_str!("script/time-distance.js"),
    include_str!("script/bars.js"),
    include_str!("script/occupation.js"),
    include_str!("script/printed.js"),
    include_str!("script/cards.js"),
    include_str!("script/region-plot.js"),
    include_str!("script/region-picking.js"),
    include_str!("script/region.js"),
    include_str!("script/main.js"),
];

/// The style sheet, with rules that give the pictures' light colours their dark counterparts.
pub(super) fn style() -> String {
    let mut out = String::from("body{");
    NAMED
        .iter()
        .for_each(|(name, colour)| put!(out, "--{name}:light-dark({},{});", colour.light, colour.dark));
    out += "}\n";
    for colour in NAMED.iter().map(|(_, colour)| colour).chain(&TRAINS) {
        for paint in ["fill", "stroke"] {
            put!(out, "[{paint}=\"{0}\"]{{{paint}:light-dark({0},{1})}}", colour.light, colour.dark);
        }
    }
    out + "\n" + include_str!("page.css")
}

/// The modules as one classic script, without their imports, exports, comment lines and indentation.
pub(super) fn script() -> String {
    let mut out = String::from("(() => {\n\"use strict\";\n");
    let mut in_import = false;
    for line in MODULES.iter().flat_map(|module| module.lines()).map(str::trim) {
        let is_whole_comment =
            line.starts_with("/**") && line.find("*/").is_none_or(|end| end + 2 == line.len());
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else if !(line.is_empty()
            || is_whole_comment
            || line == "*"
            || ["//", "* ", "*/"].iter().any(|mark| line.starts_with(mark)))
        {
            put!(out, "{}\n", line.strip_prefix("export ").unwrap_or(line));
        }
    }
    out + "})();"
}
