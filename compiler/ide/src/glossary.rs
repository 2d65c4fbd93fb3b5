//! What each keyword and arrow means, and the arguments of the functions.

use rail_grammar::{Keyword, TokenKind, Unit};

use crate::View;
use crate::context::Context;

/// A way to write something, and its meaning in Markdown.
pub(crate) struct Entry {
    pub form: &'static str,
    pub meaning: &'static str,
}

/// The function call around the cursor.
pub struct Signature {
    pub label: String,
    pub meaning: &'static str,
    /// Each as it stands in the label, and what it is.
    pub arguments: Vec<(&'static str, &'static str)>,
    pub active: usize,
}

impl View<'_> {
    pub fn signature(&self, offset: u32) -> Option<Signature> {
        let context = Context::at(self.text(), offset)?;
        let (function, active) =
            context.groups.iter().rev().find_map(|group| Some((group.function?, group.commas)))?;
        let arguments = match function {
            Keyword::Transfer => {
                vec![
                    ("first", "The earlier arrival or departure."),
                    ("second", "The later arrival or departure."),
                ]
            }
            Keyword::Delay => {
                vec![("visit", "An arrival or a departure."), ("due", "The time from which it is late.")]
            }
            Keyword::Reverse => vec![("platform", "A platform, or a place of platforms.")],
            _ => {
                let count = (active >= 2).then_some(("count", "Which of the train's visits there, from 1."));
                let site = ("node", "A node, a platform or a place on the train's way.");
                [("train", "A train."), site].into_iter().chain(count).collect()
            }
        };
        let names: Vec<&str> = arguments.iter().map(|argument| argument.0).collect();
        let label = format!("{}({})", function.text(), names.join(", "));
        Some(Signature { label, meaning: keyword(function).meaning, arguments, active })
    }
}

pub(crate) fn token(kind: TokenKind) -> Option<Entry> {
    let (form, meaning) = match kind {
        TokenKind::Keyword(word) => return Some(keyword(word)),
        TokenKind::Track => ("A -- B", "The two ends of a segment. Trains may use it in both directions."),
        TokenKind::Arrow => {
            ("a -> b", "In a connection: and then. In a segment or a transition: in this direction only.")
        }
        TokenKind::BothWays => ("a <-> b", "From each segment on the left to each on the right, and back."),
        TokenKind::Unit(Unit::Percent) => ("5 %", "A number without a unit: `5 %` is 1/20."),
        TokenKind::DotDot => {
            ("1..3", "Counts up, with both ends. It is empty if the last is below the first.")
        }
        _ => return None,
    };
    Some(Entry { form, meaning })
}

