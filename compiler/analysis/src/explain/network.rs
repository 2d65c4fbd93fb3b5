//! Explanations of mistakes in the track network.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        GivenTwice, "Something is given twice",
        "A segment has each of `takes`, `length`, `speed` and `buffer` at most once. A train or a stock has \
         each property at most once. A train has one connection, and at most one time for each segment and each \
         move. A model has at most one `buffer` statement. A later value never replaces an earlier one.",
        small_line!("train t {\n    connection A -> B;\n    segment "), "west, east" => "west",
        " takes 5;\n    segment east takes 6;\n}"
    ),
    explain!(
        IncompleteSegment, "A segment lacks its running time",
        "A segment has `takes`, or `length` and `speed`, or all three. With all three, a train needs the \
         longer of the two times.",
        "boundary A, B;\nsegment a: A -- B length 2 km", "" => " speed 80 km/h", ";"
    ),
    explain!(
        SegmentToItself, "A segment joins a node to itself",
        "A segment has two different ends, so that a direction on it can be named. Split a loop of track with \
         a node.",
        "boundary A;\nnode x;\nsegment stem: A -- x takes 2;\n",
        "segment out: x -- x takes 6;\ntransition x: stem <-> out;" =>
        "node far;\nsegment out: x -- far takes 3;\nsegment back: far -- x takes 3;\ntransition x: stem <-> out, back;"
    ),
    explain!(
        TransitionAtBoundary, "A boundary has a transition",
        "Trains enter and leave the network at a boundary, and never pass through one. Where they do pass, \
         declare a `node`, a `station` or a `signal`.",
        "boundary A, B;\n", "boundary" => "station",
        " halt;\nsegment west: A -- halt takes 3;\nsegment east: halt -- B takes 4;\ntransition halt: west <-> east takes 1;"
    ),
    explain!(
        SegmentNotAtNode, "A transition names a segment that does not end at its node",
        "A transition says how trains cross one node, from one segment that ends there to another.",
        small_line!("segment direct: A -- B takes 9;\ntransition halt: west <-> "), "direct" => "east", ";"
    ),
    explain!(
        MoveToItself, "A transition leads from a segment back onto it",
        "A move leads on to another segment, so no segment stands on both sides of an arrow. A train turns \
         back only on a platform, where its connection says `reverse(...)`.",
        small_line!("transition halt: west <-> "), "west, east" => "east", ";"
    ),
    explain!(
        RepeatedMove, "A move is declared twice",
        "Each move from one segment to another through a node is declared once, so that it has one duration. \
         `<->` declares both directions; to give them different times, write two transitions with `->`.",
        small_line!("transition halt: west "), "<->" => "->", " east takes 1;\ntransition halt: east -> west takes 2;"
    ),
    explain!(
        JunctionWithoutTransition, "A junction has no transition",
        "A node with exactly two segments joins them by itself. Where three or more meet, only you know which \
         lead into which: at a set of points, a train can go from the stem to either branch, but not from one \
         branch to the other.",
        "boundary A, B, C;\nnode points;\nsegment stem: A -- points takes 2;\nsegment left: points -- B takes 3;\n\
         segment right: points -- C takes 3;",
        "" => "\ntransition points: stem <-> left, right;"
    ),
    explain!(
        MixedPlace, "A place mixes boundaries, inner nodes and platforms",
        "A place stands for any one of its members. Trains use boundaries, inner nodes and platforms in \
         different ways, so all members of a place are of one of these three kinds.",
        small_line!("place ends = A, "), "halt" => "B", ";"
    ),
    explain!(
        FacingElsewhere, "A signal faces a segment that does not end at it",
        "After `facing` stand the segments over which trains come to the signal. It acts on those trains, and \
         is a plain node for all others. With several signals in one statement, each segment ends at one of them.",
        "boundary A, B;\nnode x;\nsignal home facing ", "far" => "approach",
        ";\nsegment approach: A -- home takes 3;\nsegment near: home -- x takes 1;\nsegment far: x -- B takes 2;"
    ),
    explain!(
        ClosedBoundary, "A closure names a boundary",
        "A closure keeps trains from holding a segment, a platform or an inner node. A boundary is outside the \
         network and no train holds it, so close the segments that lead to it.",
        small_line!("closed "), "A" => "west", " from 10 to 20;"
    ),
    explain!(
        BackwardClosure, "A closure ends before it begins",
        "Its end must be no earlier than its start, for all values that their parameters are declared to have. \
         Clock times do not wrap round: four in the morning of the next day is `28:00`.",
        "boundary A, B;\nsegment a: A -- B takes 2 min;\nclosed a from 22:00 to ", "04:00" => "28:00", ";"
    ),
];
