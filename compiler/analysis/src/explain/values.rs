//! Explanations of mistakes with values, units and parameters.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        NotConstant, "A parameter stands where the value must be known",
        "Constants, indices, ranges, lengths and the bounds of parameters are known before any timetable is \
         sought, so they cannot hold an unknown. A speed is a constant or one speed parameter. To try several \
         values, make it a `const` and pass `--set`.",
        small_line!(), "param N;" => "const N = 3;", "\nfor i in 1..N { train t[i] { connection A -> B; } }"
    ),
    explain!(
        DivisionByZero, "Division by zero",
        "The divisor is 0, perhaps only for one value of a loop's variable, or because of a `--set`.",
        small_line!("for i in "), "0..2" => "1..3", " { train t[i] { connection A -> B; segment west takes 12 / i; } }"
    ),
    explain!(
        MissingUnit, "A number needs a unit",
        "A model without any unit is in abstract time, and there a bare number is a duration. Once a unit or a \
         clock time stands in any of its files, 30 could be seconds or minutes, so every duration but 0 needs \
         its unit. Lengths and speeds always do. A time of day is written with a colon: `08:15`.",
        "boundary A, B;\nsegment a: A -- B takes 4 min;\ntrain t { connection A -> B; }\nconstraint departure(t, A) >= ",
        "8.15" => "08:15", ";"
    ),
    explain!(
        WrongDimension, "Durations, lengths and speeds are mixed up",
        "Only values of one kind can be added or compared, and `takes`, `length` and `speed` each want their \
         own. Durations are in `s`, `min` or `h`; lengths in `m`, `km`, `ft` or `mi`; speeds in `m/s`, `km/h` \
         or `mph`; acceleration and braking in `m/s²`. A supplement has no unit. Multiplying and dividing convert: `2 km / 80 km/h` is a duration.",
        "boundary A, B;\nsegment a: A -- B takes ", "5 m" => "5 min", ";"
    ),
    explain!(
        Nonlinear, "Unknowns are multiplied, or divided by",
        "The answer is exact because every expression is linear in the unknowns: they may be added, \
         subtracted, and multiplied or divided by constants. The one exception is a constant length divided \
         by a speed parameter. A supplement multiplies its train's running times, so either it or they are \
         constants.",
        small_line!("param run;\n"), "param slack;" => "const slack = 1.1;",
        "\ntrain t { connection A -> B; segment west takes slack * run; }"
    ),
    explain!(
        MisplacedSpeed, "An unknown speed stands where it cannot",
        "A speed parameter `v` may stand alone after `speed`, or divide a constant length, which gives a \
         duration. The answer is then linear in `1/v`. It may also be one whole side of a comparison whose \
         other side is a speed: `v >= 80 km/h`, or `v <= w`.",
        "param v: speed;\nboundary A, B;\nsegment a: A -- B takes ", "v" => "2 km / v", ";"
    ),
    explain!(
        MisplacedVisit, "A time of the timetable stands where it cannot",
        "`arrival`, `departure`, `wait` and `transfer` are results of scheduling, and only `constraint`, \
         `prefer` and `minimize` can speak of them. `transfer` requires an order, so `minimize` takes none. To give such a time a name, tie it to a parameter.",
        small_line!("train t { connection A -> B; }\n"),
        "const finish = arrival(t, B);" => "param finish;\nconstraint arrival(t, B) = finish;"
    ),
    explain!(
        MisplacedDelay, "A `delay` stands outside the objective",
        "`delay(visit, due)` is a cost, and stands only after `minimize` or `--minimize`. To limit a delay, \
         compare the visit with the latest time that it may have.",
        small_line!("train t { connection A -> B; }\nconstraint "), "delay(arrival(t, B), 20) <= 5" => "arrival(t, B) <= 20 + 5", ";"
    ),
    explain!(
        EmptyDomain, "A parameter's bounds leave it no value",
        "In `in [low, high]` the lower bound comes first. Besides, a duration or a number is at least 0 and \
         a speed is above 0. Clock times do not wrap round: one in the morning of the next day is `25:00`.",
        "param works in ", "[9, 2]" => "[2, 9]", ";\nboundary A, B;\nsegment a: A -- B takes works;"
    ),
    explain!(
        NegativeDuration, "A running time, a dwell or a buffer could be negative",
        "What follows `takes`, `dwell` or `buffer` must be at least 0 for all values that its parameters are declared to have. \
         Constraints do not count here: narrow the parameters with `in [low, high]`.",
        "param total", "" => " in [3, 60]", ";\nboundary A, B;\nsegment a: A -- B takes total - 3;"
    ),
    explain!(
        InvalidValue, "A length, speed, rate or supplement is too low",
        "A length and a supplement are at least 0. A speed, and the rates after `acceleration` and `braking`, \
         are above 0. To take a segment out of use for a time, write a `closed` statement.",
        "boundary A, B;\nsegment a: A -- B length 2 km speed ", "0 km/h" => "10 km/h", ";"
    ),
];
