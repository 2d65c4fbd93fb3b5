//! Finds out what a name stands for, and words it when that is nothing or the wrong kind of thing.

use rail_grammar::LocalSpan;
use rail_grammar::ast::Name;
use rail_model::{NodeId, PlaceId, SegmentId, TrainId};

use super::Evaluator;
use crate::code::Code;
use crate::ids::{StatementId, StockId, Stop, Symbol, TrackSite};
use crate::message::{Cause, Message};
use crate::problem::LoopValue;
use crate::scope::Scope;
use crate::wanted::{UnknownName, Wanted};
use crate::words::{base_of, spelled};

/// Each message about an unknown name keeps a copy of them.
const MOST_TAKEN: usize = 32;

/// What a `closed` statement may name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Track {
    Node(NodeId),
    Segment(SegmentId),
    Place(PlaceId),
}

/// What a name can be resolved to.
pub(crate) trait Resolved: Sized {
    const WANTED: Wanted;

    fn from_symbol(symbol: Symbol) -> Option<Self>;
}

macro_rules! resolved {
    ($($target:ty, $wanted:ident: $($variant:ident => $make:expr),*;)*) => {$(
        impl Resolved for $target {
            const WANTED: Wanted = Wanted::$wanted;

            fn from_symbol(symbol: Symbol) -> Option<Self> {
                match symbol {
                    $(Symbol::$variant(id) => Some($make(id)),)*
                    _ => None,
                }
            }
        }
    )*};
}

resolved! {
    NodeId, Node: Node => NodeId::from;
    SegmentId, Segment: Segment => SegmentId::from;
    TrainId, Train: Train => TrainId::from;
    StockId, Stock: Stock => StockId::from;
    TrackSite, Site: Node => TrackSite::Node, Segment => TrackSite::Platform;
    Track, Track: Node => Track::Node, Segment => Track::Segment, Place => Track::Place;
}

impl Resolved for Stop {
    const WANTED: Wanted = Wanted::Stop;

    fn from_symbol(symbol: Symbol) -> Option<Self> {
        match symbol {
            Symbol::Place(id) => Some(Self::Place(id)),
            _ => TrackSite::from_symbol(symbol).map(Self::Site),
        }
    }
}

