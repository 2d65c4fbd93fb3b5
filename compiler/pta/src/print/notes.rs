//! The comments of an IMITATOR file, which lead back to the source.

use rail_model::{Entry, Origin, ParameterId, ParameterKind, Resource, SourceMap, System, TrainId};

use super::names::Names;
use crate::{Flag, Role};

pub(super) struct Notes<'a> {
    pub system: &'a System,
    pub sources: &'a SourceMap,
}

impl Notes<'_> {
    pub fn header(&self, names: &Names) -> Vec<String> {
        let mut lines: Vec<String> = vec![
            "A railway model as a network of parametric timed automata, written by railc.".into(),
            "To synthesize its region, with IMITATOR 3.3 or 3.4: imitator MODEL.imi MODEL.imiprop".into(),
            String::new(),
            "Each train is an automaton with one clock, which measures the time since its last event.".into(),
            "It takes a segment or a node by clearing the variable free_NAME.".into(),
            "The other automata follow the trains' arrivals and departures, and block what breaks a rule."
                .into(),
        ];
        if self.system.has_units {
            lines.push("Times are in seconds.".into());
        }
        let changes = self.changed_names(names);
        if !changes.is_empty() {
            lines.extend([String::new(), "Names that differ from the source:".into()]);
            lines.extend(changes);
        }
        let body = lines.iter().map(|line| format!(" * {}", harmless(line)).trim_end().to_string());
        std::iter::once("(*".into()).chain(body).chain([" *)".into()]).collect()
    }

    fn changed_names(&self, names: &Names) -> Vec<String> {
        let System { parameters, trains, nodes, segments, .. } = self.system;
        let mut changes = Vec::new();
        let mut list = |kind: &str, source: Vec<String>, printed: &[String]| {
            let changed = source.iter().zip(printed).filter(|(source, printed)| source != printed);
            changes.extend(changed.map(|(source, printed)| format!("  {kind} {source} is {printed}")));
        };
        list("parameter", parameters.iter().map(|parameter| parameter.key()).collect(), &names.parameters);
        list("train", trains.iter().map(|train| train.name.clone()).collect(), &names.automata);
        list("node", nodes.iter().map(|node| node.name.clone()).collect(), &names.nodes);
        list("segment", segments.iter().map(|segment| segment.name.clone()).collect(), &names.segments);
        changes
    }

    pub fn parameter(&self, id: ParameterId) -> String {
        let (parameter, origin) =
            (&self.system.parameters[id], position(self.sources.parameters.get(id.index())));
        match parameter.kind {
            ParameterKind::Duration => format!("{origin}param {}", parameter.name),
            ParameterKind::Number => format!("{origin}param {}, a number", parameter.name),
            ParameterKind::Speed => format!("{origin}{}, in seconds per metre", parameter.key()),
        }
    }

    pub fn flag(&self, flag: Flag) -> String {
        match flag {
            Flag::Free(resource) => self.resource(resource),
            Flag::Unused(..) => "a run on a cycle may be made once".into(),
            Flag::Open { .. } => "a train and its copies take the same way".into(),
        }
    }

    pub fn role(&self, role: Role) -> String {
        match role {
            Role::Train(id) => self.train(id),
            Role::Constraint(id, _) => {
                let indices = self.system.constraints[id].indices.iter();
                let indices: String = indices.map(|(name, value)| format!(" [{name} = {value}]")).collect();
                statement(self.sources.constraints.get(id.index()), "constraint") + &indices
            }
            Role::Alternatives => {
                "Chooses the alternative that is to hold, for each constraint with `or`.".into()
            }
            Role::Objective => "A visit that the objective names must happen.".into(),
            Role::Copy(id, _) => {
                format!("Keeps {} at its distance from its original.", self.system.trains[id].name)
            }
            Role::Buffer(resource) => format!("{}: the buffer between two trains", self.resource(resource)),
            Role::Closure(id, _) => statement(self.sources.closures.get(id.index()), "closed"),
        }
    }

    fn train(&self, id: TrainId) -> String {
        let (train, origin) = (&self.system.trains[id], position(self.sources.trains.get(id.index())));
        if let Some(original) = &train.copy_of {
            return format!(
                "{origin}train {}, a copy of {}",
                train.name, self.system.trains[original.train].name
            );
        }
        let entry = |Entry { place, reverses }: &Entry| {
            if *reverses { format!("reverse({})", place.name) } else { place.name.clone() }
        };
        let entries: Vec<String> = train.definition.connection.iter().map(entry).collect();
        format!("{origin}train {}, connection {}", train.name, entries.join(" -> "))
    }

    fn resource(&self, resource: Resource) -> String {
        let (origin, keyword) = match resource {
            Resource::Segment(id) if self.system.segments[id].is_platform => {
                (self.sources.segments.get(id.index()), "platform")
            }
            Resource::Segment(id) => (self.sources.segments.get(id.index()), "segment"),
            Resource::Node(id) => (self.sources.nodes.get(id.index()), "node"),
        };
        format!("{}{keyword} {}", position(origin), self.system.resource_name(resource))
    }
}

pub(super) fn comment(text: &str) -> String {
    format!("(* {} *)", harmless(text))
}

/// The text on one line, with nothing that opens or closes a comment.
fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ").replace("(*", "( *").replace("*)", "* )")
}

fn position(origin: Option<&Origin>) -> String {
    origin.map(|origin| format!("{}:{}: ", origin.file, origin.line)).unwrap_or_default()
}

/// The start of a statement. A long chain has many observers, and quoting it whole at each would take
/// quadratic space.
fn statement(origin: Option<&Origin>, keyword: &str) -> String {
    const MOST_CHARACTERS: usize = 200;
    let words = origin.map_or(keyword, |origin| &origin.text).split_whitespace().take(MOST_CHARACTERS);
    let mut text = words.collect::<Vec<&str>>().join(" ");
    if let Some((cut, _)) = text.char_indices().nth(MOST_CHARACTERS) {
        text.replace_range(cut.., " ...");
    }
    position(origin) + &text
}
