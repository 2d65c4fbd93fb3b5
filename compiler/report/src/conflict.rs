//! Why a model has no timetable: its clashing constraints and what the trains fight over, in words.

use std::collections::BTreeSet;

use rail_model::{
    ClosureId, Conflict, Constraint, ConstraintId, Contest, Linear, Origin, Resource, SourceMap, System,
    TrainId,
};

use crate::condition::{self, Style};
use crate::demand::demand;
use crate::quantity::{Notation, Side};
use crate::words::{MOST_NAMES, counted, short_list};

/// The words of one diagnostic about a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub title: String,
    /// One for each statement, given by the first of its instances that takes part.
    pub labels: Vec<(Blamed, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

/// A statement that takes part in a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blamed {
    /// With the sorted positions of the comparisons that clash, or none if it does as a whole.
    Constraint(ConstraintId, Vec<usize>),
    Closure(ClosureId),
}

impl Blamed {
    pub fn origin<'a>(&self, sources: &'a SourceMap) -> &'a Origin {
        match self {
            Self::Constraint(id, _) => &sources.constraints[id.index()],
            Self::Closure(id) => &sources.closures[id.index()],
        }
    }

    /// `constraint wait(t[i], halt) >= 3, for i = 2 (m.rail:12)`
    pub fn citation(&self, system: &System, sources: &SourceMap) -> String {
        let constraint = match self {
            Self::Constraint(id, _) => Some(&system.constraints[*id]),
            Self::Closure(_) => None,
        };
        citation(self.origin(sources), constraint)
    }
}

pub fn explain(notation: &Notation, sources: &SourceMap, conflict: &Conflict) -> Explanation {
    let statements = by_statement(&conflict.constraints, |id| &sources.constraints[id.index()]);
    let closed = by_statement(&conflict.closures, |id| &sources.closures[id.index()]);
    let labels = statements.iter().map(|instances| constraint_label(notation, conflict, instances));
    let labels = labels.chain(closed.iter().map(|instances| closure_label(notation, instances))).collect();
    let (count, closures) = (conflict.constraints.len(), conflict.closures.len());
    let around = match closures {
        0 => "",
        1 => " with this closure",
        _ => " with these closures",
    };
    let title = match count {
        0 => format!("some train cannot complete its connection{around}, even without constraints"),
        1 => format!("this constraint cannot be met{around}"),
        _ => format!("these {count} constraints cannot be met together{around}"),
    };
    let help = match (count, conflict.minimal) {
        (0, _) => None,
        (1, _) => Some("loosen this constraint, or put a parameter in it to see how far"),
        (_, true) => Some(
            "without any one of them the others can be met: loosen one, or put a parameter in it to see how far",
        ),
        (_, false) => {
            Some("they clash, but some may play no part: the search for those was stopped, or took too long")
        }
    };
    Explanation { title, labels, notes: notes(notation, conflict), help: help.map(str::to_owned) }
}

/// The conflicts that are worth explaining in full. Each comes with a note on every later one that blames no
/// other statements, as the rounds of a loop do.
pub fn folded<'a>(
    notation: &Notation,
    sources: &SourceMap,
    conflicts: &'a [Conflict],
) -> Vec<(&'a Conflict, Vec<String>)> {
    let statements = |conflict: &Conflict| {
        let constraints = conflict.constraints.iter().map(|id| &sources.constraints[id.index()]);
        let origins = constraints.chain(conflict.closures.iter().map(|id| &sources.closures[id.index()]));
        origins.map(|origin| (&origin.file, origin.bytes.start)).collect::<BTreeSet<_>>()
    };
    let mut folded: Vec<(&Conflict, Vec<String>)> = Vec::new();
    for conflict in conflicts {
        match folded.iter_mut().find(|(first, _)| statements(conflict).is_subset(&statements(first))) {
            Some((_, likewise)) => likewise.push(format!("likewise for {}", in_brief(notation, conflict))),
            None => folded.push((conflict, Vec::new())),
        }
    }
    folded
}

