//! `model.rail` for an MTCT instance.

use super::DIFFERENCES;
use super::instance::{Instance, Stock, Train};
use super::journey::Visit;
use super::network::{Spelling, speed};
use crate::quantity::{Time, decimal, thousandths};
use crate::write::names::Names;
use crate::write::text::{Text, line};

pub fn write(
    instance: &Instance,
    journeys: &[Vec<Visit>],
    spelling: &Spelling,
    source: &str,
    names: &mut Names,
) -> Text {
    let mut text = Text::default();
    text.comment(&format!("The trains of the MTCT instance {source}. As Rail reads it:"));
    DIFFERENCES.iter().for_each(|difference| text.comment(&format!("- {difference}.")));
    line!(text, "import \"network.rail\";\n");
    let stops = instance.trains.iter().flat_map(|train| &train.stops);
    let dwell = stops.map(|stop| stop.least_duration).min().unwrap_or(0);
    if !instance.trains.is_empty() {
        text.margins(0, dwell);
        line!(text, "\nbuffer buffer;");
    }

    // Trains that are built alike share a stock.
    let mut shared: Vec<Stock> = Vec::new();
    for (position, train) in instance.trains.iter().enumerate() {
        if !shared.contains(&train.stock)
            && instance.trains[position + 1..].iter().any(|other| other.stock == train.stock)
        {
            shared.push(train.stock);
        }
    }
    let family = names.family("unit", shared.len());
    for (position, stock) in shared.iter().enumerate() {
        line!(text, "\nstock {} {{\n{}\n}}", family.at(position), properties(stock));
    }
    for ((train, visits), name) in instance.trains.iter().zip(journeys).zip(&spelling.trains) {
        let mut entries: Vec<String> = vec![spelling.boundary(train.entry).to_owned()];
        for visit in visits.iter().filter(|visit| visit.stop.is_some() || visit.reverses) {
            let station = &spelling.stations[visit.station];
            entries.push(if visit.reverses { format!("reverse({station})") } else { station.clone() });
        }
        entries.push(spelling.boundary(train.exit).to_owned());
        let connection = format!("connection {};", entries.join(" -> "));
        match shared.iter().position(|stock| *stock == train.stock) {
            Some(position) => line!(text, "\ntrain {name}: {} {{\n{connection}\n}}", family.at(position)),
            None => line!(text, "\ntrain {name} {{\n{connection}\n{}\n}}", properties(&train.stock)),
        }
        times(train, visits, name, spelling, dwell, &mut text);
    }
    text
}

fn properties(stock: &Stock) -> String {
    let lines = [
        format!("length {} m;", decimal(stock.length, 6)),
        format!("speed {};", speed(stock.max_speed)),
        format!("acceleration {} m/s²;", decimal(stock.acceleration, 6)),
        format!("braking {} m/s²;", decimal(stock.deceleration, 6)),
        "dwell dwell;".to_owned(),
    ];
    lines.join("\n")
}

fn times(train: &Train, visits: &[Visit], name: &str, spelling: &Spelling, dwell: Time, text: &mut Text) {
    let seconds = |time: Time| format!("{} s", thousandths(time));
    let (entry, exit) = (spelling.boundary(train.entry), spelling.boundary(train.exit));
    line!(text, "constraint departure({name}, {entry}) >= {};", seconds(train.earliest_entry));
    for (position, visit) in visits.iter().enumerate() {
        let Some(stop) = visit.stop else { continue };
        let calls = |visits: &[Visit]| visits.iter().filter(|other| other.station == stop.station).count();
        let count =
            if calls(visits) > 1 { format!(", {}", calls(&visits[..=position])) } else { String::new() };
        let visit = format!("({name}, {}{count})", spelling.stations[stop.station]);
        line!(text, "constraint departure{visit} >= {};", seconds(stop.earliest_departure));
        if stop.least_duration > dwell {
            line!(text, "constraint wait{visit} >= {};", seconds(stop.least_duration));
        }
    }
    let factor = if train.weight == 1.0 { String::new() } else { format!("{} * ", decimal(train.weight, 6)) };
    line!(text, "minimize {factor}delay(arrival({name}, {exit}), {});", seconds(train.latest_exit));
}
