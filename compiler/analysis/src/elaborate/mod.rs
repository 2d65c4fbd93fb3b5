//! The meaning of one top-level statement: loops unrolled, names resolved, expressions typed.
//!
//! Whatever can be checked without reading another statement's meaning is checked here.

mod condition;
mod cost;
mod network;
mod properties;
mod train;
mod values;
mod works;

use std::sync::Arc;

use rail_grammar::ast::{Broken, For, Ident, Item, ItemKind, Name};
use rail_grammar::{Keyword, LocalSpan};
use rail_model::NodeId;
use rustc_hash::FxHashSet;

pub(crate) use condition::{AlternativeFact, Bound, ConstraintFact};
pub(crate) use cost::{CostFact, WishFact};
pub(crate) use network::{FacingFact, PlaceFact, SegmentFact, TransitionFact};
pub(crate) use properties::{Properties, StockFact};
pub(crate) use train::{CopyFact, EntryFact, TimedStep, TrainFact, TrainStep};
pub(crate) use works::{BufferFact, ClosureFact};

use crate::code::Code;
use crate::db::{Db, Model};
use crate::declarations::{declarations, scope};
use crate::define::constants;
use crate::eval::{ClockNotes, Evaluates, Evaluator, span_of};
use crate::ids::{StatementId, Symbol};
use crate::limits::{Limit, MAX_PROBLEMS, Usage};
use crate::problem::Problem;
use crate::program::{Statement, program};
use crate::scope::Scope;
use crate::walk::Mentions;

/// Spans count from the statement's start, and the sites of problems do not name it yet.
#[derive(Debug, Default)]
pub(crate) struct Elaborated {
    pub facts: Vec<Fact>,
    /// The constants and parameters that it names.
    pub values_used: Vec<Symbol>,
    /// Names in text that was not evaluated, without their indices. They count as used.
    pub mentions: Vec<Arc<str>>,
    /// Missing where there is nothing to note.
    pub clock_notes: Option<Box<ClockNotes>>,
    problems: Vec<Problem>,
    usage: Usage,
    exceeded: Option<(Limit, LocalSpan)>,
}

#[derive(Debug)]
pub(crate) enum Fact {
    Place(PlaceFact),
    Segment(Box<SegmentFact>),
    Transition(TransitionFact),
    Facing(FacingFact),
    Buffer(Box<BufferFact>),
    Closure(Box<ClosureFact>),
    Stock(StockFact),
    Train(Box<TrainFact>),
    Copy(Box<CopyFact>),
    Constraint(ConstraintFact),
    Wish(Box<WishFact>),
    Cost(Box<CostFact>),
    Doubt(Doubt),
}

/// What an error may have kept out of the network. Mistakes that could follow from it go unreported.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Doubt {
    MovesAt(NodeId),
    AnySegment,
    AnyTransition,
}

/// All statements, up to the one that passes a limit.
#[derive(Default)]
pub(crate) struct Elaboration {
    pub statements: Vec<Arc<Elaborated>>,
    pub problems: Vec<Problem>,
    pub exceeded: Option<Problem>,
    /// False when statements are left out.
    pub is_complete: bool,
}

impl Elaboration {
    pub fn facts(&self) -> impl Iterator<Item = (StatementId, &Fact)> {
        let numbered = (0..).map(StatementId).zip(&self.statements);
        numbered.flat_map(|(id, statement)| statement.facts.iter().map(move |fact| (id, fact)))
    }

    /// The `constraint` statements.
    pub fn constraints(&self) -> impl Iterator<Item = (StatementId, &ConstraintFact)> {
        self.facts().filter_map(|(statement, fact)| match fact {
            Fact::Constraint(constraint) => Some((statement, constraint)),
            _ => None,
        })
    }

