//! Answers as JSON. Numbers are strings that hold an integer or a fraction, in seconds and metres.

use rail_model::{
    Conflict, Contest, Number, Origin, ParameterId, Relation, Resource, Row, Scheduling, SourceMap, Status,
    Synthesis, System, Timetable, TrainId,
};
use serde_json::{Map, Value, json};

use crate::timetable::{calls, platform_calls};

/// A value goes on one line when it fits in this many columns.
const LINE: usize = 110;

/// What `railc synth --format json` prints. With `only`, the region names no other parameter.
pub fn synthesis(
    system: &System,
    sources: &SourceMap,
    synthesis: &Synthesis,
    only: Option<&[ParameterId]>,
) -> Value {
    let is_shown = |id: &ParameterId| only.is_none_or(|only| only.contains(id));
    let parameters = ParameterId::enumerate(&system.parameters).filter(|(id, _)| is_shown(id));
    let mut domain = system.domain();
    domain.retain(|row| row.expression.terms().iter().all(|(id, _)| is_shown(id)));
    let rows = |rows: &[Row]| rows.iter().map(|each| row(system, each)).collect::<Value>();
    let mut answer = json!({
        "status": status(synthesis.status),
        "parameters": parameters.map(|(_, parameter)| parameter.key()).collect::<Value>(),
        "domain": rows(&domain),
        "region": synthesis.region.pieces.iter().map(|piece| rows(piece)).collect::<Value>(),
    });
    if !synthesis.is_shortest && synthesis.status == Status::Feasible {
        answer["shortest"] = false.into();
    }
    add_conflicts(&mut answer, system, sources, &synthesis.conflicts);
    answer
}

/// What `railc schedule --format json` prints.
pub fn scheduling(system: &System, sources: &SourceMap, scheduling: &Scheduling) -> Value {
    let (timetable, optimum) = (scheduling.timetable.as_ref(), scheduling.optimum.as_ref());
    let values = system.parameters.iter().zip(timetable.iter().flat_map(|timetable| &timetable.point));
    let mut answer = json!({
        "status": status(scheduling.status),
        "values": values.map(|(parameter, value)| (parameter.key(), number(Some(value)))).collect::<Map<_, _>>(),
        "optimum": number(optimum.and_then(|optimum| optimum.value.as_ref())),
        "attained": optimum.is_some_and(|optimum| optimum.attained),
        "bound": number(scheduling.bound.as_ref()),
        "margin": number(timetable.and_then(|timetable| timetable.margin.as_ref())),
        "trains": timetable.map(|timetable| trains(system, timetable)).unwrap_or_default(),
    });
    add_conflicts(&mut answer, system, sources, &scheduling.conflicts);
    answer
}

/// A row as `terms operator bound`, with parameters under their keys.
pub struct StatedRow {
    pub terms: Vec<(String, Number)>,
    pub operator: &'static str,
    pub bound: Number,
}

impl StatedRow {
    pub fn new(system: &System, row: &Row) -> Self {
        let is_upper_bound = row.expression.terms().iter().all(|(_, factor)| *factor < Number::ZERO);
        let expression = if is_upper_bound { -&row.expression } else { row.expression.clone() };
        let operator = match (row.relation, is_upper_bound) {
            (Relation::Equal, _) => "=",
            (Relation::AtLeast, false) => ">=",
            (Relation::Above, false) => ">",
            (Relation::AtLeast, true) => "<=",
            (Relation::Above, true) => "<",
        };
        let terms =
            expression.terms().iter().map(|(id, factor)| (system.parameters[*id].key(), factor.clone()));
        Self { terms: terms.collect(), operator, bound: -expression.constant() }
    }
}

/// Indented JSON that keeps short lists and objects on one line. It ends with a line break.
pub fn layout(value: &Value) -> String {
    broken(value, 0, 0) + "\n"
}

pub(crate) fn status(status: Status) -> &'static str {
    match status {
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Incomplete => "incomplete",
    }
}

pub(crate) fn number(value: Option<&Number>) -> Value {
    value.map(Number::to_string).into()
}

fn row(system: &System, row: &Row) -> Value {
    let StatedRow { terms, operator, bound } = StatedRow::new(system, row);
    let terms = terms.into_iter().map(|(key, factor)| (key, factor.to_string()));
    json!({ "terms": terms.collect::<Value>(), "op": operator, "bound": bound.to_string() })
}

