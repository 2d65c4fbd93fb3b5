//! The trains of `model.rail`, with their published times. Trains that run alike share a loop.

use rustc_hash::FxHashMap;

use super::Railway;
use super::connection::Guide;
use super::names::Names;
use super::text::{Text, line, too_large};
use super::track::Track;
use crate::line::StationId;
use crate::outcome::Result;
use crate::quantity::{Time, clock, duration, length};
use crate::route::Route;
use crate::timetable::{Naming, Service};
use crate::words::count;

/// The most stops with times of their own that fit the language's limits on a model.
const MOST_STOPS: usize = 170_000;

pub fn write(
    railway: &Railway,
    track: &Track,
    guide: &Guide,
    names: &mut Names,
    assumed: &mut Vec<String>,
) -> Result<Text> {
    let uses_copies = needs_copies(railway.services)?;
    if uses_copies {
        let note =
            "trains at a fixed interval are copies that keep it, as there are too many to time one by one";
        assumed.push(note.to_owned());
    }
    // Trains choose their names before the things that only this file knows.
    let mut families: FxHashMap<&str, String> = FxHashMap::default();
    let mut spelt: Vec<Vec<String>> = Vec::new();
    for service in railway.services {
        spelt.push(match &service.naming {
            Naming::Own(own) => own.iter().map(|name| names.plain(name)).collect(),
            Naming::Numbered { family, .. } | Naming::Counted { family } => {
                vec![families.entry(family).or_insert_with(|| names.indexed(family)).clone()]
            }
        });
    }
    let mut writer = Writer {
        track,
        stock: names.plain("unit"),
        index: names.variable("i"),
        alias: names.variable("t"),
        names,
        tolerance: if railway.margins.tolerance > 0 { " + tolerance" } else { "" },
        uses_copies,
        counted: FxHashMap::default(),
        lists: 0,
        text: Text::default(),
    };
    let train_length = length(railway.line.train_length());
    line!(writer.text, "/// The longest train that fits every platform.");
    line!(writer.text, "stock {} {{\nlength {train_length};\ndwell dwell;\n}}", writer.stock);
    if railway.services.is_empty() {
        writer.example();
    }
    for (position, (service, route)) in railway.services.iter().zip(railway.routes).enumerate() {
        let connection = guide.connection(position, route, track);
        writer.service(service, &Journey { route, connection }, &spelt[position]);
    }
    Ok(writer.text)
}

/// The interval of trains that may be written as copies of the first.
fn copy_interval(service: &Service) -> Option<Time> {
    service.interval().filter(|_| matches!(service.naming, Naming::Counted { .. }))
}

fn needs_copies(services: &[Service]) -> Result<bool> {
    let stops = |uses_copies: bool| -> usize {
        let trains =
            |each: &Service| if uses_copies && copy_interval(each).is_some() { 1 } else { each.starts.len() };
        services.iter().map(|service| trains(service) * service.calls.len()).sum()
    };
    if stops(true) > MOST_STOPS {
        let (found, most) = (count(stops(false), "stop"), count(MOST_STOPS, "stop"));
        return Err(too_large(&format!("the trains make {found}, and the limit is {most}")));
    }
    Ok(stops(false) > MOST_STOPS)
}

struct Journey<'a> {
    route: &'a Route,
    connection: String,
}

struct Writer<'a> {
    track: &'a Track<'a>,
    names: &'a mut Names,
    stock: String,
    /// The loops' variables: a train's position, and the train.
    index: String,
    alias: String,
    /// What is added to a published time before a delay begins.
    tolerance: &'static str,
    uses_copies: bool,
    /// How many trains each family with a running index has so far.
    counted: FxHashMap<String, usize>,
    /// How many lists of starts there are so far.
    lists: usize,
    text: Text,
}

