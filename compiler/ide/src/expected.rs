//! What kind of word the grammar and the model expect at the cursor.

use rail_analysis::semantics::{Loop, Stop, Symbol, Topology, Wanted};
use rail_grammar::ast::{ExprKind, ItemKind};
use rail_grammar::{Keyword, Token, TokenKind};
use rail_model::{EventKind, Site};
use rustc_hash::FxHashSet;

use crate::View;
use crate::context::{Context, Group};

pub(crate) enum Expected {
    Statement,
    /// After a complete name or value.
    Continuation,
    Keywords(&'static [Keyword]),
    Value {
        parameters: bool,
        functions: &'static [Keyword],
    },
    Names(Vec<Symbol>),
    /// An entry of a connection after the first: one of these, or a reversal.
    Entry(Vec<Symbol>),
    /// What a loop runs over: the start of a range, or a list of names.
    RangeOrNames,
}

const CONSTANT: Expected = Expected::Value { parameters: false, functions: &[] };
const LINEAR: Expected = Expected::Value { parameters: true, functions: &[] };
const VISITS: &[Keyword] = &[Keyword::Arrival, Keyword::Departure];
const IN_CONDITIONS: &[Keyword] = &[Keyword::Arrival, Keyword::Departure, Keyword::Wait, Keyword::Transfer];
const IN_OBJECTIVES: &[Keyword] = &[Keyword::Arrival, Keyword::Departure, Keyword::Wait, Keyword::Delay];

pub(crate) struct Completer<'a> {
    pub view: View<'a>,
    pub topology: &'a Topology,
    pub context: Context,
}

