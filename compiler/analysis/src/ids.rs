//! How the queries refer to declared things and to places in the source.

use rail_grammar::LocalSpan;
use rail_model::{NodeId, ParameterId, PlaceId, SegmentId, TrainId};

/// A node or a platform. A plain [`Site`] is a place in the source.
pub(crate) type TrackSite = rail_model::Site;

/// What a name stands for. The numbers are positions in the lists of the scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Constant(u32),
    /// A parameter that `--set` has fixed.
    Fixed(u32),
    Parameter(ParameterId),
    Node(NodeId),
    Place(PlaceId),
    /// A platform too.
    Segment(SegmentId),
    Stock(StockId),
    Train(TrainId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StockId(pub u32);

/// What a connection or a visit may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stop {
    Site(TrackSite),
    Place(PlaceId),
}

/// A position among the program's statements. Edits shift it, so what should outlive them holds none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StatementId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub statement: StatementId,
    pub span: LocalSpan,
}

impl StatementId {
    pub fn at(self, span: LocalSpan) -> Site {
        Site { statement: self, span }
    }
}

macro_rules! symbol_from {
    ($($id:ty => $variant:ident),*) => {$(
        impl From<$id> for Symbol {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        }
    )*};
}

symbol_from!(
    ParameterId => Parameter, NodeId => Node, PlaceId => Place, SegmentId => Segment, StockId => Stock,
    TrainId => Train
);

impl From<TrackSite> for Symbol {
    fn from(site: TrackSite) -> Self {
        match site {
            TrackSite::Node(id) => Self::Node(id),
            TrackSite::Platform(id) => Self::Segment(id),
        }
    }
}

impl From<Stop> for Symbol {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Site(site) => site.into(),
            Stop::Place(id) => Self::Place(id),
        }
    }
}
