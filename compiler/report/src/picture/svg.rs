//! What all pictures share: colours, lettering and the document around them.
//!
//! Pictures carry their light colours as plain attributes, which every SVG viewer understands.
//! The page swaps them for the dark ones with its style sheet.

use std::fmt::{self, Display};

use rail_model::Number;

use super::labels::Area;
pub(crate) use super::labels::Position;
use crate::markup::{Text, put};

/// The width that pictures aim for.
pub(crate) const WIDTH: f64 = 1120.0;
pub(crate) const FONT: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/// Longer names are shortened in pictures.
const MOST_CHARACTERS: usize = 36;

#[derive(Clone, Copy)]
pub(crate) struct Colour {
    pub light: &'static str,
    pub dark: &'static str,
}

impl Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.light)
    }
}

const fn colour(light: &'static str, dark: &'static str) -> Colour {
    Colour { light, dark }
}

pub(crate) const PAPER: Colour = colour("#ffffff", "#171b22");
pub(crate) const INK: Colour = colour("#1c2430", "#e6eaf0");
pub(crate) const MUTED: Colour = colour("#5d6877", "#9ea9b8");
pub(crate) const RULE: Colour = colour("#b9c1cc", "#4d5767");
pub(crate) const TRACK: Colour = colour("#d3d9e1", "#3a4351");
pub(crate) const GRID: Colour = colour("#e8ebf0", "#272d38");
pub(crate) const SHADE: Colour = colour("#f1f4f8", "#202630");
pub(crate) const ALERT: Colour = colour("#c9252d", "#ff7b80");
pub(crate) const ALERT_SHADE: Colour = colour("#f8c4c6", "#6b2a30");
pub(crate) const REGION: Colour = colour("#11795e", "#4fd1a9");
pub(crate) const REGION_SHADE: Colour = colour("#cdeee2", "#1b4a3e");
pub(crate) const CHAIN: Colour = colour("#ffe08a", "#6e5a17");

pub(crate) const NAMED: [(&str, Colour); 12] = [
    ("paper", PAPER),
    ("ink", INK),
    ("muted", MUTED),
    ("rule", RULE),
    ("track", TRACK),
    ("grid", GRID),
    ("shade", SHADE),
    ("alert", ALERT),
    ("alertShade", ALERT_SHADE),
    ("region", REGION),
    ("regionShade", REGION_SHADE),
    ("chain", CHAIN),
];

/// Neighbours differ most, because services declared together often run together.
pub(crate) const TRAINS: [Colour; 16] = [
    colour("#1f6fd0", "#64a8ff"),
    colour("#d9620a", "#ff9d4d"),
    colour("#16884f", "#4cc785"),
    colour("#c22d86", "#f57ac0"),
    colour("#7449c9", "#b195f7"),
    colour("#0a8799", "#3fc8dc"),
    colour("#9c7a00", "#e3c03f"),
    colour("#d12f2f", "#ff7a73"),
    colour("#27408b", "#a9bfff"),
    colour("#62860f", "#a6d34d"),
    colour("#8a4b2a", "#d9a07e"),
    colour("#a73bc4", "#dd8df3"),
    colour("#0f5f57", "#8fe0cf"),
    colour("#8c1d3f", "#f0a3b8"),
    colour("#55687d", "#aebdcd"),
    colour("#5c5a14", "#cfcb8a"),
];

/// A whole picture. `frame` is its left, top, width and height.
pub(crate) fn document(description: &str, frame: [f64; 4], body: &str) -> String {
    let [x, y, width, height] = frame.map(f64::round);
    let mut out = String::new();
    put!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" "#);
    put!(out, r#"width="{width}" height="{height}" font-family="{FONT}" font-size="12" role="group" "#);
    put!(out, r#"aria-label="{}">"#, Text(description));
    put!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{PAPER}"/>{body}</svg>"#);
    out
}

/// A picture as a file of its own.
pub(crate) fn file(picture: &str) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{picture}\n")
}

pub(crate) fn rectangle(out: &mut String, area: Area, attributes: &str) {
    let [x, y, width, height] = [area.left, area.top, area.right - area.left, area.bottom - area.top].map(Px);
    put!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {attributes}/>"#);
}

/// How a piece of text is set.
#[derive(Clone, Copy)]
pub(crate) struct Lettering {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

impl Lettering {
    pub const STRONG: Self = Self { size: 12.0, bold: true, colour: INK };
    pub const PLAIN: Self = Self { size: 12.0, bold: false, colour: INK };
    pub const FAINT: Self = Self { size: 11.0, bold: false, colour: MUTED };

    /// `at` is on the text's middle line. `anchor` is `start`, `middle` or `end`.
    pub fn write(self, out: &mut String, at: Position, anchor: &str, text: &str) {
        let Self { size, bold, colour } = self;
        put!(out, r#"<text x="{}" y="{}" fill="{colour}""#, Px(at.0), Px(at.1 + 0.35 * size));
        if anchor != "start" {
            put!(out, r#" text-anchor="{anchor}""#);
        }
        if size != 12.0 {
            put!(out, r#" font-size="{size}""#);
        }
        put!(out, "{}>{}</text>", if bold { r#" font-weight="bold""# } else { "" }, Text(text));
    }

    /// An estimate that errs on the wide side, by classes of letters of the fonts in [`FONT`].
    pub fn width(self, text: &str) -> f64 {
        let em = |character: char| match character {
            'i' | 'j' | 'l' | '.' | ',' | ':' | ' ' | 'I' | '[' | ']' | '/' | 'f' | 't' => 0.28,
            'r' | '(' | ')' | '-' => 0.34,
            'm' | 'w' | 'M' => 0.84,
            'W' => 0.95,
            'A'..='Z' => 0.74,
            '\0'..='\u{7f}' => 0.56,
            '\u{80}'..='\u{52f}' if character.is_lowercase() => 0.68,
            _ => 1.02,
        };
        text.chars().map(em).sum::<f64>() * self.size * if self.bold { 1.1 } else { 1.0 }
    }
}

/// The name, without its middle if it is long. Its end often holds an index.
pub(crate) fn shortened(name: &str) -> String {
    shortened_to(name, MOST_CHARACTERS)
}

pub(crate) fn shortened_to(name: &str, most: usize) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= most {
        return name.to_owned();
    }
    let tail = most / 2 - 3;
    let head = &characters[..most - tail - 1];
    head.iter().chain(&['…']).chain(&characters[characters.len() - tail..]).collect()
}

/// A coordinate, to a tenth of a pixel.
pub(crate) struct Px(pub f64);

impl Px {
    pub fn rounded(self) -> f64 {
        (self.0 * 10.0).round() / 10.0 + 0.0
    }
}

impl Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Px(self.0).rounded().fmt(out)
    }
}

/// Path data for a line through the positions.
pub(crate) fn polyline(positions: &[Position]) -> String {
    let mut out = String::new();
    for (index, &(x, y)) in positions.iter().enumerate() {
        put!(out, "{}{} {}", if index == 0 { 'M' } else { 'L' }, Px(x), Px(y));
    }
    out
}

/// Path data that a round cap turns into a dot.
pub(crate) fn dot((x, y): Position) -> String {
    format!("M{} {}h.01", Px(x), Px(y))
}

/// Near enough to draw, and far enough from infinity to add up.
pub(crate) fn float(number: &Number) -> f64 {
    number.to_f64().value().clamp(-1e200, 1e200)
}
