//! What analysis refuses, so that no input takes long or fills the memory. See `docs/limits.md`.

use rail_grammar::Excess;
use rail_grammar::limits::{MAX_MODEL_COMPARISONS, MAX_MODEL_NAMES, MAX_MODEL_STATEMENTS};

use crate::code::Code;
use crate::message::Message;
use crate::words::grouped;

/// Bits in the numerator or the denominator of a computed number: about 1,200 digits.
pub(crate) const MAX_NUMBER_BITS: usize = 4096;
/// The count of a visit. Whatever reads a system may need a state for each number up to it.
pub(crate) const MAX_COUNT: u32 = 1_000;
/// Messages shown for one model.
pub(crate) const MAX_MESSAGES: usize = 100;
/// Mistakes that one pass records. Some merge into one message, so there are more than are shown.
pub(crate) const MAX_PROBLEMS: usize = 5_000;

/// Something that is counted over the whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Files,
    TextBytes,
    Statements,
    Declarations,
    ConstantChain,
    Iterations,
    Steps,
    Moves,
    Comparisons,
    Closures,
    CostTerms,
    RouteSearch,
    DistinctRoutes,
    AllRoutes,
    Events,
    Variants,
}

pub(crate) fn number_too_large() -> Message {
    let title =
        format!("a number is over the limit of {} bits, about 1,200 digits", grouped(MAX_NUMBER_BITS as u64));
    Message::new(title, "the limit is passed here")
        .help("numbers are kept exact, as fractions; use smaller or rounder ones")
}

impl Limit {
    pub const ALL: [Self; 16] = [
        Self::Files,
        Self::TextBytes,
        Self::Statements,
        Self::Declarations,
        Self::ConstantChain,
        Self::Iterations,
        Self::Steps,
        Self::Moves,
        Self::Comparisons,
        Self::Closures,
        Self::CostTerms,
        Self::RouteSearch,
        Self::DistinctRoutes,
        Self::AllRoutes,
        Self::Events,
        Self::Variants,
    ];

    pub fn most(self) -> u64 {
        self.describe().0
    }

    pub fn code(self) -> Code {
        match self {
            Self::Declarations => Code::TooManyDeclarations,
            Self::Iterations => Code::TooManyIterations,
            Self::RouteSearch | Self::DistinctRoutes | Self::AllRoutes | Self::Events | Self::Variants => {
                Code::RoutesTooLarge
            }
            _ => Code::ModelTooLarge,
        }
    }

    pub fn message(self) -> Message {
        let (most, what) = self.describe();
        let help = match self {
            Self::Files | Self::TextBytes | Self::Statements => "model a smaller part of the railway",
            Self::ConstantChain => "work out some of the constants, and write down their values",
            Self::RouteSearch | Self::DistinctRoutes | Self::AllRoutes | Self::Events => {
                "use fewer trains or shorter connections, or leave fewer ways open with one-way transitions"
            }
            Self::Variants => {
                "leave the train fewer ways to choose from, with one-way segments or more entries in its connection"
            }
            _ => "check the ends of the ranges, or model a smaller part of the railway",
        };
        let title = format!("the model is over the limit of {} {what}", grouped(most));
        Message::new(title, "the limit is passed here").help(help)
    }

    fn describe(self) -> (u64, &'static str) {
        match self {
            Self::Files => (20_000, "files"),
            Self::TextBytes => (rail_grammar::limits::MAX_TEXT_BYTES as u64, "bytes of text"),
            Self::Statements => (MAX_MODEL_STATEMENTS as u64, "top-level statements"),
            Self::Declarations => (MAX_MODEL_NAMES as u64, "declared names"),
            Self::ConstantChain => (10_000, "constants in one chain of definitions"),
            Self::Iterations => (1_000_000, "loop iterations"),
            Self::Steps => (10_000_000, "steps of evaluation"),
            Self::Moves => (1_000_000, "moves in transitions"),
            Self::Comparisons => (MAX_MODEL_COMPARISONS as u64, "comparisons in constraints"),
            Self::Closures => (10_000, "closures"),
            Self::CostTerms => (400_000, "terms in the objective"),
            Self::RouteSearch => (4_000_000, "runs and moves searched for routes"),
            Self::DistinctRoutes => (2_000_000, "runs and moves in different route graphs"),
            Self::AllRoutes => (10_000_000, "runs and moves in the route graphs of all trains"),
            Self::Events => (4_000_000, "events in the journeys of different trains"),
            Self::Variants => (500_000, "positions and speeds of one long or braking train"),
        }
    }
}

impl From<Excess> for Limit {
    fn from(excess: Excess) -> Self {
        match excess {
            Excess::Statements => Self::Statements,
            Excess::Comparisons => Self::Comparisons,
            Excess::Names => Self::Declarations,
        }
    }
}

/// How much of each limit is used up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Usage([u32; Limit::ALL.len()]);

impl Usage {
    pub fn spend(&mut self, limit: Limit, amount: u64) -> Result<(), Limit> {
        let used = &mut self.0[limit as usize];
        *used = used.saturating_add(u32::try_from(amount).unwrap_or(u32::MAX));
        if u64::from(*used) > limit.most() { Err(limit) } else { Ok(()) }
    }

    pub fn absorb(&mut self, other: &Self) -> Result<(), Limit> {
        Limit::ALL.into_iter().try_for_each(|limit| self.spend(limit, other.0[limit as usize].into()))
    }
}