pub(crate) fn keyword(keyword: Keyword) -> Entry {
    let (form, meaning) = match keyword {
        Keyword::Acceleration => (
            "acceleration 0.8 m/s²;",
            "How quickly the train gains speed. With this and `braking`, it comes to rest at its stops and \
             may wait only where it is at rest. Without them, its speed changes at once.",
        ),
        Keyword::And => ("a <= b and c <= d", "Both must hold. It binds tighter than `or`."),
        Keyword::Arrival => (
            "arrival(train, node)",
            "The time at which the train reaches the node, the far end of the platform, or any one of a \
             place. Naming it requires that this happens exactly once, which may decide the route. \
             `arrival(train, node, 2)` is the second of several.",
        ),
        Keyword::Boundary => (
            "boundary A, B;",
            "Where trains enter and leave the network. Any number of trains can wait here.",
        ),
        Keyword::Braking => (
            "braking 0.6 m/s²;",
            "How quickly the train loses speed. It needs `acceleration` too, and a length and a constant \
             speed for every segment on the train's way.",
        ),
        Keyword::Buffer => (
            "buffer 30 s;",
            "How long track stays blocked for other trains after one has released it. The model, a segment \
             and a train may each have one, and the largest counts.",
        ),
        Keyword::Closed => (
            "closed track from 22:00 to 28:00;",
            "No train holds these segments, platforms, nodes or places between the two times.",
        ),
        Keyword::Connection => (
            "connection A -> halt -> B;",
            "The nodes, platforms or places that the train visits, in order, starting at a boundary or on a \
             platform. It stops on the platforms, and may stop at the stations among them. If the last is \
             neither a boundary nor a platform, the train goes on to any boundary.",
        ),
        Keyword::Const => (
            "const name = value;",
            "Names a fixed value. `--set name=value` replaces it. `const gap = [2 km, 3 km];` declares \
             `gap[1]` and `gap[2]`.",
        ),
        Keyword::Constraint => (
            "constraint arrival(t, B) <= deadline;",
            "A condition that every timetable must meet. Each comparison may relate two times, or one time \
             and a bound, give or take a linear term in the parameters. `and` and `or` join them.",
        ),
        Keyword::Costs => (
            "prefer condition costs 5 min;",
            "What is added to the objective when the condition does not hold.",
        ),
        Keyword::Delay => (
            "delay(visit, due)",
            "How much later than `due` the visit is, or 0 if it is in time. It stands only in `minimize`.",
        ),
        Keyword::Departure => (
            "departure(train, node)",
            "The time at which the train's tail clears the node, or at which it sets off from the platform. \
             Naming it requires that this happens exactly once, which may decide the route. \
             `departure(train, node, 2)` is the second of several.",
        ),
        Keyword::Downto => {
            ("3 downto 1", "Counts down, with both ends. It is empty if the last is above the first.")
        }
        Keyword::Duration => ("param p: duration;", "The parameter is a span of time, as it is by default."),
        Keyword::Dwell => (
            "dwell 45 s;",
            "The least time for each stop that the connection lists, except where the train starts or ends.",
        ),
        Keyword::Facing => (
            "signal s facing a;",
            "The signal acts only on trains that come to it over these segments. For all others it is a \
             plain node.",
        ),
        Keyword::For => (
            "for i in 1..n { ... }",
            "Repeats the statements for each whole number of the range. Use `i` in indices: `t[i]`. `for s \
             in A, B { ... }` repeats them for each name.",
        ),
        Keyword::From => {
            ("closed track from 22:00 to 28:00;", "Trains must have left the track by this time.")
        }
        Keyword::Import => (
            "import \"network.rail\";",
            "Adds another file to the model, once. The path counts from this file's folder.",
        ),
        Keyword::In => (
            "param p in [low, high];\nfor i in 1..n { ... }",
            "Gives a parameter's bounds, or a loop's range or names.",
        ),
        Keyword::Length => (
            "length 200 m",
            "How long a segment or a train is. A train holds all the track under it, and stops only on a \
             platform that is at least as long.",
        ),
        Keyword::Minimize => (
            "minimize delay(arrival(t, B), 08:15);",
            "Adds to the objective, which the timetable makes as small as it can. All `minimize` and \
             `prefer` statements are summed.",
        ),
        Keyword::Node => {
            ("node junction;", "A point where segments meet. One train passes at a time, and none stops.")
        }
        Keyword::Number => {
            ("param share: number;", "The parameter has no unit, as for an unknown `supplement`.")
        }
        Keyword::Or => (
            "a <= b or b <= a",
            "One of the alternatives must hold. What a visit requires belongs to its own alternative.",
        ),
        Keyword::Param => (
            "param name in [low, high];",
            "An unknown duration, speed or number. The answer says for which values a timetable exists.",
        ),
        Keyword::Place => (
            "place central = track[1..2];",
            "A set of nodes, or of platforms. In a connection or a visit it means any one of them.",
        ),
        Keyword::Platform => (
            "platform name: a -- b length 250 m speed 60 km/h;",
            "A segment on which trains can stop, start, end and reverse. A train stops with its head at the \
             far end.",
        ),
        Keyword::Prefer => (
            "prefer wait(t, hub) >= 2 min costs 5 min;",
            "A condition that a timetable may break, at a price to the objective.",
        ),
        Keyword::Reverse => {
            ("reverse(platform)", "The train stops on the platform, and then leaves the way that it came.")
        }
        Keyword::Segment => (
            "segment name: A -- B takes 4 min;",
            "Track between two nodes that holds one train at a time; `A -> B` makes it one-way. It needs \
             `takes`, or `length` and `speed`. Inside a train, `segment name takes 5 min;` slows that train \
             there.",
        ),
        Keyword::Signal => (
            "signal name;",
            "A node before which any train may stand, while it goes on holding the track that it is on. \
             With `facing`, it acts in some directions only.",
        ),
        Keyword::Speed => (
            "speed 80 km/h",
            "The limit of a segment or of a train; the lower one counts. After `param v:`, it makes `v` an \
             unknown speed.",
        ),
        Keyword::Station => (
            "station name;",
            "A node that holds one train at a time. A train may stop here only if its connection lists it.",
        ),
        Keyword::Stock => (
            "stock name { length 200 m; speed 140 km/h; }",
            "Properties that trains share: `train t: name { ... }` has each one that it does not state \
             itself.",
        ),
        Keyword::Supplement => (
            "supplement 5 %;",
            "A share that is added to each of the train's running times, but not to its `dwell`.",
        ),
        Keyword::Takes => (
            "takes 90 s",
            "The time for a run over a segment or a move through a node. Where several times apply, the \
             step takes exactly the largest, unless the train may wait there.",
        ),
        Keyword::To => {
            ("closed track from 22:00 to 28:00;", "Trains may take the track again from this time on.")
        }
        Keyword::Train => (
            "train name { connection A -> B; }",
            "A train. It may start at any time from 0 on, and then runs as fast as it is allowed to. `train \
             b = a + 30 min;` is a copy of `a` that does everything that much later.",
        ),
        Keyword::Transfer => (
            "transfer(first, second)",
            "The time from the first visit to the second. It also requires that the first is not later.",
        ),
        Keyword::Transition => (
            "transition node: west <-> east takes 10 s;",
            "The moves that a node allows between its segments. A node with just two segments needs none. \
             Inside a train, it slows that train's move.",
        ),
        Keyword::Wait => (
            "wait(train, node)",
            "The time from the train's arrival at the node or platform to its departure.",
        ),
    };
    Entry { form, meaning }
}
