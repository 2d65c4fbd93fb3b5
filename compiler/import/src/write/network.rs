//! `network.rail` for a line: each station, after the sections that lead to it.

use std::ops::Range;

use super::names::{Family, Names};
use super::text::{Text, line};
use super::track::{StationTrack, Track};
use crate::line::{CROSSOVER, Direction, SectionId, StationId, Way};
use crate::quantity::{decimal, divide_up, length, thousandths};
use crate::words::count;

const LEGEND: &str = "Each station is a place of platforms, with signals at its ends. On double track, track 1 and \
    the first half of the platforms serve trains towards higher kilometres, and crossovers lead to the other half.";

pub fn write(track: &Track, source: &str, names: &mut Names) -> Text {
    let variable = names.variable("k");
    let mut writer = Writer { track, variable, text: Text::default() };
    writer.text.comment(&format!("The line from {source}: {}.", track.line.describe()));
    writer.text.comment(LEGEND);
    for station in track.line.station_ids() {
        for &way in &track.exits[station.0] {
            if track.line.destination(way) < station {
                writer.section(way.section);
            }
        }
        writer.station(station);
    }
    writer.text
}

struct Writer<'a> {
    track: &'a Track<'a>,
    variable: String,
    text: Text,
}

impl Writer<'_> {
    fn section(&mut self, id: SectionId) {
        let (line, names, k) = (self.track.line, self.track.section(id), &self.variable);
        let (section, blocks, open) = (&line[id], names.blocks, line.open_length(id));
        // Whole metres keep the times simple fractions. The last block takes what is left.
        let rounded_up = divide_up(open, blocks);
        let usual = if rounded_up * (blocks - 1) < open { rounded_up } else { open / blocks };
        let (last_block, speed) = (open - usual * (blocks - 1), decimal(section.speed, 3));

        self.text.blank();
        for &track in names.tracks() {
            let (leaves, enters) = self.track.signals_around(Way { section: id, direction: track });
            let (low, high) = if track == Direction::Rising { (leaves, enters) } else { (enters, leaves) };
            let segment = |index: &str, low: &str, high: &str| {
                let ends = match track {
                    _ if !section.is_double => format!("{low} -- {high}"),
                    Direction::Rising => format!("{low} -> {high}"),
                    Direction::Falling => format!("{high} -> {low}"),
                };
                let metres = length(if index == blocks.to_string() { last_block } else { usual });
                format!("segment {}: {ends} length {metres} speed {speed} km/h;", names.segment(track, index))
            };
            if blocks == 1 {
                line!(self.text, "{}", segment("1", &low, &high));
                continue;
            }
            let (signal, last) = (|index: &str| names.signal(track, index), (blocks - 1).to_string());
            line!(self.text, "signal {};", signal(&format!("1..{last}")));
            line!(self.text, "{}", segment("1", &low, &signal("1")));
            if blocks == 3 {
                line!(self.text, "{}", segment("2", &signal("1"), &signal("2")));
            } else if blocks > 3 {
                let each = segment(k, &signal(&format!("{k} - 1")), &signal(k));
                line!(self.text, "for {k} in 2..{last} {{\n{each}\n}}");
            }
            line!(self.text, "{}", segment(&blocks.to_string(), &signal(&last), &high));
        }
    }

    fn station(&mut self, id: StationId) {
        let (line, names) = (self.track.line, self.track.station(id));
        let station = &line[id];
        // A station slows no train down: while one is on the line too, the line's limit holds.
        let speeds = self.track.exits[id.0].iter().map(|way| line[way.section].speed);
        let speed = format!("speed {} km/h", decimal(speeds.fold(0.0, f64::max), 3));

        self.text.blank();
        let platforms = count(station.platforms, "platform");
        line!(self.text, "/// {}, km {}: {platforms}.", station.name, thousandths(station.position));
        line!(self.text, "place {} = {};", names.place, names.platforms.all());
        line!(self.text, "signal {};", names.signals.all());
        if names.buffer_stops.size > 0 {
            line!(self.text, "node {};", names.buffer_stops.all());
        }
        let properties = format!("length {} {speed}", length(station.platform_length));
        if names.crossovers.size == 0 {
            self.platforms(names, 0..station.platforms, Direction::Rising, &properties);
        } else {
            Direction::BOTH
                .into_iter()
                .for_each(|side| self.platforms(names, names.platforms_on(side), side, &properties));
        }
        for end in [Direction::Falling, Direction::Rising] {
            match names.signals_at(end) {
                0 => {}
                1 => self.joined_end(id, end),
                _ => self.end_with_sides(id, end, &speed),
            }
        }
    }

    fn platforms(
        &mut self,
        names: &StationTrack,
        positions: Range<usize>,
        side: Direction,
        properties: &str,
    ) {
        let k = &self.variable;
        let is_loop = positions.len() > 1;
        let member = |family: &Family| if is_loop { family.by(k) } else { family.at(positions.start) };
        let [low, high] = [Direction::Falling, Direction::Rising].map(|end| match names.signals_at(end) {
            0 => member(&names.buffer_stops),
            _ => names.signal(end, side),
        });
        let platform = format!("platform {}: {low} -- {high} {properties};", member(&names.platforms));
        if is_loop {
            line!(self.text, "for {k} in {}..{} {{\n{platform}\n}}", positions.start + 1, positions.end);
        } else {
            line!(self.text, "{platform}");
        }
    }

    fn joined_end(&mut self, id: StationId, end: Direction) {
        let (names, lines) = (self.track.station(id), self.lines(id, end, None));
        // Two segments alone are joined without a word.
        if lines.len() + names.platforms.size > 2 {
            let signal = names.signal(end, end);
            line!(self.text, "transition {signal}: {} <-> {};", lines.join(", "), names.platforms.all());
        }
    }

    /// One crossover would do for the geometry, but would let a train turn from one line into the other.
    fn end_with_sides(&mut self, id: StationId, end: Direction, speed: &str) {
        let names = self.track.station(id);
        for side in Direction::BOTH {
            let (here, across) = (names.signal(end, side), names.signal(end, side.opposite()));
            let crossover = names.crossover(end, side);
            line!(self.text, "segment {crossover}: {here} -- {across} length {} {speed};", length(CROSSOVER));
        }
        for side in Direction::BOTH {
            let (signal, lines) = (names.signal(end, side), self.lines(id, end, Some(side)).join(", "));
            let platforms = names.platforms.some(names.platforms_on(side));
            line!(self.text, "transition {signal}: {lines} <-> {platforms}, {};", names.crossover(end, side));
            line!(
                self.text,
                "transition {signal}: {} <-> {platforms};",
                names.crossover(end, side.opposite())
            );
        }
    }

    /// The segments of the open line at one end of a station, on one side or on both.
    fn lines(&self, station: StationId, end: Direction, side: Option<Direction>) -> Vec<String> {
        let mut segments: Vec<String> = Vec::new();
        for way in self.track.exits[station.0].iter().filter(|way| way.direction == end) {
            let names = self.track.section(way.section);
            for &track in names.tracks() {
                if side.is_none_or(|side| side == self.track.side_joined(way.section, track, end)) {
                    segments.push(names.segment_leaving(track, end));
                }
            }
        }
        segments
    }
}
