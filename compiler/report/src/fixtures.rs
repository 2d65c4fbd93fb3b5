//! Small systems and regions for unit tests, from a postfix shorthand.

use rail_model::*;

pub fn n(text: &str) -> Number {
    text.parse().unwrap()
}

/// Parameters by their keys: `dwell 1/v`. A number has a `#` before its name.
pub fn system(keys: &str, has_units: bool) -> System {
    let parameter = |key: &str| Parameter {
        name: key.trim_start_matches("1/").trim_start_matches('#').to_owned(),
        kind: match key.as_bytes()[0] {
            b'1' => ParameterKind::Speed,
            b'#' => ParameterKind::Number,
            _ => ParameterKind::Duration,
        },
        low: Number::ZERO,
        high: None,
    };
    System { has_units, parameters: keys.split_whitespace().map(parameter).collect(), ..System::default() }
}

/// `2 a -1 b 7` is `2a - b + 7`.
pub fn linear(system: &System, text: &str) -> Linear {
    let words: Vec<&str> = text.split_whitespace().collect();
    let id = |key| ParameterId::new(system.parameters.iter().position(|p| p.key() == key).unwrap());
    Linear::new(n(words[words.len() - 1]), words.chunks_exact(2).map(|term| (id(term[1]), n(term[0]))))
}

/// Each piece is rows between commas: a term, then how it compares with 0.
pub fn region(system: &System, pieces: &[&str]) -> Region {
    let row = |text: &str| {
        let (term, relation) = text.rsplit_once(' ').unwrap();
        let relation = match relation {
            "=" => Relation::Equal,
            ">" => Relation::Above,
            _ => Relation::AtLeast,
        };
        Row { expression: linear(system, term), relation }
    };
    Region { pieces: pieces.iter().map(|piece| piece.split_terminator(',').map(row).collect()).collect() }
}

/// Some arrival is at most the term.
pub fn deadline(system: &System, term: &str) -> Constraint {
    let place = Place { name: "B".to_owned(), sites: vec![Site::Node(NodeId(0))] };
    let visit = Visit { kind: EventKind::Arrival, train: TrainId(0), place, count: None };
    let least = -&linear(system, term);
    let comparison = Comparison { earlier: Some(visit.clone()), later: None, least, strict: false };
    Constraint {
        indices: Vec::new(),
        alternatives: vec![Alternative { visits: vec![visit], comparisons: vec![comparison] }],
    }
}

pub fn synthesis(status: Status, region: Region) -> Synthesis {
    let statistics = Statistics::default();
    Synthesis { status, region, is_shortest: true, witnesses: vec![], conflicts: vec![], statistics }
}
