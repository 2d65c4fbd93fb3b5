//! What correct text means: tokens, precedence, literals, spans and doc comments.

use rail_grammar::ast::{Alternative, Expr, ExprKind, Index, ItemKind};
use rail_grammar::{TokenKind, is_name, parse, parse_expression, tokenize};

use crate::codes;

fn shape(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Literal(literal) => {
            format!("{}e-{}{}", literal.digits, literal.decimals, literal.unit.map_or("", |unit| unit.text()))
        }
        ExprKind::Name(name) => name.base.text.to_string(),
        ExprKind::Negate(inner) => format!("(Negate {})", shape(inner)),
        ExprKind::Parenthesized(inner) => shape(inner),
        ExprKind::Chain { first, rest } => rest
            .iter()
            .fold(shape(first), |left, next| format!("({left} {:?} {})", next.op, shape(&next.value))),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(shape(&parse_expression(text).unwrap()), expected);
}

#[test]
fn operators_have_the_usual_precedence() {
    check("a - b - c", "((a Subtract b) Subtract c)");
    check("a + b * -c / d", "(a Add ((b Multiply (Negate c)) Divide d))");
    check("(a + b) * c", "((a Add b) Multiply c)");
}

#[test]
fn a_unit_follows_a_number_on_its_line() {
    check("2 km / 80 km/h", "(2e-0km Divide 80e-0km/h)");
    check("1.50min", "150e-2min");
    check("3\u{a0}m/s", "3e-0m/s");
    check("3 /* about */ h", "3e-0h");
    check("100 m/speedy", "(100e-0m Divide speedy)");
    check("2 km / h", "(2e-0km Divide h)");
    check("s * m/s", "((s Multiply m) Divide s)");
    for line_end in ["\n", "\r", "\r\n", "/*\n*/"] {
        assert_eq!(tokenize(&format!("3{line_end}s")).last().unwrap().kind, TokenKind::Name);
    }
}

#[test]
fn clock_times_are_seconds() {
    check("08:15", "29700e-0s");
    check("25:00:01", "90001e-0s");
    check("0:00:47.6", "476e-1s");
}

#[test]
fn durations_in_falling_units_are_one_literal() {
    check("3 min 30 s", "210e-0s");
    check("2 * 1 h 1.5 min 0.25 s", "(2e-0 Multiply 369025e-2s)");
    check("-0 h 0 s", "(Negate 0e-0s)");
    check(&format!("1{} h 7 s", "0".repeat(50)), &format!("36{}7e-0s", "0".repeat(51)));
    assert!(["3 min\n30 s", "3 min 3 min", "3 km 30 m"].iter().all(|text| parse_expression(text).is_err()));
}

#[test]
fn units_of_acceleration_and_percent() {
    check("0.8 m/s² + 1m/s^2", "(08e-1m/s² Add 1e-0m/s²)");
    check("5% * 2 mi / 3 ft", "((5e-0% Multiply 2e-0mi) Divide 3e-0ft)");
}

#[test]
fn and_binds_tighter_than_or() {
    let text = "constraint a < b <= c and d > 0 or e = 1;";
    let parsed = parse(text);
    let ItemKind::Constraint(condition) = &parsed.items[0].item.kind else { panic!() };
    let texts = |alternative: &Alternative| -> Vec<_> {
        alternative.constraints.iter().map(|constraint| constraint.span.at(0).text(text)).collect()
    };
    let alternatives: Vec<_> = condition.alternatives.iter().map(texts).collect();
    assert_eq!(alternatives, [vec!["a < b <= c", "d > 0"], vec!["e = 1"]]);
}

#[test]
fn the_first_unit_or_clock_time_is_noted() {
    let first = |text: &'static str| parse(text).first_unit.map(|span| span.text(text));
    assert_eq!(first("const s = 3; const m = s; // 3 min"), None);
    assert_eq!(first("const a = 3 km; const b = 08:00;"), Some("km"));
    assert_eq!(first("const a = 5 %;"), None);
    assert_eq!(first("const b = 08:00;"), Some("08:00"));
}

#[test]
fn two_points_after_a_number_are_a_range() {
    let parsed = parse("node n[1..3, 4 downto 2, 1.5];");
    let ItemKind::Nodes(nodes) = &parsed.items[0].item.kind else { panic!() };
    let [Index::Range(up), Index::Range(down), Index::Single(_)] = &nodes.names[0].indices[..] else {
        panic!()
    };
    assert_eq!((shape(&up.first), up.descending, shape(&up.last)), ("1e-0".into(), false, "3e-0".into()));
    assert!(down.descending);
}

#[test]
fn names_are_unicode_and_compared_composed() {
    check("Zu\u{308}rich", "Zürich");
    check("東京 + _x1 + Łódź", "((東京 Add _x1) Add Łódź)");
    assert!(is_name("Zürich") && is_name("min"));
    assert!(!is_name("train") && !is_name("1a") && !is_name("a b") && !is_name(""));
}

#[test]
fn any_line_end_ends_a_comment() {
    for line_end in ["\n", "\r", "\r\n"] {
        let parsed = parse(&["// one", "param\u{a0}p;", "\tparam q;"].join(line_end));
        assert_eq!((parsed.items.len(), parsed.comments.len(), parsed.errors.len()), (2, 1, 0));
    }
    assert!(codes("/**/ /***/ /* /* // */ param p; //").is_empty());
}

#[test]
fn doc_comments_go_to_the_next_declaration() {
    let parsed = parse(
        "/// One.\n// no doc\n///Two. \nparam p;\n//// ruler\nfor i in 1..2 {\n/// Inner.\nnode n[i]; }",
    );
    assert_eq!(parsed.items[0].item.doc.as_deref(), Some("One.\nTwo."));
    assert_eq!(parsed.items[1].item.doc, None);
    let ItemKind::For(each) = &parsed.items[1].item.kind else { panic!() };
    assert_eq!(each.body[0].doc.as_deref(), Some("Inner."));
}

#[test]
fn an_edit_above_an_item_leaves_its_tree_equal() {
    let train = "train t { connection A -> B[1 + i]; speed 80 km/h; }";
    let text = format!("// note\nparam broken\n{train}");
    let (alone, below) = (parse(train), parse(&text));
    assert_eq!(alone.items[0].item, below.items[1].item);
    assert_eq!(below.items[1].span().text(&text), train);
}

#[test]
fn spans_cover_exactly_their_text() {
    let text = "  segment s[i ] : A -- B takes 3 /* c */ length (2 km) ;";
    let parsed = parse(text);
    let ItemKind::Segment(segment) = &parsed.items[0].item.kind else { panic!() };
    let spans = [
        segment.name.span,
        segment.ends[1].span,
        segment.attributes[0].span,
        segment.attributes[1].value.span,
    ];
    assert_eq!(
        spans.map(|span| span.at(parsed.items[0].offset).text(text)),
        ["s[i ]", "B", "takes 3", "(2 km)"]
    );
}
