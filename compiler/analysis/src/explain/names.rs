//! Explanations of mistakes with imports, names and indices.

#[rustfmt::skip]
pub(super) const ALL: &[rail_grammar::Explanation] = &[
    explain!(
        MissingImport, "An imported file cannot be read",
        "The path in an `import` counts from the folder of the file that holds it, and includes the ending \
         `.rail`. Until the file is found, names that it might declare are not checked. If there is no such \
         file, write the declarations in place of the import.",
        "", "import \"main-line.rail\";" => "boundary A, B;\nsegment a: A -- B takes 3;",
        "\ntrain t { connection A -> B; }"
    ),
    explain!(
        UnknownName, "A name is not declared",
        "Every node, segment, stock, train, constant and parameter is declared once, anywhere in the model or its \
         imports. Capital letters matter: `halt` and `Halt` are two names.",
        small_line!("train t { connection A -> "), "hatl" => "halt", " -> B; }"
    ),
    explain!(
        IndexOutOfRange, "No name has these indices",
        "Each indexed name, such as `t[2]`, is a declaration of its own. A range includes both its ends, so \
         a loop that looks at `t[i + 1]` must stop one short of the last index.",
        small_line!("for i in 1..3 { train t[i] { connection A -> B; } }\nfor i in "), "1..3" => "1..2",
        " { constraint departure(t[i], A) < departure(t[i + 1], A); }"
    ),
    explain!(
        DuplicateName, "A name is declared twice",
        "Nodes, places, segments, stock, trains, constants and parameters share one set of names, across all \
         files. Quotes make no difference, since tables do not show them: `\"a[1]\"` is `a[1]`. A declaration inside a loop needs the loop's variable as an index, or each round declares the same \
         name again.",
        small_line!("for i in 1..2 { train "), "t" => "t[i]", " { connection A -> B; } }"
    ),
    explain!(
        WrongKind, "A name stands for the wrong kind of thing",
        "Connections and visits name nodes, platforms or places. The members of a place are nodes or platforms, \
         and the ends of a segment are nodes. The lists of a transition name segments. Only constants, \
         parameters and loop variables have a value.",
        small_line!("train t { connection A -> B; }\nconstraint arrival(t, "), "west" => "halt", ") <= 9;"
    ),
    explain!(
        MisplacedRange, "A range stands where only one name can",
        "`t[1..3]` is short for the list `t[1], t[2], t[3]`, so it can stand only where a list can. To say \
         the same about each of several names, use a loop.",
        small_line!("for i in 1..3 { train t[i] { connection A -> B; } }\n"),
        "constraint arrival(t[1..3], B) <= 30;" => "for i in 1..3 { constraint arrival(t[i], B) <= 30; }"
    ),
    explain!(
        InvalidIndex, "An index is not a whole number",
        "Indices and the ends of ranges are whole numbers without a unit. Division is exact: `5 / 2` is 2.5, \
         not 2. The variable of a loop over names stands for a whole name, and takes no indices.",
        small_line!("const N = "), "5" => "6", ";\nfor i in 1..N / 2 { train t[i] { connection A -> B; } }"
    ),
    explain!(
        CyclicConstant, "A constant is defined in terms of itself",
        "Constants may use one another in any order, but not in a circle. A `const` is not a variable: it \
         cannot be counted up or given a second value.",
        "boundary A, B;\nconst fast = ", "slow - 2" => "3", ";\nconst slow = fast + 2;\nsegment a: A -- B takes slow;"
    ),
];
