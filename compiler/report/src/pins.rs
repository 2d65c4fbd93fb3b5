//! One timetable as `constraint` statements that admit no other, and that a person can read.
//!
//! Two fixed events fix all between them if no step there takes longer than it must. So a train needs pins
//! only at its ends, around each wait, and after each fork of its route. A copy needs none, and trains of
//! one family that run by the clock share a loop.

use std::collections::{BTreeSet, HashSet};

use rail_model::{
    EventKind, Moment, Number, Origin, ParameterId, Resource, RunId, SourceMap, System, Timetable, TrainId,
};

use crate::itinerary::Journey;
use crate::markup::put;
use crate::quantity::Notation;
use crate::words::stem_and_indices;

/// Fewer trains than this are not worth a loop.
const SHORTEST_LOOP: usize = 3;
const LINE: usize = 110;

/// The time of one event.
#[derive(Clone, PartialEq, Eq)]
struct Pin {
    kind: EventKind,
    /// The site as a model writes it, with the count if the train comes more than once.
    site: String,
    /// From the train's first pin.
    after: Number,
}

struct Pinned<'a> {
    stem: &'a str,
    indices: Vec<i64>,
    start: Number,
    pins: Vec<Pin>,
}

/// What `railc schedule --format rail` prints.
pub fn source(notation: &Notation, sources: &SourceMap, timetable: &Timetable) -> String {
    let system = notation.system;
    let mut out = String::from(
        "// One timetable, pinned. Import this file together with its model to ask what else fits.\n\
         // Between two of these times a train runs, and stops, as briefly as the model allows.\n",
    );
    for ((id, parameter), value) in ParameterId::enumerate(&system.parameters).zip(&timetable.point) {
        let name = declared(&parameter.name, sources.parameters.get(id.index()));
        put!(
            out,
            "{}constraint {name} = {};\n",
            if id.index() == 0 { "\n" } else { "" },
            notation.value(id, value)
        );
    }
    let forced = forced_waits(system, timetable);
    let originals = TrainId::enumerate(&system.trains).filter(|(_, train)| train.copy_of.is_none());
    let mut trains: Vec<Pinned> =
        originals.map(|(id, _)| pinned(system, sources, timetable, id, &forced)).collect();
    // A family's trains stand together, in the order in which the families were declared.
    let stems: Vec<&str> = trains.iter().map(|train| train.stem).collect();
    trains.sort_by_cached_key(|train| {
        (stems.iter().position(|stem| *stem == train.stem), train.indices.clone())
    });
    let variable = free_variable(system);
    let unit = if system.has_clock_times { notation.time_unit() } else { notation.duration_unit() };
    let mut rest = trains.as_slice();
    while let Some(first) = rest.first() {
        let count = by_the_clock(rest);
        let name = |last: String| {
            let mut indices: Vec<String> = first.indices.iter().map(i64::to_string).collect();
            indices.pop();
            let stem = rail_grammar::spell(first.stem);
            if first.indices.is_empty() {
                stem.into_owned()
            } else {
                format!("{stem}[{}]", [indices, vec![last]].concat().join(", "))
            }
        };
        let index = first.indices.last().copied().unwrap_or_default();
        if count == 1 {
            out += "\n";
            statements(&mut out, "", &name(index.to_string()), first, |time| unit.exact(time));
        } else {
            let period = notation.duration(&(&rest[1].start - &first.start));
            let rounds = match index {
                0 => variable.clone(),
                1.. => format!("({variable} - {index})"),
                _ => format!("({variable} + {})", -index),
            };
            put!(out, "\nfor {variable} in {index}..{} {{\n", index + count as i64 - 1);
            let time = |time: &Number| format!("{} + {rounds} * {period}", unit.exact(time));
            statements(&mut out, "    ", &name(variable.clone()), first, time);
            out += "}\n";
        }
        rest = &rest[count..];
    }
    out
}

/// An arrival and the departure after it share a statement where it fits on a line.
fn statements(out: &mut String, indent: &str, name: &str, train: &Pinned, time: impl Fn(&Number) -> String) {
    let comparison = |pin: &Pin| {
        format!("{}({name}, {}) = {}", pin.kind.keyword(), pin.site, time(&(&train.start + &pin.after)))
    };
    for call in train.pins.chunk_by(|one, next| one.site == next.site) {
        let comparisons: Vec<String> = call.iter().map(comparison).collect();
        let joined = format!("{indent}constraint {};\n", comparisons.join(" and "));
        if joined.chars().count() <= LINE {
            out.push_str(&joined);
        } else {
            comparisons.iter().for_each(|comparison| put!(out, "{indent}constraint {comparison};\n"));
        }
    }
}

/// How many trains from the first on count up in their last index, and run alike at equal intervals.
fn by_the_clock(trains: &[Pinned]) -> usize {
    let [first, second, ..] = trains else { return 1 };
    let period = &second.start - &first.start;
    let follows = |pair: &&[Pinned]| {
        let is_next = match (pair[0].indices.split_last(), pair[1].indices.split_last()) {
            (Some((last, rest)), Some((next, others))) => {
                rest == others && last.checked_add(1) == Some(*next)
            }
            _ => false,
        };
        is_next
            && pair[0].stem == pair[1].stem
            && pair[0].pins == pair[1].pins
            && &pair[1].start - &pair[0].start == period
    };
    let count = 1 + trains.windows(2).take_while(follows).count();
    if count >= SHORTEST_LOOP && period > Number::ZERO { count } else { 1 }
}

