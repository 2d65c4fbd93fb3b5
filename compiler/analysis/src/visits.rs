//! The visits that conditions and objectives name, checked against their trains' routes.

use std::num::NonZeroU32;

use rail_grammar::LocalSpan;
use rail_model::EventKind;

use crate::code::Code;
use crate::elaborate::{AlternativeFact, ConstraintFact, Elaboration, Fact};
use crate::eval::{NamedVisit, VisitKey};
use crate::ids::{StatementId, Symbol};
use crate::limits::{Limit, Usage};
use crate::message::{Cause, Message};
use crate::problem::{Indices, Problem, Problems};
use crate::scope::Scope;
use crate::topology::Topology;
use crate::trains::Trains;

pub(crate) struct VisitChecker<'a> {
    pub scope: &'a Scope,
    pub topology: &'a Topology,
    pub trains: &'a Trains,
}

/// The visits of one statement at one value of its loop variables, or of one of its alternatives.
struct Group<'a> {
    visits: &'a [NamedVisit],
    statement: StatementId,
    span: LocalSpan,
    indices: &'a Indices,
    /// False where the model can do without them. An impossible one then gets a warning.
    are_needed: bool,
}

impl VisitChecker<'_> {
    pub fn check_all(&self, elaboration: &Elaboration) -> Vec<Problem> {
        let (mut usage, mut problems) = (Usage::default(), Problems::default());
        let of_conditions = elaboration.conditions().flat_map(|(statement, condition, is_required)| {
            let ConstraintFact { span, indices, alternatives } = condition;
            let is_impossible = |alternative| self.impossible_visit(alternative).is_some();
            let are_needed =
                is_required && (alternatives.len() == 1 || alternatives.iter().all(is_impossible));
            alternatives.iter().map(move |own| Group {
                visits: &own.visits,
                statement,
                span: *span,
                indices,
                are_needed,
            })
        });
        let of_costs = elaboration.facts().filter_map(|(statement, fact)| {
            let Fact::Cost(cost) = fact else { return None };
            Some(Group {
                visits: &cost.named,
                statement,
                span: cost.span,
                indices: &cost.indices,
                are_needed: true,
            })
        });
        for group in of_conditions.chain(of_costs) {
            let mut failed = None;
            for visit in group.visits {
                // Each visit of the system holds its own copy of a place's sites.
                let (sites, site) = (self.topology.sites_of(&visit.key.stop), group.statement.at(visit.span));
                if let Err(limit) = usage.spend(Limit::Steps, sites.map_or(0, <[_]>::len) as u64) {
                    return vec![Problem::over(limit, site)];
                }
                let fault =
                    self.fault(visit.key).filter(|&code| group.are_needed || code != Code::ImpossibleVisit);
                // The two halves of a `wait` share a span, and get one message.
                if let Some(code) = fault.filter(|_| failed != Some(visit.span)) {
                    failed = Some(visit.span);
                    problems.add(code, site, group.indices, || {
                        self.message(code, visit).caused_by(Cause::Statement(group.span))
                    });
                }
            }
        }
        problems.finish()
    }

    /// The first of the alternative's visits that no route has.
    pub fn impossible_visit<'f>(&self, alternative: &'f AlternativeFact) -> Option<&'f NamedVisit> {
        alternative.visits.iter().find(|visit| self.fault(visit.key) == Some(Code::ImpossibleVisit))
    }

    pub fn fault(&self, visit: VisitKey) -> Option<Code> {
        let train = &self.trains.list[visit.train.index()];
        let (routes, sites) = (train.routes.as_ref()?, self.topology.sites_of(&visit.stop)?);
        if !routes.visits(visit.kind, sites) {
            let is_clear = !routes.is_doubtful && !self.scope.is_faulty(visit.stop);
            return is_clear.then_some(Code::ImpossibleVisit);
        }
        let is_listed_twice = visit.count.is_none() && train.repeated.binary_search(&visit.stop).is_ok();
        (is_listed_twice && !self.topology.is_boundary(visit.stop)).then_some(Code::AmbiguousVisit)
    }

    pub fn message(&self, code: Code, named: &NamedVisit) -> Message {
        let &NamedVisit { key: visit, span, in_wait } = named;
        let (train, stop) = (self.scope.name(visit.train), self.scope.name(visit.stop));
        let declared = |message: Message| {
            message.related(Symbol::Train(visit.train), format!("`{train}` is declared here"))
        };
        if code == Code::AmbiguousVisit {
            let title = format!("train `{train}` visits `{stop}` more than once");
            let function = if in_wait { "wait" } else { visit.kind.keyword() };
            let second = VisitKey { count: NonZeroU32::new(2), ..visit }.call(function, self.scope);
            let before_parenthesis = LocalSpan::new(span.end - 1, span.end - 1);
            return declared(Message::new(title, "nothing says which visit is meant"))
                .help(format!("add a count: `{second}` is the second"))
                .fix("Take the first visit", before_parenthesis, ", 1")
                .fix("Take the second visit", before_parenthesis, ", 2");
        }
        let (verb, other, role) = match visit.kind {
            EventKind::Arrival => ("arrives at", EventKind::Departure, "starts"),
            EventKind::Departure => ("departs from", EventKind::Arrival, "ends"),
        };
        let title = format!("train `{train}` never {verb} `{stop}`");
        let other = VisitKey { kind: other, ..visit };
        if self.fault(other) == Some(Code::ImpossibleVisit) {
            return declared(Message::new(title, format!("none of its routes passes `{stop}`")))
                .help("name a node or platform on its way, or change its connection");
        }
        let instead = other.text(self.scope);
        let help = match in_wait {
            true => format!(
                "`wait` is the time from arrival to departure; at a boundary, bound `{instead}` instead"
            ),
            false => format!("did you mean `{instead}`?"),
        };
        Message::new(title, format!("it {role} there")).help(help)
    }
}
