//! Prints the automata as input for IMITATOR, in the syntax that versions 3.3 and 3.4 share.

use rail_model::{ParameterId, Row, SourceMap, System};

use super::names::Names;
use super::notes::{Notes, comment};
use super::scope::Spelling;
use crate::{Automaton, Location, Network, Time, automata};

/// A model and the property whose synthesis gives the model's region.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImitatorFiles {
    /// The `.imi` file.
    pub model: String,
    /// The `.imiprop` file.
    pub property: String,
    /// What each of the system's parameters is called in the files, and so in IMITATOR's result.
    pub parameters: Vec<String>,
}

pub fn imitator(system: &System, sources: &SourceMap) -> ImitatorFiles {
    let network = automata(system);
    let names = Names::new(system, &network, Spelling::Imitator);
    let printer = Printer {
        system,
        notes: Notes { system, sources },
        network: &network,
        names: &names,
        domain: unread_domain(system, &network),
    };
    let mut sections = vec![printer.notes.header(&names), printer.declarations()];
    sections
        .extend(network.automata.iter().enumerate().map(|(at, automaton)| printer.automaton(at, automaton)));
    sections.extend(printer.domain_automaton());
    sections.extend([printer.initial_state(), vec!["end".into()]]);
    let sections: Vec<String> = sections.iter().map(|lines| lines.join("\n") + "\n").collect();
    ImitatorFiles { model: sections.join("\n"), property: printer.property(), parameters: names.parameters }
}

/// IMITATOR drops a parameter that no automaton reads, bounds and all, and it needs one automaton.
/// In either case this is the invariant of one more.
fn unread_domain(system: &System, network: &Network) -> Option<Vec<Row>> {
    let mut is_read = vec![false; network.parameters.len()];
    for location in network.automata.iter().flat_map(|automaton| &automaton.locations) {
        for guard in location.transitions.iter().map(|step| &step.guard).chain([&location.invariant]) {
            let bounds = guard.clocks.iter().map(|bound| &bound.bound);
            for linear in bounds.chain(guard.parameters.iter().map(|row| &row.expression)) {
                linear.terms().iter().for_each(|(parameter, _)| is_read[parameter.index()] = true);
            }
        }
    }
    let mut rows = system.domain();
    rows.retain(|row| row.expression.terms().iter().any(|(parameter, _)| !is_read[parameter.index()]));
    (!rows.is_empty() || network.automata.is_empty()).then_some(rows)
}

struct Printer<'a> {
    system: &'a System,
    notes: Notes<'a>,
    network: &'a Network,
    names: &'a Names,
    domain: Option<Vec<Row>>,
}

impl Printer<'_> {
    fn declarations(&self) -> Vec<String> {
        let mut lines = vec!["var".to_string()];
        for ((id, _), name) in ParameterId::enumerate(&self.system.parameters).zip(&self.names.parameters) {
            lines.push(format!("  {name} : parameter; {}", comment(&self.notes.parameter(id))));
        }
        lines.extend(self.names.clocks.iter().map(|name| format!("  {name} : clock;")));
        for (&flag, name) in self.network.flags.iter().zip(&self.names.flags) {
            lines.push(format!("  {name} : bool; {}", comment(&self.notes.flag(flag))));
        }
        lines
    }

    fn automaton(&self, position: usize, automaton: &Automaton) -> Vec<String> {
        let alphabet: Vec<&str> =
            automaton.alphabet.iter().map(|id| &*self.names.actions[id.index()]).collect();
        let mut lines = vec![
            comment(&self.notes.role(automaton.role)),
            format!("automaton {}", self.names.automata[position]),
            format!(
                "  synclabs: {};",
                alphabet.chunks(3).map(|row| row.join(", ")).collect::<Vec<_>>().join(",\n    ")
            ),
        ];
        let names = &self.names.locations[position];
        for (location, name) in automaton.locations.iter().zip(names) {
            lines.push(self.location(automaton, location, name));
            for transition in &location.transitions {
                let updates = self.names.updates(automaton, transition);
                let updates = if updates.is_empty() {
                    String::new()
                } else {
                    format!(" do {{{}}}", updates.join(", "))
                };
                lines.push(format!(
                    "    when {} sync {}{updates} goto {};",
                    conjunction(&self.names.guard(&transition.guard)),
                    self.names.actions[transition.action.index()],
                    names[transition.to.index()],
                ));
            }
        }
        lines.push("end".into());
        lines
    }

    fn location(&self, automaton: &Automaton, location: &Location, name: &str) -> String {
        let urgent = if location.time == Time::Urgent { "urgent " } else { "" };
        let stopped = automaton.clock.filter(|_| location.time == Time::Unmeasured);
        let stop = stopped.map(|clock| format!(" stop{{{}}}", self.names.clocks[clock.index()]));
        let invariant = conjunction(&self.names.guard(&location.invariant));
        format!("  {urgent}loc {name}: invariant {invariant}{}", stop.unwrap_or_default())
    }

    fn domain_automaton(&self) -> Option<Vec<String>> {
        let rows: Vec<String> = self.domain.as_ref()?.iter().map(|row| self.names.row(row)).collect();
        Some(vec![
            comment("Keeps the parameters that no other automaton reads."),
            format!("automaton {}", self.names.domain),
            "  synclabs: ;".into(),
            format!("  loc met: invariant {}", conjunction(&rows)),
            "end".into(),
        ])
    }

    fn initial_state(&self) -> Vec<String> {
        let mut lines = vec!["init := {".to_string(), "  discrete =".into()];
        let starts =
            self.names.automata.iter().zip(&self.names.locations).map(|(name, all)| (name, &*all[0]));
        let starts = starts.chain(self.domain.as_ref().map(|_| (&self.names.domain, "met")));
        lines.extend(starts.map(|(automaton, at)| format!("    loc[{automaton}] := {at},")));
        lines.extend(self.names.flags.iter().map(|flag| format!("    {flag} := True,")));
        lines.extend(["  ;".into(), "  continuous =".into()]);
        lines.extend(self.names.clocks.iter().map(|clock| format!("    & {clock} = 0")));
        lines.extend(self.system.domain().iter().map(|row| format!("    & {}", self.names.row(row))));
        lines.extend(["  ;".into(), "}".into()]);
        lines
    }

    fn property(&self) -> String {
        let mut goals: Vec<String> =
            (0..self.network.automata.len()).filter_map(|at| self.goal(at)).collect();
        goals.extend(self.domain.as_ref().map(|_| format!("loc[{}] = met", self.names.domain)));
        let purpose = comment("For which parameter values can every train arrive with every constraint met?");
        format!("{purpose}\nproperty := #synth EF(\n    {}\n);\n", goals.join("\n  & "))
    }

    /// That the automaton at this position accepts. `None` when it always does.
    fn goal(&self, position: usize) -> Option<String> {
        let (name, locations) = (&self.names.automata[position], &self.network.automata[position].locations);
        let accepting =
            locations.iter().zip(&self.names.locations[position]).filter(|(at, _)| at.is_accepting);
        let tests: Vec<String> = accepting.map(|(_, at)| format!("loc[{name}] = {at}")).collect();
        match &tests[..] {
            all if all.len() == locations.len() => None,
            [only] => Some(only.clone()),
            several => Some(format!("({})", several.join(" | "))),
        }
    }
}

fn conjunction(parts: &[String]) -> String {
    if parts.is_empty() { "True".into() } else { parts.join(" & ") }
}
