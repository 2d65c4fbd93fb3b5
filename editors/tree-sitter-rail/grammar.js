// Rail for tree-sitter. It follows grammar/src/rail.lalrpop, and serves highlighting, folding and indenting.

/** @param {RuleOrLiteral} rule @param {string} separator */
const separated = (rule, separator = ",") => seq(rule, repeat(seq(separator, rule)));

/** @param {RuleOrLiteral} statement */
const block = (statement) => seq("{", repeat(statement), "}");

/** @param {GrammarSymbols<string>} $ @param {RuleOrLiteral} statement */
const loop = ($, statement) =>
  seq("for", field("variable", $._word), "in", choice($.range, separated($.name)), block(statement));

/** @param {GrammarSymbols<string>} $ */
const trainAndNode = ($) =>
  seq(
    "(",
    field("train", $.name),
    ",",
    field("node", $.name),
    optional(seq(",", field("count", $._expression))),
    ")",
  );

export default grammar({
  name: "rail",
  word: ($) => $.identifier,
  extras: ($) => [/[\p{White_Space}\uFEFF]/u, $.comment, $.doc_comment],

  rules: {
    source_file: ($) => repeat(choice($.import, $.const, $._item)),

    _item: ($) =>
      choice($._track, $.param, $.stock, $.train, $.copy, $.constraint, $.prefer, $.minimize, $.for),
    _track: ($) => choice($.nodes, $.place, $.segment, $.transition, $.buffer, $.closed),
    import: ($) => seq("import", field("path", $.string), ";"),
    const: ($) => seq("const", field("name", $._word), "=", choice($._expression, $.list), ";"),
    list: ($) => seq("[", separated($._expression), "]"),
    param: ($) =>
      seq("param", separated($.name), optional(seq(":", $.type)), optional(seq("in", $.bounds)), ";"),
    type: () => choice("duration", "speed", "number"),
    bounds: ($) => seq("[", $._expression, ",", $._expression, "]"),
    nodes: ($) =>
      choice(
        seq(choice("boundary", "station", "node"), separated($.name), ";"),
        seq("signal", separated($.name), optional($.facing), ";"),
      ),
    facing: ($) => seq("facing", separated($.name)),
    place: ($) => seq("place", field("name", $.name), "=", separated($.name), ";"),
    segment: ($) =>
      seq(
        choice("segment", "platform"),
        field("name", $.name),
        ":",
        $.name,
        choice("--", "->"),
        $.name,
        repeat($.attribute),
        ";",
      ),
    attribute: ($) => seq(choice("takes", "length", "speed", "buffer"), $._expression),
    transition: ($) =>
      seq(
        "transition",
        field("node", $.name),
        ":",
        separated(field("from", $.name)),
        choice("<->", "->"),
        separated(field("to", $.name)),
        optional(seq("takes", $._expression)),
        ";",
      ),
    buffer: ($) => seq("buffer", $._expression, ";"),
    closed: ($) => seq("closed", separated($.name), "from", $._expression, "to", $._expression, ";"),
    stock: ($) => seq("stock", field("name", $.name), block($.property)),
    train: ($) =>
      seq("train", field("name", $.name), optional(seq(":", field("stock", $.name))), block($._part)),
    copy: ($) => seq("train", field("name", $.name), "=", field("original", $.name), "+", $._expression, ";"),
    constraint: ($) => seq("constraint", $._condition, ";"),
    prefer: ($) => seq("prefer", $._condition, "costs", $._expression, ";"),
    minimize: ($) => seq("minimize", $._expression, ";"),
    _condition: ($) => separated($.alternative, "or"),
    alternative: ($) => separated(seq($._expression, repeat1(seq($.comparison, $._expression))), "and"),
    comparison: () => choice("<", "<=", "≤", "=", "==", ">=", "≥", ">"),
    for: ($) => loop($, $._item),

    _part: ($) => choice($.connection, $.property, $.segment_time, $.transition, alias($.part_for, $.for)),
    connection: ($) => seq("connection", separated(choice($.name, $.reverse), "->"), ";"),
    reverse: ($) => seq("reverse", "(", $.name, ")"),
    property: ($) =>
      seq(
        choice("speed", "length", "acceleration", "braking", "supplement", "dwell", "buffer"),
        $._expression,
        ";",
      ),
    segment_time: ($) => seq("segment", separated($.name), "takes", $._expression, ";"),
    part_for: ($) => loop($, $._part),

    // Any other keyword is a name by itself wherever the parser does not ask for it.
    _word: ($) =>
      choice($.identifier, alias(choice("delay", "reverse"), $.identifier), alias($.string, $.quoted_name)),
    name: ($) => seq($._word, optional(seq("[", separated(choice($._expression, $.range)), "]"))),
    range: ($) => seq($._expression, choice("..", "downto"), $._expression),

    _expression: ($) =>
      choice(
        $.quantity,
        $.clock,
        $.name,
        $.visit,
        $.wait,
        $.transfer,
        $.delay,
        $.negation,
        $.binary,
        $.parenthesized,
      ),
    quantity: ($) => choice($.number, repeat1(seq($.number, $.unit))),
    // The parser asks for a unit only after a number, so `s` and `m` are names elsewhere.
    unit: () => choice("s", "min", "h", "m", "km", "mi", "ft", "m/s", "km/h", "mph", "m/s²", "m/s^2", "%"),
    visit: ($) => seq(choice("arrival", "departure"), trainAndNode($)),
    wait: ($) => seq("wait", trainAndNode($)),
    transfer: ($) => seq("transfer", "(", $.visit, ",", $.visit, ")"),
    delay: ($) => seq("delay", "(", $.visit, ",", $._expression, ")"),
    negation: ($) => prec(3, seq("-", $._expression)),
    binary: ($) =>
      choice(
        prec.left(2, seq($._expression, choice("*", "/"), $._expression)),
        prec.left(1, seq($._expression, choice("+", "-"), $._expression)),
      ),
    parenthesized: ($) => seq("(", $._expression, ")"),

    identifier: () => /[_\p{XID_Start}]\p{XID_Continue}*/u,
    number: () => /[0-9]+(\.[0-9]+)?/,
    clock: () => /[0-9]+:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?/,
    string: () => /"[^"\r\n]*"/,
    doc_comment: () => /\/\/\/([^/\r\n][^\r\n]*)?/,
    comment: () => token(choice(/\/\/([^/\r\n][^\r\n]*|\/\/[^\r\n]*)?/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
