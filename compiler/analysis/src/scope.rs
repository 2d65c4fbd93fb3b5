//! The one namespace of a model: what each full name, such as `t[1]`, stands for.
//!
//! Names are kept bare, as tables show them, so `"a[1]"` and `a[1]` are one name.

use std::sync::Arc;

use rail_model::{NodeId, NodeKind, Parameter, ParameterKind, SegmentId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ids::Symbol;
use crate::wanted::Wanted;
use crate::words::{base_of, spelled};

/// Lists are in the order of declaration, and hold the first declaration of each name.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub symbols: FxHashMap<Arc<str>, Symbol>,
    pub constants: Vec<Arc<str>>,
    pub fixed: Vec<Parameter>,
    pub parameters: Vec<Parameter>,
    pub nodes: Vec<(Arc<str>, NodeKind)>,
    pub places: Vec<Arc<str>>,
    /// Each with whether it is a platform.
    pub segments: Vec<(Arc<str>, bool)>,
    pub stocks: Vec<Arc<str>>,
    pub trains: Vec<Arc<str>>,
    /// The bases of indexed names: `t` for `t[1]`.
    pub families: FxHashSet<Arc<str>>,
    /// Names that an error has left unclear: declared twice, or parameters with faulty bounds.
    pub faulty: FxHashSet<Arc<str>>,
    /// Bases that a statement with a syntax error may have been meant to declare.
    pub unparsed: FxHashSet<Arc<str>>,
    /// Bases of declarations whose indices or loops could not be worked out.
    pub unresolved: FxHashSet<Arc<str>>,
    /// False when unread text might declare anything.
    pub is_complete: bool,
}

impl Scope {
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Constant(position) => &self.constants[position as usize],
            Symbol::Fixed(position) => &self.fixed[position as usize].name,
            Symbol::Parameter(id) => &self.parameters[id].name,
            Symbol::Node(id) => &self.nodes[id.index()].0,
            Symbol::Place(id) => &self.places[id.index()],
            Symbol::Segment(id) => &self.segments[id.index()].0,
            Symbol::Stock(id) => &self.stocks[id.0 as usize],
            Symbol::Train(id) => &self.trains[id.index()],
        }
    }

    /// The name as it is typed, in quotes where it needs them.
    pub fn spelled(&self, symbol: impl Into<Symbol>) -> String {
        spelled(self.name(symbol))
    }

    /// Whether an error has left the declaration unclear.
    pub fn is_faulty(&self, symbol: impl Into<Symbol>) -> bool {
        !self.faulty.is_empty() && self.faulty.contains(self.name(symbol))
    }

    pub fn is_platform(&self, segment: SegmentId) -> bool {
        self.segments[segment.index()].1
    }

    pub fn node_kind(&self, node: NodeId) -> NodeKind {
        self.nodes[node.index()].1
    }

    /// `station`, `speed parameter`. Each reads well after "a".
    pub fn noun(&self, symbol: impl Into<Symbol>) -> &'static str {
        match symbol.into() {
            Symbol::Constant(_) => "constant",
            Symbol::Parameter(id) if self.parameters[id].kind == ParameterKind::Speed => "speed parameter",
            Symbol::Fixed(_) | Symbol::Parameter(_) => "parameter",
            Symbol::Node(id) => match self.node_kind(id) {
                NodeKind::Boundary => "boundary",
                NodeKind::Station => "station",
                NodeKind::Plain => "node",
                NodeKind::Signal => "signal",
            },
            Symbol::Place(_) => "place",
            Symbol::Segment(id) if self.is_platform(id) => "platform",
            Symbol::Segment(_) => "segment",
            Symbol::Stock(_) => "stock",
            Symbol::Train(_) => "train",
        }
    }

    /// Whether a name that is not declared might be, once the errors already reported are mended.
    pub fn might_declare(&self, name: &str, wanted: Wanted) -> bool {
        // A `const` is never unresolved. Excusing one could hide the error that left others so.
        let base = base_of(name);
        !self.is_complete
            || self.unparsed.contains(base)
            || wanted != Wanted::Constant && self.unresolved.contains(base)
    }

    /// Whether the symbol can stand where this is wanted.
    pub fn is(&self, symbol: Symbol, wanted: Wanted) -> bool {
        match (symbol, wanted) {
            (Symbol::Constant(_), _) => wanted.is_value(),
            (_, Wanted::Listed) => true,
            (Symbol::Fixed(_) | Symbol::Parameter(_), _) => wanted.is_value(),
            (Symbol::Node(_), _) => {
                matches!(wanted, Wanted::Node | Wanted::Site | Wanted::Stop | Wanted::Track)
            }
            (Symbol::Place(_), _) => matches!(wanted, Wanted::Stop | Wanted::Track),
            (Symbol::Segment(id), Wanted::Site | Wanted::Stop) => self.is_platform(id),
            (Symbol::Segment(_), _) => matches!(wanted, Wanted::Segment | Wanted::Track),
            (Symbol::Stock(_), _) => wanted == Wanted::Stock,
            (Symbol::Train(_), _) => wanted == Wanted::Train,
        }
    }
}
