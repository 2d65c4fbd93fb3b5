//! A train's body: its connection, properties and own times. Or the train of which it is a copy.

use std::sync::Arc;

use rail_grammar::ast::{self, Entry, Expr, Name, Part, PartKind};
use rail_grammar::{Keyword, LocalSpan};
use rail_model::{Linear, NodeId, SegmentId, TrainId};
use rustc_hash::FxHashMap;

use super::{Doubt, Elaborator, Fact, Properties};
use crate::code::Code;
use crate::eval::{Allowed, Amount, Evaluates, Evaluator, SpanRole};
use crate::ids::{StockId, Stop, Symbol};
use crate::limits::Limit;
use crate::message::{Message, given_twice};
use crate::problem::Indices;
use crate::scope::Scope;

#[derive(Debug, Default)]
pub(crate) struct TrainFact {
    /// Missing when its name has an error.
    pub id: Option<TrainId>,
    pub indices: Indices,
    pub stock: Option<StockId>,
    /// Never empty. Missing after an error.
    pub connection: Option<Vec<EntryFact>>,
    /// Those that it states itself.
    pub properties: Properties,
    /// Sorted by step, without repeats.
    pub times: Vec<TimedStep>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryFact {
    pub stop: Stop,
    pub reverses: bool,
    /// With the `reverse(...)` around the name. The names of a range share it.
    pub span: LocalSpan,
}

/// `train id = original + shift;`
#[derive(Debug)]
pub(crate) struct CopyFact {
    pub id: TrainId,
    pub indices: Indices,
    pub original: TrainId,
    /// Of the original's name.
    pub span: LocalSpan,
    pub shift: Linear,
}

/// A train's own `segment` or `transition` statement, for one step.
#[derive(Debug)]
pub(crate) struct TimedStep {
    pub step: TrainStep,
    pub takes: Option<Arc<Linear>>,
    /// Of the whole statement.
    pub span: LocalSpan,
    pub indices: Arc<Indices>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum TrainStep {
    Segment(SegmentId),
    Move { node: NodeId, from: SegmentId, to: SegmentId },
}

impl TrainStep {
    /// ``segment `a` ``, ``the move `a -> b` at `x` ``
    pub fn text(self, scope: &Scope) -> String {
        match self {
            Self::Segment(segment) => format!("segment `{}`", scope.name(segment)),
            Self::Move { node, from, to } => {
                format!("the move `{} -> {}` at `{}`", scope.name(from), scope.name(to), scope.name(node))
            }
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn train(&mut self, train: &ast::Train) {
        let id = match self.declared(&train.name) {
            Some(Symbol::Train(id)) => Some(id),
            _ => None,
        };
        let stock = train.stock.as_ref().and_then(|name| self.evaluator.resolve(name));
        let mut fact =
            TrainFact { id, stock, indices: self.evaluator.keep_indices(), ..TrainFact::default() };
        fact.properties.may_lack_some = train.stock.is_some() && stock.is_none();
        let mut body = Body { outer: self, fact, given: Given::default(), may_have_connection: false };
        train.parts.iter().for_each(|part| body.part(part));
        let Body { mut fact, given, may_have_connection, .. } = body;
        if given.connection.is_none() && !may_have_connection {
            let name = id.map_or(&*train.name.base.text, |id| self.scope.name(id));
            self.evaluator.report(Code::NoConnection, train.name.span, || {
                Message::new(format!("train `{name}` has no connection"), "nothing says where it goes")
                    .help("add `connection FROM -> TO;` inside its braces, with any stops in between")
            });
        }
        fact.times.sort_unstable_by_key(|time| time.step);
        self.facts.push(Fact::Train(Box::new(fact)));
    }

    pub(super) fn copy(&mut self, copy: &ast::TrainCopy) {
        let symbol = self.declared(&copy.name);
        let original = self.evaluator.resolve(&copy.original);
        let allowed = Allowed::Parameters("the shift of a copy");
        let shift = self.evaluator.span_of_time(&copy.shift, allowed, SpanRole::Between).unwrap_or_default();
        if let (Some(Symbol::Train(id)), Some(original)) = (symbol, original) {
            let (indices, span) = (self.evaluator.keep_indices(), copy.original.span);
            self.facts.push(Fact::Copy(Box::new(CopyFact { id, indices, original, span, shift })));
        }
    }
}

struct Body<'e, 'a> {
    outer: &'e mut Elaborator<'a>,
    fact: TrainFact,
    given: Given,
    /// A part with an error might be the connection.
    may_have_connection: bool,
}

/// Where each thing was first given.
#[derive(Default)]
struct Given {
    connection: Option<LocalSpan>,
    times: FxHashMap<TrainStep, LocalSpan>,
}

impl<'a> Evaluates<'a> for Body<'_, 'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.outer.evaluator
    }
}

impl Body<'_, '_> {
    fn part(&mut self, part: &Part) {
        let span = part.span;
        if self.evaluator().enter(span).is_none() {
            return;
        }
        match &part.kind {
            PartKind::Connection(entries) => self.connection(entries, span),
            PartKind::Property(property) => {
                self.outer.property(property, span, "train", &mut self.fact.properties)
            }
            PartKind::Segment { names, takes } => self.segment(names, takes, span),
            PartKind::Transition(transition) => {
                let Some((transition, _)) = self.outer.transition(transition, span) else { return };
                let node = transition.node;
                let steps = transition.moves().map(|(from, to)| TrainStep::Move { node, from, to });
                self.time(steps, transition.takes.clone(), span);
            }
            PartKind::For(repeat) => match self.unroll(repeat, Self::part) {
                Some(0) => self.outer.mention(span, |mentions| mentions.parts(&repeat.body)),
                Some(_) => {}
                None => (self.may_have_connection, self.fact.properties.may_lack_some) = (true, true),
            },
            PartKind::Broken(broken) => {
                if !broken.declares.is_empty() {
                    self.outer.doubt(Doubt::AnySegment);
                }
                self.fact.properties.may_lack_some = true;
                let is_other = |keyword: Keyword| {
                    keyword.is_property() || matches!(keyword, Keyword::Segment | Keyword::Transition)
                };
                self.may_have_connection |= !broken.keyword.is_some_and(is_other);
            }
        }
    }

