//! DISPLIB's problems as step graphs, and timetables as its solutions.
//!
//! An operation is an event, which holds the operation's resources until the next one. Every step may take longer.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use rail_dispatch::{
    Charge, Event, EventId, Graph, Hold, MarkId, Problem, ResourceId, Solution, Step, TimedEvent, Train,
    TrainId, Visit,
};
use serde_json::{Map, Value};

/// No time, duration or cost in a file is larger.
const LARGEST: i64 = 1_000_000_000_000;

/// What is wrong with a problem file, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}")]
pub struct Error {
    /// Such as `train 3, operation 17`. Both count from 0, as in the file.
    place: String,
    fault: String,
}

pub fn read_problem(bytes: &[u8]) -> Result<Problem, Error> {
    let place = "the problem";
    let value: Value = serde_json::from_slice(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))
        .map_err(|error| Error { place: "not JSON".into(), fault: error.to_string() })?;
    let top = Object::new(&value, place.into(), &["trains", "objective"])?;
    let mut resources = HashMap::new();
    let graphs =
        top.required_list("trains")?.iter().enumerate().map(|(train, own)| graph(train, own, &mut resources));
    let mut graphs = graphs.collect::<Result<Vec<_>, _>>()?;
    let components = top.required_list("objective")?.iter().enumerate();
    let charges = components.map(|(index, own)| charge(index, own, &mut graphs)).collect::<Result<_, _>>()?;
    let trains = graphs.into_iter().map(|graph| Train { graph: Arc::new(graph), copy_of: None }).collect();
    Ok(Problem { resources: resources.len(), trains, charges, ..Problem::default() })
}

/// The solution file, with one event a line.
pub fn write_solution(solution: &Solution) -> String {
    let mut text = format!("{{\"objective_value\": {}, \"events\": [", solution.cost);
    for (position, TimedEvent { train, event, time }) in solution.events.iter().enumerate() {
        let comma = if position == 0 { "" } else { "," };
        _ = write!(text, "{comma}\n{{\"time\": {time}, \"train\": {}, \"operation\": {}}}", train.0, event.0);
    }
    text + "\n]}\n"
}

fn graph<'a>(
    train: usize,
    value: &'a Value,
    resources: &mut HashMap<&'a str, ResourceId>,
) -> Result<Graph, Error> {
    let operations = value.as_array().filter(|operations| !operations.is_empty()).ok_or_else(|| Error {
        place: format!("train {train}"),
        fault: "it must be a list of one or more operations".into(),
    })?;
    let mut is_reached = vec![false; operations.len()];
    let mut events = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        let keys = ["start_lb", "start_ub", "min_duration", "resources", "successors"];
        let operation = Object::new(operation, format!("train {train}, operation {index}"), &keys)?;
        let steps = steps(&operation, index, operations.len())?;
        steps.iter().for_each(|step| is_reached[step.to.index()] = true);
        if index > 0 && !is_reached[index] {
            return Err(
                operation.error("no operation leads to it, but only operation 0 may be the train's entry")
            );
        }
        if steps.is_empty() && index + 1 < operations.len() {
            return Err(
                operation.error("it has no successors, but only the last operation may be the train's exit")
            );
        }
        let (earliest, latest) = (operation.number("start_lb")?.unwrap_or(0), operation.number("start_ub")?);
        events.push(Event {
            earliest,
            latest,
            holds: holds(&operation, resources)?,
            steps,
            marks: Vec::new(),
        });
    }
    Ok(Graph { events, first: vec![EventId(0)], marks: 0 })
}

fn steps(operation: &Object, index: usize, count: usize) -> Result<Vec<Step>, Error> {
    let duration = operation.number("min_duration")?.unwrap_or(0);
    let step = |successor: &Value| match successor.as_u64().and_then(|to| usize::try_from(to).ok()) {
        None => Err(operation.error("`successors` must list the numbers of operations")),
        Some(to) if to <= index => Err(operation.error(format!("its successor {to} does not come after it"))),
        Some(to) if to >= count => Err(operation.error(format!(
            "its successor {to} does not exist: the train's last operation is {}",
            count - 1
        ))),
        Some(to) => Ok(Step { to: EventId::new(to), duration, may_wait: true }),
    };
    let mut steps = operation.required_list("successors")?.iter().map(step).collect::<Result<Vec<_>, _>>()?;
    steps.sort_by_key(|step| step.to);
    steps.dedup();
    Ok(steps)
}

