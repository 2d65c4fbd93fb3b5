//! Explanations of the limits.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        TooManyDeclarations, "The model declares too many names",
        "A model may declare 250,000 names. Each combination of indices counts, so two ranges multiply.",
        "boundary A;\nboundary exit[1..2, ", "1..1000000" => "1..2",
        "];\nfor i in 1..2 {\n    for k in 1..2 { segment s[i, k]: A -- exit[i, k] takes 1; }\n}"
    ),
    explain!(
        TooManyIterations, "The loops run too often",
        "All loops of a model together may run 1,000,000 times. An inner loop counts once for each round of \
         the outer one.",
        small_line!("for i in "), "1..20000000" => "1..20", " { train t[i] { connection A -> B; } }"
    ),
    explain!(
        ModelTooLarge, "The model is too large",
        "There are limits on a model's files, text and statements, on chains of constants, on the work of \
         evaluating it, on moves, comparisons, closures and the terms of the objective. The message names the one that is passed. All lie far \
         above what can be solved, so the usual cause is a mistaken range.",
        "const N = ", "2000" => "2",
        ";\nboundary A, B;\nnode hub;\nfor i in 1..N {\n    segment west[i]: A -- hub takes 1;\n    \
         segment east[i]: hub -- B takes 1;\n}\ntransition hub: west[1..N] <-> east[1..N];"
    ),
    explain!(
        NumberTooLarge, "A number is too large",
        "Numbers are exact fractions, whose two parts may each have 4,096 bits, about 1,200 digits. An index \
         lies within 10^18 of 0, and a unit's power within 64. The count of a visit is at most 1,000.",
        small_line!("train t["), "10000000000000000000" => "1", "] { connection A -> B; }"
    ),
    explain!(
        RoutesTooLarge, "The route graphs are too large",
        "A train's route graph has a run for each segment, direction and leg of its connection, and the moves \
         between those. The limits count them over all trains. Use fewer trains or shorter connections, or \
         leave fewer ways open with one-way transitions.",
        "const N = ", "5000" => "5",
        ";\nboundary n[0], n[N];\nnode n[1..N - 1];\nfor i in 1..N {\n    segment s[i]: n[i - 1] -- n[i] takes 1;\n    \
         train t[i] { connection n[0] -> n[N]; }\n}"
    ),
    explain!(
        TooManyMessages, "There are too many messages",
        "One check shows the first 100 messages. Many often have one cause, such as a missing `import`: deal \
         with the first few and check again.",
        "boundary A, B;\nsegment main: A -- B takes 3;",
        "\nplace undeclared =\n    \
         a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, b0, b1, b2, b3, b4, b5, b6, b7, b8, b9,\n    \
         c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, d0, d1, d2, d3, d4, d5, d6, d7, d8, d9,\n    \
         e0, e1, e2, e3, e4, e5, e6, e7, e8, e9, f0, f1, f2, f3, f4, f5, f6, f7, f8, f9,\n    \
         g0, g1, g2, g3, g4, g5, g6, g7, g8, g9, h0, h1, h2, h3, h4, h5, h6, h7, h8, h9,\n    \
         i0, i1, i2, i3, i4, i5, i6, i7, i8, i9, j0, j1, j2, j3, j4, j5, j6, j7, j8, j9, k0;" => ""
    ),
];
