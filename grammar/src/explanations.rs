//! What `railc explain` says about each code of a syntax error.

pub struct Explanation {
    pub code: &'static str,
    pub title: &'static str,
    pub text: &'static str,
    /// A whole model with this error and no other.
    pub wrong: &'static str,
    /// The same model, corrected.
    pub right: &'static str,
}

/// Both models are `before`, then the wrong or the right text, then `after`.
macro_rules! explain {
    ($code:literal, $title:literal, $text:literal, $before:literal, $wrong:literal => $right:literal, $after:literal) => {
        Explanation {
            code: $code,
            title: $title,
            text: $text,
            wrong: concat!($before, $wrong, $after, "\n"),
            right: concat!($before, $right, $after, "\n"),
        }
    };
}

#[rustfmt::skip]
pub const EXPLANATIONS: &[Explanation] = &[
    explain!(
        "decimal-comma", "A number has a comma in it",
        "A comma separates the entries of a list. Decimals are written with a point, and thousands are not \
         marked.",
        "boundary A, B;\nsegment a: A -- B ", "takes 1,5 min" => "takes 1.5 min", ";"
    ),
    explain!(
        "extra-semicolon", "A `;` ends no statement",
        "Each statement ends with one `;`. A block ends with its `}` and needs no `;`.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t { connection A -> B; }", ";" => "", ""
    ),
    explain!(
        "extra-symbol", "A statement has a symbol too many",
        "The statement is correct without the marked symbol. A list has no comma after its last entry.",
        "boundary A, B", "," => "", ";\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "foreign-comment", "A comment is written as in another language",
        "A comment starts with `//` and runs to the end of the line, or stands between `/*` and `*/`. A \
         `///` comment describes the declaration after it.",
        "", "#" => "//", " The main line\nboundary A, B;\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "invalid-character", "A character is no part of the language",
        "Outside comments and double quotes, a model holds only names, numbers and the symbols of Rail. Text \
         copied from a document may bring along characters that cannot be seen; the message then gives \
         their code.",
        "boundary A, B;\nsegment a: A -- B ", "takes $3" => "takes 3", ";"
    ),
    explain!(
        "invalid-clock-time", "A clock time is malformed",
        "A clock time is `hours:minutes` or `hours:minutes:seconds`. Minutes and seconds have two digits \
         and go up to 59. Hours may pass 23 for the next day.",
        "boundary A, B;\nsegment a: A -- B takes 3 min;\ntrain t { connection A -> B; }\nconstraint departure(t, A) >= ",
        "8:5" => "08:05",
        ";"
    ),
    explain!(
        "invalid-name", "A name needs quotes, or is malformed",
        "A bare name is made of letters of any alphabet, digits and `_`. Any other name stands between \
         straight double quotes on one line, and holds any characters but `\"` and control characters.",
        "boundary A, ",
        "Baden-Baden;\nsegment a: A -- Baden-Baden" => "\"Baden-Baden\";\nsegment a: A -- \"Baden-Baden\"",
        " takes 3;"
    ),
    explain!(
        "invalid-number", "A number is malformed",
        "A number is digits, and for decimals a point and more digits. It has no exponent and no marks \
         between thousands.",
        "boundary A, B;\nsegment a: A -- B ", "takes .5" => "takes 0.5", ";"
    ),
    explain!(
        "misplaced-statement", "A statement stands in the wrong block",
        "`connection` stands between the braces of a train. Properties such as `speed`, `length` and `dwell` \
         stand in a train or a stock. Declarations and constraints stand outside both. `import` and `const` also stand outside loops.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t {\n    connection A -> B;\n",
        "    constraint arrival(t, B) <= 9;\n}" => "}\nconstraint arrival(t, B) <= 9;",
        ""
    ),
    explain!(
        "misplaced-unit", "A unit follows something other than a number",
        "A unit stands right after a number, and only durations in falling units stand side by side, as \
         in `3 min 30 s`. Clock times and parameters need \
         none. To give a unit to a constant that is a plain number, multiply it, as in `n * 1 min`.",
        "boundary A, B;\nsegment a: A -- B ", "takes 30 s 1 min" => "takes 1 min 30 s", ";"
    ),
    explain!(
        "missing-comparison", "A constraint compares nothing",
        "A constraint compares two or more values with `<`, `<=`, `=`, `>=` or `>`.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t { connection A -> B; }\nconstraint arrival(t, B)",
        "" => " <= 9",
        ";"
    ),
    explain!(
        "missing-keyword", "A statement lacks its keyword",
        "Every statement starts with a keyword that says what it declares or requires.",
        "boundary A, B;\n", "" => "segment ", "a: A -- B takes 3;"
    ),
    explain!(
        "missing-semicolon", "A statement lacks its `;`",
        "The end of a line does not end a statement, so that a long one can take several lines. Only `;` \
         does.",
        "boundary A, B", "" => ";", "\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "missing-symbol", "A statement lacks a symbol",
        "A comma, colon, arrow, bracket or word that the statement needs is left out. The message shows \
         how the statement is written.",
        "boundary A", "" => ",", " B;\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "missing-value", "A value is left out",
        "A number, a name or a calculation must follow an operator, a comparison, `takes`, `length` and \
         `speed`.",
        "boundary A, B;\nsegment a: A -- B ", "takes" => "takes 3", ";"
    ),
    explain!(
        "misspelt-keyword", "A keyword is misspelt",
        "Keywords are in lower case and in the singular. The message names the one that fits.",
        "", "Boundary" => "boundary", " A, B;\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "numeric-name", "A name starts with a digit",
        "A bare number is always a value, so it cannot name a node, a segment or a train. Put it in \
         quotes, as in `\"1A23\"`, put a letter first, as in `n3`, or use an index, as in `n[3]`.",
        "boundary A, ", "3;\nsegment a: A -- 3" => "n3;\nsegment a: A -- n3", " takes 5;"
    ),
    explain!(
        "reserved-name", "A keyword is used as a name",
        "These words are reserved: arrival, boundary, connection, const, constraint, departure, downto, \
         duration, for, import, in, length, node, param, place, segment, signal, speed, station, takes, \
         train, transfer, transition and wait. As names they need quotes, as in `\"station\"`.",
        "boundary A, ", "station;\nsegment a: A -- station" => "depot;\nsegment a: A -- depot", " takes 3;"
    ),
    explain!(
        "syntax-limit", "The text is past a limit of the parser",
        "A file has at most 16 MiB of text, 250000 statements and 2000000 words and symbols. \
         A name has at most 1000 characters, a number 1000 digits, and a statement 10000 operators. \
         Blocks nest at most 64 deep, and so do brackets and signs. After 100 syntax \
         errors, the rest of a file is not read.",
        "boundary A, B;\nsegment a: A -- B ",
        "takes (((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((3)))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))" => "takes 3",
        ";"
    ),
    explain!(
        "typographic-symbol", "A symbol comes from a word processor",
        "Word processors turn `--` into a long dash and `->` into an arrow. Rail uses the plain keyboard \
         symbols; only `≤` and `≥` may stand for `<=` and `>=`.",
        "boundary A, B;\nsegment a: A ", "–" => "--", " B takes 3;"
    ),
    explain!(
        "unclosed-block", "A train, a stock or a loop lacks its `}`",
        "Each `{` needs a `}`. The message guesses from keywords and indentation where the block was meant \
         to end.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t {\n    connection A -> B;\n",
        "" => "}\n",
        "constraint arrival(t, B) <= 9;"
    ),
    explain!(
        "unclosed-comment", "A comment never ends",
        "A comment that starts with `/*` runs up to the next `*/`, over any number of lines.",
        "/* The main line", "" => " */", "\nboundary A, B;\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "unexpected-text", "A statement cannot be read",
        "The marked text cannot follow what stands before it. The message says what could, and shows how \
         the statement is written.",
        "boundary A, B;\nsegment a", "" => ": A -- B", " takes 3;"
    ),
    explain!(
        "unknown-statement", "A statement starts with no keyword",
        "Outside a train, a statement starts with import, const, param, boundary, station, node, signal, \
         place, segment, platform, transition, buffer, closed, stock, train, constraint, prefer, minimize or \
         for. Inside, it starts with connection, length, speed, acceleration, braking, supplement, dwell, \
         buffer, segment, transition or for. Other text must be in a comment.",
        "boundary A, B;\n", "" => "// ", "A line with one track\nsegment a: A -- B takes 3;"
    ),
    explain!(
        "unknown-unit", "A unit is not known",
        "Durations are in `s`, `min` or `h`, lengths in `m`, `km`, `ft` or `mi`, speeds in `m/s`, `km/h` \
         or `mph`, and accelerations in `m/s²` or `m/s^2`. `5 %` is the number 0.05.",
        "boundary A, B;\nsegment a: A -- B ", "takes 2 minutes" => "takes 2 min", ";"
    ),
    explain!(
        "unmatched-brace", "A `}` closes nothing",
        "There are more `}` than `{`. Either this one is too many, or a block above is closed too early.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t { connection A -> B; }", " }" => "", ""
    ),
    explain!(
        "unquoted-path", "A path is not in straight double quotes",
        "The path after `import` stands between two `\"`, on one line. Word processors replace them with \
         curved quotation marks, which do not count.",
        "", "import “network.rail”;" => "import \"network.rail\";", ""
    ),
    explain!(
        "unsupported-operation", "An operation is not in the language",
        "Values are added, subtracted, multiplied, divided and compared. There is no `!=`, power, \
         remainder, `min` or `max`. Say `!=` with `<`, `or` and `>`.",
        "boundary A, B;\nsegment a: A -- B takes 3;\ntrain t { connection A -> B; }\nconstraint arrival(t, B) ",
        "!= 9" => "< 9 or arrival(t, B) > 9",
        ";"
    ),
    explain!(
        "wrong-symbol", "A statement has the wrong symbol",
        "`--` joins the two ends of a segment, or `->` if it is one-way. `->` leads from one entry of a \
         connection to the next, and `<->` or `->` stands in a transition. An index stands in square \
         brackets. The message shows how the statement is written.",
        "boundary A, B;\nsegment a: A ", "<->" => "--", " B takes 3;"
    ),
];
