//! What a declaration declares.

use rail_analysis::semantics::{Scope, Symbol};
use rail_grammar::Keyword;
use rail_grammar::ast::{self, ItemKind};
use rail_model::NodeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Constant,
    Parameter,
    Boundary,
    Station,
    Node,
    Signal,
    Place,
    Segment,
    Platform,
    Stock,
    Train,
    LoopVariable,
}

impl Kind {
    pub(crate) fn of_item(item: &ItemKind) -> Option<Self> {
        Some(match item {
            ItemKind::Const(_) => Self::Constant,
            ItemKind::Param(_) => Self::Parameter,
            ItemKind::Nodes(nodes) => match nodes.kind {
                ast::NodeKind::Boundary => Self::Boundary,
                ast::NodeKind::Station => Self::Station,
                ast::NodeKind::Node => Self::Node,
                ast::NodeKind::Signal => Self::Signal,
            },
            ItemKind::Place(_) => Self::Place,
            ItemKind::Segment(segment) if segment.is_platform => Self::Platform,
            ItemKind::Segment(_) => Self::Segment,
            ItemKind::Stock(_) => Self::Stock,
            ItemKind::Train(_) | ItemKind::Copy(_) => Self::Train,
            ItemKind::Broken(broken) => Self::of_keyword(broken.keyword?)?,
            _ => return None,
        })
    }

    pub(crate) fn of_keyword(keyword: Keyword) -> Option<Self> {
        Some(match keyword {
            Keyword::Const => Self::Constant,
            Keyword::Param => Self::Parameter,
            Keyword::Boundary => Self::Boundary,
            Keyword::Station => Self::Station,
            Keyword::Node => Self::Node,
            Keyword::Signal => Self::Signal,
            Keyword::Place => Self::Place,
            Keyword::Segment => Self::Segment,
            Keyword::Platform => Self::Platform,
            Keyword::Stock => Self::Stock,
            Keyword::Train => Self::Train,
            _ => return None,
        })
    }

    pub(crate) fn of_symbol(symbol: Symbol, scope: &Scope) -> Self {
        match symbol {
            Symbol::Constant(_) => Self::Constant,
            Symbol::Fixed(_) | Symbol::Parameter(_) => Self::Parameter,
            Symbol::Node(node) => match scope.node_kind(node) {
                NodeKind::Boundary => Self::Boundary,
                NodeKind::Station => Self::Station,
                NodeKind::Plain => Self::Node,
                NodeKind::Signal => Self::Signal,
            },
            Symbol::Place(_) => Self::Place,
            Symbol::Segment(segment) if scope.is_platform(segment) => Self::Platform,
            Symbol::Segment(_) => Self::Segment,
            Symbol::Stock(_) => Self::Stock,
            Symbol::Train(_) => Self::Train,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Parameter => "parameter",
            Self::Boundary => "boundary",
            Self::Station => "station",
            Self::Node => "node",
            Self::Signal => "signal",
            Self::Place => "place",
            Self::Segment => "segment",
            Self::Platform => "platform",
            Self::Stock => "stock",
            Self::Train => "train",
            Self::LoopVariable => "loop variable",
        }
    }
}
