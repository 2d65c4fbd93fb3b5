//! A region with its parameters and domain, and the exact comparison of two as sets.

use rail_model::{Linear, Number, ParameterId, Piece, Region, Relation, Row, System};
use serde_json::Value;

use crate::geometry::{self, Point};

/// How two outputs of `synth --format json` differ in status or as sets, or `None` when they do not.
pub fn answer_difference(expected: &Value, actual: &Value) -> Option<String> {
    if expected["status"] != actual["status"] {
        return Some(format!("the status is {}, not {}", actual["status"], expected["status"]));
    }
    match (Answer::from_json(expected), Answer::from_json(actual)) {
        (Ok(expected), Ok(actual)) => expected.difference(&actual),
        (Err(error), _) | (_, Err(error)) => Some(error),
    }
}

/// How two outputs of `schedule --format json` differ in what does not depend on the timetable.
pub fn optimum_difference(expected: &Value, actual: &Value) -> Option<String> {
    let differs = |key: &&str| expected.get(key).is_some_and(|value| *value != actual[key]);
    let key = ["status", "optimum", "attained"].into_iter().find(differs)?;
    Some(format!("`{key}` is {}, not {}", actual[key], expected[key]))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// As in JSON: `p`, or `1/v` for a speed.
    pub parameters: Vec<String>,
    pub domain: Vec<Row>,
    pub region: Region,
}

impl Answer {
    pub fn new(system: &System, region: Region) -> Self {
        let parameters = system.parameters.iter().map(|parameter| parameter.key()).collect();
        Self { parameters, domain: system.domain(), region }
    }

    /// Reads the output of `synth --format json`.
    pub fn from_json(json: &Value) -> Result<Self, String> {
        let parameters = list(&json["parameters"], |name| text(name).map(String::from))?;
        let rows = |rows: &Value| list(rows, |row| read_row(row, &parameters));
        let (domain, pieces) = (rows(&json["domain"])?, list(&json["region"], rows)?);
        Ok(Self { parameters, domain, region: Region { pieces } })
    }

    /// How `actual` differs from this set, or `None` when it does not. Parameters match by name.
    pub fn difference(&self, actual: &Self) -> Option<String> {
        let Some(actual) = actual.over(&self.parameters) else {
            return Some(format!("the parameters are {:?}, not {:?}", actual.parameters, self.parameters));
        };
        let missing = self.point_outside(&actual);
        let missing =
            missing.map(|point| format!("the region lacks the feasible point {}", self.show(&point)));
        missing.or_else(|| {
            let extra = actual.point_outside(self)?;
            Some(format!("the region holds the infeasible point {}", self.show(&extra)))
        })
    }

    /// A point of this set that is not in `other`, which must have the same parameters.
    pub fn point_outside(&self, other: &Self) -> Option<Point> {
        let others = other.over(&self.parameters).expect("both answers have the same parameters").pieces();
        self.pieces().iter().find_map(|piece| geometry::point_outside(piece, &others, self.parameters.len()))
    }

    pub fn whole_domain(&self) -> Self {
        Self { region: Region { pieces: vec![Piece::new()] }, ..self.clone() }
    }

    /// The pieces, each with the rows of the domain.
    pub fn pieces(&self) -> Vec<Piece> {
        self.region.pieces.iter().map(|piece| [&piece[..], &self.domain].concat()).collect()
    }

    /// The set over new parameters. `value` gives each old one as a term in the new ones.
    pub fn substituted(&self, parameters: Vec<String>, value: impl Fn(usize) -> Linear) -> Self {
        let rows = |rows: &Vec<Row>| -> Vec<Row> {
            let substitute = |Row { expression, relation }: &Row| {
                let terms = expression.terms().iter().map(|(id, factor)| &value(id.index()) * factor);
                let constant = Linear::from(expression.constant().clone());
                Row { expression: terms.fold(constant, |sum, term| &sum + &term), relation: *relation }
            };
            rows.iter().map(substitute).collect()
        };
        let region = Region { pieces: self.region.pieces.iter().map(rows).collect() };
        Self { parameters, domain: rows(&self.domain), region }
    }

    /// `(p = 1, q = 5/2)`.
    pub fn show(&self, point: &[Number]) -> String {
        let values = self.parameters.iter().zip(point).map(|(name, value)| format!("{name} = {value}"));
        format!("({})", values.collect::<Vec<_>>().join(", "))
    }

    /// The same set with its parameters in another order.
    pub fn over(&self, parameters: &[String]) -> Option<Self> {
        let positions = self.parameters.iter().map(|name| parameters.iter().position(|other| other == name));
        let positions: Vec<usize> = positions.collect::<Option<_>>()?;
        let moved = |old: usize| Linear::parameter(ParameterId::new(positions[old]));
        (positions.len() == parameters.len()).then(|| self.substituted(parameters.to_vec(), moved))
    }
}

/// `excess OP 0`, for one of the five comparisons.
pub(crate) fn compared_with_zero(excess: Linear, operator: &str) -> Result<Row, String> {
    match operator {
        "=" => Ok(Row { expression: excess, relation: Relation::Equal }),
        ">" | ">=" => Ok(Row::inequality(excess, operator == ">")),
        "<" | "<=" => Ok(Row::inequality(-&excess, operator == "<")),
        _ => Err(format!("`{operator}` is not a comparison")),
    }
}

pub(crate) fn parameter_named(name: &str, parameters: &[String]) -> Result<ParameterId, String> {
    let position = parameters.iter().position(|parameter| parameter == name);
    position.map(ParameterId::new).ok_or_else(|| format!("`{name}` is not a parameter"))
}

fn read_row(row: &Value, parameters: &[String]) -> Result<Row, String> {
    let number =
        |value: &Value| text(value)?.parse::<Number>().map_err(|_| format!("{value} is not a number"));
    let terms = row["terms"].as_object().ok_or_else(|| format!("{row} has no terms"))?;
    let terms = terms.iter().map(|(name, factor)| Ok((parameter_named(name, parameters)?, number(factor)?)));
    let terms: Vec<_> = terms.collect::<Result<_, String>>()?;
    compared_with_zero(Linear::new(-number(&row["bound"])?, terms), text(&row["op"])?)
}

fn list<T>(value: &Value, read: impl Fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
    value.as_array().ok_or_else(|| format!("{value} is not a list"))?.iter().map(read).collect()
}

fn text(value: &Value) -> Result<&str, String> {
    value.as_str().ok_or_else(|| format!("{value} is not a string"))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn answer(parameters: [&str; 2], pieces: &[(&str, &str)]) -> Value {
        let row = |&(op, bound)| json!([{"terms": {"p": "2", "q": "-1"}, "op": op, "bound": bound}]);
        let region: Vec<Value> = pieces.iter().map(row).collect();
        json!({"status": "feasible", "parameters": parameters, "domain": [], "region": region})
    }

    #[test]
    fn only_the_set_matters() {
        let whole = answer(["p", "q"], &[("<=", "1/2")]);
        assert_eq!(answer_difference(&whole, &answer(["q", "p"], &[("=", "1/2"), ("<", "1/2")])), None);
        let open = answer(["q", "p"], &[("<", "1/2")]);
        assert!(answer_difference(&whole, &open).unwrap().contains("lacks the feasible point"));
        assert!(answer_difference(&open, &whole).unwrap().contains("holds the infeasible point"));
    }
}
