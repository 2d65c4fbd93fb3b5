//! One train as constraints: a path through its graph, the times along it, and its claims.

use std::sync::Arc;

use super::{Claim, ClaimId, Member, MemberId, Model, Task};
use crate::layout::{Layout, Span};
use crate::learn::{Lit, Var};
use crate::stamp::{Rule, end_of, start_of};
use crate::{EventId, Graph, TrainId};

/// Up to so many Booleans exclude each other pair by pair.
const MOST_PAIRWISE: usize = 8;

impl Model<'_> {
    /// Adds a train, with its whole graph or with a [restricted](Graph::restricted) one. A copy comes after its
    /// original, and with the same part. Only on level 0.
    pub fn add_train(&mut self, train: TrainId, part: Option<(Graph, Vec<EventId>)>) {
        let (graph, layout, origins) = match part {
            None => (self.instance.trains[train].graph.clone(), self.instance.layout(train), None),
            Some((graph, origins)) => {
                self.solver.work += 30 * graph.events.len() as u64;
                let layout = Arc::new(Layout::new(&graph));
                (Arc::new(graph), layout, Some(origins))
            }
        };
        let id = MemberId::new(self.members.len());
        let stamps = layout.levels.iter().map(|_| self.new_stamp()).collect();
        self.member_of.insert(train, id);
        self.members.push(Member {
            train,
            visits: vec![None; graph.marks],
            claims: self.claims.len()..self.claims.len() + layout.claims.len(),
            graph,
            layout,
            origins,
            stamps,
            uses: Vec::new(),
            moves: Vec::new(),
            booleans: Vec::new(),
            costs: Vec::new(),
            wishes: Vec::new(),
            is_in_scope: false,
            is_fixed: false,
        });
        match self.instance.trains[train].copy_of {
            Some((original, shift)) => {
                let original = self.member(original);
                let (uses, moves, stamps) =
                    (original.uses.clone(), original.moves.clone(), original.stamps.clone());
                for (theirs, own) in stamps.into_iter().zip(self.members[id].stamps.clone()) {
                    self.link(Var::TRUE, theirs, own, Rule::Later(shift));
                    self.link(Var::TRUE, own, theirs, Rule::Later(-shift));
                }
                (self.members[id].uses, self.members[id].moves) = (uses, moves);
            }
            None => self.add_path(id),
        }
        self.add_windows(id);
        self.add_durations(id);
        self.add_claims(id);
        self.add_visits(id);
        self.add_charges(id);
    }

    /// The Booleans of events and moves. Those that go together are one variable.
    fn add_path(&mut self, id: MemberId) {
        let layout = self.members[id].layout.clone();
        let (mut uses, mut moves) = (Vec::<Var>::new(), Vec::new());
        let is_only_way = |own: usize| layout.outgoing(layout.moves[own].from).len() == 1;
        let source =
            |uses: &[Var], own: usize| layout.moves[own].from.map_or(Var::TRUE, |from| uses[from.index()]);
        for (incoming, &level) in layout.incoming.iter().zip(&layout.level) {
            let level = &layout.levels[level];
            uses.push(match incoming[..] {
                _ if level.is_passed && level.events.len() == 1 => Var::TRUE,
                [only] if is_only_way(only) => source(&uses, only),
                _ => self.new_boolean([id; 2]),
            });
        }
        for (position, own) in layout.moves.iter().enumerate() {
            let (from, to) = (source(&uses, position), uses[own.to.index()]);
            let var = match layout.incoming[own.to.index()].len() {
                _ if is_only_way(position) => from,
                1 => to,
                _ => self.new_boolean([id; 2]),
            };
            self.require_any(var, &[from]);
            self.require_any(var, &[to]);
            moves.push(var);
        }
        for (incoming, &used) in layout.incoming.iter().zip(&uses) {
            self.require_any(used, &incoming.iter().map(|&own| moves[own]).collect::<Vec<_>>());
        }
        for from in [None].into_iter().chain((0..uses.len()).map(|event| Some(EventId::new(event)))) {
            let (used, ways) =
                (from.map_or(Var::TRUE, |from| uses[from.index()]), &moves[layout.outgoing(from)]);
            if ways.len() > 1 {
                self.require_any(used, ways);
                self.require_at_most_one(ways);
                for &var in ways.iter().chain([&used]).filter(|&&var| var != Var::TRUE) {
                    self.note(var).tasks.push(Task::Fork(id, from));
                }
            }
        }
        (self.members[id].uses, self.members[id].moves) = (uses, moves);
    }

    /// Where `condition` holds, one of the options does.
    pub(super) fn require_any(&mut self, condition: Var, options: &[Var]) {
        if !options.contains(&condition) && !options.contains(&Var::TRUE) {
            let mut clause: Vec<Lit> = options.iter().map(|option| option.yes()).collect();
            clause.sort_unstable_by_key(|lit| lit.var());
            clause.dedup();
            clause.push(condition.no());
            self.solver.require(&clause);
        }
    }

    fn require_at_most_one(&mut self, options: &[Var]) {
        if options.len() > MOST_PAIRWISE {
            // The position of the one that holds is an integer.
            let chosen = self.solver.integer(0, options.len() as i64 - 1);
            for (option, position) in options.iter().zip(0..) {
                self.solver.require(&[option.no(), chosen.at_least(position)]);
                self.solver.require(&[option.no(), chosen.at_most(position)]);
            }
            return;
        }
        for (position, option) in options.iter().enumerate() {
            options[..position].iter().for_each(|other| self.solver.require(&[option.no(), other.no()]));
        }
    }

    fn add_windows(&mut self, id: MemberId) {
        let Member { graph, layout, stamps, uses, .. } = &self.members[id];
        for (level, stamp) in layout.levels.iter().zip(stamps) {
            let earliest = level.events.iter().map(|&event| graph.events[event].earliest).min();
            if let Some(earliest) = earliest.filter(|_| level.is_passed) {
                self.solver.require(&[stamp.at_least(start_of(earliest))]);
            }
            for &event in &level.events {
                let (unused, event) = (uses[event.index()].no(), &graph.events[event]);
                self.solver.require(&[unused, stamp.at_least(start_of(event.earliest))]);
                if let Some(latest) = event.latest {
                    self.solver.require(&[unused, stamp.at_most(end_of(latest))]);
                }
            }
        }
    }

    /// What holds on every route is stated without a guard, so that a delay reaches the cost before the route
    /// is chosen, and what is learnt from it does not name the route.
    fn add_durations(&mut self, id: MemberId) {
        let Member { layout, stamps, uses, moves, .. } = &self.members[id];
        let (layout, stamps, uses, moves) = (layout.clone(), stamps.clone(), uses.clone(), moves.clone());
        let unknown = Span { least: -1, most: None };
        let mut state = |guard: Var, from: usize, to: usize, span: Span, known: Span| {
            if span.least > known.least {
                self.link(guard, stamps[from], stamps[to], Rule::after(span.least));
            }
            if let Some(most) = span.most.filter(|_| span.most != known.most) {
                self.link(guard, stamps[to], stamps[from], Rule::Later(-most));
            }
        };
        let mut next_passed = 0;
        for (from, level) in layout.levels.iter().enumerate().take(layout.levels.len() - 1) {
            while next_passed <= from || !layout.levels[next_passed].is_passed {
                next_passed += 1;
            }
            let spans = level.events.iter().map(|event| layout.ahead[event.index()]);
            let common = spans.reduce(Span::or).filter(|_| level.is_passed).unwrap_or(unknown);
            state(Var::TRUE, from, next_passed, common, unknown);
            for &event in &level.events {
                let (used, ahead) = (uses[event.index()], layout.ahead[event.index()]);
                state(used, from, next_passed, ahead, common);
                let ways = layout.outgoing(Some(event));
                let way = |own: usize| (layout.level[layout.moves[own].to.index()], layout.moves[own].span);
                let are_alike = ways.clone().all(|own| way(own) == way(ways.start));
                for own in ways.clone().take(if are_alike { 1 } else { ways.len() }) {
                    let (to, span) = way(own);
                    let known = if to == next_passed { ahead } else { unknown };
                    state(if are_alike { used } else { moves[own] }, from, to, span, known);
                }
            }
        }
    }

    fn add_claims(&mut self, id: MemberId) {
        let (layout, graph) = (self.members[id].layout.clone(), self.members[id].graph.clone());
        for claim in &layout.claims {
            let Member { uses, moves, stamps, .. } = &self.members[id];
            let end = |&own: &usize| (moves[own], stamps[layout.level[layout.moves[own].to.index()]]);
            let entries: Vec<(Var, Var)> = claim.entries.iter().map(end).collect();
            let mut exits: Vec<(Var, Var)> = claim.exits.iter().map(end).collect();
            let held = claim.events.iter().map(|event| uses[event.index()]);
            let is_entered_once = claim.entries.iter().all(|&own| layout.moves[own].to == claim.events[0]);
            let known = held.clone().find(|&used| used == Var::TRUE || is_entered_once);
            let last = claim.events.iter().filter(|&&event| graph.events[event].steps.is_empty());
            let last: Vec<Var> = last.map(|event| uses[event.index()]).collect();
            for used in last {
                let never = end_of(self.instance.horizon);
                exits.push((used, self.solver.integer(never, never)));
            }
            let is_used = known.unwrap_or_else(|| self.any_of(id, &entries));
            let (taken, released) = (self.stamp_of_any(&entries), self.stamp_of_any(&exits));
            let claim_id = ClaimId::new(self.claims.len());
            self.claims.push(Claim { member: id, hold: claim.hold, is_used, taken, released });
            self.claims_on[claim.hold.resource.index()].push(claim_id);
            for var in [is_used, taken, released].into_iter().filter(|&var| var != Var::TRUE) {
                self.note(var).tasks.push(Task::Claim(claim_id));
            }
        }
    }

    fn add_visits(&mut self, id: MemberId) {
        let Member { graph, layout, uses, stamps, .. } = &self.members[id];
        let mut cases = vec![(Vec::new(), Vec::new()); graph.marks];
        for (event, own) in EventId::enumerate(&graph.events) {
            for mark in &own.marks {
                let level = layout.level[event.index()];
                cases[mark.index()].0.push((uses[event.index()], stamps[level]));
                cases[mark.index()].1.push(level);
            }
        }
        let layout = layout.clone();
        for (mark, (cases, levels)) in cases.iter().enumerate().filter(|(_, own)| !own.0.is_empty()) {
            let level = &layout.levels[levels[0]];
            let fills_level = levels.iter().filter(|&&own| own == levels[0]).count() == level.events.len();
            let happens = if level.is_passed && fills_level { Var::TRUE } else { self.any_of(id, cases) };
            self.members[id].visits[mark] = Some((happens, self.stamp_of_any(cases)));
        }
    }

    /// A Boolean that holds when one of the cases' does.
    fn any_of(&mut self, id: MemberId, cases: &[(Var, Var)]) -> Var {
        if let [(only, _)] = cases {
            return *only;
        }
        let (any, options) = (self.new_boolean([id; 2]), cases.iter().map(|case| case.0).collect::<Vec<_>>());
        options.iter().for_each(|&option| self.require_any(option, &[any]));
        self.require_any(any, &options);
        any
    }

    /// A stamp that is equal to that of whichever case holds.
    fn stamp_of_any(&mut self, cases: &[(Var, Var)]) -> Var {
        if cases.iter().all(|case| case.1 == cases[0].1) {
            return cases[0].1;
        }
        let any = self.new_stamp();
        for &(guard, stamp) in cases {
            self.link(guard, stamp, any, Rule::Same);
            self.link(guard, any, stamp, Rule::Same);
        }
        any
    }
}