    /// The conditions of `constraint` and `prefer` statements, each with whether it is required.
    pub fn conditions(&self) -> impl Iterator<Item = (StatementId, &ConstraintFact, bool)> {
        self.facts().filter_map(|(statement, fact)| match fact {
            Fact::Constraint(constraint) => Some((statement, constraint, true)),
            Fact::Wish(wish) => Some((statement, &wish.condition, false)),
            _ => None,
        })
    }

    pub fn clock_notes(&self) -> impl Iterator<Item = (StatementId, &ClockNotes)> {
        let numbered = (0..).map(StatementId).zip(&self.statements);
        numbered.filter_map(|(id, statement)| Some((id, statement.clock_notes.as_deref()?)))
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn elaboration(db: &dyn Db, model: Model) -> Elaboration {
    let mut all = Elaboration::default();
    if declarations(db, model).exceeded.is_some() {
        return all;
    }
    let mut usage = Usage::default();
    for (id, statement) in program(db, model).numbered() {
        let elaborated = elaborate(db, statement);
        all.problems.extend(elaborated.problems.iter().map(|problem| problem.placed_in(id)));
        let own = elaborated.exceeded.map(|(limit, span)| Problem::over(limit, id.at(span)));
        let shared = |limit| Problem::over(limit, id.at(statement.item(db).span));
        all.exceeded = own.or_else(|| usage.absorb(&elaborated.usage).err().map(shared));
        if all.exceeded.is_some() || all.problems.len() >= MAX_PROBLEMS {
            return all;
        }
        all.statements.push(elaborated.clone());
    }
    // A connection that stands outside any train is probably the one that some train lacks.
    let is_stray = |statement: &Statement<'_>| match &statement.item(db).kind {
        ItemKind::Broken(broken) => broken.keyword == Some(Keyword::Connection),
        _ => false,
    };
    if !all.problems.is_empty() && program(db, model).statements.iter().any(is_stray) {
        all.problems.retain(|problem| problem.code != Code::NoConnection);
    }
    Elaboration { is_complete: true, ..all }
}

#[salsa::tracked(no_eq)]
pub(crate) fn elaborate<'db>(db: &'db dyn Db, statement: Statement<'db>) -> Arc<Elaborated> {
    let model = statement.model(db);
    let scope = scope(db, model);
    let evaluator = Evaluator::new(constants(db, model), scope);
    let mut elaborator = Elaborator {
        evaluator,
        scope,
        facts: Vec::new(),
        mentions: Vec::new(),
        skipped: FxHashSet::default(),
    };
    elaborator.item(statement.item(db));
    let Elaborator { evaluator, mut facts, mentions, .. } = elaborator;

    facts.shrink_to_fit();
    Arc::new(Elaborated {
        facts,
        values_used: Vec::from_iter(evaluator.values_used),
        mentions,
        clock_notes: Some(evaluator.clock_notes).filter(|notes| !notes.is_empty()).map(Box::new),
        problems: evaluator.problems.finish(),
        usage: evaluator.usage,
        exceeded: evaluator.exceeded,
    })
}

struct Elaborator<'a> {
    evaluator: Evaluator<'a>,
    scope: &'a Scope,
    facts: Vec<Fact>,
    mentions: Vec<Arc<str>>,
    /// The statements already noted as not evaluated, which a loop need not note again.
    skipped: FxHashSet<LocalSpan>,
}

impl<'a> Evaluates<'a> for Elaborator<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.evaluator
    }
}