fn trains(system: &System, timetable: &Timetable) -> Vec<Value> {
    let train = |id: TrainId| {
        let visits = calls(system, timetable, id).into_iter().map(|call| {
            json!({
                "node": system.nodes[call.node].name,
                "arrival": number(call.arrival),
                "departure": number(call.departure),
                "segment": call.segment.map(|segment| &system.segments[segment].name),
                "held": call.is_held,
            })
        });
        let platforms = platform_calls(system, timetable, id).into_iter().map(|call| {
            json!({
                "platform": system.segments[call.platform].name,
                "arrival": number(Some(call.arrival)),
                "departure": number(Some(call.departure)),
            })
        });
        json!({
            "name": system.trains[id].name,
            "visits": visits.collect::<Value>(),
            "platforms": platforms.collect::<Value>(),
        })
    };
    (0..system.trains.len()).map(TrainId::new).map(train).collect()
}

/// The answer itself has the keys of the first conflict.
fn add_conflicts(answer: &mut Value, system: &System, sources: &SourceMap, conflicts: &[Conflict]) {
    let all: Vec<Value> = conflicts.iter().map(|each| conflict(system, sources, each)).collect();
    let Some(Value::Object(first)) = all.first() else { return };
    for (key, value) in first {
        answer[key] = value.clone();
    }
    answer["conflicts"] = all.into();
}

fn conflict(system: &System, sources: &SourceMap, conflict: &Conflict) -> Value {
    let place =
        |origin: &Origin| json!({ "file": *origin.file, "line": origin.line, "column": origin.column });
    let constraints = conflict.constraints.iter().map(|&id| {
        let mut statement = place(&sources.constraints[id.index()]);
        statement["indices"] = system.constraints[id].indices.iter().cloned().collect();
        statement
    });
    let mut written = json!({
        "conflict": constraints.collect::<Value>(),
        "minimal": conflict.minimal,
        "contested": conflict.contested.iter().map(|each| contest(system, each)).collect::<Value>(),
    });
    if !conflict.closures.is_empty() {
        written["closures"] =
            conflict.closures.iter().map(|id| place(&sources.closures[id.index()])).collect();
    }
    written
}

fn contest(system: &System, contest: &Contest) -> Value {
    let kind = match contest.resource {
        Resource::Segment(_) => "segment",
        Resource::Node(_) => "node",
    };
    json!({
        kind: system.resource_name(contest.resource),
        "trains": contest.trains.iter().map(|&id| system.trains[id].name.as_str()).collect::<Value>(),
        "overlap": contest.overlap.as_ref().map(|times| times.each_ref().map(Number::to_string)),
    })
}

/// An item, and the key that stands before it in an object.
type Entry<'a> = (String, &'a Value);

/// The entries of a list or an object, between their brackets.
fn entries(value: &Value) -> Option<(char, Vec<Entry<'_>>, char)> {
    match value {
        Value::Array(items) => Some(('[', items.iter().map(|item| (String::new(), item)).collect(), ']')),
        Value::Object(fields) => {
            Some(('{', fields.iter().map(|(key, item)| (format!("{}: ", json!(key)), item)).collect(), '}'))
        }
        _ => None,
    }
}

fn inline(value: &Value) -> String {
    let Some((open, entries, close)) = entries(value) else { return value.to_string() };
    let entries: Vec<String> = entries.into_iter().map(|(key, item)| key + &inline(item)).collect();
    format!("{open}{}{close}", entries.join(", "))
}

fn broken(value: &Value, indent: usize, taken: usize) -> String {
    let line = inline(value);
    let is_flat = |entries: &[Entry]| entries.iter().all(|(_, item)| !item.is_array() && !item.is_object());
    match entries(value) {
        Some((open, entries, close))
            if indent + taken + line.len() > LINE && !(is_flat(&entries) && entries.len() <= 5) =>
        {
            let inner =
                |(key, item): &Entry| format!("{:indent$}  {key}{}", "", broken(item, indent + 2, key.len()));
            format!(
                "{open}\n{}\n{:indent$}{close}",
                entries.iter().map(inner).collect::<Vec<_>>().join(",\n"),
                ""
            )
        }
        _ => line,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_keeps_the_value() {
        let long = json!({ "a \"b\"": vec![json!({ "node": "é\n", "at": null }); 12], "empty": [[], {}] });
        let text = layout(&long);
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), long);
        assert_eq!(text.lines().count(), 17);
    }
}