fn pinned<'a>(
    system: &'a System,
    sources: &SourceMap,
    timetable: &Timetable,
    train: TrainId,
    forced: &HashSet<Moment>,
) -> Pinned<'a> {
    let journey = Journey::new(system, timetable, train);
    let itinerary = &journey.itinerary;
    let count = itinerary.events.len();
    let mut positions = BTreeSet::from([0, count - 1]);
    for position in 1..count {
        let comes_to_rest =
            itinerary.brakes() && itinerary.step_to(position).is_some_and(|step| step.signal.is_some());
        let waits = !journey.wait(position).is_zero() && !forced.contains(&Moment::new(train, position));
        if waits || comes_to_rest {
            positions.extend([position - 1, position]);
        }
    }
    positions.extend(after_forks(system, &journey));
    let start = journey.time(0).clone();
    let pin = |position: usize| {
        let own = itinerary.milestone(position);
        let is_alike = |at: &usize| {
            (itinerary.milestone(*at).kind, itinerary.milestone(*at).site) == (own.kind, own.site)
        };
        let origin = match own.site.into() {
            Resource::Node(node) => sources.nodes.get(node.index()),
            Resource::Segment(segment) => sources.segments.get(segment.index()),
        };
        let mut site = declared(system.site_name(own.site), origin);
        if (0..count).filter(is_alike).count() > 1 {
            put!(site, ", {}", (0..=position).filter(is_alike).count());
        }
        Pin { kind: own.kind, site, after: journey.time(position) - &start }
    };
    let pins = positions.into_iter().map(pin).collect();
    let name = &system.trains[train].name;
    let is_whole = is_quoted_whole(name, sources.trains.get(train.index()));
    let (stem, indices) = if is_whole { (name.as_str(), Vec::new()) } else { stem_and_indices(name) };
    Pinned { stem, indices, start, pins }
}

/// The first arrival on each run that the train chose from several.
fn after_forks(system: &System, journey: &Journey) -> Vec<usize> {
    let itinerary = &journey.itinerary;
    let runs = &itinerary.train.steps.runs;
    let mut arrivals: Vec<(RunId, usize)> = Vec::new();
    for position in itinerary.calls.iter().filter_map(|call| call.arrival) {
        // A train that starts on a platform arrives there whichever way it faces.
        if position > 0 {
            arrivals.push((itinerary.milestone(position).run, position));
        }
    }
    arrivals.dedup_by_key(|(run, _)| *run);
    let was_chosen = |at: usize| {
        let run = &runs[arrivals[at].0];
        let before = at.checked_sub(1).map(|before| runs[arrivals[before].0].segment);
        let mut others = runs.iter().filter(|other| other.opens == run.opens);
        match before {
            None if run.opens => others.any(|other| other.segment == run.segment && other.from != run.from),
            _ if run.opens => false,
            _ => others.any(|other| {
                let can_reach =
                    |before| system.nodes[run.from].moves.binary_search(&(before, other.segment)).is_ok();
                other.from == run.from && other.segment != run.segment && before.is_none_or(can_reach)
            }),
        }
    };
    (0..arrivals.len()).filter(|&at| was_chosen(at)).map(|at| arrivals[at].1).collect()
}

/// The events that come just as soon after the one before as a constraint of the model allows, as after a
/// stop of the least length. The model's parameters are pinned too, so such a wait cannot shrink.
fn forced_waits(system: &System, timetable: &Timetable) -> HashSet<Moment> {
    let required = system.constraints.iter().filter(|constraint| constraint.alternatives.len() == 1);
    let forced = required.flat_map(|constraint| constraint.comparisons()).filter_map(|comparison| {
        let earlier = timetable.moment_of(system, comparison.earlier.as_ref()?)?;
        let later = timetable.moment_of(system, comparison.later.as_ref()?)?;
        let is_next = later == Moment { position: earlier.position + 1, ..earlier };
        let is_tight =
            timetable.time(later) - timetable.time(earlier) == comparison.least.at(&timetable.point);
        (is_next && is_tight).then_some(later)
    });
    forced.collect()
}

/// A name as its declaration has it, which tells `"a[1]"` from `a[1]`, and as the formatter would leave it.
fn declared(name: &str, origin: Option<&Origin>) -> String {
    let stem = if is_quoted_whole(name, origin) { name } else { stem_and_indices(name).0 };
    format!("{}{}", rail_grammar::spell(stem), name[stem.len()..].replace(',', ", "))
}

fn is_quoted_whole(name: &str, origin: Option<&Origin>) -> bool {
    origin.is_some_and(|origin| origin.text.contains(&format!("\"{name}\"")))
}

/// A name for the loops' variable that no declaration has. Constants and stock are not in the system, so the
/// name is also one that people would hardly give them.
fn free_variable(system: &System) -> String {
    let names = system.parameters.iter().map(|it| &it.name).chain(system.trains.iter().map(|it| &it.name));
    let names =
        names.chain(system.nodes.iter().map(|it| &it.name)).chain(system.segments.iter().map(|it| &it.name));
    let taken: HashSet<&str> =
        names.chain(system.places.iter().map(|it| &it.name)).map(|name| stem_and_indices(name).0).collect();
    let mut variable = "nth".to_owned();
    while taken.contains(variable.as_str()) {
        variable.push('_');
    }
    variable
}
