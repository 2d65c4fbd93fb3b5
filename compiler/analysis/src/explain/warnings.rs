//! Explanations of the warnings.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        UnusedParameter, "A parameter is never used",
        "No duration, speed or constraint depends on it, so the answer allows it every value. Often the \
         constraint that should use it is missing.",
        small_line!("param finish;\ntrain t { connection A -> B; }"), "" => "\nconstraint arrival(t, B) <= finish;"
    ),
    explain!(
        UnusedConstant, "A constant is never used",
        "Nothing depends on it, so changing it, in the file or with `--set`, changes nothing. Constants of \
         imported files get no warning.",
        small_line!("const N = 3;\nfor i in 1.."), "3" => "N", " { train t[i] { connection A -> B; } }"
    ),
    explain!(
        UnconnectedNode, "A node has no segment",
        "No train can reach a node at which no segment ends. Often a segment is missing, or names another \
         node by mistake.",
        "boundary A, B;\nstation halt;\n",
        "segment a: A -- B takes 7;" => "segment west: A -- halt takes 3;\nsegment east: halt -- B takes 4;"
    ),
    explain!(
        WaitWithoutStop, "A `wait` is at a node where the train cannot stop",
        "A train stops only at the platforms and stations that its connection lists. Anywhere else, `wait` is the fixed \
         time that it takes to pass the node. At a signal a train stands before its arrival, which `wait` \
         does not count.",
        small_line!("train t { connection A -> "), "" => "halt -> ", "B; }\nconstraint wait(t, halt) >= 2;"
    ),
    explain!(
        IneffectiveDuration, "A train's own time is always below the network's",
        "A step takes the longer of the network's time and the train's, so a train can be slower than the \
         network allows but never faster. Give the network the time of the fastest train, and slow the others.",
        "boundary A, B;\nsegment a: A -- B takes ",
        "5;\ntrain local { connection A -> B; }\ntrain express { connection A -> B; segment a takes 3; }" =>
        "3;\ntrain local { connection A -> B; segment a takes 5; }\ntrain express { connection A -> B; }"
    ),
    explain!(
        ClockTimeAsDuration, "A duration such as `2:30` is hours and minutes",
        "A time with one colon is hours and minutes, also where it is a running time or the length of a \
         stop, so `0:30` is half an hour. With two colons, or with a unit, nobody can misread it.",
        "boundary A, B;\nsegment a: A -- B takes ", "2:30" => "2 min 30 s", ";"
    ),
    explain!(
        PastMidnight, "A clock time probably means the next day",
        "A clock time counts from time 0 and does not wrap round, so `00:10` is long before `23:50`. Ten past \
         midnight of the next day is `24:10`. As it stands, an earliest time or a closure has no effect, and a \
         deadline cannot be met.",
        "boundary A, B;\nsegment a: A -- B takes 22 min;\ntrain night { connection A -> B; }\n\
         constraint departure(night, A) = 23:50;\nconstraint arrival(night, B) <= ", "00:20" => "24:20", ";"
    ),
    explain!(
        ImpossibleAlternative, "An alternative or a preference names a visit that no route has",
        "An alternative of `or` holds only if its visits happen, and so does the condition of a `prefer`. This \
         one never holds: the other alternatives must do, or the cost is always paid.",
        small_line!("train t { connection A -> B; }\nprefer "), "departure" => "arrival", "(t, B) <= 20 costs 5;"
    ),
    explain!(
        IdleSignal, "A signal acts on no train",
        "A signal with `facing` acts on the trains that come to it over the segments named there. No train \
         comes to it over a one-way segment that leads away from it.",
        "boundary A, B;\nsignal home facing ", "beyond" => "approach",
        ";\nsegment approach: A -> home takes 3;\nsegment beyond: home -> B takes 2;"
    ),
    explain!(
        TimeCutShort, "A `takes` times a step that is cut short for a long train",
        "A segment's `takes` is the least time of the step that ends at its far end, and a transition's is that \
         of the step that begins at its node. A step lasts only from one event of the train to its next. So when \
         a long train lies over several nodes, an event at another of them cuts the step short, and the `takes` \
         covers other track than for a short train. A `length` and a `speed` mean the same for trains of any length.",
        "boundary A, B;\nnode x, y;\nsegment a: A -- x length 1 km speed 72 km/h;\n\
         segment b: x -- y length 100 m speed 72 km/h;\nsegment c: y -- B length 1 km speed 72 km/h;\n\
         train t { connection A -> B; length 400 m; }\ntransition x: a <-> b", " takes 30 s" => "", ";"
    ),
    explain!(
        EntersPastStop, "A train's head is already past a signal or a stop when it enters",
        "A train enters whole, with its tail at the boundary. If a signal or a station of its connection is \
         nearer than its length, the head is beyond it by then. The train may still stand there, but it holds \
         the track under its head, so the signal protects nothing.",
        "boundary A, B;\nsignal home;\nsegment a: A -- home length ", "100 m" => "400 m",
        " speed 72 km/h;\nsegment b: home -- B length 1 km speed 72 km/h;\ntrain t { connection A -> B; length 400 m; }"
    ),
    explain!(
        LargeSupplement, "A supplement is a bare number above 1",
        "A supplement is a share of the running time: 0.05 and `5 %` are the same, and a bare 5 is 500 %.",
        small_line!("train t { connection A -> B; supplement "), "5" => "5 %", "; }"
    ),
    explain!(
        UnmeetableConstraint, "A constraint could not be met even by its train alone",
        "On an empty network, and with the most favourable parameters, the train would still break this \
         constraint, so the model is infeasible. A train cannot run faster than its steps allow, nor slower \
         unless it may stop.",
        small_line!("train t { connection A -> B; }\nconstraint arrival(t, B) <= "), "5" => "7", ";"
    ),
];