/// `t3 and t4 on segment w (09:04 to 09:06)`
fn in_brief(notation: &Notation, conflict: &Conflict) -> String {
    let system = notation.system;
    let rivals = conflict.contested.iter().flat_map(|contest| &contest.trains);
    let trains: BTreeSet<TrainId> = conflict.trains.iter().chain(rivals).copied().collect();
    let who = match (trains.is_empty(), conflict.constraints.first()) {
        (true, Some(&id)) => indices(&system.constraints[id]),
        _ => short_list(trains.into_iter().map(|id| system.trains[id].name.clone()).collect()),
    };
    let first = conflict.contested.iter().min_by_key(|contest| (contest.overlap.is_none(), &contest.overlap));
    let more = if conflict.contested.len() > 1 { " and more" } else { "" };
    first.map_or_else(|| who.clone(), |contest| format!("{who} on {}{more}", contested(notation, contest)))
}

/// All conflicts as plain text, for a reader who has no source lines to look at. Each opens with an empty line.
pub fn text(notation: &Notation, sources: &SourceMap, conflicts: &[Conflict]) -> String {
    let mut text = String::new();
    for (conflict, likewise) in folded(notation, sources, conflicts) {
        let Explanation { title, labels, notes, .. } = explain(notation, sources, conflict);
        text += &format!("\n{title}\n");
        for (blamed, label) in labels {
            text += &format!("  {}\n      {label}\n", blamed.citation(notation.system, sources));
        }
        text.extend(notes.iter().chain(&likewise).map(|note| format!("note: {note}\n")));
    }
    text
}

/// What follows the verdict when there are several conflicts.
pub fn count(conflicts: &[Conflict]) -> Option<String> {
    let counted = counted(conflicts.len(), "conflict");
    (conflicts.len() > 1).then(|| format!("There are {counted}, and each of them has to be mended."))
}

/// A statement on one line, with the values of its loop variables and its place.
pub(crate) fn citation(origin: &Origin, condition: Option<&Constraint>) -> String {
    let statement = origin.text.split_whitespace().collect::<Vec<_>>().join(" ");
    let statement = statement.trim_end_matches(';');
    let indices = condition.map(indices).unwrap_or_default();
    let instance = if indices.is_empty() { indices } else { format!(", for {indices}") };
    format!("{statement}{instance} ({})", short_place(origin))
}

/// `m.rail:12`
pub(crate) fn short_place(origin: &Origin) -> String {
    format!("{}:{}", origin.file.rsplit(['/', '\\']).next().unwrap_or_default(), origin.line)
}

/// `segment west`, `platform track[2]` or `node halt`.
pub(crate) fn resource_name(system: &System, resource: Resource) -> String {
    let kind = match resource {
        Resource::Segment(id) if system.segments[id].is_platform => "platform",
        Resource::Segment(_) => "segment",
        Resource::Node(_) => "node",
    };
    format!("{kind} {}", system.resource_name(resource))
}

/// The instances of each statement, in their order.
fn by_statement<'a, Id: Copy>(ids: &[Id], origin: impl Fn(Id) -> &'a Origin) -> Vec<Vec<Id>> {
    let mut statements: Vec<Vec<Id>> = Vec::new();
    for &id in ids {
        match statements.iter_mut().find(|instances| origin(instances[0]) == origin(id)) {
            Some(instances) => instances.push(id),
            None => statements.push(vec![id]),
        }
    }
    statements
}

