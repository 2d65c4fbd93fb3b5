//! A timetable train by train: for programs as calls and CSV, and for people as a table.

use rail_model::{NodeId, Number, SegmentId, Site, System, Timetable, TrainId};

use crate::columns::{Align, columns};
use crate::itinerary::{self, Journey};
use crate::quantity::{Notation, TimeFormat};
use crate::spreadsheet;
use crate::stations::Stations;

/// When a journey has more calls than this, the table leaves out what trains only run through.
const LONG_JOURNEY: usize = 12;

/// A train at one node of its route.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call<'a> {
    pub node: NodeId,
    pub arrival: Option<&'a Number>,
    pub departure: Option<&'a Number>,
    /// The segment that the train leaves on.
    pub segment: Option<SegmentId>,
    /// A train that brakes comes to rest at this signal, where no entry stops it anyway.
    pub is_held: bool,
}

/// A train at one platform of its route. The times are equal if it passes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlatformCall<'a> {
    pub platform: SegmentId,
    pub arrival: &'a Number,
    pub departure: &'a Number,
}

/// The train's calls at nodes, in the order of its route.
pub fn calls<'a>(system: &'a System, timetable: &'a Timetable, train: TrainId) -> Vec<Call<'a>> {
    let journey = Journey::new(system, timetable, train);
    let time = |position: Option<usize>| position.map(|position| journey.time(position));
    let at_node = |call: &itinerary::Call| {
        let Site::Node(node) = call.site else { return None };
        let is_held = call.held_until.is_some() && journey.itinerary.brakes();
        Some(Call {
            node,
            arrival: time(call.arrival),
            departure: time(call.departure),
            segment: call.onto,
            is_held,
        })
    };
    journey.itinerary.calls.iter().filter_map(at_node).collect()
}

/// The train's calls at platforms, in the order of its route.
pub fn platform_calls<'a>(
    system: &'a System,
    timetable: &'a Timetable,
    train: TrainId,
) -> Vec<PlatformCall<'a>> {
    let journey = Journey::new(system, timetable, train);
    let at_platform = |call: &itinerary::Call| {
        let Site::Platform(platform) = call.site else { return None };
        Some(PlatformCall {
            platform,
            arrival: journey.time(call.first()),
            departure: journey.time(call.last()),
        })
    };
    journey.itinerary.calls.iter().filter_map(at_platform).collect()
}

/// The table that `railc schedule` prints, with notes on what it rounds or leaves out.
pub fn table(notation: &Notation, timetable: &Timetable) -> String {
    let system = notation.system;
    let (format, stations) = (TimeFormat::new(system, timetable), Stations::new(system));
    let journeys = Journey::all(system, timetable);
    let is_brief = has_platforms(system) || journeys.iter().any(|it| it.itinerary.calls.len() > LONG_JOURNEY);
    let mut rows: Vec<[String; 7]> = Vec::new();
    let mut left_out = false;
    for journey in &journeys {
        rows.push(Default::default());
        let mut name = journey.itinerary.train.name.clone();
        for call in &journey.itinerary.calls {
            if is_brief && !is_listed(&stations, &journey.itinerary, call) && journey.hold(call).is_none() {
                left_out = true;
                continue;
            }
            let (place, platform) = match stations.is_timing_point(call.site) {
                true => (stations.name(call.site), stations.platform(call.site)),
                false => (system.site_name(call.site), ""),
            };
            let [arrival, departure, remark] = times_and_remark(journey, call, format);
            let onto = call.onto.filter(|_| !is_brief).map(|segment| system.segments[segment].name.clone());
            let name = std::mem::take(&mut name);
            rows.push([
                name,
                place.into(),
                platform.into(),
                arrival,
                departure,
                onto.unwrap_or_default(),
                remark,
            ]);
        }
    }
    let headings = ["train", "place", "platform", "arrival", "departure", "leaves on", ""];
    let heading =
        |column: usize| if rows.iter().all(|row| row[column].is_empty()) { "" } else { headings[column] };
    let headings = std::array::from_fn(|column| heading(column).to_owned());
    rows.splice(..rows.len().min(1), [headings]);
    let mut aligns = [Align::Left; 7];
    aligns[3..5].fill(Align::Right);
    let mut notes = String::new();
    if left_out {
        notes +=
            "Plain nodes and signals that a train only passes are left out; CSV and JSON have them all.\n";
    }
    if let Some(rounding) = format.rounding() {
        notes += &format!("{rounding}; JSON has them exactly.\n");
    }
    columns("", &aligns, &rows) + if notes.is_empty() { "" } else { "\n" } + &notes
}

