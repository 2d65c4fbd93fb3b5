//! The outcome of scheduling for each of some values of one name, as a table, CSV and JSON.

use rail_model::{Number, Sense, Status};
use serde_json::{Map, Value, json};

use crate::columns::{Align, columns};
use crate::optimum::feasible_side;
use crate::quantity::Unit;
use crate::{json, spreadsheet};

#[derive(Clone, Debug)]
pub struct Sweep {
    /// The constant or parameter that is varied, and the unit of its values.
    pub name: String,
    pub unit: Unit,
    pub objective: Option<Objective>,
    /// By rising value.
    pub points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Objective {
    /// `total delay`, `J`.
    pub target: String,
    pub unit: Unit,
    pub sense: Sense,
}

impl Objective {
    /// `least total delay`
    pub(crate) fn title(&self) -> String {
        format!("{} {}", if self.sense == Sense::Minimize { "least" } else { "greatest" }, self.target)
    }
}

#[derive(Clone, Debug)]
pub struct Point {
    pub value: Number,
    /// The value as `--set` takes it.
    pub text: String,
    pub status: Status,
    pub has_timetable: bool,
    /// After a stop, the best value found. `None` without an objective or a timetable, or where it is unbounded.
    pub optimum: Option<Number>,
    pub attained: bool,
    pub bound: Option<Number>,
    /// The timetable's value of each parameter that is left, by its key.
    pub parameters: Vec<(String, Number)>,
}

/// A line for each value.
pub fn table(sweep: &Sweep) -> String {
    let stopped = sweep.points.iter().filter(|point| point.status == Status::Incomplete).count();
    let title = sweep.objective.as_ref().map_or("timetable".to_owned(), Objective::title);
    let mut rows = vec![[sweep.name.clone(), title, String::new()]];
    rows.extend(sweep.points.iter().map(|point| {
        let (result, note) = outcome(sweep.objective.as_ref(), point);
        [point.text.clone(), result, note]
    }));
    let table = columns("", &[Align::Right, Align::Right, Align::Left], &rows);
    match stopped {
        0 => table,
        _ => format!(
            "Incomplete: the search stopped early for {stopped} of the {} values.\n\n{table}",
            sweep.points.len()
        ),
    }
}

/// Numbers are exact, in seconds and metres, beside a decimal for spreadsheets.
pub fn csv(sweep: &Sweep) -> String {
    let name = spreadsheet::inert(&sweep.name);
    let header =
        [&name, "status", "optimum", "bound", "attained", "exact_value", "exact_optimum", "exact_bound"];
    let mut records = vec![header.map(String::from)];
    records.extend(sweep.points.iter().map(|point| {
        let numbers = [Some(&point.value), point.optimum.as_ref(), point.bound.as_ref()];
        let [value, optimum, bound] =
            numbers.map(|own| own.map(|own| own.to_f64().value().to_string()).unwrap_or_default());
        let [exact_value, exact_optimum, exact_bound] =
            numbers.map(|own| own.map(Number::to_string).unwrap_or_default());
        let attained = point.optimum.as_ref().map(|_| point.attained.to_string()).unwrap_or_default();
        let status = json::status(point.status).to_owned();
        [value, status, optimum, bound, attained, exact_value, exact_optimum, exact_bound]
    }));
    spreadsheet::for_programs(&records)
}

pub fn json(sweep: &Sweep) -> Value {
    let point = |point: &Point| {
        let values = point.parameters.iter().map(|(key, value)| (key.clone(), json::number(Some(value))));
        json!({
            "value": json::number(Some(&point.value)),
            "status": json::status(point.status),
            "values": values.collect::<Map<_, _>>(),
            "optimum": json::number(point.optimum.as_ref()),
            "attained": point.attained,
            "bound": json::number(point.bound.as_ref()),
        })
    };
    let points: Vec<Value> = sweep.points.iter().map(point).collect();
    json!({ "status": json::status(status(sweep)), "sweep": sweep.name, "points": points })
}

/// Incomplete if any search was stopped, and else infeasible only if every value is.
pub fn status(sweep: &Sweep) -> Status {
    let has = |status: &Status| sweep.points.iter().any(|point| point.status == *status);
    [Status::Incomplete, Status::Feasible].into_iter().find(has).unwrap_or(Status::Infeasible)
}

/// The result for one value, and what has to be said about it.
pub(crate) fn outcome(objective: Option<&Objective>, point: &Point) -> (String, String) {
    let plain = |result: &str, note: &str| (result.to_owned(), note.to_owned());
    let (objective, optimum) = match (objective, &point.optimum) {
        (None, _) if point.status == Status::Infeasible => return plain("none", ""),
        _ if point.status == Status::Infeasible => return plain("no timetable", ""),
        _ if !point.has_timetable => return plain("unknown", "stopped before a timetable was found"),
        (None, _) => return plain("exists", ""),
        (Some(_), None) => return plain("unbounded", ""),
        (Some(objective), Some(optimum)) => (objective, optimum),
    };
    let side = feasible_side(objective.sense);
    let note = match (point.status, &point.bound) {
        (Status::Incomplete, Some(bound)) => {
            format!("best so far; the bound is {}", objective.unit.readable(bound, side.opposite()))
        }
        (Status::Incomplete, None) => "best so far".to_owned(),
        _ if !point.attained => "approached, but never reached".to_owned(),
        _ => String::new(),
    };
    (objective.unit.readable(optimum, side), note)
}
