//! The key of a picture: what its colours and symbols mean, set like words in a paragraph.

use super::labels::Area;
use super::services::Services;
use super::svg::{self, Lettering, Position};
use crate::markup::{Text, put};

const LINE: f64 = 21.0;
const SWATCH: f64 = 24.0;

pub(super) struct Key {
    pub out: String,
    left: f64,
    right: f64,
    /// Where the next entry starts, on its middle line.
    at: Position,
}

impl Key {
    pub fn new(corner: Position, width: f64) -> Self {
        Self { out: String::new(), left: corner.0, right: corner.0 + width, at: corner }
    }

    /// An entry whose symbol `draw` puts into an area of the size of a letter or two.
    pub fn symbol(&mut self, word: &str, draw: impl FnOnce(&mut String, Area)) {
        let (x, y) = self.next(SWATCH + 6.0 + Lettering::FAINT.width(word));
        draw(&mut self.out, Area::around((x + SWATCH / 2.0, y), SWATCH / 2.0, 6.0));
        Lettering::FAINT.write(&mut self.out, (x + SWATCH + 6.0, y), "start", word);
    }

    /// On the page, each of these entries picks out its trains.
    pub fn services(&mut self, services: &Services) {
        for (index, service) in services.list.iter().enumerate() {
            let name = svg::shortened_to(&service.name, 70);
            let width = SWATCH + Lettering::PLAIN.width(&name);
            let (x, y) = self.next(width);
            let out = &mut self.out;
            put!(out, r#"<g class="key" data-service="{index}" aria-label="{}">"#, Text(&service.name));
            svg::rectangle(
                out,
                Area::around((x + width / 2.0, y), width / 2.0 + 3.0, 10.0),
                r#"rx="4" fill="none""#,
            );
            svg::rectangle(
                out,
                Area::around((x + 9.0, y), 9.0, 2.5),
                &format!(r#"rx="2.5" fill="{}""#, service.colour),
            );
            Lettering::PLAIN.write(out, (x + SWATCH, y), "start", &name);
            out.push_str("</g>");
        }
    }

    pub fn new_line(&mut self) {
        if self.at.0 > self.left {
            self.at = (self.left, self.at.1 + LINE);
        }
    }

    pub fn bottom(&self) -> f64 {
        self.at.1 + 8.0
    }

    fn next(&mut self, width: f64) -> Position {
        if self.at.0 + width > self.right {
            self.new_line();
        }
        let start = self.at;
        self.at.0 += width + 16.0;
        start
    }
}