impl Writer<'_> {
    fn example(&mut self) {
        let section = &self.track.line.sections[0];
        let [from, to] = [section.low, section.high].map(|station| &self.track.station(station).place);
        let (train, stock) = (self.names.plain("first"), &self.stock);
        line!(self.text, "\n// Add trains like this one:");
        line!(self.text, "// train {train}: {stock} {{ connection {from} -> {to}; }}");
        line!(self.text, "// constraint departure({train}, {from}) >= 06:00;");
    }

    fn service(&mut self, service: &Service, journey: &Journey, spelt: &[String]) {
        let trains = service.starts.len();
        let mut first_index = 1;
        if let Naming::Counted { .. } = service.naming {
            let so_far = self.counted.entry(spelt[0].clone()).or_default();
            first_index += std::mem::replace(so_far, *so_far + trains);
        }
        if trains == 1 || matches!(service.naming, Naming::Own(_)) {
            for (position, &start) in service.starts.iter().enumerate() {
                let train = match &service.naming {
                    Naming::Own(_) => spelt[position].clone(),
                    Naming::Numbered { numbers, .. } => format!("{}[{}]", spelt[0], numbers[position]),
                    Naming::Counted { .. } => format!("{}[{}]", spelt[0], first_index + position),
                };
                self.heading(journey, &format!("Leaves at {}", clock(start)));
                self.declare(&train, journey);
                self.times(&train, journey, "", &|offset| clock(start + offset));
            }
            return;
        }
        let every = service.interval().map(|interval| format!(", one every {}", duration(interval)));
        let (first, last) = (clock(service.starts[0]), clock(service.starts[trains - 1]));
        let summary =
            format!("{} leave from {first} to {last}{}", count(trains, "train"), every.unwrap_or_default());
        self.heading(journey, &summary);
        match copy_interval(service).filter(|_| self.uses_copies) {
            Some(interval) => self.copies(service, journey, &spelt[0], first_index, interval),
            None => self.in_a_loop(service, journey, &spelt[0], first_index),
        }
    }

    fn copies(&mut self, service: &Service, journey: &Journey, family: &str, first: usize, interval: Time) {
        let (original, trains) = (format!("{family}[{first}]"), service.starts.len());
        self.declare(&original, journey);
        let (i, interval) = (&self.index, duration(interval));
        line!(self.text, "for {i} in {}..{} {{", first + 1, first + trains - 1);
        line!(self.text, "train {family}[{i}] = {original} + ({i} - {first}) * {interval};\n}}");
        self.times(&original, journey, &format!("{trains} * "), &|offset| clock(service.starts[0] + offset));
    }

    fn in_a_loop(&mut self, service: &Service, journey: &Journey, family: &str, first: usize) {
        let (i, t, interval) = (self.index.clone(), self.alias.clone(), service.interval());
        let mut train = format!("{family}[{i}]");
        let mut start = String::new();
        if interval.is_none() || matches!(service.naming, Naming::Numbered { .. }) {
            self.lists += 1;
        }
        if let Naming::Numbered { numbers, .. } = &service.naming {
            train = format!("{family}[{}[{i}]]", self.list("number", numbers.iter().map(u32::to_string)));
        }
        if interval.is_none() {
            // The list counts from 1, wherever the family has got to.
            let list = self.list("start", service.starts.iter().map(|&start| clock(start)));
            start = if first == 1 { format!("{list}[{i}]") } else { format!("{list}[{i} - {}]", first - 1) };
        }
        let time = |offset: Time| match interval {
            Some(interval) => {
                format!("{} + ({i} - {first}) * {}", clock(service.starts[0] + offset), duration(interval))
            }
            None if offset == 0 => start.clone(),
            None => format!("{start} {} {}", if offset < 0 { '-' } else { '+' }, duration(offset.abs())),
        };
        line!(self.text, "for {i} in {first}..{} {{", first + service.starts.len() - 1);
        self.declare(&train, journey);
        line!(self.text, "for {t} in {train} {{");
        self.times(&t, journey, "", &time);
        line!(self.text, "}}\n}}");
    }

    /// Declares a list of constants, and gives its name.
    fn list(&mut self, what: &str, values: impl Iterator<Item = String>) -> String {
        let name = self.names.indexed(&format!("{what}_{}", self.lists));
        line!(self.text, "const {name} = [{}];", values.collect::<Vec<String>>().join(", "));
        name
    }

    fn heading(&mut self, journey: &Journey, summary: &str) {
        let name = |position: usize| &self.track.line[journey.route[position].station].name;
        self.text.blank();
        self.text.comment(&format!("{} to {}. {summary}.", name(0), name(journey.route.len() - 1)));
    }

    fn declare(&mut self, train: &str, journey: &Journey) {
        line!(self.text, "train {train}: {} {{\nconnection {};\n}}", self.stock, journey.connection);
    }

    /// The earliest departures and the delays of a train. `time` spells a time that counts from its start.
    fn times(&mut self, train: &str, journey: &Journey, factor: &str, time: &dyn Fn(Time) -> String) {
        let mut visits: FxHashMap<StationId, (usize, usize)> = FxHashMap::default();
        journey.route.iter().for_each(|passage| visits.entry(passage.station).or_default().1 += 1);
        let (mut delays, tolerance) = (Text::default(), self.tolerance);
        for (position, passage) in journey.route.iter().enumerate() {
            let (so_far, in_all) = visits.entry(passage.station).or_default();
            *so_far += 1;
            let place = &self.track.station(passage.station).place;
            let visit = if *in_all > 1 {
                format!("({train}, {place}, {so_far})")
            } else {
                format!("({train}, {place})")
            };
            if position == 0 {
                // Without a bound the train could stand at its platform from midnight on.
                let appears = passage.arrival.map_or_else(|| format!("{} - dwell", time(0)), time);
                line!(self.text, "constraint arrival{visit} >= {appears};");
            } else if let Some(arrival) =
                passage.arrival.filter(|&arrival| Some(arrival) != passage.departure)
            {
                line!(delays, "minimize {factor}delay(arrival{visit}, {}{tolerance});", time(arrival));
            }
            if let Some(departure) = passage.departure {
                line!(self.text, "constraint departure{visit} >= {};", time(departure));
                line!(delays, "minimize {factor}delay(departure{visit}, {}{tolerance});", time(departure));
            }
        }
        self.text.append(delays);
    }
}