/// Whether even a brief table has the call.
pub(crate) fn is_listed(
    stations: &Stations,
    itinerary: &itinerary::Itinerary,
    call: &itinerary::Call,
) -> bool {
    let connection = &itinerary.train.definition.connection;
    stations.is_timing_point(call.site) || connection.iter().any(|entry| entry.place.contains(call.site))
}

fn has_platforms(system: &System) -> bool {
    system.segments.iter().any(|segment| segment.is_platform)
}

/// The arrival, the departure, and what the train does in between.
fn times_and_remark(journey: &Journey, call: &itinerary::Call, format: TimeFormat) -> [String; 3] {
    let (first, last) = (journey.time(call.first()), journey.time(call.last()));
    let [arrival, departure] = [first, last].map(|time| format.time(time));
    let calls = &journey.itinerary.calls;
    let stay = format.duration(&(last - first));
    if calls.first() == Some(call) {
        return [if first == last { String::new() } else { arrival }, departure, String::new()];
    }
    if calls.last() == Some(call) {
        return [arrival, if first == last { String::new() } else { departure }, String::new()];
    }
    let is_platform = matches!(call.site, Site::Platform(_));
    // The departure of a long train from a node is its tail clearing, which would look like a stop.
    let is_one_time = first == last || !journey.itinerary.train.definition.length.is_zero();
    match journey.hold(call) {
        _ if call.reverses => [arrival, departure, format!("reverses in {stay}")],
        _ if journey.stops(call) && first == last => [arrival, departure, "stops".to_owned()],
        _ if journey.stops(call) => [arrival, departure, format!("stops for {stay}")],
        Some(wait) if wait.is_zero() => [arrival.clone(), arrival, "comes to rest at the signal".to_owned()],
        Some(wait) if is_platform || is_one_time => {
            let (from, to) = if is_platform { (first.clone(), last) } else { (first - &wait, first) };
            [
                format.time(&from),
                format.time(to),
                format!("held at the signal for {}", format.duration(&wait)),
            ]
        }
        Some(wait) => [arrival, departure, format!("held before the signal for {}", format.duration(&wait))],
        None if is_one_time => [String::new(), arrival, "passes".to_owned()],
        None => [arrival, departure, "passes".to_owned()],
    }
}

/// One record for each call at a node. Without a timetable there is only the header.
pub fn csv(system: &System, timetable: Option<&Timetable>) -> String {
    let header = ["train", "node", "arrival", "departure", "segment", "exact_arrival", "exact_departure"];
    let mut records = vec![header.map(String::from)];
    if let Some(timetable) = timetable {
        let format = TimeFormat::fine(system, timetable);
        let shown = |time: Option<&Number>| time.map(|time| format.time(time)).unwrap_or_default();
        let exact = |time: Option<&Number>| time.map(Number::to_string).unwrap_or_default();
        for (id, train) in TrainId::enumerate(&system.trains) {
            records.extend(calls(system, timetable, id).iter().map(|call| {
                [
                    spreadsheet::inert(&train.name),
                    spreadsheet::inert(&system.nodes[call.node].name),
                    shown(call.arrival),
                    shown(call.departure),
                    spreadsheet::inert(call.segment.map_or("", |segment| &system.segments[segment].name)),
                    exact(call.arrival),
                    exact(call.departure),
                ]
            }));
        }
    }
    spreadsheet::for_programs(&records)
}