impl Evaluator<'_> {
    pub fn resolve<T: Resolved>(&mut self, name: &Name) -> Option<T> {
        let full = self.full_name(name)?;
        T::from_symbol(self.look_up(&full, name, T::WANTED)?)
    }

    /// Notes that each of these names may stand only once in the statement.
    pub fn note_distinct<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        let plain = names.into_iter().filter(|name| name.indices.is_empty());
        self.taken.extend(plain.take(MOST_TAKEN).map(|name| name.base.text.clone()));
    }

    /// Resolves a list, in which ranges may stand. Returns what it could, and whether that is all.
    pub fn resolve_all<T: Resolved>(&mut self, names: &[Name]) -> (Vec<(T, LocalSpan)>, bool) {
        let mut found = Vec::with_capacity(names.len());
        let mut is_complete = true;
        for name in names {
            let resolved = self.expand(name).and_then(|mut expansion| {
                expansion.try_for_each(|full| {
                    self.spend_on_name(&full, name.span)?;
                    found.push((T::from_symbol(self.look_up(&full, name, T::WANTED)?)?, name.span));
                    Some(())
                })
            });
            is_complete &= resolved.is_some();
        }
        (found, is_complete)
    }

    pub(super) fn look_up(&mut self, full: &str, name: &Name, wanted: Wanted) -> Option<Symbol> {
        let scope = self.scope?;
        let found = scope.symbols.get(full).copied();
        self.values_used.extend(found.filter(|_| wanted.is_value()));
        match found {
            Some(symbol) if scope.is(symbol, wanted) => Some(symbol),
            _ if scope.faulty.contains(full) || scope.unparsed.contains(&name.base.text) => None,
            Some(symbol) => self.fail(Code::WrongKind, name.span, || {
                wrong_kind(full, scope.noun(symbol), wanted)
                    .related(symbol, "declared here")
                    .help(wrong_kind_help(scope, symbol, wanted))
            }),
            None if matches!(self.loop_variable(name), Some(LoopValue::Number(_))) => {
                self.fail(Code::WrongKind, name.span, || {
                    wrong_kind(full, "loop variable", wanted)
                        .help(format!("use it as an index, as in `name[{full}]`"))
                })
            }
            None if scope.might_declare(full, wanted) => None,
            None if matches!(self.binding(&name.base.text), Some(LoopValue::Name(_))) => {
                self.fail(Code::InvalidIndex, name.span, || {
                    let title = format!("the loop variable `{}` takes no indices", name.base.text);
                    Message::new(title, "it stands for a whole name")
                        .help("put the indices into the loop's list, or loop over a range of numbers")
                })
            }
            None => self.unknown_name(full, name, wanted, scope.families.contains(&name.base.text)),
        }
    }

    fn unknown_name(&mut self, full: &str, name: &Name, wanted: Wanted, has_family: bool) -> Option<Symbol> {
        let is_index = has_family && !name.indices.is_empty();
        let code = if is_index { Code::IndexOutOfRange } else { Code::UnknownName };
        self.problems.add(code, StatementId::default().at(name.span), &self.indices, || {
            let mut unknown = UnknownName::new(full, wanted);
            unknown.base_span = name.base.span;
            let fitting = self.indices.iter().filter(|(_, value)| match value {
                LoopValue::Number(_) => wanted.is_value(),
                LoopValue::Name(bound) => self.scope.is_some_and(|scope| {
                    scope.symbols.get(bound).is_some_and(|&symbol| scope.is(symbol, wanted))
                }),
            });
            unknown.loop_variables = fitting.map(|(variable, _)| variable.clone()).collect();
            unknown.taken.clone_from(&self.taken);
            Message::of_unknown(unknown)
                .caused_by(Cause::Name(if is_index { full } else { &name.base.text }.to_owned()))
        });
        None
    }
}

fn wrong_kind(name: &str, noun: &str, wanted: Wanted) -> Message {
    Message::new(
        format!("`{name}` is a {noun}, but a {} belongs here", wanted.noun()),
        format!("this is a {noun}"),
    )
}

fn wrong_kind_help(scope: &Scope, found: Symbol, wanted: Wanted) -> String {
    let help = match (found, wanted) {
        (Symbol::Place(_), Wanted::Node | Wanted::Site | Wanted::Segment) => {
            "only connections, visits and closures can name a place; name its members instead"
        }
        (Symbol::Segment(_), Wanted::Stop | Wanted::Site) => {
            "name one of the segment's two ends, or declare it with `platform` if trains stop on it"
        }
        (Symbol::Constant(_), Wanted::Listed) => {
            let name = scope.name(found);
            return match base_of(name) {
                base if base == name => format!("to count up to it, write `1..{}`", spelled(name)),
                base => format!("loop over the indices, and use `{}[i]` in the body", spelled(base)),
            };
        }
        (Symbol::Train(_), Wanted::Stock) => "a copy of a train is written `train NAME = ORIGINAL + TIME;`",
        (Symbol::Stock(_), Wanted::Train) => {
            "a train takes its stock after a colon: `train NAME: STOCK { ... }`"
        }
        (Symbol::Node(_) | Symbol::Place(_) | Symbol::Train(_), Wanted::Value) => {
            "a time of the timetable is written `arrival(train, node)` or `departure(train, node)`"
        }
        (Symbol::Node(_) | Symbol::Place(_), Wanted::Train) => {
            "the train comes first, as in `arrival(train, node)`"
        }
        _ => return format!("name a {} instead", wanted.noun()),
    };
    help.to_owned()
}
