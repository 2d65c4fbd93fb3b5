//! The Booleans that choose a path through a step graph.
//!
//! Events and steps are both vertices here. A vertex on the path has exactly one arc in and one arc out.
//! That alone would also allow a separate cycle, or a milestone twice, but each milestone has one instant
//! and every step leads to a later one.

use rail_model::{EventId, EventKind, MilestoneId, RunId, Site, StepGraph, StepId};

use super::script::Script;
use super::terms::any;

/// The formulas for "the journey passes here". A train shares them with its copies.
pub(super) struct Path {
    pub events: Vec<String>,
    pub milestones: Vec<String>,
    pub runs: Vec<String>,
    /// For each step, each event that it can follow and the formula for doing so.
    pub entries: Vec<Vec<(EventId, String)>>,
}

/// `labels` has the name of each run.
pub(super) fn add_path(script: &mut Script, graph: &StepGraph, train: &str, labels: &[String]) -> Path {
    let runs: Vec<String> = labels.iter().map(|label| script.declare(label, "Bool")).collect();
    let mut variants: Vec<Vec<EventId>> = vec![Vec::new(); graph.milestones.len()];
    for (id, event) in EventId::enumerate(&graph.events) {
        variants[event.milestone.index()].push(id);
    }

    // A run is made when the train departs onto it. Where one event does that, it needs no other symbol.
    let arcs = Arcs::new(graph);
    let departures = first_departures(graph);
    let mut own_symbols: Vec<Option<String>> = vec![None; arcs.after.len()];
    for &(run, departure) in &departures {
        if let [only] = variants[departure.index()][..] {
            own_symbols[only.index()] = Some(runs[run.index()].clone());
        }
    }
    let vertices = arcs.name_vertices(script, train, &own_symbols);
    let entries = arcs.add_flow(script, train, &vertices);
    let of_events = |events: &[EventId]| -> Vec<String> {
        events.iter().map(|event| vertices[event.index()].clone()).collect()
    };
    script.assert_exactly_one("true", &of_events(&graph.first));

    let milestones: Vec<String> = variants.iter().map(|events| any(&of_events(events))).collect();
    for (run, departure) in departures {
        let (made, departs) = (&runs[run.index()], &milestones[departure.index()]);
        if made != departs {
            script.assert(&format!("(= {made} {departs})"));
        }
    }
    Path { events: vertices[..graph.events.len()].to_vec(), milestones, runs, entries }
}

/// Each run, with the milestone at which the train departs onto it.
fn first_departures(graph: &StepGraph) -> Vec<(RunId, MilestoneId)> {
    let departures = MilestoneId::enumerate(&graph.milestones).filter(|(_, milestone)| {
        let is_at_start = matches!(milestone.site, Site::Node(_)) || graph.runs[milestone.run].opens;
        milestone.kind == EventKind::Departure && is_at_start
    });
    departures.map(|(id, milestone)| (milestone.run, id)).collect()
}

/// By vertex: the events, and then the steps.
struct Arcs {
    event_count: usize,
    before: Vec<Vec<usize>>,
    after: Vec<Vec<usize>>,
}

impl Arcs {
    fn new(graph: &StepGraph) -> Self {
        let event_count = graph.events.len();
        let vertex = |step: &StepId| event_count + step.index();
        let of_events = graph.events.iter().map(|event| event.steps.iter().map(vertex).collect());
        let of_steps = graph.steps.iter().map(|step| step.to.iter().map(|event| event.index()).collect());
        let after: Vec<Vec<usize>> = of_events.chain(of_steps).collect();
        let mut before = vec![Vec::new(); after.len()];
        for (from, targets) in after.iter().enumerate() {
            targets.iter().for_each(|&to| before[to].push(from));
        }
        Self { event_count, before, after }
    }

    /// The vertices of a chain without forks or joins share a symbol.
    fn name_vertices(&self, script: &mut Script, train: &str, own_symbols: &[Option<String>]) -> Vec<String> {
        let continues =
            |vertex: usize| matches!(self.before[vertex][..], [only] if self.after[only].len() == 1);
        let mut symbols = vec![String::new(); self.after.len()];
        for start in (0..self.after.len()).filter(|&vertex| !continues(vertex)) {
            let onward =
                |&vertex: &usize| self.after[vertex].first().copied().filter(|&next| continues(next));
            let chain: Vec<usize> = std::iter::successors(Some(start), onward).collect();
            let known = chain.iter().find_map(|&vertex| own_symbols[vertex].clone());
            let symbol =
                known.unwrap_or_else(|| script.declare(&format!("{train}: {}", self.label(start)), "Bool"));
            chain.into_iter().for_each(|vertex| symbols[vertex] = symbol.clone());
        }
        symbols
    }

    /// States that the path goes on, and returns [`Path::entries`].
    fn add_flow(&self, script: &mut Script, train: &str, vertices: &[String]) -> Vec<Vec<(EventId, String)>> {
        let mut incoming: Vec<Vec<String>> = vec![Vec::new(); vertices.len()];
        for (from, targets) in self.after.iter().enumerate().filter(|(_, targets)| !targets.is_empty()) {
            let mut outgoing = Vec::new();
            for &to in targets {
                // The only arc out of a vertex, or into one, is taken exactly when that vertex is.
                let arc = match (targets.len(), self.before[to].len()) {
                    (1, _) => vertices[from].clone(),
                    (_, 1) => vertices[to].clone(),
                    _ => script
                        .declare(&format!("{train}: {}, then {}", self.label(from), self.label(to)), "Bool"),
                };
                incoming[to].push(arc.clone());
                outgoing.push(arc);
            }
            script.assert_exactly_one(&vertices[from], &outgoing);
        }
        for (vertex, arcs) in vertices.iter().zip(&incoming).filter(|(_, arcs)| !arcs.is_empty()) {
            script.assert_exactly_one(vertex, arcs);
        }
        let into_steps = self.before.iter().zip(incoming).skip(self.event_count);
        into_steps
            .map(|(events, arcs)| events.iter().copied().map(EventId::new).zip(arcs).collect())
            .collect()
    }

    fn label(&self, vertex: usize) -> String {
        match vertex.checked_sub(self.event_count) {
            Some(step) => format!("step {}", step + 1),
            None => format!("event {}", vertex + 1),
        }
    }
}
