//! A published timetable, with the trains that differ only in their start kept together.

use crate::line::StationId;
use crate::quantity::{Time, clock};
use crate::words::count;

/// Trains with the same stops and the same times between them.
#[derive(Clone, Debug)]
pub struct Service {
    /// At least two, and never the same station twice in a row. Times count from the first departure.
    pub calls: Vec<Call>,
    /// The first departure of each train, in rising order.
    pub starts: Vec<Time>,
    pub naming: Naming,
}

/// A stop, with the times that are published for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub station: StationId,
    pub arrival: Option<Time>,
    pub departure: Option<Time>,
}

#[derive(Clone, Debug)]
pub enum Naming {
    /// A name for each train.
    Own(Vec<String>),
    /// The name of a route, with each train's number as the index.
    Numbered { family: String, numbers: Vec<u32> },
    /// One name, with a running index.
    Counted { family: String },
}

/// The constants at the top of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    pub buffer: Time,
    pub dwell: Time,
    /// How long after its published time an event still counts as punctual.
    pub tolerance: Time,
}

impl Service {
    /// The time from each start to the next, if that never changes.
    pub fn interval(&self) -> Option<Time> {
        let first = self.starts.get(1)? - self.starts[0];
        self.starts.windows(2).all(|pair| pair[1] - pair[0] == first).then_some(first)
    }

    /// How messages name the first of the trains.
    pub fn label(&self) -> String {
        match &self.naming {
            Naming::Own(names) => names[0].clone(),
            Naming::Numbered { family, numbers } => format!("{family}[{}]", numbers[0]),
            Naming::Counted { family } => family.clone(),
        }
    }
}

/// Makes a train's times count from its first departure, which it gives. Calls in a row at one
/// station become one. There is no start without a time at the first stop, or without a second stop.
pub fn from_start(calls: &mut Vec<Call>) -> Option<Time> {
    calls.dedup_by(|later, earlier| {
        let is_same = later.station == earlier.station;
        if is_same {
            earlier.arrival = earlier.arrival.or(earlier.departure).or(later.arrival);
            earlier.departure = later.departure.or(later.arrival).or(earlier.departure);
        }
        is_same
    });
    let [first, .., last] = calls.as_mut_slice() else { return None };
    let start = first.departure.or(first.arrival)?;
    (first.arrival, first.departure) = (first.arrival.filter(|&arrival| arrival < start), Some(start));
    last.arrival = last.arrival.or(last.departure);
    last.departure = last.departure.filter(|&departure| Some(departure) > last.arrival);
    for call in calls {
        call.arrival = call.arrival.map(|time| time - start);
        call.departure = call.departure.map(|time| time - start);
    }
    Some(start)
}

pub fn describe(services: &[Service]) -> String {
    let trains: usize = services.iter().map(|service| service.starts.len()).sum();
    let stops: usize = services.iter().map(|service| service.starts.len() * service.calls.len()).sum();
    let first = services.iter().map(|service| service.starts[0]).min().unwrap_or(0);
    let end = |service: &Service| {
        let journey = service.calls.iter().filter_map(|call| call.departure.or(call.arrival)).max();
        Some(service.starts.last()? + journey?)
    };
    let last = services.iter().filter_map(end).max().unwrap_or(0);
    format!(
        "{} with {}, from {} to {}",
        count(trains, "train"),
        count(stops, "stop"),
        clock(first),
        clock(last)
    )
}