    fn connection(&mut self, entries: &[Entry], span: LocalSpan) {
        let (mut stops, mut is_complete) = (Vec::with_capacity(entries.len()), true);
        for &Entry { span, ref name, reverses } in entries {
            let (found, is_whole) = match reverses {
                true => self
                    .evaluator()
                    .resolve(name)
                    .map_or((Vec::new(), false), |stop| (vec![(stop, span)], true)),
                false => self.evaluator().resolve_all::<Stop>(std::slice::from_ref(name)),
            };
            stops.extend(found.into_iter().map(|(stop, _)| EntryFact { stop, reverses, span }));
            is_complete &= is_whole;
        }
        let is_first = self.outer.give_once(&mut self.given.connection, span, "the train's connection");
        if is_first && is_complete && stops.is_empty() {
            self.evaluator().report(Code::NoConnection, span, || {
                Message::new("the connection names no node", "all its ranges are empty")
                    .help("`a..b` counts up, and `a downto b` counts down")
            });
        }
        self.fact.connection = (is_first && is_complete && !stops.is_empty()).then_some(stops);
    }

    fn segment(&mut self, names: &[Name], takes: &Expr, span: LocalSpan) {
        let (segments, _) = self.evaluator().resolve_all::<SegmentId>(names);
        let takes = self.evaluator().amount(takes, Amount::Takes).map(Arc::new);
        self.time(segments.into_iter().map(|(segment, _)| TrainStep::Segment(segment)), takes, span);
    }

    fn time(&mut self, steps: impl Iterator<Item = TrainStep>, takes: Option<Arc<Linear>>, span: LocalSpan) {
        let indices = Arc::new(self.evaluator().keep_indices());
        let scope = self.outer.scope;
        let weight = 2 + takes.as_ref().map_or(0, |takes| takes.terms().len() as u64);
        for step in steps {
            if self.evaluator().spend(Limit::Steps, weight, span).is_none() {
                return;
            }
            if let Some(&first) = self.given.times.get(&step) {
                let message =
                    || given_twice(&format!("the train's time for {}", step.text(scope)), first, span);
                self.evaluator().report(Code::GivenTwice, span, message);
            } else {
                self.given.times.insert(step, span);
                self.fact.times.push(TimedStep {
                    step,
                    takes: takes.clone(),
                    span,
                    indices: indices.clone(),
                });
            }
        }
    }
}
