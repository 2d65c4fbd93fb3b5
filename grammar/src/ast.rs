//! The syntax tree.
//!
//! Spans count from the start of the enclosing top-level item, so an edit elsewhere in the file leaves an
//! item's tree equal to what it was. Depth is bounded by [`limits`](crate::limits), so recursion is safe.
//! Wherever a [`Broken`] statement or an [`ExprKind::Error`] stands, a syntax error has been reported.

use std::sync::Arc;

use crate::{Keyword, LocalSpan, Span, Unit};

/// An item that stands directly in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TopLevel {
    /// Where the item's first token starts. Every [`LocalSpan`] inside counts from here.
    pub offset: u32,
    pub item: Arc<Item>,
}

impl TopLevel {
    pub fn span(&self) -> Span {
        self.item.span.at(self.offset)
    }
}

/// A statement of a file, or of a loop outside any train.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    /// From the keyword to the closing `;` or `}`.
    pub span: LocalSpan,
    /// The `///` lines before it, without their slashes.
    pub doc: Option<Arc<str>>,
    pub kind: ItemKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    /// Never inside a loop.
    Import(Import),
    /// Never inside a loop.
    Const(Const),
    Param(Param),
    Nodes(Nodes),
    Place(Place),
    Segment(Segment),
    Transition(Transition),
    /// `buffer 30 s;`
    Buffer(Expr),
    Closed(Closed),
    Stock(Stock),
    Train(Train),
    Copy(TrainCopy),
    Constraint(Condition),
    Prefer(Prefer),
    Minimize(Expr),
    For(For<Item>),
    Broken(Broken),
}

/// A statement inside a train or a stock.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub span: LocalSpan,
    pub kind: PartKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PartKind {
    Connection(Vec<Entry>),
    Property(Property),
    Segment { names: Vec<Name>, takes: Expr },
    Transition(Transition),
    For(For<Part>),
    Broken(Broken),
}

/// `name` or `reverse(name)`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub span: LocalSpan,
    pub name: Name,
    pub reverses: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub kind: PropertyKind,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PropertyKind {
    Length,
    Speed,
    Acceleration,
    Braking,
    Supplement,
    Dwell,
    Buffer,
}

impl PropertyKind {
    pub fn keyword(self) -> Keyword {
        match self {
            Self::Length => Keyword::Length,
            Self::Speed => Keyword::Speed,
            Self::Acceleration => Keyword::Acceleration,
            Self::Braking => Keyword::Braking,
            Self::Supplement => Keyword::Supplement,
            Self::Dwell => Keyword::Dwell,
            Self::Buffer => Keyword::Buffer,
        }
    }
}