fn notes(notation: &Notation, conflict: &Conflict) -> Vec<String> {
    let system = notation.system;
    let names =
        |trains: &[TrainId]| short_list(trains.iter().map(|&id| system.trains[id].name.clone()).collect());
    let mut fights: Vec<(&[TrainId], Vec<String>)> = Vec::new();
    let mut contests: Vec<&Contest> = conflict.contested.iter().collect();
    contests.sort_by_key(|contest| (contest.overlap.is_none(), &contest.overlap));
    for contest in contests {
        let name = contested(notation, contest);
        match fights.iter_mut().find(|(trains, _)| **trains == contest.trains) {
            Some((_, resources)) => resources.push(name),
            None => fights.push((&contest.trains, vec![name])),
        }
    }
    let fight = |(trains, resources): (&[TrainId], Vec<String>)| {
        let holds = if resources.len() == 1 { "which holds" } else { "each of which holds" };
        match trains {
            [_] => format!("{} needs {}", names(trains), short_list(resources)),
            _ => {
                format!("{} fight over {}, {holds} one train at a time", names(trains), short_list(resources))
            }
        }
    };
    let mut notes: Vec<String> = fights.into_iter().take(MOST_NAMES).map(fight).collect();
    if notes.is_empty() && !conflict.trains.is_empty() && conflict.minimal {
        notes.push(format!("{} cannot do this even with no other train in the way", names(&conflict.trains)));
    }
    notes
}

/// `segment e (08:10 to 08:12)`, with the times rounded outwards.
fn contested(notation: &Notation, contest: &Contest) -> String {
    let name = resource_name(notation.system, contest.resource);
    let Some([from, to]) = &contest.overlap else { return name };
    let unit = notation.time_unit();
    let (start, end) = (unit.coarsened(from, Side::Down), unit.coarsened(to, Side::Up));
    let about = if start == *from && end == *to { "" } else { "about " };
    match from == to {
        true => format!("{name} (at {about}{})", unit.exact(&start)),
        false => format!("{name} ({about}{} to {})", unit.exact(&start), unit.exact(&end)),
    }
}

fn constraint_label(
    notation: &Notation,
    conflict: &Conflict,
    instances: &[ConstraintId],
) -> (Blamed, String) {
    let clashing = |id: ConstraintId| -> Vec<usize> {
        conflict.comparisons.iter().filter(|(own, _)| *own == id).map(|(_, position)| *position).collect()
    };
    // The instances share their source, so it is marked wherever one of them clashes.
    let mut marked: Vec<usize> = instances.iter().flat_map(|&id| clashing(id)).collect();
    marked.sort_unstable();
    marked.dedup();
    if instances.iter().any(|&id| clashing(id).is_empty()) {
        marked.clear();
    }
    let constraints = || instances.iter().map(|&id| &notation.system.constraints[id]);
    let first = &notation.system.constraints[instances[0]];
    let demand = demand(notation, first, &clashing(instances[0]));
    let label = match (first.indices.as_slice(), instances.len()) {
        ([], _) => demand,
        (_, 1) => format!("for {}: {demand}", indices(first)),
        ([(name, _)], _) => {
            let values = constraints().map(|constraint| constraint.indices[0].1.clone()).collect();
            format!("for {name} = {}: {demand}, and so on", short_list(values))
        }
        _ => {
            let values = constraints().map(|constraint| format!("({})", indices(constraint))).collect();
            format!("for {}: {demand}, and so on", short_list(values))
        }
    };
    (Blamed::Constraint(instances[0], marked), label)
}

fn closure_label(notation: &Notation, instances: &[ClosureId]) -> (Blamed, String) {
    let more = if instances.len() > 1 { ", and so on" } else { "" };
    (Blamed::Closure(instances[0]), closure(notation, instances[0]) + more)
}

/// `segment west is closed from 08:00 to 09:00`
pub(crate) fn closure(notation: &Notation, id: ClosureId) -> String {
    let closure = &notation.system.closures[id];
    let names = closure.resources.iter().map(|&resource| resource_name(notation.system, resource)).collect();
    let time = |term: &Linear| condition::sum(notation, term, notation.time_unit(), Style::Explained);
    let verb = if closure.resources.len() == 1 { "is" } else { "are" };
    format!("{} {verb} closed from {} to {}", short_list(names), time(&closure.from), time(&closure.to))
}

fn indices(constraint: &Constraint) -> String {
    constraint.indices.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
