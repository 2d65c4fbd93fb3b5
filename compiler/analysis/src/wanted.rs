//! What a name must be where it stands, and the record of one that is not declared.

use std::sync::Arc;

use rail_grammar::{LocalSpan, spell};

use crate::words::{base_of, spelled};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Value,
    /// It accepts parameters too, which get a message of their own.
    Constant,
    Node,
    /// A member of a place.
    Site,
    Stop,
    Segment,
    /// What can be closed.
    Track,
    Stock,
    Train,
    /// In the list of a loop: anything but a constant.
    Listed,
}

impl Wanted {
    pub fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::Constant)
    }

    /// Reads well after "a" and "no".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Value => "constant or parameter",
            Self::Constant => "constant",
            Self::Node => "node",
            Self::Site => "node or platform",
            Self::Stop => "node, platform or place",
            Self::Segment => "segment",
            Self::Track => "segment, platform, node or place",
            Self::Stock => "stock",
            Self::Train => "train",
            Self::Listed => "piece of track, train, stock or parameter",
        }
    }

    /// How to declare such a name.
    pub fn declaration(self, name: &str) -> String {
        let constant = match base_of(name) {
            base if base == name => format!("`const {} = ...;`", spell(base)),
            base => format!("`const {} = [...];`", spell(base)),
        };
        let name = spelled(name);
        match self {
            Self::Value => format!("`param {name};` if it is unknown, or {constant}"),
            Self::Constant => constant,
            Self::Node | Self::Site | Self::Stop | Self::Listed => {
                format!("`station {name};` (or `boundary`, `node`, `signal`)")
            }
            Self::Segment | Self::Track => format!("`segment {name}: ... -- ... takes ...;`"),
            Self::Stock => format!("`stock {name} {{ length ...; }}`"),
            Self::Train => format!("`train {name} {{ connection ...; }}`"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UnknownName {
    pub name: String,
    pub wanted: Wanted,
    /// Of the name without its indices.
    pub base_span: LocalSpan,
    /// Those that could stand in its place.
    pub loop_variables: Vec<Arc<str>>,
    /// Names that its statement has already, and must not have twice.
    pub taken: Vec<Arc<str>>,
}

impl UnknownName {
    pub fn new(name: &str, wanted: Wanted) -> Self {
        let (name, base_span) = (name.to_owned(), LocalSpan::default());
        Self { name, wanted, base_span, loop_variables: Vec::new(), taken: Vec::new() }
    }
}
