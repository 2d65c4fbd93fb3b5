//! Tokens, keywords and units.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// No token other than a comment stands before it on its line.
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// A word that is not reserved is a keyword only where it acts as one.
    Keyword(Keyword),
    /// With or without quotes.
    Name,
    Number,
    /// Only after a number on the same line.
    Unit(Unit),
    Clock,
    /// The path after `import`.
    String,
    Semicolon,
    Comma,
    Colon,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Plus,
    Minus,
    Star,
    Slash,
    /// `--`
    Track,
    /// `->`
    Arrow,
    /// `<->`
    BothWays,
    DotDot,
    Less,
    LessEqual,
    Equal,
    EqualEqual,
    GreaterEqual,
    Greater,
    LineComment,
    DocComment,
    BlockComment,
    /// Text that is no part of the language.
    Unknown,
    /// Never from the lexer: it takes the place of a value whose mistake has been reported.
    Mistyped,
    /// Never from the lexer: it takes the place of the numbers and units of `3 min 30 s`.
    Duration,
}

impl TokenKind {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::DocComment | Self::BlockComment)
    }

    /// The plain spelling of a keyword or symbol.
    pub fn spelling(self) -> Option<&'static str> {
        Some(match self {
            Self::Keyword(keyword) => keyword.text(),
            Self::Semicolon => ";",
            Self::Comma => ",",
            Self::Colon => ":",
            Self::OpenParen => "(",
            Self::CloseParen => ")",
            Self::OpenBracket => "[",
            Self::CloseBracket => "]",
            Self::OpenBrace => "{",
            Self::CloseBrace => "}",
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Star => "*",
            Self::Slash => "/",
            Self::Track => "--",
            Self::Arrow => "->",
            Self::BothWays => "<->",
            Self::DotDot => "..",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Equal => "=",
            Self::EqualEqual => "==",
            Self::GreaterEqual => ">=",
            Self::Greater => ">",
            _ => return None,
        })
    }

    pub(crate) fn keyword(self) -> Option<Keyword> {
        match self {
            Self::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Whether it is a name, or a keyword that would be a name in another place.
    pub(crate) fn is_word(self) -> bool {
        self == Self::Name || self.keyword().is_some_and(|keyword| !keyword.is_reserved())
    }

    pub fn is_comparison(self) -> bool {
        use TokenKind::*;
        matches!(self, Less | LessEqual | Equal | EqualEqual | GreaterEqual | Greater)
    }

    /// Whether it is a clock time, or a unit other than `%`.
    pub fn ends_abstract_time(self) -> bool {
        matches!(self, Self::Unit(_) | Self::Clock) && self != Self::Unit(Unit::Percent)
    }

    /// Whether a new statement may start after it.
    pub(crate) fn ends_statement(self) -> bool {
        matches!(self, Self::Semicolon | Self::OpenBrace | Self::CloseBrace)
    }

    /// Whether a value may end with it, so that a `-` after it subtracts.
    pub(crate) fn ends_value(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Number | Unit(_) | Clock | Duration | Mistyped | CloseParen | CloseBracket)
    }
}

