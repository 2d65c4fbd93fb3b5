//! Gives every part of a network a name of its own, built from the names in the source.

use rail_model::{EventKind, Resource, Run, Site, StepId, System, Train};

use super::scope::{Declared, Scope, Spelling};
use crate::{Action, Automaton, Clock, Flag, Network, Role, Stage};

/// One entry per item of the list of the same name, in the system or the network.
pub(super) struct Names {
    pub parameters: Vec<String>,
    pub nodes: Vec<String>,
    pub segments: Vec<String>,
    pub automata: Vec<String>,
    pub clocks: Vec<String>,
    pub flags: Vec<String>,
    pub actions: Vec<String>,
    /// By automaton.
    pub locations: Vec<Vec<String>>,
    /// For an automaton that a printer adds.
    pub domain: String,
}

impl Names {
    pub fn new(system: &System, network: &Network, spelling: Spelling) -> Self {
        let mut scope = Scope::of_model(spelling);
        let trains = system.trains.iter().map(|train| Declared::Train(&train.name));
        let parameters = system.parameters.iter().map(Declared::Parameter);
        let mut parameters = scope.declare(parameters.chain(trains).collect(), spelling);
        let automata = parameters.split_off(system.parameters.len());

        // Nodes and segments only ever form part of a name, so for them no word is reserved.
        let parts = system.nodes.iter().map(|node| &*node.name);
        let parts = parts.chain(system.segments.iter().map(|segment| &*segment.name));
        let mut nodes = Scope::default().declare(parts.map(Declared::Track).collect(), spelling);
        let segments = nodes.split_off(system.nodes.len());

        let mut names = Self {
            parameters,
            nodes,
            segments,
            automata,
            clocks: Vec::new(),
            flags: Vec::new(),
            actions: Vec::new(),
            locations: Vec::new(),
            domain: scope.fresh("domain".into()),
        };
        for observer in &network.automata[system.trains.len()..] {
            names.automata.push(scope.fresh(names.role(system, observer.role)));
        }
        names.clocks = network.clocks.iter().map(|clock| scope.fresh(names.clock(clock))).collect();
        names.flags = network.flags.iter().map(|flag| scope.fresh(names.flag(system, flag))).collect();
        names.actions = network.actions.iter().map(|action| scope.fresh(names.action(action))).collect();
        names.locations = network.automata.iter().map(|each| names.locations_of(system, each)).collect();
        names
    }

    fn resource(&self, resource: Resource) -> &str {
        match resource {
            Resource::Segment(segment) => &self.segments[segment.index()],
            Resource::Node(node) => &self.nodes[node.index()],
        }
    }

    fn run(&self, run: &Run) -> String {
        format!("{}_to_{}", self.segments[run.segment.index()], self.nodes[run.to.index()])
    }

    fn role(&self, system: &System, role: Role) -> String {
        match role {
            Role::Train(train) => self.automata[train.index()].clone(),
            Role::Constraint(id, _) if system.constraints[id].alternatives.len() == 1 => {
                format!("constraint{}", id.index() + 1)
            }
            Role::Constraint(id, position) => {
                format!("constraint{}_alternative{}", id.index() + 1, position + 1)
            }
            Role::Alternatives => "alternatives".into(),
            Role::Objective => "objective".into(),
            Role::Copy(train, milestone) => {
                let site = system.trains[train].steps.milestones[milestone].site;
                format!("shift_{}_at_{}", self.automata[train.index()], self.resource(site.into()))
            }
            Role::Buffer(resource) => format!("buffer_{}", self.resource(resource)),
            Role::Closure(id, resource) => format!("closure{}_{}", id.index() + 1, self.resource(resource)),
        }
    }

    fn clock(&self, clock: &Clock) -> String {
        match *clock {
            Clock::Absolute => "now".into(),
            Clock::OwnedBy(automaton) => format!("x_{}", self.automata[automaton]),
        }
    }

    fn flag(&self, system: &System, flag: &Flag) -> String {
        match *flag {
            Flag::Free(resource) => format!("free_{}", self.resource(resource)),
            Flag::Unused(train, run) => {
                let run = &system.trains[train].steps.runs[run];
                format!("unused_{}_{}", self.automata[train.index()], self.run(run))
            }
            Flag::Open { original, fork, way } => {
                format!("open_{}_fork{}_way{}", self.automata[original.index()], fork + 1, way + 1)
            }
        }
    }

    fn action(&self, action: &Action) -> String {
        match action {
            Action::Event(event) => {
                let verb = if event.kind == EventKind::Arrival { "arrives" } else { "leaves" };
                format!("{}_{verb}_{}", self.automata[event.train.index()], self.resource(event.site.into()))
            }
            Action::CheckParameters => "check_parameters".into(),
            Action::Choose(id, position) => {
                format!("choose{}_for_constraint{}", position + 1, id.index() + 1)
            }
        }
    }

    /// Locations have a scope per automaton, and none of these forms is a reserved word.
    fn locations_of(&self, system: &System, automaton: &Automaton) -> Vec<String> {
        let name = |stage: Stage| match (stage, automaton.role) {
            (Stage::Step(step, candidate), Role::Train(train)) => {
                let case = candidate.map(|position| format!("_case{}", position + 1)).unwrap_or_default();
                self.step(&system.trains[train], step) + &case
            }
            (Stage::Start | Stage::Step(..), _) => "waiting".into(),
            (Stage::End, Role::Train(_)) => "arrived".into(),
            (Stage::End, Role::Alternatives) => "chosen".into(),
            (Stage::End, _) => "met".into(),
            (Stage::Seen(train, kind), _) => {
                format!("seen_{}_{}", self.automata[train.index()], kind.keyword())
            }
            (Stage::Undecided(id), Role::Alternatives) => format!("at_constraint{}", id.index() + 1),
            (Stage::Undecided(_), _) => "undecided".into(),
            (Stage::Excused, _) => "excused".into(),
            (Stage::Clear, _) => "clear".into(),
            (Stage::Behind(Some(train)), _) => format!("left_by_{}", self.automata[train.index()]),
            (Stage::Behind(None), _) => "left".into(),
            (Stage::BeforeClosure, _) => "before_closure".into(),
            (Stage::AfterClosure, _) => "after_closure".into(),
        };
        let mut scope = Scope::default();
        automaton.locations.iter().map(|location| scope.fresh(name(location.stage))).collect()
    }

    /// A step is named for the event that ends it.
    fn step(&self, train: &Train, step: StepId) -> String {
        let (graph, step) = (&train.steps, &train.steps.steps[step]);
        let (end, milestone) = (&graph.events[step.to[0]], graph.milestone_of(step.to[0]));
        let run = &graph.runs[milestone.run];
        let name = match (milestone.kind, milestone.site) {
            (EventKind::Arrival, _) => format!("on_{}", self.run(run)),
            (EventKind::Departure, Site::Platform(_)) => format!("at_{}", self.run(run)),
            (EventKind::Departure, Site::Node(node)) => {
                let mut released = end.releases.iter().map(|&hold| graph.holds[hold].resource);
                let behind = released.find(|resource| matches!(resource, Resource::Segment(_)));
                let from =
                    behind.map(|segment| format!("_from_{}", self.resource(segment))).unwrap_or_default();
                format!("at_{}{from}_to_{}", self.nodes[node.index()], self.segments[run.segment.index()])
            }
        };
        if step.signal.is_some() && train.definition.rates.is_some() { name + "_held" } else { name }
    }
}