impl Completer<'_> {
    pub fn expected(&self) -> Expected {
        use TokenKind as T;
        let context = &self.context;
        let Some(last) = context.statement.last().map(|token| token.kind) else { return Expected::Statement };
        if matches!(
            last,
            T::Name | T::Number | T::Unit(_) | T::Clock | T::String | T::CloseParen | T::CloseBracket
        ) {
            return Expected::Continuation;
        }
        if context.groups.iter().any(|group| group.is_bracket) {
            return CONSTANT;
        }
        match context.groups.iter().rev().find_map(|group| Some((group.function?, group))) {
            Some((function, group)) => self.argument(function, group),
            None => self.in_statement(last),
        }
    }

    fn in_statement(&self, last: TokenKind) -> Expected {
        use {Keyword as K, TokenKind as T};
        let context = &self.context;
        let Some(keyword) = context.keyword() else { return Expected::Keywords(&[]) };
        // The word that the value at the cursor follows, if one does.
        let clause = context.statement.iter().rev().find_map(|token| match token.kind {
            T::Keyword(word)
                if word.is_property() || matches!(word, K::Takes | K::Costs | K::From | K::To) =>
            {
                Some(word)
            }
            _ => None,
        });
        match (keyword, clause) {
            (K::Param, _) if last == T::Colon => Expected::Keywords(&[K::Duration, K::Speed, K::Number]),
            (K::Param, _) => Expected::Keywords(&[]),
            (_, Some(K::Length | K::Acceleration | K::Braking | K::Costs)) => CONSTANT,
            (_, Some(_)) => LINEAR,
            (K::Constraint | K::Prefer, _) => Expected::Value { parameters: true, functions: IN_CONDITIONS },
            (K::Minimize, _) => Expected::Value { parameters: true, functions: IN_OBJECTIVES },
            (K::For, _) if last == T::Keyword(K::In) => Expected::RangeOrNames,
            (K::For, _) if last == T::Comma => self.all(Wanted::Listed),
            (K::Const | K::For, _) if context.statement.len() > 2 => CONSTANT,
            (K::Segment, _) if context.in_train() => self.all(Wanted::Segment),
            (K::Segment | K::Platform, _) if context.has(T::Colon) => self.all(Wanted::Node),
            (K::Signal, _) if context.has(T::Keyword(K::Facing)) => self.segments_at(T::Keyword(K::Facing)),
            (K::Place, _) if context.has(T::Equal) => self.all(Wanted::Site),
            (K::Closed, _) => self.those(Wanted::Track, |symbol| !self.is_boundary(symbol)),
            (K::Train, _) if last == T::Colon => self.all(Wanted::Stock),
            (K::Train, _) if last == T::Equal => self.all(Wanted::Train),
            (K::Train, _) if context.has(T::Equal) => LINEAR,
            (K::Transition, _) if context.has(T::Colon) => self.segments_at(T::Colon),
            (K::Transition, _) => self.those(Wanted::Node, |symbol| !self.is_boundary(symbol)),
            (K::Connection, _) if context.statement.len() == 1 => {
                self.those(Wanted::Stop, |symbol| self.is_boundary(symbol) || self.is_platform(symbol))
            }
            (K::Connection, _) => Expected::Entry(self.symbols(Wanted::Stop)),
            _ => Expected::Keywords(&[]),
        }
    }

    fn argument(&self, function: Keyword, group: &Group) -> Expected {
        match (function, group.commas) {
            (Keyword::Reverse, _) => self.those(Wanted::Stop, |symbol| self.is_platform(symbol)),
            (Keyword::Transfer, _) | (Keyword::Delay, 0) => Expected::Keywords(VISITS),
            (Keyword::Delay, _) => LINEAR,
            (_, 0) => self.all(Wanted::Train),
            (_, 1) => self.visited(function, group).unwrap_or_else(|| self.all(Wanted::Stop)),
            _ => CONSTANT,
        }
    }

    /// Where the train of the first argument can have that visit; what its connection lists comes first.
    fn visited(&self, function: Keyword, group: &Group) -> Option<Expected> {
        let arguments = &self.context.statement[group.start + 1..];
        let comma = arguments.iter().rposition(|token| token.kind == TokenKind::Comma)?;
        let (model, mut all_routes, mut stops) = (self.view.model, Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for symbol in self.named_by(&arguments[..comma])? {
            let Symbol::Train(train) = symbol else { return None };
            let routes = model.routes(train)?;
            if seen.insert(std::ptr::from_ref(routes)) {
                all_routes.push(routes);
                stops.extend(model.connection(train));
            }
        }
        stops.extend(self.symbols(Wanted::Stop).into_iter().filter_map(stop));
        let kinds: &[EventKind] = match function {
            Keyword::Arrival => &[EventKind::Arrival],
            Keyword::Departure => &[EventKind::Departure],
            _ => &[EventKind::Arrival, EventKind::Departure],
        };
        let has_visit = |sites: &[Site]| {
            all_routes.iter().any(|routes| kinds.iter().all(|&kind| routes.visits(kind, sites)))
        };
        let mut offered = FxHashSet::default();
        stops.retain(|stop| offered.insert(*stop) && self.topology.sites_of(stop).is_some_and(has_visit));
        Some(Expected::Names(stops.into_iter().map(Symbol::from).collect()))
    }

    /// The segments at the nodes that stand between the statement's keyword and `end`.
    fn segments_at(&self, end: TokenKind) -> Expected {
        let statement = &self.context.statement;
        let end = statement.iter().position(|token| token.kind == end).unwrap_or(1);
        let nodes: Option<FxHashSet<Symbol>> = self.named_by(&statement[1..end]).map(FxHashSet::from_iter);
        self.those(Wanted::Segment, |symbol| {
            let (Symbol::Segment(segment), Some(nodes)) = (symbol, &nodes) else { return true };
            let ends = self.topology.track.link(segment).ends;
            ends.is_none_or(|ends| ends.iter().any(|&end| nodes.contains(&end.into())))
        })
    }

    /// What the tokens name in any pass through the enclosing loops. Never empty.
    pub fn named_by(&self, tokens: &[Token]) -> Option<Vec<Symbol>> {
        let text =
            |tokens: &[Token]| Some(tokens.first()?.span.to(tokens.last()?.span).text(self.view.text()));
        let ExprKind::Name(name) = rail_grammar::parse_expression(text(tokens)?).ok()?.kind else {
            return None;
        };
        let heads = self.context.loop_heads().filter_map(text);
        let heads: Vec<_> = heads.map(|head| rail_grammar::parse(&format!("{head} {{}}"))).collect();
        let loops = heads.iter().filter_map(|head| match &head.items.first()?.item.kind {
            ItemKind::For(repeat) => Some(Loop { variable: &repeat.variable, over: &repeat.over }),
            _ => None,
        });
        let symbols = self.view.resolve(&name, &loops.collect::<Vec<_>>());
        Some(symbols.unwrap_or_else(|| self.view.family(&name.base.text)))
            .filter(|symbols| !symbols.is_empty())
    }

    fn all(&self, wanted: Wanted) -> Expected {
        Expected::Names(self.symbols(wanted))
    }

    fn those(&self, wanted: Wanted, is_apt: impl Fn(Symbol) -> bool) -> Expected {
        Expected::Names(self.symbols(wanted).into_iter().filter(|&symbol| is_apt(symbol)).collect())
    }

    /// In the order of declaration within each kind.
    pub fn symbols(&self, wanted: Wanted) -> Vec<Symbol> {
        let scope = self.view.scope();
        let mut symbols: Vec<Symbol> =
            scope.symbols.values().copied().filter(|&own| scope.is(own, wanted)).collect();
        symbols.sort_unstable();
        symbols
    }

    fn is_boundary(&self, symbol: Symbol) -> bool {
        stop(symbol).is_some_and(|stop| self.topology.is_boundary(stop))
    }

    /// Only for what a connection may list.
    fn is_platform(&self, symbol: Symbol) -> bool {
        stop(symbol).is_some_and(|stop| self.topology.is_platform(stop))
    }
}

fn stop(symbol: Symbol) -> Option<Stop> {
    match symbol {
        Symbol::Node(node) => Some(Stop::Site(Site::Node(node))),
        Symbol::Segment(platform) => Some(Stop::Site(Site::Platform(platform))),
        Symbol::Place(place) => Some(Stop::Place(place)),
        _ => None,
    }
}