macro_rules! spelled {
    ($name:ident { $($variant:ident = $text:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            pub fn from_text(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

spelled!(Keyword {
    Acceleration = "acceleration",
    And = "and",
    Arrival = "arrival",
    Boundary = "boundary",
    Braking = "braking",
    Buffer = "buffer",
    Closed = "closed",
    Connection = "connection",
    Const = "const",
    Constraint = "constraint",
    Costs = "costs",
    Delay = "delay",
    Departure = "departure",
    Downto = "downto",
    Duration = "duration",
    Dwell = "dwell",
    Facing = "facing",
    For = "for",
    From = "from",
    Import = "import",
    In = "in",
    Length = "length",
    Minimize = "minimize",
    Node = "node",
    Number = "number",
    Or = "or",
    Param = "param",
    Place = "place",
    Platform = "platform",
    Prefer = "prefer",
    Reverse = "reverse",
    Segment = "segment",
    Signal = "signal",
    Speed = "speed",
    Station = "station",
    Stock = "stock",
    Supplement = "supplement",
    Takes = "takes",
    To = "to",
    Train = "train",
    Transfer = "transfer",
    Transition = "transition",
    Wait = "wait",
});

spelled!(Unit {
    Second = "s",
    Minute = "min",
    Hour = "h",
    Metre = "m",
    Kilometre = "km",
    Mile = "mi",
    Foot = "ft",
    MetresPerSecond = "m/s",
    KilometresPerHour = "km/h",
    MilesPerHour = "mph",
    MetresPerSecondSquared = "m/s²",
    Percent = "%",
});

impl Keyword {
    /// Whether it is a keyword wherever it stands. The others are keywords only where no name can be meant.
    pub fn is_reserved(self) -> bool {
        use Keyword::*;
        let of_statements = matches!(self, Buffer | Closed | Minimize | Platform | Prefer | Stock);
        let of_trains = matches!(self, Acceleration | Braking | Dwell | Reverse | Supplement);
        let inside = matches!(self, And | Costs | Delay | Facing | From | Number | Or | To);
        !(of_statements || of_trains || inside)
    }

    /// The keyword that `text` is wherever it stands.
    pub fn reserved(text: &str) -> Option<Self> {
        Self::from_text(text).filter(|keyword| keyword.is_reserved())
    }

    /// Whether a statement outside a train can start with it.
    pub fn starts_item(self) -> bool {
        use Keyword::*;
        self.declares()
            || matches!(self, Import | Transition | Buffer | Closed | Constraint | Prefer | Minimize | For)
    }

    /// Whether a statement inside a train can start with it.
    pub fn starts_part(self) -> bool {
        use Keyword::*;
        self.is_property() || matches!(self, Connection | Segment | Transition | For)
    }

    pub(crate) fn is_only_for_files(self) -> bool {
        matches!(self, Self::Import | Self::Const)
    }

    pub(crate) fn is_only_for_trains(self) -> bool {
        self.starts_part() && !self.starts_item()
    }

    /// Whether a statement inside a stock can start with it.
    pub fn is_property(self) -> bool {
        use Keyword::*;
        matches!(self, Length | Speed | Acceleration | Braking | Supplement | Dwell | Buffer)
    }

    /// Whether a statement that starts with it may have a block.
    pub fn opens_block(self) -> bool {
        matches!(self, Self::Train | Self::Stock | Self::For)
    }

    /// Whether it is written like a function: `wait(t, n)`.
    pub fn is_function(self) -> bool {
        matches!(self, Self::Arrival | Self::Departure | Self::Wait | Self::Transfer | Self::Delay)
    }

    /// Whether an item that starts with it declares names.
    pub fn declares(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Const | Param | Boundary | Station | Node | Signal | Place | Segment | Platform | Stock | Train
        )
    }
}

impl Unit {
    /// The unit's size in seconds and metres, as numerator and denominator.
    pub fn size(self) -> (u32, u32) {
        match self {
            Self::Second | Self::Metre | Self::MetresPerSecond | Self::MetresPerSecondSquared => (1, 1),
            Self::Minute => (60, 1),
            Self::Hour => (3600, 1),
            Self::Kilometre => (1000, 1),
            Self::Mile => (201_168, 125),
            Self::Foot => (381, 1250),
            Self::Percent => (1, 100),
            Self::KilometresPerHour => (5, 18),
            Self::MilesPerHour => (1397, 3125),
        }
    }

    /// Whether a number with the unit `next` may follow in one literal, as in `3 min 30 s`.
    pub(crate) fn may_precede(self, next: Self) -> bool {
        matches!((self, next), (Self::Hour, Self::Minute | Self::Second) | (Self::Minute, Self::Second))
    }

    /// The exponents of time and of length.
    pub fn dimension(self) -> (i8, i8) {
        match self {
            Self::Second | Self::Minute | Self::Hour => (1, 0),
            Self::Metre | Self::Kilometre | Self::Mile | Self::Foot => (0, 1),
            Self::MetresPerSecondSquared => (-2, 1),
            Self::Percent => (0, 0),
            Self::MetresPerSecond | Self::KilometresPerHour | Self::MilesPerHour => (-1, 1),
        }
    }
}