/// A statement, or a whole block, that could not be understood.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Broken {
    /// What kind of statement it was meant to be, if that is known. Text that was left unread counts as
    /// an `import`, since it may declare anything.
    pub keyword: Option<Keyword>,
    /// The names that it may have declared, with any indices.
    pub declares: Vec<Ident>,
    /// Every identifier in it.
    pub mentions: Vec<Ident>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Import {
    /// As written between the quotes.
    pub path: Arc<str>,
    /// Includes the quotes.
    pub path_span: LocalSpan,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Const {
    pub name: Ident,
    pub value: ConstValue,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConstValue {
    Single(Expr),
    /// `[a, b]`, which declares `name[1]` and `name[2]`. Never empty.
    List(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Param {
    pub names: Vec<Name>,
    pub kind: ParamKind,
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ParamKind {
    Duration,
    Speed,
    Number,
}

/// `[low, high]`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub span: LocalSpan,
    pub low: Expr,
    pub high: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Nodes {
    pub kind: NodeKind,
    pub names: Vec<Name>,
    /// The segments after `facing`. Only signals have any.
    pub facing: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Boundary,
    Station,
    Node,
    Signal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub name: Name,
    pub nodes: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    pub name: Name,
    /// `platform` and not `segment`.
    pub is_platform: bool,
    pub ends: [Name; 2],
    /// `->` and not `--`.
    pub one_way: bool,
    /// In the order written, repeats included.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attribute {
    /// The keyword and the value.
    pub span: LocalSpan,
    pub kind: AttributeKind,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeKind {
    Takes,
    Length,
    Speed,
    Buffer,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub node: Name,
    pub from: Vec<Name>,
    /// `<->` and not `->`.
    pub both_ways: bool,
    pub arrow_span: LocalSpan,
    pub to: Vec<Name>,
    pub takes: Option<Expr>,
}

/// `closed names from start to end;`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closed {
    pub names: Vec<Name>,
    pub from: Expr,
    pub to: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stock {
    pub name: Name,
    /// Only [`PartKind::Property`] and [`PartKind::Broken`].
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Train {
    pub name: Name,
    pub stock: Option<Name>,
    pub parts: Vec<Part>,
}

/// `train name = original + shift;`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TrainCopy {
    pub name: Name,
    pub original: Name,
    pub shift: Expr,
}

/// `prefer condition costs value;`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Prefer {
    pub condition: Condition,
    pub costs: Expr,
}

/// Alternatives joined by `or`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub span: LocalSpan,
    /// Never empty.
    pub alternatives: Vec<Alternative>,
}

/// Constraints joined by `and`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub span: LocalSpan,
    /// Never empty.
    pub constraints: Vec<Constraint>,
}

/// `first op expr op expr ...`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub span: LocalSpan,
    pub first: Expr,
    /// Never empty.
    pub rest: Vec<Operand<Comparison>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessEqual,
    Equal,
    GreaterEqual,
    Greater,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct For<T> {
    pub variable: Ident,
    pub over: Over,
    pub body: Vec<T>,
}

/// What a loop's variable stands for in turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Over {
    Range(Box<Range>),
    /// Never empty.
    Names(Vec<Name>),
}

/// `first..last` or `first downto last`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub span: LocalSpan,
    pub first: Expr,
    pub descending: bool,
    pub last: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ident {
    /// Includes the quotes, if there are any.
    pub span: LocalSpan,
    /// Without quotes, and in NFC. [`spell`](crate::spell) turns it back into source text.
    pub text: Arc<str>,
}

/// `base` or `base[index, ...]`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub span: LocalSpan,
    pub base: Ident,
    pub indices: Vec<Index>,
}

/// The parser allows a range in any name, also where only one name makes sense.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    Single(Expr),
    Range(Box<Range>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    pub span: LocalSpan,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    Literal(Literal),
    Name(Name),
    Visit(Box<Visit>),
    Wait(Box<Wait>),
    Transfer(Box<[Visit; 2]>),
    /// The parser allows it in any expression.
    Delay(Box<Delay>),
    Negate(Box<Expr>),
    Parenthesized(Box<Expr>),
    /// Operators of one precedence, to be applied from left to right. Flat, so that length adds no depth.
    Chain {
        first: Box<Expr>,
        rest: Vec<Operand<Operator>>,
    },
    Error,
}

/// An operator and the expression after it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operand<Op> {
    pub op: Op,
    pub op_span: LocalSpan,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// The exact value `digits / 10^decimals`, in `unit`. A clock time is given in seconds, and so is a
/// duration of several parts such as `3 min 30 s`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// ASCII digits only, at least one.
    pub digits: Box<str>,
    pub decimals: u32,
    pub unit: Option<Unit>,
    pub is_clock_time: bool,
}

/// `arrival(train, node)` or `departure(train, node)`, perhaps with a count after the node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Visit {
    pub span: LocalSpan,
    pub kind: VisitKind,
    pub train: Name,
    pub node: Name,
    pub count: Option<Box<Expr>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VisitKind {
    Arrival,
    Departure,
}

/// `wait(train, node)`, perhaps with a count after the node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wait {
    pub train: Name,
    pub node: Name,
    pub count: Option<Box<Expr>>,
}

/// `delay(visit, due)`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Delay {
    pub visit: Visit,
    pub due: Expr,
}
