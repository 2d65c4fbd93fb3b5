//! Prints the automata for Graphviz, with one box per automaton.

use rail_model::{Comparison, System, Visit};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::scope::Spelling;
use crate::{Automaton, Location, Role, Time, automata};

const INVARIANT_COLOUR: &str = "#9a3412";
const GUARD_COLOUR: &str = "#166534";
const UPDATE_COLOUR: &str = "#1e40af";

pub fn dot(system: &System) -> String {
    let network = automata(system);
    let names = Names::new(system, &network, Spelling::Source);
    let mut lines: Vec<String> = vec![
        "digraph automata {".into(),
        r##"  graph [fontname="Helvetica", labeljust=l, style=rounded, color="#94a3b8", ranksep=0.3];"##.into(),
        r##"  node [fontname="Helvetica", fontsize=11, shape=box, style="rounded,filled", fillcolor="#f1f5f9"];"##
            .into(),
        r##"  edge [fontname="Helvetica", fontsize=10, color="#64748b"];"##.into(),
    ];
    for (position, automaton) in network.automata.iter().enumerate() {
        lines.push(format!("  subgraph cluster_{position} {{"));
        lines.push(format!("    margin=26; label=<{}>;", title(system, &names, position, automaton.role)));
        lines.extend(body(&names, position, automaton).iter().map(|line| format!("    {line};")));
        lines.push("  }".into());
    }
    lines.push("}\n".into());
    lines.join("\n")
}

fn title(system: &System, names: &Names, position: usize, role: Role) -> String {
    const MOST_COMPARISONS: usize = 6;
    let name = escape(&names.automata[position]);
    let comparisons = match role {
        Role::Train(_) => return format!("<b>train {name}</b>"),
        Role::Constraint(id, alternative) => {
            &system.constraints[id].alternatives[alternative].comparisons[..]
        }
        _ => &[],
    };
    let mut lines = vec![format!("<b>{name}</b>")];
    lines.extend(
        comparisons.iter().take(MOST_COMPARISONS).map(|each| escape(&comparison(system, names, each))),
    );
    lines.extend((comparisons.len() > MOST_COMPARISONS).then(|| "...".into()));
    lines.iter().map(|line| format!(r#"{line}<br align="left"/>"#)).collect()
}

fn comparison(system: &System, names: &Names, comparison: &Comparison) -> String {
    let visit = |visit: &Visit| {
        let count = visit.count.map(|count| format!(", {count}")).unwrap_or_default();
        format!("{}({}, {}{count})", visit.kind.keyword(), system.trains[visit.train].name, visit.place.name)
    };
    let (at_least, at_most) = if comparison.strict { (">", "<") } else { (">=", "<=") };
    let (least, most) = (names.linear(&comparison.least), names.linear(&-&comparison.least));
    match (comparison.earlier.as_ref().map(visit), comparison.later.as_ref().map(visit)) {
        (Some(earlier), Some(later)) if least.starts_with("0 - ") => {
            format!("{earlier} - {later} {at_most} {most}")
        }
        (Some(earlier), Some(later)) => format!("{later} - {earlier} {at_least} {least}"),
        (Some(earlier), None) => format!("{earlier} {at_most} {most}"),
        (None, Some(later)) => format!("{later} {at_least} {least}"),
        (None, None) => format!("{most} {at_least} 0"),
    }
}

fn body(names: &Names, position: usize, automaton: &Automaton) -> Vec<String> {
    let node = |location: usize| format!("a{position}_{location}");
    let mut lines =
        vec![format!("a{position}_start [shape=point]"), format!("a{position}_start -> {}", node(0))];
    for (index, location) in automaton.locations.iter().enumerate() {
        let mut invariant = names.guard(&location.invariant);
        invariant.extend((location.time == Time::Urgent).then(|| "urgent".into()));
        let label = escape(&names.locations[position][index]) + &coloured(&invariant, INVARIANT_COLOUR);
        let border = if location.is_accepting { ", peripheries=2" } else { "" };
        lines.push(format!("{} [label=<{label}>{border}]", node(index)));
        for Arrow { to, actions, effects } in arrows(names, automaton, location) {
            let (from, to, actions) = (node(index), node(to), actions.join("<br/>"));
            lines.push(format!(
                r#"{from} -> {to} [label=<<table border="0" cellpadding="1"><tr><td balign="left"><b>{actions}</b>{effects}</td></tr></table>>]"#,
            ));
        }
    }
    lines
}

/// Transitions that differ only in their action. Graphviz would draw their labels over each other.
struct Arrow {
    to: usize,
    actions: Vec<String>,
    /// The guard and the updates.
    effects: String,
}

fn arrows(names: &Names, automaton: &Automaton, location: &Location) -> Vec<Arrow> {
    let mut arrows: Vec<Arrow> = Vec::new();
    let mut positions: FxHashMap<(usize, String), usize> = FxHashMap::default();
    for transition in &location.transitions {
        let (guard, updates) = (names.guard(&transition.guard), names.updates(automaton, transition));
        let effects = coloured(&guard, GUARD_COLOUR) + &coloured(&updates, UPDATE_COLOUR);
        let position =
            *positions.entry((transition.to.index(), effects)).or_insert_with_key(|(to, effects)| {
                arrows.push(Arrow { to: *to, actions: Vec::new(), effects: effects.clone() });
                arrows.len() - 1
            });
        arrows[position].actions.push(escape(&names.actions[transition.action.index()]));
    }
    arrows
}

/// Each part on a further line.
fn coloured(parts: &[String], colour: &str) -> String {
    parts.iter().map(|part| format!(r#"<br/><font color="{colour}">{}</font>"#, escape(part))).collect()
}

/// Text for an HTML label, which is XML. Even there Graphviz expands a backslash, as in `\N`.
fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('\\', r"\\").replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