impl Elaborator<'_> {
    fn item(&mut self, item: &Item) {
        if self.evaluator.enter(item.span).is_none() {
            return;
        }
        match &item.kind {
            ItemKind::Import(_) => {}
            ItemKind::Const(constant) => self.constant(constant),
            ItemKind::Param(param) => self.parameters(param),
            ItemKind::Nodes(nodes) => self.nodes(nodes),
            ItemKind::Place(place) => self.place(place),
            ItemKind::Segment(segment) => self.segment(segment),
            ItemKind::Transition(transition) => self.network_transition(transition, item.span),
            ItemKind::Buffer(value) => self.buffer(value, item.span),
            ItemKind::Closed(closed) => self.closure(closed, item.span),
            ItemKind::Stock(stock) => self.stock(stock),
            ItemKind::Train(train) => self.train(train),
            ItemKind::Copy(copy) => self.copy(copy),
            ItemKind::Constraint(condition) => self.constraint(condition, item.span),
            ItemKind::Prefer(prefer) => self.wish(prefer, item.span),
            ItemKind::Minimize(sum) => self.minimize(sum, item.span),
            ItemKind::For(repeat) => self.repeat(repeat, item.span),
            ItemKind::Broken(broken) if self.skipped.insert(item.span) => self.broken(broken),
            ItemKind::Broken(_) => {}
        }
    }

    fn repeat(&mut self, repeat: &For<Item>, span: LocalSpan) {
        match self.unroll(repeat, Self::item) {
            Some(0) => self.mention(span, |mentions| mentions.items(&repeat.body)),
            None if self.skipped.insert(span_of(&repeat.over)) => self.doubt_all(&repeat.body),
            _ => {}
        }
    }

    fn mention<'s>(&mut self, span: LocalSpan, walk: impl FnOnce(&mut Mentions<'s>)) {
        if self.skipped.insert(span) {
            let mut mentions = Mentions::default();
            walk(&mut mentions);
            self.mentions.extend(mentions.0.into_iter().map(|name| name.text.clone()));
        }
    }

    fn check_indices(&mut self, names: &[Name]) {
        for name in names {
            self.evaluator.spend(Limit::Steps, 1, name.span);
            self.evaluator.expand(name);
        }
    }

    /// What the scope has under a declaration's name. For a duplicate, that is the first of the name.
    fn declared(&mut self, name: &Name) -> Option<Symbol> {
        self.scope.symbols.get(&self.evaluator.full_name(name)?).copied()
    }

    /// The same for a list, in which ranges may stand. Its mistakes are reported by `check_indices`.
    fn all_declared(&mut self, names: &[Name]) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for name in names {
            for full in self.evaluator.expand(name).into_iter().flatten() {
                if self.evaluator.spend_on_name(&full, name.span).is_none() {
                    return symbols;
                }
                symbols.extend(self.scope.symbols.get(&full));
            }
        }
        symbols
    }

    fn doubt(&mut self, doubt: Doubt) {
        self.facts.push(Fact::Doubt(doubt));
    }

    fn doubt_all(&mut self, items: &[Item]) {
        for item in items {
            match &item.kind {
                ItemKind::Segment(_) => self.doubt(Doubt::AnySegment),
                ItemKind::Transition(_) => self.doubt(Doubt::AnyTransition),
                ItemKind::For(repeat) => self.doubt_all(&repeat.body),
                ItemKind::Broken(broken) => self.broken(broken),
                _ => {}
            }
        }
    }

    fn broken(&mut self, broken: &Broken) {
        let node = |name: &Ident| match self.scope.symbols.get(&name.text) {
            Some(&Symbol::Node(node)) => Some(node),
            _ => None,
        };
        let is_track = |name: &Ident| {
            self.scope.families.contains(&name.text)
                || matches!(self.scope.symbols.get(&name.text), Some(Symbol::Node(_) | Symbol::Segment(_)))
        };
        let doubts: &[Doubt] = match broken.keyword {
            Some(Keyword::Segment | Keyword::Platform) => &[Doubt::AnySegment],
            Some(Keyword::Transition) => {
                &[broken.mentions.first().and_then(node).map_or(Doubt::AnyTransition, Doubt::MovesAt)]
            }
            Some(Keyword::For | Keyword::Connection) | None if broken.mentions.iter().any(is_track) => {
                &[Doubt::AnySegment, Doubt::AnyTransition]
            }
            _ => &[],
        };
        self.facts.extend(doubts.iter().copied().map(Fact::Doubt));
    }
}
