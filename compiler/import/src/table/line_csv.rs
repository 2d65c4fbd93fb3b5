//! Writes a LINE table, for a planner to correct.

use super::line::{HEADINGS, NOWHERE};
use crate::line::{Direction, Line, StationId, Way};
use crate::quantity::{decimal, thousandths};

/// Reading it gives the same line, provided that each station lies at the right distance from the
/// first of the earlier stations that it is joined to.
pub fn write(line: &Line) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut add = |row: [String; 8]| writer.write_record(row).expect("a vector takes every write");
    add(HEADINGS.map(|heading| heading.text().to_owned()));

    let mut above: Option<(StationId, Option<Direction>)> = None;
    for (id, exits) in line.station_ids().zip(line.exits()) {
        let station = &line[id];
        let (name, platforms) = (guarded(&station.name), station.platforms.to_string());
        let (platform_length, blank) = (station.platform_length.to_string(), String::new);
        let ways_back: Vec<Way> = exits.into_iter().filter(|&way| line.destination(way) < id).collect();
        if ways_back.is_empty() {
            let (km, from) = (thousandths(station.position), if above.is_some() { NOWHERE } else { "" });
            add([
                name.clone(),
                km,
                platforms.clone(),
                blank(),
                blank(),
                from.to_owned(),
                platform_length.clone(),
                blank(),
            ]);
            above = Some((id, None));
        }
        for (count, back) in ways_back.into_iter().enumerate() {
            let (section, from, direction) =
                (&line[back.section], line.destination(back), back.direction.opposite());
            let distance = if direction == Direction::Rising { section.length } else { -section.length };
            let goes_on =
                above.is_some_and(|(station, came)| station == from && came != Some(back.direction));
            let first_only = |text: &str| if count == 0 { text.to_owned() } else { blank() };
            add([
                name.clone(),
                thousandths(line[from].position + distance),
                first_only(&platforms),
                if section.is_double { "2" } else { "1" }.to_owned(),
                decimal(section.speed, 3),
                if goes_on { blank() } else { guarded(&line[from].name) },
                first_only(&platform_length),
                section.signal_spacing.map(|spacing| spacing.to_string()).unwrap_or_default(),
            ]);
            above = Some((id, Some(direction)));
        }
    }
    let text =
        String::from_utf8_lossy(&writer.into_inner().expect("a vector takes every write")).into_owned();
    // Without a byte order mark Excel garbles accents.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// Keeps a spreadsheet from running a name as a formula, and the reader from taking an apostrophe off.
fn guarded(name: &str) -> String {
    let is_formula = name.trim_start_matches('\'').starts_with(['=', '+', '-', '@']);
    let loses_apostrophe =
        name.starts_with('\'') && name.trim_start_matches('\'').starts_with(|c: char| c.is_ascii_digit());
    if is_formula || loses_apostrophe { format!("'{name}") } else { name.to_owned() }
}