fn holds<'a>(
    operation: &Object<'a>,
    resources: &mut HashMap<&'a str, ResourceId>,
) -> Result<Vec<Hold>, Error> {
    let mut holds = Vec::new();
    for usage in operation.list("resources")?.unwrap_or_default() {
        let usage =
            Object::new(usage, format!("{}, a resource", operation.place), &["resource", "release_time"])?;
        let name = usage.fields.get("resource").and_then(Value::as_str);
        let name = name.ok_or_else(|| usage.error("`resource` must be its name, as a string"))?;
        let next = ResourceId(resources.len() as u32);
        let resource = *resources.entry(name).or_insert(next);
        holds.push(Hold { resource, buffer: usage.number("release_time")?.unwrap_or(0) });
    }
    // Of a resource that is listed twice, the longer release time counts.
    holds.sort_by_key(|hold| (hold.resource, -hold.buffer));
    holds.dedup_by_key(|hold| hold.resource);
    Ok(holds)
}

fn charge(index: usize, value: &Value, graphs: &mut [Graph]) -> Result<Charge, Error> {
    let keys = ["type", "train", "operation", "threshold", "coeff", "increment"];
    let mut component = Object::new(value, format!("objective component {index}"), &keys)?;
    if component.fields.get("type").and_then(Value::as_str) != Some("op_delay") {
        return Err(component.error("`type` must be \"op_delay\""));
    }
    let (train, operation) = (component.position("train")?, component.position("operation")?);
    _ = write!(component.place, ", on train {train}, operation {operation}");
    let graph = graphs.get_mut(train).ok_or_else(|| component.error("there is no such train"))?;
    let event =
        graph.events.get_mut(operation).ok_or_else(|| component.error("the train has no such operation"))?;
    if event.marks.is_empty() {
        event.marks.push(MarkId(graph.marks as u32));
        graph.marks += 1;
    }
    let amount = |key: &str| Ok(component.number(key)?.unwrap_or(0));
    let visit = Visit { train: TrainId::new(train), mark: event.marks[0] };
    Ok(Charge { visit, due: amount("threshold")?, rate: amount("coeff")?, jump: amount("increment")? })
}

/// A JSON object without unknown keys.
struct Object<'a> {
    fields: &'a Map<String, Value>,
    place: String,
}

impl<'a> Object<'a> {
    fn new(value: &'a Value, place: String, keys: &[&str]) -> Result<Self, Error> {
        let Some(fields) = value.as_object() else {
            return Err(Error { place, fault: "it must be a JSON object".into() });
        };
        let object = Self { fields, place };
        match fields.keys().find(|key| !keys.contains(&key.as_str())) {
            Some(key) => {
                Err(object.error(format!("unknown key {key:?}; the keys are `{}`", keys.join("`, `"))))
            }
            None => Ok(object),
        }
    }

    fn error(&self, fault: impl Into<String>) -> Error {
        Error { place: self.place.clone(), fault: fault.into() }
    }

    fn number(&self, key: &str) -> Result<Option<i64>, Error> {
        let number = |value: &Value| {
            let number = value.as_i64().filter(|number| (0..=LARGEST).contains(number));
            number.ok_or_else(|| self.error(format!("`{key}` must be a whole number from 0 to {LARGEST}")))
        };
        self.fields.get(key).map(number).transpose()
    }

    fn position(&self, key: &str) -> Result<usize, Error> {
        let number = self.number(key)?.ok_or_else(|| self.error(format!("`{key}` is missing")))?;
        Ok(usize::try_from(number).unwrap_or(usize::MAX))
    }

    fn list(&self, key: &str) -> Result<Option<&'a [Value]>, Error> {
        let list = |value: &'a Value| {
            value.as_array().map(Vec::as_slice).ok_or_else(|| self.error(format!("`{key}` must be a list")))
        };
        self.fields.get(key).map(list).transpose()
    }

    fn required_list(&self, key: &str) -> Result<&'a [Value], Error> {
        self.list(key)?.ok_or_else(|| self.error(format!("`{key}` is missing")))
    }
}
