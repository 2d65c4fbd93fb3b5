//! Explanations of mistakes with trains and constraints.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        NoConnection, "A train has no connection",
        "Each train has exactly one `connection`: the boundary or platform where it starts, what it must \
         visit in order, and usually the boundary or platform where it ends.",
        small_line!("train t { "), "" => "connection A -> B; ", "segment west takes 9; }"
    ),
    explain!(
        StartNotBoundary, "A connection starts neither in a boundary nor on a platform",
        "A train enters the network at a boundary, where it waits without holding any track, or it starts on \
         a `platform`. It cannot start in a `station`, which is a node and has no room to stand.",
        small_line!("train t { connection "), "" => "A -> ", "halt -> B; }"
    ),
    explain!(
        BoundaryInConnection, "A boundary stands in the middle of a connection",
        "A train that reaches a boundary has left the network, so only the first and the last entry of a \
         connection can be one. A train that turns back does so on a platform, with `reverse(...)`.",
        "boundary A;\nnode x;\nsegment line: A -- x takes 3;\n",
        "boundary B;\nsegment stub: x -- B takes 1;\ntrain t { connection A -> B -> A; }" =>
        "node B;\nplatform stub: x -- B takes 1;\ntrain t { connection A -> reverse(stub) -> A; }"
    ),
    explain!(
        ImpossibleReversal, "A train cannot reverse there",
        "A train reverses while it stands on a platform that it may use in both directions. So `reverse(...)` \
         names a platform, or a place of platforms, that is not one-way. It is never the first entry: a train \
         that starts on a platform may leave it in either direction.",
        "boundary A;\nnode x, end;\nsegment line: A -- x takes 3;\n",
        "segment stub: x -- end takes 1;\ntrain t { connection A -> reverse(end) -> A; }" =>
        "platform stub: x -- end takes 1;\ntrain t { connection A -> reverse(stub) -> A; }"
    ),
    explain!(
        OneRate, "A train has only one of `acceleration` and `braking`",
        "A train has both rates, from its own statements or its stock's, or it has neither and changes its \
         speed at once.",
        "boundary A, B;\nsegment a: A -- B length 2 km speed 80 km/h;\ntrain t { connection A -> B; acceleration 0.8 m/s²; ",
        "" => "braking 0.6 m/s²; ", "}"
    ),
    explain!(
        BrakingUnknown, "A train that brakes needs lengths and constant speeds",
        "The running times of a train with `acceleration` and `braking` follow from distances and speed limits. \
         So every segment that it may use has a `length` and a constant `speed`, and its own speed is a constant \
         too. To ask how much slower it may run, give it an unknown `supplement`.",
        "boundary A, B;\nsegment a: A -- B ", "takes 2 min" => "length 2 km speed 80 km/h",
        ";\ntrain t { connection A -> B; acceleration 0.8 m/s²; braking 0.6 m/s²; }"
    ),
    explain!(
        CyclicCopy, "A train is a copy of itself",
        "A copy may be made of a copy, but the chain must end at a train with a body of its own. In a loop, \
         declare the first train outside it, and start the loop at the second.",
        small_line!(), "train t[1] = t[3] + 30;" => "train t[1] { connection A -> B; }",
        "\nfor i in 2..3 { train t[i] = t[i - 1] + 30; }"
    ),
    explain!(
        MoveNotAllowed, "A train times a move that the network does not allow",
        "A `transition` inside a train only slows that train down. The network's transitions decide which \
         moves exist, and in which directions.",
        small_line!("transition halt: west -> east;\ntrain t {\n    connection A -> B;\n    transition halt: west "),
        "<->" => "->", " east takes 2;\n}"
    ),
    explain!(
        NoRoute, "A train has no route",
        "No way over the segments and transitions visits the entries of the connection in order and then \
         comes to an end. Trains reverse only at `reverse(...)`, keep to the direction of one-way segments, \
         stop only on platforms that they fit, do not pass through boundaries, and pass a node that their \
         connection lists only when it is that node's turn.",
        small_line!("transition halt: west "), "->" => "<->", " east;\ntrain t { connection B -> halt -> A; }"
    ),
    explain!(
        TrainTooLong, "A train is longer than its platform or its way",
        "A train may be longer than any segment. But it stops, starts and reverses only on a platform that is at \
         least as long as itself, and its way from its start to its end, or to where it reverses, is no shorter.",
        "boundary A, B;\nsegment a: A -- B length 500 m speed 80 km/h;\ntrain t { connection A -> B; length ",
        "700 m" => "400 m", "; }"
    ),
    explain!(
        UnsupportedComparison, "A comparison combines visits in a way that cannot be solved",
        "With everything moved to one side, a comparison may add one visit and subtract one, beside any \
         constants and parameters. `wait` and `transfer` each count as two visits. To bound a sum of times, \
         bound each by a parameter, and then the sum of the parameters.",
        small_line!("train t { connection A -> halt -> B; }\ntrain u { connection A -> halt -> B; }\n"),
        "constraint wait(t, halt) + wait(u, halt) >= 5;" =>
        "param first, second;\nconstraint wait(t, halt) >= first;\nconstraint wait(u, halt) >= second;\nconstraint first + second >= 5;"
    ),
    explain!(
        ImpossibleVisit, "A constraint names a visit that no route has",
        "A visit that a constraint names must happen, so some route of the train must have it. A train only \
         departs from its first boundary, and only arrives at its last.",
        small_line!("train t { connection A -> B; }\nconstraint "), "departure" => "arrival", "(t, B) <= 20;"
    ),
    explain!(
        AmbiguousVisit, "A constraint names a visit that happens twice",
        "A visit that a constraint names must happen exactly once, unless it has a count. At a node, platform \
         or place that stands twice in the train's connection, say which time is meant: `arrival(t, top, 2)`.",
        "boundary A, B;\nnode x;\nstation top;\nsegment a: A -- x takes 1;\nsegment up: x -- top takes 2;\n\
         segment down: top -- x takes 2;\nsegment b: x -- B takes 1;\ntransition x: a, down -> up, b;\n\
         train t { connection A -> top -> top -> B; }\nconstraint arrival(t, ",
        "top" => "top, 2", ") <= 20;"
    ),
    explain!(
        InvalidCount, "The count of a visit is not a whole number from 1",
        "`arrival(t, n, 2)` is the second time that `t` arrives at `n`. The count is a constant, and starts at 1.",
        small_line!("train t { connection A -> B; }\nconstraint arrival(t, halt, "), "0" => "1", ") <= 20;"
    ),
    explain!(
        NegativeCost, "A delay or a broken preference is rewarded",
        "In the objective a `delay` has a factor of at least 0, and a `prefer` costs at least 0. A visit by \
         itself may have any factor, so `minimize -departure(t, A);` makes a train leave as late as it can.",
        small_line!("train t { connection A -> B; }\nminimize "), "-" => "", "delay(arrival(t, B), 5);"
    ),
    explain!(
        Infeasible, "No timetable meets the constraints",
        "The model is well formed, so `railc check` accepts it, but for no value of the parameters can the \
         marked constraints be met together. Loosen one of them, or replace its bound by a parameter: the \
         answer then says how far it must give way.",
        "boundary A, B;\nsegment a: A -- B takes 5;\ntrain up { connection A -> B; }\ntrain down { connection B -> A; }\n\
         constraint arrival(up, B) <= 7;\n",
        "constraint arrival(down, A) <= 7;" => "param finish;\nconstraint arrival(down, A) <= finish;"
    ),
];
